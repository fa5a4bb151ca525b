#include "app/views/stage.h"

#include "app/commands.h"
#include "app/plot/renderer.h"
#include "app/toolkit/box-layout.h"
#include "app/transport.h"
#include "run/startup.h"
#include "scenario/scenario-file.h"

enum { PANELS_WIDTH = 330 };

BscScenario *stage_scenario(const char *text) {
  g_autoptr(GError) error = NULL;
  BscScenario *scenario =
      *text == '{' ? bsc_scenario_parse(text, NULL, &error) : bsc_scenario_open(text, &error);
  g_assert_no_error(error);
  return scenario;
}

static GtkApplication *application(void) {
  static GtkApplication *only;
  if (!only) {
    bsc_startup();
    bsc_choose_window_renderer(gdk_display_get_default());
    bsc_box_layout_mend();
    only = gtk_application_new(NULL, G_APPLICATION_NON_UNIQUE);
    g_assert_true(g_application_register(G_APPLICATION(only), NULL, NULL));
  }
  return only;
}

Stage *stage_open(const char *text, int width, int height) {
  Stage *stage = g_new(Stage, 1);
  stage->window = GTK_WINDOW(adw_application_window_new(application()));
  g_autoptr(BscScenario) scenario = stage_scenario(text);
  stage->document = bsc_document_new(scenario);
  stage->playback = bsc_playback_new(stage->document);
  stage->workspace = BSC_WORKSPACE(bsc_workspace_new(stage->document, stage->playback));
  bsc_workspace_install_actions(stage->workspace, GTK_APPLICATION_WINDOW(stage->window));
  stage->exports = bsc_export_actions_new(stage->workspace, G_ACTION_MAP(stage->window));
  bsc_commands_install(GTK_APPLICATION_WINDOW(stage->window));
  GtkWidget *header = adw_header_bar_new(), *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
  adw_header_bar_pack_start(ADW_HEADER_BAR(header), bsc_transport_new(stage->playback));
  gtk_widget_set_margin_start(GTK_WIDGET(stage->workspace), PANELS_WIDTH);
  gtk_box_append(GTK_BOX(box), header);
  gtk_box_append(GTK_BOX(box), GTK_WIDGET(stage->workspace));
  adw_application_window_set_content(ADW_APPLICATION_WINDOW(stage->window), box);
  gtk_window_set_default_size(stage->window, width, height);
  drive_show(stage->window);
  return stage;
}

void stage_close(Stage *stage) {
  gtk_window_destroy(stage->window);
  g_object_unref(stage->exports);
  g_object_add_weak_pointer(G_OBJECT(stage->playback), (gpointer *)&stage->playback);
  g_object_unref(stage->playback);
  g_object_unref(stage->document);
  DRIVE_UNTIL(stage->playback == NULL);
  bsc_runner_wait_for_all();
  g_free(stage);
}

void stage_act(Stage *stage, const char *action) {
  g_autofree char *name = NULL;
  g_autoptr(GVariant) target = NULL;
  g_assert_true(g_action_parse_detailed_name(action, &name, &target, NULL));
  g_assert_true(g_action_group_get_action_enabled(G_ACTION_GROUP(stage->window), name));
  g_action_group_activate_action(G_ACTION_GROUP(stage->window), name, target);
}

void stage_finish(Stage *stage) {
  stage_act(stage, "go-end");
  DRIVE_UNTIL(bsc_playback_get_phase(stage->playback) >= BSC_RUNNER_DONE);
  drive_frame(GTK_WIDGET(stage->window));
}

BscScene *stage_scene(Stage *stage) {
  return bsc_playback_get_scene(stage->playback);
}

BscPlot *stage_plot(Stage *stage) {
  return bsc_view_get_plot(bsc_workspace_get_view(stage->workspace));
}

GtkWidget *stage_find(GtkWidget *root, GType type) {
  if (!gtk_widget_get_mapped(root))
    return NULL;
  GtkWidget *found = G_TYPE_CHECK_INSTANCE_TYPE(root, type) ? root : NULL;
  for (GtkWidget *child = gtk_widget_get_first_child(root); child && !found;
       child = gtk_widget_get_next_sibling(child))
    found = stage_find(child, type);
  return found;
}
