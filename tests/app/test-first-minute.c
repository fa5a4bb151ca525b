/* What a newcomer meets: the opening example, the manual, and the walk from a record to a report.
 */
#include "analysis/diagnostics.h"
#include "app/desk.h"
#include "app/help/manual.h"
#include "app/help/page.h"
#include "app/help/window.h"
#include "app/import/dialog.h"
#include "app/timeline.h"
#include "base/error.h"
#include "base/scratch.h"
#include "chart/description.h"
#include "figures/profile.h"
#include "run/pass.h"
#include "scenario/blank.h"
#include "scenario/example-index.h"
#include "scenario/examples.h"
#include "scenario/scenario-file.h"
#include "settings/json.h"
#include "simulation/simulation.h"

#include <math.h>
#include <string.h>

static GtkWidget *label_with(GtkWidget *root, const char *words) {
  g_autoptr(GPtrArray) labels = desk_find_all(root, GTK_TYPE_LABEL);
  for (guint i = 0; i < labels->len; i++)
    if (gtk_widget_get_mapped(labels->pdata[i]) && gtk_widget_get_width(labels->pdata[i]) > 0 &&
        strstr(gtk_label_get_text(labels->pdata[i]), words))
      return labels->pdata[i];
  return NULL;
}

static GtkWidget *shown(const char *words) {
  return label_with(GTK_WIDGET(window), words);
}

static double number(const char *path) {
  return bsc_value_number(desk_value(path), "");
}

/* Two floors of 2 and 1.5 kg, on springs of 1000 and 700 N/m. */
static void write_record(const char *path) {
  g_autoptr(BscScenario) blank = bsc_scenario_new_blank();
  g_autoptr(BscScenario) frame =
      bsc_scenario_with(blank, "data.simulate.parameters",
                        bsc_json_parse("{\"m1\": 2, \"m2\": 1.5, \"k2\": 700}", NULL), NULL);
  g_autoptr(BscRecord) record = bsc_simulate(frame, NULL, NULL);
  const BscTableColumn columns[] = {{"time", record->time},
                                    {"Base (m/s²)", bsc_record_find(record, "ag")->values},
                                    {"Roof (m/s²)", bsc_record_find(record, "a2")->values},
                                    {"Floor 1 (m/s²)", bsc_record_find(record, "a1")->values}};
  g_assert_true(bsc_table_write(&(BscTable){record->rows, G_N_ELEMENTS(columns), columns},
                                BSC_TABLE_CSV, path, NULL));
}

static void test_walk(void) {
  g_autofree char *record = scratch_path("frame.csv"), *report = scratch_path("frame.pdf");
  write_record(record);
  desk_open("state");
  desk_click_label("New");
  desk_click_label("From a Record…");
  desk_choose_file(record);
  GtkWidget *dialog = desk_dialog(BSC_TYPE_IMPORT_DIALOG);
  DRIVE_UNTIL(label_with(dialog, "Inputs: 1 · Measured: 2"));
  drive_keys("Return");
  DRIVE_UNTIL(!desk_has_dialog(BSC_TYPE_IMPORT_DIALOG));
  desk_focus();
  g_assert_cmpstr(bsc_value_text(desk_value("title"), ""), ==, "frame");
  g_assert_null(desk_value("description").node);
  g_assert_null(desk_value("R.u1").node);
  drive_keys("2 Return 1 period 5 Return");
  g_assert_cmpfloat(number("model.dofs.1.m"), ==, 1.5);
  desk_click_label("Propose");
  DRIVE_UNTIL(shown("The proposal is in the scenario"));
  const double proposed = number("model.dofs.1.k");
  desk_click_label("Adopt");
  DRIVE_UNTIL(desk_value("validation.adopted").node);
  g_assert_cmpfloat_with_epsilon(number("model.dofs.0.k"), 1000, 10);
  g_assert_cmpfloat_with_epsilon(number("model.dofs.1.k"), 700, 7);
  bsc_document_undo(desk_document());
  g_assert_cmpfloat(number("model.dofs.1.k"), ==, proposed);
  bsc_document_redo(desk_document());
  drive_keys("alt+v");
  DRIVE_UNTIL(shown("Good: the open-loop error"));
  g_assert_null(shown("have seen"));
  drive_screenshot(GTK_WIDGET(window), "validated");
  drive_keys("ctrl+alt+e");
  desk_choose_file(report);
  DRIVE_UNTIL(g_file_test(report, G_FILE_TEST_EXISTS));
  g_autofree char *text = NULL;
  g_assert_true(g_spawn_sync(NULL, (char *[]){(char *)"pdftotext", report, (char *)"-", NULL}, NULL,
                             G_SPAWN_SEARCH_PATH, NULL, NULL, &text, NULL, NULL, NULL));
  g_assert_nonnull(strstr(text, "Good: the open-loop error"));
  bsc_document_set(desk_document(), "data.rows", NULL, NULL, NULL);
  DRIVE_UNTIL(shown("have seen all of these rows"));
}

static void test_doubt_asks(void) {
  desk_open("parameter-published");
  g_action_group_activate_action(G_ACTION_GROUP(window), "adopt-from", g_variant_new_string("pf"));
  desk_answer("Cancel");
  g_assert_false(bsc_document_is_modified(desk_document()));
  g_action_group_activate_action(G_ACTION_GROUP(window), "adopt-from", g_variant_new_string("pf"));
  desk_answer("Adopt Anyway");
  g_assert_cmpstr(bsc_value_text(desk_value("validation.adopted"), ""), ==, "pf");
}

static void test_opening_example(void) {
  g_autoptr(BscScenario) scenario = bsc_scenario_open(BSC_DEFAULT_EXAMPLE, NULL);
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
  double least = INFINITY, most = 0;
  for (size_t i = 0; i < bsc_scenario_n_filters(scenario); i++) {
    g_autoptr(BscResult) result =
        bsc_run_filter(scenario, dataset, i, BSC_OUTPUTS_NAMED, NULL, NULL, NULL);
    g_autoptr(BscDiagnostics) diagnostics = bsc_diagnostics_new(result, NULL);
    g_assert_cmpuint(result->warnings->len, ==, 0);
    for (guint k = 0; k < diagnostics->verdicts->len; k++)
      g_assert_true(g_array_index(diagnostics->verdicts, BscVerdict, k).ok);
    least = fmin(least, bsc_result_scores(result, result->rows).held_out_error);
    most = fmax(most, bsc_result_scores(result, result->rows).held_out_error);
  }
  g_assert_cmpfloat(most / least, >, 1.1);
  for (const char *const *name = bsc_example_names; *name; name++)
    g_assert_nonnull(bsc_example_entry(*name).line);
}

static void test_bottom_bar(void) {
  desk_open("growth");
  g_autoptr(BscScenario) many = bsc_scenario_new_blank();
  bsc_document_load(desk_document(), many, NULL);
  bsc_document_set(desk_document(), "data.simulate.duration", bsc_json_number(1), NULL, NULL);
  bsc_document_set(desk_document(), "model.dofs.0.k", bsc_json_number(3e4), NULL, NULL);
  for (int i = 1; i < 12; i++) {
    JsonNode *filter = bsc_json_parse("{\"type\": \"ukf\"}", NULL);
    bsc_json_set(filter, "name", bsc_json_text(BSC_KEY("another filter %d", i)), NULL);
    bsc_document_set(desk_document(), BSC_KEY("filters.%d", i), filter, NULL, NULL);
  }
  g_autoptr(GPtrArray) bars = desk_find_all(GTK_WIDGET(window), BSC_TYPE_TIMELINE_BAR);
  GtkWidget *bar = bars->pdata[0], *row = gtk_widget_get_parent(bar);
  DRIVE_UNTIL(label_with(bar, "another filter 11") && label_with(bar, "State error"));
  drive_rest();
  drive_screenshot(GTK_WIDGET(window), "scores");
  g_autoptr(GPtrArray) chips = desk_find_all(bar, GTK_TYPE_BUTTON);
  for (guint i = 0; i < 12; i++) {
    graphene_rect_t bounds;
    g_assert_true(gtk_widget_compute_bounds(chips->pdata[i], bar, &bounds));
    g_assert_cmpfloat(bounds.origin.x + bounds.size.width, <, gtk_widget_get_width(bar));
    g_assert_cmpfloat(bounds.origin.y + bounds.size.height, <=, gtk_widget_get_height(bar));
  }
  /* The stiff spring brings a note on substeps, which is no warning. */
  g_assert_cmpuint(bsc_playback_get_scene(bsc_window_get_playback(window))->dataset->notes->len, ==,
                   1);
  g_assert_null(drive_find_label(row, "1"));
}

static void test_profile(void) {
  desk_open("state");
  desk_toggle("system");
  desk_enter("model.dofs", "10");
  DRIVE_UNTIL(shown("Over the height"));
  drive_rest();
  drive_screenshot(GTK_WIDGET(window), "profile");
  BscScene *scene = bsc_playback_get_scene(bsc_window_get_playback(window));
  g_autoptr(BscProfile) profile = bsc_profile_new(scene, NULL);
  bsc_scene_seek(scene, 300);
  bsc_profile_update(profile);
  const double *drift = scene->dataset->truth[bsc_model_find(scene->model, "d4")];
  double peak = 0;
  for (size_t row = 0; row <= 300; row++)
    peak = fmax(peak, fabs(drift[row]));
  const BscLayer *truth = bsc_chart_find_layer(
      bsc_figure_find(bsc_profile_figure(profile), "profile/d"), BSC_LAYER_LINE);
  g_assert_cmpfloat(bsc_series_at(&truth->x, 3), ==, peak);
  g_assert_cmpfloat(bsc_series_at(&truth->y, 3), ==, 4);
}

static void test_help(void) {
  desk_open("growth");
  drive_keys("F1");
  GtkWidget *help = desk_dialog(BSC_TYPE_HELP_WINDOW);
  DRIVE_UNTIL(label_with(help, "Installing"));
  gtk_widget_activate_action(help, "help.follow", "s", "validation.md#validate");
  DRIVE_UNTIL(label_with(help, "Open-loop error"));
  drive_keys("alt+Left");
  drive_type("Bouc-Wen");
  DRIVE_UNTIL(label_with(help, "Bouc-Wen"));
  drive_keys("Escape");
  DRIVE_UNTIL(!desk_has_dialog(BSC_TYPE_HELP_WINDOW));
  /* Markup that is not well formed is a warning, and so fatal. */
  g_autofree char *folder = bsc_manual_find_folder();
  g_autoptr(GPtrArray) pages = bsc_manual_read(folder);
  for (guint i = 0; i < pages->len; i++) {
    const BscManualPage *page = pages->pdata[i];
    g_autoptr(GtkWidget) column = g_object_ref_sink(bsc_help_page_new(page->text, folder));
    g_assert_cmpstr(gtk_label_get_text(GTK_LABEL(gtk_widget_get_first_child(column))), ==,
                    page->title);
  }
}

int main(int argc, char **argv) {
  desk_init(&argc, &argv);
  g_test_add_func("/first-minute/opening-example", test_opening_example);
  g_test_add_func("/first-minute/bottom-bar", test_bottom_bar);
  g_test_add_func("/first-minute/profile", test_profile);
  g_test_add_func("/first-minute/help", test_help);
  g_test_add_func("/first-minute/doubt-asks", test_doubt_asks);
  g_test_add_func("/first-minute/walk", test_walk);
  return desk_run();
}
