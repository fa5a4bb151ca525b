#include "filters/free-inputs.h"

#include "numerics/dot.h"
#include "numerics/matrix.h"

#include <math.h>

/* Of an input's effect on the sensors: what must be left once the others' is taken out. */
static const double least_own_share = 1e-10;

BscFreeInputs bsc_free_inputs_new(BscArena *arena, const BscSystem *system) {
  BscFreeInputs inputs = {.system = system, .components = BSC_NEW(arena, size_t, system->size)};
  for (size_t i = 0; i < system->size; i++)
    if (system->components[i].signal != BSC_NONE &&
        system->model->signals[system->components[i].signal].role == BSC_ROLE_INPUT)
      inputs.components[inputs.count++] = i;
  inputs.pitch = system->n_measured + system->size + inputs.count;
  inputs.slopes = BSC_NEW(arena, double, (inputs.count * system->n_measured));
  inputs.held = BSC_NEW(arena, double, inputs.count);
  inputs.means = BSC_NEW(arena, double, inputs.count);
  inputs.squares = BSC_NEW(arena, double, inputs.count);
  inputs.vectors = BSC_NEW(arena, double, (inputs.count + 1) * inputs.pitch);
  return inputs;
}

void bsc_free_inputs_reset(BscFreeInputs *inputs) {
  memset(&inputs->tally, 0, sizeof inputs->tally);
  bsc_fill(inputs->means, inputs->count, 0);
  bsc_fill(inputs->squares, inputs->count, 0);
}

void bsc_free_inputs_archive(BscFreeInputs *inputs, BscArchive *archive) {
  bsc_archive_visit(archive, &inputs->tally, sizeof inputs->tally);
  bsc_archive_visit(archive, inputs->means, inputs->count * sizeof(double));
  bsc_archive_visit(archive, inputs->squares, inputs->count * sizeof(double));
}

double bsc_free_inputs_spread(const BscFreeInputs *inputs, size_t input) {
  if (inputs->squares[input] > 0)
    return sqrt(inputs->squares[input] / (double)inputs->tally.rows);
  /* A thousand times what the sensors' noise would hide. */
  const BscSystem *system = inputs->system;
  double information = 0;
  for (size_t i = 0; i < system->n_measured; i++)
    information += pow(inputs->slopes[input * system->n_measured + i], 2) /
                   bsc_covariance_variance(&system->r, i);
  return isnormal(information) ? 1e3 / sqrt(information) : 1;
}

static double *vector_of(const BscFreeInputs *inputs, size_t index) {
  return inputs->vectors + index * inputs->pitch;
}

static size_t prior_start(const BscFreeInputs *inputs) {
  return inputs->sensors + inputs->system->size;
}

/* Over what least squares weighs: the head and the priors. */
static double overlap(const BscFreeInputs *inputs, const double *a, const double *b) {
  return bsc_dot(a, b, inputs->sensors) +
         bsc_dot(a + prior_start(inputs), b + prior_start(inputs), inputs->count);
}

/* Twice, since once leaves the error of a near cancellation. */
static void take_out(const BscFreeInputs *inputs, size_t count, double *vector) {
  for (size_t pass = 0; pass < 2; pass++)
    for (size_t j = 0; j < count; j++)
      bsc_add_multiple(-overlap(inputs, vector_of(inputs, j), vector), vector_of(inputs, j),
                       prior_start(inputs) + inputs->count, vector);
}

static gboolean orthonormalise(BscFreeInputs *inputs, const BscMeasurement *measurement,
                               const double *joint) {
  const size_t m = inputs->sensors, size = prior_start(inputs);
  inputs->log_scale = 0;
  for (size_t j = 0; j < inputs->count; j++) {
    double *vector = vector_of(inputs, j), whole = 0;
    bsc_fill(vector, inputs->pitch, 0);
    for (size_t i = 0; i < m; i++)
      vector[i] = inputs->slopes[j * inputs->system->n_measured + measurement->channel[i]];
    vector[m + inputs->components[j]] = 1;
    bsc_root_whiten(joint, size, m, vector, &whole);
    vector[size + j] = inputs->guessed ? 1 / bsc_free_inputs_spread(inputs, j) : 0;
    take_out(inputs, j, vector);
    const double length = sqrt(overlap(inputs, vector, vector));
    if (!inputs->guessed && length <= least_own_share * sqrt(whole))
      return FALSE;
    inputs->log_scale += inputs->guessed ? -log(length * bsc_free_inputs_spread(inputs, j))
                                         : BSC_LOG_2PI / 2 - log(length);
    for (size_t i = 0; i < size + inputs->count; i++)
      vector[i] /= length;
  }
  return TRUE;
}

void bsc_free_inputs_prepare(BscFreeInputs *inputs, const BscMeasurement *measurement,
                             const double *joint) {
  inputs->sensors = measurement->count;
  inputs->guessed = inputs->sensors < inputs->count;
  if (!orthonormalise(inputs, measurement, joint)) {
    inputs->guessed = TRUE;
    orthonormalise(inputs, measurement, joint);
  }
}

void bsc_free_inputs_fit(BscFreeInputs *inputs, double *vector, BscMoments *moments) {
  const size_t size = prior_start(inputs);
  double *whole = memcpy(vector_of(inputs, inputs->count), vector, size * sizeof *vector);
  for (size_t j = 0; j < inputs->count; j++)
    whole[size + j] = inputs->guessed
                          ? (inputs->means[j] - inputs->held[j]) / bsc_free_inputs_spread(inputs, j)
                          : 0;
  take_out(inputs, inputs->count, whole);
  memcpy(vector, whole, size * sizeof *vector);
  const double nis = overlap(inputs, whole, whole);
  moments->log_likelihood += (moments->nis - nis) / 2 + inputs->log_scale;
  moments->nis = nis;
}

/* Entry i of Ly times a head. */
static double unwhitened(const BscFreeInputs *inputs, const double *joint, const double *head,
                         size_t i) {
  double sum = 0;
  for (size_t k = 0; k <= i; k++)
    sum += joint[k * bsc_pitch(prior_start(inputs)) + i] * head[k];
  return sum;
}

void bsc_free_inputs_narrow(const BscFreeInputs *inputs, const double *joint, double *variances) {
  for (size_t i = 0; inputs->count > 0 && i < inputs->sensors; i++) {
    double rest = variances[i];
    for (size_t j = 0; j < inputs->count; j++)
      rest -= pow(unwhitened(inputs, joint, vector_of(inputs, j), i), 2);
    variances[i] = rest > 1e-10 * variances[i] ? rest : NAN;
  }
}

void bsc_free_inputs_leftover(const BscFreeInputs *inputs, const double *joint,
                              const double *vector, BscMoments *moments) {
  moments->spent = inputs->guessed ? 0 : inputs->count;
  for (size_t i = 0; inputs->count > 0 && i < inputs->sensors; i++)
    moments->innovation[i] =
        isnan(moments->innovation_variance[i]) ? NAN : unwhitened(inputs, joint, vector, i);
}

void bsc_free_inputs_widen(BscFreeInputs *inputs, double *root) {
  const size_t n = inputs->system->size;
  double *column = vector_of(inputs, inputs->count);
  for (size_t j = 0; j < inputs->count; j++)
    bsc_root_update(root, n,
                    memcpy(column, vector_of(inputs, j) + inputs->sensors, n * sizeof *root));
}

void bsc_free_inputs_remember(BscFreeInputs *inputs, const BscInstant *at,
                              const BscMoments *moments) {
  if (inputs->guessed) {
    if (inputs->tally.guesses.count++ == 0)
      inputs->tally.guesses = (BscGuesses){1, at->row, at->time};
    return;
  }
  const double rows = (double)++inputs->tally.rows;
  for (size_t j = 0; j < inputs->count; j++) {
    const double value = moments->mean[inputs->components[j]], change = value - inputs->means[j];
    inputs->means[j] += change / rows;
    inputs->squares[j] +=
        change * (value - inputs->means[j]) + moments->variance[inputs->components[j]];
  }
}
