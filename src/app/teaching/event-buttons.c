#include "app/teaching/event-buttons.h"

#include "app/resources.h"
#include "app/toolkit/actions.h"
#include "base/error.h"
#include "chart/label.h"
#include "figures/event-marks.h"
#include "figures/symbol.h"
#include "teaching/events.h"

/* Of the record: what a class needs to see before and after an event. */
enum { LEAD_SHARE = 40 };

/* In the order of BscEvent, as the template's buttons are. */
static const char *const action_names[BSC_N_EVENTS] = {"weaken", "strike", "break-sensor"};

struct _BscEventButtons {
  GtkBox parent_instance;
  BscDocument *document;
  BscPlayback *playback;
  BscWorkspace *workspace; /* outlives the buttons, or goes with them */
  GtkWidget *buttons[BSC_N_EVENTS], *reason;
};

G_DEFINE_FINAL_TYPE(BscEventButtons, bsc_event_buttons, GTK_TYPE_BOX)

static const char *signal_name(const BscScenario *scenario, size_t signal) {
  return bsc_scenario_model(scenario)->signals[signal].name;
}

static gboolean is_structure(const BscScenario *scenario) {
  return bsc_scenario_options(scenario)->model.type == BSC_MODEL_STRUCTURE;
}

static size_t choose_target(const BscScenario *scenario, BscEvent event, const char *name,
                            GError **error) {
  g_autoptr(GArray) targets = bsc_event_targets(scenario, event, error);
  for (guint i = 0; targets && i < targets->len; i++)
    if (!name || g_str_equal(name, signal_name(scenario, g_array_index(targets, size_t, i))))
      return g_array_index(targets, size_t, i);
  return BSC_NONE;
}

static void announce(BscEventButtons *self, BscEvent event, const BscScenario *scenario,
                     size_t target, double time) {
  const BscSignal *signal = &bsc_scenario_model(scenario)->signals[target];

  g_autofree char *text =
      event == BSC_EVENT_WEAKEN
          ? g_strdup_printf(_("The stiffness “%s” falls by 30 %% at %.4g s"), signal->name, time)
      : event == BSC_EVENT_STRIKE && is_structure(scenario)
          ? g_strdup_printf(_("The structure is struck at %.4g s, where %s acts"), time,
                            signal->name)
      : event == BSC_EVENT_STRIKE
          ? g_strdup_printf(_("Mass %zu is struck at %.4g s"), signal->number, time)
          : g_strdup_printf(_("The sensor %s reads too high from %.4g s on"), signal->name, time);
  bsc_workspace_announce(self->workspace, text, FALSE);
}

/* So near the end that nothing would be seen of it, an event goes into the middle of the longest
 * stretch that has none. */
static size_t choose_row(const BscScene *scene, size_t cursor) {
  const size_t rows = scene->dataset->rows;
  if (cursor + 1 + rows / LEAD_SHARE < rows)
    return cursor;
  g_autoptr(GArray) marks = bsc_event_marks(scene);
  size_t from = 0, longest = 0, middle = 0;
  for (guint i = 0; i <= marks->len; i++) {
    const size_t to = i < marks->len ? g_array_index(marks, BscEventMark, i).row : rows - 1;
    middle = to - from > longest ? (from + to) / 2 : middle;
    longest = MAX(longest, to - from);
    from = to;
  }
  return middle;
}

static void happen(BscEventButtons *self, BscEvent event, const char *name) {
  g_autoptr(BscScenario) scenario = bsc_scenario_ref(bsc_document_get_scenario(self->document));
  const BscScene *scene = bsc_playback_get_scene(self->playback);
  g_autoptr(GError) error = NULL;
  const size_t target = choose_target(scenario, event, name, &error);
  const size_t cursor = bsc_playback_get_row(self->playback);
  const size_t row = scene ? choose_row(scene, cursor) : cursor;
  g_autoptr(BscScenario) changed =
      target != BSC_NONE && scene
          ? bsc_event_add(scenario, scene->dataset, event, target, row, &error)
          : NULL;
  if (error)
    bsc_workspace_announce(self->workspace, error->message, TRUE);
  if (!changed)
    return;
  announce(self, event, scenario, target, scene->dataset->time[row + 1]);
  if (row != cursor) {
    bsc_playback_seek(self->playback, row - MIN(row, scene->dataset->rows / LEAD_SHARE));
    bsc_playback_play(self->playback);
  }
  bsc_document_replace(self->document, changed, NULL);
}

static void on_action(GAction *action, GVariant *name, BscEventButtons *self) {
  for (BscEvent event = 0; event < BSC_N_EVENTS; event++)
    if (g_str_has_prefix(g_action_get_name(action), action_names[event]))
      happen(self, event, name ? g_variant_get_string(name, NULL) : NULL);
}

static GMenuModel *new_target_menu(const BscScenario *scenario, BscEvent event,
                                   const GArray *targets) {
  GMenu *menu = g_menu_new();
  g_autofree char *action = g_strdup_printf("win.%s-at", action_names[event]);
  for (guint i = 0; targets && i < targets->len; i++) {
    const size_t target = g_array_index(targets, size_t, i);
    const BscSignal *signal = &bsc_scenario_model(scenario)->signals[target];
    g_autofree char *label = event == BSC_EVENT_STRIKE && !is_structure(scenario)
                                 ? g_strdup_printf(_("Mass %zu"), signal->number)
                                 : bsc_signal_symbol(scenario, target);
    g_autofree char *markup = bsc_label_markup(label);
    g_autofree char *escaped = bsc_menu_escape(markup);
    g_autoptr(GMenuItem) item = g_menu_item_new(escaped, NULL);
    g_menu_item_set_attribute(item, "use-markup", "s", "yes");
    g_menu_item_set_action_and_target(item, action, "s", signal->name);
    g_menu_append_item(menu, item);
  }
  return G_MENU_MODEL(menu);
}

static void relabel(GtkWidget *button, const char *text) {
  gtk_label_set_text(GTK_LABEL(adw_split_button_get_child(ADW_SPLIT_BUTTON(button))), text);
}

static void on_changed(BscEventButtons *self) {
  const BscScenario *scenario = bsc_document_get_scenario(self->document);
  const gboolean simulated = bsc_value_is_set(bsc_scenario_root(scenario), "data.simulate");
  for (BscEvent event = 0; event < BSC_N_EVENTS; event++) {
    g_autoptr(GError) error = NULL;
    g_autoptr(GArray) targets = bsc_event_targets(scenario, event, &error);
    g_autoptr(GMenuModel) menu = new_target_menu(scenario, event, targets);
    g_object_set(self->buttons[event], "menu-model", menu, "sensitive", targets != NULL, "visible",
                 simulated, "tooltip-text", error ? error->message : NULL, NULL);
    if (!simulated && error)
      g_object_set(self->reason, "label", error->message, "tooltip-text", error->message, NULL);
  }
  relabel(self->buttons[BSC_EVENT_WEAKEN],
          is_structure(scenario) ? _("Weaken a Part") : _("Weaken a Spring"));
  relabel(self->buttons[BSC_EVENT_STRIKE],
          is_structure(scenario) ? _("Strike a Blow") : _("Strike a Mass"));
  gtk_widget_set_visible(self->reason, !simulated);
}

static void finalize(GObject *object) {
  BscEventButtons *self = BSC_EVENT_BUTTONS(object);
  g_clear_object(&self->document);
  g_clear_object(&self->playback);
  G_OBJECT_CLASS(bsc_event_buttons_parent_class)->finalize(object);
}

static void bsc_event_buttons_class_init(BscEventButtonsClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "event-buttons");
  gtk_widget_class_bind_template_child(widget, BscEventButtons, reason);
}

static void bsc_event_buttons_init(BscEventButtons *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  GtkWidget *button = self->reason;
  for (BscEvent event = 0; event < BSC_N_EVENTS; event++)
    self->buttons[event] = button = gtk_widget_get_next_sibling(button);
}

static void add_action(BscEventButtons *self, GActionMap *actions, BscEvent event,
                       gboolean with_target) {
  g_autofree char *name = g_strconcat(action_names[event], with_target ? "-at" : "", NULL);
  g_autoptr(GSimpleAction) action =
      g_simple_action_new(name, with_target ? G_VARIANT_TYPE_STRING : NULL);
  g_signal_connect_object(action, "activate", G_CALLBACK(on_action), self, 0);
  g_action_map_add_action(actions, G_ACTION(action));
}

void bsc_event_buttons_attach(BscEventButtons *self, BscDocument *document, BscPlayback *playback,
                              BscWorkspace *workspace, GActionMap *actions) {
  self->document = g_object_ref(document);
  self->playback = g_object_ref(playback);
  self->workspace = workspace;
  for (BscEvent event = 0; event < BSC_N_EVENTS; event++) {
    add_action(self, actions, event, FALSE);
    add_action(self, actions, event, TRUE);
  }
  g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
  on_changed(self);
}
