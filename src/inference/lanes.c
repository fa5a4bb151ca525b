#include "inference/lanes.h"

#include "filters/bank.h"

#include <math.h>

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
  double noise_dt; /* the step that `noise` is for */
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
  self->noise_dt = NAN;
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

static void predict(BscFilter *filter, const BscStep *step) {
  Lanes *self = (Lanes *)filter;
  if (self->bank->lane_noise && step->dt != self->noise_dt) {
    self->noise_dt = step->dt;
    for (size_t lane = 0; lane < BSC_TILE; lane++)
      discretise_lane(self, step, lane);
    for (size_t i = 0; i < filter->system->size; i++)
      filter->step.motions[i] = (BscMotion){.keep = 1};
  }
  bsc_bank_predict(self->bank, self->block);
}

static void correct(BscFilter *filter, const BscMeasurement *measurement) {
  Lanes *self = (Lanes *)filter;
  size_t parts[BSC_TILE];
  BscTile density, log_odds;
  if (measurement->count == 0 && filter->system->n_bounded == 0)
    return;
  bsc_bank_load(self->bank, self->block, 0);
  bsc_bank_update(self->bank, &density, parts, &log_odds);
  bsc_bank_confine(self->bank);
  bsc_bank_store_mean(self->bank);
  bsc_bank_store_root(self->bank);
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
  self->step = bsc_step_new(arena, filter->system);
  self->noise = (BscLaneNoise){BSC_NEW(arena, BscTile, bsc_packed(size, 0)),
                               BSC_NEW(arena, BscTile, size), BSC_NEW(arena, BscTile, size),
                               BSC_NEW(arena, BscTile, filter->system->n_measured)};
  return TRUE;
}

BscFilter *bsc_lanes_new(BscRuleOptions rule, const BscPrior *prior, const BscSystem *system,
                         BscSystem *scratch, GError **error) {
  static const BscFilterClass class = {
      .size = sizeof(Lanes), .init = init, .reset = reset, .predict = predict, .correct = correct};
  const BscFilterOptions options = {
      .class = &class, .particles = BSC_TILE, .shrinkage = 1, .rule = rule};
  Lanes *self = (Lanes *)bsc_filter_new(&options, system, 0, NULL, error);
  if (!self)
    return NULL;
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
