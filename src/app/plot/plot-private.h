/* What the files of the plot widget share. */
#pragma once

#include "app/plot/picture.h"
#include "app/plot/plot.h"

typedef enum {
  BSC_DRAG_NONE,
  BSC_DRAG_BOX,
  BSC_DRAG_PAN,
  BSC_DRAG_CURSOR,
  BSC_DRAG_HANDLE
} BscDragKind;

typedef struct {
  BscDragKind kind;
  gboolean moved;
  BscPoint from, to;
  gboolean axes[2];   /* which of x and y it changes */
  BscScale scales[2]; /* as they were at the start */
  size_t cursor;      /* or handle */
} BscDrag;

struct _BscPlot {
  GtkWidget parent_instance;

  BscFigure *figure; /* never NULL; `blank` stands in */
  BscFigure *blank;
  BscViewState *state;
  double scale, time;

  BscTypesetter *typesetter;
  BscLayout *layout;   /* NULL when stale */
  GtkWidget *area;     /* NULL without OpenGL */
  BscPicture *picture; /* made when first needed */
  gboolean picture_stale;
  guint draw_count;

  GtkAdjustment *scroll;
  GtkWidget *scrollbar, *popover;
  GMenu *host_menu;
  GSimpleActionGroup *actions;

  char *current;    /* the id of the chart that actions apply to */
  char *chosen;     /* by a click or a key; current again when the pointer leaves */
  BscPoint pointer; /* of the crosshair; NaN when there is none */
  BscPoint mouse;   /* differs from that while the keyboard moves the crosshair */
  BscDrag drag;

  GArray *handles; /* of BscHandle */
  char *handle_chart;
  size_t chosen_handle;
};

/* As bsc_plot_refresh, for a change that leaves the scrollbar as it is. */
void bsc_plot_redraw(BscPlot *plot);

/* The current chart's frame, or NULL if it cannot be seen. */
const BscChartFrame *bsc_plot_current_frame(BscPlot *plot);
void bsc_plot_set_current(BscPlot *plot, const BscChart *chart);
void bsc_plot_choose(BscPlot *plot, const BscChart *chart);
void bsc_plot_toggle_series(BscPlot *plot, const char *key);

/* Emits "clicked" if the point lies in the current chart's plot area. */
void bsc_plot_pick(BscPlot *plot, BscPoint point);

/* Makes an axis show what lies between two positions of `scale`. */
void bsc_plot_zoom_to(BscPlot *plot, const BscChart *chart, BscAxisId axis, const BscScale *scale,
                      double from, double to);

/* A factor below 1 zooms in. */
void bsc_plot_zoom_about(BscPlot *plot, const BscChartFrame *frame, const gboolean axes[2],
                         BscPoint centre, double factor);
void bsc_plot_pan(BscPlot *plot, const BscChartFrame *frame, double fraction);

gboolean bsc_plot_has_handles(const BscPlot *plot, const BscChartFrame *frame);
/* Where a handle is, in the widget's coordinates. */
BscPoint bsc_plot_place_handle(const BscPlot *plot, const BscChartFrame *frame, size_t index);
/* The nearest one within reach of the point. */
gboolean bsc_plot_find_handle(const BscPlot *plot, const BscChartFrame *frame, BscPoint point,
                              size_t *index);

void bsc_plot_init_pointer(BscPlot *plot);
void bsc_plot_init_actions(BscPlot *plot);
void bsc_plot_add_shortcuts(GtkWidgetClass *widget_class);
/* The first of the action's keys, or NULL. */
char *bsc_plot_action_key(const char *action);
void bsc_plot_show_menu(BscPlot *plot, BscPoint point);

/* Cursors, the crosshair and the zoom box. */
void bsc_plot_snapshot_overlay(BscPlot *plot, GtkSnapshot *snapshot);
