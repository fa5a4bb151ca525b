#include "app/import/dialog-private.h"
#include "settings/json.h"

#include <stdatomic.h>

typedef struct {
  char *path;
  BscValue reading; /* a copy of its own */
} Order;

static void free_order(gpointer data) {
  Order *order = data;
  g_free(order->path);
  json_node_unref(order->reading.node);
  g_free(order);
}

static gpointer read_file(BscJob *job, gpointer data, GError **error) {
  const Order *order = data;
  BscReadOptions options = bsc_data_read_options(order->reading);
  options.cancellable = bsc_job_get_cancellable(job);
  options.progress = bsc_job_report;
  options.progress_data = job;
  return bsc_record_read(order->path, &options, error);
}

static gboolean is_waiting(const BscImportFile *file) {
  return !file->record && !file->failure;
}

static void show_progress(gpointer owner, double done) {
  BscImportDialog *self = owner;
  const GPtrArray *files = self->import->files;
  for (guint i = 0; i < files->len; i++)
    done += !is_waiting(files->pdata[i]);
  gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(self->progress), done / MAX(files->len, 1));
}

static void finish(gpointer owner, gpointer output, const GError *error) {
  BscImportDialog *self = owner;
  g_autoptr(BscRecord) record = output;
  const Order *order = bsc_job_get_input(self->job);
  bsc_import_set_record(self->import, bsc_import_add_file(self->import, order->path), record,
                        error ? error->message : NULL);
  bsc_import_loading_stop(self);
  bsc_import_dialog_update(self);
}

void bsc_import_loading_start(BscImportDialog *self) {
  static const BscJobClass class = {read_file, finish, show_progress, free_order,
                                    (GDestroyNotify)bsc_record_unref};
  for (guint i = 0; !self->job && i < self->import->files->len; i++) {
    const BscImportFile *file = self->import->files->pdata[i];
    if (!is_waiting(file))
      continue;
    const BscValue reading = bsc_import_reading(self->import);
    Order *order = g_new(Order, 1);
    *order = (Order){g_strdup(file->path), {reading.setting, bsc_json_copy(reading.node)}};
    self->job = bsc_job_new(&class, order, self, 0);
    show_progress(self, 0);
  }
}

void bsc_import_loading_stop(BscImportDialog *self) {
  g_clear_pointer(&self->job, bsc_job_free);
}
