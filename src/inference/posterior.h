/* The posterior of constant parameters given the whole record, and the record's evidence. */
#pragma once

#include "dataset/dataset.h"
#include "inference/prior.h"
#include "inference/sampler.h"

/* One quantity's draws, in its own unit. */
typedef struct {
  double *draws;
  double mean, sd;
  double low, median, high; /* the quantiles at 5, 50 and 95 % */
  double truth;             /* NaN if there is none */
} BscMarginal;

/* What one of the scenario's filters says of the parameters in the last row. */
typedef struct {
  char *failure; /* or NULL, and then the rest holds */
  double *mean, *sd;
  double *correlation; /* n_parameters by n_parameters */
} BscAnswer;

typedef struct {
  BscScenario *scenario;
  BscPrior *prior;
  BscMarginal *marginals; /* one for each of the prior's quantities */
  BscDraws *draws;
  gboolean particle_mcmc;
  double likelihood_sd;  /* if so, of the log-likelihood's estimate at the best draw */
  double held_out_error; /* of the first filter, held at the best draw; or NaN */
  char *unmixed;         /* says that the sampler has not mixed, and what to try; or NULL */
  GPtrArray *warnings;   /* strings: other reasons for care */
  BscAnswer *answers;    /* one for each filter, or NULL if they were not run */
  BscArena *arena;
} BscPosterior;

BscPosterior *bsc_posterior_ref(BscPosterior *posterior);
void bsc_posterior_unref(BscPosterior *posterior);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscPosterior, bsc_posterior_unref)

/* Whether the scenario has anything to infer. */
gboolean bsc_posterior_check(const BscScenario *scenario, GError **error);

/* Of two quantities' draws; NaN if either is constant. */
double bsc_posterior_correlation(const BscPosterior *posterior, size_t a, size_t b);
