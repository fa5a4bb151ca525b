#include "analysis/adoption-damping.h"

#include "base/error.h"
#include "base/number.h"
#include "models/structure/structure.h"
#include "settings/json.h"

#include <math.h>

enum { DIGITS = 4 };

static double ratio_of(const BscDampingOptions *ratios, size_t mode) {
  return ratios->has_all ? ratios->all
                         : ratios->by_mode.items[MIN(mode, ratios->by_mode.count - 1)];
}

BscScenario *bsc_adoption_keep_damping(const BscScenario *before, BscScenario *adopted,
                                       GCancellable *cancellable, GError **error) {
  const BscStructure *old = bsc_model_structure(bsc_scenario_model(before));
  const BscStructure *now = bsc_model_structure(bsc_scenario_model(adopted));
  const BscDampingOptions *ratios = now ? &now->source.options.damping_ratio : NULL;
  if (!old || !ratios || (!ratios->has_all && ratios->by_mode.count == 0))
    return bsc_scenario_ref(adopted);
  if (!bsc_model_prepare_cancellable(&old->model, cancellable, error) ||
      !bsc_model_prepare_cancellable(&now->model, cancellable, error))
    return NULL;
  const BscBasis *from = bsc_structure_basis(old), *to = bsc_structure_basis(now);
  g_autoptr(JsonNode) list = bsc_json_list();
  gboolean moved = FALSE;
  for (size_t i = 0; i < MIN(from->count, to->count); i++) {
    const double factor =
        from->omega[i] > 0 && to->omega[i] > 0 ? from->omega[i] / to->omega[i] : 1;
    moved |= fabs(factor - 1) > 1e-3;
    json_array_add_double_element(json_node_get_array(list),
                                  bsc_round_to_digits(factor * ratio_of(ratios, i), DIGITS));
  }
  if (!moved)
    return bsc_scenario_ref(adopted);
  BscScenario *by_mode =
      bsc_scenario_with(adopted, "model.damping_ratio", bsc_json_copy(list), NULL);
  /* Where the scenario names the one ratio of all modes, as an unknown, the lowest mode decides. */
  return by_mode ? by_mode
                 : bsc_scenario_with(adopted, "model.damping_ratio",
                                     bsc_json_copy(json_array_get_element(json_node_get_array(list),
                                                                          (guint)to->n_rigid)),
                                     error);
}
