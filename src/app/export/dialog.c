#include "app/export/dialog.h"

#include "app/export/clipboard.h"
#include "app/export/embedding.h"
#include "app/export/look.h"
#include "app/export/printout.h"
#include "app/resources.h"
#include "app/toolkit/chooser.h"
#include "app/toolkit/dialog.h"
#include "base/error.h"
#include "base/output.h"
#include "scenario/scenario-file.h"

#include <math.h>

enum {
  PREVIEW_PIXELS = 1000,
  PREVIEW_DELAY = 120,
  CUSTOM_SIZE = BSC_PRESET_SLIDE + 1,
  USUAL_DPI = 300
};

/* The values of "size", in the order of the presets. */
static const char *const size_ids[] = {"one-column", "two-columns", "slide"};

struct _BscExportDialog {
  AdwWindow parent_instance;
  BscFigure *figure;
  BscScene *scene;
  gboolean embeds;
  char *chart, *name;
  GPtrArray *sources;
  guint size;        /* the last preset, whose type a custom size keeps */
  gboolean quiet;    /* while the controls are set from here */
  gboolean restyled; /* by the user */
  BscExportLook *look;
  guint preview_due;
  AdwComboRow *scope, *format, *preset;
  GtkSpinButton *width, *height, *dpi;
  GtkWidget *preview, *problem, *embedded;
};

G_DEFINE_FINAL_TYPE(BscExportDialog, bsc_export_dialog, ADW_TYPE_WINDOW)

static guint exported_signal, restyled_signal;

static const char *chosen_chart(const BscExportDialog *self) {
  return adw_combo_row_get_selected(self->scope) == 1 ? self->chart : NULL;
}

static void store_number(JsonObject *entry, const char *key, GtkSpinButton *button,
                         gboolean wanted) {
  if (wanted)
    json_object_set_double_member(entry, key, gtk_spin_button_get_value(button));
  else
    json_object_remove_member(entry, key);
}

static JsonObject *chosen_entry(const BscExportDialog *self) {
  JsonObject *entry =
      bsc_scenario_copy_figure(self->scene->scenario, bsc_printout_view(self->figure));
  const gboolean custom = adw_combo_row_get_selected(self->preset) == CUSTOM_SIZE;
  bsc_export_look_store(self->look, entry);
  if (self->size == BSC_PRESET_TWO_COLUMNS)
    json_object_remove_member(entry, "size");
  else
    json_object_set_string_member(entry, "size", size_ids[self->size]);
  store_number(entry, "width", self->width, custom);
  store_number(entry, "height", self->height, custom);
  store_number(entry, "dpi", self->dpi, gtk_spin_button_get_value(self->dpi) != USUAL_DPI);
  return entry;
}

static gboolean print(const BscExportDialog *self, JsonObject *entry, BscPrintout *printout,
                      GError **error) {
  if (!bsc_printout_init(printout, self->scene, self->figure, chosen_chart(self), entry, error))
    return FALSE;
  printout->options.format = adw_combo_row_get_selected(self->format);
  printout->options.metadata = self->embeds ? printout->metadata : NULL;
  return TRUE;
}

static void show_problem(BscExportDialog *self, const GError *error) {
  const char *key = error ? bsc_error_key(error) : NULL;
  const BscSetting *setting =
      key ? bsc_value_member((BscValue){&bsc_figure_setting}, key).setting : NULL;
  g_autofree char *text =
      setting ? g_strdup_printf(_("%s: %s"), _(setting->label), bsc_error_reason(error))
              : g_strdup(error ? error->message : "");
  gtk_label_set_text(GTK_LABEL(self->problem), text);
  gtk_widget_set_visible(self->problem, error != NULL);
}

static GdkTexture *render(BscExportDialog *self, GError **error) {
  g_autoptr(JsonObject) entry = chosen_entry(self);
  g_auto(BscPrintout) printout = {0};
  if (!print(self, entry, &printout, error))
    return NULL;
  BscExport options = printout.options;
  /* A preset's height follows what the figure holds. */
  if (adw_combo_row_get_selected(self->preset) != CUSTOM_SIZE) {
    self->quiet = TRUE;
    gtk_spin_button_set_value(self->width, options.width);
    gtk_spin_button_set_value(self->height, options.height);
    self->quiet = FALSE;
  }
  options.format = BSC_FIGURE_PNG;
  options.metadata = NULL;
  options.dpi = CLAMP(PREVIEW_PIXELS * 25.4 / fmax(options.width, options.height), 10, 600);
  g_autoptr(GBytes) png = bsc_figure_export(printout.figure, &options, error);
  return png ? gdk_texture_new_from_bytes(png, error) : NULL;
}

static gboolean draw_preview(gpointer data) {
  BscExportDialog *self = data;
  self->preview_due = 0;
  g_autoptr(GError) error = NULL;
  g_autoptr(GdkTexture) texture = render(self, &error);
  gtk_picture_set_paintable(GTK_PICTURE(self->preview), GDK_PAINTABLE(texture));
  show_problem(self, error);
  return G_SOURCE_REMOVE;
}

static void queue_preview(BscExportDialog *self) {
  g_clear_handle_id(&self->preview_due, g_source_remove);
  self->preview_due = g_timeout_add(PREVIEW_DELAY, draw_preview, self);
}

static void on_changed(BscExportDialog *self) {
  if (self->quiet)
    return;
  self->restyled = TRUE;
  queue_preview(self);
}

static void on_scope(BscExportDialog *self) {
  if (self->quiet)
    return;
  bsc_export_look_offer(self->look, bsc_journal_offer(self->figure, chosen_chart(self)));
  queue_preview(self);
}

static void on_preset(BscExportDialog *self) {
  const guint preset = adw_combo_row_get_selected(self->preset);
  self->size = preset < CUSTOM_SIZE ? preset : self->size;
  on_changed(self);
}

static void on_resized(BscExportDialog *self) {
  if (!self->quiet)
    adw_combo_row_set_selected(self->preset, CUSTOM_SIZE);
  on_changed(self);
}

static gboolean is_raster(G_GNUC_UNUSED BscExportDialog *self, guint format) {
  return format == BSC_FIGURE_PNG;
}

static void describe_embedding(BscExportDialog *self) {
  if (!self->scene)
    return;
  const gboolean gives_away = bsc_embedding_gives_away(self->scene->scenario, self->embeds);
  gtk_label_set_text(GTK_LABEL(self->embedded),
                     bsc_embedding_describe(self->scene->scenario, self->embeds));
  gtk_widget_set_css_classes(self->embedded,
                             (const char *[]){gives_away ? "warning" : "dim-label", NULL});
}

static void finish(BscExportDialog *self, JsonObject *entry, const char *message,
                   const GError *error) {
  show_problem(self, error);
  if (error)
    return;
  if (self->restyled && *bsc_printout_view(self->figure))
    g_signal_emit(self, restyled_signal, 0, bsc_printout_view(self->figure), entry);
  g_signal_emit(self, exported_signal, 0, message);
  gtk_window_close(GTK_WINDOW(self));
}

void bsc_export_dialog_save(BscExportDialog *self, const char *path) {
  g_autoptr(JsonObject) entry = chosen_entry(self);
  g_auto(BscPrintout) printout = {0};
  g_autoptr(GError) error = NULL;
  if (bsc_output_check(path, self->sources, &error) && print(self, entry, &printout, &error)) {
    bsc_figure_format_from_path(path, &printout.options.format, NULL);
    bsc_figure_export_file(printout.figure, &printout.options, path, &error);
  }
  g_autofree char *name = g_filename_display_basename(path);
  g_autofree char *message = g_strdup_printf(_("Exported “%s”"), name);
  finish(self, entry, message, error);
}

static void on_path(gpointer dialog, const char *const *paths,
                    G_GNUC_UNUSED GtkFileChooser *chooser) {
  if (paths[0])
    bsc_export_dialog_save(BSC_EXPORT_DIALOG(dialog), paths[0]);
}

static void on_save(BscExportDialog *self) {
  static const char *const extensions[] = {
      [BSC_FIGURE_SVG] = ".svg", [BSC_FIGURE_PDF] = ".pdf", [BSC_FIGURE_PNG] = ".png"};
  g_autofree char *name =
      g_strconcat(self->name, extensions[adw_combo_row_get_selected(self->format)], NULL);
  bsc_chooser_show(bsc_chooser_to_save(GTK_WIDGET(self), _("Export Figure"), name, on_path, self),
                   NULL);
}

static void on_copy(BscExportDialog *self) {
  g_autoptr(GError) error = NULL;
  g_autoptr(JsonObject) entry = chosen_entry(self);
  g_auto(BscPrintout) printout = {0};
  if (print(self, entry, &printout, &error))
    bsc_export_copy(gtk_widget_get_clipboard(GTK_WIDGET(self)), printout.figure, printout.options,
                    &error);
  finish(self, entry, bsc_embedding_copied(self->scene->scenario, self->embeds), error);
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
  bsc_scene_unref(self->scene);
  g_free(self->chart);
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
  restyled_signal = g_signal_new("restyled", BSC_TYPE_EXPORT_DIALOG, G_SIGNAL_RUN_LAST, 0, NULL,
                                 NULL, NULL, G_TYPE_NONE, 2, G_TYPE_STRING, JSON_TYPE_OBJECT);
  g_type_ensure(BSC_TYPE_EXPORT_LOOK);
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
  gtk_widget_class_bind_template_child(widget, BscExportDialog, look);
  gtk_widget_class_bind_template_callback(widget, on_changed);
  gtk_widget_class_bind_template_callback(widget, on_scope);
  gtk_widget_class_bind_template_callback(widget, on_preset);
  gtk_widget_class_bind_template_callback(widget, is_raster);
  gtk_widget_class_bind_template_callback(widget, on_resized);
  gtk_widget_class_bind_template_callback(widget, on_copy);
  gtk_widget_class_bind_template_callback(widget, on_save);
}

static void bsc_export_dialog_init(BscExportDialog *self) {
  self->embeds = TRUE;
  self->quiet = TRUE;
  gtk_widget_init_template(GTK_WIDGET(self));
  bsc_dialog_take_enter(GTK_WINDOW(self), NULL);
}

/* A size that was kept for the whole view is none for one chart of it, nor the other way. */
static void load_size(BscExportDialog *self, const BscFigureOptions *options, gboolean only_chart) {
  const gboolean fits = only_chart == (options->chart != NULL);
  adw_combo_row_set_selected(self->preset, fits         ? bsc_journal_preset(options->size)
                                           : only_chart ? BSC_PRESET_ONE_COLUMN
                                                        : BSC_PRESET_TWO_COLUMNS);
  on_preset(self);
  gtk_spin_button_set_value(self->dpi, options->dpi > 0 ? options->dpi : USUAL_DPI);
  if (!fits || (options->width == 0 && options->height == 0))
    return;
  const BscExport size = bsc_journal_size(self->figure, options, BSC_FIGURE_SVG);
  gtk_spin_button_set_value(self->width, size.width);
  gtk_spin_button_set_value(self->height, size.height);
  adw_combo_row_set_selected(self->preset, CUSTOM_SIZE);
}

GtkWindow *bsc_export_dialog_new(GtkWindow *parent, BscFigure *figure, const char *chart,
                                 gboolean only_chart, BscScene *scene, const char *scenario_path,
                                 const char *name) {
  BscExportDialog *self = g_object_new(BSC_TYPE_EXPORT_DIALOG, "transient-for", parent, NULL);
  const BscFigureOptions *options = bsc_scenario_figure(scene->scenario, bsc_printout_view(figure));
  self->figure = bsc_figure_ref(figure);
  self->scene = bsc_scene_ref(scene);
  describe_embedding(self);
  self->chart = g_strdup(chart);
  self->name = g_strdup(name);
  self->sources = bsc_scenario_sources(scene->scenario, scenario_path);
  adw_combo_row_set_selected(self->scope, only_chart ? 1 : 0);
  load_size(self, options, only_chart);
  bsc_export_look_load(self->look, scene, figure, options);
  self->quiet = FALSE;
  on_scope(self);
  return GTK_WINDOW(self);
}
