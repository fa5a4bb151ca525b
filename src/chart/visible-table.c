#include "chart/visible-table.h"

#include "chart/autoscale.h"

#include <string.h>

/* Column names are the same in every locale, like the rest of a file. */

typedef struct {
  char *name;
  GArray *values;
} Column;

typedef struct {
  GPtrArray *columns;
  const BscChart *chart;
  BscRange range;
  const GArray *last_x;
} Builder;

static gboolean is_taken(const Builder *builder, const char *name) {
  for (guint i = 0; i < builder->columns->len; i++)
    if (g_str_equal(((Column *)builder->columns->pdata[i])->name, name))
      return TRUE;
  return FALSE;
}

static GArray *new_values(void) {
  return g_array_new(FALSE, FALSE, sizeof(double));
}

/* Named as in "UKF u1 lower (m)". Takes over the values. */
static GArray *add_column(Builder *builder, const char *series, BscAxisId axis, const char *part,
                          GArray *values) {
  static const char *const unnamed[] = {"x", "y", "value"};
  const BscAxis *description = &builder->chart->axes[axis];
  gboolean weight = g_strcmp0(part, "weight") == 0;
  const char *quantity = description->label ? description->label : unnamed[axis];
  if (axis == BSC_AXIS_X && builder->chart->timed)
    quantity = "t";
  const char *words[] = {series, weight ? NULL : quantity, part};
  g_autoptr(GString) stem = g_string_new(NULL);
  for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
    if (words[i])
      g_string_append_printf(stem, "%s%s", stem->len ? " " : "", words[i]);
  if (description->unit && !weight)
    g_string_append_printf(stem, " (%s)", description->unit);

  g_autofree char *plain = bsc_label_plain(stem->str);
  char *name = g_strdup(plain);
  for (int copy = 2; is_taken(builder, name); copy++) {
    g_free(name);
    name = g_strdup_printf("%s %d", plain, copy);
  }
  g_ptr_array_add(builder->columns, g_memdup2(&(Column){name, values}, sizeof(Column)));
  return values;
}

/* series + factor · other, over the layer's visible rows. */
static GArray *gather(const Builder *builder, const BscLayer *layer, const BscSeries *series,
                      double factor) {
  GArray *values = new_values();
  for (size_t row = 0, count = bsc_layer_count(layer); row < count; row++) {
    double x = bsc_series_at(&layer->x, row), value = bsc_series_at(series, row);
    if (layer->axis == BSC_AXIS_X && !(x >= builder->range.low && x <= builder->range.high))
      continue;
    if (factor != 0)
      value += factor * bsc_series_at(&layer->y2, row);
    g_array_append_val(values, value);
  }
  return values;
}

static void add_positions(Builder *builder, BscLayer *layer) {
  g_autoptr(GArray) x = gather(builder, layer, &layer->x, 0);
  const GArray *last = builder->last_x;
  if (last && last->len >= x->len &&
      (!x->len || memcmp(last->data, x->data, x->len * sizeof(double)) == 0))
    return;
  const char *series = last || !bsc_layer_is_signal(layer) ? layer->style.label : NULL;
  builder->last_x = add_column(builder, series, layer->axis, NULL, g_steal_pointer(&x));
}

static double cell_middle(double from, double to, size_t index, size_t count, gboolean log) {
  double t = ((double)index + 0.5) / (double)count;
  return log ? from * pow(to / from, t) : from + t * (to - from);
}

static void add_heat_map(Builder *builder, const BscLayer *layer) {
  const BscGrid *grid = &layer->grid;
  const BscAxis *axes = builder->chart->axes;
  GArray *columns[3];
  for (BscAxisId axis = BSC_AXIS_X; axis <= BSC_AXIS_COLOR; axis++)
    columns[axis] = add_column(builder, layer->style.label, axis, NULL, new_values());
  for (size_t i = 0, count = bsc_layer_count(layer); i < count; i++) {
    double cell[] = {
        cell_middle(grid->left, grid->right, i / grid->rows, grid->columns, axes[BSC_AXIS_X].log),
        cell_middle(grid->bottom, grid->top, i % grid->rows, grid->rows, axes[BSC_AXIS_Y].log),
        bsc_series_at(&layer->y, i)};
    for (size_t k = 0; k < 3 && cell[0] >= builder->range.low && cell[0] <= builder->range.high;
         k++)
      g_array_append_val(columns[k], cell[k]);
  }
  builder->last_x = NULL;
}

static void add_box(Builder *builder, const BscLayer *layer) {
  static const char *const parts[] = {"lower whisker", "lower quartile", "median", "upper quartile",
                                      "upper whisker"};
  g_autoptr(GArray) rows = gather(builder, layer, &layer->y, 0);
  for (guint i = 0; i < MIN(rows->len, BSC_BOX_OUTLIERS); i++)
    add_column(builder, layer->style.label, BSC_AXIS_Y, parts[i],
               g_array_append_vals(new_values(), &g_array_index(rows, double, i), 1));
  if (rows->len > BSC_BOX_OUTLIERS)
    add_column(builder, layer->style.label, BSC_AXIS_Y, "outliers",
               g_array_remove_range(g_steal_pointer(&rows), 0, BSC_BOX_OUTLIERS));
}

static void add_series(Builder *builder, BscLayer *layer) {
  const char *label = layer->style.label;
  BscAxisId other = layer->axis == BSC_AXIS_X ? BSC_AXIS_Y : BSC_AXIS_X;
  add_positions(builder, layer);
  if (layer->kind == BSC_LAYER_BAND) {
    double k = layer->y_extents.deviations;
    add_column(builder, label, other, "lower", gather(builder, layer, &layer->y, -k));
    add_column(builder, label, other, "upper",
               gather(builder, layer, k > 0 ? &layer->y : &layer->y2, k));
    return;
  }
  for (size_t side = 0; layer->kind == BSC_LAYER_SHADED && side < 2; side++)
    add_column(builder, label, BSC_AXIS_COLOR, side ? "right" : "left",
               gather(builder, layer, &layer->shades[side], 0));
  if (layer->y.values)
    add_column(builder, label, other, NULL, gather(builder, layer, &layer->y, 0));
  if (layer->x2.values)
    add_column(builder, label, BSC_AXIS_X, "end", gather(builder, layer, &layer->x2, 0));
  if (layer->y2.values)
    add_column(builder, label, other, layer->x2.values ? "end" : "weight",
               gather(builder, layer, &layer->y2, 0));
}

static void clear_column(gpointer data) {
  BscTableColumn *column = data;
  g_free((char *)column->name);
  g_free((double *)column->values);
}

BscVisibleTable *bsc_visible_table_new(const BscFigure *figure, const BscChart *chart) {
  g_autoptr(GPtrArray) columns = g_ptr_array_new_with_free_func(g_free);
  Builder builder = {columns, chart, bsc_autoscale_x(figure, chart), NULL};
  for (size_t i = 0; i < chart->layers->len; i++) {
    BscLayer *layer = bsc_chart_layer(chart, i);
    if (bsc_view_state_is_hidden(figure->state, layer->style.key) ||
        layer->kind == BSC_LAYER_RULE || layer->kind == BSC_LAYER_SPAN || bsc_layer_is_text(layer))
      continue;
    if (layer->kind == BSC_LAYER_HEAT_MAP)
      add_heat_map(&builder, layer);
    else if (layer->kind == BSC_LAYER_BOX)
      add_box(&builder, layer);
    else
      add_series(&builder, layer);
  }

  BscVisibleTable *visible = g_new0(BscVisibleTable, 1);
  visible->columns = g_array_new(FALSE, FALSE, sizeof(BscTableColumn));
  g_array_set_clear_func(visible->columns, clear_column);
  for (guint i = 0; i < columns->len; i++)
    visible->table.rows = MAX(visible->table.rows, ((Column *)columns->pdata[i])->values->len);
  for (guint i = 0; i < columns->len; i++) {
    Column *column = columns->pdata[i];
    while (column->values->len < visible->table.rows)
      g_array_append_val(column->values, (double){NAN});
    BscTableColumn finished = {column->name, g_array_steal(column->values, NULL)};
    g_array_unref(column->values);
    g_array_append_val(visible->columns, finished);
  }
  visible->table.n_columns = columns->len;
  visible->table.columns = &g_array_index(visible->columns, BscTableColumn, 0);
  return visible;
}

void bsc_visible_table_free(BscVisibleTable *visible) {
  g_array_unref(visible->columns);
  g_free(visible);
}
