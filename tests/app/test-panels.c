/* The panels under real clicks and keys. */
#include "app/desk.h"
#include "app/equation-editor.h"
#include "app/window/window-private.h"
#include "base/scratch.h"
#include "settings/json.h"

static double number(const char *path) {
  return bsc_value_number(desk_value(path), "");
}

static GtkAdjustment *scrolling(void) {
  return gtk_scrollable_get_vadjustment(
      GTK_SCROLLABLE(gtk_widget_get_parent(GTK_WIDGET(desk_form()))));
}

static const char *typed(const char *key) {
  return gtk_editable_get_text(bsc_form_field_get_entry(BSC_FORM_FIELD(desk_control(key, 0))));
}

static void open_paused(const char *name, const char *keys) {
  desk_open(name);
  bsc_playback_pause(bsc_window_get_playback(window));
  drive_keys(keys);
}

static void test_fields(void) {
  const char *mass = "model.dofs.19.m";
  open_paused("state", "ctrl+1");
  desk_enter("model.dofs", "20");
  bsc_document_load(desk_document(), bsc_document_get_scenario(desk_document()), NULL);
  desk_enter(mass, "-5");
  g_assert_nonnull(drive_find_label(desk_row(mass), "Must be above 0, not -5"));
  drive_screenshot(GTK_WIDGET(window), "fault");
  desk_enter(mass, "heavy");
  g_assert_nonnull(
      drive_find_label(desk_row(mass), "“heavy” is not a number; write one as 0.5 or 1e-9"));
  g_assert_false(bsc_document_can_undo(desk_document()));
  drive_keys("Escape");
  g_assert_cmpstr(typed(mass), ==, "1000");

  GtkWidget *focus = gtk_root_get_focus(GTK_ROOT(window));
  const double scrolled = gtk_adjustment_get_value(scrolling());
  g_assert_cmpfloat(scrolled, >, 0);
  desk_enter(mass, "1,5e3");
  g_assert_cmpfloat(number(mass), ==, 1500);
  g_assert_true(gtk_root_get_focus(GTK_ROOT(window)) == focus);
  g_assert_cmpfloat(gtk_adjustment_get_value(scrolling()), ==, scrolled);

  /* A point and a comma are also shortcuts, and leaving the field applies it. */
  drive_keys("ctrl+a 2 period 5 e 3 Tab");
  g_assert_cmpfloat(number(mass), ==, 2500);
  drive_keys("ctrl+z ctrl+z");
  g_assert_cmpstr(typed(mass), ==, "1000");
  drive_keys("ctrl+shift+z");
  g_assert_cmpfloat(number(mass), ==, 1500);

  desk_enter(mass, "1234.56789");
  drive_keys("Return Tab");
  g_assert_cmpstr(typed(mass), ==, "1234.57");
  g_assert_cmpfloat(number(mass), ==, 1234.56789);
}

static void test_slider(void) {
  open_paused("state", "ctrl+5");
  GtkWidget *slider = desk_control("Q.u", 1);
  const double width = gtk_widget_get_width(slider), y = gtk_widget_get_height(slider) / 2.0;
  drive_drag(slider, width / 2, y, width * .8, y, 1);
  g_assert_cmpfloat(number("Q.u"), >, 1e-13);
  drive_keys("ctrl+z");
  g_assert_cmpfloat(number("Q.u"), ==, 1e-14);
  drive_click(slider, width / 2, y, 5);
  DRIVE_UNTIL(gtk_adjustment_get_value(scrolling()) > 0);
  g_assert_cmpfloat(number("Q.u"), ==, 1e-14);
}

static void test_sensors_and_filters(void) {
  open_paused("state", "ctrl+3");
  desk_choose("use u3", "measured");
  g_assert_cmpfloat(number("R.u3"), >, 10 * number("R.u1"));
  desk_choose("use a2", "held_out");
  g_assert_cmpstr(bsc_value_text(desk_value("held_out.0"), ""), ==, "a2");
  drive_keys("ctrl+4");
  desk_click("filters.1", 1);
  desk_click("filters.0", 0);
  g_assert_true(bsc_value_boolean(desk_value("filters.0.hidden"), ""));
  desk_toggle("filters.3");
  desk_enter("filters.3.name", "UKF");
  g_assert_cmpstr(bsc_value_text(desk_value("filters.3.name"), ""), ==, "pf-2");
  desk_enter("filters.3.name", "<b>&");
  desk_click("filters.1", 2);
  g_assert_cmpstr(typed("filters.2.name"), ==, "<b>&");
  g_assert_nonnull(drive_find_label(desk_row("filters.2"), "● <b>&"));
  g_assert_null(bsc_form_find_row(desk_form(), "filters.2.alpha"));
}

static void test_sensor_options(void) {
  open_paused("state", "ctrl+3");
  g_assert_null(bsc_form_find_row(desk_form(), "sensors.a1"));
  desk_toggle("sensor options");
  desk_toggle("sensors.a1");
  desk_enter("sensors.a1.gate", "5");
  desk_click("sensors.a1.bias", 0);
  g_assert_cmpfloat(number("sensors.a1.gate"), ==, 5);
  g_assert_cmpfloat(number("P0.bias_a1"), >, 0);
  g_assert_nonnull(bsc_form_find_row(desk_form(), "P0.bias_a1"));
  drive_keys("ctrl+5");
  desk_toggle("correlation");
  desk_toggle("correlation.Q");
  desk_click("correlation.Q.+", 0);
  desk_choose("correlation.Q.0.1", "v1");
  desk_enter("correlation.Q.0.2", "0.5");
  g_assert_cmpstr(bsc_value_text(desk_value("correlation.Q.0.1"), ""), ==, "v1");
  g_assert_cmpfloat(number("correlation.Q.0.2"), ==, .5);
}

static void test_draft(void) {
  open_paused("pendulum", "ctrl+1");
  desk_toggle("model.outputs");
  desk_click("model.outputs.+", 0);
  desk_enter("model.outputs.1.name", "y");
  g_assert_nonnull(drive_find_label(GTK_WIDGET(window), "Not applied yet"));
  g_assert_false(bsc_document_is_modified(desk_document()));
  drive_screenshot(GTK_WIDGET(window), "draft");
  desk_enter("model.outputs.1.equation", "L*cos(theta)");
  g_assert_cmpuint(bsc_value_length(desk_value("model.outputs"), ""), ==, 2);
  g_assert_null(drive_find_label(GTK_WIDGET(window), "Not applied yet"));
}

static void test_masses(void) {
  open_paused("state", "ctrl+1");
  /* Three equal masses and springs: ω = 2 √(k/m) sin(π/14). */
  DRIVE_UNTIL(drive_find_label(GTK_WIDGET(window), "0.2240 Hz  ·  ζ = 1.76 %"));
  desk_click("model.dofs.2", 0);
  /* Two: ω = 2 √(k/m) sin(π/10). */
  DRIVE_UNTIL(drive_find_label(GTK_WIDGET(window), "0.3111 Hz  ·  ζ = 2.44 %"));
  desk_click("model.dofs.+", 0);
  g_assert_cmpfloat(number("model.dofs.2.k"), ==, 10000);
  g_assert_cmpuint(bsc_value_length(desk_value("measured"), ""), ==, 3);
}

static void test_mass_table(void) {
  open_paused("state", "ctrl+1");
  bsc_control_submit(BSC_FORM_CONTROL(desk_control("model.dofs.1.m", 2)), bsc_json_number(9000),
                     NULL);
  g_assert_cmpfloat(number("model.dofs.1.k"), ==, 9000);
  desk_click("model.dofs.1.m", 5);
  g_assert_cmpstr(bsc_value_text(desk_value("unknown.0"), ""), ==, "c2");
  desk_click("mass table", 3);
  g_assert_cmpuint(bsc_value_length(desk_value("unknown"), ""), ==, 4);
  g_assert_cmpfloat(number("P0.k2"), ==, 2e7);
  drive_screenshot(GTK_WIDGET(window), "table");
  drive_keys("ctrl+z");
  g_assert_cmpuint(bsc_value_length(desk_value("unknown"), ""), ==, 1);
}

static void test_equation_editor(void) {
  open_paused("pendulum", "ctrl+1");
  desk_click("equations", 0);
  GtkWidget *editor = desk_dialog(BSC_TYPE_EQUATION_EDITOR);
  g_autoptr(GPtrArray) views = desk_find_all(editor, GTK_TYPE_TEXT_VIEW);
  GtkTextBuffer *buffer = gtk_text_view_get_buffer(views->pdata[0]);
  drive_keys("ctrl+End");
  drive_type("y=L*coss(theta)");
  drive_keys("ctrl+Return");
  GtkTextIter from, to;
  GtkTextTag *fault = gtk_text_tag_table_lookup(gtk_text_buffer_get_tag_table(buffer), "fault");
  gtk_text_buffer_get_iter_at_mark(buffer, &from, gtk_text_buffer_get_insert(buffer));
  g_assert_true(gtk_text_iter_starts_tag(&from, fault));
  to = from;
  gtk_text_iter_forward_to_tag_toggle(&to, fault);
  g_autofree char *marked = gtk_text_iter_get_text(&from, &to);
  g_assert_cmpstr(marked, ==, "coss");
  drive_screenshot(editor, "editor");
  drive_keys("Escape Right Right Delete ctrl+Return");
  DRIVE_UNTIL(!desk_has_dialog(BSC_TYPE_EQUATION_EDITOR));
  g_assert_cmpstr(bsc_value_text(desk_value("model.outputs.1.equation"), ""), ==, "L*cos(theta)");
  bsc_document_undo(desk_document());
  g_assert_false(bsc_document_is_modified(desk_document()));
}

static void test_many_masses(void) {
  open_paused("state", "ctrl+1");
  desk_enter("model.dofs", "50");
  g_assert_cmpuint(bsc_value_length(desk_value("model.dofs"), ""), ==, 50);
  g_assert_null(bsc_form_find_row(desk_form(), "model.dofs.49"));
  desk_toggle("masses from 40");
  desk_click("model.dofs.49", 0);
  g_assert_cmpstr(typed("model.dofs"), ==, "49");
  desk_enter("model.dofs", "1");
  g_assert_cmpuint(bsc_value_length(desk_value("measured"), ""), ==, 2);
}

static void test_record(void) {
  g_autofree char *path = scratch_path("peaks.csv");
  g_assert_true(g_file_set_contents(path, "t,reading\n0,1\n1,2\n2,1\n3,4\n4,3\n", -1, NULL));
  open_paused("growth", "ctrl+2");
  /* The button leads to the import dialog, which has tests of its own. */
  bsc_control_submit(BSC_FORM_CONTROL(desk_control("source", 0)), bsc_json_text("absent.csv"),
                     NULL);
  desk_click("data.file", 0);
  desk_choose_file(path);
  DRIVE_UNTIL(bsc_form_find_row(desk_form(), "refusal"));
  g_assert_null(desk_value("data.simulate").node);
  drive_screenshot(GTK_WIDGET(window), "record");
  desk_choose("data.columns.+", "y");
  desk_enter("data.columns.y.column", "reading");
  desk_enter("data.rows.1", "4");
  BscPlayback *playback = bsc_window_get_playback(window);
  DRIVE_UNTIL(bsc_playback_get_scene(playback) &&
              bsc_playback_get_scene(playback)->dataset->rows == 4);
  DRIVE_UNTIL(!bsc_form_find_row(desk_form(), "refusal"));
}

static void test_german_header(void) {
  static const char *const titles[] = {"Zustände",   "Unbekannte", "Partikel", "Diagnose",
                                       "Abstimmung", "Vergleich",  "Modell",   "Schritt"};
  desk_open("growth");
  GtkWidget *header = GTK_WIDGET(window->header);
  g_autoptr(GtkWidget) stack = g_object_ref_sink(adw_view_stack_new());
  for (size_t i = 0; i < G_N_ELEMENTS(titles); i++)
    adw_view_stack_add_titled(ADW_VIEW_STACK(stack), gtk_label_new(NULL), titles[i], titles[i]);
  gtk_menu_button_set_label(window->examples, "Beispiele");
  gtk_label_set_text(GTK_LABEL(drive_find_label(header, "Lessons")), "Lektionen");
  adw_header_bar_set_title_widget(window->header, bsc_window_new_switcher(ADW_VIEW_STACK(stack)));
  drive_frame(GTK_WIDGET(window));
  drive_screenshot(GTK_WIDGET(window), "german");
  g_assert_cmpint(gtk_widget_get_width(GTK_WIDGET(window)), <=, 1280);
  for (size_t i = 0; i < G_N_ELEMENTS(titles); i++)
    g_assert_nonnull(drive_find_label(header, titles[i]));
  /* With too little room, a menu names the view in full. */
  gtk_widget_set_margin_end(header, 200);
  DRIVE_UNTIL(!drive_find_label(header, titles[1]) && drive_find_label(header, titles[0]));
}

static void show_panel(const char *name, const char *group, const char *style) {
  bsc_sidebar_show_panel(bsc_window_get_sidebar(window), name);
  bsc_form_set_open(desk_form(), group, TRUE);
  desk_row(name);
  g_assert_cmpint(gtk_widget_get_width(GTK_WIDGET(bsc_window_get_sidebar(window))), <=, 330);
  for (int page = 0; page < 2; page++) {
    g_autofree char *shot = g_strdup_printf("%s-%s-%d", style, name, page);
    gtk_adjustment_set_value(scrolling(), page * 560);
    drive_screenshot(GTK_WIDGET(window), shot);
  }
}

/* No panel pushes the sidebar wider, nor the window past 1280 pixels. */
static void test_fit(void) {
  static const char *const panels[][2] = {{"system", "model.dofs.0"},
                                          {"data", "data.simulate.excitation.0"},
                                          {"sensors", "family f"},
                                          {"filters", "filters.0"},
                                          {"noise", "P0"},
                                          {"scenario", "tuning"}};
  open_paused("input", "ctrl+1");
  for (int dark = 0; dark < 2; dark++) {
    g_assert_cmpint(adw_style_manager_get_dark(adw_style_manager_get_default()), ==, dark);
    for (size_t i = 0; i < G_N_ELEMENTS(panels); i++)
      show_panel(panels[i][0], panels[i][1], dark ? "dark" : "light");
    g_assert_cmpint(gtk_widget_get_width(GTK_WIDGET(window)), <=, 1280);
    drive_keys("ctrl+shift+l");
  }
}

int main(int argc, char **argv) {
  desk_init(&argc, &argv);
  g_test_add_func("/panels/mass-table", test_mass_table);
  g_test_add_func("/panels/equation-editor", test_equation_editor);
  g_test_add_func("/panels/fields", test_fields);
  g_test_add_func("/panels/slider", test_slider);
  g_test_add_func("/panels/sensors-and-filters", test_sensors_and_filters);
  g_test_add_func("/panels/sensor-options", test_sensor_options);
  g_test_add_func("/panels/draft", test_draft);
  g_test_add_func("/panels/masses", test_masses);
  g_test_add_func("/panels/many-masses", test_many_masses);
  g_test_add_func("/panels/record", test_record);
  g_test_add_func("/panels/german-header", test_german_header);
  g_test_add_func("/panels/fit", test_fit);
  return desk_run();
}
