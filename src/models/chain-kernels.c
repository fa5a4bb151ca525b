/* One walk down the chain serves every use, and is compiled once for each.
 *
 * As u' = v, an RK4 stage needs only the accelerations of the stages before it (Nyström's form), so
 * no stage's state is ever stored. */
#include "models/chain.h"
#include "models/link-law.h"

/* 0 to 3 are the stages of RK4. */
enum { LAST_STAGE = 3, SLOPES, OUTPUTS, ALL_OUTPUTS };

typedef struct {
  int use;
  size_t n;
  BscBatch states;
  BscTile *signals, *slopes;
  double h;
} Walk;

typedef struct {
  BscVec u, v;
} Motion;

BSC_INLINE BscVec *state(const Walk *walk, size_t i, size_t v) {
  return &BSC_VEC(*bsc_batch_tile(walk->states, i, 0), v);
}

BSC_INLINE BscVec *slope(const Walk *walk, size_t i, int stage, size_t v) {
  return &BSC_VEC(walk->slopes[3 * i + (size_t)stage], v);
}

/* A velocity or a hysteretic force, at a stage. */
BSC_INLINE BscVec staged(const Walk *walk, size_t i, int stage, size_t v) {
  if (stage == 0 || stage > LAST_STAGE)
    return *state(walk, i, v);
  return *state(walk, i, v) +
         (stage == LAST_STAGE ? walk->h : walk->h / 2) * *slope(walk, i, stage - 1, v);
}

BSC_INLINE Motion motion_of(const Walk *walk, size_t mass, size_t v) {
  Motion motion = {*state(walk, mass, v), staged(walk, walk->n + mass, walk->use, v)};
  if (walk->use > 0 && walk->use <= LAST_STAGE)
    motion.u += (walk->use == LAST_STAGE ? walk->h : walk->h / 2) *
                staged(walk, walk->n + mass, walk->use - 1, v);
  return motion;
}

/* Does with the derivative of a velocity or a hysteretic force what the use asks. */
BSC_INLINE void take_slope(const Walk *walk, size_t i, size_t v, BscVec value) {
  if (walk->use < LAST_STAGE)
    *slope(walk, i, walk->use, v) = value;
  if (walk->use == LAST_STAGE)
    *state(walk, i, v) +=
        walk->h * (1. / 6) *
        (*slope(walk, i, 0, v) + 2 * (*slope(walk, i, 1, v) + *slope(walk, i, 2, v)) + value);
  if (walk->use == SLOPES)
    BSC_VEC(walk->slopes[i], v) = value;
}

/* Hysteresis, friction and contact. */
BSC_INLINE BscVec nonsmooth_force(const Walk *walk, const BscLink *link, size_t v, BscVec drift,
                                  BscVec rate) {
  const BscTile *x = walk->signals;
  BscVec force = {0};
  if (link->z != BSC_NONE) {
    force = staged(walk, link->z, walk->use, v);
    take_slope(walk, link->z, v, bsc_link_hysteresis_rate(link, x, v, rate, force));
  }
  return bsc_link_add_friction_and_contact(link, x, v, drift, rate, force);
}

/* From the top down, a[i] = (f[i] - r[i] + r[i+1]) / m[i]. */
BSC_INLINE void balance(const BscChain *chain, const Walk *walk, gboolean plain) {
  const size_t n = walk->n;
  BscTile *x = walk->signals;
  const BscTile *shaking = &x[chain->ground];
  Motion own[BSC_TILE_VECTORS];
  BscVec above[BSC_TILE_VECTORS] = {0};
  BSC_EACH(v)
    own[v] = motion_of(walk, n - 1, v);
  for (size_t i = n; i-- > 0;) {
    const BscLink *link = &chain->links[i];
    const BscTile *m = &x[link->m], *k = &x[link->k], *c = &x[link->c], *kc = &x[link->kc],
                  *f = &x[link->f];
    Motion below[BSC_TILE_VECTORS] = {0};
    if (i > 0)
      BSC_EACH(v)
        below[v] = motion_of(walk, i - 1, v);
    BSC_EACH(v) {
      const BscVec drift = own[v].u - below[v].u, rate = own[v].v - below[v].v;
      BscVec force =
          (BSC_VEC(*k, v) + BSC_VEC(*kc, v) * drift * drift) * drift + BSC_VEC(*c, v) * rate;
      if (!plain)
        force += nonsmooth_force(walk, link, v, drift, rate);
      /* The reciprocal does not wait for the force, as a division would. */
      const BscVec acceleration = (BSC_VEC(*f, v) - force + above[v]) * (1 / BSC_VEC(*m, v));
      if (walk->use == LAST_STAGE)
        *state(walk, i, v) += walk->h * (*state(walk, n + i, v) + walk->h * (1. / 6) *
                                                                      (*slope(walk, n + i, 0, v) +
                                                                       *slope(walk, n + i, 1, v) +
                                                                       *slope(walk, n + i, 2, v)));
      if (walk->use == SLOPES)
        BSC_VEC(walk->slopes[i], v) = own[v].v;
      take_slope(walk, n + i, v, acceleration - BSC_VEC(*shaking, v));
      if (walk->use >= OUTPUTS)
        BSC_VEC(x[link->a], v) = acceleration;
      if (walk->use == ALL_OUTPUTS) {
        BSC_VEC(x[link->d], v) = drift;
        BSC_VEC(x[link->r], v) = force;
      }
      above[v] = force;
      own[v] = below[v];
    }
  }
}

BSC_INLINE void walk_down(const BscModel *model, const BscFrame *frame, int use, double h,
                          BscTile *slopes) {
  const BscChain *chain = (const BscChain *)model;
  const Walk walk = {use, chain->n_masses, frame->states, frame->values, slopes, h};
  if (chain->plain)
    balance(chain, &walk, TRUE);
  else
    balance(chain, &walk, FALSE);
}

static void evolve(const BscModel *model, const BscFrame *frame, BscTile *out) {
  walk_down(model, frame, SLOPES, 0, out);
}

static void observe(const BscModel *model, const BscFrame *frame) {
  if (frame->on_demand)
    walk_down(model, frame, ALL_OUTPUTS, 0, NULL);
  else
    walk_down(model, frame, OUTPUTS, 0, NULL);
}

static void stage(const BscModel *model, const BscFrame *frame, int number, double h,
                  BscTile *slopes) {
  if (number == 0)
    walk_down(model, frame, 0, h, slopes);
  else if (number == 1)
    walk_down(model, frame, 1, h, slopes);
  else if (number == 2)
    walk_down(model, frame, 2, h, slopes);
  else
    walk_down(model, frame, LAST_STAGE, h, slopes);
}

const BscModelKernels BSC_KERNEL_TABLE(bsc_chain_kernels) = {evolve, observe, stage};
