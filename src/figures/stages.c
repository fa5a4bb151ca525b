#include "figures/stages.h"

#include "base/error.h"
#include "figures/stage-density.h"
#include "figures/stage-plane.h"
#include "figures/stage-staircase.h"

#include <math.h>

enum { DRAWS_SHOWN = 1000 };

static BscFigure *new_pair(BscChart **plane, BscChart **side, const char *side_id) {
  BscFigure *figure = bsc_figure_new(NULL);
  *plane = bsc_figure_add(figure, "plane", 0, 0);
  *side = bsc_figure_add(figure, side_id, 0, 1);
  bsc_figure_column_weight(figure, 0, 1.55);
  return figure;
}

BscFigure *bsc_stage_figure(const BscStageMoment *moment) {
  const gboolean resamples = bsc_cycle_resamples(moment->cycle);
  BscChart *plane, *side;
  BscFigure *figure = new_pair(&plane, &side, resamples ? "weights" : "density");
  bsc_draw_stage_plane(plane, moment);
  (resamples ? bsc_draw_stage_staircase : bsc_draw_stage_density)(side, moment);
  return figure;
}

BscFigure *bsc_transform_figure(const BscStageMoment *moment) {
  const BscStyle styles[] = {
      [BSC_TRANSFORM_SAMPLED] = {_("Monte Carlo"), .color = BSC_COLOR_INK, .width = 1.5},
      [BSC_TRANSFORM_UNSCENTED] = {_("Unscented"), .color = bsc_color_series(0), .width = 2.2,
                                   .dash = BSC_DASH_DASHED},
      [BSC_TRANSFORM_LINEARISED] = {_("Linearised"), .color = bsc_color_series(1), .width = 2.2,
                                    .dash = BSC_DASH_DOTTED},
  };
  BscCloud *const *clouds = moment->cycle->transforms;
  const BscCloud *draws = clouds[BSC_TRANSFORM_SAMPLED], *points = clouds[BSC_TRANSFORM_UNSCENTED];
  const size_t x = moment->x, y = moment->y;
  /* A linearisation can be so far out that the other two would shrink to dots beside it. */
  const BscSpan span = bsc_clouds_span(clouds, BSC_TRANSFORM_LINEARISED, x);
  const double unit = bsc_cloud_deviation(draws, x);
  BscChart *plane, *side;
  BscFigure *figure = new_pair(&plane, &side, "density");
  bsc_chart_entry_axis(plane, BSC_AXIS_X, moment->cycle, x, span);
  bsc_chart_entry_axis(plane, BSC_AXIS_Y, moment->cycle, y,
                       bsc_clouds_span(clouds, BSC_TRANSFORM_LINEARISED, y));
  bsc_chart_entry_axis(side, BSC_AXIS_X, moment->cycle, x, span);
  bsc_chart_title(side, _("Density"));
  bsc_chart_axis(side, BSC_AXIS_Y, _("Relative height"), NULL);
  g_autofree char *label = g_strdup_printf(_("%d of %zu draws"), DRAWS_SHOWN, draws->count);
  bsc_chart_cloud(
      plane, bsc_values(bsc_cloud_values(draws, x), DRAWS_SHOWN),
      bsc_values(bsc_cloud_values(draws, y), DRAWS_SHOWN), BSC_NO_SERIES,
      BSC_STYLE(.label = label, .color = BSC_COLOR_MEASUREMENT, .width = 1.6, .opacity = .7));
  bsc_chart_bins(side, span, draws, x, 1 / unit,
                 BSC_STYLE(.color = BSC_COLOR_MEASUREMENT, .opacity = .45));
  for (size_t i = 0; i < BSC_N_TRANSFORMS; i++) {
    const BscPlaneGaussian gaussian = {1,
                                       bsc_cloud_mean(clouds[i], x),
                                       bsc_cloud_mean(clouds[i], y),
                                       bsc_cloud_covariance(clouds[i], x, x),
                                       bsc_cloud_covariance(clouds[i], x, y),
                                       bsc_cloud_covariance(clouds[i], y, y)};
    bsc_chart_gaussian(plane, gaussian, &styles[i]);
    bsc_chart_markers(plane, BSC_VALUE(gaussian.x), BSC_VALUE(gaussian.y),
                      BSC_STYLE(.key = styles[i].label, .color = styles[i].color,
                                .marker = BSC_MARKER_PLUS, .width = 5));
    bsc_chart_bell(side, span, gaussian.x, gaussian.variance_x, unit / sqrt(gaussian.variance_x),
                   &styles[i]);
  }
  bsc_chart_markers(
      plane, bsc_values(bsc_cloud_values(points, x), points->count),
      bsc_values(bsc_cloud_values(points, y), points->count),
      BSC_STYLE(.label = _("Sigma points"), .color = bsc_color_series(0), .width = 3.5));
  return figure;
}
