/* Points of a chart that can be dragged. */
#include "app/plot/plot-private.h"

/* In pixels at scale 1: enough for a finger, or a mouse on a lectern. */
static const double reach = 16;

void bsc_plot_set_handles(BscPlot *plot, const char *chart, const BscHandle *handles, size_t count,
                          size_t chosen) {
  g_free(plot->handle_chart);
  plot->handle_chart = g_strdup(chart);
  plot->chosen_handle = chosen;
  g_array_append_vals(g_array_set_size(plot->handles, 0), handles, (guint)count);
  gtk_widget_queue_draw(GTK_WIDGET(plot));
}

gboolean bsc_plot_has_handles(const BscPlot *plot, const BscChartFrame *frame) {
  return g_strcmp0(plot->handle_chart, frame->chart->id) == 0;
}

BscPoint bsc_plot_place_handle(const BscPlot *plot, const BscChartFrame *frame, size_t index) {
  const BscPoint at = g_array_index(plot->handles, BscHandle, index).at;
  return (BscPoint){bsc_scale_map(&frame->scales[BSC_AXIS_X], at.x),
                    bsc_scale_map(&frame->scales[BSC_AXIS_Y], at.y)};
}

gboolean bsc_plot_find_handle(const BscPlot *plot, const BscChartFrame *frame, BscPoint point,
                              size_t *index) {
  double nearest = reach * plot->scale;
  gboolean found = FALSE;
  for (size_t i = 0; bsc_plot_has_handles(plot, frame) && i < plot->handles->len; i++) {
    const BscPoint at = bsc_plot_place_handle(plot, frame, i);
    const double distance = hypot(at.x - point.x, at.y - point.y);
    if (distance < nearest) {
      nearest = distance;
      *index = i;
      found = TRUE;
    }
  }
  return found;
}
