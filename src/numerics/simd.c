#include "numerics/simd.h"

#include <stdatomic.h>

static atomic_int chosen = -1;

static BscSimdLevel best_level(void) {
#ifdef __x86_64__
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
    return BSC_SIMD_BASELINE;
  return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                 __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw")
             ? BSC_SIMD_AVX512
             : BSC_SIMD_AVX2;
#else
  return BSC_SIMD_BASELINE;
#endif
}

const char *bsc_simd_name(BscSimdLevel level) {
  static const char *const names[] = {"baseline", "avx2", "avx512"};
  return names[level];
}

gboolean bsc_simd_choose(BscSimdLevel level) {
  if (level > best_level())
    return FALSE;
  chosen = (int)level;
  return TRUE;
}

BscSimdLevel bsc_simd_level(void) {
  if (chosen < 0) {
    BscSimdLevel level = BSC_SIMD_BASELINE;
    while (level < best_level() && g_strcmp0(g_getenv("BAYESCOPE_SIMD"), bsc_simd_name(level)) != 0)
      level++;
    chosen = (int)level;
  }
  return (BscSimdLevel)chosen;
}
