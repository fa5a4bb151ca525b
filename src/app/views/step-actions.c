/* The Step view's actions. Each brings the view up. */
#include "app/views/step-private.h"

#include "app/toolkit/actions.h"
#include "teaching/stage-algorithm.h"

static BscStepView *bring_up(AdwViewStack *stack) {
  adw_view_stack_set_visible_child_name(stack, "step");
  return BSC_STEP_VIEW(adw_view_stack_get_visible_child(stack));
}

static BscStepView *bring_up_stages(AdwViewStack *stack) {
  BscStepView *self = bring_up(stack);
  bsc_step_drag_switch(self, FALSE);
  return self;
}

/* A lesson's words are about one stage; the others need the view's own, and their points. */
static void walk(BscStepView *self, int stages) {
  gboolean had_details;
  g_object_get(self, "shows-details", &had_details, NULL);
  if (!had_details)
    bsc_plot_set_hidden(bsc_view_get_plot(BSC_VIEW(self)), "points", FALSE);
  bsc_view_show_details(BSC_VIEW(self), TRUE);
  bsc_step_move(self, stages);
}

static void on_next(AdwViewStack *stack) {
  const gboolean shown = BSC_IS_STEP_VIEW(adw_view_stack_get_visible_child(stack));
  BscStepView *self = bring_up_stages(stack);
  if (shown)
    walk(self, 1);
}

static void on_back(AdwViewStack *stack) {
  walk(bring_up_stages(stack), -1);
}

static void on_stage(AdwViewStack *stack, GVariant *name) {
  BscStage stage;
  if (bsc_stage_from_name(g_variant_get_string(name, NULL), &stage))
    bsc_step_go_to(bring_up_stages(stack), stage);
}

static void on_resampling(AdwViewStack *stack) {
  bsc_step_seek_resampling(bring_up_stages(stack));
}

static void request(AdwViewStack *stack, size_t which, GVariant *name) {
  BscStepView *self = bring_up(stack);
  g_free(self->requests[which]);
  self->requests[which] = g_variant_dup_string(name, NULL);
  bsc_view_rebuild(BSC_VIEW(self));
}

static void on_filter(AdwViewStack *stack, GVariant *name) {
  request(stack, BSC_STEP_FILTER, name);
}

static void on_across(AdwViewStack *stack, GVariant *name) {
  request(stack, BSC_STEP_ACROSS, name);
}

static void on_up(AdwViewStack *stack, GVariant *name) {
  request(stack, BSC_STEP_UP, name);
}

static void on_compare(AdwViewStack *stack, GVariant *state, GSimpleAction *action) {
  g_simple_action_set_state(action, state);
  if (g_variant_get_boolean(state))
    bsc_step_go_to(bring_up_stages(stack), BSC_STAGE_PROPAGATED);
  bsc_view_rebuild(BSC_VIEW(adw_view_stack_get_child_by_name(stack, "step")));
}

static void on_drag(AdwViewStack *stack, GVariant *state) {
  const gboolean elsewhere = !BSC_IS_STEP_VIEW(adw_view_stack_get_visible_child(stack));
  bsc_step_drag_switch(bring_up(stack), g_variant_get_boolean(state) || elsewhere);
}

static void on_drag_reset(AdwViewStack *stack) {
  bsc_step_drag_reset(bring_up(stack));
}

void bsc_step_install_actions(AdwViewStack *stack, GActionMap *map) {
  static const BscAction actions[] = {
      {"stage-next", G_CALLBACK(on_next)},
      {"stage-back", G_CALLBACK(on_back)},
      {"stage", G_CALLBACK(on_stage), "s"},
      {"stage-resampling", G_CALLBACK(on_resampling)},
      {"stage-filter", G_CALLBACK(on_filter), "s"},
      {"stage-across", G_CALLBACK(on_across), "s"},
      {"stage-up", G_CALLBACK(on_up), "s"},
      {"stage-drag-reset", G_CALLBACK(on_drag_reset)},
      {0},
  };
  bsc_actions_add(map, actions, stack);
  GSimpleAction *compare = BSC_STEP_VIEW(adw_view_stack_get_child_by_name(stack, "step"))->compare;
  g_signal_connect_object(compare, "change-state", G_CALLBACK(on_compare), stack,
                          G_CONNECT_SWAPPED);
  g_action_map_add_action(map, G_ACTION(compare));
  GSimpleAction *drag = BSC_STEP_VIEW(adw_view_stack_get_child_by_name(stack, "step"))->drag.mode;
  g_signal_connect_object(drag, "change-state", G_CALLBACK(on_drag), stack, G_CONNECT_SWAPPED);
  g_action_map_add_action(map, G_ACTION(drag));
}
