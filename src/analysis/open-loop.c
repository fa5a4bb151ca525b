#include "analysis/open-loop.h"

#include "models/evaluator.h"
#include "models/modes.h"
#include "numerics/angle.h"
#include "scenario/scenario-system.h"

#include <gsl/gsl_multifit_nlinear.h>
#include <math.h>
#include <string.h>

/* Each state costs a replay of the lead-in in each iteration. */
enum { MOST_FITTED_STATES = 100, MOST_ITERATIONS = 25, LEAD_IN_PERIODS = 3 };

/* Holds a state that the sensors do not show where it was, and is too weak to move the others. */
static const double anchor = 1e-3;
static const double runaway = 1e50;

typedef struct {
  const BscDataset *dataset;
  const size_t *signals;
  double *const *values;
  size_t count, lead_in;
  GCancellable *cancellable;
  BscSystem *system;
  BscEvaluator *evaluator;
  BscBatch point;
  BscStep step;
  BscInstant at;
  size_t *sources;
  double *start, *reach;  /* for each state; the second is its largest size in the last replay */
  double *scales, *sizes; /* while fitting: of the states, and of the signals */
} Replay;

static size_t source_of(const BscSystem *system, size_t signal) {
  for (size_t i = 0; i < system->n_measured; i++)
    if (system->measured[i].signal == signal)
      return system->measured[i].source;
  return bsc_system_find_source(system, signal);
}

/* Returns how many of the rows have a value; the others are left as gaps. */
static size_t replay(Replay *self, size_t rows) {
  const BscSystem *system = self->system;
  const size_t n_states = system->model->n_states;
  for (size_t i = 0; i < system->size; i++)
    bsc_fill(bsc_batch_row(self->point, i), BSC_TILE,
             i < n_states ? self->start[i] : system->components[i].mean);
  bsc_fill(self->reach, n_states, 0);
  for (size_t i = 0; i < self->count; i++)
    bsc_fill(self->values[i], rows, NAN);
  for (size_t row = 0; row < rows; row++) {
    bsc_timeline_read(self->dataset->timeline, row, &self->at);
    if (row == 0) {
      bsc_step_start(&self->step, system, &self->at);
    } else {
      bsc_step_advance(&self->step, system, &self->at,
                       bsc_timeline_step(self->dataset->timeline, row));
      bsc_evaluator_advance(self->evaluator, &self->step, self->point);
    }
    bsc_evaluator_derive(self->evaluator, &self->at, self->point);
    for (size_t i = 0; i < self->count; i++)
      if (!(fabs(bsc_batch_row(self->point, self->sources[i])[0]) < runaway))
        return row;
    if (g_cancellable_is_cancelled(self->cancellable))
      return row;
    for (size_t i = 0; i < self->count; i++) {
      const double value = bsc_batch_row(self->point, self->sources[i])[0];
      const double recorded = self->dataset->recorded[self->signals[i]][row];
      const double period = bsc_system_period(system, self->signals[i]);
      self->values[i][row] = isnan(recorded) ? value : bsc_nearest_turn(value, recorded, period);
    }
    for (size_t i = 0; i < n_states; i++)
      self->reach[i] = fmax(self->reach[i], fabs(bsc_batch_row(self->point, i)[0]));
  }
  return rows;
}

/* The variables are 1 at the scenario's own start, since GSL's differences are relative. */
static void set_start(Replay *self, const gsl_vector *variables) {
  for (size_t i = 0; i < variables->size; i++)
    self->start[i] =
        self->system->components[i].mean + (gsl_vector_get(variables, i) - 1) * self->scales[i];
}

static int find_residuals(const gsl_vector *variables, void *data, gsl_vector *residuals) {
  static const double lost = 1e6;
  Replay *self = data;
  set_start(self, variables);
  replay(self, self->lead_in);
  size_t place = 0;
  for (size_t i = 0; i < self->count; i++)
    for (size_t row = 0; row < self->lead_in; row++) {
      const double recorded = self->dataset->recorded[self->signals[i]][row];
      const double error = (self->values[i][row] - recorded) / self->sizes[i];
      gsl_vector_set(residuals, place++, isnan(recorded) ? 0 : fabs(error) < lost ? error : lost);
    }
  for (size_t i = 0; i < variables->size; i++)
    gsl_vector_set(residuals, place++, anchor * (gsl_vector_get(variables, i) - 1));
  return g_cancellable_is_cancelled(self->cancellable) ? GSL_EFAILED : GSL_SUCCESS;
}

static void fit_start(Replay *self, BscArena *arena) {
  const size_t n_states = self->system->model->n_states;
  const gboolean is_bounded = replay(self, self->dataset->rows) == self->dataset->rows;
  self->scales = BSC_NEW(arena, double, n_states);
  self->sizes = BSC_NEW(arena, double, self->count);
  for (size_t i = 0; i < n_states; i++)
    self->scales[i] = is_bounded && self->reach[i] > 0 ? self->reach[i] : 1;
  for (size_t i = 0; i < self->count; i++)
    self->sizes[i] = fmax(self->dataset->extents[self->signals[i]], DBL_MIN);
  gsl_multifit_nlinear_fdf problem = {.f = find_residuals,
                                      .n = self->count * self->lead_in + n_states,
                                      .p = n_states,
                                      .params = self};
  const gsl_multifit_nlinear_parameters parameters = gsl_multifit_nlinear_default_parameters();
  gsl_multifit_nlinear_workspace *work =
      gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &parameters, problem.n, problem.p);
  double *ones = BSC_NEW(arena, double, n_states);
  bsc_fill(ones, n_states, 1);
  const gsl_vector_view first = gsl_vector_view_array(ones, n_states);
  int reason = 0;
  /* However it ends, the position is the best so far. */
  if (gsl_multifit_nlinear_init(&first.vector, &problem, work) == GSL_SUCCESS)
    gsl_multifit_nlinear_driver(MOST_ITERATIONS, 1e-5, 1e-10, 0, NULL, NULL, &reason, work);
  set_start(self, gsl_multifit_nlinear_position(work));
  gsl_multifit_nlinear_free(work);
}

/* A few periods of the slowest mode show the whole state, and are too few to hide a wrong model. */
static size_t choose_lead_in(const BscModel *model, const BscDataset *dataset) {
  if (model->n_states > MOST_FITTED_STATES)
    return 0;
  g_autoptr(GArray) modes = bsc_model_modes(model);
  const double slowest = modes->len > 0 ? g_array_index(modes, BscMode, 0).frequency : 0;
  const double rows = (double)dataset->rows;
  const double wanted =
      slowest > 0 ? LEAD_IN_PERIODS / (slowest * dataset->timeline->sampling.dt) : rows / 20;
  return (size_t)fmin(fmax(wanted, 4 * (double)model->n_states), rows / 5);
}

/* The first rows of the replay from a share of these states, signal by signal. */
static const double *respond(Replay *self, BscArena *arena, const double *states, double share,
                             size_t rows) {
  double *response = BSC_NEW(arena, double, self->count *rows);
  for (size_t i = 0; i < self->system->model->n_states; i++)
    self->start[i] = share * states[i];
  replay(self, rows);
  for (size_t i = 0; i < self->count; i++)
    memcpy(response + i * rows, self->values[i], rows * sizeof(double));
  return response;
}

/* Whether the response is in proportion to the start, up to the largest states of the last replay.
 * Their signs alternate, so that every link of a chain is stretched. */
static gboolean is_linear(Replay *self, BscArena *arena) {
  enum { ROWS = 100 };
  static const double small = 1e-3, tolerance = .005;
  const size_t n_states = self->system->model->n_states, rows = MIN(self->dataset->rows, ROWS);
  double *states = BSC_NEW(arena, double, n_states), departure = 0, size = 0;
  for (size_t i = 0; i < n_states; i++)
    states[i] = i % 2 ? -self->reach[i] : self->reach[i];
  const double *none = respond(self, arena, states, 0, rows);
  const double *slight = respond(self, arena, states, small, rows);
  const double *full = respond(self, arena, states, 1, rows);
  gboolean linear = TRUE;
  for (size_t k = 0; k < self->count * rows; k++) {
    departure += pow(full[k] - none[k] - (slight[k] - none[k]) / small, 2);
    size += pow(full[k] - none[k], 2);
    if ((k + 1) % rows > 0)
      continue;
    linear = linear && departure <= tolerance * tolerance * size;
    departure = size = 0;
  }
  return linear;
}

gboolean bsc_open_loop_run(const BscScenario *scenario, const BscDataset *dataset,
                           const size_t *signals, double *const *values, size_t count,
                           BscOpenLoop *out, GCancellable *cancellable, GError **error) {
  g_autoptr(BscScenario) known = bsc_scenario_with(scenario, "unknown", NULL, error);
  if (!known || !bsc_model_prepare_cancellable(bsc_scenario_model(known), cancellable, error))
    return FALSE;
  g_autoptr(BscSystem) system =
      bsc_scenario_system(known, BSC_NONE, &dataset->timeline->sampling, BSC_OUTPUTS_RECORDED);
  g_autoptr(BscArena) arena = bsc_arena_new();
  const size_t n_states = system->model->n_states;
  Replay self = {dataset,
                 signals,
                 values,
                 count,
                 choose_lead_in(system->model, dataset),
                 cancellable,
                 system,
                 bsc_evaluator_new(arena, system),
                 bsc_arena_batch(arena, system->n_sources, 1),
                 bsc_step_new(arena, system),
                 bsc_instant_new(arena, system),
                 BSC_NEW(arena, size_t, count),
                 BSC_NEW(arena, double, n_states),
                 BSC_NEW(arena, double, n_states)};
  for (size_t i = 0; i < count; i++)
    self.sources[i] = source_of(system, signals[i]);
  for (size_t i = 0; i < n_states; i++)
    self.start[i] = system->components[i].mean;
  if (self.lead_in > 0)
    fit_start(&self, arena);
  g_autofree double *start = g_memdup2(self.start, n_states * sizeof(double));
  replay(&self, dataset->rows);
  const gboolean linear = is_linear(&self, arena);
  memcpy(self.start, start, n_states * sizeof(double));
  *out = (BscOpenLoop){self.lead_in, replay(&self, dataset->rows), linear};
  return !g_cancellable_set_error_if_cancelled(cancellable, error);
}
