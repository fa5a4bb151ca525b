#include "app/export/dialog.h"

#include "app/export/clipboard.h"
#include "app/export/embedding.h"
#include "app/resources.h"
#include "app/toolkit/chooser.h"
#include "base/error.h"
#include "base/output.h"
#include "scenario/scenario-file.h"

#include <math.h>

enum { PREVIEW_PIXELS = 1000, PREVIEW_DELAY = 120, CUSTOM_SIZE = BSC_PRESET_SLIDE + 1 };

struct _BscExportDialog {
  AdwWindow parent_instance;
  BscFigure *figure;
  BscScenario *scenario;
  gboolean embeds;
  char *chart, *metadata, *name;
  GPtrArray *sources;
  double scale;
  gboolean presetting;
  guint preview_due;
  AdwComboRow *scope, *format, *preset;
  GtkSpinButton *width, *height, *dpi;
  GtkWidget *preview, *problem, *embedded;
};

G_DEFINE_FINAL_TYPE(BscExportDialog, bsc_export_dialog, ADW_TYPE_WINDOW)

static guint exported_signal;

static const char *chosen_chart(const BscExportDialog *self) {
  return adw_combo_row_get_selected(self->scope) == 1 ? self->chart : NULL;
}

static BscExport chosen_options(const BscExportDialog *self) {
  return (BscExport){.format = adw_combo_row_get_selected(self->format),
                     .width = gtk_spin_button_get_value(self->width),
                     .height = gtk_spin_button_get_value(self->height),
                     .scale = self->scale,
                     .dpi = gtk_spin_button_get_value(self->dpi),
                     .chart = chosen_chart(self),
                     .metadata = self->embeds ? self->metadata : NULL};
}

static void show_problem(BscExportDialog *self, const GError *error) {
  gtk_label_set_text(GTK_LABEL(self->problem), error ? error->message : "");
}

static gboolean draw_preview(gpointer data) {
  BscExportDialog *self = data;
  self->preview_due = 0;
  BscExport options = chosen_options(self);
  options.format = BSC_FIGURE_PNG;
  options.metadata = NULL;
  options.dpi = CLAMP(PREVIEW_PIXELS * 25.4 / fmax(options.width, options.height), 10, 600);
  g_autoptr(GError) error = NULL;
  g_autoptr(GBytes) png = bsc_figure_export(self->figure, &options, &error);
  g_autoptr(GdkTexture) texture = png ? gdk_texture_new_from_bytes(png, &error) : NULL;
  gtk_picture_set_paintable(GTK_PICTURE(self->preview), GDK_PAINTABLE(texture));
  show_problem(self, error);
  return G_SOURCE_REMOVE;
}

static void queue_preview(BscExportDialog *self) {
  g_clear_handle_id(&self->preview_due, g_source_remove);
  self->preview_due = g_timeout_add(PREVIEW_DELAY, draw_preview, self);
}

static void apply_preset(BscExportDialog *self) {
  const guint preset = adw_combo_row_get_selected(self->preset);
  if (preset < CUSTOM_SIZE) {
    const BscExport options =
        bsc_export_preset(self->figure, chosen_chart(self), preset, BSC_FIGURE_SVG);
    self->presetting = TRUE;
    self->scale = options.scale;
    gtk_spin_button_set_value(self->width, options.width);
    gtk_spin_button_set_value(self->height, options.height);
    self->presetting = FALSE;
  }
  queue_preview(self);
}

static void on_resized(BscExportDialog *self) {
  if (!self->presetting)
    adw_combo_row_set_selected(self->preset, CUSTOM_SIZE);
  queue_preview(self);
}

static gboolean is_raster(G_GNUC_UNUSED BscExportDialog *self, guint format) {
  return format == BSC_FIGURE_PNG;
}

static void describe_embedding(BscExportDialog *self) {
  if (!self->scenario)
    return;
  const gboolean gives_away = bsc_embedding_gives_away(self->scenario, self->embeds);
  gtk_label_set_text(GTK_LABEL(self->embedded),
                     bsc_embedding_describe(self->scenario, self->embeds));
  gtk_widget_set_css_classes(self->embedded,
                             (const char *[]){gives_away ? "warning" : "dim-label", NULL});
}

static void finish(BscExportDialog *self, const char *message, const GError *error) {
  show_problem(self, error);
  if (error)
    return;
  g_signal_emit(self, exported_signal, 0, message);
  gtk_window_close(GTK_WINDOW(self));
}

void bsc_export_dialog_save(BscExportDialog *self, const char *path) {
  BscExport options = chosen_options(self);
  bsc_figure_format_from_path(path, &options.format, NULL);
  g_autoptr(GError) error = NULL;
  if (bsc_output_check(path, self->sources, &error))
    bsc_figure_export_file(self->figure, &options, path, &error);
  g_autofree char *name = g_filename_display_basename(path);
  g_autofree char *message = g_strdup_printf(_("Exported “%s”"), name);
  finish(self, message, error);
}

static void on_path(gpointer dialog, const char *const *paths,
                    G_GNUC_UNUSED GtkFileChooser *chooser) {
  if (paths[0])
    bsc_export_dialog_save(BSC_EXPORT_DIALOG(dialog), paths[0]);
}

static void on_save(BscExportDialog *self) {
  static const char *const extensions[] = {
      [BSC_FIGURE_SVG] = ".svg", [BSC_FIGURE_PDF] = ".pdf", [BSC_FIGURE_PNG] = ".png"};
  g_autofree char *name = g_strconcat(self->name, extensions[chosen_options(self).format], NULL);
  bsc_chooser_show(bsc_chooser_to_save(GTK_WIDGET(self), _("Export Figure"), name, on_path, self),
                   NULL);
}

static void on_copy(BscExportDialog *self) {
  g_autoptr(GError) error = NULL;
  bsc_export_copy(gtk_widget_get_clipboard(GTK_WIDGET(self)), self->figure, chosen_options(self),
                  &error);
  finish(self, bsc_embedding_copied(self->scenario, self->embeds), error);
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  g_value_set_boolean(value, BSC_EXPORT_DIALOG(object)->embeds);
}

static void set_property(GObject *object, G_GNUC_UNUSED guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec) {
  BSC_EXPORT_DIALOG(object)->embeds = g_value_get_boolean(value);
  describe_embedding(BSC_EXPORT_DIALOG(object));
}

static void dispose(GObject *object) {
  g_clear_handle_id(&BSC_EXPORT_DIALOG(object)->preview_due, g_source_remove);
  G_OBJECT_CLASS(bsc_export_dialog_parent_class)->dispose(object);
}

static void finalize(GObject *object) {
  BscExportDialog *self = BSC_EXPORT_DIALOG(object);
  bsc_figure_unref(self->figure);
  bsc_scenario_unref(self->scenario);
  g_free(self->chart);
  g_free(self->metadata);
  g_free(self->name);
  g_ptr_array_unref(self->sources);
  G_OBJECT_CLASS(bsc_export_dialog_parent_class)->finalize(object);
}

static void bsc_export_dialog_class_init(BscExportDialogClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = dispose;
  G_OBJECT_CLASS(klass)->finalize = finalize;
  G_OBJECT_CLASS(klass)->get_property = get_property;
  G_OBJECT_CLASS(klass)->set_property = set_property;
  g_object_class_install_property(
      G_OBJECT_CLASS(klass), 1,
      g_param_spec_boolean("embeds", NULL, NULL, TRUE, G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS));
  gtk_widget_class_add_binding_action(GTK_WIDGET_CLASS(klass), GDK_KEY_Escape, 0, "window.close",
                                      NULL);
  exported_signal = g_signal_new("exported", BSC_TYPE_EXPORT_DIALOG, G_SIGNAL_RUN_LAST, 0, NULL,
                                 NULL, NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "export-dialog");
  gtk_widget_class_bind_template_child(widget, BscExportDialog, scope);
  gtk_widget_class_bind_template_child(widget, BscExportDialog, format);
  gtk_widget_class_bind_template_child(widget, BscExportDialog, preset);
  gtk_widget_class_bind_template_child(widget, BscExportDialog, width);
  gtk_widget_class_bind_template_child(widget, BscExportDialog, height);
  gtk_widget_class_bind_template_child(widget, BscExportDialog, dpi);
  gtk_widget_class_bind_template_child(widget, BscExportDialog, preview);
  gtk_widget_class_bind_template_child(widget, BscExportDialog, problem);
  gtk_widget_class_bind_template_child(widget, BscExportDialog, embedded);
  gtk_widget_class_bind_template_callback(widget, apply_preset);
  gtk_widget_class_bind_template_callback(widget, is_raster);
  gtk_widget_class_bind_template_callback(widget, on_resized);
  gtk_widget_class_bind_template_callback(widget, on_copy);
  gtk_widget_class_bind_template_callback(widget, on_save);
}

static void bsc_export_dialog_init(BscExportDialog *self) {
  self->embeds = TRUE;
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWindow *bsc_export_dialog_new(GtkWindow *parent, BscFigure *figure, const char *chart,
                                 gboolean only_chart, BscScenario *scenario,
                                 const char *scenario_path, const char *name) {
  BscExportDialog *self = g_object_new(BSC_TYPE_EXPORT_DIALOG, "transient-for", parent, NULL);
  self->figure = bsc_figure_ref(figure);
  self->scenario = bsc_scenario_ref(scenario);
  describe_embedding(self);
  self->chart = g_strdup(chart);
  self->name = g_strdup(name);
  self->sources = bsc_scenario_sources(scenario, scenario_path);
  self->metadata = bsc_scenario_print(scenario, NULL);
  adw_combo_row_set_selected(self->scope, only_chart ? 1 : 0);
  adw_combo_row_set_selected(self->preset,
                             only_chart ? BSC_PRESET_ONE_COLUMN : BSC_PRESET_TWO_COLUMNS);
  apply_preset(self);
  return GTK_WINDOW(self);
}
