#include "figures/modes.h"

#include "base/error.h"
#include "base/number.h"
#include "figures/curves.h"
#include "figures/symbol.h"
#include "models/structure/structure.h"

#include <gsl/gsl_cblas.h>
#include <math.h>

enum { MOST_NAMED_POINTS = 12, MOST_BARS = 60 };

BscStyle bsc_modal_style(const BscModalSurvey *survey, gboolean estimated) {
  if (!estimated || !survey->result)
    return (BscStyle){.label = _("Model"),
                      .color = BSC_COLOR_INK,
                      .dash = survey->result ? BSC_DASH_DASHED : BSC_DASH_SOLID};
  return (BscStyle){.label = bsc_filter_label(survey->scenario, survey->result->index),
                    .color = bsc_filter_color(survey->scenario, survey->result->index),
                    .dash = BSC_DASH_SOLID};
}

/* Where a shape is drawn: a chain's masses above its ground, or else some signals side by side. */
typedef struct {
  const BscChain *chain;
  BscPorts points;
  gboolean at_sensors;
} Places;

static Places choose_places(BscArena *arena, const BscModalSurvey *survey) {
  const BscChain *chain = bsc_scenario_chain(survey->scenario);
  if (!chain && survey->record && survey->record->ports.n_outputs > 1)
    return (Places){NULL, survey->record->ports, TRUE};
  return (Places){chain, bsc_model_shape_ports(arena, bsc_scenario_model(survey->scenario))};
}

/* With its largest point 1. Sensors go by their own deviations, so that units do not matter. */
static double complex *shape_at(BscArena *arena, const BscModalSurvey *survey, const Places *places,
                                const BscMatchedMode *mode) {
  const size_t count = places->points.n_outputs;
  double complex *shape = BSC_NEW(arena, double complex, count);
  for (size_t i = 0; i < count; i++)
    shape[i] = places->at_sensors ? mode->sensed[i] / survey->record->deviations[i]
                                  : mode->shape[places->points.outputs[i]];
  bsc_shape_normalise(shape, count);
  return shape;
}

static size_t point_of(const Places *places, const BscIdentification *record, size_t sensor) {
  const BscChain *chain = places->chain;
  const size_t signal = record->ports.outputs[sensor];
  for (size_t i = 0; chain && i < chain->n_masses; i++)
    if (signal == i || signal == chain->n_masses + i || signal == chain->links[i].a)
      return i;
  return places->at_sensors ? sensor : BSC_NONE;
}

static void draw_points(BscChart *chart, const Places *places, const double *at,
                        const double *values, size_t count, const BscStyle *style) {
  const BscSeries place = bsc_values(at, count), value = bsc_values(values, count);
  bsc_chart_markers(chart, places->chain ? value : place, places->chain ? place : value, style);
}

static void draw_model(BscChart *chart, const Places *places, const double complex *shape,
                       BscStyle style) {
  const size_t count = places->points.n_outputs;
  g_autofree double *at = g_new0(double, count + 1), *values = g_new0(double, count + 1);
  for (size_t i = 0; i < count; i++) {
    at[i + 1] = (double)(places->chain ? i + 1 : i);
    values[i + 1] = creal(shape[i]);
  }
  if (places->chain)
    bsc_chart_segments(chart, bsc_values(values, count), bsc_values(at, count),
                       bsc_values(values + 1, count), bsc_values(at + 1, count), &style);
  else
    bsc_chart_bars(chart, BSC_AXIS_X, bsc_values(at + 1, count), bsc_values(values + 1, count),
                   fmin(.5, .1 * (double)count), &style);
  if (places->chain && count <= MOST_NAMED_POINTS)
    draw_points(chart, places, at + 1, values + 1, count, &style);
}

/* Each sensor's reading, as a multiple of the model's, times the model's shape there. That turns a
 * velocity or an acceleration into a displacement. */
static void draw_record(BscChart *chart, const Places *places, const BscIdentification *record,
                        const BscMatchedMode *mode, const double complex *shape) {
  const size_t sensors = record->ports.n_outputs;
  g_autofree double *at = g_new(double, sensors), *values = g_new(double, sensors);
  const double complex factor =
      bsc_identification_scale(record, mode->partner->shape, mode->sensed);
  size_t count = 0;
  for (size_t i = 0; i < sensors; i++) {
    const size_t point = point_of(places, record, i);
    if (point == BSC_NONE)
      continue;
    at[count] = (double)(places->chain ? point + 1 : point);
    values[count++] = creal(factor * mode->partner->shape[i] / mode->sensed[i] * shape[point]);
  }
  draw_points(chart, places, at, values, count,
              BSC_STYLE(.label = _("Record"), .color = BSC_COLOR_HELD_OUT,
                        .marker = BSC_MARKER_RING, .width = 6));
}

static void label_axes(BscChart *chart, const BscModalSurvey *survey, const Places *places,
                       gboolean first) {
  const size_t count = places->points.n_outputs, ground = places->chain ? 1 : 0;
  const BscAxisId along = places->chain ? BSC_AXIS_Y : BSC_AXIS_X,
                  across = places->chain ? BSC_AXIS_X : BSC_AXIS_Y;
  g_auto(GStrv) names = g_new0(char *, count + 2);
  for (size_t i = 0; i < count + ground; i++)
    names[i] = ground ? g_strdup_printf("%zu", i)
                      : bsc_signal_symbol(survey->scenario, places->points.outputs[i]);
  if (!places->chain || count <= MOST_NAMED_POINTS)
    bsc_chart_categories(chart, along, (const char *const *)names);
  if (places->chain && first)
    bsc_chart_axis(chart, along, _("Mass"), NULL);
  if (places->chain || first)
    bsc_chart_axis(chart, across, _("Shape"), NULL);
  bsc_chart_range(chart, across, -1.3, 1.3);
  bsc_chart_rule(chart, across, 0, BSC_STYLE(.color = BSC_COLOR_FRAME, .dash = BSC_DASH_SOLID));
}

static char *name_mode(const BscModalSurvey *survey, const BscMatchedMode *mode) {
  return g_strdup_printf(_("Mode %zu, %.*f Hz"),
                         bsc_match_number(bsc_modal_survey_best(survey), mode),
                         BSC_DIGITS(mode->mode.frequency, 4));
}

/* Over its modal coordinates a structure's mode would be a single bar. */
static void draw_dofs(BscChart *chart, const BscStructure *structure, const BscMatchedMode *mode,
                      BscStyle style) {
  const size_t size = bsc_structure_basis(structure)->size;
  g_autofree double complex *shape = g_memdup2(mode->shape, structure->n * sizeof *shape);
  g_autofree double *at = g_new(double, size), *values = g_new0(double, size);
  bsc_shape_normalise(shape, structure->n);
  for (size_t i = 0; i < structure->n; i++)
    cblas_daxpy((int)size, creal(shape[i]), bsc_basis_shape(bsc_structure_basis(structure), i), 1,
                values, 1);
  const double largest = values[cblas_idamax((int)size, values, 1)];
  for (size_t i = 0; i < size; i++) {
    at[i] = (double)i + 1;
    values[i] /= largest;
  }
  bsc_chart_axis(chart, BSC_AXIS_X, _("Degree of freedom"), NULL);
  bsc_chart_axis(chart, BSC_AXIS_Y, _("Shape"), NULL);
  bsc_chart_range(chart, BSC_AXIS_Y, -1.3, 1.3);
  if (size <= MOST_BARS)
    bsc_chart_bars(chart, BSC_AXIS_X, bsc_values(at, size), bsc_values(values, size), .5, &style);
  else
    bsc_chart_dots(chart, bsc_values(at, size), bsc_values(values, size), &style);
}

static BscFigure *draw_frames(BscFrameDrawing *drawing, const BscModalSurvey *survey) {
  const size_t count = MIN(bsc_modal_survey_best(survey)->count, BSC_SHAPES_SHOWN);
  const size_t columns = bsc_frame_drawing_is_wide(drawing) || count == 4 ? 2 : 3;
  BscFigure *figure = bsc_figure_new(NULL);
  for (size_t i = 0; i < count; i++) {
    const BscMatchedMode *mode = &bsc_modal_survey_best(survey)->modes[i];
    g_autofree char *title = name_mode(survey, mode);
    bsc_frame_put_shape(drawing,
                        bsc_figure_add(figure, BSC_KEY("shape/%zu", i), i / columns, i % columns),
                        title, mode->shape, 0);
  }
  return figure;
}

BscFigure *bsc_figure_mode_shapes(const BscModalSurvey *survey, GError **error) {
  const BscModeMatch *match = bsc_modal_survey_best(survey);
  if (match->count == 0)
    return bsc_figure_refuse(error, survey->too_large
                                        ? _("The model is too large to show its modes.")
                                        : _("The model has no mode that oscillates."));
  g_autoptr(BscFrameDrawing) drawing = bsc_frame_drawing_new(survey->scenario);
  if (drawing)
    return draw_frames(drawing, survey);
  g_autoptr(BscArena) arena = bsc_arena_new();
  const BscStructure *structure = bsc_model_structure(bsc_scenario_model(survey->scenario));
  const Places places = choose_places(arena, survey);
  const size_t count = MIN(match->count, BSC_SHAPES_SHOWN),
               columns = places.chain ? count : MIN(count, 3);
  BscFigure *figure = bsc_figure_new(NULL);
  for (size_t i = 0; i < count; i++) {
    const BscMatchedMode *mode = &match->modes[i];
    const double complex *shape = shape_at(arena, survey, &places, mode);
    BscChart *chart = bsc_figure_add(figure, BSC_KEY("shape/%zu", i), i / columns, i % columns);
    g_autofree char *title = count > 4 && places.chain
                                 ? g_strdup_printf("%.*f Hz", BSC_DIGITS(mode->mode.frequency, 3))
                                 : name_mode(survey, mode);
    bsc_chart_title(chart, title);
    if (structure && !places.at_sensors) {
      draw_dofs(chart, structure, mode, bsc_modal_style(survey, TRUE));
      continue;
    }
    label_axes(chart, survey, &places, i % columns == 0);
    draw_model(chart, &places, shape, bsc_modal_style(survey, TRUE));
    if (mode->partner && !isnan(mode->agreement))
      draw_record(chart, &places, survey->record, mode, shape);
  }
  bsc_figure_set_subject(
      figure, &(BscSubject){"modes", .filter = survey->result ? survey->result->name : NULL});
  bsc_figure_set_captions(
      figure, &(BscCaptions){.caption = _("The real part of each mode’s shape, with its largest "
                                          "entry 1. Rings are the record’s, scaled to fit.")});
  return figure;
}
