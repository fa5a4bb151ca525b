/* Shows a figure, with OpenGL where there is any and Cairo otherwise (or with
 * BAYESCOPE_RENDERER=cairo). It draws only when told that something changed.
 *
 * Signal: "clicked" (const char *chart_id, double x, double y), in data coordinates
 * Signal: "dragged" (guint handle, double x), as a handle moves; x is NaN as it is pressed
 *
 * Actions, which act on the current chart; docs/charts.md lists their keys:
 *   plot.zoom-in  plot.zoom-out  plot.reset-zoom  plot.maximize  plot.log-x  plot.log-y
 *   plot.place-cursor  plot.clear-cursors  plot.menu  plot.pick  plot.pan(d)  plot.step-chart(i)
 *   plot.move-crosshair((ii))  plot.toggle-series(i) */
#pragma once

#include "chart/layout.h"

#include <gtk/gtk.h>

#define BSC_TYPE_PLOT (bsc_plot_get_type())
G_DECLARE_FINAL_TYPE(BscPlot, bsc_plot, BSC, PLOT, GtkWidget)

GtkWidget *bsc_plot_new(void);

/* Takes a reference; NULL empties the widget. The figure gets the widget's view state, so zoom,
 * cursors and hidden series carry over from the last figure, and exports honour them. */
void bsc_plot_set_figure(BscPlot *plot, BscFigure *figure);
BscFigure *bsc_plot_get_figure(BscPlot *plot);

/* Call after changing a feed's count, a chart's layers or the view state. Cheap: the work is done
 * once, in the next frame, and only if the widget is on screen. */
void bsc_plot_refresh(BscPlot *plot);

/* A line at this time on every time axis; NAN for none. The charts are not redrawn for it. */
void bsc_plot_set_time(BscPlot *plot, double time);

/* The factor on type and line widths. */
void bsc_plot_set_scale(BscPlot *plot, double scale);

/* As a click on the legend's entry with that key does. */
void bsc_plot_set_hidden(BscPlot *plot, const char *key, gboolean hidden);
/* Lets the chart with that id fill the widget; NULL brings all of them back. */
void bsc_plot_maximize(BscPlot *plot, const char *id);

/* Valid until the widget starts afresh. */
BscViewState *bsc_plot_get_state(BscPlot *plot);

/* Forgets the zoom and the cursors. */
void bsc_plot_reset_view(BscPlot *plot);
/* Forgets all that the viewer has changed: for when another scenario is opened. */
void bsc_plot_start_afresh(BscPlot *plot);

/* A point that the viewer can drag along x, in data coordinates. */
typedef struct {
  BscPoint at;
  gboolean is_edge; /* of something, whose middle has a larger handle */
} BscHandle;

/* Shows handles over one chart, in place of its crosshair; a NULL `chart` removes them. `chosen` is
 * the one that the keyboard would move. The widget moves none itself: see "dragged". */
void bsc_plot_set_handles(BscPlot *plot, const char *chart, const BscHandle *handles, size_t count,
                          size_t chosen);

/* Adds a section to the context menu. */
void bsc_plot_append_menu(BscPlot *plot, GMenuModel *section);

/* The chart under the menu or the pointer, or else the one last clicked or chosen by keyboard, or
 * else the one last pointed at, or else the first; NULL only if there is no chart. */
BscChart *bsc_plot_get_current_chart(BscPlot *plot);

/* Where things are, in the widget's coordinates. Valid until the next change. */
const BscLayout *bsc_plot_get_layout(BscPlot *plot);

/* The rest is for tests and benchmarks, on a mapped widget. */

gboolean bsc_plot_uses_opengl(BscPlot *plot);

/* How many times the charts have been drawn. */
guint bsc_plot_get_draw_count(BscPlot *plot);

/* The charts as they are now, as an RGB24 image in device pixels. With OpenGL it is read back
 * from the framebuffer, and so has no text. */
cairo_surface_t *bsc_plot_read_pixels(BscPlot *plot);
