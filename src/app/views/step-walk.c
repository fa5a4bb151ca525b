/* Moves among stages and rows, and finds each row's cycle on another thread. */
#include "app/views/step-private.h"

#include "app/toolkit/actions.h"

typedef struct {
  BscCycleFinder *stepper;
  size_t row;
  gboolean resampling;
} Search;

static BscPlayback *playback_of(BscStepView *self) {
  return bsc_view_get_playback(BSC_VIEW(self));
}

static void drop_stepper(BscStepView *self) {
  if (self->job)
    bsc_job_cancel(self->job);
  g_clear_pointer(&self->stepper, bsc_cycle_finder_unref);
  g_clear_pointer(&self->result, bsc_result_unref);
  self->asked_row = BSC_NONE;
  self->none_resamples = FALSE;
}

void bsc_step_forget(BscStepView *self) {
  drop_stepper(self);
  self->drag.scene.cycle = NULL;
  g_clear_pointer(&self->cycle, bsc_cycle_unref);
  g_clear_pointer(&self->failure, g_free);
  self->has_suggestion = self->turning = FALSE;
}

void bsc_step_use(BscStepView *self, BscResult *result) {
  if (result == self->result)
    return;
  drop_stepper(self);
  self->result = bsc_result_ref(result);
  self->stepper = bsc_cycle_finder_new(result->scenario, result->dataset, result->index);
}

gboolean bsc_step_is_current(BscStepView *self) {
  const BscScene *scene = bsc_playback_get_scene(playback_of(self));
  return scene && self->result && self->result->index < scene->n_tracks &&
         scene->tracks[self->result->index].result == self->result && !self->job &&
         !self->turning && !self->wants_resampling && !self->requests[BSC_STEP_FILTER] &&
         self->asked_row == scene->cursor;
}

gboolean bsc_step_is_comparing(BscStepView *self) {
  return bsc_action_is_on(self->compare) && self->cycle->transforms[0] &&
         bsc_moment_stage(&self->moment) == BSC_STAGE_PROPAGATED;
}

static void show(BscStepView *self, size_t index, gboolean animate, gboolean leaving) {
  self->moment.index = index;
  self->leaving = leaving;
  adw_animation_reset(self->animation);
  adw_animation_play(self->animation);
  if (!animate)
    adw_animation_skip(self->animation);
  bsc_view_rebuild(BSC_VIEW(self));
}

static void arrive(BscStepView *self, BscCycle *cycle) {
  const BscCycle *last = self->cycle;
  /* Row 0 shows only the prior, which says little of the rows to come. */
  if (!last || last->row == 0 || last->filter != cycle->filter || last->scenario != cycle->scenario)
    self->has_suggestion = FALSE;
  g_clear_pointer(&self->cycle, bsc_cycle_unref);
  self->drag.scene.cycle = NULL;
  self->moment.cycle = self->cycle = bsc_cycle_ref(cycle);
  bsc_plot_reset_view(bsc_view_get_plot(BSC_VIEW(self)));
  show(self, bsc_cycle_find(cycle, self->wanted), self->animate_arrival, FALSE);
  self->animate_arrival = FALSE;
}

/* A run that has been stopped goes no further. */
static gboolean can_reach(BscStepView *self, size_t row) {
  return row < self->result->rows ||
         (row < self->result->dataset->rows &&
          bsc_playback_get_phase(playback_of(self)) == BSC_RUNNER_RUNNING);
}

static void take_resampling(BscStepView *self, const BscCycle *cycle) {
  self->wants_resampling = FALSE;
  self->none_resamples = !cycle || !can_reach(self, cycle->row);
  if (self->none_resamples)
    return;
  self->wanted = BSC_STAGE_SELECTED;
  self->animate_arrival = self->turning = TRUE;
  bsc_playback_seek(playback_of(self), cycle->row);
}

static void take_cycle(BscStepView *self, BscCycle *cycle, const GError *error) {
  g_clear_pointer(&self->failure, g_free);
  self->turning = self->none_resamples = FALSE;
  if (cycle)
    arrive(self, cycle);
  else
    self->failure = g_strdup(error->message);
}

static void on_done(gpointer owner, gpointer output, const GError *error) {
  BscStepView *self = owner;
  g_autoptr(BscCycle) cycle = output;
  const gboolean resampling = ((const Search *)bsc_job_get_input(self->job))->resampling;
  g_clear_pointer(&self->job, bsc_job_free);
  if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    self->asked_row = BSC_NONE;
  else if (resampling)
    take_resampling(self, cycle);
  else
    take_cycle(self, cycle, error);
  bsc_view_rebuild(BSC_VIEW(self));
}

static gpointer work(BscJob *job, gpointer data, GError **error) {
  const Search *search = data;
  return (search->resampling ? bsc_cycle_finder_find_resampling : bsc_cycle_finder_find)(
      search->stepper, search->row, bsc_job_get_cancellable(job), error);
}

static void free_search(gpointer data) {
  Search *search = data;
  bsc_cycle_finder_unref(search->stepper);
  g_free(search);
}

static void start(BscStepView *self, size_t row, gboolean resampling) {
  static const BscJobClass class = {work, on_done, NULL, free_search,
                                    (GDestroyNotify)bsc_cycle_unref};
  Search *search = g_new(Search, 1);
  *search = (Search){bsc_cycle_finder_ref(self->stepper), row, resampling};
  self->job = bsc_job_new(&class, search, self, 0);
}

void bsc_step_follow(BscStepView *self, const BscScene *scene) {
  if (self->job) {
    /* During play the cursor always runs ahead, and some row is better than none. */
    if (self->asked_row != scene->cursor && !bsc_playback_is_playing(playback_of(self)))
      bsc_job_cancel(self->job);
  } else if (self->asked_row != scene->cursor) {
    self->asked_row = scene->cursor;
    start(self, scene->cursor, FALSE);
  } else if (self->wants_resampling) {
    start(self, scene->cursor + 1, TRUE);
  } else if (self->moves_owed != 0 && !self->turning) {
    const int way = self->moves_owed > 0 ? 1 : -1;
    self->moves_owed -= way;
    bsc_step_move(self, way);
  }
}

static void pause_playback(BscStepView *self) {
  if (bsc_playback_is_playing(playback_of(self)))
    bsc_playback_pause(playback_of(self));
  bsc_view_queue_update(BSC_VIEW(self));
}

static void turn_row(BscStepView *self, int way) {
  BscPlayback *playback = playback_of(self);
  const BscScene *scene = bsc_playback_get_scene(playback);
  const size_t next = scene->cursor + 1;
  if (way > 0 ? self->failure || !can_reach(self, next) : scene->cursor == 0) {
    self->moves_owed = 0;
    return;
  }
  self->wanted = way > 0 ? BSC_STAGE_PRIOR : BSC_N_STAGES;
  self->turning = TRUE;
  bsc_playback_seek(playback, way > 0 ? next : scene->cursor - 1);
}

void bsc_step_move(BscStepView *self, int stages) {
  pause_playback(self);
  if (!bsc_step_is_current(self)) {
    self->moves_owed += stages;
    return;
  }
  const size_t index = self->moment.index;
  if (self->failure || (stages > 0 ? index + 1 == self->cycle->count : index == 0)) {
    turn_row(self, stages);
    return;
  }
  show(self, stages > 0 ? index + 1 : index - 1, TRUE, stages < 0);
  self->wanted = bsc_moment_stage(&self->moment);
}

void bsc_step_go_to(BscStepView *self, BscStage stage) {
  pause_playback(self);
  self->wanted = stage;
  self->moves_owed = 0;
  self->animate_arrival = !bsc_step_is_current(self);
  if (self->cycle)
    show(self, bsc_cycle_find(self->cycle, stage), !self->animate_arrival, FALSE);
}

void bsc_step_seek_resampling(BscStepView *self) {
  pause_playback(self);
  self->wants_resampling = TRUE;
}
