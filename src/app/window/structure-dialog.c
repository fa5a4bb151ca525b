#include "app/window/structure-dialog.h"

#include "app/plot/plot.h"
#include "app/resources.h"
#include "app/toolkit/chooser.h"
#include "app/toolkit/dialog.h"
#include "app/toolkit/drop-down.h"
#include "app/toolkit/job.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "dataset/structure-start.h"
#include "figures/frame.h"
#include "models/structure/structure.h"
#include "scenario/cross-sections.h"

#include <string.h>

enum { TYPING_DELAY = 120, NAMED_MODES = 3 };

struct _BscStructureDialog {
  AdwWindow parent_instance;
  GtkDropDown *kind, *shape, *material;
  GtkListBox *dimensions;
  AdwActionRow *rows[BSC_N_DIMENSIONS], *size_row;
  GtkEditable *fields[BSC_N_DIMENSIONS], *size;
  BscPlot *plot;
  GtkLabel *status;
  GtkWidget *create;
  gboolean filling, wanted; /* the second: to be made as soon as the job is done */
  BscJob *job;
  BscScenario *scenario;
};

G_DEFINE_FINAL_TYPE(BscStructureDialog, bsc_structure_dialog, ADW_TYPE_WINDOW)

static guint made_signal;

typedef struct {
  BscTemplateOptions options; /* owns its section */
  GStrv paths;                /* in its place */
} Order;

static void free_order(gpointer data) {
  Order *order = data;
  g_free((char *)order->options.section);
  g_strfreev(order->paths);
  g_free(order);
}

static gpointer work(BscJob *job, gpointer data, GError **error) {
  const Order *order = data;
  g_autoptr(BscScenario) scenario =
      order->paths ? bsc_start_from_matrices((const char *const *)order->paths,
                                             bsc_job_get_cancellable(job), error)
                   : bsc_start_from_template(&order->options, error);
  return scenario && bsc_model_prepare_cancellable(bsc_scenario_model(scenario),
                                                   bsc_job_get_cancellable(job), error)
             ? g_steal_pointer(&scenario)
             : NULL;
}

static void say(BscStructureDialog *self, const char *text, gboolean fault) {
  gtk_label_set_text(self->status, text);
  bsc_set_style(GTK_WIDGET(self->status), "error", fault);
}

static void refuse(BscStructureDialog *self, const char *place, const char *reason) {
  g_autofree char *text =
      place ? g_strdup_printf("%s: %s", place, reason) : bsc_as_sentence(reason);
  say(self, text, TRUE);
  self->wanted = FALSE;
}

static void show_fault(BscStructureDialog *self, const GError *error) {
  const char *key = bsc_error_key(error),
             *place = g_strcmp0(key, "section") == 0 ? _("Size") : NULL;
  for (BscDimension i = 0; i < BSC_N_DIMENSIONS; i++)
    if (g_strcmp0(key, bsc_dimensions[i].key) == 0)
      place = adw_preferences_row_get_title(ADW_PREFERENCES_ROW(self->rows[i]));
  refuse(self, place, place ? bsc_error_reason(error) : error->message);
}

static void preview(BscStructureDialog *self) {
  g_autoptr(BscFrameDrawing) drawing = bsc_frame_drawing_new(self->scenario);
  g_autoptr(BscFigure) figure = bsc_figure_new(NULL);
  g_autoptr(GString) modes = g_string_new(NULL);
  const BscModel *model = bsc_scenario_model(self->scenario);
  bsc_frame_put_rest(drawing, bsc_figure_add(figure, BSC_FRAME_CHART, 0, 0));
  bsc_plot_set_figure(self->plot, figure);
  for (size_t i = 0; i < MIN(bsc_model_structure(model)->n_modes, NAMED_MODES); i++) {
    g_autofree char *mode = bsc_structure_name_mode(model, i);
    g_string_append_printf(modes, "%s%s", i ? "  ·  " : "", mode);
  }
  say(self, modes->str, FALSE);
}

static void finish(BscStructureDialog *self) {
  g_autoptr(BscScenario) scenario = bsc_scenario_ref(self->scenario);
  g_autoptr(BscStructureDialog) kept = g_object_ref(self);
  gtk_widget_hide(GTK_WIDGET(kept));
  g_signal_emit(kept, made_signal, 0, scenario);
  gtk_window_destroy(GTK_WINDOW(kept));
}

static void on_done(gpointer owner, gpointer scenario, const GError *error) {
  BscStructureDialog *self = owner;
  const gboolean of_files = ((const Order *)bsc_job_get_input(self->job))->paths != NULL;
  if (scenario) {
    g_clear_pointer(&self->scenario, bsc_scenario_unref);
    self->scenario = scenario;
  } else {
    show_fault(self, error);
  }
  g_clear_pointer(&self->job, bsc_job_free);
  gtk_widget_set_sensitive(self->create, self->scenario != NULL);
  if (scenario && (self->wanted || of_files))
    finish(self);
  else if (scenario)
    preview(self);
}

static void start(BscStructureDialog *self, const Order *order) {
  static const BscJobClass class = {work, on_done, NULL, free_order,
                                    (GDestroyNotify)bsc_scenario_unref};
  g_clear_pointer(&self->job, bsc_job_free);
  self->job = bsc_job_new(&class, g_memdup2(order, sizeof *order), self, TYPING_DELAY);
}

static void on_changed(BscStructureDialog *self) {
  if (self->filling)
    return;
  g_clear_pointer(&self->job, bsc_job_free);
  g_clear_pointer(&self->scenario, bsc_scenario_unref);
  Order order = {bsc_template_defaults(&bsc_templates[gtk_drop_down_get_selected(self->kind)])};
  for (BscDimension i = 0; i < BSC_N_DIMENSIONS; i++) {
    const char *label = order.options.kind->dimensions[i].label;
    if (label &&
        !bsc_parse_entry(gtk_editable_get_text(self->fields[i]), &order.options.dimensions[i])) {
      refuse(self, _(label), _("must be a number"));
      gtk_widget_set_sensitive(self->create, FALSE);
      return;
    }
  }
  order.options.section =
      g_strjoin(" ", bsc_cross_shapes[gtk_drop_down_get_selected(self->shape)].id,
                gtk_editable_get_text(self->size), NULL);
  order.options.material = bsc_materials[gtk_drop_down_get_selected(self->material)].id;
  gtk_widget_set_sensitive(self->create, TRUE);
  start(self, &order);
}

static void on_shape(BscStructureDialog *self) {
  const BscCrossShape *shape = &bsc_cross_shapes[gtk_drop_down_get_selected(self->shape)];
  adw_action_row_set_subtitle(self->size_row, _(shape->sizes));
  gtk_editable_set_text(self->size, shape->example);
  on_changed(self);
}

static void show_section(BscStructureDialog *self, const char *section) {
  guint shape = 0;
  while (!g_str_has_prefix(section, bsc_cross_shapes[shape].id))
    shape++;
  gtk_drop_down_set_selected(self->shape, shape);
  on_shape(self);
  g_auto(GStrv) sizes = g_strsplit(strchr(section, ' ') + 1, "x", -1);
  g_autofree char *text = g_strjoinv(" × ", sizes);
  gtk_editable_set_text(self->size, text);
}

static void on_kind(BscStructureDialog *self) {
  const BscTemplate *kind = &bsc_templates[gtk_drop_down_get_selected(self->kind)];
  self->filling = TRUE;
  for (BscDimension i = 0; i < BSC_N_DIMENSIONS; i++) {
    const char *label = kind->dimensions[i].label;
    g_autofree char *text = bsc_format_entry(kind->dimensions[i].value);
    gtk_widget_set_visible(GTK_WIDGET(self->rows[i]), label != NULL);
    adw_preferences_row_set_title(ADW_PREFERENCES_ROW(self->rows[i]), label ? _(label) : "");
    bsc_set_accessible_name(GTK_WIDGET(self->fields[i]), label ? _(label) : "");
    gtk_editable_set_text(self->fields[i], text);
  }
  show_section(self, kind->section);
  self->filling = FALSE;
  bsc_plot_start_afresh(self->plot);
  on_changed(self);
}

static void on_create(BscStructureDialog *self) {
  self->wanted = TRUE;
  if (!self->job && self->scenario)
    finish(self);
}

static void on_files(gpointer dialog, const char *const *paths,
                     G_GNUC_UNUSED GtkFileChooser *chooser) {
  if (!paths[0])
    return;
  say(dialog, _("Reading the matrices, and finding their modes…"), FALSE);
  start(dialog, &(Order){.paths = g_strdupv((char **)paths)});
}

static void choose_files(BscStructureDialog *self) {
  GtkFileChooser *chooser = bsc_chooser_to_open(
      GTK_WIDGET(self), _("Choose the Files of M, K and Any C"), on_files, self);
  gtk_file_chooser_set_select_multiple(chooser, TRUE);
  bsc_chooser_show(chooser, NULL);
}

static void dispose(GObject *object) {
  BscStructureDialog *self = BSC_STRUCTURE_DIALOG(object);
  self->filling = TRUE;
  g_clear_pointer(&self->job, bsc_job_free);
  g_clear_pointer(&self->scenario, bsc_scenario_unref);
  G_OBJECT_CLASS(bsc_structure_dialog_parent_class)->dispose(object);
}

static void bsc_structure_dialog_class_init(BscStructureDialogClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = dispose;
  made_signal = g_signal_new("made", BSC_TYPE_STRUCTURE_DIALOG, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                             NULL, G_TYPE_NONE, 1, G_TYPE_POINTER);
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  g_type_ensure(BSC_TYPE_PLOT);
  bsc_resources_set_template(widget, "structure-dialog");
  gtk_widget_class_bind_template_child(widget, BscStructureDialog, kind);
  gtk_widget_class_bind_template_child(widget, BscStructureDialog, shape);
  gtk_widget_class_bind_template_child(widget, BscStructureDialog, material);
  gtk_widget_class_bind_template_child(widget, BscStructureDialog, dimensions);
  gtk_widget_class_bind_template_child(widget, BscStructureDialog, size_row);
  gtk_widget_class_bind_template_child(widget, BscStructureDialog, size);
  gtk_widget_class_bind_template_child(widget, BscStructureDialog, plot);
  gtk_widget_class_bind_template_child(widget, BscStructureDialog, status);
  gtk_widget_class_bind_template_child(widget, BscStructureDialog, create);
  gtk_widget_class_bind_template_callback(widget, on_changed);
  gtk_widget_class_bind_template_callback(widget, on_create);
  gtk_widget_class_bind_template_callback(widget, choose_files);
  gtk_widget_class_add_binding_action(widget, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void add_dimension(BscStructureDialog *self, BscDimension dimension) {
  GtkWidget *field = g_object_new(GTK_TYPE_ENTRY, "valign", GTK_ALIGN_CENTER, "xalign", 1.F,
                                  "width-chars", 7, "max-width-chars", 7, NULL);
  AdwActionRow *row = self->rows[dimension] = ADW_ACTION_ROW(adw_action_row_new());
  self->fields[dimension] = GTK_EDITABLE(field);
  adw_action_row_add_suffix(row, field);
  adw_action_row_add_suffix(row,
                            g_object_new(GTK_TYPE_LABEL, "label", bsc_dimensions[dimension].unit,
                                         "width-chars", 2, "xalign", 0.F, NULL));
  gtk_list_box_append(self->dimensions, GTK_WIDGET(row));
  g_signal_connect_swapped(field, "changed", G_CALLBACK(on_changed), self);
}

static void offer(GtkDropDown *drop_down, const char *label) {
  gtk_string_list_append(GTK_STRING_LIST(gtk_drop_down_get_model(drop_down)), _(label));
}

static void watch(BscStructureDialog *self, GtkDropDown *drop_down,
                  void (*chosen)(BscStructureDialog *)) {
  bsc_drop_down_mend(drop_down);
  g_signal_connect_object(drop_down, "notify::selected", G_CALLBACK(chosen), self,
                          G_CONNECT_SWAPPED);
}

static void bsc_structure_dialog_init(BscStructureDialog *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  for (BscDimension i = 0; i < BSC_N_DIMENSIONS; i++)
    add_dimension(self, i);
  for (const BscTemplate *kind = bsc_templates; kind->id; kind++)
    offer(self->kind, kind->label);
  for (const BscCrossShape *shape = bsc_cross_shapes; shape->id; shape++)
    offer(self->shape, shape->label);
  for (const BscMaterial *material = bsc_materials; material->id; material++)
    offer(self->material, material->label);
  watch(self, self->kind, on_kind);
  watch(self, self->shape, on_shape);
  watch(self, self->material, on_changed);
  bsc_dialog_take_enter(GTK_WINDOW(self), self->create);
  on_kind(self);
}

GtkWindow *bsc_structure_dialog_new(GtkWindow *parent) {
  return g_object_new(BSC_TYPE_STRUCTURE_DIALOG, "transient-for", parent, NULL);
}
