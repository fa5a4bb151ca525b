#include "figures/stage-plane.h"

#include "base/error.h"
#include "figures/stage-likelihood.h"

#include <math.h>

/* More than these would hide one another. A particle is heavy above 1 / MOST_HEAVY. */
enum { MOST_EVEN = 500, MOST_HEAVY = 100, MOST_ARROWS = 30, MOST_CARRIED = 35 };
enum { MOST_POINTS = MOST_EVEN + MOST_HEAVY };

/* The points that are drawn: where they are now, and where they set out from. */
typedef struct {
  size_t count;
  size_t slots[MOST_POINTS];
  double x[MOST_POINTS], y[MOST_POINTS], weight[MOST_POINTS];
  double from_x[MOST_POINTS], from_y[MOST_POINTS];
} Points;

static size_t stride_for(size_t count, size_t most) {
  return MAX(1, (count + most - 1) / most);
}

/* An even sample, and those that will carry the estimate; the same up to the copying. */
static void choose_slots(const BscStageMoment *moment, Points *points) {
  const BscCycle *cycle = moment->cycle;
  const BscCloud *cloud = bsc_moment_after(moment);
  const double *weights = cycle->shots[bsc_cycle_find(cycle, BSC_STAGE_WEIGHED)].cloud->weights;
  const gboolean with_heavy = cloud->is_particles && bsc_moment_stage(moment) < BSC_STAGE_COPIED;
  const size_t stride = stride_for(cloud->count, MOST_EVEN);
  for (size_t j = 0; j < cloud->count && points->count < MOST_POINTS; j++)
    if (j % stride == 0 || (with_heavy && weights[j] * MOST_HEAVY > 1))
      points->slots[points->count++] = j;
}

static Points *place_points(const BscStageMoment *moment) {
  const BscCloud *before = bsc_moment_before(moment), *after = bsc_moment_after(moment);
  const BscStage stage = bsc_moment_stage(moment);
  /* Points that are new spread out from the mean of their Gaussian. */
  const gboolean new = stage == BSC_STAGE_DRAWN || before->count != after->count;
  Points *points = g_new0(Points, 1);
  choose_slots(moment, points);
  for (size_t i = 0; i < points->count; i++) {
    const size_t j = points->slots[i];
    const size_t source = stage == BSC_STAGE_COPIED ? moment->cycle->parents[j] : j;
    const double *centre =
        new ? bsc_cloud_gaussian(before, j * before->gaussians->len / after->count)->mean : NULL;
    points->from_x[i] = new ? centre[moment->x] : bsc_cloud_values(before, moment->x)[source];
    points->from_y[i] = new ? centre[moment->y] : bsc_cloud_values(before, moment->y)[source];
    points->x[i] =
        bsc_moment_blend(moment, points->from_x[i], bsc_cloud_values(after, moment->x)[j]);
    points->y[i] =
        bsc_moment_blend(moment, points->from_y[i], bsc_cloud_values(after, moment->y)[j]);
    points->weight[i] = bsc_moment_blend(moment, new ? after->weights[j] : before->weights[source],
                                         after->weights[j]);
  }
  return points;
}

/* Copies the x of the points that have this flag, and hides the others behind NaN. */
static BscSeries pick(const Points *points, const gboolean *flags, gboolean flag, double *x) {
  for (size_t i = 0; i < points->count; i++)
    x[i] = flags[i] == flag ? points->x[i] : NAN;
  return bsc_values(x, points->count);
}

static void draw_arrows(BscChart *chart, const Points *points, const gboolean *flags,
                        BscColor color) {
  double x[MOST_POINTS];
  size_t flagged = 0;
  for (size_t i = 0; i < points->count; i++)
    flagged += !flags || flags[i];
  const size_t stride = stride_for(flagged, MOST_ARROWS);
  for (size_t i = 0, seen = 0; i < MIN(points->count, MOST_POINTS); i++)
    x[i] = (!flags || flags[i]) && seen++ % stride == 0 ? points->x[i] : NAN;
  bsc_chart_segments(chart, bsc_values(points->from_x, points->count),
                     bsc_values(points->from_y, points->count), bsc_values(x, points->count),
                     bsc_values(points->y, points->count),
                     BSC_STYLE(_("Where some came from"), "/moves", color, .width = 1,
                               .opacity = .45, .arrow = TRUE));
}

static gboolean has_child(const BscCycle *cycle, size_t particle) {
  return bsc_cycle_first_child(cycle, particle) < bsc_cycle_first_child(cycle, particle + 1);
}

/* Flags the particles that this stage sets apart, and returns what they are called, or NULL. */
static const char *single_out(const BscStageMoment *moment, const Points *points, gboolean *flags) {
  const BscStage stage = bsc_moment_stage(moment);
  const gboolean selects = stage == BSC_STAGE_SELECTED && moment->cycle->parents;
  if (!selects && stage < BSC_STAGE_REPLACED)
    return NULL;
  for (size_t i = 0; i < points->count; i++)
    flags[i] = selects ? !has_child(moment->cycle, points->slots[i])
                       : bsc_cycle_moved(moment->cycle, moment->index, points->slots[i]);
  if (selects)
    return _("No children");
  return stage == BSC_STAGE_REPLACED  ? _("Replaced")
         : stage == BSC_STAGE_MUTATED ? _("Mutated")
                                      : _("Moved");
}

static gboolean shows_motion(const BscStageMoment *moment) {
  const BscStage stage = bsc_moment_stage(moment);
  const BscCycle *cycle = moment->cycle;
  if (stage ==
      (bsc_moment_after(moment)->is_particles ? BSC_STAGE_PREDICTED : BSC_STAGE_PROPAGATED))
    return !bsc_moment_after(moment)->spreads && !bsc_cycle_outruns_axis(cycle, moment->x) &&
           !bsc_cycle_outruns_axis(cycle, moment->y);
  return stage == BSC_STAGE_REGULARISED ||
         (stage == BSC_STAGE_SAMPLED && !bsc_cycle_fits_mixture(cycle));
}

static void draw_particles(BscChart *chart, const BscStageMoment *moment, const Points *points) {
  const size_t count = points->count, all = bsc_moment_after(moment)->count;
  const BscSeries y = bsc_values(points->y, count), weight = bsc_values(points->weight, count);
  gboolean flags[MOST_POINTS] = {0};
  double x[MOST_POINTS];
  const char *apart = single_out(moment, points, flags);
  const gboolean dying = bsc_moment_stage(moment) == BSC_STAGE_SELECTED;
  const double radius = count > 150 ? 2.4 : 3.6;
  g_autofree char *label = count < all ? g_strdup_printf(_("%zu of %zu particles"), count, all)
                                       : g_strdup(_("Particles"));
  BscStyle style = {
      .label = label, .key = "particles", .color = bsc_moment_color(moment), .width = radius};
  bsc_chart_cloud(chart, pick(points, flags, FALSE, x), y, weight, &style);
  if (!apart)
    return;
  style.opacity = 1 - moment->progress;
  if (style.opacity > 0)
    bsc_chart_cloud(chart, pick(points, flags, TRUE, x), y, weight, &style);
  if (!dying)
    draw_arrows(chart, points, flags, BSC_COLOR_INK);
  if (moment->progress > 0)
    bsc_chart_markers(
        chart, pick(points, flags, TRUE, x), y,
        BSC_STYLE(.label = apart, .color = dying ? BSC_COLOR_MEASUREMENT : BSC_COLOR_INK,
                  .marker = dying ? BSC_MARKER_CROSS : BSC_MARKER_DISC,
                  .width = radius * (dying                                            ? .8
                                     : bsc_moment_stage(moment) == BSC_STAGE_REPLACED ? 1.8
                                                                                      : 1.1),
                  .opacity = moment->progress * (dying ? .6 : 1)));
}

static void draw_rule_points(BscChart *chart, const BscStageMoment *moment, const Points *points) {
  const BscStage stage = bsc_moment_stage(moment);
  const size_t count = points->count, all = bsc_moment_after(moment)->count;
  const double opacity = stage == BSC_STAGE_CORRECTED
                             ? 1 - moment->progress
                             : stage >= BSC_STAGE_DRAWN && stage != BSC_STAGE_SMOOTHED;
  g_autofree char *label = count < all ? g_strdup_printf(_("%zu of %zu sigma points"), count, all)
                                       : g_strdup(_("Sigma points"));
  if (opacity > 0)
    bsc_chart_markers(chart, bsc_values(points->x, count), bsc_values(points->y, count),
                      BSC_STYLE(.label = label, .key = "points", .color = bsc_moment_color(moment),
                                .width = count > 60 ? 2 : 4, .opacity = opacity));
}

static void draw_ghosts(BscChart *chart, const BscStageMoment *moment) {
  const BscCloud *before = bsc_moment_before(moment);
  const BscStage stage = bsc_moment_stage(moment);
  if (before->spreads || moment->progress <= 0 || moment->index == 0 || stage == BSC_STAGE_DRAWN ||
      stage == BSC_STAGE_SAMPLED || stage == BSC_STAGE_WEIGHED || stage == BSC_STAGE_OBSERVED)
    return;
  for (size_t i = 0; i < before->gaussians->len; i++)
    if (bsc_cloud_gaussian(before, i)->weight > 0)
      bsc_chart_gaussian(chart, bsc_plane_gaussian(before, i, moment->x, moment->y),
                         BSC_STYLE(.label = _("Before"), .color = BSC_COLOR_MUTED, .width = 1.2,
                                   .dash = BSC_DASH_DOTTED,
                                   .opacity = .8 * moment->progress *
                                              sqrt(bsc_cloud_gaussian(before, i)->weight)));
}

/* While a rule's points travel there is no Gaussian; the EKF moves the Gaussian itself. */
static double gaussian_presence(const BscStageMoment *moment) {
  const BscStage stage = bsc_moment_stage(moment);
  if (bsc_moment_after(moment)->is_particles || bsc_cycle_linearises(moment->cycle))
    return 1;
  if (stage == BSC_STAGE_PROPAGATED)
    return fmax(1 - 4 * moment->progress, 0);
  return stage == BSC_STAGE_PREDICTED ? fmin(3 * moment->progress, 1) : 1;
}

static void draw_gaussians(BscChart *chart, const BscStageMoment *moment) {
  const BscCloud *cloud = bsc_moment_after(moment);
  const size_t count = cloud->gaussians->len;
  const size_t stride = cloud->spreads ? stride_for(count, MOST_CARRIED) : 1;
  const size_t shown = (count + stride - 1) / stride;
  g_autofree char *label = cloud->spreads && shown < cloud->count
                               ? g_strdup_printf(_("Their Gaussians, 2σ (%zu shown)"), shown)
                               : g_strdup(cloud->spreads ? _("Their Gaussians, 2σ")
                                          : count > 1    ? _("Components, 2σ")
                                                         : _("Gaussian, 2σ"));
  const double presence = gaussian_presence(moment);
  double heaviest = 0;
  for (size_t i = 0; i < count; i += stride)
    heaviest = fmax(heaviest, bsc_moment_gaussian(moment, i, moment->x, moment->y).weight);
  for (size_t i = 0; i < count; i += stride) {
    const BscPlaneGaussian gaussian = bsc_moment_gaussian(moment, i, moment->x, moment->y);
    const double share = gaussian.weight / heaviest;
    if (share * presence > 0)
      bsc_chart_gaussian(
          chart, gaussian,
          BSC_STYLE(.label = label, .key = "gaussians", .color = bsc_moment_color(moment),
                    .dash = BSC_DASH_SOLID, .width = cloud->spreads ? 1.2 : 1 + 1.2 * share,
                    .opacity = presence * (cloud->spreads ? .7 : 1) * (.25 + .75 * share)));
  }
}

static void draw_truth(BscChart *chart, const BscStageMoment *moment) {
  const BscCloud *before = bsc_moment_before(moment), *after = bsc_moment_after(moment);
  const double *x = moment->cycle->dataset->truth[after->channels[moment->x].signal];
  const double *y = moment->cycle->dataset->truth[after->channels[moment->y].signal];
  if (x && y)
    bsc_chart_markers(chart, BSC_VALUE(bsc_moment_blend(moment, x[before->row], x[after->row])),
                      BSC_VALUE(bsc_moment_blend(moment, y[before->row], y[after->row])),
                      BSC_STYLE(.label = _("Truth"), .color = BSC_COLOR_INK,
                                .marker = BSC_MARKER_PLUS, .width = 5));
}

void bsc_draw_stage_plane(BscChart *chart, const BscStageMoment *moment) {
  const BscSpan x = bsc_moment_span(moment, moment->x), y = bsc_moment_span(moment, moment->y);
  g_autofree Points *points = place_points(moment);
  bsc_chart_entry_axis(chart, BSC_AXIS_X, moment->cycle, moment->x, x);
  bsc_chart_entry_axis(chart, BSC_AXIS_Y, moment->cycle, moment->y, y);
  bsc_draw_likelihood(chart, moment, x, y);
  draw_ghosts(chart, moment);
  if (points->count > 0 && shows_motion(moment))
    draw_arrows(chart, points, NULL, BSC_COLOR_MUTED);
  if (!bsc_moment_after(moment)->is_particles)
    draw_rule_points(chart, moment, points);
  else if (points->count > 0)
    draw_particles(chart, moment, points);
  draw_gaussians(chart, moment);
  draw_truth(chart, moment);
}
