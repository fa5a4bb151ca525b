/* bench-kalman [BLAS [ROWS]]: a tower of 30 modes with 12 sensors and an unknown force, beside a
 * plain loop of the same filter's steady matrices on a BLAS library, such as libopenblas.so.0.
 * Times are the processor's, in user and system mode. */
#include "base/library.h"
#include "filters/kalman.h"
#include "models/affine.h"
#include "support/trial.h"

#include <gsl/gsl_cblas.h>
#include <math.h>
#include <stdio.h>
#include <time.h>

enum { SENSORS = 12, REPEATS = 5, SETTLED_ROWS = 200000 };

static struct { BSC_SYMBOL_MEMBER(cblas_dgemv) } blas;

static double now(void) {
  return (double)clock() / CLOCKS_PER_SEC;
}

/* The readings are noise, which takes as long to filter as anything else. */
static char *write_record(size_t rows) {
  char *path = trial_path("readings.npy");
  g_autofree char *header = g_strdup_printf(
      "{'descr': '<f8', 'fortran_order': False, 'shape': (%zu, %d)}", rows, SENSORS);
  FILE *file = fopen(path, "wb");
  fprintf(file, "\x93NUMPY\x01%c\x76%c%-117s\n", 0, 0, header);
  for (size_t k = 0; k < rows; k++) {
    double readings[SENSORS];
    bsc_random_normals(bsc_stream_new(1, "readings"), k * SENSORS, SENSORS, readings);
    for (size_t i = 0; i < SENSORS; i++)
      readings[i] *= i % 3 ? .01 : 1e-6;
    fwrite(readings, sizeof readings, 1, file);
  }
  fclose(file);
  return path;
}

static BscScenario *tower(const char *path, const char *type) {
  g_autoptr(GString) frame = g_string_new("'nodes': [[0, 0]"), members = g_string_new(NULL);
  g_autoptr(GString) outputs = g_string_new(NULL), columns = g_string_new(NULL);
  g_autoptr(GString) measured = g_string_new(NULL), noise = g_string_new(NULL);
  for (size_t i = 1; i <= SENSORS; i++) {
    const char *comma = i > 1 ? "," : "";
    g_string_append_printf(frame, ", [0, %zu]", 5 * i);
    g_string_append_printf(members,
                           "%s{'nodes': [%zu, %zu], 'E': 2.1e11, 'A': 0.2, 'I': 0.2, 'density': "
                           "7850, 'elements': 4}",
                           comma, i, i + 1);
    if (i % 3 == 1)
      g_string_append_printf(outputs,
                             "%s{'name': 's%zu', 'type': 'strain', 'member': %zu, "
                             "'position': 0.5, 'fibre': 1.4}",
                             comma, i, i);
    else
      g_string_append_printf(outputs, ",{'name': 's%zu', 'type': 'acceleration', 'at': 'x%zu'}", i,
                             i + 1);
    g_string_append_printf(columns, "%s's%zu': 'column_%zu'", comma, i, i);
    g_string_append_printf(measured, "%s's%zu'", comma, i);
    g_string_append_printf(noise, "%s's%zu': %g", comma, i, i % 3 == 1 ? 1e-12 : 1e-4);
  }
  return trial_scenario(
      "{'model': {'type': 'structure', 'modes': 30, 'damping_ratio': 0.01, 'frame': {%s], "
      "'members': [%s], 'supports': [{'node': 1, 'fixed': ['x', 'y', 'r']}]}, 'outputs': [%s],"
      " 'inputs': [{'name': 'wind', 'at': 'x13'}]}, 'inputs': ['wind'], 'unknown': ['wind'],"
      " 'data': {'file': '%s', 'dt': 0.001, 'time_column': 'none', 'columns': {%s}},"
      " 'measured': [%s], 'P0': {'q': 1e-6, 'dq': 1e-4, 'wind': 1e6}, 'Q': {'dq': 1e-6,"
      " 'wind': 1e3}, 'R': {%s}, 'filters': [{'type': '%s'}]}",
      frame->str, members->str, outputs->str, path, columns->str, measured->str, noise->str, type);
}

static double time_rows(BscCursor *cursor, size_t rows) {
  const double start = now();
  for (size_t k = 0; k < rows; k++)
    g_assert_true(bsc_cursor_step(cursor, NULL));
  return (now() - start) / (double)rows;
}

typedef struct {
  int n, m;
  double *f, *c, *gain, *whitener, *x;
} Plain;

/* F and C by the filter's own maps, and K = P C' inv(R) from its settled posterior. The whitener
 * costs what the true one does. */
static Plain plain_new(BscFilter *filter) {
  const BscSystem *system = filter->system;
  const size_t n = system->size, m = system->n_measured;
  BscArena *arena = filter->arena;
  const Plain plain = {(int)n,
                       (int)m,
                       BSC_NEW(arena, double, (n * n)),
                       BSC_NEW(arena, double, (m * n)),
                       BSC_NEW(arena, double, (n * m)),
                       BSC_NEW(arena, double, (m * m)),
                       BSC_NEW(arena, double, 2 * n)};
  BscAffine *affine = bsc_affine_new(arena, bsc_evaluator_new(arena, system));
  double *unit = BSC_NEW(arena, double, bsc_pitch(n)), *out = BSC_NEW(arena, double, bsc_pitch(n));
  const BscGaussian *estimate = filter->class->estimate(filter);
  bsc_affine_find_outputs(affine);
  for (size_t j = 0; j < n; unit[j++] = 0) {
    unit[j] = 1;
    bsc_affine_advance(affine, &filter->step, unit, out);
    memcpy(plain.f + j * n, out, n * sizeof *out);
    bsc_affine_observe(affine, &affine->sensed, &filter->step.to, unit, out);
    memcpy(plain.c + j * m, out, m * sizeof *out);
    for (size_t k = 0; k < n * m; k++)
      plain.gain[k] += bsc_root_covariance(estimate->root, n, k % n, j) * out[k / n] /
                       bsc_covariance_variance(&system->r, k / n);
  }
  for (size_t i = 0; i < m; i++)
    plain.whitener[i * (m + 1)] = 1 / sqrt(filter->moments.innovation_variance[i]);
  memcpy(plain.x, estimate->mean, n * sizeof(double));
  return plain;
}

static void product(int rows, int columns, double factor, const double *matrix, const double *x,
                    double keep, double *out) {
  blas.cblas_dgemv(CblasColMajor, CblasNoTrans, rows, columns, factor, matrix, rows, x, 1, keep,
                   out, 1);
}

/* The state, the NIS and the outputs of each row, as the filter gives them. */
static double time_plain(const Plain *plain, const BscCursor *cursor, size_t first, size_t rows) {
  const int n = plain->n, m = plain->m;
  double miss[SENSORS] = {0}, white[SENSORS] = {0}, outputs[SENSORS] = {0}, sum = 0;
  const double start = now();
  for (size_t k = first; k < first + rows; k++) {
    product(n, n, 1, plain->f, plain->x, 0, plain->x + n);
    for (int i = 0; i < m; i++)
      miss[i] = cursor->dataset->recorded[cursor->stepper.system->measured[i].signal][k];
    product(m, n, -1, plain->c, plain->x + n, 1, miss);
    product(n, m, 1, plain->gain, miss, 1, plain->x + n);
    memcpy(plain->x, plain->x + n, (size_t)n * sizeof(double));
    product(m, m, 1, plain->whitener, miss, 0, white);
    product(m, n, 1, plain->c, plain->x, 0, outputs);
    for (int i = 0; i < m; i++)
      sum += white[i] * white[i];
  }
  g_assert_true(isfinite(sum + outputs[0]));
  return (now() - start) / (double)rows;
}

static void measure(const char *path, const char *type, const char *library) {
  g_autoptr(BscScenario) scenario = tower(path, type);
  g_autoptr(GError) error = NULL;
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, &error);
  g_assert_no_error(error);
  bsc_kalman_allow(FALSE);
  g_autoptr(BscCursor) general =
      bsc_cursor_new(scenario, dataset, 0, BSC_OUTPUTS_NAMED, NULL, NULL);
  bsc_kalman_allow(TRUE);
  g_autoptr(BscCursor) cursor = bsc_cursor_new(scenario, dataset, 0, BSC_OUTPUTS_NAMED, NULL, NULL);
  BscFilter *filter = cursor->stepper.filter;
  printf("%s, %zu components\n  on points       %8.2f µs a row\n", type, filter->system->size,
         1e6 * time_rows(general, 1000));
  printf("  full steps      %8.2f µs a row\n", 1e6 * time_rows(cursor, 1000));
  while (!filter->moments.steady && cursor->stepper.rows < SETTLED_ROWS)
    g_assert_true(bsc_cursor_step(cursor, NULL));
  printf("  steady from row %8zu\n", cursor->stepper.rows);
  const Plain plain = plain_new(filter);
  const size_t rows = (dataset->rows - cursor->stepper.rows) / REPEATS;
  double own = INFINITY, theirs = INFINITY, apart = 0;
  for (int i = 0; i < REPEATS; i++) {
    theirs = fmin(theirs, time_plain(&plain, cursor, cursor->stepper.rows, rows));
    own = fmin(own, time_rows(cursor, rows));
  }
  for (int i = 0; i < plain.n; i++)
    apart =
        fmax(apart, fabs(plain.x[i] - filter->moments.mean[i]) / sqrt(filter->moments.variance[i]));
  printf(
      "  steady          %8.3f µs a row\n  %-15s %8.3f µs a row; ratio %.2f; ends %.0e deviations "
      "away\n",
      1e6 * own, library, 1e6 * theirs, own / theirs, apart);
  const double start = now();
  g_autoptr(BscResult) result =
      bsc_run_filter(scenario, dataset, 0, BSC_OUTPUTS_NAMED, NULL, NULL, &error);
  g_assert_no_error(error);
  printf("  whole pass      %8.2f s for %zu rows, with every column kept\n", now() - start,
         (size_t)result->rows);
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  const char *library = argc > 1 ? argv[1] : "libblas.so.3";
  const size_t rows = argc > 2 ? g_ascii_strtoull(argv[2], NULL, 10) : 1000000;
  g_autoptr(GError) error = NULL;
  g_setenv("OPENBLAS_NUM_THREADS", "1", TRUE);
  bsc_library_load(library, (const BscSymbol[]){BSC_SYMBOL(blas, cblas_dgemv){0}}, &error);
  g_assert_no_error(error);
  g_autofree char *path = write_record(MAX(rows, 2 * SETTLED_ROWS)),
                  *name = g_path_get_basename(library);
  measure(path, "ukf", name);
  measure(path, "jis", name);
  return 0;
}
