/* A view's figure made ready for a page, as an entry of the scenario's "figures" says. */
#pragma once

#include "chart/export.h"
#include "scenario/scenario.h"

/* The entry for a view, or the defaults. */
const BscFigureOptions *bsc_scenario_figure(const BscScenario *scenario, const char *view);

/* The scenario with another entry for that view; with an empty one, with none. */
BscScenario *bsc_scenario_with_figure(const BscScenario *scenario, const char *view,
                                      JsonObject *entry, GError **error);

/* A new object with the members of that entry. */
JsonObject *bsc_scenario_copy_figure(const BscScenario *scenario, const char *view);

/* Sets the entry's keys that say what is shown, from the figure's subject, zoom and hidden series.
 * `chart` is the id of the one chart to show, or NULL. */
void bsc_journal_describe(const BscFigure *figure, const char *chart, JsonObject *entry);

/* A copy that is zoomed and dressed as the options say, whatever the original's own zoom is. An
 * error's key is one of the entry's. */
BscFigure *bsc_journal_dress(const BscFigure *figure, const BscFigureOptions *options,
                             const char *scenario_title, GError **error);

BscPreset bsc_journal_preset(BscFigureSize size);

/* The size and resolution for a figure that is dressed. */
BscExport bsc_journal_size(const BscFigure *dressed, const BscFigureOptions *options,
                           BscFigureFormat format);

/* Which options can change a figure, or its one chart. */
typedef struct {
  gboolean time, bands, inset, error, captions;
} BscJournalOffer;

BscJournalOffer bsc_journal_offer(const BscFigure *figure, const char *chart);

/* A series as "labels" and "hidden" name it, with the legend's own word for it. */
typedef struct {
  char *name, *label;
} BscJournalSeries;

GArray *bsc_journal_series(const BscFigure *figure);
