#include "modal/spectra.h"

#include "numerics/eigenvectors.h"

#include <gsl/gsl_fft_complex.h>
#include <gsl/gsl_linalg.h>
#include <math.h>

enum { SHORTEST_SEGMENT = 16, LONGEST_SEGMENT = 2048, OVERLAP = 4 };
/* An input with less of its variance about a frequency excites nothing there that can be measured.
 */
static const double faintest_input = 1e-4;

/* The longest power of two that leaves a few segments to average. */
static size_t segment_length(const BscBand *band) {
  size_t length = LONGEST_SEGMENT;
  for (; length >= SHORTEST_SEGMENT; length /= 2) {
    size_t rows = 0;
    for (size_t s = 0; s < band->n_stretches; s++)
      if (band->stretches[s].end - band->stretches[s].first >= length)
        rows += band->stretches[s].end - band->stretches[s].first;
    if (rows >= (2 + band->n_inputs / 2) * length && 2 * rows >= band->windows)
      break;
  }
  return length;
}

static void transform(const double *values, size_t length, double complex *out) {
  double mean = 0;
  for (size_t k = 0; k < length; k++)
    mean += values[k] / (double)length;
  for (size_t k = 0; k < length; k++)
    out[k] = (values[k] - mean) * (1 - cos(2 * M_PI * (double)k / (double)length)) / 2;
  gsl_fft_complex_radix2_forward((double *)out, 1, length);
}

/* cross[line][channel][input] is the channel times the input's conjugate. Returns the segments. */
static size_t average(const BscBand *band, size_t length, double *power, double complex *cross) {
  const size_t m = band->n_inputs, channels = m + band->n_sensors;
  g_autofree double complex *lines = g_new(double complex, channels *length);
  size_t segments = 0;
  for (size_t s = 0; s < band->n_stretches; s++)
    for (size_t first = band->stretches[s].first; first + length <= band->stretches[s].end;
         first += length / OVERLAP, segments++)
      for (size_t i = 0; i < channels; i++) {
        transform(band->channels[i]->values + first, length, lines + i * length);
        for (size_t k = 0; k < length / 2; k++) {
          power[k * channels + i] += bsc_squared_magnitude(lines[i * length + k]);
          for (size_t j = 0; j < m && j <= i; j++)
            cross[(k * channels + i) * m + j] +=
                lines[i * length + k] * conj(lines[j * length + k]);
        }
      }
  return segments;
}

/* H Gᵤᵤ = Gᵧᵤ, solved as its conjugate transpose. Overwrites the line's cross-spectra. */
static void solve_line(BscBandSpectra *spectra, size_t line, const double *power,
                       double complex *cross, gboolean excited) {
  const size_t m = spectra->n_inputs;
  gsl_matrix_complex_view inputs = gsl_matrix_complex_view_array((double *)cross, m, m);
  for (size_t j = 0; j < m; j++)
    cross[j * m + j] = power[j] * (1 + 1e-9);
  excited = excited && gsl_linalg_complex_cholesky_decomp(&inputs.matrix) == GSL_SUCCESS;
  for (size_t i = 0; i < spectra->n_sensors; i++) {
    const size_t at = line * spectra->n_sensors + i;
    double complex *response = spectra->response + at * m;
    const double complex *with_inputs = cross + (m + i) * m;
    gsl_vector_complex_view vector = gsl_vector_complex_view_array((double *)response, m);
    for (size_t j = 0; j < m; j++)
      response[j] = excited ? conj(with_inputs[j]) : (double complex)NAN;
    if (excited)
      gsl_linalg_complex_cholesky_svx(&inputs.matrix, &vector.vector);
    for (size_t j = 0; excited && j < m; j++) {
      spectra->coherence[at] += creal(with_inputs[j] * response[j]) / power[m + i];
      response[j] = conj(response[j]);
    }
  }
}

BscBandSpectra bsc_band_spectra(BscArena *arena, const BscBand *band) {
  const size_t length = segment_length(band), lines = length / 2;
  const size_t m = band->n_inputs, l = band->n_sensors, channels = m + l;
  if (length < SHORTEST_SEGMENT)
    return (BscBandSpectra){0};
  BscBandSpectra spectra = {lines,
                            1 / (band->dt * (double)length),
                            l,
                            m,
                            BSC_NEW(arena, double, (lines * l)),
                            BSC_NEW(arena, double complex, (lines * l * m)),
                            BSC_NEW(arena, double, (lines * l))};
  g_autoptr(BscArena) scratch = bsc_arena_new();
  double *power = BSC_NEW(scratch, double, (lines * channels));
  double complex *cross = BSC_NEW(scratch, double complex, (lines * channels * m));
  /* The Hann window's mean square is 3/8. */
  const double density =
      2 * band->dt / (.375 * (double)length * (double)average(band, length, power, cross));
  for (size_t k = 0; k < lines; k++) {
    gboolean excited = FALSE;
    for (size_t i = 0; i < l; i++)
      spectra.power[k * l + i] = density * power[k * channels + m + i];
    for (size_t j = 0; j < m; j++)
      excited |= density * power[k * channels + j] * (double)k * spectra.resolution >
                 faintest_input * band->channels[j]->variance;
    if (m > 0)
      solve_line(&spectra, k, power + k * channels, cross + k * channels * m, excited);
  }
  return spectra;
}
