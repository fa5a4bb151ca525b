/* Adaptively tempered sequential Monte Carlo (Del Moral, Doucet and Jasra 2006). It knows nothing
 * of filters: it takes draws from the prior to prior × likelihood^β, for a β that rises to 1.
 *
 * The draws live on islands that share each β and never share a parent. Their disagreement gives
 * the evidence's Monte Carlo error, and tells whether they have mixed. */
#pragma once

#include "numerics/pool.h"
#include "numerics/random.h"

#include <gio/gio.h>

enum { BSC_ISLANDS = 8 };

/* What long work takes. Every member is optional, and all is borrowed. */
typedef struct {
  BscPool *pool;
  GCancellable *cancellable;
  void (*progress)(double fraction, gpointer data); /* on the calling thread */
  gpointer progress_data;
} BscEffort;

static inline void bsc_effort_report(const BscEffort *effort, double fraction) {
  if (effort->progress)
    effort->progress(fraction, effort->progress_data);
}

/* Some points, each with a stream for a likelihood that is itself a random estimate. */
typedef struct {
  size_t count;
  const double *points[BSC_TILE];
  BscStream streams[BSC_TILE];
  double log_likelihoods[BSC_TILE];
} BscWeighing;

/* The prior is the standard normal, cut to where `holds`. It is the first member of its owner. */
typedef struct BscTarget BscTarget;
struct BscTarget {
  size_t size;
  size_t batch; /* the most points in a weighing */
  void (*draw)(const BscTarget *target, BscStream stream, double *point);
  gboolean (*holds)(const BscTarget *target, const double *point);
  /* Fills in the log-likelihoods. One that is not finite counts as no likelihood at all. */
  void (*weigh)(BscTarget *target, size_t worker, BscWeighing *weighing);
};

typedef enum {
  BSC_MIXED,
  BSC_UNMIXED_UNFINISHED, /* β did not reach 1 */
  BSC_UNMIXED_STUCK,      /* the moves left the draws near their parents */
  BSC_UNMIXED_ISLANDS,    /* the islands' draws differ */
  BSC_UNMIXED_EVIDENCE,   /* their evidences do */
} BscMixing;

typedef struct {
  size_t count, size;
  double *points; /* one after the other, equally weighted */
  double *log_likelihoods;
  double log_evidence, evidence_error; /* the latter is the standard error of the former */
  double temperature;                  /* the last β */
  size_t stages, evaluations;
  double acceptance; /* in the last stage */
  double memory;     /* the draws' correlation with their parents, after a stage at its worst */
  double r_hat;      /* of Gelman and Rubin, over the islands, for the worst coordinate */
  BscMixing mixing;
} BscDraws;

/* `count` is rounded up to fill the islands. Fails with BSC_ERROR_NUMERIC if no draw from the prior
 * has any likelihood. */
BscDraws *bsc_sampler_run(BscTarget *target, size_t count, size_t most_moves, BscStream stream,
                          const BscEffort *effort, GError **error);
void bsc_draws_free(BscDraws *draws);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscDraws, bsc_draws_free)
