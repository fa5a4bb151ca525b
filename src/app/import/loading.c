#include "app/import/dialog-private.h"
#include "settings/json.h"

#include <stdatomic.h>

enum { PROGRESS_INTERVAL_MS = 50 };

/* Reads one file. The worker touches nothing else, so the dialog may close at any time. */
struct BscImportJob {
  char *path;
  BscValue reading; /* a copy of its own */
  GCancellable *cancellable;
  _Atomic double fraction;
  guint timer;
};

static void free_job(gpointer data) {
  BscImportJob *job = data;
  g_free(job->path);
  json_node_unref(job->reading.node);
  g_object_unref(job->cancellable);
  g_free(job);
}

static void note_progress(double fraction, gpointer data) {
  ((BscImportJob *)data)->fraction = fraction;
}

static void read_file(GTask *task, G_GNUC_UNUSED gpointer source, gpointer data,
                      GCancellable *cancellable) {
  BscImportJob *job = data;
  BscReadOptions options = bsc_data_read_options(job->reading);
  options.cancellable = cancellable;
  options.progress = note_progress;
  options.progress_data = job;
  GError *error = NULL;
  BscRecord *record = bsc_record_read(job->path, &options, &error);
  if (record)
    g_task_return_pointer(task, record, (GDestroyNotify)bsc_record_unref);
  else
    g_task_return_error(task, error);
}

static gboolean is_waiting(const BscImportFile *file) {
  return !file->record && !file->failure;
}

static gboolean show_progress(gpointer data) {
  BscImportDialog *self = data;
  const GPtrArray *files = self->import->files;
  double done = self->job->fraction;
  for (guint i = 0; i < files->len; i++)
    done += !is_waiting(files->pdata[i]);
  gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(self->progress), done / MAX(files->len, 1));
  return G_SOURCE_CONTINUE;
}

static void finish(G_GNUC_UNUSED GObject *source, GAsyncResult *result, gpointer data) {
  g_autoptr(GError) error = NULL;
  g_autoptr(BscRecord) record = g_task_propagate_pointer(G_TASK(result), &error);
  if (g_cancellable_is_cancelled(g_task_get_cancellable(G_TASK(result))))
    return;
  BscImportDialog *self = data;
  bsc_import_set_record(self->import, bsc_import_add_file(self->import, self->job->path), record,
                        error ? error->message : NULL);
  bsc_import_loading_stop(self);
  bsc_import_dialog_update(self);
}

void bsc_import_loading_start(BscImportDialog *self) {
  for (guint i = 0; !self->job && i < self->import->files->len; i++) {
    const BscImportFile *file = self->import->files->pdata[i];
    if (!is_waiting(file))
      continue;
    const BscValue reading = bsc_import_reading(self->import);
    self->job = g_new0(BscImportJob, 1);
    self->job->path = g_strdup(file->path);
    self->job->reading = (BscValue){reading.setting, bsc_json_copy(reading.node)};
    self->job->cancellable = g_cancellable_new();
    self->job->timer = g_timeout_add(PROGRESS_INTERVAL_MS, show_progress, self);
    show_progress(self);
    g_autoptr(GTask) task = g_task_new(NULL, self->job->cancellable, finish, self);
    g_task_set_task_data(task, self->job, free_job);
    g_task_run_in_thread(task, read_file);
  }
}

void bsc_import_loading_stop(BscImportDialog *self) {
  if (!self->job)
    return;
  g_source_remove(self->job->timer);
  g_cancellable_cancel(self->job->cancellable);
  self->job = NULL;
}
