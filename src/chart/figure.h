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

/* Has an export be so many rows higher than the figure's grid would make it. */
void bsc_figure_heighten(BscFigure *figure, double rows);

size_t bsc_figure_count(const BscFigure *figure);
BscChart *bsc_figure_chart(const BscFigure *figure, size_t index);

/* NULL if there is no such chart, or if `id` is NULL. */
BscChart *bsc_figure_find(const BscFigure *figure, const char *id);

/* What `plot` needs to draw the figure again; see scenario/figure-settings.h. The texts are copied,
 * and may be NULL. */
typedef struct {
  const char *view, *signals, *filter, *stage;
  size_t row;
  gboolean has_row;
  size_t runs;
  gboolean at_cursor; /* its row is wherever the time cursor is */
} BscSubject;

void bsc_figure_set_subject(BscFigure *figure, const BscSubject *subject);
const BscSubject *bsc_figure_subject(const BscFigure *figure);

/* Words that only print shows, where no window stands around the figure to explain it. They are
 * copied, and may be NULL. The equation is as in chart/formula.h. */
typedef struct {
  const char *title, *heading, *equation, *caption;
} BscCaptions;

void bsc_figure_set_captions(BscFigure *figure, const BscCaptions *captions);

/* The zoom and the hidden series. A figure starts with a state of its own; sharing one with its
 * successor is what carries the zoom over to a new run. */
BscViewState *bsc_figure_state(const BscFigure *figure);
void bsc_figure_set_state(BscFigure *figure, BscViewState *state);
