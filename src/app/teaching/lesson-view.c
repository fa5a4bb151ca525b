/* From the names that lesson files use for views, which never change, to the workspace's pages. */
#include "app/teaching/lesson-pane.h"

#include "app/views/step.h"
#include "app/views/table.h"
#include "figures/symbol.h"

#include <math.h>

static const char *const pages[BSC_N_LESSON_VIEWS] = {
    [BSC_LESSON_VIEW_STATES] = "states",
    [BSC_LESSON_VIEW_ERROR] = "states",
    [BSC_LESSON_VIEW_PHASE] = "states",
    [BSC_LESSON_VIEW_FORCE_DRIFT] = "states",
    [BSC_LESSON_VIEW_UNKNOWNS] = "unknowns",
    [BSC_LESSON_VIEW_PARTICLES] = "particles",
    [BSC_LESSON_VIEW_DIAGNOSTICS] = "diagnostics",
    [BSC_LESSON_VIEW_TUNING] = "tuning",
    [BSC_LESSON_VIEW_STAGES] = "step",
    [BSC_LESSON_VIEW_TRANSFORM] = "step",
    [BSC_LESSON_VIEW_DRAG] = "step",
};

static GStrv list_signals(BscValue step) {
  g_autoptr(GStrvBuilder) names = g_strv_builder_new();
  for (size_t i = 0; i < bsc_value_length(step, "signals"); i++)
    g_strv_builder_add(names, bsc_value_text(bsc_value_item(bsc_value_at(step, "signals"), i), ""));
  return g_strv_builder_end(names);
}

static void show_stages(GtkWidget *view, BscValue step, gboolean compare) {
  static const char *const choices[][2] = {{"filter", "win.stage-filter"},
                                           {"signals.0", "win.stage-across"},
                                           {"signals.1", "win.stage-up"}};
  for (size_t i = 0; i < G_N_ELEMENTS(choices); i++)
    if (bsc_value_is_set(step, choices[i][0]))
      gtk_widget_activate_action(view, choices[i][1], "s", bsc_value_text(step, choices[i][0]));
  g_action_group_change_action_state(G_ACTION_GROUP(gtk_widget_get_root(view)), "stage-compare",
                                     g_variant_new_boolean(compare));
}

static void show_drag(GtkWidget *view, BscValue step, gboolean asking) {
  const BscValue drag = bsc_value_at(step, "drag");
  double given[BSC_N_WHAT_IF_VALUES];
  for (size_t i = 0; i < BSC_N_WHAT_IF_VALUES; i++)
    given[i] = bsc_value_is_set(drag, bsc_what_if_keys[i])
                   ? bsc_value_number(drag, bsc_what_if_keys[i])
                   : NAN;
  bsc_step_view_drag(BSC_STEP_VIEW(view),
                     bsc_value_choice(step, "view") == BSC_LESSON_VIEW_DRAG ? given : NULL, asking);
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
  if (BSC_IS_STEP_VIEW(view)) {
    show_stages(view, step, wanted == BSC_LESSON_VIEW_TRANSFORM);
    show_drag(view, step, bsc_lesson_player_is_asking(player));
    return;
  }
  const BscScenario *scenario = bsc_lesson_scenario(bsc_lesson_player_get_lesson(player),
                                                    bsc_lesson_player_get_index(player));
  const char *filter = bsc_value_text(step, "filter");
  if (filter)
    bsc_view_prefer(BSC_VIEW(view),
                    bsc_filter_label(scenario, bsc_lesson_find_filter(scenario, filter)));
}
