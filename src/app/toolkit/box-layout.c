/* Asked for its width at a given height, a column of wrapping text can answer with a natural width
 * below its least one (GtkBoxLayout in GTK 4.18). GTK then warns, and takes the least. Any paned or
 * scrolled window may ask, so the answer is put right where it is given. */
#include "app/toolkit/box-layout.h"

#include <gtk/gtk.h>

static void (*measure_as_gtk)(GtkLayoutManager *manager, GtkWidget *widget,
                              GtkOrientation orientation, int for_size, int *minimum, int *natural,
                              int *minimum_baseline, int *natural_baseline);

static void measure(GtkLayoutManager *manager, GtkWidget *widget, GtkOrientation orientation,
                    int for_size, int *minimum, int *natural, int *minimum_baseline,
                    int *natural_baseline) {
  measure_as_gtk(manager, widget, orientation, for_size, minimum, natural, minimum_baseline,
                 natural_baseline);
  if (orientation == GTK_ORIENTATION_HORIZONTAL && for_size >= 0)
    *natural = MAX(*natural, *minimum);
}

void bsc_box_layout_mend(void) {
  if (measure_as_gtk)
    return;
  GtkLayoutManagerClass *class = g_type_class_ref(GTK_TYPE_BOX_LAYOUT);
  measure_as_gtk = class->measure;
  class->measure = measure;
}
