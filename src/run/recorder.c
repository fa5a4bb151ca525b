#include "run/recorder.h"

#include "filters/marginal.h"

#include <math.h>

/* A Gaussian's mode is its mean; that of a parameter kept positive is the log-normal's. */
static double gaussian_mode(const BscFilter *filter, size_t signal, double mean) {
  for (size_t i = 0; i < filter->system->size; i++)
    if (filter->system->components[i].signal == signal && filter->system->components[i].logarithm)
      return exp(filter->moments.mean[i] - filter->moments.variance[i]);
  return mean;
}

static void store_options(BscRecorder *recorder, BscFilter *filter, size_t row) {
  const double band = filter->options.quantiles;
  if (recorder->cloud)
    bsc_filter_snapshot(filter, recorder->cloud);
  for (size_t i = 0; i < recorder->result->n_estimates; i++) {
    const BscEstimate *estimate = &recorder->result->estimates[i];
    if (estimate->map)
      estimate->map[row] = recorder->cloud
                               ? bsc_marginal_mode(recorder->cloud, i, estimate->mean[row],
                                                   estimate->sd[row], filter->moments.ess)
                               : gaussian_mode(filter, estimate->signal, estimate->mean[row]);
    if (estimate->low) {
      estimate->low[row] =
          bsc_marginal_quantile(recorder->cloud, i, (1 - band) / 2, recorder->scratch);
      estimate->high[row] =
          bsc_marginal_quantile(recorder->cloud, i, (1 + band) / 2, recorder->scratch);
    }
  }
}

static void store_matching(BscResult *result, const BscFilter *filter, size_t row) {
  const double *factors = filter->moments.matched;
  if (result->q_factor)
    result->q_factor[row] = factors[0];
  for (size_t i = 0; !result->q_factor && i < result->n_innovations; i++)
    result->innovations[i].matched_r[row] =
        factors[i] * bsc_covariance_variance(&filter->system->r, i);
}

static void take(BscSink *sink, BscFilter *filter) {
  BscRecorder *recorder = (BscRecorder *)sink;
  const size_t row = recorder->result->dataset ? filter->measurement.row : 0;
  const BscMoments *moments = bsc_filter_moments(filter);
  BscResult *result = recorder->result;
  for (size_t i = 0; i < result->n_estimates; i++) {
    const size_t source = filter->system->reported[i].source;
    result->estimates[i].mean[row] = moments->mean[source];
    result->estimates[i].sd[row] = sqrt(moments->variance[source]);
  }
  for (size_t i = 0; i < result->n_innovations; i++) {
    result->innovations[i].value[row] = result->innovations[i].sd[row] = NAN;
    result->innovations[i].gated += filter->measurement.fate[i] == BSC_SAMPLE_GATED;
  }
  for (size_t i = 0; i < filter->measurement.count; i++) {
    const BscInnovation *innovation = &result->innovations[filter->measurement.channel[i]];
    innovation->value[row] = moments->innovation[i];
    innovation->sd[row] = sqrt(moments->innovation_variance[i]);
  }
  const gboolean measured = filter->measurement.count > 0;
  result->nis[row] = bsc_filter_freedoms(filter) > 0 ? moments->nis : NAN;
  if (result->freedoms)
    result->freedoms[row] = (double)bsc_filter_freedoms(filter);
  recorder->log_likelihood += measured ? moments->log_likelihood : 0;
  result->log_likelihood[row] = recorder->log_likelihood;
  if (result->ess) {
    result->ess[row] = moments->ess;
    result->distinct[row] = (double)moments->distinct;
    result->resampled[row] = moments->resampled;
  }
  if (recorder->cloud || result->estimates[0].map)
    store_options(recorder, filter, row);
  if (filter->options.matching != BSC_MATCH_NONE)
    store_matching(result, filter, row);
  atomic_store_explicit(&result->rows, row + 1, memory_order_release);
}

void bsc_recorder_init(BscRecorder *recorder, BscStepper *stepper, BscResult *result) {
  const BscFilter *filter = stepper->filter;
  const BscFilterOptions *options = &filter->options;
  *recorder = (BscRecorder){.sink = {take}, .result = result};
  if (options->particles > 0 && (options->quantiles > 0 || options->map))
    recorder->cloud = bsc_cloud_new(filter->system);
  if (options->quantiles > 0)
    recorder->scratch = BSC_NEW(filter->arena, double, 2 * options->particles);
  bsc_stepper_add_sink(stepper, &recorder->sink);
}

void bsc_recorder_clear(BscRecorder *recorder) {
  g_clear_pointer(&recorder->cloud, bsc_cloud_unref);
}
