#include "figures/stages.h"

#include "base/error.h"
#include "figures/stage-density.h"
#include "figures/stage-notes.h"
#include "figures/stage-plane.h"
#include "figures/stage-staircase.h"
#include "filters/registry.h"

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
  bsc_stage_annotate(figure, moment, FALSE);
  bsc_draw_stage_plane(plane, moment);
  (resamples ? bsc_draw_stage_staircase : bsc_draw_stage_density)(side, moment);
  return figure;
}

BscColor bsc_transform_color(BscTransform transform) {
  const BscFilterClass *class =
      bsc_filter_class_find(transform == BSC_TRANSFORM_UNSCENTED ? "ukf" : "ekf");
  size_t type = 0;
  while (bsc_filter_classes[type] != class)
    type++;
  return transform == BSC_TRANSFORM_SAMPLED ? BSC_COLOR_INK : bsc_color_series(type);
}

static BscStyle transform_style(BscTransform transform) {
  const BscStyle styles[] = {
      [BSC_TRANSFORM_SAMPLED] = {_("Monte Carlo"), .width = 1.5, .dash = BSC_DASH_SOLID},
      [BSC_TRANSFORM_UNSCENTED] = {_("Unscented"), .key = "unscented", .width = 2.4,
                                   .dash = BSC_DASH_DASHED},
      [BSC_TRANSFORM_LINEARISED] = {_("Linearised"), .width = 2.4, .dash = BSC_DASH_DOTTED},
  };
  BscStyle style = styles[transform];
  style.color = bsc_transform_color(transform);
  return style;
}

static BscPlaneGaussian moments_of(const BscCloud *cloud, size_t x, size_t y) {
  return (BscPlaneGaussian){1,
                            bsc_cloud_mean(cloud, x),
                            bsc_cloud_mean(cloud, y),
                            bsc_cloud_covariance(cloud, x, x),
                            bsc_cloud_covariance(cloud, x, y),
                            bsc_cloud_covariance(cloud, y, y)};
}

/* Where one signal is a function of the other, ellipses would only hide its curve. The linearised
 * Gaussian is then the tangent, and the three means are drawn as lines. */
static void draw_answers(BscChart *plane, const BscStageMoment *moment) {
  BscCloud *const *clouds = moment->cycle->transforms;
  const BscPlaneGaussian line = moments_of(clouds[BSC_TRANSFORM_LINEARISED], moment->x, moment->y);
  const gboolean is_curve =
      pow(line.covariance, 2) > (1 - 1e-6) * line.variance_x * line.variance_y;
  const size_t bent = bsc_moment_bent_entry(moment);
  for (BscTransform i = 0; i < BSC_N_TRANSFORMS; i++) {
    const BscStyle style = transform_style(i);
    const BscPlaneGaussian gaussian = moments_of(clouds[i], moment->x, moment->y);
    if (is_curve) {
      bsc_chart_rule(plane, bent == moment->x ? BSC_AXIS_X : BSC_AXIS_Y,
                     bsc_cloud_mean(clouds[i], bent), &style);
      continue;
    }
    bsc_chart_gaussian(plane, gaussian, &style);
    bsc_chart_markers(plane, BSC_VALUE(gaussian.x), BSC_VALUE(gaussian.y),
                      BSC_STYLE(.key = style.key ? style.key : style.label, .color = style.color,
                                .marker = BSC_MARKER_PLUS, .width = 5));
  }
  if (!is_curve)
    return;
  const double across = 3 * sqrt(line.variance_x), up = across * line.covariance / line.variance_x;
  bsc_chart_line(plane, bsc_values((double[]){line.x - across, line.x + across}, 2),
                 bsc_values((double[]){line.y - up, line.y + up}, 2),
                 BSC_STYLE(.label = _("Tangent"), .key = "tangent", .width = 2,
                           .dash = BSC_DASH_SOLID,
                           .color = bsc_transform_color(BSC_TRANSFORM_LINEARISED)));
}

static void draw_densities(BscChart *side, const BscStageMoment *moment) {
  BscCloud *const *clouds = moment->cycle->transforms;
  const size_t entry = bsc_moment_bent_entry(moment);
  const BscSpan span = bsc_clouds_span(clouds, BSC_TRANSFORM_LINEARISED, entry);
  const double unit = bsc_cloud_deviation(clouds[BSC_TRANSFORM_SAMPLED], entry);
  bsc_chart_entry_axis(side, BSC_AXIS_X, moment->cycle, entry, span);
  bsc_chart_title(side, _("Density"));
  bsc_chart_axis(side, BSC_AXIS_Y, _("Relative height"), NULL);
  bsc_chart_bins(side, span, clouds[BSC_TRANSFORM_SAMPLED], entry, 1 / unit,
                 BSC_STYLE(.color = BSC_COLOR_MEASUREMENT, .opacity = .45));
  for (BscTransform i = 0; i < BSC_N_TRANSFORMS; i++) {
    const BscStyle style = transform_style(i);
    const double deviation = bsc_cloud_deviation(clouds[i], entry);
    bsc_chart_bell(side, span, bsc_cloud_mean(clouds[i], entry), deviation * deviation,
                   unit / deviation, &style);
  }
}

BscFigure *bsc_transform_figure(const BscStageMoment *moment) {
  BscCloud *const *clouds = moment->cycle->transforms;
  const BscCloud *draws = clouds[BSC_TRANSFORM_SAMPLED], *points = clouds[BSC_TRANSFORM_UNSCENTED];
  const size_t x = moment->x, y = moment->y;
  BscChart *plane, *side;
  BscFigure *figure = new_pair(&plane, &side, "density");
  bsc_stage_annotate(figure, moment, TRUE);
  /* A linearisation can be so far out that the other two would shrink to dots beside it. */
  bsc_chart_entry_axis(plane, BSC_AXIS_X, moment->cycle, x,
                       bsc_clouds_span(clouds, BSC_TRANSFORM_LINEARISED, x));
  bsc_chart_entry_axis(plane, BSC_AXIS_Y, moment->cycle, y,
                       bsc_clouds_span(clouds, BSC_TRANSFORM_LINEARISED, y));
  g_autofree char *label = g_strdup_printf(_("%d of %zu draws"), DRAWS_SHOWN, draws->count);
  bsc_chart_cloud(
      plane, bsc_values(bsc_cloud_values(draws, x), DRAWS_SHOWN),
      bsc_values(bsc_cloud_values(draws, y), DRAWS_SHOWN), BSC_NO_SERIES,
      BSC_STYLE(.label = label, .color = BSC_COLOR_MEASUREMENT, .width = 1.6, .opacity = .7));
  draw_answers(plane, moment);
  bsc_chart_markers(plane, bsc_values(bsc_cloud_values(points, x), points->count),
                    bsc_values(bsc_cloud_values(points, y), points->count),
                    BSC_STYLE(.label = _("Sigma points"), .key = "points",
                              .color = bsc_transform_color(BSC_TRANSFORM_UNSCENTED), .width = 4.5));
  draw_densities(side, moment);
  return figure;
}
