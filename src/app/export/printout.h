/* A figure on screen, made into one for a page by way of an entry of the scenario's "figures". So
 * `plot` draws the same from the scenario that it carries. */
#pragma once

#include "figures/journal.h"
#include "figures/scene.h"

typedef struct {
  BscFigure *figure; /* dressed */
  BscExport options; /* for an SVG with no metadata */
  char *metadata;    /* the scenario with that entry */
} BscPrintout;

/* The entry's name among the "figures". A figure that `plot` cannot draw has none, and gets "". */
const char *bsc_printout_view(const BscFigure *figure);

/* `entry` says how it looks, and is told here what is on screen. `chart` may be NULL. */
gboolean bsc_printout_init(BscPrintout *self, const BscScene *scene, const BscFigure *figure,
                           const char *chart, JsonObject *entry, GError **error);

void bsc_printout_clear(BscPrintout *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BscPrintout, bsc_printout_clear)
