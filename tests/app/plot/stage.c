#include "app/plot/stage.h"

GtkWidget *window, *widget;
BscPlot *plot;

void show(BscFigure *figure) {
  if (window)
    gtk_window_destroy(GTK_WINDOW(window));
  window = gtk_window_new();
  widget = bsc_plot_new();
  plot = BSC_PLOT(widget);
  bsc_plot_set_figure(plot, figure);
  bsc_figure_unref(figure);
  gtk_window_set_default_size(GTK_WINDOW(window), 950, 520);
  gtk_window_set_child(GTK_WINDOW(window), widget);
  drive_show(GTK_WINDOW(window));
}

BscFigure *states(size_t masses, size_t filters) {
  g_autoptr(BscFeed) progress = NULL;
  return sample_states(masses, filters, 2000, &progress);
}

const BscChartFrame *frame(const char *id) {
  const BscChartFrame *found = bsc_layout_find(bsc_plot_get_layout(plot), id);
  g_assert_nonnull(found);
  return found;
}

BscPoint at(const char *id, double x, double y) {
  return (BscPoint){bsc_scale_map(&frame(id)->scales[BSC_AXIS_X], x),
                    bsc_scale_map(&frame(id)->scales[BSC_AXIS_Y], y)};
}

size_t count_pixels(guint32 rgb) {
  g_autoptr(cairo_surface_t) image = bsc_plot_read_pixels(plot);
  return drive_count_pixels(image, rgb, 12);
}

guint32 pixel_at(BscPoint point) {
  g_autoptr(cairo_surface_t) image = bsc_plot_read_pixels(plot);
  int scale = gtk_widget_get_scale_factor(widget);
  return drive_pixel(image, (int)(point.x * scale), (int)(point.y * scale));
}
