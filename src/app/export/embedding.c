#include "app/export/embedding.h"

#include "base/error.h"

gboolean bsc_embedding_gives_away(const BscScenario *scenario, gboolean embedded) {
  return embedded && bsc_scenario_options(scenario)->data.simulated;
}

const char *bsc_embedding_describe(const BscScenario *scenario, gboolean embedded) {
  if (!embedded)
    return _("The file holds only the picture.");
  return bsc_embedding_gives_away(scenario, embedded)
             ? _("The file holds the model, the filters and the simulation with its true values. "
                 "That gives the answer away.")
             : _("The file holds the model, the filters and the paths of the records, but none of "
                 "their data.");
}

const char *bsc_embedding_copied(const BscScenario *scenario, gboolean embedded) {
  if (!embedded)
    return _("Copied the figure");
  return bsc_embedding_gives_away(scenario, embedded)
             ? _("Copied the figure, with its scenario and true values")
             : _("Copied the figure, with its scenario");
}
