/* bench-modes [MODES]: the processor time of the lowest modes of meshes of 20,000 degrees of
 * freedom, and the most memory that the process has held. */
#include "numerics/eigenpairs.h"
#include "numerics/mesh.h"

#include <math.h>
#include <stdio.h>
#include <sys/resource.h>
#include <time.h>

static void measure(const char *name, Mesh mesh, size_t count) {
  g_autoptr(GError) error = NULL;
  const clock_t start = clock();
  g_autoptr(BscEigenpairs) pairs =
      bsc_eigenpairs_new(mesh.stiffness, mesh.mass, count, NULL, &error);
  const double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  if (pairs)
    printf("%-18s %6zu DOFs %4zu modes, %zu rigid, then %-11.7g rad/s %6.2f s %5ld MB\n", name,
           pairs->size, pairs->count, pairs->rigid, sqrt(pairs->values[pairs->rigid]), seconds,
           usage.ru_maxrss / 1024);
  else
    printf("%-18s %s\n", name, error->message);
  mesh_clear(&mesh);
}

int main(int argc, char **argv) {
  const size_t count = argc > 1 ? g_ascii_strtoull(argv[1], NULL, 10) : 30;
  measure("beam, all modes", mesh_beam(BSC_EIGEN_MAX_DENSE / 2, TRUE, FALSE), 0);
  measure("beam", mesh_beam(10000, TRUE, FALSE), count);
  measure("bar 8 x 8 x 105", mesh_block(8, 8, 105), count);
  measure("plate 47 x 47 x 3", mesh_block(47, 47, 3), count);
  measure("cube 19 x 19 x 19", mesh_block(19, 19, 19), count);
  return 0;
}
