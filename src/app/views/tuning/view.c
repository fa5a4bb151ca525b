#include "app/views/tuning/view.h"

#include "app/resources.h"
#include "app/toolkit/frame-task.h"
#include "base/error.h"
#include "figures/curves.h"

G_DEFINE_FINAL_TYPE(BscTuningView, bsc_tuning_view, BSC_TYPE_VIEW)

enum { PATIENCE_MICROSECONDS = 100000 };

typedef enum { SHOW_HELD_OUT, SHOW_MEASURED, SHOW_MAP, SHOW_L_CURVE, SHOW_MATCHING } Show;

static void forget_runs(BscTuningView *self) {
  g_clear_pointer(&self->latest, bsc_result_unref);
  g_clear_pointer(&self->ghost, bsc_result_unref);
}

/* Keeps the ghost and the history in step with the filter's run. */
static void follow_run(BscTuningView *self, const BscScene *scene) {
  const BscTrack *track = &scene->tracks[self->session->filter];
  if (track->result == self->latest)
    return;
  if (self->latest &&
      (self->latest->dataset != scene->dataset || self->latest->index != self->session->filter))
    forget_runs(self);
  if (self->latest && self->latest_gesture != self->session->gesture) {
    g_clear_pointer(&self->ghost, bsc_result_unref);
    self->ghost = g_steal_pointer(&self->latest);
  }
  if (!track->ended)
    return;
  const BscTrial *before = self->session->history->present;
  const gboolean comparable =
      bsc_history_add(self->session->history, track->result,
                      bsc_scenario_objective(scene->scenario), self->session->gesture);
  if (comparable && before == self->session->history->present && !self->latest)
    g_clear_pointer(&self->ghost, bsc_result_unref); /* it would lie under the curve */
  g_clear_pointer(&self->latest, bsc_result_unref);
  self->latest = bsc_result_ref(track->result);
  self->latest_gesture = self->session->gesture;
  self->shown = NULL;
}

static void follow_document(GtkWidget *widget) {
  BscTuningView *self = BSC_TUNING_VIEW(widget);
  bsc_knob_panel_update(self->knobs, self->session);
  bsc_tune_button_update(self->tune_button);
}

static void show_scores(BscTuningView *self, gboolean ended) {
  bsc_score_bar_update(self->scores, self->session, ended);
  bsc_trial_bar_update(self->trials, self->session);
}

static Show offer_choices(BscTuningView *self, const BscScene *scene) {
  const char *const shows[] = {_("Held-out signals"), _("Measured signals"), _("Map"),
                               _("L-curve"),          _("Matched noise"),    NULL};
  const size_t filter = bsc_view_choice_offer_filters(self->filter_choice, scene);
  if (filter != self->session->filter) {
    self->session->filter = filter;
    bsc_tune_button_cancel(self->tune_button);
    follow_document(GTK_WIDGET(self));
  }
  const gboolean held = bsc_scenario_n_listed(scene->scenario, BSC_LIST_HELD_OUT) > 0;
  const Show show =
      (Show)bsc_view_choice_offer(self->show_choice, shows, held ? SHOW_HELD_OUT : SHOW_MEASURED);
  gtk_widget_set_visible(GTK_WIDGET(self->across_choice), show == SHOW_MAP);
  if (show != SHOW_L_CURVE)
    gtk_widget_hide(GTK_WIDGET(self->input_choice));
  return show;
}

/* A quick run is shown only once it has ended: drawing its empty start would blink, and delay it.
 */
static gboolean should_hold(BscTuningView *self, const BscScene *scene) {
  const gint64 now = g_get_monotonic_time();
  if (scene->tracks[self->session->filter].ended)
    self->waiting_since = 0;
  else if (self->waiting_since == 0)
    self->waiting_since = now;
  return now - self->waiting_since < PATIENCE_MICROSECONDS &&
         bsc_playback_is_playing(bsc_view_get_playback(BSC_VIEW(self)));
}

static BscFigure *build(BscView *view, BscScene *scene, GError **error) {
  BscTuningView *self = BSC_TUNING_VIEW(view);
  if (scene->n_tracks == 0)
    return bsc_figure_refuse(error, _("There is no filter to tune."));
  const Show show = offer_choices(self, scene);
  follow_run(self, scene);
  BscFigure *last = bsc_plot_get_figure(bsc_view_get_plot(view));
  self->holding = should_hold(self, scene) && last;
  if (self->holding)
    return bsc_figure_ref(last);
  show_scores(self, scene->tracks[self->session->filter].ended);
  self->shown = self->latest;
  const BscTuningScene tuning = {scene, self->session->filter, self->ghost};
  self->sweep.amid_edits = self->latest_gesture == self->session->gesture && self->ghost;
  if (show == SHOW_MAP)
    return bsc_tuning_sweep_map(&self->sweep, &tuning, error);
  if (show == SHOW_L_CURVE)
    return bsc_tuning_sweep_l_curve(&self->sweep, &tuning, error);
  if (self->sweep.job)
    bsc_tuning_sweep_clear(&self->sweep);
  if (show == SHOW_MATCHING)
    return bsc_figure_matching(&tuning, error);
  return bsc_figure_tuning_signals(
      &tuning, show == SHOW_HELD_OUT ? BSC_LIST_HELD_OUT : BSC_LIST_MEASURED, error);
}

static void update(BscView *view, BscScene *scene) {
  BscTuningView *self = BSC_TUNING_VIEW(view);
  if (scene->n_tracks == 0)
    return;
  /* A score is of the whole record, so there is no point in watching it play. */
  if (self->wants_whole_run && !scene->tracks[self->session->filter].ended)
    bsc_playback_seek(bsc_view_get_playback(view), BSC_ALL_ROWS);
  self->wants_whole_run = FALSE;
  follow_run(self, scene);
  if (self->holding || (self->latest && self->shown != self->latest))
    bsc_view_rebuild(view);
}

static void on_changed(BscTuningView *self) {
  self->session->gesture += !self->session->continuing;
  const gboolean cancelled = bsc_tune_button_cancel(self->tune_button);
  bsc_tuning_session_say(self->session,
                         cancelled ? _("Tuning was cancelled, as the scenario changed.") : NULL);
}

static void on_opened(BscTuningView *self) {
  self->wants_whole_run = TRUE;
  self->session->filter = 0;
  bsc_tune_button_cancel(self->tune_button);
  forget_runs(self);
  bsc_tuning_sweep_clear(&self->sweep);
  bsc_history_free(self->session->history);
  self->session->history = bsc_history_new();
  show_scores(self, FALSE);
}

static void on_map(BscTuningView *self) {
  self->wants_whole_run = TRUE;
  bsc_view_rebuild(BSC_VIEW(self));
}

static void on_unmap(BscTuningView *self) {
  if (self->sweep.job)
    bsc_tuning_sweep_clear(&self->sweep);
}

static void dismiss(BscTuningView *self) {
  bsc_tuning_session_say(self->session, NULL);
}

static gboolean has_text(G_GNUC_UNUSED BscTuningView *self, const char *text) {
  return *text != '\0';
}

static void setup(BscView *view) {
  BscTuningView *self = BSC_TUNING_VIEW(view);
  BscDocument *document = bsc_view_get_document(view);
  self->session->document = g_object_ref(document);
  bsc_tune_button_attach(self->tune_button, self->session, bsc_view_get_playback(view));
  BscFrameTask *task = bsc_frame_task_new(GTK_WIDGET(self), follow_document);
  bsc_frame_task_follow(task, document, "changed");
  bsc_frame_task_queue(task);
  g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(bsc_view_get_playback(view), "opened", G_CALLBACK(on_opened), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_swapped(bsc_view_get_plot(view), "clicked", G_CALLBACK(bsc_tuning_sweep_pick),
                           &self->sweep);
}

static void dispose(GObject *object) {
  BscTuningView *self = BSC_TUNING_VIEW(object);
  bsc_tuning_sweep_clear(&self->sweep);
  G_OBJECT_CLASS(bsc_tuning_view_parent_class)->dispose(object);
}

static void finalize(GObject *object) {
  BscTuningView *self = BSC_TUNING_VIEW(object);
  forget_runs(self);
  G_OBJECT_CLASS(bsc_tuning_view_parent_class)->finalize(object);
}

static void bsc_tuning_view_class_init(BscTuningViewClass *klass) {
  BscViewClass *view_class = BSC_VIEW_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = dispose;
  G_OBJECT_CLASS(klass)->finalize = finalize;
  view_class->setup = setup;
  view_class->build = build;
  view_class->update = update;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  g_type_ensure(BSC_TYPE_TUNING_SESSION);
  g_type_ensure(BSC_TYPE_TUNE_BUTTON);
  g_type_ensure(BSC_TYPE_KNOB_PANEL);
  g_type_ensure(BSC_TYPE_SCORE_BAR);
  g_type_ensure(BSC_TYPE_TRIAL_BAR);
  bsc_resources_set_template(widget, "tuning-view");
  gtk_widget_class_bind_template_child(widget, BscTuningView, session);
  gtk_widget_class_bind_template_child(widget, BscTuningView, filter_choice);
  gtk_widget_class_bind_template_child(widget, BscTuningView, show_choice);
  gtk_widget_class_bind_template_child(widget, BscTuningView, across_choice);
  gtk_widget_class_bind_template_child(widget, BscTuningView, up_choice);
  gtk_widget_class_bind_template_child(widget, BscTuningView, input_choice);
  gtk_widget_class_bind_template_child(widget, BscTuningView, tune_button);
  gtk_widget_class_bind_template_child(widget, BscTuningView, knobs);
  gtk_widget_class_bind_template_child(widget, BscTuningView, scores);
  gtk_widget_class_bind_template_child(widget, BscTuningView, trials);
  gtk_widget_class_bind_template_callback(widget, dismiss);
  gtk_widget_class_bind_template_callback(widget, has_text);
  gtk_widget_class_bind_template_callback(widget, on_map);
  gtk_widget_class_bind_template_callback(widget, on_unmap);
}

static void bsc_tuning_view_init(BscTuningView *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  self->sweep = (BscTuningSweep){
      BSC_VIEW(self), self->session, {self->across_choice, self->up_choice}, self->input_choice};
}
