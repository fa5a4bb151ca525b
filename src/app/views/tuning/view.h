/* Q, R and P0 on sliders, beside what they do to the held-out signals. */
#pragma once

#include "app/views/table.h"
#include "app/views/tuning/knob-panel.h"
#include "app/views/tuning/score-bar.h"
#include "app/views/tuning/sweeps.h"
#include "app/views/tuning/trial-bar.h"
#include "app/views/tuning/tune-button.h"

#define BSC_TYPE_TUNING_VIEW (bsc_tuning_view_get_type())
G_DECLARE_FINAL_TYPE(BscTuningView, bsc_tuning_view, BSC, TUNING_VIEW, BscView)

struct _BscTuningView {
  BscView parent_instance;
  BscTuningSession *session;
  BscViewChoice *filter_choice, *show_choice, *across_choice, *up_choice, *input_choice;
  BscTuneButton *tune_button;
  BscKnobPanel *knobs;
  BscScoreBar *scores;
  BscTrialBar *trials;
  BscTuningSweep sweep;

  gboolean wants_whole_run;
  BscResult *latest, *ghost; /* the last run that ended, and that of the gesture before */
  const BscResult *shown;    /* `latest`, once the figure and the scores are of it */
  gint64 waiting_since;      /* when a run was first seen unfinished, or 0 */
  gboolean holding;          /* the figure is still that of the last run */
  guint latest_gesture;
};
