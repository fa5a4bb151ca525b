/* The Step view's state, shared by step.c (what is drawn), step-walk.c (where it stands),
 * step-text.c (the algorithm and the caption) step-drag.c and step-actions.c. */
#pragma once

#include "app/toolkit/job.h"
#include "app/views/step.h"
#include "figures/what-if.h"
#include "teaching/stage-finder.h"

enum { BSC_STEP_FILTER, BSC_STEP_ACROSS, BSC_STEP_UP, BSC_STEP_CHOICES };

struct _BscStepView {
  BscView parent_instance;
  BscViewChoice *filter_choice, *across_choice, *up_choice;
  char *requests[BSC_STEP_CHOICES]; /* names given by actions, until they can be chosen */
  size_t suggested[2];
  gboolean has_suggestion;
  GSimpleAction *compare;
  GtkWidget *compare_button, *resampling_button, *spinner;
  GtkWidget *heading, *lines, *equation, *caption;
  GtkWidget *algorithm, *numbers, *walk_buttons, *reset_button;
  AdwAnimation *animation;

  /* The search: one job at a time, for the filter of `result`. */
  BscResult *result;
  BscCycleFinder *stepper;
  BscJob *job;
  size_t asked_row; /* BSC_NONE once the last answer no longer counts */
  gboolean wants_resampling, none_resamples;
  char *failure;

  /* The walk. `moment` is the stage that is reached, or being reached. */
  BscCycle *cycle;
  BscStageMoment moment;
  BscStage wanted;  /* in any row that comes */
  gboolean leaving; /* the stage after it is being undone */
  gboolean turning, animate_arrival;
  int moves_owed; /* asked for while a row was on its way */

  struct {
    GSimpleAction *mode;
    BscWhatIfScene scene; /* it borrows the cycle, and with none starts afresh in the next frame */
    double given[BSC_N_WHAT_IF_VALUES];
    BscWhatIfValue chosen;
  } drag;
};

/* Drops the cycle and the stepper. */
void bsc_step_forget(BscStepView *self);
void bsc_step_use(BscStepView *self, BscResult *result);
/* Starts a job if the cycle is not that of the cursor. */
void bsc_step_follow(BscStepView *self, const BscScene *scene);
gboolean bsc_step_is_current(BscStepView *self);

void bsc_step_move(BscStepView *self, int stages);
void bsc_step_go_to(BscStepView *self, BscStage stage);
void bsc_step_seek_resampling(BscStepView *self);
gboolean bsc_step_is_comparing(BscStepView *self);

void bsc_step_drag_init(BscStepView *self);
void bsc_step_drag_switch(BscStepView *self, gboolean on);
gboolean bsc_step_is_dragging(BscStepView *self);
BscFigure *bsc_step_drag_build(BscStepView *self, GError **error);
/* The first goes back to where the dragging began, and the second drops a lesson's values too. */
void bsc_step_drag_reset(BscStepView *self);
void bsc_step_drag_forget(BscStepView *self);

void bsc_step_add_lines(BscStepView *self);
void bsc_step_write(BscStepView *self);
