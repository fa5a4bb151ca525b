#include "figures/frame.h"

#include "base/error.h"
#include "base/number.h"
#include "figures/curves.h"
#include "figures/frame-names.h"
#include "figures/symbol.h"

#include <math.h>

/* As shares of the frame's size: its largest motion as drawn, and the room around it. */
static const double swing_size = .11, margin_size = .14;

/* How near a click must be, likewise: to a member, and to a node or a mark. */
static const double member_reach = .12, point_reach = .025;

enum { SCANNED_ROWS = 400, MOST_CHARTS = 3 };

struct BscFrameDrawing {
  BscScenario *scenario;
  BscFramePieces *pieces;
  double *q, *parts[BSC_N_PIECE_PARTS]; /* scratch */
  double magnification;                 /* at which q was last drawn */
  /* The largest so far in one filter's run, which are drawn at full size. */
  const BscResult *scanned;
  size_t next_row;
  BscFrameReach reach;
  double *largest_loads;
};

BscFrameDrawing *bsc_frame_drawing_new(BscScenario *scenario) {
  const BscStructure *structure = bsc_model_structure(bsc_scenario_model(scenario));
  if (!structure || !bsc_structure_mesh(structure) || !bsc_structure_basis(structure))
    return NULL;
  BscFramePieces *pieces = bsc_frame_pieces_new(structure);
  BscFrameDrawing *drawing = BSC_NEW(pieces->arena, BscFrameDrawing, 1);
  *drawing = (BscFrameDrawing){
      bsc_scenario_ref(scenario), pieces, BSC_NEW(pieces->arena, double, pieces->n),
      .largest_loads = BSC_NEW(pieces->arena, double, structure->source.options.inputs.count)};
  for (BscPiecePart part = 0; part < BSC_N_PIECE_PARTS; part++)
    drawing->parts[part] = BSC_NEW(pieces->arena, double, pieces->count);
  return drawing;
}

void bsc_frame_drawing_free(BscFrameDrawing *drawing) {
  bsc_scenario_unref(drawing->scenario);
  bsc_frame_pieces_free(drawing->pieces);
}

size_t bsc_frame_drawing_size(const BscFrameDrawing *drawing) {
  return drawing->pieces->structure->n;
}

gboolean bsc_frame_drawing_is_wide(const BscFrameDrawing *drawing) {
  const BscFramePieces *pieces = drawing->pieces;
  return pieces->high.x - pieces->low.x > 2 * (pieces->high.y - pieces->low.y);
}

static void put_outline(const BscFrameDrawing *drawing, BscChart *chart, double *const *ends,
                        const BscStyle *style) {
  const size_t count = drawing->pieces->count;
  bsc_chart_segments(
      chart, bsc_values(ends[BSC_PIECE_FROM_X], count), bsc_values(ends[BSC_PIECE_FROM_Y], count),
      bsc_values(ends[BSC_PIECE_TO_X], count), bsc_values(ends[BSC_PIECE_TO_Y], count), style);
}

static void begin(BscFrameDrawing *drawing, BscChart *chart, const char *title) {
  const BscFramePieces *pieces = drawing->pieces;
  const double margin = margin_size * pieces->size;
  const double beside = bsc_frame_drawing_is_wide(drawing) ? margin / 2 : margin;
  const double above =
      pieces->high.y - pieces->low.y > 2 * (pieces->high.x - pieces->low.x) ? margin / 2 : margin;
  drawing->magnification = 0;
  bsc_chart_clear(chart);
  bsc_chart_title(chart, title);
  bsc_chart_to_scale(chart);
  bsc_chart_axis(chart, BSC_AXIS_X, BSC_ITALIC("x"), "m");
  bsc_chart_axis(chart, BSC_AXIS_Y, BSC_ITALIC("y"), "m");
  bsc_chart_range(chart, BSC_AXIS_X, pieces->low.x - beside, pieces->high.x + beside);
  bsc_chart_range(chart, BSC_AXIS_Y, pieces->low.y - above, pieces->high.y + above);
  put_outline(drawing, chart, pieces->rest, BSC_STYLE(.color = BSC_COLOR_FRAME, .width = 1));
}

static void deform(const BscFrameDrawing *drawing, const double *q, double magnification) {
  for (BscPiecePart part = 0; part < BSC_N_PIECE_PARTS; part++)
    bsc_frame_pieces_apply(drawing->pieces, part, q,
                           part < BSC_PIECE_LEFT_STRAIN ? magnification : 1, drawing->parts[part]);
}

/* Colours each face by what `parts` holds in the place of its strain. */
static void put_shaded(const BscFrameDrawing *drawing, BscChart *chart, const char *label,
                       const char *unit, BscRange range) {
  BscSeries series[BSC_N_PIECE_PARTS];
  for (BscPiecePart part = 0; part < BSC_N_PIECE_PARTS; part++)
    series[part] = bsc_values(drawing->parts[part], drawing->pieces->count);
  bsc_chart_axis(chart, BSC_AXIS_COLOR, label, unit);
  bsc_chart_range(chart, BSC_AXIS_COLOR, range.low, range.high);
  bsc_chart_shaded(chart, series, series[BSC_PIECE_LEFT_STRAIN], series[BSC_PIECE_RIGHT_STRAIN],
                   BSC_STYLE(.width = drawing->pieces->frame->members.count > 40 ? 5 : 12));
}

static void put_marks(BscChart *chart, const BscFramePose *pose) {
  bsc_frame_mark_supports(chart, pose);
  bsc_frame_mark_attachments(chart, pose);
  bsc_frame_mark_loads(chart, pose);
  bsc_frame_mark_sensors(chart, pose);
  bsc_frame_name_signals(chart, pose);
}

void bsc_frame_put_rest(BscFrameDrawing *drawing, BscChart *chart) {
  const BscFramePose pose = {drawing->pieces, drawing->scenario};
  begin(drawing, chart, NULL);
  put_outline(drawing, chart, drawing->pieces->rest,
              BSC_STYLE(.color = BSC_COLOR_MUTED, .width = 3));
  put_marks(chart, &pose);
  bsc_frame_name_numbers(chart, &pose);
}

static double magnify(const BscFrameDrawing *drawing, BscFrameReach reach) {
  return reach.motion > 0
             ? bsc_round_to_digits(swing_size * drawing->pieces->size / reach.motion, 1)
             : 1;
}

static BscFramePose put_swung(BscFrameDrawing *drawing, BscChart *chart, const char *title,
                              double swing) {
  const double *q = drawing->q;
  BscFrameReach reach = {0};
  bsc_frame_pieces_widen(drawing->pieces, q, &reach);
  const BscFramePose pose = {drawing->pieces, drawing->scenario, q,
                             swing * swing_size * drawing->pieces->size / reach.motion};
  begin(drawing, chart, title);
  deform(drawing, q, pose.magnification);
  put_outline(drawing, chart, drawing->parts,
              BSC_STYLE(.color = BSC_COLOR_ACCENT, .dash = BSC_DASH_SOLID, .width = 3));
  drawing->magnification = pose.magnification;
  return pose;
}

void bsc_frame_put_shape(BscFrameDrawing *drawing, BscChart *chart, const char *title,
                         const double complex *shape, double phase) {
  const size_t n = bsc_frame_drawing_size(drawing);
  size_t largest = 0;
  for (size_t i = 1; i < n; i++)
    largest = cabs(shape[i]) > cabs(shape[largest]) ? i : largest;
  for (size_t i = 0; i < drawing->pieces->n; i++)
    drawing->q[i] = i >= n ? 0 : creal(shape[i] / shape[largest]);
  const BscFramePose pose = put_swung(drawing, chart, title, cos(phase));
  bsc_frame_mark_supports(chart, &pose);
}

char *bsc_structure_name_mode(const BscModel *model, size_t mode) {
  const BscBasis *basis = bsc_structure_basis(bsc_model_structure(model));
  return mode < basis->n_rigid
             ? g_strdup_printf(_("Mode %zu, rigid"), mode + 1)
             : g_strdup_printf(_("Mode %zu, %.4g Hz"), mode + 1, basis->omega[mode] / (2 * G_PI));
}

void bsc_frame_put_mode(BscFrameDrawing *drawing, BscChart *chart, size_t mode) {
  g_autofree char *title = bsc_structure_name_mode(bsc_scenario_model(drawing->scenario), mode);
  bsc_fill(drawing->q, drawing->pieces->n, 0);
  drawing->q[mode] = 1;
  const BscFramePose pose = put_swung(drawing, chart, title, 1);
  put_marks(chart, &pose);
}

/* A free frame drifts without bound, so its rigid motion is left out. */
static size_t first_drawn(const BscFrameDrawing *drawing) {
  return bsc_structure_basis(drawing->pieces->structure)->n_rigid;
}

/* A known load is as it was recorded. */
static double read_signal(const BscResult *result, size_t signal, size_t row) {
  const BscEstimate *estimate = bsc_result_find(result, signal);
  const double *values = estimate ? estimate->mean : result->dataset->recorded[signal];
  return values && isfinite(values[row]) ? values[row] : 0;
}

static double read_load(const BscFrameDrawing *drawing, const BscResult *result, size_t input,
                        size_t row) {
  return read_signal(result, drawing->pieces->structure->first_input + input, row);
}

static const double *read_estimate(const BscFrameDrawing *drawing, const BscResult *result,
                                   size_t row) {
  for (size_t i = 0; i < drawing->pieces->n; i++)
    drawing->q[i] = i < first_drawn(drawing)
                        ? 0
                        : read_signal(result, bsc_frame_pieces_signal(drawing->pieces, i), row);
  return drawing->q;
}

static const double *read_truth(const BscFrameDrawing *drawing, const BscDataset *dataset,
                                size_t row) {
  for (size_t i = 0; i < drawing->pieces->n; i++) {
    const double *truth = dataset->truth[bsc_frame_pieces_signal(drawing->pieces, i)];
    if (!truth && i < bsc_frame_drawing_size(drawing))
      return NULL;
    drawing->q[i] = i < first_drawn(drawing) || !truth ? 0 : truth[row];
  }
  return drawing->q;
}

static void widen(BscFrameDrawing *drawing, const BscResult *result, size_t row) {
  bsc_frame_pieces_widen(drawing->pieces, read_estimate(drawing, result, row), &drawing->reach);
  for (size_t i = 0; i < drawing->pieces->structure->source.options.inputs.count; i++)
    drawing->largest_loads[i] =
        fmax(drawing->largest_loads[i], fabs(read_load(drawing, result, i, row)));
}

/* The truth, where there is one, holds the scales steady from the first row on. */
static void scan(BscFrameDrawing *drawing, const BscTrack *track, size_t row) {
  const BscDataset *dataset = track->result->dataset;
  const size_t stride = dataset->rows / SCANNED_ROWS + 1;
  if (drawing->scanned != track->result) {
    drawing->scanned = track->result;
    drawing->next_row = 0;
    drawing->reach = (BscFrameReach){0};
    bsc_fill(drawing->largest_loads, drawing->pieces->structure->source.options.inputs.count, 0);
    for (size_t i = 0; i < dataset->rows && read_truth(drawing, dataset, i); i += stride)
      bsc_frame_pieces_widen(drawing->pieces, drawing->q, &drawing->reach);
  }
  for (; drawing->next_row < track->rows; drawing->next_row += stride)
    widen(drawing, track->result, drawing->next_row);
  widen(drawing, track->result, row);
}

static double cloud_comoment(const BscCloud *cloud, const size_t entries[2],
                             const double means[2]) {
  if (!cloud->is_particles)
    return g_array_index(cloud->gaussians, BscCloudGaussian, 0)
        .covariance[entries[0] * cloud->size + entries[1]];
  const double *a = bsc_cloud_values(cloud, entries[0]), *b = bsc_cloud_values(cloud, entries[1]);
  const double *spreads = entries[0] == entries[1] ? bsc_cloud_spreads(cloud, entries[0]) : NULL;
  double sum = 0;
  for (size_t p = 0; p < cloud->count; p++)
    if (cloud->weights[p] > 0)
      sum += cloud->weights[p] *
             ((a[p] - means[0]) * (b[p] - means[1]) + (spreads ? spreads[p] * spreads[p] : 0));
  return sum;
}

/* Of the coordinates, whose means the drawing holds. */
static double *cloud_covariance(const BscFrameDrawing *drawing, const BscCloud *cloud) {
  const size_t n = drawing->pieces->n;
  double *covariance = g_new0(double, (n * n));
  g_autofree size_t *entries = g_new(size_t, n);
  for (size_t i = first_drawn(drawing); i < n; i++) {
    entries[i] = bsc_cloud_find(cloud, bsc_frame_pieces_signal(drawing->pieces, i));
    for (size_t k = first_drawn(drawing); k <= i; k++)
      if (entries[i] != BSC_NONE && entries[k] != BSC_NONE)
        covariance[i * n + k] = covariance[k * n + i] =
            cloud_comoment(cloud, (const size_t[]){entries[i], entries[k]},
                           (const double[]){drawing->q[i], drawing->q[k]});
  }
  return covariance;
}

static void put_doubt(const BscFrameDrawing *drawing, BscChart *chart, const BscCloud *cloud) {
  const BscFramePieces *pieces = drawing->pieces;
  g_autofree double *covariance = cloud_covariance(drawing, cloud);
  double largest = 0;
  for (BscPiecePart face = BSC_PIECE_LEFT_STRAIN; face <= BSC_PIECE_RIGHT_STRAIN; face++) {
    bsc_frame_pieces_doubt(pieces, face, covariance, drawing->parts[face]);
    for (size_t i = 0; i < pieces->count; i++)
      largest = fmax(largest, drawing->parts[face][i]);
  }
  /* Particles that each carry a Gaussian tell its variances, but not its correlations. */
  put_shaded(drawing, chart, cloud->spreads ? _("Strain’s σ, roughly") : _("Strain’s σ"), "m/m",
             (BscRange){0, largest > 0 ? largest : 1e-6});
}

void bsc_frame_put_estimate(BscFrameDrawing *drawing, BscChart *chart, const BscScene *scene,
                            const BscTrack *track, const BscCloud *cloud) {
  if (track->rows == 0) {
    bsc_frame_put_rest(drawing, chart);
    return;
  }
  const size_t row = MIN(cloud ? cloud->row : scene->cursor, track->rows - 1);
  const size_t inputs = drawing->pieces->structure->source.options.inputs.count;
  scan(drawing, track, row);
  g_autofree double *loads = g_new(double, inputs + 1);
  for (size_t i = 0; i < inputs; i++)
    loads[i] = read_load(drawing, track->result, i, row) / drawing->largest_loads[i];
  const BscFramePose pose = {drawing->pieces, drawing->scenario, drawing->q,
                             magnify(drawing, drawing->reach), loads};
  g_autofree char *title =
      g_strdup_printf(_("%s at %.4g s, motion × %g"), bsc_track_style(track).label,
                      scene->dataset->time[row], pose.magnification);
  const double strain = drawing->reach.strain > 0 ? drawing->reach.strain : 1e-6;
  begin(drawing, chart, title);
  deform(drawing, read_estimate(drawing, track->result, row), pose.magnification);
  if (cloud)
    put_doubt(drawing, chart, cloud);
  else
    put_shaded(drawing, chart, _("Strain"), "m/m", (BscRange){-strain, strain});
  BscStyle truth = bsc_curves_truth_style();
  truth.width = 1;
  if (read_truth(drawing, scene->dataset, row)) {
    deform(drawing, drawing->q, pose.magnification);
    put_outline(drawing, chart, drawing->parts, &truth);
  }
  read_estimate(drawing, track->result, row);
  drawing->magnification = pose.magnification;
  put_marks(chart, &pose);
}

/* That of the nearest spot on the same member, in percent. */
static double gain_at(const BscSensorRanking *ranking, BscSpot spot) {
  double gain = NAN, least = INFINITY;
  for (guint i = 0; i < ranking->spots->len; i++) {
    const BscSpotScore *score = &g_array_index(ranking->spots, BscSpotScore, i);
    if (score->spot.member == spot.member && fabs(score->spot.position - spot.position) < least) {
      least = fabs(score->spot.position - spot.position);
      gain = 100 * (1 - score->left);
    }
  }
  return gain;
}

static char *name_targets(const BscScenario *scenario, const GArray *targets) {
  return targets->len == 1 ? bsc_signal_symbol(scenario, g_array_index(targets, size_t, 0))
                           : g_strdup_printf(_("%u signals"), targets->len);
}

void bsc_frame_put_ranking(BscFrameDrawing *drawing, BscChart *chart,
                           const BscSensorRanking *ranking) {
  const BscFramePieces *pieces = drawing->pieces;
  const BscSpotScore *best = &g_array_index(ranking->spots, BscSpotScore, 0);
  const BscNodeOptions at = bsc_spot_point(pieces->frame, best->spot);
  const double gain = 100 * (1 - best->left);
  g_autofree char *targets = name_targets(drawing->scenario, ranking->targets);
  g_autofree char *title = g_strdup_printf(_("%s: at best %.2g %% less doubt in %s"),
                                           _(bsc_gauges[ranking->gauge].label), gain, targets);
  begin(drawing, chart, title);
  bsc_fill(drawing->q, pieces->n, 0);
  deform(drawing, drawing->q, 0);
  for (size_t i = 0; i < pieces->count; i++)
    drawing->parts[BSC_PIECE_LEFT_STRAIN][i] = drawing->parts[BSC_PIECE_RIGHT_STRAIN][i] =
        gain_at(ranking, pieces->middles[i]);
  put_shaded(drawing, chart, _("Less doubt, in %"), NULL, (BscRange){0, fmax(gain, 1)});
  put_marks(chart, &(BscFramePose){pieces, drawing->scenario});
  bsc_chart_markers(chart, BSC_VALUE(at.x), BSC_VALUE(at.y),
                    BSC_STYLE(.label = _("Best place"), .key = "/best", .color = BSC_COLOR_WARNING,
                              .marker = BSC_MARKER_RING, .width = 12));
}

double bsc_frame_drawing_tolerance(const BscFrameDrawing *drawing) {
  return point_reach * drawing->pieces->size;
}

BscSpot bsc_frame_drawing_pick(const BscFrameDrawing *drawing, BscNodeOptions point) {
  const BscFramePieces *pieces = drawing->pieces;
  BscSpot spot, moved;
  const double at_rest = bsc_frame_pieces_find(pieces, drawing->q, 0, point, &spot),
               as_drawn =
                   bsc_frame_pieces_find(pieces, drawing->q, drawing->magnification, point, &moved);
  if (!(fmin(at_rest, as_drawn) <= member_reach * pieces->size))
    return (BscSpot){BSC_NONE};
  /* The outline at rest is a hairline, so it must be the nearer by a good deal. */
  spot = as_drawn < at_rest + bsc_frame_drawing_tolerance(drawing) / 2 ? moved : spot;
  const double end = round(spot.position), length = bsc_member_length(pieces->frame, spot.member);
  const gboolean at_end = fabs(spot.position - end) * length < bsc_frame_drawing_tolerance(drawing);
  return bsc_spot_across(pieces->frame, spot.member,
                         at_end ? end : round(100 * spot.position) / 100);
}

static void add_once(GArray *signals, size_t signal) {
  for (guint i = 0; i < signals->len; i++)
    if (g_array_index(signals, size_t, i) == signal)
      return;
  g_array_append_val(signals, signal);
}

/* The latest virtual sensor comes first, as it may just have been placed. */
static GArray *choose_signals(const BscScenario *scenario) {
  static const BscList lists[] = {BSC_LIST_HELD_OUT, BSC_LIST_UNKNOWN, BSC_LIST_REPORT,
                                  BSC_LIST_MEASURED};
  const size_t reported = bsc_scenario_n_listed(scenario, BSC_LIST_REPORT);
  GArray *signals = g_array_new(FALSE, FALSE, sizeof(size_t));
  if (reported > 0)
    add_once(signals, bsc_scenario_listed(scenario, BSC_LIST_REPORT, reported - 1));
  for (size_t i = 0; i < G_N_ELEMENTS(lists) && (lists[i] != BSC_LIST_MEASURED || !signals->len);
       i++)
    for (size_t k = 0; k < bsc_scenario_n_listed(scenario, lists[i]); k++)
      add_once(signals, bsc_scenario_listed(scenario, lists[i], k));
  return g_array_set_size(signals, MIN(signals->len, MOST_CHARTS));
}

BscFigure *bsc_figure_structure(const BscScene *scene, const BscFrameDrawing *drawing,
                                GError **error) {
  g_autoptr(GArray) signals = choose_signals(scene->scenario);
  if (!drawing && signals->len == 0)
    return bsc_figure_refuse(error, _("Add loads and gauges in the System panel, measure some "
                                      "under Sensors, and add a filter."));
  const gboolean wide = drawing && bsc_frame_drawing_is_wide(drawing);
  const size_t cells = MAX(signals->len, 1), first = drawing != NULL;
  BscFigure *figure = bsc_figure_new(NULL);
  if (drawing)
    bsc_chart_cells(bsc_figure_add(figure, BSC_FRAME_CHART, 0, 0), wide ? 1 : cells,
                    wide ? cells : 1);
  if (wide)
    bsc_figure_row_weight(figure, 0, 1.8);
  /* A row of an export is the lower, the more columns it has. */
  if (drawing)
    bsc_figure_heighten(figure, wide ? .8 * (double)cells - .3 : cells < MOST_CHARTS ? .7 : 0);
  for (guint i = 0; i < signals->len; i++) {
    const size_t signal = g_array_index(signals, size_t, i);
    g_autofree char *id = g_strconcat("frame/", scene->model->signals[signal].name, NULL);
    bsc_curves_signal(bsc_figure_add(figure, id, wide ? 1 : i, wide ? i : first), scene, signal);
  }
  return figure;
}
