#include "app/teaching/lesson-player.h"

#include "teaching/events.h"
#include "teaching/lesson-claims.h"

#include <math.h>

struct _BscLessonPlayer {
  GObject parent_instance;
  BscDocument *document;
  BscPlayback *playback;
  BscLesson *lesson, *expected;
  BscScenario *seen; /* the document's, at its last change */
  size_t index, choice;
  gboolean asking, solved, done;
  gboolean editing;   /* the change to the document is the player's own */
  gboolean user_work; /* the history holds changes that are not */
  gboolean to_pause;  /* at the step's time, once the record is there */
  GArray *readings;   /* of the goals; empty until a run has finished */
  char *refusal;
};

G_DEFINE_FINAL_TYPE(BscLessonPlayer, bsc_lesson_player, G_TYPE_OBJECT)

static guint entered_signal, answered_signal, progressed_signal;

BscLesson *bsc_lesson_player_get_lesson(BscLessonPlayer *self) {
  return self->lesson;
}

size_t bsc_lesson_player_get_index(BscLessonPlayer *self) {
  return self->index;
}

BscValue bsc_lesson_player_get_step(BscLessonPlayer *self) {
  return self->lesson ? bsc_lesson_step(self->lesson, self->index) : (BscValue){0};
}

BscDocument *bsc_lesson_player_get_document(BscLessonPlayer *self) {
  return self->document;
}

const char *bsc_lesson_player_text(BscLessonPlayer *self, const char *path) {
  return bsc_lesson_text(self->lesson, bsc_lesson_player_get_step(self), path);
}

BscValue bsc_lesson_player_screen(BscLessonPlayer *self, const char *key) {
  return self->lesson ? bsc_lesson_screen(self->lesson, self->index, self->asking, key)
                      : (BscValue){0};
}

BscLessonOrder *bsc_lesson_player_order(BscLessonPlayer *self) {
  if (!self->lesson)
    return NULL;
  BscLessonOrder *order = g_new(BscLessonOrder, 1);
  *order = (BscLessonOrder){bsc_lesson_ref(self->lesson), bsc_lesson_player_get_step(self),
                            bsc_scenario_ref(bsc_document_get_scenario(self->document))};
  return order;
}

void bsc_lesson_order_free(BscLessonOrder *order) {
  bsc_lesson_unref(order->lesson);
  bsc_scenario_unref(order->scenario);
  g_free(order);
}

gboolean bsc_lesson_player_owns_document(BscLessonPlayer *self) {
  return self->lesson && !self->user_work;
}

gboolean bsc_lesson_player_is_asking(BscLessonPlayer *self) {
  return self->asking;
}

size_t bsc_lesson_player_get_choice(BscLessonPlayer *self) {
  return self->choice;
}

gboolean bsc_lesson_player_is_done(BscLessonPlayer *self) {
  return self->done;
}

const char *bsc_lesson_player_get_refusal(BscLessonPlayer *self) {
  return self->refusal;
}

gboolean bsc_lesson_player_get_reading(BscLessonPlayer *self, size_t goal, double *value) {
  if (goal < self->readings->len)
    *value = g_array_index(self->readings, double, goal);
  return goal < self->readings->len;
}

static void forget_run(BscLessonPlayer *self) {
  g_array_set_size(self->readings, 0);
  g_clear_pointer(&self->refusal, g_free);
  self->done = FALSE;
}

static void judge(BscLessonPlayer *self, const BscScene *scene) {
  const BscValue step = bsc_lesson_player_get_step(self), goals = bsc_value_at(step, "try.until");
  g_autoptr(GPtrArray) results = bsc_scene_results(scene);
  for (size_t i = 0; i < bsc_value_length(goals, ""); i++) {
    const double reading = bsc_goal_read(bsc_value_item(goals, i), results);
    g_array_append_val(self->readings, reading);
  }
  self->done = bsc_lesson_try_is_done(step, results);
  g_signal_emit(self, progressed_signal, 0);
}

static gboolean pauses(BscLessonPlayer *self) {
  return bsc_lesson_player_screen(self, "pause_at").node != NULL;
}

static void on_moved(BscLessonPlayer *self) {
  const BscValue step = bsc_lesson_player_get_step(self);
  const BscScene *scene = bsc_playback_get_scene(self->playback);
  const BscRunnerPhase phase = bsc_playback_get_phase(self->playback);
  if (!self->lesson || self->editing || !scene || phase == BSC_RUNNER_LOADING)
    return;
  if (self->to_pause) {
    self->to_pause = FALSE;
    const double time = bsc_value_number(bsc_lesson_player_screen(self, "pause_at"), "");
    bsc_playback_seek(self->playback, bsc_scene_row_at(scene, time + 1e-9 * fabs(time)));
  } else if (phase == BSC_RUNNER_DONE && !self->asking && self->readings->len == 0 &&
             bsc_value_is_set(step, "try")) {
    self->to_pause = pauses(self);
    judge(self, scene);
    on_moved(self);
  }
}

/* Holds the run, or lets it go, as the step or its question says. */
static void set_off(BscLessonPlayer *self) {
  const BscValue step = bsc_lesson_player_get_step(self);
  self->to_pause = FALSE;
  bsc_playback_set_veiled(self->playback, self->asking);
  if (bsc_value_is_set(step, "speed"))
    bsc_playback_set_pace(self->playback, bsc_value_number(step, "speed"));
  self->to_pause = pauses(self);
  if (self->to_pause)
    on_moved(self);
  else if (self->asking)
    bsc_playback_seek(self->playback, 0);
  else
    bsc_playback_play(self->playback);
}

/* The document holds the step's opening scenario. */
static void enter(BscLessonPlayer *self, size_t index) {
  self->index = index;
  self->choice = BSC_NONE;
  self->solved = FALSE;
  self->asking = bsc_value_is_set(bsc_lesson_player_get_step(self), "question");
  forget_run(self);
  set_off(self);
  g_signal_emit(self, entered_signal, 0);
}

static void load(BscLessonPlayer *self, BscScenario *scenario) {
  self->editing = TRUE;
  if (self->user_work) {
    /* So that undo still leads back to it. */
    bsc_document_replace(self->document, scenario, NULL);
    bsc_playback_restart(self->playback);
  } else {
    bsc_document_load(self->document, scenario, NULL);
  }
  self->editing = FALSE;
}

void bsc_lesson_player_go(BscLessonPlayer *self, size_t step) {
  if (!self->lesson || step >= bsc_lesson_n_steps(self->lesson))
    return;
  BscScenario *scenario = bsc_lesson_opening(self->lesson, step);
  const BscValue next = bsc_lesson_step(self->lesson, step);
  /* From one stage of a run to another, the class should see the picture move. */
  if (step == self->index || scenario != bsc_document_get_scenario(self->document) ||
      !bsc_value_is_set(next, "stage") || !bsc_value_is_set(next, "pause_at") ||
      bsc_value_is_set(next, "question"))
    load(self, scenario);
  enter(self, step);
}

void bsc_lesson_player_answer(BscLessonPlayer *self, size_t choice) {
  if (!self->asking)
    return;
  BscScenario *scenario = bsc_lesson_scenario(self->lesson, self->index);
  if (scenario != bsc_lesson_opening(self->lesson, self->index))
    load(self, scenario);
  self->asking = FALSE;
  self->choice = choice;
  set_off(self);
  g_signal_emit(self, answered_signal, 0);
}

void bsc_lesson_player_edit(BscLessonPlayer *self, BscScenario *scenario, const GError *error) {
  g_autoptr(BscScenario) owned = scenario;
  if (!scenario) {
    g_free(self->refusal);
    self->refusal = g_strdup(error->message);
    g_signal_emit(self, progressed_signal, 0);
    return;
  }
  self->editing = TRUE;
  bsc_document_replace(self->document, scenario, NULL);
  self->editing = FALSE;
}

void bsc_lesson_player_solve(BscLessonPlayer *self) {
  const BscValue solution = bsc_value_at(bsc_lesson_player_get_step(self), "try.solution");
  if (!solution.node)
    return;
  self->solved = TRUE;
  g_autoptr(GError) error = NULL;
  BscScenario *solved =
      bsc_lesson_apply(bsc_lesson_scenario(self->lesson, self->index), solution, &error);
  bsc_lesson_player_edit(self, solved, error);
}

gboolean bsc_lesson_player_reveal(BscLessonPlayer *self) {
  if (self->asking)
    bsc_lesson_player_answer(self, BSC_NONE);
  else if (bsc_value_is_set(bsc_lesson_player_get_step(self), "try") && !self->done &&
           !self->solved)
    bsc_lesson_player_solve(self);
  else
    return FALSE;
  return TRUE;
}

void bsc_lesson_player_expect(BscLessonPlayer *self, BscLesson *lesson) {
  bsc_lesson_ref(lesson);
  g_clear_pointer(&self->expected, bsc_lesson_unref);
  self->expected = lesson;
}

void bsc_lesson_player_close(BscLessonPlayer *self) {
  g_autoptr(BscLesson) lesson = g_steal_pointer(&self->lesson);
  self->asking = self->to_pause = FALSE;
  bsc_playback_set_veiled(self->playback, FALSE);
  forget_run(self);
  if (lesson)
    g_signal_emit(self, entered_signal, 0);
}

static void on_loaded(BscLessonPlayer *self) {
  if (self->editing)
    return;
  g_autoptr(BscLesson) expected = g_steal_pointer(&self->expected);
  if (!expected || bsc_lesson_opening(expected, 0) != bsc_document_get_scenario(self->document)) {
    bsc_lesson_player_close(self);
    return;
  }
  g_autoptr(BscLesson) earlier = self->lesson;
  self->lesson = g_steal_pointer(&expected);
  self->user_work = FALSE;
  enter(self, 0);
}

static void on_changed(BscLessonPlayer *self) {
  g_autoptr(BscScenario) earlier = self->seen;
  self->seen = bsc_scenario_ref(bsc_document_get_scenario(self->document));
  if (!self->lesson)
    return;
  /* An event is part of the class, and nothing to ask about saving. */
  self->user_work |= !self->editing && bsc_document_is_modified(self->document) &&
                     !bsc_events_alone_differ(earlier, self->seen);
  forget_run(self);
  g_signal_emit(self, progressed_signal, 0);
}

static void finalize(GObject *object) {
  BscLessonPlayer *self = BSC_LESSON_PLAYER(object);
  g_clear_pointer(&self->lesson, bsc_lesson_unref);
  g_clear_pointer(&self->expected, bsc_lesson_unref);
  bsc_scenario_unref(self->seen);
  g_array_unref(self->readings);
  g_free(self->refusal);
  g_object_unref(self->document);
  g_object_unref(self->playback);
  G_OBJECT_CLASS(bsc_lesson_player_parent_class)->finalize(object);
}

static void bsc_lesson_player_class_init(BscLessonPlayerClass *klass) {
  const char *const names[] = {"entered", "answered", "progressed"};
  guint *const signals[] = {&entered_signal, &answered_signal, &progressed_signal};
  G_OBJECT_CLASS(klass)->finalize = finalize;
  for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
    *signals[i] = g_signal_new(names[i], BSC_TYPE_LESSON_PLAYER, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                               NULL, G_TYPE_NONE, 0);
}

static void bsc_lesson_player_init(BscLessonPlayer *self) {
  self->readings = g_array_new(FALSE, FALSE, sizeof(double));
}

BscLessonPlayer *bsc_lesson_player_new(BscDocument *document, BscPlayback *playback) {
  BscLessonPlayer *self = g_object_new(BSC_TYPE_LESSON_PLAYER, NULL);
  self->document = g_object_ref(document);
  self->playback = g_object_ref(playback);
  self->seen = bsc_scenario_ref(bsc_document_get_scenario(document));
  g_signal_connect_object(document, "loaded", G_CALLBACK(on_loaded), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(playback, "moved", G_CALLBACK(on_moved), self, G_CONNECT_SWAPPED);
  return self;
}
