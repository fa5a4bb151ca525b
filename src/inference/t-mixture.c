#include "inference/t-mixture.h"

#include "numerics/matrix.h"

#include <math.h>
#include <string.h>

enum { MOST_COMPONENTS = 8, ITERATIONS = 10, DEGREES_OF_FREEDOM = 10 };

typedef struct {
  double log_weight; /* less the log of the root's determinant */
  double weight;
  double *mean, *root; /* the root as in matrix.h */
} Component;

typedef struct {
  size_t count;
  Component components[MOST_COMPONENTS];
} Mixture;

struct BscTMixture {
  size_t size, count;
  Mixture fitted, trial;
  double *shares; /* for each component, its part of each point's weight */
  double *vector, *normals;
};

static Mixture mixture_new(BscArena *arena, size_t size) {
  Mixture mixture = {1};
  for (size_t c = 0; c < MOST_COMPONENTS; c++)
    mixture.components[c] = (Component){0, 1, BSC_NEW(arena, double, size),
                                        BSC_NEW(arena, double, (size * bsc_pitch(size)))};
  for (size_t i = 0; i < size; i++)
    mixture.components[0].root[i * bsc_pitch(size) + i] = 1;
  return mixture;
}

BscTMixture *bsc_t_mixture_new(BscArena *arena, size_t size, size_t count) {
  BscTMixture *self = BSC_NEW(arena, BscTMixture, 1);
  *self = (BscTMixture){size,
                        count,
                        mixture_new(arena, size),
                        mixture_new(arena, size),
                        BSC_NEW(arena, double, (MOST_COMPONENTS * count)),
                        BSC_NEW(arena, double, bsc_pitch(size)),
                        BSC_NEW(arena, double, 2 * size + DEGREES_OF_FREEDOM + 2)};
  return self;
}

/* The squared length of L⁻¹ (point − mean). */
static double distance(const BscTMixture *self, const Component *component, const double *point) {
  const size_t pitch = bsc_pitch(self->size);
  double sum = 0, *white = self->vector;
  for (size_t i = 0; i < self->size; i++) {
    double rest = point[i] - component->mean[i];
    for (size_t k = 0; k < i; k++)
      rest -= component->root[k * pitch + i] * white[k];
    white[i] = rest / component->root[i * pitch + i];
    sum += white[i] * white[i];
  }
  return sum;
}

/* Turns logarithms into shares that sum to 1, and returns the log of their sum. */
static double normalise(double *terms, size_t count) {
  double most = -INFINITY, sum = 0;
  for (size_t c = 0; c < count; c++)
    most = MAX(most, terms[c]);
  for (size_t c = 0; c < count; c++)
    sum += terms[c] = exp(terms[c] - most);
  for (size_t c = 0; c < count; c++)
    terms[c] /= sum;
  return most + log(sum);
}

/* The E step, as for Gaussians. Returns the points' mean log density. */
static double expect(BscTMixture *self, const double *points, const double *weights) {
  const Mixture *mixture = &self->trial;
  double score = 0, terms[MOST_COMPONENTS];
  for (size_t j = 0; j < self->count; j++) {
    for (size_t c = 0; c < mixture->count; c++)
      terms[c] = mixture->components[c].log_weight -
                 distance(self, &mixture->components[c], points + j * self->size) / 2;
    score += weights[j] * normalise(terms, mixture->count);
    for (size_t c = 0; c < mixture->count; c++)
      self->shares[c * self->count + j] = weights[j] * terms[c];
  }
  return score;
}

static double effective_count(const double *weights, size_t count) {
  double sum = 0, squares = 0;
  for (size_t j = 0; j < count; j++) {
    sum += weights[j];
    squares += weights[j] * weights[j];
  }
  return sum * sum / squares;
}

/* The M step for one component. Fails if its points cannot give it a covariance. */
static gboolean maximise(BscTMixture *self, size_t index, const double *points) {
  const size_t n = self->size, pitch = bsc_pitch(n);
  const double *shares = self->shares + index * self->count;
  Component *component = &self->trial.components[index];
  if (!(effective_count(shares, self->count) >= 2 * ((double)n + 2)))
    return FALSE;
  component->weight = 0;
  bsc_fill(component->mean, n, 0);
  bsc_fill(component->root, n * pitch, 0);
  for (size_t j = 0; j < self->count; j++)
    component->weight += shares[j];
  for (size_t j = 0; j < self->count; j++)
    for (size_t i = 0; i < n; i++)
      component->mean[i] += shares[j] / component->weight * points[j * n + i];
  for (size_t j = 0; j < self->count; j++) {
    for (size_t i = 0; i < n; i++)
      self->vector[i] = points[j * n + i] - component->mean[i];
    for (size_t i = 0; i < n; i++)
      for (size_t k = i; k < n; k++)
        component->root[i * pitch + k] +=
            shares[j] / component->weight * self->vector[i] * self->vector[k];
  }
  BSC_KERNELS(bsc_matrix_kernels)->cholesky(component->root, n);
  component->log_weight = log(component->weight);
  for (size_t i = 0; i < n; i++)
    component->log_weight -= log(component->root[i * pitch + i]);
  return isfinite(component->log_weight);
}

/* From the shares. Returns the last E step's score, or NaN. */
static double iterate(BscTMixture *self, const double *points, const double *weights) {
  double score = -INFINITY;
  for (size_t pass = 0; pass < (self->trial.count > 1 ? ITERATIONS : 1); pass++) {
    for (size_t c = 0; c < self->trial.count; c++)
      if (!maximise(self, c, points))
        return NAN;
    score = expect(self, points, weights);
  }
  return score;
}

/* Kurtosis less squared skewness is 3 for a normal density, and falls to 1 for two points. */
static double peakedness(const BscTMixture *self, size_t index, size_t axis, const double *points) {
  const Component *component = &self->trial.components[index];
  double m2 = 0, m3 = 0, m4 = 0;
  for (size_t j = 0; j < self->count; j++) {
    const double x = points[j * self->size + axis] - component->mean[axis],
                 term = self->shares[index * self->count + j] / component->weight * x * x;
    m2 += term;
    m3 += term * x;
    m4 += term * x * x;
  }
  return m4 / (m2 * m2) - m3 * m3 / (m2 * m2 * m2);
}

/* Cuts the shares of the component that looks most like two, at its mean along that axis. */
static void split(BscTMixture *self, const double *points) {
  size_t index = 0, axis = 0;
  double best = -INFINITY;
  for (size_t c = 0; c < self->trial.count; c++)
    for (size_t i = 0; i < self->size; i++) {
      const double gain = self->trial.components[c].weight * exp(-peakedness(self, c, i, points));
      if (gain > best) {
        best = gain;
        index = c;
        axis = i;
      }
    }
  double *kept = self->shares + index * self->count,
         *parted = self->shares + self->trial.count++ * self->count;
  for (size_t j = 0; j < self->count; j++) {
    const gboolean above = points[j * self->size + axis] > self->trial.components[index].mean[axis];
    parted[j] = above ? kept[j] : 0;
    kept[j] -= parted[j];
  }
}

static void keep_trial(BscTMixture *self) {
  self->fitted.count = self->trial.count;
  for (size_t c = 0; c < self->trial.count; c++) {
    const Component *from = &self->trial.components[c];
    Component *to = &self->fitted.components[c];
    to->weight = from->weight;
    to->log_weight = from->log_weight;
    memcpy(to->mean, from->mean, self->size * sizeof(double));
    memcpy(to->root, from->root, self->size * bsc_pitch(self->size) * sizeof(double));
  }
}

/* A component is added for as long as it gains twice what Akaike's criterion asks, since some of
 * the points may be copies. One split that gains nothing may still open the way to the next. */
void bsc_t_mixture_fit(BscTMixture *self, const double *points, const double *weights) {
  const double n = (double)self->size,
               price = (n + 1) * (n + 2) / effective_count(weights, self->count);
  double best = -INFINITY;
  self->trial.count = 1;
  memcpy(self->shares, weights, self->count * sizeof(double));
  while (self->size > 0) {
    const double score = iterate(self, points, weights) - price * (double)self->trial.count;
    if (score > best) {
      best = score;
      keep_trial(self);
    }
    if (isnan(score) || self->trial.count == MIN(MOST_COMPONENTS, self->fitted.count + 2))
      return;
    split(self, points);
  }
}

/* Each component's probability at the point, and the log of q there. */
static double apportion(const BscTMixture *self, const double *point,
                        double shares[MOST_COMPONENTS]) {
  for (size_t c = 0; c < self->fitted.count; c++) {
    const Component *component = &self->fitted.components[c];
    shares[c] =
        component->log_weight - (double)(DEGREES_OF_FREEDOM + self->size) / 2 *
                                    log1p(distance(self, component, point) / DEGREES_OF_FREEDOM);
  }
  return normalise(shares, self->fitted.count);
}

double bsc_t_mixture_log_density(BscTMixture *self, const double *point) {
  double shares[MOST_COMPONENTS];
  return apportion(self, point, shares);
}

static const Component *pick(const BscTMixture *self, BscStream stream,
                             const double shares[MOST_COMPONENTS]) {
  double rest = bsc_random_uniform(bsc_stream_named(stream, "component"), 0);
  size_t c = 0;
  for (; c + 1 < self->fitted.count && rest > shares[c]; c++)
    rest -= shares[c];
  return &self->fitted.components[c];
}

/* A t density is a normal one whose variance is `spread` over a χ² draw of so many degrees.
 * to += scale × that deviation × L e */
static void add_noise(BscTMixture *self, const Component *component, BscStream stream,
                      double spread, size_t degrees, double scale, double *to) {
  const size_t n = self->size;
  double squares = 0;
  bsc_random_normals(stream, 0, bsc_round_up(n + degrees, 2), self->normals);
  for (size_t i = 0; i < degrees; i++)
    squares += self->normals[n + i] * self->normals[n + i];
  for (size_t k = 0; k < n; k++)
    for (size_t i = k; i < n; i++)
      to[i] +=
          scale * sqrt(spread / squares) * component->root[k * bsc_pitch(n) + i] * self->normals[k];
}

void bsc_t_mixture_jump(BscTMixture *self, BscStream stream, double *to) {
  double shares[MOST_COMPONENTS] = {0};
  for (size_t c = 0; c < self->fitted.count; c++)
    shares[c] = self->fitted.components[c].weight;
  const Component *component = pick(self, stream, shares);
  memcpy(to, component->mean, self->size * sizeof(double));
  add_noise(self, component, stream, DEGREES_OF_FREEDOM, DEGREES_OF_FREEDOM, 1, to);
}

/* The component and its variance are drawn given the point, as in a Gibbs step under q. */
void bsc_t_mixture_step(BscTMixture *self, BscStream stream, double length, const double *from,
                        double *to) {
  double shares[MOST_COMPONENTS] = {0};
  apportion(self, from, shares);
  const Component *component = pick(self, stream, shares);
  for (size_t i = 0; i < self->size; i++)
    to[i] = component->mean[i] + sqrt(1 - length * length) * (from[i] - component->mean[i]);
  add_noise(self, component, stream, DEGREES_OF_FREEDOM + distance(self, component, from),
            DEGREES_OF_FREEDOM + self->size, length, to);
}
