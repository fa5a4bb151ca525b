#include "app/views/job-pane.h"

#include "app/resources.h"
#include "app/toolkit/actions.h"
#include "app/toolkit/chooser.h"
#include "app/toolkit/job.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "base/output.h"

typedef struct {
  GtkWidget *tail, *button, *progress, *save;
  BscView *view;
  BscJob *job;
  BscScenario *scenario; /* of the outcome or the failure */
  gpointer outcome;
  GError *failure;
  gboolean on_show;
} BscJobPanePrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(BscJobPane, bsc_job_pane, GTK_TYPE_BOX)

/* A static type's class lasts as long as the program, so a job may outlive its pane. */
typedef struct {
  BscJobOrder order;
  const BscJobPaneClass *class;
} Input;

static void free_input(gpointer data) {
  Input *input = data;
  bsc_scenario_unref(input->order.scenario);
  g_clear_pointer(&input->order.dataset, bsc_dataset_unref);
  if (input->order.own)
    input->class->free_order(input->order.own);
  g_free(input);
}

static gpointer work(BscJob *job, gpointer data, GError **error) {
  const Input *input = data;
  g_autoptr(BscPool) pool = bsc_pool_new(bsc_runner_threads());
  const BscEffort effort = {pool, bsc_job_get_cancellable(job), bsc_job_report, job};
  return input->class->work(&input->order, &effort, error);
}

static void show_state(BscJobPane *pane) {
  BscJobPanePrivate *self = bsc_job_pane_get_instance_private(pane);
  gtk_button_set_label(GTK_BUTTON(self->button),
                       self->job ? _("Cancel") : _(BSC_JOB_PANE_GET_CLASS(pane)->label));
  bsc_set_accessible_name(self->button, gtk_button_get_label(GTK_BUTTON(self->button)));
  gtk_widget_set_visible(self->progress, self->job != NULL);
  bsc_view_rebuild(self->view);
}

static void forget(BscJobPane *pane) {
  BscJobPanePrivate *self = bsc_job_pane_get_instance_private(pane);
  g_clear_pointer(&self->outcome, BSC_JOB_PANE_GET_CLASS(pane)->free_outcome);
  g_clear_pointer(&self->scenario, bsc_scenario_unref);
  g_clear_error(&self->failure);
  self->on_show = FALSE;
}

static void settle(BscJobPane *pane, BscScenario *scenario, gpointer outcome, const GError *error) {
  BscJobPanePrivate *self = bsc_job_pane_get_instance_private(pane);
  forget(pane);
  self->scenario = bsc_scenario_ref(scenario);
  self->outcome = outcome;
  self->failure = error ? g_error_copy(error) : NULL;
  g_clear_pointer(&self->job, bsc_job_free);
  show_state(pane);
}

static BscScenario *scenario_at_work(const BscJobPanePrivate *self) {
  return ((const Input *)bsc_job_get_input(self->job))->order.scenario;
}

static void take_outcome(gpointer pane, gpointer outcome, const GError *error) {
  settle(pane, scenario_at_work(bsc_job_pane_get_instance_private(pane)), outcome, error);
}

static void show_progress(gpointer pane, double fraction) {
  const BscJobPanePrivate *self = bsc_job_pane_get_instance_private(pane);
  gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(self->progress), fraction);
}

static void cancel(BscJobPane *pane) {
  BscJobPanePrivate *self = bsc_job_pane_get_instance_private(pane);
  g_clear_pointer(&self->job, bsc_job_free);
  show_state(pane);
}

void bsc_job_pane_toggle(BscJobPane *pane) {
  BscJobPanePrivate *self = bsc_job_pane_get_instance_private(pane);
  const BscJobPaneClass *class = BSC_JOB_PANE_GET_CLASS(pane);
  gtk_widget_activate_action(GTK_WIDGET(pane), "win.view", "s", class->view_id);
  bsc_view_set_mode(self->view, class->action);
  if (self->job) {
    cancel(pane);
    return;
  }
  BscScenario *scenario = bsc_document_get_scenario(bsc_view_get_document(self->view));
  const BscScene *scene = bsc_playback_get_scene(bsc_view_get_playback(self->view));
  g_autoptr(GError) error = NULL;
  if (scene && class->prepare)
    class->prepare(pane, scene, NULL);
  gpointer own = class->order ? class->order(pane, scenario, &error) : NULL;
  if (error) {
    settle(pane, scenario, NULL, error);
    return;
  }
  Input *input = g_new(Input, 1);
  *input = (Input){
      {bsc_scenario_ref(scenario), scene ? bsc_dataset_ref(scene->dataset) : NULL, own}, class};
  self->job = bsc_job_new(
      &(BscJobClass){work, take_outcome, show_progress, free_input, class->free_outcome}, input,
      pane, 0);
  show_progress(pane, 0);
  show_state(pane);
}

gboolean bsc_job_pane_is_working(BscJobPane *pane) {
  return ((BscJobPanePrivate *)bsc_job_pane_get_instance_private(pane))->job != NULL;
}

gpointer bsc_job_pane_get_outcome(BscJobPane *pane) {
  const BscJobPanePrivate *self = bsc_job_pane_get_instance_private(pane);
  return self->on_show ? self->outcome : NULL;
}

gpointer bsc_job_pane_find_outcome(BscJobPane *pane, const BscScene *scene) {
  const BscJobPanePrivate *self = bsc_job_pane_get_instance_private(pane);
  const BscJobPaneClass *class = BSC_JOB_PANE_GET_CLASS(pane);
  return self->outcome && bsc_scenario_computes_alike(self->scenario, scene->scenario) &&
                 (!class->holds || class->holds(self->outcome, scene))
             ? self->outcome
             : NULL;
}

BscView *bsc_job_pane_get_view(BscJobPane *pane) {
  return ((BscJobPanePrivate *)bsc_job_pane_get_instance_private(pane))->view;
}

BscFigure *bsc_job_pane_build(BscJobPane *pane, const BscScene *scene, BscFindings *findings,
                              GError **error) {
  BscJobPanePrivate *self = bsc_job_pane_get_instance_private(pane);
  const BscJobPaneClass *class = BSC_JOB_PANE_GET_CLASS(pane);
  const gboolean possible = !class->prepare || class->prepare(pane, scene, error);
  const gboolean current = possible && !self->job && self->scenario &&
                           bsc_scenario_computes_alike(self->scenario, scene->scenario);
  self->on_show = current && bsc_job_pane_find_outcome(pane, scene);
  gtk_widget_set_visible(self->save, self->on_show);
  gtk_widget_set_visible(self->button, possible);
  bsc_set_style(self->button, "suggested-action", !self->job && !self->on_show);
  if (self->on_show)
    return class->show(pane, self->outcome, scene, findings, error);
  bsc_findings_show(findings, NULL);
  g_autofree char *failure =
      current && self->failure ? bsc_as_sentence(self->failure->message) : NULL;
  if (possible)
    bsc_fail(error, "%s", failure ? failure : _(self->job ? class->working : class->invitation));
  return NULL;
}

static void save_to(gpointer data, const char *const *paths,
                    G_GNUC_UNUSED GtkFileChooser *chooser) {
  BscJobPane *pane = data;
  gconstpointer outcome = bsc_job_pane_get_outcome(pane);
  g_autoptr(GPtrArray) sources =
      bsc_document_sources(bsc_view_get_document(bsc_job_pane_get_view(pane)));
  g_autoptr(GError) error = NULL;
  if (outcome && *paths &&
      (!bsc_output_check(*paths, sources, &error) ||
       !BSC_JOB_PANE_GET_CLASS(pane)->save(outcome, *paths, &error)))
    bsc_show_error(GTK_WIDGET(pane), _("Could Not Save the Table"), error->message);
}

/* An empty path asks for one. */
static void save(BscJobPane *pane, GVariant *path) {
  if (*g_variant_get_string(path, NULL))
    save_to(pane, (const char *const[]){g_variant_get_string(path, NULL), NULL}, NULL);
  else if (bsc_job_pane_get_outcome(pane))
    bsc_chooser_show(bsc_chooser_to_save(GTK_WIDGET(pane), _("Save as CSV"),
                                         BSC_JOB_PANE_GET_CLASS(pane)->file_name, save_to, pane),
                     NULL);
}

static void on_mode(BscJobPane *pane) {
  gtk_widget_set_visible(
      GTK_WIDGET(pane),
      bsc_view_is_in_mode(bsc_job_pane_get_view(pane), BSC_JOB_PANE_GET_CLASS(pane)->action));
}

static void on_document(BscJobPane *pane, BscDocument *document) {
  const BscJobPanePrivate *self = bsc_job_pane_get_instance_private(pane);
  if (self->job &&
      !bsc_scenario_computes_alike(scenario_at_work(self), bsc_document_get_scenario(document)))
    cancel(pane);
}

void bsc_job_pane_install(BscJobPane *pane, BscView *view, GActionMap *map) {
  BscJobPanePrivate *self = bsc_job_pane_get_instance_private(pane);
  const BscJobPaneClass *class = BSC_JOB_PANE_GET_CLASS(pane);
  const BscAction actions[] = {{class->action, G_CALLBACK(bsc_job_pane_toggle)},
                               {class->save_action, G_CALLBACK(save), "s"},
                               {0}};
  self->view = view;
  bsc_actions_add(map, actions, pane);
  gtk_actionable_set_action_name(GTK_ACTIONABLE(self->button), BSC_KEY("win.%s", class->action));
  gtk_actionable_set_action_target(GTK_ACTIONABLE(self->save), "s", "");
  gtk_actionable_set_action_name(GTK_ACTIONABLE(self->save), BSC_KEY("win.%s", class->save_action));
  g_signal_connect_object(bsc_view_get_document(view), "changed", G_CALLBACK(on_document), pane,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(view, "notify::view-mode", G_CALLBACK(on_mode), pane, G_CONNECT_SWAPPED);
  gtk_box_reorder_child_after(GTK_BOX(pane), self->tail,
                              gtk_widget_get_last_child(GTK_WIDGET(pane)));
  show_state(pane);
}

static void dispose(GObject *object) {
  BscJobPanePrivate *self = bsc_job_pane_get_instance_private(BSC_JOB_PANE(object));
  g_clear_pointer(&self->job, bsc_job_free);
  forget(BSC_JOB_PANE(object));
  G_OBJECT_CLASS(bsc_job_pane_parent_class)->dispose(object);
}

static void bsc_job_pane_class_init(BscJobPaneClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = dispose;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "job-pane");
  gtk_widget_class_bind_template_child_private(widget, BscJobPane, tail);
  gtk_widget_class_bind_template_child_private(widget, BscJobPane, button);
  gtk_widget_class_bind_template_child_private(widget, BscJobPane, progress);
  gtk_widget_class_bind_template_child_private(widget, BscJobPane, save);
}

static void bsc_job_pane_init(BscJobPane *pane) {
  gtk_widget_init_template(GTK_WIDGET(pane));
}
