#include "models/link.h"

#include "base/error.h"

static const BscSetting settings[] = {BSC_LINK_SETTINGS};

gboolean bsc_link_check(const BscDofOptions *law, GError **error) {
  const struct {
    const char *key, *element;
    gboolean idle;
  } keys[] = {{"beta", "kh", law->beta != 0 && !law->has_kh},
              {"gamma", "kh", law->gamma != 0 && !law->has_kh},
              {"vc", "fc", law->has_vc && !law->has_fc},
              {"gap", "kg", law->gap != 0 && !law->has_kg}};
  for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
    if (keys[i].idle)
      return bsc_fail_at(error, keys[i].key, _("has no effect without “%s”"), keys[i].element);
  return TRUE;
}

void bsc_link_add_parameters(BscModel *model, const BscDofOptions *law, size_t number,
                             BscMotionKind kind, BscLink *link) {
  /* In the order of the settings. */
  const struct {
    size_t *signal;
    double value;
    gboolean present;
    const char *turning_unit;
  } parameters[] = {{&link->k, law->k, TRUE, "N·m/rad"},
                    {&link->c, law->c, TRUE, "N·m·s/rad"},
                    {&link->kc, law->kc, TRUE, "N·m/rad³"},
                    {&link->kh, law->kh, law->has_kh, "N·m/rad"},
                    {&link->beta, law->beta, law->has_kh, "1/rad"},
                    {&link->gamma, law->gamma, law->has_kh, "1/rad"},
                    {&link->fc, law->fc, law->has_fc, "N·m"},
                    {&link->vc, law->vc, law->has_fc, "rad/s"},
                    {&link->kg, law->kg, law->has_kg, "N·m/rad"},
                    {&link->gap, law->gap, law->has_kg, "rad"}};
  G_STATIC_ASSERT(G_N_ELEMENTS(parameters) == G_N_ELEMENTS(settings));
  for (size_t i = 0; i < G_N_ELEMENTS(parameters); i++) {
    const char *const units[] = {settings[i].unit, parameters[i].turning_unit, ""};
    const BscSignal signal = {.family = settings[i].key,
                              .number = number,
                              .unit = units[kind],
                              .description = settings[i].label,
                              .role = BSC_ROLE_PARAMETER,
                              .value = parameters[i].value,
                              .positive = settings[i].positive};
    *parameters[i].signal = parameters[i].present ? bsc_model_add(model, signal) : BSC_NONE;
  }
}
