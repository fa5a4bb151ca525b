/* Sets a formula as print has it: stacked indices, fractions and roots.
 *
 *   x̂_{k|k−1} = ∑_j W^j_{"m"} χ^j        K = \frac{P}{P + R}        \sigma = \sqrt{P}
 *
 * Latin letters and small Greek ones are italic, and "quoted words" are upright. Spaces count as
 * typed. Braces group. The commands are \frac, \sqrt, \hat, \bar, \tilde, \dot and \ddot, the Greek
 * letters and the usual signs by their names in TeX; before anything but a letter, a backslash
 * keeps that character as it is. Any text is a formula: what is not understood is set as it stands.
 */
#pragma once

#include "chart/painter.h"

/* The origin is the left end of the baseline, and y runs downwards. */
typedef struct {
  double width, ascent, descent;
  GArray *glyphs, *strokes;
} BscFormula;

/* `size` is that of the type, in the units in which it will be drawn. */
BscFormula *bsc_formula_new(PangoContext *context, const char *source, double size);
void bsc_formula_free(BscFormula *formula);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscFormula, bsc_formula_free)

/* In the current source colour, with its origin at (x, y). */
void bsc_formula_draw(const BscFormula *formula, cairo_t *cr, double x, double y);

/* The same through a painter. */
void bsc_formula_paint(const BscFormula *formula, BscPainter *painter, BscPoint origin,
                       BscRgba color);

/* The formula cut where a line may break: after each em space, and after each sign such as "=" or
 * "+" that has a space on both sides and no bracket around it. */
GStrv bsc_formula_split(const char *source);
