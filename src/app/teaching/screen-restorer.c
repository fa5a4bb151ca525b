#include "app/teaching/screen-restorer.h"

#include "app/teaching/screen-controls.h"
#include "app/views/job-pane.h"
#include "app/views/pin-files.h"
#include "app/views/step.h"
#include "app/views/table.h"
#include "base/error.h"
#include "chart/description.h"
#include "chart/scale.h"
#include "scenario/pins.h"
#include "teaching/lesson-append.h"

#include <math.h>

/* What is being waited for. */
typedef enum { WAIT_RECORD, WAIT_END, WAIT_ROW, WAIT_PICTURE, WAIT_NOTHING } Wait;

struct _BscScreenRestorer {
  GObject parent_instance;
  BscWorkspace *workspace; /* weak */
  BscLessonPlayer *player;
  BscView *view; /* weak */
  GArray *pins;  /* those that the step has added */
  Wait wait;
  guint tick;
  gulong first_figure; /* a handler on the view */
};

G_DEFINE_FINAL_TYPE(BscScreenRestorer, bsc_screen_restorer, G_TYPE_OBJECT)

static BscValue screen_of(const BscScreenRestorer *self) {
  return bsc_value_at(bsc_lesson_player_get_step(self->player), "screen");
}

static BscPinFiles *pin_files(const BscScreenRestorer *self) {
  GtkWidget *compare =
      adw_view_stack_get_child_by_name(bsc_workspace_get_stack(self->workspace), "compare");
  g_autoptr(GPtrArray) found = bsc_screen_find(BSC_VIEW(compare), BSC_TYPE_PIN_FILES, FALSE);
  return found->pdata[0];
}

static BscScene *find_pin(const BscScreenRestorer *self, const char *name) {
  const GPtrArray *pinned = bsc_playback_get_pins(bsc_view_get_playback(self->view));
  for (guint i = 0; i < pinned->len; i++)
    if (g_str_equal(((BscScene *)pinned->pdata[i])->name, name))
      return pinned->pdata[i];
  return NULL;
}

static void remove_pins(BscScreenRestorer *self) {
  if (!self->pins)
    return;
  bsc_pin_files_run(pin_files(self), NULL);
  for (guint i = 0; i < self->pins->len; i++) {
    BscScene *pinned = find_pin(self, g_array_index(self->pins, BscPin, i).name);
    if (pinned)
      bsc_playback_unpin(bsc_view_get_playback(self->view), pinned);
  }
  g_clear_pointer(&self->pins, g_array_unref);
}

/* The viewer's own pins stay, and one that is the same as the step's stands for it. */
static void add_pins(BscScreenRestorer *self) {
  const BscValue list = bsc_value_at(screen_of(self), "pins");
  const BscScenario *own = bsc_document_get_scenario(bsc_view_get_document(self->view));
  g_autoptr(GArray) pins = bsc_pins_new();
  for (size_t i = 0; i < bsc_value_length(list, ""); i++) {
    const BscValue item = bsc_value_item(list, i);
    g_autoptr(BscScenario) scenario = bsc_lesson_apply(own, bsc_value_at(item, "with"), NULL);
    g_autoptr(GString) name = g_string_new(bsc_value_text(item, "name"));
    const BscScene *namesake = find_pin(self, name->str);
    g_autoptr(JsonNode) changes =
        scenario && namesake ? bsc_lesson_changes(scenario, namesake->scenario, NULL) : NULL;
    if (!scenario || (namesake && !changes))
      continue;
    while (find_pin(self, name->str))
      g_string_append(name, "′");
    bsc_pins_add(pins, name->str, scenario);
  }
  if (pins->len == 0)
    return;
  self->pins = g_array_ref(pins);
  bsc_pin_files_run(pin_files(self), pins);
}

static void set_axis(BscViewState *state, BscValue item) {
  const char *id = bsc_value_text(item, "chart");
  /* The state needs no more of a chart than this, so the chart need not be there yet. */
  const BscChart chart = {.id = (char *)id, .timed = !id};
  BscAxisState *axis = bsc_view_state_axis(
      state, &chart, id && bsc_value_boolean(item, "vertical") ? BSC_AXIS_Y : BSC_AXIS_X);
  *axis = (BscAxisState){.log_flipped = bsc_value_boolean(item, "other_scale"),
                         .cursor_count = bsc_value_length(item, "cursors")};
  if (bsc_value_is_set(item, "range")) {
    axis->range = (BscRange){bsc_value_number(item, "range.0"), bsc_value_number(item, "range.1")};
    axis->zoomed = bsc_range_is_usable(axis->range, FALSE);
  }
  for (size_t i = 0; i < axis->cursor_count; i++)
    axis->cursors[i] = bsc_value_number(item, BSC_KEY("cursors.%zu", i));
}

static void set_charts(const BscScreenRestorer *self) {
  const BscValue screen = screen_of(self);
  BscPlot *plot = bsc_view_get_plot(self->view);
  for (size_t i = 0; i < bsc_value_length(screen, "axes"); i++)
    set_axis(bsc_plot_get_state(plot), bsc_value_item(bsc_value_at(screen, "axes"), i));
  for (size_t i = 0; i < bsc_value_length(screen, "hidden"); i++)
    bsc_plot_set_hidden(plot, bsc_value_text(screen, BSC_KEY("hidden.%zu", i)), TRUE);
  bsc_plot_refresh(plot);
}

static void start_work(BscView *view) {
  g_autoptr(GPtrArray) panes = bsc_screen_find(view, BSC_TYPE_JOB_PANE, TRUE);
  if (panes->len > 0 && !bsc_job_pane_is_working(panes->pdata[0]))
    bsc_job_pane_toggle(panes->pdata[0]);
  else if (panes->len == 0 && G_TYPE_CHECK_INSTANCE_TYPE(view, bsc_compare_view_get_type()) &&
           !bsc_compare_view_shows_study(view))
    bsc_compare_view_toggle_study(view);
}

/* BSC_NONE for a step that plays. */
static size_t row_of_step(const BscScreenRestorer *self, const BscScene *scene) {
  const BscValue step = bsc_lesson_player_get_step(self->player);
  const double time = bsc_value_number(step, "pause_at");
  return bsc_value_is_set(step, "pause_at") ? bsc_scene_row_at(scene, time + 1e-9 * fabs(time))
                                            : BSC_NONE;
}

static gboolean has_arrived(const BscScreenRestorer *self, const BscScene *scene) {
  BscStageMoment moment;
  return !bsc_pin_files_is_running(pin_files(self)) &&
         (!BSC_IS_STEP_VIEW(self->view) || scene->cursor != row_of_step(self, scene) ||
          bsc_step_view_get_moment(BSC_STEP_VIEW(self->view), &moment) ||
          bsc_step_view_has_failed(BSC_STEP_VIEW(self->view)));
}

static void stop_watching(BscScreenRestorer *self) {
  if (self->first_figure && self->view &&
      g_signal_handler_is_connected(self->view, self->first_figure))
    g_signal_handler_disconnect(self->view, self->first_figure);
  self->first_figure = 0;
}

/* The number of modes to choose from is known only once the view has found them. */
static void on_first_figure(BscScreenRestorer *self) {
  if (!bsc_plot_get_figure(bsc_view_get_plot(self->view)))
    return;
  stop_watching(self);
  g_autoptr(GPtrArray) panes = bsc_screen_find(self->view, BSC_TYPE_JOB_PANE, TRUE);
  if (panes->len == 0)
    bsc_screen_set_fields(self->view, screen_of(self));
}

static Wait go_on(const BscScreenRestorer *self) {
  BscPlayback *playback = bsc_view_get_playback(self->view);
  const BscScene *scene = bsc_playback_get_scene(playback);
  const BscRunnerPhase phase = bsc_playback_get_phase(playback);
  if (phase == BSC_RUNNER_REFUSED || phase == BSC_RUNNER_STOPPED ||
      bsc_workspace_get_view(self->workspace) != self->view)
    return WAIT_NOTHING;
  if (!scene || phase == BSC_RUNNER_LOADING)
    return self->wait;
  const size_t row = row_of_step(self, scene);
  if (self->wait == WAIT_RECORD) {
    /* A field's range or its list may depend on the scenario. */
    bsc_screen_set_controls(self->view, screen_of(self));
    if (bsc_value_boolean(screen_of(self), "finished"))
      bsc_playback_seek(playback, BSC_ALL_ROWS);
    return WAIT_END;
  }
  if (self->wait == WAIT_END) {
    if (bsc_value_boolean(screen_of(self), "finished") && phase != BSC_RUNNER_DONE)
      return WAIT_END;
    if (row == BSC_NONE)
      return WAIT_PICTURE;
    bsc_playback_seek(playback, row);
    return WAIT_ROW;
  }
  if (self->wait == WAIT_ROW && scene->cursor != row && phase == BSC_RUNNER_RUNNING &&
      !bsc_playback_is_playing(playback))
    return WAIT_ROW;
  if (!has_arrived(self, scene))
    return WAIT_PICTURE;
  bsc_screen_set_controls(self->view, screen_of(self));
  /* The Step view forgets its zoom with each row. */
  set_charts(self);
  if (bsc_value_boolean(screen_of(self), "work"))
    start_work(self->view);
  return WAIT_NOTHING;
}

static gboolean on_tick(G_GNUC_UNUSED GtkWidget *workspace, G_GNUC_UNUSED GdkFrameClock *clock,
                        gpointer data) {
  BscScreenRestorer *self = data;
  self->wait = go_on(self);
  if (self->wait != WAIT_NOTHING)
    return G_SOURCE_CONTINUE;
  self->tick = 0;
  if (!bsc_plot_get_figure(bsc_view_get_plot(self->view)))
    self->first_figure = g_signal_connect_object(
        self->view, "notify::has-figure", G_CALLBACK(on_first_figure), self, G_CONNECT_SWAPPED);
  return G_SOURCE_REMOVE;
}

static void stop(BscScreenRestorer *self) {
  stop_watching(self);
  if (self->tick && self->workspace)
    gtk_widget_remove_tick_callback(GTK_WIDGET(self->workspace), self->tick);
  self->tick = 0;
}

void bsc_screen_restorer_start(BscScreenRestorer *self) {
  stop(self);
  remove_pins(self);
  g_set_weak_pointer(&self->view, bsc_workspace_get_view(self->workspace));
  if (!screen_of(self).node || bsc_lesson_player_is_asking(self->player))
    return;
  bsc_plot_reset_view(bsc_view_get_plot(self->view));
  bsc_screen_set_controls(self->view, screen_of(self));
  set_charts(self);
  add_pins(self);
  self->wait = WAIT_RECORD;
  self->tick = gtk_widget_add_tick_callback(GTK_WIDGET(self->workspace), on_tick, self, NULL);
}

gboolean bsc_screen_restorer_is_busy(BscScreenRestorer *self) {
  return self->tick != 0;
}

static void finalize(GObject *object) {
  BscScreenRestorer *self = BSC_SCREEN_RESTORER(object);
  stop(self);
  g_clear_weak_pointer(&self->workspace);
  g_clear_weak_pointer(&self->view);
  g_clear_pointer(&self->pins, g_array_unref);
  G_OBJECT_CLASS(bsc_screen_restorer_parent_class)->finalize(object);
}

static void bsc_screen_restorer_class_init(BscScreenRestorerClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
}

static void bsc_screen_restorer_init(G_GNUC_UNUSED BscScreenRestorer *self) {}

BscScreenRestorer *bsc_screen_restorer_new(BscWorkspace *workspace, BscLessonPlayer *player) {
  BscScreenRestorer *self = g_object_new(BSC_TYPE_SCREEN_RESTORER, NULL);
  g_set_weak_pointer(&self->workspace, workspace);
  self->player = player;
  return self;
}
