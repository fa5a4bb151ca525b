/* The model's signals as the rows name them, and which of them a setting may take. */
#include "app/panels/rows.h"

#include "chart/label.h"
#include "figures/symbol.h"
#include "scenario/signal-check.h"

#include <string.h>

enum {
  STATES = BSC_ROLES(BSC_ROLE_STATE),
  PARAMETERS = BSC_ROLES(BSC_ROLE_PARAMETER),
  INPUTS = BSC_ROLES(BSC_ROLE_INPUT),
  NOISES = BSC_ROLES(BSC_ROLE_NOISE),
  SENSORS = STATES | BSC_ROLES(BSC_ROLE_OUTPUT),
  ESTIMATED = STATES | PARAMETERS | INPUTS,
};

static const BscModel *model_of(BscForm *form) {
  return bsc_scenario_model(bsc_form_scenario(form));
}

const BscSignal *bsc_rows_find_signal(BscForm *form, const char *name) {
  const BscModel *model = model_of(form);
  for (size_t i = 0; i < model->n_signals; i++)
    if (g_str_equal(model->signals[i].name, name) || g_str_equal(model->signals[i].family, name))
      return &model->signals[i];
  return NULL;
}

const char *bsc_rows_symbol(BscForm *form, const char *name) {
  const BscSignal *signal = bsc_rows_find_signal(form, name);
  if (!signal)
    return bsc_rows_escape(form, name);
  g_autofree char *symbol =
      bsc_signal_symbol(bsc_form_scenario(form), (size_t)(signal - model_of(form)->signals));
  /* A family is written as its first member, with i for the number. */
  char *number = g_str_equal(signal->name, name) ? NULL : strpbrk(symbol, "0123456789");
  if (number) {
    const char *rest = number + strspn(number, "0123456789");
    *number = 'i';
    memmove(number + 1, rest, strlen(rest) + 1);
  }
  return bsc_form_take(form, bsc_label_markup(symbol));
}

const char *bsc_rows_signal_title(BscForm *form, const char *name) {
  const BscSignal *signal = bsc_rows_find_signal(form, name);
  if (!signal || !signal->description)
    return bsc_rows_symbol(form, name);
  return bsc_form_printf(form, "%s <span alpha='65%%' size='smaller'>%s</span>",
                         bsc_rows_symbol(form, name),
                         bsc_rows_escape(form, _(signal->description)));
}

unsigned bsc_rows_roles(BscForm *form, const char *path) {
  static const struct {
    const char *key;
    unsigned roles, of_truth;
  } table[] = {
      {"x0", ESTIMATED, STATES},
      {"P0", ESTIMATED, STATES},
      {"Q", ESTIMATED | NOISES, STATES | NOISES},
      {"R", SENSORS, SENSORS},
      {"estimate", ESTIMATED},
      {"fatigue", SENSORS | INPUTS},
      {"columns", ESTIMATED | SENSORS},
      {"parameters", 0, PARAMETERS},
      {"parameter", 0, PARAMETERS},
      {"input", 0, INPUTS},
      {"sensor", 0, SENSORS | INPUTS},
  };
  const char *key = bsc_form_value(form, path).setting->key;
  if (g_str_equal(path, "infer.Q"))
    return STATES | INPUTS | NOISES;
  if (g_str_equal(path, "infer.length"))
    return INPUTS;
  for (size_t i = 0; i < G_N_ELEMENTS(table); i++)
    if (g_strcmp0(table[i].key, key) == 0)
      return g_str_has_prefix(path, "data.simulate.") ? table[i].of_truth : table[i].roles;
  return 0;
}

/* Whether an entry for the signal in this setting would have any effect. */
static gboolean matters(BscForm *form, const char *key, unsigned roles, size_t signal) {
  const BscScenario *scenario = bsc_form_scenario(form);
  const BscRole role = model_of(form)->signals[signal].role;
  if (!(BSC_ROLES(role) & roles))
    return FALSE;
  if (g_str_equal(key, "R") || g_str_equal(key, "sensor") || g_str_equal(key, "columns"))
    return bsc_sensor_use(scenario, signal) != BSC_SENSOR_OFF ||
           bsc_scenario_lists(scenario, BSC_LIST_INPUTS, signal);
  if (g_str_equal(key, "length"))
    return bsc_scenario_lists(scenario, BSC_LIST_UNKNOWN, signal);
  return !(roles & STATES) || g_str_equal(key, "fatigue") || role == BSC_ROLE_STATE ||
         role == BSC_ROLE_NOISE || bsc_scenario_lists(scenario, BSC_LIST_UNKNOWN, signal);
}

static void offer(BscForm *form, BscValue value, const char *name, GArray *options) {
  if (value.setting->kind != BSC_SETTING_MAP || !bsc_value_member(value, name).node)
    bsc_options_add(options, name, bsc_rows_signal_title(form, name));
}

void bsc_rows_signal_options(BscForm *form, const char *target, GArray *options) {
  const BscModel *model = model_of(form);
  const BscValue value = bsc_form_value(form, target);
  const unsigned roles = bsc_rows_roles(form, target);
  const gboolean of_columns = g_str_equal(value.setting->key, "columns");
  const gboolean takes_families = !of_columns && !g_str_equal(value.setting->key, "fatigue");
  g_autoptr(GHashTable) families = g_hash_table_new(g_str_hash, g_str_equal);
  for (size_t i = 0; i < model->n_signals; i++) {
    const BscSignal *signal = &model->signals[i];
    if (!matters(form, value.setting->key, roles, i))
      continue;
    if (value.setting->kind == BSC_SETTING_MAP && takes_families && signal->number > 0 &&
        g_hash_table_add(families, (gpointer)signal->family))
      offer(form, value, signal->family, options);
    offer(form, value, signal->name, options);
  }
  for (size_t i = 0; of_columns && i < model->n_signals; i++)
    if (matters(form, "truth", roles, i) || model->signals[i].role == BSC_ROLE_OUTPUT)
      offer(form, value, bsc_form_printf(form, "true_%s", model->signals[i].name), options);
}
