/* Edits of the record, the sensors and the inputs. */
#include "app/edits/edits-private.h"

#include "app/edits/simulated-noise.h"
#include "models/modes.h"
#include "models/structure/structure.h"

#include <math.h>

enum { MOST_STATES_FOR_MODES = 40 };

/* The size of a signal in this unit when the structure swings by one metre; 0 if unknown. */
static double size_per_metre(const BscModel *model, const char *unit, double omega) {
  const size_t mass = bsc_model_find(model, "m1");
  if (g_str_equal(unit, "N"))
    return mass == BSC_NONE ? 0 : model->signals[mass].value * omega * omega;
  if (g_str_equal(unit, "m/s²"))
    return omega * omega;
  return g_str_equal(unit, "m/s") ? omega : g_str_equal(unit, "m");
}

static double first_omega(const BscModel *model) {
  g_autoptr(GArray) modes = model->n_states <= MOST_STATES_FOR_MODES && bsc_model_is_prepared(model)
                                ? bsc_model_modes(model)
                                : NULL;
  return 2 * G_PI * (modes && modes->len > 0 ? g_array_index(modes, BscMode, 0).frequency : 1);
}

/* A structure's motion whose unit is not known is guessed at as a translation would be. */
static const char *unit_to_guess_by(const BscModel *model, size_t signal) {
  static const char *const units[] = {"m", "m/s", "m/s²", "", ""}; /* by BscOutputType */
  const BscStructure *structure = bsc_model_structure(model);
  const BscOutputOptions *output = structure ? bsc_structure_output(structure, signal) : NULL;
  const char *own = model->signals[signal].unit;
  return *own || !output || bsc_place_is_scaled(&output->at) ? own : units[output->type];
}

/* The geometric mean over the sensors in the same unit, or failing those over the others, carried
 * into this unit at the first natural frequency. */
static double likely_variance(const BscScenario *scenario, size_t signal) {
  const BscModel *model = bsc_scenario_model(scenario);
  const char *unit = unit_to_guess_by(model, signal);
  const double omega = first_omega(model);
  double logs[2] = {0}, counts[2] = {0};
  for (size_t i = 0; i < model->n_signals; i++) {
    const gboolean alike = g_str_equal(unit_to_guess_by(model, i), unit);
    const double ratio = alike ? 1
                               : size_per_metre(model, unit, omega) /
                                     size_per_metre(model, unit_to_guess_by(model, i), omega);
    const double level = log(bsc_scenario_variance(scenario, 0, BSC_NOISE_R, i) * ratio * ratio);
    if (isfinite(level)) {
      logs[alike] += level;
      counts[alike]++;
    }
  }
  const gboolean best = counts[TRUE] > 0;
  return counts[best] > 0 ? exp(logs[best] / counts[best]) : 1e-6;
}

/* 0 if there is no simulator, it adds no noise, or an edit cannot wait for it. */
static double simulated_variance(const BscScenario *scenario, size_t signal) {
  const BscDataOptions *data = &bsc_scenario_options(scenario)->data;
  const char *name = bsc_scenario_model(scenario)->signals[signal].name;
  if (!data->simulated)
    return 0;
  const BscChange probe = {bsc_scenario_copy_document(scenario), scenario};
  bsc_change_list(&probe, "held_out", name,
                  !bsc_scenario_lists(scenario, BSC_LIST_MEASURED, signal));
  g_autofree double *variances = bsc_simulated_noise(probe.document, scenario);
  const BscColumnOptions *column = bsc_data_column(data, name);
  return variances ? variances[signal] * pow(column ? column->scale : 1, 2) : 0;
}

static void ready_variance(const BscChange *change, size_t signal) {
  const BscEntry entry = bsc_scenario_find_entry(change->before, BSC_NONE, BSC_NOISE_R, signal);
  const gboolean has_own = entry.value > 0 && !entry.family;
  const double simulated = has_own ? 0 : simulated_variance(change->before, signal);
  if (simulated > 0 ? simulated != entry.value : entry.value <= 0)
    bsc_change_put(
        change,
        bsc_json_rounded(simulated > 0 ? simulated : likely_variance(change->before, signal)),
        "R.%s", change->target);
}

gboolean bsc_edit_use(const BscChange *change, GError **error) {
  static const char *const lists[] = {"measured", "held_out", "report"};
  const char *use = json_node_get_string(change->value);
  size_t signal = 0;
  if (!bsc_change_signal(change, &signal, error))
    return FALSE;
  for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
    bsc_change_list(change, lists[i], change->target, g_str_equal(use, lists[i]));
  if (g_str_equal(use, "measured")) {
    ready_variance(change, signal);
    bsc_change_ready_bias(change, bsc_scenario_model(change->before), signal);
  }
  return TRUE;
}

BscScenario *bsc_edit_sensor(const BscScenario *scenario, size_t signal, BscSensorUse use,
                             GError **error) {
  static const char *const uses[] = {"off", "measured", "held_out"};
  g_autoptr(JsonNode) value = bsc_json_text(uses[use]);
  const BscChange change = {bsc_scenario_copy_document(scenario), scenario,
                            bsc_scenario_model(scenario)->signals[signal].name, value};
  bsc_edit_use(&change, NULL);
  return bsc_scenario_new(change.document, bsc_scenario_folder(scenario), error);
}

gboolean bsc_edit_acts(const BscChange *change, GError **error) {
  const gboolean acts = json_node_get_boolean(change->value);
  bsc_change_list(change, "inputs", change->target, acts);
  return acts || bsc_edit_unknown(change, error);
}

gboolean bsc_edit_load_input(const BscChange *change, GError **error) {
  bsc_change_list(change, "inputs", json_node_get_string(change->value), TRUE);
  return bsc_edit_set(change, error);
}

gboolean bsc_edit_source(const BscChange *change, G_GNUC_UNUSED GError **error) {
  const gboolean to_file = g_str_equal(change->target, "data.file");
  /* A file's columns and rows mean nothing to a simulation, nor the other way round. */
  if (!to_file || bsc_change_at(change, "data.simulate").node)
    bsc_change_put(change, bsc_json_object(), "data");
  if (to_file) {
    bsc_change_put(change, bsc_json_copy(change->value), "data.file");
    return TRUE;
  }
  bsc_change_put(change, bsc_json_object(), "data.simulate");
  const BscValue inputs = bsc_change_at(change, "inputs");
  for (size_t i = 0; i < bsc_value_length(inputs, ""); i++)
    bsc_change_put(change, bsc_json_copy(bsc_value_item(inputs, i).node),
                   "data.simulate.excitation.%zu.input", i);
  return TRUE;
}

gboolean bsc_edit_row_range(const BscChange *change, GError **error) {
  g_autofree char *list = bsc_path_parent(change->target);
  if (!change->value && (g_str_has_suffix(change->target, ".1") ||
                         !bsc_change_at(change, BSC_KEY("%s.1", list)).node))
    return bsc_json_set(change->document, list, NULL, error);
  if (!change->value || !bsc_change_at(change, list).node)
    bsc_change_put(change, bsc_json_number(0), "%s.0", list);
  return !change->value || bsc_edit_set(change, error);
}
