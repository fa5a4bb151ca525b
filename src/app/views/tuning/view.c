/* Q, R and P0 on sliders, beside what they do to the held-out signals. */
#include "app/toolkit/frame-task.h"
#include "app/views/tuning/parts.h"
#include "base/error.h"
#include "figures/curves.h"

G_DEFINE_FINAL_TYPE(BscTuningView, bsc_tuning_view, BSC_TYPE_VIEW)

enum { PATIENCE_MICROSECONDS = 100000 };

typedef enum { SHOW_HELD_OUT, SHOW_MEASURED, SHOW_MAP, SHOW_L_CURVE, SHOW_MATCHING } Show;

void bsc_tuning_view_say(BscTuningView *self, const char *message) {
  gtk_label_set_text(GTK_LABEL(self->message), message ? message : "");
  gtk_widget_set_visible(self->message_bar, message != NULL);
}

void bsc_tuning_view_edit(BscTuningView *self, BscScenario *scenario, const GError *error,
                          gboolean continuing) {
  g_autoptr(BscScenario) edited = scenario;
  g_autofree char *merge_key = continuing ? g_strdup_printf("tuning %u", self->gesture) : NULL;
  if (!edited) {
    bsc_tuning_view_say(self, error->message);
    return;
  }
  self->continuing = continuing;
  bsc_document_replace(bsc_view_get_document(BSC_VIEW(self)), edited, merge_key);
  self->continuing = FALSE;
}

void bsc_tuning_view_set(BscTuningView *self, const BscKnob *knobs, size_t count,
                         gboolean continuing) {
  g_autoptr(GError) error = NULL;
  BscScenario *edited = bsc_knobs_apply(bsc_tuning_view_scenario(self), knobs, count, &error);
  bsc_tuning_view_edit(self, edited, error, continuing);
}

static void forget_runs(BscTuningView *self) {
  g_clear_pointer(&self->latest, bsc_result_unref);
  g_clear_pointer(&self->ghost, bsc_result_unref);
}

/* Keeps the ghost and the history in step with the filter's run. */
static void follow_run(BscTuningView *self, const BscScene *scene) {
  const BscTrack *track = &scene->tracks[self->filter];
  if (track->result == self->latest)
    return;
  if (self->latest &&
      (self->latest->dataset != scene->dataset || self->latest->index != self->filter))
    forget_runs(self);
  if (self->latest && self->latest_gesture != self->gesture) {
    g_clear_pointer(&self->ghost, bsc_result_unref);
    self->ghost = g_steal_pointer(&self->latest);
  }
  if (!track->ended)
    return;
  const BscTrial *before = self->history->present;
  const gboolean comparable = bsc_history_add(
      self->history, track->result, bsc_scenario_objective(scene->scenario), self->gesture);
  if (comparable && before == self->history->present && !self->latest)
    g_clear_pointer(&self->ghost, bsc_result_unref); /* it would lie under the curve */
  g_clear_pointer(&self->latest, bsc_result_unref);
  self->latest = bsc_result_ref(track->result);
  self->latest_gesture = self->gesture;
  self->shown = NULL;
}

static void follow_document(GtkWidget *widget) {
  BscTuningView *self = BSC_TUNING_VIEW(widget);
  bsc_knob_panel_update(self);
  bsc_automatic_update(self);
}

static Show offer_choices(BscTuningView *self, const BscScene *scene) {
  const char *const shows[] = {_("Held-out signals"), _("Measured signals"), _("Map"),
                               _("L-curve"),          _("Matched noise"),    NULL};
  const size_t filter = bsc_view_offer_filters(self->filter_choice, scene);
  if (filter != self->filter) {
    self->filter = filter;
    g_clear_pointer(&self->search, bsc_job_free);
    follow_document(GTK_WIDGET(self));
  }
  const gboolean held = bsc_scenario_n_listed(scene->scenario, "held_out") > 0;
  const Show show =
      (Show)bsc_view_offer(self->show_choice, shows, held ? SHOW_HELD_OUT : SHOW_MEASURED);
  for (size_t axis = 0; axis < 2; axis++)
    gtk_widget_set_visible(GTK_WIDGET(self->axis_choices[axis]), show == SHOW_MAP);
  if (show != SHOW_L_CURVE)
    gtk_widget_hide(GTK_WIDGET(self->input_choice));
  return show;
}

/* A quick run is shown only once it has ended: drawing its empty start would blink, and delay it.
 */
static gboolean should_hold(BscTuningView *self, const BscScene *scene) {
  const gint64 now = g_get_monotonic_time();
  if (scene->tracks[self->filter].ended)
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
  bsc_score_bar_update(self, scene->tracks[self->filter].ended);
  self->shown = self->latest;
  const BscTuningScene tuning = {scene, self->filter, self->ghost};
  if (show == SHOW_MAP)
    return bsc_sweep_map(self, &tuning, error);
  if (show == SHOW_L_CURVE)
    return bsc_sweep_l_curve(self, &tuning, error);
  if (self->sweep.job)
    bsc_sweep_clear(&self->sweep);
  if (show == SHOW_MATCHING)
    return bsc_figure_matching(&tuning, error);
  return bsc_figure_tuning_signals(&tuning, show == SHOW_HELD_OUT ? "held_out" : "measured", error);
}

static void update(BscView *view, BscScene *scene) {
  BscTuningView *self = BSC_TUNING_VIEW(view);
  if (scene->n_tracks == 0)
    return;
  /* A score is of the whole record, so there is no point in watching it play. */
  if (self->wants_whole_run && !scene->tracks[self->filter].ended)
    bsc_playback_seek(bsc_view_get_playback(view), BSC_ALL_ROWS);
  self->wants_whole_run = FALSE;
  follow_run(self, scene);
  if (self->holding || (self->latest && self->shown != self->latest))
    bsc_view_rebuild(view);
}

static void on_changed(BscTuningView *self) {
  self->gesture += !self->continuing;
  bsc_tuning_view_say(self,
                      self->search ? _("Tuning was cancelled, as the scenario changed.") : NULL);
  g_clear_pointer(&self->search, bsc_job_free);
}

static void on_opened(BscTuningView *self) {
  self->wants_whole_run = TRUE;
  self->filter = 0;
  g_clear_pointer(&self->search, bsc_job_free);
  forget_runs(self);
  bsc_sweep_clear(&self->sweep);
  bsc_history_free(self->history);
  self->history = bsc_history_new();
  bsc_score_bar_update(self, FALSE);
}

static void on_map(BscTuningView *self) {
  self->wants_whole_run = TRUE;
  bsc_view_rebuild(BSC_VIEW(self));
}

static void on_unmap(BscTuningView *self) {
  if (self->sweep.job)
    bsc_sweep_clear(&self->sweep);
}

static void dismiss(BscTuningView *self) {
  bsc_tuning_view_say(self, NULL);
}

static GtkWidget *new_message_bar(BscTuningView *self) {
  self->message_bar = g_object_new(GTK_TYPE_BOX, "spacing", 6, "margin-start", 12, "margin-end", 12,
                                   "margin-bottom", 3, "visible", FALSE, NULL);
  self->message =
      g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "xalign", 0.0,
                   "hexpand", TRUE, "lines", 4, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
  GtkWidget *close =
      g_object_new(GTK_TYPE_BUTTON, "icon-name", "window-close-symbolic", "has-frame", FALSE,
                   "valign", GTK_ALIGN_CENTER, "tooltip-text", _("Dismiss"), NULL);
  gtk_widget_add_css_class(self->message, "accent");
  g_signal_connect_swapped(close, "clicked", G_CALLBACK(dismiss), self);
  gtk_box_append(GTK_BOX(self->message_bar), self->message);
  gtk_box_append(GTK_BOX(self->message_bar), close);
  return self->message_bar;
}

/* The plot, and what the base shows in its place, move to the right of the sliders. */
static void lay_out(BscTuningView *self) {
  GtkBox *view = GTK_BOX(self);
  GtkBox *body = g_object_new(GTK_TYPE_BOX, "vexpand", TRUE, "margin-top", 6, NULL);
  GtkBox *right =
      g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "hexpand", TRUE, NULL);
  gtk_box_append(right, bsc_score_bar_new(self));
  for (GtkWidget *next = GTK_WIDGET(bsc_view_get_plot(BSC_VIEW(self))); next;) {
    g_autoptr(GtkWidget) child = g_object_ref(next);
    next = gtk_widget_get_next_sibling(child);
    gtk_box_remove(view, child);
    gtk_box_append(right, child);
  }
  gtk_box_append(right, new_message_bar(self));
  gtk_box_append(right, bsc_trial_bar_new(self));
  gtk_box_append(body, bsc_knob_panel_new(self));
  gtk_box_append(body, GTK_WIDGET(right));
  gtk_box_append(view, GTK_WIDGET(body));
}

static void setup(BscView *view) {
  BscTuningView *self = BSC_TUNING_VIEW(view);
  BscDocument *document = bsc_view_get_document(view);
  self->filter_choice = bsc_view_add_choice(view, _("Filter"));
  self->show_choice = bsc_view_add_choice(view, _("Show"));
  self->axis_choices[0] = bsc_view_add_choice(view, _("Across"));
  self->axis_choices[1] = bsc_view_add_choice(view, _("Up"));
  self->input_choice = bsc_view_add_choice(view, _("Input"));
  GtkDropDown *const optional[] = {self->filter_choice, self->axis_choices[0],
                                   self->axis_choices[1], self->input_choice};
  for (size_t i = 0; i < G_N_ELEMENTS(optional); i++)
    gtk_widget_hide(GTK_WIDGET(optional[i]));
  bsc_automatic_setup(self);
  lay_out(self);
  BscFrameTask *task = bsc_frame_task_new(GTK_WIDGET(self), follow_document);
  bsc_frame_task_follow(task, document, "changed");
  bsc_frame_task_queue(task);
  g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(bsc_view_get_playback(view), "opened", G_CALLBACK(on_opened), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_swapped(bsc_view_get_plot(view), "clicked", G_CALLBACK(bsc_sweep_pick), self);
  g_signal_connect(self, "map", G_CALLBACK(on_map), NULL);
  g_signal_connect(self, "unmap", G_CALLBACK(on_unmap), NULL);
}

static void dispose(GObject *object) {
  BscTuningView *self = BSC_TUNING_VIEW(object);
  g_clear_pointer(&self->search, bsc_job_free);
  bsc_sweep_clear(&self->sweep);
  G_OBJECT_CLASS(bsc_tuning_view_parent_class)->dispose(object);
}

static void finalize(GObject *object) {
  BscTuningView *self = BSC_TUNING_VIEW(object);
  forget_runs(self);
  bsc_history_free(self->history);
  g_ptr_array_unref(self->knob_rows);
  g_free(self->knob_layout);
  g_object_unref(self->actions);
  G_OBJECT_CLASS(bsc_tuning_view_parent_class)->finalize(object);
}

static void bsc_tuning_view_class_init(BscTuningViewClass *klass) {
  BscViewClass *view_class = BSC_VIEW_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = dispose;
  G_OBJECT_CLASS(klass)->finalize = finalize;
  view_class->setup = setup;
  view_class->build = build;
  view_class->update = update;
}

static void bsc_tuning_view_init(BscTuningView *self) {
  self->history = bsc_history_new();
  self->knob_rows = g_ptr_array_new();
  self->actions = g_simple_action_group_new();
}
