#include "app/teaching/marking-dialog.h"

#include "app/export/table-chooser.h"
#include "app/resources.h"
#include "app/teaching/class-list.h"
#include "app/toolkit/chooser.h"
#include "app/toolkit/dialog.h"
#include "app/toolkit/job.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"

struct _BscMarkingDialog {
  AdwWindow parent_instance;
  char *key, *folder;
  BscJob *job;
  BscClassTable *table;
  GtkColumnView *list;
  GtkSpinButton *seconds;
  GtkWidget *key_label, *folder_label, *summary, *progress, *mark, *save;
};

G_DEFINE_FINAL_TYPE(BscMarkingDialog, bsc_marking_dialog, ADW_TYPE_WINDOW)

typedef struct {
  char *key, *folder;
  unsigned seconds;
} Order;

static void free_order(gpointer data) {
  Order *order = data;
  g_free(order->key);
  g_free(order->folder);
  g_free(order);
}

static gpointer work(BscJob *job, gpointer data, GError **error) {
  const Order *order = data;
  const BscMarking marking = {
      {order->seconds, BSC_MARK_MEGABYTES}, bsc_job_get_cancellable(job), bsc_job_report, job};
  g_autoptr(BscHomeworkKey) key = bsc_homework_key_open(order->key, error);
  return key ? bsc_class_table_new(key, order->folder, &marking, error) : NULL;
}

static void say(BscMarkingDialog *self, const char *text, const GError *error) {
  gtk_label_set_text(GTK_LABEL(self->summary), error ? error->message : text);
  bsc_set_style(self->summary, "error", error != NULL);
}

/* Takes the table, which may be NULL, and ends any marking. */
static void show_table(BscMarkingDialog *self, BscClassTable *table) {
  g_clear_pointer(&self->job, bsc_job_free);
  bsc_class_list_show(self->list, table);
  g_clear_pointer(&self->table, bsc_class_table_free);
  self->table = table;
  gtk_widget_set_sensitive(self->save, table != NULL);
  gtk_widget_set_sensitive(self->mark, self->key && self->folder);
  gtk_button_set_label(GTK_BUTTON(self->mark), _("_Mark"));
  gtk_widget_set_opacity(self->progress, 0);
}

static void on_done(gpointer owner, gpointer output, const GError *error) {
  BscClassTable *table = output;
  g_autofree char *text =
      table ? g_strdup_printf(_("%s: %zu of %u marked. In brackets is what your own scenario "
                                "scores on the same record."),
                              table->title, bsc_class_table_count(table, BSC_MARK_DONE),
                              table->rows->len)
            : NULL;
  say(owner, text, error);
  show_table(owner, table);
}

static void on_tick(gpointer owner, double fraction) {
  gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(((BscMarkingDialog *)owner)->progress), fraction);
}

static void on_mark(BscMarkingDialog *self) {
  static const BscJobClass class = {work, on_done, on_tick, free_order,
                                    (GDestroyNotify)bsc_class_table_free};
  const gboolean stops = self->job != NULL;
  show_table(self, NULL);
  say(self, stops ? "" : _("Marking…"), NULL);
  if (stops)
    return;
  gtk_spin_button_update(self->seconds);
  Order *order = g_new(Order, 1);
  *order = (Order){g_strdup(self->key), g_strdup(self->folder),
                   (unsigned)gtk_spin_button_get_value(self->seconds)};
  self->job = bsc_job_new(&class, order, self, 0);
  gtk_button_set_label(GTK_BUTTON(self->mark), _("Stop"));
  gtk_widget_set_opacity(self->progress, 1);
  on_tick(self, 0);
}

static void choose(BscMarkingDialog *self, char **chosen, GtkWidget *label, const char *path) {
  g_autofree char *shown = g_filename_display_name(path);
  g_free(*chosen);
  *chosen = g_strdup(path);
  gtk_label_set_text(GTK_LABEL(label), shown);
  show_table(self, NULL);
  say(self, "", NULL);
}

void bsc_marking_dialog_set_key(BscMarkingDialog *self, const char *path) {
  g_autofree char *file = bsc_homework_key_find(path), *shown = g_filename_display_name(path);
  g_autoptr(GError) error = NULL;
  if (g_file_test(file, G_FILE_TEST_IS_REGULAR)) {
    choose(self, &self->key, self->key_label, path);
    return;
  }
  bsc_fail(&error, _("%s holds no key; choose the folder that Set Homework made"), shown);
  say(self, NULL, error);
}

void bsc_marking_dialog_set_folder(BscMarkingDialog *self, const char *path) {
  choose(self, &self->folder, self->folder_label, path);
}

static void on_key(gpointer dialog, const char *const *paths,
                   G_GNUC_UNUSED GtkFileChooser *chooser) {
  if (paths[0])
    bsc_marking_dialog_set_key(dialog, paths[0]);
}

static void on_folder(gpointer dialog, const char *const *paths,
                      G_GNUC_UNUSED GtkFileChooser *chooser) {
  if (paths[0])
    bsc_marking_dialog_set_folder(dialog, paths[0]);
}

static void on_choose_key(BscMarkingDialog *self) {
  bsc_chooser_show(
      bsc_chooser_for_folder(GTK_WIDGET(self), _("Choose the Homework’s Folder"), on_key, self),
      NULL);
}

static void on_choose_folder(BscMarkingDialog *self) {
  bsc_chooser_show(bsc_chooser_for_folder(GTK_WIDGET(self),
                                          _("Choose the Folder of What Was Handed In"), on_folder,
                                          self),
                   NULL);
}

static void on_path(gpointer dialog, const char *const *paths, GtkFileChooser *chooser) {
  BscMarkingDialog *self = dialog;
  g_autoptr(GError) error = NULL;
  if (!paths[0] || !self->table)
    return;
  g_autofree char *name = g_filename_display_basename(paths[0]);
  g_autofree char *message = g_strdup_printf(_("Exported “%s”"), name);
  bsc_class_table_write(self->table, bsc_table_chooser_format(chooser), paths[0], &error);
  say(self, message, error);
}

static void on_save(BscMarkingDialog *self) {
  bsc_table_chooser_show(GTK_WIDGET(self), _("Save the Class Table"), _("marks.csv"), on_path,
                         self);
}

static void dispose(GObject *object) {
  BscMarkingDialog *self = BSC_MARKING_DIALOG(object);
  g_clear_pointer(&self->job, bsc_job_free);
  G_OBJECT_CLASS(bsc_marking_dialog_parent_class)->dispose(object);
}

static void finalize(GObject *object) {
  BscMarkingDialog *self = BSC_MARKING_DIALOG(object);
  g_clear_pointer(&self->table, bsc_class_table_free);
  g_free(self->key);
  g_free(self->folder);
  G_OBJECT_CLASS(bsc_marking_dialog_parent_class)->finalize(object);
}

static void bsc_marking_dialog_class_init(BscMarkingDialogClass *klass) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = dispose;
  G_OBJECT_CLASS(klass)->finalize = finalize;
  gtk_widget_class_add_binding_action(widget, GDK_KEY_Escape, 0, "window.close", NULL);
  bsc_resources_set_template(widget, "marking-dialog");
  gtk_widget_class_bind_template_child(widget, BscMarkingDialog, list);
  gtk_widget_class_bind_template_child(widget, BscMarkingDialog, seconds);
  gtk_widget_class_bind_template_child(widget, BscMarkingDialog, key_label);
  gtk_widget_class_bind_template_child(widget, BscMarkingDialog, folder_label);
  gtk_widget_class_bind_template_child(widget, BscMarkingDialog, summary);
  gtk_widget_class_bind_template_child(widget, BscMarkingDialog, progress);
  gtk_widget_class_bind_template_child(widget, BscMarkingDialog, mark);
  gtk_widget_class_bind_template_child(widget, BscMarkingDialog, save);
  gtk_widget_class_bind_template_callback(widget, on_mark);
  gtk_widget_class_bind_template_callback(widget, on_save);
  gtk_widget_class_bind_template_callback(widget, on_choose_key);
  gtk_widget_class_bind_template_callback(widget, on_choose_folder);
}

static void bsc_marking_dialog_init(BscMarkingDialog *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  bsc_dialog_take_enter(GTK_WINDOW(self), NULL);
}

void bsc_marking_dialog_show(GtkWindow *parent) {
  gtk_window_present(g_object_new(BSC_TYPE_MARKING_DIALOG, "transient-for", parent, NULL));
}
