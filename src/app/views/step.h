/* The stages inside one step of a filter. Each of its actions brings it up; docs/stages.md lists
 * them. */
#pragma once

#include "app/views/view.h"
#include "figures/stage-frame.h"
#include "teaching/what-if.h"

#include <adwaita.h>

#define BSC_TYPE_STEP_VIEW (bsc_step_view_get_type())
G_DECLARE_FINAL_TYPE(BscStepView, bsc_step_view, BSC, STEP_VIEW, BscView)

/* `stack` holds the view as its page "step". */
void bsc_step_install_actions(AdwViewStack *stack, GActionMap *map);

/* What is on screen. Returns FALSE while the row at the cursor is still being worked out. */
gboolean bsc_step_view_get_moment(BscStepView *self, BscStageMoment *moment);

/* Whether the row at the cursor has no stages, as the filter diverged before it. */
gboolean bsc_step_view_has_failed(BscStepView *self);

/* Whether Compare Transforms is on show. */
gboolean bsc_step_view_compares(BscStepView *self);

/* Puts the algorithm and the caption away, until the view's details are next shown or hidden. */
void bsc_step_view_show_numbers_only(BscStepView *self);

/* Switches to dragging, with these values in place of the row's own where they are not NaN; or with
 * NULL, back to the stages. */
void bsc_step_view_drag(BscStepView *self, const double given[BSC_N_WHAT_IF_VALUES],
                        gboolean conceals);

/* What is being dragged, or NULL. */
const BscWhatIf *bsc_step_view_get_what_if(BscStepView *self);

/* While dragging, an arrow key chooses or moves a handle. Returns whether it did. */
gboolean bsc_step_view_take_arrow(BscStepView *self, guint key);
