/* Our addition: the square-root form of a Gaussian filter's steps. Forming a covariance and
 * factoring it again loses all digits once variances differ by 10¹⁶ along some direction, as with a
 * wide P0 or no Q. This form holds to about 10²⁵. It is slower, so it runs only when the other has
 * lost digits. */
#pragma once

#include "filters/rule.h"
#include "numerics/covariance.h"
#include "numerics/matrix.h"

/* y = f(x) + noise, where f has been taken through the rule's points x̂ + L ξ. */
typedef struct {
  const BscRule *rule;
  BscBatch deviations; /* of f from its mean, a row for each entry of y */
  size_t size;         /* of y */
  const BscCovariance *noise;
  const size_t *entries; /* y's among the noise's, or NULL for the first */
  double noise_factor;
  const double *root; /* L, if x is wanted beside y; or NULL */
  const double *mean; /* of y, if it is a prediction that a smoother may divide by; or NULL */
} BscTransition;

typedef struct {
  BscBatch residuals;
  double *slopes, *noise_root, *column, *scratch;
} BscSquareRoot;

/* For a y of up to `size` entries. */
BscSquareRoot bsc_square_root_new(BscArena *arena, const BscRule *rule, size_t size);

/* The root of the covariance of y, or of (y, x). Returns the number of repairs. */
size_t bsc_square_root_factor(BscSquareRoot *work, const BscTransition *transition, double *out);

/* Whether a predicted root has a pivot that the rounding of its mean outweighs. */
gboolean bsc_root_nears_rounding(const double *root, size_t size, const double *mean);

/* Adds variance where one of the first `count` pivots is mere rounding. `scratch` is a vector. */
void bsc_root_raise_pivots(double *root, size_t size, size_t count, const double *mean,
                           double *scratch);

/* The same form for a linear step: the root of the squares of `count` columns, which it spoils,
 * plus a noise on the first entries, whose deviations are multiplied by `scale`. */
void bsc_root_of_columns(double *columns, size_t count, size_t size, const BscCovariance *noise,
                         double scale, double *root);
