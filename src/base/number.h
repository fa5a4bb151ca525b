/* Numbers as text, the same in every locale. */
#pragma once

#include <glib.h>
#include <math.h>

enum { BSC_NUMBER_SIZE = 32 };

/* Writes the shortest text that reads back as exactly `value`, and returns its length: "0.005",
 * "10000", "1e-9", "1e12". That is valid JSON, but for "nan", "inf" and "-inf". */
size_t bsc_number_format(double value, char text[BSC_NUMBER_SIZE]);

/* Reads the plain number that starts at `text`, correctly rounded, with `decimal` as its mark and
 * E or Fortran's D before an exponent. Returns where it ends, or NULL if there is none. */
const char *bsc_number_scan(const char *text, const char *end, char decimal, double *value);

/* Reads all of `text` as a spreadsheet may write a number: also with separators between
 * thousands, a typographic minus or full-width digits. Too large a number becomes infinite. */
gboolean bsc_number_parse(const char *text, size_t length, char decimal, double *value);

/* Reads what a person types in a field, with either decimal mark. Refuses what is not finite, and
 * "1,234", which has two readings; "1.234" is as the program itself writes it. */
gboolean bsc_number_parse_typed(const char *text, double *value);

/* For an estimate, which has no use for seventeen digits in a file that people read. */
double bsc_round_to_digits(double value, int digits);

/* The precision with which "%.*f" shows at least so many digits of a value. */
static inline int bsc_decimals(double value, int digits) {
  const double rounded = fabs(value) * (1 + pow(10, -digits) / 2); /* 0.99999 shows as 1.000 */
  return isnormal(rounded) ? MAX(digits - 1 - (int)floor(log10(rounded)), 0) : 0;
}

/* The two arguments of that "%.*f". Unlike "%#g", it leaves no bare point in "1046. Hz". */
#define BSC_DIGITS(value, digits) bsc_decimals(value, digits), (value)

/* For sorting upwards, with NaN last. */
static inline int bsc_number_order(double a, double b) {
  return isnan(a) || isnan(b) ? !!isnan(a) - !!isnan(b) : (a > b) - (a < b);
}

/* count × step. Dividing by a whole rate gives 0.035, where multiplying by 0.005 gives
 * 0.035000000000000003. */
static inline double bsc_number_multiple(double count, double step) {
  const double rate = round(1 / step);
  return 1 / rate == step ? count / rate : count * step;
}
