#include "inference/doubts.h"

#include "base/error.h"
#include "filters/filter.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#define WARN(posterior, ...) g_ptr_array_add((posterior)->warnings, g_strdup_printf(__VA_ARGS__))

/* Doucet et al. (2015) find particle MCMC at its best with a deviation of about 1 to 1.7. */
static const double most_likelihood_sd = 2;

static char *describe_mixing(const BscDraws *draws) {
  switch (draws->mixing) {
  case BSC_UNMIXED_UNFINISHED:
    return g_strdup_printf(_("after %zu stages it had taken in only %.2g of the likelihood"),
                           draws->stages, draws->temperature);
  case BSC_UNMIXED_STUCK:
    return g_strdup_printf(_("its moves left the draws near their parents (correlation %.2f)"),
                           draws->memory);
  case BSC_UNMIXED_ISLANDS:
    return g_strdup_printf(_("its %d separate groups of draws disagree (R̂ = %.2f)"), BSC_ISLANDS,
                           draws->r_hat);
  case BSC_UNMIXED_EVIDENCE:
    return g_strdup_printf(_("its %d separate groups of draws disagree on the evidence"),
                           BSC_ISLANDS);
  case BSC_MIXED:
    break;
  }
  return NULL;
}

static void doubt_mixing(BscPosterior *posterior) {
  g_autofree char *symptom = describe_mixing(posterior->draws);
  const gboolean noisy =
      posterior->particle_mcmc && !(posterior->likelihood_sd < most_likelihood_sd);
  if (symptom)
    posterior->unmixed = g_strdup_printf(
        _("The sampler has not mixed: %s. Do not rely on these draws or on the evidence. %s"),
        symptom,
        noisy ? _("Give the first filter more particles, or put a Gaussian filter first.")
              : _("Raise infer.moves or infer.draws, or narrow the prior."));
  if (noisy)
    WARN(posterior,
         _("The particle filter’s log-likelihood varies by ±%.3g from run to run, and particle "
           "MCMC needs about ±1. Four times the particles halve that."),
         posterior->likelihood_sd);
}

static void doubt_filter(BscPosterior *posterior) {
  const BscFilterClass *class = bsc_scenario_filter(posterior->scenario, 0)->class;
  const gboolean has_input =
      bsc_scenario_n_listed(posterior->scenario, BSC_LIST_UNKNOWN) > posterior->prior->n_parameters;
  /* A filter that treats an unknown input apart is a plain Gaussian one without it. */
  if (has_input && bsc_filter_class_has(class, BSC_FILTER_FREE_INPUTS))
    WARN(posterior,
         _("The %s puts a flat prior on each row’s loads, which favours values at which they act "
           "weakly. For a reference, put a UKF first."),
         class->label);
  else if (!bsc_filter_class_has(class, BSC_FILTER_MATCHING | BSC_FILTER_RESAMPLING) &&
           (has_input || posterior->particle_mcmc))
    WARN(posterior,
         _("The likelihood of the %s is not exact even for a linear model. For a reference, put a "
           "UKF or a particle filter first."),
         class->label);
}

/* The mean of so many χ² values of one degree has this deviation. */
static void doubt_noise(BscPosterior *posterior, const BscDataset *dataset, double nis) {
  const double values =
      (double)(dataset->rows * bsc_scenario_n_listed(posterior->scenario, BSC_LIST_MEASURED));
  if (fabs(log(nis)) > MAX(log(1.5), 4 * sqrt(2 / values)))
    WARN(posterior,
         nis > 1 ? _("Even at the best draw, the innovations have %.3g times the variance that Q "
                     "and R predict. The model or its noise is wrong, and the intervals are too "
                     "narrow; infer Q and R too.")
                 : _("At the best draw, the innovations have only %.3g of the variance that Q and "
                     "R predict, so the intervals are too wide; infer Q and R too."),
         nis);
}

/* A constant change in the log-likelihood would move no draw, so its spread is what counts. */
static void doubt_substeps(BscPosterior *posterior, const BscDataset *dataset,
                           const BscEffort *effort) {
  const BscDraws *draws = posterior->draws;
  if (posterior->particle_mcmc || bsc_scenario_model(posterior->scenario)->discrete)
    return;
  g_autoptr(BscLikelihood) finer =
      bsc_likelihood_new(posterior->scenario, dataset, posterior->prior,
                         (BscLikelihoodOptions){.one_by_one = TRUE, .finer = TRUE},
                         &(BscEffort){.cancellable = effort->cancellable}, NULL);
  double changes[BSC_TILE];
  for (size_t i = 0; i < BSC_TILE; i++) {
    const size_t j = i * draws->count / BSC_TILE;
    changes[i] = finer
                     ? bsc_likelihood_score(finer, draws->points + j * draws->size, (BscStream){0})
                               .log_likelihood -
                           draws->log_likelihoods[j]
                     : 0;
  }
  const double shift = gsl_stats_sd(changes, 1, BSC_TILE);
  if (shift > .5)
    WARN(posterior,
         _("Twice the substeps would move the posterior by about %.2g of its deviations; raise "
           "model.substeps."),
         shift);
}

/* A gap that is most of the range, with a twentieth of the draws on either side. */
static void doubt_peaks(BscPosterior *posterior, size_t index) {
  const size_t count = posterior->draws->count, margin = count / 20;
  g_autofree double *sorted = g_memdup2(posterior->marginals[index].draws, count * sizeof(double));
  gsl_sort(sorted, 1, count);
  for (size_t j = margin; j + margin + 1 < count; j++)
    if (sorted[j + 1] - sorted[j] > .4 * (sorted[count - 1 - margin] - sorted[margin])) {
      WARN(posterior,
           _("%s has separate peaks, which a mean and a deviation hide: %.0f %% of the draws lie "
             "near %.5g, and the rest near %.5g."),
           posterior->prior->quantities[index].name, 100 * (double)(j + 1) / (double)count,
           sorted[j / 2], sorted[(j + count) / 2]);
      return;
    }
}

/* Roughly, by its distribution function at a few places. */
static gboolean is_standard_normal(const double *z, size_t stride, size_t count) {
  for (int place = -3; place <= 3; place++) {
    double below = 0;
    for (size_t j = 0; j < count; j++)
      below += z[j * stride] < .5 * place;
    if (fabs(below / (double)count - gsl_cdf_ugaussian_P(.5 * place)) > .1)
      return FALSE;
  }
  return TRUE;
}

static void doubt_prior(BscPosterior *posterior, size_t index) {
  const BscInferred *quantity = &posterior->prior->quantities[index];
  const BscDraws *draws = posterior->draws;
  if (quantity->coordinate == BSC_NONE) {
    if (quantity->prior.variance == 0)
      WARN(posterior, _("%s has a P0 of 0, so it keeps its value."), quantity->name);
    return;
  }
  const double *z = draws->points + quantity->coordinate;
  const double mean = gsl_stats_mean(z, draws->size, draws->count),
               sd = gsl_stats_sd_m(z, draws->size, draws->count, mean);
  const gboolean uniform = quantity->prior.high > quantity->prior.low;
  if (uniform && fabs(mean) > 2.3 && sd > .15)
    WARN(posterior, _("%s presses against a limit of its prior; widen the limits."),
         quantity->name);
  else if (!uniform && fabs(mean) > 4)
    WARN(posterior,
         _("%s lies %.1f deviations from the centre of its prior, which holds it back and lowers "
           "the evidence; widen the prior."),
         quantity->name, fabs(mean));
  else if (is_standard_normal(z, draws->size, draws->count))
    WARN(posterior, _("The record says little about %s: its posterior is much like its prior."),
         quantity->name);
}

static void doubt_walk(BscPosterior *posterior, const BscDataset *dataset, size_t index) {
  const BscInferred *quantity = &posterior->prior->quantities[index];
  const double q = bsc_scenario_variance(posterior->scenario, 0, BSC_NOISE_Q, quantity->signal);
  if (sqrt(q * (double)dataset->rows) > posterior->marginals[index].sd)
    WARN(posterior,
         _("%s is constant here, while its Q lets it drift in the filters, so their answers may "
           "well be wider."),
         quantity->name);
}

void bsc_posterior_doubt(BscPosterior *posterior, const BscDataset *dataset, BscPointScore best,
                         const BscEffort *effort) {
  doubt_mixing(posterior);
  doubt_filter(posterior);
  if (posterior->unmixed)
    return;
  doubt_noise(posterior, dataset, best.nis);
  doubt_substeps(posterior, dataset, effort);
  for (size_t i = 0; i < posterior->prior->count; i++) {
    doubt_peaks(posterior, i);
    doubt_prior(posterior, i);
    if (i < posterior->prior->n_parameters)
      doubt_walk(posterior, dataset, i);
  }
}
