#include "app/panels/sidebar.h"

#include "app/panels/panels.h"
#include "app/resources.h"
#include "app/toolkit/job.h"
#include "models/modes.h"

#include <adwaita.h>

static const struct {
  const char *name;
  BscPanel *describe;
} panels[] = {
    {"system", bsc_panel_system},   {"data", bsc_panel_data},   {"sensors", bsc_panel_sensors},
    {"filters", bsc_panel_filters}, {"noise", bsc_panel_noise}, {"scenario", bsc_panel_scenario},
};

struct _BscSidebar {
  GtkBox parent;
  GtkLabel *title, *status, *draft_fault;
  GtkViewport *viewport;
  GtkWidget *draft_bar;
  BscForm *form;
  BscDocument *document;
  BscDataset *dataset;
  GError *refusal;
  GArray *modes;
  BscModel *modes_of; /* the model whose modes were last asked for */
  BscJob *finding_modes;
  gboolean stopped;
};

G_DEFINE_FINAL_TYPE(BscSidebar, bsc_sidebar, GTK_TYPE_BOX)

static gpointer find_modes(BscJob *job, gpointer model, GError **error) {
  return bsc_model_prepare_cancellable(model, bsc_job_get_cancellable(job), error)
             ? bsc_model_modes(model)
             : NULL;
}

static void on_modes(gpointer owner, gpointer modes, G_GNUC_UNUSED const GError *error) {
  BscSidebar *self = owner;
  g_clear_pointer(&self->finding_modes, bsc_job_free);
  g_clear_pointer(&self->modes, g_array_unref);
  self->modes = modes;
  bsc_form_queue_refresh(self->form);
}

/* On a thread, since a long chain's eigenvalues take as long as many frames. */
static void want_modes(BscSidebar *self) {
  static const BscJobClass class = {find_modes, on_modes, NULL, (GDestroyNotify)bsc_model_unref,
                                    (GDestroyNotify)g_array_unref};
  BscModel *model = bsc_scenario_model(bsc_document_get_scenario(self->document));
  if (self->finding_modes || self->modes_of == model ||
      (self->stopped && !bsc_model_prepare_at_once(model)))
    return;
  g_clear_pointer(&self->modes_of, bsc_model_unref);
  self->modes_of = bsc_model_ref(model);
  self->finding_modes = bsc_job_new(&class, bsc_model_ref(model), self, 0);
}

/* The job would keep a structure's reduction going that nothing else wants. */
static void forget_reduction(BscSidebar *self) {
  if (!self->finding_modes || bsc_model_is_prepared(self->modes_of))
    return;
  g_clear_pointer(&self->finding_modes, bsc_job_free);
  g_clear_pointer(&self->modes_of, bsc_model_unref);
  bsc_form_queue_refresh(self->form);
}

static void show_title(BscSidebar *self) {
  const char *path = bsc_document_get_path(self->document);
  const char *description =
      bsc_value_text(bsc_scenario_root(bsc_document_get_scenario(self->document)), "description");
  const gboolean modified = bsc_document_is_modified(self->document);
  g_autofree char *title = bsc_document_title(self->document);
  g_autofree char *name = path ? g_filename_display_basename(path) : NULL;
  g_autofree char *status = name ? g_strdup_printf(modified ? _("%s, edited") : "%s", name)
                                 : g_strdup(modified ? _("Edited, not saved") : _("Not in a file"));
  gtk_label_set_text(self->title, title);
  gtk_label_set_text(self->status, status);
  gtk_widget_set_tooltip_text(GTK_WIDGET(self->title), !description || !*description ? title
                                                       : path                        ? description
                                                              : _(description));
}

static void describe(BscForm *form, gpointer data) {
  BscSidebar *self = data;
  const BscPanelFacts facts = {self->dataset, self->refusal, self->modes};
  for (size_t i = 0; i < G_N_ELEMENTS(panels); i++)
    if (panels[i].describe(form, &facts) && panels[i].describe == bsc_panel_system)
      want_modes(self);
  const char *fault = bsc_form_draft_fault(form);
  gtk_widget_set_visible(self->draft_bar, fault != NULL);
  gtk_label_set_text(self->draft_fault, fault ? fault : "");
}

BscForm *bsc_sidebar_get_form(BscSidebar *self) {
  return self->form;
}

void bsc_sidebar_set_record(BscSidebar *self, BscDataset *dataset, const GError *refusal) {
  if (dataset == self->dataset && g_strcmp0(refusal ? refusal->message : NULL,
                                            self->refusal ? self->refusal->message : NULL) == 0)
    return;
  BscDataset *kept = dataset ? bsc_dataset_ref(dataset) : NULL;
  g_clear_pointer(&self->dataset, bsc_dataset_unref);
  g_clear_error(&self->refusal);
  self->dataset = kept;
  self->refusal = refusal ? g_error_copy(refusal) : NULL;
  bsc_form_queue_refresh(self->form);
}

void bsc_sidebar_set_stopped(BscSidebar *self, gboolean stopped) {
  if (stopped == self->stopped)
    return;
  self->stopped = stopped;
  bsc_form_queue_refresh(self->form);
  if (!stopped)
    return;
  forget_reduction(self);
  if (self->modes_of != bsc_scenario_model(bsc_document_get_scenario(self->document)))
    g_clear_pointer(&self->modes, g_array_unref);
}

void bsc_sidebar_show_panel(BscSidebar *self, const char *name) {
  bsc_form_commit(self->form);
  for (size_t i = 0; i < G_N_ELEMENTS(panels); i++)
    bsc_form_set_open(self->form, panels[i].name, g_str_equal(panels[i].name, name));
  GtkWidget *row = bsc_form_find_row(self->form, name);
  if (row && !gtk_widget_get_focus_child(row))
    gtk_widget_child_focus(row, GTK_DIR_TAB_FORWARD);
  gtk_adjustment_set_value(gtk_scrollable_get_vadjustment(GTK_SCROLLABLE(self->viewport)), 0);
}

static void discard_draft(BscSidebar *self) {
  while (bsc_form_discard(self->form))
    continue;
}

static void dispose(GObject *object) {
  BscSidebar *self = BSC_SIDEBAR(object);
  if (self->document)
    g_signal_handlers_disconnect_by_data(self->document, self);
  g_clear_object(&self->document);
  g_clear_pointer(&self->finding_modes, bsc_job_free);
  gtk_widget_dispose_template(GTK_WIDGET(self), BSC_TYPE_SIDEBAR);
  G_OBJECT_CLASS(bsc_sidebar_parent_class)->dispose(object);
}

static void finalize(GObject *object) {
  BscSidebar *self = BSC_SIDEBAR(object);
  g_clear_pointer(&self->dataset, bsc_dataset_unref);
  g_clear_pointer(&self->modes, g_array_unref);
  g_clear_pointer(&self->modes_of, bsc_model_unref);
  g_clear_error(&self->refusal);
  G_OBJECT_CLASS(bsc_sidebar_parent_class)->finalize(object);
}

static void bsc_sidebar_class_init(BscSidebarClass *class) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  G_OBJECT_CLASS(class)->dispose = dispose;
  G_OBJECT_CLASS(class)->finalize = finalize;
  bsc_resources_set_template(widget, "sidebar");
  gtk_widget_class_bind_template_child(widget, BscSidebar, title);
  gtk_widget_class_bind_template_child(widget, BscSidebar, status);
  gtk_widget_class_bind_template_child(widget, BscSidebar, viewport);
  gtk_widget_class_bind_template_child(widget, BscSidebar, draft_bar);
  gtk_widget_class_bind_template_child(widget, BscSidebar, draft_fault);
  gtk_widget_class_bind_template_callback(widget, discard_draft);
}

static void bsc_sidebar_init(BscSidebar *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *bsc_sidebar_new(BscDocument *document) {
  BscSidebar *self = g_object_new(BSC_TYPE_SIDEBAR, NULL);
  self->document = g_object_ref(document);
  self->form = BSC_FORM(bsc_form_new(document, describe, self));
  gtk_viewport_set_child(self->viewport, GTK_WIDGET(self->form));
  g_signal_connect_swapped(document, "changed", G_CALLBACK(show_title), self);
  g_signal_connect_swapped(document, "changed", G_CALLBACK(forget_reduction), self);
  g_signal_connect_swapped(document, "saved", G_CALLBACK(show_title), self);
  g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                          G_CALLBACK(bsc_form_queue_refresh), self->form, G_CONNECT_SWAPPED);
  show_title(self);
  return GTK_WIDGET(self);
}
