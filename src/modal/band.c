#include "modal/band.h"

#include <math.h>

enum { SHORTEST_HORIZON = 5, LONGEST_HORIZON = 40 };
enum { USEFUL_PAST = 36, PAST_VALUES = 200, FEWEST_ROWS = 60 };
/* Rows for each value of the past: the fewest, and enough that little of the fit is chance. */
enum { FEWEST_A_VALUE = 3, AMPLE_A_VALUE = 8 };
/* The products and the rows that a band may take. */
static const double most_products = 2e8, most_rows = 1e5;

size_t bsc_band_fewest_rows(size_t channels) {
  return MAX(FEWEST_ROWS, SHORTEST_HORIZON * (FEWEST_A_VALUE * channels + 2));
}

size_t bsc_band_horizon(size_t rows, size_t channels) {
  const size_t borne = MAX(
      rows / (AMPLE_A_VALUE * channels + 2),
      MIN(rows / (FEWEST_A_VALUE * channels + 2), MAX(USEFUL_PAST / channels, SHORTEST_HORIZON)));
  return rows < bsc_band_fewest_rows(channels)
             ? 0
             : MIN(borne, CLAMP(PAST_VALUES / channels, SHORTEST_HORIZON, LONGEST_HORIZON));
}

/* Adds a channel unless it would cost most of the rows that the others leave. */
static gboolean admit(const BscRate *rate, const BscRateChannel *channel, guint8 *missing) {
  size_t before = 0, after = 0;
  for (size_t k = 0; k < rate->rows; k++) {
    before += !missing[k];
    after += !missing[k] && !channel->missing[k];
  }
  if (channel->own_step > 1.01 * rate->dt || 3 * after < before)
    return FALSE;
  for (size_t k = 0; k < rate->rows; k++)
    missing[k] |= channel->missing[k];
  return TRUE;
}

static size_t fullest_sensor(const BscRate *rate) {
  size_t fullest = BSC_NONE, most = 0;
  for (size_t i = rate->n_inputs; i < rate->n_inputs + rate->n_sensors; i++) {
    size_t present = 0;
    for (size_t k = 0; k < rate->rows; k++)
      present += !rate->channels[i].missing[k];
    if (present > most && rate->channels[i].own_step <= 1.01 * rate->dt) {
      most = present;
      fullest = i;
    }
  }
  return fullest;
}

static void choose_channels(BscBand *band, const BscRate *rate, guint8 *missing) {
  const size_t first = fullest_sensor(rate);
  if (first == BSC_NONE)
    return;
  for (size_t k = 0; k < rate->rows; k++)
    missing[k] = rate->channels[first].missing[k];
  for (size_t i = 0; i < rate->n_inputs + rate->n_sensors; i++) {
    if (!admit(rate, &rate->channels[i], missing))
      continue;
    band->channels[band->n_inputs + band->n_sensors] = &rate->channels[i];
    if (i < rate->n_inputs)
      band->n_inputs++;
    else
      band->places[band->n_sensors++] = i - rate->n_inputs;
  }
}

static double loudness(const BscBand *band, const guint8 *missing, size_t row) {
  double sum = 0;
  for (size_t i = band->n_inputs; !missing[row] && i < band->n_inputs + band->n_sensors; i++)
    sum += band->channels[i]->values[row] * band->channels[i]->values[row] /
           band->channels[i]->variance;
  return sum;
}

static BscStretch loudest(const BscBand *band, const guint8 *missing, size_t rows, size_t length) {
  BscStretch best = {0, MIN(rows, length)};
  double gain = 0, most = 0;
  for (size_t end = length; end < rows; end++) {
    gain += loudness(band, missing, end) - loudness(band, missing, end - length);
    if (gain > most) {
      most = gain;
      best = (BscStretch){end + 1 - length, end + 1};
    }
  }
  return best;
}

/* Stretches go on across gaps of up to `tolerated` rows. Returns the rows in them. */
static size_t cut(BscBand *band, const guint8 *missing, BscStretch part, size_t tolerated) {
  size_t rows = 0;
  band->n_stretches = band->windows = 0;
  for (size_t first = part.first; first < part.end; first++) {
    if (missing[first])
      continue;
    size_t last = first;
    for (size_t k = first; k < part.end && k <= last + tolerated + 1; k++)
      last = missing[k] ? last : k;
    rows += last + 1 - first;
    if (last + 1 - first >= 2 * band->horizon) {
      band->stretches[band->n_stretches++] = (BscStretch){first, last + 1};
      band->windows += last + 2 - first - 2 * band->horizon;
    }
    first = last;
  }
  return rows;
}

BscBand bsc_band_new(BscArena *arena, const BscRate *rate) {
  static const size_t tolerances[] = {0, 3, 10};
  BscBand band = {rate->dt,
                  .channels =
                      BSC_NEW(arena, const BscRateChannel *, rate->n_inputs + rate->n_sensors),
                  .places = BSC_NEW(arena, size_t, rate->n_sensors)};
  g_autofree guint8 *missing = g_new0(guint8, rate->rows);
  choose_channels(&band, rate, missing);
  if (band.n_sensors == 0)
    return band;
  const size_t channels = band.n_inputs + band.n_sensors;
  const double row_cost = 2 * (double)(bsc_band_horizon(G_MAXINT, channels) * channels * channels);
  const BscStretch part =
      loudest(&band, missing, rate->rows, (size_t)fmin(most_products / row_cost, most_rows));
  band.stretches = BSC_NEW(arena, BscStretch, (part.end - part.first) / SHORTEST_HORIZON + 1);
  /* Gaps are first met by a shorter horizon, and only then by trusting their bridges. */
  for (size_t i = 0; i < G_N_ELEMENTS(tolerances); i++) {
    const size_t longest = bsc_band_horizon(part.end - part.first, channels);
    const size_t shortest = i + 1 < G_N_ELEMENTS(tolerances) ? longest / 3 : 0;
    for (band.horizon = longest; band.horizon >= MAX(shortest, SHORTEST_HORIZON); band.horizon--) {
      const size_t rows = cut(&band, missing, part, tolerances[i]);
      if (3 * band.windows >= rows && band.windows >= FEWEST_A_VALUE * band.horizon * channels)
        return band;
    }
  }
  band.horizon = 0;
  return band;
}

double bsc_band_doubt(const BscBand *band, BscMode mode) {
  const double cycles = mode.frequency * band->dt * (double)(band->windows + 2 * band->horizon);
  return fmax(2 * sqrt(fabs(mode.damping) / (2 * M_PI * cycles)), .2 / cycles);
}
