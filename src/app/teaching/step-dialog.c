#include "app/teaching/step-dialog.h"

#include "app/resources.h"
#include "app/teaching/screen.h"
#include "app/toolkit/chooser.h"
#include "app/toolkit/widgets.h"
#include "app/views/step.h"
#include "base/error.h"
#include "settings/json.h"
#include "teaching/lesson-append.h"

struct _BscStepDialog {
  AdwWindow parent_instance;
  BscWorkspace *workspace; /* its window holds both, and this dialog */
  BscLessonPlayer *player;
  char *path;
  GtkEditable *title, *lesson_title;
  GtkTextView *text;
  GtkSwitch *plays;
  AdwActionRow *file_row;
  GtkWidget *plays_row, *save, *forget, *problem;
};

G_DEFINE_FINAL_TYPE(BscStepDialog, bsc_step_dialog, ADW_TYPE_WINDOW)

static guint saved_signal;

static char *stripped(GtkEditable *entry) {
  return g_strstrip(g_strdup(gtk_editable_get_text(entry)));
}

static void show_state(BscStepDialog *self) {
  g_autofree char *title = stripped(self->title);
  g_autofree char *name = self->path ? g_filename_display_basename(self->path) : NULL;
  adw_action_row_set_subtitle(self->file_row, name ? name : _("A new one"));
  gtk_button_set_label(GTK_BUTTON(self->save), self->path ? _("_Add Step") : _("_Save…"));
  gtk_widget_set_sensitive(self->save, *title != '\0');
  gtk_widget_set_visible(self->forget, self->path != NULL);
  gtk_widget_set_visible(GTK_WIDGET(self->lesson_title), !self->path);
  gtk_widget_hide(self->problem);
}

static void save(BscStepDialog *self, const char *path, gboolean is_new) {
  g_autofree char *title = stripped(self->title), *lesson_title = stripped(self->lesson_title);
  g_autofree char *text = g_strstrip(bsc_text_view_contents(self->text));
  g_autofree char *folder = g_path_get_dirname(path), *name = g_filename_display_basename(path);
  g_autoptr(JsonNode) step = bsc_json_object();
  g_autoptr(GError) error = NULL;
  bsc_json_set(step, "title", bsc_json_text(title), NULL);
  bsc_json_set(step, "text", *text ? bsc_json_text(text) : NULL, NULL);
  bsc_screen_describe(self->workspace, self->player, folder, gtk_switch_get_active(self->plays),
                      step);
  const size_t number = bsc_lesson_append(
      path,
      !is_new         ? NULL
      : *lesson_title ? lesson_title
                      : title,
      bsc_document_get_scenario(bsc_lesson_player_get_document(self->player)), step, &error);
  if (number == 0) {
    gtk_label_set_text(GTK_LABEL(self->problem), error->message);
    gtk_widget_show(self->problem);
    return;
  }
  g_autofree char *message = g_strdup_printf(_("Saved as step %zu of “%s”"), number, name);
  bsc_workspace_announce(self->workspace, message, FALSE);
  g_signal_emit(self, saved_signal, 0, path);
  gtk_window_close(GTK_WINDOW(self));
}

void bsc_step_dialog_save_new(BscStepDialog *self, const char *path) {
  save(self, path, TRUE);
}

static void on_new_path(gpointer dialog, const char *const *paths,
                        G_GNUC_UNUSED GtkFileChooser *chooser) {
  if (paths[0])
    bsc_step_dialog_save_new(dialog, paths[0]);
}

static void on_save(BscStepDialog *self) {
  if (self->path)
    save(self, self->path, FALSE);
  else
    bsc_chooser_show(bsc_chooser_to_save(GTK_WIDGET(self), _("Save a New Lesson"), _("lesson.json"),
                                         on_new_path, self),
                     NULL);
}

static void on_new(BscStepDialog *self) {
  g_clear_pointer(&self->path, g_free);
  show_state(self);
}

static void on_chosen(gpointer dialog, const char *const *paths,
                      G_GNUC_UNUSED GtkFileChooser *chooser) {
  BscStepDialog *self = dialog;
  if (!paths[0])
    return;
  g_free(self->path);
  self->path = g_strdup(paths[0]);
  show_state(self);
}

static void on_choose(BscStepDialog *self) {
  GtkFileChooser *chooser =
      bsc_chooser_to_open(GTK_WIDGET(self), _("Add to a Lesson"), on_chosen, self);
  bsc_chooser_filter(chooser, _("Lessons"), "json");
  bsc_chooser_show(chooser, NULL);
}

static void finalize(GObject *object) {
  g_free(BSC_STEP_DIALOG(object)->path);
  G_OBJECT_CLASS(bsc_step_dialog_parent_class)->finalize(object);
}

static void bsc_step_dialog_class_init(BscStepDialogClass *klass) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->finalize = finalize;
  saved_signal = g_signal_new("saved", BSC_TYPE_STEP_DIALOG, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                              G_TYPE_NONE, 1, G_TYPE_STRING);
  gtk_widget_class_add_binding_action(widget, GDK_KEY_Escape, 0, "window.close", NULL);
  bsc_resources_set_template(widget, "step-dialog");
  gtk_widget_class_bind_template_child(widget, BscStepDialog, title);
  gtk_widget_class_bind_template_child(widget, BscStepDialog, lesson_title);
  gtk_widget_class_bind_template_child(widget, BscStepDialog, text);
  gtk_widget_class_bind_template_child(widget, BscStepDialog, plays);
  gtk_widget_class_bind_template_child(widget, BscStepDialog, file_row);
  gtk_widget_class_bind_template_child(widget, BscStepDialog, plays_row);
  gtk_widget_class_bind_template_child(widget, BscStepDialog, save);
  gtk_widget_class_bind_template_child(widget, BscStepDialog, forget);
  gtk_widget_class_bind_template_child(widget, BscStepDialog, problem);
  gtk_widget_class_bind_template_callback(widget, show_state);
  gtk_widget_class_bind_template_callback(widget, on_save);
  gtk_widget_class_bind_template_callback(widget, on_new);
  gtk_widget_class_bind_template_callback(widget, on_choose);
}

static void bsc_step_dialog_init(BscStepDialog *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWindow *bsc_step_dialog_new(BscWorkspace *workspace, BscLessonPlayer *player, const char *path) {
  BscStepDialog *self = g_object_new(BSC_TYPE_STEP_DIALOG, "transient-for",
                                     gtk_widget_get_root(GTK_WIDGET(workspace)), NULL);
  BscView *view = bsc_workspace_get_view(workspace);
  g_autofree char *title = bsc_document_title(bsc_view_get_document(view));
  self->workspace = workspace;
  self->player = player;
  self->path = g_strdup(path);
  if (bsc_playback_is_playing(bsc_view_get_playback(view)))
    bsc_playback_pause(bsc_view_get_playback(view));
  gtk_editable_set_text(self->lesson_title, title);
  gtk_widget_set_visible(self->plays_row, !BSC_IS_STEP_VIEW(view));
  show_state(self);
  gtk_widget_grab_focus(GTK_WIDGET(self->title));
  return GTK_WINDOW(self);
}
