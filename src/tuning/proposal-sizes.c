#include "tuning/proposal-sizes.h"

#include "models/evaluator.h"
#include "numerics/trace.h"

#include <math.h>

static BscTraceMoments moments_of(const BscDataset *dataset, size_t signal) {
  return bsc_trace_moments((BscTrace){dataset->rows, dataset->time, dataset->recorded[signal]});
}

/* Each mode is made as large as the sensor that shows it best allows. */
static void size_by_modes(const BscModeMatch *match, const BscIdentification *record,
                          double *sizes) {
  for (const BscMatchedMode *mode = match->modes; mode < match->modes + match->count; mode++) {
    double amplitude = INFINITY;
    for (size_t i = 0; i < record->ports.n_outputs; i++)
      amplitude = fmin(amplitude, record->deviations[i] / cabs(mode->sensed[i]));
    if (mode->partner)
      amplitude *= sqrt(fmin(mode->partner->share, 1));
    else
      amplitude /= 10;
    for (size_t i = 0; isfinite(amplitude) && i < match->linear.n_states; i++)
      sizes[i] = hypot(sizes[i], amplitude * cabs(mode->shape[i]));
  }
}

double *bsc_rough_sizes(BscArena *arena, const BscScenario *scenario, const BscDataset *dataset,
                        const BscIdentification *record, const double *values) {
  const BscModel *model = bsc_scenario_model(scenario);
  double *sizes = BSC_NEW(arena, double, model->n_signals);
  g_autoptr(BscArena) scratch = bsc_arena_new();
  const BscModeMatch match = bsc_match_model(scratch, record, model, values, record->dt);
  const BscLinearModel *linear = &match.linear;
  size_by_modes(&match, record, sizes);
  for (size_t j = 0; j < model->n_states; j++) {
    double seen = INFINITY;
    for (size_t i = 0; i < linear->n_outputs; i++)
      seen = fmin(seen, record->deviations[i] / fabs(linear->c[i * linear->n_states + j]));
    sizes[j] = sizes[j] > 0 ? sizes[j] : isfinite(seen) ? seen : 1;
  }
  for (size_t i = 0; i < record->ports.n_inputs; i++)
    sizes[record->ports.inputs[i]] = sqrt(moments_of(dataset, record->ports.inputs[i]).variance);
  return sizes;
}

/* The states' rates, and after them the sensors. */
static void evaluate(const BscModel *model, BscPorts ports, const BscFrame *frame, BscTile *out) {
  model->kernels->evolve(model, frame, out);
  model->kernels->observe(model, frame);
  for (size_t i = 0; i < ports.n_outputs; i++)
    out[model->n_states + i] = frame->values[ports.outputs[i]];
}

double bsc_telling_change(const BscModel *model, BscPorts ports, const double *values,
                          const double *sizes, size_t signal) {
  g_autoptr(BscArena) arena = bsc_arena_new();
  g_autoptr(GRand) scatter = g_rand_new_with_seed(1);
  const size_t count = model->n_states + ports.n_outputs;
  const BscFrame frame = bsc_frame_new(arena, model);
  BscTile *before = BSC_NEW(arena, BscTile, count), *after = BSC_NEW(arena, BscTile, count);
  for (size_t i = 0; i < model->n_signals; i++) {
    const BscRole role = model->signals[i].role;
    const double reach = role == BSC_ROLE_STATE || role == BSC_ROLE_INPUT ? sqrt(3) * sizes[i] : 0;
    for (size_t k = 0; k < BSC_TILE; k++)
      frame.values[i].lane[k] = values[i] + reach * g_rand_double_range(scatter, -1, 1);
  }
  evaluate(model, ports, &frame, before);
  const double step = values[signal] != 0 ? values[signal] / 100 : 1e-2;
  for (size_t k = 0; k < BSC_TILE; k++)
    frame.values[signal].lane[k] += step;
  evaluate(model, ports, &frame, after);
  double least = INFINITY;
  for (size_t i = 0; i < count; i++) {
    double size = 0, change = 0;
    for (size_t k = 0; k < BSC_TILE; k++) {
      size = hypot(size, before[i].lane[k]);
      change = hypot(change, after[i].lane[k] - before[i].lane[k]);
    }
    least = size > 0 ? fmin(least, fabs(step) * size / change) : least;
  }
  return isfinite(least) ? least : 0;
}

/* The slope counts too, since a mode that is passing through zero would look at rest. */
double bsc_opening_share(const BscDataset *dataset, const BscIdentification *record,
                         const BscNoiseProposal *noise, size_t first) {
  const double period =
      record->n_modes > 0 ? 1 / (record->modes[0].mode.frequency * record->dt) : 0;
  const size_t rows = MIN((size_t)fmax(period / 16, 10), dataset->rows - first);
  double share = 0;
  for (size_t i = 0; i < record->ports.n_outputs; i++) {
    const size_t signal = record->ports.outputs[i];
    const BscTraceMoments opening = bsc_trace_moments(
        (BscTrace){rows, dataset->time + first, dataset->recorded[signal] + first});
    const double offset = opening.mean - moments_of(dataset, signal).mean;
    const double swing = opening.slope * fmin(period, 16 * (double)rows) * record->dt / (2 * M_PI);
    const double floor = noise[signal].source < BSC_PROPOSED_ROUGH ? noise[signal].variance : 0;
    const double power =
        fmax(opening.variance + offset * offset + swing * swing - floor, floor / (double)rows);
    share = opening.count < 2 ? 1 : fmax(share, power / pow(record->deviations[i], 2));
  }
  return CLAMP(share, 1e-6, 1);
}
