#include "app/toolkit/fit-box.h"

#include <math.h>

/* In per cent. */
enum { LEAST = 80, MOST = 145, NOTCH = 5 };

struct _BscFitBox {
  AdwBin parent_instance;
};

G_DEFINE_FINAL_TYPE(BscFitBox, bsc_fit_box, ADW_TYPE_BIN)

static int least_size(GtkWidget *child, GtkOrientation orientation, int for_size) {
  int least = 0;
  gtk_widget_measure(child, orientation, for_size, &least, NULL, NULL, NULL);
  return least;
}

static int child_width(GtkWidget *child, int width, int percent) {
  return MAX(width * 100 / percent, least_size(child, GTK_ORIENTATION_HORIZONTAL, -1));
}

static int child_height(GtkWidget *child, int width, int percent) {
  return least_size(child, GTK_ORIENTATION_VERTICAL,
                    width < 0 ? -1 : child_width(child, width, percent));
}

static void measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                    int *natural, G_GNUC_UNUSED int *minimum_baseline,
                    G_GNUC_UNUSED int *natural_baseline) {
  GtkWidget *child = adw_bin_get_child(ADW_BIN(widget));
  const int size = orientation == GTK_ORIENTATION_VERTICAL ? child_height(child, for_size, LEAST)
                                                           : least_size(child, orientation, -1);
  *minimum = *natural = (int)ceil(size * LEAST / 100.);
}

static void allocate(GtkWidget *widget, int width, int height, G_GNUC_UNUSED int baseline) {
  GtkWidget *child = adw_bin_get_child(ADW_BIN(widget));
  int percent = MOST;
  while (percent > LEAST && (child_width(child, width, percent) * percent > width * 100 ||
                             child_height(child, width, percent) * percent > height * 100))
    percent -= NOTCH;
  const float scale = (float)percent / 100;
  gtk_widget_allocate(child, child_width(child, width, percent),
                      MAX(height * 100 / percent, child_height(child, width, percent)), -1,
                      gsk_transform_scale(NULL, scale, scale));
}

static GtkSizeRequestMode get_request_mode(G_GNUC_UNUSED GtkWidget *widget) {
  return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH;
}

static void bsc_fit_box_class_init(G_GNUC_UNUSED BscFitBoxClass *klass) {}

static void bsc_fit_box_init(BscFitBox *self) {
  gtk_widget_set_layout_manager(GTK_WIDGET(self),
                                gtk_custom_layout_new(get_request_mode, measure, allocate));
}
