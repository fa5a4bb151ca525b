/* The stages inside one step of a filter. Each of its actions brings it up; docs/stages.md lists
 * them. */
#pragma once

#include "app/views/view.h"
#include "figures/stage-frame.h"

#include <adwaita.h>

#define BSC_TYPE_STEP_VIEW (bsc_step_view_get_type())
G_DECLARE_FINAL_TYPE(BscStepView, bsc_step_view, BSC, STEP_VIEW, BscView)

/* `stack` holds the view as its page "step". */
void bsc_step_install_actions(AdwViewStack *stack, GActionMap *map);

/* What is on screen. Returns FALSE while the row at the cursor is still being worked out. */
gboolean bsc_step_view_get_moment(BscStepView *self, BscStageMoment *moment);
