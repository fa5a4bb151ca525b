/* The flags of `plot`. Each that describes the figure is written into the scenario's "figures",
 * from where it is read like any stored option, and goes with the figure's metadata. */
#pragma once

#include "cli/invocation.h"
#include "cli/plot-views.h"

typedef struct {
  BscInvocation invocation;
  const BscPlotView *view;
  const BscFigureOptions *options; /* the scenario's, for that view */
  BscFigureFormat format;
  gboolean no_scenario;
  JsonObject *given; /* the keys that flags have set */
} BscPlotFlags;

gboolean bsc_plot_flags_parse(BscPlotFlags *flags, int argc, char **argv, GError **error);

/* Refuses a flag that changes nothing in this figure. */
gboolean bsc_plot_flags_check(const BscPlotFlags *flags, const BscFigure *figure, GError **error);

/* For an error whose key is one of the entry's: names the flag that set it, or else its path. */
void bsc_plot_flags_blame(const BscPlotFlags *flags, GError **error);

void bsc_plot_flags_clear(BscPlotFlags *flags);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BscPlotFlags, bsc_plot_flags_clear)
