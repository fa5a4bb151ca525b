#include "app/views/tuning/knob-row.h"

#include "app/resources.h"
#include "app/swatch.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "base/number.h"
#include "figures/symbol.h"
#include "figures/tuning.h"
#include "tuning/knob-edits.h"

#include <math.h>

static const double reach = 8; /* in decades, from the slider's middle to each end */

struct _BscKnobRow {
  GtkBox parent_instance;
  BscTuningSession *session;
  BscKnob knob;
  GtkWidget *symbol, *variance, *deviation, *unit, *lock, *slider;
  GtkMenuButton *menu;
  gboolean pressed;
};

G_DEFINE_FINAL_TYPE(BscKnobRow, bsc_knob_row, GTK_TYPE_BOX)

static GtkEditable *field_of(const BscKnobRow *self, size_t field) {
  return GTK_EDITABLE(field == 0 ? self->variance : self->deviation);
}

static char *format(double value) {
  return bsc_format_entry(value > 0 ? bsc_round_variance(value) : 0);
}

/* From an entry at 0, the slider reaches up to the square of a parameter's value, or else to 1. */
static double middle_from_zero(const BscKnobRow *self) {
  const BscModel *model = bsc_scenario_model(bsc_tuning_session_scenario(self->session));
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
    if (!g_str_equal(gtk_editable_get_text(field_of(self, i)), texts[i]))
      gtk_editable_set_text(field_of(self, i), texts[i]);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->slider), GTK_ACCESSIBLE_PROPERTY_VALUE_TEXT,
                                 texts[0], -1);
  place_slider(self);
}

void bsc_knob_row_update(BscKnobRow *self, const BscKnob *knob) {
  const gboolean moved = knob->value != self->knob.value;
  self->knob = *knob;
  if (moved)
    show_value(self);
  if (!gtk_widget_get_visible(self->lock))
    return;
  const gboolean locked = bsc_knob_is_locked(bsc_tuning_session_scenario(self->session), knob);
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
  bsc_tuning_session_set(self->session, &knob, 1, self->pressed);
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
    self->session->gesture++;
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
  const char *text = gtk_editable_get_text(field_of(self, field));
  BscKnob knob = self->knob;
  double typed = 0;
  g_autofree char *shown = format(field == 0 ? knob.value : sqrt(knob.value));
  if (g_str_equal(text, shown))
    return;
  if (bsc_parse_entry(text, &typed) && typed >= 0) {
    knob.value = field == 0 || typed == 0 ? typed : typed * typed;
    bsc_tuning_session_set(self->session, &knob, 1, FALSE);
  } else {
    g_autofree char *message =
        g_strdup_printf(_("“%s” is not a number of 0 or more, such as 2.5e-6."), text);
    bsc_tuning_session_say(self->session, message);
  }
  show_value(self);
}

static void on_entered(BscKnobRow *self) {
  for (size_t field = 0; field < 2 && gtk_widget_get_mapped(GTK_WIDGET(self)); field++)
    submit(self, field);
}

static void on_lock(BscKnobRow *self) {
  const BscScenario *scenario = bsc_tuning_session_scenario(self->session);
  const gboolean locked = gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(self->lock));
  g_autoptr(GError) error = NULL;
  if (locked == bsc_knob_is_locked(scenario, &self->knob))
    return;
  BscScenario *edited = bsc_knob_lock(scenario, &self->knob, locked, &error);
  bsc_tuning_session_edit(self->session, edited, error, FALSE);
}

static BscScenario *regrouped(BscKnobRow *self, BscKnobEdit edit) {
  return bsc_knob_edit(bsc_tuning_session_scenario(self->session), self->session->filter,
                       &self->knob, edit);
}

static void regroup(GtkWidget *widget, G_GNUC_UNUSED const char *action, GVariant *edit) {
  BscKnobRow *self = BSC_KNOB_ROW(widget);
  BscScenario *edited = regrouped(self, (BscKnobEdit)g_variant_get_int32(edit));
  if (edited)
    bsc_tuning_session_edit(self->session, edited, NULL, FALSE);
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

/* A filter's own entry has that filter's dot. */
static void show_symbol(BscKnobRow *self, const BscScenario *scenario) {
  const BscKnob *knob = &self->knob;
  const BscSignal *signal = &bsc_scenario_model(scenario)->signals[knob->signal];
  g_autofree char *symbol = bsc_knob_symbol(scenario, knob, FALSE);
  g_autofree char *markup = bsc_label_markup(symbol);
  g_autofree char *dot = knob->owner == BSC_NONE
                             ? NULL
                             : bsc_swatch_markup(bsc_filter_color(scenario, knob->owner), "");
  g_autofree char *text = g_strconcat("<big>", markup, "</big> ", dot, NULL);
  g_autofree char *path = bsc_knob_path(scenario, knob);
  g_autofree char *tip =
      g_strconcat(path, signal->description ? "\n" : NULL, _(signal->description), NULL);
  g_object_set(self->symbol, "label", text, "tooltip-text", tip, NULL);
  g_object_set(self->unit, "label", signal->unit, "tooltip-text", signal->unit, NULL);
}

BscKnobRow *bsc_knob_row_new(BscTuningSession *session, const BscKnob *knob) {
  const BscScenario *scenario = bsc_tuning_session_scenario(session);
  BscKnobRow *self = g_object_new(BSC_TYPE_KNOB_ROW, NULL);
  g_autofree char *path = bsc_knob_path(scenario, knob);
  self->session = g_object_ref(session);
  self->knob = *knob;
  show_symbol(self, scenario);
  gtk_widget_set_visible(self->lock, knob->noise != BSC_NOISE_P0);
  describe(self->slider, path, "", g_strdup(path));
  describe(self->variance, path, ".variance", g_strdup_printf(_("%s as a variance"), path));
  describe(self->deviation, path, ".deviation", g_strdup_printf(_("%s as a deviation"), path));
  describe(self->lock, path, ".lock", g_strdup_printf(_("Lock %s"), path));
  show_value(self);
  bsc_knob_row_update(self, knob);
  return self;
}

static void finalize(GObject *object) {
  g_clear_object(&BSC_KNOB_ROW(object)->session);
  G_OBJECT_CLASS(bsc_knob_row_parent_class)->finalize(object);
}

static void bsc_knob_row_class_init(BscKnobRowClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "knob-row");
  gtk_widget_class_bind_template_child(widget, BscKnobRow, symbol);
  gtk_widget_class_bind_template_child(widget, BscKnobRow, variance);
  gtk_widget_class_bind_template_child(widget, BscKnobRow, deviation);
  gtk_widget_class_bind_template_child(widget, BscKnobRow, unit);
  gtk_widget_class_bind_template_child(widget, BscKnobRow, lock);
  gtk_widget_class_bind_template_child(widget, BscKnobRow, menu);
  gtk_widget_class_bind_template_child(widget, BscKnobRow, slider);
  gtk_widget_class_bind_template_callback(widget, on_entered);
  gtk_widget_class_bind_template_callback(widget, on_lock);
  gtk_widget_class_bind_template_callback(widget, on_slid);
  gtk_widget_class_bind_template_callback(widget, on_slider_event);
  gtk_widget_class_bind_template_callback(widget, on_slider_state);
  gtk_widget_class_set_css_name(widget, "knob");
  gtk_widget_class_install_action(widget, "knob.regroup", "i", regroup);
}

static void bsc_knob_row_init(BscKnobRow *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_menu_button_set_create_popup_func(self->menu, make_menu, self, NULL);
}
