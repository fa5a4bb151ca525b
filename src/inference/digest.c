#include "inference/digest.h"

#include <math.h>
#include <string.h>

static char *digest_column(const double *values, size_t rows) {
  g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
  for (size_t row = 0; row < rows; row++) {
    /* Gaps and zeros have several forms each. */
    const double value = isnan(values[row]) ? NAN : values[row] + 0.;
    g_checksum_update(checksum, (const guchar *)&value, sizeof value);
  }
  return g_strdup(g_checksum_get_string(checksum));
}

static int compare_texts(gconstpointer a, gconstpointer b) {
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

char *bsc_data_digest(const BscScenario *scenario, const BscDataset *dataset, BscList list) {
  g_autoptr(GPtrArray) columns = g_ptr_array_new_null_terminated(1, g_free, TRUE);
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, list); i++)
    g_ptr_array_add(
        columns,
        digest_column(dataset->recorded[bsc_scenario_listed(scenario, list, i)], dataset->rows));
  g_ptr_array_sort(columns, compare_texts);
  return g_strjoinv(" ", (char **)columns->pdata);
}
