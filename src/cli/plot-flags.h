/* The flags of `plot`, checked against one another. */
#pragma once

#include "chart/export.h"
#include "cli/invocation.h"

typedef enum {
  BSC_PLOT_STATES,
  BSC_PLOT_ERROR,
  BSC_PLOT_PHASE,
  BSC_PLOT_FORCE_DRIFT,
  BSC_PLOT_UNKNOWNS,
  BSC_PLOT_PARTICLES,
  BSC_PLOT_COMPARE,
  BSC_PLOT_POSTERIOR,
} BscPlotView;

typedef struct {
  BscInvocation invocation;
  char *view_name, *signals, *row, *size, *runs_text; /* NULL if not given */
  double from, to, dpi;                               /* NaN if not given */
  gboolean no_scenario;
  /* Worked out from those: */
  BscPlotView view;
  size_t runs; /* 0 for a single run */
  BscFigureFormat format;
} BscPlotFlags;

gboolean bsc_plot_flags_parse(BscPlotFlags *flags, int argc, char **argv, GError **error);

/* The dataset's row that --row names, or else its last. */
gboolean bsc_plot_flags_row(const BscPlotFlags *flags, const BscDataset *dataset, size_t *row,
                            GError **error);

/* The format, size and resolution for this figure. */
BscExport bsc_plot_flags_export(const BscPlotFlags *flags, const BscFigure *figure);

void bsc_plot_flags_clear(BscPlotFlags *flags);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BscPlotFlags, bsc_plot_flags_clear)
