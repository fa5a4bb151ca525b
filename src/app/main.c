#include "app/commands.h"
#include "app/document.h"
#include "app/plot/renderer.h"
#include "base/error.h"
#include "experiment/examples.h"
#include "experiment/scenario-file.h"
#include "experiment/startup.h"

#include <adwaita.h>

static void activate(GtkApplication *application, BscDocument *document) {
  bsc_choose_window_renderer(gdk_display_get_default());
  GtkWidget *window = adw_application_window_new(application);
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
  gtk_box_append(GTK_BOX(box), adw_header_bar_new());
  adw_application_window_set_content(ADW_APPLICATION_WINDOW(window), box);
  gtk_window_set_title(
      GTK_WINDOW(window),
      bsc_value_text(bsc_scenario_root(bsc_document_get_scenario(document)), "title"));
  gtk_window_set_default_size(GTK_WINDOW(window), 1280, 720);
  bsc_commands_install(GTK_APPLICATION_WINDOW(window));
  gtk_window_present(GTK_WINDOW(window));
}

int main(int argc, char **argv) {
  bsc_startup();
  g_autoptr(GError) error = NULL;
  g_autoptr(BscScenario) scenario =
      bsc_scenario_open(argc > 1 ? argv[1] : BSC_DEFAULT_EXAMPLE, &error);
  if (!scenario) {
    g_printerr("%s\n", error->message);
    return 2;
  }
  g_autoptr(BscDocument) document = bsc_document_new(scenario);
  g_autoptr(AdwApplication) application =
      adw_application_new(BSC_APPLICATION_ID, G_APPLICATION_NON_UNIQUE);
  g_signal_connect(application, "activate", G_CALLBACK(activate), document);
  return g_application_run(G_APPLICATION(application), 1, argv);
}
