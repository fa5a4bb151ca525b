/* The small plot of each column, and the large one of the selected column. */
#include "app/import/dialog-private.h"

#include <math.h>

enum { SPARKLINE_WIDTH = 130, SPARKLINE_HEIGHT = 26 };

/* The least and greatest value under each pixel; low is above high where there is none. */
typedef struct {
  double low[SPARKLINE_WIDTH], high[SPARKLINE_WIDTH], least, most;
} Outline;

static void draw_sparkline(GtkDrawingArea *area, cairo_t *cr, G_GNUC_UNUSED int width, int height,
                           gpointer data) {
  const Outline *outline = data;
  const double range = outline->most - outline->least;
  const double scale = range > 0 ? (height - 2) / range : 0;
  const double middle = outline->least / 2 + outline->most / 2;
  for (size_t x = 0; x < SPARKLINE_WIDTH; x++)
    if (outline->low[x] <= outline->high[x]) {
      cairo_line_to(cr, (double)x + .5, height / 2. - (outline->low[x] - middle) * scale);
      cairo_line_to(cr, (double)x + .5, height / 2. - (outline->high[x] - middle) * scale);
    }
  GdkRGBA ink;
  gtk_style_context_get_color(gtk_widget_get_style_context(GTK_WIDGET(area)), &ink);
  gdk_cairo_set_source_rgba(cr, &ink);
  cairo_set_line_width(cr, 1);
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_BEVEL);
  cairo_stroke(cr);
}

GtkWidget *bsc_import_sparkline_new(BscRecord *record, size_t column) {
  const double *values = record->columns[column].values;
  Outline *outline = g_new(Outline, 1);
  outline->least = INFINITY;
  outline->most = -INFINITY;
  for (size_t x = 0; x < SPARKLINE_WIDTH; x++) {
    double low = INFINITY, high = -INFINITY;
    const size_t end = (x + 1) * record->rows / SPARKLINE_WIDTH;
    for (size_t k = x * record->rows / SPARKLINE_WIDTH; k < end; k++)
      if (isfinite(values[k])) {
        low = MIN(low, values[k]);
        high = MAX(high, values[k]);
      }
    outline->low[x] = low;
    outline->high[x] = high;
    outline->least = MIN(outline->least, low);
    outline->most = MAX(outline->most, high);
  }
  GtkWidget *area = g_object_new(GTK_TYPE_DRAWING_AREA, "content-width", SPARKLINE_WIDTH,
                                 "content-height", SPARKLINE_HEIGHT, "valign", GTK_ALIGN_CENTER,
                                 "accessible-role", GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);
  gtk_widget_add_css_class(area, "accent");
  gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw_sparkline, outline, g_free);
  return area;
}

static void add_curve(const BscImportDialog *self, BscChart *chart, BscStretch rows,
                      BscChannelFigures figures, const BscStyle *style) {
  const double *values = self->file->record->columns[self->column].values;
  const size_t end = MIN(rows.end, self->file->record->rows);
  if (rows.first + 1 >= end)
    return;
  const size_t count = end - rows.first;
  double *points = g_new(double, 2 * count);
  for (size_t k = 0; k < count; k++) {
    points[k] = bsc_import_time(self->import, self->file, rows.first + k);
    points[count + k] = values[rows.first + k] * figures.scale + figures.offset;
  }
  g_autoptr(BscFeed) feed = bsc_feed_new(points, g_free, count);
  bsc_chart_line(chart, bsc_series(feed, points), bsc_series(feed, points + count), style);
}

static void show_noise(const BscImportDialog *self, const BscSignal *signal,
                       BscChannelFigures figures) {
  /* A quiet stretch has less than this share of the record's variance. */
  const double loudest = .1;
  const gboolean shown = signal && signal->role != BSC_ROLE_INPUT && figures.quiet_variance > 0;
  const gboolean loud = shown && figures.quiet_variance > loudest * figures.variance;
  g_autofree char *text =
      !shown ? NULL
      : loud ? g_strdup_printf(_("%s is not quiet there, so R = %.3g is likely too large."),
                               signal->name, figures.quiet_variance)
             : g_strdup_printf(_("There, %s has a deviation of %.3g %s.\nThat gives R = %.3g."),
                               signal->name, sqrt(figures.quiet_variance), signal->unit,
                               figures.quiet_variance);
  gtk_label_set_text(GTK_LABEL(self->noise), text ? text : "");
  gtk_widget_set_css_classes(self->noise,
                             (const char *[]){"caption", loud ? "warning" : "dim-label", NULL});
}

void bsc_import_preview_show(BscImportDialog *self) {
  const BscChannelPlan *channel = bsc_import_dialog_channel(self);
  if (!channel) {
    bsc_plot_set_figure(BSC_PLOT(self->plot), NULL);
    show_noise(self, NULL, (BscChannelFigures){0});
    return;
  }
  const BscRecord *record = self->file->record;
  const BscSignal *signal =
      channel->signal == BSC_NONE
          ? NULL
          : &bsc_scenario_model(self->import->scenario)->signals[channel->signal];
  const BscChannelFigures figures =
      bsc_import_figures(self->import, self->file, self->column, self->quiet);
  const BscStretch rows = bsc_import_rows(self->import);
  g_autoptr(BscFigure) figure = bsc_figure_new(NULL);
  BscChart *chart = bsc_figure_add(figure, channel->column, 0, 0);
  g_autofree char *label = signal ? bsc_label_symbol(signal->name) : g_strdup(channel->column);
  if (record->time || bsc_value_is_set(bsc_import_reading(self->import), "dt"))
    bsc_chart_time_axis(chart);
  else
    bsc_chart_axis(chart, BSC_AXIS_X, _("Row"), NULL);
  bsc_chart_axis(chart, BSC_AXIS_Y, label,
                 signal ? signal->unit : record->columns[self->column].unit);
  const BscStyle *left_out =
      BSC_STYLE(.label = _("Cropped"), .color = BSC_COLOR_MUTED, .width = 1, .opacity = .5);
  add_curve(self, chart, rows, figures,
            BSC_STYLE(.label = _("Kept"), .color = bsc_color_series(0), .width = 1));
  add_curve(self, chart, (BscStretch){0, rows.first + 1}, figures, left_out);
  add_curve(self, chart, (BscStretch){MAX(rows.end, 1) - 1, record->rows}, figures, left_out);
  if (signal && self->quiet.end > self->quiet.first)
    bsc_chart_span(chart, BSC_AXIS_X, bsc_import_time(self->import, self->file, self->quiet.first),
                   bsc_import_time(self->import, self->file, self->quiet.end - 1),
                   BSC_STYLE(.label = _("Quiet stretch"), .color = bsc_color_series(2)));
  bsc_plot_set_figure(BSC_PLOT(self->plot), figure);
  show_noise(self, signal, figures);
}
