#include "app/toolkit/drop-down.h"

/* The list must not be left without a surface: GTK may still take the pointer to be over it, and
 * uses the surface unchecked for the next layout and tooltip. */
static gboolean renew_surface(gpointer list) {
  if (gtk_widget_get_visible(list) || !gtk_widget_get_realized(list))
    return G_SOURCE_REMOVE;
  gtk_widget_unrealize(list);
  gtk_widget_realize(list);
  return G_SOURCE_REMOVE;
}

/* While a closed list keeps its surface, GTK 4.8 on X11 loses the next click where the list was. */
static void list_closed(GtkWidget *list) {
  g_idle_add_full(G_PRIORITY_DEFAULT, renew_surface, g_object_ref(list), g_object_unref);
}

void bsc_drop_down_mend(GtkDropDown *drop_down) {
  GtkWidget *list = gtk_widget_get_last_child(GTK_WIDGET(drop_down));
  if (GTK_IS_POPOVER(list))
    g_signal_connect(list, "closed", G_CALLBACK(list_closed), NULL);
}
