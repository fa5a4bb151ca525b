/* A structure's step.
 *
 * Within a substep, the force g0 + g1 s that is beyond the linear part is found from the parabola
 * that has the exact motion's start, mean and end, at the two Gauss points. That is of fourth
 * order, and a change of stiffness does exactly the work that it stores, so it is stable however
 * fast the modes are. The unknown parameters' share of g is linear, and is solved for. The links'
 * is iterated.
 */
#include "models/structure/leap.h"
#include "models/structure/structure-kernels.h"

#define ROOT3 1.7320508075688772935

enum { MOST_PASSES = 40 };
static const double settled_below = 1e-10;

BSC_INLINE void clear_tile(BscTile *tile, double value) {
  BSC_EACH(v)
    BSC_VEC(*tile, v) = vec_all(value);
}

/* As BscResponse. */
typedef struct {
  BscVec rise, mean, rate;
} Motion;

/* A link within a substep. The pairs are at the two Gauss points, except for `force`. */
typedef struct {
  BscVec start, rise, mean; /* of its drift, were there no link forces */
  BscVec force[2];          /* as g0 and g1 */
  BscVec z_start, z[2], z_end;
} LinkState;
G_STATIC_ASSERT(sizeof(LinkState) == BSC_LINK_SCRATCH * sizeof(BscVec));

/* One vector of a tile, on its way through a step. */
typedef struct {
  const BscLeap *leap;
  const BscStructure *structure;
  const BscPropagator *propagator;
  const BscFrame *frame;
  size_t v, n, n_links;
  size_t width;  /* how many coordinates the linear part couples each to: 1 or n */
  size_t spread; /* and with the unknown parameters */
  Motion *motion;
  BscVec *force;               /* g0 and g1 of each coordinate */
  BscVec *stiffness, *damping; /* what the unknown parameters add, n × spread */
  BscVec *system;              /* the equations for g, 2 n × 2 spread, as L and U */
  BscVec *link_forces;         /* g for each link's g0 and g1 */
  BscVec *link_gains;          /* the rise and mean of each link's drift, for those */
  LinkState *links;
} Step;

BSC_INLINE BscVec *state(const Step *step, size_t i) {
  return &BSC_VEC(*bsc_batch_tile(step->frame->states, i, 0), step->v);
}

/* The first coordinate that is coupled to i. */
BSC_INLINE size_t first_of(size_t width, size_t i) {
  return width == 1 ? i : 0;
}

BSC_INLINE void respond(Motion *motion, BscResponse response, BscVec cause) {
  motion->rise += response.rise * cause;
  motion->mean += response.mean * cause;
  motion->rate += response.rate * cause;
}

BSC_INLINE Motion response_to(const Step *step, size_t i, const BscVec *force) {
  const BscResponse *row = step->propagator->forces + 2 * i * step->width;
  Motion motion = {0};
  for (size_t j = 0; j < 2 * step->width; j++)
    respond(&motion, row[j], force[2 * first_of(step->width, i) + j]);
  return motion;
}

/* Adds to g0 and g1 the force that a stiffness and a damping need for a motion. */
BSC_INLINE void resist(const Step *step, size_t entry, BscVec mean, BscVec rise, BscVec rate,
                       BscVec bend, BscVec *g0, BscVec *g1) {
  *g0 += step->stiffness[entry] * mean + step->damping[entry] * rate;
  *g1 += step->stiffness[entry] * rise * .5 + step->damping[entry] * bend;
}

static void gather_changes(const Step *step) {
  const size_t n = step->n, spread = step->spread;
  for (size_t i = 0; i < n * spread; i++)
    step->stiffness[i] = step->damping[i] = vec_all(0);
  for (size_t t = 0; t < step->leap->n_varying; t++) {
    const BscLinearTerm *term = &step->structure->terms[step->leap->varying[t]];
    const BscVec change =
        BSC_VEC(step->frame->values[term->signal], step->v) - step->leap->signals[term->signal];
    BscVec *matrix = term->damps ? step->damping : step->stiffness;
    for (size_t i = 0; term->matrix && i < n * n; i++)
      matrix[i] += change * term->matrix[i];
    for (size_t i = 0; term->row && i < n; i++)
      for (size_t j = 0; j < n; j++)
        matrix[i * n + j] += change * (term->row[i] * term->row[j]);
    for (size_t i = term->first; i < term->end; i++)
      matrix[i * spread + i - first_of(spread, i)] +=
          change * (2 * step->structure->reduction->basis->omega[i]);
  }
}

/* g + (what the changes need for the motion that g causes) = -(what they need for the free one) */
static void build_system(const Step *step) {
  const size_t spread = step->spread, width = step->width;
  const double rate = 1 / step->propagator->h;
  for (size_t i = 0; i < step->n; i++) {
    BscVec *upper = step->system + 4 * i * spread, *lower = upper + 2 * spread;
    const size_t first = first_of(spread, i);
    for (size_t j = 0; j < 2 * spread; j++) {
      upper[j] = vec_all(2 * first + j == 2 * i);
      lower[j] = vec_all(2 * first + j == 2 * i + 1);
    }
    for (size_t k = first; k < first + spread; k++) {
      const BscResponse *row = step->propagator->forces + 2 * k * width;
      const size_t column = 2 * (first_of(width, k) - first);
      for (size_t j = 0; j < 2 * width; j++)
        resist(step, i * spread + k - first, vec_all(row[j].mean), vec_all(row[j].rise),
               vec_all(row[j].rise * rate), vec_all(3 * rate * (row[j].rise - 2 * row[j].mean)),
               &upper[column + j], &lower[column + j]);
    }
  }
}

/* Without pivoting, as each leading block is the same problem on fewer coordinates. The diagonal
 * holds the pivots' reciprocals. */
static void factor(BscVec *a, size_t size) {
  for (size_t k = 0; k < size; k++) {
    BscVec *pivot = a + k * size;
    pivot[k] = 1 / pivot[k];
    for (size_t i = k + 1; i < size; i++) {
      BscVec *row = a + i * size;
      const BscVec share = row[k] *= pivot[k];
      for (size_t j = k + 1; j < size; j++)
        row[j] -= share * pivot[j];
    }
  }
}

static void solve(const Step *step, BscVec *force) {
  const size_t size = 2 * step->spread;
  for (size_t first = 0; step->leap->n_varying > 0 && first < 2 * step->n; first += size) {
    const BscVec *a = step->system + first * size;
    BscVec *x = force + first;
    for (size_t k = 0; k < size; k++)
      for (size_t i = k + 1; i < size; i++)
        x[i] -= a[i * size + k] * x[k];
    for (size_t k = size; k-- > 0;) {
      const BscVec value = x[k] *= a[k * size + k];
      for (size_t i = 0; i < k; i++)
        x[i] -= a[i * size + k] * value;
    }
  }
}

static void find_link_gains(const Step *step) {
  const size_t n = step->n, count = 2 * step->n_links;
  for (size_t cause = 0; cause < count; cause++) {
    const double *pushed = bsc_structure_link_row(step->structure, cause / 2);
    BscVec *force = step->link_forces + cause * 2 * n, *gains = step->link_gains + cause * count;
    for (size_t i = 0; i < 2 * n; i++)
      force[i] = vec_all(i % 2 == cause % 2 ? -pushed[i / 2] : 0);
    solve(step, force);
    for (size_t l = 0; l < count; l++)
      gains[l] = vec_all(0);
    for (size_t i = 0; i < n; i++) {
      const Motion motion = response_to(step, i, force);
      for (size_t l = 0; l < step->n_links; l++) {
        const double weight = bsc_structure_link_row(step->structure, l)[i];
        gains[2 * l] += weight * motion.rise;
        gains[2 * l + 1] += weight * motion.mean;
      }
    }
  }
}

/* An input over a substep, by powers of its fraction. Both return how many there are. */
BSC_INLINE size_t known_powers(const Step *step, const BscStep *row, size_t input, size_t substep,
                               BscVec powers[BSC_MOST_POWERS]) {
  const size_t count = step->leap->n_powers;
  double y[BSC_MOST_POWERS] = {0};
  for (size_t i = 0; i < count; i++)
    y[i] = bsc_step_input(row, step->leap->sampling->hold, input,
                          ((double)substep + (double)i / (double)MAX(count - 1, 1)) /
                              (double)row->substeps);
  /* Newton's forward differences */
  const double first = y[1] - y[0], second = y[2] - 2 * y[1] + y[0],
               third = y[3] - 3 * (y[2] - y[1]) - y[0];
  powers[0] = vec_all(y[0]);
  powers[1] = vec_all(count == 2 ? first : 3 * first - 1.5 * second + third);
  powers[2] = vec_all(4.5 * (second - third));
  powers[3] = vec_all(4.5 * third);
  return count;
}

BSC_INLINE size_t unknown_powers(const Step *step, const BscStep *row, size_t input, size_t substep,
                                 BscVec powers[BSC_MOST_POWERS]) {
  const BscComponent *ramp = step->leap->ramps[input];
  powers[0] = BSC_VEC(step->frame->values[step->leap->inputs[input]], step->v);
  if (!ramp)
    return 1;
  /* The mean of the process after dt is (f (1 + λ dt) + f' dt) exp(-λ dt). */
  const double s = ROOT3 * row->dt / ramp->length, decay = exp(-s);
  powers[1] = ((decay * (1 + s) - 1) * powers[0] + decay * row->dt * *state(step, ramp->partner)) *
              (1 / (double)row->substeps);
  powers[0] += (double)substep * powers[1];
  return 2;
}

BSC_INLINE size_t input_powers(const Step *step, const BscStep *row, size_t input, size_t substep,
                               BscVec powers[BSC_MOST_POWERS]) {
  return input < step->leap->sampling->n_inputs ? known_powers(step, row, input, substep, powers)
                                                : unknown_powers(step, row, input, substep, powers);
}

static void move_freely(const Step *step, const BscStep *row, size_t substep) {
  const BscLeap *leap = step->leap;
  const size_t n = step->n, width = step->width;
  for (size_t i = 0; i < n; i++) {
    const BscResponse *responses = step->propagator->states + 2 * i * width;
    Motion of_q = {0}, of_rate = {0};
    for (size_t j = 0; j < width; j++) {
      respond(&of_q, responses[2 * j], *state(step, first_of(width, i) + j));
      respond(&of_rate, responses[2 * j + 1], *state(step, n + first_of(width, i) + j));
    }
    step->motion[i] =
        (Motion){of_q.rise + of_rate.rise, of_q.mean + of_rate.mean, of_q.rate + of_rate.rate};
  }
  for (size_t input = 0; input < leap->n_inputs; input++) {
    BscVec powers[BSC_MOST_POWERS];
    const size_t count = input_powers(step, row, input, substep, powers);
    for (size_t p = 0; p < count; p++) {
      const BscResponse *responses = step->propagator->inputs + (input * leap->n_powers + p) * n;
      for (size_t i = 0; i < n; i++)
        respond(&step->motion[i], responses[i], powers[p]);
    }
  }
}

static void apply_force(const Step *step) {
  for (size_t i = 0; i < step->n; i++) {
    const Motion more = response_to(step, i, step->force);
    step->motion[i].rise += more.rise;
    step->motion[i].mean += more.mean;
    step->motion[i].rate += more.rate;
  }
}

static void find_parameters_force(const Step *step) {
  const double rate = 1 / step->propagator->h;
  for (size_t i = 0; i < 2 * step->n; i++)
    step->force[i] = vec_all(0);
  for (size_t k = 0; k < step->n; k++) {
    const Motion motion = step->motion[k];
    const BscVec mean = -(*state(step, k) + motion.mean), rise = -motion.rise,
                 bend = 3 * rate * (2 * motion.mean - motion.rise);
    /* Both changes are symmetric, so their row k serves as their column. */
    for (size_t j = 0, i = first_of(step->spread, k); j < step->spread; j++, i++)
      resist(step, k * step->spread + j, mean, rise, rise * rate, bend, &step->force[2 * i],
             &step->force[2 * i + 1]);
  }
  solve(step, step->force);
}

/* One pass for one link, with the latest forces of all. Returns the lanes that have not settled. */
BSC_INLINE BscMask improve_link(const Step *step, size_t index) {
  const BscLink *link = &step->structure->links[index];
  const BscTile *x = step->frame->values;
  const double h = step->propagator->h,
               slope = bsc_structure_hysteresis_slope(step->structure, index);
  LinkState *own = &step->links[index];
  BscVec rise = own->rise, mean = own->mean;
  for (size_t cause = 0; cause < 2 * step->n_links; cause++) {
    const BscVec *gains = step->link_gains + 2 * (cause * step->n_links + index),
                 force = step->links[cause / 2].force[cause % 2];
    rise += gains[0] * force;
    mean += gains[1] * force;
  }
  const BscVec middle = own->start + mean, reach = rise * (.5 / ROOT3),
               bend = (rise - 2 * mean) * (ROOT3 / h);
  const BscVec drifts[] = {middle - reach, middle + reach},
               rates[] = {rise * (1 / h) - bend, rise * (1 / h) + bend};
  if (link->z != BSC_NONE) {
    const BscVec early = h * bsc_link_hysteresis_rate(link, x, step->v, rates[0], own->z[0]),
                 late = h * bsc_link_hysteresis_rate(link, x, step->v, rates[1], own->z[1]);
    own->z[0] = own->z_start + .25 * early + (.25 - ROOT3 / 6) * late;
    own->z[1] = own->z_start + (.25 + ROOT3 / 6) * early + .25 * late;
    own->z_end = own->z_start + .5 * (early + late);
  }
  BscVec forces[2], size = {0};
  for (size_t p = 0; p < 2; p++) {
    const BscVec whole = bsc_structure_link_force(link, x, step->v, drifts[p], rates[p], own->z[p]);
    forces[p] = whole - slope * drifts[p];
    size += vec_abs(whole) + vec_abs(slope * drifts[p]);
  }
  const BscVec g0 = .5 * (forces[0] + forces[1]), g1 = ROOT3 / 2 * (forces[1] - forces[0]);
  const BscVec change = vec_abs(g0 - own->force[0]) + vec_abs(g1 - own->force[1]);
  own->force[0] = g0;
  own->force[1] = g1;
  return change > settled_below * size;
}

static void find_links_force(const Step *step) {
  const size_t n = step->n;
  for (size_t l = 0; l < step->n_links; l++) {
    const double *row = bsc_structure_link_row(step->structure, l);
    const size_t z = step->structure->links[l].z;
    LinkState own = {0};
    for (size_t i = 0; i < n; i++) {
      own.start += row[i] * *state(step, i);
      own.rise += row[i] * step->motion[i].rise;
      own.mean += row[i] * step->motion[i].mean;
    }
    if (z != BSC_NONE)
      own.z_start = own.z[0] = own.z[1] = *state(step, z);
    step->links[l] = own;
  }
  for (size_t pass = 0, moving = 1; moving && pass < MOST_PASSES; pass++) {
    BscMask unsettled = {0};
    for (size_t l = 0; l < step->n_links; l++)
      unsettled |= improve_link(step, l);
    moving = 0;
    for (size_t i = 0; i < BSC_WIDTH; i++)
      moving |= (size_t)unsettled[i];
  }
  for (size_t i = 0; i < 2 * n; i++)
    step->force[i] = vec_all(0);
  for (size_t cause = 0; cause < 2 * step->n_links; cause++)
    for (size_t i = 0; i < 2 * n; i++)
      step->force[i] +=
          step->link_forces[cause * 2 * n + i] * step->links[cause / 2].force[cause % 2];
  for (size_t l = 0; l < step->n_links; l++)
    if (step->structure->links[l].z != BSC_NONE)
      *state(step, step->structure->links[l].z) = step->links[l].z_end;
}

BSC_INLINE void advance_states(const Step *step) {
  for (size_t i = 0; i < step->n; i++) {
    *state(step, i) += step->motion[i].rise;
    *state(step, step->n + i) = step->motion[i].rate;
  }
}

BSC_INLINE void respond_in_lanes(Motion *motion, const BscLaneResponse *response, size_t v,
                                 BscVec cause) {
  motion->rise += BSC_VEC(response->rise, v) * cause;
  motion->rate += BSC_VEC(response->rate, v) * cause;
}

/* Each lane is then a linear structure of its own, and `row` has one substep. */
static void take_held_step(const Step *step, const BscLanePropagator *lanes, const BscStep *row) {
  const size_t n = step->n, width = lanes->width;
  for (size_t i = 0; i < n; i++) {
    const BscLaneResponse *responses = lanes->states + 2 * i * width;
    Motion motion = {0};
    for (size_t j = 0; j < width; j++) {
      respond_in_lanes(&motion, &responses[2 * j], step->v, *state(step, first_of(width, i) + j));
      respond_in_lanes(&motion, &responses[2 * j + 1], step->v,
                       *state(step, n + first_of(width, i) + j));
    }
    step->motion[i] = motion;
  }
  for (size_t input = 0; input < step->leap->n_inputs; input++) {
    BscVec powers[BSC_MOST_POWERS];
    const size_t count = input_powers(step, row, input, 0, powers);
    for (size_t p = 0; p < count; p++)
      for (size_t i = 0; i < n; i++)
        respond_in_lanes(&step->motion[i],
                         &lanes->inputs[(input * step->leap->n_powers + p) * n + i], step->v,
                         powers[p]);
  }
  advance_states(step);
}

static void take_step(const Step *step, const BscStep *row) {
  const gboolean varies = step->leap->n_varying > 0;
  if (varies) {
    gather_changes(step);
    build_system(step);
    for (size_t first = 0; first < step->n; first += step->spread)
      factor(step->system + 4 * first * step->spread, 2 * step->spread);
  }
  find_link_gains(step);
  for (size_t substep = 0; substep < row->substeps; substep++) {
    move_freely(step, row, substep);
    if (varies) {
      find_parameters_force(step);
      apply_force(step);
    }
    if (step->n_links > 0) {
      find_links_force(step);
      apply_force(step);
    }
    advance_states(step);
  }
}

static gboolean has_nonlinear_link(const BscStructure *structure, const BscFrame *frame) {
  for (size_t l = 0; l < structure->source.options.links.count; l++)
    if (bsc_link_is_nonsmooth(&structure->source.options.links.items[l].law) ||
        !bsc_tile_is_all(&frame->values[structure->links[l].kc], 0))
      return TRUE;
  return FALSE;
}

void BSC_KERNEL_TABLE(bsc_structure_leap)(BscLeap *workspace, const BscFrame *frame,
                                          const BscStep *row) {
  const BscStructure *structure = workspace->structure;
  const size_t n = structure->n;
  if (!structure->reduction) {
    for (size_t i = 0; i < structure->model.n_states; i++)
      clear_tile(bsc_batch_tile(frame->states, i, 0), NAN);
    return;
  }
  if (row->dt == 0)
    return;
  Step step = {workspace, structure, .frame = frame, .n = n,
               .motion = (Motion *)workspace->scratch};
  step.n_links = has_nonlinear_link(structure, frame) ? structure->source.options.links.count : 0;
  if (workspace->lanes && step.n_links == 0 && row->dt == workspace->sampling->dt) {
    const BscLanePropagator *lanes = bsc_leap_lanes(workspace, frame);
    BscStep whole = *row;
    whole.substeps = 1;
    for (step.v = 0; step.v < BSC_TILE_VECTORS; step.v++)
      take_held_step(&step, lanes, &whole);
    return;
  }
  step.propagator = bsc_leap_propagator(workspace, frame, row->dt / (double)row->substeps);
  step.width = workspace->coupled ? n : 1;
  step.spread = workspace->varying_couples ? n : step.width;
  const BscLeapScratch sizes = bsc_leap_scratch(workspace, step.spread > 1);
  step.force = (BscVec *)workspace->scratch + sizes.motion;
  step.stiffness = step.force + sizes.force;
  step.damping = step.stiffness + sizes.change / 2;
  step.system = step.stiffness + sizes.change;
  step.link_forces = step.system + sizes.system;
  step.link_gains = step.link_forces + sizes.link_forces;
  step.links = (LinkState *)(step.link_gains + sizes.link_gains);
  for (step.v = 0; step.v < BSC_TILE_VECTORS; step.v++)
    take_step(&step, row);
}
