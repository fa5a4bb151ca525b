#include "models/excitation.h"

#include "base/error.h"

#include <gsl/gsl_fft_halfcomplex.h>
#include <gsl/gsl_fft_real.h>
#include <math.h>

typedef enum { BAND, WHITE, SINE, SWEEP, IMPULSE } Shape;

static const BscChoice shapes[] = {
    {"band", N_("Band-limited noise")},
    {"white", N_("White noise")},
    {"sine", N_("Sine")},
    {"sweep", N_("Sweep")},
    {"impulse", N_("Impulse")},
    {0},
};

#define NOT_NEGATIVE .least = 0, .most = G_MAXDOUBLE

static const BscSetting members[] = {
    {"input", BSC_SETTING_TEXT, N_("Input"), N_("Where the load acts, such as f2 or ag"),
     .required = TRUE},
    {"type", BSC_SETTING_CHOICE, N_("Shape"), N_("How the load varies in time"), .choices = shapes},
    {"rms", BSC_SETTING_NUMBER, N_("RMS"), N_("The root mean square, in the input’s unit"),
     .fallback = 1, NOT_NEGATIVE, .only = "band white"},
    {"amplitude", BSC_SETTING_NUMBER, N_("Amplitude"), N_("The peak, in the input’s unit"),
     .fallback = 1, .only = "sine sweep impulse"},
    {"frequency", BSC_SETTING_NUMBER, N_("Frequency"), N_("Cycles in a second"), "Hz",
     .fallback = 1, .positive = TRUE, .only = "sine"},
    {"from", BSC_SETTING_NUMBER, N_("From"), N_("The frequency at which the band or sweep starts"),
     "Hz", .fallback = .1, NOT_NEGATIVE, .only = "band sweep"},
    {"to", BSC_SETTING_NUMBER, N_("To"), N_("The frequency at which the band or sweep ends"), "Hz",
     .fallback = 4, NOT_NEGATIVE, .only = "band sweep"},
    {"start", BSC_SETTING_NUMBER, N_("Start"), N_("The load is zero before this time"), "s",
     NOT_NEGATIVE},
    {"width", BSC_SETTING_NUMBER, N_("Width"), N_("How long the pulse lasts; at least one sample"),
     "s", NOT_NEGATIVE, .only = "impulse"},
    {"ramp", BSC_SETTING_NUMBER, N_("Ramp"), N_("The time that the load takes to fade in"), "s",
     NOT_NEGATIVE, .only = "band white sine sweep"},
    {"recorded", BSC_SETTING_BOOLEAN, N_("Recorded"),
     N_("If not, the load moves the structure but the filters never see it"), .fallback = TRUE},
    {0},
};

const BscSetting bsc_excitation_setting = {.kind = BSC_SETTING_OBJECT, .members = members};

/* White noise with every line outside the band removed, scaled to unit RMS over the record. */
static gboolean band_noise(BscStream stream, double low, double high, double dt, size_t rows,
                           double *out, GError **error) {
  size_t size = 2;
  while (size < rows)
    size *= 2;
  g_autofree double *lines = g_new(double, size);
  bsc_random_normals(stream, 0, size, lines);
  gsl_fft_real_radix2_transform(lines, 1, size);
  for (size_t i = 0; i < size; i++) {
    const double frequency = (double)MIN(i, size - i) / ((double)size * dt);
    if (frequency < low || frequency > high)
      lines[i] = 0;
  }
  gsl_fft_halfcomplex_radix2_inverse(lines, 1, size);
  double squares = 0;
  for (size_t i = 0; i < rows; i++)
    squares += lines[i] * lines[i];
  if (squares == 0)
    return bsc_fail(error, _("to: a record this short has no frequency from %g to %g Hz"), low,
                    high);
  for (size_t i = 0; i < rows; i++)
    out[i] = lines[i] / sqrt(squares / (double)rows);
  return TRUE;
}

static gboolean unit_shape(BscValue settings, BscStream stream, double dt, size_t rows, double *out,
                           GError **error) {
  const Shape shape = (Shape)bsc_value_choice(settings, "type");
  const double from = bsc_value_number(settings, shape == SINE ? "frequency" : "from");
  const double to = shape == SINE ? from : bsc_value_number(settings, "to");
  if (MAX(from, to) > .5 / dt)
    return bsc_fail(error, _("%s: %g Hz is above half the sample rate, %g Hz"),
                    shape == SINE ? "frequency"
                    : to > from   ? "to"
                                  : "from",
                    MAX(from, to), .5 / dt);
  if (shape == BAND)
    return band_noise(stream, from, to, dt, rows, out, error);
  if (shape == WHITE) {
    bsc_random_normals(stream, 0, rows, out);
    return TRUE;
  }
  const double pulse_rows = MAX(1, round(bsc_value_number(settings, "width") / dt));
  for (size_t i = 0; i < rows; i++) {
    const double mean_frequency = from + (to - from) * (double)i / (2 * (double)rows);
    out[i] =
        shape == IMPULSE ? (double)i < pulse_rows : sin(2 * M_PI * mean_frequency * (double)i * dt);
  }
  return TRUE;
}

gboolean bsc_excitation_add(BscValue settings, BscStream stream, double dt, size_t rows,
                            double *values, GError **error) {
  const double first_row = round(bsc_value_number(settings, "start") / dt);
  if (first_row >= (double)rows)
    return bsc_fail(error, _("start: is after the end of the record"));
  const size_t first = (size_t)first_row, count = rows - first;
  g_autofree double *shape = g_new0(double, count);
  if (!unit_shape(settings, stream, dt, count, shape, error))
    return FALSE;
  const double size =
      bsc_value_number(settings, bsc_value_at(settings, "rms").setting ? "rms" : "amplitude");
  const double ramp = bsc_value_number(settings, "ramp");
  for (size_t i = 0; i < count; i++)
    values[first + i] += size * shape[i] * ((double)i * dt < ramp ? (double)i * dt / ramp : 1);
  return TRUE;
}
