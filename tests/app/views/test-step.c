/* Walks through the stages in the real window. */
#include "app/application.h"
#include "app/drive.h"
#include "app/views/step.h"
#include "app/window/window.h"
#include "figures/what-if.h"
#include "filters/registry.h"
#include "run/startup.h"
#include "support/trial.h"
#include "teaching/stage-algorithm.h"

static BscWindow *window;
static BscStepView *view;
static BscStageMoment now;

static GtkWidget *find(GtkWidget *root, GType type, const char *class) {
  GtkWidget *found =
      G_TYPE_CHECK_INSTANCE_TYPE(root, type) && (!class || gtk_widget_has_css_class(root, class))
          ? root
          : NULL;
  for (GtkWidget *child = gtk_widget_get_first_child(root); child && !found;
       child = gtk_widget_get_next_sibling(child))
    found = find(child, type, class);
  return found;
}

static void settle(void) {
  drive_frame(GTK_WIDGET(window));
  DRIVE_UNTIL(bsc_step_view_get_moment(view, &now));
  drive_frame(GTK_WIDGET(window));
  bsc_step_view_get_moment(view, &now);
}

static void activate(const char *name, const char *target) {
  g_action_group_activate_action(G_ACTION_GROUP(window), name,
                                 target ? g_variant_new_string(target) : NULL);
}

static void act(const char *name, const char *target) {
  activate(name, target);
  settle();
}

static void click(const char *label) {
  GtkWidget *widget = drive_find_label(GTK_WIDGET(window), label);
  g_assert_nonnull(widget);
  drive_click_middle_of(widget);
  settle();
}

static void load(BscScenario *scenario, size_t row) {
  BscPlayback *playback = bsc_window_get_playback(window);
  bsc_document_load(bsc_window_get_document(window), scenario, NULL);
  DRIVE_UNTIL(bsc_playback_get_scene(playback) &&
              bsc_playback_get_scene(playback)->scenario == scenario);
  bsc_playback_seek(playback, row);
  DRIVE_UNTIL(bsc_playback_get_scene(playback)->cursor == row);
}

static void open_example(const char *name, double duration, const char *filters, size_t row) {
  g_autoptr(BscScenario) scenario = trial_example(name, duration);
  if (filters)
    trial_set(&scenario, "{'filters': [%s]}", filters);
  load(scenario, row);
  act("view", "step");
}

static void assert_at(size_t row, BscStage stage) {
  g_assert_cmpuint(now.cycle->row, ==, row);
  g_assert_cmpstr(bsc_stage_name(bsc_moment_stage(&now)), ==, bsc_stage_name(stage));
}

/* The highlighted line is the stage's own. */
static void assert_explained(void) {
  BscAlgorithmLine lines[BSC_N_STAGES];
  const size_t count = bsc_algorithm_lines(now.cycle, lines);
  GtkWidget *row = find(GTK_WIDGET(view), GTK_TYPE_LIST_BOX_ROW, "current");
  const size_t index = (size_t)gtk_list_box_row_get_index(GTK_LIST_BOX_ROW(row));
  g_assert_true(index < count && lines[index].stage == bsc_moment_stage(&now));
  g_assert_nonnull(drive_find_label(row, lines[index].text));
  assert_contains(gtk_label_get_text(GTK_LABEL(find(GTK_WIDGET(view), GTK_TYPE_LABEL, "sentence"))),
                  ".");
}

static void walk_row(const char *name) {
  const size_t row = now.cycle->row, count = now.cycle->count;
  act("stage", "prior");
  for (size_t i = 0; i < count; i++) {
    g_autofree char *picture = g_strdup_printf("step-%s-%zu", name, i);
    g_assert_true(now.cycle->row == row && now.index == i);
    assert_explained();
    drive_screenshot(GTK_WIDGET(window), picture);
    act("stage-next", NULL);
  }
  assert_at(row + 1, BSC_STAGE_STARTED);
  act("stage-back", NULL);
  g_assert_true(now.cycle->row == row && now.index == count - 1);
}

static void test_filter(gconstpointer data) {
  const char *type = ((const BscFilterClass *)data)->type;
  const gboolean growth =
      g_str_equal(type, "gmsppf") || g_str_equal(type, "ghf") || g_str_equal(type, "ekf");
  const gboolean few = g_str_equal(type, "sppf") || g_str_equal(type, "rbpf");
  g_autofree char *filter = g_strdup_printf(
      "{'type': '%s'%s%s}", type, g_str_equal(type, "sppf") ? ", 'Q': {'u': 3e-11}" : "",
      few ? ", 'particles': 30, 'shrinkage': 0.95, 'resample_below': 0.8" : "");
  const char *example =
      growth                                                                         ? "growth"
      : bsc_filter_class_has(data, BSC_FILTER_INPUTS_APART | BSC_FILTER_FREE_INPUTS) ? "input"
      : g_str_equal(type, "pf") || g_str_equal(type, "sppf")                         ? "state"
                                                                                     : "parameter";
  open_example(example, growth ? 30 : 3, filter, growth ? 12 : 150);
  if (bsc_cycle_resamples(now.cycle)) {
    activate("stage-resampling", NULL);
    DRIVE_UNTIL(bsc_step_view_get_moment(view, &now) && now.cycle->parents);
  }
  walk_row(type);
}

static void test_real_input(void) {
  open_example("state", 2, NULL, 200);
  act("stage-filter", "pf");
  activate("view", "particles");
  DRIVE_UNTIL(drive_find_label(GTK_WIDGET(window), "Inside One Step"));
  drive_frame(GTK_WIDGET(window));
  drive_screenshot(GTK_WIDGET(window), "step-entry");
  click("Inside One Step");
  g_assert_cmpuint(now.cycle->filter, ==, 1);
  click("Next Stage");
  assert_at(200, BSC_STAGE_PREDICTED);
  drive_keys("n b b b");
  settle();
  g_assert_true(now.cycle->row == 199 && now.index == now.cycle->count - 1);
  while (now.cycle->parents) {
    bsc_playback_step(bsc_window_get_playback(window), -1);
    settle();
  }
  click("If the ESS is low, choose parents");
  drive_screenshot(GTK_WIDGET(window), "step-kept");
  size_t row = now.cycle->row;
  click("Find the Next Resampling");
  DRIVE_UNTIL(bsc_step_view_get_moment(view, &now) && now.cycle->parents);
  const BscResult *result =
      bsc_playback_get_scene(bsc_window_get_playback(window))->tracks[1].result;
  while (result->resampled[row] == 0)
    row++;
  assert_at(row, BSC_STAGE_SELECTED);
  act("stage-across", "u2");
  act("stage-up", "v2");
  g_assert_cmpstr(bsc_cycle_signal(now.cycle, now.x)->name, ==, "u2");
  g_assert_cmpstr(bsc_cycle_signal(now.cycle, now.y)->name, ==, "v2");
  drive_screenshot(GTK_WIDGET(window), "step-unmeasured");
}

static void test_ends(void) {
  open_example("growth", 3, "{'type': 'pf', 'resample_below': 0}", 0);
  act("stage-back", NULL);
  assert_at(0, BSC_STAGE_PRIOR);
  walk_row("first");
  act("stage-resampling", NULL);
  assert_contains(gtk_label_get_text(GTK_LABEL(find(GTK_WIDGET(view), GTK_TYPE_LABEL, "sentence"))),
                  "No later row resamples");
  for (int i = 0; i < 30; i++)
    activate("stage-next", NULL);
  settle();
  assert_at(now.cycle->dataset->rows - 1, BSC_STAGE_SELECTED);
}

static void test_compare(void) {
  open_example("growth", 30, "{'type': 'ukf'}", 1);
  act("stage", "propagated");
  click("Compare Transforms");
  assert_contains(gtk_label_get_text(GTK_LABEL(find(GTK_WIDGET(view), GTK_TYPE_LABEL, "sentence"))),
                  "three ways");
  drive_screenshot(GTK_WIDGET(window), "step-compare");
  click("Compare Transforms");
}

static void test_animation_then_idle(void) {
  BscPlot *plot = bsc_view_get_plot(BSC_VIEW(view));
  open_example("growth", 30, "{'type': 'pf', 'particles': 200}", 5);
  g_object_set(gtk_settings_get_default(), "gtk-enable-animations", TRUE, NULL);
  for (int way = 0; way < 2; way++) {
    const guint before = bsc_plot_get_draw_count(plot);
    activate(way == 0 ? "stage-next" : "stage-back", NULL);
    g_assert_true(bsc_step_view_get_moment(view, &now) && now.progress < 1);
    DRIVE_UNTIL(bsc_step_view_get_moment(view, &now) && now.progress == 1);
    settle();
    g_assert_cmpuint(bsc_plot_get_draw_count(plot), >, before + 1);
  }
  g_object_set(gtk_settings_get_default(), "gtk-enable-animations", FALSE, NULL);
  drive_rest();
  const guint drawn = bsc_plot_get_draw_count(plot);
  drive_frame(GTK_WIDGET(window));
  g_assert_cmpuint(bsc_plot_get_draw_count(plot), ==, drawn);
}

static void drag_handle(BscWhatIfValue handle, double to) {
  BscPlot *plot = bsc_view_get_plot(BSC_VIEW(view));
  const BscScale *scales = bsc_layout_find(bsc_plot_get_layout(plot), BSC_WHAT_IF_CHART)->scales;
  const double from = bsc_what_if_handle(bsc_step_view_get_what_if(view), handle);
  const double y = bsc_scale_map(&scales[BSC_AXIS_Y], bsc_what_if_handle_height(handle));
  drive_drag(GTK_WIDGET(plot), bsc_scale_map(&scales[BSC_AXIS_X], from) + 3, y - 2,
             bsc_scale_map(&scales[BSC_AXIS_X], to) + 3, y, GDK_BUTTON_PRIMARY);
  settle();
}

/* N(-2, 2²) and a reading of 3 ± 1 give K = 4 / 5, and N(2, 4 / 5). */
static void test_drag(void) {
  open_example("growth", 30, "{'type': 'ukf'}", 5);
  click("Drag");
  bsc_step_view_drag(view, (const double[]){0, 1, 0, 2, -10, 10}, FALSE);
  settle();
  g_assert_nonnull(drive_find_label(GTK_WIDGET(view), "K = 0.200"));
  drag_handle(BSC_WHAT_IF_PRIOR, -2);
  drag_handle(BSC_WHAT_IF_PRIOR_SD, 2);
  drag_handle(BSC_WHAT_IF_READING, 3);
  drag_handle(BSC_WHAT_IF_NOISE_SD, 5);
  drive_screenshot(GTK_WIDGET(window), "step-drag");
  const BscWhatIf *what_if = bsc_step_view_get_what_if(view);
  g_assert_cmpfloat_with_epsilon(bsc_what_if_posterior(what_if).mean, 2, .1);
  g_assert_cmpfloat_with_epsilon(bsc_what_if_posterior(what_if).variance, .8, .08);

  const double reading = what_if->values[BSC_WHAT_IF_READING];
  drive_keys("Up Right Right");
  g_assert_cmpfloat_with_epsilon(what_if->values[BSC_WHAT_IF_READING], reading + .8, 1e-12);
  click("Reset");
  g_assert_nonnull(drive_find_label(GTK_WIDGET(view), "K = 0.200"));
  drive_keys("n");
  settle();
  g_assert_null(bsc_step_view_get_what_if(view));
}

int main(int argc, char **argv) {
  drive_init(&argc, &argv);
  bsc_startup();
  g_autoptr(BscApplication) application = bsc_application_new();
  g_assert_true(g_application_register(G_APPLICATION(application), NULL, NULL));
  if (g_getenv("BSC_SCREENSHOTS_DARK"))
    adw_style_manager_set_color_scheme(adw_style_manager_get_default(),
                                       ADW_COLOR_SCHEME_FORCE_DARK);
  window = bsc_window_new(GTK_APPLICATION(application), bsc_application_get_settings(application),
                          "growth");
  gtk_window_set_default_size(GTK_WINDOW(window), 1280, 720);
  drive_show(GTK_WINDOW(window));
  view = BSC_STEP_VIEW(find(GTK_WIDGET(window), BSC_TYPE_STEP_VIEW, NULL));
  for (const BscFilterClass *const *class = bsc_filter_classes; *class; class ++) {
    g_autofree char *path = g_strdup_printf("/step/filter/%s", (*class)->type);
    g_test_add_data_func(path, *class, test_filter);
  }
  g_test_add_func("/step/real-input", test_real_input);
  g_test_add_func("/step/ends", test_ends);
  g_test_add_func("/step/compare", test_compare);
  g_test_add_func("/step/animation-then-idle", test_animation_then_idle);
  g_test_add_func("/step/drag", test_drag);
  const int status = g_test_run();
  gtk_window_destroy(GTK_WINDOW(window));
  return status;
}
