/* A slider over the decades around a variance. One drag is one step to undo. */
#include "app/panels/form-private.h"

#include <math.h>

static const double reach = 4; /* decades to each side */

static gboolean on_moved(GtkWidget *widget, G_GNUC_UNUSED GtkScrollType how, double exponent) {
  GtkAdjustment *range = gtk_range_get_adjustment(GTK_RANGE(widget));
  exponent = CLAMP(exponent, gtk_adjustment_get_lower(range), gtk_adjustment_get_upper(range));
  g_autofree char *drag =
      g_strdup_printf("%s %u", bsc_control_get(widget)->target,
                      GPOINTER_TO_UINT(g_object_get_data(G_OBJECT(widget), "drag")));
  bsc_control_submit(widget, bsc_json_rounded(pow(10, exponent)), drag);
  return TRUE;
}

/* Watches the events go by: a press starts a new drag, and the wheel is left to the panel. */
static gboolean on_event(GtkWidget *widget, GdkEvent *event) {
  static guint drags;
  const GdkEventType type = gdk_event_get_event_type(event);
  if (type == GDK_BUTTON_PRESS || type == GDK_TOUCH_BEGIN)
    g_object_set_data(G_OBJECT(widget), "drag", GUINT_TO_POINTER(++drags));
  return FALSE;
}

GtkWidget *bsc_slider_new(void) {
  GtkWidget *widget = gtk_scale_new_with_range(GTK_ORIENTATION_HORIZONTAL, -1000, -999, .1);
  gtk_range_set_round_digits(GTK_RANGE(widget), -1);
  g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(widget);
  for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
    g_autoptr(GtkEventController) controller = g_list_model_get_item(controllers, i);
    if (GTK_IS_EVENT_CONTROLLER_SCROLL(controller))
      gtk_event_controller_set_propagation_phase(controller, GTK_PHASE_NONE);
  }
  GtkEventController *events = gtk_event_controller_legacy_new();
  gtk_event_controller_set_propagation_phase(events, GTK_PHASE_CAPTURE);
  g_signal_connect_swapped(events, "event", G_CALLBACK(on_event), widget);
  gtk_widget_add_controller(widget, events);
  g_signal_connect(widget, "change-value", G_CALLBACK(on_moved), NULL);
  return widget;
}

void bsc_slider_update(GtkWidget *widget, double value) {
  gtk_widget_set_visible(widget, value > 0);
  if (value <= 0)
    return;
  GtkAdjustment *range = gtk_range_get_adjustment(GTK_RANGE(widget));
  const double exponent = log10(value), middle = round(exponent);
  if (exponent < gtk_adjustment_get_lower(range) - 1e-9 ||
      exponent > gtk_adjustment_get_upper(range) + 1e-9)
    gtk_range_set_range(GTK_RANGE(widget), middle - reach, middle + reach);
  gtk_range_set_value(GTK_RANGE(widget), exponent);
}
