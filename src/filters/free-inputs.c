#include "filters/free-inputs.h"

#include "numerics/dot.h"
#include "numerics/matrix.h"

#include <math.h>

/* Of an input's effect on the sensors: what must be left once the others' is taken out. */
static const double least_own_share = 1e-10;

BscFreeInputs bsc_free_inputs_new(BscArena *arena, const BscSystem *system) {
  BscFreeInputs self = {.system = system, .components = BSC_NEW(arena, size_t, system->size)};
  for (size_t i = 0; i < system->size; i++)
    if (system->components[i].signal != BSC_NONE &&
        system->model->signals[system->components[i].signal].role == BSC_ROLE_INPUT)
      self.components[self.count++] = i;
  self.pitch = system->n_measured + system->size + self.count;
  self.slopes = BSC_NEW(arena, double, (self.count * system->n_measured));
  self.held = BSC_NEW(arena, double, self.count);
  self.means = BSC_NEW(arena, double, self.count);
  self.squares = BSC_NEW(arena, double, self.count);
  self.vectors = BSC_NEW(arena, double, (self.count + 1) * self.pitch);
  return self;
}

void bsc_free_inputs_reset(BscFreeInputs *self) {
  memset(&self->tally, 0, sizeof self->tally);
  bsc_fill(self->means, self->count, 0);
  bsc_fill(self->squares, self->count, 0);
}

void bsc_free_inputs_archive(BscFreeInputs *self, BscArchive *archive) {
  bsc_archive_visit(archive, &self->tally, sizeof self->tally);
  bsc_archive_visit(archive, self->means, self->count * sizeof(double));
  bsc_archive_visit(archive, self->squares, self->count * sizeof(double));
}

double bsc_free_inputs_spread(const BscFreeInputs *self, size_t input) {
  if (self->squares[input] > 0)
    return sqrt(self->squares[input] / (double)self->tally.rows);
  /* A thousand times what the sensors' noise would hide. */
  const BscSystem *system = self->system;
  double information = 0;
  for (size_t i = 0; i < system->n_measured; i++)
    information += pow(self->slopes[input * system->n_measured + i], 2) /
                   bsc_covariance_variance(&system->r, i);
  return isnormal(information) ? 1e3 / sqrt(information) : 1;
}

static double *vector_of(const BscFreeInputs *self, size_t index) {
  return self->vectors + index * self->pitch;
}

static size_t prior_start(const BscFreeInputs *self) {
  return self->sensors + self->system->size;
}

/* Over what least squares weighs: the head and the priors. */
static double overlap(const BscFreeInputs *self, const double *a, const double *b) {
  return bsc_dot(a, b, self->sensors) +
         bsc_dot(a + prior_start(self), b + prior_start(self), self->count);
}

/* Twice, since once leaves the error of a near cancellation. */
static void take_out(const BscFreeInputs *self, size_t count, double *vector) {
  for (size_t pass = 0; pass < 2; pass++)
    for (size_t j = 0; j < count; j++)
      bsc_add_multiple(-overlap(self, vector_of(self, j), vector), vector_of(self, j),
                       prior_start(self) + self->count, vector);
}

static gboolean orthonormalise(BscFreeInputs *self, const BscMeasurement *measurement,
                               const double *joint) {
  const size_t m = self->sensors, size = prior_start(self);
  self->log_scale = 0;
  for (size_t j = 0; j < self->count; j++) {
    double *vector = vector_of(self, j), whole = 0;
    bsc_fill(vector, self->pitch, 0);
    for (size_t i = 0; i < m; i++)
      vector[i] = self->slopes[j * self->system->n_measured + measurement->channel[i]];
    vector[m + self->components[j]] = 1;
    bsc_root_whiten(joint, size, m, vector, &whole);
    vector[size + j] = self->guessed ? 1 / bsc_free_inputs_spread(self, j) : 0;
    take_out(self, j, vector);
    const double length = sqrt(overlap(self, vector, vector));
    if (!self->guessed && length <= least_own_share * sqrt(whole))
      return FALSE;
    self->log_scale += self->guessed ? -log(length * bsc_free_inputs_spread(self, j))
                                     : BSC_LOG_2PI / 2 - log(length);
    for (size_t i = 0; i < size + self->count; i++)
      vector[i] /= length;
  }
  return TRUE;
}

void bsc_free_inputs_prepare(BscFreeInputs *self, const BscMeasurement *measurement,
                             const double *joint) {
  self->sensors = measurement->count;
  self->guessed = self->sensors < self->count;
  if (!orthonormalise(self, measurement, joint)) {
    self->guessed = TRUE;
    orthonormalise(self, measurement, joint);
  }
}

void bsc_free_inputs_fit(BscFreeInputs *self, double *vector, BscMoments *moments) {
  const size_t size = prior_start(self);
  double *whole = memcpy(vector_of(self, self->count), vector, size * sizeof *vector);
  for (size_t j = 0; j < self->count; j++)
    whole[size + j] =
        self->guessed ? (self->means[j] - self->held[j]) / bsc_free_inputs_spread(self, j) : 0;
  take_out(self, self->count, whole);
  memcpy(vector, whole, size * sizeof *vector);
  const double nis = overlap(self, whole, whole);
  moments->log_likelihood += (moments->nis - nis) / 2 + self->log_scale;
  moments->nis = nis;
}

/* Entry i of Ly times a head. */
static double unwhitened(const BscFreeInputs *self, const double *joint, const double *head,
                         size_t i) {
  double sum = 0;
  for (size_t k = 0; k <= i; k++)
    sum += joint[k * bsc_pitch(prior_start(self)) + i] * head[k];
  return sum;
}

void bsc_free_inputs_narrow(const BscFreeInputs *self, const double *joint, double *variances) {
  for (size_t i = 0; self->count > 0 && i < self->sensors; i++) {
    double rest = variances[i];
    for (size_t j = 0; j < self->count; j++)
      rest -= pow(unwhitened(self, joint, vector_of(self, j), i), 2);
    variances[i] = rest > 1e-10 * variances[i] ? rest : NAN;
  }
}

void bsc_free_inputs_leftover(const BscFreeInputs *self, const double *joint, const double *vector,
                              BscMoments *moments) {
  moments->spent = self->guessed ? 0 : self->count;
  for (size_t i = 0; self->count > 0 && i < self->sensors; i++)
    moments->innovation[i] =
        isnan(moments->innovation_variance[i]) ? NAN : unwhitened(self, joint, vector, i);
}

void bsc_free_inputs_widen(BscFreeInputs *self, double *root) {
  const size_t n = self->system->size;
  double *column = vector_of(self, self->count);
  for (size_t j = 0; j < self->count; j++)
    bsc_root_update(root, n, memcpy(column, vector_of(self, j) + self->sensors, n * sizeof *root));
}

void bsc_free_inputs_remember(BscFreeInputs *self, const BscInstant *at,
                              const BscMoments *moments) {
  if (self->guessed) {
    if (self->tally.guesses.count++ == 0)
      self->tally.guesses = (BscGuesses){1, at->row, at->time};
    return;
  }
  const double rows = (double)++self->tally.rows;
  for (size_t j = 0; j < self->count; j++) {
    const double value = moments->mean[self->components[j]], change = value - self->means[j];
    self->means[j] += change / rows;
    self->squares[j] += change * (value - self->means[j]) + moments->variance[self->components[j]];
  }
}
