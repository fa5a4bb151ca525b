/* The Tuning view, and the parts that it is made of. */
#pragma once

#include "app/views/table.h"
#include "app/views/tuning/job.h"
#include "figures/tuning.h"
#include "tuning/history.h"

#include <adwaita.h>

#define BSC_TYPE_TUNING_VIEW (bsc_tuning_view_get_type())
G_DECLARE_FINAL_TYPE(BscTuningView, bsc_tuning_view, BSC, TUNING_VIEW, BscView)

/* A map or an L-curve, and the job that makes it. */
typedef struct {
  char *key; /* tells what it depends on */
  BscJob *job;
  BscMap *map;
  BscLCurve *curve;
  GError *error;
} BscSweep;

struct _BscTuningView {
  BscView parent_instance;
  size_t filter;
  GtkDropDown *filter_choice, *show_choice, *axis_choices[2], *input_choice;
  GtkWidget *message, *message_bar;

  /* A gesture is a whole drag, or any other single edit: one step to undo, and one trial. */
  guint gesture;
  gboolean continuing; /* the edit being made belongs to the present gesture */
  gboolean wants_whole_run;
  BscResult *latest, *ghost; /* the last run that ended, and that of the gesture before */
  const BscResult *shown;    /* `latest`, once the figure and the scores are of it */
  gint64 waiting_since;      /* when a run was first seen unfinished, or 0 */
  gboolean holding;          /* the figure is still that of the last run */
  guint latest_gesture;
  BscHistory *history;

  /* knob-panel.c */
  GtkWidget *knob_box;
  GPtrArray *knob_rows;
  char *knob_layout; /* tells which rows there are */

  /* score-bar.c */
  GtkWidget *scores[4], *rests[4], *trial_box;

  /* automatic.c */
  GSimpleActionGroup *actions;
  GtkWidget *tune_button, *progress, *progress_bar;
  BscJob *search;

  BscSweep sweep;
};

static inline BscScenario *bsc_tuning_view_scenario(BscTuningView *self) {
  return bsc_document_get_scenario(bsc_view_get_document(BSC_VIEW(self)));
}

/* view.c */

/* Takes the scenario and makes it the document's; if it is NULL, shows the error. */
void bsc_tuning_view_edit(BscTuningView *self, BscScenario *scenario, const GError *error,
                          gboolean continuing);
void bsc_tuning_view_set(BscTuningView *self, const BscKnob *knobs, size_t count,
                         gboolean continuing);
void bsc_tuning_view_say(BscTuningView *self, const char *message); /* NULL hides the last */

/* knob-panel.c: a slider and two fields for each entry of Q, R and P0 */
GtkWidget *bsc_knob_panel_new(BscTuningView *self);
void bsc_knob_panel_update(BscTuningView *self);

/* score-bar.c: the present scores and the best, and the history */
GtkWidget *bsc_score_bar_new(BscTuningView *self);
GtkWidget *bsc_trial_bar_new(BscTuningView *self);
void bsc_score_bar_update(BscTuningView *self, gboolean ended);

/* automatic.c: the Tune button, its menu and its progress */
void bsc_automatic_setup(BscTuningView *self);
void bsc_automatic_update(BscTuningView *self); /* after a change of the scenario or the filter */

/* sweeps.c. Each starts whatever work its figure needs. */
BscFigure *bsc_sweep_map(BscTuningView *self, const BscTuningScene *tuning, GError **error);
BscFigure *bsc_sweep_l_curve(BscTuningView *self, const BscTuningScene *tuning, GError **error);
void bsc_sweep_pick(BscTuningView *self, const char *chart, double x, double y);
void bsc_sweep_clear(BscSweep *sweep);
