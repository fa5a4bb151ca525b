/* Colours are named by role; a theme says what they look like on screen or on paper. */
#pragma once

#include <glib.h>

typedef struct {
  float red, green, blue, alpha;
} BscRgba;

typedef enum {
  BSC_COLOR_INK, /* the truth, and text */
  BSC_COLOR_MEASUREMENT,
  BSC_COLOR_HELD_OUT,
  BSC_COLOR_MUTED, /* thresholds, tick labels */
  BSC_COLOR_WARNING,
  BSC_COLOR_ACCENT, /* cursors, selection */
  BSC_COLOR_GROUND,
  BSC_COLOR_GRID,
  BSC_COLOR_FRAME,
  BSC_COLOR_SERIES, /* the first of the palette; see bsc_color_series() */
} BscColor;

enum { BSC_PALETTE_SIZE = 11 };

/* The palette's index-th colour. Past the palette's end, colours repeat with a dash. */
static inline BscColor bsc_color_series(size_t index) {
  return (BscColor)(BSC_COLOR_SERIES + index);
}

typedef enum {
  BSC_DASH_AUTO, /* solid on screen, the colour's own pattern in print */
  BSC_DASH_SOLID,
  BSC_DASH_DASHED,
  BSC_DASH_DOTTED,
  BSC_DASH_DASH_DOT,
  BSC_DASH_LONG,
  BSC_DASH_DASH_DOT_DOT,
  BSC_DASH_SHORT,
  BSC_DASH_LONG_SHORT,
  BSC_DASH_SPARSE,
} BscDash;

typedef enum { BSC_THEME_LIGHT, BSC_THEME_DARK, BSC_THEME_PRINT } BscThemeKind;

typedef struct {
  BscThemeKind kind;
  double scale; /* of type, lines and margins; 1 is normal */
} BscTheme;

BscRgba bsc_theme_color(const BscTheme *theme, BscColor color, double opacity);

/* Resolves BSC_DASH_AUTO. */
BscDash bsc_theme_dash(const BscTheme *theme, BscColor color, BscDash dash);

/* The size of an axis label, which is also the unit of every margin. */
double bsc_theme_em(const BscTheme *theme);

/* The factor on line widths and dot sizes. */
double bsc_theme_pen(const BscTheme *theme);

enum { BSC_DASH_STEPS = 6 };

/* Fills in alternating on and off lengths for a line of this width; returns 0 for a solid line. */
size_t bsc_dash_pattern(BscDash dash, double width, double steps[BSC_DASH_STEPS]);

/* A heat map's colour at 0 ≤ level ≤ 1 as 0xAARRGGBB. It goes from the ground to a filter's colour,
 * or for any other from dark to light. Either way, lightness changes steadily with the level. */
guint32 bsc_color_ramp(const BscTheme *theme, BscColor color, double level);

/* The same between evenly spaced stops of red, green and blue from 0 to 255. */
guint32 bsc_color_between(const double (*stops)[3], size_t count, double level);
