#include "simulation/excitation.h"

#include "base/error.h"

#include <gsl/gsl_fft_halfcomplex.h>
#include <gsl/gsl_fft_real.h>
#include <math.h>
#include <string.h>

/* What a filter multiplies the line at a frequency by. */
typedef double (*Gain)(double frequency, double first, double second);

static void coloured_noise(BscStream stream, Gain gain, double first, double second, double dt,
                           size_t rows, double *out) {
  size_t size = 2;
  while (size < rows)
    size *= 2;
  g_autofree double *lines = g_new(double, size);
  bsc_random_normals(stream, 0, size, lines);
  gsl_fft_real_radix2_transform(lines, 1, size);
  for (size_t i = 0; i < size; i++)
    lines[i] *= gain((double)MIN(i, size - i) / ((double)size * dt), first, second);
  gsl_fft_halfcomplex_radix2_inverse(lines, 1, size);
  memcpy(out, lines, rows * sizeof *out);
}

static double band_gain(double frequency, double low, double high) {
  return frequency >= low && frequency <= high;
}

/* FALSE if all are zero. */
static gboolean scale_to_unit_rms(double *values, size_t count) {
  double squares = 0;
  for (size_t i = 0; i < count; i++)
    squares += values[i] * values[i];
  for (size_t i = 0; squares > 0 && i < count; i++)
    values[i] /= sqrt(squares / (double)count);
  return squares > 0;
}

static gboolean band_noise(BscStream stream, double low, double high, double dt, size_t rows,
                           double *out, GError **error) {
  coloured_noise(stream, band_gain, low, high, dt, rows, out);
  return scale_to_unit_rms(out, rows) ||
         bsc_fail_at(error, "to", _("a record this short has no frequency from %g to %g Hz"), low,
                     high);
}

/* White noise through two lags in a row, which is the Matérn 3/2 process. */
static double gust_gain(double frequency, double length, double unused G_GNUC_UNUSED) {
  const double r = 2 * M_PI * frequency * length;
  return 3 / (3 + r * r);
}

/* Kanai and Tajimi's soil layer. Clough and Penzien's high-pass, at a tenth of its frequency, keeps
 * the ground from drifting away. */
static double ground_gain(double frequency, double ground, double damping) {
  const double r = frequency / ground, low = 10 * r;
  return hypot(1, 2 * damping * r) / hypot(1 - r * r, 2 * damping * r) * low * low /
         hypot(1 - low * low, 2 * damping * low);
}

/* Under Jennings, Housner and Tsai's envelope, and scaled to a unit peak. */
static void earthquake(const BscLoad *load, BscStream stream, double dt, size_t rows, double *out) {
  const double rise = load->rise, end = rise + load->strong, decay = load->decay;
  coloured_noise(stream, ground_gain, load->ground_frequency, load->ground_damping, dt, rows, out);
  double peak = 0;
  for (size_t i = 0; i < rows; i++) {
    const double t = (double)i * dt;
    out[i] *= t < rise ? pow(t / rise, 2) : exp(-MAX(0, t - end) / decay);
    peak = MAX(peak, fabs(out[i]));
  }
  for (size_t i = 0; peak > 0 && i < rows; i++)
    out[i] /= peak;
}

static double sinc(double x) {
  return x == 0 ? 1 : sin(M_PI * x) / (M_PI * x);
}

/* A weighted mean about `t` that takes out what samples dt apart would alias (Lanczos's kernel). */
static double smoothed(const BscSamples *samples, size_t near, double t, double dt) {
  enum { LOBES = 8 };
  const double *time = samples->time;
  double sum = 0, weights = 0;
  size_t j = near;
  while (j > 0 && time[j - 1] > t - LOBES * dt)
    j--;
  for (; j < samples->count && time[j] < t + LOBES * dt; j++) {
    const double x = (time[j] - t) / dt;
    const double span = time[MIN(j + 1, samples->count - 1)] - time[j > 0 ? j - 1 : 0];
    const double weight = span * sinc(x) * sinc(x / LOBES);
    sum += weight * samples->values[j];
    weights += weight;
  }
  return sum / weights;
}

/* Samples no closer than the rows are joined by straight lines. After the last, the load is 0. */
static void resample(const BscSamples *samples, double dt, size_t rows, double *out) {
  const double *time = samples->time, *values = samples->values;
  const size_t last = samples->count - 1;
  const gboolean finer = (time[last] - time[0]) / (double)last < .99 * dt;
  for (size_t i = 0, j = 0; i < rows; i++) {
    const double t = time[0] + (double)i * dt;
    if (t > time[last] + 1e-6 * dt)
      break;
    while (j + 1 < last && time[j + 1] <= t)
      j++;
    const double step = time[j + 1] - time[j];
    out[i] = finer && step < dt ? smoothed(samples, j, t, dt)
                                : values[j] + (t - time[j]) / step * (values[j + 1] - values[j]);
  }
}

static gboolean check_frequencies(const BscLoad *load, double dt, GError **error) {
  static const char *const keys[] = {"frequency", "ground_frequency", "to", "from"};
  const double values[] = {load->frequency, load->ground_frequency, load->to, load->from};
  for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
    if (values[i] > .5 / dt)
      return bsc_fail_at(error, keys[i], _("%g Hz is above half the sample rate, %g Hz"), values[i],
                         .5 / dt);
  return TRUE;
}

static gboolean unit_shape(const BscLoad *load, BscStream stream, const BscSamples *samples,
                           double dt, size_t rows, double *out, GError **error) {
  const BscLoadShape shape = load->shape;
  const double from = shape == BSC_LOAD_SINE ? load->frequency : load->from;
  const double to = shape == BSC_LOAD_SINE ? from : load->to;
  const double pulse_rows = MAX(1, round(load->width / dt));
  switch (shape) {
  case BSC_LOAD_BAND:
    return band_noise(stream, from, to, dt, rows, out, error);
  case BSC_LOAD_WHITE:
    bsc_random_normals(stream, 0, rows, out);
    break;
  case BSC_LOAD_GUST:
    coloured_noise(stream, gust_gain, load->length, 0, dt, rows, out);
    scale_to_unit_rms(out, rows);
    break;
  case BSC_LOAD_SINE:
  case BSC_LOAD_SWEEP:
    for (size_t i = 0; i < rows; i++) {
      const double mean_frequency = from + (to - from) * (double)i / (2 * (double)rows);
      out[i] = sin(2 * M_PI * mean_frequency * (double)i * dt);
    }
    break;
  case BSC_LOAD_IMPULSE:
    bsc_fill(out, (size_t)MIN(pulse_rows, (double)rows), 1);
    break;
  case BSC_LOAD_EARTHQUAKE:
    earthquake(load, stream, dt, rows, out);
    break;
  case BSC_LOAD_RECORD:
    resample(samples, dt, rows, out);
    break;
  }
  return TRUE;
}

size_t bsc_first_row_from(double time, double dt, size_t rows) {
  return (size_t)CLAMP(ceil(time / dt - 1e-6), 0, (double)rows);
}

gboolean bsc_excitation_add(const BscLoad *load, BscStream stream, const BscSamples *samples,
                            double dt, size_t rows, double *values, GError **error) {
  const size_t first = bsc_first_row_from(load->start, dt, rows);
  if (first == rows)
    return bsc_fail_at(error, "start", _("is after the end of the record"));
  const size_t count = rows - first;
  g_autofree double *shape = g_new0(double, count);
  if (!check_frequencies(load, dt, error) ||
      !unit_shape(load, stream, samples, dt, count, shape, error))
    return FALSE;
  /* Each shape has just one of the three. */
  const double size = load->rms + load->amplitude + load->scale;
  const double ramp = load->ramp;
  for (size_t i = 0; i < count; i++)
    values[first + i] += size * shape[i] * ((double)i * dt < ramp ? (double)i * dt / ramp : 1);
  return TRUE;
}
