#include "chart/theme.h"

#include <math.h>

/* Light, dark. The palette follows the hues of Okabe and Ito, with lightness set for each ground.
 */
static const guint32 colors[BSC_COLOR_SERIES + BSC_PALETTE_SIZE][2] = {
    [BSC_COLOR_INK] = {0x241f31, 0xf2f1f0},
    [BSC_COLOR_MEASUREMENT] = {0x8f8e94, 0x8f8e94},
    [BSC_COLOR_HELD_OUT] = {0xa9805a, 0xc7a27c},
    [BSC_COLOR_MUTED] = {0x5e5c64, 0xb0afb3},
    [BSC_COLOR_WARNING] = {0xc01c28, 0xff7b63},
    [BSC_COLOR_ACCENT] = {0x3584e4, 0x78aeed},
    [BSC_COLOR_GROUND] = {0xffffff, 0x1e1e1e},
    [BSC_COLOR_GRID] = {0xefeff0, 0x2d2d2e},
    [BSC_COLOR_FRAME] = {0xc9c8cb, 0x4e4e51},
    [BSC_COLOR_SERIES] = {0x0072c6, 0x4ea3f5},
    {0xdb5a00, 0xff8742},
    {0x009e73, 0x2fcb9c},
    {0xc95fa3, 0xee92cb},
    {0xdca000, 0xf3cd45},
    {0x45b4e6, 0xa0e0fa},
    {0x4b2e9e, 0x9c84f2},
    {0x8a1f3d, 0xe0566f},
    {0x7f9400, 0xb9d44f},
    {0x00565e, 0x3f9ea8},
    {0xb000d0, 0xe36bff},
};

BscRgba bsc_theme_color(const BscTheme *theme, BscColor color, double opacity) {
  if (theme->kind == BSC_THEME_PRINT && (color == BSC_COLOR_FRAME || color == BSC_COLOR_MUTED))
    color = BSC_COLOR_INK;
  if (color >= BSC_COLOR_SERIES)
    color = bsc_color_series((color - BSC_COLOR_SERIES) % BSC_PALETTE_SIZE);
  gboolean black = theme->kind == BSC_THEME_PRINT && color == BSC_COLOR_INK;
  guint32 rgb = black ? 0 : colors[color][theme->kind == BSC_THEME_DARK];
  return (BscRgba){(float)(rgb >> 16) / 255, (float)(rgb >> 8 & 255) / 255,
                   (float)(rgb & 255) / 255, (float)opacity};
}

BscDash bsc_theme_dash(const BscTheme *theme, BscColor color, BscDash dash) {
  if (dash != BSC_DASH_AUTO)
    return dash;
  if (color < BSC_COLOR_SERIES)
    return BSC_DASH_SOLID;
  enum { N_DASHES = BSC_DASH_SPARSE - BSC_DASH_SOLID };
  unsigned index = color - BSC_COLOR_SERIES, lap = index / BSC_PALETTE_SIZE;
  if (theme->kind == BSC_THEME_PRINT)
    return (BscDash)(BSC_DASH_DASHED + index % N_DASHES);
  return (BscDash)(BSC_DASH_SOLID + lap % N_DASHES);
}

/* Print is in points, the screen in pixels. */
double bsc_theme_em(const BscTheme *theme) {
  return (theme->kind == BSC_THEME_PRINT ? 7.5 : 13) * theme->scale;
}

double bsc_theme_pen(const BscTheme *theme) {
  return (theme->kind == BSC_THEME_PRINT ? 0.5 : 1) * theme->scale;
}

size_t bsc_dash_pattern(BscDash dash, double width, double steps[BSC_DASH_STEPS]) {
  static const double patterns[][BSC_DASH_STEPS] = {
      [BSC_DASH_DASHED] = {5, 2},
      [BSC_DASH_DOTTED] = {1.2, 1.4},
      [BSC_DASH_DASH_DOT] = {5, 1.5, 1.2, 1.5},
      [BSC_DASH_LONG] = {10, 2},
      [BSC_DASH_DASH_DOT_DOT] = {5, 1.4, 1.2, 1.4, 1.2, 1.4},
      [BSC_DASH_SHORT] = {2.8, 1.6},
      [BSC_DASH_LONG_SHORT] = {9, 1.6, 3, 1.6},
      [BSC_DASH_SPARSE] = {3, 4},
  };
  size_t count = 0;
  for (; count < BSC_DASH_STEPS && patterns[dash][count] > 0; count++)
    steps[count] = patterns[dash][count] * fmax(width, 0.6);
  return count;
}

static guint32 tint(const BscTheme *theme, BscColor color, double level) {
  const BscRgba ground = bsc_theme_color(theme, BSC_COLOR_GROUND, 1),
                full = bsc_theme_color(theme, color, 1);
  const float from[] = {ground.red, ground.green, ground.blue},
              to[] = {full.red, full.green, full.blue};
  /* Below 1, so that the tails show. */
  const double share = pow(fmin(fmax(level, 0), 1), .7);
  guint32 pixel = 0xff;
  for (size_t c = 0; c < 3; c++)
    pixel = pixel << 8 | (guint32)lround(255 * (from[c] + (to[c] - from[c]) * share));
  return pixel;
}

guint32 bsc_color_between(const double (*stops)[3], size_t count, double level) {
  const size_t last = count - 1;
  double position = fmin(fmax(level, 0), 1) * (double)last;
  size_t i = MIN((size_t)position, last - 1);
  guint32 pixel = 0xff;
  for (size_t c = 0; c < 3; c++)
    pixel = pixel << 8 |
            (guint32)(stops[i][c] + (stops[i + 1][c] - stops[i][c]) * (position - (double)i));
  return pixel;
}

guint32 bsc_color_ramp(const BscTheme *theme, BscColor color, double level) {
  if (color >= BSC_COLOR_SERIES)
    return tint(theme, color, level);
  static const double stops[][3] = {{45, 16, 82},   {56, 62, 140},  {38, 110, 152}, {28, 153, 142},
                                    {84, 192, 108}, {176, 216, 66}, {252, 234, 92}};
  return bsc_color_between(stops, G_N_ELEMENTS(stops), level);
}
