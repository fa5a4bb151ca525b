#include "simulation/simulation-file.h"

#include "records/table.h"

gboolean bsc_simulation_is_truth(const BscScenario *scenario, const char *column) {
  const size_t signal = bsc_model_find(bsc_scenario_model(scenario), column);
  return g_str_has_prefix(column, "true_") ||
         (signal != BSC_NONE && bsc_scenario_lists(scenario, BSC_LIST_UNKNOWN, signal));
}

gboolean bsc_simulation_write(const BscScenario *scenario, const BscRecord *record,
                              gboolean with_truth, const char *path, GError **error) {
  g_autofree BscTableColumn *columns = g_new(BscTableColumn, record->n_columns + 1);
  size_t count = 0;
  columns[count++] = (BscTableColumn){"t", record->time};
  for (size_t i = 0; i < record->n_columns; i++)
    if (with_truth || !bsc_simulation_is_truth(scenario, record->columns[i].name))
      columns[count++] = (BscTableColumn){record->columns[i].name, record->columns[i].values};
  return bsc_table_write(&(BscTable){record->rows, count, columns}, BSC_TABLE_CSV, path, error);
}
