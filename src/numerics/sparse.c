#include "numerics/sparse.h"

#include "base/error.h"
#include "base/number.h"

#include <float.h>
#include <math.h>

/* One stable counting sort. `starts` is left with where each key's triplets end. */
static void sort_by(gboolean row, const BscTriplet *from, size_t count, size_t size, size_t *starts,
                    BscTriplet *to) {
  memset(starts, 0, (size + 1) * sizeof *starts);
  for (size_t k = 0; k < count; k++)
    starts[(row ? from[k].row : from[k].column) + 1]++;
  for (size_t i = 0; i < size; i++)
    starts[i + 1] += starts[i];
  for (size_t k = 0; k < count; k++)
    to[starts[row ? from[k].row : from[k].column]++] = from[k];
}

BscSparse *bsc_sparse_new(size_t size, const GArray *triplets) {
  const size_t count = triplets->len;
  const BscTriplet *given = (const BscTriplet *)triplets->data;
  for (size_t k = 0; k < count; k++)
    g_return_val_if_fail(given[k].row < size && given[k].column < size, NULL);
  BscSparse *matrix = g_atomic_rc_box_new0(BscSparse);
  matrix->size = size;
  matrix->starts = g_new(size_t, size + 1);
  BscTriplet *by_column = g_new0(BscTriplet, count + 1);
  g_autofree BscTriplet *sorted = g_new0(BscTriplet, count + 1);
  sort_by(FALSE, given, count, size, matrix->starts, by_column);
  sort_by(TRUE, by_column, count, size, matrix->starts, sorted);
  g_free(by_column);
  matrix->columns = g_new(uint32_t, count + 1);
  matrix->values = g_new(double, count + 1);
  size_t kept = 0;
  for (size_t i = 0, k = 0; i < size; i++) {
    matrix->starts[i] = kept;
    while (k < count && sorted[k].row == i) {
      const uint32_t column = sorted[k].column;
      double sum = 0;
      for (; k < count && sorted[k].row == i && sorted[k].column == column; k++)
        sum += sorted[k].value;
      matrix->columns[kept] = column;
      matrix->values[kept] = sum;
      kept += sum != 0;
    }
  }
  matrix->starts[size] = kept;
  matrix->columns = g_renew(uint32_t, matrix->columns, kept + 1);
  matrix->values = g_renew(double, matrix->values, kept + 1);
  return matrix;
}

BscSparse *bsc_sparse_new_dense(size_t size, const double *values) {
  g_autoptr(GArray) triplets = bsc_triplets_new();
  for (size_t i = 0; i < size; i++)
    for (size_t j = 0; j < size; j++)
      if (values[i * size + j] != 0)
        bsc_triplets_add(triplets, i, j, values[i * size + j]);
  return bsc_sparse_new(size, triplets);
}

static void append(GArray *triplets, double factor, const BscSparse *matrix) {
  for (size_t i = 0; i < matrix->size; i++)
    for (size_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++)
      bsc_triplets_add(triplets, i, matrix->columns[k], factor * matrix->values[k]);
}

BscSparse *bsc_sparse_add(const BscSparse *a, double factor, const BscSparse *b) {
  g_return_val_if_fail(a->size == b->size, NULL);
  g_autoptr(GArray) triplets = bsc_triplets_new();
  append(triplets, 1, a);
  append(triplets, factor, b);
  BscSparse *sum = bsc_sparse_new(a->size, triplets);
  sum->labels = g_strdupv(a->labels);
  return sum;
}

BscSparse *bsc_sparse_ref(BscSparse *matrix) {
  return g_atomic_rc_box_acquire(matrix);
}

static void clear(gpointer data) {
  BscSparse *matrix = data;
  g_free(matrix->starts);
  g_free(matrix->columns);
  g_free(matrix->values);
  g_strfreev(matrix->labels);
}

void bsc_sparse_unref(BscSparse *matrix) {
  if (matrix)
    g_atomic_rc_box_release_full(matrix, clear);
}

double bsc_sparse_get(const BscSparse *matrix, size_t row, size_t column) {
  size_t low = matrix->starts[row], high = matrix->starts[row + 1];
  while (low < high) {
    const size_t middle = low + (high - low) / 2;
    if (matrix->columns[middle] == column)
      return matrix->values[middle];
    if (matrix->columns[middle] < column)
      low = middle + 1;
    else
      high = middle;
  }
  return 0;
}

void bsc_sparse_multiply(const BscSparse *matrix, const double *x, double *out) {
  for (size_t i = 0; i < matrix->size; i++) {
    double sum = 0;
    for (size_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++)
      sum += matrix->values[k] * x[matrix->columns[k]];
    out[i] = sum;
  }
}

static long double exact_row(const BscSparse *matrix, size_t row, const double *x) {
  long double sum = 0;
  for (size_t k = matrix->starts[row]; k < matrix->starts[row + 1]; k++)
    sum += (long double)matrix->values[k] * x[matrix->columns[k]];
  return sum;
}

double bsc_sparse_form(const BscSparse *matrix, const double *x, const double *y) {
  long double sum = 0;
  for (size_t i = 0; i < matrix->size; i++)
    sum += x[i] * exact_row(matrix, i, y);
  return (double)sum;
}

void bsc_sparse_project(const BscSparse *matrix, const double *vectors, size_t count, double *out) {
  const size_t n = matrix->size;
  g_autofree double *product = g_new(double, n + 1);
  for (size_t j = 0; j < count; j++) {
    for (size_t row = 0; row < n; row++)
      product[row] = (double)exact_row(matrix, row, vectors + j * n);
    for (size_t i = 0; i < count; i++) {
      double sum = 0;
      for (size_t row = 0; row < n; row++)
        sum += vectors[i * n + row] * product[row];
      out[i * count + j] = sum;
    }
  }
}

/* The significant digits of the shortest text of a number. Those of 1000001 count as none: that is
 * an exact sum of a stiff spring and a soft one, rather than a rounded number. */
static size_t printed_digits(double value, gboolean *telling) {
  char text[BSC_NUMBER_SIZE], digits[BSC_NUMBER_SIZE];
  size_t count = 0;
  bsc_number_format(value, text);
  for (const char *c = text; *c && *c != 'e'; c++)
    if (g_ascii_isdigit(*c) && (count || *c != '0'))
      digits[count++] = *c;
  while (count && digits[count - 1] == '0')
    count--;
  digits[count] = '\0';
  *telling = !strstr(digits, "000");
  return count;
}

double bsc_sparse_precision(const BscSparse *matrix) {
  const size_t count = bsc_sparse_count(matrix), stride = count / 2003 + 1;
  size_t with_digits[BSC_NUMBER_SIZE] = {0}, most = 0, sampled = 0;
  gboolean single = TRUE;
  for (size_t k = 0; k < count; k += stride, sampled++) {
    const double value = matrix->values[k];
    gboolean telling = FALSE;
    const size_t digits = printed_digits(value, &telling);
    with_digits[digits] += (size_t)telling;
    most = MAX(most, digits);
    single = single && fabs(value) < FLT_MAX && (double)(float)value == value;
  }
  if (single && most >= 15)
    return FLT_EPSILON / 2;
  const gboolean rounded = most >= 6 && 4 * (with_digits[most] + with_digits[most - 1]) >= sampled;
  return rounded ? fmax(2 * pow(10, -(double)most), 1e-15) : 1e-15;
}

char *bsc_sparse_name_dof(const BscSparse *matrix, size_t dof) {
  return matrix->labels ? g_strdup_printf("%zu (%s)", dof + 1, matrix->labels[dof])
                        : g_strdup_printf("%zu", dof + 1);
}

gboolean bsc_sparse_check_symmetric(const BscSparse *matrix, const char *name, GError **error) {
  g_autofree double *roots = g_new(double, matrix->size + 1);
  for (size_t i = 0; i < matrix->size; i++)
    roots[i] = sqrt(fabs(bsc_sparse_get(matrix, i, i)));
  /* Six printed digits may differ in the last. */
  double worst = 2e-5;
  size_t row = 0, column = 0;
  for (size_t i = 0; i < matrix->size; i++)
    for (size_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++) {
      const size_t j = matrix->columns[k];
      const double value = matrix->values[k];
      if (!isfinite(value))
        return bsc_fail(error, _("%s(%zu, %zu) is not a finite number"), name, i + 1, j + 1);
      const double difference = fabs(value - bsc_sparse_get(matrix, j, i));
      const double scale = MAX(fabs(value), roots[i] * roots[j]);
      if (difference > worst * scale)
        worst = difference / scale, row = i, column = j;
    }
  return row == column ||
         bsc_fail(error, _("%s is not symmetric: entry (%zu, %zu) is %g, but (%zu, %zu) is %g"),
                  name, row + 1, column + 1, bsc_sparse_get(matrix, row, column), column + 1,
                  row + 1, bsc_sparse_get(matrix, column, row));
}
