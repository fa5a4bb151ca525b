/* Where everything of a figure goes on a page of some size. Drawing and hit tests share it. */
#pragma once

#include "chart/painter.h"
#include "chart/scale.h"
#include "chart/ticks.h"

typedef struct {
  double width, height;
  BscTheme theme;
  const char *only; /* the id of the one chart to show, or NULL */
  gboolean scrolls; /* charts keep a least height, and the grid may be taller than the page */
  double scroll;
} BscPage;

typedef struct {
  BscChart *chart;
  BscRect cell, plot; /* the plot area, and the cell around it with its labels */
  BscScale scales[3]; /* by BscAxisId; the colour scale is set only if there is a heat map */
  BscTicks ticks[3];
  gboolean has_color_bar, has_x_numbers, has_x_title, has_y_labels;
} BscChartFrame;

typedef struct {
  const char *key, *label;
  const BscLayer *mark, *fill; /* what the sample shows; either may be NULL */
  BscRect rect;                /* empty if the entry is not on the page */
} BscLegendEntry;

/* Borrows from the figure, so it must be made anew when the figure changes. */
typedef struct {
  const BscFigure *figure;
  BscPage page;
  double em;
  BscRect title, body; /* the charts scroll within the body */
  double grid_height;
  GArray *frames; /* of BscChartFrame, for the charts that can be seen */
  GArray *insets; /* of BscChartFrame, each with the chart that it lies in */
  GArray *legend; /* of BscLegendEntry */
} BscLayout;

/* In ems. */
#define BSC_LEGEND_SAMPLE 1.9
#define BSC_LEGEND_INSET 0.5
#define BSC_TICK_GAP 0.45
#define BSC_COLOR_BAR 1.8
#define BSC_INSET_TYPE 0.85

static inline BscFont bsc_font_label(double em) {
  return (BscFont){em, FALSE};
}

static inline BscFont bsc_font_number(double em) {
  return (BscFont){0.88 * em, FALSE};
}

static inline BscFont bsc_font_title(double em) {
  return (BscFont){1.12 * em, TRUE};
}

BscLayout *bsc_layout_new(const BscFigure *figure, const BscPage *page, BscTypesetter *typesetter);
void bsc_layout_free(BscLayout *layout);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscLayout, bsc_layout_free)

static inline const BscChartFrame *bsc_layout_frame(const BscLayout *layout, size_t index) {
  return &g_array_index(layout->frames, BscChartFrame, index);
}

/* Each gives NULL where there is none. */
const BscChartFrame *bsc_layout_find(const BscLayout *layout, const char *id);
const BscChartFrame *bsc_layout_frame_at(const BscLayout *layout, BscPoint point);
const BscLegendEntry *bsc_layout_legend_at(const BscLayout *layout, BscPoint point);

/* The part of `rect` that lies in the body. */
BscRect bsc_layout_visible(const BscLayout *layout, BscRect rect);
