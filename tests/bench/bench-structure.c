/* From a scenario to a structure that is ready to filter, with 30 modes of 20,000 degrees of
 * freedom: the processor time of each stage, and the most memory that the process has held. */
#include "models/structure-trial.h"
#include "numerics/mesh.h"

#include <stdio.h>
#include <sys/resource.h>
#include <time.h>

static double lap(void) {
  static clock_t before;
  const clock_t now = clock(), spent = now - before;
  before = now;
  return (double)spent / CLOCKS_PER_SEC;
}

static void measure(const char *name, const char *model) {
  lap();
  g_autoptr(BscScenario) scenario = structure_of(model);
  const double making = lap();
  const BscBasis *basis = bsc_structure_basis(prepared(scenario));
  const double reducing = lap();
  trial_set(&scenario, "{'Q.dq': 1}");
  prepared(scenario);
  const double editing = lap();
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  printf(
      "%-20s %zu DOFs, %zu shapes: scenario %.1f ms, reduction %.2f s, an edit %.1f ms, %ld MB\n",
      name, basis->size, basis->count, 1e3 * making, reducing, 1e3 * editing,
      usage.ru_maxrss / 1024);
}

/* Ten bays and twenty storeys, with the lowest storey as a part. */
static char *tall_frame(void) {
  enum { LINES = 11, FLOORS = 21, ELEMENTS = 17 };
  g_autoptr(GString) nodes = g_string_new(NULL), members = g_string_new(NULL),
                     supports = g_string_new(NULL);
  for (int i = 1; i <= LINES * FLOORS; i++) {
    const int line = (i - 1) % LINES, floor = (i - 1) / LINES;
    g_string_append_printf(nodes, ", [%d, %d]", 6 * line, 3 * floor);
    if (floor == 0)
      g_string_append_printf(supports, ", {'node': %d, 'fixed': ['x', 'y', 'r']}", i);
    for (int beam = 0; floor > 0 && beam <= (line > 0); beam++)
      g_string_append_printf(members,
                             ", {'nodes': [%d, %d], 'E': 2.1e11, 'A': 0.01, 'I': 1e-4, "
                             "'density': 7850, 'elements': %d}",
                             beam ? i - 1 : i - LINES, i, ELEMENTS);
  }
  return g_strdup_printf("'frame': {'nodes': [%s], 'members': [%s], 'supports': [%s]}, 'modes': 30,"
                         " 'parts': [{'name': 'foot', 'members': [1, 2, 4, 6]}],"
                         " 'inputs': [{'name': 'ag', 'type': 'ground'}]",
                         nodes->str + 1, members->str + 1, supports->str + 1);
}

static void write_matrix(const char *name, const BscSparse *matrix) {
  g_autoptr(GString) entries = g_string_new(NULL);
  size_t count = 0;
  for (size_t i = 0; i < matrix->size; i++)
    for (size_t k = matrix->starts[i]; k < matrix->starts[i + 1] && matrix->columns[k] <= i;
         k++, count++)
      g_string_append_printf(entries, "%zu %u %.17g\n", i + 1, matrix->columns[k] + 1,
                             matrix->values[k]);
  g_autofree char *text =
      g_strdup_printf("%%%%MatrixMarket matrix coordinate real symmetric\n%zu %zu %zu\n%s",
                      matrix->size, matrix->size, count, entries->str);
  g_free(trial_write(name, text));
}

static void measure_files(const char *name, Mesh mesh) {
  write_matrix("K.mtx", mesh.stiffness);
  write_matrix("M.mtx", mesh.mass);
  mesh_clear(&mesh);
  measure(name, "'M': 'M.mtx', 'K': 'K.mtx', 'modes': 30, 'inputs': [{'name': 'f', 'at': 1}]");
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_autofree char *frame = tall_frame();
  measure("frame", frame);
  measure_files("solid bar, files", mesh_block(8, 8, 105));
  measure_files("solid plate, files", mesh_block(47, 47, 3));
  return 0;
}
