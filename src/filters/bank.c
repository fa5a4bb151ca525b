#include "filters/bank.h"

#include "base/error.h"
#include "numerics/angle.h"

#include <math.h>
#include <string.h>

static size_t triangle(size_t size) {
  return bsc_packed(size, 0);
}

static void list_entries(BscBank *bank, BscArena *arena) {
  const BscRule *rule = bank->rule;
  bank->entries = BSC_NEW(arena, BscRuleEntry, (rule->size * rule->count));
  for (size_t i = 0; i < rule->size; i++)
    for (size_t point = 0; point < rule->count; point++)
      if (bsc_batch_row(rule->points, i)[point] != 0)
        bank->entries[bank->n_entries++] =
            (BscRuleEntry){i, point, bsc_batch_row(rule->points, i)[point]};
}

BscBank **bsc_banks_new(const BscParticleSet *set, const BscRule *rule, BscGroup groups,
                        GError **error) {
  const BscSystem *system = set->filter.system;
  BscArena *arena = set->filter.arena;
  const size_t n = rule->size, m = system->n_measured, points = rule->count;
  const size_t tiles = (system->n_sources + m + n) * points + 3 * triangle(m + n);
  if (!bsc_memory_check((double)(set->n_workers * tiles * sizeof(BscTile)), "inner",
                        _("this filter"), error))
    return NULL;
  BscBank **banks = BSC_NEW(arena, BscBank *, set->n_workers);
  for (size_t i = 0; i < set->n_workers; i++) {
    banks[i] = BSC_NEW(arena, BscBank, 1);
    *banks[i] = (BscBank){
        .kernels = BSC_KERNELS(bsc_bank_kernels),
        .set = set,
        .rule = rule,
        .size = n,
        .components = BSC_NEW(arena, size_t, system->size),
        .prior = bsc_covariance_new(arena, n, bsc_covariance_is_full(&system->p0)),
        .mean = BSC_NEW(arena, BscTile, n),
        .root = BSC_NEW(arena, BscTile, triangle(n)),
        .points = bsc_arena_batch(arena, system->n_sources, points * BSC_TILE),
        .deviations = BSC_NEW(arena, BscTile, ((m + n) * points)) + m * points,
        .predicted = BSC_NEW(arena, BscTile, m),
        .covariance = BSC_NEW(arena, BscTile, triangle(m + n)),
        .joint = BSC_NEW(arena, BscTile, triangle(m + n)),
        .vector = BSC_NEW(arena, BscTile, m + n),
        .scratch = BSC_NEW(arena, BscTile, points),
    };
    bsc_system_select(system, groups, banks[i]->components);
    banks[i]->bounds = bsc_bounds_new(arena, system, banks[i]->components, n);
    list_entries(banks[i], arena);
  }
  return banks;
}

static BscTile *particle_row(BscBank *bank, size_t row) {
  return bsc_batch_tile(bank->block->particles, row, bank->lane);
}

static void factor(BscBank *bank, BscTile *matrix, size_t size) {
  const size_t live = MIN(BSC_TILE, bank->block->count - bank->lane);
  bank->block->sums->repairs += bank->kernels->cholesky(matrix, size, live);
}

void bsc_bank_open(BscBank *bank, BscBlock *block, size_t lane) {
  bank->block = block;
  bank->lane = lane;
  for (size_t i = 0; i < bank->size; i++)
    bank->mean[i] = *particle_row(bank, bank->components[i]);
}

void bsc_bank_load(BscBank *bank, BscBlock *block, size_t lane) {
  bsc_bank_open(bank, block, lane);
  for (size_t i = 0; i < triangle(bank->size); i++)
    bank->root[i] = *particle_row(bank, bank->set->filter.system->size + i);
  bsc_bank_draw(bank);
}

void bsc_bank_store_root(BscBank *bank) {
  for (size_t i = 0; i < triangle(bank->size); i++)
    *particle_row(bank, bank->set->filter.system->size + i) = bank->root[i];
}

void bsc_bank_store_mean(BscBank *bank) {
  for (size_t i = 0; i < bank->size; i++)
    *particle_row(bank, bank->components[i]) = bank->mean[i];
}

void bsc_bank_prior_root(BscBank *bank, gboolean normal_only) {
  const BscSystem *system = bank->set->filter.system;
  BscCovariance *prior = &bank->prior;
  bsc_covariance_select(&system->p0, bank->components, bank->size, prior);
  memset(bank->root, 0, triangle(bank->size) * sizeof(BscTile));
  for (size_t i = 0; i < bank->size; i++) {
    const BscComponent *component = &system->components[bank->components[i]];
    if (normal_only && component->high > component->low)
      continue;
    for (size_t k = bsc_covariance_first(prior, i); k <= i; k++)
      bsc_fill(bank->root[bsc_packed(i, k)].lane, BSC_TILE, bsc_covariance_root_at(prior, i, k));
  }
}

/* tile += factor times each lane's scale or offset */
static void add_scaled(BscTile *tile, double factor, const BscTile *lanes) {
  for (size_t j = 0; factor != 0 && j < BSC_TILE; j++)
    tile->lane[j] += factor * lanes->lane[j];
}

void bsc_bank_noise_root(BscBank *bank) {
  const BscCovariance *q = &bank->set->filter.step.noise;
  const BscTile *scales = bsc_batch_tile(bank->block->noise, 0, bank->lane),
                *offsets = bsc_batch_tile(bank->block->noise, 1, bank->lane);
  memset(bank->root, 0, triangle(bank->size) * sizeof(BscTile));
  for (size_t i = 0; i < bank->size; i++) {
    for (size_t k = bsc_covariance_first(q, i); k <= i; k++)
      add_scaled(&bank->root[bsc_packed(i, k)], bsc_covariance_root_at(q, i, k), scales);
    add_scaled(&bank->mean[i], bsc_covariance_shift(q, i), offsets);
  }
}

/* For a walk over the components in order; `next` starts at 0. */
static gboolean is_outside(const BscBank *bank, size_t component, size_t *next) {
  if (*next == bank->size || bank->components[*next] != component)
    return TRUE;
  ++*next;
  return FALSE;
}

void bsc_bank_draw(BscBank *bank) {
  bank->kernels->draw(bank);
  for (size_t i = 0, next = 0; i < bank->set->filter.system->size; i++)
    if (is_outside(bank, i, &next))
      for (size_t point = 0; point < bank->rule->count; point++)
        *bsc_batch_tile(bank->points, i, point * BSC_TILE) = *particle_row(bank, i);
}

static void centre(BscBank *bank, size_t source, BscTile *mean, BscTile *deviations) {
  const double period = bsc_system_source_period(bank->set->filter.system, source);
  for (size_t j = 0; period > 0 && j < BSC_TILE; j++)
    bsc_unwrap_points(bsc_batch_row(bank->points, source) + j, bank->rule->count, BSC_TILE,
                      bsc_rule_is_centred(bank->rule), period);
  bank->kernels->centre(bank, source, mean, deviations);
}

/* A pair is handled at its first member. */
void bsc_bank_move_by_lane(const BscBank *bank, BscBatch points) {
  const BscComponent *components = bank->set->filter.system->components;
  const BscTile *keep = bank->lane_noise->keep, *cross = bank->lane_noise->cross;
  for (size_t i = 0; i < bank->size; i++) {
    const BscComponent *component = &components[bank->components[i]];
    if (component->process == BSC_PROCESS_MODEL || component->partner < bank->components[i])
      continue;
    size_t k = i;
    while (bank->components[k] != component->partner)
      k++;
    double *first = bsc_batch_row(points, bank->components[i]),
           *second = bsc_batch_row(points, component->partner);
    for (size_t at = 0; at < points.lanes; at += BSC_TILE)
      for (size_t j = 0; j < BSC_TILE; j++) {
        const double a = first[at + j], b = second[at + j];
        second[at + j] = keep[k].lane[j] * b + cross[k].lane[j] * a;
        first[at + j] = keep[i].lane[j] * a + cross[i].lane[j] * b;
      }
  }
}

static void predict_drawn(BscBank *bank) {
  const BscStep *step = &bank->set->filter.step;
  bsc_evaluator_advance(bank->block->evaluator, step, bank->points);
  if (bank->lane_noise)
    bsc_bank_move_by_lane(bank, bank->points);
  for (size_t i = 0, next = 0; i < bank->set->filter.system->size; i++)
    if (is_outside(bank, i, &next))
      *particle_row(bank, i) = *bsc_batch_tile(bank->points, i, 0);
  for (size_t i = 0; i < bank->size; i++)
    centre(bank, bank->components[i], &bank->mean[i], bank->deviations + i * bank->rule->count);
  bank->kernels->gram(bank, bank->deviations, bank->size, bank->root);
  BscTile squares = *bsc_batch_tile(bank->block->noise, 0, bank->lane);
  for (size_t j = 0; j < BSC_TILE; j++)
    squares.lane[j] *= squares.lane[j];
  for (size_t i = 0; i < bank->size; i++) {
    const size_t component = bank->components[i];
    for (size_t k = bsc_covariance_first(&step->noise, i); k <= i; k++)
      add_scaled(&bank->root[bsc_packed(i, k)],
                 bsc_covariance_at(&step->noise, component, bank->components[k]), &squares);
    add_scaled(&bank->mean[i], bsc_covariance_shift(&step->noise, component),
               bsc_batch_tile(bank->block->noise, 1, bank->lane));
  }
  for (size_t i = 0; bank->lane_noise && i < triangle(bank->size); i++)
    add_scaled(&bank->root[i], 1, &bank->lane_noise->q[i]);
  factor(bank, bank->root, bank->size);
}

void bsc_bank_predict(BscBank *bank, BscBlock *block) {
  for (size_t lane = 0; lane < block->particles.lanes; lane += BSC_TILE) {
    bsc_bank_load(bank, block, lane);
    predict_drawn(bank);
    bsc_bank_store_mean(bank);
    bsc_bank_store_root(bank);
  }
}

void bsc_bank_standardise(BscBank *bank) {
  memset(bank->mean, 0, bank->size * sizeof(BscTile));
  for (size_t i = 0; i < bank->size; i++)
    for (size_t point = 0; point < bank->rule->count; point++)
      bsc_fill(bank->deviations[i * bank->rule->count + point].lane, BSC_TILE,
               bsc_batch_row(bank->rule->points, i)[point]);
}

void bsc_bank_observe(BscBank *bank) {
  const BscMeasurement *measurement = &bank->set->filter.measurement;
  BscBlock *block = bank->block;
  const size_t m = measurement->count, points = bank->rule->count;
  BscTile *joint = bank->deviations - m * points;
  bsc_evaluator_derive(block->evaluator, measurement->at, bank->points);
  for (size_t i = 0; i < m; i++)
    centre(bank, measurement->source[i], &bank->predicted[i], joint + i * points);
  bank->kernels->gram(bank, joint, m + bank->size, bank->covariance);
  for (size_t i = 0; i < m; i++) {
    if (measurement->period[i] > 0)
      bsc_nearest_turns(bank->predicted[i].lane, BSC_TILE, measurement->value[i],
                        measurement->period[i], bank->predicted[i].lane);
    bank->set->matrix->shift(bank->predicted[i].lane, -measurement->value[i], BSC_TILE,
                             bsc_batch_row(block->errors, i) + bank->lane);
    for (size_t j = i; j < m; j++)
      *bsc_batch_tile(block->error_covariance, i * m + j, bank->lane) =
          bank->covariance[bsc_packed(j, i)];
  }
}

/* Factors the first `size` rows of the joint covariance, with each lane's part of R, and whitens
 * the residual. See bsc_sigma_condition. */
static void condition(BscBank *bank, const BscMeasurement *measurement,
                      const size_t parts[BSC_TILE], size_t size, BscTile *log_density) {
  const size_t m = measurement->count;
  BscTile squares, offsets;
  for (size_t j = 0; j < BSC_TILE; j++) {
    const BscNoisePart noise = bank->set->measurement_noise.parts[parts[j]];
    squares.lane[j] = noise.scale * noise.scale;
    offsets.lane[j] = noise.offset;
  }
  memcpy(bank->joint, bank->covariance, triangle(size) * sizeof(BscTile));
  memset(bank->vector + m, 0, (size - m) * sizeof(BscTile));
  for (size_t i = 0; i < m; i++) {
    const double y = measurement->value[i], shift = bsc_covariance_shift(&measurement->noise, i);
    for (size_t k = bsc_covariance_first(&measurement->noise, i); k <= i; k++) {
      for (size_t j = 0; bank->lane_noise && j < BSC_TILE; j++)
        squares.lane[j] = bank->lane_noise->r_scales[measurement->channel[i]].lane[j] *
                          bank->lane_noise->r_scales[measurement->channel[k]].lane[j];
      add_scaled(&bank->joint[bsc_packed(i, k)], bsc_covariance_at(&measurement->noise, i, k),
                 &squares);
    }
    for (size_t j = 0; j < BSC_TILE; j++)
      bank->vector[i].lane[j] = y - bank->predicted[i].lane[j] - offsets.lane[j] * shift;
  }
  factor(bank, bank->joint, size);
  bank->kernels->whiten(bank->joint, size, m, bank->vector, log_density);
}

static void choose_parts(BscBank *bank, const BscMeasurement *measurement, size_t parts[BSC_TILE],
                         BscTile *log_evidence) {
  const BscMixture *noise = &bank->set->measurement_noise;
  const BscStream stream = bsc_particles_stream(bank->set, "sensor part", measurement->row);
  bsc_fill(log_evidence->lane, BSC_TILE, -INFINITY);
  for (size_t part = 0; part < noise->count; part++) {
    size_t same[BSC_TILE];
    BscTile density;
    for (size_t j = 0; j < BSC_TILE; j++)
      same[j] = part;
    condition(bank, measurement, same, measurement->count, &density);
    /* Each part takes over with its share of the total so far, which is a fair draw. */
    for (size_t j = 0; j < BSC_TILE; j++) {
      const double term = density.lane[j] + log(noise->parts[part].weight);
      log_evidence->lane[j] = bsc_log_add(log_evidence->lane[j], term);
      if (bsc_random_uniform(bsc_stream_at(stream, part), bank->block->first + bank->lane + j) <
          exp(term - log_evidence->lane[j]))
        parts[j] = part;
    }
  }
}

void bsc_bank_update(BscBank *bank, BscTile *log_evidence, size_t parts[BSC_TILE],
                     BscTile *log_odds) {
  const BscMeasurement *measurement = &bank->set->filter.measurement;
  const size_t m = measurement->count;
  const gboolean mixed = bank->set->measurement_noise.count > 1;
  BscTile density;
  memset(parts, 0, BSC_TILE * sizeof *parts);
  bsc_bank_observe(bank);
  if (mixed)
    choose_parts(bank, measurement, parts, log_evidence);
  condition(bank, measurement, parts, m + bank->size, &density);
  if (!mixed)
    *log_evidence = density;
  for (size_t j = 0; j < BSC_TILE; j++)
    log_odds->lane[j] = log_evidence->lane[j] - density.lane[j];
  for (size_t i = 0; i < bank->size; i++) {
    for (size_t j = 0; j < BSC_TILE; j++)
      bank->mean[i].lane[j] -= bank->vector[m + i].lane[j];
    memcpy(&bank->root[bsc_packed(i, 0)], &bank->joint[bsc_packed(m + i, m)],
           (i + 1) * sizeof(BscTile));
  }
}

void bsc_bank_sample(BscBank *bank, const BscTile *z) {
  bank->kernels->add_product(bank->root, bank->size, z, bank->mean);
}

void bsc_bank_confine(BscBank *bank) {
  const BscBounds *bounds = &bank->bounds;
  const size_t n = bank->size;
  for (size_t j = 0; bounds->system->n_bounded > 0 && j < BSC_TILE; j++) {
    for (size_t i = 0; i < n; i++)
      bounds->mean[i] = bank->mean[i].lane[j];
    if (bsc_bounds_hold(bounds, bounds->mean))
      continue;
    for (size_t i = 0; i < n; i++)
      for (size_t k = 0; k <= i; k++)
        bounds->root[k * bsc_pitch(n) + i] = bank->root[bsc_packed(i, k)].lane[j];
    bsc_bounds_project(bounds, bounds->root, bounds->mean);
    for (size_t i = 0; i < n; i++)
      bank->mean[i].lane[j] = bounds->mean[i];
  }
}

void bsc_bank_report(BscBank *bank, const BscInstant *at) {
  const BscSystem *system = bank->set->filter.system;
  BscBlock *block = bank->block;
  for (size_t i = 0; i < bank->size; i++)
    bank->kernels->variance(bank->root, i,
                            bsc_batch_tile(block->variances, bank->components[i], bank->lane));
  bsc_evaluator_derive(block->evaluator, at, bank->points);
  for (size_t i = system->size; i < system->n_sources; i++) {
    centre(bank, i, bsc_batch_tile(block->derived, i - system->size, bank->lane), bank->scratch);
    bank->kernels->gram(bank, bank->scratch, 1, bsc_batch_tile(block->variances, i, bank->lane));
  }
}
