#include "run/live.h"

#include "base/error.h"
#include "dataset/columns.h"
#include "filters/foresight.h"
#include "records/feed.h"
#include "run/causality.h"
#include "run/recorder.h"
#include "run/watch.h"
#include "scenario/cautions.h"

#include <math.h>
#include <string.h>

/* A column of the feed, and its place in the sample. */
typedef struct {
  const char *signal;
  BscColumnOptions options;
  size_t column;
  double value, *place;
  gboolean is_input, is_deviation, has_started;
  size_t gaps, first_gap; /* of an input; the latter is a line */
} Channel;

struct BscLive {
  BscScenario *scenario;
  const BscDataOptions *data;
  BscTimeline *timeline;
  double times[2];
  BscStepper stepper;
  BscWatch watch;
  BscRecorder recorder;
  BscResult *result;
  GArray *columns; /* of the results */
  BscTableFormat format;
  BscFeed *feed;
  const char *name;
  GArray *channels;
  size_t rows_read;
  GPtrArray *notes, *bad_lines;
};

/* A record of two rows has the sampling of an endless one. */
static gboolean find_sampling(BscLive *live, GError **error) {
  bsc_sample_times(0, 2, live->data->record.dt, live->times);
  live->timeline = bsc_scenario_timeline(live->scenario, NULL, 2, live->times, error);
  for (size_t i = 0; live->timeline && i < bsc_scenario_model(live->scenario)->n_signals; i++)
    if (bsc_scenario_lists(live->scenario, BSC_LIST_INPUTS, i) &&
        !bsc_scenario_lists(live->scenario, BSC_LIST_UNKNOWN, i))
      bsc_timeline_add_input(live->timeline, i, (const double[2]){0});
  return live->timeline != NULL;
}

static Channel *channel_at(const BscLive *live, guint index) {
  return &g_array_index(live->channels, Channel, index);
}

static Channel *add_channel(BscLive *live, size_t signal) {
  const char *name = bsc_scenario_model(live->scenario)->signals[signal].name;
  const BscColumnOptions *given = bsc_data_column(live->data, name);
  const Channel channel = {name, given ? *given : (BscColumnOptions){.scale = 1}};
  g_array_append_val(live->channels, channel);
  return channel_at(live, live->channels->len - 1);
}

static void add_channels(BscLive *live) {
  const BscSystem *system = live->stepper.system;
  const BscSample *sample = &live->stepper.sample;
  for (size_t i = 0; i < system->sampling.n_inputs; i++) {
    Channel *channel = add_channel(live, system->sampling.inputs[i]);
    channel->place = &sample->at.inputs[i];
    channel->is_input = TRUE;
  }
  for (size_t i = 0; i < system->n_measured; i++)
    add_channel(live, system->measured[i].signal)->place = &sample->y[i];
  for (size_t i = 0; i < system->n_measured; i++) {
    if (!system->sensors[i].own_deviation)
      continue;
    const size_t signal = system->measured[i].signal;
    Channel *channel = add_channel(live, signal);
    channel->options = (BscColumnOptions){bsc_scenario_sensor(live->scenario, signal).sd_column,
                                          .scale = fabs(channel->options.scale)};
    channel->place = &sample->sd[i];
    channel->is_deviation = TRUE;
  }
}

BscLive *bsc_live_new(BscScenario *scenario, size_t index, BscTableFormat format, BscPool *pool,
                      GError **error) {
  g_autoptr(BscLive) live = g_new0(BscLive, 1);
  live->scenario = bsc_scenario_ref(scenario);
  live->data = &bsc_scenario_options(scenario)->data;
  live->format = format;
  live->channels = g_array_new(FALSE, FALSE, sizeof(Channel));
  live->notes = g_ptr_array_new_with_free_func(g_free);
  live->bad_lines = g_ptr_array_new_with_free_func(g_free);
  BscStepper *stepper = &live->stepper;
  if (!bsc_causality_check(scenario, index, live->notes, error) || !find_sampling(live, error) ||
      !bsc_stepper_init(stepper, scenario, index, &live->timeline->sampling, BSC_OUTPUTS_NAMED,
                        pool, error))
    return NULL;
  live->result = bsc_result_new(scenario, NULL, index, stepper->system, error);
  if (!live->result)
    return NULL;
  live->columns = bsc_result_columns(live->result, &stepper->sample.at.time);
  bsc_watch_init(&live->watch, stepper, (BscRowNumbers){bsc_data_crop(live->data).first, 1});
  bsc_recorder_init(&live->recorder, stepper, live->result);
  add_channels(live);
  bsc_filter_foresee(stepper->filter, live->notes);
  bsc_scenario_cautions(scenario, index, live->notes);
  const BscSampling *sampling = &stepper->system->sampling;
  if (sampling->automatic && sampling->substeps > 1)
    g_ptr_array_add(live->notes, g_strdup_printf(_("each row takes %zu substeps, to keep the "
                                                   "integrator’s own error out of the estimates"),
                                                 sampling->substeps));
  return g_steal_pointer(&live);
}

void bsc_live_free(BscLive *live) {
  g_clear_pointer(&live->feed, bsc_feed_free);
  g_clear_pointer(&live->columns, g_array_unref);
  bsc_recorder_clear(&live->recorder);
  g_clear_pointer(&live->result, bsc_result_unref);
  bsc_stepper_clear(&live->stepper);
  g_clear_pointer(&live->timeline, bsc_timeline_free);
  g_array_unref(live->channels);
  g_ptr_array_unref(live->notes);
  g_ptr_array_unref(live->bad_lines);
  bsc_scenario_unref(live->scenario);
  g_free(live);
}

static gboolean choose_columns(const BscRecord *record, gboolean *wanted, gpointer data,
                               GError **error) {
  const BscLive *live = data;
  for (guint i = 0; i < live->channels->len; i++) {
    Channel *channel = channel_at(live, i);
    const BscColumn *column =
        channel->is_deviation
            ? bsc_column_of_deviations(record, live->name, channel->signal, channel->options.column,
                                       error)
            : bsc_column_of_signal(bsc_scenario_model(live->scenario), record, live->name,
                                   channel->signal, channel->options.column, error);
    if (!column)
      return FALSE;
    channel->column = (size_t)(column - record->columns);
    wanted[channel->column] = TRUE;
  }
  return TRUE;
}

static void take_notes(BscLive *live) {
  GPtrArray *notes = bsc_feed_record(live->feed)->notes;
  while (notes->len > 0)
    g_ptr_array_add(live->notes, g_ptr_array_steal_index(notes, 0));
}

static BscTable table_of(const BscLive *live) {
  return (BscTable){1, live->columns->len, &g_array_index(live->columns, BscTableColumn, 0)};
}

gboolean bsc_live_open(BscLive *live, BscByteSource *source, const char *name, GString *line,
                       GError **error) {
  const BscReadOptions options = bsc_data_read_options(&live->data->record);
  live->name = name;
  live->feed = bsc_feed_open(source, &options, choose_columns, live, error);
  if (!live->feed) {
    if (error && !bsc_error_key(*error))
      g_prefix_error(error, "%s: ", name);
    return FALSE;
  }
  take_notes(live);
  const BscTable table = table_of(live);
  bsc_table_append_names(&table, live->format, g_string_truncate(line, 0));
  return TRUE;
}

static gboolean convert_values(const BscLive *live, GError **error) {
  const BscRecord *record = bsc_feed_record(live->feed);
  for (guint i = 0; i < live->channels->len; i++) {
    Channel *channel = channel_at(live, i);
    const BscColumn *column = &record->columns[channel->column];
    const BscColumnOptions *options = &channel->options;
    channel->value = options->scale == 1 && options->offset == 0
                         ? column->values[0]
                         : column->values[0] * options->scale + options->offset;
    if (isinf(column->values[0]) || fabs(channel->value) > 1e100)
      return bsc_fail(error, _("line %zu, column “%s”: the value is infinite or above 1e100"),
                      bsc_feed_line(live->feed), column->name);
  }
  return TRUE;
}

/* An input keeps its last value through a gap, as no later one is known. */
static void place_value(BscLive *live, Channel *channel, double value) {
  if (!channel->is_input || !isnan(value)) {
    *channel->place = value;
    channel->has_started = TRUE;
    return;
  }
  if (channel->gaps++ > 0)
    return;
  channel->first_gap = bsc_feed_line(live->feed);
  if (!channel->has_started)
    g_ptr_array_add(live->notes, g_strdup_printf(_("%s is taken as 0 until its first value comes"),
                                                 channel->signal));
}

/* Fills in the stepper's sample. */
static BscLiveStatus read_sample(BscLive *live, GError **error) {
  const BscStretch crop = bsc_data_crop(live->data);
  g_autoptr(GError) fault = NULL;
  do {
    g_clear_error(&fault);
    if (live->data->has_rows && live->rows_read == crop.end)
      return BSC_LIVE_END;
    const BscFeedStatus status = bsc_feed_read(live->feed, &fault);
    take_notes(live);
    if (status == BSC_FEED_END)
      return BSC_LIVE_END;
    if (status == BSC_FEED_FAILED) {
      g_propagate_prefixed_error(error, g_steal_pointer(&fault), "%s: ", live->name);
      return BSC_LIVE_BAD_INPUT;
    }
  } while (live->rows_read++ < crop.first);
  if (fault || !convert_values(live, &fault))
    g_ptr_array_add(live->bad_lines, g_strdup_printf(_("%s; it counts as a gap"), fault->message));
  for (guint i = 0; i < live->channels->len; i++)
    place_value(live, channel_at(live, i), fault ? NAN : channel_at(live, i)->value);
  BscSample *sample = &live->stepper.sample;
  sample->at.row = live->stepper.rows;
  bsc_sample_times(live->rows_read - 1, 1, live->data->record.dt, &sample->at.time);
  sample->dt = live->timeline->sampling.dt;
  return BSC_LIVE_ROW;
}

BscLiveStatus bsc_live_step(BscLive *live, GString *line, GError **error) {
  const BscLiveStatus status = read_sample(live, error);
  const size_t end = bsc_data_crop(live->data).end;
  if (status == BSC_LIVE_END && live->rows_read < end) {
    bsc_fail_at(error, "data.rows", _("ends at %zu, but the record has %zu rows"), end,
                live->rows_read);
    return BSC_LIVE_BAD_INPUT;
  }
  if (status != BSC_LIVE_ROW)
    return status;
  g_autoptr(GError) cause = NULL;
  if (!bsc_stepper_step(&live->stepper, &cause)) {
    const size_t began = live->stepper.guard.began;
    double time = 0;
    bsc_sample_times(bsc_row_number(&live->watch.numbers, began), 1, live->data->record.dt, &time);
    g_autofree char *place = bsc_row_describe(&live->watch.numbers, began, time);
    g_set_error(error, BSC_ERROR, BSC_ERROR_NUMERIC, _("diverged at %s: %s"), place,
                cause->message);
    return BSC_LIVE_DIVERGED;
  }
  const BscTable table = table_of(live);
  bsc_table_append_row(&table, live->format, 0, g_string_truncate(line, 0));
  return BSC_LIVE_ROW;
}

GPtrArray *bsc_live_notes(const BscLive *live) {
  return live->notes;
}

GPtrArray *bsc_live_bad_lines(const BscLive *live) {
  return live->bad_lines;
}

void bsc_live_warn(const BscLive *live, GPtrArray *warnings) {
  if (!live->feed)
    return;
  bsc_feed_warn(live->feed, warnings);
  bsc_watch_warn(&live->watch, warnings);
  for (guint i = 0; i < live->channels->len; i++) {
    const Channel *channel = channel_at(live, i);
    if (channel->gaps > 0)
      g_ptr_array_add(
          warnings,
          g_strdup_printf(_("%s kept its last value through gaps, first in line %zu (rows: %zu)"),
                          channel->signal, channel->first_gap, channel->gaps));
  }
}
