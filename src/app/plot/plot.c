#include "app/plot/plot-private.h"

#include "app/plot/graphics-watch.h"
#include "app/plot/renderer.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"

#include <adwaita.h>

G_DEFINE_FINAL_TYPE(BscPlot, bsc_plot, GTK_TYPE_WIDGET)

static BscPicture *update_picture(BscPlot *plot) {
  if (plot->picture && !plot->picture_stale)
    return plot->picture;
  if (!plot->picture) {
    if (plot->area)
      gtk_widget_realize(plot->area);
    plot->picture =
        bsc_picture_new(GTK_GL_AREA(plot->area), gtk_widget_get_scale_factor(GTK_WIDGET(plot)));
  }
  const BscLayout *layout = bsc_plot_get_layout(plot);
  bsc_picture_update(plot->picture, layout, plot->typesetter);
  plot->picture_stale = FALSE;
  plot->draw_count++;
  return plot->picture;
}

static void drop_picture(BscPlot *plot) {
  g_clear_pointer(&plot->picture, bsc_picture_free);
}

static void snapshot_plot(GtkWidget *widget, GtkSnapshot *snapshot) {
  BscPlot *plot = BSC_PLOT(widget);
  bsc_picture_snapshot(update_picture(plot), widget, snapshot);
  bsc_plot_snapshot_overlay(plot, snapshot);
  gtk_widget_snapshot_child(widget, plot->scrollbar, snapshot);
}

static void allocate_plot(GtkWidget *widget, int width, int height, int baseline) {
  BscPlot *plot = BSC_PLOT(widget);
  if (plot->layout && (plot->layout->page.width != width || plot->layout->page.height != height))
    bsc_plot_redraw(plot);
  int least;
  if (plot->area) {
    gtk_widget_measure(plot->area, GTK_ORIENTATION_HORIZONTAL, -1, &least, NULL, NULL, NULL);
    gtk_widget_allocate(plot->area, width, height, baseline, NULL);
  }
  if (plot->popover)
    gtk_popover_present(GTK_POPOVER(plot->popover));

  const BscLayout *layout = bsc_plot_get_layout(plot);
  BscRect body = layout->body;
  gboolean scrolls = layout->grid_height > body.height + 1;
  /* A maximised chart leaves the adjustment alone, so that the grid comes back where it was. */
  if (!layout->page.only)
    gtk_adjustment_configure(plot->scroll, layout->page.scroll, 0,
                             scrolls ? layout->grid_height : body.height, 4 * layout->em,
                             0.9 * body.height, body.height);
  int breadth;
  gtk_widget_measure(plot->scrollbar, GTK_ORIENTATION_HORIZONTAL, -1, &breadth, NULL, NULL, NULL);
  gtk_widget_measure(plot->scrollbar, GTK_ORIENTATION_VERTICAL, -1, &least, NULL, NULL, NULL);
  gtk_widget_set_child_visible(plot->scrollbar, scrolls);
  GtkAllocation place = {width - breadth, (int)body.y, breadth, MAX((int)body.height, least)};
  gtk_widget_size_allocate(plot->scrollbar, &place, -1);
}

static void measure_plot(GtkWidget *widget G_GNUC_UNUSED, GtkOrientation orientation,
                         int for_size G_GNUC_UNUSED, int *minimum, int *natural,
                         int *minimum_baseline G_GNUC_UNUSED, int *natural_baseline G_GNUC_UNUSED) {
  *minimum = orientation == GTK_ORIENTATION_HORIZONTAL ? 160 : 100;
  *natural = 2 * *minimum;
}

static void forget_fonts(BscPlot *plot) {
  g_clear_pointer(&plot->typesetter, bsc_typesetter_free);
  drop_picture(plot);
  bsc_plot_refresh(plot);
}

static void system_setting_changed(GtkWidget *widget, GtkSystemSetting setting) {
  GTK_WIDGET_CLASS(bsc_plot_parent_class)->system_setting_changed(widget, setting);
  forget_fonts(BSC_PLOT(widget));
}

static void dispose_plot(GObject *object) {
  BscPlot *plot = BSC_PLOT(object);
  drop_picture(plot);
  g_clear_pointer(&plot->area, gtk_widget_unparent);
  g_clear_pointer(&plot->scrollbar, gtk_widget_unparent);
  g_clear_pointer(&plot->popover, gtk_widget_unparent);
  G_OBJECT_CLASS(bsc_plot_parent_class)->dispose(object);
}

static void finalize_plot(GObject *object) {
  BscPlot *plot = BSC_PLOT(object);
  g_clear_pointer(&plot->layout, bsc_layout_free);
  g_clear_pointer(&plot->typesetter, bsc_typesetter_free);
  bsc_figure_unref(plot->figure);
  bsc_figure_unref(plot->blank);
  bsc_view_state_unref(plot->state);
  g_object_unref(plot->scroll);
  g_object_unref(plot->host_menu);
  g_object_unref(plot->actions);
  g_array_unref(plot->handles);
  g_free(plot->handle_chart);
  g_free(plot->current);
  g_free(plot->chosen);
  G_OBJECT_CLASS(bsc_plot_parent_class)->finalize(object);
}

static void bsc_plot_class_init(BscPlotClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = dispose_plot;
  G_OBJECT_CLASS(klass)->finalize = finalize_plot;
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  widget_class->snapshot = snapshot_plot;
  widget_class->size_allocate = allocate_plot;
  widget_class->measure = measure_plot;
  widget_class->system_setting_changed = system_setting_changed;
  gtk_widget_class_set_css_name(widget_class, "plot");
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
  bsc_plot_add_shortcuts(widget_class);
  g_signal_new("clicked", BSC_TYPE_PLOT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 3,
               G_TYPE_STRING, G_TYPE_DOUBLE, G_TYPE_DOUBLE);
  g_signal_new("dragged", BSC_TYPE_PLOT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2,
               G_TYPE_UINT, G_TYPE_DOUBLE);
}

/* Left to itself, the area asks for desktop OpenGL even where the display has only ES. */
static GdkGLContext *create_context(GtkGLArea *area) {
  g_autoptr(GError) error = NULL;
  GdkSurface *surface = gtk_native_get_surface(gtk_widget_get_native(GTK_WIDGET(area)));
  g_autoptr(GdkGLContext) context = gdk_surface_create_gl_context(surface, &error);
  if (context && gdk_gl_context_realize(context, &error))
    return g_steal_pointer(&context);
  gtk_gl_area_set_error(area, error);
  return NULL;
}

static void redraw_whole(BscPlot *plot) {
  drop_picture(plot);
  bsc_plot_redraw(plot);
}

static void add_area(BscPlot *plot) {
  plot->area = g_object_new(GTK_TYPE_GL_AREA, "can-target", FALSE, "accessible-role",
                            GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);
  g_signal_connect(plot->area, "create-context", G_CALLBACK(create_context), NULL);
  g_signal_connect_swapped(plot->area, "unrealize", G_CALLBACK(drop_picture), plot);
  g_signal_connect_object(bsc_graphics_watch_get(), "lost", G_CALLBACK(redraw_whole), plot,
                          G_CONNECT_SWAPPED);
  gtk_widget_set_parent(plot->area, GTK_WIDGET(plot));
}

static void bsc_plot_init(BscPlot *plot) {
  GtkWidget *widget = GTK_WIDGET(plot);
  plot->blank = bsc_figure_new(NULL);
  plot->figure = bsc_figure_ref(plot->blank);
  plot->state = bsc_view_state_new();
  plot->scale = 1;
  plot->time = NAN;
  plot->pointer = (BscPoint){NAN, NAN};
  plot->handles = g_array_new(FALSE, FALSE, sizeof(BscHandle));
  plot->host_menu = g_menu_new();
  gtk_widget_set_focusable(widget, TRUE);
  gtk_widget_set_hexpand(widget, TRUE);
  gtk_widget_set_vexpand(widget, TRUE);
  gtk_widget_set_overflow(widget, GTK_OVERFLOW_HIDDEN);
  if (bsc_charts_may_use_opengl(gtk_widget_get_display(widget)))
    add_area(plot);

  plot->scroll = g_object_ref_sink(gtk_adjustment_new(0, 0, 0, 0, 0, 0));
  plot->scrollbar = gtk_scrollbar_new(GTK_ORIENTATION_VERTICAL, plot->scroll);
  gtk_widget_add_css_class(plot->scrollbar, "overlay-indicator");
  gtk_widget_set_cursor_from_name(plot->scrollbar, "default");
  gtk_widget_set_parent(plot->scrollbar, widget);
  g_signal_connect_object(plot->scroll, "value-changed", G_CALLBACK(bsc_plot_redraw), plot,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                          G_CALLBACK(bsc_plot_redraw), plot, G_CONNECT_SWAPPED);
  g_signal_connect(plot, "notify::scale-factor", G_CALLBACK(forget_fonts), NULL);
  bsc_plot_init_actions(plot);
  bsc_plot_init_pointer(plot);
  bsc_plot_set_figure(plot, NULL);
}

GtkWidget *bsc_plot_new(void) {
  return g_object_new(BSC_TYPE_PLOT, NULL);
}

static void update_accessible_label(BscPlot *plot) {
  g_autoptr(GString) names = g_string_new(NULL);
  guint count = (guint)bsc_figure_count(plot->figure);
  for (guint i = 0; i < count; i++) {
    const BscChart *chart = bsc_figure_chart(plot->figure, i);
    const char *name = chart->title ? chart->title : chart->axes[BSC_AXIS_Y].label;
    g_string_append_printf(names, "%s%s", i ? ", " : "", name ? name : chart->id);
  }
  g_autofree char *text =
      g_strdup_printf(ngettext("%u chart: %s", "%u charts: %s", count), count, names->str);
  g_autofree char *plain = bsc_label_plain(count ? text : _("No charts"));
  bsc_set_accessible_name(GTK_WIDGET(plot), plain);
}

void bsc_plot_set_figure(BscPlot *plot, BscFigure *figure) {
  g_autoptr(BscFigure) previous = plot->figure;
  plot->figure = bsc_figure_ref(figure ? figure : plot->blank);
  bsc_figure_set_state(plot->figure, plot->state);
  update_accessible_label(plot);
  bsc_plot_refresh(plot);
}

BscFigure *bsc_plot_get_figure(BscPlot *plot) {
  return plot->figure == plot->blank ? NULL : plot->figure;
}

void bsc_plot_set_time(BscPlot *plot, double time) {
  if (time != plot->time && !(isnan(time) && isnan(plot->time)))
    gtk_widget_queue_draw(GTK_WIDGET(plot));
  plot->time = time;
}

void bsc_plot_set_scale(BscPlot *plot, double scale) {
  g_return_if_fail(scale > 0);
  plot->scale = scale;
  bsc_plot_refresh(plot);
}

void bsc_plot_set_hidden(BscPlot *plot, const char *key, gboolean hidden) {
  bsc_view_state_set_hidden(plot->state, key, hidden);
  bsc_plot_refresh(plot);
}

void bsc_plot_maximize(BscPlot *plot, const char *id) {
  bsc_view_state_maximize(plot->state, id);
  bsc_plot_refresh(plot);
}

BscViewState *bsc_plot_get_state(BscPlot *plot) {
  return plot->state;
}

void bsc_plot_reset_view(BscPlot *plot) {
  bsc_view_state_reset_zoom(plot->state);
  bsc_view_state_clear_cursors(plot->state);
  bsc_plot_refresh(plot);
}

void bsc_plot_start_afresh(BscPlot *plot) {
  bsc_view_state_unref(plot->state);
  plot->state = bsc_view_state_new();
  g_clear_pointer(&plot->chosen, g_free);
  g_clear_pointer(&plot->current, g_free);
  bsc_plot_set_figure(plot, bsc_plot_get_figure(plot));
}

void bsc_plot_append_menu(BscPlot *plot, GMenuModel *section) {
  g_menu_append_section(plot->host_menu, NULL, section);
}

gboolean bsc_plot_uses_opengl(BscPlot *plot) {
  return bsc_picture_uses_opengl(update_picture(plot));
}

guint bsc_plot_get_draw_count(BscPlot *plot) {
  return plot->draw_count;
}

cairo_surface_t *bsc_plot_read_pixels(BscPlot *plot) {
  return bsc_picture_read(update_picture(plot));
}
