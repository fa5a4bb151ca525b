#include "run/watch-steps.h"

#include "base/error.h"
#include "models/structure/dynamics.h"
#include "models/substeps.h"
#include "numerics/dot.h"

#include <math.h>
#include <string.h>

/* A larger model has only its first state followed, as each eigenproblem costs n³. */
enum { MOST_PEAKS = 24 };

/* Errors of a mode's response that get a warning: throughout, and in a peak's short while. */
static const double lasting_error = .02, passing_error = .1;
/* A narrower band than this, against the value, is put down to other causes, such as
 * resampling. */
static const double finest_precision = 1e-5, finest_of_particles = 1e-3;

/* A state; or for a structure, the drift of each link and then its rate. */
static double peak_value(const BscModel *model, const double *mean, size_t index) {
  const BscStructure *structure = bsc_model_structure(model);
  if (!structure || structure->source.options.links.count == 0)
    return mean[index];
  return bsc_dot(bsc_structure_link_row(structure, index / 2), mean + index % 2 * structure->n,
                 structure->n);
}

static size_t count_peaks(const BscModel *model) {
  const BscStructure *structure = bsc_model_structure(model);
  if (structure)
    return MAX(2 * structure->source.options.links.count, 1);
  return model->discrete ? 0 : model->n_states <= MOST_PEAKS ? model->n_states : 1;
}

static void take(BscSink *sink, BscFilter *filter) {
  BscStepWatch *watch = (BscStepWatch *)sink;
  watch->last_row = filter->step.to.row;
  const double *mean = filter->moments.mean;
  for (size_t i = 0; i < watch->n_peaks; i++) {
    BscPeak *peak = &watch->peaks[i];
    const double size = fabs(peak_value(filter->system->model, mean, i));
    if (size <= peak->size)
      continue;
    *peak = (BscPeak){size, filter->step.to.time, filter->step.to.row, peak->mean};
    memcpy(peak->mean, mean, filter->system->model->n_states * sizeof *mean);
  }
}

void bsc_step_watch_init(BscStepWatch *watch, BscStepper *stepper) {
  const BscModel *model = stepper->system->model;
  BscArena *arena = stepper->filter->arena;
  const size_t count = count_peaks(model);
  *watch = (BscStepWatch){{take}, stepper->filter, BSC_NEW(arena, BscPeak, count), count};
  for (size_t i = 0; i < count; i++)
    watch->peaks[i].mean = BSC_NEW(arena, double, model->n_states);
  if (count > 0)
    bsc_stepper_add_sink(stepper, &watch->sink);
}

/* With the latest parameters, at those states or with NULL at rest. */
static double *signals_at(const BscFilter *filter, const double *states) {
  const BscSystem *system = filter->system;
  double *signals = g_new(double, system->model->n_signals);
  bsc_system_signals(system, filter->moments.mean, &filter->step.to, signals);
  for (size_t i = 0; i < system->model->n_states; i++)
    signals[i] = states ? states[i] : 0;
  return signals;
}

static GArray *modes_at(const BscFilter *filter, const double *states) {
  g_autofree double *signals = signals_at(filter, states);
  return bsc_model_modes_at(filter->system->model, signals);
}

/* The narrowest band of any parameter, against its value. */
static double precision(const BscFilter *filter) {
  double least = INFINITY;
  for (size_t i = 0; i < filter->system->size; i++) {
    const BscComponent *component = &filter->system->components[i];
    const double deviation = sqrt(filter->moments.variance[i]);
    if (component->group == BSC_GROUP_PARAMETERS && deviation > 0)
      least =
          fmin(least, component->logarithm ? deviation : deviation / fabs(filter->moments.mean[i]));
  }
  return fmax(least, bsc_filter_class_has(filter->class, BSC_FILTER_RESAMPLING)
                         ? finest_of_particles
                         : finest_precision);
}

static char *warn_of_bias(const BscFilter *filter) {
  const BscSampling *sampling = &filter->system->sampling;
  const double allowed = precision(filter);
  if (isinf(allowed) && sampling->automatic && sampling->substeps < BSC_MOST_CHOSEN_SUBSTEPS)
    return NULL;
  g_autoptr(GArray) modes = modes_at(filter, NULL);
  const BscStepError error = bsc_step_error(modes, sampling->dt, sampling->substeps);
  if (error.response <= lasting_error && error.rate <= allowed)
    return NULL;
  return g_strdup_printf(
      _("too few substeps (%zu): the integrator itself changes the response at %.3g Hz by %.2g %%, "
        "which biases the estimates; set model.substeps to %zu"),
      sampling->substeps, error.frequency, 100 * error.response,
      bsc_substeps_accurate(modes, sampling->dt, allowed / 10));
}

static char *warn_of_stiffening(const BscStepWatch *watch, const BscRowNumbers *numbers) {
  const BscSampling *sampling = &watch->filter->system->sampling;
  double worst = passing_error;
  char *warning = NULL;
  for (const BscPeak *peak = watch->peaks; peak < watch->peaks + watch->n_peaks; peak++) {
    g_autoptr(GArray) modes = modes_at(watch->filter, peak->mean);
    const BscStepError error = bsc_step_error(modes, sampling->dt, sampling->substeps);
    if (error.response <= worst)
      continue;
    worst = error.response;
    g_autofree char *place = bsc_row_describe(numbers, peak->row, peak->time);
    g_free(warning);
    warning = g_strdup_printf(_("at %s the model stiffens to a mode at %.3g Hz, too fast for its "
                                "substeps (%zu); set model.substeps to %zu"),
                              place, error.frequency, sampling->substeps,
                              bsc_substeps_choose(modes, sampling->dt));
  }
  return warning;
}

/* Its linear part is exact, so only its links and unknown parameters need substeps. */
static char *warn_of_structure(const BscStepWatch *watch, const BscRowNumbers *numbers) {
  const BscSystem *system = watch->filter->system;
  const BscPeak *worst = NULL;
  size_t most = 2 * system->sampling.substeps;
  for (const BscPeak *peak = watch->peaks; peak < watch->peaks + watch->n_peaks; peak++) {
    g_autofree double *signals = signals_at(watch->filter, peak->mean);
    const size_t wanted =
        bsc_structure_substeps(bsc_model_structure(system->model), signals, system->sampling.dt,
                               bsc_system_varies_parameters(system));
    worst = wanted > most ? peak : worst;
    most = MAX(most, wanted);
  }
  if (!worst)
    return NULL;
  g_autofree char *place = bsc_row_describe(numbers, worst->row, worst->time);
  return g_strdup_printf(
      _("at %s the forces of the links or the unknown parameters change too fast "
        "for the substeps (%zu); set model.substeps to %zu"),
      place, system->sampling.substeps, most);
}

char *bsc_step_watch_warn(const BscStepWatch *watch, const BscRowNumbers *numbers) {
  /* After a divergence the estimate says nothing of the structure. */
  if (watch->last_row == 0 || watch->last_row != watch->filter->step.to.row)
    return NULL;
  if (bsc_model_structure(watch->filter->system->model))
    return warn_of_structure(watch, numbers);
  char *warning = warn_of_bias(watch->filter);
  return warning ? warning : warn_of_stiffening(watch, numbers);
}
