#include "app/window/window-private.h"

#include "app/commands.h"
#include "app/equation-editor.h"
#include "app/help/window.h"
#include "app/resources.h"
#include "app/transport.h"
#include "app/window/recent.h"
#include "app/workspace.h"
#include "scenario/examples.h"
#include "scenario/scenario-file.h"

G_DEFINE_FINAL_TYPE(BscWindow, bsc_window, ADW_TYPE_APPLICATION_WINDOW)

BscDocument *bsc_window_get_document(BscWindow *self) {
  return self->document;
}

BscPlayback *bsc_window_get_playback(BscWindow *self) {
  return self->playback;
}

BscSidebar *bsc_window_get_sidebar(BscWindow *self) {
  return self->sidebar;
}

BscClassroom *bsc_window_get_classroom(BscWindow *self) {
  return self->classroom;
}

void bsc_window_open(BscWindow *self, const char *name) {
  bsc_files_open(self->files, name);
}

void bsc_window_toast(BscWindow *self, const char *text) {
  g_autofree char *markup = g_markup_escape_text(text, -1);
  adw_toast_overlay_add_toast(self->toasts, adw_toast_new(markup));
}

static void on_document(BscWindow *self) {
  g_autofree char *name = bsc_document_title(self->document);
  g_autofree char *title = g_strdup_printf(
      "%s%s – Bayescope", bsc_document_is_modified(self->document) ? "• " : "", name);
  gtk_window_set_title(GTK_WINDOW(self), title);
  bsc_action_enable(G_ACTION_MAP(self), "equations",
                    bsc_scenario_options(bsc_document_get_scenario(self->document))->model.type ==
                        BSC_MODEL_EQUATIONS);
  bsc_action_enable(G_ACTION_MAP(self), "undo", bsc_document_can_undo(self->document));
  bsc_action_enable(G_ACTION_MAP(self), "redo", bsc_document_can_redo(self->document));
}

static void on_playback(BscWindow *self) {
  const BscScene *scene = bsc_playback_get_scene(self->playback);
  bsc_sidebar_set_stopped(self->sidebar, bsc_playback_is_stopped(self->playback));
  if (bsc_playback_get_phase(self->playback) != BSC_RUNNER_LOADING)
    bsc_sidebar_set_record(self->sidebar, scene ? scene->dataset : NULL,
                           bsc_playback_get_refusal(self->playback));
}

/* What was typed last, but is not yet in the document, is the first thing to go. */
static void undo(BscWindow *self) {
  if (!bsc_form_discard(bsc_sidebar_get_form(self->sidebar)))
    bsc_document_undo(self->document);
}

static void redo(BscWindow *self) {
  bsc_document_redo(self->document);
}

static void show_new(BscWindow *self) {
  gtk_menu_button_popup(self->create);
}

static void edit_equations(BscWindow *self) {
  bsc_form_commit(bsc_sidebar_get_form(self->sidebar));
  bsc_equation_editor_open(GTK_WINDOW(self), self->document);
}

static void show_examples(BscWindow *self) {
  gtk_menu_button_popup(self->examples);
}

static void show_panel(BscWindow *self, GVariant *name) {
  gtk_widget_show(GTK_WIDGET(self->sidebar));
  bsc_sidebar_show_panel(self->sidebar, g_variant_get_string(name, NULL));
}

static void next_style(BscWindow *self) {
  const gboolean dark = adw_style_manager_get_dark(adw_style_manager_get_default());
  g_settings_set_string(self->settings, "style", dark ? "light" : "dark");
}

static void show_shortcuts(BscWindow *self) {
  GtkWindow *shortcuts = bsc_commands_new_shortcuts_window();
  gtk_window_set_transient_for(shortcuts, GTK_WINDOW(self));
  gtk_window_set_destroy_with_parent(shortcuts, TRUE);
  gtk_window_present(shortcuts);
}

static void add_actions(BscWindow *self) {
  static const BscAction actions[] = {
      {"undo", G_CALLBACK(undo)},
      {"redo", G_CALLBACK(redo)},
      {"new", G_CALLBACK(show_new)},
      {"equations", G_CALLBACK(edit_equations)},
      {"examples", G_CALLBACK(show_examples)},
      {"panel", G_CALLBACK(show_panel), "s"},
      {"next-style", G_CALLBACK(next_style)},
      {"show-help-overlay", G_CALLBACK(show_shortcuts)},
      {"help", G_CALLBACK(bsc_help_show)},
      {"about", G_CALLBACK(bsc_window_show_about)},
      {0},
  };
  bsc_actions_add(G_ACTION_MAP(self), actions, self);
  g_autoptr(GPropertyAction) sidebar = g_property_action_new("sidebar", self->sidebar, "visible");
  g_action_map_add_action(G_ACTION_MAP(self), G_ACTION(sidebar));
}

static void fill_header(BscWindow *self) {
  BscWorkspace *workspace = BSC_WORKSPACE(self->workspace);
  gtk_menu_button_set_popover(self->examples, bsc_window_new_examples());
  adw_header_bar_pack_start(self->header, bsc_transport_new(self->playback));
  adw_header_bar_set_title_widget(self->header,
                                  bsc_window_new_switcher(bsc_workspace_get_stack(workspace)));
}

static void remember_layout(BscWindow *self) {
  const GSettingsBindFlags both =
      G_SETTINGS_BIND_GET_NO_CHANGES | G_SETTINGS_BIND_GET | G_SETTINGS_BIND_SET;
  AdwViewStack *stack = bsc_workspace_get_stack(BSC_WORKSPACE(self->workspace));
  g_autofree char *view = g_settings_get_string(self->settings, "view");
  if (adw_view_stack_get_child_by_name(stack, view))
    adw_view_stack_set_visible_child_name(stack, view);
  g_settings_bind(self->settings, "width", self, "default-width", both);
  g_settings_bind(self->settings, "height", self, "default-height", both);
  g_settings_bind(self->settings, "maximized", self, "maximized", both);
  g_settings_bind(self->settings, "sidebar", self->sidebar, "visible", both);
  g_settings_bind(self->settings, "sidebar-width", self->paned, "position", both);
}

static void forget_hint(BscWindow *self) {
  g_clear_weak_pointer(&self->hint);
}

static void dismiss_hint(BscWindow *self) {
  if (self->hint)
    adw_toast_dismiss(self->hint);
}

static gboolean follow_hint(BscWindow *self) {
  dismiss_hint(self);
  gtk_widget_activate_action(GTK_WIDGET(self), "win.view", "s", "unknowns");
  return G_SOURCE_REMOVE;
}

/* Later, since the hint's own button may be in the middle of its click. */
static void on_propose(BscWindow *self) {
  if (!self->hint)
    return;
  g_autoptr(GSource) later = g_idle_source_new();
  g_source_set_priority(later, G_PRIORITY_DEFAULT);
  g_source_set_closure(later, g_cclosure_new_object(G_CALLBACK(follow_hint), G_OBJECT(self)));
  g_source_attach(later, NULL);
}

/* A new scenario is first of all a model to fill in. */
static void on_started(BscWindow *self, gboolean from_record) {
  gtk_widget_activate_action(GTK_WIDGET(self), "win.panel", "s", "system");
  gtk_widget_activate_action(GTK_WIDGET(self), "win.view", "s", "states");
  if (!from_record)
    return;
  bsc_playback_seek(self->playback, BSC_ALL_ROWS);
  gtk_widget_child_focus(bsc_form_find_row(bsc_sidebar_get_form(self->sidebar), "model.dofs.0.m"),
                         GTK_DIR_TAB_FORWARD);
  AdwToast *hint = g_object_new(
      ADW_TYPE_TOAST, "title", _("Type the masses, then let the record propose the rest"),
      "button-label", _("Propose"), "action-name", "win.propose", "timeout", 0, NULL);
  g_set_weak_pointer(&self->hint, hint);
  g_signal_connect_object(hint, "dismissed", G_CALLBACK(forget_hint), self, G_CONNECT_SWAPPED);
  adw_toast_overlay_add_toast(self->toasts, hint);
}

static void add_classroom_and_files(BscWindow *self) {
  self->classroom = bsc_classroom_new(&(BscClassroomParts){
      .window = GTK_WINDOW(self),
      .document = self->document,
      .playback = self->playback,
      .settings = self->settings,
      .workspace = BSC_WORKSPACE(self->workspace),
      .panels = GTK_WIDGET(self->sidebar),
      .pane = self->pane,
      .projector = self->projector,
      .menu_button = self->teaching,
      .lessons = self->lessons,
  });
  self->files = bsc_files_new(GTK_WINDOW(self), self->document, bsc_sidebar_get_form(self->sidebar),
                              self->classroom, self->settings);
  g_signal_connect_swapped(self->files, "refused", G_CALLBACK(bsc_window_toast), self);
  g_signal_connect_swapped(self->files, "started", G_CALLBACK(on_started), self);
  g_signal_connect_swapped(self->document, "loaded", G_CALLBACK(dismiss_hint), self);
  g_signal_connect_object(g_action_map_lookup_action(G_ACTION_MAP(self), "propose"), "activate",
                          G_CALLBACK(on_propose), self, G_CONNECT_SWAPPED);
}

BscWindow *bsc_window_new(GtkApplication *application, GSettings *settings, const char *name) {
  g_autoptr(GError) error = NULL;
  g_autofree char *path = NULL;
  g_autoptr(BscScenario) scenario = bsc_files_read(name, &path, &error);
  if (!scenario) {
    g_autoptr(GBytes) example = bsc_example_read(BSC_DEFAULT_EXAMPLE);
    scenario = bsc_scenario_parse(g_bytes_get_data(example, NULL), NULL, NULL);
  }
  BscWindow *self = g_object_new(BSC_TYPE_WINDOW, "application", application, NULL);
  self->settings = g_object_ref(settings);
  self->document = bsc_document_new(scenario);
  bsc_document_load(self->document, scenario, path);
  self->playback = bsc_playback_new(self->document);
  self->recovery = bsc_recovery_new(self->document);
  self->sidebar = BSC_SIDEBAR(bsc_sidebar_new(self->document));
  self->workspace = GTK_WIDGET(bsc_workspace_new(self->document, self->playback));
  gtk_paned_set_start_child(self->paned, GTK_WIDGET(self->sidebar));
  gtk_paned_set_end_child(self->paned, self->workspace);
  add_actions(self);
  bsc_recent_show_in(settings, self->recent);
  bsc_workspace_install_actions(BSC_WORKSPACE(self->workspace), GTK_APPLICATION_WINDOW(self));
  self->exports = bsc_export_actions_new(BSC_WORKSPACE(self->workspace), G_ACTION_MAP(self));
  bsc_commands_install(GTK_APPLICATION_WINDOW(self));
  fill_header(self);
  remember_layout(self);
  add_classroom_and_files(self);
  g_signal_connect_swapped(self->document, "changed", G_CALLBACK(on_document), self);
  g_signal_connect_swapped(self->document, "saved", G_CALLBACK(on_document), self);
  g_signal_connect_swapped(self->playback, "renewed", G_CALLBACK(on_playback), self);
  g_signal_connect_swapped(self->playback, "moved", G_CALLBACK(on_playback), self);
  on_document(self);
  bsc_recent_note(settings, bsc_document_get_path(self->document));
  if (error && !bsc_classroom_open(self->classroom, name)) {
    g_printerr("bayescope: %s\n", error->message);
    gtk_window_present(GTK_WINDOW(self));
    bsc_show_error(GTK_WIDGET(self), _("Could Not Open the Scenario"), error->message);
  }
  return self;
}

/* Closing is the last moment at which the views are sure to be whole. */
static void unmap(GtkWidget *widget) {
  BscWindow *self = BSC_WINDOW(widget);
  const char *view = adw_view_stack_get_visible_child_name(
      bsc_workspace_get_stack(BSC_WORKSPACE(self->workspace)));
  if (view && self->settings)
    g_settings_set_string(self->settings, "view", view);
  GTK_WIDGET_CLASS(bsc_window_parent_class)->unmap(widget);
}

static void dispose(GObject *object) {
  BscWindow *self = BSC_WINDOW(object);
  if (self->document) {
    g_signal_handlers_disconnect_by_data(self->document, self);
    g_signal_handlers_disconnect_by_data(self->playback, self);
    /* It holds the sidebar, which would otherwise outlive the window's other children. */
    g_action_map_remove_action(G_ACTION_MAP(self), "sidebar");
  }
  forget_hint(self);
  g_clear_object(&self->files);
  g_clear_object(&self->classroom);
  g_clear_pointer(&self->recovery, bsc_recovery_free);
  G_OBJECT_CLASS(bsc_window_parent_class)->dispose(object);
  g_clear_object(&self->exports);
  g_clear_object(&self->playback);
  g_clear_object(&self->document);
  g_clear_object(&self->settings);
}

static void bsc_window_class_init(BscWindowClass *class) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  G_OBJECT_CLASS(class)->dispose = dispose;
  widget->unmap = unmap;
  g_type_ensure(BSC_TYPE_LESSON_PANE);
  g_type_ensure(BSC_TYPE_PROJECTOR);
  bsc_resources_set_template(widget, "window");
  gtk_widget_class_bind_template_child(widget, BscWindow, header);
  gtk_widget_class_bind_template_child(widget, BscWindow, toasts);
  gtk_widget_class_bind_template_child(widget, BscWindow, paned);
  gtk_widget_class_bind_template_child(widget, BscWindow, create);
  gtk_widget_class_bind_template_child(widget, BscWindow, examples);
  gtk_widget_class_bind_template_child(widget, BscWindow, export);
  gtk_widget_class_bind_template_child(widget, BscWindow, recent);
  gtk_widget_class_bind_template_child(widget, BscWindow, teaching);
  gtk_widget_class_bind_template_child(widget, BscWindow, lessons);
  gtk_widget_class_bind_template_child(widget, BscWindow, pane);
  gtk_widget_class_bind_template_child(widget, BscWindow, projector);
}

static void bsc_window_init(BscWindow *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}
