#include "filters/resample.h"

#include "base/error.h"

#include <math.h>
#include <string.h>

const BscChoice bsc_resampling_choices[] = {
    {"systematic", N_("Systematic")},
    {"stratified", N_("Stratified")},
    {"residual", N_("Residual")},
    {"multinomial", N_("Multinomial")},
    {0},
};

/* Ascending uniforms without a sort: each is the least of those still to be drawn. */
typedef struct {
  BscStream stream;
  size_t left;
  double value;
} SortedUniforms;

static double next_uniform(SortedUniforms *draws) {
  if (draws->left == 0)
    return draws->value = INFINITY;
  const double u = bsc_random_uniform(draws->stream, draws->left);
  draws->value -= (1 - draws->value) * expm1(log(u) / (double)draws->left--);
  return draws->value;
}

/* Each scheme writes particle j at the place of its first child. One with no child is overwritten
 * by the next; the last live particle takes whatever places remain. */

static void comb(gboolean one_offset, BscStream stream, size_t count, const double *shares,
                 size_t last, uint32_t *parents) {
  double offset = bsc_random_uniform(stream, 0), edge = 0;
  for (size_t j = 0; j <= last; j++) {
    /* Teeth stand at i + offset; count those below the edge. */
    const int64_t whole = (int64_t)edge;
    if (!one_offset)
      offset = bsc_random_uniform(stream, (uint64_t)whole);
    const size_t first_child = (size_t)whole + (offset < edge - (double)whole);
    parents[MIN(first_child, count)] = (uint32_t)j;
    edge += shares[j];
  }
}

static void multinomial(gboolean residual, BscStream stream, size_t count, const double *shares,
                        size_t last, uint32_t *parents) {
  SortedUniforms draws = {stream, count, 0};
  double total = 0, edge = 0;
  for (size_t j = 0; j <= last; j++) {
    const double certain = residual ? floor(shares[j]) : 0;
    draws.left -= MIN(draws.left, (size_t)certain);
    total += shares[j] - certain;
  }
  next_uniform(&draws);
  for (size_t j = 0, children = 0; j <= last; j++) {
    const double certain = residual ? floor(shares[j]) : 0;
    parents[MIN(children, count)] = (uint32_t)j;
    children += (size_t)certain;
    for (edge += shares[j] - certain; draws.value * total < edge; next_uniform(&draws))
      children++;
  }
}

void bsc_resample(BscResampling scheme, BscStream stream, size_t count, double *weights,
                  uint32_t *parents) {
  double total = 0;
  for (size_t j = 0; j < count; j++)
    total += weights[j];
  size_t last = count - 1;
  while (last > 0 && weights[last] == 0)
    last--;
  for (size_t j = 0; j < count; j++)
    weights[j] *= (double)count / total;
  memset(parents, 0, (count + 1) * sizeof *parents);
  if (scheme == BSC_RESAMPLE_SYSTEMATIC || scheme == BSC_RESAMPLE_STRATIFIED)
    comb(scheme == BSC_RESAMPLE_SYSTEMATIC, stream, count, weights, last, parents);
  else
    multinomial(scheme == BSC_RESAMPLE_RESIDUAL, stream, count, weights, last, parents);
  uint32_t parent = 0;
  for (size_t i = 0; i < count; i++)
    parents[i] = parent = MAX(parent, parents[i]);
}
