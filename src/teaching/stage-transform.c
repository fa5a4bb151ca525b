#include "teaching/stage-transform.h"

#include "filters/gaussian.h"

enum { DRAWS = 10000 };

struct BscTransformer {
  const BscFilter *filter;
  const BscGaussian *estimate;
  BscSigma unscented, linearised;
  BscStep step;
  BscBatch normals, draws;
};

BscTransformer *bsc_transformer_new(BscFilter *filter) {
  const BscSystem *system = filter->system;
  BscTransformer *self = BSC_NEW(filter->arena, BscTransformer, 1);
  const BscRuleOptions own = filter->options.rule;
  self->filter = filter;
  self->estimate = filter->class->estimate(filter);
  bsc_sigma_init(&self->unscented, filter,
                 own.kind == BSC_RULE_UNSCENTED ? own : BSC_UNSCENTED_RULE, BSC_GROUP_ALL, NULL);
  bsc_sigma_init(&self->linearised, filter, BSC_LINEARISED_RULE, BSC_GROUP_ALL, NULL);
  self->step = bsc_step_new(filter->arena, system);
  self->normals = bsc_arena_batch(filter->arena, system->size, DRAWS);
  self->draws = bsc_arena_batch(filter->arena, system->n_sources, DRAWS);
  for (size_t i = 0; i < system->size; i++)
    bsc_random_normals(bsc_stream_at(bsc_stream_named(filter->stream, "transform"), i), 0, DRAWS,
                       bsc_batch_row(self->normals, i));
  return self;
}

static void by_rule(const BscTransformer *self, BscSigma *sigma, BscCloud *cloud) {
  bsc_sigma_draw(sigma, self->estimate);
  bsc_sigma_propagate(sigma, &self->step);
  bsc_sigma_show_points(sigma, cloud);
  bsc_sigma_show_gaussian(sigma, 1, cloud);
}

static void by_sampling(BscTransformer *self, BscCloud *cloud) {
  BscSigma *sigma = &self->unscented;
  const BscGaussian *estimate = self->estimate;
  sigma->matrix->apply_root(estimate->root, estimate->size, self->normals, self->draws);
  for (size_t i = 0; i < estimate->size; i++)
    sigma->matrix->shift(bsc_batch_row(self->draws, i), estimate->mean[i], self->draws.lanes,
                         bsc_batch_row(self->draws, i));
  bsc_evaluator_advance(sigma->evaluator, &self->step, self->draws);
  bsc_evaluator_derive(sigma->evaluator, cloud->at, self->draws);
  bsc_cloud_resize(cloud, DRAWS, FALSE);
  bsc_cloud_put(cloud, sigma->system, 0, DRAWS, self->draws,
                bsc_batch_from(self->draws, estimate->size));
  bsc_fill(cloud->weights, DRAWS, 1.0 / DRAWS);
}

void bsc_transformer_run(BscTransformer *self, const BscInstant *to, double dt,
                         BscCloud *out[BSC_N_TRANSFORMS]) {
  const BscSystem *system = self->filter->system;
  bsc_step_start(&self->step, system, &self->filter->step.to);
  bsc_step_advance(&self->step, system, to, dt);
  for (size_t i = 0; i < BSC_N_TRANSFORMS; i++) {
    out[i] = bsc_cloud_new(system);
    bsc_cloud_clear(out[i], &self->step.to, i == BSC_TRANSFORM_SAMPLED);
  }
  by_sampling(self, out[BSC_TRANSFORM_SAMPLED]);
  by_rule(self, &self->unscented, out[BSC_TRANSFORM_UNSCENTED]);
  by_rule(self, &self->linearised, out[BSC_TRANSFORM_LINEARISED]);
}
