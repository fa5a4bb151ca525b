#include "base/error.h"
#include "base/number.h"
#include "numerics/eigenpairs.h"
#include "numerics/mesh.h"
#include "numerics/sparse-factor.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

#define assert_near(value, expected, share)                                                        \
  g_assert_cmpfloat_with_epsilon(value, expected, (share)*fabs((double)(expected)) + 1e-300)

/* Also checks what holds of all modes: Φ' M Φ = I and Φ' K Φ = Λ. */
static BscEigenpairs *modes_of(Mesh mesh, size_t count) {
  g_autoptr(GError) error = NULL;
  BscEigenpairs *pairs = bsc_eigenpairs_new(mesh.stiffness, mesh.mass, count, NULL, &error);
  g_assert_no_error(error);
  const size_t m = pairs->count;
  g_autofree double *mass = g_new(double, (m * m)), *stiffness = g_new(double, (m * m));
  bsc_sparse_project(mesh.mass, pairs->shapes, m, mass);
  bsc_sparse_project(mesh.stiffness, pairs->shapes, m, stiffness);
  for (size_t i = 0; i < m; i++)
    for (size_t j = 0; j < m; j++) {
      g_assert_cmpfloat_with_epsilon(mass[i * m + j], i == j, 1e-9);
      g_assert_cmpfloat_with_epsilon(stiffness[i * m + j], i == j ? pairs->values[i] : 0,
                                     1e-7 * pairs->values[MAX(i, j)] + pairs->rounding[i] +
                                         pairs->rounding[j]);
    }
  return pairs;
}

/* Unit masses and springs on a free grid, in `copies` pieces that do not touch. */
static Mesh lattice(size_t nx, size_t ny, size_t nz, size_t copies) {
  GArray *stiffness = bsc_triplets_new(), *mass = bsc_triplets_new();
  for (size_t i = 0; i < nx * ny * nz * copies; i++) {
    bsc_triplets_add(mass, i, i, 1);
    if (i % nx)
      mesh_spring(stiffness, i, i - 1, 1);
    if (i / nx % ny)
      mesh_spring(stiffness, i, i - nx, 1);
    if (i / nx / ny % nz)
      mesh_spring(stiffness, i, i - nx * ny, 1);
  }
  return mesh_finish(nx * ny * nz * copies, stiffness, mass);
}

static double chain_value(size_t mode, size_t masses) {
  return pow(2 * sin(M_PI * (double)mode / (2 * (double)masses)), 2);
}

static void check_lattice(size_t nx, size_t ny, size_t nz, size_t copies, size_t count) {
  g_auto(Mesh) mesh = lattice(nx, ny, nz, copies);
  const size_t n = mesh.mass->size;
  g_autofree double *exact = g_new(double, n);
  for (size_t i = 0; i < n; i++)
    exact[i] =
        chain_value(i % nx, nx) + chain_value(i / nx % ny, ny) + chain_value(i / nx / ny % nz, nz);
  gsl_sort(exact, 1, n);
  g_autoptr(BscEigenpairs) pairs = modes_of(mesh, count);
  g_assert_cmpuint(pairs->count, ==, count ? count : n);
  g_assert_cmpuint(pairs->rigid, ==, MIN(copies, pairs->count));
  for (size_t j = 0; j < pairs->count; j++)
    assert_near(pairs->values[j], exact[j], 1e-10);
}

static void test_repeated(void) {
  check_lattice(4, 4, 4, 1, 0);
  check_lattice(1, 1, 1, 1, 0);
  check_lattice(9, 9, 9, 1, 30);
  check_lattice(9, 9, 9, 1, 2);
  check_lattice(40, 1, 1, 11, 35);
  check_lattice(40, 1, 1, 11, 4);
  check_lattice(2, 1, 1, 100, 30);
}

static void test_beams(void) {
  static const double clamped[] = {1.8751040687, 4.6940911330, 7.8547574382};
  static const double unheld[] = {0, 0, 4.7300407449, 7.8532046241};
  for (size_t elements = 40; elements <= 1000; elements *= 25)
    for (int lumped = 0; lumped < 2; lumped++) {
      const double share = lumped ? 20 / pow((double)elements, 2) : 1e-5;
      g_auto(Mesh) held = mesh_beam(elements, TRUE, lumped);
      g_auto(Mesh) loose = mesh_beam(elements, FALSE, lumped);
      g_autoptr(BscEigenpairs) first = modes_of(held, 3), second = modes_of(loose, 4);
      g_assert_cmpuint(first->rigid, ==, 0);
      g_assert_cmpuint(second->rigid, ==, 2);
      for (size_t j = 0; j < 3; j++)
        assert_near(sqrt(first->values[j]), pow(clamped[j], 2), share);
      for (size_t j = 0; j < 4; j++)
        assert_near(sqrt(second->values[j]), pow(unheld[j], 2), share);
      /* The tip of a cantilever's mass-normalised mode is at 2. */
      assert_near(fabs(first->shapes[first->size - 2]), 2, 2 * share);
    }
}

static void test_singular_mass(void) {
  g_auto(Mesh) beam = mesh_beam(10, TRUE, TRUE);
  g_autoptr(BscEigenpairs) all = modes_of(beam, 0);
  g_assert_cmpuint(all->count, ==, 10);
  /* One mass at the middle of a rigid bar on two springs. */
  g_auto(Mesh) bar = {bsc_sparse_new_dense(2, (double[]){3, 0, 0, 3}),
                      bsc_sparse_new_dense(2, (double[]){.5, .5, .5, .5})};
  g_autoptr(BscEigenpairs) one = modes_of(bar, 2);
  g_assert_cmpuint(one->count, ==, 1);
  assert_near(one->values[0], 3, 1e-14);
}

/* As Abaqus fixes a support. */
static void test_penalty(void) {
  for (size_t n = 20; n <= 400; n *= 20) {
    g_auto(Mesh) chain = lattice(n + 1, 1, 1, 1);
    g_autoptr(GArray) triplets = bsc_triplets_new();
    bsc_triplets_add(triplets, 0, 0, 1e36);
    g_autoptr(BscSparse) support = bsc_sparse_new(n + 1, triplets);
    g_autoptr(BscSparse) stiffness = bsc_sparse_add(chain.stiffness, 1, support);
    g_autoptr(BscEigenpairs) pairs = modes_of((Mesh){stiffness, chain.mass}, 25);
    g_assert_cmpuint(pairs->count, ==, MIN(n, 25));
    for (size_t j = 0; j < pairs->count; j++)
      assert_near(pairs->values[j], chain_value(2 * j + 1, 2 * n + 1), 1e-10);
  }
}

static void test_printed_digits(void) {
  for (size_t nz = 3; nz <= 9; nz += 6) {
    g_auto(Mesh) block = mesh_block(3, 3, nz);
    g_autoptr(BscEigenpairs) exact = modes_of(block, 10);
    /* A program's assembly spoils the last digits too. */
    g_autoptr(BscSparse) spoilt = bsc_sparse_add(block.stiffness, -2e-14 * 1e8, block.mass);
    g_autoptr(BscEigenpairs) assembled = bsc_eigenpairs_new(spoilt, block.mass, 10, NULL, NULL);
    g_assert_cmpuint(assembled->rigid, ==, 6);
    for (size_t k = 0; k < bsc_sparse_count(block.stiffness); k++)
      block.stiffness->values[k] = bsc_round_to_digits(block.stiffness->values[k], 7);
    g_autoptr(BscEigenpairs) rounded = modes_of(block, 10);
    g_assert_cmpuint(exact->rigid, ==, 6);
    g_assert_cmpuint(rounded->rigid, ==, 6);
    assert_near(rounded->values[6], exact->values[6], 1e-3);
  }
  /* Few digits that are exact: a stiff link on a soft support is no free body. */
  g_auto(Mesh) link = {bsc_sparse_new_dense(2, (double[]){1e9 + 1, -1e9, -1e9, 1e9}),
                       bsc_sparse_new_dense(2, (double[]){1, 0, 0, 1})};
  g_autoptr(BscEigenpairs) pairs = modes_of(link, 0);
  assert_near(pairs->values[0], .5, 1e-6);
}

static void test_deflection(void) {
  for (size_t n = 10; n <= 300; n *= 30) {
    g_auto(Mesh) beam = mesh_beam(n, TRUE, TRUE);
    g_autoptr(BscEigenpairs) pairs = modes_of(beam, 2);
    g_autofree double *load = g_new0(double, 2 * n), *out = g_new0(double, 2 * n);
    /* A moment at the tip, where there is no inertia. */
    load[2 * n - 1] = 1;
    bsc_eigenpairs_deflect(pairs, load, out);
    assert_near(out[2 * n - 2], .5, 1e-6);
    assert_near(out[2 * n - 1], 1, 1e-6);
    bsc_eigenpairs_residual(pairs, load, out);
    for (size_t j = 0; j < 2; j++)
      out[2 * n - 1] += pow(pairs->shapes[j * 2 * n + 2 * n - 1], 2) / pairs->values[j];
    assert_near(out[2 * n - 1], 1, 1e-6);

    /* A pushed free chain: each spring accelerates the masses beyond it. */
    g_auto(Mesh) chain = lattice(n, 1, 1, 1);
    g_autoptr(BscEigenpairs) loose = modes_of(chain, 1);
    load[0] = 1;
    bsc_eigenpairs_deflect(loose, load, load);
    double sum = load[0];
    for (size_t i = 1; i < n; sum += load[i++])
      assert_near(load[i - 1] - load[i], (double)(n - i) / (double)n, 1e-8);
    g_assert_cmpfloat(fabs(sum), <, 1e-8);
  }
}

static void assert_refused(Mesh mesh, size_t count, const char *key, const char *pattern) {
  g_autoptr(GError) error = NULL;
  g_assert_null(bsc_eigenpairs_new(mesh.stiffness, mesh.mass, count, NULL, &error));
  g_assert_cmpstr(bsc_error_key(error), ==, key);
  if (!g_regex_match_simple(pattern, bsc_error_reason(error), 0, 0))
    g_error("“%s” is not “%s”", error->message, pattern);
  mesh_clear(&mesh);
}

#define MATRIX(size, ...) bsc_sparse_new_dense(size, (double[]){__VA_ARGS__})

static void test_refusals(void) {
  assert_refused((Mesh){MATRIX(1, 1), MATRIX(2, 1, 0, 0, 1)}, 0, "K", "K has 1 rows, but M has 2");
  assert_refused((Mesh){MATRIX(2, 2, -1, -1.5, 2), MATRIX(2, 1, 0, 0, 1)}, 0, "K",
                 ".1, 2. is -1, but .2, 1. is -1.5");
  assert_refused((Mesh){MATRIX(2, 2, 0, 0, NAN), MATRIX(2, 1, 0, 0, 1)}, 0, "K", "K.2, 2. is not");
  assert_refused((Mesh){MATRIX(2, 2, 0, 0, 2), MATRIX(2, 1, 0, 0, -1)}, 0, "M",
                 "-1 at degree of freedom 2");
  assert_refused((Mesh){MATRIX(2, 2, 0, 0, 2), MATRIX(2, 1, 2, 2, 1)}, 0, "M", "M is indefinite");
  assert_refused((Mesh){MATRIX(2, 1, 3, 3, 1), MATRIX(2, 1, 0, 0, 1)}, 0, "K", "K is indefinite");
  assert_refused(
      (Mesh){MATRIX(3, 1, 0, 0, 0, 1, 1.1, 0, 1.1, 1), MATRIX(3, 1, 0, 0, 0, 1, 0, 0, 0, .5)}, 0,
      "K", "K is indefinite.*freedom [23] ");
  assert_refused((Mesh){MATRIX(2, 1, 0, 0, 0), MATRIX(2, 1, 0, 0, 0)}, 0, "K", "2 has neither");
  assert_refused(
      (Mesh){MATRIX(3, 1, 0, 0, 0, .3, -.3, 0, -.3, .3), MATRIX(3, 1, 0, 0, 0, 0, 0, 0, 0, 0)}, 0,
      "K", "degree of freedom [23] is part of a mechanism");
  assert_refused(lattice(BSC_EIGEN_MAX_DENSE + 1, 1, 1, 1), 0, "modes", "lowest 400 modes");
  Mesh buckled = lattice(300, 1, 1, 1);
  buckled.stiffness->values[0] = .5;
  assert_refused(buckled, 5, "K", "K is indefinite");
}

static gpointer solve_on_thread(gpointer data) {
  return modes_of(*(const Mesh *)data, 12);
}

static void test_repeatable(void) {
  g_auto(Mesh) mesh = lattice(7, 7, 7, 1);
  GThread *thread = g_thread_new("modes", solve_on_thread, &mesh);
  g_autoptr(BscEigenpairs) first = modes_of(mesh, 12), second = g_thread_join(thread);
  const size_t bytes = first->count * first->size * sizeof(double);
  g_assert_cmpmem(first->shapes, bytes, second->shapes, bytes);
}

static gboolean counts_down(gpointer left) {
  return (*(int *)left)-- <= 0;
}

/* Stopped at any time, a search gives up within a few more looks, and leaves nothing in ARPACK that
 * would change the next. */
static void test_stopped(void) {
  g_auto(Mesh) mesh = mesh_block(3, 3, 8);
  const size_t counts[] = {12, 0};
  for (size_t i = 0; i < G_N_ELEMENTS(counts); i++) {
    int left = G_MAXINT;
    const BscStop stop = {counts_down, &left};
    g_autoptr(BscEigenpairs) whole =
        bsc_eigenpairs_new(mesh.stiffness, mesh.mass, counts[i], &stop, NULL);
    const int looks = G_MAXINT - left;
    g_assert_cmpint(looks, >, 5 * 12);
    for (int patience = 0; patience < looks; patience += 1 + patience / 2) {
      g_autoptr(GError) error = NULL;
      left = patience;
      g_assert_null(bsc_eigenpairs_new(mesh.stiffness, mesh.mass, counts[i], &stop, &error));
      g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
      g_assert_cmpint(left, >=, -4);
    }
    left = 20;
    g_assert_null(bsc_eigenpairs_new(mesh.stiffness, mesh.mass, counts[i], &stop, NULL));
    g_autoptr(BscEigenpairs) again = modes_of(mesh, counts[i]);
    const size_t bytes = whole->count * whole->size * sizeof(double);
    g_assert_cmpmem(whole->shapes, bytes, again->shapes, bytes);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/eigenpairs/repeated", test_repeated);
  g_test_add_func("/eigenpairs/beams", test_beams);
  g_test_add_func("/eigenpairs/singular-mass", test_singular_mass);
  g_test_add_func("/eigenpairs/penalty", test_penalty);
  g_test_add_func("/eigenpairs/printed-digits", test_printed_digits);
  g_test_add_func("/eigenpairs/deflection", test_deflection);
  g_test_add_func("/eigenpairs/refusals", test_refusals);
  g_test_add_func("/eigenpairs/repeatable", test_repeatable);
  g_test_add_func("/eigenpairs/stopped", test_stopped);
  return g_test_run();
}
