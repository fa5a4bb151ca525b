/* Sets the screen as a step describes it. The names that lesson files use never change. */
#include "app/teaching/lesson-pane.h"

#include "app/views/step.h"
#include "app/views/table.h"
#include "base/error.h"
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
    [BSC_LESSON_VIEW_COMPARE] = "compare",
    [BSC_LESSON_VIEW_MODEL] = "model",
    [BSC_LESSON_VIEW_STRUCTURE] = "states",
};

/* NULL if the step does not say. */
static const char *text_of(BscLessonPlayer *player, const char *key) {
  const BscValue value = bsc_lesson_player_screen(player, key);
  return value.node ? bsc_value_text(value, "") : NULL;
}

static gboolean hides(BscLessonPlayer *player, const char *part) {
  const BscValue parts = bsc_lesson_player_screen(player, "hide");
  return parts.node && bsc_value_contains(parts, "", part);
}

static GStrv list_signals(BscLessonPlayer *player) {
  const BscValue signals = bsc_lesson_player_screen(player, "signals");
  g_autoptr(GStrvBuilder) names = g_strv_builder_new();
  for (size_t i = 0; signals.node && i < bsc_value_length(signals, ""); i++)
    g_strv_builder_add(names, bsc_value_text(bsc_value_item(signals, i), ""));
  return g_strv_builder_end(names);
}

static void show_stages(GtkWidget *view, BscLessonPlayer *player, GStrv signals, gboolean compare) {
  const char *const choices[][2] = {{"win.stage-filter", text_of(player, "filter")},
                                    {"win.stage-across", signals[0]},
                                    {"win.stage-up", signals[0] ? signals[1] : NULL},
                                    {"win.stage", compare ? NULL : text_of(player, "stage")}};
  for (size_t i = 0; i < G_N_ELEMENTS(choices); i++)
    if (choices[i][1])
      gtk_widget_activate_action(view, choices[i][0], "s", choices[i][1]);
  g_action_group_change_action_state(G_ACTION_GROUP(gtk_widget_get_root(view)), "stage-compare",
                                     g_variant_new_boolean(compare));
}

static void show_drag(GtkWidget *view, BscLessonPlayer *player, gboolean wanted) {
  const BscValue drag = bsc_value_at(bsc_lesson_player_get_step(player), "drag");
  double given[BSC_N_WHAT_IF_VALUES];
  for (size_t i = 0; i < BSC_N_WHAT_IF_VALUES; i++)
    given[i] = bsc_value_is_set(drag, bsc_what_if_keys[i])
                   ? bsc_value_number(drag, bsc_what_if_keys[i])
                   : NAN;
  bsc_step_view_drag(BSC_STEP_VIEW(view), wanted ? given : NULL,
                     bsc_lesson_player_is_asking(player));
}

static char *symbol_of(const BscScenario *scenario, const char *name) {
  const size_t signal = name ? bsc_model_find(bsc_scenario_model(scenario), name) : BSC_NONE;
  return signal == BSC_NONE ? NULL : bsc_signal_symbol(scenario, signal);
}

static void make_choices(BscView *view, BscLessonPlayer *player, BscLessonView wanted,
                         GStrv signals) {
  const BscScenario *scenario = bsc_document_get_scenario(bsc_view_get_document(view));
  const char *name = text_of(player, "filter");
  const size_t filter = name ? bsc_lesson_find_filter(scenario, name) : BSC_NONE;
  const BscValue page = bsc_lesson_player_screen(player, "page");
  if (filter != BSC_NONE)
    bsc_view_prefer(view, bsc_filter_label(scenario, filter));
  if (wanted == BSC_LESSON_VIEW_UNKNOWNS)
    gtk_widget_activate_action(GTK_WIDGET(view), "win.unknowns-mode", "s", "");
  if (wanted == BSC_LESSON_VIEW_DIAGNOSTICS && page.node)
    bsc_diagnostics_view_show(view, bsc_value_choice(page, ""));
  if (wanted != BSC_LESSON_VIEW_PARTICLES || !signals[0])
    return;
  g_autofree char *across = symbol_of(scenario, signals[0]), *up = symbol_of(scenario, signals[1]);
  bsc_particles_view_show(view, across, up);
}

static BscLessonView choose_view(BscLessonPlayer *player) {
  const BscValue view = bsc_lesson_player_screen(player, "view");
  const BscLessonView wanted = view.node ? (BscLessonView)bsc_value_choice(view, "") : 0;
  /* That figure needs no run, so it would give the answer away. */
  return wanted == BSC_LESSON_VIEW_TRANSFORM && bsc_lesson_player_is_asking(player)
             ? BSC_LESSON_VIEW_STATES
             : wanted;
}

static unsigned states_mode(BscLessonView wanted) {
  if (wanted == BSC_LESSON_VIEW_STRUCTURE)
    return BSC_STATES_DRAWING;
  return wanted <= BSC_LESSON_VIEW_FORCE_DRIFT ? wanted : 0;
}

static void feature(BscView *view, BscLessonPlayer *player) {
  const char *const truths[] = {"/truth", "/truth-over-time", _("Truth")};
  bsc_view_feature(view, text_of(player, "chart"));
  bsc_view_show_details(view, !hides(player, "details"));
  if (BSC_IS_STEP_VIEW(view) && hides(player, "algorithm") && !hides(player, "details"))
    bsc_step_view_show_numbers_only(BSC_STEP_VIEW(view));
  for (size_t i = 0; i < G_N_ELEMENTS(truths); i++)
    bsc_plot_set_hidden(bsc_view_get_plot(view), truths[i], hides(player, "truth"));
}

void bsc_lesson_show_view(BscLessonPlayer *player, BscWorkspace *workspace) {
  AdwViewStack *stack = bsc_workspace_get_stack(workspace);
  const BscLessonView wanted = choose_view(player);
  g_auto(GStrv) signals = list_signals(player);
  bsc_states_view_show(BSC_VIEW(adw_view_stack_get_child_by_name(stack, "states")),
                       states_mode(wanted), (const char *const *)signals);
  bsc_workspace_leave_out(workspace, hides(player, "structure"),
                          hides(player, "scores") || bsc_lesson_player_is_asking(player));
  for (const BscViewEntry *entry = bsc_views; entry->id; entry++) {
    BscView *other = BSC_VIEW(adw_view_stack_get_child_by_name(stack, entry->id));
    bsc_view_set_mode(other, "");
    bsc_view_feature(other, NULL);
    bsc_view_show_details(other, TRUE);
  }
  GtkWidget *view = adw_view_stack_get_child_by_name(stack, pages[wanted]);
  feature(BSC_VIEW(view), player);
  if (!bsc_lesson_player_get_lesson(player))
    return;
  adw_view_stack_set_visible_child(stack, view);
  if (BSC_IS_STEP_VIEW(view)) {
    show_stages(view, player, signals, wanted == BSC_LESSON_VIEW_TRANSFORM);
    show_drag(view, player, wanted == BSC_LESSON_VIEW_DRAG);
  } else {
    make_choices(BSC_VIEW(view), player, wanted, signals);
  }
}
