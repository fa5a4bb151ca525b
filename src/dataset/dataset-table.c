#include "dataset/dataset-table.h"

static void clear_column(gpointer column) {
  g_free((char *)((BscTableColumn *)column)->name);
}

static void add(GArray *columns, const char *prefix, const char *name, const double *values) {
  if (!values)
    return;
  const BscTableColumn column = {g_strconcat(prefix, name, NULL), values};
  g_array_append_val(columns, column);
}

GArray *bsc_dataset_columns(const BscDataset *dataset, const BscScenario *scenario) {
  const BscModel *model = bsc_scenario_model(scenario);
  GArray *columns = g_array_new(FALSE, FALSE, sizeof(BscTableColumn));
  g_array_set_clear_func(columns, clear_column);
  add(columns, "", "t", dataset->time);
  for (size_t i = 0; i < model->n_signals; i++)
    add(columns, "", model->signals[i].name, dataset->recorded[i]);
  g_autoptr(GHashTable) stated = g_hash_table_new(g_str_hash, g_str_equal);
  for (size_t i = 0; i < model->n_signals; i++) {
    const char *name = bsc_scenario_sensor(scenario, i).sd_column;
    if (dataset->deviations[i] && g_hash_table_add(stated, (gpointer)name))
      add(columns, "", name, dataset->deviations[i]);
  }
  for (size_t i = 0; i < model->n_signals; i++)
    add(columns, "true_", model->signals[i].name, dataset->truth[i]);
  return columns;
}

gboolean bsc_columns_write_present(const GArray *columns, const BscRowNumbers *numbers, size_t rows,
                                   BscTableFormat format, const char *path, GError **error) {
  g_autoptr(BscArena) arena = bsc_arena_new();
  g_autofree BscTableColumn *kept = g_memdup2(columns->data, columns->len * sizeof *kept);
  size_t present = rows;
  for (guint i = 0; numbers->n_absences > 0 && i < columns->len; i++) {
    double *values = BSC_NEW(arena, double, rows);
    present = bsc_rows_present(numbers, kept[i].values, rows, values);
    kept[i].values = values;
  }
  return bsc_table_write(&(BscTable){present, columns->len, kept}, format, path, error);
}
