/* The figure in which a class drags a prior, a reading and its noise. */
#pragma once

#include "figures/stage-numbers.h"
#include "teaching/what-if.h"

/* The id of the chart with the handles. */
#define BSC_WHAT_IF_CHART "what-if"

typedef struct {
  const BscCycle *cycle;
  BscWhatIf now;
  gboolean conceals; /* the posterior, while a class is asked where it will be */
} BscWhatIfScene;

/* Bayes' rule, and its solution, which would give a concealed posterior away. */
extern const char bsc_what_if_rule[], bsc_what_if_equation[];

BscFigure *bsc_what_if_figure(const BscWhatIfScene *scene);
BscNumbers bsc_what_if_numbers(const BscWhatIfScene *scene);
char *bsc_what_if_caption(const BscWhatIfScene *scene);

/* The chart's y at which a handle is drawn. */
double bsc_what_if_handle_height(BscWhatIfValue handle);
