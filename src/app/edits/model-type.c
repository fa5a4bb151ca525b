/* Changing the model's type. */
#include "app/edits/edits-private.h"
#include "app/edits/equations.h"
#include "scenario/blank.h"
#include "scenario/examples.h"

/* A scenario that works, and has a model of that type. */
static BscScenario *pattern_of_type(const char *type) {
  g_autoptr(BscScenario) blank = bsc_scenario_new_blank();
  if (g_str_equal(bsc_value_text(bsc_scenario_root(blank), "model.type"), type))
    return g_steal_pointer(&blank);
  for (const char *const *name = bsc_example_names; *name; name++) {
    g_autoptr(GBytes) bytes = bsc_example_read(*name);
    g_autoptr(JsonNode) document = bsc_json_parse(g_bytes_get_data(bytes, NULL), NULL);
    const BscValue root = {&bsc_scenario_setting, document};
    if (g_str_equal(bsc_value_text(root, "model.type"), type) &&
        bsc_value_length(root, "measured") > 0)
      return bsc_scenario_new(g_steal_pointer(&document), NULL, NULL);
  }
  return NULL;
}

static gboolean can_take(const BscSignal *signal, BscList list) {
  return list == BSC_LIST_INPUTS
             ? signal->role == BSC_ROLE_INPUT
             : signal->role == BSC_ROLE_OUTPUT || signal->role == BSC_ROLE_STATE;
}

/* The new model's free signal for a column: that of the same name, else one in the same unit, else
 * one that the pattern records, else any. */
static size_t find_heir(const BscScenario *pattern, const BscSignal *old, BscList list,
                        const gboolean *taken) {
  const BscModel *model = bsc_scenario_model(pattern);
  size_t best = BSC_NONE;
  int best_rank = -1;
  for (size_t i = 0; i < model->n_signals; i++) {
    const BscSignal *signal = &model->signals[i];
    const int rank = 4 * g_str_equal(signal->name, old->name) +
                     2 * (g_strcmp0(signal->unit, old->unit) == 0) +
                     bsc_scenario_lists(pattern, MIN(list, BSC_LIST_MEASURED), i);
    if (!taken[i] && can_take(signal, list) && rank > best_rank) {
      best = i;
      best_rank = rank;
    }
  }
  return best;
}

static void hand_on(const BscChange *change, size_t signal, BscList list, const char *heir) {
  const char *name = bsc_scenario_model(change->before)->signals[signal].name;
  const BscValue mapping =
      bsc_value_member(bsc_value_at(bsc_scenario_root(change->before), "data.columns"), name);
  const double r = bsc_scenario_variance(change->before, 0, BSC_NOISE_R, signal);
  if (mapping.node)
    bsc_change_put(change, bsc_json_copy(mapping.node), "data.columns.%s", heir);
  if (!mapping.node ||
      (JSON_NODE_HOLDS_OBJECT(mapping.node) && !bsc_value_is_set(mapping, "column")))
    bsc_change_put(change, bsc_json_text(name), "data.columns.%s.column", heir);
  bsc_change_list(change, bsc_list_keys[list], heir, TRUE);
  if (r > 0 || list == BSC_LIST_MEASURED)
    bsc_change_put(change, bsc_json_number(r > 0 ? r : 1), "R.%s", heir);
}

/* A column for which the model has no signal left goes out of use. */
static void keep_record(const BscChange *change, const BscScenario *pattern) {
  static const char *const renewed[] = {"data.columns", "inputs", "measured", "held_out", "R"};
  const BscScenario *before = change->before;
  const BscModel *model = bsc_scenario_model(pattern);
  g_autofree gboolean *taken = g_new0(gboolean, model->n_signals);
  bsc_change_put(change, bsc_json_copy(bsc_value_at(bsc_scenario_root(before), "data").node),
                 "data");
  for (size_t i = 0; i < G_N_ELEMENTS(renewed); i++)
    bsc_change_put(change, NULL, "%s", renewed[i]);
  if (model->discrete)
    bsc_change_put(change, NULL, "data.decimate");
  for (size_t i = 0; i < model->n_signals; i++) {
    taken[i] = bsc_scenario_lists(pattern, BSC_LIST_UNKNOWN, i);
    if (taken[i] && model->signals[i].role == BSC_ROLE_INPUT)
      bsc_change_list(change, "inputs", model->signals[i].name, TRUE);
  }
  for (BscList list = BSC_LIST_INPUTS; list <= BSC_LIST_HELD_OUT; list++)
    for (size_t i = 0; i < bsc_scenario_n_listed(before, list); i++) {
      const size_t signal = bsc_scenario_listed(before, list, i);
      const size_t heir =
          find_heir(pattern, &bsc_scenario_model(before)->signals[signal], list, taken);
      if (heir == BSC_NONE || bsc_scenario_lists(before, BSC_LIST_UNKNOWN, signal))
        continue;
      taken[heir] = TRUE;
      hand_on(change, signal, list, model->signals[heir].name);
    }
}

gboolean bsc_edit_model_type(const BscChange *change, GError **error) {
  static const char *const kept[] = {"version", "title", "description", "seed", "filters", NULL};
  static const char *const noise_maps[] = {"x0", "P0", "Q", "R"};
  const char *type = json_node_get_string(change->value);
  if (bsc_scenario_chain(change->before) && g_str_equal(type, "equations") &&
      bsc_change_chain_to_equations(change))
    return TRUE;
  g_autoptr(BscScenario) pattern = pattern_of_type(type);
  if (!pattern)
    return bsc_edit_set(change, error);
  for (const BscSetting *member = bsc_scenario_setting.members; member->key; member++) {
    JsonNode *node = bsc_value_at(bsc_scenario_root(pattern), member->key).node;
    if (!g_strv_contains(kept, member->key))
      bsc_change_put(change, node ? bsc_json_copy(node) : NULL, "%s", member->key);
  }
  for (size_t f = 0; f < bsc_value_length(bsc_change_at(change, "filters"), ""); f++)
    for (size_t i = 0; i < G_N_ELEMENTS(noise_maps); i++)
      bsc_change_put(change, NULL, "filters.%zu.%s", f, noise_maps[i]);
  if (!bsc_scenario_options(change->before)->data.simulated)
    keep_record(change, pattern);
  return TRUE;
}
