#include "modal/stable-poles.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

static const double least_damping = -.005, most_damping = .7;
static const double least_share = 1e-6, least_prominence = 3, least_agreement = .9;

/* A broad resonance, or one seen for few cycles, has a less certain frequency. */
static double tolerance(const BscPole *pole) {
  return fmax(.01 + fabs(pole->mode.damping) / 10, pole->doubt / 2);
}

static double distance(const BscPole *a, const BscPole *b) {
  return fabs(log(a->mode.frequency / b->mode.frequency));
}

static gboolean is_plausible(const BscPole *pole) {
  return pole->significant && pole->share > least_share &&
         pole->mode.damping > least_damping - pole->doubt / 2 && pole->mode.damping < most_damping;
}

static gboolean repeats(const BscPole *pole, const BscPole *other, size_t sensors) {
  return distance(pole, other) < tolerance(pole) &&
         fabs(pole->mode.damping - other->mode.damping) <
             fmax(.005, pole->doubt / 2) + .25 * fabs(pole->mode.damping) &&
         bsc_shape_agreement(pole->shape, other->shape, sensors) > least_agreement;
}

static void mark_stable(BscPole *poles, size_t count, size_t sensors) {
  for (size_t i = 0; i < count; i++)
    for (size_t j = i; j-- > 0 && poles[j].order + 2 >= poles[i].order;)
      poles[i].stable |= poles[j].order < poles[i].order && is_plausible(&poles[i]) &&
                         repeats(&poles[i], &poles[j], sensors);
}

/* The free poles that repeat the seed, the strongest of each order. Returns how many. */
static size_t gather(const BscPole *poles, size_t count, const gboolean *free, size_t seed,
                     size_t sensors, size_t *column) {
  size_t length = 0;
  for (size_t i = 0; i < count; i++) {
    if (!free[i] || !repeats(&poles[seed], &poles[i], sensors))
      continue;
    if (length == 0 || poles[column[length - 1]].order != poles[i].order)
      column[length++] = i;
    else if (poles[i].share > poles[column[length - 1]].share)
      column[length - 1] = i;
  }
  return length;
}

static BscPole median_of(const BscPole *poles, const size_t *column, size_t length) {
  enum { FREQUENCY, DAMPING, SHARE, DRIVEN, N_VALUES };
  g_autofree double *values = g_new(double, N_VALUES *length);
  for (size_t i = 0; i < length; i++) {
    const BscPole *pole = &poles[column[i]];
    values[FREQUENCY * length + i] = pole->mode.frequency;
    values[DAMPING * length + i] = pole->mode.damping;
    values[SHARE * length + i] = pole->share;
    values[DRIVEN * length + i] = pole->driven;
  }
  double medians[N_VALUES];
  for (size_t i = 0; i < N_VALUES; i++)
    medians[i] = gsl_stats_median(values + i * length, 1, length);
  BscPole median = {{medians[FREQUENCY], fmax(medians[DAMPING], 0)},
                    length,
                    NULL,
                    medians[SHARE],
                    medians[DRIVEN]};
  double nearest = INFINITY;
  for (size_t i = 0; i < length; i++) {
    const double off = cabs(bsc_mode_root(poles[column[i]].mode) - bsc_mode_root(median.mode));
    if (off < nearest) {
      nearest = off;
      median.shape = poles[column[i]].shape;
      median.doubt = poles[column[i]].doubt;
    }
  }
  return median;
}

/* Of the mean power in windows of so many lines that lie between two lines. */
static double extreme(const BscBandSpectra *spectra, size_t sensor, double from, double to,
                      size_t width, double (*pick)(double, double)) {
  double found = NAN;
  const size_t end = MIN((size_t)round(to) + 1, spectra->lines);
  for (size_t k = (size_t)fmax(round(from), 1); k + width <= end; k++)
    found = pick(found, gsl_stats_mean(spectra->power + k * spectra->n_sensors + sensor,
                                       spectra->n_sensors, width));
  return found;
}

/* The edge of a load's band, or a sensor's filter, also gives stable poles, but no peak. */
static gboolean makes_a_peak(const BscPole *mode, const BscBandSpectra *spectra) {
  const double line = mode->mode.frequency / spectra->resolution;
  const double near = fmax(1, mode->mode.damping * line),
               far = fmax(4, fmin(.1 + 6 * mode->mode.damping, .8) * line);
  if (spectra->lines == 0 || line < 4)
    return mode->mode.damping < .2;
  const size_t top = (size_t)near, flank = (size_t)(far / 3);
  for (size_t i = 0; i < spectra->n_sensors; i++)
    if (extreme(spectra, i, line - near, line + near, top, fmax) >
        least_prominence * fmax(extreme(spectra, i, line - far, line, flank, fmin),
                                extreme(spectra, i, line, line + far, flank, fmin)))
      return TRUE;
  return FALSE;
}

static gboolean is_coherent(const BscPole *mode, const BscBandSpectra *spectra) {
  const size_t line =
      spectra->lines > 0 ? (size_t)round(mode->mode.frequency / spectra->resolution) : 0;
  return line < spectra->lines &&
         gsl_stats_max(spectra->coherence + line * spectra->n_sensors, 1, spectra->n_sensors) > .9;
}

/* A column that is both faint and short is chance. The rest must show in the spectra, or else
 * plainly follow the inputs. */
static gboolean is_a_mode(const BscPole *mode, size_t n_orders, const BscBandSpectra *spectra) {
  const gboolean tall = 5 * mode->order >= 3 * n_orders;
  return (tall || mode->share >= BSC_FAINT_SHARE) &&
         (mode->driven > .8 || makes_a_peak(mode, spectra) || (tall && is_coherent(mode, spectra)));
}

GArray *bsc_find_stable_modes(const BscSubspace *subspace, const BscBand *band,
                              const BscBandSpectra *spectra) {
  BscPole *poles = (BscPole *)subspace->poles->data;
  const size_t count = subspace->poles->len, sensors = band->n_sensors;
  g_autofree gboolean *free = g_new(gboolean, count);
  g_autofree size_t *column = g_new(size_t, count);
  GArray *modes = g_array_new(FALSE, FALSE, sizeof(BscPole));
  mark_stable(poles, count, sensors);
  for (size_t i = 0; i < count; i++)
    free[i] = poles[i].stable;
  while (TRUE) {
    size_t best = 0, longest = 0;
    for (size_t seed = 0; seed < count; seed++) {
      const size_t length = free[seed] ? gather(poles, count, free, seed, sensors, column) : 0;
      best = length > longest ? seed : best;
      longest = MAX(longest, length);
    }
    if (longest < MAX(2, subspace->n_orders / 3))
      return modes;
    const BscPole mode =
        median_of(poles, column, gather(poles, count, free, best, sensors, column));
    for (size_t i = 0; i < longest; i++)
      free[column[i]] = FALSE;
    if (is_a_mode(&mode, subspace->n_orders, spectra))
      g_array_append_val(modes, mode);
  }
}
