#include "app/playback.h"

#include "base/error.h"
#include "scenario/pins.h"
#include "settings/json.h"
#include "teaching/events.h"

#include <string.h>

enum { TICK_MILLISECONDS = 16 };

/* Until the user chooses a speed, a record takes at most this long to play. */
static const double longest_show = 15, longest_unhurried_show = 120;

const double bsc_speeds[BSC_N_SPEEDS] = {0.01, 0.1, 0.25, 1, 4, 16, BSC_FLAT_OUT};

struct _BscPlayback {
  GObject parent_instance;
  BscDocument *document;
  BscScenario *scenario; /* the runner's, but for what only changes the looks */
  BscRunner *runner;
  BscScene *scene;
  gboolean scene_is_current;
  GPtrArray *pinned;
  guint pins_made;

  gboolean playing, stopped;
  gboolean rushing; /* flat out after an edit, whatever the speed */
  double speed, chosen_speed;
  gboolean speed_chosen, speed_to_suit;
  gboolean unhurried, veiled;
  struct {
    gboolean playing;
    double speed;
  } told;           /* when the properties were last notified */
  size_t target;    /* the row that the cursor is heading for */
  size_t origin;    /* where the clock waits while a run with a new event catches up */
  size_t cloud_row; /* the last one asked for */
  double clock;     /* in the record's time */
  gint64 last_tick;
  guint ticker;
};

G_DEFINE_FINAL_TYPE(BscPlayback, bsc_playback, G_TYPE_OBJECT)

static guint renewed_signal, moved_signal, opened_signal;

enum { PROP_PLAYING = 1, PROP_SPEED };

static void tell_of_move(BscPlayback *self) {
  const gboolean switched = self->playing != self->told.playing,
                 shifted = self->speed != self->told.speed;
  self->told.playing = self->playing;
  self->told.speed = self->speed;
  if (switched)
    g_object_notify(G_OBJECT(self), "playing");
  if (shifted)
    g_object_notify(G_OBJECT(self), "speed");
  g_signal_emit(self, moved_signal, 0);
}

static void aim(BscPlayback *self, size_t row) {
  self->target = row;
  bsc_runner_set_limit(self->runner, row == BSC_ALL_ROWS ? row : row + 1);
}

static void halt(BscPlayback *self) {
  self->playing = self->rushing = FALSE;
  g_clear_handle_id(&self->ticker, g_source_remove);
}

/* Brings the scene up to the runner, and tells of it. */
static void follow(BscPlayback *self, gboolean renewed) {
  const BscRunnerPhase phase = bsc_runner_phase(self->runner);
  const gboolean over = phase != BSC_RUNNER_LOADING && phase != BSC_RUNNER_RUNNING;
  if (self->scene_is_current) {
    BscScene *scene = self->scene;
    const size_t last = MAX(bsc_runner_rows(self->runner), 1) - 1;
    renewed |= bsc_scene_advance(scene);
    bsc_scene_seek(scene, MIN(self->target, last));
    bsc_feed_set_count(scene->record, self->veiled ? scene->cursor + 1 : scene->dataset->rows);
    for (size_t i = 0; i < scene->n_tracks; i++)
      bsc_runner_measures(self->runner, i, scene->tracks[i].measures);
    if (over && scene->cursor == last)
      halt(self);
  } else if (over && !bsc_runner_dataset(self->runner)) {
    halt(self);
    g_clear_pointer(&self->scene, bsc_scene_unref);
    renewed = TRUE;
  }
  if (renewed)
    g_signal_emit(self, renewed_signal, 0);
  tell_of_move(self);
}

static gboolean tick(gpointer data) {
  BscPlayback *self = data;
  const gint64 now = g_get_monotonic_time();
  if (self->scene->cursor >= self->origin)
    self->clock += 1e-6 * (double)(now - self->last_tick) * self->speed;
  self->last_tick = now;
  const size_t row = bsc_scene_row_at(self->scene, self->clock);
  if (row != self->target) {
    aim(self, row);
    follow(self, FALSE);
  }
  return G_SOURCE_CONTINUE;
}

/* Sets the cursor going from where it is. A run that is to be watched waits for its scene, so that
 * whoever loaded it can still hold it at the first row. */
static void set_off(BscPlayback *self) {
  g_clear_handle_id(&self->ticker, g_source_remove);
  if (self->rushing || (self->speed == BSC_FLAT_OUT && self->scene_is_current)) {
    aim(self, BSC_ALL_ROWS);
  } else if (self->scene_is_current) {
    aim(self, bsc_playback_get_row(self));
    self->clock = self->scene->dataset->time[self->target];
    self->last_tick = g_get_monotonic_time();
    self->ticker = g_timeout_add(TICK_MILLISECONDS, tick, self);
  }
}

static double suitable_speed(const BscPlayback *self) {
  const BscDataset *dataset = self->scene->dataset;
  const double duration = dataset->time[dataset->rows - 1] - dataset->time[0];
  const double longest = self->unhurried ? longest_unhurried_show : longest_show;
  for (size_t i = 0; bsc_speeds[i] != BSC_FLAT_OUT; i++)
    if (duration <=
        bsc_speeds[i] * (bsc_speeds[i] < 1 ? longest_show * 2 * bsc_speeds[i] : longest))
      return bsc_speeds[i];
  return BSC_FLAT_OUT;
}

static void make_scene(BscPlayback *self) {
  g_clear_pointer(&self->scene, bsc_scene_unref);
  self->scene = bsc_scene_new(self->scenario, bsc_runner_dataset(self->runner),
                              bsc_runner_results(self->runner));
  self->scene->pinned = g_ptr_array_ref(self->pinned);
  self->scene_is_current = TRUE;
}

static void on_notice(gpointer data);

/* The run before stays in view while a new one loads, but gives way if both do not fit. */
static void retry_without_scene(BscPlayback *self) {
  g_clear_pointer(&self->scene, bsc_scene_unref);
  g_signal_emit(self, renewed_signal, 0);
  bsc_runner_free(self->runner);
  self->runner = bsc_runner_new(self->scenario, NULL, 1, on_notice, self);
  aim(self, self->target);
}

static void on_notice(gpointer data) {
  BscPlayback *self = data;
  if (self->scene && g_error_matches(bsc_runner_error(self->runner), BSC_ERROR, BSC_ERROR_LIMIT))
    retry_without_scene(self);
  const gboolean arrived = !self->scene_is_current && bsc_runner_dataset(self->runner);
  if (arrived) {
    make_scene(self);
    if (self->speed_to_suit)
      self->speed = suitable_speed(self);
    self->speed_to_suit = FALSE;
    if (self->playing)
      set_off(self);
  }
  follow(self, arrived);
}

static void take_scenario(BscPlayback *self) {
  g_autoptr(BscScenario) earlier = self->scenario;
  self->scenario = bsc_scenario_ref(bsc_document_get_scenario(self->document));
}

static void start(BscPlayback *self, gboolean rushing) {
  halt(self);
  take_scenario(self);
  g_clear_pointer(&self->runner, bsc_runner_free);
  self->runner =
      bsc_runner_new(self->scenario, self->scene ? self->scene->dataset : NULL, 1, on_notice, self);
  self->scene_is_current = self->stopped = FALSE;
  self->playing = TRUE;
  self->rushing = rushing;
  self->target = self->origin = 0;
  self->cloud_row = BSC_NONE;
  set_off(self);
  tell_of_move(self);
}

/* An event changes no earlier row, so the class stays where it was. */
static void carry_on(BscPlayback *self) {
  const size_t row = bsc_playback_get_row(self);
  const gboolean playing = self->playing;
  start(self, FALSE);
  if (playing)
    aim(self, row);
  else
    bsc_playback_seek(self, row);
  self->origin = row;
}

static void on_changed(BscPlayback *self) {
  const BscScenario *scenario = bsc_document_get_scenario(self->document);
  if (scenario == self->scenario)
    return;
  if (self->scene && bsc_events_alone_differ(self->scenario, scenario)) {
    carry_on(self);
    return;
  }
  if (!self->scene_is_current || !bsc_scenario_computes_alike(self->scenario, scenario)) {
    start(self, TRUE);
    return;
  }
  take_scenario(self);
  make_scene(self);
  follow(self, TRUE);
}

static void on_loaded(BscPlayback *self) {
  g_clear_pointer(&self->scene, bsc_scene_unref);
  self->speed_to_suit = !self->speed_chosen;
  if (self->speed_chosen)
    self->speed = self->chosen_speed;
  start(self, FALSE);
  g_signal_emit(self, opened_signal, 0);
  g_signal_emit(self, renewed_signal, 0);
}

static void dispose(GObject *object) {
  BscPlayback *self = BSC_PLAYBACK(object);
  halt(self);
  g_clear_pointer(&self->runner, bsc_runner_free);
  g_clear_pointer(&self->scene, bsc_scene_unref);
  g_clear_pointer(&self->scenario, bsc_scenario_unref);
  g_clear_pointer(&self->pinned, g_ptr_array_unref);
  g_clear_object(&self->document);
  G_OBJECT_CLASS(bsc_playback_parent_class)->dispose(object);
}

static void get_property(GObject *object, guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *property) {
  if (id == PROP_PLAYING)
    g_value_set_boolean(value, BSC_PLAYBACK(object)->playing);
  else
    g_value_set_double(value, BSC_PLAYBACK(object)->speed);
}

static guint new_signal(const char *name) {
  return g_signal_new(name, BSC_TYPE_PLAYBACK, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                      0);
}

static void bsc_playback_class_init(BscPlaybackClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = dispose;
  renewed_signal = new_signal("renewed");
  moved_signal = new_signal("moved");
  opened_signal = new_signal("opened");
  G_OBJECT_CLASS(klass)->get_property = get_property;
  g_object_class_install_property(
      G_OBJECT_CLASS(klass), PROP_PLAYING,
      g_param_spec_boolean("playing", NULL, NULL, FALSE, G_PARAM_READABLE));
  g_object_class_install_property(
      G_OBJECT_CLASS(klass), PROP_SPEED,
      g_param_spec_double("speed", NULL, NULL, 0, G_MAXDOUBLE, 1, G_PARAM_READABLE));
}

static void bsc_playback_init(BscPlayback *self) {
  self->pinned = g_ptr_array_new_with_free_func((GDestroyNotify)bsc_scene_unref);
  self->speed = 1;
}

BscPlayback *bsc_playback_new(BscDocument *document) {
  BscPlayback *self = g_object_new(BSC_TYPE_PLAYBACK, NULL);
  self->document = g_object_ref(document);
  g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(document, "loaded", G_CALLBACK(on_loaded), self, G_CONNECT_SWAPPED);
  on_loaded(self);
  return self;
}

BscScene *bsc_playback_get_scene(BscPlayback *self) {
  return self->scene;
}

/* The runner's own phase can be ahead of the scene, which must never pass for the finished run. */
BscRunnerPhase bsc_playback_get_phase(BscPlayback *self) {
  const BscRunnerPhase phase = bsc_runner_phase(self->runner);
  if (!self->scene_is_current && bsc_runner_dataset(self->runner))
    return BSC_RUNNER_LOADING;
  for (size_t i = 0; phase == BSC_RUNNER_DONE && i < self->scene->n_tracks; i++)
    if (!self->scene->tracks[i].ended)
      return BSC_RUNNER_RUNNING;
  return phase;
}

double bsc_playback_get_load_progress(BscPlayback *self) {
  return bsc_runner_load_progress(self->runner);
}

const GError *bsc_playback_get_refusal(BscPlayback *self) {
  return bsc_runner_error(self->runner);
}

void bsc_playback_restart(BscPlayback *self) {
  start(self, FALSE);
}

void bsc_playback_play(BscPlayback *self) {
  if (self->playing)
    return;
  if (self->stopped || bsc_runner_error(self->runner) ||
      (self->scene_is_current && self->scene->cursor + 1 == self->scene->dataset->rows)) {
    start(self, FALSE);
    return;
  }
  self->playing = TRUE;
  set_off(self);
  follow(self, FALSE);
}

size_t bsc_playback_get_row(BscPlayback *self) {
  return MAX(self->scene_is_current ? self->scene->cursor : 0, self->origin);
}

void bsc_playback_seek(BscPlayback *self, size_t row) {
  halt(self);
  self->origin = 0;
  aim(self, row);
  follow(self, FALSE);
}

void bsc_playback_pause(BscPlayback *self) {
  bsc_playback_seek(self, bsc_playback_get_row(self));
}

void bsc_playback_step(BscPlayback *self, int rows) {
  if (!self->scene_is_current)
    return;
  /* Steps that come faster than the filters still add up. */
  const size_t last = self->scene->dataset->rows - 1;
  const size_t from =
      self->playing || self->stopped || rows < 0 ? self->scene->cursor : MIN(self->target, last);
  bsc_playback_seek(self, (size_t)CLAMP((gint64)from + rows, 0, (gint64)last));
}

void bsc_playback_stop(BscPlayback *self) {
  self->stopped = TRUE;
  bsc_runner_stop(self->runner);
  bsc_playback_pause(self);
}

gboolean bsc_playback_is_stopped(BscPlayback *self) {
  return self->stopped;
}

gboolean bsc_playback_is_playing(BscPlayback *self) {
  return self->playing;
}

void bsc_playback_set_pace(BscPlayback *self, double speed) {
  self->speed = speed;
  self->speed_to_suit = self->rushing = FALSE;
  if (self->playing)
    set_off(self);
  follow(self, FALSE);
}

void bsc_playback_set_speed(BscPlayback *self, double speed) {
  self->chosen_speed = speed;
  self->speed_chosen = TRUE;
  bsc_playback_set_pace(self, speed);
}

void bsc_playback_set_unhurried(BscPlayback *self, gboolean unhurried) {
  if (unhurried == self->unhurried)
    return;
  self->unhurried = unhurried;
  if (!self->speed_chosen && self->scene_is_current && !self->rushing)
    bsc_playback_set_pace(self, suitable_speed(self));
}

void bsc_playback_set_veiled(BscPlayback *self, gboolean veiled) {
  if (veiled == self->veiled)
    return;
  self->veiled = veiled;
  follow(self, TRUE);
}

double bsc_playback_get_speed(BscPlayback *self) {
  return self->speed;
}

void bsc_playback_want_clouds(BscPlayback *self) {
  if (!self->scene_is_current || bsc_runner_rows(self->runner) == 0)
    return;
  /* At the head of a run, the latest row needs no replay. */
  const gboolean advancing = self->playing || self->target > self->scene->cursor;
  if (advancing && self->target >= bsc_runner_rows(self->runner) - 1) {
    if (self->cloud_row != self->scene->cursor + self->scene->dataset->rows)
      bsc_runner_request_clouds(self->runner, BSC_ALL_ROWS);
    /* Unlike any row, so that a pause asks again for exactly its own. */
    self->cloud_row = self->scene->cursor + self->scene->dataset->rows;
  } else if (self->cloud_row != self->scene->cursor) {
    self->cloud_row = self->scene->cursor;
    bsc_runner_request_clouds(self->runner, self->cloud_row);
  }
}

BscCloud *bsc_playback_get_cloud(BscPlayback *self, size_t filter) {
  return self->scene_is_current ? bsc_runner_cloud(self->runner, filter) : NULL;
}

static void name_pin(const BscPlayback *self, BscScene *pinned, const char *name) {
  g_autoptr(GArray) named = bsc_pins_new();
  for (guint i = 0; i < self->pinned->len; i++)
    if (self->pinned->pdata[i] != pinned)
      bsc_pins_add(named, ((const BscScene *)self->pinned->pdata[i])->name, pinned->scenario);
  bsc_pins_add(named, name, pinned->scenario);
  g_free(pinned->name);
  pinned->name = g_strdup(g_array_index(named, BscPin, named->len - 1).name);
}

void bsc_playback_pin(BscPlayback *self) {
  if (!self->scene)
    return;
  g_autoptr(GPtrArray) results = bsc_scene_results(self->scene);
  BscScene *pinned = bsc_scene_new(self->scene->scenario, self->scene->dataset, results);
  g_autofree char *name = g_strdup_printf(_("Pinned %u"), ++self->pins_made);
  name_pin(self, pinned, name);
  for (size_t i = 0; i < pinned->n_tracks; i++)
    memcpy(pinned->tracks[i].measures, self->scene->tracks[i].measures,
           sizeof pinned->tracks[i].measures);
  g_ptr_array_add(self->pinned, pinned);
  follow(self, TRUE);
}

void bsc_playback_pin_results(BscPlayback *self, const char *name, const GPtrArray *results) {
  const BscResult *first = results->pdata[0];
  BscScene *pinned = bsc_scene_new(first->scenario, first->dataset, results);
  name_pin(self, pinned, name);
  for (size_t i = 0; i < pinned->n_tracks; i++)
    bsc_result_measure(pinned->tracks[i].result, pinned->tracks[i].measures);
  g_ptr_array_add(self->pinned, pinned);
  follow(self, TRUE);
}

void bsc_playback_rename_pin(BscPlayback *self, BscScene *pinned, const char *name) {
  g_autofree char *bare = g_strstrip(g_strdup(name));
  if (!*bare || g_str_equal(bare, pinned->name))
    return;
  name_pin(self, pinned, bare);
  follow(self, TRUE);
}

GPtrArray *bsc_playback_get_pins(BscPlayback *self) {
  return self->pinned;
}

void bsc_playback_unpin(BscPlayback *self, BscScene *pinned) {
  g_ptr_array_remove(self->pinned, pinned);
  follow(self, TRUE);
}

void bsc_playback_unpin_all(BscPlayback *self) {
  g_ptr_array_set_size(self->pinned, 0);
  follow(self, TRUE);
}
