#include "app/toolkit/snug-scroller.h"

struct _BscSnugScroller {
  AdwBin parent_instance;
};

G_DEFINE_FINAL_TYPE(BscSnugScroller, bsc_snug_scroller, ADW_TYPE_BIN)

static GtkSizeRequestMode get_request_mode(G_GNUC_UNUSED GtkWidget *widget) {
  return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH;
}

static void measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                    int *natural, G_GNUC_UNUSED int *minimum_baseline,
                    G_GNUC_UNUSED int *natural_baseline) {
  GtkWidget *child = adw_bin_get_child(ADW_BIN(widget));
  GtkScrolledWindow *scroller = GTK_SCROLLED_WINDOW(child);
  gtk_widget_measure(child, orientation, -1, minimum, natural, NULL, NULL);
  if (orientation == GTK_ORIENTATION_HORIZONTAL)
    return;
  int content;
  gtk_widget_measure(gtk_scrolled_window_get_child(scroller), orientation, for_size, NULL, &content,
                     NULL, NULL);
  *natural = MAX(*minimum, MIN(content, gtk_scrolled_window_get_max_content_height(scroller)));
}

static void allocate(GtkWidget *widget, int width, int height, int baseline) {
  gtk_widget_allocate(adw_bin_get_child(ADW_BIN(widget)), width, height, baseline, NULL);
}

static void bsc_snug_scroller_class_init(G_GNUC_UNUSED BscSnugScrollerClass *klass) {}

static void bsc_snug_scroller_init(BscSnugScroller *self) {
  gtk_widget_set_layout_manager(GTK_WIDGET(self),
                                gtk_custom_layout_new(get_request_mode, measure, allocate));
}
