/* Edits of the model and its unknowns. */
#include "app/edits/edits-private.h"

#include "models/chain.h"

#include <math.h>
#include <string.h>

const BscElement bsc_elements[] = {
    {N_("Cubic spring"), {"kc"}},
    {N_("Bouc-Wen hysteresis"), {"kh", "beta", "gamma"}},
    {N_("Friction"), {"fc", "vc"}},
    {N_("Gap and contact"), {"kg", "gap"}},
    {0},
};

static const char *const noise_maps[] = {"x0", "P0", "Q", "R"};

gboolean bsc_edit_add_mass(const BscChange *change, G_GNUC_UNUSED GError **error) {
  static const char *const linear[] = {"m", "k", "c"};
  const BscValue dofs = bsc_change_at(change, "model.dofs");
  const size_t count = bsc_value_length(dofs, "");
  for (size_t i = 0; i < G_N_ELEMENTS(linear); i++)
    bsc_change_put(change,
                   bsc_json_number(bsc_value_number(bsc_value_item(dofs, count - 1), linear[i])),
                   "model.dofs.%zu.%s", count, linear[i]);
  return TRUE;
}

gboolean bsc_edit_mass_count(const BscChange *change, GError **error) {
  const double wanted = change->value ? json_node_get_double(change->value) : 0;
  if (wanted < 1 || wanted > BSC_MAX_MASSES || wanted != floor(wanted))
    return bsc_fail_at(error, change->target, _("must be a whole number from 1 to %d"),
                       BSC_MAX_MASSES);
  size_t count = bsc_value_length(bsc_change_at(change, "model.dofs"), "");
  for (; count < (size_t)wanted; count++)
    bsc_edit_add_mass(change, NULL);
  for (; count > (size_t)wanted; count--)
    bsc_change_put(change, NULL, "model.dofs.%zu", count - 1);
  return TRUE;
}

static size_t mass_number(const char *path) {
  return (size_t)g_ascii_strtoull(path + strlen("model.dofs."), NULL, 10) + 1;
}

gboolean bsc_edit_remove_mass(const BscChange *change, GError **error) {
  const BscModel *model = bsc_scenario_model(change->before);
  const size_t number = mass_number(change->target);
  g_autoptr(GHashTable) names = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
  for (size_t i = 0; i < model->n_signals; i++) {
    const BscSignal *signal = &model->signals[i];
    if (signal->number == number)
      g_hash_table_insert(names, (gpointer)signal->name, g_strdup(""));
    if (signal->number <= number)
      continue;
    bsc_change_pin_column(change, i);
    g_hash_table_insert(names, (gpointer)signal->name,
                        g_strdup_printf("%s%zu", signal->family, signal->number - 1));
  }
  bsc_change_rename(change, names);
  return bsc_edit_remove(change, error);
}

/* Mild beside the link's own spring, so that the step stays stable. */
static double first_value(BscValue dof, const char *key) {
  const double stiffness = bsc_value_number(dof, "k") > 0 ? bsc_value_number(dof, "k") : 1;
  const struct {
    const char *key;
    double value;
  } values[] = {{"kc", 100 * stiffness},
                {"kh", stiffness / 2},
                {"beta", 50},
                {"gamma", 50},
                {"kg", stiffness},
                {"fc", bsc_value_number(dof, "m") / 1000},
                {"gap", .01}};
  for (size_t i = 0; i < G_N_ELEMENTS(values); i++)
    if (g_str_equal(values[i].key, key))
      return values[i].value;
  return bsc_value_number(dof, key);
}

gboolean bsc_edit_element(const BscChange *change, G_GNUC_UNUSED GError **error) {
  g_autofree char *dof = bsc_path_parent(change->target);
  const gboolean present = json_node_get_boolean(change->value);
  const BscElement *element = bsc_elements;
  while (!g_str_equal(element->keys[0], change->target + strlen(dof) + 1))
    element++;
  g_autoptr(GHashTable) lost = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (const char *const *key = element->keys; *key; key++) {
    bsc_change_put(change,
                   present ? bsc_json_number(first_value(bsc_change_at(change, dof), *key)) : NULL,
                   "%s.%s", dof, *key);
    g_hash_table_insert(lost, g_strdup_printf("%s%zu", *key, mass_number(dof)), (gpointer) "");
  }
  if (!present)
    bsc_change_rename(change, lost);
  return TRUE;
}

static double typical_size(const BscChange *change, const BscSignal *signal) {
  double size = fabs(signal->value) / 2;
  const BscValue loads = bsc_change_at(change, "data.simulate.excitation");
  for (size_t i = 0; i < bsc_value_length(loads, ""); i++) {
    const BscValue load = bsc_value_item(loads, i);
    if (g_strcmp0(bsc_value_text(load, "input"), signal->name) == 0)
      size += bsc_value_number(load, "rms") + fabs(bsc_value_number(load, "amplitude"));
  }
  return size > 0 ? MIN(size, 1e50) : 1;
}

static void forget_prior(const BscChange *change) {
  bsc_change_put(change, NULL, "estimate.%s", change->target);
  for (size_t i = 0; i < G_N_ELEMENTS(noise_maps); i++) {
    bsc_change_put(change, NULL, "%s.%s", noise_maps[i], change->target);
    for (size_t f = 0; f < bsc_scenario_n_filters(change->before); f++)
      bsc_change_put(change, NULL, "filters.%zu.%s.%s", f, noise_maps[i], change->target);
  }
}

gboolean bsc_edit_unknown(const BscChange *change, GError **error) {
  size_t index = 0;
  if (!bsc_change_signal(change, &index, error))
    return FALSE;
  const BscSignal *signal = &bsc_scenario_model(change->before)->signals[index];
  const gboolean unknown = json_node_get_boolean(change->value);
  bsc_change_list(change, "unknown", signal->name, unknown);
  if (!unknown) {
    forget_prior(change);
    return TRUE;
  }
  /* With no variance an unknown would never move. */
  const double variance = pow(typical_size(change, signal), 2);
  if (!bsc_signal_entry(bsc_change_at(change, "P0"), signal).node)
    bsc_change_put(change, bsc_json_rounded(variance), "P0.%s", signal->name);
  if (signal->role != BSC_ROLE_INPUT)
    return TRUE;
  bsc_change_list(change, "inputs", signal->name, TRUE);
  if (!bsc_signal_entry(bsc_change_at(change, "Q"), signal).node)
    bsc_change_put(change, bsc_json_rounded(variance / 100), "Q.%s", signal->name);
  return TRUE;
}

gboolean bsc_edit_unknown_family(const BscChange *change, GError **error) {
  const BscModel *model = bsc_scenario_model(change->before);
  for (size_t i = 0; i < model->n_signals; i++) {
    const BscChange one = {change->document, change->before, model->signals[i].name, change->value};
    if (g_str_equal(model->signals[i].family, change->target) && !bsc_edit_unknown(&one, error))
      return FALSE;
  }
  return TRUE;
}

gboolean bsc_edit_prior(const BscChange *change, GError **error) {
  g_autofree char *options = bsc_path_parent(change->target);
  const BscModel *model = bsc_scenario_model(change->before);
  const size_t signal = bsc_model_find(model, options + strlen("estimate."));
  if (g_str_equal(json_node_get_string(change->value), "uniform") &&
      !bsc_value_is_set(bsc_change_at(change, options), "high")) {
    double mean = 0, reach = 0;
    if (signal != BSC_NONE) {
      mean = bsc_scenario_mean(change->before, BSC_NONE, signal);
      reach = sqrt(bsc_scenario_variance(change->before, BSC_NONE, BSC_NOISE_P0, signal));
    }
    reach = reach > 1e-6 * fabs(mean) ? reach : MAX(fabs(mean) / 2, 1);
    const gboolean positive = bsc_value_boolean(bsc_change_at(change, options), "logarithm");
    bsc_change_put(change, bsc_json_number(positive ? MAX(mean - reach, 0) : mean - reach),
                   "%s.low", options);
    bsc_change_put(change, bsc_json_number(mean + reach), "%s.high", options);
  } else if (g_str_equal(json_node_get_string(change->value), "normal")) {
    bsc_change_put(change, NULL, "%s.low", options);
    bsc_change_put(change, NULL, "%s.high", options);
  }
  return bsc_edit_set(change, error);
}
