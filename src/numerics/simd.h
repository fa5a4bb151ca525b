/* Batches, and the choice of vector instructions at run time.
 *
 * Every *-kernels.c file is compiled once for each level and exports one constant table of
 * functions; BSC_KERNELS picks the table that this processor can run. */
#pragma once

#include <glib.h>
#include <stdalign.h>

/* Points that go through a model together. A row of a batch is a whole number of tiles. */
enum { BSC_TILE = 16 };

typedef struct {
  alignas(64) double lane[BSC_TILE];
} BscTile;

/* Points with one row a component; rows start `stride` apart and are aligned as tiles. */
typedef struct {
  double *values;
  size_t stride;
  size_t lanes; /* a multiple of BSC_TILE */
} BscBatch;

static inline double *bsc_batch_row(BscBatch batch, size_t row) {
  return batch.values + row * batch.stride;
}

/* The rows from `row` on. */
static inline BscBatch bsc_batch_from(BscBatch batch, size_t row) {
  return (BscBatch){bsc_batch_row(batch, row), batch.stride, batch.lanes};
}

/* Some lanes of every row. */
static inline BscBatch bsc_batch_slice(BscBatch batch, size_t first, size_t lanes) {
  return (BscBatch){batch.values + first, batch.stride, lanes};
}

static inline BscTile *bsc_batch_tile(BscBatch batch, size_t row, size_t lane) {
  return (BscTile *)(bsc_batch_row(batch, row) + lane);
}

static inline size_t bsc_round_up(size_t count, size_t unit) {
  return (count + unit - 1) / unit * unit;
}

static inline void bsc_fill(double *values, size_t count, double value) {
  for (size_t i = 0; i < count; i++)
    values[i] = value;
}

typedef enum { BSC_SIMD_BASELINE, BSC_SIMD_AVX2, BSC_SIMD_AVX512 } BscSimdLevel;

/* The best level that the processor has, or a lower one named by BAYESCOPE_SIMD. */
BscSimdLevel bsc_simd_level(void);
const char *bsc_simd_name(BscSimdLevel level);

/* Applies to objects made from now on. FALSE if the processor lacks the level. */
gboolean bsc_simd_choose(BscSimdLevel level);

#ifdef __x86_64__
#define BSC_DECLARE_KERNELS(Type, name)                                                            \
  extern const Type name##_baseline, name##_avx2, name##_avx512
#define BSC_KERNELS(name)                                                                          \
  (bsc_simd_level() == BSC_SIMD_AVX512 ? &name##_avx512                                            \
   : bsc_simd_level() == BSC_SIMD_AVX2 ? &name##_avx2                                              \
                                       : &name##_baseline)
#else
#define BSC_DECLARE_KERNELS(Type, name) extern const Type name##_baseline
#define BSC_KERNELS(name) (&name##_baseline)
#endif
