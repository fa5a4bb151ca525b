/* From the names that lesson files use for views, which never change, to the workspace's pages. */
#include "app/teaching/lesson-pane.h"

#include "app/views/table.h"
#include "figures/symbol.h"

static const char *const pages[BSC_N_LESSON_VIEWS] = {
    [BSC_LESSON_VIEW_STATES] = "states",
    [BSC_LESSON_VIEW_ERROR] = "states",
    [BSC_LESSON_VIEW_PHASE] = "states",
    [BSC_LESSON_VIEW_FORCE_DRIFT] = "states",
    [BSC_LESSON_VIEW_UNKNOWNS] = "unknowns",
    [BSC_LESSON_VIEW_PARTICLES] = "particles",
    [BSC_LESSON_VIEW_DIAGNOSTICS] = "diagnostics",
    [BSC_LESSON_VIEW_TUNING] = "tuning",
    [BSC_LESSON_VIEW_STAGES] = "stages",
    [BSC_LESSON_VIEW_TRANSFORM] = "stages",
};

static GStrv list_signals(BscValue step) {
  g_autoptr(GStrvBuilder) names = g_strv_builder_new();
  for (size_t i = 0; i < bsc_value_length(step, "signals"); i++)
    g_strv_builder_add(names, bsc_value_text(bsc_value_item(bsc_value_at(step, "signals"), i), ""));
  return g_strv_builder_end(names);
}

void bsc_lesson_show_view(BscLessonPlayer *player, BscWorkspace *workspace) {
  const BscValue step = bsc_lesson_player_get_step(player);
  AdwViewStack *stack = bsc_workspace_get_stack(workspace);
  BscLessonView wanted = (BscLessonView)bsc_value_choice(step, "view");
  /* That figure needs no run, so it would give the answer away. */
  if (wanted == BSC_LESSON_VIEW_TRANSFORM && bsc_lesson_player_is_asking(player))
    wanted = BSC_LESSON_VIEW_STATES;
  g_auto(GStrv) signals = list_signals(step);
  bsc_states_view_show(BSC_VIEW(adw_view_stack_get_child_by_name(stack, "states")),
                       wanted <= BSC_LESSON_VIEW_FORCE_DRIFT ? wanted : 0,
                       (const char *const *)signals);
  GtkWidget *view = adw_view_stack_get_child_by_name(stack, pages[wanted]);
  if (!step.node || !view)
    return;
  adw_view_stack_set_visible_child(stack, view);
  const BscScenario *scenario = bsc_lesson_scenario(bsc_lesson_player_get_lesson(player),
                                                    bsc_lesson_player_get_index(player));
  const char *filter = bsc_value_text(step, "filter");
  if (filter)
    bsc_view_prefer(BSC_VIEW(view),
                    bsc_filter_label(scenario, bsc_lesson_find_filter(scenario, filter)));
}
