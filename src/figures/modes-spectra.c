/* The Model view's figures over frequency. */
#include "figures/modes.h"

#include "base/error.h"
#include "base/number.h"
#include "figures/curves.h"
#include "figures/symbol.h"
#include "models/response.h"

#include <math.h>

enum { CURVE_POINTS = 400, MOST_SENSORS = 6, MOST_WITH_PHASE = 3 };

typedef struct {
  double low, high;
  gboolean log;
} Span;

/* About the record's modes and their like in the model; with none, all that was measured. */
static Span choose_span(const BscModalSurvey *survey) {
  const BscIdentification *record = survey->record;
  const BscModeMatch *match = bsc_modal_survey_best(survey);
  const double top = .5 / record->dt;
  if (record->n_modes == 0)
    return (Span){1 / record->duration, top, TRUE};
  const double lowest = record->modes[0].mode.frequency;
  double highest = record->modes[record->n_modes - 1].mode.frequency;
  for (size_t i = 0; i < MIN(match->count, record->n_modes + 1); i++)
    highest = fmax(highest, match->modes[i].mode.frequency);
  highest = fmin(1.5 * highest, top);
  return highest > 30 * lowest ? (Span){lowest / 3, highest, TRUE} : (Span){0, highest};
}

static void frequency_axis(BscChart *chart, Span span) {
  bsc_chart_axis(chart, BSC_AXIS_X, _("Frequency (Hz)"), NULL);
  bsc_chart_log(chart, BSC_AXIS_X, span.log);
  bsc_chart_range(chart, BSC_AXIS_X, span.low, span.high);
}

/* The frequencies of the record's lines within the span, which start at its first. */
static BscSeries line_frequencies(BscArena *arena, const BscIdentification *record, Span span) {
  double *frequencies = BSC_NEW(arena, double, record->n_lines);
  size_t count = 0;
  for (; count < record->n_lines && record->lines[count].frequency <= span.high; count++)
    frequencies[count] = record->lines[count].frequency;
  return bsc_values(frequencies, count);
}

static BscFigure *refuse(const BscModalSurvey *survey, GError **error) {
  bsc_fail(error, _("The record shows no modes: %s"), survey->refusal);
  return NULL;
}

typedef enum { POLE_OTHER, POLE_PASSED_OVER, POLE_OF_MODE } PoleKind;

static PoleKind kind_of(const BscIdentification *record, const BscDiagramPole *pole) {
  for (size_t i = 0; pole->stable && i < record->n_modes; i++)
    if (fabs(pole->frequency / record->modes[i].mode.frequency - 1) <
        .03 + record->modes[i].mode.damping / 4)
      return POLE_OF_MODE;
  return pole->stable ? POLE_PASSED_OVER : POLE_OTHER;
}

static void draw_poles(BscChart *chart, const BscIdentification *record, PoleKind kind) {
  const BscStyle styles[] = {{.label = _("Not stable"),
                              .color = BSC_COLOR_MUTED,
                              .marker = BSC_MARKER_CROSS,
                              .width = 2,
                              .opacity = .6},
                             {.label = _("Stable, but weak"),
                              .color = BSC_COLOR_MUTED,
                              .marker = BSC_MARKER_RING,
                              .width = 2.6},
                             {.label = _("Stable"), .color = bsc_color_series(0), .width = 3}};
  g_autofree double *frequencies = g_new(double, record->n_poles + 1),
                    *orders = g_new(double, record->n_poles + 1);
  size_t count = 0;
  for (const BscDiagramPole *pole = record->poles; pole < record->poles + record->n_poles; pole++)
    if (kind_of(record, pole) == kind) {
      frequencies[count] = pole->frequency;
      orders[count++] = (double)pole->order;
    }
  if (count > 0)
    bsc_chart_markers(chart, bsc_values(frequencies, count), bsc_values(orders, count),
                      &styles[kind]);
}

static void mark_record_modes(BscChart *chart, const BscIdentification *record, gboolean named) {
  for (size_t i = 0; i < record->n_modes; i++) {
    const double frequency = record->modes[i].mode.frequency;
    bsc_chart_rule(chart, BSC_AXIS_X, frequency,
                   BSC_STYLE(.label = _("Identified mode"), .color = BSC_COLOR_HELD_OUT,
                             .dash = BSC_DASH_DASHED));
    if (named)
      bsc_chart_name(chart, frequency, NAN, BSC_KEY("%.*f", BSC_DIGITS(frequency, 4)),
                     bsc_values((const double[]){-G_PI / 4, -3 * G_PI / 4}, 2), NULL);
  }
}

BscFigure *bsc_figure_stabilisation(const BscModalSurvey *survey, GError **error) {
  const BscIdentification *record = survey->record;
  if (!record)
    return refuse(survey, error);
  g_autoptr(BscArena) arena = bsc_arena_new();
  const Span span = choose_span(survey);
  BscFigure *figure = bsc_figure_new(NULL);
  BscChart *poles = bsc_figure_add(figure, "stabilisation/poles", 0, 0),
           *spectrum = bsc_figure_add(figure, "stabilisation/spectrum", 1, 0);
  bsc_figure_row_weight(figure, 0, 2);
  frequency_axis(poles, span);
  bsc_chart_axis(poles, BSC_AXIS_X, NULL, NULL);
  bsc_chart_axis(poles, BSC_AXIS_Y, _("Model order"), NULL);
  bsc_chart_range(poles, BSC_AXIS_Y, 0, NAN);
  mark_record_modes(poles, record, FALSE);
  for (PoleKind kind = POLE_OTHER; kind <= POLE_OF_MODE; kind++)
    draw_poles(poles, record, kind);

  const BscSeries frequencies = line_frequencies(arena, record, span);
  double *power = BSC_NEW(arena, double, frequencies.count);
  for (size_t k = 0; k < frequencies.count; k++)
    for (size_t i = 0; i < record->ports.n_outputs; i++)
      power[k] += fmax(record->lines[k].power[i], 0) / pow(record->deviations[i], 2) /
                  (double)record->ports.n_outputs;
  frequency_axis(spectrum, span);
  bsc_chart_axis(spectrum, BSC_AXIS_Y, _("Power (1/Hz)"), NULL);
  bsc_chart_log(spectrum, BSC_AXIS_Y, TRUE);
  mark_record_modes(spectrum, record, record->n_modes <= 8);
  bsc_chart_line(spectrum, frequencies, bsc_values(power, frequencies.count),
                 BSC_STYLE(.label = _("Mean spectrum"), .color = BSC_COLOR_INK));
  bsc_figure_set_subject(figure, &(BscSubject){"stabilisation"});
  bsc_figure_set_captions(
      figure,
      &(BscCaptions){.caption =
                         _("The poles of subspace models of rising order. A mode of the structure "
                           "is a column of stable poles that also shows in the spectrum.")});
  return figure;
}

static int by_value(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* An even grid, and points about each resonance so that no peak falls between two. */
static BscSeries curve_frequencies(BscArena *arena, const BscModeMatch *match, Span span) {
  static const double widths[] = {-4, -2, -1, -.5, 0, .5, 1, 2, 4};
  double *frequencies = BSC_NEW(arena, double, CURVE_POINTS + G_N_ELEMENTS(widths) * match->count);
  size_t count = 0;
  for (; count < CURVE_POINTS; count++) {
    const double share = (double)(count + 1) / CURVE_POINTS;
    frequencies[count] = span.log ? span.low * pow(span.high / span.low, share) : span.high * share;
  }
  for (size_t i = 0; i < match->count; i++)
    for (size_t k = 0; k < G_N_ELEMENTS(widths); k++) {
      const BscMode mode = match->modes[i].mode;
      frequencies[count] = mode.frequency * (1 + widths[k] * fmax(fabs(mode.damping), 1e-3) + 1e-4);
      count += frequencies[count] > span.low && frequencies[count] < span.high;
    }
  qsort(frequencies, count, sizeof(double), by_value);
  return bsc_values(frequencies, count);
}

/* A sensor's charts; `phase` may be NULL. */
typedef struct {
  BscChart *gain, *phase;
} Bode;

static void draw_response(Bode bode, BscSeries frequencies, const double complex *values,
                          size_t stride, const BscStyle *style, gboolean measured) {
  const size_t count = frequencies.count;
  g_autofree double *gains = g_new(double, count + 1), *phases = g_new(double, count + 1);
  for (size_t k = 0; k < count; k++) {
    gains[k] = cabs(values[k * stride]);
    /* From −270° to 90°, since responses dwell at 0° and ±180°. */
    phases[k] = carg(values[k * stride] * I) * 180 / M_PI - 90;
    if (!measured && k > 0 && fabs(phases[k] - phases[k - 1]) > 200)
      phases[k] = NAN;
  }
  (measured ? bsc_chart_dots : bsc_chart_line)(bode.gain, frequencies, bsc_values(gains, count),
                                               style);
  if (bode.phase)
    (measured ? bsc_chart_dots : bsc_chart_line)(bode.phase, frequencies, bsc_values(phases, count),
                                                 style);
}

static void draw_measured(Bode bode, const BscIdentification *record, BscSeries frequencies,
                          size_t entry) {
  g_autofree double complex *values = g_new(double complex, frequencies.count + 1);
  for (size_t k = 0; k < frequencies.count; k++)
    values[k] = record->lines[k].response[entry];
  draw_response(bode, frequencies, values, 1,
                BSC_STYLE(.label = _("Measured"), .color = BSC_COLOR_MEASUREMENT,
                          .width = frequencies.count < 60 ? 3.5 : 1.8, .opacity = 2),
                TRUE);
}

static void draw_model(const Bode *charts, size_t sensors, const BscModalSurvey *survey,
                       gboolean estimated, size_t input, Span span) {
  const BscModeMatch *match = estimated ? &survey->estimated : &survey->start;
  const size_t m = match->linear.n_inputs;
  g_autoptr(BscArena) arena = bsc_arena_new();
  const BscSeries frequencies = curve_frequencies(arena, match, span);
  const double complex *response =
      bsc_linear_response(arena, &match->linear, survey->dt, frequencies.values, frequencies.count);
  BscStyle style = bsc_modal_style(survey, estimated);
  style.unscaled = !estimated && survey->result;
  style.opacity = style.unscaled ? .55 : 1;
  style.width = style.unscaled ? 1 : 0;
  for (size_t i = 0; i < sensors; i++)
    draw_response(charts[i], frequencies, response + i * m + input, match->linear.n_outputs * m,
                  &style, FALSE);
}

static char *gain_label(const BscScenario *scenario, size_t sensor, size_t input) {
  const BscSignal *signals = bsc_scenario_model(scenario)->signals;
  const char *over = signals[sensor].unit, *under = signals[input].unit;
  g_autofree char *top = bsc_signal_symbol(scenario, sensor),
                  *bottom = bsc_signal_symbol(scenario, input);
  return *over && *under && !g_str_equal(over, under)
             ? g_strdup_printf(_("|%s / %s| (%s per %s)"), top, bottom, over, under)
             : g_strdup_printf("|%s / %s|", top, bottom);
}

static void draw_power(BscChart *chart, const BscModalSurvey *survey, BscSeries frequencies,
                       size_t sensor) {
  const BscIdentification *record = survey->record;
  const BscModeMatch *match = bsc_modal_survey_best(survey);
  const BscStyle style = bsc_modal_style(survey, TRUE);
  const char *unit =
      bsc_scenario_model(survey->scenario)->signals[record->ports.outputs[sensor]].unit;
  g_autofree double *power = g_new(double, frequencies.count + 1);
  g_autofree char *symbol = bsc_signal_symbol(survey->scenario, record->ports.outputs[sensor]);
  g_autofree char *label =
      *unit ? g_strdup_printf("%s ((%s)²/Hz)", symbol, unit) : g_strdup_printf("%s (1/Hz)", symbol);
  for (size_t k = 0; k < frequencies.count; k++)
    power[k] = record->lines[k].power[sensor];
  bsc_chart_axis(chart, BSC_AXIS_Y, label, NULL);
  bsc_chart_line(chart, frequencies, bsc_values(power, frequencies.count),
                 BSC_STYLE(.label = _("Measured"), .color = BSC_COLOR_MEASUREMENT));
  for (size_t i = 0; i < match->count; i++)
    bsc_chart_rule(chart, BSC_AXIS_X, match->modes[i].mode.frequency, &style);
}

static Bode add_bode(BscFigure *figure, const BscModalSurvey *survey, size_t sensor, size_t sensors,
                     Span span) {
  const BscPorts *ports = &survey->record->ports;
  const char *name = bsc_scenario_model(survey->scenario)->signals[ports->outputs[sensor]].name;
  const size_t columns = sensors <= MOST_WITH_PHASE ? sensors : (sensors + 1) / 2;
  Bode bode = {
      bsc_figure_add(figure, BSC_KEY("gain/%s", name), sensor / columns, sensor % columns)};
  frequency_axis(bode.gain, span);
  bsc_chart_log(bode.gain, BSC_AXIS_Y, TRUE);
  if (ports->n_inputs == 0 || sensors > MOST_WITH_PHASE)
    return bode;
  bode.phase = bsc_figure_add(figure, BSC_KEY("phase/%s", name), 1, sensor);
  bsc_figure_row_weight(figure, 0, 2.2);
  frequency_axis(bode.phase, span);
  bsc_chart_axis(bode.gain, BSC_AXIS_X, NULL, NULL);
  bsc_chart_axis(bode.phase, BSC_AXIS_Y, _("Phase (°)"), NULL);
  bsc_chart_range(bode.phase, BSC_AXIS_Y, -280, 100);
  return bode;
}

static gboolean find_input(const BscModalSurvey *survey, const char *name, size_t *input,
                           GError **error) {
  const BscPorts *ports = &survey->record->ports;
  const BscSignal *signals = bsc_scenario_model(survey->scenario)->signals;
  for (*input = 0; name && *input < ports->n_inputs; ++*input)
    if (g_str_equal(signals[ports->inputs[*input]].name, name))
      return TRUE;
  return !name || bsc_fail_at(error, "signals", _("“%s” is no known input that varies"), name);
}

BscFigure *bsc_figure_response(const BscModalSurvey *survey, const char *input_name,
                               GError **error) {
  const BscIdentification *record = survey->record;
  size_t input = 0;
  if (!record)
    return refuse(survey, error);
  if (!find_input(survey, input_name, &input, error))
    return NULL;
  g_autoptr(BscArena) arena = bsc_arena_new();
  const BscPorts *ports = &record->ports;
  const size_t sensors = MIN(ports->n_outputs, MOST_SENSORS);
  const gboolean driven = ports->n_inputs > 0;
  const Span span = choose_span(survey);
  const BscSeries frequencies = line_frequencies(arena, record, span);
  BscFigure *figure = bsc_figure_new(
      driven ? NULL : _("With no known input: the spectra, and the model’s frequencies"));
  Bode charts[MOST_SENSORS] = {0};
  for (size_t i = 0; i < sensors; i++) {
    charts[i] = add_bode(figure, survey, i, sensors, span);
    if (!driven) {
      draw_power(charts[i].gain, survey, frequencies, i);
      continue;
    }
    g_autofree char *label = gain_label(survey->scenario, ports->outputs[i], ports->inputs[input]);
    bsc_chart_axis(charts[i].gain, BSC_AXIS_Y, label, NULL);
    draw_measured(charts[i], record, frequencies, i * ports->n_inputs + input);
  }
  if (driven && !survey->too_large)
    draw_model(charts, sensors, survey, FALSE, input, span);
  if (driven && survey->result)
    draw_model(charts, sensors, survey, TRUE, input, span);
  bsc_figure_set_subject(
      figure, &(BscSubject){"response", input_name, survey->result ? survey->result->name : NULL});
  bsc_figure_set_captions(
      figure,
      &(BscCaptions){.caption = driven ? _("The linearised model’s frequency response over the "
                                           "measured one, whose averaging blunts sharp peaks.")
                                       : NULL});
  return figure;
}
