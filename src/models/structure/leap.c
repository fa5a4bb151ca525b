/* With x = [S q; dq] and Z = h [0, S; -K/S, -C], a force of τ^p / p! on dq' moves x by h
 * φ_{p+1}(Z), and its mean over the substep by h φ_{p+2}(Z) (Hochbruck and Ostermann 2010). S is
 * each coordinate's ω, which keeps Z as small as the fastest mode allows. */
#include "models/structure/leap.h"

#include "models/structure/dynamics.h"

#include <math.h>

static size_t find_component(const BscSystem *system, size_t signal) {
  for (size_t i = system->model->n_states; i < system->size; i++)
    if (system->components[i].signal == signal)
      return i;
  return BSC_NONE;
}

static void find_unknowns(BscLeap *leap, const BscSystem *system) {
  const BscStructure *structure = leap->structure;
  for (size_t i = 0; i < system->sampling.n_inputs; i++)
    leap->inputs[leap->n_inputs++] = system->sampling.inputs[i];
  for (size_t signal = structure->first_input; signal < structure->first_output; signal++) {
    const size_t i = find_component(system, signal);
    if (i == BSC_NONE)
      continue;
    if (system->components[i].process == BSC_PROCESS_MATERN32 && leap->n_powers > 1)
      leap->ramps[leap->n_inputs] = &system->components[i];
    leap->inputs[leap->n_inputs++] = signal;
  }
  for (size_t t = 0; t < structure->n_terms; t++)
    if (find_component(system, structure->terms[t].signal) != BSC_NONE) {
      leap->varying[leap->n_varying++] = t;
      leap->varying_couples |= structure->terms[t].end == 0;
    }
}

static BscLanePropagator *lanes_new(BscArena *arena, const BscLeap *leap, size_t width) {
  const size_t n = leap->structure->n;
  BscLanePropagator *lanes = BSC_NEW(arena, BscLanePropagator, 1);
  *lanes =
      (BscLanePropagator){BSC_NEW(arena, BscTile, leap->n_varying), FALSE, width,
                          BSC_NEW(arena, BscLaneResponse, 2 * n * width),
                          BSC_NEW(arena, BscLaneResponse, leap->n_inputs * leap->n_powers * n)};
  return lanes;
}

BscLeap *bsc_leap_new(BscArena *arena, const BscSystem *system) {
  const BscStructure *structure = bsc_model_structure(system->model);
  const BscStructureOptions *options = &structure->source.options;
  const size_t n = structure->n;
  const BscHold hold = system->sampling.hold;
  BscLeap *leap = BSC_NEW(arena, BscLeap, 1);
  *leap =
      (BscLeap){.structure = structure,
                .sampling = &system->sampling,
                .inputs = BSC_NEW(arena, size_t, system->sampling.n_inputs + options->inputs.count),
                .ramps = BSC_NEW(arena, const BscComponent *,
                                 system->sampling.n_inputs + options->inputs.count),
                .n_powers = hold == BSC_HOLD_ZERO     ? 1
                            : hold == BSC_HOLD_LINEAR ? 2
                                                      : BSC_MOST_POWERS,
                .varying = BSC_NEW(arena, size_t, structure->n_terms),
                .signals = BSC_NEW(arena, double, system->model->n_signals),
                .stiffness = BSC_NEW(arena, double, (n * n)),
                .damping = BSC_NEW(arena, double, (n * n))};
  if (!structure->reduction)
    return leap;
  find_unknowns(leap, system);
  leap->forced = leap->n_varying > 0 || options->links.count > 0;
  for (size_t i = 0; i < system->model->n_signals; i++)
    leap->signals[i] = system->model->signals[i].value;
  leap->coupled = bsc_structure_matrices(structure, leap->signals, leap->stiffness, leap->damping);
  const gboolean may_couple = leap->coupled || options->links.count + options->parts.count > 0;
  const size_t width = may_couple ? n : 1,
               order = leap->forced ? MAX(leap->n_powers, 2) + 1 : leap->n_powers;
  for (size_t i = 0; i < BSC_KEPT_PROPAGATORS; i++)
    leap->propagators[i] =
        (BscPropagator){0, BSC_NEW(arena, BscResponse, 2 * n * width),
                        BSC_NEW(arena, BscResponse, leap->forced ? 2 * n * width : 0),
                        BSC_NEW(arena, BscResponse, leap->n_inputs * leap->n_powers * n)};
  if (system->holds_parameters && leap->n_varying > 0)
    leap->lanes = lanes_new(arena, leap, width);
  leap->single = bsc_phi_functions_new(arena, 2, 1, order);
  leap->whole = may_couple ? bsc_phi_functions_new(arena, 2 * n, n, order) : NULL;
  leap->exponent = BSC_NEW(arena, double, 4 * width * width + width);
  const BscLeapScratch sizes = bsc_leap_scratch(leap, may_couple);
  leap->scratch = BSC_NEW(arena, BscTile,
                          sizes.motion + sizes.force + sizes.change + sizes.system +
                              sizes.link_forces + sizes.link_gains + sizes.links);
  return leap;
}

/* Coordinates that are stepped together. */
typedef struct {
  size_t first, width;
  double h;
  const double *scales;
  const BscPhiFunctions *phi;
} Block;

/* Of coordinate i of the block, to a force of τ^power on its coordinate j. */
static BscResponse force_response(const Block *block, size_t i, size_t j, size_t power) {
  static const double factorials[BSC_MOST_POWERS] = {1, 1, 2, 6};
  const double factor = block->h * factorials[power];
  const BscPhiFunctions *phi = block->phi;
  return (BscResponse){
      factor * bsc_phi(phi, power + 1, i, j) / block->scales[i],
      power + 2 <= phi->order ? factor * bsc_phi(phi, power + 2, i, j) / block->scales[i] : 0,
      factor * bsc_phi(phi, power + 1, block->width + i, j)};
}

static void add_response(BscResponse *sum, double factor, BscResponse response) {
  sum->rise += factor * response.rise;
  sum->mean += factor * response.mean;
  sum->rate += factor * response.rate;
}

static void take_row(const BscLeap *leap, const Block *block, size_t i, BscPropagator *out) {
  const BscStructure *structure = leap->structure;
  const size_t n = structure->n, w = block->width, row = block->first + i;
  const BscPhiFunctions *phi = block->phi;
  BscResponse *states = out->states + 2 * row * w;
  for (size_t j = 0; j < w; j++) {
    const double from = block->scales[j], to = block->scales[i];
    states[2 * j] = (BscResponse){bsc_phi_change(phi, i, j) * from / to, 0,
                                  bsc_phi_change(phi, w + i, j) * from};
    states[2 * j + 1] =
        (BscResponse){bsc_phi_change(phi, i, w + j) / to, bsc_phi(phi, 1, i, j) / to,
                      bsc_phi_change(phi, w + i, w + j) + (i == j)};
  }
  for (size_t k = 0; leap->forced && k < w; k++) {
    BscResponse *forces = out->forces + 2 * (row * w + k);
    forces[0] = force_response(block, i, k, 0);
    forces[1] = (BscResponse){0};
    add_response(&forces[1], 2, force_response(block, i, k, 1));
    add_response(&forces[1], -1, forces[0]);
    /* A start away from 0 acts as the steady force -K q. */
    for (size_t j = 0; j < w; j++)
      states[2 * j].mean -=
          forces[0].mean * leap->stiffness[(block->first + k) * n + block->first + j];
  }
  for (size_t input = 0; input < leap->n_inputs; input++) {
    const double *load =
        structure->reduction->loads[leap->inputs[input] - structure->first_input]->modal;
    for (size_t power = 0; power < leap->n_powers; power++) {
      BscResponse *sum = &out->inputs[(input * leap->n_powers + power) * n + row];
      *sum = (BscResponse){0};
      for (size_t j = 0; j < w; j++)
        add_response(sum, load[block->first + j], force_response(block, i, j, power));
    }
  }
}

static void propagate_block(BscLeap *leap, size_t first, BscPropagator *out) {
  const size_t n = leap->structure->n, w = leap->coupled ? n : 1;
  const double h = out->h, *k = leap->stiffness + first * (n + 1),
               *c = leap->damping + first * (n + 1);
  double *z = leap->exponent, *scales = z + 4 * w * w;
  bsc_fill(z, 4 * w * w, 0);
  for (size_t i = 0; i < w; i++)
    scales[i] = fmax(sqrt(fabs(k[i * n + i])), 1 / h);
  for (size_t i = 0; i < w; i++) {
    z[i * 2 * w + w + i] = h * scales[i];
    for (size_t j = 0; j < w; j++) {
      z[(w + i) * 2 * w + j] = -h * k[i * n + j] / scales[j];
      z[(w + i) * 2 * w + w + j] = -h * c[i * n + j];
    }
  }
  BscPhiFunctions *phi = leap->coupled ? leap->whole : leap->single;
  bsc_phi_functions_compute(phi, z);
  for (size_t i = 0; i < w; i++)
    take_row(leap, &(Block){first, w, h, scales, phi}, i, out);
}

static void take_signals(BscLeap *leap) {
  leap->coupled =
      bsc_structure_matrices(leap->structure, leap->signals, leap->stiffness, leap->damping);
  for (size_t i = 0; i < BSC_KEPT_PROPAGATORS; i++)
    leap->propagators[i].h = 0;
}

/* The simulator's damage, for one, changes a known parameter between two steps. */
static void follow_parameters(BscLeap *leap, const BscFrame *frame) {
  const BscStructure *structure = leap->structure;
  gboolean changed = FALSE;
  for (size_t t = 0, next = 0; t < structure->n_terms; t++) {
    const size_t signal = structure->terms[t].signal;
    if (next < leap->n_varying && leap->varying[next] == t) {
      next++;
    } else if (leap->signals[signal] != frame->values[signal].lane[0]) {
      leap->signals[signal] = frame->values[signal].lane[0];
      changed = TRUE;
    }
  }
  if (changed)
    take_signals(leap);
  if (changed && leap->lanes)
    leap->lanes->made = FALSE;
}

const BscPropagator *bsc_leap_propagator(BscLeap *leap, const BscFrame *frame, double h) {
  follow_parameters(leap, frame);
  for (size_t i = 0; i < BSC_KEPT_PROPAGATORS; i++)
    if (leap->propagators[i].h == h)
      return &leap->propagators[i];
  BscPropagator *out = &leap->propagators[leap->oldest++ % BSC_KEPT_PROPAGATORS];
  out->h = h;
  for (size_t first = 0; first < (leap->coupled ? 1 : leap->structure->n); first++)
    propagate_block(leap, first, out);
  return out;
}

static void put_lane(BscLaneResponse *to, size_t lane, BscResponse response) {
  to->rise.lane[lane] = response.rise;
  to->rate.lane[lane] = response.rate;
}

static void propagate_lane(BscLeap *leap, const BscFrame *frame, size_t lane) {
  const BscStructure *structure = leap->structure;
  BscLanePropagator *lanes = leap->lanes;
  for (size_t t = 0; t < leap->n_varying; t++)
    leap->signals[structure->terms[leap->varying[t]].signal] = lanes->values[t].lane[lane];
  take_signals(leap);
  const BscPropagator *own = bsc_leap_propagator(leap, frame, leap->sampling->dt);
  const size_t n = structure->n, width = leap->coupled ? n : 1;
  for (size_t i = 0; i < n; i++)
    for (size_t j = 0; j < 2 * lanes->width; j++)
      put_lane(&lanes->states[2 * i * lanes->width + j], lane,
               width == lanes->width ? own->states[2 * i * width + j]
               : j / 2 == i          ? own->states[2 * i + j % 2]
                                     : (BscResponse){0});
  for (size_t i = 0; i < leap->n_inputs * leap->n_powers * n; i++)
    put_lane(&lanes->inputs[i], lane, own->inputs[i]);
}

static gboolean same_lanes(const BscTile *a, const BscTile *b) {
  int differ = 0;
  for (size_t i = 0; i < BSC_TILE; i++)
    differ |= a->lane[i] != b->lane[i];
  return !differ;
}

const BscLanePropagator *bsc_leap_lanes(BscLeap *leap, const BscFrame *frame) {
  const BscStructure *structure = leap->structure;
  BscLanePropagator *lanes = leap->lanes;
  follow_parameters(leap, frame);
  for (size_t t = 0; t < leap->n_varying; t++) {
    const BscTile *value = &frame->values[structure->terms[leap->varying[t]].signal];
    lanes->made = lanes->made && same_lanes(value, &lanes->values[t]);
    lanes->values[t] = *value;
  }
  if (lanes->made)
    return lanes;
  for (size_t lane = 0; lane < BSC_TILE; lane++)
    propagate_lane(leap, frame, lane);
  for (size_t t = 0; t < leap->n_varying; t++) {
    const size_t signal = structure->terms[leap->varying[t]].signal;
    leap->signals[signal] = structure->model.signals[signal].value;
  }
  take_signals(leap);
  lanes->made = TRUE;
  return lanes;
}
