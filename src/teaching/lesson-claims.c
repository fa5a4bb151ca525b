#include "teaching/lesson-claims.h"

#include "analysis/identifiability.h"
#include "base/error.h"
#include "filters/marginal.h"
#include "models/structure/state.h"
#include "run/cursor.h"
#include "run/scores.h"
#include "teaching/stage-algorithm.h"
#include "teaching/stage-finder.h"

#include <math.h>

typedef struct {
  size_t first, end;
} Rows;

static Rows rows_of(BscValue quantity, const BscDataset *dataset) {
  const double slack = 1e-9 * (dataset->time[dataset->rows - 1] - dataset->time[0]);
  Rows rows = {0, dataset->rows};
  if (bsc_value_is_set(quantity, "at")) {
    /* The row that "pause_at" would stop in. */
    while (rows.end > 1 && dataset->time[rows.end - 1] > bsc_value_number(quantity, "at") + slack)
      rows.end--;
    return (Rows){rows.end - 1, rows.end};
  }
  while (rows.first < rows.end &&
         dataset->time[rows.first] < bsc_value_number(quantity, "from") - slack)
    rows.first++;
  while (rows.end > rows.first &&
         dataset->time[rows.end - 1] > bsc_value_number(quantity, "to") + slack)
    rows.end--;
  return rows;
}

static double average(const double *values, Rows rows) {
  double sum = 0, count = 0;
  for (size_t k = rows.first; values && k < rows.end; k++)
    if (!isnan(values[k])) {
      sum += values[k];
      count++;
    }
  return count > 0 ? sum / count : NAN;
}

static double peak(const double *values, Rows rows) {
  double greatest = NAN;
  for (size_t k = rows.first; values && k < rows.end; k++)
    greatest = fmax(greatest, fabs(values[k]));
  return greatest;
}

double bsc_claimed_deviation(const BscEstimate *estimate, size_t first, size_t end) {
  double squares = 0;
  for (size_t k = first; estimate && k < end; k++)
    squares += estimate->sd[k] * estimate->sd[k];
  return estimate && end > first ? sqrt(squares / (double)(end - first)) : NAN;
}

static const double *reference_of(const BscDataset *dataset, size_t signal) {
  return dataset->truth[signal] ? dataset->truth[signal] : dataset->recorded[signal];
}

static double worst_state_error(const BscResult *result, Rows rows) {
  if (bsc_model_structure(bsc_scenario_model(result->scenario)))
    return bsc_state_error(result, rows.first, rows.end);
  double worst = NAN;
  for (size_t i = 0; i < bsc_scenario_model(result->scenario)->n_states; i++)
    worst = fmax(worst, bsc_fit(bsc_result_find(result, i), reference_of(result->dataset, i),
                                rows.first, rows.end)
                            .nrmse);
  return worst;
}

static double sensor_error(const BscResult *result, size_t signal, Rows rows) {
  const BscDataset *dataset = result->dataset;
  const double period = bsc_scenario_sensor(result->scenario, signal).period;
  double *readings = (double *)dataset->recorded[signal];
  const BscEstimate sensor = {signal, readings, readings, .period = period};
  return bsc_fit(readings ? &sensor : NULL, dataset->truth[signal], rows.first, rows.end).nrmse;
}

/* Whether some stretch holds almost no weight, with at least a tenth on each side of it. */
static gboolean has_two_peaks(const BscCloud *cloud, size_t entry, double mean, double deviation) {
  enum { BINS = 24 };
  double weights[BINS], before = 0;
  if (!(deviation > 0))
    return FALSE;
  bsc_marginal_histogram(cloud, entry, mean - 4 * deviation, mean + 4 * deviation, BINS, weights);
  for (size_t i = 0; i < BINS; before += weights[i++])
    if (weights[i] < .02 && before > .1 && before + weights[i] < .9)
      return TRUE;
  return FALSE;
}

/* A result keeps no clouds, so the filter goes through the record once more. */
static double share_with_two_peaks(const BscResult *result, const BscEstimate *estimate,
                                   Rows rows) {
  g_autoptr(BscCursor) cursor =
      bsc_cursor_new(result->scenario, result->dataset, result->index, BSC_OUTPUTS_ALL, NULL, NULL);
  if (!cursor)
    return NAN;
  g_autoptr(BscCloud) cloud = bsc_cloud_new(cursor->stepper.system);
  double count = 0;
  for (size_t k = 0; k < rows.end && bsc_cursor_step(cursor, NULL); k++) {
    if (k < rows.first)
      continue;
    bsc_filter_snapshot(cursor->stepper.filter, cloud);
    const size_t entry = bsc_cloud_find(cloud, estimate->signal);
    count += entry != BSC_NONE && has_two_peaks(cloud, entry, estimate->mean[k], estimate->sd[k]);
  }
  return count / (double)(rows.end - rows.first);
}

/* With no signal, the strongest correlation of two unknown parameters. */
static double read_identifiability(const BscResult *result, size_t signal) {
  g_autoptr(BscIdentifiability) found = bsc_identifiability_new(result, NULL);
  if (!found || found->status != BSC_IDENTIFIABILITY_FOUND)
    return NAN;
  for (size_t i = 0; i < found->count; i++)
    if (found->parameters[i].signal == signal)
      return found->remaining[i];
  g_autoptr(GArray) pairs = bsc_identifiability_pairs(found);
  return signal == BSC_NONE && pairs->len > 0
             ? g_array_index(pairs, BscParameterPair, 0).correlation
             : NAN;
}

static const BscCloud *cloud_of(BscValue quantity, const BscCycle *cycle) {
  BscStage stage = BSC_STAGE_WEIGHED;
  if (bsc_value_is_set(quantity, "transform"))
    return cycle->transforms[bsc_value_choice(quantity, "transform")];
  if (bsc_value_is_set(quantity, "stage"))
    bsc_stage_from_name(bsc_value_text(quantity, "stage"), &stage);
  const BscShot *shot = &cycle->shots[bsc_cycle_find(cycle, stage)];
  return shot->stage == stage ? shot->cloud : NULL;
}

static double read_weights(BscClaimMeasure measure, const BscCycle *cycle, const BscCloud *cloud) {
  if (!cloud->is_particles || cloud->count == 0)
    return NAN;
  if (measure == BSC_CLAIM_ESS)
    return bsc_cloud_ess(cloud);
  if (measure == BSC_CLAIM_HEAVIEST)
    return peak(cloud->weights, (Rows){0, cloud->count});
  double childless = 0;
  for (size_t j = 0; cycle->parents && j < cloud->count; j++)
    childless += bsc_cycle_first_child(cycle, j) == bsc_cycle_first_child(cycle, j + 1);
  return childless;
}

/* What the Step view shows of a row. */
static double read_inside_row(BscValue quantity, const BscResult *result, size_t signal,
                              size_t row) {
  const BscClaimMeasure measure = (BscClaimMeasure)bsc_value_choice(quantity, "measure");
  g_autoptr(BscCycleFinder) finder =
      bsc_cycle_finder_new(result->scenario, result->dataset, result->index);
  g_autoptr(BscCycle) cycle = bsc_cycle_finder_find(finder, row, NULL, NULL);
  const BscCloud *cloud = cycle ? cloud_of(quantity, cycle) : NULL;
  if (!cloud)
    return NAN;
  if (measure != BSC_CLAIM_MEAN && measure != BSC_CLAIM_SD)
    return read_weights(measure, cycle, cloud);
  const size_t entry = bsc_cloud_find(cloud, signal);
  if (entry == BSC_NONE)
    return NAN;
  return (measure == BSC_CLAIM_MEAN ? bsc_cloud_mean : bsc_cloud_deviation)(cloud, entry);
}

static double read_signal(BscClaimMeasure measure, const BscResult *result, size_t signal,
                          Rows rows) {
  const BscEstimate *estimate = bsc_result_find(result, signal);
  const double *reference = reference_of(result->dataset, signal);
  const size_t last = rows.end - 1;
  if (measure == BSC_CLAIM_SENSOR_ERROR)
    return sensor_error(result, signal, rows);
  if (measure == BSC_CLAIM_TRUE_PEAK)
    return peak(reference, rows);
  if (measure == BSC_CLAIM_TRUE_MEAN)
    return average(reference, rows);
  if (measure == BSC_CLAIM_REMAINING)
    return read_identifiability(result, signal);
  if (!estimate)
    return NAN;
  switch (measure) {
  case BSC_CLAIM_ERROR:
    return bsc_fit(estimate, reference, rows.first, rows.end).nrmse;
  case BSC_CLAIM_COVERAGE:
    return bsc_fit(estimate, reference, rows.first, rows.end).coverage;
  case BSC_CLAIM_MISS:
    return reference ? fabs(estimate->mean[last] / reference[last] - 1) : NAN;
  case BSC_CLAIM_MEAN:
    return average(estimate->mean, rows);
  case BSC_CLAIM_SD:
    return bsc_claimed_deviation(estimate, rows.first, rows.end);
  case BSC_CLAIM_PEAK:
    return peak(estimate->mean, rows);
  case BSC_CLAIM_TWO_PEAKS:
    return share_with_two_peaks(result, estimate, rows);
  default:
    return NAN;
  }
}

static gboolean is_inside_row(BscValue quantity) {
  const BscClaimMeasure measure = (BscClaimMeasure)bsc_value_choice(quantity, "measure");
  return bsc_value_is_set(quantity, "stage") || bsc_value_is_set(quantity, "transform") ||
         measure == BSC_CLAIM_HEAVIEST || measure == BSC_CLAIM_CHILDLESS;
}

gboolean bsc_quantity_is_slow(BscValue quantity) {
  const BscClaimMeasure measure = (BscClaimMeasure)bsc_value_choice(quantity, "measure");
  return measure == BSC_CLAIM_RANK || measure == BSC_CLAIM_TWO_PEAKS ||
         measure == BSC_CLAIM_REMAINING || measure == BSC_CLAIM_CORRELATION ||
         is_inside_row(quantity);
}

double bsc_quantity_read(BscValue quantity, const BscResult *result) {
  const BscClaimMeasure measure = (BscClaimMeasure)bsc_value_choice(quantity, "measure");
  const char *name = bsc_value_text(quantity, "signal");
  const Rows rows = rows_of(quantity, result->dataset);
  if (rows.first == rows.end || rows.end > result->rows)
    return NAN;
  const size_t signal =
      name ? bsc_model_find(bsc_scenario_model(result->scenario), name) : BSC_NONE;
  if (is_inside_row(quantity))
    return read_inside_row(quantity, result, signal, rows.first);
  if (name)
    return signal == BSC_NONE ? NAN : read_signal(measure, result, signal, rows);
  switch (measure) {
  case BSC_CLAIM_ERROR:
    return worst_state_error(result, rows);
  case BSC_CLAIM_HELD_OUT_ERROR:
    return bsc_recorded_error(result, BSC_LIST_HELD_OUT, rows.first, rows.end);
  case BSC_CLAIM_NIS:
    return average(result->nis, rows);
  case BSC_CLAIM_ESS:
    return average(result->ess, rows);
  case BSC_CLAIM_DISTINCT:
    return average(result->distinct, rows);
  case BSC_CLAIM_RESAMPLED:
    return average(result->resampled, rows);
  case BSC_CLAIM_CORRELATION:
    return read_identifiability(result, BSC_NONE);
  default:
    return NAN;
  }
}

gboolean bsc_claim_has_bounds(BscValue claim) {
  return bsc_value_is_set(claim, "above") || bsc_value_is_set(claim, "below");
}

gboolean bsc_claim_admits(BscValue claim, double value) {
  return value > bsc_value_number(claim, "above") && value < bsc_value_number(claim, "below");
}

static double read_in_run(BscValue quantity, const GPtrArray *results) {
  const char *name = bsc_value_text(quantity, "filter");
  for (guint i = 0; i < results->len; i++) {
    const BscResult *result = results->pdata[i];
    if (!name || g_str_equal(name, bsc_scenario_filter_name(result->scenario, result->index)))
      return bsc_quantity_read(quantity, result);
  }
  return NAN;
}

double bsc_goal_read(BscValue goal, const GPtrArray *results) {
  const BscValue over = bsc_value_at(goal, "over");
  return read_in_run(goal, results) / (over.node ? read_in_run(over, results) : 1);
}

gboolean bsc_lesson_try_is_done(BscValue step, const GPtrArray *results) {
  const BscValue goals = bsc_value_at(step, "try.until");
  for (size_t i = 0; i < bsc_value_length(goals, ""); i++) {
    const BscValue goal = bsc_value_item(goals, i);
    if (!bsc_claim_admits(goal, bsc_goal_read(goal, results)))
      return FALSE;
  }
  return goals.node != NULL;
}

static gboolean is_share(BscValue claim) {
  const BscClaimMeasure measure = (BscClaimMeasure)bsc_value_choice(claim, "measure");
  return measure <= BSC_CLAIM_MISS || measure == BSC_CLAIM_RESAMPLED ||
         measure == BSC_CLAIM_TWO_PEAKS || measure == BSC_CLAIM_REMAINING ||
         measure == BSC_CLAIM_HEAVIEST;
}

/* With `digits` 0, three of them, and every one before the point. */
static char *format(BscValue claim, gboolean ratio, double value, int digits) {
  if (!isfinite(value))
    return g_strdup("–");
  const gboolean share = !ratio && is_share(claim);
  const double shown = share ? 100 * value : value;
  g_autofree char *number = digits == 0 && fabs(shown) >= 100 && fabs(shown) < 1e6
                                ? g_strdup_printf("%.0f", shown)
                                : g_strdup_printf("%.*g", digits ? digits : 3, shown);
  /* The ratio of two different signals is a quantity of its own. */
  const gboolean times =
      !bsc_value_is_set(claim, "over.signal") || !bsc_value_is_set(claim, "signal") ||
      g_str_equal(bsc_value_text(claim, "signal"), bsc_value_text(claim, "over.signal"));
  return g_strconcat(number, ratio ? (times ? "×" : "") : share ? "\u00a0%" : "", NULL);
}

char *bsc_claim_format(BscValue claim, double value) {
  return format(claim, bsc_value_is_set(claim, "over"), value, 0);
}

char *bsc_claim_word_bounds(BscValue claim, const char *above, const char *below) {
  if (!bsc_value_is_set(claim, "above"))
    return g_strdup_printf(_("below %s"), below);
  if (!bsc_value_is_set(claim, "below"))
    return g_strdup_printf(_("above %s"), above);
  return g_strdup_printf(_("between %s and %s"), above, below);
}

char *bsc_claim_format_bounds(BscValue claim) {
  const gboolean ratio = bsc_value_is_set(claim, "over") || bsc_value_is_set(claim, "against");
  g_autofree char *above = format(claim, ratio, bsc_value_number(claim, "above"), 6);
  g_autofree char *below = format(claim, ratio, bsc_value_number(claim, "below"), 6);
  return bsc_claim_word_bounds(claim, above, below);
}

/* One measure stands for all those that can be compared with it. */
static BscClaimMeasure kind_of(BscValue claim) {
  const BscClaimMeasure measure = (BscClaimMeasure)bsc_value_choice(claim, "measure");
  switch (measure) {
  case BSC_CLAIM_SENSOR_ERROR:
  case BSC_CLAIM_HELD_OUT_ERROR:
    return BSC_CLAIM_ERROR;
  case BSC_CLAIM_TRUE_MEAN:
    return BSC_CLAIM_MEAN;
  case BSC_CLAIM_TRUE_PEAK:
    return BSC_CLAIM_PEAK;
  case BSC_CLAIM_DISTINCT:
    return BSC_CLAIM_ESS;
  default:
    return measure;
  }
}

const char *bsc_claim_unit(BscValue claim, const BscScenario *scenario) {
  const BscModel *model = bsc_scenario_model(scenario);
  const char *name = bsc_value_text(claim, "signal");
  const size_t signal = name ? bsc_model_find(model, name) : BSC_NONE;
  const BscClaimMeasure kind = kind_of(claim);
  return signal != BSC_NONE && kind >= BSC_CLAIM_MEAN && kind <= BSC_CLAIM_PEAK &&
                 !bsc_value_is_set(claim, "over")
             ? model->signals[signal].unit
             : NULL;
}

gboolean bsc_claims_are_alike(BscValue a, BscValue b, const BscScenario *scenario) {
  return kind_of(a) == kind_of(b) && bsc_value_is_set(a, "over") == bsc_value_is_set(b, "over") &&
         g_strcmp0(bsc_claim_unit(a, scenario), bsc_claim_unit(b, scenario)) == 0;
}

double bsc_claim_least_scale(BscValue claim) {
  if (bsc_value_is_set(claim, "over") || !is_share(claim))
    return 0;
  return kind_of(claim) == BSC_CLAIM_ERROR || kind_of(claim) == BSC_CLAIM_MISS ? .1 : 1;
}
