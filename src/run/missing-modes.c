#include "run/missing-modes.h"

#include "base/error.h"
#include "models/structure/structure.h"
#include "numerics/spectrum.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

/* A mode starts to matter below its frequency. */
static const double lead = .8, most_missed = .05;
enum { MOST_ROWS = 1 << 16 };

/* Noise, and a load's direct share, are flat. So only what stands clear of the usual level in the
 * band counts. */
static double share_above(const double *values, size_t rows, double dt, double frequency) {
  g_autoptr(BscArena) arena = bsc_arena_new();
  const BscSpectrum spectrum = bsc_spectrum_new(arena, values, MIN(rows, MOST_ROWS), dt);
  size_t first = 0;
  while (first < spectrum.count && spectrum.frequency[first] < frequency)
    first++;
  const size_t count = spectrum.count - first;
  if (count == 0)
    return 0;
  double *band =
      memcpy(BSC_NEW(arena, double, count), spectrum.density + first, count * sizeof *band);
  const double level = 4 * gsl_stats_select(band, 1, count, count / 4);
  double whole = 0, above = 0;
  for (size_t i = 0; i < spectrum.count; i++) {
    whole += spectrum.density[i];
    above += i >= first ? fmax(spectrum.density[i] - level, 0) : 0;
  }
  return whole > 0 ? above / whole : 0;
}

void bsc_missing_modes_warn(const BscScenario *scenario, const BscDataset *dataset,
                            GPtrArray *warnings) {
  const BscModel *model = bsc_scenario_model(scenario);
  const BscStructure *structure = bsc_model_structure(model);
  const BscBasis *basis = structure ? bsc_structure_basis(structure) : NULL;
  const double dt = dataset->timeline->sampling.dt;
  if (!basis || !(lead * basis->next_omega * dt < M_PI) || basis->next_omega == 0)
    return;
  const double next = basis->next_omega / (2 * M_PI);
  double worst = most_missed;
  const char *name = NULL;
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_MEASURED); i++) {
    const size_t signal = bsc_scenario_listed(scenario, BSC_LIST_MEASURED, i);
    const double share = share_above(dataset->recorded[signal], dataset->rows, dt, lead * next);
    name = share > worst ? model->signals[signal].name : name;
    worst = fmax(worst, share);
  }
  if (name)
    g_ptr_array_add(
        warnings, g_strdup_printf(_("%.0f %% of the power of %s lies near or above %.3g Hz, where "
                                    "the modes that are left out begin; raise model.modes, or "
                                    "set data.low_pass"),
                                  100 * worst, name, next));
}
