#include "inference/posterior.h"

#include "base/error.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

gboolean bsc_posterior_check(const BscScenario *scenario, GError **error) {
  const BscInferOptions *infer = &bsc_scenario_options(scenario)->infer;
  size_t count = infer->q.keys.count + infer->r.keys.count + infer->length.keys.count;
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN); i++)
    count += bsc_scenario_model(scenario)
                 ->signals[bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, i)]
                 .role == BSC_ROLE_PARAMETER;
  return count > 0 || bsc_fail(error, _("There is nothing to infer. Make a parameter unknown, or "
                                        "list an entry of Q or R under “infer”."));
}

double bsc_posterior_correlation(const BscPosterior *posterior, size_t a, size_t b) {
  const BscMarginal *marginals = posterior->marginals;
  return marginals[a].sd > 0 && marginals[b].sd > 0
             ? gsl_stats_correlation(marginals[a].draws, 1, marginals[b].draws, 1,
                                     posterior->draws->count)
             : NAN;
}

BscPosterior *bsc_posterior_ref(BscPosterior *posterior) {
  return g_atomic_rc_box_acquire(posterior);
}

static void clear_posterior(gpointer data) {
  BscPosterior *posterior = data;
  for (size_t i = 0; posterior->answers && i < bsc_scenario_n_filters(posterior->scenario); i++)
    g_free(posterior->answers[i].failure);
  g_clear_pointer(&posterior->prior, bsc_prior_free);
  g_clear_pointer(&posterior->draws, bsc_draws_free);
  g_ptr_array_unref(posterior->warnings);
  g_free(posterior->unmixed);
  bsc_scenario_unref(posterior->scenario);
  bsc_arena_free(posterior->arena);
}

void bsc_posterior_unref(BscPosterior *posterior) {
  g_atomic_rc_box_release_full(posterior, clear_posterior);
}
