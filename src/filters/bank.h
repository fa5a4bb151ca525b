/* A bank of Kalman filters, one on each of a tile of particles, for the SPPF and the RBPF. The
 * steps are those of gaussian.h, but vectors run across particles: each entry of a mean or a matrix
 * is a tile. */
#pragma once

#include "filters/bounds.h"
#include "filters/particles.h"
#include "filters/rule.h"

typedef struct BscBank BscBank;

/* Matrices are packed lower triangles. */
static inline size_t bsc_packed(size_t i, size_t j) {
  return i * (i + 1) / 2 + j;
}

typedef struct {
  /* points = mean + L ξ, and deviations = L ξ */
  void (*draw)(BscBank *bank);
  /* The weighted mean of a source's points, and their deviations from it. */
  void (*centre)(const BscBank *bank, size_t source, BscTile *mean, BscTile *deviations);
  /* The covariance of `size` rows of deviations, each with a tile for each point. */
  void (*gram)(const BscBank *bank, const BscTile *deviations, size_t size, BscTile *out);
  /* In place. Returns the repairs in the first `live` lanes. */
  size_t (*cholesky)(BscTile *matrix, size_t size, size_t live);
  /* As bsc_root_whiten, for each lane. */
  void (*whiten)(const BscTile *root, size_t size, size_t count, BscTile *vector,
                 BscTile *log_density);
  /* out += L vector */
  void (*add_product)(const BscTile *root, size_t size, const BscTile *vector, BscTile *out);
  /* The diagonal entry i of L L'. */
  void (*variance)(const BscTile *root, size_t i, BscTile *out);
} BscBankKernels;

BSC_DECLARE_KERNELS(BscBankKernels, bsc_bank_kernels);

/* An entry of ξ that is not zero. */
typedef struct {
  size_t dimension, point;
  double value;
} BscRuleEntry;

/* For lanes that differ in their noise. The step that the bank is handed then has no noise, and
 * leaves alone what the model does not move. */
typedef struct {
  BscTile *q;            /* packed, over the bank's components */
  BscTile *keep, *cross; /* the BscMotion of each of those */
  BscTile *r_scales;     /* on the deviation of each measured channel */
} BscLaneNoise;

struct BscBank {
  const BscBankKernels *kernels;
  const BscParticleSet *set;
  const BscRule *rule;
  BscBlock *block; /* the tile is lanes `lane` onwards of this block */
  size_t lane;
  size_t size, *components;
  BscRuleEntry *entries; /* by ascending dimension */
  size_t n_entries;
  BscCovariance prior; /* scratch */
  BscBounds bounds;
  const BscLaneNoise *lane_noise; /* or NULL */
  BscTile *mean, *root;
  BscBatch points;     /* a row for each source, a tile for each point */
  BscTile *deviations; /* of the components; those of H go in the rows above */
  BscTile *predicted, *covariance, *joint, *vector, *scratch;
};

/* One bank for each of the set's workers, over the components of those groups. */
BscBank **bsc_banks_new(const BscParticleSet *set, const BscRule *rule, BscGroup groups,
                        GError **error);

/* Turns to a tile, and takes its particles as the means. */
void bsc_bank_open(BscBank *bank, BscBlock *block, size_t lane);

/* The same, with the roots that the particles carry, and the points placed. */
void bsc_bank_load(BscBank *bank, BscBlock *block, size_t lane);

/* From the bank to the particles, whose extra rows hold the roots. */
void bsc_bank_store_root(BscBank *bank);
void bsc_bank_store_mean(BscBank *bank);

/* Makes each root that of P0; a component with a uniform prior gets zero if `normal_only`. */
void bsc_bank_prior_root(BscBank *bank, gboolean normal_only);

/* Makes each root that of the step's Q, and shifts each mean, by the lane's part of the noise. The
 * bank must cover all the components. */
void bsc_bank_noise_root(BscBank *bank);

/* Places the points. Components outside the bank are those of the particles. */
void bsc_bank_draw(BscBank *bank);

/* The time update of the Gaussians that a block's particles carry, under the parts of the noise
 * that they have picked. It also moves the particles' other components, without their noise. */
void bsc_bank_predict(BscBank *bank, BscBlock *block);

/* Applies the motions of `lane_noise` to tiles of points that have been through G. */
void bsc_bank_move_by_lane(const BscBank *bank, BscBatch points);

/* From here on, the Gaussian is that of e in x = mean + L e: the standard normal. */
void bsc_bank_standardise(BscBank *bank);

/* Takes the drawn points through H, and fills in the block's errors and their covariance. */
void bsc_bank_observe(BscBank *bank);

/* Moves each mean into its bounds. */
void bsc_bank_confine(BscBank *bank);

/* The measurement update of the drawn points, which also fills in the block's errors and their
 * covariance. `log_evidence` is the log of each Gaussian's predictive density of y. Under a noise
 * mixture each lane draws a part by its posterior probability, and is updated with that one;
 * `parts` gets its index and `log_odds` the log of its prior over its posterior probability. */
void bsc_bank_update(BscBank *bank, BscTile *log_evidence, size_t parts[BSC_TILE],
                     BscTile *log_odds);

/* Replaces each mean by a draw from its Gaussian, mean + L z. */
void bsc_bank_sample(BscBank *bank, const BscTile *z);

/* Fills in the block's derived signals and variances from the drawn points. */
void bsc_bank_report(BscBank *bank, const BscInstant *at);
