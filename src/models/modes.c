#include "models/modes.h"

#include "models/evaluator.h"

#include <complex.h>
#include <gsl/gsl_eigen.h>
#include <math.h>

/* Central differences; small enough that a stiff cubic spring adds nothing. */
static gboolean linearise(const BscModel *model, BscArena *arena, double *jacobian) {
  const size_t n = model->n_states;
  const double h = 1e-9;
  const BscFrame frame = bsc_frame_new(arena, model);
  BscTile *slopes = BSC_NEW(arena, BscTile, n);
  gboolean finite = TRUE;
  for (size_t j = 0; j < n; j++) {
    frame.values[j] = (BscTile){{h, -h}};
    model->kernels->evolve(model, &frame, slopes);
    frame.values[j] = (BscTile){{0}};
    for (size_t i = 0; i < n; i++) {
      jacobian[i * n + j] = (slopes[i].lane[0] - slopes[i].lane[1]) / (2 * h);
      finite = finite && fabs(jacobian[i * n + j]) < 1e150;
    }
  }
  return finite;
}

static int by_frequency(gconstpointer a, gconstpointer b) {
  const BscMode *first = a, *second = b;
  return (first->frequency > second->frequency) - (first->frequency < second->frequency);
}

GArray *bsc_model_modes(const BscModel *model) {
  const size_t n = model->n_states;
  GArray *modes = g_array_new(FALSE, FALSE, sizeof(BscMode));
  g_autoptr(BscArena) arena = bsc_arena_new();
  double *jacobian = BSC_NEW(arena, double, (n * n)), *roots = BSC_NEW(arena, double, 2 * n);
  if (model->discrete || !linearise(model, arena, jacobian))
    return modes;
  gsl_matrix_view matrix = gsl_matrix_view_array(jacobian, n, n);
  gsl_vector_complex_view eigenvalues = gsl_vector_complex_view_array(roots, n);
  gsl_eigen_nonsymm_workspace *workspace = gsl_eigen_nonsymm_alloc(n);
  gsl_eigen_nonsymm_params(0, 1, workspace);
  gsl_eigen_nonsymm(&matrix.matrix, &eigenvalues.vector, workspace);
  const size_t found = workspace->n_evals;
  gsl_eigen_nonsymm_free(workspace);
  double fastest = 0;
  for (size_t i = 0; i < found; i++)
    fastest = MAX(fastest, hypot(roots[2 * i], roots[2 * i + 1]));
  for (size_t i = 0; i < found; i++) {
    const double omega = hypot(roots[2 * i], roots[2 * i + 1]);
    if (roots[2 * i + 1] < 0 || omega <= 1e-7 * fastest)
      continue;
    const BscMode mode = {omega / (2 * M_PI), -roots[2 * i] / omega};
    g_array_append_val(modes, mode);
  }
  g_array_sort(modes, by_frequency);
  return modes;
}

size_t bsc_modes_substeps(const GArray *modes, double dt) {
  double needed = 1;
  for (guint i = 0; i < modes->len; i++) {
    const BscMode mode = g_array_index(modes, BscMode, i);
    const double damping = CLAMP(mode.damping, 0, 1);
    const double complex direction = -damping + (double complex)I * sqrt(1 - damping * damping);
    /* The edge of the stability region lies between 2.6 and 3 in every decaying direction. */
    double inside = 2.5, outside = 3;
    for (int halving = 0; halving < 30; halving++) {
      const double radius = (inside + outside) / 2;
      const double complex z = radius * direction;
      *(cabs(1 + z * (1 + z / 2 * (1 + z / 3 * (1 + z / 4)))) <= 1 ? &inside : &outside) = radius;
    }
    needed = MAX(needed, ceil(2 * M_PI * mode.frequency * dt / inside));
  }
  return (size_t)MIN(needed, 1e15);
}
