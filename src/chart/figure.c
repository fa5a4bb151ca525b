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

static void replace(const char **field, const char *text) {
  g_free((char *)*field);
  *field = text && *text ? g_strdup(text) : NULL;
}

void bsc_figure_set_subject(BscFigure *figure, const BscSubject *subject) {
  replace(&figure->subject.view, subject->view);
  replace(&figure->subject.signals, subject->signals);
  replace(&figure->subject.filter, subject->filter);
  replace(&figure->subject.stage, subject->stage);
  figure->subject.row = subject->row;
  figure->subject.has_row = subject->has_row;
  figure->subject.runs = subject->runs;
  figure->subject.at_cursor = subject->at_cursor;
}

const BscSubject *bsc_figure_subject(const BscFigure *figure) {
  return &figure->subject;
}

void bsc_figure_set_captions(BscFigure *figure, const BscCaptions *captions) {
  replace(&figure->captions.title, captions->title);
  replace(&figure->captions.heading, captions->heading);
  replace(&figure->captions.equation, captions->equation);
  replace(&figure->captions.caption, captions->caption);
}

static void clear_figure(gpointer data) {
  BscFigure *figure = data;
  bsc_figure_set_subject(figure, &(BscSubject){0});
  bsc_figure_set_captions(figure, &(BscCaptions){0});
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

BscFigure *bsc_figure_copy(const BscFigure *figure, const char *only) {
  BscFigure *copy = bsc_figure_new(figure->title);
  for (size_t i = 0; i < bsc_figure_count(figure); i++) {
    const BscChart *original = bsc_figure_chart(figure, i);
    if (only && !g_str_equal(only, original->id))
      continue;
    BscChart *chart =
        bsc_figure_add(copy, original->id, only ? 0 : original->row, only ? 0 : original->column);
    bsc_chart_cells(chart, only ? 1 : original->rows, only ? 1 : original->columns);
    bsc_chart_copy(chart, original);
  }
  if (!only) {
    copy->added_rows = figure->added_rows;
    g_array_append_vals(copy->row_weights, figure->row_weights->data, figure->row_weights->len);
    g_array_append_vals(copy->column_weights, figure->column_weights->data,
                        figure->column_weights->len);
  }
  return copy;
}

void bsc_figure_heighten(BscFigure *figure, double rows) {
  figure->added_rows += rows;
}

void bsc_figure_insert_row(BscFigure *figure, size_t row, double weight) {
  for (size_t i = 0; i < bsc_figure_count(figure); i++) {
    BscChart *chart = bsc_figure_chart(figure, i);
    if (chart->row >= row)
      chart->row++;
    else if (chart->row + chart->rows > row)
      chart->rows++;
  }
  g_array_set_size(figure->row_weights, MAX(figure->row_weights->len, (guint)row));
  g_array_insert_val(figure->row_weights, (guint)row, weight);
  figure->added_rows += weight - 1;
}

const char *bsc_figure_series_name(const BscFigure *figure, const char *key) {
  for (size_t c = 0; *key == '/' && c < bsc_figure_count(figure); c++)
    for (size_t i = 0; i < bsc_figure_chart(figure, c)->layers->len; i++)
      if (g_strcmp0(bsc_chart_layer(bsc_figure_chart(figure, c), i)->style.key, key + 1) == 0)
        return key;
  return *key == '/' ? key + 1 : key;
}
