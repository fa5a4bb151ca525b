#include "models/structure/dynamics.h"

#include "models/eigenmodes.h"
#include "numerics/dot.h"
#include "numerics/symmetric-eigen.h"

#include <math.h>
#include <string.h>

static void add_outer(double *matrix, size_t n, double factor, const double *row) {
  for (size_t i = 0; factor != 0 && i < n; i++)
    bsc_add_multiple(factor * row[i], row, n, matrix + i * n);
}

static gboolean is_diagonal(const double *matrix, size_t n) {
  for (size_t i = 0; i < n; i++)
    for (size_t j = 0; j < i; j++)
      if (matrix[i * n + j] != 0)
        return FALSE;
  return TRUE;
}

gboolean bsc_structure_matrices(const BscStructure *structure, const double *signals,
                                double *stiffness, double *damping) {
  const BscBasis *basis = structure->reduction->basis;
  const size_t n = structure->n;
  memcpy(damping, basis->damping, n * n * sizeof *damping);
  bsc_fill(stiffness, n * n, 0);
  for (size_t i = 0; i < n; i++)
    stiffness[i * n + i] = structure->stiffening * basis->omega[i] * basis->omega[i];
  for (size_t t = 0; t < structure->n_terms; t++) {
    const BscLinearTerm *term = &structure->terms[t];
    const double change = signals[term->signal] - term->nominal;
    double *matrix = term->damps ? damping : stiffness;
    if (term->matrix)
      bsc_add_multiple(change, term->matrix, n * n, matrix);
    if (term->row)
      add_outer(matrix, n, change, term->row);
    for (size_t i = term->first; i < term->end; i++)
      matrix[i * n + i] += change * 2 * basis->omega[i];
  }
  return !is_diagonal(stiffness, n) || !is_diagonal(damping, n);
}

/* What the slope of a link's force has beyond the linear part's, as its drift goes on. */
static double added_slope(const BscStructure *structure, const double *signals, size_t index) {
  const BscLink *link = &structure->links[index];
  const double drift = bsc_dot(bsc_structure_link_row(structure, index), signals, structure->n);
  double slope = 3 * signals[link->kc] * drift * drift;
  if (link->kg != BSC_NONE && fabs(drift) >= fabs(signals[link->gap]))
    slope += signals[link->kg];
  if (link->kh != BSC_NONE)
    slope += signals[link->kh] - structure->source.options.links.items[index].law.kh;
  return slope;
}

typedef struct {
  size_t n;
  double *values, *vectors; /* of K */
  double *damping;          /* C, in the coordinates of those vectors */
  double complex *shape;
} Normal;

static void add_normal_mode(const Normal *normal, size_t index, BscEigenmodes *out) {
  const size_t n = normal->n;
  const double omega = sqrt(fabs(normal->values[index]));
  const double damping = normal->values[index] < 0 ? -1
                         : omega > 0 ? normal->damping[index * n + index] / (2 * omega)
                                     : 0;
  const BscMode mode = {omega / (2 * M_PI), damping};
  for (size_t i = 0; i < n; i++) {
    normal->shape[i] = normal->vectors[index * n + i];
    normal->shape[n + i] = bsc_mode_root(mode) * normal->shape[i];
  }
  bsc_eigenmodes_add(out, mode, normal->shape);
}

/* With damping that couples the modes, they are the poles of the whole. Those that belong to the
 * added shapes are no modes of the structure. */
static void add_poles(const BscStructure *structure, const double *stiffness, const double *damping,
                      double complex *shape, BscEigenmodes *out) {
  const size_t n = structure->n;
  g_autoptr(BscArena) arena = bsc_arena_new();
  const BscLinearModel linear = {2 * n, .a = BSC_NEW(arena, double, 4 * n * n)};
  for (size_t i = 0; i < n; i++) {
    linear.a[i * 2 * n + n + i] = 1;
    bsc_add_multiple(-1, stiffness + i * n, n, linear.a + (n + i) * 2 * n);
    bsc_add_multiple(-1, damping + i * n, n, linear.a + (n + i) * 2 * n + n);
  }
  BscEigenmodes poles = {0, 2 * n, BSC_NEW(arena, BscMode, 2 * n),
                         BSC_NEW(arena, double complex *, 2 * n), arena};
  bsc_eigenmodes_solve(&poles, &linear, 0, FALSE);
  for (size_t k = 0; k < poles.count; k++) {
    double kept = 0;
    for (size_t i = 0; i < n; i++)
      kept += (i < structure->n_modes ? 1 : -1) * bsc_squared_magnitude(poles.shapes[k][i]);
    memcpy(shape, poles.shapes[k], 2 * n * sizeof *shape);
    if (kept > 0)
      bsc_eigenmodes_add(out, poles.modes[k], shape);
  }
}

static void solve_normal(const Normal *normal, const double *stiffness, const double *damping,
                         BscArena *arena) {
  const size_t n = normal->n;
  double *work = BSC_NEW(arena, double, (n * n));
  if (is_diagonal(stiffness, n)) {
    for (size_t i = 0; i < n; i++) {
      normal->values[i] = stiffness[i * n + i];
      normal->vectors[i * n + i] = 1;
    }
  } else {
    memcpy(work, stiffness, n * n * sizeof *work);
    bsc_symmetric_eigen(work, n, normal->values, normal->vectors);
    for (size_t i = 0; i < n; i++)
      normal->values[i] *= fabs(normal->values[i]) > 1e-15 * fabs(normal->values[n - 1]);
  }
  for (size_t k = 0; k < n; k++)
    for (size_t i = 0; i < n; i++)
      if (normal->vectors[k * n + i] != 0)
        normal->damping[k * n + k] +=
            normal->vectors[k * n + i] * bsc_dot(damping + i * n, normal->vectors + k * n, n);
}

/* Friction is left out, as its slope at rest says nothing of any motion. */
void bsc_structure_find_modes(const BscModel *model, const double *signals, BscEigenmodes *out) {
  if (!bsc_model_prepare(model, NULL))
    return;
  const BscStructure *structure = bsc_model_structure(model);
  const size_t n = structure->n;
  g_autoptr(BscArena) arena = bsc_arena_new();
  double *stiffness = BSC_NEW(arena, double, (n * n)), *damping = BSC_NEW(arena, double, (n * n));
  bsc_structure_matrices(structure, signals, stiffness, damping);
  for (size_t i = 0; i < structure->source.options.links.count; i++)
    add_outer(stiffness, n, added_slope(structure, signals, i),
              bsc_structure_link_row(structure, i));
  const Normal normal = {n, BSC_NEW(arena, double, n), BSC_NEW(arena, double, (n * n)),
                         BSC_NEW(arena, double, (n * n)),
                         BSC_NEW(arena, double complex, model->n_states)};
  solve_normal(&normal, stiffness, damping, arena);
  const gboolean coupled = !is_diagonal(damping, n);
  for (size_t k = 0; k < structure->n_modes; k++)
    if (!coupled || normal.values[k] == 0)
      add_normal_mode(&normal, k, out);
  if (coupled)
    add_poles(structure, stiffness, damping, normal.shape, out);
}

/* By how much one pass of the iteration over the links' forces shrinks its error, at worst; and the
 * share of that from the coordinates which a substep resolves, which sets the error of the step. */
typedef struct {
  double all, resolved;
} Gain;

static Gain link_gain(const BscStructure *structure, const double *signals, double h) {
  /* The kink where a gap closes costs two orders of accuracy, so contact counts more. */
  static const double kink = 25;
  const double *omega = structure->reduction->basis->omega;
  const size_t n = structure->n;
  Gain worst = {0};
  g_autofree double *reached = g_new0(double, n);
  for (size_t l = 0; l < structure->source.options.links.count; l++) {
    const BscLink *link = &structure->links[l];
    const double *row = bsc_structure_link_row(structure, l);
    const double drift = bsc_dot(row, signals, n), rate = bsc_dot(row, signals + n, n);
    const double contact = link->kg != BSC_NONE ? fabs(signals[link->kg]) : 0;
    const double spring = 3 * fabs(signals[link->kc]) * drift * drift + contact +
                          (link->kh != BSC_NONE ? fabs(signals[link->kh]) : 0);
    const double damper = link->fc != BSC_NONE ? fabs(signals[link->fc] / signals[link->vc]) : 0;
    Gain own = {0};
    if (link->kh != BSC_NONE)
      own.all =
          (fabs(signals[link->beta]) + fabs(signals[link->gamma])) * fabs(rate) * h / sqrt(12);
    for (size_t i = 0; i < n; i++) {
      /* Two-point Gauss collocation moves a free mass by h²/12 for a force of 1. */
      const double angle = omega[i] * h, moved = h * h / (12 + angle * angle);
      const double share = row[i] * row[i] * moved * (spring + damper * sqrt(12) / h);
      own.all += share;
      own.resolved += angle < M_PI ? row[i] * row[i] * moved * (spring + kink * contact) : 0;
      reached[i] += share;
      worst.all = fmax(worst.all, reached[i]);
    }
    worst = (Gain){fmax(worst.all, own.all), fmax(worst.resolved, own.resolved)};
  }
  return worst;
}

static size_t substeps_for(const BscStructure *structure, const double *signals, double dt,
                           size_t substeps, Gain allowed) {
  enum { MOST = 1000000 };
  for (; substeps < MOST; substeps += 1 + substeps / 16) {
    const Gain gain = link_gain(structure, signals, dt / (double)substeps);
    if (!(gain.all > allowed.all) && !(gain.resolved > allowed.resolved))
      break;
  }
  return substeps;
}

static gboolean is_linear(const BscStructure *structure, const double *signals) {
  for (size_t l = 0; l < structure->source.options.links.count; l++)
    if (signals[structure->links[l].kc] != 0 ||
        bsc_link_is_nonsmooth(&structure->source.options.links.items[l].law))
      return FALSE;
  return TRUE;
}

/* A force that depends on the motion is a straight line within a substep. So these follow the
 * coordinates up to twice the Nyquist frequency, and the faster ones respond statically. */
size_t bsc_structure_substeps(const BscStructure *structure, const double *signals, double dt,
                              gboolean varies) {
  static const double longest_angle = .75, most = 8;
  if (!varies && is_linear(structure, signals))
    return 1;
  const double fastest = structure->reduction->basis->omega[structure->n - 1];
  return substeps_for(structure, signals, dt,
                      (size_t)CLAMP(ceil(fastest * dt / longest_angle), 1, most), (Gain){.3, .02});
}

size_t bsc_structure_fewest_substeps(const BscStructure *structure, const double *signals,
                                     double dt) {
  return substeps_for(structure, signals, dt, 1, (Gain){.7, INFINITY});
}
