#include "figures/text-table.h"

BscTextTable *bsc_text_table_new(size_t n_names) {
  BscTextTable *table = g_new(BscTextTable, 1);
  *table =
      (BscTextTable){n_names, 0, g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref),
                     g_array_new(FALSE, FALSE, sizeof(BscLineStyle))};
  return table;
}

void bsc_text_table_free(BscTextTable *table) {
  g_ptr_array_unref(table->lines);
  g_array_unref(table->styles);
  g_free(table);
}

void bsc_text_table_start_line(BscTextTable *table, BscLineStyle style) {
  g_ptr_array_add(table->lines, g_ptr_array_new_with_free_func(g_free));
  g_array_append_val(table->styles, style);
}

void bsc_text_table_take(BscTextTable *table, char *text) {
  GPtrArray *line = table->lines->pdata[table->lines->len - 1];
  g_ptr_array_add(line, text);
  table->columns = MAX(table->columns, line->len);
}

void bsc_text_table_add(BscTextTable *table, const char *text) {
  bsc_text_table_take(table, g_strdup(text));
}

const char *bsc_text_table_cell(const BscTextTable *table, size_t line, size_t column) {
  const GPtrArray *cells = table->lines->pdata[line];
  return column < cells->len ? cells->pdata[column] : "";
}
