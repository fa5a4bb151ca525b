#include "app/application.h"

#include "app/plot/renderer.h"
#include "app/resources.h"
#include "app/toolkit/box-layout.h"
#include "app/toolkit/focus.h"
#include "app/window/window.h"
#include "base/error.h"
#include "scenario/examples.h"
#include "scenario/scenario-file.h"

struct _BscApplication {
  AdwApplication parent;
  GSettings *settings;
  char **names; /* from the command line */
};

G_DEFINE_FINAL_TYPE(BscApplication, bsc_application, ADW_TYPE_APPLICATION)

enum { GO_ON = -1, BAD_USAGE = 2 };

GSettings *bsc_application_get_settings(BscApplication *self) {
  return self->settings;
}

static int handle_options(GApplication *application, GVariantDict *options) {
  BscApplication *self = BSC_APPLICATION(application);
  if (g_variant_dict_contains(options, "version")) {
    g_print("bayescope %s\n", BSC_VERSION);
    return EXIT_SUCCESS;
  }
  g_variant_dict_lookup(options, G_OPTION_REMAINING, "^aay", &self->names);
  if (self->names && g_strv_length(self->names) > 1) {
    g_printerr("bayescope: %s\n", _("give one scenario, not several"));
    return BAD_USAGE;
  }
  if (!gtk_init_check()) {
    g_printerr("bayescope: %s\n", _("there is no display to open a window on; without one, use "
                                    "“bayescope-cli run SCENARIO --out DIR”"));
    return BAD_USAGE;
  }
  return GO_ON;
}

static void apply_style(GSettings *settings) {
  static const AdwColorScheme schemes[] = {ADW_COLOR_SCHEME_DEFAULT, ADW_COLOR_SCHEME_FORCE_LIGHT,
                                           ADW_COLOR_SCHEME_FORCE_DARK};
  adw_style_manager_set_color_scheme(adw_style_manager_get_default(),
                                     schemes[g_settings_get_enum(settings, "style")]);
}

static void flatten_popovers(GdkDisplay *display) {
  g_autoptr(GtkCssProvider) style = gtk_css_provider_new();
  gtk_css_provider_load_from_resource(style, BSC_RESOURCE_PATH "/flat.css");
  gtk_style_context_add_provider_for_display(display, GTK_STYLE_PROVIDER(style),
                                             GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
}

static void startup(GApplication *application) {
  BscApplication *self = BSC_APPLICATION(application);
  G_APPLICATION_CLASS(bsc_application_parent_class)->startup(application);
  bsc_choose_window_renderer(gdk_display_get_default());
  bsc_focus_mend_windows();
  bsc_box_layout_mend();
  if (!gdk_display_is_composited(gdk_display_get_default()))
    flatten_popovers(gdk_display_get_default());
  gtk_window_set_default_icon_name(BSC_APPLICATION_ID);
  self->settings = bsc_settings_new();
  g_autoptr(GAction) style = g_settings_create_action(self->settings, "style");
  g_action_map_add_action(G_ACTION_MAP(self), style);
  g_signal_connect(self->settings, "changed::style", G_CALLBACK(apply_style), NULL);
  apply_style(self->settings);
}

/* A scenario that cannot be opened is reported over the default example. */
static void activate(GApplication *application) {
  BscApplication *self = BSC_APPLICATION(application);
  const char *name = self->names && self->names[0] ? self->names[0] : BSC_DEFAULT_EXAMPLE;
  BscWindow *window = bsc_window_new(GTK_APPLICATION(self), self->settings, name);
  gtk_window_present(GTK_WINDOW(window));
  bsc_window_offer_recovery(window);
}

static void finalize(GObject *object) {
  BscApplication *self = BSC_APPLICATION(object);
  g_clear_object(&self->settings);
  g_strfreev(self->names);
  G_OBJECT_CLASS(bsc_application_parent_class)->finalize(object);
}

static void bsc_application_class_init(BscApplicationClass *class) {
  G_OBJECT_CLASS(class)->finalize = finalize;
  G_APPLICATION_CLASS(class)->handle_local_options = handle_options;
  G_APPLICATION_CLASS(class)->startup = startup;
  G_APPLICATION_CLASS(class)->activate = activate;
}

static void bsc_application_init(BscApplication *self) {
  static const GOptionEntry options[] = {
      {"version", 0, 0, G_OPTION_ARG_NONE, NULL, N_("Print the version and leave"), NULL},
      {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, NULL, NULL, N_("[SCENARIO]")},
      {0},
  };
  g_application_add_main_option_entries(G_APPLICATION(self), options);
  g_application_set_option_context_summary(
      G_APPLICATION(self), _("Opens the window and runs SCENARIO: a scenario file, a figure that "
                             "Bayescope exported,\nor the name of a built-in example."));
  g_autofree char *names = g_strjoinv(", ", (char **)bsc_example_names);
  g_autofree char *examples = g_strdup_printf(_("The examples are %s."), names);
  g_application_set_option_context_description(G_APPLICATION(self), examples);
}

BscApplication *bsc_application_new(void) {
  bsc_resources_register();
  return g_object_new(BSC_TYPE_APPLICATION, "application-id", BSC_APPLICATION_ID, "flags",
                      G_APPLICATION_NON_UNIQUE, "resource-base-path", BSC_RESOURCE_PATH, NULL);
}
