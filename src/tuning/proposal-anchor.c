#include "tuning/proposal-anchor.h"

#include "modal/match.h"

#include <math.h>

enum { RUNS_FOR_NOISE = 16 };

static BscModeMatch match_at(const BscNoiseDraft *draft, BscArena *arena, const double *values) {
  return bsc_match_model(arena, draft->record, bsc_scenario_model(draft->bench->scenario), values,
                         draft->record->dt);
}

static double *copy_start(const BscNoiseDraft *draft) {
  return g_memdup2(draft->settings.values,
                   bsc_scenario_model(draft->bench->scenario)->n_signals * sizeof(double));
}

gboolean bsc_noise_draft_is_nonlinear(const BscNoiseDraft *draft) {
  g_autoptr(BscArena) arena = bsc_arena_new();
  BscModeMatch match = match_at(draft, arena, draft->settings.values);
  return bsc_match_along(arena, draft->record, bsc_scenario_model(draft->bench->scenario),
                         draft->settings.values, &draft->bench->visits, draft->record->dt, &match);
}

/* The largest error of a frequency that the record tells well; infinite if a mode is lost. */
static double worst_error(const BscNoiseDraft *draft, const double *values) {
  g_autoptr(BscArena) arena = bsc_arena_new();
  const BscModeMatch match = match_at(draft, arena, values);
  double worst = match.count > 0 ? 0 : INFINITY;
  for (const BscMatchedMode *mode = match.modes; mode < match.modes + match.count; mode++)
    if (mode->partner && mode->partner->share > .01 &&
        fabs(bsc_match_error(mode)) > 3 * mode->partner->doubt)
      worst = fmax(worst, fabs(bsc_match_error(mode)));
  return worst;
}

static double final_error(const BscNoiseDraft *draft) {
  const BscScenario *scenario = draft->bench->scenario;
  g_autofree double *values = copy_start(draft);
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN); i++) {
    const size_t signal = bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, i);
    if (bsc_scenario_model(scenario)->signals[signal].role == BSC_ROLE_PARAMETER)
      values[signal] = draft->bench->finals[signal];
  }
  return worst_error(draft, values);
}

static gboolean sets_frequencies(const BscNoiseDraft *draft, size_t signal) {
  g_autoptr(BscArena) arena = bsc_arena_new();
  g_autofree double *values = copy_start(draft);
  const BscModeMatch before = match_at(draft, arena, values);
  values[signal] *= 1.1;
  const BscModeMatch after = match_at(draft, arena, values);
  return bsc_match_frequencies_differ(&before, &after, 1e-3);
}

/* One that may vary is there to leave its start. */
static GArray *list_anchors(const BscNoiseDraft *draft) {
  GArray *anchors = g_array_new(FALSE, FALSE, sizeof(size_t));
  for (size_t i = 0; i < bsc_scenario_model(draft->bench->scenario)->n_signals; i++)
    if (draft->why[BSC_NOISE_P0][i] == BSC_WHY_MODAL_FIT && sets_frequencies(draft, i)) {
      if (draft->settings.variances[BSC_NOISE_Q][i] > 0)
        return g_array_set_size(anchors, 0);
      g_array_append_val(anchors, i);
    }
  return anchors;
}

static void narrow(BscNoiseDraft *draft, const GArray *anchors, double share) {
  for (guint i = 0; i < anchors->len; i++) {
    const size_t signal = g_array_index(anchors, size_t, i);
    draft->settings.variances[BSC_NOISE_P0][signal] =
        bsc_round_variance(pow(share * draft->settings.values[signal], 2));
    draft->why[BSC_NOISE_P0][signal] = BSC_WHY_ANCHORED;
  }
}

/* Holds every fitted parameter to a tenth of its value. */
static void restrain(BscNoiseDraft *draft) {
  double *variances = draft->settings.variances[BSC_NOISE_P0];
  for (size_t i = 0; i < bsc_scenario_model(draft->bench->scenario)->n_signals; i++)
    if (draft->why[BSC_NOISE_P0][i] == BSC_WHY_MODAL_FIT)
      variances[i] = fmin(variances[i], bsc_round_variance(pow(draft->settings.values[i] / 10, 2)));
}

/* A damper may take up a model's misfit, and turn negative. One that is truly near 0 may end a
 * little below it. Returns whether any prior was narrowed for that. */
static gboolean keep_signs(BscNoiseDraft *draft) {
  double *variances = draft->settings.variances[BSC_NOISE_P0];
  gboolean narrowed = FALSE;
  for (size_t i = 0; i < bsc_scenario_model(draft->bench->scenario)->n_signals; i++) {
    BscWhy *why = &draft->why[BSC_NOISE_P0][i];
    if ((*why == BSC_WHY_MODAL_FIT || *why == BSC_WHY_SIGN) &&
        draft->bench->finals[i] / draft->settings.values[i] < -.25) {
      variances[i] = bsc_round_variance(variances[i] / 30);
      *why = BSC_WHY_SIGN;
      narrowed = TRUE;
    }
  }
  return narrowed;
}

double bsc_noise_draft_anchor(BscNoiseDraft *draft) {
  static const double shares[] = {3e-3, 1e-3, 3e-4, 1e-4};
  BscBench *bench = draft->bench;
  for (int round = 0; round < 3 && keep_signs(draft); round++)
    bsc_bench_run(bench, &draft->settings);
  const double drift = final_error(draft);
  if (drift <= BSC_FREQUENCY_TOLERANCE ||
      worst_error(draft, draft->settings.values) > BSC_FREQUENCY_TOLERANCE / 2 ||
      bsc_noise_draft_is_nonlinear(draft))
    return 0;
  g_autoptr(GArray) anchors = list_anchors(draft);
  if (anchors->len == 0)
    return 0;
  /* Held still, the model needs more noise, and with that it pulls less. */
  narrow(draft, anchors, shares[1]);
  restrain(draft);
  draft->log_likelihood = bsc_bench_run(bench, &draft->settings);
  bench->most_runs = bench->runs + RUNS_FOR_NOISE;
  bsc_noise_draft_search(draft, 2);
  size_t chosen = 0;
  for (; chosen + 1 < G_N_ELEMENTS(shares); chosen++) {
    narrow(draft, anchors, shares[chosen]);
    if (isfinite(bsc_bench_run(bench, &draft->settings)) &&
        final_error(draft) < BSC_FREQUENCY_TOLERANCE / 2)
      break;
  }
  /* The rows that the bench left out will pull too. */
  narrow(draft, anchors,
         shares[chosen] * sqrt((double)(bench->rows.end - bench->rows.first) /
                               (double)bench->task->dataset->rows));
  return fmin(drift, 1);
}
