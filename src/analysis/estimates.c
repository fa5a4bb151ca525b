#include "analysis/estimates.h"

#include "base/number.h"

enum { MOST_DIGITS = 10, DIGITS_WITHOUT_DEVIATION = 6 };

static int decade(double value) {
  return value > 0 ? (int)floor(log10(value)) : 0;
}

static void append_fixed(GString *text, double value, int place, int exponent) {
  char format[16], digits[G_ASCII_DTOSTR_BUF_SIZE];
  g_snprintf(format, sizeof format, "%%.%df", MAX(exponent - place, 0));
  /* Adding zero takes the sign off a negative one. */
  const double rounded = round(value / pow(10, place)) * pow(10, place - exponent) + 0.;
  g_string_append(text, g_ascii_formatd(digits, sizeof digits, format, rounded));
}

static void append_plain(GString *text, double value, int digits) {
  char number[BSC_NUMBER_SIZE];
  bsc_number_format(isnormal(value) ? bsc_round_to_digits(value, digits) : value, number);
  g_string_append(text, number);
}

/* One number or two, to the place and with the exponent that suit mean ± sd. */
static void append_pair(GString *text, double mean, double sd, const double values[2],
                        const char *between) {
  /* Engineering exponents, which change at 500 so that estimates on either side of a round number
   * share one. */
  const double larger = fmax(fabs(mean), sd);
  const int place = decade(bsc_round_to_digits(sd, 2) * (1 + 1e-9)) - 1,
            exponent = larger < 5e-4 || larger >= 5e5 ? 3 * (int)floor(decade(2 * larger) / 3.) : 0;
  g_string_append(text, exponent && between ? "(" : "");
  append_fixed(text, values[0], place, exponent);
  if (between) {
    g_string_append(text, between);
    append_fixed(text, values[1], place, exponent);
  }
  if (exponent)
    g_string_append_printf(text, between ? ")e%d" : "e%d", exponent);
}

static gboolean sets_a_place(double mean, double sd) {
  return isfinite(mean) && isnormal(sd) && sd > fabs(mean) * pow(10, -MOST_DIGITS);
}

char *bsc_estimate_format_range(double mean, double sd, double low, double high) {
  GString *text = g_string_new(NULL);
  if (sets_a_place(mean, sd) && fmax(fabs(low), fabs(high)) < 1e3 * fmax(fabs(mean), sd))
    append_pair(text, mean, sd, (double[]){low, high}, low == high ? NULL : " … ");
  else
    append_plain(text, low, DIGITS_WITHOUT_DEVIATION);
  return g_string_free(text, FALSE);
}

char *bsc_estimate_format(double mean, double sd, const char *unit) {
  GString *text = g_string_new(NULL);
  if (sets_a_place(mean, sd)) {
    append_pair(text, mean, sd, (double[]){mean, sd}, " ± ");
  } else {
    append_plain(text, mean, DIGITS_WITHOUT_DEVIATION);
    g_string_append(text, " ± ");
    append_plain(text, sd, 2);
  }
  if (unit && *unit)
    g_string_append_printf(text, " %s", unit);
  return g_string_free(text, FALSE);
}

char *bsc_estimate_describe(const BscResult *result, size_t signal, size_t rows) {
  const BscEstimate *estimate = bsc_result_find(result, signal);
  return bsc_estimate_format(estimate->mean[rows - 1], estimate->sd[rows - 1],
                             bsc_scenario_model(result->scenario)->signals[signal].unit);
}
