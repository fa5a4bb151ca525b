/* A paragraph that wraps, with formulas (chart/formula.h) between dollar signs and with the marks
 * of chart/label.h. A dollar sign opens a formula only if no space follows it, and closes one only
 * if no space precedes it and no digit follows, so "$5 or $10" stays as it is. */
#pragma once

#include <cairo.h>
#include <pango/pango.h>

typedef struct BscProse BscProse;

/* In the context's font. A formula breaks at its em spaces; at its signs only where it would
 * otherwise not fit a line. */
BscProse *bsc_prose_new(PangoContext *context, const char *text);
void bsc_prose_free(BscProse *prose);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscProse, bsc_prose_free)

/* Breaks the lines for that width, or not at all if it is negative. The layout is borrowed, and
 * has a gap in the place of each formula. */
PangoLayout *bsc_prose_wrap(BscProse *prose, double width, PangoAlignment alignment);

/* Fills those gaps, for a layout that is drawn at the origin, in the current source colour. What
 * is still wider than the line is made smaller. */
void bsc_prose_draw_formulas(const BscProse *prose, cairo_t *cr);

gboolean bsc_prose_has_formulas(const BscProse *prose);

/* Whether the text is one formula and nothing else. */
gboolean bsc_prose_is_formula(const char *text);
