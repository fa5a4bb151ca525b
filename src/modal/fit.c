#include "modal/fit.h"

#include "models/response.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <math.h>
#include <string.h>

enum { GAIN_LINES = 12, MOST_STARTS = 12, MOST_ITERATIONS = 40, SCAN_DECADES = 14 };

/* The deviations that weigh the residuals: of a frequency's logarithm, a shape of length 1, the
 * response's logarithm, and a parameter's logarithm about its family's. */
static const double frequency_sd = .003, shape_sd = .1, gain_sd = .05, member_sd = 1;
/* A frequency further off than this is as good as absent. */
static const double farthest = .7;
static const double most_operations = 3e9;

typedef struct {
  const BscIdentification *record;
  const BscModel *model;
  BscFitParameter *parameters;
  size_t count, n_residuals;
  double *start;    /* of the parameters; each unknown of the fit is a logarithm's change from it */
  size_t *families; /* of each parameter, as its first member */
  double *values;
  const BscSpectralLine *lines[GAIN_LINES];
  size_t n_lines;
  double evaluations_left;
  GCancellable *cancellable;
} Fit;

static double difference(const BscLinearModel *a, const BscLinearModel *b, double *relative) {
  const double *const from[] = {a->a, a->b, a->c, a->d}, *const to[] = {b->a, b->b, b->c, b->d};
  const size_t sizes[] = {a->n_states * a->n_states, a->n_states * a->n_inputs,
                          a->n_outputs * a->n_states, a->n_outputs * a->n_inputs};
  double largest = 0;
  for (size_t k = 0; k < G_N_ELEMENTS(sizes); k++)
    for (size_t i = 0; i < sizes[k]; i++) {
      const double change = fabs(to[k][i] - from[k][i]);
      largest = fmax(largest, change);
      *relative = fmax(*relative, change / fabs(from[k][i]));
    }
  return largest;
}

static double effect_at(const BscModel *model, double *values, size_t signal, BscPorts ports,
                        double *relative) {
  g_autoptr(BscArena) arena = bsc_arena_new();
  const double kept = values[signal];
  const BscLinearModel before = bsc_model_linearise(arena, model, values, ports);
  values[signal] = kept != 0 ? 2 * kept : 1e6;
  const BscLinearModel after = bsc_model_linearise(arena, model, values, ports);
  values[signal] = kept;
  return difference(&before, &after, relative);
}

gboolean bsc_parameter_moves_modes(const BscModel *model, const double *values, size_t signal,
                                   BscPorts ports) {
  g_autofree double *point = g_memdup2(values, model->n_signals * sizeof(double));
  double relative = 0;
  const double at_rest = effect_at(model, point, signal, ports, &relative);
  if (!(relative > 1e-4))
    return FALSE;
  for (size_t i = 0; i < model->n_states; i++)
    point[i] = .05 * (double)(i + 1);
  const double in_motion = effect_at(model, point, signal, ports, &relative);
  /* A mass scales a cubic spring's slope too, which may be vast there. */
  return in_motion > at_rest / 10 && (values[signal] != 0 || in_motion < 10 * at_rest);
}

static void set_values(const Fit *fit, const double *changes) {
  for (size_t i = 0; i < fit->count; i++) {
    const BscFitParameter *parameter = &fit->parameters[i];
    fit->values[parameter->signal] =
        CLAMP(fit->start[i] * exp(CLAMP(changes[i], -80, 80)), parameter->low, parameter->high);
  }
}

/* Writes the frequency's, the damping's, and two for each sensor. A faint mode may be false, and a
 * strong one's damping sets the size of the response. */
static void compare_mode(const BscIdentification *record, const BscRecordMode *found,
                         const BscMatchedMode *mode, double *out) {
  const size_t sensors = record->ports.n_outputs;
  const double weight = fmin(1, sqrt(found->share / .01));
  const double off = mode ? log(mode->mode.frequency / found->mode.frequency) : farthest;
  out[0] = weight * CLAMP(off, -farthest, farthest) / frequency_sd;
  if (!mode)
    return;
  out[1] = sqrt(fmin(found->share, 1)) * 2 *
           asinh((mode->mode.damping - found->mode.damping) / (.1 * found->mode.damping + 5e-4));
  const double complex factor = bsc_identification_scale(record, mode->sensed, found->shape);
  double length = 0;
  for (size_t i = 0; i < sensors; i++)
    length += fmax(bsc_squared_magnitude(found->shape[i] / record->deviations[i]), 0);
  for (size_t i = 0; i < sensors; i++) {
    const double complex miss = weight * (factor * mode->sensed[i] - found->shape[i]) /
                                (record->deviations[i] * sqrt(length) * shape_sd);
    out[2 + 2 * i] = isnan(creal(miss)) ? 0 : creal(miss);
    out[3 + 2 * i] = isnan(creal(miss)) ? 0 : cimag(miss);
  }
}

/* The modes leave the common scale of masses, springs and dampers open, but a known force tells it.
 */
static double compare_gain(const Fit *fit, BscArena *arena, const BscLinearModel *linear) {
  const size_t m = linear->n_inputs, size = linear->n_outputs * m;
  double frequencies[GAIN_LINES], sum = 0;
  for (size_t k = 0; k < fit->n_lines; k++)
    frequencies[k] = fit->lines[k]->frequency;
  const double complex *response = bsc_linear_response(
      arena, linear, fit->model->discrete ? fit->record->dt : 0, frequencies, fit->n_lines);
  for (size_t k = 0; k < fit->n_lines; k++) {
    double modelled = 0, measured = 0;
    for (size_t i = 0; i < size; i++) {
      const double deviation = fit->record->deviations[i / m];
      modelled += bsc_squared_magnitude(response[k * size + i] / deviation);
      measured += bsc_squared_magnitude(fit->lines[k]->response[i] / deviation);
    }
    sum += log(modelled / measured) / 2;
  }
  return isfinite(sum) ? asinh(sum / (double)fit->n_lines / gain_sd) : 0;
}

/* A whole family may be far off, so its shift costs only in proportion. Masses are usually known
 * best. */
static void compare_start(const Fit *fit, const double *changes, double *out) {
  for (size_t i = 0; i < fit->count; i++) {
    double shift = 0, members = 0;
    for (size_t j = 0; j < fit->count; j++)
      if (fit->families[j] == fit->families[i]) {
        shift += changes[j];
        members++;
      }
    shift /= members;
    const double sd = fit->model->signals[fit->parameters[i].signal].positive ? 1 : 10;
    out[2 * i] = (changes[i] - shift) / member_sd;
    out[2 * i + 1] = shift / sqrt(members * sd * (.3 + fabs(shift)) * 4);
  }
}

static int find_residuals(const gsl_vector *x, void *data, gsl_vector *f) {
  Fit *fit = data;
  const BscIdentification *record = fit->record;
  g_autoptr(BscArena) arena = bsc_arena_new();
  double *changes = BSC_NEW(arena, double, fit->count),
         *residuals = BSC_NEW(arena, double, fit->n_residuals), *out = residuals;
  for (size_t i = 0; i < fit->count; i++)
    changes[i] = gsl_vector_get(x, i);
  set_values(fit, changes);
  fit->evaluations_left--;
  const BscModeMatch match = bsc_match_model(arena, record, fit->model, fit->values, record->dt);
  for (size_t i = 0; i < record->n_modes; i++, out += 2 + 2 * record->ports.n_outputs) {
    const BscMatchedMode *partner = NULL;
    for (size_t j = 0; j < match.count; j++)
      partner = match.modes[j].partner == &record->modes[i] ? &match.modes[j] : partner;
    compare_mode(record, &record->modes[i], partner, out);
  }
  *out++ = fit->n_lines > 0 ? compare_gain(fit, arena, &match.linear) : 0;
  compare_start(fit, changes, out);
  for (size_t i = 0; i < fit->n_residuals; i++)
    gsl_vector_set(f, i, isfinite(residuals[i]) ? residuals[i] : 1e3);
  return GSL_SUCCESS;
}

static double cost_of(Fit *fit, const double *changes) {
  g_autofree double *residuals = g_new(double, fit->n_residuals);
  gsl_vector_const_view x = gsl_vector_const_view_array(changes, fit->count);
  gsl_vector_view f = gsl_vector_view_array(residuals, fit->n_residuals);
  find_residuals(&x.vector, fit, &f.vector);
  return gsl_blas_dnrm2(&f.vector);
}

/* Moves whichever whole family helps most, over many decades, until none does. */
static void scan_families(Fit *fit, double *changes) {
  g_autofree double *trial = g_new(double, fit->count), *best = g_new(double, fit->count);
  const double step = M_LN10 / 4, budget = fit->evaluations_left / 2;
  double least = cost_of(fit, changes);
  for (size_t round = 0; round < 4 && fit->evaluations_left > budget; round++) {
    const double before = least;
    for (size_t family = 0; family < fit->count; family++)
      for (int k = -4 * SCAN_DECADES; fit->families[family] == family && k <= 4 * SCAN_DECADES &&
                                      !g_cancellable_is_cancelled(fit->cancellable);
           k++) {
        for (size_t i = 0; i < fit->count; i++)
          trial[i] = changes[i] + (fit->families[i] == family ? step * k : 0);
        const double cost = cost_of(fit, trial);
        if (cost < least) {
          least = cost;
          memcpy(best, trial, fit->count * sizeof(double));
        }
      }
    if (least == before)
      return;
    memcpy(changes, best, fit->count * sizeof(double));
    if (least > .9 * before)
      return;
  }
}

static void take_spreads(const Fit *fit, const gsl_multifit_nlinear_workspace *workspace) {
  gsl_matrix *covariance = gsl_matrix_alloc(fit->count, fit->count);
  gsl_multifit_nlinear_covar(gsl_multifit_nlinear_jac(workspace), 0, covariance);
  for (size_t i = 0; i < fit->count; i++)
    fit->parameters[i].spread = sqrt(gsl_matrix_get(covariance, i, i));
  gsl_matrix_free(covariance);
}

static double descend(Fit *fit, gsl_multifit_nlinear_workspace *workspace) {
  double cost = gsl_blas_dnrm2(gsl_multifit_nlinear_residual(workspace));
  for (size_t k = 0; k < MOST_ITERATIONS && !g_cancellable_is_cancelled(fit->cancellable) &&
                     (fit->evaluations_left > 0 || k < 3);
       k++) {
    const double before = cost;
    const int status = gsl_multifit_nlinear_iterate(workspace);
    cost = gsl_blas_dnrm2(gsl_multifit_nlinear_residual(workspace));
    if (status != GSL_SUCCESS || before - cost < 1e-5 * before)
      break;
  }
  return cost;
}

/* Several sets of springs share their frequencies, and only the shapes part them. So Levenberg and
 * Marquardt's method starts from points scattered about the first. */
static void refine(Fit *fit, double *changes) {
  gsl_multifit_nlinear_parameters method = gsl_multifit_nlinear_default_parameters();
  method.scale = gsl_multifit_nlinear_scale_levenberg;
  method.h_df = 1e-5;
  gsl_multifit_nlinear_workspace *workspace =
      gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &method, fit->n_residuals, fit->count);
  gsl_multifit_nlinear_fdf problem = {find_residuals, .n = fit->n_residuals, .p = fit->count,
                                      .params = fit};
  g_autofree double *centre = g_memdup2(changes, fit->count * sizeof(double)),
                    *first = g_new(double, fit->count);
  g_autoptr(GRand) scatter = g_rand_new_with_seed(1);
  double least = INFINITY;
  for (size_t start = 0; start < MOST_STARTS && (start == 0 || fit->evaluations_left > 0);
       start++) {
    for (size_t i = 0; i < fit->count; i++)
      first[i] = centre[i] + (start == 0 ? 1e-3 : g_rand_double_range(scatter, -1, 1));
    gsl_vector_const_view x = gsl_vector_const_view_array(first, fit->count);
    gsl_multifit_nlinear_init(&x.vector, &problem, workspace);
    const double cost = descend(fit, workspace);
    if (!(cost < least))
      continue;
    least = cost;
    for (size_t i = 0; i < fit->count; i++)
      changes[i] = gsl_vector_get(gsl_multifit_nlinear_position(workspace), i);
    take_spreads(fit, workspace);
  }
  gsl_multifit_nlinear_free(workspace);
}

/* Away from the resonances, which averaging blunts. */
static gboolean tells_gain(const BscIdentification *record, const BscSpectralLine *line) {
  gboolean clear = line->frequency < 2 * record->modes[record->n_modes - 1].mode.frequency;
  for (size_t i = 0; i < record->n_modes; i++)
    clear &= fabs(line->frequency / record->modes[i].mode.frequency - 1) > .1;
  for (size_t i = 0; i < record->ports.n_outputs; i++)
    clear &= line->coherence[i] > .7;
  return clear;
}

static void choose_lines(Fit *fit) {
  const BscIdentification *record = fit->record;
  g_autoptr(GPtrArray) clear = g_ptr_array_new();
  for (size_t k = 0; k < record->n_lines; k++)
    if (tells_gain(record, &record->lines[k]))
      g_ptr_array_add(clear, &record->lines[k]);
  fit->n_lines = MIN(clear->len, GAIN_LINES);
  for (size_t k = 0; k < fit->n_lines; k++)
    fit->lines[k] = clear->pdata[k * clear->len / fit->n_lines];
}

/* A parameter at 0 starts at the mean of its family, or else at 1. */
static void choose_start(const Fit *fit) {
  const BscSignal *signals = fit->model->signals;
  for (size_t i = 0; i < fit->count; i++) {
    const size_t signal = fit->parameters[i].signal;
    double sum = 0, members = 0;
    for (size_t j = fit->count; j-- > 0;) {
      const size_t other = fit->parameters[j].signal;
      if (!g_str_equal(signals[other].family, signals[signal].family))
        continue;
      fit->families[i] = j;
      sum += fit->values[other];
      members += fit->values[other] != 0;
    }
    fit->start[i] = fit->values[signal] != 0 ? fit->values[signal] : sum != 0 ? sum / members : 1;
  }
}

void bsc_fit_modes(const BscIdentification *record, const BscModel *model,
                   BscFitParameter *parameters, size_t count, double *values,
                   GCancellable *cancellable) {
  g_autoptr(BscArena) arena = bsc_arena_new();
  Fit fit = {record,
             model,
             parameters,
             count,
             record->n_modes * (2 + 2 * record->ports.n_outputs) + 1 + 2 * count,
             BSC_NEW(arena, double, count),
             BSC_NEW(arena, size_t, count),
             .evaluations_left = most_operations / (50 * pow((double)model->n_states, 3) + 2e5),
             .cancellable = cancellable};
  fit.values = values;
  double *changes = BSC_NEW(arena, double, count);
  choose_start(&fit);
  choose_lines(&fit);
  scan_families(&fit, changes);
  refine(&fit, changes);
  set_values(&fit, changes);
}
