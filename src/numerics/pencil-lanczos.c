/* The lowest modes by ARPACK's restarted Lanczos method, on B = inv(R) M inv(R'), where
 * K + σ M = R R'. B is symmetric in the plain inner product, so a singular M needs no care.
 *
 * One Lanczos sequence sees one direction of a repeated value, and any other only through rounding.
 * So the search goes in rounds, each from a new start and with the modes so far projected out of B,
 * until a round shows that nothing is left below the last mode wanted. */
#include "numerics/pencil.h"

#include "base/error.h"
#include "base/library.h"
#include "base/memory.h"
#include "numerics/random.h"

#include <arpack.h>
#include <math.h>
#include <pthread.h>

#define FUNCTIONS(X) X(dsaupd_c) X(dseupd_c)

static struct { FUNCTIONS(BSC_SYMBOL_MEMBER) } library;

#define SYMBOL(function) BSC_SYMBOL(library, function)
static const BscSymbol SYMBOLS[] = {FUNCTIONS(SYMBOL){0}};

/* ARPACK keeps the state of a search in static variables. */
static pthread_mutex_t arpack_lock = PTHREAD_MUTEX_INITIALIZER;

#define TIGHT 1e-9

typedef struct {
  double theta; /* times the pencil's scale, since ARPACK has an absolute floor */
  double *vector;
} Pair;

typedef struct {
  BscPencil *pencil;
  const BscStop *stop;
  GArray *locked; /* of Pair, largest first */
  uint64_t round;
  double *scratch;
} Search;

static void deflate(const Search *self, double *x) {
  const size_t n = self->pencil->size;
  for (guint j = 0; j < self->locked->len; j++) {
    const double *vector = g_array_index(self->locked, Pair, j).vector;
    bsc_add_multiple(-bsc_dot(vector, x, n), vector, n, x);
  }
}

static void apply(const Search *self, const double *x, double *out) {
  const BscPencil *pencil = self->pencil;
  for (size_t i = 0; i < pencil->size; i++)
    self->scratch[i] = pencil->scale * x[i];
  deflate(self, self->scratch);
  bsc_factor_backward(pencil->factor, self->scratch);
  bsc_sparse_multiply(pencil->mass, self->scratch, out);
  bsc_factor_forward(pencil->factor, out);
  deflate(self, out);
}

static double normalise(double *x, size_t size) {
  const double length = sqrt(bsc_dot(x, x, size));
  for (size_t i = 0; length > 0 && i < size; i++)
    x[i] /= length;
  return length;
}

static void draw_start(Search *self, double *x) {
  const BscStream stream = bsc_stream_at(bsc_stream_new(1, "lanczos"), self->round++);
  for (size_t i = 0; i < self->pencil->size; i++)
    x[i] = bsc_random_uniform(stream, i) - .5;
  deflate(self, x);
}

static int by_theta(gconstpointer a, gconstpointer b) {
  const Pair *first = a, *second = b;
  return (first->theta < second->theta) - (first->theta > second->theta);
}

static void clear_pair(gpointer pair) {
  g_free(((Pair *)pair)->vector);
}

static GArray *pairs_new(void) {
  GArray *pairs = g_array_new(FALSE, FALSE, sizeof(Pair));
  g_array_set_clear_func(pairs, clear_pair);
  return pairs;
}

/* Another search may hold it for seconds. FALSE if this one is stopped meanwhile. */
static gboolean take_arpack(const Search *self) {
  while (pthread_mutex_trylock(&arpack_lock) != 0) {
    if (bsc_stop_is_due(self->stop, NULL))
      return FALSE;
    g_usleep(1000);
  }
  return TRUE;
}

/* Up to `wanted` of the largest pairs that are left, largest first; none if it was stopped.
 * `start` may be NULL. */
static GArray *run_round(Search *self, size_t wanted, double tolerance, const double *start) {
  const size_t size = self->pencil->size;
  const size_t width = MIN(MAX(2 * wanted + 4, 16), self->pencil->massive - self->locked->len);
  const a_int n = (a_int)size, ncv = (a_int)width, nev = MIN((a_int)wanted, ncv - 1);
  const a_int length = ncv * (ncv + 8);
  g_autofree double *residual = g_new0(double, size), *basis = g_new0(double, (size * width));
  g_autofree double *work = g_new0(double, 3 * size), *small = g_new0(double, (size_t)length);
  g_autofree double *thetas = g_new0(double, width);
  g_autofree a_int *chosen = g_new0(a_int, width);
  enum { EXACT_SHIFTS = 0, RESTARTS = 2, BLOCK = 3, CONVERGED = 4, MODE = 6 };
  a_int options[11] = {[EXACT_SHIFTS] = 1, [RESTARTS] = 60, [BLOCK] = 1, [MODE] = 1};
  a_int places[14] = {0}, request = 0, status = 1;
  if (start)
    memcpy(residual, start, size * sizeof *start);
  else
    draw_start(self, residual);
  if (!take_arpack(self))
    return pairs_new();
  while (!bsc_stop_is_due(self->stop, NULL)) {
    library.dsaupd_c(&request, "I", n, "LA", nev, tolerance, residual, ncv, basis, n, options,
                     places, work, small, length, &status);
    if (ABS(request) != 1)
      break;
    apply(self, work + places[0] - 1, work + places[1] - 1);
  }
  const gboolean ended = request == 99 && status >= 0 && options[CONVERGED] > 0;
  if (ended)
    library.dseupd_c(1, "A", chosen, thetas, basis, n, 0, "I", n, "LA", nev, tolerance, residual,
                     ncv, basis, n, options, places, work, small, length, &status);
  pthread_mutex_unlock(&arpack_lock);
  GArray *pairs = pairs_new();
  for (size_t j = 0; ended && status == 0 && j < (size_t)MIN(options[CONVERGED], nev); j++) {
    const Pair pair = {thetas[j], g_memdup2(basis + j * size, size * sizeof *basis)};
    g_array_append_val(pairs, pair);
  }
  g_array_sort(pairs, by_theta);
  return pairs;
}

/* A round's errors are relative to its largest value, so those far below wait for the next. */
static void lock(Search *self, GArray *pairs) {
  const double least = fmax(1e-5 * g_array_index(pairs, Pair, 0).theta, 1 / BSC_PENCIL_INFINITY);
  for (guint j = 0; j < pairs->len && g_array_index(pairs, Pair, j).theta >= least; j++) {
    Pair *found = &g_array_index(pairs, Pair, j);
    const Pair pair = {found->theta, g_steal_pointer(&found->vector)};
    deflate(self, pair.vector);
    normalise(pair.vector, self->pencil->size);
    g_array_append_val(self->locked, pair);
  }
  g_array_sort(self->locked, by_theta);
}

/* Roughly the largest value that is left, from below, by three steps of the power method. */
static double glimpse(Search *self) {
  const size_t n = self->pencil->size;
  g_autofree double *x = g_new0(double, n);
  double theta = 0;
  draw_start(self, x);
  for (int step = 0; step < 3; step++) {
    apply(self, x, x);
    theta = normalise(x, n);
  }
  return theta;
}

/* Whether no value above `last` is left. A rough look mostly tells. One that equals `last` takes a
 * closer one, whose error is about the square of its tolerance. */
static gboolean is_exhausted(Search *self, double last) {
  const double loose = 2e-3;
  g_autoptr(GArray) rough = run_round(self, 1, loose, NULL);
  const Pair *top = rough->len ? &g_array_index(rough, Pair, 0) : NULL;
  if (!top || top->theta * (1 + 2 * loose) < last)
    return top != NULL;
  g_autoptr(GArray) close = run_round(self, 1, 1e-6, top->vector);
  return close->len && g_array_index(close, Pair, 0).theta <= last * (1 + 1e-8);
}

static gboolean search(Search *self, size_t count, GError **error) {
  /* Rigid modes would drown all others, so they get a short round of their own. */
  const double rigid = self->pencil->scale / self->pencil->shift;
  const double first = glimpse(self);
  if (!isfinite(first))
    return bsc_fail_at(error, "K", _("the entries of K and M span too many orders of magnitude"));
  size_t wanted = first > .01 * rigid ? 6 : count;
  while (self->locked->len + 2 < self->pencil->massive) {
    const gboolean enough = self->locked->len >= count;
    const double last = enough ? g_array_index(self->locked, Pair, count - 1).theta : 0;
    if (enough && is_exhausted(self, last))
      return TRUE;
    g_autoptr(GArray) pairs = run_round(self, wanted, TIGHT, NULL);
    if (bsc_stop_is_due(self->stop, error))
      return FALSE;
    const double top = pairs->len ? g_array_index(pairs, Pair, 0).theta : glimpse(self);
    if (top * BSC_PENCIL_INFINITY < 1 || (pairs->len && top <= last * (1 + 1e-8)))
      return TRUE;
    if (!pairs->len || !isfinite(top) || self->round > 4 * count + 40)
      break;
    lock(self, pairs);
    wanted = self->locked->len < count ? MAX(count - self->locked->len, 2) : 3;
  }
  g_set_error(error, BSC_ERROR, BSC_ERROR_NUMERIC,
              _("the search for modes did not converge beyond the first %u"), self->locked->len);
  return bsc_error_blame(error, "modes");
}

gboolean bsc_pencil_solve_lanczos(BscPencil *pencil, size_t count, const BscStop *stop,
                                  GError **error) {
  const size_t n = pencil->size;
  if (!bsc_library_load(BSC_ARPACK_LIBRARY, SYMBOLS, error) ||
      !bsc_memory_check(8 * (double)n * (double)(4 * count + 40), "modes", _("the modes"), error))
    return FALSE;
  g_autoptr(GArray) locked = pairs_new();
  g_autofree double *scratch = g_new0(double, n);
  Search self = {pencil, stop, locked, 0, scratch};
  if (!search(&self, count, error))
    return FALSE;
  pencil->found = MIN(locked->len, count);
  pencil->shapes = g_renew(double, pencil->shapes, (pencil->found * n) + 1);
  for (size_t j = 0; j < pencil->found; j++) {
    if (bsc_stop_is_due(stop, error))
      return FALSE;
    memcpy(pencil->shapes + j * n, g_array_index(locked, Pair, j).vector, n * sizeof(double));
    bsc_factor_backward(pencil->factor, pencil->shapes + j * n);
  }
  return TRUE;
}
