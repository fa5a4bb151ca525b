#include "analysis/next-sensor.h"

#include "base/error.h"
#include "base/number.h"
#include "run/stepper.h"
#include "scenario/stand-in.h"
#include "settings/json.h"

#include <gsl/gsl_statistics.h>

enum { MOST_SPOTS = 48, LEAST_ROWS = 400, MOST_ROWS = 4000 };

/* Multiplications for one pass, in units of the cube of the state's size. */
static const double work_of_a_pass = 5e7;

/* With no sensor of its kind to go by, a new one's noise is this share of the largest signal. */
static const double noise_share = .02;

typedef struct {
  const BscModel *model; /* the user's, by which the dataset and the targets go */
  BscDataset *dataset;
  BscSensorRanking *ranking;
  BscStepper stepper; /* on a model that has every candidate as a last measured output */
  size_t rows, n_real;
  size_t *real, *sources; /* the signal of each real sensor, and the source of each target */
  double *expected;       /* for each candidate, for each row */
  GCancellable *cancellable;
} Trial;

void bsc_sensor_ranking_free(BscSensorRanking *ranking) {
  g_array_unref(ranking->targets);
  g_array_unref(ranking->spots);
  g_free(ranking);
}

static void list_targets(const BscScenario *scenario, GArray *targets) {
  static const BscList lists[] = {BSC_LIST_REPORT, BSC_LIST_HELD_OUT, BSC_LIST_UNKNOWN};
  for (size_t i = 0; i < G_N_ELEMENTS(lists) && (lists[i] != BSC_LIST_UNKNOWN || !targets->len);
       i++)
    for (size_t k = 0; k < bsc_scenario_n_listed(scenario, lists[i]); k++)
      g_array_append_val(targets, (size_t){bsc_scenario_listed(scenario, lists[i], k)});
  const size_t states = targets->len > 0 ? 0 : bsc_scenario_model(scenario)->n_states;
  for (size_t i = 0; i < states; i++)
    g_array_append_val(targets, i);
}

/* The middles of equal stretches. A bar strains evenly, so it has one place for a gauge. */
static void list_spots(const BscFrameOptions *frame, BscGauge gauge, GArray *spots) {
  double total = 0;
  for (size_t member = 0; member < frame->members.count; member++)
    total += bsc_member_length(frame, member);
  const size_t stride = (frame->members.count + MOST_SPOTS - 1) / MOST_SPOTS;
  for (size_t member = 0; member < frame->members.count; member += stride) {
    const gboolean even = gauge == BSC_GAUGE_STRAIN && frame->members.items[member].inertia == 0;
    const double share = MOST_SPOTS * bsc_member_length(frame, member) / total;
    const size_t count = even ? 1 : (size_t)CLAMP(share, 1, 20);
    for (size_t i = 0; i < count; i++) {
      const double position = bsc_round_to_digits(((double)i + .5) / (double)count, 3);
      g_array_append_val(spots, ((BscSpotScore){bsc_spot_across(frame, member, position), NAN}));
    }
  }
}

static BscScenario *add_candidates(const BscScenario *scenario, const BscSensorRanking *ranking,
                                   GError **error) {
  const BscStructureOptions *structure = &bsc_scenario_options(scenario)->model.structure;
  const size_t measured = bsc_scenario_n_listed(scenario, BSC_LIST_MEASURED);
  JsonNode *document = bsc_stand_in_document(scenario, 0);
  if (structure->outputs.count == 0)
    bsc_json_set(document, "model.outputs", bsc_json_list(), NULL);
  if (measured == 0)
    bsc_json_set(document, "measured", bsc_json_list(), NULL);
  for (guint i = 0; i < ranking->spots->len; i++) {
    g_autofree char *name = g_strdup_printf("candidate_%u_", i);
    const BscSpot spot = g_array_index(ranking->spots, BscSpotScore, i).spot;
    bsc_json_set(document, BSC_KEY("model.outputs.%zu", structure->outputs.count + i),
                 bsc_spot_output_json(&structure->frame, spot, ranking->gauge, name), NULL);
    bsc_json_set(document, BSC_KEY("measured.%zu", measured + i), bsc_json_text(name), NULL);
    bsc_json_set(document, BSC_KEY("R.%s", name), bsc_json_number(1), NULL);
  }
  g_autoptr(BscScenario) extended =
      bsc_scenario_new(document, bsc_scenario_folder(scenario), error);
  return extended && bsc_model_prepare(bsc_scenario_model(extended), error)
             ? g_steal_pointer(&extended)
             : NULL;
}

static size_t counterpart(const BscModel *from, size_t signal, const BscModel *to) {
  return bsc_model_find(to, from->signals[signal].name);
}

static gboolean set_up(Trial *trial, const BscScenario *extended, BscArena *arena, GError **error) {
  const BscModel *model = bsc_scenario_model(extended);
  const GArray *targets = trial->ranking->targets;
  BscSampling sampling = trial->dataset->timeline->sampling;
  size_t *inputs = BSC_NEW(arena, size_t, sampling.n_inputs);
  for (size_t i = 0; i < sampling.n_inputs; i++)
    inputs[i] = counterpart(trial->model, sampling.inputs[i], model);
  sampling.inputs = inputs;
  if (!bsc_stepper_init(&trial->stepper, extended, 0, &sampling, BSC_OUTPUTS_NAMED, NULL, error))
    return FALSE;
  const BscSystem *system = trial->stepper.system;
  const double affordable = work_of_a_pass / pow((double)system->size, 3);
  trial->rows = MIN(trial->dataset->rows, (size_t)CLAMP(affordable, LEAST_ROWS, MOST_ROWS));
  trial->n_real = system->n_measured - trial->ranking->spots->len;
  trial->expected = BSC_NEW(arena, double, (trial->ranking->spots->len * trial->rows));
  trial->real = BSC_NEW(arena, size_t, trial->n_real);
  trial->sources = BSC_NEW(arena, size_t, targets->len);
  for (size_t i = 0; i < trial->n_real; i++)
    trial->real[i] = counterpart(model, system->measured[i].signal, trial->model);
  for (guint i = 0; i < targets->len; i++)
    trial->sources[i] = bsc_system_find_source(
        system, counterpart(trial->model, g_array_index(targets, size_t, i), model));
  return TRUE;
}

static void read_row(Trial *trial, size_t row, size_t candidate) {
  const BscDataset *dataset = trial->dataset;
  BscSample *sample = &trial->stepper.sample;
  bsc_timeline_read(dataset->timeline, row, &sample->at);
  sample->dt = row > 0 ? bsc_timeline_step(dataset->timeline, row) : 0;
  for (size_t i = 0; i < trial->n_real; i++) {
    sample->y[i] = dataset->recorded[trial->real[i]][row];
    if (dataset->deviations[trial->real[i]])
      sample->sd[i] = dataset->deviations[trial->real[i]][row];
  }
  for (size_t i = 0; i < trial->ranking->spots->len; i++)
    sample->y[trial->n_real + i] = i == candidate ? trial->expected[i * trial->rows + row] : NAN;
}

/* With one candidate, or with BSC_NONE to find what each would read. Sums each target's variance
 * over the second half of the rows. */
static gboolean filter_with(Trial *trial, size_t candidate, double *variances, GError **error) {
  const BscSystem *system = trial->stepper.system;
  const BscMoments *moments = bsc_filter_moments(trial->stepper.filter);
  bsc_fill(variances, trial->ranking->targets->len, 0);
  trial->stepper.rows = 0;
  for (size_t row = 0; row < trial->rows; row++) {
    read_row(trial, row, candidate);
    if (g_cancellable_set_error_if_cancelled(trial->cancellable, error) ||
        !bsc_stepper_step(&trial->stepper, error))
      return FALSE;
    for (size_t i = 0; candidate == BSC_NONE && i < trial->ranking->spots->len; i++)
      trial->expected[i * trial->rows + row] =
          moments->mean[system->measured[trial->n_real + i].source];
    for (size_t i = 0; row >= trial->rows / 2 && i < trial->ranking->targets->len; i++)
      variances[i] += moments->variance[trial->sources[i]];
  }
  return TRUE;
}

/* That of the measured sensors of the same kind, by their geometric mean. */
static double choose_deviation(const Trial *trial, const BscScenario *scenario) {
  const BscSystem *system = trial->stepper.system;
  const char *unit = system->model->signals[system->measured[trial->n_real].signal].unit;
  double logarithms = 0, alike = 0, largest = 0;
  for (size_t i = 0; i < trial->n_real; i++) {
    const double r = bsc_scenario_variance(scenario, 0, BSC_NOISE_R, trial->real[i]);
    if (r > 0 && g_str_equal(trial->model->signals[trial->real[i]].unit, unit)) {
      logarithms += log(r);
      alike++;
    }
  }
  for (size_t i = 0; i < trial->ranking->spots->len; i++)
    largest = fmax(largest, gsl_stats_sd(trial->expected + i * trial->rows, 1, trial->rows));
  return alike > 0 ? exp(logarithms / alike / 2) : noise_share * largest;
}

static double share_left(const double *with, const double *without, size_t count) {
  double sum = 0, doubted = 0;
  for (size_t i = 0; i < count; i++)
    if (without[i] > 0) {
      sum += sqrt(with[i] / without[i]);
      doubted++;
    }
  return doubted > 0 ? sum / doubted : 1;
}

static int by_share_left(gconstpointer first, gconstpointer second) {
  return bsc_number_order(((const BscSpotScore *)first)->left,
                          ((const BscSpotScore *)second)->left);
}

static gboolean score(Trial *trial, const BscScenario *scenario, const BscLoadOptions *options,
                      GError **error) {
  BscSensorRanking *ranking = trial->ranking;
  BscSystem *system = trial->stepper.system;
  const size_t count = ranking->spots->len, targets = ranking->targets->len;
  g_autofree double *without = g_new0(double, targets), *with = g_new0(double, targets);
  if (!filter_with(trial, BSC_NONE, without, error))
    return FALSE;
  ranking->deviation = choose_deviation(trial, scenario);
  if (!(ranking->deviation > 0))
    return bsc_fail(error, _("The frame does not move, so no sensor would tell anything."));
  for (size_t i = 0; i < count; i++)
    bsc_system_set_variance(system, BSC_NOISE_R, system->measured[trial->n_real + i].signal,
                            pow(ranking->deviation, 2));
  bsc_system_update(system);
  for (size_t i = 0; i < count; i++) {
    if (filter_with(trial, i, with, NULL))
      g_array_index(ranking->spots, BscSpotScore, i).left = share_left(with, without, targets);
    if (options->progress)
      options->progress((double)(i + 1) / (double)count, options->progress_data);
  }
  g_array_sort(ranking->spots, by_share_left);
  return !g_cancellable_set_error_if_cancelled(trial->cancellable, error);
}

static gboolean check(const BscScenario *scenario, const BscDataset *dataset, GError **error) {
  if (!bsc_scenario_options(scenario)->model.structure.has_frame)
    return bsc_fail(error, _("Sensors are placed on a frame, and this model is not one."));
  if (bsc_scenario_n_filters(scenario) == 0)
    return bsc_fail(error, _("Ranking the sensors needs a filter."));
  const char *still = bsc_stand_in_find_still_load(scenario, 0);
  if (still)
    return bsc_fail(error, _("Sensors are ranked by a UKF, which needs Q.%s."), still);
  return dataset->rows > 1 || bsc_fail(error, _("Ranking the sensors needs more than one row."));
}

BscSensorRanking *bsc_sensor_ranking_new(const BscScenario *scenario, BscDataset *dataset,
                                         BscGauge gauge, const BscLoadOptions *options,
                                         GError **error) {
  if (!check(scenario, dataset, error))
    return NULL;
  g_autoptr(BscSensorRanking) ranking = g_new(BscSensorRanking, 1);
  *ranking = (BscSensorRanking){gauge, 0, g_array_new(FALSE, FALSE, sizeof(size_t)),
                                g_array_new(FALSE, FALSE, sizeof(BscSpotScore))};
  list_targets(scenario, ranking->targets);
  list_spots(&bsc_scenario_options(scenario)->model.structure.frame, gauge, ranking->spots);
  g_autoptr(BscScenario) extended = add_candidates(scenario, ranking, error);
  g_autoptr(BscArena) arena = bsc_arena_new();
  Trial trial = {bsc_scenario_model(scenario), dataset, ranking,
                 .cancellable = options->cancellable};
  const gboolean scored =
      extended && set_up(&trial, extended, arena, error) && score(&trial, scenario, options, error);
  bsc_stepper_clear(&trial.stepper);
  return scored ? g_steal_pointer(&ranking) : NULL;
}
