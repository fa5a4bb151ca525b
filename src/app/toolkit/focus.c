/* When the widget with the focus is removed, its window alone keeps it until the next frame, and
 * then moves the focus on. A label that has links or can be selected takes the focus, which frees
 * the removed widget, and then reads that widget (gtk_label_grab_focus in GTK 4.8). So here the
 * removed widget outlives the move. */
#include "app/toolkit/focus.h"

#include <gtk/gtk.h>

static const char held_key[] = "bsc-held-focus";

static void on_focus_moved(GtkWindow *window) {
  GtkWidget *focus = gtk_window_get_focus(window);
  g_autoptr(GtkWidget) former = g_object_steal_data(G_OBJECT(window), held_key);
  if (focus)
    g_object_set_data_full(G_OBJECT(window), held_key, g_object_ref(focus), g_object_unref);
  if (former && !gtk_widget_get_root(former) && GTK_IS_LABEL(focus))
    g_idle_add_once(g_object_unref, g_steal_pointer(&former));
}

static void on_windows_changed(GListModel *windows, guint position, G_GNUC_UNUSED guint removed,
                               guint added) {
  for (guint i = position; i < position + added; i++) {
    g_autoptr(GtkWindow) window = g_list_model_get_item(windows, i);
    g_signal_connect(window, "notify::focus-widget", G_CALLBACK(on_focus_moved), NULL);
  }
}

void bsc_focus_mend_windows(void) {
  g_signal_connect(gtk_window_get_toplevels(), "items-changed", G_CALLBACK(on_windows_changed),
                   NULL);
}
