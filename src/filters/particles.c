/* The particles' storage, and the loop over their blocks. */
#include "filters/particles.h"

#include "base/error.h"

#include <math.h>

/* Below this many evaluations of a component in a loop, waking threads costs more than it saves. */
enum { THREADS_PAY_FROM = 20000 };

/* As for one parameter, however many components there are: a covariance of too low a rank does the
 * states no harm, as their process noise fills it. */
static const double least_ess_to_regularise = 3;

static size_t square(size_t n) {
  return n * n;
}

static void allocate_block(const BscParticleSet *set, BscBlock *block) {
  const BscSystem *system = set->filter.system;
  BscArena *arena = set->filter.arena;
  const size_t m = system->n_measured, lanes = MIN(BSC_BLOCK, set->particles.lanes);
  block->evaluator = bsc_evaluator_new(arena, system);
  block->log_likelihood = BSC_NEW(arena, double, lanes);
  block->derived = bsc_arena_batch(arena, system->n_derived, lanes);
  block->errors = bsc_arena_batch(arena, m, lanes);
  block->error_covariance =
      bsc_arena_batch(arena, set->shape.has_error_covariance ? square(m) : 0, lanes);
  block->variances =
      bsc_arena_batch(arena, set->shape.has_variances ? system->n_sources : 0, lanes);
  block->noise = bsc_arena_batch(arena, 2, lanes);
  /* Noise of one part is never picked anew. */
  bsc_fill(bsc_batch_row(block->noise, 0), lanes, set->process_noise.parts[0].scale);
  bsc_fill(bsc_batch_row(block->noise, 1), lanes, set->process_noise.parts[0].offset);
  block->scratch = BSC_NEW(arena, double, lanes);
  block->transposed = BSC_NEW(arena, double, (lanes * bsc_pitch(m)));
}

/* Copies stay copies for as long as some parameter, or the whole state, gets no noise. */
static gboolean copies_persist(const BscParticleSet *set) {
  const BscSystem *system = set->filter.system;
  if (set->filter.options.regularise > 0)
    return FALSE;
  gboolean any_noise = set->n_parameters > 0;
  for (size_t i = 0; i < system->size; i++) {
    const BscComponent *component = &system->components[i];
    if (component->group == BSC_GROUP_PARAMETERS && component->q == 0 && set->shrinkage == 1)
      return TRUE;
    any_noise = any_noise || component->q > 0;
  }
  return !any_noise;
}

/* Again at each start, as the variances may have changed. */
static void choose_labels(BscParticleSet *set) {
  const size_t lanes = set->particles.lanes;
  set->labels = copies_persist(set) ? set->label_store : NULL;
  set->new_labels = set->label_store + lanes;
  set->label_map = set->label_store + 2 * lanes;
}

static void allocate(BscParticleSet *set) {
  const BscSystem *system = set->filter.system;
  BscArena *arena = set->filter.arena;
  const size_t m = system->n_measured;
  set->particles = bsc_arena_batch(arena, set->rows, set->count);
  set->ancestors = bsc_arena_batch(arena, set->rows, set->count);
  const size_t lanes = set->particles.lanes;
  set->log_weights = BSC_NEW(arena, double, lanes);
  set->weights = BSC_NEW(arena, double, lanes);
  set->parents = BSC_NEW(arena, uint32_t, lanes + 1);
  set->filter.moments.parents = set->parents;
  set->sums = BSC_NEW(arena, BscBlockSums, set->n_blocks);
  set->block_moments_size = (m + 1) * bsc_pitch(m) + bsc_pitch(3 * system->n_sources);
  set->block_moments = BSC_NEW(arena, double, (set->n_blocks * set->block_moments_size));
  set->residual = BSC_NEW(arena, double, m);
  set->covariance = BSC_NEW(arena, double, (m * bsc_pitch(m)));
  set->parameters = BSC_NEW(arena, size_t, system->size);
  set->n_parameters = bsc_system_select(system, BSC_GROUP_PARAMETERS, set->parameters);
  set->label_store = BSC_NEW(arena, uint32_t, 4 * lanes);
  choose_labels(set);
  /* Spaced, so that two workers never write to one cache line. */
  set->blocks = BSC_NEW(arena, BscBlock, 2 * set->n_workers);
  for (size_t i = 0; i < set->n_workers; i++)
    allocate_block(set, &set->blocks[2 * i]);
}

/* Lanes past the last particle ride along with no weight. */
static void reset_weights(BscBlock *block) {
  const size_t spare = block->particles.lanes - block->count;
  bsc_fill(block->log_weights, block->count, 0);
  bsc_fill(block->log_weights + block->count, spare, -INFINITY);
  bsc_fill(block->weights, block->count, 1);
  bsc_fill(block->weights + block->count, spare, 0);
  *block->sums = (BscBlockSums){.total = (double)block->count};
}

static void copy_parents(BscParticleSet *set, BscBlock *block) {
  for (size_t i = 0; i < set->rows; i++)
    set->kernels->gather(bsc_batch_row(set->ancestors, i), set->parents + block->first,
                         block->particles.lanes, bsc_batch_row(block->particles, i));
  reset_weights(block);
  /* Our addition: the jitter of Liu and West, on the parameters */
  if (set->parameter_fit)
    bsc_particles_jitter(set, block, set->parameter_fit, set->shrinkage, "jitter");
}

/* Our addition: the regularised particle filter, with a Gaussian kernel of width h. Shrinking the
 * kernels' centres keeps the cloud from widening. */
static void regularise(BscParticleSet *set, BscBlock *block) {
  const double h = set->filter.options.regularise;
  bsc_particles_jitter(set, block, set->whole_fit, sqrt(1 - h * h), "regularise");
}

static void add_resampling_passes(BscParticleSet *set) {
  const size_t n = set->filter.system->size, p = set->n_parameters;
  bsc_particles_after_resampling(set, BSC_STAGE_COPIED, copy_parents);
  if (set->shrinkage < 1)
    set->parameter_fit = bsc_particles_add_fit(set, set->parameters, p, (double)p + 2);
  if (set->filter.options.regularise == 0)
    return;
  size_t *components = BSC_NEW(set->filter.arena, size_t, n);
  bsc_system_select(set->filter.system, BSC_GROUP_ALL, components);
  set->whole_fit = bsc_particles_add_fit(set, components, n, least_ess_to_regularise);
  bsc_particles_after_resampling(set, BSC_STAGE_REGULARISED, regularise);
}

gboolean bsc_particles_init(BscParticleSet *set, BscParticleShape shape, GError **error) {
  const BscSystem *system = set->filter.system;
  set->shape = shape;
  set->show = bsc_particles_show_stage;
  set->kernels = BSC_KERNELS(bsc_weight_kernels);
  set->matrix = BSC_KERNELS(bsc_matrix_kernels);
  set->random = BSC_KERNELS(bsc_random_kernels);
  set->process_noise = bsc_mixture_of(set->filter.options.process_mixture);
  set->measurement_noise = bsc_mixture_of(set->filter.options.measurement_mixture);
  set->resampling = set->filter.options.resampling;
  set->resample_below = set->filter.options.resample_below;
  set->shrinkage = set->filter.options.shrinkage;
  set->count = set->filter.options.particles;
  set->rows = system->size + shape.extra_rows;
  set->n_blocks = bsc_round_up(set->count, BSC_BLOCK) / BSC_BLOCK;
  if (set->count * system->size * shape.cost < THREADS_PAY_FROM)
    set->filter.pool = NULL;
  set->n_workers = bsc_pool_size(set->filter.pool);
  const size_t doubles =
      (shape.has_proposals ? 2 : 1) * (2 * set->rows + 5 + square(system->n_measured) / BSC_BLOCK);
  if (!bsc_memory_check((double)set->count * (double)doubles * sizeof(double), "particles",
                        _("so many"), error))
    return FALSE;
  allocate(set);
  add_resampling_passes(set);
  return TRUE;
}

BscBlock *bsc_particles_block(BscParticleSet *set, size_t index, size_t worker) {
  BscBlock *block = &set->blocks[2 * worker];
  block->index = index;
  block->worker = worker;
  block->first = index * BSC_BLOCK;
  block->count = MIN(BSC_BLOCK, set->count - block->first);
  const size_t lanes = bsc_round_up(block->count, BSC_TILE);
  block->particles = bsc_batch_slice(set->particles, block->first, lanes);
  block->log_weights = set->log_weights + block->first;
  block->weights = set->weights + block->first;
  block->sums = &set->sums[index];
  block->derived.lanes = block->errors.lanes = block->error_covariance.lanes = lanes;
  block->variances.lanes = block->noise.lanes = lanes;
  return block;
}

static void run_block(size_t index, size_t worker, gpointer data) {
  BscParticleSet *set = data;
  set->task(set, bsc_particles_block(set, index, worker));
}

void bsc_particles_each(BscParticleSet *set, BscBlockTask task) {
  set->task = task;
  bsc_pool_for(set->filter.pool, set->n_blocks, run_block, set);
}

void bsc_particles_start(BscParticleSet *set, BscBlockTask task) {
  set->log_total = 0;
  set->filter.moments.resampled = FALSE;
  set->filter.moments.distinct = set->count;
  choose_labels(set);
  for (size_t j = 0; set->labels && j < set->count; j++)
    set->labels[j] = (uint32_t)j;
  for (size_t i = 0; i < set->n_blocks; i++)
    reset_weights(bsc_particles_block(set, i, 0));
  bsc_particles_each(set, task);
  bsc_particles_stage(set, BSC_STAGE_PRIOR);
}

void bsc_particles_after_resampling(BscParticleSet *set, BscStage stage, BscBlockTask task) {
  set->passes[set->n_passes++] = (BscResamplingPass){stage, task};
}

const BscParticleFit *bsc_particles_add_fit(BscParticleSet *set, const size_t *rows, size_t size,
                                            double least_ess) {
  BscArena *arena = set->filter.arena;
  BscParticleFit *fit = BSC_NEW(arena, BscParticleFit, 1);
  *fit = (BscParticleFit){size,
                          rows,
                          least_ess,
                          .mean = BSC_NEW(arena, double, size),
                          .root = BSC_NEW(arena, double, (size * bsc_pitch(size))),
                          .periods = BSC_NEW(arena, double, size),
                          .turned = BSC_NEW(arena, double *, size),
                          .next = set->fits};
  for (size_t i = 0; i < size; i++) {
    if (rows[i] < set->filter.system->size)
      fit->periods[i] = bsc_system_source_period(set->filter.system, rows[i]);
    if (fit->periods[i] > 0)
      fit->turned[i] = BSC_NEW(arena, double, set->particles.lanes);
  }
  return set->fits = fit;
}

static void run_passes_and_task(size_t index, size_t worker, gpointer data) {
  BscParticleSet *set = data;
  BscBlock *block = bsc_particles_block(set, index, worker);
  for (size_t i = 0; i < set->n_passes; i++)
    set->passes[i].task(set, block);
  set->task(set, block);
}

/* A block goes through all the passes while it is in the cache, unless someone watches them. */
void bsc_particles_predict(BscParticleSet *set, BscBlockTask task) {
  const gboolean resampled = set->filter.moments.resampled;
  if (resampled) {
    const BscBatch parents = set->particles;
    set->particles = set->ancestors;
    set->ancestors = parents;
    set->log_total = 0;
  }
  if (resampled && !set->filter.observer && !set->move) {
    set->task = task;
    bsc_pool_for(set->filter.pool, set->n_blocks, run_passes_and_task, set);
    return;
  }
  for (size_t i = 0; resampled && i < set->n_passes; i++) {
    bsc_particles_each(set, set->passes[i].task);
    bsc_particles_stage(set, set->passes[i].stage);
  }
  if (resampled && set->move) {
    set->move(set);
    bsc_particles_stage(set, BSC_STAGE_MOVED);
  }
  bsc_particles_stage(set, BSC_STAGE_STARTED);
  bsc_particles_each(set, task);
  bsc_particles_stage(set, BSC_STAGE_PREDICTED);
}

void bsc_particles_update(BscParticleSet *set, BscStage stage, BscBlockTask task) {
  bsc_particles_each(set, task);
  bsc_particles_stage(set, stage);
}

void bsc_particles_show(const BscParticleSet *set, const BscBlock *block, BscCloud *cloud) {
  bsc_cloud_put(cloud, set->filter.system, block->first, block->count, block->particles,
                block->derived);
  for (size_t j = 0; j < block->count; j++)
    cloud->weights[block->first + j] = block->weights[j] * block->sums->factor;
}

void bsc_particles_snapshot(BscFilter *filter, BscCloud *cloud) {
  BscParticleSet *set = (BscParticleSet *)filter;
  bsc_cloud_resize(cloud, set->count, FALSE);
  for (size_t i = 0; i < set->n_blocks; i++) {
    BscBlock *block = bsc_particles_block(set, i, 0);
    bsc_evaluator_observe(block->evaluator, cloud->at, block->particles, block->derived);
    bsc_particles_show(set, block, cloud);
  }
}

void bsc_particles_show_stage(BscFilter *filter, BscCloud *cloud) {
  BscParticleSet *set = (BscParticleSet *)filter;
  double log_total = -INFINITY;
  filter->class->snapshot(filter, cloud);
  for (size_t j = 0; j < set->count; j++)
    log_total = bsc_log_add(log_total, set->log_weights[j]);
  for (size_t j = 0; j < set->count; j++)
    cloud->weights[j] = exp(set->log_weights[j] - log_total);
}

void bsc_particles_archive(BscFilter *filter, BscArchive *archive) {
  BscParticleSet *set = (BscParticleSet *)filter;
  const size_t lanes = set->particles.lanes;
  bsc_archive_visit(archive, set->particles.values,
                    set->rows * set->particles.stride * sizeof(double));
  bsc_archive_visit(archive, set->log_weights, lanes * sizeof(double));
  bsc_archive_visit(archive, set->weights, lanes * sizeof(double));
  bsc_archive_visit(archive, &set->log_total, sizeof set->log_total);
  bsc_archive_visit(archive, set->sums, set->n_blocks * sizeof(BscBlockSums));
  bsc_archive_visit(archive, set->parents, lanes * sizeof(uint32_t));
  for (BscParticleFit *fit = set->fits; fit; fit = fit->next) {
    bsc_archive_visit(archive, fit->mean, fit->size * sizeof(double));
    bsc_archive_visit(archive, fit->root, fit->size * bsc_pitch(fit->size) * sizeof(double));
  }
  if (set->labels)
    bsc_archive_visit(archive, set->labels, lanes * sizeof(uint32_t));
}

void bsc_particles_describe(const BscFilterOptions *options, BscStageLine *lines) {
  lines[BSC_STAGE_PRIOR] =
      (BscStageLine){N_("Start from the prior"), "x^j_0 ∼ p(x_0)" BSC_GAP "w^j = 1/N"};
  lines[BSC_STAGE_STARTED] = (BscStageLine){
      N_("Start from the last particles"), "p(x_{k−1} | Y_{k−1}) ≈ ∑_j w^j_{k−1} δ(x − x^j_{k−1})"};
  lines[BSC_STAGE_WEIGHED] =
      (BscStageLine){N_("Weigh against the likelihood"),
                     "w^j_k ∝ w^j_{k−1} p(y_k | x^j_k)" BSC_GAP "x̂_k = ∑_j w^j_k x^j_k"};
  lines[BSC_STAGE_SELECTED] = (BscStageLine){N_("If the ESS is low, choose parents"),
                                             "\"ESS\" = 1 / ∑_j (w^j)^2" BSC_GAP
                                             "a^j = \"min\" \\{i : w^1 + … + w^i > u^j\\}"};
  lines[BSC_STAGE_COPIED] = (BscStageLine){N_("Copy the parents, and level the weights"),
                                           "i = a^j" BSC_GAP "x^j_k ← x^i_k" BSC_GAP "w^j_k = 1/N"};
  if (options->regularise > 0)
    lines[BSC_STAGE_REGULARISED] = (BscStageLine){
        N_("Jitter the copies apart"),
        "x^j_k ← x̂_k + √(1 − h^2) (x^j_k − x̂_k) + h L e^j" BSC_GAP "L L^{\"T\"} = \"cov\"(x_k)"};
}
