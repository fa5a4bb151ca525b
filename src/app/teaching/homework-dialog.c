#include "app/teaching/homework-dialog.h"

#include "app/resources.h"
#include "app/toolkit/chooser.h"
#include "app/toolkit/dialog.h"
#include "app/toolkit/job.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "homework/assignment.h"
#include "homework/roster.h"

/* In the order of the drop-down. */
enum { RECORDS_SHARED, RECORDS_NUMBERED, RECORDS_NAMED };

struct _BscHomeworkDialog {
  AdwWindow parent_instance;
  BscScenario *scenario;
  BscJob *job;
  GtkEditable *title;
  GtkTextView *task, *names;
  AdwComboRow *records;
  AdwActionRow *handouts_row, *key_row;
  GtkSpinButton *count, *variation;
  GtkSwitch *keeps_noise;
  GtkWidget *form, *outcome, *count_row, *variation_row, *names_box, *notes, *problem, *progress;
  GtkWidget *create, *cancel;
};

G_DEFINE_FINAL_TYPE(BscHomeworkDialog, bsc_homework_dialog, ADW_TYPE_WINDOW)

typedef struct {
  BscScenario *scenario;
  char *title, *task, *folder;
  GStrv students;
  double variation;
  gboolean keeps_noise;
} Order;

static void free_order(gpointer data) {
  Order *order = data;
  bsc_scenario_unref(order->scenario);
  g_free(order->title);
  g_free(order->task);
  g_free(order->folder);
  g_strfreev(order->students);
  g_free(order);
}

static gpointer work(BscJob *job, gpointer data, GError **error) {
  const Order *order = data;
  const BscAssignment assignment = {order->title,
                                    order->task,
                                    (const char *const *)order->students,
                                    order->variation,
                                    order->keeps_noise,
                                    bsc_assignment_draw_seed(),
                                    bsc_job_get_cancellable(job),
                                    bsc_job_report,
                                    job};
  return bsc_assignment_write(&assignment, order->scenario, order->folder, error);
}

static void show_problem(BscHomeworkDialog *self, const GError *error) {
  g_autofree char *text = error ? bsc_as_sentence(error->message) : NULL;
  gtk_label_set_text(GTK_LABEL(self->problem), text);
  gtk_widget_set_visible(self->problem, error != NULL);
}

static void show_working(BscHomeworkDialog *self) {
  gtk_widget_set_sensitive(self->form, !self->job);
  gtk_widget_set_sensitive(self->create, !self->job);
  gtk_widget_set_opacity(self->progress, self->job ? 1 : 0);
}

static void show_place(AdwActionRow *row, const char *folder, const char *name) {
  g_autofree char *path = g_build_filename(folder, name, NULL),
                  *shown = g_filename_display_name(path);
  adw_action_row_set_subtitle(row, shown);
}

static void on_done(gpointer owner, gpointer output, const GError *error) {
  BscHomeworkDialog *self = owner;
  g_autoptr(GPtrArray) notes = output;
  const Order *order = bsc_job_get_input(self->job);
  show_place(self->handouts_row, order->folder, "handouts");
  show_place(self->key_row, order->folder, "key");
  g_clear_pointer(&self->job, bsc_job_free);
  show_working(self);
  show_problem(self, error);
  if (!notes)
    return;
  g_ptr_array_add(notes, NULL);
  g_autofree char *text = g_strjoinv("\n", (char **)notes->pdata);
  gtk_label_set_text(GTK_LABEL(self->notes), text);
  gtk_button_set_label(GTK_BUTTON(self->cancel), _("_Close"));
  gtk_widget_hide(self->form);
  gtk_widget_hide(self->create);
  gtk_widget_show(self->outcome);
  gtk_window_set_default_widget(GTK_WINDOW(self), self->cancel);
  gtk_widget_grab_focus(self->cancel);
}

static void on_tick(gpointer owner, double fraction) {
  gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(((BscHomeworkDialog *)owner)->progress), fraction);
}

static gboolean list_students(BscHomeworkDialog *self, GStrv *students) {
  const guint records = adw_combo_row_get_selected(self->records);
  g_autofree char *names = bsc_text_view_contents(self->names);
  g_autoptr(GError) error = NULL;
  gtk_spin_button_update(self->count);
  *students = records == RECORDS_NAMED ? bsc_roster_parse(names, &error)
              : records == RECORDS_NUMBERED
                  ? bsc_roster_numbered((size_t)gtk_spin_button_get_value(self->count))
                  : NULL;
  show_problem(self, error);
  return !error;
}

static void on_folder(gpointer dialog, const char *const *paths,
                      G_GNUC_UNUSED GtkFileChooser *chooser) {
  static const BscJobClass class = {work, on_done, on_tick, free_order,
                                    (GDestroyNotify)g_ptr_array_unref};
  BscHomeworkDialog *self = dialog;
  GStrv students = NULL;
  if (!paths[0] || !list_students(self, &students))
    return;
  Order *order = g_new(Order, 1);
  *order = (Order){bsc_scenario_ref(self->scenario),
                   g_strdup(gtk_editable_get_text(self->title)),
                   bsc_text_view_contents(self->task),
                   g_strdup(paths[0]),
                   students,
                   gtk_spin_button_get_value(self->variation),
                   gtk_switch_get_active(self->keeps_noise)};
  self->job = bsc_job_new(&class, order, self, 0);
  show_working(self);
}

static void on_create(BscHomeworkDialog *self) {
  g_auto(GStrv) students = NULL;
  gtk_spin_button_update(self->variation);
  if (list_students(self, &students))
    bsc_chooser_show(bsc_chooser_for_new_folder(GTK_WIDGET(self),
                                                _("Write the Homework to a New Folder"),
                                                _("homework"), on_folder, self),
                     NULL);
}

static void on_names(gpointer dialog, const char *const *paths,
                     G_GNUC_UNUSED GtkFileChooser *chooser) {
  BscHomeworkDialog *self = dialog;
  g_autoptr(GError) error = NULL;
  g_auto(GStrv) names = paths[0] ? bsc_roster_read(paths[0], &error) : NULL;
  g_autofree char *text = names ? g_strjoinv("\n", names) : NULL;
  show_problem(self, error);
  if (text)
    gtk_text_buffer_set_text(gtk_text_view_get_buffer(self->names), text, -1);
}

static void on_open_names(BscHomeworkDialog *self) {
  bsc_chooser_show(bsc_chooser_to_open(GTK_WIDGET(self), _("Open a List of Names"), on_names, self),
                   NULL);
}

static void show_rows(BscHomeworkDialog *self) {
  if (!self->scenario)
    return;
  gtk_widget_set_visible(self->count_row,
                         adw_combo_row_get_selected(self->records) == RECORDS_NUMBERED);
  gtk_widget_set_visible(self->names_box,
                         adw_combo_row_get_selected(self->records) == RECORDS_NAMED);
}

static void dispose(GObject *object) {
  BscHomeworkDialog *self = BSC_HOMEWORK_DIALOG(object);
  g_clear_pointer(&self->job, bsc_job_free);
  g_clear_pointer(&self->scenario, bsc_scenario_unref);
  G_OBJECT_CLASS(bsc_homework_dialog_parent_class)->dispose(object);
}

static void bsc_homework_dialog_class_init(BscHomeworkDialogClass *klass) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = dispose;
  gtk_widget_class_add_binding_action(widget, GDK_KEY_Escape, 0, "window.close", NULL);
  bsc_resources_set_template(widget, "homework-dialog");
  gtk_widget_class_bind_template_child(widget, BscHomeworkDialog, title);
  gtk_widget_class_bind_template_child(widget, BscHomeworkDialog, task);
  gtk_widget_class_bind_template_child(widget, BscHomeworkDialog, names);
  gtk_widget_class_bind_template_child(widget, BscHomeworkDialog, records);
  gtk_widget_class_bind_template_child(widget, BscHomeworkDialog, handouts_row);
  gtk_widget_class_bind_template_child(widget, BscHomeworkDialog, key_row);
  gtk_widget_class_bind_template_child(widget, BscHomeworkDialog, count);
  gtk_widget_class_bind_template_child(widget, BscHomeworkDialog, variation);
  gtk_widget_class_bind_template_child(widget, BscHomeworkDialog, keeps_noise);
  gtk_widget_class_bind_template_child(widget, BscHomeworkDialog, form);
  gtk_widget_class_bind_template_child(widget, BscHomeworkDialog, outcome);
  gtk_widget_class_bind_template_child(widget, BscHomeworkDialog, count_row);
  gtk_widget_class_bind_template_child(widget, BscHomeworkDialog, variation_row);
  gtk_widget_class_bind_template_child(widget, BscHomeworkDialog, names_box);
  gtk_widget_class_bind_template_child(widget, BscHomeworkDialog, notes);
  gtk_widget_class_bind_template_child(widget, BscHomeworkDialog, problem);
  gtk_widget_class_bind_template_child(widget, BscHomeworkDialog, progress);
  gtk_widget_class_bind_template_child(widget, BscHomeworkDialog, create);
  gtk_widget_class_bind_template_child(widget, BscHomeworkDialog, cancel);
  gtk_widget_class_bind_template_callback(widget, on_create);
  gtk_widget_class_bind_template_callback(widget, on_open_names);
  gtk_widget_class_bind_template_callback(widget, show_rows);
}

static void bsc_homework_dialog_init(BscHomeworkDialog *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  bsc_dialog_take_enter(GTK_WINDOW(self), NULL);
}

void bsc_homework_dialog_show(GtkWindow *parent, BscScenario *scenario) {
  g_autoptr(GError) error = NULL;
  if (!bsc_assignment_check(scenario, &error)) {
    bsc_show_error(GTK_WIDGET(parent), _("This Scenario Cannot Be a Homework"), error->message);
    return;
  }
  BscHomeworkDialog *self = g_object_new(BSC_TYPE_HOMEWORK_DIALOG, "transient-for", parent, NULL);
  self->scenario = bsc_scenario_ref(scenario);
  gtk_editable_set_text(self->title, _("Homework"));
  gtk_text_buffer_set_text(gtk_text_view_get_buffer(self->task), bsc_assignment_default_task(), -1);
  gtk_widget_set_visible(self->variation_row, bsc_assignment_can_vary(scenario));
  show_rows(self);
  gtk_window_present(GTK_WINDOW(self));
  gtk_widget_grab_focus(GTK_WIDGET(self->title));
}
