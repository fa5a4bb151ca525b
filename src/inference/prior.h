/* What a posterior is of, and its prior, as a function of standard normal coordinates. */
#pragma once

#include "numerics/random.h"
#include "scenario/scenario-system.h"

typedef enum {
  BSC_INFERRED_PARAMETER,
  BSC_INFERRED_Q,
  BSC_INFERRED_R,
  BSC_INFERRED_LENGTH,
} BscInferredKind;

/* A component of the system, or for R a measured channel, with its value in the scenario. */
typedef struct {
  size_t index;
  double value;
} BscGoverned;

/* An unknown parameter, or an entry of "infer". An entry for a family scales all its members alike,
 * and its value is that of the first. */
typedef struct {
  BscInferredKind kind;
  char *name;      /* "k2", "R.a" */
  const char *key; /* "k2", "a" */
  char *unit;
  size_t signal; /* the first that it governs */
  BscGoverned *governed;
  size_t n_governed;
  BscComponent prior; /* an entry's is that of a logarithm */
  size_t coordinate;  /* BSC_NONE if it has no freedom of its own */
} BscInferred;

typedef struct {
  BscInferred *quantities; /* the parameters come first */
  size_t count, n_parameters;
  size_t size;        /* of a point: the coordinates */
  BscCovariance root; /* of the quantities' covariance */
  BscArena *arena;
} BscPrior;

/* `system` is that of the scenario's first filter. */
BscPrior *bsc_prior_new(const BscScenario *scenario, const BscSystem *system, GError **error);
void bsc_prior_free(BscPrior *prior);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscPrior, bsc_prior_free)

/* A quantity's value at a point, in its own unit. */
double bsc_prior_value(const BscPrior *prior, size_t quantity, const double *point);

/* Whether the point lies within the bounds. */
gboolean bsc_prior_holds(const BscPrior *prior, const double *point);
void bsc_prior_draw(const BscPrior *prior, BscStream stream, double *point);

/* Holds the parameters of such a system at the point, and gives it the point's noise. */
void bsc_prior_apply(const BscPrior *prior, const double *point, BscSystem *system);
