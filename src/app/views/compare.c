/* The filters' scores as a table and as bars, and their spread over seeds as box plots; or a
 * ranking of models, or a sweep. */
#include "app/views/table.h"

#include "app/resources.h"
#include "app/toolkit/job.h"
#include "app/views/job-pane.h"
#include "app/views/pin-files.h"
#include "app/views/pin-list.h"
#include "app/views/score-table.h"
#include "base/error.h"
#include "figures/comparison.h"

#include <math.h>
#include <string.h>

typedef struct {
  BscScenario *scenario;
  size_t runs;
} Order;

typedef struct {
  BscView parent_instance;
  BscScoreTable *table;
  BscPinList *pins;
  BscPinFiles *pin_files;
  BscJobPane *ranking, *sweep;
  BscFindings *findings;
  GtkWidget *pin_place, *scores, *study_controls;
  GtkWidget *seeds, *button, *progress, *show_study;
  double measures[BSC_MAX_FILTERS][BSC_N_MEASURES]; /* those on show */
  BscScenario *studied;                             /* by the study, or the job that makes it */
  BscStudy *study;
  GError *failure;
  BscJob *job;
} BscCompareView;
typedef BscViewClass BscCompareViewClass;

G_DEFINE_FINAL_TYPE(BscCompareView, bsc_compare_view, BSC_TYPE_VIEW)

static void free_order(gpointer data) {
  Order *order = data;
  bsc_scenario_unref(order->scenario);
  g_free(order);
}

static gpointer run_study(BscJob *job, gpointer data, GError **error) {
  const Order *order = data;
  g_autoptr(BscPool) pool = bsc_pool_new(bsc_runner_threads());
  return bsc_study_run(order->scenario, order->runs, pool, bsc_job_get_cancellable(job),
                       bsc_job_report, job, error);
}

static void show_controls(BscCompareView *self) {
  gtk_button_set_label(GTK_BUTTON(self->button), self->job ? _("Cancel") : _("Run Study"));
  gtk_widget_set_sensitive(self->seeds, !self->job);
  gtk_widget_set_visible(self->progress, self->job != NULL);
  gtk_widget_set_visible(self->show_study, self->study || self->failure);
}

static void forget_study(BscCompareView *self) {
  g_clear_pointer(&self->job, bsc_job_free);
  g_clear_pointer(&self->study, bsc_study_free);
  g_clear_pointer(&self->studied, bsc_scenario_unref);
  g_clear_error(&self->failure);
}

static void take_study(gpointer owner, gpointer study, const GError *error) {
  BscCompareView *self = owner;
  g_clear_pointer(&self->job, bsc_job_free);
  g_clear_pointer(&self->study, bsc_study_free);
  g_clear_error(&self->failure);
  self->study = study;
  self->failure = error ? g_error_copy(error) : NULL;
  gtk_check_button_set_active(GTK_CHECK_BUTTON(self->show_study), TRUE);
  show_controls(self);
  bsc_view_rebuild(owner);
}

static void show_progress(gpointer owner, double fraction) {
  gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(((BscCompareView *)owner)->progress), fraction);
}

/* A study is of one scenario, and would mislead beside the scores of another. */
static void drop_stale_study(BscCompareView *self) {
  const BscScenario *scenario = bsc_document_get_scenario(bsc_view_get_document(BSC_VIEW(self)));
  if (self->studied && !bsc_scenario_computes_alike(self->studied, scenario))
    forget_study(self);
  gtk_widget_set_sensitive(self->button, bsc_scenario_n_filters(scenario) > 0);
  show_controls(self);
}

void bsc_compare_view_toggle_study(BscView *view) {
  static const BscJobClass class = {run_study, take_study, show_progress, free_order,
                                    (GDestroyNotify)bsc_study_free};
  BscCompareView *self = (BscCompareView *)view;
  BscScenario *scenario = bsc_document_get_scenario(bsc_view_get_document(view));
  bsc_view_set_mode(view, "");
  if (self->job || bsc_scenario_n_filters(scenario) == 0) {
    g_clear_pointer(&self->job, bsc_job_free);
    show_controls(self);
    return;
  }
  gtk_spin_button_update(GTK_SPIN_BUTTON(self->seeds));
  Order *order = g_new(Order, 1);
  *order = (Order){bsc_scenario_ref(scenario),
                   (size_t)gtk_spin_button_get_value_as_int(GTK_SPIN_BUTTON(self->seeds))};
  g_clear_pointer(&self->studied, bsc_scenario_unref);
  self->studied = bsc_scenario_ref(scenario);
  self->job = bsc_job_new(&class, order, self, 0);
  show_progress(self, 0);
  show_controls(self);
}

static gboolean shows_study(const BscCompareView *self, const BscScene *scene) {
  return (self->study || self->failure) &&
         bsc_scenario_computes_alike(self->studied, scene->scenario) &&
         gtk_check_button_get_active(GTK_CHECK_BUTTON(self->show_study));
}

gboolean bsc_compare_view_shows_study(BscView *view) {
  const BscCompareView *self = (BscCompareView *)view;
  const BscScene *scene = bsc_playback_get_scene(bsc_view_get_playback(view));
  return self->job || (scene && shows_study(self, scene));
}

/* Returns whether they differ from the last ones. */
static gboolean take_measures(BscCompareView *self, const BscScene *scene) {
  gboolean changed = FALSE;
  for (size_t i = 0; i < scene->n_tracks; i++)
    changed |=
        self->measures[i][BSC_MEASURE_SECONDS] != scene->tracks[i].measures[BSC_MEASURE_SECONDS] &&
        !isnan(scene->tracks[i].measures[BSC_MEASURE_SECONDS]);
  for (size_t i = 0; i < scene->n_tracks; i++)
    memcpy(self->measures[i], scene->tracks[i].measures, sizeof self->measures[i]);
  return changed;
}

/* NULL for the scores. */
static BscJobPane *pane_on_show(BscCompareView *self) {
  return bsc_view_is_in_mode(BSC_VIEW(self), "ranking") ? self->ranking
         : bsc_view_is_in_mode(BSC_VIEW(self), "sweep") ? self->sweep
                                                        : NULL;
}

static void on_mode(BscCompareView *self) {
  gtk_widget_set_visible(self->pin_place, pane_on_show(self) != self->sweep);
  gtk_widget_set_visible(self->scores, !pane_on_show(self));
  gtk_widget_set_visible(self->study_controls, !pane_on_show(self));
  bsc_findings_show(self->findings, NULL);
}

static BscFigure *build(BscView *view, BscScene *scene, GError **error) {
  BscCompareView *self = (BscCompareView *)view;
  bsc_score_table_show(self->table, pane_on_show(self) ? NULL : scene);
  if (pane_on_show(self))
    return bsc_job_pane_build(pane_on_show(self), scene, self->findings, error);
  take_measures(self, scene);
  if (!shows_study(self, scene))
    return bsc_figure_scores(scene, error);
  if (self->study)
    return bsc_figure_study(self->study, scene->scenario, error);
  g_propagate_error(error, g_error_copy(self->failure));
  return NULL;
}

static void update(BscView *view, BscScene *scene) {
  if (!pane_on_show((BscCompareView *)view) && take_measures((BscCompareView *)view, scene))
    bsc_view_rebuild(view);
}

static void on_renewed(BscCompareView *self, BscPlayback *playback) {
  if (!bsc_playback_get_scene(playback))
    bsc_findings_show(self->findings, NULL);
  if (!bsc_playback_get_scene(playback) || !gtk_widget_get_mapped(GTK_WIDGET(self)))
    bsc_score_table_show(self->table, NULL);
}

static void setup(BscView *view) {
  BscCompareView *self = (BscCompareView *)view;
  bsc_pin_list_follow(self->pins, bsc_view_get_document(view), bsc_view_get_playback(view));
  g_signal_connect(view, "notify::view-mode", G_CALLBACK(on_mode), NULL);
  g_signal_connect_object(bsc_view_get_document(view), "changed", G_CALLBACK(drop_stale_study),
                          self, G_CONNECT_SWAPPED);
  g_signal_connect_object(bsc_view_get_playback(view), "renewed", G_CALLBACK(on_renewed), self,
                          G_CONNECT_SWAPPED);
  drop_stale_study(self);
}

void bsc_compare_view_install_actions(BscView *view, GActionMap *map) {
  const BscCompareView *self = (BscCompareView *)view;
  bsc_view_add_mode_action(view, "compare-mode", map);
  bsc_job_pane_install(self->ranking, view, map);
  bsc_job_pane_install(self->sweep, view, map);
  bsc_pin_files_install(self->pin_files, bsc_view_get_document(view), bsc_view_get_playback(view),
                        map);
}

static void dispose(GObject *object) {
  forget_study((BscCompareView *)object);
  G_OBJECT_CLASS(bsc_compare_view_parent_class)->dispose(object);
}

static void bsc_compare_view_class_init(BscCompareViewClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = dispose;
  klass->setup = setup;
  klass->build = build;
  klass->update = update;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  g_type_ensure(BSC_TYPE_SCORE_TABLE);
  g_type_ensure(BSC_TYPE_FINDINGS);
  g_type_ensure(BSC_TYPE_PIN_FILES);
  g_type_ensure(BSC_TYPE_PIN_LIST);
  g_type_ensure(bsc_ranking_pane_get_type());
  g_type_ensure(bsc_sweep_pane_get_type());
  bsc_resources_set_template(widget, "compare-view");
  gtk_widget_class_bind_template_child(widget, BscCompareView, table);
  gtk_widget_class_bind_template_child(widget, BscCompareView, pins);
  gtk_widget_class_bind_template_child(widget, BscCompareView, pin_place);
  gtk_widget_class_bind_template_child(widget, BscCompareView, pin_files);
  gtk_widget_class_bind_template_child(widget, BscCompareView, ranking);
  gtk_widget_class_bind_template_child(widget, BscCompareView, sweep);
  gtk_widget_class_bind_template_child(widget, BscCompareView, findings);
  gtk_widget_class_bind_template_child(widget, BscCompareView, scores);
  gtk_widget_class_bind_template_child(widget, BscCompareView, study_controls);
  gtk_widget_class_bind_template_child(widget, BscCompareView, seeds);
  gtk_widget_class_bind_template_child(widget, BscCompareView, button);
  gtk_widget_class_bind_template_child(widget, BscCompareView, progress);
  gtk_widget_class_bind_template_child(widget, BscCompareView, show_study);
  gtk_widget_class_bind_template_callback(widget, bsc_compare_view_toggle_study);
  gtk_widget_class_bind_template_callback(widget, bsc_view_rebuild);
}

static void bsc_compare_view_init(BscCompareView *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_spin_button_set_range(GTK_SPIN_BUTTON(self->seeds), 2, BSC_MAX_RUNS);
}
