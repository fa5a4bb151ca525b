/* Widgets that go while they have the focus or an open list. GTK's criticals are fatal here. */
#include "app/desk.h"

static GtkWidget *focus(void) {
  return gtk_window_get_focus(GTK_WINDOW(window));
}

static void test_table_of_links(void) {
  desk_open("state");
  for (int i = 0; i < 2; i++)
    desk_click("filters.1", 2);
  drive_keys("alt+6");
  desk_click_label("Sweeps");
  desk_click_label("Run the Sweep");
  DRIVE_UNTIL(desk_label("Use"));
  GtkWidget *link = desk_label("Use");
  g_assert_true(gtk_widget_grab_focus(link));
  g_object_add_weak_pointer(G_OBJECT(link), (gpointer *)&link);
  drive_keys("ctrl+p");
  DRIVE_UNTIL(!link);
  g_assert_true(focus() == desk_label("Use"));
}

static void test_any_window(void) {
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0), *button = gtk_button_new();
  GtkWidget *text = g_object_new(GTK_TYPE_LABEL, "label", "text", "selectable", TRUE, NULL);
  GtkWindow *dialog = g_object_new(GTK_TYPE_WINDOW, "child", box, NULL);
  gtk_box_append(GTK_BOX(box), button);
  gtk_box_append(GTK_BOX(box), text);
  drive_show(dialog);
  g_assert_true(gtk_widget_grab_focus(button));
  g_object_add_weak_pointer(G_OBJECT(button), (gpointer *)&button);
  g_object_add_weak_pointer(G_OBJECT(text), (gpointer *)&text);
  gtk_box_remove(GTK_BOX(box), button);
  gtk_widget_grab_focus(text);
  DRIVE_UNTIL(!button);
  gtk_window_destroy(dialog);
  DRIVE_UNTIL(!text);
}

/* The pointer's last moves reach the list after it has closed. */
static void test_hasty_choice(void) {
  desk_open("state");
  drive_keys("alt+5");
  desk_click_label("Measured signals");
  DRIVE_UNTIL(gtk_widget_get_ancestor(focus(), GTK_TYPE_POPOVER));
  GtkWidget *list = gtk_widget_get_ancestor(focus(), GTK_TYPE_POPOVER);
  drive_frame(list);
  drive_move(list, 40, gtk_widget_get_height(list) - 30);
  drive_xdotool("mousedown 1 mouseup 1 mousemove_relative 2 2 mousemove_relative 2 0 mousedown 1");
  DRIVE_UNTIL(!gtk_widget_get_visible(list));
  gtk_widget_queue_resize(GTK_WIDGET(window));
  drive_frame(GTK_WIDGET(window));
  drive_xdotool("mouseup 1");
  g_assert_nonnull(gtk_native_get_surface(GTK_NATIVE(list)));
}

int main(int argc, char **argv) {
  desk_init(&argc, &argv);
  g_test_add_func("/focus/table-of-links", test_table_of_links);
  g_test_add_func("/focus/any-window", test_any_window);
  g_test_add_func("/focus/hasty-choice", test_hasty_choice);
  return desk_run();
}
