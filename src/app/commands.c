#include "app/commands.h"

#include "app/toolkit/widgets.h"
#include "base/error.h"

#include <adwaita.h>
#include <string.h>

/* The commands of one group stand together. */
const BscCommand bsc_commands[] = {
    {"win.new", N_("Start a new scenario"), N_("Scenario"), "<Control>n"},
    {"win.new-from-record", N_("Start from a record"), N_("Scenario"), "<Control><Shift>n"},
    {"win.open", N_("Open a scenario"), N_("Scenario"), "<Control>o"},
    {"win.examples", N_("Choose an example"), N_("Scenario"), "<Control><Shift>o"},
    {"win.import", N_("Import records"), N_("Scenario"), "<Control>i"},
    {"win.save", N_("Save"), N_("Scenario"), "<Control>s"},
    {"win.save-as", N_("Save under another name"), N_("Scenario"), "<Control><Shift>s"},
    {"win.propose", N_("Propose starting values and noise"), N_("Scenario"), "<Alt>p"},
    {"win.adopt", N_("Adopt the estimates"), N_("Scenario"), "<Alt>a"},
    {"win.model-mode::validate", N_("Validate the model"), N_("Scenario"), "<Alt>v"},
    {"win.equations", N_("Edit the equations"), N_("Scenario"), "F4"},
    {"win.undo", N_("Undo"), N_("Scenario"), "<Control>z"},
    {"win.redo", N_("Redo"), N_("Scenario"), "<Control><Shift>z <Control>y"},

    {"win.play", N_("Run or pause"), N_("Time"), "F5 space"},
    {"win.stop", N_("Stop"), N_("Time"), "<Shift>F5"},
    {"win.restart", N_("Run again from the start"), N_("Time"), "<Control>r"},
    {"win.step", N_("One row on"), N_("Time"), "period"},
    {"win.step-back", N_("One row back"), N_("Time"), "comma"},
    {"win.go-start", N_("Go to the first row"), N_("Time"), "Home"},
    {"win.go-end", N_("Go to the last row"), N_("Time"), "End"},
    {"win.faster", N_("Faster"), N_("Time"), "bracketright"},
    {"win.slower", N_("Slower"), N_("Time"), "bracketleft"},

    {"win.view::states", N_("States"), N_("Views"), "<Alt>1"},
    {"win.view::unknowns", N_("Unknowns"), N_("Views"), "<Alt>2"},
    {"win.view::particles", N_("Particles"), N_("Views"), "<Alt>3"},
    {"win.view::diagnostics", N_("Diagnostics"), N_("Views"), "<Alt>4"},
    {"win.view::tuning", N_("Tuning"), N_("Views"), "<Alt>5"},
    {"win.view::compare", N_("Compare"), N_("Views"), "<Alt>6"},
    {"win.view::model", N_("Model"), N_("Views"), "<Alt>7"},
    {"win.view::step", N_("Step"), N_("Views"), "<Alt>8"},
    {"win.study", N_("Start or cancel a study over seeds"), N_("Views"), "<Control><Shift>r"},
    {"win.posterior", N_("Draw the posterior, or cancel"), N_("Views"), "<Control><Alt>p"},
    {"win.ranking", N_("Rank the models, or cancel"), N_("Views"), "<Control><Alt>m"},
    {"win.sweep", N_("Run the sweep, or cancel"), N_("Views"), "<Control><Alt>w"},
    {"win.structure", N_("Show or hide the structure"), N_("Views"), "F8"},
    {"win.pin", N_("Pin this run"), N_("Views"), "<Control>p"},
    {"win.unpin-all", N_("Unpin all runs"), N_("Views"), "<Control><Shift>p"},

    {"win.stage-next", N_("Next stage"), N_("Stages"), "n <Alt>Right"},
    {"win.stage-back", N_("Stage before"), N_("Stages"), "b <Alt>Left"},
    {"win.stage-resampling", N_("Find the next resampling"), N_("Stages"), "<Alt>r"},
    {"win.stage-compare", N_("Compare transforms"), N_("Stages"), "<Alt>t"},
    {"win.stage-drag", N_("Drag the prior and the reading"), N_("Stages"), "<Alt>g"},
    {"win.stage-drag-reset", N_("Reset what was dragged"), N_("Stages"), "<Alt>0"},

    {"win.report", N_("Write a PDF report"), N_("Export"), "<Control><Alt>e"},
    {"win.export-view", N_("Export the view"), N_("Export"), "<Control>e"},
    {"win.export-chart", N_("Export one chart"), N_("Export"), "<Control><Shift>e"},
    {"win.copy-view", N_("Copy the view"), N_("Export"), "<Control><Shift>c"},
    {"win.copy-chart", N_("Copy one chart"), N_("Export"), "<Control>c"},
    {"win.export-results::csv", N_("All results as CSV"), N_("Export"), "F6"},
    {"win.export-results::csv-semicolon", N_("All results with decimal commas"), N_("Export"),
     "<Shift>F6"},
    {"win.export-results::mat", N_("All results as MAT files"), N_("Export"), "<Control>F6"},
    {"win.export-range", N_("A chart’s visible range"), N_("Export"), "F7"},
    {"win.export-particles", N_("The particles at the cursor"), N_("Export"), "<Shift>F7"},

    {"win.sidebar", N_("Show or hide the panels"), N_("Panels"), "F9"},
    {"win.panel::system", N_("System"), N_("Panels"), "<Control>1"},
    {"win.panel::data", N_("Data"), N_("Panels"), "<Control>2"},
    {"win.panel::sensors", N_("Sensors"), N_("Panels"), "<Control>3"},
    {"win.panel::filters", N_("Filters"), N_("Panels"), "<Control>4"},
    {"win.panel::noise", N_("Noise"), N_("Panels"), "<Control>5"},
    {"win.panel::scenario", N_("Scenario"), N_("Panels"), "<Control>6"},

    {"win.lessons", N_("Choose a lesson"), N_("Teaching"), "<Control>l"},
    {"win.lesson-advance", N_("On through the lesson"), N_("Teaching"), "Page_Down"},
    {"win.lesson-back", N_("Back through the lesson"), N_("Teaching"), "Page_Up"},
    {"win.save-step", N_("Save as a lesson step"), N_("Teaching"), "<Control><Shift>k"},
    {"win.set-homework", N_("Set a homework"), N_("Teaching"), "<Control>h"},
    {"win.mark-homework", N_("Mark a homework"), N_("Teaching"), "<Control><Shift>h"},
    {"win.projector", N_("Projector mode"), N_("Teaching"), "F11"},
    {"win.weaken", N_("Weaken a spring or a part"), N_("Teaching"), "<Alt>w"},
    {"win.strike", N_("Strike a mass or a structure"), N_("Teaching"), "<Alt>k"},
    {"win.break-sensor", N_("Break a sensor"), N_("Teaching"), "<Alt>b"},

    {"win.help", N_("Open the manual"), N_("General"), "F1"},
    {"win.show-help-overlay", N_("Keyboard shortcuts"), N_("General"), "<Control>question"},
    {"win.next-style", N_("Switch between light and dark"), N_("General"), "<Control><Shift>l"},
    {"win.about", N_("About Bayescope"), N_("General"), "<Shift>F1"},
    {"window.close", N_("Quit"), N_("General"), "<Control>q <Control>w"},
    {0},
};

static gboolean edits_text(const char *accelerator) {
  guint key = 0;
  GdkModifierType modifiers = 0;
  gtk_accelerator_parse(accelerator, &key, &modifiers);
  if (key >= GDK_KEY_F1 && key <= GDK_KEY_F12)
    return FALSE;
  if (!(modifiers & (GDK_CONTROL_MASK | GDK_ALT_MASK)))
    return TRUE;
  return (key >= GDK_KEY_Home && key <= GDK_KEY_End) || (key < 128 && strchr("acvx", (int)key));
}

/* An application's accelerators run before the focused widget sees a key; this controller runs
 * after it. */
static void add_late_shortcut(GtkShortcutController *controller, const char *detailed,
                              const char *accelerator) {
  g_autofree char *name = NULL;
  g_autoptr(GVariant) target = NULL;
  g_action_parse_detailed_name(detailed, &name, &target, NULL);
  GtkShortcut *shortcut =
      gtk_shortcut_new(gtk_shortcut_trigger_parse_string(accelerator), gtk_named_action_new(name));
  gtk_shortcut_set_arguments(shortcut, target);
  gtk_shortcut_controller_add_shortcut(controller, shortcut);
}

/* Space belongs to a field, a menu, or a control that the user went to with the keyboard. A button
 * that merely kept the focus after a click, or got it at the start, must not take it. */
typedef struct {
  gboolean key_was_last, focus_by_key;
} Input;

static void on_focus_moved(Input *input) {
  input->focus_by_key = input->key_was_last;
}

static gboolean on_input(GtkEventController *controller, GdkEvent *event, Input *input) {
  const GdkEventType type = gdk_event_get_event_type(event);
  if (type == GDK_BUTTON_PRESS || type == GDK_TOUCH_BEGIN)
    *input = (Input){FALSE, FALSE};
  if (type != GDK_KEY_PRESS)
    return GDK_EVENT_PROPAGATE;
  input->key_was_last = TRUE;
  GtkWidget *window = gtk_event_controller_get_widget(controller);
  return gdk_key_event_get_keyval(event) == GDK_KEY_space && !input->focus_by_key &&
         !(gdk_event_get_modifier_state(event) & gtk_accelerator_get_default_mod_mask()) &&
         !bsc_focus_needs_keys(GTK_WINDOW(window)) &&
         gtk_widget_activate_action(window, "win.play", NULL);
}

static void release_input(gpointer input, G_GNUC_UNUSED GClosure *closure) {
  g_rc_box_release(input);
}

static void claim_space(GtkWidget *window) {
  Input *input = g_rc_box_new0(Input);
  GtkEventController *events = gtk_event_controller_legacy_new();
  gtk_event_controller_set_propagation_phase(events, GTK_PHASE_CAPTURE);
  g_signal_connect_data(events, "event", G_CALLBACK(on_input), input, release_input,
                        G_CONNECT_DEFAULT);
  g_signal_connect_data(window, "notify::focus-widget", G_CALLBACK(on_focus_moved),
                        g_rc_box_acquire(input), release_input, G_CONNECT_SWAPPED);
  gtk_widget_add_controller(window, events);
}

void bsc_commands_install(GtkApplicationWindow *window) {
  GtkApplication *application = gtk_window_get_application(GTK_WINDOW(window));
  GtkEventController *late = gtk_shortcut_controller_new();
  for (const BscCommand *command = bsc_commands; command->action; command++) {
    g_auto(GStrv) accelerators = g_strsplit(command->accelerators, " ", -1);
    g_autoptr(GPtrArray) early = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    for (char **accelerator = accelerators; *accelerator; accelerator++)
      if (edits_text(*accelerator))
        add_late_shortcut(GTK_SHORTCUT_CONTROLLER(late), command->action, *accelerator);
      else
        g_ptr_array_add(early, *accelerator);
    gtk_application_set_accels_for_action(application, command->action,
                                          (const char *const *)early->pdata);
  }
  gtk_widget_add_controller(GTK_WIDGET(window), late);
  claim_space(GTK_WIDGET(window));
}

/* GtkShortcutsWindow in GTK 4.8 shuffles its pages and gives their buttons a negative width. */
GtkWindow *bsc_commands_new_shortcuts_window(void) {
  AdwPreferencesPage *page = ADW_PREFERENCES_PAGE(adw_preferences_page_new());
  AdwPreferencesGroup *group = NULL;
  for (const BscCommand *command = bsc_commands; command->action; command++) {
    if (!group || !g_str_equal(command->group, command[-1].group)) {
      g_autofree char *title = g_markup_escape_text(_(command->group), -1);
      group = g_object_new(ADW_TYPE_PREFERENCES_GROUP, "title", title, NULL);
      adw_preferences_page_add(page, group);
    }
    AdwActionRow *row = g_object_new(ADW_TYPE_ACTION_ROW, "use-markup", FALSE, NULL);
    adw_preferences_row_set_title(ADW_PREFERENCES_ROW(row), _(command->title));
    adw_action_row_add_suffix(row, g_object_new(GTK_TYPE_SHORTCUT_LABEL, "accelerator",
                                                command->accelerators, "valign", GTK_ALIGN_CENTER,
                                                NULL));
    adw_preferences_group_add(group, GTK_WIDGET(row));
  }
  AdwPreferencesWindow *window =
      g_object_new(ADW_TYPE_PREFERENCES_WINDOW, "title", _("Keyboard Shortcuts"), NULL);
  adw_preferences_window_add(window, page);
  return GTK_WINDOW(window);
}
