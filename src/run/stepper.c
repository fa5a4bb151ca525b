#include "run/stepper.h"

#include "base/error.h"

gboolean bsc_stepper_init(BscStepper *stepper, const BscScenario *scenario, size_t index,
                          const BscSampling *sampling, BscOutputs outputs, BscPool *pool,
                          GError **error) {
  *stepper = (BscStepper){0};
  if (!bsc_model_prepare(bsc_scenario_model(scenario), error))
    return FALSE;
  BscSystem *system = bsc_scenario_system(scenario, index, sampling, outputs);
  *stepper =
      (BscStepper){system, bsc_filter_new(bsc_scenario_filter(scenario, index), system,
                                          bsc_scenario_options(scenario)->seed, pool, error)};
  if (!stepper->filter)
    return bsc_error_nest(error, BSC_KEY("filters.%zu", index));
  BscArena *arena = stepper->filter->arena;
  stepper->sample = (BscSample){.at = bsc_instant_new(arena, system),
                                .y = BSC_NEW(arena, double, system->n_measured),
                                .sd = BSC_NEW(arena, double, system->n_measured)};
  bsc_guard_init(&stepper->guard, stepper->filter);
  return TRUE;
}

void bsc_stepper_clear(BscStepper *stepper) {
  g_clear_pointer(&stepper->filter, bsc_filter_free);
  g_clear_pointer(&stepper->system, bsc_system_free);
}

void bsc_stepper_add_sink(BscStepper *stepper, BscSink *sink) {
  BscSink **end = &stepper->sinks;
  while (*end)
    end = &(*end)->next;
  *end = sink;
  sink->next = NULL;
}

gboolean bsc_stepper_step(BscStepper *stepper, GError **error) {
  const BscSample *sample = &stepper->sample;
  if (stepper->rows++ == 0)
    bsc_filter_reset(stepper->filter, &sample->at);
  else
    bsc_filter_predict(stepper->filter, &sample->at, sample->dt);
  if (!bsc_filter_correct(stepper->filter, sample->y, sample->sd, error)) {
    bsc_guard_explain(&stepper->guard, stepper->filter, error);
    return FALSE;
  }
  if (!bsc_guard_check(&stepper->guard, stepper->filter, sample->y, error))
    return FALSE;
  for (BscSink *sink = stepper->sinks; sink; sink = sink->next)
    sink->take(sink, stepper->filter);
  return TRUE;
}
