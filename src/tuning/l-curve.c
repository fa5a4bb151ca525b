#include "tuning/l-curve.h"

#include "base/error.h"
#include "run/scores.h"
#include "tuning/trial-run.h"

#include <math.h>

enum { POINTS_PER_DECADE = 3, BATCH = 16 };

/* A worker's sink: the squares of the input's estimate, and of each channel's innovations. */
typedef struct {
  BscSink sink;
  BscTrialRun *run;
  size_t source;
  BscErrorMean input, *innovations;
} Squares;

typedef struct {
  const BscTuningTask *task;
  BscLCurve *curve;
  size_t input, rows, first;
  BscTrialRuns *workspaces;
  Squares *squares; /* for each worker */
} Sweep;

size_t bsc_scenario_unknown_input(const BscScenario *scenario, const char *name) {
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN); i++) {
    const size_t signal = bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, i);
    const BscSignal *described = &bsc_scenario_model(scenario)->signals[signal];
    if (described->role == BSC_ROLE_INPUT && (!name || g_str_equal(name, described->name)))
      return signal;
  }
  return BSC_NONE;
}

static void take(BscSink *sink, BscFilter *filter) {
  Squares *squares = (Squares *)sink;
  bsc_error_mean_add(&squares->input, filter->moments.mean[squares->source]);
  for (size_t i = 0; i < filter->measurement.count; i++)
    bsc_error_mean_add(&squares->innovations[filter->measurement.channel[i]],
                       filter->moments.innovation[i]);
}

/* The geometric mean of each channel's RMS innovation over its record's deviation. */
static double misfit(const Sweep *sweep, const BscSystem *system, const Squares *squares) {
  double sum = 0, count = 0;
  for (size_t i = 0; i < system->n_measured; i++) {
    const double *record = sweep->task->dataset->recorded[system->measured[i].signal];
    BscFitSums sums = {0};
    for (size_t row = 0; row < sweep->rows; row++)
      bsc_fit_add(&sums, record[row], record[row]);
    sums.errors = squares->innovations[i].squares;
    const double term = log(bsc_fit_nrmse(&sums));
    sum += isfinite(term) ? term : 0;
    count += isfinite(term) != 0;
  }
  return exp(sum / count);
}

static Squares *clear_squares(const Sweep *sweep, size_t worker) {
  Squares *squares = &sweep->squares[worker];
  BscTrialRun *run = bsc_trial_runs_get(sweep->workspaces, worker);
  BscStepper *stepper = bsc_trial_run_stepper(run);
  const size_t channels = stepper->system->n_measured;
  if (!squares->run) {
    *squares = (Squares){{take},
                         run,
                         bsc_system_find_source(stepper->system, sweep->input),
                         .innovations = BSC_NEW(stepper->filter->arena, BscErrorMean, channels)};
    bsc_stepper_add_sink(stepper, &squares->sink);
  }
  squares->input = (BscErrorMean){0};
  for (size_t i = 0; i < channels; i++)
    squares->innovations[i] = (BscErrorMean){0};
  return squares;
}

static void measure_point(size_t index, size_t worker, gpointer data) {
  const Sweep *sweep = data;
  BscLCurve *curve = sweep->curve;
  const size_t point = sweep->first + index;
  const Squares *squares = clear_squares(sweep, worker);
  BscKnob knob = curve->knob;
  knob.value = curve->variance[point];
  const gboolean whole = bsc_trial_run(squares->run, &knob, 1, sweep->rows) == sweep->rows;
  curve->misfit[point] =
      whole ? misfit(sweep, bsc_trial_run_stepper(squares->run)->system, squares) : NAN;
  curve->input_rms[point] = whole ? bsc_error_mean_value(squares->input) : NAN;
}

/* Curvature from differences is too rough for a particle filter, and a chord depends on where the
 * sweep ends. So the corner is where the curve touches a line a tenth as steep as its steepest
 * decade. */
size_t bsc_l_curve_corner(const double *misfit, size_t count) {
  double steepest = 0, least = INFINITY;
  size_t start = 0, corner = BSC_NONE, last = 0;
  for (size_t i = 0; i + POINTS_PER_DECADE < count; i++) {
    const double fall = log(misfit[i] / misfit[i + POINTS_PER_DECADE]);
    if (fall > steepest) {
      steepest = fall;
      start = i;
    }
  }
  if (steepest < .02)
    return BSC_NONE;
  for (size_t i = start; i < count; i++) {
    const double height = log(misfit[i]) + steepest / 10 * (double)i / POINTS_PER_DECADE;
    last = isnan(height) ? last : i;
    if (height < least) {
      least = height;
      corner = i;
    }
  }
  return corner < last ? corner : BSC_NONE;
}

BscLCurve *bsc_l_curve_new(const BscTuningTask *task, const char *input, GError **error) {
  g_autofree BscLCurve *curve = g_new0(BscLCurve, 1);
  g_autofree Squares *squares = g_new0(Squares, bsc_pool_size(task->pool));
  g_autoptr(BscTrialRuns) workspaces = bsc_trial_runs_new(task);
  Sweep sweep = {task,
                 curve,
                 bsc_scenario_unknown_input(task->scenario, input),
                 bsc_scenario_fit_rows(task->scenario, task->dataset),
                 0,
                 workspaces,
                 squares};
  if (sweep.input == BSC_NONE) {
    if (input)
      bsc_fail_at(error, "unknown", _("“%s” is not an unknown input"), input);
    else
      bsc_fail(error, _("the L-curve needs an unknown input, and there is none"));
    return NULL;
  }
  if (bsc_scenario_frees_input(task->scenario, task->filter, sweep.input)) {
    bsc_fail(error, _("the L-curve chooses an input’s Q, which “%s” does not use"),
             bsc_scenario_filter_name(task->scenario, task->filter));
    return NULL;
  }
  if (!bsc_task_check(task, FALSE, error))
    return NULL;
  if (!bsc_knob_in_force(task->scenario, task->filter, BSC_NOISE_Q, sweep.input, &curve->knob))
    curve->knob.family = FALSE;
  const double centre = curve->knob.value > 0 ? round(log10(curve->knob.value)) : 0;
  for (size_t i = 0; i < BSC_L_CURVE_POINTS; i++)
    curve->variance[i] = bsc_round_variance(
        pow(10, centre + ((double)i - (BSC_L_CURVE_POINTS - 1) / 2.) / POINTS_PER_DECADE));
  for (; sweep.first < BSC_L_CURVE_POINTS; sweep.first += BATCH) {
    bsc_task_report(task, (double)sweep.first / BSC_L_CURVE_POINTS);
    bsc_pool_for(task->pool, MIN(BATCH, BSC_L_CURVE_POINTS - sweep.first), measure_point, &sweep);
    if (g_cancellable_set_error_if_cancelled(task->cancellable, error))
      return NULL;
  }
  curve->corner = bsc_l_curve_corner(curve->misfit, BSC_L_CURVE_POINTS);
  return g_steal_pointer(&curve);
}
