#include "filters/weights.h"

#include "numerics/matrix.h"

#include <math.h>

void bsc_measurement_errors(const BscMeasurement *measurement, const BscSystem *system,
                            BscBatch components, BscBatch derived, BscBatch errors) {
  const BscMatrixKernels *matrix = BSC_KERNELS(bsc_matrix_kernels);
  for (size_t i = 0; i < measurement->count; i++)
    matrix->shift(bsc_system_source(system, components, derived, measurement->source[i]),
                  -measurement->value[i], errors.lanes, bsc_batch_row(errors, i));
}

void bsc_part_log_likelihood(const BscMeasurement *measurement, BscNoisePart noise, BscBatch errors,
                             double *out) {
  const BscWeightKernels *kernels = BSC_KERNELS(bsc_weight_kernels);
  const double square = noise.scale * noise.scale;
  BscLogSum determinant = {1, 0};
  for (size_t i = 0; i < measurement->count; i++)
    bsc_log_sum_add(&determinant, 2 * M_PI * square * measurement->variance[i]);
  bsc_fill(out, errors.lanes, -bsc_log_sum_value(determinant) / 2);
  for (size_t i = 0; i < measurement->count; i++)
    kernels->add_square(bsc_batch_row(errors, i), -noise.offset * sqrt(measurement->variance[i]),
                        -.5 / (square * measurement->variance[i]), errors.lanes, out);
}

void bsc_log_likelihood(const BscMeasurement *measurement, const BscMixture *noise, BscBatch errors,
                        double *scratch, double *out) {
  if (noise->count == 1) {
    bsc_part_log_likelihood(measurement, noise->parts[0], errors, out);
    return;
  }
  bsc_fill(out, errors.lanes, -INFINITY);
  for (size_t part = 0; part < noise->count; part++) {
    const double log_weight = log(noise->parts[part].weight);
    bsc_part_log_likelihood(measurement, noise->parts[part], errors, scratch);
    for (size_t j = 0; j < errors.lanes; j++)
      out[j] = bsc_log_add(out[j], scratch[j] + log_weight);
  }
}
