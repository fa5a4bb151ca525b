/* Estimates as people read them. */
#pragma once

#include "run/result.h"

/* "1234.5 ± 2.1 N/m", or "(1.2345 ± 0.0021)e-6 m": the deviation to two digits, and the mean to the
 * same place. `unit` may be NULL or empty. */
char *bsc_estimate_format(double mean, double sd, const char *unit);

/* "1230.3 … 1238.7", or one number if the two are equal, as that estimate would be written. */
char *bsc_estimate_format_range(double mean, double sd, double low, double high);

/* A signal's estimate in the last of so many rows, which must be at least one. */
char *bsc_estimate_describe(const BscResult *result, size_t signal, size_t rows);
