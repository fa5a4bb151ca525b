/* The sampler's target: the prior, and the likelihood that a scenario's first filter gives the
 * record when the parameters are held fixed. */
#pragma once

#include "dataset/dataset.h"
#include "inference/prior.h"
#include "inference/sampler.h"

typedef struct BscLikelihood BscLikelihood;

typedef struct {
  gboolean one_by_one; /* even where a tile of points could be filtered at once */
  gboolean finer;      /* with twice the substeps */
} BscLikelihoodOptions;

/* Borrows all. `prior` is that of bsc_likelihood_system. */
BscLikelihood *bsc_likelihood_new(const BscScenario *scenario, const BscDataset *dataset,
                                  const BscPrior *prior, BscLikelihoodOptions options,
                                  const BscEffort *effort, GError **error);
void bsc_likelihood_free(BscLikelihood *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscLikelihood, bsc_likelihood_free)

/* The first filter's system, with nothing held yet. */
BscSystem *bsc_likelihood_system(const BscScenario *scenario, const BscDataset *dataset);

BscTarget *bsc_likelihood_target(BscLikelihood *self);

/* Whether it is a particle filter's estimate, which makes the sampler particle MCMC. */
gboolean bsc_likelihood_is_random(const BscLikelihood *self);

/* How the filter itself does at one point. All are NaN if it diverges. */
typedef struct {
  double log_likelihood;
  double nis; /* the mean, for each measured value */
  double held_out_error;
} BscPointScore;

/* Not while the sampler runs. */
BscPointScore bsc_likelihood_score(BscLikelihood *self, const double *point, BscStream stream);
