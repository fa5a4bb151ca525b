/* A slow approach changes little from row to row, though it has far to go. So values are compared
 * across an eighth of all the rows so far: what has shrunk to the tolerance by then has a few times
 * that left at most. Two rows on end must agree, so that no oscillation is caught at its period. */
#include "filters/settling.h"

#include <math.h>

static const double tolerance = 1e-11;

enum { SHORTEST_SPAN = 8, SHARE = 8 };

BscSettling bsc_settling_new(BscArena *arena, size_t capacity) {
  return (BscSettling){capacity, BSC_NEW(arena, double, capacity)};
}

void bsc_settling_archive(BscSettling *settling, BscArchive *archive) {
  bsc_archive_visit(archive, &settling->run, sizeof settling->run);
  bsc_archive_visit(archive, settling->mark, settling->capacity * sizeof *settling->mark);
}

gboolean bsc_settling_is_due(BscSettling *settling) {
  return ++settling->run.rows >=
         settling->run.marked + MAX(settling->run.marked / SHARE, SHORTEST_SPAN);
}

gboolean bsc_settling_show(BscSettling *settling, const double *values, const double *scales,
                           size_t count) {
  gboolean agrees = settling->run.marked > 0;
  for (size_t i = 0; agrees && i < count; i++)
    agrees = fabs(values[i] - settling->mark[i]) <= tolerance * scales[i];
  const gboolean settled = agrees && settling->run.agreed;
  settling->run.agreed = agrees;
  if (!agrees) {
    memcpy(settling->mark, values, count * sizeof *values);
    settling->run.marked = settling->run.rows;
  }
  return settled;
}
