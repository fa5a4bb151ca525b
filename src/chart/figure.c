#include "chart/description.h"

BscFigure *bsc_figure_new(const char *title) {
  BscFigure *figure = g_rc_box_new0(BscFigure);
  figure->title = title && *title ? g_strdup(title) : NULL;
  figure->charts = g_ptr_array_new_with_free_func((GDestroyNotify)bsc_chart_free);
  figure->row_weights = g_array_new(FALSE, TRUE, sizeof(double));
  figure->column_weights = g_array_new(FALSE, TRUE, sizeof(double));
  figure->state = bsc_view_state_new();
  return figure;
}

BscFigure *bsc_figure_ref(BscFigure *figure) {
  return g_rc_box_acquire(figure);
}

static void clear_figure(gpointer data) {
  BscFigure *figure = data;
  g_free(figure->title);
  g_ptr_array_unref(figure->charts);
  g_array_unref(figure->row_weights);
  g_array_unref(figure->column_weights);
  bsc_view_state_unref(figure->state);
}

void bsc_figure_unref(BscFigure *figure) {
  g_rc_box_release_full(figure, clear_figure);
}

BscChart *bsc_figure_add(BscFigure *figure, const char *id, size_t row, size_t column) {
  BscChart *chart = bsc_chart_new(id, row, column);
  g_ptr_array_add(figure->charts, chart);
  return chart;
}

static void set_weight(GArray *weights, size_t index, double weight) {
  if (weights->len <= index)
    g_array_set_size(weights, (guint)index + 1);
  g_array_index(weights, double, index) = weight;
}

void bsc_figure_row_weight(BscFigure *figure, size_t row, double weight) {
  set_weight(figure->row_weights, row, weight);
}

void bsc_figure_column_weight(BscFigure *figure, size_t column, double weight) {
  set_weight(figure->column_weights, column, weight);
}

size_t bsc_figure_count(const BscFigure *figure) {
  return figure->charts->len;
}

BscChart *bsc_figure_chart(const BscFigure *figure, size_t index) {
  return figure->charts->pdata[index];
}

BscChart *bsc_figure_find(const BscFigure *figure, const char *id) {
  for (size_t i = 0; id && i < bsc_figure_count(figure); i++)
    if (g_str_equal(bsc_figure_chart(figure, i)->id, id))
      return bsc_figure_chart(figure, i);
  return NULL;
}

BscViewState *bsc_figure_state(const BscFigure *figure) {
  return figure->state;
}

void bsc_figure_set_state(BscFigure *figure, BscViewState *state) {
  bsc_view_state_ref(state);
  bsc_view_state_unref(figure->state);
  figure->state = state;
}
