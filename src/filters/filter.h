/* What every filter can do. The caller owns the loop: reset, correct row 0, then predict and
 * correct each later row. A filter is handed each instant as it comes, and holds no record. */
#pragma once

#include "filters/cloud.h"
#include "filters/options.h"
#include "numerics/pool.h"
#include "numerics/random.h"

/* What became of a channel's sample. */
typedef enum {
  BSC_SAMPLE_TAKEN,
  BSC_SAMPLE_ABSENT,
  BSC_SAMPLE_GATED,
  BSC_SAMPLE_UNRATED, /* it had to bring a standard deviation above 0, and did not */
} BscSampleFate;

/* The channels whose value is taken in one row. */
typedef struct {
  size_t row, count;
  const BscInstant *at;
  size_t *channel; /* among the system's measured channels */
  size_t *source;
  double *value;
  BscCovariance noise; /* R, of those channels */
  double *whitener;    /* the inverse of its root, if it is full */
  double *period;      /* with which each value wraps, or 0 */
  BscSampleFate *fate; /* by the system's measured channel */
  /* What the gated samples cost, each as if its variance were just wide enough to let it in. With
   * this added, dropping samples does not raise a likelihood. */
  double gated_log_likelihood;
  double *miss, *spread; /* private: the gate's, by entry */
} BscMeasurement;

/* The outcome of a correction. */
typedef struct {
  double *mean, *variance;                  /* posterior, of each source */
  double *innovation, *innovation_variance; /* of each entry of the measurement */
  double nis;
  size_t spent;          /* of the NIS's degrees of freedom, on inputs with no prior */
  gboolean steady;       /* every covariance is that of the row before */
  double log_likelihood; /* log p(y[k] | earlier rows) */
  double ess;            /* before resampling */
  size_t distinct;       /* particles, after resampling */
  gboolean resampled;
  const uint32_t *parents; /* if so, of each particle of the next row, in ascending order */
  /* Under covariance matching, the factors for the next row: one on Q, or one on each sensor's R */
  const double *matched;
} BscMoments;

/* The rows whose sensors did not determine an input with no prior, and the first of them. */
typedef struct {
  size_t count, row;
  double time;
} BscGuesses;

/* Carries a filter's state into bytes or back out of them; with neither, it only counts them. */
typedef struct {
  guint8 *saving;
  const guint8 *loading;
  size_t size;
} BscArchive;

void bsc_archive_visit(BscArchive *archive, gpointer data, size_t size);

typedef struct BscFilter BscFilter;
typedef struct BscObserver BscObserver;
typedef struct BscGaussian BscGaussian;
typedef struct BscStageLine BscStageLine;

/* What a class of filter can do. Each feature brings its settings with it; see registry.c. */
typedef enum {
  BSC_FILTER_PARTICLES = 1 << 0,
  BSC_FILTER_RESAMPLING = 1 << 1,
  BSC_FILTER_BOOTSTRAP = 1 << 2, /* proposes without looking at the measurement */
  BSC_FILTER_MUTATION = 1 << 3,
  BSC_FILTER_PROPOSALS = 1 << 4,
  BSC_FILTER_MIXTURE = 1 << 5,
  BSC_FILTER_INNER = 1 << 6, /* builds on a Gaussian filter of the user's choice */
  BSC_FILTER_UNSCENTED = 1 << 7,
  BSC_FILTER_GAUSS_HERMITE = 1 << 8,
  BSC_FILTER_ONE_GAUSSIAN = 1 << 9, /* has `estimate`, and so a smoother and a joint NEES */
  BSC_FILTER_MATCHING = 1 << 10,
  BSC_FILTER_REGULARISE = 1 << 11,
  BSC_FILTER_MOVES = 1 << 12,
  BSC_FILTER_FREE_INPUTS = 1 << 13,  /* assumes nothing of an unknown input */
  BSC_FILTER_INPUTS_APART = 1 << 14, /* corrects them with the state held */
  BSC_FILTER_ANY_RULE = BSC_FILTER_INNER | BSC_FILTER_UNSCENTED | BSC_FILTER_GAUSS_HERMITE,
} BscFilterFeature;

struct BscFilterClass {
  const char *type;  /* "ukf" */
  const char *label; /* "UKF" */
  const char *title; /* marked with N_() */
  BscFilterFeature features;
  gboolean
      biases_with_states; /* a bias is linear, so a Gaussian carries it better than particles */
  size_t particles;       /* by default */
  BscRuleKind rule;       /* unless it has an inner filter */
  size_t size;            /* of the filter's own struct, which starts with a BscFilter */
  gboolean (*init)(BscFilter *filter, GError **error);
  void (*reset)(BscFilter *filter);
  void (*predict)(BscFilter *filter, const BscStep *step);
  /* Between the two: sets the innovations and their variances that a correction would find, and
   * leaves the estimate as it is. */
  void (*forecast)(BscFilter *filter, const BscMeasurement *measurement);
  void (*correct)(BscFilter *filter, const BscMeasurement *measurement);
  void (*snapshot)(BscFilter *filter, BscCloud *cloud);
  void (*archive)(BscFilter *filter, BscArchive *archive);
  /* Sets lines[stage] for each stage that the filter reports under these options; see stage.h. */
  void (*describe)(const BscFilterOptions *options, BscStageLine *lines);
  /* The posterior over all the components, for BSC_FILTER_ONE_GAUSSIAN. */
  const BscGaussian *(*estimate)(const BscFilter *filter);
  /* For BSC_FILTER_RESAMPLING, after a correction: fills in the particles' weights, which sum to 1,
   * in whole tiles, and returns the particles, with a row for each component. */
  BscBatch (*weighted_particles)(const BscFilter *filter, double *weights);
  /* For BSC_FILTER_FREE_INPUTS. */
  BscGuesses (*guesses)(const BscFilter *filter);
};

static inline gboolean bsc_filter_class_has(const BscFilterClass *class, BscFilterFeature feature) {
  return (class->features & feature) != 0;
}

struct BscFilter {
  const BscFilterClass *class;
  BscFilterOptions options;
  const BscSystem *system;
  BscArena *arena;
  BscPool *pool;
  BscStream stream;
  BscStep step;
  BscMeasurement measurement;
  BscMoments moments;
  double process_scale;  /* on the deviations of Q in the last prediction; 1 unless Q is matched */
  size_t repairs;        /* of covariances, since the reset */
  BscObserver *observer; /* or NULL; see stage.h */
};

/* Borrows the system and the pool, which may be NULL. An error's key is the filter's own. */
BscFilter *bsc_filter_new(const BscFilterOptions *options, const BscSystem *system, uint64_t seed,
                          BscPool *pool, GError **error);
void bsc_filter_free(BscFilter *filter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscFilter, bsc_filter_free)

/* To the prior, at the first instant. */
void bsc_filter_reset(BscFilter *filter, const BscInstant *at);
/* To an instant that is dt later. */
void bsc_filter_predict(BscFilter *filter, const BscInstant *at, double dt);

/* `y` has a value for each measured channel; NaN drops the channel. `sd` has the standard
 * deviations of those channels that bring their own. If the filter has diverged,
 * the error gives the cause and what to try. */
gboolean bsc_filter_correct(BscFilter *filter, const double *y, const double *sd, GError **error);

static inline const BscMoments *bsc_filter_moments(const BscFilter *filter) {
  return &filter->moments;
}

/* The degrees of freedom of the last correction's NIS. */
static inline size_t bsc_filter_freedoms(const BscFilter *filter) {
  return filter->measurement.count - filter->moments.spent;
}

/* Both apply after a correction, and neither changes what follows. */
void bsc_filter_snapshot(BscFilter *filter, BscCloud *cloud);
GBytes *bsc_filter_save(BscFilter *filter);
size_t bsc_filter_checkpoint_size(BscFilter *filter);
/* From a filter with the same settings and system. */
void bsc_filter_restore(BscFilter *filter, GBytes *checkpoint);
