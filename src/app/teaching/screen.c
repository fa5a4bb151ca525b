#include "app/teaching/screen.h"

#include "app/teaching/screen-controls.h"
#include "app/views/job-pane.h"
#include "app/views/step.h"
#include "app/views/table.h"
#include "base/error.h"
#include "chart/description.h"
#include "settings/json.h"
#include "teaching/lesson-append.h"
#include "teaching/stage-algorithm.h"

static void append(JsonNode *root, const char *path, size_t index, JsonNode *item) {
  bsc_json_set(root, BSC_KEY("%s.%zu", path, index), item, NULL);
}

/* Returns whether the viewer has changed the axis. */
static gboolean describe_axis(BscViewState *state, const BscChart *chart, BscAxisId id,
                              size_t index, JsonNode *screen) {
  const BscAxisState *axis = bsc_view_state_axis(state, chart, id);
  if (!axis->zoomed && !axis->log_flipped && axis->cursor_count == 0)
    return FALSE;
  JsonNode *item = bsc_json_object();
  if (id == BSC_AXIS_Y || !chart->timed)
    bsc_json_set(item, "chart", bsc_json_text(chart->id), NULL);
  if (id == BSC_AXIS_Y)
    bsc_json_set(item, "vertical", bsc_json_boolean(TRUE), NULL);
  for (size_t i = 0; axis->zoomed && i < 2; i++)
    append(item, "range", i, bsc_json_number(i == 0 ? axis->range.low : axis->range.high));
  if (axis->log_flipped)
    bsc_json_set(item, "other_scale", bsc_json_boolean(TRUE), NULL);
  for (size_t i = 0; i < axis->cursor_count; i++)
    append(item, "cursors", i, bsc_json_number(axis->cursors[i]));
  append(screen, "axes", index, item);
  return TRUE;
}

static void describe_hidden(const BscFigure *figure, JsonNode *screen) {
  g_autoptr(GHashTable) listed = g_hash_table_new(g_str_hash, g_str_equal);
  for (size_t i = 0; i < bsc_figure_count(figure); i++) {
    const BscChart *chart = bsc_figure_chart(figure, i);
    for (guint j = 0; j < chart->layers->len; j++) {
      const char *key = bsc_chart_layer(chart, j)->style.key;
      if (bsc_view_state_is_hidden(bsc_figure_state(figure), key) &&
          g_hash_table_add(listed, (gpointer)key))
        append(screen, "hidden", g_hash_table_size(listed) - 1, bsc_json_text(key));
    }
  }
}

static void describe_figure(const BscFigure *figure, JsonNode *step, JsonNode *screen) {
  BscViewState *state = bsc_figure_state(figure);
  gboolean had_time = FALSE;
  for (size_t i = 0, axes = 0; i < bsc_figure_count(figure); i++) {
    const BscChart *chart = bsc_figure_chart(figure, i);
    if (!chart->timed || !had_time)
      axes += describe_axis(state, chart, BSC_AXIS_X, axes, screen) ? 1 : 0;
    axes += describe_axis(state, chart, BSC_AXIS_Y, axes, screen) ? 1 : 0;
    had_time = had_time || chart->timed;
  }
  describe_hidden(figure, screen);
  if (bsc_figure_find(figure, bsc_view_state_maximized(state)))
    bsc_json_set(step, "chart", bsc_json_text(bsc_view_state_maximized(state)), NULL);
}

static void describe_stages(BscStepView *view, JsonNode *step) {
  const BscWhatIf *what_if = bsc_step_view_get_what_if(view);
  BscStageMoment moment;
  bsc_json_set(step, "view", bsc_json_text("stages"), NULL);
  if (!bsc_step_view_get_moment(view, &moment))
    return;
  const BscCycle *cycle = moment.cycle;
  bsc_json_set(step, "filter",
               bsc_json_text(bsc_scenario_filter_name(cycle->scenario, cycle->filter)), NULL);
  append(step, "signals", 0, bsc_json_text(bsc_cycle_signal(cycle, moment.x)->name));
  append(step, "signals", 1, bsc_json_text(bsc_cycle_signal(cycle, moment.y)->name));
  for (size_t i = 0; what_if && i < BSC_N_WHAT_IF_VALUES; i++)
    bsc_json_set(step, BSC_KEY("drag.%s", bsc_what_if_keys[i]), bsc_json_number(what_if->values[i]),
                 NULL);
  if (what_if || bsc_step_view_compares(view))
    bsc_json_set(step, "view", bsc_json_text(what_if ? "drag" : "transform"), NULL);
  else
    bsc_json_set(step, "stage", bsc_json_text(bsc_stage_name(bsc_moment_stage(&moment))), NULL);
}

static gboolean shows_work(BscView *view) {
  g_autoptr(GPtrArray) panes = bsc_screen_find(view, BSC_TYPE_JOB_PANE, TRUE);
  if (panes->len > 0)
    return bsc_job_pane_get_outcome(panes->pdata[0]) || bsc_job_pane_is_working(panes->pdata[0]);
  return G_TYPE_CHECK_INSTANCE_TYPE(view, bsc_compare_view_get_type()) &&
         bsc_compare_view_shows_study(view);
}

static void describe_pins(BscView *view, const char *folder, JsonNode *screen) {
  const GPtrArray *pins = bsc_playback_get_pins(bsc_view_get_playback(view));
  const BscScenario *scenario = bsc_document_get_scenario(bsc_view_get_document(view));
  for (guint i = 0; i < pins->len; i++) {
    const BscScene *pinned = pins->pdata[i];
    bsc_json_set(screen, BSC_KEY("pins.%u.name", i), bsc_json_text(pinned->name), NULL);
    bsc_json_set(screen, BSC_KEY("pins.%u.with", i),
                 bsc_lesson_changes(scenario, pinned->scenario, folder), NULL);
  }
}

/* What the open lesson has set, and the structure if the viewer has put it away. */
static void describe_surroundings(BscView *view, BscLessonPlayer *player, JsonNode *step) {
  const BscValue signals = bsc_lesson_player_screen(player, "signals"),
                 parts = bsc_lesson_player_screen(player, "hide");
  g_autoptr(GVariant) structure = g_action_group_get_action_state(
      G_ACTION_GROUP(gtk_widget_get_root(GTK_WIDGET(view))), "structure");
  size_t hidden = 0;
  if (signals.node && G_TYPE_CHECK_INSTANCE_TYPE(view, bsc_states_view_get_type()))
    bsc_json_set(step, "signals", bsc_json_copy(signals.node), NULL);
  /* The truth is among the hidden series, if it still is hidden. */
  for (size_t i = 0; parts.node && i < bsc_value_length(parts, ""); i++)
    if (!g_str_equal(bsc_value_text(bsc_value_item(parts, i), ""), "truth"))
      append(step, "hide", hidden++, bsc_json_copy(bsc_value_item(parts, i).node));
  if (!g_variant_get_boolean(structure) &&
      !(parts.node && bsc_value_contains(parts, "", "structure")))
    append(step, "hide", hidden, bsc_json_text("structure"));
}

void bsc_screen_describe(BscWorkspace *workspace, BscLessonPlayer *player, const char *folder,
                         gboolean plays, JsonNode *step) {
  BscView *view = bsc_workspace_get_view(workspace);
  BscPlayback *playback = bsc_view_get_playback(view);
  const BscScene *scene = bsc_playback_get_scene(playback);
  const BscFigure *figure = bsc_plot_get_figure(bsc_view_get_plot(view));
  JsonNode *screen = bsc_json_object();
  if (BSC_IS_STEP_VIEW(view)) {
    describe_stages(BSC_STEP_VIEW(view), step);
  } else {
    bsc_json_set(
        step, "view",
        bsc_json_text(adw_view_stack_get_visible_child_name(bsc_workspace_get_stack(workspace))),
        NULL);
    bsc_screen_read_controls(view, screen);
  }
  describe_surroundings(view, player, step);
  if (scene && !plays)
    bsc_json_set(step, "pause_at", bsc_json_number(scene->dataset->time[scene->cursor]), NULL);
  if (figure)
    describe_figure(figure, step, screen);
  describe_pins(view, folder, screen);
  if (!plays && bsc_playback_get_phase(playback) == BSC_RUNNER_DONE)
    bsc_json_set(screen, "finished", bsc_json_boolean(TRUE), NULL);
  if (shows_work(view))
    bsc_json_set(screen, "work", bsc_json_boolean(TRUE), NULL);
  bsc_json_set(step, "screen", screen, NULL);
}
