/* Saves screens as the steps of a lesson, and finds each again when the lesson is played. */
#include "app/desk.h"
#include "app/teaching/class.h"
#include "app/teaching/classroom.h"
#include "app/teaching/screen-controls.h"
#include "app/teaching/step-dialog.h"
#include "app/views/job-pane.h"
#include "app/views/step.h"
#include "app/views/table.h"
#include "base/scratch.h"
#include "chart/export.h"
#include "settings/json.h"

#include <string.h>

static GPtrArray *screens;

static BscPlayback *playback(void) {
  return bsc_window_get_playback(window);
}

static gpointer find(GtkWidget *root, GType type) {
  g_autoptr(GPtrArray) found = desk_find_all(root, type);
  return found->pdata[0];
}

static BscWorkspace *workspace(void) {
  return find(GTK_WIDGET(window), BSC_TYPE_WORKSPACE);
}

static BscView *view(void) {
  return bsc_workspace_get_view(workspace());
}

static BscFigure *figure(void) {
  return bsc_plot_get_figure(bsc_view_get_plot(view()));
}

static void act(const char *action, const char *target) {
  g_action_group_activate_action(G_ACTION_GROUP(window), action,
                                 target ? g_variant_new_string(target) : NULL);
  drive_frame(GTK_WIDGET(window));
}

static void click(const char *text) {
  DRIVE_UNTIL(drive_find_label(GTK_WIDGET(view()), text));
  drive_frame(GTK_WIDGET(window));
  drive_click_middle_of(drive_find_label(GTK_WIDGET(view()), text));
  drive_frame(GTK_WIDGET(window));
}

static void choose(guint which, guint item) {
  DRIVE_UNTIL(figure());
  g_autoptr(GPtrArray) choices = bsc_screen_find(view(), BSC_TYPE_VIEW_CHOICE, TRUE);
  gtk_drop_down_set_selected(bsc_view_choice_get_drop_down(choices->pdata[which]), item);
  drive_frame(GTK_WIDGET(window));
}

static void edit(const char *path, const char *json) {
  g_assert_true(bsc_document_set(desk_document(), path, bsc_json_parse(json, NULL), NULL, NULL));
  DRIVE_UNTIL(bsc_playback_get_scene(playback()) && bsc_playback_get_scene(playback())->scenario ==
                                                        bsc_document_get_scenario(desk_document()));
  class_finish_run();
}

/* The view, the cursor, the pins, and the whole figure as it would be printed. */
static char *describe_screen(void) {
  const BscScene *scene = bsc_playback_get_scene(playback());
  if (!scene || !figure())
    return g_strdup("");
  const char *only = bsc_view_state_maximized(bsc_figure_state(figure()));
  g_autoptr(GBytes) svg =
      bsc_figure_export(figure(), &(BscExport){BSC_FIGURE_SVG, 250, 250, .chart = only}, NULL);
  g_autofree char *digest = svg ? g_compute_checksum_for_bytes(G_CHECKSUM_SHA256, svg) : NULL;
  return g_strdup_printf("%s, row %zu, %u pins, %s", G_OBJECT_TYPE_NAME(view()), scene->cursor,
                         bsc_playback_get_pins(playback())->len, digest ? digest : "");
}

static gboolean shows(const char *screen) {
  drive_frame(GTK_WIDGET(window));
  g_autofree char *now = describe_screen();
  return g_str_equal(now, screen);
}

static void save_step(const char *new_lesson) {
  DRIVE_UNTIL(figure());
  drive_rest();
  g_ptr_array_add(screens, describe_screen());
  act("save-step", NULL);
  GtkWidget *dialog = desk_dialog(BSC_TYPE_STEP_DIALOG);
  gtk_editable_set_text(find(dialog, ADW_TYPE_ENTRY_ROW), "A <step> & more");
  gtk_text_buffer_set_text(gtk_text_view_get_buffer(find(dialog, GTK_TYPE_TEXT_VIEW)), "See $x_k$.",
                           -1);
  if (new_lesson)
    bsc_step_dialog_save_new(BSC_STEP_DIALOG(dialog), new_lesson);
  else
    gtk_widget_activate(gtk_window_get_default_widget(GTK_WINDOW(dialog)));
  DRIVE_UNTIL(!desk_has_dialog(BSC_TYPE_STEP_DIALOG));
  desk_focus();
}

static void zoom(size_t chart, BscAxisId axis, double low, double high) {
  *bsc_view_state_axis(bsc_figure_state(figure()), bsc_figure_chart(figure(), chart), axis) =
      (BscAxisState){TRUE, {low, high}};
}

static void save_charts(const char *path) {
  click("Error");
  choose(0, 2);
  zoom(0, BSC_AXIS_X, .2, .7);
  zoom(1, BSC_AXIS_Y, -1e-6, 2e-6);
  gtk_widget_activate_action(GTK_WIDGET(bsc_view_get_plot(view())), "plot.toggle-series", "i", 1);
  bsc_playback_seek(playback(), 77);
  save_step(path);

  act("pin", NULL);
  edit("R.a1", "1e-5");
  edit("filters.1.hidden", "true");
  act("view", "unknowns");
  save_step(NULL);

  act("unpin-all", NULL);
  act("view", "diagnostics");
  click("Whiteness");
  DRIVE_UNTIL(figure());
  bsc_plot_maximize(bsc_view_get_plot(view()), bsc_chart_id(bsc_figure_chart(figure(), 1)));
  save_step(NULL);

  act("view", "states");
  click("Fatigue");
  save_step(NULL);

  act("model-mode", "response");
  save_step(NULL);
}

static void save_work(void) {
  act("unknowns-mode", "posterior");
  act("posterior", NULL);
  DRIVE_UNTIL(bsc_job_pane_get_outcome(find(GTK_WIDGET(view()), BSC_TYPE_JOB_PANE)));
  save_step(NULL);
}

static void save_stages(void) {
  BscStageMoment moment;
  act("stage-filter", "ekf");
  bsc_playback_seek(playback(), 40);
  act("stage", "observed");
  act("stage-across", "v2");
  DRIVE_UNTIL(bsc_step_view_get_moment(BSC_STEP_VIEW(view()), &moment) && figure());
  drive_rest();
  zoom(0, BSC_AXIS_X, -1e-3, 1e-3);
  save_step(NULL);

  act("stage-drag", NULL);
  drive_keys("Right Right Down Left");
  save_step(NULL);
}

static void test_replay(void) {
  g_autofree char *path = scratch_path("lesson.json"), *text = NULL;
  screens = g_ptr_array_new_with_free_func(g_free);
  desk_open("parameter");
  edit("filters", "[{\"type\": \"ukf\"}, {\"type\": \"ekf\"}]");
  edit("data.simulate.duration", "1");
  act("view", "states");
  save_charts(path);
  save_work();
  save_stages();
  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  g_test_message("%s", text);
  g_assert_nonnull(strstr(text, "\"hidden\": ["));
  g_assert_nonnull(strstr(text, "\"R.a1\": 1e-5"));

  desk_open(path);
  for (guint i = 0; i < screens->len; i++) {
    g_test_message("step %u: %s", i + 1, (char *)screens->pdata[i]);
    DRIVE_UNTIL(bsc_lesson_player_get_lesson(class_player()) &&
                !bsc_classroom_is_restoring(bsc_window_get_classroom(window)));
    DRIVE_UNTIL(shows(screens->pdata[i]));
    g_assert_nonnull(drive_find_label(GTK_WIDGET(window), "A <step> & more"));
    if (i + 1 < screens->len)
      act("lesson-next", NULL);
  }
  g_ptr_array_unref(screens);
}

static void test_fields_that_wait(void) {
  g_autofree char *path = scratch_path("fields.json");
  g_autofree char *text = g_strdelimit(
      g_strdup(
          "{'lesson': 1, 'title': 'Fields', 'scenario': 'parameter', 'steps': ["
          " {'title': 'Mode', 'set': {'filters': [{'type': 'ukf'}], 'data.simulate.duration': 1},"
          "  'view': 'model', 'pause_at': 0, 'screen': {'mode': 'modes', 'fields': {'shape': "
          "'3'}}},"
          " {'title': 'Laws', 'view': 'compare', 'pause_at': 0,"
          "  'screen': {'mode': 'ranking', 'fields': {'link': '2', 'laws': '0110'}}}]}"),
      "'", '"');
  g_assert_true(g_file_set_contents(path, text, -1, NULL));
  desk_open(path);
  DRIVE_UNTIL(bsc_lesson_player_get_lesson(class_player()) && figure() &&
              gtk_spin_button_get_value(find(GTK_WIDGET(view()), GTK_TYPE_SPIN_BUTTON)) == 3);
  act("lesson-next", NULL);
  DRIVE_UNTIL(!bsc_classroom_is_restoring(bsc_window_get_classroom(window)));
  g_autoptr(JsonNode) screen = bsc_json_object();
  bsc_screen_read_controls(view(), screen);
  g_autofree char *read = bsc_json_print(screen);
  g_assert_nonnull(strstr(read, "{\"link\": \"2\", \"laws\": \"0110\"}"));
}

/* Lesson files hold these names. */
static void test_names_stay(void) {
  static const char *const known[][2] = {
      {"states", "estimates error phase force-drift fatigue structure"},
      {"unknowns", "posterior"},
      {"diagnostics", "innovations whiteness spectra nis parameters"},
      {"compare", "ranking sweep"},
      {"model", "modes equations stabilisation response validate"},
  };
  const BscChoice *views =
      bsc_value_at((BscValue){&bsc_lesson_setting}, "steps.0.view").setting->choices;
  desk_open("growth");
  for (const BscViewEntry *entry = bsc_views; entry->id; entry++) {
    const BscChoice *named = views;
    while (named->id && !g_str_equal(named->id, entry->id))
      named++;
    g_assert_true(named->id || g_str_equal(entry->id, "step"));
  }
  for (size_t i = 0; i < G_N_ELEMENTS(known); i++) {
    g_auto(GStrv) modes = bsc_screen_list_modes(BSC_VIEW(
        adw_view_stack_get_child_by_name(bsc_workspace_get_stack(workspace()), known[i][0])));
    g_auto(GStrv) wanted = g_strsplit(known[i][1], " ", -1);
    g_assert_false(g_strv_contains((const char *const *)modes, "?"));
    for (char **mode = wanted; *mode; mode++)
      g_assert_true(g_strv_contains((const char *const *)modes, *mode));
  }
}

int main(int argc, char **argv) {
  desk_init(&argc, &argv);
  g_test_add_func("/saved-steps/names-stay", test_names_stay);
  g_test_add_func("/saved-steps/fields-that-wait", test_fields_that_wait);
  g_test_add_func("/saved-steps/replay", test_replay);
  return desk_run();
}
