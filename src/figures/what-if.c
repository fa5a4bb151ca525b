#include "figures/what-if.h"

#include "base/error.h"
#include "chart/ticks.h"
#include "figures/stage-density.h"

#include <math.h>
#include <string.h>

/* Each Gaussian has a lane for its mean and its ±2σ, so that no two handles can meet. The curves
 * stand above the lanes. */
typedef enum { LANE_POSTERIOR, LANE_READING, LANE_PRIOR, N_LANES } Lane;
static const double curves_floor = 2.7, curves_ceiling = 9.5;
enum { CURVE_POINTS = 161 };

const char bsc_what_if_rule[] = "p(x | y) ∝ p(y | x) p(x)";
const char bsc_what_if_equation[] =
    "K = P^− / (P^− + R)" BSC_GAP "x̂^+ = x̂^− + K (y − x̂^−)" BSC_GAP "P^+ = (1 − K) P^−";

typedef struct {
  double mean, sd;
  BscStyle style;
} Bell;

double bsc_what_if_handle_height(BscWhatIfValue handle) {
  return handle <= BSC_WHAT_IF_PRIOR_SD ? LANE_PRIOR : LANE_READING;
}

static void describe_bells(const BscWhatIfScene *scene, Bell bells[N_LANES]) {
  const BscStageMoment moment = {scene->cycle};
  const double *values = scene->now.values;
  const BscWhatIfPosterior posterior = bsc_what_if_posterior(&scene->now);
  bells[LANE_PRIOR] =
      (Bell){values[BSC_WHAT_IF_PRIOR],
             values[BSC_WHAT_IF_PRIOR_SD],
             {_("Prior"), .color = BSC_COLOR_INK, .dash = BSC_DASH_DASHED, .width = 1.8}};
  bells[LANE_READING] = (Bell){values[BSC_WHAT_IF_READING],
                               values[BSC_WHAT_IF_NOISE_SD],
                               {_("Likelihood"), .color = bsc_moment_likelihood_color(&moment),
                                .dash = BSC_DASH_SOLID, .width = 2.2}};
  bells[LANE_POSTERIOR] = (Bell){
      posterior.mean,
      sqrt(posterior.variance),
      {_("Posterior"), .color = bsc_moment_color(&moment), .dash = BSC_DASH_SOLID, .width = 3}};
}

static void draw_curve(BscChart *chart, const Bell *bell, double sd, double height,
                       gboolean filled) {
  double x[CURVE_POINTS], y[CURVE_POINTS], base[CURVE_POINTS];
  for (size_t i = 0; i < CURVE_POINTS; i++) {
    const double z = 8. * (double)i / (CURVE_POINTS - 1) - 4;
    x[i] = bell->mean + z * sd;
    base[i] = curves_floor;
    y[i] = curves_floor + height * exp(-z * z / 2);
  }
  if (filled)
    bsc_chart_between(chart, bsc_values(x, CURVE_POINTS), bsc_values(base, CURVE_POINTS),
                      bsc_values(y, CURVE_POINTS), &bell->style);
  bsc_chart_line(chart, bsc_values(x, CURVE_POINTS), bsc_values(y, CURVE_POINTS), &bell->style);
}

static void draw_lane(BscChart *chart, const Bell *bell, Lane lane, double top) {
  const BscStyle bar = {
      .key = bell->style.label, .color = bell->style.color, .dash = BSC_DASH_SOLID, .width = 3};
  bsc_chart_segments(
      chart, BSC_VALUE(bell->mean), BSC_VALUE(lane), BSC_VALUE(bell->mean), BSC_VALUE(top),
      BSC_STYLE(.key = bar.key, .color = bar.color, .dash = BSC_DASH_DOTTED, .width = 1));
  bsc_chart_segments(chart, BSC_VALUE(bell->mean - 2 * bell->sd), BSC_VALUE(lane),
                     BSC_VALUE(bell->mean + 2 * bell->sd), BSC_VALUE(lane), &bar);
  bsc_chart_markers(chart, BSC_VALUE(bell->mean), BSC_VALUE(lane),
                    BSC_STYLE(.key = bar.key, .color = bar.color, .width = 4));
}

static void draw_line(BscChart *chart, const BscWhatIfScene *scene, const Bell bells[N_LANES]) {
  const BscSpan span = {scene->now.values[BSC_WHAT_IF_FROM], scene->now.values[BSC_WHAT_IF_TO]};
  const double finest = 1e-4 * (span.high - span.low), margin = .02 * (span.high - span.low);
  const Lane lowest = scene->conceals ? LANE_READING : LANE_POSTERIOR;
  bsc_chart_entry_axis(chart, BSC_AXIS_X, scene->cycle, scene->now.entry,
                       (BscSpan){span.low - margin, span.high + margin});
  bsc_chart_categories(chart, BSC_AXIS_Y,
                       (const char *[]){_("Posterior"), _("Measured"), _("Prior"), NULL});
  bsc_chart_range(chart, BSC_AXIS_Y, -.6, curves_ceiling + .3);
  bsc_chart_rule(chart, BSC_AXIS_Y, curves_floor,
                 BSC_STYLE(.color = BSC_COLOR_FRAME, .dash = BSC_DASH_SOLID, .width = 1));
  /* All three have the same area, and the posterior is always the tallest. */
  const double narrowest = fmax(bells[LANE_POSTERIOR].sd, finest);
  for (size_t lane = N_LANES; lane-- > lowest;) {
    const double sd = fmax(bells[lane].sd, finest);
    const double height = (curves_ceiling - curves_floor) * narrowest / sd;
    draw_curve(chart, &bells[lane], sd, height, lane == LANE_POSTERIOR);
    draw_lane(chart, &bells[lane], (Lane)lane, curves_floor + height);
  }
}

static void draw_plane(BscChart *chart, const BscWhatIfScene *scene, const Bell bells[N_LANES]) {
  const BscWhatIf *now = &scene->now;
  const BscWhatIfPosterior after = bsc_what_if_posterior(now);
  const Bell *prior = &bells[LANE_PRIOR], *reading = &bells[LANE_READING];
  const double reach =
      fmax(3.2 * now->other_sd, scene->conceals ? 0
                                                : fabs(after.other_mean - now->other_mean) +
                                                      2.4 * sqrt(after.other_variance));
  bsc_chart_entry_axis(chart, BSC_AXIS_X, scene->cycle, now->entry,
                       (BscSpan){now->values[BSC_WHAT_IF_FROM], now->values[BSC_WHAT_IF_TO]});
  bsc_chart_entry_axis(chart, BSC_AXIS_Y, scene->cycle, now->other,
                       (BscSpan){now->other_mean - reach, now->other_mean + reach});
  bsc_chart_span(chart, BSC_AXIS_X, reading->mean - 2 * reading->sd,
                 reading->mean + 2 * reading->sd,
                 BSC_STYLE(.key = reading->style.label, .color = reading->style.color));
  bsc_chart_rule(chart, BSC_AXIS_X, reading->mean, &reading->style);
  bsc_chart_gaussian(chart,
                     (BscPlaneGaussian){1, prior->mean, now->other_mean, prior->sd * prior->sd,
                                        now->correlation * prior->sd * now->other_sd,
                                        now->other_sd * now->other_sd},
                     &prior->style);
  if (scene->conceals)
    return;
  bsc_chart_gaussian(chart,
                     (BscPlaneGaussian){1, after.mean, after.other_mean, after.variance,
                                        after.covariance, after.other_variance},
                     &bells[LANE_POSTERIOR].style);
  const char *unit = bsc_cycle_signal(scene->cycle, now->other)->unit;
  g_autofree char *from = bsc_quantity_label(now->other_sd, unit, 2);
  g_autofree char *to = bsc_quantity_label(sqrt(after.other_variance), unit, 2);
  /* The chart is narrow, so a unit that both have stands once. */
  char *from_unit = from + strspn(from, "0123456789.");
  if (g_str_equal(from_unit, to + strspn(to, "0123456789.")))
    *from_unit = 0;
  g_autofree char *title = g_strdup_printf("σ: %s → %s", from, to);
  bsc_chart_title(chart, title);
}

BscFigure *bsc_what_if_figure(const BscWhatIfScene *scene) {
  BscFigure *figure = bsc_figure_new(NULL);
  g_autofree char *caption = bsc_what_if_caption(scene);
  bsc_figure_set_captions(figure,
                          &(BscCaptions){.equation = bsc_what_if_equation, .caption = caption});
  Bell bells[N_LANES];
  describe_bells(scene, bells);
  draw_line(bsc_figure_add(figure, BSC_WHAT_IF_CHART, 0, 0), scene, bells);
  bsc_figure_column_weight(figure, 0, 2.2);
  if (scene->now.other != BSC_NONE)
    draw_plane(bsc_figure_add(figure, "what-if-plane", 0, 1), scene, bells);
  return figure;
}

/* All in one unit and to one decimal place, which suit the axis. */
static char *amount(const BscWhatIfScene *scene, double value) {
  const double axis = scene->now.values[BSC_WHAT_IF_TO] - scene->now.values[BSC_WHAT_IF_FROM];
  const int power = (int)floor(log10(axis));
  const int exponent = power >= -1 && power <= 3 ? 0 : 3 * (int)floor(power / 3.);
  const int decimals = MAX(0, 3 - (power - exponent));
  const double size = fabs(value) / pow(10, exponent);
  g_autofree char *unit =
      bsc_unit_label(bsc_cycle_signal(scene->cycle, scene->now.entry)->unit, exponent);
  return g_strdup_printf("%s%.*f%s%s", value < 0 && size * pow(10, decimals) >= .5 ? "−" : "",
                         decimals, size, *unit ? " " : "", unit);
}

static void add_bell(BscNumbers *numbers, const BscWhatIfScene *scene, const Bell *bell,
                     const char *mean_symbol, const char *variance_symbol) {
  g_autofree char *mean = amount(scene, bell->mean), *sd = amount(scene, bell->sd);
  bsc_numbers_add_note(numbers, g_strdup_printf("%s = %s", mean_symbol, mean),
                       g_strdup_printf("%s = (%s)²", variance_symbol, sd));
}

BscNumbers bsc_what_if_numbers(const BscWhatIfScene *scene) {
  BscNumbers numbers = {0};
  Bell bells[N_LANES];
  describe_bells(scene, bells);
  add_bell(&numbers, scene, &bells[LANE_PRIOR], BSC_ITALIC("x̂") BSC_SUPER("−"),
           BSC_ITALIC("P") BSC_SUPER("−"));
  add_bell(&numbers, scene, &bells[LANE_READING], BSC_ITALIC("y"), BSC_ITALIC("R"));
  if (scene->conceals)
    return numbers;
  add_bell(&numbers, scene, &bells[LANE_POSTERIOR], BSC_ITALIC("x̂") BSC_SUPER("+"),
           BSC_ITALIC("P") BSC_SUPER("+"));
  bsc_numbers_add_note(
      &numbers, g_strdup_printf(BSC_ITALIC("K") " = %.3f", bsc_what_if_posterior(&scene->now).gain),
      NULL);
  return numbers;
}

char *bsc_what_if_caption(const BscWhatIfScene *scene) {
  GString *text = g_string_new(NULL);
  if (!scene->conceals)
    g_string_append_printf(
        text, _("The posterior lies %.0f %% of the way from the prior to the reading."),
        100 * bsc_what_if_posterior(&scene->now).gain);
  if (bsc_cycle_prior(scene->cycle)->is_particles)
    g_string_append_printf(text, " %s", _("A Gaussian stands in for this filter’s prediction."));
  else if (bsc_cycle_has(scene->cycle, BSC_STAGE_INPUT_UPDATED))
    g_string_append_printf(text, " %s",
                           _("The input is taken as known, and other sensors are left out."));
  else if (scene->cycle->n_readings > 1)
    g_string_append_printf(text, " %s", _("The other sensors are left out."));
  g_string_append_printf(text, " %s",
                         _("Drag a handle, or choose one with ↑↓ and move it with ←→."));
  return g_strchug(g_string_free(text, FALSE));
}
