#include "models/modes.h"

#include "models/eigenmodes.h"

#include <gsl/gsl_eigen.h>
#include <math.h>

static int by_frequency(gconstpointer a, gconstpointer b) {
  const BscMode *first = a, *second = b;
  return (first->frequency > second->frequency) - (first->frequency < second->frequency);
}

GArray *bsc_model_modes(const BscModel *model) {
  return bsc_model_modes_at(model, NULL);
}

GArray *bsc_model_modes_at(const BscModel *model, const double *signals) {
  const size_t n = model->n_states;
  GArray *modes = g_array_new(FALSE, FALSE, sizeof(BscMode));
  g_autoptr(BscArena) arena = bsc_arena_new();
  double *roots = BSC_NEW(arena, double, 2 * n);
  if (model->discrete)
    return modes;
  /* Its Jacobian spans too many decades, and has the added shapes in it. */
  if (model->kernels->leap) {
    const BscEigenmodes own = bsc_model_eigenmodes(arena, model, signals, 0);
    for (size_t i = 0; i < own.count; i++)
      if (own.modes[i].frequency > 0)
        g_array_append_val(modes, own.modes[i]);
    return modes;
  }
  double *jacobian = bsc_model_linearise(arena, model, signals, (BscPorts){0}).a;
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
