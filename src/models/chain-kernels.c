#include "models/chain.h"
#include "numerics/vector.h"

/* Hysteresis, friction and contact. `slopes` is NULL when only the force is wanted. */
BSC_INLINE BscVec nonsmooth_force(const BscLink *link, const BscTile *x, size_t v, BscVec drift,
                                  BscVec rate, BscTile *slopes) {
  BscVec force = {0};
  if (link->z != BSC_NONE) {
    const BscVec z = BSC_VEC(x[link->z], v);
    force += z;
    if (slopes)
      BSC_VEC(slopes[link->z], v) = BSC_VEC(x[link->kh], v) * rate -
                                    BSC_VEC(x[link->beta], v) * vec_abs(rate) * z -
                                    BSC_VEC(x[link->gamma], v) * rate * vec_abs(z);
  }
  if (link->fc != BSC_NONE) /* tanh(s) = 1 - 2/(exp(2s) + 1) */
    force += BSC_VEC(x[link->fc], v) * (1 - 2 / (vec_exp(2 * rate / BSC_VEC(x[link->vc], v)) + 1));
  if (link->kg != BSC_NONE) {
    const BscVec gap = vec_abs(BSC_VEC(x[link->gap], v));
    force += BSC_VEC(x[link->kg], v) * (drift - vec_max(-gap, vec_min(gap, drift)));
  }
  return force;
}

/* From the top down, a[i] = (f[i] - r[i] + r[i+1]) / m[i]. Writes the slopes, or else the outputs.
 */
BSC_INLINE void balance(const BscChain *chain, BscTile *x, BscTile *slopes) {
  static const BscTile ground;
  const size_t n = chain->n_masses;
  const BscTile *shaking = &x[chain->ground];
  BscVec above[BSC_TILE_VECTORS] = {0};
  for (size_t i = n; i-- > 0;) {
    const BscLink *link = &chain->links[i];
    const BscTile *u_below = i > 0 ? &x[i - 1] : &ground,
                  *v_below = i > 0 ? &x[n + i - 1] : &ground;
    const BscTile *m = &x[link->m], *k = &x[link->k], *c = &x[link->c], *kc = &x[link->kc];
    const BscTile *f = &x[link->f];
    const gboolean plain = link->plain;
    BSC_EACH(v) {
      const BscVec velocity = BSC_VEC(x[n + i], v);
      const BscVec drift = BSC_VEC(x[i], v) - BSC_VEC(*u_below, v);
      const BscVec rate = velocity - BSC_VEC(*v_below, v);
      BscVec force =
          (BSC_VEC(*k, v) + BSC_VEC(*kc, v) * drift * drift) * drift + BSC_VEC(*c, v) * rate;
      if (G_UNLIKELY(!plain))
        force += nonsmooth_force(link, x, v, drift, rate, slopes);
      const BscVec acceleration = (BSC_VEC(*f, v) - force + above[v]) / BSC_VEC(*m, v);
      above[v] = force;
      if (slopes) {
        BSC_VEC(slopes[i], v) = velocity;
        BSC_VEC(slopes[n + i], v) = acceleration - BSC_VEC(*shaking, v);
      } else {
        BSC_VEC(x[link->a], v) = acceleration;
        BSC_VEC(x[link->d], v) = drift;
        BSC_VEC(x[link->r], v) = force;
      }
    }
  }
}

__attribute__((nonnull)) static void evolve(const BscModel *model, const BscFrame *frame,
                                            BscTile *out) {
  balance((const BscChain *)model, frame->values, out);
}

static void observe(const BscModel *model, const BscFrame *frame) {
  balance((const BscChain *)model, frame->values, NULL);
}

const BscModelKernels BSC_KERNEL_TABLE(bsc_chain_kernels) = {evolve, observe};
