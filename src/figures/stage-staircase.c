#include "figures/stage-staircase.h"

#include "base/error.h"

#include <math.h>

enum { MOST_STEPS = 600, MOST_WHOLE = 40, CLOSE_STEPS = 20, MOST_LINES = 48 };

/* Particles `first` to `end` - 1. Particle j has its step at j + 1. */
typedef struct {
  size_t first, end;
} Stretch;

/* The neighbours of the heaviest particle. */
static Stretch close_stretch(const BscCloud *weighed) {
  size_t heaviest = 0;
  if (weighed->count <= MOST_WHOLE)
    return (Stretch){0, weighed->count};
  for (size_t j = 0; j < weighed->count; j++)
    heaviest = weighed->weights[j] > weighed->weights[heaviest] ? j : heaviest;
  const size_t first = MIN(heaviest - MIN(heaviest, CLOSE_STEPS / 2), weighed->count - CLOSE_STEPS);
  return (Stretch){first, first + CLOSE_STEPS};
}

/* The children of a row lie evenly along the cumulative weight, so each is drawn at its place
 * there, as far as that is on its parent's step. */
static void draw_descent(BscChart *chart, const BscCycle *cycle, const double *sums, size_t count,
                         Stretch stretch, double progress) {
  const size_t first = bsc_cycle_first_child(cycle, stretch.first);
  const size_t children = bsc_cycle_first_child(cycle, stretch.end) - first;
  const size_t lines = MIN(children, MOST_LINES);
  const double column = (double)stretch.end + .12 * (double)(stretch.end - stretch.first);
  double parent_x[MOST_LINES], parent_y[MOST_LINES], child_x[MOST_LINES], child_y[MOST_LINES];
  for (size_t i = 0; i < lines; i++) {
    const size_t child = first + (2 * i + 1) * children / (2 * lines),
                 parent = cycle->parents[child];
    const double height = ((double)child + .5) / (double)count;
    parent_x[i] = (double)parent + 1;
    parent_y[i] = CLAMP(height, sums[parent], sums[parent + 1]);
    child_x[i] = parent_x[i] + (column - parent_x[i]) * progress;
    child_y[i] = parent_y[i] + (height - parent_y[i]) * progress;
  }
  g_autofree char *note =
      lines < children ? g_strdup_printf(_("%zu of their %zu children"), lines, children)
                       : g_strdup_printf(ngettext("%zu child", "%zu children", lines), lines);
  bsc_chart_segments(chart, bsc_values(parent_x, lines), bsc_values(parent_y, lines),
                     bsc_values(child_x, lines), bsc_values(child_y, lines),
                     BSC_STYLE(.color = BSC_COLOR_MUTED, .width = 1, .opacity = .6));
  bsc_chart_markers(chart, bsc_values(child_x, lines), bsc_values(child_y, lines),
                    BSC_STYLE(.color = BSC_COLOR_INK, .width = 2.4));
  bsc_chart_text(chart, NAN, NAN, note, BSC_STYLE(.color = BSC_COLOR_INK, .opacity = progress));
}

static void draw_steps(BscChart *chart, const double *sums, Stretch stretch, BscColor color) {
  const size_t count = stretch.end - stretch.first, steps = MIN(count, MOST_STEPS);
  double x[2 * MOST_STEPS + 1] = {(double)stretch.first},
                            y[2 * MOST_STEPS + 1] = {sums[stretch.first]};
  for (size_t i = 1; i <= steps; i++) {
    const size_t end = stretch.first + i * count / steps;
    x[2 * i - 1] = x[2 * i] = (double)end;
    y[2 * i - 1] = y[2 * i - 2];
    y[2 * i] = sums[end];
  }
  bsc_chart_line(chart, bsc_values(x, 2 * steps + 1), bsc_values(y, 2 * steps + 1),
                 BSC_STYLE(.color = color, .dash = BSC_DASH_SOLID, .width = 2));
}

/* 0 shows all the particles, and 1 the close stretch. */
static double closeness(const BscStageMoment *moment) {
  const BscStage stage = bsc_moment_stage(moment);
  if (stage == BSC_STAGE_SELECTED && moment->cycle->parents)
    return fmin(2 * moment->progress, 1);
  return stage == BSC_STAGE_COPIED ? 1 - moment->progress : 0;
}

void bsc_draw_stage_staircase(BscChart *chart, const BscStageMoment *moment) {
  const BscCycle *cycle = moment->cycle;
  const BscCloud *before = bsc_moment_before(moment), *after = bsc_moment_after(moment);
  const size_t count = after->count;
  g_autofree double *sums = g_new0(double, count + 1);
  double squares = 0;
  for (size_t j = 0; j < count; j++) {
    const double weight = bsc_moment_blend(moment, before->weights[j], after->weights[j]);
    sums[j + 1] = sums[j] + weight;
    squares += weight * weight;
  }
  const Stretch close = close_stretch(cycle->shots[bsc_cycle_find(cycle, BSC_STAGE_WEIGHED)].cloud);
  const double near = closeness(moment), far = pow(1 - near, 3);
  const Stretch shown = {close.first - (size_t)(far * (double)close.first),
                         close.end + (size_t)(far * (double)(count - close.end))};
  const double width = (double)(shown.end - shown.first),
               height = sums[shown.end] - sums[shown.first];
  const double margin = .03 * height + near / 2 / (double)count;
  g_autofree char *title =
      near >= 1 && shown.end - shown.first < count
          ? g_strdup_printf(_("%zu of %zu particles"), shown.end - shown.first, count)
          : g_strdup_printf(_("ESS %.1f of %zu"), 1 / squares, count);
  bsc_chart_title(chart, title);
  bsc_chart_axis(chart, BSC_AXIS_X, _("Particle"), NULL);
  bsc_chart_axis(chart, BSC_AXIS_Y, _("Cumulative weight"), NULL);
  bsc_chart_range(chart, BSC_AXIS_X, (double)shown.first,
                  (double)shown.end + (.02 + .17 * near) * width);
  bsc_chart_range(chart, BSC_AXIS_Y, sums[shown.first] - margin,
                  sums[shown.end] + margin + .06 * near * height);
  if (bsc_moment_stage(moment) == BSC_STAGE_SELECTED && cycle->parents && moment->progress > .5)
    draw_descent(chart, cycle, sums, count, close, 2 * moment->progress - 1);
  draw_steps(chart, sums, shown, bsc_moment_color(moment));
}
