#include "app/export/frames.h"

#include "app/export/printout.h"
#include "app/resources.h"
#include "app/toolkit/chooser.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "base/file.h"

/* In the order of BscFigureFormat. */
static const char *const extensions[] = {"svg", "pdf", "png", NULL};

/* A view draws in the screen frame after the one in which its data came. */
enum { SETTLING_TICKS = 3 };

#define BSC_TYPE_FRAMES_DIALOG (bsc_frames_dialog_get_type())
G_DECLARE_FINAL_TYPE(BscFramesDialog, bsc_frames_dialog, BSC, FRAMES_DIALOG, AdwMessageDialog)

struct _BscFramesDialog {
  AdwMessageDialog parent_instance;
  BscWorkspace *workspace;
  BscView *view;
  BscPlayback *playback;
  GtkProgressBar *progress;
  char *folder;
  BscFigureFormat format;
  size_t count, written, rows;
  int settled;
};

G_DEFINE_FINAL_TYPE(BscFramesDialog, bsc_frames_dialog, ADW_TYPE_MESSAGE_DIALOG)

static size_t next_row(const BscFramesDialog *self) {
  return (self->written + 1) * self->rows / self->count - 1;
}

/* A filter that has failed never comes to the row. */
static gboolean has_arrived(const BscFramesDialog *self, const BscScene *scene) {
  const size_t row = next_row(self);
  const BscRunnerPhase phase = bsc_playback_get_phase(self->playback);
  if (phase == BSC_RUNNER_LOADING || (phase == BSC_RUNNER_RUNNING && scene->cursor != row))
    return FALSE;
  bsc_playback_want_clouds(self->playback);
  for (size_t i = 0; i < scene->n_tracks; i++) {
    g_autoptr(BscCloud) cloud = bsc_playback_get_cloud(self->playback, i);
    if (scene->tracks[i].rows > row && (!cloud || cloud->row != row))
      return FALSE;
  }
  return TRUE;
}

static gboolean write_frame(const BscFramesDialog *self, GError **error) {
  const BscFigure *figure = bsc_plot_get_figure(bsc_view_get_plot(self->view));
  if (!figure || !bsc_playback_get_scene(self->playback))
    return bsc_fail(error, _("This view has no chart to export"));
  g_autoptr(JsonObject) entry = json_object_new();
  g_auto(BscPrintout) printout = {0};
  if (!bsc_printout_init(&printout, bsc_playback_get_scene(self->playback), figure, NULL, entry,
                         error))
    return FALSE;
  BscExport options = bsc_export_preset(figure, NULL, BSC_PRESET_SLIDE, self->format);
  options.dpi = 192; /* 1920 pixels across a slide */
  g_autofree char *name =
      g_strdup_printf("frame-%03zu.%s", self->written + 1, extensions[self->format]);
  g_autofree char *path = g_build_filename(self->folder, name, NULL);
  return bsc_figure_export_file(printout.figure, &options, path, error);
}

static void report(const BscFramesDialog *self) {
  g_autofree char *text = g_strdup_printf(
      ngettext("Exported %zu frame", "Exported %zu frames", self->written), self->written);
  bsc_workspace_announce(self->workspace, text, FALSE);
}

static gboolean on_tick(GtkWidget *dialog, G_GNUC_UNUSED GdkFrameClock *clock,
                        G_GNUC_UNUSED gpointer data) {
  BscFramesDialog *self = BSC_FRAMES_DIALOG(dialog);
  const BscScene *scene = bsc_playback_get_scene(self->playback);
  g_autoptr(GError) error = NULL;
  if (scene && (!has_arrived(self, scene) || ++self->settled < SETTLING_TICKS))
    return G_SOURCE_CONTINUE;
  self->settled = 0;
  self->written += write_frame(self, &error) != FALSE;
  gtk_progress_bar_set_fraction(self->progress, (double)self->written / (double)self->count);
  if (!error && self->written < self->count) {
    bsc_playback_seek(self->playback, next_row(self));
    return G_SOURCE_CONTINUE;
  }
  if (error)
    bsc_workspace_announce(self->workspace, error->message, TRUE);
  else
    report(self);
  gtk_window_destroy(GTK_WINDOW(dialog));
  return G_SOURCE_REMOVE;
}

static void finalize(GObject *object) {
  g_object_unref(BSC_FRAMES_DIALOG(object)->playback);
  g_free(BSC_FRAMES_DIALOG(object)->folder);
  G_OBJECT_CLASS(bsc_frames_dialog_parent_class)->finalize(object);
}

static void bsc_frames_dialog_class_init(BscFramesDialogClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "frames-dialog");
  gtk_widget_class_bind_template_child(widget, BscFramesDialog, progress);
  gtk_widget_class_bind_template_callback(widget, report);
}

static void bsc_frames_dialog_init(BscFramesDialog *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  bsc_allow_long_heading(GTK_WIDGET(self));
}

/* Frames of two exports would pass for one series. */
static gboolean prepare_folder(const char *folder, GError **error) {
  g_autofree char *shown = g_filename_display_name(folder);
  if (!bsc_folder_make(folder, error))
    return FALSE;
  g_autoptr(GDir) dir = g_dir_open(folder, 0, error);
  for (const char *name; dir && (name = g_dir_read_name(dir));)
    if (g_str_has_prefix(name, "frame-"))
      return bsc_fail(error, _("%s already holds frames; choose a new folder"), shown);
  return dir != NULL;
}

GtkWindow *bsc_frames_export(BscWorkspace *workspace, const char *folder, size_t count,
                             BscFigureFormat format) {
  g_autoptr(GError) error = NULL;
  if (!bsc_workspace_need_figure(workspace))
    return NULL;
  if (!prepare_folder(folder, &error)) {
    bsc_workspace_announce(workspace, error->message, TRUE);
    return NULL;
  }
  BscView *view = bsc_workspace_get_view(workspace);
  BscPlayback *playback = bsc_view_get_playback(view);
  BscFramesDialog *self = g_object_new(BSC_TYPE_FRAMES_DIALOG, "transient-for",
                                       gtk_widget_get_root(GTK_WIDGET(workspace)), NULL);
  self->workspace = workspace;
  self->view = view;
  self->playback = g_object_ref(playback);
  self->folder = g_strdup(folder);
  self->format = format;
  self->rows = bsc_playback_get_scene(playback)->dataset->rows;
  self->count = CLAMP(count, 1, self->rows);
  gtk_widget_add_tick_callback(GTK_WIDGET(self), on_tick, NULL, NULL);
  /* From the start, so that each frame shows only the rows up to its own. */
  bsc_playback_restart(playback);
  bsc_playback_seek(playback, next_row(self));
  gtk_window_present(GTK_WINDOW(self));
  return GTK_WINDOW(self);
}

static void on_chosen(gpointer workspace, const char *const *paths, GtkFileChooser *chooser) {
  if (!paths[0])
    return;
  const char *count = gtk_file_chooser_get_choice(chooser, "count");
  BscFigureFormat format = BSC_FIGURE_SVG;
  while (format < BSC_FIGURE_PNG &&
         g_strcmp0(extensions[format], gtk_file_chooser_get_choice(chooser, "format")) != 0)
    format++;
  bsc_frames_export(BSC_WORKSPACE(workspace), paths[0],
                    g_ascii_strtoull(count ? count : "25", NULL, 10), format);
}

void bsc_frames_choose(BscWorkspace *workspace) {
  /* The defaults come first, as GTK 4.8 ignores gtk_file_chooser_set_choice. */
  static const char *counts[] = {"25", "5", "10", "50", "100", "250", NULL};
  if (!bsc_workspace_need_figure(workspace))
    return;
  GtkFileChooser *chooser = bsc_chooser_for_new_folder(
      GTK_WIDGET(workspace), _("Export Frames to a New Folder"), _("frames"), on_chosen, workspace);
  gtk_file_chooser_add_choice(chooser, "count", _("Frames:"), counts, counts);
  gtk_file_chooser_add_choice(chooser, "format", _("Format:"),
                              (const char *[]){"png", "pdf", "svg", NULL},
                              (const char *[]){"PNG", "PDF", "SVG", NULL});
  bsc_chooser_show(chooser, NULL);
}
