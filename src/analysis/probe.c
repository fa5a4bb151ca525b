#include "analysis/probe.h"

#include "analysis/verdicts.h"
#include "models/structure/state.h"
#include "scenario/stand-in.h"
#include "settings/json.h"

#include <math.h>

const char bsc_whole_stiffness[] = "";

/* Of a state's mean square: a Q that is next to none. */
static const double least_q_share = 1e-14;

static void remove_key(JsonNode *document, const char *map, const char *key) {
  g_autofree char *path = g_strconcat(map, ".", key, NULL);
  bsc_json_set(document, path, NULL, NULL);
}

/* A gate would drop other samples in each pass, and their likelihoods could not be compared. */
static void remove_gates(JsonObject *root) {
  JsonNode *sensors = json_object_get_member(root, "sensors");
  if (!sensors || !JSON_NODE_HOLDS_OBJECT(sensors))
    return;
  g_autoptr(GList) entries = json_object_get_values(json_node_get_object(sensors));
  for (const GList *entry = entries; entry; entry = entry->next)
    bsc_json_set(entry->data, "gate", NULL, NULL);
}

/* One UKF with the filter's own noise. Parameters start from the model's values, which the probe
 * sets. With `modes` at 0, a structure keeps its own. */
static BscScenario *make_scenario(const BscResult *result, size_t modes) {
  JsonNode *document = bsc_stand_in_document(result->scenario, result->index);
  remove_gates(json_node_get_object(document));
  if (modes > 0) {
    bsc_json_set(document, "model.modes", bsc_json_number((double)modes), NULL);
    remove_key(document, "data.simulate", "modes");
  }
  const BscModel *model = bsc_scenario_model(result->scenario);
  JsonNode *plain = bsc_json_copy(document);
  for (const BscSignal *signal = model->signals; signal < model->signals + model->n_signals;
       signal++)
    for (size_t i = 0; signal->role == BSC_ROLE_PARAMETER && i < 4; i++)
      remove_key(document, i < 2 ? "x0" : "filters.0.x0", i % 2 ? signal->name : signal->family);
  const char *folder = bsc_scenario_folder(result->scenario);
  BscScenario *scenario = bsc_scenario_new(document, folder, NULL);
  /* Some priors are valid only with their own mean. */
  if (!scenario)
    return bsc_scenario_new(plain, folder, NULL);
  json_node_unref(plain);
  return scenario;
}

/* The same signal in the result's model, or BSC_NONE. */
static size_t in_result(const BscProbe *self, size_t signal) {
  const BscModel *own = bsc_scenario_model(self->scenario),
                 *model = bsc_scenario_model(self->result->scenario);
  return own->n_signals == model->n_signals ? signal
                                            : bsc_model_find(model, own->signals[signal].name);
}

static void find_base_q(BscProbe *self) {
  const BscResult *result = self->result;
  const BscModel *model = bsc_scenario_model(self->scenario);
  self->q_is_zero = TRUE;
  for (size_t i = 0; i < model->n_signals; i++) {
    const BscRole role = model->signals[i].role;
    if (role == BSC_ROLE_STATE || role == BSC_ROLE_NOISE ||
        (role == BSC_ROLE_INPUT && bsc_scenario_lists(self->scenario, BSC_LIST_UNKNOWN, i) &&
         !bsc_scenario_frees_input(self->scenario, 0, i)))
      self->base_q[i] = bsc_scenario_variance(self->scenario, 0, BSC_NOISE_Q, i);
    self->q_is_zero = self->q_is_zero && self->base_q[i] == 0;
  }
  for (size_t i = 0; self->q_is_zero && i < model->n_states; i++) {
    if (in_result(self, i) == BSC_NONE)
      continue;
    const double *mean = bsc_result_find(result, in_result(self, i))->mean;
    for (size_t row = 0; row < self->rows; row++)
      self->base_q[i] += least_q_share * mean[row] * mean[row] / (double)self->rows;
  }
}

/* Takes the scenario and the dataset. */
static BscProbe *probe_new(const BscResult *result, BscScenario *scenario, BscDataset *dataset,
                           size_t rows, GCancellable *cancellable) {
  const BscModel *model = bsc_scenario_model(scenario);
  const size_t sensors = result->n_innovations;
  BscArena *arena = bsc_arena_new();
  BscProbe *self = g_new(BscProbe, 1);
  *self = (BscProbe){.result = result,
                     .rows = rows,
                     .sensors = sensors,
                     .dropped = BSC_NEW(arena, guint8, (rows * sensors)),
                     .offsets = BSC_NEW(arena, double, sensors),
                     .q = 1,
                     .r = BSC_NEW(arena, double, sensors),
                     .family_factor = 1,
                     .mean_squares = BSC_NEW(arena, double, sensors),
                     .last_means = BSC_NEW(arena, double, model->n_signals),
                     .last_deviations = BSC_NEW(arena, double, model->n_signals),
                     .scenario = scenario,
                     .dataset = dataset,
                     .values = BSC_NEW(arena, double, model->n_signals),
                     .base_q = BSC_NEW(arena, double, model->n_signals),
                     .counts = BSC_NEW(arena, double, sensors),
                     .cancellable = cancellable,
                     .arena = arena};
  for (size_t i = 0; i < sensors; i++) {
    self->r[i] = 1;
    for (size_t row = 0; row < rows; row++)
      if (isnan(result->innovations[i].value[row]))
        self->dropped[row * sensors + i] = TRUE;
  }
  for (size_t i = 0; i < model->n_signals; i++)
    self->values[i] = bsc_scenario_lists(scenario, BSC_LIST_UNKNOWN, i)
                          ? bsc_scenario_mean(result->scenario, result->index, in_result(self, i))
                          : model->signals[i].value;
  find_base_q(self);
  return self;
}

BscProbe *bsc_probe_new(const BscResult *result, size_t rows, GCancellable *cancellable) {
  BscScenario *scenario = result->n_innovations > 0 ? make_scenario(result, 0) : NULL;
  return scenario ? probe_new(result, scenario, bsc_dataset_ref(result->dataset), rows, cancellable)
                  : NULL;
}

BscProbe *bsc_probe_new_with_modes(const BscResult *result, size_t rows, size_t modes,
                                   GCancellable *cancellable) {
  g_autoptr(BscScenario) scenario = make_scenario(result, modes);
  if (!scenario || !bsc_model_prepare_cancellable(bsc_scenario_model(scenario), cancellable, NULL))
    return NULL;
  BscDataset *dataset =
      bsc_dataset_borrow(scenario, result->dataset, bsc_scenario_model(result->scenario), NULL);
  return dataset ? probe_new(result, g_steal_pointer(&scenario), dataset, rows, cancellable) : NULL;
}

void bsc_probe_free(BscProbe *probe) {
  bsc_dataset_unref(probe->dataset);
  bsc_scenario_unref(probe->scenario);
  bsc_arena_free(probe->arena);
  g_free(probe);
}

gboolean bsc_probe_scales(const BscProbe *probe, const BscSignal *signal) {
  return signal->role == BSC_ROLE_PARAMETER && (g_strcmp0(signal->family, probe->family) == 0 ||
                                                g_strcmp0(signal->name, probe->family) == 0);
}

/* Nothing else holds this model, so its values may change. */
const BscModel *bsc_probe_model(const BscProbe *probe) {
  BscModel *model = bsc_scenario_model(probe->scenario);
  for (size_t i = 0; i < model->n_signals; i++) {
    BscSignal *signal = &model->signals[i];
    if (signal->role == BSC_ROLE_PARAMETER)
      signal->value =
          probe->values[i] * (bsc_probe_scales(probe, signal) ? probe->family_factor : 1);
  }
  if (bsc_model_structure(model))
    ((BscStructure *)model)->stiffening =
        probe->family == bsc_whole_stiffness ? probe->family_factor : 1;
  return model;
}

static BscCursor *open_cursor(const BscProbe *self) {
  const BscModel *model = bsc_probe_model(self);
  BscCursor *cursor =
      bsc_cursor_new(self->scenario, self->dataset, 0, BSC_OUTPUTS_RECORDED, NULL, NULL);
  if (!cursor)
    return NULL;
  BscSystem *system = cursor->stepper.system;
  for (size_t i = 0; i < model->n_signals; i++)
    if (self->base_q[i] > 0)
      bsc_system_set_variance(system, BSC_NOISE_Q, i, self->q * self->base_q[i]);
  for (size_t i = 0; i < self->sensors; i++) {
    const size_t signal = system->measured[i].signal;
    if (!system->sensors[i].own_deviation)
      bsc_system_set_variance(system, BSC_NOISE_R, signal,
                              self->r[i] *
                                  bsc_scenario_variance(self->scenario, 0, BSC_NOISE_R, signal));
  }
  bsc_system_update(system);
  return cursor;
}

static void take_row(BscProbe *self, const BscFilter *filter, BscProbeScore *score,
                     float *innovations) {
  const BscMoments *moments = &filter->moments;
  for (size_t i = 0; i < filter->measurement.count; i++) {
    const size_t sensor = filter->measurement.channel[i];
    const double z = moments->innovation[i] / sqrt(moments->innovation_variance[i]);
    if (innovations)
      innovations[sensor] = (float)z;
    if (score && !isnan(z)) {
      self->mean_squares[sensor] += z * z;
      self->counts[sensor]++;
    }
  }
  if (score && filter->measurement.count > 0) {
    score->log_likelihood += moments->log_likelihood;
    score->nis += moments->nis;
    score->count += (double)bsc_filter_freedoms(filter);
  }
}

static void note_last_row(BscProbe *self, const BscFilter *filter) {
  for (size_t i = 0; i < filter->system->n_reported; i++) {
    const BscChannel channel = filter->system->reported[i];
    self->last_means[channel.signal] = filter->moments.mean[channel.source];
    self->last_deviations[channel.signal] = sqrt(filter->moments.variance[channel.source]);
  }
}

BscProbeScore bsc_probe_run(BscProbe *probe, size_t rows, float *innovations) {
  const size_t sensors = probe->sensors;
  const BscProbeScore failed = {-INFINITY, NAN, NAN};
  BscProbeScore score = {0};
  for (size_t i = 0; innovations && i < rows * sensors; i++)
    innovations[i] = NAN;
  for (size_t i = 0; i < sensors; i++)
    probe->mean_squares[i] = probe->counts[i] = 0;
  g_autoptr(BscCursor) cursor = open_cursor(probe);
  if (!cursor)
    return failed;
  for (size_t row = 0; row < rows; row++) {
    bsc_cursor_peek(cursor);
    const BscSample *sample = &cursor->stepper.sample;
    for (size_t i = 0; i < sensors; i++) {
      sample->y[i] = probe->dropped[row * sensors + i] ? NAN : sample->y[i] - probe->offsets[i];
      if (cursor->stepper.system->sensors[i].own_deviation)
        sample->sd[i] *= sqrt(probe->r[i]);
    }
    if (g_cancellable_is_cancelled(probe->cancellable) || !bsc_stepper_step(&cursor->stepper, NULL))
      return failed;
    take_row(probe, cursor->stepper.filter, row >= bsc_probe_start(rows) ? &score : NULL,
             innovations ? innovations + row * sensors : NULL);
  }
  note_last_row(probe, cursor->stepper.filter);
  for (size_t i = 0; i < sensors; i++)
    probe->mean_squares[i] /= probe->counts[i];
  return score.count > 0 && isfinite(score.log_likelihood) ? score : failed;
}

gboolean bsc_probe_is_white(BscProbe *probe, size_t rows) {
  g_autofree float *z = g_new(float, (rows * probe->sensors));
  g_autofree double *samples = g_new(double, rows);
  bsc_probe_run(probe, rows, z);
  for (size_t sensor = 0; sensor < probe->sensors; sensor++) {
    double correlation[BSC_WHITENESS_LAGS];
    size_t count = 0;
    for (size_t row = bsc_probe_start(rows); row < rows; row++)
      if (!isnan(z[row * probe->sensors + sensor]))
        samples[count++] = z[row * probe->sensors + sensor];
    bsc_autocorrelate(samples, count, correlation);
    if (!bsc_is_white(correlation, count, probe->sensors))
      return FALSE;
  }
  return TRUE;
}
