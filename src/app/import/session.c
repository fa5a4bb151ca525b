#include "app/import/session.h"

#include "app/toolkit/job.h"
#include "dataset/import-start.h"

struct _BscImportSession {
  GObject parent;
  BscImport *import;
  size_t file, column, reference;
  BscJob *reading, *previewing;
  gboolean outdated; /* the preview that is being made; only one is made at a time */
  BscImportPreview *preview;
  double progress;
  gboolean starts;  /* a new scenario */
  gboolean guessed; /* from the files that it has now */
  char *assumptions;
};

G_DEFINE_FINAL_TYPE(BscImportSession, bsc_import_session, G_TYPE_OBJECT)

static guint changed_signal;
static GParamSpec *progress_property;

typedef struct {
  char *path;
  BscReadOptions options; /* an import's texts are interned */
} Order;

static void free_order(gpointer data) {
  Order *order = data;
  g_free(order->path);
  g_free(order);
}

static gpointer read_file(BscJob *job, gpointer data, GError **error) {
  const Order *order = data;
  BscReadOptions options = order->options;
  options.cancellable = bsc_job_get_cancellable(job);
  options.progress = bsc_job_report;
  options.progress_data = job;
  return bsc_record_read(order->path, &options, error);
}

static gboolean is_waiting(const BscImportFile *file) {
  return !file->record && !file->failure;
}

static void report_progress(gpointer owner, double done) {
  BscImportSession *self = owner;
  const GPtrArray *files = self->import->files;
  for (guint i = 0; i < files->len; i++)
    done += !is_waiting(files->pdata[i]);
  self->progress = done / MAX(files->len, 1);
  g_object_notify_by_pspec(G_OBJECT(self), progress_property);
}

/* They number the signals of the model before. */
static void forget_signals(BscImportSession *self) {
  self->reference = BSC_NONE;
  g_clear_pointer(&self->preview, bsc_import_preview_unref);
}

static void guess(BscImportSession *self) {
  const GPtrArray *files = self->import->files;
  gboolean all_read = TRUE;
  for (guint i = 0; i < files->len; i++) {
    if (is_waiting(files->pdata[i]))
      return;
    all_read = all_read && ((const BscImportFile *)files->pdata[i])->record;
  }
  g_free(self->assumptions);
  self->assumptions = bsc_import_start_guess(self->import);
  self->guessed = all_read;
  forget_signals(self);
  const BscImportFile *file = bsc_import_session_get_file(self);
  for (guint i = file ? file->channels->len : 0; i-- > 0;)
    if (((const BscChannelPlan *)file->channels->pdata[i])->signal != BSC_NONE)
      self->column = i;
}

static void take_record(gpointer owner, gpointer output, const GError *error) {
  BscImportSession *self = owner;
  g_autoptr(BscRecord) record = output;
  const Order *order = bsc_job_get_input(self->reading);
  bsc_import_set_record(self->import, bsc_import_add_file(self->import, order->path), record,
                        error ? error->message : NULL);
  g_clear_pointer(&self->reading, bsc_job_free);
  if (self->starts && !self->guessed)
    guess(self);
  bsc_import_session_edited(self);
}

static void start_reading(BscImportSession *self) {
  static const BscJobClass class = {read_file, take_record, report_progress, free_order,
                                    (GDestroyNotify)bsc_record_unref};
  for (guint i = 0; !self->reading && i < self->import->files->len; i++) {
    const BscImportFile *file = self->import->files->pdata[i];
    if (!is_waiting(file))
      continue;
    Order *order = g_new(Order, 1);
    *order = (Order){g_strdup(file->path), bsc_data_read_options(&self->import->options)};
    self->reading = bsc_job_new(&class, order, self, 0);
    report_progress(self, 0);
  }
}

static gpointer make_preview(G_GNUC_UNUSED BscJob *job, gpointer preview,
                             G_GNUC_UNUSED GError **error) {
  bsc_import_preview_compute(preview);
  return bsc_import_preview_ref(preview);
}

static void take_preview(gpointer owner, gpointer output, G_GNUC_UNUSED const GError *error) {
  BscImportSession *self = owner;
  g_clear_pointer(&self->previewing, bsc_job_free);
  if (self->outdated) {
    bsc_import_preview_unref(output);
    bsc_import_session_edited(self);
    return;
  }
  g_clear_pointer(&self->preview, bsc_import_preview_unref);
  self->preview = output;
  g_signal_emit(self, changed_signal, 0);
}

static void start_preview(BscImportSession *self) {
  static const BscJobClass class = {make_preview, take_preview, NULL,
                                    (GDestroyNotify)bsc_import_preview_unref,
                                    (GDestroyNotify)bsc_import_preview_unref};
  self->outdated = self->previewing != NULL;
  if (!self->previewing && !self->reading)
    self->previewing = bsc_job_new(
        &class, bsc_import_preview_new(self->import, self->file, self->column, self->reference),
        self, 0);
}

const char *bsc_import_session_get_assumptions(BscImportSession *self) {
  return self->assumptions;
}

void bsc_import_session_set_masses(BscImportSession *self, size_t count) {
  if (count == bsc_scenario_chain(self->import->scenario)->n_masses)
    return;
  bsc_import_start_resize(self->import, count);
  forget_signals(self);
  bsc_import_session_edited(self);
}

void bsc_import_session_edited(BscImportSession *self) {
  const BscImportFile *file = bsc_import_session_get_file(self);
  if (file && file->record && self->column >= file->record->n_columns)
    self->column = 0;
  start_reading(self);
  start_preview(self);
  g_signal_emit(self, changed_signal, 0);
}

void bsc_import_session_stop(BscImportSession *self) {
  g_clear_pointer(&self->reading, bsc_job_free);
  g_clear_pointer(&self->previewing, bsc_job_free);
}

void bsc_import_session_set_options(BscImportSession *self, BscRecordOptions options) {
  if (bsc_import_set_options(self->import, options))
    g_clear_pointer(&self->reading, bsc_job_free);
}

void bsc_import_session_set_reference(BscImportSession *self, size_t signal) {
  self->reference = signal;
}

void bsc_import_session_add_files(BscImportSession *self, const char *const *paths) {
  for (size_t i = 0; paths && paths[i]; i++) {
    guint index = 0;
    self->guessed = FALSE;
    const BscImportFile *added = bsc_import_add_file(self->import, paths[i]);
    if (i == 0 && g_ptr_array_find(self->import->files, added, &index))
      self->file = index;
  }
  bsc_import_session_edited(self);
}

void bsc_import_session_remove_file(BscImportSession *self, size_t index) {
  g_clear_pointer(&self->reading, bsc_job_free);
  g_ptr_array_remove_index(self->import->files, (guint)index);
  self->file -= self->file >= index && self->file > 0;
  self->guessed = FALSE;
  if (self->starts)
    guess(self);
  bsc_import_session_edited(self);
}

void bsc_import_session_select_file(BscImportSession *self, size_t index) {
  self->file = index;
  bsc_import_session_edited(self);
}

void bsc_import_session_select_column(BscImportSession *self, size_t index) {
  self->column = index;
  bsc_import_session_edited(self);
}

BscImport *bsc_import_session_get_import(BscImportSession *self) {
  return self->import;
}

BscImportFile *bsc_import_session_get_file(BscImportSession *self) {
  return self->file < self->import->files->len ? self->import->files->pdata[self->file] : NULL;
}

size_t bsc_import_session_get_column(BscImportSession *self) {
  return self->column;
}

BscChannelPlan *bsc_import_session_get_plan(BscImportSession *self) {
  const BscImportFile *file = bsc_import_session_get_file(self);
  return file && file->record && self->column < file->channels->len
             ? file->channels->pdata[self->column]
             : NULL;
}

BscImportPreview *bsc_import_session_get_preview(BscImportSession *self) {
  return self->preview;
}

gboolean bsc_import_session_is_reading(BscImportSession *self) {
  return self->reading != NULL;
}

gboolean bsc_import_session_is_settled(BscImportSession *self) {
  return !self->reading && !self->previewing;
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *property) {
  g_value_set_double(value, BSC_IMPORT_SESSION(object)->progress);
}

static void finalize(GObject *object) {
  BscImportSession *self = BSC_IMPORT_SESSION(object);
  bsc_import_session_stop(self);
  g_clear_pointer(&self->preview, bsc_import_preview_unref);
  bsc_import_free(self->import);
  g_free(self->assumptions);
  G_OBJECT_CLASS(bsc_import_session_parent_class)->finalize(object);
}

static void bsc_import_session_class_init(BscImportSessionClass *class) {
  G_OBJECT_CLASS(class)->get_property = get_property;
  G_OBJECT_CLASS(class)->finalize = finalize;
  progress_property = g_param_spec_double("progress", NULL, NULL, 0, 1, 0,
                                          G_PARAM_READABLE | G_PARAM_STATIC_STRINGS);
  g_object_class_install_property(G_OBJECT_CLASS(class), 1, progress_property);
  changed_signal = g_signal_new("changed", BSC_TYPE_IMPORT_SESSION, G_SIGNAL_RUN_LAST, 0, NULL,
                                NULL, NULL, G_TYPE_NONE, 0);
}

static void bsc_import_session_init(BscImportSession *self) {
  self->reference = BSC_NONE;
}

BscImportSession *bsc_import_session_new(BscScenario *scenario, gboolean revise) {
  BscImportSession *self = g_object_new(BSC_TYPE_IMPORT_SESSION, NULL);
  self->import = bsc_import_new(scenario, revise);
  return self;
}

BscImportSession *bsc_import_session_new_start(void) {
  BscImportSession *self = g_object_new(BSC_TYPE_IMPORT_SESSION, NULL);
  self->import = bsc_import_start_new();
  self->starts = TRUE;
  return self;
}
