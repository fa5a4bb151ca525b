#include "app/desk.h"

BscWindow *window;
static BscApplication *application;

void desk_init(int *argc, char ***argv) {
  g_setenv("GTK_A11Y", "test", TRUE);
  drive_init(argc, argv);
  application = bsc_application_new();
  g_assert_true(g_application_register(G_APPLICATION(application), NULL, NULL));
}

int desk_run(void) {
  const int status = g_test_run();
  desk_close();
  bsc_runner_wait_for_all();
  return status;
}

void desk_close(void) {
  if (window)
    gtk_window_destroy(GTK_WINDOW(window));
  DRIVE_UNTIL(window == NULL);
}

void desk_focus(void) {
  drive_show(GTK_WINDOW(window));
}

void desk_open(const char *name) {
  desk_close();
  window =
      bsc_window_new(GTK_APPLICATION(application), bsc_application_get_settings(application), name);
  g_object_add_weak_pointer(G_OBJECT(window), (gpointer *)&window);
  desk_focus();
}

BscDocument *desk_document(void) {
  return bsc_window_get_document(window);
}

BscValue desk_value(const char *path) {
  return bsc_value_at(bsc_scenario_root(bsc_document_get_scenario(desk_document())), path);
}

BscForm *desk_form(void) {
  return bsc_sidebar_get_form(bsc_window_get_sidebar(window));
}

static void scroll_to(GtkWidget *widget) {
  GtkWidget *viewport = gtk_widget_get_ancestor(widget, GTK_TYPE_VIEWPORT);
  GtkAdjustment *range = gtk_scrollable_get_vadjustment(GTK_SCROLLABLE(viewport));
  graphene_rect_t bounds;
  DRIVE_UNTIL(gtk_widget_get_mapped(widget) && gtk_widget_get_height(widget) > 0);
  drive_frame(GTK_WIDGET(window));
  g_assert_true(gtk_widget_compute_bounds(widget, viewport, &bounds));
  if (bounds.origin.y >= 0 &&
      bounds.origin.y + bounds.size.height <= (float)gtk_widget_get_height(viewport))
    return;
  gtk_adjustment_set_value(range, gtk_adjustment_get_value(range) + bounds.origin.y - 50);
  drive_frame(GTK_WIDGET(window));
}

GtkWidget *desk_row(const char *key) {
  GtkWidget *row = bsc_form_find_row(desk_form(), key);
  if (!row)
    g_error("the panels have no row “%s”", key);
  scroll_to(row);
  return row;
}

GtkWidget *desk_control(const char *key, size_t index) {
  return GTK_WIDGET(bsc_form_row_get_control(BSC_FORM_ROW(desk_row(key)), index));
}

void desk_toggle(const char *key) {
  drive_click(desk_row(key), 60, 15, 1);
}

void desk_click(const char *key, size_t index) {
  drive_click_middle_of(desk_control(key, index));
}

GtkWidget *desk_label(const char *text) {
  return drive_find_label(GTK_WIDGET(window), text);
}

void desk_click_label(const char *text) {
  DRIVE_UNTIL(desk_label(text));
  drive_frame(GTK_WIDGET(window));
  drive_click_middle_of(desk_label(text));
}

void desk_enter(const char *key, const char *text) {
  drive_click(desk_control(key, 0), 12, 15, 1);
  drive_keys("ctrl+a");
  drive_type(text);
  drive_keys("Return");
}

static void find_all(GtkWidget *widget, GType type, GPtrArray *found) {
  if (G_TYPE_CHECK_INSTANCE_TYPE(widget, type))
    g_ptr_array_add(found, widget);
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    find_all(child, type, found);
}

GPtrArray *desk_find_all(GtkWidget *root, GType type) {
  GPtrArray *found = g_ptr_array_new();
  find_all(root, type, found);
  return found;
}

void desk_choose(const char *key, const char *option) {
  BscFormControl *control = BSC_FORM_CONTROL(desk_control(key, 0));
  GtkMenuButton *button = GTK_MENU_BUTTON(adw_bin_get_child(ADW_BIN(control)));
  drive_click_middle_of(GTK_WIDGET(button));
  DRIVE_UNTIL(gtk_menu_button_get_popover(button) &&
              gtk_widget_get_mapped(GTK_WIDGET(gtk_menu_button_get_popover(button))));
  g_autoptr(GtkWidget) popover = g_object_ref(GTK_WIDGET(gtk_menu_button_get_popover(button)));
  g_autoptr(GPtrArray) rows = desk_find_all(popover, GTK_TYPE_LIST_BOX_ROW);
  g_autoptr(GArray) options = bsc_control_list_options(control);
  guint index = 0;
  while (index < rows->len && !g_str_equal(g_array_index(options, BscOption, index).id, option))
    index++;
  g_assert_cmpuint(index, <, rows->len);
  DRIVE_UNTIL(gtk_widget_get_height(rows->pdata[index]) > 0);
  drive_click_middle_of(rows->pdata[index]);
  DRIVE_UNTIL(!gtk_widget_get_mapped(popover));
}

static GtkWidget *find_dialog(GType type) {
  g_autoptr(GList) windows = gtk_window_list_toplevels();
  for (const GList *item = windows; item; item = item->next)
    if (G_TYPE_CHECK_INSTANCE_TYPE(item->data, type) && gtk_widget_get_mapped(item->data))
      return item->data;
  return NULL;
}

gboolean desk_has_dialog(GType type) {
  return find_dialog(type) != NULL;
}

GtkWidget *desk_dialog(GType type) {
  DRIVE_UNTIL(find_dialog(type));
  drive_show(GTK_WINDOW(find_dialog(type)));
  return find_dialog(type);
}

void desk_answer(const char *button) {
  GtkWidget *dialog = desk_dialog(ADW_TYPE_MESSAGE_DIALOG);
  GtkWidget *label = drive_find_label(dialog, button);
  g_assert_nonnull(label);
  drive_click_middle_of(label);
  DRIVE_UNTIL(find_dialog(ADW_TYPE_MESSAGE_DIALOG) != dialog);
}

/* The dialog shows a busy pointer while it reads a folder or looks a name up. It ignores Enter
 * until it has read its folder, and may then replace what was typed. */
static gboolean confirm_or_type(GtkWidget *dialog, const char *path) {
  GtkWidget *focus = gtk_root_get_focus(GTK_ROOT(dialog));
  int start = 0;
  if (gtk_widget_get_cursor(dialog))
    return FALSE;
  if (!GTK_IS_EDITABLE(focus)) {
    drive_keys("ctrl+l");
  } else if (g_str_equal(gtk_editable_get_text(GTK_EDITABLE(focus)), path)) {
    /* As Enter does; a real one that came too late would reach whatever opens next. */
    g_signal_emit_by_name(focus, "activate");
  } else if (gtk_editable_get_selection_bounds(GTK_EDITABLE(focus), &start, NULL) &&
             start == g_utf8_strlen(path, -1)) {
    drive_keys("Delete"); /* the ending that it proposes */
  } else {
    /* Not key by key, which GTK's completion may interleave with its own letters. */
    gtk_editable_set_text(GTK_EDITABLE(focus), path);
    gtk_editable_set_position(GTK_EDITABLE(focus), -1);
  }
  return FALSE;
}

void desk_choose_file(const char *path) {
  GtkWidget *dialog = desk_dialog(GTK_TYPE_FILE_CHOOSER_DIALOG);
  DRIVE_UNTIL(!desk_has_dialog(GTK_TYPE_FILE_CHOOSER_DIALOG) || confirm_or_type(dialog, path));
  desk_focus();
}
