/* Box-Muller in plain loops that the compiler vectorises. Built without fused multiply-adds, so
 * that every level rounds alike. */
#include "numerics/random.h"
#include "numerics/vector.h"

#include <string.h>

enum { CHUNK = 256, PAIRS_AT_ONCE = 16 };

/* log(x) = e ln 2 + 2 atanh((m - 1)/(m + 1)), with x = 2^e m and m within a factor √2 of 1. */
BSC_INLINE float logarithm(float x) {
  const int32_t root_half = 0x3f3504f3;
  int32_t bits;
  memcpy(&bits, &x, sizeof bits);
  const int32_t exponent = (bits - root_half) >> 23;
  bits = ((bits - root_half) & 0x7fffff) + root_half;
  float m;
  memcpy(&m, &bits, sizeof m);
  const float s = (m - 1) / (m + 1), q = s * s;
  return (float)exponent * (float)M_LN2 +
         s * ((2 + q * (2.F / 3)) + q * q * (2.F / 5 + q * (2.F / 7)));
}

BSC_INLINE void generate(BscStream stream, size_t first, size_t count, float *restrict out) {
  const size_t pairs = bsc_round_up((count + 1) / 2, PAIRS_AT_ONCE);
  alignas(64) uint32_t high[CHUNK / 2], low[CHUNK / 2];
  for (size_t i = 0; i < pairs; i++) {
    const uint64_t bits = bsc_random_bits(stream, first / 2 + i);
    high[i] = (uint32_t)(bits >> 32);
    low[i] = (uint32_t)bits;
  }
  /* Short loops let the processor overlap their long chains of dependent operations. */
  alignas(64) float logarithms[CHUNK / 2];
  for (size_t i = 0; i < pairs; i++)
    logarithms[i] = logarithm(((float)(int32_t)(high[i] >> 1) + .5F) * 0x1p-31F);
  for (size_t i = 0; i < pairs; i++) {
    const float length = sqrtf(-2 * logarithms[i]);
    /* An angle within ±45°; two spare bits mirror it into the other three quarters. */
    const float a = (float)(int32_t)low[i] * (float)(M_PI_4 * 0x1p-31), q = a * a;
    const float sine = a * ((1 - q * (1.F / 6)) + q * q * (1.F / 120 - q * (1.F / 5040)));
    const float cosine = (1 - q * .5F) + q * q * (1.F / 24 - q * (1.F / 720 - q * (1.F / 40320)));
    const float radius = high[i] & 1 ? -length : length;
    out[2 * i] = radius * (low[i] & 1 ? sine : cosine);
    out[2 * i + 1] = radius * (low[i] & 1 ? cosine : sine);
  }
}

static void add_normals(BscStream stream, size_t first, size_t count, double scale,
                        double *values) {
  alignas(64) float chunk[CHUNK];
  for (size_t done = 0; done < count; done += CHUNK) {
    const size_t size = MIN(CHUNK, count - done);
    generate(stream, first + done, size, chunk);
    for (size_t i = 0; i < size; i++)
      // NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage,clang-analyzer-core.UndefinedBinaryOperatorResult)
      values[done + i] += scale * (double)chunk[i];
  }
}

static void normals(BscStream stream, size_t first, size_t count, double *out) {
  memset(out, 0, count * sizeof *out);
  add_normals(stream, first, count, 1, out);
}

const BscRandomKernels BSC_KERNEL_TABLE(bsc_random_kernels) = {normals, add_normals};
