/* What a figure holds, for the code that lays it out and draws it. */
#pragma once

#include "chart/figure.h"
#include "chart/pyramid.h"

typedef enum {
  BSC_LAYER_LINE,
  BSC_LAYER_BAND,
  BSC_LAYER_DOTS,
  BSC_LAYER_CLOUD,
  BSC_LAYER_MARKERS,
  BSC_LAYER_ELLIPSE,
  BSC_LAYER_RULE,
  BSC_LAYER_SPAN,
  BSC_LAYER_EVENTS,
  BSC_LAYER_BARS,
  BSC_LAYER_HISTOGRAM,
  BSC_LAYER_BOX,
  BSC_LAYER_HEAT_MAP,
  BSC_LAYER_SEGMENTS,
  BSC_LAYER_SHADED,
  BSC_LAYER_TEXT,
  BSC_LAYER_NAME,
} BscLayerKind;

/* The rows of a box plot's y; its outliers follow. */
enum { BSC_BOX_LOW, BSC_BOX_Q1, BSC_BOX_MEDIAN, BSC_BOX_Q3, BSC_BOX_HIGH, BSC_BOX_OUTLIERS };

/* Rules, spans, bars and histograms keep their positions along `axis` in x. */
typedef struct {
  BscLayerKind kind;
  BscStyle style; /* owns its strings */
  BscSeries x, y;
  BscSeries x2, y2; /* a segment's end; y2 is also a band's second series, weights, or bearings */
  BscSeries shades[2]; /* left and right */
  BscAxisId axis;
  double width; /* of bars */
  BscGrid grid;
  char *text;

  BscPyramid x_extents, y_extents;
  size_t ascending; /* how many rows of x are known to ascend */
  guint ascending_revision;
} BscLayer;

typedef struct {
  char *label, *unit;
  GStrv categories;
  gboolean log;
  BscRange fixed;
  char *link;
  gboolean bare;
} BscAxis;

/* What an inset shows, and where: in shares of the plot area from its top left corner. */
typedef struct {
  BscRange time, values;
  double left, top, width, height; /* a width of 0 is no inset */
} BscInsetPlace;

struct BscChart {
  char *id, *title, *message;
  size_t row, column, rows, columns;
  gboolean timed, to_scale;
  guint revision; /* changes with the description, and is no other chart's */
  BscAxis axes[3];
  GPtrArray *layers;
  BscSeries reference;
  double period;
  BscInsetPlace inset;
  gboolean subordinate; /* it belongs to the chart above it */
};

struct BscFigure {
  char *title;
  GPtrArray *charts;
  GArray *row_weights, *column_weights; /* of double; 0 or missing stands for 1 */
  BscViewState *state;
  BscSubject subject; /* both own their texts */
  BscCaptions captions;
  gboolean serif;
  double added_rows; /* what drawings, panels and insets ask for beyond the usual height, in rows */
};

/* With charts of its own, or only the one with that id, and with no zoom and nothing hidden. */
BscFigure *bsc_figure_copy(const BscFigure *figure, const char *only);

/* Moves the charts from that row on down by one. */
void bsc_figure_insert_row(BscFigure *figure, size_t row, double weight);

/* The name by which users know the series with this key: "truth" for "/truth", unless a filter has
 * that name. */
const char *bsc_figure_series_name(const BscFigure *figure, const char *key);

void bsc_chart_copy(BscChart *chart, const BscChart *original);

BscChart *bsc_chart_new(const char *id, size_t row, size_t column);
void bsc_chart_free(BscChart *chart);

static inline BscLayer *bsc_chart_layer(const BscChart *chart, size_t index) {
  return chart->layers->pdata[index];
}

static inline gboolean bsc_layer_is_text(const BscLayer *layer) {
  return layer->kind == BSC_LAYER_TEXT || layer->kind == BSC_LAYER_NAME;
}

/* Whether the chart has a message and nothing to draw. */
gboolean bsc_chart_shows_message(const BscChart *chart);

/* The chart's first layer of that kind, or NULL. */
BscLayer *bsc_chart_find_layer(const BscChart *chart, BscLayerKind kind);

/* The layer that the colour bar describes, or NULL. */
BscLayer *bsc_chart_find_colored(const BscChart *chart);

/* The rows that all of the layer's series have. */
size_t bsc_layer_count(const BscLayer *layer);

/* Whether this is a line, a band or dots over an ascending x, which can be searched. */
gboolean bsc_layer_is_signal(BscLayer *layer);

typedef struct {
  size_t from, to;
} BscRows;

/* The rows of a signal within a range of x, and `margin` more on either side. */
BscRows bsc_layer_rows(const BscLayer *layer, BscRange range, size_t margin);

/* How far from its own x a row of a signal can change the picture. */
double bsc_layer_reach(const BscLayer *layer, const BscTheme *theme);

/* The size of dots follows the spacing of this many first rows. */
enum { BSC_SPACING_ROWS = 32 };
