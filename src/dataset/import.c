#include "dataset/import.h"

#include "base/file.h"
#include "models/structure/state.h"

#include <math.h>

static void free_channel(gpointer data) {
  BscChannelPlan *channel = data;
  g_free(channel->column);
  g_free(channel);
}

static void forget_record(BscImportFile *file) {
  g_clear_pointer(&file->record, bsc_record_unref);
  g_clear_pointer(&file->failure, g_free);
}

static void free_file(gpointer data) {
  BscImportFile *file = data;
  forget_record(file);
  g_ptr_array_unref(file->channels);
  g_free(file->path);
  g_free(file);
}

static char *full_path(const BscImport *import, const char *name) {
  g_autofree char *path = bsc_scenario_resolve(import->scenario, name);
  return bsc_file_absolute(path);
}

static void start_from_scenario(BscImport *import) {
  const BscDataOptions *data = &bsc_scenario_options(import->scenario)->data;
  bsc_import_set_options(import, data->record);
  import->crop = bsc_data_crop(data);
  bsc_import_add_file(import, data->record.file);
  for (size_t i = 0; i < data->columns.keys.count; i++)
    if (data->columns.items[i].file)
      bsc_import_add_file(import, data->columns.items[i].file);
  import->join_chosen = import->files->len > 1 || data->record.join != BSC_JOIN_ROW;
}

BscImport *bsc_import_new(BscScenario *scenario, gboolean revise) {
  BscImport *import = g_new(BscImport, 1);
  *import = (BscImport){bsc_scenario_ref(scenario),
                        g_ptr_array_new_with_free_func(free_file),
                        {.decimate = 1},
                        .quiet = {NAN, NAN}};
  import->revises = revise && !bsc_scenario_options(scenario)->data.simulated;
  import->propose_noise = !import->revises;
  if (import->revises)
    start_from_scenario(import);
  return import;
}

static gpointer copy_channel(gconstpointer original, G_GNUC_UNUSED gpointer data) {
  BscChannelPlan *channel = g_memdup2(original, sizeof *channel);
  channel->column = g_strdup(channel->column);
  return channel;
}

static gpointer copy_file(gconstpointer original, G_GNUC_UNUSED gpointer data) {
  BscImportFile *file = g_memdup2(original, sizeof *file);
  *file = (BscImportFile){g_strdup(file->path), file->record ? bsc_record_ref(file->record) : NULL,
                          g_strdup(file->failure),
                          g_ptr_array_copy(file->channels, copy_channel, NULL)};
  return file;
}

BscImport *bsc_import_copy(const BscImport *import) {
  BscImport *copy = g_memdup2(import, sizeof *import);
  copy->scenario = bsc_scenario_ref(import->scenario);
  copy->files = g_ptr_array_copy(import->files, copy_file, NULL);
  return copy;
}

void bsc_import_free(BscImport *import) {
  bsc_scenario_unref(import->scenario);
  g_ptr_array_unref(import->files);
  g_free(import);
}

BscImportFile *bsc_import_add_file(BscImport *import, const char *path) {
  g_autofree char *full = full_path(import, path);
  for (guint i = 0; i < import->files->len; i++)
    if (g_str_equal(((BscImportFile *)import->files->pdata[i])->path, full))
      return import->files->pdata[i];
  BscImportFile *file = g_new0(BscImportFile, 1);
  file->path = g_steal_pointer(&full);
  file->channels = g_ptr_array_new_with_free_func(free_channel);
  g_ptr_array_add(import->files, file);
  return file;
}

gboolean bsc_import_set_options(BscImport *import, BscRecordOptions options) {
  /* Interned texts let the options be copied and compared as they are. */
  options.file = NULL;
  options.encoding = g_intern_string(options.encoding);
  options.time_column = g_intern_string(options.time_column);
  options.sheet = g_intern_string(options.sheet);
  const BscRecordOptions *old = &import->options;
  const gboolean reads_alike =
      options.decimal == old->decimal && options.sheet == old->sheet &&
      options.encoding == old->encoding && options.time_column == old->time_column &&
      options.time_scale == old->time_scale && (options.dt > 0) == (old->dt > 0);
  import->options = options;
  for (guint i = 0; !reads_alike && i < import->files->len; i++)
    forget_record(import->files->pdata[i]);
  return !reads_alike;
}

gboolean bsc_import_can_join_by_time(const BscImport *import) {
  size_t used = 0, timed = 0;
  for (guint i = 0; i < import->files->len; i++) {
    const BscImportFile *file = import->files->pdata[i];
    used += file->record && bsc_import_uses(file);
    timed += file->record && bsc_import_uses(file) && file->record->time;
  }
  return used > 1 && timed == used && import->options.dt == 0;
}

BscJoin bsc_import_join(const BscImport *import) {
  if (bsc_import_can_join_by_time(import))
    return import->join_chosen ? import->options.join : BSC_JOIN_TIME;
  /* A file that only a truth comes from is not among those in use, and keeps its join. */
  size_t used = 0;
  for (guint i = 0; i < import->files->len; i++)
    used += bsc_import_uses(import->files->pdata[i]) != FALSE;
  return import->revises && used == 1 && import->options.dt == 0
             ? bsc_scenario_options(import->scenario)->data.record.join
             : BSC_JOIN_ROW;
}

gboolean bsc_import_accepts(const BscSignal *signal) {
  return signal->role != BSC_ROLE_PARAMETER && signal->role != BSC_ROLE_NOISE;
}

/* The units that a signal may come in; none if its own is not a known SI unit. */
static const BscUnit *units_of(const BscSignal *signal, size_t *count) {
  const BscUnit *own = bsc_unit_find(signal->unit);
  *count = 0;
  return own && own->to_si == 1 ? bsc_units_of(own->quantity, count) : NULL;
}

BscChannelPlan *bsc_import_find_plan(const BscImport *import, size_t signal) {
  for (guint i = 0; i < import->files->len; i++) {
    const BscImportFile *file = import->files->pdata[i];
    for (guint j = 0; j < file->channels->len; j++)
      if (((BscChannelPlan *)file->channels->pdata[j])->signal == signal)
        return file->channels->pdata[j];
  }
  return NULL;
}

void bsc_import_assign(BscImport *import, BscImportFile *file, size_t column, size_t signal) {
  BscChannelPlan *channel = file->channels->pdata[column];
  if (signal == BSC_NONE) {
    channel->signal = BSC_NONE;
    return;
  }
  BscChannelPlan *earlier = bsc_import_find_plan(import, signal);
  if (earlier)
    earlier->signal = BSC_NONE;
  size_t count = 0;
  const BscModel *model = bsc_scenario_model(import->scenario);
  const BscUnit *units = units_of(&model->signals[signal], &count);
  const BscUnit *stated = bsc_unit_of_column(&file->record->columns[column]);
  /* A structure is in SI units even where its place does not tell which. */
  if (stated && bsc_model_structure(model) && !*model->signals[signal].unit)
    units = bsc_units_of(stated->quantity, &count);
  if (!units || !channel->unit || channel->unit->quantity != units->quantity)
    channel->unit = units && stated && stated->quantity == units->quantity ? stated : units;
  channel->signal = signal;
  channel->held_out = bsc_scenario_lists(import->scenario, BSC_LIST_HELD_OUT, signal);
}

static void restore(const BscImport *import, BscChannelPlan *channel,
                    const BscColumnOptions *mapping) {
  size_t count = 0;
  const BscUnit *units =
      units_of(&bsc_scenario_model(import->scenario)->signals[channel->signal], &count);
  channel->unit = units;
  if (!mapping)
    return;
  channel->factor = mapping->scale;
  channel->offset = mapping->offset;
  channel->shift = mapping->shift;
  channel->zeroing = mapping->detrend  ? BSC_ZERO_TREND
                     : mapping->demean ? BSC_ZERO_MEAN
                                       : BSC_ZERO_KEEP;
  for (size_t i = 0; i < count && channel->factor != 1; i++)
    if (units[i].to_si == channel->factor) {
      channel->unit = &units[i];
      channel->factor = 1;
    }
}

/* Finds a column for a signal that has none: where the scenario has it, or else by its name. */
static void guess(BscImport *import, BscImportFile *file, size_t signal, const gboolean *is_new) {
  const BscModel *model = bsc_scenario_model(import->scenario);
  const char *name = model->signals[signal].name;
  const BscDataOptions *data = &bsc_scenario_options(import->scenario)->data;
  const BscColumnOptions *mapping = bsc_data_column(data, name);
  const char *source = mapping && mapping->file ? mapping->file : data->record.file;
  g_autofree char *path = import->revises ? full_path(import, source) : NULL;
  const gboolean as_before = g_strcmp0(path, file->path) == 0;
  if (as_before && !bsc_scenario_lists(import->scenario, BSC_LIST_INPUTS, signal) &&
      !bsc_scenario_lists(import->scenario, BSC_LIST_MEASURED, signal) &&
      !bsc_scenario_lists(import->scenario, BSC_LIST_HELD_OUT, signal))
    return;
  if (as_before && mapping && mapping->column)
    name = mapping->column;
  else if (!as_before && import->revises)
    return;
  const BscColumn *found = bsc_record_find(file->record, name);
  if (!found)
    return;
  const size_t column = (size_t)(found - file->record->columns);
  BscChannelPlan *channel = file->channels->pdata[column];
  if (!is_new[column] || (channel->signal != BSC_NONE && !g_str_equal(found->name, name)))
    return;
  bsc_import_assign(import, file, column, signal);
  if (as_before)
    restore(import, channel, mapping);
}

static BscChannelPlan *take_channel(GPtrArray *channels, const char *column) {
  for (guint i = 0; i < channels->len; i++)
    if (g_str_equal(((BscChannelPlan *)channels->pdata[i])->column, column))
      return g_ptr_array_steal_index(channels, i);
  return NULL;
}

void bsc_import_set_record(BscImport *import, BscImportFile *file, BscRecord *record,
                           const char *failure) {
  forget_record(file);
  if (!record) {
    file->failure = g_strdup(failure);
    return;
  }
  file->record = bsc_record_ref(record);
  g_autoptr(GPtrArray) earlier = file->channels;
  g_autofree gboolean *is_new = g_new(gboolean, record->n_columns + 1);
  file->channels = g_ptr_array_new_with_free_func(free_channel);
  for (size_t i = 0; i < record->n_columns; i++) {
    BscChannelPlan *channel = take_channel(earlier, record->columns[i].name);
    is_new[i] = !channel;
    if (!channel) {
      channel = g_new(BscChannelPlan, 1);
      *channel = (BscChannelPlan){g_strdup(record->columns[i].name), BSC_NONE, .factor = 1};
    }
    g_ptr_array_add(file->channels, channel);
  }
  const BscModel *model = bsc_scenario_model(import->scenario);
  for (size_t i = 0; i < model->n_signals; i++)
    if (bsc_import_accepts(&model->signals[i]) && !bsc_import_find_plan(import, i))
      guess(import, file, i, is_new);
}

gboolean bsc_import_uses(const BscImportFile *file) {
  for (guint i = 0; i < file->channels->len; i++)
    if (((BscChannelPlan *)file->channels->pdata[i])->signal != BSC_NONE)
      return TRUE;
  return FALSE;
}

const BscImportFile *bsc_import_main_file(const BscImport *import) {
  const BscImportFile *first = NULL;
  for (guint i = 0; i < import->files->len; i++) {
    const BscImportFile *file = import->files->pdata[i];
    if (file->record && bsc_import_uses(file))
      return file;
    if (file->record && !first)
      first = file;
  }
  return first;
}

size_t bsc_import_n_rows(const BscImport *import) {
  const BscImportFile *main = bsc_import_main_file(import);
  size_t rows = main ? main->record->rows : 0;
  const gboolean by_row = bsc_import_join(import) == BSC_JOIN_ROW;
  for (guint i = 0; by_row && i < import->files->len; i++) {
    const BscImportFile *file = import->files->pdata[i];
    if (file->record && bsc_import_uses(file))
      rows = MIN(rows, file->record->rows);
  }
  return rows;
}

BscStretch bsc_import_rows(const BscImport *import) {
  const size_t rows = bsc_import_n_rows(import);
  const size_t end = import->crop.end > 0 ? MIN(import->crop.end, rows) : rows;
  return (BscStretch){MIN(import->crop.first, end), end};
}

double bsc_import_time(const BscImport *import, const BscImportFile *file, size_t row) {
  const double dt = import->options.dt;
  if (dt == 0 && file->record->time)
    return file->record->time[MIN(row, file->record->rows - 1)];
  return (double)row * (dt > 0 ? dt : 1);
}

size_t bsc_import_row_at(const BscImport *import, const BscImportFile *file, double time) {
  size_t low = 0, high = file->record->rows;
  /* A time that was rounded for show must still give its own row. */
  const double slack = (bsc_import_time(import, file, 1) - bsc_import_time(import, file, 0)) / 10;
  while (low < high) {
    const size_t middle = (low + high) / 2;
    if (bsc_import_time(import, file, middle) < time - slack)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}
