#include "app/views/tuning/knob-row.h"

#include "app/swatch.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "base/number.h"
#include "tuning/knob-edits.h"

#include <math.h>

static const double reach = 8; /* in decades, from the slider's middle to each end */

struct _BscKnobRow {
  GtkBox parent_instance;
  BscTuningView *view;
  BscKnob knob;
  GtkWidget *slider, *fields[2], *lock;
  gboolean pressed;
};

G_DEFINE_FINAL_TYPE(BscKnobRow, bsc_knob_row, GTK_TYPE_BOX)

static char *format(double value) {
  return bsc_format_entry(value > 0 ? bsc_round_variance(value) : 0);
}

/* From an entry at 0, the slider reaches up to the square of a parameter's value, or else to 1. */
static double middle_from_zero(const BscKnobRow *self) {
  const BscModel *model = bsc_scenario_model(bsc_tuning_view_scenario(self->view));
  const double start =
      self->knob.signal < model->n_signals ? model->signals[self->knob.signal].value : 0;
  return (start == 0 ? 0 : round(2 * log10(fabs(start)))) - reach;
}

/* The slider's range moves only between drags, or the handle would run from under the pointer. */
static void place_slider(BscKnobRow *self) {
  GtkRange *slider = GTK_RANGE(self->slider);
  GtkAdjustment *range = gtk_range_get_adjustment(slider);
  const gboolean zero = self->knob.value == 0;
  const double exponent = zero ? middle_from_zero(self) - reach : log10(self->knob.value);
  const double middle = zero ? exponent + reach : round(exponent);
  if (!self->pressed && (zero || exponent < gtk_adjustment_get_lower(range) + .05 ||
                         exponent > gtk_adjustment_get_upper(range) - .05))
    gtk_range_set_range(slider, middle - reach, middle + reach);
  gtk_range_set_value(slider, exponent);
}

static void show_value(BscKnobRow *self) {
  g_autofree char *variance = format(self->knob.value), *deviation = format(sqrt(self->knob.value));
  const char *const texts[] = {variance, deviation};
  for (size_t i = 0; i < 2; i++)
    if (!g_str_equal(gtk_editable_get_text(GTK_EDITABLE(self->fields[i])), texts[i]))
      gtk_editable_set_text(GTK_EDITABLE(self->fields[i]), texts[i]);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->slider), GTK_ACCESSIBLE_PROPERTY_VALUE_TEXT,
                                 texts[0], -1);
  place_slider(self);
}

void bsc_knob_row_update(BscKnobRow *self, const BscKnob *knob) {
  const gboolean moved = knob->value != self->knob.value;
  self->knob = *knob;
  if (moved)
    show_value(self);
  if (!self->lock)
    return;
  const gboolean locked = bsc_knob_is_locked(bsc_tuning_view_scenario(self->view), knob);
  if (locked != gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(self->lock)))
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(self->lock), locked);
  gtk_button_set_icon_name(GTK_BUTTON(self->lock),
                           locked ? "changes-prevent-symbolic" : "changes-allow-symbolic");
  gtk_widget_set_opacity(self->lock, locked ? 1 : .55);
}

static gboolean on_slid(BscKnobRow *self, G_GNUC_UNUSED GtkScrollType how, double exponent) {
  GtkAdjustment *range = gtk_range_get_adjustment(GTK_RANGE(self->slider));
  BscKnob knob = self->knob;
  exponent = CLAMP(exponent, gtk_adjustment_get_lower(range), gtk_adjustment_get_upper(range));
  knob.value = bsc_round_variance(pow(10, exponent));
  gtk_range_set_value(GTK_RANGE(self->slider), exponent);
  bsc_tuning_view_set(self->view, &knob, 1, self->pressed);
  return TRUE;
}

static void scroll_panel(BscKnobRow *self, GdkEvent *event) {
  GtkAdjustment *scroll = gtk_scrolled_window_get_vadjustment(
      GTK_SCROLLED_WINDOW(gtk_widget_get_ancestor(GTK_WIDGET(self), GTK_TYPE_SCROLLED_WINDOW)));
  const GdkScrollDirection direction = gdk_scroll_event_get_direction(event);
  double across = 0, down = (direction == GDK_SCROLL_DOWN) - (direction == GDK_SCROLL_UP);
  if (direction == GDK_SCROLL_SMOOTH)
    gdk_scroll_event_get_deltas(event, &across, &down);
  if (gdk_scroll_event_get_unit(event) == GDK_SCROLL_UNIT_WHEEL)
    down *= gtk_adjustment_get_step_increment(scroll);
  gtk_adjustment_set_value(scroll, gtk_adjustment_get_value(scroll) + down);
}

/* A press starts a gesture, which lasts until the release. The wheel scrolls the panel. */
static gboolean on_slider_event(BscKnobRow *self, GdkEvent *event) {
  const GdkEventType type = gdk_event_get_event_type(event);
  if (type == GDK_BUTTON_PRESS || type == GDK_TOUCH_BEGIN ||
      (type == GDK_KEY_PRESS && !self->pressed)) {
    self->pressed = TRUE;
    self->view->gesture++;
  } else if (type == GDK_BUTTON_RELEASE || type == GDK_TOUCH_END || type == GDK_TOUCH_CANCEL ||
             type == GDK_KEY_RELEASE) {
    self->pressed = FALSE;
  } else if (type == GDK_SCROLL) {
    scroll_panel(self, event);
    return TRUE;
  }
  return FALSE;
}

/* Once the slider has seen the release too. A key that moved the focus is never released here. */
static void on_slider_state(BscKnobRow *self, GtkStateFlags before) {
  const GtkStateFlags lost = before & ~gtk_widget_get_state_flags(self->slider);
  if (lost & GTK_STATE_FLAG_FOCUSED)
    self->pressed = FALSE;
  if (lost && !self->pressed && !gtk_widget_has_css_class(self->slider, "dragging"))
    place_slider(self);
}

static void submit(BscKnobRow *self, size_t field) {
  const char *text = gtk_editable_get_text(GTK_EDITABLE(self->fields[field]));
  BscKnob knob = self->knob;
  double typed = 0;
  g_autofree char *shown = format(field == 0 ? knob.value : sqrt(knob.value));
  if (g_str_equal(text, shown))
    return;
  if (bsc_parse_entry(text, &typed) && typed >= 0) {
    knob.value = field == 0 || typed == 0 ? typed : typed * typed;
    bsc_tuning_view_set(self->view, &knob, 1, FALSE);
  } else {
    g_autofree char *message =
        g_strdup_printf(_("“%s” is not a number of 0 or more, such as 2.5e-6."), text);
    bsc_tuning_view_say(self->view, message);
  }
  show_value(self);
}

static void on_entered(BscKnobRow *self) {
  for (size_t field = 0; field < 2 && gtk_widget_get_mapped(GTK_WIDGET(self)); field++)
    submit(self, field);
}

static void on_lock(BscKnobRow *self) {
  const BscScenario *scenario = bsc_tuning_view_scenario(self->view);
  const gboolean locked = gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(self->lock));
  g_autoptr(GError) error = NULL;
  if (locked == bsc_knob_is_locked(scenario, &self->knob))
    return;
  BscScenario *edited = bsc_knob_lock(scenario, &self->knob, locked, &error);
  bsc_tuning_view_edit(self->view, edited, error, FALSE);
}

static BscScenario *regrouped(BscKnobRow *self, BscKnobEdit edit) {
  return bsc_knob_edit(bsc_tuning_view_scenario(self->view), self->view->filter, &self->knob, edit);
}

static void regroup(GtkWidget *widget, G_GNUC_UNUSED const char *action, GVariant *edit) {
  BscKnobRow *self = BSC_KNOB_ROW(widget);
  BscScenario *edited = regrouped(self, (BscKnobEdit)g_variant_get_int32(edit));
  if (edited)
    bsc_tuning_view_edit(self->view, edited, NULL, FALSE);
}

static void make_menu(GtkMenuButton *button, gpointer data) {
  static const char *const labels[BSC_N_KNOB_EDITS] = {
      N_("One Slider for Each Signal"), N_("One Slider for the Whole Family"),
      N_("For This Filter Only"), N_("Share With All Filters")};
  g_autoptr(GMenu) menu = g_menu_new();
  for (BscKnobEdit edit = 0; edit < BSC_N_KNOB_EDITS; edit++) {
    g_autoptr(BscScenario) possible = regrouped(data, edit);
    g_autofree char *action = g_strdup_printf("knob.regroup(%d)", (int)edit);
    if (possible)
      g_menu_append(menu, _(labels[edit]), action);
  }
  gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

static void describe(GtkWidget *widget, const char *name, const char *suffix, char *label) {
  g_autofree char *whole = g_strconcat(name, suffix, NULL);
  gtk_widget_set_name(widget, whole);
  bsc_set_accessible_name(widget, label);
  g_free(label);
}

static GtkWidget *new_field(BscKnobRow *self) {
  GtkWidget *field = g_object_new(GTK_TYPE_ENTRY, "width-chars", 1, "max-width-chars", 1,
                                  "width-request", BSC_KNOB_FIELD_WIDTH, "xalign", 1.0, NULL);
  GtkEventController *focus = gtk_event_controller_focus_new();
  gtk_widget_add_css_class(field, "numeric");
  g_signal_connect_swapped(field, "activate", G_CALLBACK(on_entered), self);
  g_signal_connect_swapped(focus, "leave", G_CALLBACK(on_entered), self);
  gtk_widget_add_controller(field, focus);
  return field;
}

static GtkWidget *new_slider(BscKnobRow *self) {
  GtkWidget *slider = gtk_scale_new_with_range(GTK_ORIENTATION_HORIZONTAL, 998, 999, .1);
  GtkEventController *events = gtk_event_controller_legacy_new();
  gtk_range_set_round_digits(GTK_RANGE(slider), -1);
  gtk_scale_set_has_origin(GTK_SCALE(slider), FALSE);
  gtk_widget_set_hexpand(slider, TRUE);
  gtk_event_controller_set_propagation_phase(events, GTK_PHASE_CAPTURE);
  g_signal_connect_swapped(events, "event", G_CALLBACK(on_slider_event), self);
  gtk_widget_add_controller(slider, events);
  g_signal_connect_swapped(slider, "change-value", G_CALLBACK(on_slid), self);
  g_signal_connect_swapped(slider, "state-flags-changed", G_CALLBACK(on_slider_state), self);
  return slider;
}

/* A filter's own entry has that filter's dot. */
static GtkWidget *new_symbol(const BscScenario *scenario, const BscKnob *knob) {
  const BscSignal *signal = &bsc_scenario_model(scenario)->signals[knob->signal];
  g_autofree char *symbol = bsc_knob_symbol(scenario, knob, FALSE);
  g_autofree char *markup = bsc_label_markup(symbol);
  g_autofree char *dot =
      knob->owner == BSC_NONE ? NULL : bsc_swatch_markup(bsc_color_series(knob->owner), "");
  g_autofree char *text = g_strconcat("<big>", markup, "</big> ", dot, NULL);
  g_autofree char *path = bsc_knob_path(scenario, knob);
  g_autofree char *tip =
      g_strconcat(path, signal->description ? "\n" : NULL, _(signal->description), NULL);
  return g_object_new(GTK_TYPE_LABEL, "label", text, "use-markup", TRUE, "xalign", 0.0,
                      "width-request", BSC_KNOB_SYMBOL_WIDTH, "tooltip-text", tip, NULL);
}

static void add_buttons(BscKnobRow *self, GtkBox *line) {
  if (self->knob.noise != BSC_NOISE_P0) {
    self->lock = g_object_new(GTK_TYPE_TOGGLE_BUTTON, "has-frame", FALSE, "tooltip-text",
                              _("Lock, so that automatic tuning leaves it alone"), NULL);
    g_signal_connect_swapped(self->lock, "toggled", G_CALLBACK(on_lock), self);
    gtk_box_append(line, self->lock);
  }
  GtkMenuButton *menu =
      g_object_new(GTK_TYPE_MENU_BUTTON, "icon-name", "view-more-symbolic", "has-frame", FALSE,
                   "tooltip-text", _("By family or by signal, shared or for one filter"), NULL);
  gtk_menu_button_set_create_popup_func(menu, make_menu, self, NULL);
  gtk_box_append(line, GTK_WIDGET(menu));
}

BscKnobRow *bsc_knob_row_new(BscTuningView *view, const BscKnob *knob) {
  const BscScenario *scenario = bsc_tuning_view_scenario(view);
  BscKnobRow *self = g_object_new(BSC_TYPE_KNOB_ROW, "orientation", GTK_ORIENTATION_VERTICAL, NULL);
  GtkBox *line = g_object_new(GTK_TYPE_BOX, "spacing", 3, NULL);
  g_autofree char *path = bsc_knob_path(scenario, knob);
  self->view = view;
  self->knob = *knob;
  gtk_box_append(line, new_symbol(scenario, knob));
  for (size_t i = 0; i < 2; i++)
    gtk_box_append(line, self->fields[i] = new_field(self));
  GtkWidget *unit = g_object_new(
      GTK_TYPE_LABEL, "label", bsc_scenario_model(scenario)->signals[knob->signal].unit, "xalign",
      0.0, "hexpand", TRUE, "ellipsize", PANGO_ELLIPSIZE_END, "margin-start", 2, NULL);
  gtk_widget_add_css_class(unit, "dim-label");
  gtk_box_append(line, unit);
  add_buttons(self, line);
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(line));
  gtk_box_append(GTK_BOX(self), self->slider = new_slider(self));
  describe(self->slider, path, "", g_strdup(path));
  describe(self->fields[0], path, ".variance", g_strdup_printf(_("%s as a variance"), path));
  describe(self->fields[1], path, ".deviation", g_strdup_printf(_("%s as a deviation"), path));
  if (self->lock)
    describe(self->lock, path, ".lock", g_strdup_printf(_("Lock %s"), path));
  show_value(self);
  bsc_knob_row_update(self, knob);
  return self;
}

static void bsc_knob_row_class_init(BscKnobRowClass *klass) {
  gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(klass), "knob");
  gtk_widget_class_install_action(GTK_WIDGET_CLASS(klass), "knob.regroup", "i", regroup);
}

static void bsc_knob_row_init(G_GNUC_UNUSED BscKnobRow *self) {}
