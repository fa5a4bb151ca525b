#include "numerics/pencil.h"

#include "base/error.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

static gboolean check_matrices(const BscSparse *stiffness, const BscSparse *mass, GError **error) {
  if (stiffness->size != mass->size)
    return bsc_fail_at(error, "K", _("%s has %zu rows, but %s has %zu"), "K", stiffness->size, "M",
                       mass->size);
  if (!bsc_sparse_check_symmetric(mass, "M", error) || !bsc_sparse_check_definite(mass, "M", error))
    return bsc_error_blame(error, "M");
  if (!bsc_sparse_check_symmetric(stiffness, "K", error) ||
      !bsc_sparse_check_diagonal(stiffness, "K", error))
    return bsc_error_blame(error, "K");
  return TRUE;
}

/* Between the least ratio and the median, and so blind to the 1e36 with which some programs fix a
 * support, and to rotations with next to no inertia. */
static double scale_of(double *ratios, size_t count) {
  if (!count)
    return 1;
  const double least = gsl_stats_min(ratios, 1, count);
  return least * fmin(sqrt(gsl_stats_median(ratios, 1, count) / least), 1e4);
}

BscPencil *bsc_pencil_new(const BscSparse *stiffness, const BscSparse *mass, GError **error) {
  if (!check_matrices(stiffness, mass, error))
    return NULL;
  g_autofree double *ratios = g_new(double, mass->size + 1);
  size_t massive = 0, count = 0;
  for (size_t i = 0; i < mass->size; i++) {
    const double m = bsc_sparse_get(mass, i, i), k = bsc_sparse_get(stiffness, i, i);
    if (m <= 0 && k <= 0) {
      g_autofree char *dof = bsc_sparse_name_dof(stiffness, i);
      bsc_fail_at(error, "K", _("degree of freedom %s has neither mass nor stiffness"), dof);
      return NULL;
    }
    massive += m > 0;
    if (m > 0 && k > 0 && isnormal(k / m))
      ratios[count++] = k / m;
  }
  if (!massive) {
    bsc_fail_at(error, "M", _("no degree of freedom has mass"));
    return NULL;
  }
  BscPencil *pencil = g_new(BscPencil, 1);
  *pencil = (BscPencil){.size = mass->size,
                        .massive = massive,
                        .mass = bsc_sparse_add(mass, 0, mass),
                        .scale = scale_of(ratios, count)};
  return pencil;
}

void bsc_pencil_free(BscPencil *pencil) {
  if (!pencil)
    return;
  bsc_sparse_unref(pencil->mass);
  bsc_factor_free(pencil->factor);
  g_free(pencil->shapes);
  g_free(pencil);
}

gboolean bsc_pencil_factorise(BscPencil *pencil, const BscSparse *stiffness, double share,
                              GError **error) {
  size_t weak = SIZE_MAX;
  for (int attempt = 0; attempt < 3; attempt++) {
    pencil->shift = share * pow(1e3, attempt) * pencil->scale;
    g_autoptr(BscSparse) shifted = bsc_sparse_add(stiffness, pencil->shift, pencil->mass);
    weak = SIZE_MAX;
    pencil->factor = bsc_factor_new(shifted, &weak, error);
    if (pencil->factor)
      return TRUE;
    if (weak == SIZE_MAX || (attempt == 0 && !bsc_sparse_check_definite(stiffness, "K", error)))
      return bsc_error_blame(error, "K");
  }
  g_autofree char *dof = bsc_sparse_name_dof(stiffness, weak);
  return bsc_fail_at(error, "K",
                     _("degree of freedom %s is part of a mechanism: a motion with neither mass "
                       "nor stiffness"),
                     dof);
}
