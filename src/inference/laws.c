#include "inference/laws.h"

#include "base/error.h"
#include "base/number.h"
#include "run/pass.h"
#include "settings/json.h"

#include <math.h>

const BscChoice bsc_laws[BSC_N_LAWS] = {{"linear", N_("Linear")},
                                        {"cubic", N_("Cubic")},
                                        {"friction", N_("Friction")},
                                        {"hysteresis", N_("Hysteresis")}};

/* Every law gets the same prior for its force at the link's usual motion: log-normal, about this
 * share of the link's force, and so many decades wide. Its shape gets a narrower one. */
static const double force_share = .2, force_decades = .75, shape_decades = .5;

size_t bsc_likely_link(const BscScenario *scenario) {
  const BscChain *chain = bsc_scenario_chain(scenario);
  for (size_t i = 0; chain && i < chain->n_masses; i++) {
    const BscDofOptions *dof = &bsc_scenario_options(scenario)->model.dofs.items[i];
    if (dof->kc != 0 || dof->has_kh || dof->has_fc || dof->has_kg ||
        bsc_scenario_lists(scenario, BSC_LIST_UNKNOWN, chain->links[i].kc))
      return i;
  }
  return 0;
}

/* Of one estimate less another, which may be BSC_NONE. */
static double root_mean_square(const BscResult *result, size_t signal, size_t less) {
  const double *a = bsc_result_find(result, signal)->mean,
               *b = less != BSC_NONE ? bsc_result_find(result, less)->mean : NULL;
  double sum = 0;
  for (size_t row = 0; row < result->rows; row++)
    sum += pow(a[row] - (b ? b[row] : 0), 2);
  return sqrt(sum / (double)result->rows);
}

gboolean bsc_link_motion(BscScenario *scenario, BscDataset *dataset, size_t link,
                         GCancellable *cancellable, BscLinkMotion *motion, GError **error) {
  const BscChain *chain = bsc_scenario_chain(scenario);
  if (!chain)
    return bsc_fail(error, _("Only a chain’s link can be given other laws. For another model, "
                             "write each candidate as a scenario or pin it."));
  if (link >= chain->n_masses)
    return bsc_fail(error, _("The chain has no link %zu."), link + 1);
  if (bsc_scenario_n_filters(scenario) == 0)
    return bsc_fail(error, _("A likelihood needs a filter and a measured signal."));
  g_autoptr(BscResult) result =
      bsc_run_filter(scenario, dataset, 0, BSC_OUTPUTS_ALL, NULL, cancellable, error);
  if (!result)
    return FALSE;
  if (result->failure)
    return bsc_fail(error, _("The laws take their scale from the first filter, which diverged: %s"),
                    result->failure);
  const size_t velocity = chain->n_masses + link;
  *motion = (BscLinkMotion){link, root_mean_square(result, chain->links[link].d, BSC_NONE),
                            root_mean_square(result, velocity, link > 0 ? velocity - 1 : BSC_NONE),
                            root_mean_square(result, chain->links[link].r, BSC_NONE)};
  return isnormal(motion->drift * motion->rate * motion->force) ||
         bsc_fail(error, _("Link %zu hardly moves in this record, so its law cannot be told."),
                  link + 1);
}

typedef struct {
  const BscScenario *scenario;
  JsonNode *document;
  size_t link;
  gboolean simulated;
} Draft;

static BscValue at(const Draft *draft, const char *path) {
  return bsc_value_at((BscValue){&bsc_scenario_setting, draft->document}, path);
}

static void put(const Draft *draft, const char *path, JsonNode *value) {
  bsc_json_set(draft->document, path, value, NULL);
}

/* The signal of that family on the link, in a map. */
static void put_entry(const Draft *draft, const char *map, const char *family, JsonNode *value) {
  if (value || at(draft, map).node)
    put(draft, BSC_KEY("%s.%s%zu", map, family, draft->link + 1), value);
}

static JsonNode *number(double value) {
  return bsc_json_number(bsc_round_to_digits(value, 4));
}

static void put_element(const Draft *draft, const char *key, JsonNode *value) {
  put(draft, BSC_KEY("model.dofs.%zu.%s", draft->link, key), value);
}

static void unlist(const Draft *draft, const char *list, const char *name) {
  for (size_t i = bsc_value_length(at(draft, list), ""); i-- > 0;)
    if (g_str_equal(bsc_value_text(bsc_value_item(at(draft, list), i), ""), name))
      put(draft, BSC_KEY("%s.%zu", list, i), NULL);
}

/* A family's entry goes too, once the link was its last member. */
static void forget(const Draft *draft, const char *family, gboolean vanishes) {
  static const char *const maps[] = {"x0", "P0", "Q", "estimate", "infer.Q"};
  const BscModel *model = bsc_scenario_model(draft->scenario);
  gboolean alone = vanishes;
  for (size_t i = 0; i < model->n_signals; i++)
    alone &= !g_str_equal(model->signals[i].family, family) ||
             model->signals[i].number == draft->link + 1;
  for (size_t owner = 0; owner <= bsc_scenario_n_filters(draft->scenario); owner++)
    for (size_t i = 0; i < (owner == 0 ? G_N_ELEMENTS(maps) : 3); i++) {
      g_autofree char *map =
          owner == 0 ? g_strdup(maps[i]) : g_strdup_printf("filters.%zu.%s", owner - 1, maps[i]);
      put_entry(draft, map, family, NULL);
      if (alone && at(draft, map).node)
        put(draft, BSC_KEY("%s.%s", map, family), NULL);
    }
  unlist(draft, "unknown", BSC_KEY("%s%zu", family, draft->link + 1));
  if (vanishes)
    unlist(draft, "report", BSC_KEY("%s%zu", family, draft->link + 1));
}

/* A simulation takes its truth from the model, unless it has a value of its own. */
static void keep_truth(const Draft *draft, const char *key, double otherwise) {
  const BscModel *model = bsc_scenario_model(draft->scenario);
  const size_t signal = bsc_model_find(model, BSC_KEY("%s%zu", key, draft->link + 1));
  if (draft->simulated)
    put_entry(
        draft, "data.simulate.parameters", key,
        bsc_json_number(
            signal == BSC_NONE
                ? otherwise
                : bsc_signal_value(&bsc_scenario_options(draft->scenario)->data.simulate.parameters,
                                   &model->signals[signal], model->signals[signal].value)));
}

/* An element that a simulation's truth has must stay in the model, where it exerts no force. */
static void strip(const Draft *draft) {
  static const struct {
    const char *key;
    gboolean force;
  } keys[] = {{"kc", TRUE}, {"kh", TRUE},  {"beta", FALSE}, {"gamma", FALSE},
              {"fc", TRUE}, {"vc", FALSE}, {"kg", TRUE},    {"gap", FALSE}};
  const BscModel *model = bsc_scenario_model(draft->scenario);
  for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
    if (bsc_model_find(model, BSC_KEY("%s%zu", keys[i].key, draft->link + 1)) == BSC_NONE)
      continue;
    keep_truth(draft, keys[i].key, 0);
    forget(draft, keys[i].key, i > 0 && !draft->simulated);
    if (i == 0 || !draft->simulated)
      put_element(draft, keys[i].key, NULL);
    else if (keys[i].force)
      put_element(draft, keys[i].key, number(0));
  }
  forget(draft, "z", !draft->simulated);
  if (draft->simulated && bsc_scenario_chain(draft->scenario)->links[draft->link].z != BSC_NONE) {
    put_entry(draft, "P0", "z", number(0));
    put_entry(draft, "Q", "z", number(0));
  }
}

static void add_unknown(const Draft *draft, const char *key, double value, double mean,
                        double variance, gboolean logarithm) {
  JsonNode *estimate = bsc_json_object();
  bsc_json_set(estimate, "logarithm", bsc_json_boolean(logarithm), NULL);
  keep_truth(draft, key, g_str_equal(key, "vc") ? value : 0);
  put_element(draft, key, number(value));
  put_entry(draft, "x0", key, number(mean));
  put_entry(draft, "P0", key, number(variance));
  put_entry(draft, "Q", key, number(0));
  put_entry(draft, "estimate", key, estimate);
  if (!at(draft, "unknown").node)
    put(draft, "unknown", bsc_json_list());
  put(draft, BSC_KEY("unknown.%zu", bsc_value_length(at(draft, "unknown"), "")),
      bsc_json_text(BSC_KEY("%s%zu", key, draft->link + 1)));
}

/* x0 and P0 are the mean and the variance of the log-normal. */
static void add_positive(const Draft *draft, const char *key, double median, double decades) {
  const double spread = pow(M_LN10 * decades, 2), mean = median * exp(spread / 2);
  add_unknown(draft, key, median, mean, mean * mean * expm1(spread), TRUE);
}

BscScenario *bsc_scenario_with_law(const BscScenario *scenario, BscLaw law,
                                   const BscLinkMotion *motion, GError **error) {
  const Draft draft = {scenario, bsc_scenario_copy_document(scenario), motion->link,
                       bsc_scenario_options(scenario)->data.simulated};
  const double force = force_share * motion->force, drift = motion->drift;
  strip(&draft);
  if (law == BSC_LAW_CUBIC)
    add_positive(&draft, "kc", force / pow(drift, 3), force_decades);
  if (law == BSC_LAW_FRICTION) {
    add_positive(&draft, "fc", force, force_decades);
    add_positive(&draft, "vc", motion->rate / 5, shape_decades);
  }
  if (law == BSC_LAW_HYSTERESIS) {
    add_positive(&draft, "kh", force / drift, force_decades);
    add_positive(&draft, "beta", 1 / drift, shape_decades);
    add_unknown(&draft, "gamma", 0, 0, 1 / (drift * drift), FALSE);
    /* z starts as uncertain as the drift, through the element's slope. */
    put_entry(&draft, "P0", "z",
              number(pow(force / drift, 2) *
                     bsc_scenario_variance(scenario, 0, BSC_NOISE_P0, motion->link)));
  }
  return bsc_scenario_new(draft.document, bsc_scenario_folder(scenario), error);
}
