/* A structure's accelerations and outputs. */
#include "models/structure/structure-kernels.h"

BSC_INLINE void add_tile(BscTile *to, double factor, const BscTile *tile) {
  BSC_EACH(v)
    BSC_VEC(*to, v) += factor * BSC_VEC(*tile, v);
}

BSC_INLINE BscTile weigh(const double *row, size_t count, BscBatch x) {
  BscTile sum = {0};
  for (size_t j = 0; j < count; j++)
    add_tile(&sum, row[j], bsc_batch_tile(x, j, 0));
  return sum;
}

BSC_INLINE BscBatch batch_of(BscTile *tiles) {
  return (BscBatch){tiles->lane, BSC_TILE, BSC_TILE};
}

static void subtract_term(const BscStructure *structure, const BscLinearTerm *term,
                          const BscFrame *frame, BscTile *out) {
  const size_t n = structure->n;
  const BscTile *value = &frame->values[term->signal];
  if (bsc_tile_is_all(value, term->nominal))
    return;
  const BscBatch x = bsc_batch_from(frame->states, term->damps ? n : 0);
  const BscTile drift = term->row ? weigh(term->row, n, x) : (BscTile){0};
  for (size_t i = term->first; i < (term->end > 0 ? term->end : n); i++) {
    BscTile force = {0};
    if (term->matrix)
      force = weigh(term->matrix + i * n, n, x);
    else if (term->row)
      add_tile(&force, term->row[i], &drift);
    else
      add_tile(&force, 2 * structure->reduction->basis->omega[i], bsc_batch_tile(x, i, 0));
    BSC_EACH(v)
      BSC_VEC(out[i], v) -= (BSC_VEC(*value, v) - term->nominal) * BSC_VEC(force, v);
  }
}

/* Also fills in the link's outputs, and if `slopes` is given, that of its hysteresis. */
static void subtract_link(const BscStructure *structure, size_t index, const BscFrame *frame,
                          BscTile *out, BscTile *slopes) {
  const size_t n = structure->n;
  const BscLink *link = &structure->links[index];
  const double *row = bsc_structure_link_row(structure, index);
  const BscTile drifts = weigh(row, n, frame->states),
                rates = weigh(row, n, bsc_batch_from(frame->states, n));
  BscTile *x = frame->values, rest;
  BSC_EACH(v) {
    const BscVec drift = BSC_VEC(drifts, v), rate = BSC_VEC(rates, v);
    const BscVec z =
        link->z != BSC_NONE ? BSC_VEC(*bsc_batch_tile(frame->states, link->z, 0), v) : vec_all(0);
    const BscVec force = bsc_structure_link_force(link, x, v, drift, rate, z);
    if (slopes && link->z != BSC_NONE)
      BSC_VEC(slopes[link->z], v) = bsc_link_hysteresis_rate(link, x, v, rate, z);
    BSC_VEC(rest, v) = force - bsc_structure_hysteresis_slope(structure, index) * drift;
    BSC_VEC(x[link->d], v) = drift;
    BSC_VEC(x[link->r], v) = force + BSC_VEC(x[link->k], v) * drift + BSC_VEC(x[link->c], v) * rate;
  }
  for (size_t i = 0; i < n; i++)
    add_tile(&out[i], -row[i], &rest);
}

static void accelerate(const BscStructure *structure, const BscFrame *frame, BscTile *out,
                       BscTile *slopes) {
  const BscReduction *reduction = structure->reduction;
  const BscBasis *basis = reduction->basis;
  const size_t n = structure->n;
  const BscBatch rates = bsc_batch_from(frame->states, n);
  for (size_t i = 0; i < n; i++) {
    const size_t first = basis->damping_couples ? 0 : i;
    BscTile resisting = weigh(basis->damping + i * n + first, basis->damping_couples ? n : 1,
                              bsc_batch_from(rates, first));
    add_tile(&resisting, structure->stiffening * basis->omega[i] * basis->omega[i],
             bsc_batch_tile(frame->states, i, 0));
    for (size_t k = 0; k < reduction->n_loads; k++)
      add_tile(&resisting, -reduction->loads[k]->modal[i],
               &frame->values[structure->first_input + k]);
    BSC_EACH(v)
      BSC_VEC(out[i], v) = -BSC_VEC(resisting, v);
  }
  for (size_t t = 0; t < structure->n_terms; t++)
    subtract_term(structure, &structure->terms[t], frame, out);
  for (size_t l = 0; l < structure->source.options.links.count; l++)
    subtract_link(structure, l, frame, out, slopes);
}

static void evolve(const BscModel *model, const BscFrame *frame, BscTile *out) {
  const BscStructure *structure = (const BscStructure *)model;
  const size_t n = structure->n;
  for (size_t i = 0; i < n; i++)
    out[i] = *bsc_batch_tile(frame->states, n + i, 0);
  if (structure->reduction)
    accelerate(structure, frame, out + n, out);
  else
    bsc_fill(out[n].lane, (model->n_states - n) * BSC_TILE, NAN);
}

static void observe(const BscModel *model, const BscFrame *frame) {
  const BscStructure *structure = (const BscStructure *)model;
  const BscReduction *reduction = structure->reduction;
  const BscStructureOptions *options = &structure->source.options;
  const size_t n = structure->n;
  BscTile *outputs = frame->values + structure->first_output,
          *accelerations = frame->values + model->n_signals;
  gboolean accelerates = frame->on_demand && options->links.count > 0;
  for (size_t i = 0; i < options->outputs.count; i++)
    accelerates = accelerates || options->outputs.items[i].type == BSC_OUTPUT_ACCELERATION;
  if (!reduction) {
    bsc_fill(outputs->lane, (options->outputs.count + 2 * options->links.count) * BSC_TILE, NAN);
    return;
  }
  if (accelerates)
    accelerate(structure, frame, accelerations, NULL);
  for (size_t i = 0; i < options->outputs.count; i++) {
    const BscOutputType type = options->outputs.items[i].type;
    outputs[i] = weigh(reduction->outputs + i * n, n,
                       type == BSC_OUTPUT_ACCELERATION
                           ? batch_of(accelerations)
                           : bsc_batch_from(frame->states, type == BSC_OUTPUT_VELOCITY ? n : 0));
    const double yielding = type == BSC_OUTPUT_ACCELERATION ? 1 : 1 / structure->stiffening;
    for (size_t k = 0; k < reduction->n_loads; k++)
      add_tile(&outputs[i], yielding * reduction->direct[i * reduction->n_loads + k],
               &frame->values[structure->first_input + k]);
  }
}

const BscModelKernels BSC_KERNEL_TABLE(bsc_structure_kernels) = {
    evolve, observe, NULL, BSC_KERNEL_TABLE(bsc_structure_leap)};
