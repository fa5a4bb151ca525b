#include "support/exact.h"

#include <gsl/gsl_linalg.h>
#include <gsl/gsl_randist.h>
#include <math.h>

enum { N = EXACT_MAX_SIZE };

/* Every matrix is N by N, padded with zeros; a vector is the first column. */
typedef struct {
  double at[N][N];
} Matrix;

static Matrix product(Matrix a, Matrix b) {
  Matrix out = {0};
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++)
      for (int k = 0; k < N; k++)
        out.at[i][j] += a.at[i][k] * b.at[k][j];
  return out;
}

static Matrix transposed(Matrix a) {
  gsl_matrix_view view = gsl_matrix_view_array(&a.at[0][0], N, N);
  gsl_matrix_transpose(&view.matrix);
  return a;
}

static Matrix plus(Matrix a, double factor, Matrix b) {
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++)
      a.at[i][j] += factor * b.at[i][j];
  return a;
}

static Matrix sandwich(Matrix a, Matrix b) {
  return product(product(a, b), transposed(a));
}

/* A zero on the diagonal is padding, and is taken as 1. */
static Matrix inverse(Matrix a, double *log_determinant) {
  Matrix out;
  size_t order[N];
  int sign;
  for (int i = 0; i < N; i++)
    a.at[i][i] += a.at[i][i] == 0;
  gsl_matrix_view lu = gsl_matrix_view_array(&a.at[0][0], N, N),
                  result = gsl_matrix_view_array(&out.at[0][0], N, N);
  gsl_permutation permutation = {N, order};
  gsl_linalg_LU_decomp(&lu.matrix, &permutation, &sign);
  gsl_linalg_LU_invert(&lu.matrix, &permutation, &result.matrix);
  *log_determinant = gsl_linalg_LU_lndet(&lu.matrix);
  return out;
}

static Matrix exponential(Matrix a, double dt) {
  Matrix scaled = plus((Matrix){0}, dt, a), out;
  gsl_matrix_view in = gsl_matrix_view_array(&scaled.at[0][0], N, N),
                  result = gsl_matrix_view_array(&out.at[0][0], N, N);
  gsl_linalg_exponential_ss(&in.matrix, &result.matrix, GSL_PREC_DOUBLE);
  return out;
}

/* A known force is a fifth state with no variance, set anew in each row. */
static Matrix dynamics(const Problem *p) {
  const double *m = p->m, *k = p->k, *c = p->c;
  return (Matrix){{{0, 0, 1},
                   {0, 0, 0, 1},
                   {-(k[0] + k[1]) / m[0], k[1] / m[0], -(c[0] + c[1]) / m[0], c[1] / m[0]},
                   {k[1] / m[1], -k[1] / m[1], c[1] / m[1], -c[1] / m[1], 1 / m[1]}}};
}

static Matrix sensors(const Problem *p) {
  Matrix h = {{{1}}};
  for (int j = 0; j < N; j++)
    h.at[1][j] = dynamics(p).at[3][j];
  return h;
}

static Matrix stationary(const Problem *p, double variance) {
  Matrix out = {0};
  out.at[4][4] = p->force_model == FORCE_KNOWN ? 0 : variance;
  out.at[5][5] = p->force_model == FORCE_MATERN32 ? 3 * variance / pow(p->force_length, 2) : 0;
  return out;
}

static void transition(const Problem *p, size_t row, Matrix *f, Matrix *q) {
  const double dt = p->time[row] - p->time[row - 1], lambda = sqrt(3) / p->force_length;
  Matrix force = {0};
  if (p->force_model == FORCE_MATERN12)
    force.at[4][4] = -1 / p->force_length;
  if (p->force_model == FORCE_MATERN32) {
    force.at[4][5] = 1;
    force.at[5][4] = -lambda * lambda;
    force.at[5][5] = -2 * lambda;
  }
  force = exponential(force, dt);
  *f = exponential(dynamics(p), dt);
  for (int i = 4; i < N; i++)
    for (int j = 4; j < N; j++)
      f->at[i][j] = force.at[i][j];
  *q = plus(stationary(p, p->force_q), -1, sandwich(force, stationary(p, p->force_q)));
  if (p->force_model == FORCE_WALK)
    q->at[4][4] = p->force_q * dt / p->dt;
  for (int i = 0; i < 4; i++)
    q->at[i][i] = p->q[i / 2] * dt / p->dt;
}

Problem problem_default(size_t rows) {
  Problem p = {.m = {2, 1.5},
               .k = {80, 50},
               .c = {1.5, 1},
               .p0 = {4e-4, 4e-3},
               .q = {2e-5, 1e-3},
               .r = {2e-4, .5},
               .force_p0 = 2,
               .force_q = .5,
               .force_length = .2,
               .rows = rows,
               .dt = .02};
  for (size_t k = 0; k < rows; k++) {
    p.time[k] = (double)k * p.dt;
    p.force[k] = 3 * sin(.3 * (double)k) + cos(1.7 * (double)k);
    p.q_scale[k] = p.r_scale[k] = 1;
  }
  return p;
}

void problem_simulate(Problem *p, guint32 seed) {
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  gsl_rng_set(rng, seed);
  Matrix x = {0}, f, q = {0};
  for (size_t k = 0; k < p->rows; k++) {
    if (k > 0) {
      transition(p, k, &f, &q);
      x = product(f, x);
    }
    for (int i = 0; i < 4; i++)
      x.at[i][0] += gsl_ran_gaussian(rng, sqrt(k > 0 ? q.at[i][i] : p->p0[i / 2]));
    x.at[4][0] = p->force[k];
    for (int i = 0; i < EXACT_CHANNELS; i++)
      p->y[i][k] = product(sensors(p), x).at[i][0] + gsl_ran_gaussian(rng, sqrt(p->r[i]));
  }
  gsl_rng_free(rng);
}

static void update(const Problem *p, size_t k, Matrix *x, Matrix *covariance, ExactRow *out) {
  Matrix h = sensors(p), r = {0}, innovation = {0};
  double log_determinant, present = 0;
  for (int i = 0; i < EXACT_CHANNELS; i++) {
    for (int j = 0; isnan(p->y[i][k]) && j < N; j++)
      h.at[i][j] = 0;
    if (isnan(p->y[i][k]))
      continue;
    present++;
    r.at[i][i] = p->r[i] * pow(p->r_scale[k], 2);
    innovation.at[i][0] = p->y[i][k] - product(h, *x).at[i][0] - p->r_offset[k] * sqrt(p->r[i]);
  }
  const Matrix s = plus(sandwich(h, *covariance), 1, r), precision = inverse(s, &log_determinant);
  const Matrix gain = product(product(*covariance, transposed(h)), precision);
  *x = plus(*x, 1, product(gain, innovation));
  *covariance = plus(*covariance, -1, sandwich(gain, s));
  out->nis = sandwich(transposed(innovation), precision).at[0][0];
  out->log_likelihood = (k > 0 ? out[-1].log_likelihood : 0) -
                        (out->nis + log_determinant + present * log(2 * M_PI)) / 2;
  for (int i = 0; i < EXACT_CHANNELS; i++) {
    out->innovation[i] = innovation.at[i][0];
    out->innovation_sd[i] = sqrt(s.at[i][i]);
  }
  out->a2 = product(sensors(p), *x).at[1][0];
  out->a2_sd = sqrt(sandwich(sensors(p), *covariance).at[1][1]);
}

static void keep(Matrix x, Matrix covariance, double *mean, double *sd) {
  for (int i = 0; i < N; i++) {
    mean[i] = x.at[i][0];
    sd[i] = sqrt(covariance.at[i][i]);
  }
}

ExactRow *problem_solve(const Problem *p) {
  typedef struct {
    Matrix f, predicted, predicted_covariance, filtered, filtered_covariance;
  } Step;
  ExactRow *rows = g_new0(ExactRow, p->rows);
  g_autofree Step *steps = g_new0(Step, p->rows);
  Matrix x = {0}, covariance = stationary(p, p->force_p0), q;
  for (int i = 0; i < 4; i++)
    covariance.at[i][i] = p->p0[i / 2];
  for (size_t k = 0; k < p->rows; k++) {
    if (k > 0) {
      transition(p, k, &steps[k].f, &q);
      x = product(steps[k].f, x);
      for (int i = 0; i < 4; i++)
        x.at[i][0] += p->q_offset[k] * sqrt(q.at[i][i]);
      covariance = plus(sandwich(steps[k].f, covariance), pow(p->q_scale[k], 2), q);
    }
    if (p->force_model == FORCE_KNOWN)
      x.at[4][0] = p->force[k];
    steps[k].predicted = x;
    steps[k].predicted_covariance = covariance;
    update(p, k, &x, &covariance, &rows[k]);
    steps[k].filtered = x;
    steps[k].filtered_covariance = covariance;
    keep(x, covariance, rows[k].mean, rows[k].sd);
  }
  for (size_t k = p->rows; k-- > 0;) {
    if (k + 1 < p->rows) {
      double unused;
      const Step *next = &steps[k + 1];
      const Matrix gain = product(product(steps[k].filtered_covariance, transposed(next->f)),
                                  inverse(next->predicted_covariance, &unused));
      x = plus(steps[k].filtered, 1, product(gain, plus(x, -1, next->predicted)));
      covariance = plus(steps[k].filtered_covariance, 1,
                        sandwich(gain, plus(covariance, -1, next->predicted_covariance)));
    }
    keep(x, covariance, rows[k].smooth, rows[k].smooth_sd);
  }
  return rows;
}
