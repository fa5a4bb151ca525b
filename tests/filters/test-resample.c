#include "filters/resample.h"

#include <math.h>
#include <string.h>

enum { COUNT = 9, TRIALS = 20000 };

/* Dead particles at both ends and between; the sum falls short of 1. */
static const double weights[COUNT] = {0, .02, .31, 0, 0, .17, .4999999999, 0, 0};

static void test_scheme(gconstpointer data) {
  const BscResampling scheme = (BscResampling)((const BscChoice *)data - bsc_resampling_choices);
  double mean[COUNT] = {0}, variance = 0;
  for (uint64_t trial = 0; trial < TRIALS; trial++) {
    double copy[COUNT], children[COUNT] = {0};
    uint32_t parents[COUNT + 1];
    memcpy(copy, weights, sizeof copy);
    bsc_resample(scheme, bsc_stream_new(trial, "test"), COUNT, copy, parents);
    for (size_t i = 0; i < COUNT; i++) {
      g_assert_cmpuint(parents[i], <, COUNT);
      g_assert_cmpfloat(weights[parents[i]], >, 0);
      g_assert_true(i == 0 || parents[i] >= parents[i - 1]);
      children[parents[i]]++;
    }
    for (size_t j = 0; j < COUNT; j++) {
      mean[j] += children[j] / TRIALS;
      g_assert_true(scheme != BSC_RESAMPLE_SYSTEMATIC ||
                    fabs(children[j] - COUNT * weights[j]) < 1);
      g_assert_true(scheme != BSC_RESAMPLE_RESIDUAL || children[j] >= floor(COUNT * weights[j]));
    }
    variance += pow(children[2] - COUNT * weights[2], 2) / TRIALS;
  }
  for (size_t j = 0; j < COUNT; j++)
    g_assert_cmpfloat_with_epsilon(mean[j], COUNT * weights[j], .04);
  /* Particle 2 spans 0.18 to 2.97 of the comb, and has 0.79 of the two residual draws. */
  const double variances[] = {.79 * .21, .82 * .18 + .97 * .03, 2 * .395 * .605, COUNT * .31 * .69};
  g_assert_cmpfloat_with_epsilon(variance, variances[scheme], .035 * variances[scheme]);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  for (const BscChoice *scheme = bsc_resampling_choices; scheme->id; scheme++) {
    g_autofree char *path = g_strconcat("/resample/", scheme->id, NULL);
    g_test_add_data_func(path, scheme, test_scheme);
  }
  return g_test_run();
}
