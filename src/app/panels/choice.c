/* The list that drops from a choice. It is built when it opens, and a long one can be searched. */
#include "app/panels/form-private.h"

#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "settings/json.h"

#include <string.h>

enum { SEARCH_FROM = 16, MOST_SHOWN = 40, MOST_HEIGHT = 420 };

static void on_chosen(GtkWidget *button, GtkListBoxRow *row) {
  const char *id = g_object_get_data(G_OBJECT(row), "id");
  if (g_strcmp0(id, bsc_control_get(button)->id) != 0)
    bsc_control_submit(button, bsc_json_text(id), NULL);
  gtk_menu_button_popdown(GTK_MENU_BUTTON(button));
}

static GtkWidget *new_row(const BscOption *option, gboolean chosen) {
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 12);
  gtk_box_append(GTK_BOX(box), g_object_new(GTK_TYPE_LABEL, "label", option->markup, "use-markup",
                                            TRUE, "xalign", 0.F, "hexpand", TRUE, NULL));
  if (chosen)
    gtk_box_append(GTK_BOX(box), gtk_image_new_from_icon_name("object-select-symbolic"));
  GtkWidget *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", box, NULL);
  g_object_set_data_full(G_OBJECT(row), "id", g_strdup(option->id), g_free);
  return row;
}

static void fill(GtkListBox *list, GtkWidget *button, const GArray *options, const char *search) {
  for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(list, 0));)
    gtk_list_box_remove(list, GTK_WIDGET(row));
  for (guint i = 0, shown = 0; i < options->len && shown < MOST_SHOWN; i++) {
    const BscOption *option = &g_array_index(options, BscOption, i);
    if (!strstr(option->id, search))
      continue;
    gtk_list_box_append(list,
                        new_row(option, g_strcmp0(option->id, bsc_control_get(button)->id) == 0));
    shown++;
  }
}

static void on_search(GtkEditable *entry, GtkListBox *list) {
  GtkWidget *button = gtk_widget_get_ancestor(GTK_WIDGET(list), GTK_TYPE_MENU_BUTTON);
  g_autoptr(GArray) options = bsc_control_list_options(button);
  fill(list, button, options, gtk_editable_get_text(entry));
}

static void choose_first(GtkListBox *list) {
  GtkListBoxRow *row = gtk_list_box_get_row_at_index(list, 0);
  if (row)
    gtk_widget_activate(GTK_WIDGET(row));
}

static GtkWidget *new_search(GtkWidget *list) {
  GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "placeholder-text", _("Search by name"), NULL);
  bsc_set_accessible_name(entry, _("Search by name"));
  g_signal_connect_object(entry, "changed", G_CALLBACK(on_search), list, 0);
  g_signal_connect_object(entry, "activate", G_CALLBACK(choose_first), list, G_CONNECT_SWAPPED);
  return entry;
}

void bsc_choice_popup(GtkMenuButton *button, G_GNUC_UNUSED gpointer unused) {
  g_autoptr(GArray) options = bsc_control_list_options(GTK_WIDGET(button));
  GtkWidget *list = g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, NULL);
  fill(GTK_LIST_BOX(list), GTK_WIDGET(button), options, "");
  g_signal_connect_swapped(list, "row-activated", G_CALLBACK(on_chosen), button);
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
  if (options->len >= SEARCH_FROM)
    gtk_box_append(GTK_BOX(box), new_search(list));
  gtk_box_append(GTK_BOX(box),
                 g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", list, "hscrollbar-policy",
                              GTK_POLICY_NEVER, "propagate-natural-height", TRUE,
                              "max-content-height", MOST_HEIGHT, NULL));
  GtkWidget *popover = g_object_new(GTK_TYPE_POPOVER, "child", box, "has-arrow", FALSE, NULL);
  gtk_widget_add_css_class(popover, "options");
  gtk_menu_button_set_popover(button, popover);
}
