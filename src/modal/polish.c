#include "modal/polish.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_linalg.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <math.h>

/* Each input also acts directly, up to so many rows early or late. That stands for its shape
 * between rows, and for the modes above the band. */
enum { REACH = 2, MOST_ROWS = 2000, MOST_MODES = 6, MOST_ITERATIONS = 30 };
static const double sharp = .01, most_unexplained = .02;

typedef struct {
  const BscBand *band;
  size_t count, first, rows;
  gsl_matrix *terms;
  gsl_vector *tau;
} Polish;

/* Each mode's response to each input and to its own start, in two phases; the direct terms; and an
 * offset. */
static size_t count_terms(const BscBand *band, size_t modes) {
  return 2 * modes * (band->n_inputs + 1) + band->n_inputs * (2 * REACH + 1) + 1;
}

static void fill_terms(const Polish *self, const gsl_vector *x) {
  const BscBand *band = self->band;
  size_t column = 0;
  for (size_t i = 0; i < self->count; i++) {
    const BscMode mode = {exp(gsl_vector_get(x, 2 * i)), gsl_vector_get(x, 2 * i + 1)};
    const double complex factor = cexp(bsc_mode_root(mode) * band->dt);
    for (size_t j = 0; j <= band->n_inputs; j++, column += 2) {
      double complex state = j == band->n_inputs;
      for (size_t k = 0; k < self->rows; k++) {
        gsl_matrix_set(self->terms, k, column, creal(state));
        gsl_matrix_set(self->terms, k, column + 1, cimag(state));
        state =
            factor * state + (j < band->n_inputs ? band->channels[j]->values[self->first + k] : 0);
      }
    }
  }
  for (size_t j = 0; j < band->n_inputs; j++)
    for (size_t lag = 0; lag <= 2 * (size_t)REACH; lag++, column++)
      for (size_t k = 0; k < self->rows; k++)
        gsl_matrix_set(self->terms, k, column,
                       band->channels[j]->values[self->first + k + lag - REACH]);
  for (size_t k = 0; k < self->rows; k++)
    gsl_matrix_set(self->terms, k, column, 1);
}

/* For given poles the rest is linear, so what the terms leave is found by projection. */
static int find_residuals(const gsl_vector *x, void *data, gsl_vector *f) {
  const Polish *self = data;
  fill_terms(self, x);
  gsl_linalg_QR_decomp(self->terms, self->tau);
  for (size_t i = 0; i < self->band->n_sensors; i++) {
    const BscRateChannel *channel = self->band->channels[self->band->n_inputs + i];
    gsl_vector_view part = gsl_vector_subvector(f, i * self->rows, self->rows);
    for (size_t k = 0; k < self->rows; k++)
      gsl_vector_set(&part.vector, k, channel->values[self->first + k] / sqrt(channel->variance));
    gsl_linalg_QR_QTvec(self->terms, self->tau, &part.vector);
    for (size_t k = 0; k < self->terms->size2; k++)
      gsl_vector_set(&part.vector, k, 0);
    gsl_linalg_QR_Qvec(self->terms, self->tau, &part.vector);
  }
  return GSL_SUCCESS;
}

static gboolean explains(const Polish *self, gsl_vector *residuals) {
  const double freedom = (double)(self->rows - self->terms->size2);
  for (size_t i = 0; i < self->band->n_sensors; i++) {
    gsl_vector_view part = gsl_vector_subvector(residuals, i * self->rows, self->rows);
    if (!(pow(gsl_blas_dnrm2(&part.vector), 2) < most_unexplained * freedom))
      return FALSE;
  }
  return TRUE;
}

/* A pole that has run far has gone after something else. Its doubt is four deviations, since what
 * is left over is seldom white. */
static void take_result(const Polish *self, const gsl_multifit_nlinear_workspace *workspace,
                        BscPole *modes) {
  const gsl_vector *x = gsl_multifit_nlinear_position(workspace);
  gsl_vector *residuals = gsl_multifit_nlinear_residual(workspace);
  gboolean sound = explains(self, residuals);
  for (size_t i = 0; i < self->count; i++)
    sound &= fabs(gsl_vector_get(x, 2 * i) - log(modes[i].mode.frequency)) <
                 2 * modes[i].doubt + sharp &&
             gsl_vector_get(x, 2 * i + 1) > -sharp && gsl_vector_get(x, 2 * i + 1) < .9;
  if (!sound)
    return;
  gsl_matrix *covariance = gsl_matrix_alloc(x->size, x->size);
  gsl_multifit_nlinear_covar(gsl_multifit_nlinear_jac(workspace), 0, covariance);
  const double noise = gsl_blas_dnrm2(residuals) /
                       sqrt((double)(self->band->n_sensors * (self->rows - self->terms->size2)));
  for (size_t i = 0; i < self->count; i++) {
    modes[i].mode = (BscMode){exp(gsl_vector_get(x, 2 * i)), fmax(gsl_vector_get(x, 2 * i + 1), 0)};
    modes[i].doubt =
        fmin(modes[i].doubt, 4 * noise * sqrt(gsl_matrix_get(covariance, 2 * i, 2 * i)));
  }
  gsl_matrix_free(covariance);
}

static void solve(Polish *self, BscPole *modes) {
  const size_t unknowns = 2 * self->count, residuals = self->rows * self->band->n_sensors;
  gsl_multifit_nlinear_parameters method = gsl_multifit_nlinear_default_parameters();
  method.h_df = 1e-6;
  gsl_multifit_nlinear_workspace *workspace =
      gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &method, residuals, unknowns);
  gsl_multifit_nlinear_fdf problem = {find_residuals, .n = residuals, .p = unknowns,
                                      .params = self};
  double start[2 * MOST_MODES];
  for (size_t i = 0; i < self->count; i++) {
    start[2 * i] = log(modes[i].mode.frequency);
    start[2 * i + 1] = fmax(modes[i].mode.damping, sharp);
  }
  gsl_vector_view x = gsl_vector_view_array(start, unknowns);
  int reason;
  gsl_multifit_nlinear_init(&x.vector, &problem, workspace);
  gsl_multifit_nlinear_driver(MOST_ITERATIONS, 1e-6, 0, 0, NULL, NULL, &reason, workspace);
  take_result(self, workspace, modes);
  gsl_multifit_nlinear_free(workspace);
}

void bsc_polish_modes(const BscBand *band, BscPole *modes, size_t count) {
  gboolean blunt = FALSE;
  for (size_t i = 0; i < count; i++)
    blunt |= modes[i].doubt > sharp;
  BscStretch longest = band->stretches[0];
  for (size_t i = 1; i < band->n_stretches; i++)
    if (band->stretches[i].end - band->stretches[i].first > longest.end - longest.first)
      longest = band->stretches[i];
  const size_t rows = MIN(longest.end - longest.first - 2 * (size_t)REACH, MOST_ROWS),
               terms = count_terms(band, count);
  if (!blunt || count > MOST_MODES || rows < 3 * terms)
    return;
  Polish self = {band,
                 count,
                 longest.first + REACH,
                 rows,
                 gsl_matrix_alloc(rows, terms),
                 gsl_vector_alloc(terms)};
  solve(&self, modes);
  gsl_matrix_free(self.terms);
  gsl_vector_free(self.tau);
}
