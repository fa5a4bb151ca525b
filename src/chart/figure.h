/* A grid of charts under one title and legend, with aligned plot areas and linked time axes. */
#pragma once

#include "chart/chart.h"
#include "chart/view-state.h"

typedef struct BscFigure BscFigure;

/* `title` may be NULL. */
BscFigure *bsc_figure_new(const char *title);
BscFigure *bsc_figure_ref(BscFigure *figure);
void bsc_figure_unref(BscFigure *figure);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscFigure, bsc_figure_unref)

/* The figure owns the chart. Zoom is kept by `id`, so give the same chart the same id each run. */
BscChart *bsc_figure_add(BscFigure *figure, const char *id, size_t row, size_t column);

/* A row's or a column's share of the space; 1 by default. */
void bsc_figure_row_weight(BscFigure *figure, size_t row, double weight);
void bsc_figure_column_weight(BscFigure *figure, size_t column, double weight);

size_t bsc_figure_count(const BscFigure *figure);
BscChart *bsc_figure_chart(const BscFigure *figure, size_t index);

/* NULL if there is no such chart, or if `id` is NULL. */
BscChart *bsc_figure_find(const BscFigure *figure, const char *id);

/* The zoom and the hidden series. A figure starts with a state of its own; sharing one with its
 * successor is what carries the zoom over to a new run. */
BscViewState *bsc_figure_state(const BscFigure *figure);
void bsc_figure_set_state(BscFigure *figure, BscViewState *state);
