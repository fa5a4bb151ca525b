#include "dataset/dataset.h"

#include "base/error.h"
#include "base/system.h"
#include "dataset/columns.h"

#include "dataset/absent.h"
#include "models/structure/state.h"
#include "scenario/scenario-system.h"
#include "settings/json.h"
#include "simulation/simulation.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

typedef struct {
  const BscScenario *scenario;
  BscLoadOptions options;
  const BscDataOptions *data;
  BscDataset *dataset;
} Loader;

/* Changes whenever reading the file might give another record. */
static char *file_key(const char *path, const BscReadOptions *options) {
  g_autofree char *stamp = bsc_file_stamp(path);
  return g_strdup_printf("%s\n%s %d %a\n%s\n%s\n%s\n", path, stamp, (int)options->decimal,
                         options->time_scale, options->encoding ? options->encoding : "",
                         options->time_column ? options->time_column : "",
                         options->sheet ? options->sheet : "");
}

/* What the record takes from "sensors" and "estimate". A gate or a prior changes none of it. */
static void describe_signals(const Loader *self, GString *out) {
  const BscModel *model = bsc_scenario_model(self->scenario);
  for (size_t i = 0; i < model->n_signals; i++) {
    const BscSensorOptions sensor = bsc_scenario_sensor(self->scenario, i);
    const BscEstimateOptions bounds = bsc_scenario_estimate(self->scenario, i);
    if (sensor.period > 0 || sensor.bias || sensor.sd_column)
      g_string_append_printf(out, "%zu %a %d %s\n", i, sensor.period, sensor.bias,
                             sensor.sd_column ? sensor.sd_column : "");
    if (self->data->simulated && i < model->n_states && (bounds.has_min || bounds.has_max))
      g_string_append_printf(out, "%zu %a %a\n", i, bounds.min, bounds.max);
  }
}

static char *fingerprint(const Loader *self) {
  static const char *const keys[] = {"model",    "data",    "inputs", "measured",
                                     "held_out", "unknown", "seed"};
  GString *out = g_string_new(NULL);
  for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
    JsonNode *node = bsc_value_at(bsc_scenario_root(self->scenario), keys[i]).node;
    g_autofree char *text = node ? bsc_json_print(node) : g_strdup("\n");
    g_string_append(out, text);
  }
  describe_signals(self, out);
  const BscStructure *structure = bsc_model_structure(bsc_scenario_model(self->scenario));
  if (structure && structure->reduction)
    g_string_append(out, structure->reduction->identity);
  g_autoptr(GPtrArray) paths = bsc_scenario_find_paths(bsc_scenario_root(self->scenario));
  const BscReadOptions options = bsc_data_read_options(&self->data->record);
  for (guint i = 0; i < paths->len; i++) {
    g_autofree char *path =
        bsc_scenario_resolve(self->scenario, json_node_get_string(paths->pdata[i]));
    g_autofree char *key = file_key(path, &options);
    g_string_append(out, key);
  }
  return g_string_free(out, FALSE);
}

gboolean bsc_dataset_is_current(const BscDataset *dataset, const BscScenario *scenario) {
  g_autofree char *now =
      fingerprint(&(Loader){.scenario = scenario, .data = &bsc_scenario_options(scenario)->data});
  return g_strcmp0(now, dataset->fingerprint) == 0;
}

/* Files from one instrument share their notes, so each is given once. */
static void add_file_note(GPtrArray *notes, const char *file, const char *text) {
  g_autofree char *ending = g_strconcat(": ", text, NULL);
  for (guint i = 0; i < notes->len; i++)
    if (g_str_has_suffix(notes->pdata[i], ending)) {
      g_autofree char *earlier = notes->pdata[i];
      earlier[strlen(earlier) - strlen(ending)] = '\0';
      notes->pdata[i] = g_strconcat(earlier, ", ", file, ending, NULL);
      return;
    }
  g_ptr_array_add(notes, g_strconcat(file, ending, NULL));
}

/* The record belongs to the dataset. */
static BscRecord *read_record(const Loader *self, const char *path, BscReadOptions options,
                              GError **error) {
  g_autofree char *key = file_key(path, &options);
  BscRecord *record = g_hash_table_lookup(self->dataset->records, key);
  if (record)
    return record;
  record =
      self->options.previous ? g_hash_table_lookup(self->options.previous->records, key) : NULL;
  options.cancellable = self->options.cancellable;
  options.counts_rows = bsc_scenario_model(self->scenario)->discrete;
  record = record && record->counts_rows == options.counts_rows ? record : NULL;
  options.progress = self->options.progress;
  options.progress_data = self->options.progress_data;
  record = record ? bsc_record_ref(record) : bsc_record_read(path, &options, error);
  if (record)
    g_hash_table_insert(self->dataset->records, g_steal_pointer(&key), record);
  return record;
}

static gboolean has_other_files(const BscDataOptions *data) {
  for (size_t i = 0; i < data->columns.keys.count; i++)
    if (data->columns.items[i].file)
      return TRUE;
  return FALSE;
}

/* data.dt hides the files' clocks, but they can still tell that the files do not start together. */
static const BscRecord *read_clock(const Loader *self, const char *path) {
  BscRecordOptions options = self->data->record;
  options.dt = 0;
  if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
    return NULL; /* a pipe cannot be read twice */
  const BscRecord *record = read_record(self, path, bsc_data_read_options(&options), NULL);
  return record && record->time ? record : NULL;
}

static const BscJoinedFile *add_file(const Loader *self, const char *name, GError **error) {
  BscJoining *joining = &self->dataset->joining;
  g_autofree char *path = bsc_scenario_resolve(self->scenario, name);
  g_autofree char *base = g_path_get_basename(path);
  BscRecord *record = read_record(self, path, bsc_data_read_options(&self->data->record), error);
  if (!record)
    return NULL;
  const guint known = joining->files->len;
  BscJoinedFile *file = bsc_joining_add_file(joining, name, record);
  if (joining->files->len == known)
    return file;
  for (guint i = 0; i < record->notes->len; i++)
    if (joining->crop.first == 0 || !g_str_equal(record->notes->pdata[i], bsc_record_idle_note()))
      add_file_note(joining->notes, base, record->notes->pdata[i]);
  if (self->data->record.dt > 0 && has_other_files(self->data))
    file->clocked = read_clock(self, path);
  return file;
}

static gboolean add_simulation(const Loader *self, GError **error) {
  g_autoptr(BscRecord) record = bsc_simulate(self->scenario, self->options.cancellable, error);
  if (!record)
    return FALSE;
  bsc_joining_add_file(&self->dataset->joining, _("the record"), record);
  for (guint i = 0; i < record->notes->len; i++)
    g_ptr_array_add(self->dataset->notes, g_strdup(record->notes->pdata[i]));
  return TRUE;
}

static gboolean add_files(const Loader *self, GError **error) {
  const BscDataOptions *data = self->data;
  if (data->simulated ? !add_simulation(self, error) : !add_file(self, data->record.file, error))
    return FALSE;
  for (size_t i = 0; i < data->columns.keys.count; i++)
    if (data->columns.items[i].file && !add_file(self, data->columns.items[i].file, error))
      return FALSE;
  const BscJoinedFile *main = bsc_joining_main(&self->dataset->joining);
  return main->record->time || data->record.dt > 0 ||
         bsc_scenario_model(self->scenario)->discrete ||
         bsc_fail_at(error, "data.dt", _("is needed, as %s has no time column"), main->name);
}

/* Adds nothing for a truth that is not there and was not asked for by name. */
static gboolean add_channel(const Loader *self, const char *key, size_t signal, BscChannelRole role,
                            GError **error) {
  BscJoining *joining = &self->dataset->joining;
  const BscColumnOptions *given = bsc_data_column(self->data, key);
  const BscColumnOptions options = given ? *given : (BscColumnOptions){.scale = 1};
  const BscJoinedFile *file =
      options.file ? add_file(self, options.file, error) : bsc_joining_main(joining);
  if (!file)
    return FALSE;
  const gboolean optional = role == BSC_CHANNEL_TRUTH && !given;
  const BscColumn *column =
      bsc_column_of_signal(bsc_scenario_model(self->scenario), file->record, file->name, key,
                           options.column, optional ? NULL : error);
  if (!column)
    return optional;
  const gboolean measured =
      role == BSC_CHANNEL_SENSOR && bsc_scenario_lists(self->scenario, BSC_LIST_MEASURED, signal);
  const char *stated = measured ? bsc_scenario_sensor(self->scenario, signal).sd_column : NULL;
  const BscColumn *sd_column =
      stated ? bsc_column_of_deviations(file->record, file->name, key, stated, error) : NULL;
  if (stated && !sd_column)
    return FALSE;
  bsc_joining_add_channel(
      joining, key,
      (BscDataChannel){NULL, signal, role, file, column, options, .sd_column = sd_column});
  return TRUE;
}

/* Filters, resampling and trends would all take the jump at the seam for a movement. */
static gboolean check_wrapping(const Loader *self, const BscDataChannel *channel, GError **error) {
  const BscRecordOptions *record = &self->data->record;
  const gboolean smoothed = record->high_pass > 0 || record->low_pass > 0 || record->decimate > 1 ||
                            channel->options.demean || channel->options.detrend ||
                            channel->options.shift != 0 ||
                            channel->file->time != bsc_joining_main(&self->dataset->joining)->time;
  return !smoothed || channel->role != BSC_CHANNEL_SENSOR ||
         bsc_scenario_sensor(self->scenario, channel->signal).period == 0 ||
         bsc_fail_at(error, BSC_KEY("sensors.%s.period", channel->name),
                     _("a reading that wraps cannot be filtered, detrended, shifted or resampled; "
                       "use it as it was recorded, or unwrap it first"));
}

static gboolean add_signal(const Loader *self, size_t index, GError **error) {
  const GPtrArray *channels = self->dataset->joining.channels;
  const guint earlier = channels->len;
  const char *name = bsc_scenario_model(self->scenario)->signals[index].name;
  const gboolean is_input = bsc_scenario_lists(self->scenario, BSC_LIST_INPUTS, index);
  g_autofree char *true_name = g_strconcat("true_", name, NULL);
  if (!add_channel(self, true_name, index, BSC_CHANNEL_TRUTH, error))
    return FALSE;
  if (is_input && bsc_scenario_lists(self->scenario, BSC_LIST_UNKNOWN, index))
    return channels->len > earlier || add_channel(self, name, index, BSC_CHANNEL_TRUTH, error);
  if (!is_input && !bsc_scenario_lists(self->scenario, BSC_LIST_MEASURED, index) &&
      !bsc_scenario_lists(self->scenario, BSC_LIST_HELD_OUT, index))
    return TRUE;
  return add_channel(self, name, index, is_input ? BSC_CHANNEL_INPUT : BSC_CHANNEL_SENSOR, error);
}

static gboolean take_channel(BscDataset *dataset, const BscDataChannel *channel, GError **error) {
  (channel->role == BSC_CHANNEL_TRUTH ? dataset->truth : dataset->recorded)[channel->signal] =
      channel->values;
  for (size_t k = 0; channel->role == BSC_CHANNEL_SENSOR && k < dataset->rows; k++)
    if (fabs(channel->values[k]) > dataset->extents[channel->signal])
      dataset->extents[channel->signal] = fabs(channel->values[k]);
  if (channel->deviations)
    dataset->deviations[channel->signal] = channel->deviations;
  if (channel->role != BSC_CHANNEL_INPUT)
    return TRUE;
  const size_t gaps = bsc_timeline_add_input(dataset->timeline, channel->signal, channel->values);
  if (gaps == dataset->rows)
    return bsc_fail_at(error, BSC_KEY("data.columns.%s", channel->name),
                       _("the input has no values"));
  if (gaps > 0)
    bsc_joining_note(&dataset->joining,
                     _("%s: gaps were bridged from the neighbouring rows (%zu in all)"),
                     channel->name, gaps);
  return TRUE;
}

/* A constant hold is half a step late for an input that varies smoothly. Returns what that changes,
 * against the input's deviation; 0 for an input so rough that it may really have been held. */
static double hold_error(const double *u, size_t rows) {
  double steps = 0, bends = 0;
  for (size_t k = 2; k < rows; k++) {
    const double step = u[k] - u[k - 1], bend = step - (u[k - 1] - u[k - 2]);
    steps += step * step;
    bends += bend * bend;
  }
  return bends < 1.8 * steps ? sqrt(steps / gsl_stats_tss(u, 1, rows)) / 2 : 0;
}

static void advise_on_hold(const Loader *self) {
  static const double coarse_from = .05;
  BscDataset *dataset = self->dataset;
  const BscSampling *sampling = &dataset->timeline->sampling;
  const BscModel *model = bsc_scenario_model(self->scenario);
  if (sampling->hold != BSC_HOLD_ZERO || sampling->n_inputs == 0)
    return;
  if (dataset->numbers.stride > 1) {
    bsc_joining_note(&dataset->joining,
                     _("a zero-order hold delays the inputs by half of the decimated "
                       "step; set model.hold to “cubic”"));
    return;
  }
  /* A simulation's truth has the same hold. */
  for (size_t i = 0; !self->data->simulated && !model->discrete && i < sampling->n_inputs; i++) {
    const double error = hold_error(dataset->timeline->inputs[i].values, dataset->rows);
    if (error > coarse_from)
      bsc_joining_note(&dataset->joining,
                       _("holding %s constant between rows changes it by about %.0f %%; unless it "
                         "really was held, set model.hold to “cubic”"),
                       model->signals[sampling->inputs[i]].name, 100 * error);
  }
}

static gboolean load(const Loader *self, GError **error) {
  BscDataset *dataset = self->dataset;
  BscJoining *joining = &dataset->joining;
  if (!add_files(self, error))
    return FALSE;
  for (size_t i = 0; i < bsc_scenario_model(self->scenario)->n_signals; i++)
    if (!add_signal(self, i, error))
      return FALSE;
  BscPrepared prepared;
  if (!bsc_joining_join(joining, error) || !bsc_prepare(joining, &prepared, error))
    return FALSE;
  dataset->numbers = (BscRowNumbers){joining->kept.first, self->data->record.decimate};
  if (!bsc_fill_absent_rows(joining, &prepared, &dataset->numbers, error))
    return FALSE;
  dataset->rows = prepared.rows;
  dataset->time = prepared.time;

  dataset->timeline =
      bsc_scenario_timeline(self->scenario, NULL, dataset->rows, dataset->time, error);
  if (!dataset->timeline)
    return FALSE;
  for (guint i = 0; i < joining->channels->len; i++)
    if (!check_wrapping(self, joining->channels->pdata[i], error) ||
        !take_channel(dataset, joining->channels->pdata[i], error))
      return FALSE;
  advise_on_hold(self);
  const BscSampling *sampling = &dataset->timeline->sampling;
  if (sampling->automatic && sampling->substeps > 1)
    bsc_joining_note(
        joining,
        _("each row takes %zu substeps, to keep the integrator’s own error out of the estimates"),
        sampling->substeps);
  return TRUE;
}

static BscDataset *allocate(const BscScenario *scenario) {
  const size_t n_signals = bsc_scenario_model(scenario)->n_signals;
  const BscDataOptions *data = &bsc_scenario_options(scenario)->data;
  BscDataset *dataset = g_atomic_rc_box_new0(BscDataset);
  bsc_joining_init(&dataset->joining, &data->record, bsc_data_crop(data));
  dataset->notes = dataset->joining.notes;
  dataset->records =
      g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)bsc_record_unref);
  dataset->recorded = BSC_NEW(dataset->joining.arena, const double *, n_signals);
  dataset->extents = BSC_NEW(dataset->joining.arena, double, n_signals);
  dataset->truth = BSC_NEW(dataset->joining.arena, const double *, n_signals);
  dataset->deviations = BSC_NEW(dataset->joining.arena, const double *, n_signals);
  return dataset;
}

BscDataset *bsc_dataset_borrow(const BscScenario *scenario, BscDataset *lender,
                               const BscModel *from, GError **error) {
  g_autoptr(BscDataset) dataset = allocate(scenario);
  dataset->lender = bsc_dataset_ref(lender);
  dataset->fingerprint = g_strdup("");
  dataset->rows = lender->rows;
  dataset->numbers = lender->numbers;
  dataset->time = lender->time;
  dataset->timeline = bsc_scenario_timeline(scenario, NULL, dataset->rows, dataset->time, error);
  if (!dataset->timeline)
    return NULL;
  for (size_t i = 0; i < from->n_signals; i++) {
    if (!lender->recorded[i])
      continue;
    const size_t signal = bsc_model_find(bsc_scenario_model(scenario), from->signals[i].name);
    if (signal == BSC_NONE) {
      bsc_fail(error, _("the model has no signal “%s”"), from->signals[i].name);
      return NULL;
    }
    dataset->recorded[signal] = lender->recorded[i];
    dataset->extents[signal] = lender->extents[i];
    dataset->deviations[signal] = lender->deviations[i];
    if (from->signals[i].role == BSC_ROLE_INPUT)
      bsc_timeline_add_input(dataset->timeline, signal, lender->recorded[i]);
  }
  return g_steal_pointer(&dataset);
}

BscDataset *bsc_dataset_new(const BscScenario *scenario, const BscLoadOptions *options,
                            GError **error) {
  if (!bsc_model_prepare_cancellable(bsc_scenario_model(scenario),
                                     options ? options->cancellable : NULL, error))
    return NULL;
  g_autoptr(BscDataset) dataset = allocate(scenario);
  const Loader self = {scenario, options ? *options : (BscLoadOptions){0},
                       &bsc_scenario_options(scenario)->data, dataset};
  dataset->fingerprint = fingerprint(&self);
  if (self.options.previous &&
      g_str_equal(self.options.previous->fingerprint, dataset->fingerprint))
    return bsc_dataset_ref(self.options.previous);
  return load(&self, error) ? g_steal_pointer(&dataset) : NULL;
}

BscDataset *bsc_dataset_ref(BscDataset *dataset) {
  return g_atomic_rc_box_acquire(dataset);
}

static void clear(gpointer data) {
  BscDataset *dataset = data;
  g_clear_pointer(&dataset->timeline, bsc_timeline_free);
  bsc_joining_clear(&dataset->joining);
  g_hash_table_unref(dataset->records);
  g_free(dataset->fingerprint);
  g_clear_pointer(&dataset->lender, bsc_dataset_unref);
}

void bsc_dataset_unref(BscDataset *dataset) {
  g_atomic_rc_box_release_full(dataset, clear);
}
