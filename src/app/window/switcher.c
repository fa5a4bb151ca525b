/* AdwViewSwitcher gives every button an icon and the width of the longest, and six of those do not
 * fit beside the transport. These are as wide as their words. */
#include "app/toolkit/widgets.h"
#include "app/window/window-private.h"

static void on_toggled(GtkToggleButton *button, AdwViewStack *stack) {
  if (gtk_toggle_button_get_active(button))
    adw_view_stack_set_visible_child(stack, g_object_get_data(G_OBJECT(button), "view"));
}

static void follow_stack(GtkToggleButton *button, G_GNUC_UNUSED GParamSpec *property,
                         AdwViewStack *stack) {
  gtk_toggle_button_set_active(button, adw_view_stack_get_visible_child(stack) ==
                                           g_object_get_data(G_OBJECT(button), "view"));
}

GtkWidget *bsc_window_new_switcher(AdwViewStack *stack) {
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 2);
  gtk_widget_add_css_class(box, "views");
  g_autoptr(GListModel) pages = G_LIST_MODEL(adw_view_stack_get_pages(stack));
  for (guint i = 0; i < g_list_model_get_n_items(pages); i++) {
    g_autoptr(AdwViewStackPage) page = g_list_model_get_item(pages, i);
    const char *title = adw_view_stack_page_get_title(page);
    if (!title)
      continue;
    GtkWidget *label =
        g_object_new(GTK_TYPE_LABEL, "label", title, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
    GtkToggleButton *button = g_object_new(GTK_TYPE_TOGGLE_BUTTON, "child", label, "has-frame",
                                           FALSE, "group", gtk_widget_get_first_child(box), NULL);
    bsc_set_accessible_name(GTK_WIDGET(button), title);
    g_object_set_data(G_OBJECT(button), "view", adw_view_stack_page_get_child(page));
    g_object_bind_property(page, "visible", button, "visible", G_BINDING_SYNC_CREATE);
    follow_stack(button, NULL, stack);
    g_signal_connect_object(button, "toggled", G_CALLBACK(on_toggled), stack, 0);
    g_signal_connect_object(stack, "notify::visible-child", G_CALLBACK(follow_stack), button,
                            G_CONNECT_SWAPPED);
    gtk_box_append(GTK_BOX(box), GTK_WIDGET(button));
  }
  return box;
}
