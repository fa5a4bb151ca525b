/* The Model view's test: the model in open loop, over data that it has not seen. */
#include "analysis/validation-record.h"
#include "app/resources.h"
#include "app/toolkit/chooser.h"
#include "app/toolkit/job.h"
#include "app/toolkit/widgets.h"
#include "app/views/model/mode.h"
#include "base/error.h"
#include "figures/curves.h"
#include "figures/validation.h"

typedef struct {
  BscScenario *scenario;
  BscDataset *fitted;
} Order;

typedef struct {
  GtkBox parent_instance;
  BscView *view; /* which holds it */
  GtkWidget *mark, *verdict, *remarks, *own_record;
  Order asked;
  BscJob *job;
  BscValidation *validation;
  char *refusal;
} BscValidationPane;
typedef GtkBoxClass BscValidationPaneClass;

static GType bsc_validation_pane_get_type(void);
G_DEFINE_FINAL_TYPE(BscValidationPane, bsc_validation_pane, GTK_TYPE_BOX)

static void clear_order(Order *order) {
  g_clear_pointer(&order->scenario, bsc_scenario_unref);
  g_clear_pointer(&order->fitted, bsc_dataset_unref);
}

static void free_order(gpointer order) {
  clear_order(order);
  g_free(order);
}

static void forget(BscValidationPane *self) {
  g_clear_pointer(&self->job, bsc_job_free);
  g_clear_pointer(&self->validation, bsc_validation_unref);
  g_clear_pointer(&self->refusal, g_free);
  clear_order(&self->asked);
}

static gpointer work(BscJob *job, gpointer input, GError **error) {
  const Order *order = input;
  return bsc_validation_new(order->scenario, order->fitted, bsc_job_get_cancellable(job), error);
}

static void on_done(gpointer owner, gpointer validation, const GError *error) {
  BscValidationPane *self = owner;
  self->validation = validation;
  self->refusal = validation ? NULL : g_strdup(error->message);
  g_clear_pointer(&self->job, bsc_job_free);
  bsc_view_rebuild(self->view);
}

static void keep_current(BscValidationPane *self, const BscScene *scene) {
  static const BscJobClass class = {work, on_done, NULL, free_order,
                                    (GDestroyNotify)bsc_validation_unref};
  if (self->asked.scenario == scene->scenario && self->asked.fitted == scene->dataset)
    return;
  forget(self);
  self->asked = (Order){bsc_scenario_ref(scene->scenario), bsc_dataset_ref(scene->dataset)};
  const Order order = {bsc_scenario_ref(scene->scenario), bsc_dataset_ref(scene->dataset)};
  self->job = bsc_job_new(&class, g_memdup2(&order, sizeof order), self, 0);
}

static void add_remark(const BscValidationPane *self, const char *text, gboolean ok) {
  GtkWidget *line = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 9);
  gtk_box_append(GTK_BOX(line), bsc_new_verdict_mark(ok));
  bsc_append_paragraph(line, text, NULL);
  gtk_box_append(GTK_BOX(self->remarks), line);
}

static void show(const BscValidationPane *self) {
  const BscValidation *validation = self->validation;
  gtk_widget_set_visible(self->own_record,
                         bsc_scenario_options(self->asked.scenario)->validation.file != NULL);
  gtk_widget_set_visible(self->mark, validation != NULL);
  gtk_label_set_text(GTK_LABEL(self->verdict), validation ? validation->verdict : "");
  bsc_empty_box(self->remarks);
  if (!validation)
    return;
  bsc_show_verdict_mark(self->mark, bsc_validation_is_sound(validation));
  for (guint i = 0; i < validation->cautions->len; i++)
    add_remark(self, validation->cautions->pdata[i], FALSE);
  if (validation->agreement)
    add_remark(self, validation->agreement, TRUE);
  bsc_append_paragraph(self->remarks, validation->method, "method");
}

static BscFigure *build(const BscModeContext *context, GError **error) {
  BscValidationPane *self = (BscValidationPane *)context->widgets.below;
  keep_current(self, context->scene);
  show(self);
  return self->validation
             ? bsc_figure_validation(self->validation)
             : bsc_figure_refuse(error, self->refusal ? self->refusal : _("Replaying the model…"));
}

static void use_files(BscValidationPane *self, const char *const *paths) {
  BscDocument *document = bsc_view_get_document(self->view);
  g_autoptr(GError) error = NULL;
  g_autoptr(BscScenario) scenario =
      bsc_validation_with_files(bsc_document_get_scenario(document), paths, &error);
  g_autofree char *reason = scenario ? NULL : bsc_as_sentence(error->message);
  if (scenario)
    bsc_document_replace(document, scenario, NULL);
  else
    bsc_show_error(GTK_WIDGET(self), _("Could Not Use That Record"), reason);
}

static void on_chosen(gpointer self, const char *const *paths,
                      G_GNUC_UNUSED GtkFileChooser *chooser) {
  if (paths[0])
    use_files(self, paths);
}

static void choose_record(BscValidationPane *self) {
  GtkFileChooser *chooser =
      bsc_chooser_to_open(GTK_WIDGET(self), _("Choose a Record"), on_chosen, self);
  gtk_file_chooser_set_select_multiple(chooser, TRUE);
  bsc_chooser_show(chooser, NULL);
}

static void use_own_record(BscValidationPane *self) {
  use_files(self, (const char *const[]){NULL});
}

static void dispose(GObject *object) {
  forget((BscValidationPane *)object);
  G_OBJECT_CLASS(bsc_validation_pane_parent_class)->dispose(object);
}

static void bsc_validation_pane_class_init(BscValidationPaneClass *klass) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = dispose;
  bsc_resources_set_template(widget, "validation-pane");
  gtk_widget_class_bind_template_child(widget, BscValidationPane, mark);
  gtk_widget_class_bind_template_child(widget, BscValidationPane, verdict);
  gtk_widget_class_bind_template_child(widget, BscValidationPane, remarks);
  gtk_widget_class_bind_template_child(widget, BscValidationPane, own_record);
  gtk_widget_class_bind_template_callback(widget, choose_record);
  gtk_widget_class_bind_template_callback(widget, use_own_record);
}

static void bsc_validation_pane_init(BscValidationPane *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

/* An old record must not stay in memory for a pane that is off screen. */
static void on_renewed(BscValidationPane *self) {
  if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
    forget(self);
}

static BscModeWidgets setup(BscView *view) {
  BscValidationPane *self = g_object_new(bsc_validation_pane_get_type(), NULL);
  self->view = view;
  g_signal_connect_object(bsc_view_get_playback(view), "renewed", G_CALLBACK(on_renewed), self,
                          G_CONNECT_SWAPPED);
  return (BscModeWidgets){.below = GTK_WIDGET(self)};
}

const BscModelMode bsc_mode_validate = {
    "validate",
    N_("Validate"),
    N_("The model in open loop, on rows or a record that it has not seen"),
    .has_no_filter = TRUE,
    .setup = setup,
    .build = build};
