#include "teaching/what-if.h"

#include <math.h>

const char *const bsc_what_if_keys[] = {"prior", "prior_sd", "reading", "noise_sd", "from", "to"};

/* As shares of the axis. */
static const double least_sd = 1e-3, most_sd = .25, stride = .02, handle_gap = .035;

static gboolean is_deviation(BscWhatIfValue handle) {
  return handle == BSC_WHAT_IF_PRIOR_SD || handle == BSC_WHAT_IF_NOISE_SD;
}

static double length(const BscWhatIf *what_if) {
  return what_if->values[BSC_WHAT_IF_TO] - what_if->values[BSC_WHAT_IF_FROM];
}

static void choose_axis(double *values) {
  const double prior = values[BSC_WHAT_IF_PRIOR], reading = values[BSC_WHAT_IF_READING];
  const double room = fmax(4 * fmax(values[BSC_WHAT_IF_PRIOR_SD], values[BSC_WHAT_IF_NOISE_SD]),
                           fmax(.3 * fabs(prior - reading), 1e-9 * fabs(prior)));
  if (values[BSC_WHAT_IF_FROM] < values[BSC_WHAT_IF_TO])
    return;
  values[BSC_WHAT_IF_FROM] = fmin(prior, reading) - (room > 0 ? room : 1);
  values[BSC_WHAT_IF_TO] = fmax(prior, reading) + (room > 0 ? room : 1);
}

BscWhatIf bsc_what_if_of(const BscCycle *cycle, size_t entry, size_t other,
                         const double given[BSC_N_WHAT_IF_VALUES]) {
  /* Where an input is updated first, the state's own prior is what follows that. */
  const BscCloud *prior = cycle->shots[bsc_cycle_find(cycle, BSC_STAGE_OBSERVED)].cloud;
  const BscReading *reading = bsc_cycle_reading(cycle, entry);
  const double sd = bsc_cloud_deviation(prior, entry), other_sd = bsc_cloud_deviation(prior, other);
  BscWhatIf what_if = {
      {bsc_cloud_mean(prior, entry), sd, reading->value, sqrt(reading->variance), NAN, NAN},
      entry,
      other != entry && other_sd > 0 ? other : BSC_NONE,
      bsc_cloud_mean(prior, other),
      other_sd,
      sd * other_sd > 0 ? bsc_cloud_covariance(prior, entry, other) / (sd * other_sd) : 0,
  };
  what_if.correlation = CLAMP(what_if.correlation, -1, 1);
  for (size_t i = 0; i < BSC_N_WHAT_IF_VALUES; i++)
    what_if.values[i] = isnan(given[i]) ? what_if.values[i] : given[i];
  choose_axis(what_if.values);
  if (!(what_if.values[BSC_WHAT_IF_NOISE_SD] > 0))
    what_if.values[BSC_WHAT_IF_NOISE_SD] = least_sd * length(&what_if);
  return what_if;
}

BscWhatIfPosterior bsc_what_if_posterior(const BscWhatIf *what_if) {
  const double *values = what_if->values;
  const double sd = values[BSC_WHAT_IF_PRIOR_SD], noise = values[BSC_WHAT_IF_NOISE_SD];
  const double p = sd * sd, r = noise * noise;
  const double cross = what_if->correlation * sd * what_if->other_sd;
  const double innovation = values[BSC_WHAT_IF_READING] - values[BSC_WHAT_IF_PRIOR];
  const double gain = p / (p + r), other_gain = cross / (p + r);
  return (BscWhatIfPosterior){
      .gain = gain,
      .mean = values[BSC_WHAT_IF_PRIOR] + gain * innovation,
      .variance = gain * r,
      .other_mean = what_if->other_mean + other_gain * innovation,
      .other_variance = fmax(what_if->other_sd * what_if->other_sd - other_gain * cross, 0),
      .covariance = other_gain * r,
  };
}

/* A deviation's handle keeps clear of the mean's, and changes sides to stay on the axis. */
double bsc_what_if_handle(const BscWhatIf *what_if, BscWhatIfValue handle) {
  const double *values = what_if->values;
  double position = values[handle];
  if (is_deviation(handle)) {
    const double mean = values[handle - 1];
    const double reach = fmax(2 * values[handle], handle_gap * length(what_if));
    position = mean + reach <= values[BSC_WHAT_IF_TO] ? mean + reach : mean - reach;
  }
  return CLAMP(position, values[BSC_WHAT_IF_FROM], values[BSC_WHAT_IF_TO]);
}

static void set(BscWhatIf *what_if, BscWhatIfValue handle, double value) {
  double *values = what_if->values;
  values[handle] = is_deviation(handle)
                       ? CLAMP(value, least_sd * length(what_if), most_sd * length(what_if))
                       : CLAMP(value, values[BSC_WHAT_IF_FROM], values[BSC_WHAT_IF_TO]);
}

void bsc_what_if_drag(BscWhatIf *what_if, BscWhatIfValue handle, double position) {
  set(what_if, handle,
      is_deviation(handle) ? fabs(position - what_if->values[handle - 1]) / 2 : position);
}

void bsc_what_if_nudge(BscWhatIf *what_if, BscWhatIfValue handle, int steps) {
  const double value = what_if->values[handle];
  set(what_if, handle,
      is_deviation(handle) ? value * pow(2, steps / 4.) : value + steps * stride * length(what_if));
}
