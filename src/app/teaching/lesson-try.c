/* Something to try: its controls, how near the run is to the goals, and the word that it is done.
 */
#include "app/teaching/lesson-pane.h"

#include "app/paragraph.h"
#include "app/resources.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "chart/label.h"
#include "chart/ticks.h"
#include "figures/symbol.h"
#include "teaching/lesson-claims.h"

#include <math.h>

typedef struct {
  GtkBox parent_instance;
  BscLessonPlayer *player;
  GPtrArray *rows; /* for each control, the box of its buttons */
  GtkWidget *ask, *controls, *readings, *outcome, *refusal, *verdict, *moral;
} BscLessonTry;
typedef GtkBoxClass BscLessonTryClass;

GType bsc_lesson_try_get_type(void);
G_DEFINE_FINAL_TYPE(BscLessonTry, bsc_lesson_try, GTK_TYPE_BOX)

static BscValue item_of(BscLessonTry *self, const char *list, size_t index) {
  return bsc_value_item(bsc_value_at(bsc_lesson_player_get_step(self->player), list), index);
}

static BscScenario *scenario_of(BscLessonTry *self) {
  return bsc_document_get_scenario(bsc_lesson_player_get_document(self->player));
}

static char *name_label(const BscScenario *scenario, const char *name) {
  const size_t signal = bsc_model_find(bsc_scenario_model(scenario), name);
  return signal == BSC_NONE ? g_strdup(name) : bsc_signal_symbol(scenario, signal);
}

static char *number_label(double value) {
  if (value == 0 || (fabs(value) >= 1e-3 && fabs(value) < 1e6))
    return g_strdup_printf("%g", value);
  const double exponent = floor(log10(fabs(value)) + 1e-9), lead = value / pow(10, exponent);
  g_autofree char *factor = g_strdup_printf("%g·", lead);
  return g_strdup_printf("%s10" BSC_SUPER("%s%.0f"), g_str_equal(factor, "1·") ? "" : factor,
                         exponent < 0 ? "−" : "", fabs(exponent));
}

/* A number as print has it, and a list of signals as their symbols. */
static char *value_label(const BscScenario *scenario, const char *json) {
  char *end = NULL;
  const double number = g_ascii_strtod(json, &end);
  if (end != json)
    return number_label(number);
  g_auto(GStrv) words = g_strsplit_set(json, "[]\",\n", -1);
  GString *label = g_string_new(NULL);
  for (char **word = words; *word; word++) {
    g_autofree char *name = name_label(scenario, g_strstrip(*word));
    if (*name)
      g_string_append_printf(label, "%s%s", label->len ? " " : "", name);
  }
  if (label->len == 0 || g_str_equal(label->str, "null"))
    g_string_assign(label, "–");
  return g_string_free(label, FALSE);
}

static char *quantity_label(const BscScenario *scenario, BscValue quantity) {
  const BscValue measure = bsc_value_at(quantity, "measure");
  const char *signal = bsc_value_text(quantity, "signal");
  const size_t filter = bsc_lesson_find_filter(scenario, bsc_value_text(quantity, "filter"));
  g_autofree char *symbol = signal ? name_label(scenario, signal) : NULL;
  GString *label = g_string_new(_(measure.setting->choices[bsc_value_choice(measure, "")].label));
  if (symbol)
    g_string_append_printf(label, ", %s", symbol);
  if (filter != BSC_NONE && bsc_scenario_n_filters(scenario) > 1)
    g_string_append_printf(label, ", %s", bsc_filter_label(scenario, filter));
  return g_string_free(label, FALSE);
}

static char *bounds_label(BscValue goal, const char *unit) {
  g_autofree char *above = bsc_quantity_label(bsc_value_number(goal, "above"), unit, 6);
  g_autofree char *below = bsc_quantity_label(bsc_value_number(goal, "below"), unit, 6);
  return bsc_claim_word_bounds(goal, above, below);
}

static char *reading_markup(BscLessonTry *self, size_t index) {
  const BscValue goal = item_of(self, "try.until", index);
  double value = NAN;
  if (!bsc_lesson_player_get_reading(self->player, index, &value))
    return g_markup_escape_text(_("The run is judged when it reaches its end."), -1);
  g_autofree char *name = quantity_label(scenario_of(self), goal);
  const char *unit = bsc_claim_unit(goal, scenario_of(self));
  g_autofree char *found = bsc_lesson_value_label(goal, scenario_of(self), value);
  g_autofree char *bounds = unit ? bounds_label(goal, unit) : bsc_claim_format_bounds(goal);
  /* Translators: a measure, its value and the goal: "Error: 12 % (goal: below 5 %)". */
  g_autofree char *label = g_strdup_printf(_("%s: %s (goal: %s)"), name, found, bounds);
  return bsc_label_markup(label);
}

static void update(BscLessonTry *self) {
  const BscValue step = bsc_lesson_player_get_step(self->player);
  const gboolean done = bsc_lesson_player_is_done(self->player);
  const char *refusal = bsc_lesson_player_get_refusal(self->player);
  for (guint i = 0; i < self->rows->len; i++) {
    const size_t current = bsc_control_current(scenario_of(self), item_of(self, "try.controls", i));
    size_t index = 0;
    for (GtkWidget *button = gtk_widget_get_first_child(self->rows->pdata[i]); button;
         button = gtk_widget_get_next_sibling(button))
      gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(button), index++ == current);
  }
  bsc_empty_box(self->readings);
  /* The step's own numbers say it better. */
  gtk_widget_set_visible(self->readings, bsc_value_length(step, "numbers") == 0);
  for (size_t i = 0; i < bsc_value_length(step, "try.until"); i++) {
    g_autofree char *markup = reading_markup(self, i);
    gtk_label_set_markup(GTK_LABEL(bsc_append_paragraph(self->readings, "", "reading")), markup);
  }
  g_object_set(self->refusal, "label", refusal ? refusal : "", "visible", refusal != NULL, NULL);
  gtk_widget_set_visible(self->verdict, done);
  gtk_widget_set_visible(self->outcome, done || refusal);
}

static void on_clicked(GtkWidget *button, BscLessonTry *self) {
  guint control = 0;
  size_t index = 0;
  g_ptr_array_find(self->rows, gtk_widget_get_parent(button), &control);
  while ((button = gtk_widget_get_prev_sibling(button)))
    index++;
  g_autoptr(GError) error = NULL;
  BscScenario *edited =
      bsc_control_apply(scenario_of(self), item_of(self, "try.controls", control), index, &error);
  bsc_lesson_player_edit(self->player, edited, error);
  update(self);
}

static void add_control(BscLessonTry *self, BscValue control) {
  enum { WIDEST_ROW = 36 }; /* in characters, with one for each button’s frame */
  const BscLesson *lesson = bsc_lesson_player_get_lesson(self->player);
  const BscValue values = bsc_value_at(control, "values");
  GtkWidget *row = g_object_new(GTK_TYPE_BOX, "css-classes",
                                (const char *[]){"linked", "values", "horizontal", NULL}, NULL);
  glong width = 0;
  gtk_box_append(GTK_BOX(self->controls),
                 bsc_paragraph_new(bsc_lesson_text(lesson, control, "label"), "reading"));
  for (size_t i = 0; i < bsc_value_length(values, ""); i++) {
    g_autofree char *text =
        value_label(scenario_of(self), bsc_value_text(bsc_value_item(values, i), ""));
    g_autofree char *markup = bsc_label_markup(text), *plain = bsc_label_plain(text);
    GtkWidget *label =
        g_object_new(GTK_TYPE_LABEL, "use-markup", TRUE, "label", markup, "wrap",
                     g_utf8_strlen(plain, -1) > WIDEST_ROW, "max-width-chars", WIDEST_ROW, NULL);
    GtkWidget *button = g_object_new(GTK_TYPE_TOGGLE_BUTTON, "child", label, "hexpand", TRUE, NULL);
    bsc_set_accessible_name(button, plain);
    g_signal_connect_object(button, "clicked", G_CALLBACK(on_clicked), self, G_CONNECT_AFTER);
    gtk_box_append(GTK_BOX(row), button);
    width += g_utf8_strlen(plain, -1) + 1;
  }
  if (width > WIDEST_ROW)
    gtk_orientable_set_orientation(GTK_ORIENTABLE(row), GTK_ORIENTATION_VERTICAL);
  g_ptr_array_add(self->rows, row);
  gtk_box_append(GTK_BOX(self->controls), row);
  gtk_widget_show(self->controls);
}

static void finalize(GObject *object) {
  BscLessonTry *self = (BscLessonTry *)object;
  g_object_unref(self->player);
  g_ptr_array_unref(self->rows);
  G_OBJECT_CLASS(bsc_lesson_try_parent_class)->finalize(object);
}

static void bsc_lesson_try_class_init(BscLessonTryClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "lesson-try");
  gtk_widget_class_bind_template_child(widget, BscLessonTry, ask);
  gtk_widget_class_bind_template_child(widget, BscLessonTry, controls);
  gtk_widget_class_bind_template_child(widget, BscLessonTry, readings);
  gtk_widget_class_bind_template_child(widget, BscLessonTry, outcome);
  gtk_widget_class_bind_template_child(widget, BscLessonTry, refusal);
  gtk_widget_class_bind_template_child(widget, BscLessonTry, verdict);
  gtk_widget_class_bind_template_child(widget, BscLessonTry, moral);
}

static void bsc_lesson_try_init(BscLessonTry *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  self->rows = g_ptr_array_new();
}

GtkWidget *bsc_lesson_try_new(BscLessonPlayer *player) {
  BscLessonTry *self = g_object_new(bsc_lesson_try_get_type(), NULL);
  self->player = g_object_ref(player);
  g_object_set(self->ask, "label", bsc_lesson_player_text(player, "try.text"), NULL);
  g_object_set(self->moral, "label", bsc_lesson_player_text(player, "try.done"), NULL);
  for (size_t i = 0; i < bsc_value_length(bsc_lesson_player_get_step(player), "try.controls"); i++)
    add_control(self, item_of(self, "try.controls", i));
  g_signal_connect_object(player, "progressed", G_CALLBACK(update), self, G_CONNECT_SWAPPED);
  update(self);
  return GTK_WIDGET(self);
}
