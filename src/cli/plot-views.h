/* The views that `plot` draws. To add one, write a function of a BscPlotJob, and give it a line in
 * plot-views.c under the name that its figure's subject has. */
#pragma once

#include "cli/invocation.h"
#include "figures/journal.h"
#include "figures/scene.h"

typedef struct {
  const BscInvocation *invocation;
  const BscFigureOptions *options;
  /* Unless the view needs only the scenario: */
  BscDataset *dataset;
  size_t row; /* of the dataset: the one that the options name, or else the last */
  /* If it needs a run: */
  BscScene *scene;   /* with its cursor at that row */
  GPtrArray *clouds; /* each filter's BscCloud there, or NULL; only for BSC_NEEDS_CLOUDS */
  BscExit status;
} BscPlotJob;

typedef enum { BSC_NEEDS_SCENARIO, BSC_NEEDS_RECORD, BSC_NEEDS_RUN, BSC_NEEDS_CLOUDS } BscPlotNeed;

enum { BSC_TAKES_SIGNALS = 1, BSC_TAKES_ROW = 2, BSC_TAKES_STAGE = 4, BSC_TAKES_RUNS = 8 };

typedef struct {
  const char *name;
  /* An error about an option has that option's key, such as "signals". */
  BscFigure *(*draw)(BscPlotJob *job, GError **error);
  BscPlotNeed need; /* with "runs", it is only the scenario */
  unsigned takes;
} BscPlotView;

/* The first is the default, and the last has no name. */
extern const BscPlotView bsc_plot_views[];
