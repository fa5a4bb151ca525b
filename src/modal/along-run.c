#include "modal/along-run.h"

#include <math.h>
#include <string.h>

enum { FEWEST_VISITS = 4, MOST_VISITS = 200, MOST_ENTRIES = 1000000 };

/* One in each of equal parts, at golden places within them, so as to fall in with no period. */
BscVisits bsc_visits_new(BscArena *arena, const BscModel *model, size_t rows) {
  const size_t n = model->n_states;
  const size_t count = MIN(rows, CLAMP(MOST_ENTRIES / (n * n), FEWEST_VISITS, MOST_VISITS));
  const BscVisits visits = {count, BSC_NEW(arena, size_t, count),
                            BSC_NEW(arena, double, (count * n))};
  for (size_t k = 0; k < count; k++) {
    const size_t first = k * rows / count, length = (k + 1) * rows / count - first;
    visits.rows[k] = first + (size_t)(fmod((double)k * (sqrt(5) - 1) / 2, 1) * (double)length);
  }
  return visits;
}

static void blend(double *mean, const double *sample, size_t count, size_t taken) {
  for (size_t i = 0; i < count; i++)
    mean[i] += (sample[i] - mean[i]) / (double)taken;
}

/* The mean Jacobian is the linear model nearest to a nonlinear one in Gaussian motion. */
static BscLinearModel average(BscArena *arena, const BscModel *model, const double *values,
                              BscPorts ports, const BscVisits *visits) {
  const BscLinearModel mean = bsc_model_linearise(arena, model, values, ports);
  const size_t n = mean.n_states;
  g_autofree double *point = g_memdup2(values, model->n_signals * sizeof(double));
  for (size_t k = 0; k < visits->count; k++) {
    g_autoptr(BscArena) scratch = bsc_arena_new();
    memcpy(point, visits->states + k * n, n * sizeof(double));
    const BscLinearModel sample = bsc_model_linearise(scratch, model, point, ports);
    blend(mean.a, sample.a, n * n, k + 1);
    blend(mean.b, sample.b, n * mean.n_inputs, k + 1);
    blend(mean.c, sample.c, mean.n_outputs * n, k + 1);
    blend(mean.d, sample.d, mean.n_outputs * mean.n_inputs, k + 1);
  }
  return mean;
}

static gboolean entries_differ(const BscLinearModel *a, const BscLinearModel *b) {
  for (size_t i = 0; i < a->n_states * a->n_states; i++)
    if (fabs(a->a[i] - b->a[i]) > 1e-3 * fabs(b->a[i]))
      return TRUE;
  return FALSE;
}

gboolean bsc_match_along(BscArena *arena, const BscIdentification *record, const BscModel *model,
                         const double *values, const BscVisits *visits, double dt,
                         BscModeMatch *match) {
  const BscLinearModel mean =
      average(arena, model, values, record ? record->ports : (BscPorts){0}, visits);
  if (!entries_differ(&mean, &match->linear))
    return FALSE;
  const BscModeMatch moving = bsc_match_linear(arena, record, &mean, model->discrete ? dt : 0);
  if (!bsc_match_frequencies_differ(&moving, match, BSC_FREQUENCY_TOLERANCE / 2))
    return FALSE;
  *match = moving;
  return TRUE;
}
