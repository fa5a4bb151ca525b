#include "tuning/proposal-noise.h"

#include "models/structure/state.h"
#include "models/substeps.h"
#include "numerics/trace.h"
#include "tuning/proposal-sizes.h"

#include <math.h>
#include <string.h>

enum { MOST_SEPARATE = 6 };

/* A change must raise the log-likelihood by this much to be worth making. */
static const double least_gain = 1;

static const BscScenario *scenario_of(const BscNoiseDraft *draft) {
  return draft->bench->task->scenario;
}

static const BscModel *model_of(const BscNoiseDraft *draft) {
  return bsc_scenario_model(scenario_of(draft));
}

gboolean bsc_proposal_sets_substeps(const BscScenario *scenario) {
  const BscModel *model = bsc_scenario_model(scenario);
  return !model->discrete && !model->kernels->leap &&
         !bsc_scenario_options(scenario)->data.simulated;
}

size_t bsc_proposal_substeps(const BscTuningTask *task, const double *values, const double *sizes) {
  const BscModel *model = bsc_scenario_model(task->scenario);
  const BscSampling *sampling = &task->dataset->timeline->sampling;
  const double dt = sampling->dt;
  if (!bsc_proposal_sets_substeps(task->scenario))
    return sampling->substeps;
  g_autofree double *point = g_memdup2(values, model->n_signals * sizeof(double));
  g_autoptr(GArray) at_rest = bsc_model_modes_at(model, point);
  for (size_t i = 0; sizes && i < model->n_states; i++)
    point[i] = 2 * sizes[i];
  g_autoptr(GArray) moving = bsc_model_modes_at(model, point);
  return MIN(MAX(bsc_substeps_choose(at_rest, dt), bsc_substeps_choose(moving, dt)),
             BSC_MOST_CHOSEN_SUBSTEPS);
}

/* A locked entry keeps its value. */
static void put(BscNoiseDraft *draft, BscNoise noise, size_t signal, double variance, BscWhy why) {
  const BscScenario *scenario = scenario_of(draft);
  BscKnob knob;
  if (!bsc_noise_applies(scenario, noise, signal))
    return;
  const gboolean locked = bsc_knob_in_force(scenario, BSC_NONE, noise, signal, &knob) &&
                          bsc_knob_is_locked(scenario, &knob);
  draft->settings.variances[noise][signal] = locked         ? knob.value
                                             : variance > 0 ? bsc_round_variance(variance)
                                                            : 0;
  draft->why[noise][signal] = locked ? BSC_WHY_LOCKED : variance > 0 ? why : BSC_WHY_NONE;
}

/* The root mean square over a state's family, which shares its entries. */
static double family_size(const BscNoiseDraft *draft, size_t state) {
  const BscModel *model = model_of(draft);
  double size = 0, members = 0;
  for (size_t i = 0; i < model->n_states; i++)
    if (g_str_equal(model->signals[i].family, model->signals[state].family)) {
      size = hypot(size, draft->sizes[i]);
      members++;
    }
  return size / sqrt(members);
}

static double telling_change(const BscNoiseDraft *draft, size_t signal) {
  return bsc_telling_change(model_of(draft), draft->record->ports, draft->settings.values,
                            draft->sizes, signal);
}

static void put_bias_prior(BscNoiseDraft *draft, size_t signal) {
  const BscDataset *dataset = draft->bench->task->dataset;
  const double *recorded =
      dataset->recorded[bsc_model_find(model_of(draft), model_of(draft)->signals[signal].bias_of)];
  const BscTraceMoments moments =
      bsc_trace_moments((BscTrace){dataset->rows, dataset->time, recorded});
  put(draft, BSC_NOISE_P0, signal, moments.mean * moments.mean + moments.variance / 10,
      BSC_WHY_BIAS);
}

/* A UKF's points lie √n deviations out, where a mass must still be one. */
static void put_parameter_prior(BscNoiseDraft *draft, size_t signal) {
  const BscScenario *scenario = scenario_of(draft);
  const double value = fabs(draft->settings.values[signal]), spread = draft->spreads[signal];
  const size_t size = model_of(draft)->n_states + bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN);
  double sd = spread > 0 ? value * CLAMP(3 * spread, .1, .5)
                         : fmax(value, telling_change(draft, signal)) / 2;
  if (model_of(draft)->signals[signal].positive ||
      bsc_scenario_estimate(scenario, signal).logarithm)
    sd =
        fmin(sd, value * (model_of(draft)->signals[signal].positive ? .7 / sqrt((double)size) : 1));
  put(draft, BSC_NOISE_P0, signal, sd > 0 ? sd * sd : 1,
      spread > 0 ? BSC_WHY_MODAL_FIT : BSC_WHY_TELLING);
}

/* Modes differ too much to share a prior: a stiff one that moved as far as a soft one would put
 * vast strains into the first rows. */
static double opening_size(const BscNoiseDraft *draft, size_t state) {
  const BscStructure *structure = bsc_model_structure(model_of(draft));
  if (!structure || state >= 2 * structure->n)
    return family_size(draft, state);
  const size_t mode = state % structure->n, rate = structure->n + mode;
  const double omega = structure->reduction->basis->omega[mode];
  if (omega == 0)
    return fmax(family_size(draft, state), draft->sizes[state]);
  return fmin(family_size(draft, rate), 3 * draft->sizes[rate]) / (state == rate ? 1 : omega);
}

/* For a filter that starts at that row. */
static void put_opening_priors(BscNoiseDraft *draft, size_t first) {
  const BscModel *model = model_of(draft);
  const double opening =
      bsc_opening_share(draft->bench->task->dataset, draft->record, draft->sensor_noise, first);
  for (size_t i = 0; i < model->n_signals; i++)
    if (model->signals[i].role == BSC_ROLE_STATE)
      put(draft, BSC_NOISE_P0, i, opening * pow(opening_size(draft, i), 2), BSC_WHY_OPENING);
    else if (model->signals[i].role == BSC_ROLE_INPUT &&
             bsc_noise_applies(scenario_of(draft), BSC_NOISE_P0, i))
      put(draft, BSC_NOISE_P0, i, opening * pow(telling_change(draft, i), 2), BSC_WHY_INPUT_SIZE);
}

static void put_priors(BscNoiseDraft *draft) {
  const BscModel *model = model_of(draft);
  put_opening_priors(draft, draft->bench->rows.first);
  for (size_t i = 0; i < model->n_signals; i++)
    if (model->signals[i].role == BSC_ROLE_PARAMETER &&
        bsc_noise_applies(scenario_of(draft), BSC_NOISE_P0, i))
      (model->signals[i].bias_of ? put_bias_prior : put_parameter_prior)(draft, i);
}

/* A force that is white over a step moves a displacement by the step times what it moves the
 * velocity, over √3. */
static void follow_rates(BscNoiseDraft *draft) {
  for (size_t i = 0; i < model_of(draft)->n_states; i++)
    if (draft->rate_of[i] != BSC_NONE)
      put(draft, BSC_NOISE_Q, i,
          draft->settings.variances[BSC_NOISE_Q][draft->rate_of[i]] * pow(draft->record->dt, 2) / 3,
          BSC_WHY_KINEMATIC);
}

gboolean bsc_noise_draft_has_unknown_load(const BscNoiseDraft *draft) {
  for (size_t i = 0; i < model_of(draft)->n_signals; i++)
    if (model_of(draft)->signals[i].role == BSC_ROLE_INPUT &&
        bsc_scenario_lists(scenario_of(draft), BSC_LIST_UNKNOWN, i))
      return TRUE;
  return FALSE;
}

/* The states' noise starts faint beside an unknown load, or it would explain the motion instead. */
static void put_process_noise(BscNoiseDraft *draft) {
  const BscScenario *scenario = scenario_of(draft);
  const BscModel *model = model_of(draft);
  const double share = bsc_noise_draft_has_unknown_load(draft) ? 1e-14 : 1e-4;
  gboolean named = FALSE;
  for (size_t i = 0; i < model->n_signals; i++)
    named |= model->signals[i].role == BSC_ROLE_NOISE;
  for (size_t i = 0; i < model->n_signals; i++) {
    const BscRole role = model->signals[i].role;
    if (!bsc_noise_applies(scenario, BSC_NOISE_Q, i))
      continue;
    const gboolean walks =
        role == BSC_ROLE_INPUT && bsc_scenario_estimate(scenario, i).process == BSC_PROCESS_WALK;
    if (role == BSC_ROLE_PARAMETER)
      put(draft, BSC_NOISE_Q, i, bsc_scenario_variance(scenario, BSC_NONE, BSC_NOISE_Q, i),
          BSC_WHY_KEPT);
    else if (role == BSC_ROLE_STATE)
      put(draft, BSC_NOISE_Q, i, named ? 0 : share * pow(family_size(draft, i), 2),
          BSC_WHY_LIKELIEST);
    else
      put(draft, BSC_NOISE_Q, i, (walks ? 1e-2 : 1) * pow(telling_change(draft, i), 2),
          BSC_WHY_LIKELIEST);
  }
  follow_rates(draft);
}

/* The quiet stretch is judged without the held-out signals. */
static void put_sensor_noise(BscNoiseDraft *draft) {
  const BscDataset *dataset = draft->bench->task->dataset;
  g_autoptr(GPtrArray) channels = g_ptr_array_new();
  BscJoining blind = dataset->joining;
  for (guint i = 0; i < blind.channels->len; i++) {
    const BscDataChannel *channel = blind.channels->pdata[i];
    if (channel->role != BSC_CHANNEL_TRUTH &&
        !bsc_scenario_lists(scenario_of(draft), BSC_LIST_HELD_OUT, channel->signal))
      g_ptr_array_add(channels, (gpointer)channel);
  }
  blind.channels = channels;
  const BscTimeSpan quiet = bsc_survey_quiet(&blind, (BscTimeSpan){NAN, NAN});
  for (guint i = 0; i < channels->len; i++) {
    const BscDataChannel *channel = channels->pdata[i];
    if (channel->role != BSC_CHANNEL_SENSOR)
      continue;
    const BscNoiseProposal noise = draft->sensor_noise[channel->signal] =
        bsc_survey_noise(&blind, (BscPrepared){dataset->rows, dataset->time}, channel, quiet);
    /* A sensor that stands still must not be believed, and a clean simulation needs some noise. */
    put(draft, BSC_NOISE_R, channel->signal,
        noise.source == BSC_PROPOSED_NONE
            ? 1e12
            : fmax(noise.variance, 1e-12 * pow(dataset->extents[channel->signal], 2)),
        BSC_WHY_SENSOR_NOISE);
  }
}

/* Variances that move together: those of one noise that a test picks out. */
typedef struct {
  BscNoise noise;
  const char *family; /* NULL for any */
  size_t signal;      /* BSC_NONE for any */
} Group;

static gboolean belongs(const BscNoiseDraft *draft, Group group, size_t signal) {
  const BscWhy why = draft->why[group.noise][signal];
  return (why == BSC_WHY_LIKELIEST || why == BSC_WHY_SENSOR_NOISE || why == BSC_WHY_ABOVE_NOISE) &&
         (group.signal == BSC_NONE || group.signal == signal) &&
         (!group.family || g_str_equal(group.family, model_of(draft)->signals[signal].family));
}

/* R never goes below a sensor's noise, unless that was itself in doubt. Returns whether anything
 * changed. */
static gboolean scale_group(BscNoiseDraft *draft, Group group, double factor) {
  gboolean changed = FALSE;
  for (size_t i = 0; i < model_of(draft)->n_signals; i++) {
    if (!belongs(draft, group, i))
      continue;
    const BscNoiseProposal noise = draft->sensor_noise[i];
    const double before = draft->settings.variances[group.noise][i], wanted = before * factor;
    if (group.noise == BSC_NOISE_Q || noise.source >= BSC_PROPOSED_ROUGH)
      put(draft, group.noise, i, wanted, BSC_WHY_LIKELIEST);
    else if (noise.source != BSC_PROPOSED_NONE)
      put(draft, group.noise, i, fmax(wanted, fmin(noise.variance, before)),
          wanted > 1.1 * noise.variance ? BSC_WHY_ABOVE_NOISE : BSC_WHY_SENSOR_NOISE);
    changed |= draft->settings.variances[group.noise][i] != before;
  }
  follow_rates(draft);
  return changed;
}

/* Keeps the change if it is likelier. */
static gboolean try_scaling(BscNoiseDraft *draft, Group group, double factor) {
  const size_t n = model_of(draft)->n_signals;
  g_autofree double *variances =
      g_memdup2(draft->settings.variances[group.noise], n * sizeof(double));
  g_autofree BscWhy *why = g_memdup2(draft->why[group.noise], n * sizeof(BscWhy));
  const double found =
      scale_group(draft, group, factor) ? bsc_bench_run(draft->bench, &draft->settings) : -INFINITY;
  if (found > draft->log_likelihood + least_gain) {
    draft->log_likelihood = found;
    return TRUE;
  }
  memcpy(draft->settings.variances[group.noise], variances, n * sizeof(double));
  memcpy(draft->why[group.noise], why, n * sizeof(BscWhy));
  return FALSE;
}

static gboolean climb(BscNoiseDraft *draft, Group group, double factor) {
  size_t steps = 0;
  for (int turn = 0; turn < 2 && steps == 0; turn++)
    while (bsc_bench_has_time(draft->bench) &&
           try_scaling(draft, group, turn ? 1 / factor : factor))
      steps++;
  return steps > 0;
}

static void find_rates(BscNoiseDraft *draft) {
  const BscModel *model = model_of(draft);
  g_autoptr(BscArena) arena = bsc_arena_new();
  const BscLinearModel linear =
      bsc_model_linearise(arena, model, draft->settings.values, (BscPorts){0});
  for (size_t i = 0; i < model->n_states; i++)
    draft->rate_of[i] = model->discrete ? BSC_NONE : bsc_linear_rate_of(&linear, i);
}

/* If the filter diverges, wider noise and then narrower priors may hold it. */
static void find_footing(BscNoiseDraft *draft) {
  for (int attempt = 0; attempt < 6; attempt++) {
    draft->log_likelihood = bsc_bench_run(draft->bench, &draft->settings);
    if (isfinite(draft->log_likelihood))
      return;
    scale_group(draft, (Group){BSC_NOISE_R, NULL, BSC_NONE}, 10);
    for (size_t i = 0; attempt > 0 && i < model_of(draft)->n_signals; i++)
      put(draft, BSC_NOISE_P0, i, draft->settings.variances[BSC_NOISE_P0][i] / 10,
          draft->why[BSC_NOISE_P0][i]);
  }
}

static void choose_hold(BscNoiseDraft *draft) {
  double found[BSC_HOLD_CUBIC + 1];
  BscSettings trial = draft->settings;
  for (trial.hold = BSC_HOLD_ZERO; trial.hold <= BSC_HOLD_CUBIC; trial.hold++)
    found[trial.hold] = trial.hold == draft->settings.hold ? draft->log_likelihood
                                                           : bsc_bench_run(draft->bench, &trial);
  for (BscHold hold = BSC_HOLD_ZERO; hold <= BSC_HOLD_CUBIC; hold++)
    if (found[hold] > found[draft->settings.hold] + least_gain)
      draft->settings.hold = hold;
  draft->log_likelihood = found[draft->settings.hold];
  draft->hold_gain = draft->log_likelihood - fmax(found[(draft->settings.hold + 1) % 3],
                                                  found[(draft->settings.hold + 2) % 3]);
}

static gboolean may_choose_hold(const BscNoiseDraft *draft) {
  return !bsc_scenario_options(scenario_of(draft))->data.simulated && !model_of(draft)->discrete &&
         draft->record->ports.n_inputs > 0;
}

BscNoiseDraft bsc_noise_draft(BscArena *arena, BscBench *bench, const BscIdentification *record,
                              const double *values, const double *spreads) {
  const BscScenario *scenario = bench->task->scenario;
  const BscModel *model = bsc_scenario_model(scenario);
  const size_t n = model->n_signals;
  BscNoiseDraft draft = {bench,
                         record,
                         {BSC_NEW(arena, double, n)},
                         .sensor_noise = BSC_NEW(arena, BscNoiseProposal, n),
                         .hold_gain = NAN,
                         .spreads = spreads,
                         .sizes =
                             bsc_rough_sizes(arena, scenario, bench->task->dataset, record, values),
                         .rate_of = BSC_NEW(arena, size_t, n),
                         .arena = arena};
  memcpy(draft.settings.values, values, n * sizeof(double));
  for (BscNoise noise = 0; noise < BSC_N_NOISES; noise++) {
    draft.settings.variances[noise] = BSC_NEW(arena, double, n);
    draft.why[noise] = BSC_NEW(arena, BscWhy, n);
  }
  draft.settings.hold =
      may_choose_hold(&draft) ? BSC_HOLD_CUBIC : bsc_scenario_options(scenario)->model.hold;
  draft.settings.substeps = bsc_proposal_substeps(bench->task, values, draft.sizes);
  find_rates(&draft);
  put_sensor_noise(&draft);
  put_priors(&draft);
  put_process_noise(&draft);
  find_footing(&draft);
  if (!isfinite(draft.log_likelihood))
    return draft;
  climb(&draft, (Group){BSC_NOISE_Q, NULL, BSC_NONE}, 30);
  climb(&draft, (Group){BSC_NOISE_R, NULL, BSC_NONE}, 10);
  return draft;
}

/* Each sensor, each family of states and each other source of noise, if they are few. */
static GArray *list_groups(const BscNoiseDraft *draft) {
  const BscModel *model = model_of(draft);
  GArray *groups = g_array_new(FALSE, FALSE, sizeof(Group));
  for (BscNoise noise = BSC_NOISE_Q; noise <= BSC_NOISE_R; noise++) {
    const Group all = {noise, NULL, BSC_NONE};
    const guint first = groups->len;
    const char *last = "";
    for (size_t i = 0; i < model->n_signals; i++) {
      const gboolean shared = noise == BSC_NOISE_Q && i < model->n_states;
      const Group group = {noise, model->signals[i].family, shared ? BSC_NONE : i};
      if (!belongs(draft, all, i) || (shared && g_str_equal(last, group.family)))
        continue;
      g_array_append_val(groups, group);
      last = group.family;
    }
    if (groups->len - first > MOST_SEPARATE) {
      g_array_set_size(groups, first);
      g_array_append_val(groups, all);
    }
  }
  return groups;
}

/* A run tells the states' sizes better than the modes did. */
static void resize(BscNoiseDraft *draft) {
  const BscModel *model = model_of(draft);
  const BscSettings before = bsc_settings_copy(draft->arena, &draft->settings, model->n_signals);
  bsc_bench_run(draft->bench, &draft->settings);
  for (size_t i = 0; i < model->n_states; i++)
    draft->sizes[i] = draft->bench->sizes[i] > 0 ? draft->bench->sizes[i] : draft->sizes[i];
  draft->settings.substeps = bsc_proposal_substeps(draft->bench->task, before.values, draft->sizes);
  put_priors(draft);
  const double found = bsc_bench_run(draft->bench, &draft->settings);
  if (isfinite(found))
    draft->log_likelihood = found;
  else
    draft->settings = before;
}

void bsc_noise_draft_search(BscNoiseDraft *draft, double factor) {
  g_autoptr(GArray) groups = list_groups(draft);
  gboolean moved = TRUE;
  for (size_t sweep = 0; sweep < 3 && moved; sweep++) {
    moved = FALSE;
    for (guint i = 0; i < groups->len; i++)
      moved |= climb(draft, g_array_index(groups, Group, i), factor);
  }
}

/* Noise on the states can stand in for an unknown load, and then no change of one alone helps. */
static void hand_noise_to_loads(BscNoiseDraft *draft) {
  const BscModel *model = model_of(draft);
  gboolean loads = FALSE;
  for (size_t i = 0; i < model->n_signals; i++)
    loads |=
        model->signals[i].role == BSC_ROLE_INPUT && draft->why[BSC_NOISE_Q][i] == BSC_WHY_LIKELIEST;
  if (!loads || !bsc_bench_has_time(draft->bench))
    return;
  const BscSettings before = bsc_settings_copy(draft->arena, &draft->settings, model->n_signals);
  const double best = draft->log_likelihood;
  for (size_t i = 0; i < model->n_states; i++)
    scale_group(draft, (Group){BSC_NOISE_Q, NULL, i}, 1e-4);
  draft->log_likelihood = bsc_bench_run(draft->bench, &draft->settings);
  for (size_t i = 0; i < model->n_signals; i++)
    if (model->signals[i].role == BSC_ROLE_INPUT && climb(draft, (Group){BSC_NOISE_Q, NULL, i}, 10))
      climb(draft, (Group){BSC_NOISE_Q, NULL, i}, 2);
  if (draft->log_likelihood > best + least_gain) {
    bsc_noise_draft_search(draft, 3);
    return;
  }
  draft->settings = before;
  draft->log_likelihood = best;
}

void bsc_noise_draft_refine(BscNoiseDraft *draft) {
  static const double factors[] = {10, 3, 1.7};
  resize(draft);
  if (may_choose_hold(draft))
    choose_hold(draft);
  for (size_t k = 0; k < G_N_ELEMENTS(factors); k++)
    bsc_noise_draft_search(draft, factors[k]);
  if (bsc_model_structure(model_of(draft)))
    hand_noise_to_loads(draft);
  if (may_choose_hold(draft))
    choose_hold(draft);
  bsc_bench_run(draft->bench, &draft->settings);
}

void bsc_noise_draft_open(BscNoiseDraft *draft) {
  if (draft->bench->rows.first > 0)
    put_opening_priors(draft, 0);
}
