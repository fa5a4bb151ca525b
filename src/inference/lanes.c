/* The covariances of a linear model settle, as long as the rows are alike. From then on only the
 * means go through the model, with the last gain: one point in place of all the rule's. */
#include "inference/lanes.h"

#include "filters/bank.h"

#include <math.h>
#include <string.h>

/* They have settled once no entry of the joint root has changed, for so many rows, by more than
 * this share of its row. */
enum { CALM_ROWS = 8 };
static const double calm = 1e-7;

typedef struct {
  BscParticleSet set; /* of one tile, which is never weighed or resampled */
  BscRule rule;
  BscBank *bank;
  BscBlock *block;
  const BscPrior *prior;
  BscWeighing *weighing;
  /* Of one lane at a time: */
  BscSystem *system;
  BscStep step;
  BscLaneNoise noise;
  double dt; /* of the last step, which `noise` is for */
  gboolean linear;
  size_t calm_rows;
  BscTile *last_joint, *predicted_root;
} Lanes;

/* Spare lanes repeat the first point. */
static void turn_to_lane(Lanes *self, size_t lane) {
  bsc_prior_apply(self->prior, self->weighing->points[lane < self->weighing->count ? lane : 0],
                  self->system);
}

static void start_lane(Lanes *self, size_t lane) {
  const BscSystem *system = self->system, *shared = self->set.filter.system;
  const BscBatch particles = self->block->particles;
  BscCovariance *p0 = &self->bank->prior;
  for (size_t i = 0; i < system->size; i++)
    bsc_batch_row(particles, i)[lane] = system->components[i].mean;
  bsc_covariance_select(&system->p0, self->bank->components, self->bank->size, p0);
  for (size_t i = 0; i < self->bank->size; i++)
    for (size_t k = 0; k <= i; k++)
      bsc_batch_row(particles, system->size + bsc_packed(i, k))[lane] =
          k >= bsc_covariance_first(p0, i) ? bsc_covariance_root_at(p0, i, k) : 0;
  for (size_t i = 0; i < system->n_measured; i++)
    self->noise.r_scales[i].lane[lane] =
        sqrt(bsc_covariance_variance(&system->r, i) / bsc_covariance_variance(&shared->r, i));
}

static void reset(BscFilter *filter) {
  Lanes *self = (Lanes *)filter;
  self->dt = NAN;
  self->calm_rows = 0;
  for (size_t lane = 0; lane < BSC_TILE; lane++) {
    turn_to_lane(self, lane);
    start_lane(self, lane);
    self->weighing->log_likelihoods[lane] = 0;
  }
}

static void discretise_lane(Lanes *self, const BscStep *shared, size_t lane) {
  const size_t *components = self->bank->components;
  const BscStep *step = &self->step;
  turn_to_lane(self, lane);
  bsc_step_start(&self->step, self->system, &shared->from);
  bsc_step_advance(&self->step, self->system, &shared->to, shared->dt);
  for (size_t i = 0; i < self->bank->size; i++) {
    self->noise.keep[i].lane[lane] = step->motions[components[i]].keep;
    self->noise.cross[i].lane[lane] = step->motions[components[i]].cross;
    for (size_t k = bsc_covariance_first(&step->noise, i); k <= i; k++)
      self->noise.q[bsc_packed(i, k)].lane[lane] =
          bsc_covariance_at(&step->noise, components[i], components[k]);
  }
}

static gboolean is_settled(const Lanes *self) {
  return self->calm_rows >= CALM_ROWS;
}

static void predict(BscFilter *filter, const BscStep *step) {
  Lanes *self = (Lanes *)filter;
  BscBank *bank = self->bank;
  if (step->dt != self->dt) {
    self->dt = step->dt;
    self->calm_rows = 0;
    for (size_t lane = 0; bank->lane_noise && lane < BSC_TILE; lane++)
      discretise_lane(self, step, lane);
    for (size_t i = 0; bank->lane_noise && i < filter->system->size; i++)
      filter->step.motions[i] = (BscMotion){.keep = 1};
  }
  if (is_settled(self)) {
    bsc_evaluator_advance(self->block->evaluator, step, self->block->particles);
    if (bank->lane_noise)
      bsc_bank_move_by_lane(bank, self->block->particles);
    return;
  }
  bsc_bank_predict(bank, self->block);
  if (self->calm_rows + 1 == CALM_ROWS)
    memcpy(self->predicted_root, bank->root, bsc_packed(bank->size, 0) * sizeof(BscTile));
}

/* A lane that is lost has NaN, which holds nothing up. */
static gboolean is_calm(const BscTile *root, const BscTile *last, size_t size) {
  for (size_t i = 0; i < size; i++) {
    BscTile squares = {{0}}, changes = {{0}};
    for (size_t k = bsc_packed(i, 0); k <= bsc_packed(i, i); k++)
      for (size_t j = 0; j < BSC_TILE; j++) {
        const double change = root[k].lane[j] - last[k].lane[j];
        squares.lane[j] += root[k].lane[j] * root[k].lane[j];
        changes.lane[j] += change * change;
      }
    for (size_t j = 0; j < BSC_TILE; j++)
      if (changes.lane[j] > calm * calm * squares.lane[j])
        return FALSE;
  }
  return TRUE;
}

static void update(Lanes *self, gboolean complete, BscTile *density) {
  BscBank *bank = self->bank;
  const size_t size = self->set.filter.measurement.count + bank->size;
  size_t parts[BSC_TILE];
  BscTile log_odds;
  if (is_settled(self)) {
    memcpy(bank->root, self->predicted_root, bsc_packed(bank->size, 0) * sizeof(BscTile));
    bsc_bank_store_root(bank);
  }
  bsc_bank_load(bank, self->block, 0);
  bsc_bank_update(bank, density, parts, &log_odds);
  bsc_bank_confine(bank);
  bsc_bank_store_root(bank);
  if (!self->linear)
    return;
  self->calm_rows =
      complete && is_calm(bank->joint, self->last_joint, size) ? self->calm_rows + 1 : 0;
  memcpy(self->last_joint, bank->joint, bsc_packed(size, 0) * sizeof(BscTile));
}

/* As bsc_bank_update, with the joint root as it stands. */
static void update_means(Lanes *self, const BscMeasurement *measurement, BscTile *density) {
  BscBank *bank = self->bank;
  BscBlock *block = self->block;
  const size_t m = measurement->count;
  bsc_evaluator_observe(block->evaluator, measurement->at, block->particles, block->derived);
  for (size_t i = 0; i < m; i++) {
    const double *predicted = bsc_system_source(self->set.filter.system, block->particles,
                                                block->derived, measurement->source[i]);
    for (size_t j = 0; j < BSC_TILE; j++)
      bank->vector[i].lane[j] = measurement->value[i] - predicted[j];
  }
  memset(bank->vector + m, 0, bank->size * sizeof(BscTile));
  bank->kernels->whiten(bank->joint, m + bank->size, m, bank->vector, density);
  bsc_bank_open(bank, block, 0);
  for (size_t i = 0; i < bank->size; i++)
    for (size_t j = 0; j < BSC_TILE; j++)
      bank->mean[i].lane[j] -= bank->vector[m + i].lane[j];
}

static void correct(BscFilter *filter, const BscMeasurement *measurement) {
  Lanes *self = (Lanes *)filter;
  const gboolean complete = measurement->count == filter->system->n_measured;
  BscTile density;
  if (is_settled(self) && complete)
    update_means(self, measurement, &density);
  else
    update(self, complete, &density);
  bsc_bank_store_mean(self->bank);
  for (size_t lane = 0; lane < BSC_TILE; lane++)
    self->weighing->log_likelihoods[lane] += density.lane[lane];
}

static gboolean init(BscFilter *filter, GError **error) {
  const BscGroup groups = BSC_GROUP_STATES | BSC_GROUP_INPUTS;
  Lanes *self = (Lanes *)filter;
  BscArena *arena = filter->arena;
  const size_t size =
      bsc_system_select(filter->system, groups, BSC_NEW(arena, size_t, filter->system->size));
  const BscParticleShape shape = {.extra_rows = bsc_packed(size, 0), .has_error_covariance = TRUE};
  if (!bsc_rule_init(&self->rule, arena, filter->options.rule, size, error) ||
      !bsc_particles_init(&self->set, shape, error))
    return FALSE;
  BscBank **banks = bsc_banks_new(&self->set, &self->rule, groups, error);
  if (!banks)
    return FALSE;
  self->bank = banks[0];
  self->block = bsc_particles_block(&self->set, 0, 0);
  self->last_joint = BSC_NEW(arena, BscTile, bsc_packed(filter->system->n_measured + size, 0));
  self->predicted_root = BSC_NEW(arena, BscTile, bsc_packed(size, 0));
  self->step = bsc_step_new(arena, filter->system);
  self->noise = (BscLaneNoise){BSC_NEW(arena, BscTile, bsc_packed(size, 0)),
                               BSC_NEW(arena, BscTile, size), BSC_NEW(arena, BscTile, size),
                               BSC_NEW(arena, BscTile, filter->system->n_measured)};
  return TRUE;
}

BscFilter *bsc_lanes_new(BscRuleOptions rule, gboolean linear, const BscPrior *prior,
                         const BscSystem *system, BscSystem *scratch, GError **error) {
  static const BscFilterClass class = {
      .size = sizeof(Lanes), .init = init, .reset = reset, .predict = predict, .correct = correct};
  const BscFilterOptions options = {
      .class = &class, .particles = BSC_TILE, .shrinkage = 1, .rule = rule};
  Lanes *self = (Lanes *)bsc_filter_new(&options, system, 0, NULL, error);
  if (!self)
    return NULL;
  self->linear = linear;
  self->prior = prior;
  self->system = scratch;
  if (prior->count > prior->n_parameters) {
    self->bank->lane_noise = &self->noise;
    bsc_fill(bsc_batch_row(self->block->noise, 0), BSC_TILE, 0);
  }
  return &self->set.filter;
}

void bsc_lanes_take(BscFilter *filter, BscWeighing *weighing) {
  ((Lanes *)filter)->weighing = weighing;
}
