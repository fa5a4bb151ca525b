/* Counter-based random numbers. A number is a function of its stream and its index alone, so
 * neither threads nor vector width decide which one a particle gets. */
#pragma once

#include "numerics/simd.h"

#include <stdint.h>

typedef struct {
  uint64_t key;
} BscStream;

/* Output `index` of Steele, Lea and Flood's SplitMix64 generator, started at the key. */
static inline uint64_t bsc_random_bits(BscStream stream, uint64_t index) {
  uint64_t bits = stream.key + (index + 1) * 0x9e3779b97f4a7c15U;
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
  return bits ^ bits >> 31;
}

/* An independent stream for a row, a component, and so on. */
static inline BscStream bsc_stream_at(BscStream stream, uint64_t index) {
  return (BscStream){bsc_random_bits((BscStream){~stream.key}, index)};
}

static inline BscStream bsc_stream_named(BscStream stream, const char *purpose) {
  for (; *purpose; purpose++)
    stream = bsc_stream_at(stream, (unsigned char)*purpose);
  return stream;
}

static inline BscStream bsc_stream_new(uint64_t seed, const char *purpose) {
  return bsc_stream_named(bsc_stream_at((BscStream){0}, seed), purpose);
}

/* Strictly between 0 and 1. */
static inline double bsc_random_uniform(BscStream stream, uint64_t index) {
  return ((double)(int64_t)(bsc_random_bits(stream, index) >> 12) + .5) * 0x1p-52;
}

typedef struct {
  /* Standard normals first, first + 1, ... of the stream; `first` is even. They carry single
   * precision, reach 6.6 deviations, and are the same bits at every level. */
  void (*normals)(BscStream stream, size_t first, size_t count, double *out);
  /* values += scale * those normals */
  void (*add_normals)(BscStream stream, size_t first, size_t count, double scale, double *values);
} BscRandomKernels;

BSC_DECLARE_KERNELS(BscRandomKernels, bsc_random_kernels);

static inline void bsc_random_normals(BscStream stream, size_t first, size_t count, double *out) {
  BSC_KERNELS(bsc_random_kernels)->normals(stream, first, count, out);
}

static inline double bsc_random_normal(BscStream stream, size_t index) {
  double pair[2];
  bsc_random_normals(stream, index - index % 2, 2, pair);
  return pair[index % 2];
}
