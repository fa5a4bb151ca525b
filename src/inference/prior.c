#include "inference/prior.h"

#include "base/error.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <string.h>

/* Of drawing again until correlated parameters are all within their bounds. */
enum { MOST_TRIES = 10000 };

static gboolean is_parameter(const BscSystem *system, size_t component) {
  const size_t signal = system->components[component].signal;
  return signal != BSC_NONE && system->model->signals[signal].role == BSC_ROLE_PARAMETER;
}

static gboolean check_apart(const BscSystem *system, GError **error) {
  const BscSignal *signals = system->model->signals;
  for (size_t i = 0; i < system->size; i++)
    for (size_t j = bsc_covariance_first(&system->p0, i); j < i; j++)
      if (bsc_covariance_at(&system->p0, i, j) != 0 &&
          is_parameter(system, i) != is_parameter(system, j))
        return bsc_fail_at(error, "correlation.P0",
                           _("the posterior holds each parameter fixed, so it cannot take the "
                             "correlation of %s and %s; leave that pair out"),
                           signals[system->components[j].signal].name,
                           signals[system->components[i].signal].name);
  return TRUE;
}

static void add_parameter(BscPrior *prior, const BscSystem *system, size_t component) {
  const size_t index = system->components[component].signal;
  const BscSignal *signal = &system->model->signals[index];
  BscGoverned *governed = BSC_NEW(prior->arena, BscGoverned, 1);
  governed->index = component;
  prior->quantities[prior->count++] = (BscInferred){BSC_INFERRED_PARAMETER,
                                                    g_strdup(signal->name),
                                                    signal->name,
                                                    g_strdup(signal->unit),
                                                    index,
                                                    governed,
                                                    1,
                                                    system->components[component]};
}

/* The value that an entry of that kind would govern in a place, or 0 if it would govern none. */
static double governable(const BscSystem *system, BscInferredKind kind, size_t place) {
  if (kind == BSC_INFERRED_R)
    return system->sensors[place].own_deviation ? 0 : bsc_covariance_variance(&system->r, place);
  const BscComponent *component = &system->components[place];
  if (kind == BSC_INFERRED_Q)
    return is_parameter(system, place) ? 0 : component->q;
  return component->process == BSC_PROCESS_MATERN12 || component->process == BSC_PROCESS_MATERN32
             ? component->length
             : 0;
}

static char *unit_of(BscInferredKind kind, const char *unit) {
  if (kind == BSC_INFERRED_LENGTH || !*unit)
    return g_strdup(kind == BSC_INFERRED_LENGTH ? "s" : "");
  return g_strdup_printf(g_str_is_ascii(unit) && !strpbrk(unit, "/ ^") ? "%s²" : "(%s)²", unit);
}

static gboolean add_entry(BscPrior *prior, const BscSystem *system, BscInferredKind kind,
                          const BscNumberMap *map, size_t entry, GError **error) {
  static const char *const maps[] = {NULL, "Q", "R", "length"};
  static const char *const needs[] = {
      NULL, N_("needs a state or an unknown input whose Q is above 0, to centre its prior on"),
      N_("needs a measured signal that takes its variance from R"),
      N_("needs an unknown input that is a Matérn process")};
  const size_t places = kind == BSC_INFERRED_R ? system->n_measured : system->size;
  BscInferred quantity = {kind, .key = map->keys.names[entry],
                          .governed = BSC_NEW(prior->arena, BscGoverned, places)};
  for (size_t i = 0; i < places; i++) {
    const size_t signal =
        kind == BSC_INFERRED_R ? system->measured[i].signal : system->components[i].signal;
    if (signal == BSC_NONE || !(governable(system, kind, i) > 0) ||
        bsc_keys_find_signal(&map->keys, &system->model->signals[signal]) != entry)
      continue;
    if (quantity.n_governed == 0)
      quantity.signal = signal;
    quantity.governed[quantity.n_governed++] = (BscGoverned){i, governable(system, kind, i)};
  }
  if (quantity.n_governed == 0)
    return bsc_fail_at(error, BSC_KEY("infer.%s.%s", maps[kind], quantity.key), "%s",
                       _(needs[kind]));
  quantity.name = g_strconcat(maps[kind], ".", quantity.key, NULL);
  quantity.unit = unit_of(kind, system->model->signals[quantity.signal].unit);
  quantity.prior = (BscComponent){.logarithm = TRUE,
                                  .mean = log(quantity.governed[0].value),
                                  .variance = pow(M_LN10 * map->items[entry], 2)};
  prior->quantities[prior->count++] = quantity;
  return TRUE;
}

/* A variance of 0, or a correlation of ±1, leaves a column of zeros, which needs no coordinate. */
static void find_root(BscPrior *prior, const BscSystem *system) {
  prior->root = bsc_covariance_new(prior->arena, prior->count, bsc_covariance_is_full(&system->p0));
  for (size_t i = 0; i < prior->count; i++) {
    const BscInferred *quantity = &prior->quantities[i];
    bsc_covariance_set(&prior->root, i, i, quantity->prior.variance);
    for (size_t j = bsc_covariance_first(&prior->root, i); i < prior->n_parameters && j < i; j++)
      bsc_covariance_set(&prior->root, i, j,
                         bsc_covariance_at(&system->p0, quantity->governed->index,
                                           prior->quantities[j].governed->index));
  }
  bsc_covariance_factor(&prior->root);
  for (size_t i = 0; i < prior->count; i++)
    prior->quantities[i].coordinate =
        bsc_covariance_root_at(&prior->root, i, i) > 0 ? prior->size++ : BSC_NONE;
}

BscPrior *bsc_prior_new(const BscScenario *scenario, const BscSystem *system, GError **error) {
  const BscInferOptions *options = &bsc_scenario_options(scenario)->infer;
  const BscNumberMap *const maps[] = {NULL, &options->q, &options->r, &options->length};
  g_autoptr(BscPrior) prior = g_new0(BscPrior, 1);
  prior->arena = bsc_arena_new();
  prior->quantities = BSC_NEW(prior->arena, BscInferred,
                              system->size + options->q.keys.count + options->r.keys.count +
                                  options->length.keys.count);
  if (!check_apart(system, error))
    return NULL;
  for (size_t i = 0; i < system->size; i++)
    if (is_parameter(system, i))
      add_parameter(prior, system, i);
  prior->n_parameters = prior->count;
  for (BscInferredKind kind = BSC_INFERRED_Q; kind <= BSC_INFERRED_LENGTH; kind++)
    for (size_t i = 0; i < maps[kind]->keys.count; i++)
      if (!add_entry(prior, system, kind, maps[kind], i, error))
        return NULL;
  find_root(prior, system);
  return g_steal_pointer(&prior);
}

void bsc_prior_free(BscPrior *prior) {
  for (size_t i = 0; i < prior->count; i++) {
    g_free(prior->quantities[i].name);
    g_free(prior->quantities[i].unit);
  }
  bsc_arena_free(prior->arena);
  g_free(prior);
}

static gboolean is_uniform(const BscComponent *prior) {
  return prior->high > prior->low;
}

/* From the scale of the prior's mean and bounds to the quantity's unit. */
static double in_unit(const BscComponent *prior, double x) {
  return prior->logarithm ? exp(x) : x;
}

double bsc_prior_value(const BscPrior *prior, size_t quantity, const double *point) {
  const BscComponent *own = &prior->quantities[quantity].prior;
  if (is_uniform(own))
    return own->low + (own->high - own->low) *
                          gsl_cdf_ugaussian_P(point[prior->quantities[quantity].coordinate]);
  double x = own->mean;
  for (size_t k = bsc_covariance_first(&prior->root, quantity); k <= quantity; k++)
    if (prior->quantities[k].coordinate != BSC_NONE)
      x += bsc_covariance_root_at(&prior->root, quantity, k) *
           point[prior->quantities[k].coordinate];
  return in_unit(own, x);
}

gboolean bsc_prior_holds(const BscPrior *prior, const double *point) {
  for (size_t i = 0; i < prior->count; i++) {
    const BscComponent *own = &prior->quantities[i].prior;
    const double value = bsc_prior_value(prior, i, point);
    if ((own->logarithm && !(value > 0 && value < BSC_MAX_VARIANCE)) ||
        (own->bounded && (value < in_unit(own, own->min) || value > in_unit(own, own->max))))
      return FALSE;
  }
  return TRUE;
}

/* The share of the prior that lies below a bound, for a quantity that follows no other. */
static double share_below(const BscComponent *prior, double bound) {
  if (is_uniform(prior))
    return CLAMP((in_unit(prior, bound) - prior->low) / (prior->high - prior->low), 0, 1);
  return isinf(bound) ? bound > 0
                      : gsl_cdf_ugaussian_P((bound - prior->mean) / sqrt(prior->variance));
}

static gboolean follows_another(const BscPrior *prior, size_t quantity) {
  for (size_t k = bsc_covariance_first(&prior->root, quantity); k < quantity; k++)
    if (bsc_covariance_root_at(&prior->root, quantity, k) != 0)
      return TRUE;
  return FALSE;
}

void bsc_prior_draw(const BscPrior *prior, BscStream stream, double *point) {
  for (size_t attempt = 0; attempt < MOST_TRIES; attempt++) {
    for (size_t i = 0; i < prior->count; i++) {
      const BscInferred *quantity = &prior->quantities[i];
      if (quantity->coordinate == BSC_NONE)
        continue;
      const gboolean cut = quantity->prior.bounded && !follows_another(prior, i);
      const double from = cut ? share_below(&quantity->prior, quantity->prior.min) : 0,
                   to = cut ? share_below(&quantity->prior, quantity->prior.max) : 1;
      point[quantity->coordinate] = gsl_cdf_ugaussian_Pinv(
          from + (to - from) * bsc_random_uniform(bsc_stream_at(stream, attempt), i));
    }
    if (bsc_prior_holds(prior, point))
      return;
  }
}

void bsc_prior_apply(const BscPrior *prior, const double *point, BscSystem *system) {
  for (size_t i = 0; i < prior->count; i++) {
    const BscInferred *quantity = &prior->quantities[i];
    const double value = bsc_prior_value(prior, i, point);
    for (size_t k = 0; k < quantity->n_governed; k++) {
      const size_t place = quantity->governed[k].index;
      const double own =
          k == 0 ? value : value * quantity->governed[k].value / quantity->governed[0].value;
      switch (quantity->kind) {
      case BSC_INFERRED_PARAMETER:
        bsc_system_hold(system, place, own);
        break;
      case BSC_INFERRED_Q:
        bsc_system_set_variance(system, BSC_NOISE_Q, system->components[place].signal, own);
        break;
      case BSC_INFERRED_R:
        bsc_system_set_variance(system, BSC_NOISE_R, system->measured[place].signal, own);
        break;
      case BSC_INFERRED_LENGTH:
        bsc_system_set_length(system, place, own);
        break;
      }
    }
  }
  bsc_system_update(system);
}
