/* AdwViewSwitcher gives every button an icon and the width of the longest, and eight of those do
 * not fit beside the transport. These are as wide as their words, and where even that is too wide
 * they give way to a menu, since half a word names no view. */
#include "app/toolkit/actions.h"
#include "app/toolkit/widgets.h"
#include "app/window/window-private.h"

static gboolean is_shown(G_GNUC_UNUSED GBinding *binding, const GValue *shown, GValue *active,
                         gpointer view) {
  g_value_set_boolean(active, g_value_get_object(shown) == view);
  return TRUE;
}

static gboolean show_if_active(G_GNUC_UNUSED GBinding *binding, const GValue *active, GValue *shown,
                               gpointer view) {
  g_value_set_object(shown, view);
  return g_value_get_boolean(active);
}

static GtkWidget *new_tabs(AdwViewStack *stack) {
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
  gtk_widget_add_css_class(box, "views");
  g_autoptr(GListModel) pages = G_LIST_MODEL(adw_view_stack_get_pages(stack));
  for (guint i = 0; i < g_list_model_get_n_items(pages); i++) {
    g_autoptr(AdwViewStackPage) page = g_list_model_get_item(pages, i);
    const char *title = adw_view_stack_page_get_title(page);
    if (!title)
      continue;
    GtkToggleButton *button = g_object_new(GTK_TYPE_TOGGLE_BUTTON, "label", title, "has-frame",
                                           FALSE, "group", gtk_widget_get_first_child(box), NULL);
    bsc_set_accessible_name(GTK_WIDGET(button), title);
    g_object_bind_property(page, "visible", button, "visible", G_BINDING_SYNC_CREATE);
    g_object_bind_property_full(stack, "visible-child", button, "active",
                                G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE, is_shown,
                                show_if_active, adw_view_stack_page_get_child(page), NULL);
    gtk_box_append(GTK_BOX(box), GTK_WIDGET(button));
  }
  return box;
}

static void name_view(AdwViewStack *stack, G_GNUC_UNUSED GParamSpec *property,
                      GtkMenuButton *button) {
  GtkWidget *view = adw_view_stack_get_visible_child(stack);
  const char *title =
      view ? adw_view_stack_page_get_title(adw_view_stack_get_page(stack, view)) : NULL;
  gtk_menu_button_set_label(button, title ? title : _("View"));
}

static GtkWidget *new_menu(AdwViewStack *stack) {
  g_autoptr(GMenu) menu = g_menu_new();
  g_autoptr(GListModel) pages = G_LIST_MODEL(adw_view_stack_get_pages(stack));
  for (guint i = 0; i < g_list_model_get_n_items(pages); i++) {
    g_autoptr(AdwViewStackPage) page = g_list_model_get_item(pages, i);
    if (adw_view_stack_page_get_title(page))
      bsc_menu_add_item(menu, adw_view_stack_page_get_title(page), "win.view",
                        adw_view_stack_page_get_name(page));
  }
  GtkMenuButton *button = g_object_new(GTK_TYPE_MENU_BUTTON, "menu-model", menu, "halign",
                                       GTK_ALIGN_CENTER, "tooltip-text", _("View"), NULL);
  bsc_set_accessible_name(GTK_WIDGET(button), _("View"));
  g_signal_connect_object(stack, "notify::visible-child", G_CALLBACK(name_view), button,
                          G_CONNECT_DEFAULT);
  name_view(stack, NULL, button);
  return GTK_WIDGET(button);
}

GtkWidget *bsc_window_new_switcher(AdwViewStack *stack) {
  AdwSqueezer *squeezer = ADW_SQUEEZER(adw_squeezer_new());
  adw_squeezer_add(squeezer, new_tabs(stack));
  adw_squeezer_add(squeezer, new_menu(stack));
  return GTK_WIDGET(squeezer);
}
