#include "analysis/fatigue.h"

#include "base/error.h"
#include "models/structure/structure.h"
#include "records/units.h"
#include "run/paths.h"
#include "scenario/stand-in.h"

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>
#include <math.h>

static const double quantiles[BSC_N_BAND] = {.05, .5, .95};

BscFatigueOptions bsc_fatigue_options(const BscScenario *scenario, size_t signal) {
  const BscScenarioOptions *options = bsc_scenario_options(scenario);
  const size_t entry =
      bsc_keys_find(&options->fatigue.keys, bsc_scenario_model(scenario)->signals[signal].name);
  return entry == BSC_NONE ? bsc_fatigue_defaults() : options->fatigue.items[entry];
}

double bsc_fatigue_modulus(const BscScenario *scenario, size_t signal) {
  const BscFatigueOptions options = bsc_fatigue_options(scenario, signal);
  if (options.has_modulus)
    return options.modulus;
  const BscStructure *structure = bsc_model_structure(bsc_scenario_model(scenario));
  if (structure && bsc_structure_modulus(structure, signal) > 0)
    return bsc_structure_modulus(structure, signal);
  const BscUnit *unit = bsc_unit_find(bsc_scenario_model(scenario)->signals[signal].unit);
  return unit && unit->quantity == BSC_QUANTITY_PRESSURE ? unit->to_si : NAN;
}

static void clear(BscFatigue *fatigue) {
  bsc_scenario_unref(fatigue->scenario);
  bsc_dataset_unref(fatigue->dataset);
  g_clear_pointer(&fatigue->result, bsc_result_unref);
  g_free(fatigue->damages);
  g_free(fatigue->equivalents);
  g_ptr_array_unref(fatigue->notes);
}

void bsc_fatigue_unref(BscFatigue *fatigue) {
  g_atomic_rc_box_release_full(fatigue, (GDestroyNotify)clear);
}

#define NOTE(fatigue, ...) g_ptr_array_add((fatigue)->notes, g_strdup_printf(__VA_ARGS__))

static const char *name_of(const BscFatigue *fatigue) {
  return bsc_scenario_model(fatigue->scenario)->signals[fatigue->signal].name;
}

/* `doubt` is a deviation of the estimate, by which draws may go beyond every series. */
static void make_rule(BscFatigue *fatigue, double doubt) {
  const BscFatigueOptions *options = &fatigue->options;
  const double modulus = bsc_fatigue_modulus(fatigue->scenario, fatigue->signal);
  double extent = 4 * doubt;
  for (BscCounted counted = 0; counted < BSC_N_COUNTED; counted++) {
    const double *values = fatigue->counts[counted].values;
    double low = INFINITY, high = -INFINITY;
    for (size_t row = 0; values && row < fatigue->dataset->rows; row++) {
      low = fmin(low, values[row]);
      high = fmax(high, values[row]);
    }
    extent = fmax(extent, high - low);
  }
  fatigue->of_stress = !isnan(modulus);
  fatigue->unit = fatigue->of_stress
                      ? "Pa"
                      : bsc_scenario_model(fatigue->scenario)->signals[fatigue->signal].unit;
  const double scale = options->concentration * (fatigue->of_stress ? modulus : 1);
  fatigue->rule = (BscTallyRule){scale, bsc_sn_curve(options, fatigue->of_stress),
                                 options->has_equivalent_cycles ? options->equivalent_cycles
                                                                : fatigue->duration,
                                 8 * scale * (extent > 0 ? extent : 1)};
  for (size_t i = 0; i < BSC_SPECTRUM_LEVELS; i++)
    fatigue->levels[i] =
        .5 * pow((double)fatigue->dataset->rows, (double)i / (BSC_SPECTRUM_LEVELS - 1));
}

static void read_tally(const BscFatigue *fatigue, const BscTally *tally, BscFatigueCount *count) {
  count->score = bsc_tally_score(tally);
  for (size_t i = 0; i < BSC_SPECTRUM_LEVELS; i++)
    count->spectrum[i] = bsc_tally_range_reached(tally, fatigue->levels[i]);
}

static void count_series(BscFatigue *fatigue, BscFatigueCount *count) {
  g_autofree BscTally *tally = g_new(BscTally, 1);
  bsc_tally_init(tally, &fatigue->rule);
  for (size_t row = 0; row < fatigue->dataset->rows; row++)
    bsc_rainflow_add(&tally->rainflow, count->values[row]);
  bsc_rainflow_finish(&tally->rainflow);
  read_tally(fatigue, tally, count);
}

typedef struct {
  BscPathSink sink;
  BscTally *tallies;
  size_t count;
} Counting;

/* The paths come backwards, which leaves the ranges and their counts as they are. */
static void count_row(BscPathSink *sink, G_GNUC_UNUSED size_t row, const double *values) {
  const Counting *counting = (const Counting *)sink;
  for (size_t i = 0; i < counting->count; i++)
    bsc_rainflow_add(&counting->tallies[i].rainflow, values[i]);
}

/* Of the number that lies `offset` bytes into each count. A NaN among them makes the band NaN. */
static void take_quantiles(BscFatigue *fatigue, const BscFatigueCount *counts, size_t offset,
                           double *sorted) {
  gboolean known = TRUE;
  for (size_t i = 0; i < fatigue->draws; i++) {
    sorted[i] = G_STRUCT_MEMBER(double, &counts[i], offset);
    known = known && !isnan(sorted[i]);
  }
  if (known)
    gsl_sort(sorted, 1, fatigue->draws);
  for (BscBandPart part = 0; part < BSC_N_BAND; part++)
    G_STRUCT_MEMBER(double, &fatigue->band[part], offset) =
        known ? gsl_stats_quantile_from_sorted_data(sorted, 1, fatigue->draws, quantiles[part])
              : NAN;
}

static void make_band(BscFatigue *fatigue, const BscTally *tallies) {
  const size_t draws = fatigue->draws = fatigue->options.draws;
  g_autofree BscFatigueCount *counts = g_new(BscFatigueCount, draws);
  g_autofree double *scratch = g_new(double, draws);
  for (size_t i = 0; i < draws; i++)
    read_tally(fatigue, &tallies[i], &counts[i]);
  fatigue->damages = g_new(double, draws);
  fatigue->equivalents = g_new(double, draws);
  take_quantiles(fatigue, counts, offsetof(BscFatigueCount, score.damage), fatigue->damages);
  take_quantiles(fatigue, counts, offsetof(BscFatigueCount, score.equivalent),
                 fatigue->equivalents);
  take_quantiles(fatigue, counts, offsetof(BscFatigueCount, score.cycles), scratch);
  take_quantiles(fatigue, counts, offsetof(BscFatigueCount, score.largest), scratch);
  for (size_t i = 0; i < BSC_SPECTRUM_LEVELS; i++)
    take_quantiles(fatigue, counts, offsetof(BscFatigueCount, spectrum) + i * sizeof(double),
                   scratch);
}

static BscScenario *make_stand_in(BscFatigue *fatigue, GError **error) {
  const BscResult *result = fatigue->result;
  g_autoptr(BscScenario) scenario =
      bsc_scenario_new(bsc_stand_in_document(result->scenario, result->index),
                       bsc_scenario_folder(result->scenario), error);
  const char *still = scenario ? bsc_stand_in_find_still_load(scenario, 0) : NULL;
  if (still)
    bsc_fail(error, _("paths are drawn by a UKF, which needs Q.%s"), still);
  if (!scenario || still)
    return NULL;
  NOTE(fatigue, _("The paths are drawn by a UKF with the same Q and R, as “%s” cannot draw them."),
       result->name);
  return g_steal_pointer(&scenario);
}

static gboolean draw_band(BscFatigue *fatigue, const BscFatigueRequest *request, GError **error) {
  const BscResult *result = fatigue->result;
  const gboolean own = bsc_filter_class_has(result->class, BSC_FILTER_ONE_GAUSSIAN);
  g_autoptr(BscScenario) scenario =
      own ? bsc_scenario_ref(result->scenario) : make_stand_in(fatigue, error);
  if (!scenario)
    return FALSE;
  g_autofree BscTally *tallies = g_new(BscTally, fatigue->options.draws);
  Counting counting = {{count_row}, tallies, fatigue->options.draws};
  for (size_t i = 0; i < counting.count; i++)
    bsc_tally_init(&tallies[i], &fatigue->rule);
  const BscPathRequest paths = {fatigue->signal,
                                counting.count,
                                &counting.sink,
                                .cancellable = request->cancellable,
                                .progress = request->progress,
                                .progress_data = request->progress_data};
  double misfit = NAN;
  const gboolean drawn =
      bsc_paths_draw(scenario, fatigue->dataset, own ? result->index : 0, &paths, &misfit, error);
  for (size_t i = 0; i < counting.count; i++)
    bsc_rainflow_finish(&tallies[i].rainflow);
  if (!drawn)
    return FALSE;
  make_band(fatigue, tallies);
  if (misfit > 1.5 || misfit < 1 / 1.5)
    NOTE(fatigue,
         _("The band rests on Q and R, which do not fit: the innovations’ variance is %.2g times "
           "what they predict."),
         misfit);
  return TRUE;
}

/* The estimate's own scatter counts as cycles, so draws that are far rougher than the mean tell of
 * the prior more than of the sensors. */
static void doubt_the_draws(BscFatigue *fatigue) {
  const double slope = fatigue->rule.curve.slope;
  const double ratio = pow(fatigue->band[BSC_BAND_MEDIAN].score.equivalent /
                               fatigue->counts[BSC_COUNTED_MEAN].score.equivalent,
                           slope);
  if (ratio > 2)
    NOTE(fatigue,
         _("Most of this damage is in motion of %s that the sensors do not see, so it is only as "
           "good as Q."),
         name_of(fatigue));
}

char *bsc_fatigue_describe_gaps(const char *name, const double *values, size_t rows) {
  size_t gaps = 0;
  for (size_t row = 0; row < rows; row++)
    gaps += isnan(values[row]) != 0;
  if (gaps == 0)
    return NULL;
  return g_strdup_printf(
      _("The record of %s has no value in %zu of %zu rows, whose cycles it lacks."), name, gaps,
      rows);
}

static void doubt_the_series(BscFatigue *fatigue) {
  const double *record = fatigue->counts[BSC_COUNTED_RECORD].values;
  const double *mean = fatigue->counts[BSC_COUNTED_MEAN].values;
  const size_t rows = fatigue->dataset->rows;
  char *gaps = record ? bsc_fatigue_describe_gaps(name_of(fatigue), record, rows) : NULL;
  if (gaps)
    g_ptr_array_add(fatigue->notes, gaps);
  const double *series = mean ? mean : record;
  const double factor = series ? bsc_tally_between_samples(&fatigue->rule, series, rows) : 1;
  if (factor > 1.1)
    NOTE(fatigue,
         _("Peaks fall between the samples, and may add %.0f %% or more to the damage. Sample "
           "faster."),
         100 * (factor - 1));
}

static void doubt_the_curve(BscFatigue *fatigue) {
  char *idle = bsc_fatigue_find_idle(bsc_value_member(
      bsc_value_at(bsc_scenario_root(fatigue->scenario), "fatigue"), name_of(fatigue)));
  if (idle)
    g_ptr_array_add(fatigue->notes, idle);
  /* No material is this weak, in Pa, and none this strong in MPa. */
  static const double least_strength = 1e4;
  if (fatigue->options.curve == BSC_CURVE_BASQUIN && fatigue->of_stress &&
      fatigue->rule.curve.strength < least_strength)
    NOTE(fatigue, _("The strength is taken in Pa. For %g MPa, write %ge6."),
         fatigue->rule.curve.strength, fatigue->rule.curve.strength);
  if (!isnan(fatigue->rule.curve.strength))
    return;
  if (fatigue->options.curve == BSC_CURVE_BASQUIN)
    NOTE(fatigue, _("For a damage, give the curve’s strength: fatigue.%s.strength."),
         name_of(fatigue));
  else
    NOTE(fatigue, _("For a damage, give the stress for one unit of %s: fatigue.%s.modulus."),
         name_of(fatigue), name_of(fatigue));
}

static gboolean check(const BscFatigue *fatigue, const BscResult *result, GError **error) {
  if (!(fatigue->duration > 0))
    return bsc_fail(error, _("A record of one row has no cycles."));
  for (BscCounted counted = 0; counted < BSC_N_COUNTED; counted++)
    if (fatigue->counts[counted].values)
      return TRUE;
  if (result && result->status == BSC_RESULT_FAILED)
    return bsc_fail(error, "%s: %s", result->name, result->failure);
  return bsc_fail(error, _("%s is neither recorded nor estimated."), name_of(fatigue));
}

BscFatigue *bsc_fatigue_new(const BscFatigueRequest *request, GError **error) {
  BscDataset *dataset = request->dataset;
  BscResult *result = request->result;
  const size_t signal = request->signal, last = dataset->rows - 1;
  const BscEstimate *estimate =
      result && result->status == BSC_RESULT_OK ? bsc_result_find(result, signal) : NULL;
  g_autoptr(BscFatigue) fatigue = g_atomic_rc_box_new(BscFatigue);
  *fatigue = (BscFatigue){bsc_scenario_ref(request->scenario),
                          bsc_dataset_ref(dataset),
                          estimate ? bsc_result_ref(result) : NULL,
                          signal,
                          bsc_fatigue_options(request->scenario, signal),
                          .duration = dataset->time[last] - dataset->time[0],
                          .counts = {{dataset->truth[signal]},
                                     {dataset->recorded[signal]},
                                     {estimate ? estimate->mean : NULL}},
                          .notes = g_ptr_array_new_with_free_func(g_free)};
  if (!check(fatigue, result, error))
    return NULL;
  make_rule(fatigue, estimate ? estimate->sd[last] : 0);
  for (BscCounted counted = 0; counted < BSC_N_COUNTED; counted++)
    if (fatigue->counts[counted].values)
      count_series(fatigue, &fatigue->counts[counted]);
  g_autoptr(GError) failure = NULL;
  if (result && result->status == BSC_RESULT_FAILED)
    NOTE(fatigue, _("“%s” diverged, so its estimate is not counted."), result->name);
  else if (estimate && draw_band(fatigue, request, &failure))
    doubt_the_draws(fatigue);
  if (g_cancellable_set_error_if_cancelled(request->cancellable, error))
    return NULL;
  if (failure)
    NOTE(fatigue, _("There is no band, and the mean alone understates the damage: %s."),
         failure->message);
  doubt_the_series(fatigue);
  doubt_the_curve(fatigue);
  return g_steal_pointer(&fatigue);
}

const BscFatigueCount *bsc_fatigue_best(const BscFatigue *fatigue) {
  static const BscCounted order[] = {BSC_COUNTED_RECORD, BSC_COUNTED_MEAN};
  if (fatigue->draws > 0)
    return &fatigue->band[BSC_BAND_MEDIAN];
  for (size_t i = 0; i < G_N_ELEMENTS(order); i++)
    if (fatigue->counts[order[i]].values)
      return &fatigue->counts[order[i]];
  return &fatigue->counts[BSC_COUNTED_TRUTH];
}
