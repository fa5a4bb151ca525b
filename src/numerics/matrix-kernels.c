#include "numerics/matrix.h"
#include "numerics/vector.h"

static const double precise_pivot = 1e-10;

/* Some vectors of column j, less the earlier columns' shares. Several sums keep the adders busy. */
BSC_INLINE void eliminate(double *matrix, size_t pitch, size_t j, size_t first, size_t vectors) {
  BscVec sums[4];
  for (size_t v = 0; v < vectors; v++)
    sums[v] = BSC_AT(matrix + j * pitch + first + v * BSC_WIDTH);
  for (size_t k = 0; k < j; k++)
    for (size_t v = 0; v < vectors; v++)
      sums[v] -= matrix[k * pitch + j] * BSC_AT(matrix + k * pitch + first + v * BSC_WIDTH);
  for (size_t v = 0; v < vectors; v++)
    BSC_AT(matrix + j * pitch + first + v * BSC_WIDTH) = sums[v];
}

BSC_INLINE size_t factor(double *matrix, size_t size, gboolean *precise) {
  const size_t pitch = bsc_pitch(size);
  size_t repairs = 0;
  for (size_t j = 0; j < size; j++) {
    double *column = matrix + j * pitch;
    const size_t start = j - j % BSC_WIDTH;
    const double diagonal = column[j];
    size_t first = start;
    for (; first + 3 * BSC_WIDTH < size; first += 4 * BSC_WIDTH)
      eliminate(matrix, pitch, j, first, 4);
    if (first + 2 * BSC_WIDTH < size)
      eliminate(matrix, pitch, j, first, 3);
    else if (first + BSC_WIDTH < size)
      eliminate(matrix, pitch, j, first, 2);
    else if (first < size)
      eliminate(matrix, pitch, j, first, 1);
    const double pivot = column[j];
    repairs += pivot < 0;
    *precise &= !(pivot < precise_pivot * fabs(diagonal));
    /* A NaN pivot passes on, for the caller to see. */
    const double scale = pivot <= BSC_PIVOT_FLOOR * fabs(diagonal) ? 0 : sqrt(pivot) * (1 / pivot);
    for (size_t i = 0; i < start; i += BSC_WIDTH)
      BSC_AT(column + i) = vec_all(0);
    for (size_t i = start; i < size; i += BSC_WIDTH) {
      const BscVec sum = BSC_AT(column + i);
      const BscVec index = vec_ramp() + (double)(int64_t)i;
      const BscMask inside = (index >= (double)(int64_t)j) & (index < (double)(int64_t)size);
      BSC_AT(column + i) = vec_select(inside, sum * scale, vec_all(0));
    }
  }
  return repairs;
}

static size_t cholesky(double *matrix, size_t size) {
  gboolean precise = TRUE;
  return factor(matrix, size, &precise);
}

/* Up to this size, a matrix is factored in registers. */
enum { SMALL = BSC_WIDTH == 8 ? 16 : BSC_WIDTH == 4 ? 12 : 4 };

/* Each column is taken off the later ones before it is scaled, as in L D L'. So the next pivot
 * waits for one division, and not for a square root and a trip through memory as well. */
BSC_INLINE gboolean factor_small(double *matrix, size_t size) {
  const size_t pitch = bsc_pitch(size), vectors = (size + BSC_WIDTH - 1) / BSC_WIDTH;
  BscVec rows[SMALL][SMALL / BSC_WIDTH];
  gboolean precise = TRUE;
#pragma GCC unroll 16
  for (size_t i = 0; i < size; i++)
#pragma GCC unroll 4
    for (size_t v = i / BSC_WIDTH; v < vectors; v++)
      rows[i][v] = BSC_AT(matrix + i * pitch + v * BSC_WIDTH);
#pragma GCC unroll 16
  for (size_t j = 0; j < size; j++) {
    const double pivot = rows[j][j / BSC_WIDTH][j % BSC_WIDTH];
    const double inverse = pivot == 0 ? 0 : 1 / pivot, scale = sqrt(pivot) * inverse;
    precise &= !(pivot < precise_pivot * fabs(matrix[j * pitch + j]));
#pragma GCC unroll 16
    for (size_t i = j + 1; i < size; i++) {
      const double share = rows[j][i / BSC_WIDTH][i % BSC_WIDTH] * inverse;
#pragma GCC unroll 4
      for (size_t v = i / BSC_WIDTH; v < vectors; v++)
        rows[i][v] -= share * rows[j][v];
    }
#pragma GCC unroll 4
    for (size_t v = 0; v < vectors; v++) {
      const BscVec index = vec_ramp() + (double)(v * BSC_WIDTH);
      const BscMask inside = (index >= (double)j) & (index < (double)size);
      BSC_AT(matrix + j * pitch + v * BSC_WIDTH) =
          v < j / BSC_WIDTH ? vec_all(0) : vec_select(inside, rows[j][v] * scale, vec_all(0));
    }
  }
  return precise;
}

/* Returns function(..., size), compiled for that very size, if it is small. */
// clang-format off
#define IF_SIZE(n, function, ...) \
  if (size == (n) && (n) <= SMALL) return function(__VA_ARGS__, MIN(n, SMALL))
#define IF_SIZES(n, ...) \
  IF_SIZE(n, __VA_ARGS__); IF_SIZE((n) + 1, __VA_ARGS__); \
  IF_SIZE((n) + 2, __VA_ARGS__); IF_SIZE((n) + 3, __VA_ARGS__)
#define RETURN_IF_SMALL(...) \
  IF_SIZES(1, __VA_ARGS__); IF_SIZES(5, __VA_ARGS__); \
  IF_SIZES(9, __VA_ARGS__); IF_SIZES(13, __VA_ARGS__)
// clang-format on

static gboolean try_cholesky(double *matrix, size_t size) {
  RETURN_IF_SMALL(factor_small, matrix);
  gboolean precise = TRUE;
  factor(matrix, size, &precise);
  return precise;
}

enum { ROWS_AT_ONCE = 4 };

/* Scalars a[row * row_step + k * depth_step], to be multiplied by the rows b[k]. */
typedef struct {
  const double *a;
  size_t row_step, depth_step, rows;
  BscBatch b, out;
} Product;

/* A patch of the product small enough to stay in registers. Rows past the end repeat the last. */
BSC_INLINE void multiply_patch(const Product *p, size_t row, size_t lane, size_t depth,
                               size_t vectors) {
  BscVec sum[ROWS_AT_ONCE][2] = {0};
  const double *a[ROWS_AT_ONCE];
  for (size_t r = 0; r < ROWS_AT_ONCE; r++)
    a[r] = p->a + MIN(row + r, p->rows - 1) * p->row_step;
  for (size_t k = 0; k < depth; k++)
    for (size_t v = 0; v < vectors; v++) {
      const BscVec b = BSC_AT(bsc_batch_row(p->b, k) + lane + v * BSC_WIDTH);
      for (size_t r = 0; r < ROWS_AT_ONCE; r++)
        sum[r][v] += a[r][k * p->depth_step] * b;
    }
  for (size_t r = 0; r < ROWS_AT_ONCE; r++)
    for (size_t v = 0; v < vectors; v++)
      BSC_AT(bsc_batch_row(p->out, MIN(row + r, p->rows - 1)) + lane + v * BSC_WIDTH) = sum[r][v];
}

BSC_INLINE void multiply_rows(const Product *p, size_t row, size_t lane, size_t end, size_t depth) {
  for (; lane + BSC_WIDTH < end; lane += 2 * BSC_WIDTH)
    multiply_patch(p, row, lane, depth, 2);
  if (lane < end)
    multiply_patch(p, row, lane, depth, 1);
}

static void apply_root(const double *root, size_t size, BscBatch in, BscBatch out) {
  const Product product = {root, 1, bsc_pitch(size), size, in, out};
  for (size_t row = 0; row < size; row += ROWS_AT_ONCE)
    multiply_rows(&product, row, 0, in.lanes, MIN(row + ROWS_AT_ONCE, size));
}

static void multiply(const double *a, size_t row_step, size_t depth_step, size_t rows, size_t depth,
                     const double *b, size_t size, double *out) {
  const size_t pitch = bsc_pitch(size);
  const Product product = {a, row_step, depth_step, rows, {(double *)b, pitch, 0}, {out, pitch, 0}};
  for (size_t row = 0; row < rows; row += ROWS_AT_ONCE)
    multiply_rows(&product, row, 0, size, depth);
}

static void squares(const double *vectors, size_t count, size_t size, double *out) {
  const size_t pitch = bsc_pitch(size);
  const Product product = {vectors, 1, pitch, size, {(double *)vectors, pitch, 0}, {out, pitch, 0}};
  for (size_t row = 0; row < size; row += ROWS_AT_ONCE)
    multiply_rows(&product, row, row - row % BSC_WIDTH, size, count);
}

static void variances(const double *root, size_t size, double *out) {
  for (size_t i = 0; i < size; i += BSC_WIDTH) {
    BscVec sum = {0};
    for (size_t k = 0; k < MIN(size, i + BSC_WIDTH); k++)
      sum += BSC_AT(root + k * bsc_pitch(size) + i) * BSC_AT(root + k * bsc_pitch(size) + i);
    BSC_AT(out + i) = sum;
  }
}

static void solve_root(const double *root, size_t size, BscBatch batch) {
  const size_t pitch = bsc_pitch(size);
  for (size_t i = 0; i < size; i++) {
    const double scale = root[i * pitch + i] == 0 ? 0 : 1 / root[i * pitch + i];
    for (size_t lane = 0; lane < batch.lanes; lane += BSC_TILE) {
      BscVec rest[BSC_TILE_VECTORS];
      BscTile *tile = bsc_batch_tile(batch, i, lane);
      BSC_EACH(v)
        rest[v] = BSC_VEC(*tile, v);
      for (size_t k = 0; k < i; k++) {
        const BscTile *solved = bsc_batch_tile(batch, k, lane);
        BSC_EACH(v)
          rest[v] -= root[k * pitch + i] * BSC_VEC(*solved, v);
      }
      BSC_EACH(v)
        BSC_VEC(*tile, v) = rest[v] * scale;
    }
  }
}

BSC_INLINE double centre_row(const double *values, const double *weights, size_t lanes,
                             double *deviations) {
  /* Summing about the first point keeps the huge weights of a small alpha from cancelling. */
  const double origin = values[0];
  BscVec sum[2] = {0};
  for (size_t i = 0; i < lanes; i += 2 * BSC_WIDTH)
    for (size_t v = 0; v < 2; v++)
      sum[v] += BSC_AT(weights + i + v * BSC_WIDTH) * (BSC_AT(values + i + v * BSC_WIDTH) - origin);
  const double offset = vec_sum(sum[0] + sum[1]);
  for (size_t i = 0; i < lanes; i += BSC_WIDTH)
    BSC_AT(deviations + i) = BSC_AT(values + i) - origin - offset;
  return origin + offset;
}

static double centre(const double *values, const double *weights, size_t lanes,
                     double *deviations) {
  return centre_row(values, weights, lanes, deviations);
}

static void centre_rows(BscBatch values, const size_t *rows, size_t count, const double *weights,
                        double *means, BscBatch deviations) {
  for (size_t i = 0; i < count; i++) {
    const double *row = bsc_batch_row(values, rows[i]);
    double *out = bsc_batch_row(deviations, i);
    means[i] = values.lanes == BSC_TILE ? centre_row(row, weights, BSC_TILE, out)
                                        : centre_row(row, weights, values.lanes, out);
  }
}

static void shift_rows(BscBatch deviations, const double *means, size_t count, BscBatch values,
                       const size_t *rows) {
  for (size_t lane = 0; lane < values.lanes; lane += BSC_TILE)
    for (size_t i = 0; i < count; i++) {
      const double mean = means[i];
      const BscTile *from = bsc_batch_tile(deviations, i, lane);
      BscTile *to = bsc_batch_tile(values, rows[i], lane);
      BSC_EACH(v)
        BSC_VEC(*to, v) = BSC_VEC(*from, v) + mean;
    }
}

static double comoment(const double *weights, const double *a, double a_centre, const double *b,
                       double b_centre, size_t lanes) {
  BscVec sum[BSC_TILE_VECTORS] = {0};
  for (size_t lane = 0; lane < lanes; lane += BSC_TILE)
    BSC_EACH(v) {
      const size_t i = lane + v * BSC_WIDTH;
      sum[v] += BSC_AT(weights + i) * (BSC_AT(a + i) - a_centre) * (BSC_AT(b + i) - b_centre);
    }
  BscVec total = {0};
  BSC_EACH(v)
    total += sum[v];
  return vec_sum(total);
}

/* With many more points than rows, vectors run along the points and nothing is transposed. */
static void gram_of_long_rows(BscBatch rows, size_t size, const double *weights, double *out) {
  for (size_t i = 0; i < size; i++)
    for (size_t j = i; j < size; j += ROWS_AT_ONCE) {
      BscVec sum[ROWS_AT_ONCE] = {0};
      for (size_t lane = 0; lane < rows.lanes; lane += BSC_WIDTH) {
        const BscVec weighted = BSC_AT(weights + lane) * BSC_AT(bsc_batch_row(rows, i) + lane);
        for (size_t r = 0; r < ROWS_AT_ONCE; r++)
          sum[r] += weighted * BSC_AT(bsc_batch_row(rows, MIN(j + r, size - 1)) + lane);
      }
      for (size_t r = 0; r < ROWS_AT_ONCE; r++)
        out[i * bsc_pitch(size) + MIN(j + r, size - 1)] = vec_sum(sum[r]);
    }
}

/* All the sums at once, as there are registers enough, so that none waits for another. */
BSC_INLINE gboolean gram_small(BscBatch rows, size_t points, const double *transposed, double *out,
                               size_t size) {
  const size_t pitch = bsc_pitch(size), vectors = (size + BSC_WIDTH - 1) / BSC_WIDTH;
  BscVec sums[SMALL][SMALL / BSC_WIDTH];
#pragma GCC unroll 16
  for (size_t i = 0; i < size; i++)
#pragma GCC unroll 4
    for (size_t v = i / BSC_WIDTH; v < vectors; v++)
      sums[i][v] = vec_all(0);
  for (size_t k = 0; k < points; k++) {
#pragma GCC unroll 16
    for (size_t i = 0; i < size; i++)
#pragma GCC unroll 4
      for (size_t v = i / BSC_WIDTH; v < vectors; v++)
        sums[i][v] += bsc_batch_row(rows, i)[k] * BSC_AT(transposed + k * pitch + v * BSC_WIDTH);
  }
#pragma GCC unroll 16
  for (size_t i = 0; i < size; i++)
#pragma GCC unroll 4
    for (size_t v = i / BSC_WIDTH; v < vectors; v++)
      BSC_AT(out + i * pitch + v * BSC_WIDTH) = sums[i][v];
  return TRUE;
}

/* FALSE if the size is not small. */
static gboolean try_gram_small(BscBatch rows, size_t size, size_t points, const double *transposed,
                               double *out) {
  RETURN_IF_SMALL(gram_small, rows, points, transposed, out);
  return FALSE;
}

static void gram(BscBatch rows, size_t size, const double *weights, size_t points, double *scratch,
                 double *out) {
  if (points > 8 * size) {
    gram_of_long_rows(rows, size, weights, out);
    return;
  }
  const size_t pitch = bsc_pitch(size);
  for (size_t i = 0; i < size; i += BSC_WIDTH)
    for (size_t k = 0; k < points; k += BSC_WIDTH) {
      BscVec block[BSC_WIDTH];
#pragma GCC unroll 8
      for (size_t r = 0; r < BSC_WIDTH; r++)
        block[r] = BSC_AT(weights + k) * BSC_AT(bsc_batch_row(rows, MIN(i + r, size - 1)) + k);
      vec_transpose(block);
#pragma GCC unroll 8
      for (size_t r = 0; r < BSC_WIDTH; r++)
        if (k + r < points)
          BSC_AT(scratch + (k + r) * pitch + i) = block[r];
    }
  if (BSC_WIDTH == 8 && try_gram_small(rows, size, points, scratch, out))
    return;
  const Product product = {rows.values, rows.stride, 1, size, {scratch, pitch, 0}, {out, pitch, 0}};
  for (size_t row = 0; row < size; row += ROWS_AT_ONCE)
    multiply_rows(&product, row, row - row % BSC_WIDTH, size, points);
}

static void shift(const double *values, double offset, size_t lanes, double *out) {
  for (size_t i = 0; i < lanes; i += BSC_WIDTH)
    BSC_AT(out + i) = BSC_AT(values + i) + offset;
}

const BscMatrixKernels BSC_KERNEL_TABLE(bsc_matrix_kernels) = {
    cholesky,    try_cholesky, multiply, variances, apply_root, solve_root, centre,
    centre_rows, shift_rows,   gram,     comoment,  shift,      squares,
};
