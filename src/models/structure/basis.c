/* A change in a part, or a link's force, bends the structure in a way that its lowest modes cannot.
 * So the static deflections under K_part φ and under the link's pattern join them, less what the
 * modes hold of these. */
#include "models/structure/basis.h"

#include "base/error.h"
#include "models/structure/cache.h"
#include "numerics/dot.h"
#include "numerics/random.h"
#include "numerics/symmetric-eigen.h"

#include <math.h>
#include <string.h>

/* An added shape is at most this many times as fast as the modes. */
static const double fastest = 100;

typedef struct {
  const BscStructureSource *source;
  GChecksum *digest;
} Request;

static gboolean are_same(const BscMatrixOptions *a, const BscMatrixOptions *b) {
  gboolean same = g_strcmp0(a->file, b->file) == 0 && g_strcmp0(a->name, b->name) == 0 &&
                  a->rows.count == b->rows.count;
  for (size_t i = 0; same && i < a->rows.count; i++) {
    const BscNumberList *row = &a->rows.items[i], *other = &b->rows.items[i];
    same = row->count == other->count;
    for (size_t j = 0; same && j < row->count; j++)
      same = row->items[j] == other->items[j];
  }
  return same;
}

/* Parts that add up to all the stiffness have one part's worth of shapes fewer, since changing them
 * all alike changes no mode's shape. */
static size_t count_independent_parts(const BscStructureOptions *options) {
  size_t members = 0, wholes = 0;
  for (size_t i = 0; i < options->parts.count; i++) {
    members += options->parts.items[i].members.count;
    wholes +=
        !options->has_frame && are_same(&options->parts.items[i].stiffness, &options->stiffness);
  }
  return options->parts.count - wholes -
         (options->has_frame && members == options->frame.members.count);
}

size_t bsc_basis_count_added(const BscStructureOptions *options, size_t modes, size_t size) {
  const size_t wanted =
      options->links.count + MIN(options->parts.count * MIN(options->part_shapes, modes),
                                 count_independent_parts(options) * modes);
  return options->has_shapes ? 0 : MIN(wanted, size - modes);
}

typedef struct {
  BscBody *body;
  BscBasis *basis;
  size_t found;   /* shapes so far. The added ones are orthonormal in K */
  double *forces; /* K times each added one */
  double *load, *inertia;
  const BscStop *stop;
} Search;

static void orthogonalise(const Search *search, double *shape) {
  const BscBasis *basis = search->basis;
  const size_t size = basis->size;
  for (size_t j = basis->n_modes; j < search->found; j++)
    bsc_add_multiple(-bsc_dot(search->forces + (j - basis->n_modes) * size, shape, size),
                     bsc_basis_shape(basis, j), size, shape);
  bsc_sparse_multiply(search->body->mass, shape, search->inertia);
  for (size_t j = 0; j < basis->n_modes; j++)
    bsc_add_multiple(-bsc_dot(bsc_basis_shape(basis, j), search->inertia, size),
                     bsc_basis_shape(basis, j), size, shape);
}

static gboolean is_over(const Search *search) {
  return search->found == search->basis->count || bsc_stop_is_due(search->stop, NULL);
}

/* Adds the deflection under the search's load, unless the shapes so far hold it. */
static void try_load(Search *search) {
  BscBasis *basis = search->basis;
  const size_t size = basis->size;
  if (is_over(search))
    return;
  double *shape = basis->shapes + search->found * size;
  bsc_body_residual(search->body, search->load, shape);
  double whole = bsc_dot(search->load, shape, size);
  for (size_t j = basis->n_rigid; j < basis->n_modes; j++)
    whole += pow(bsc_dot(search->load, bsc_basis_shape(basis, j), size) / basis->omega[j], 2);
  orthogonalise(search, shape);
  orthogonalise(search, shape);
  const double energy = bsc_sparse_form(search->body->stiffness, shape, shape);
  if (!(energy > 1e-12 * fabs(whole)))
    return;
  for (size_t i = 0; i < size; i++)
    shape[i] /= sqrt(energy);
  bsc_sparse_multiply(search->body->stiffness, shape,
                      search->forces + (search->found++ - basis->n_modes) * size);
}

/* The count of shapes follows from the keys, so where some of these depend on the others, the place
 * goes to the parts' higher modes, and at last to random loads. */
static void find_added(Search *search, const BscStructureSource *source) {
  enum { TRIES = 20 };
  const BscBasis *basis = search->basis;
  const BscDofs dofs = {basis->size, source->mesh, basis->labels};
  for (size_t i = 0; i < source->options.links.count; i++) {
    g_autoptr(GArray) pattern = bsc_link_pattern(&dofs, &source->options.links.items[i], NULL);
    g_autofree double *load = bsc_pattern_expand(pattern, basis->size);
    memcpy(search->load, load, basis->size * sizeof *load);
    try_load(search);
  }
  for (size_t j = basis->n_rigid; j < basis->n_modes && !is_over(search); j++)
    for (guint i = 0; i < search->body->parts->len; i++) {
      bsc_sparse_multiply(search->body->parts->pdata[i], bsc_basis_shape(basis, j), search->load);
      try_load(search);
    }
  /* A load in proportion to the root of each stiffness reaches the stiff motions too. */
  for (size_t k = 0; k < TRIES * basis->count && !is_over(search); k++) {
    const BscStream stream = bsc_stream_new(k, "load");
    for (size_t i = 0; i < basis->size; i++)
      search->load[i] =
          bsc_random_normal(stream, i) * sqrt(bsc_sparse_get(search->body->stiffness, i, i));
    try_load(search);
  }
}

/* Its first entry that is about as large as any is positive. */
static void settle_sign(double *shape, size_t size) {
  size_t largest = 0;
  for (size_t i = 0; i < size; i++)
    if (fabs(shape[i]) > 1.000001 * fabs(shape[largest]))
      largest = i;
  const double sign = shape[largest] < 0 ? -1 : 1;
  for (size_t i = 0; i < size; i++)
    shape[i] *= sign;
}

/* Turns the added shapes into the modes of the space that they span. */
static void decouple_added(BscBasis *basis, const BscSparse *mass) {
  const size_t size = basis->size, n = basis->count - basis->n_modes;
  g_autoptr(BscArena) arena = bsc_arena_new();
  double *added = basis->shapes + basis->n_modes * size,
         *before = BSC_NEW(arena, double, (n * size)), *masses = BSC_NEW(arena, double, (n * n)),
         *values = BSC_NEW(arena, double, n), *vectors = BSC_NEW(arena, double, (n * n));
  memcpy(before, added, n * size * sizeof *added);
  bsc_fill(added, n * size, 0);
  bsc_sparse_project(mass, before, n, masses);
  bsc_symmetric_eigen(masses, n, values, vectors);
  const double top = fmax(isfinite(basis->next_omega) ? basis->next_omega : 0,
                          basis->omega[basis->n_modes - 1]),
               least = pow(fastest * (top > 0 ? top : 1), -2);
  for (size_t j = 0; j < n; j++) {
    const size_t heaviest = n - 1 - j;
    const double omega = 1 / sqrt(fmax(values[heaviest], least));
    basis->n_inertial += values[heaviest] >= least;
    basis->omega[basis->n_modes + j] = omega;
    for (size_t k = 0; k < n; k++)
      bsc_add_multiple(omega * vectors[heaviest * n + k], before + k * size, size,
                       added + j * size);
    settle_sign(added + j * size, size);
  }
}

static gboolean add_shapes(BscBasis *basis, BscBody *body, const BscStructureSource *source,
                           const BscStop *stop, GError **error) {
  g_autoptr(BscArena) arena = bsc_arena_new();
  Search search = {body,
                   basis,
                   basis->n_modes,
                   BSC_NEW(arena, double, (basis->count - basis->n_modes) * basis->size),
                   BSC_NEW(arena, double, basis->size),
                   BSC_NEW(arena, double, basis->size),
                   stop};
  find_added(&search, source);
  if (bsc_stop_is_due(stop, error))
    return FALSE;
  if (search.found < basis->count)
    return bsc_fail_at(error, "modes",
                       _("must be more: the kept modes leave out a rigid-body mode, or leave no "
                         "room for the shapes that parts and links add"));
  decouple_added(basis, body->mass);
  return TRUE;
}

static void clear_cross(double *matrix, size_t n, size_t index) {
  for (size_t j = 0; j < n; j++)
    matrix[index * n + j] = matrix[j * n + index] = 0;
}

static gboolean project_parts(BscBasis *basis, const BscBody *body,
                              const BscStructureOptions *options, const BscStop *stop,
                              GError **error) {
  const size_t n = basis->count;
  const double softest = basis->n_rigid < n ? basis->omega[basis->n_rigid] : basis->next_omega;
  for (guint p = 0; p < body->parts->len; p++) {
    if (bsc_stop_is_due(stop, error))
      return FALSE;
    double *matrix = basis->parts + p * n * n;
    bsc_sparse_project(body->parts->pdata[p], basis->shapes, n, matrix);
    for (size_t j = 0; j < basis->n_modes; j++)
      if (options->parts.items[p].value * matrix[j * n + j] >
          1.001 * pow(basis->omega[j], 2) + 1e-3 * softest * softest + body->pairs->rounding[j])
        return bsc_fail_at(
            error, BSC_KEY("parts.%u.K", p),
            _("is no part of the model’s K: in mode %zu it is stiffer than the whole"), j + 1);
    for (size_t j = 0; j < basis->n_rigid; j++)
      clear_cross(matrix, n, j);
  }
  return TRUE;
}

/* x' A x, if no term cancelled another. */
static double gross_form(const BscSparse *matrix, const double *x) {
  double sum = 0;
  for (size_t i = 0; i < matrix->size; i++)
    for (size_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++)
      sum += fabs(x[i] * matrix->values[k] * x[matrix->columns[k]]);
  return sum;
}

static void project_damping(BscBasis *basis, const BscSparse *damping) {
  const size_t n = basis->count;
  double *c = basis->damping;
  bsc_sparse_project(damping, basis->shapes, n, c);
  for (size_t j = 0; j < basis->n_rigid; j++)
    if (c[j * n + j] <= 1e-14 * gross_form(damping, bsc_basis_shape(basis, j)))
      clear_cross(c, n, j);
  for (size_t i = 0; i < n; i++)
    for (size_t j = 0; j < i; j++)
      basis->damping_couples |= fabs(c[i * n + j]) > 1e-9 * sqrt(fabs(c[i * n + i] * c[j * n + j]));
  for (size_t i = 0; !basis->damping_couples && i < n; i++)
    for (size_t j = 0; j < i; j++)
      c[i * n + j] = c[j * n + i] = 0;
}

static void take_modes(BscBasis *basis, const BscBody *body) {
  const BscModeSet *set = body->set;
  const size_t found = set ? set->count : body->pairs->count;
  memcpy(basis->shapes, set ? set->shapes : body->pairs->shapes,
         basis->n_modes * basis->size * sizeof(double));
  basis->next_omega = INFINITY;
  for (size_t j = 0; j < MIN(found, basis->n_modes + 1); j++)
    *(j < basis->n_modes ? &basis->omega[j] : &basis->next_omega) =
        set ? 2 * M_PI * set->frequencies[j] : sqrt(body->pairs->values[j]);
  for (size_t j = 0; j < basis->n_modes; j++) {
    basis->n_rigid += basis->omega[j] == 0;
    if (set)
      basis->damping[j * basis->count + j] = 2 * set->damping[j] * basis->omega[j];
  }
  basis->labels = g_strdupv((char **)body->labels);
  basis->notes = set ? g_strdupv(set->notes) : NULL;
}

static void clear(gpointer data) {
  BscBasis *basis = data;
  g_strfreev(basis->labels);
  g_strfreev(basis->notes);
  bsc_arena_free(basis->arena);
}

void bsc_basis_unref(BscBasis *basis) {
  g_atomic_rc_box_release_full(basis, clear);
}

static gpointer make(gconstpointer context, const BscStop *stop, size_t *bytes, GError **error) {
  const Request *request = context;
  const BscStructureOptions *options = &request->source->options;
  g_autoptr(BscBody) body = bsc_body_get(request->source, request->digest, stop, error);
  if (!body)
    return NULL;
  const size_t size = body->size,
               n = body->n_modes + bsc_basis_count_added(options, body->n_modes, size);
  *bytes = n * (size + n * (1 + options->parts.count)) * sizeof(double);
  if (!bsc_memory_check(3 * (double)*bytes, "modes", _("a structure this large"), error))
    return NULL;
  BscArena *arena = bsc_arena_new();
  g_autoptr(BscBasis) basis = g_atomic_rc_box_new(BscBasis);
  *basis = (BscBasis){.size = size,
                      .count = n,
                      .n_modes = body->n_modes,
                      .n_inertial = body->n_modes,
                      .omega = BSC_NEW(arena, double, n),
                      .shapes = BSC_NEW(arena, double, (n * size)),
                      .damping = BSC_NEW(arena, double, (n * n)),
                      .parts = BSC_NEW(arena, double, (options->parts.count * n * n)),
                      .arena = arena};
  take_modes(basis, body);
  if (body->set)
    return g_steal_pointer(&basis);
  if ((n > basis->n_modes && !add_shapes(basis, body, request->source, stop, error)) ||
      !project_parts(basis, body, options, stop, error))
    return NULL;
  if (body->damping)
    project_damping(basis, body->damping);
  return g_steal_pointer(&basis);
}

BscBasis *bsc_basis_get(const BscStructureSource *source, GChecksum *digest, const BscStop *stop,
                        GError **error) {
  static const BscCacheClass class = {"basis", make, clear};
  g_autoptr(GChecksum) own = g_checksum_copy(digest);
  BSC_DIGEST_VALUE(own, source->options.part_shapes);
  return bsc_cache_get(&class, own, &(Request){source, digest}, stop, error);
}

void bsc_basis_project(const BscBasis *basis, const GArray *pattern, double *row) {
  for (size_t j = 0; j < basis->count; j++)
    row[j] = bsc_pattern_apply(pattern, bsc_basis_shape(basis, j), basis->size);
  /* Against all the rigid modes together, since any mixture of them is as good as another. */
  double gross = 0, net = 0;
  for (size_t j = 0; j < basis->n_rigid; j++) {
    net += fabs(row[j]);
    for (guint i = 0; i < pattern->len; i++) {
      const BscWeight entry = g_array_index(pattern, BscWeight, i);
      gross +=
          entry.dof < basis->size ? fabs(entry.weight * bsc_basis_shape(basis, j)[entry.dof]) : 0;
    }
  }
  if (net <= 1e-6 * gross)
    bsc_fill(row, basis->n_rigid, 0);
}
