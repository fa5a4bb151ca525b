/* A step's numbers, measured on a thread for the document's scenario. Neighbours that can be
 * compared get bars on one scale. */
#include "app/teaching/lesson-pane.h"

#include "app/paragraph.h"
#include "app/swatch.h"
#include "app/toolkit/job.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "chart/label.h"
#include "chart/ticks.h"
#include "figures/stages.h"
#include "figures/symbol.h"
#include "teaching/lesson-claims.h"
#include "teaching/lesson-measure.h"

#include <math.h>

typedef struct {
  GtkWidget *value, *bar;
  double share;
  double first_scale; /* kept, so that an error that is tuned away shrinks */
  BscColor color;
} Row;

typedef struct {
  GtkBox parent_instance;
  BscLessonPlayer *player;
  Row rows[BSC_MOST_NUMBERS];
  BscJob *job;
} BscLessonNumbers;
typedef GtkBoxClass BscLessonNumbersClass;

GType bsc_lesson_numbers_get_type(void);
G_DEFINE_FINAL_TYPE(BscLessonNumbers, bsc_lesson_numbers, GTK_TYPE_BOX)

static gpointer measure(BscJob *job, gpointer data, G_GNUC_UNUSED GError **error) {
  const BscLessonOrder *order = data;
  g_autoptr(BscMeasurer) measurer = bsc_measurer_new(0, bsc_job_get_cancellable(job));
  return bsc_measurer_read_numbers(measurer, order->step, order->scenario);
}

static BscValue number_at(BscValue step, size_t index) {
  return bsc_value_item(bsc_value_at(step, "numbers"), index);
}

/* The run of numbers [*first, *end) that are alike to this one. */
static void find_group(const BscLessonOrder *order, size_t index, size_t *first, size_t *end) {
  const BscValue own = number_at(order->step, index);
  for (*first = index; *first > 0 && bsc_claims_are_alike(own, number_at(order->step, *first - 1),
                                                          order->scenario);)
    --*first;
  for (*end = index; *end < bsc_value_length(order->step, "numbers") &&
                     bsc_claims_are_alike(own, number_at(order->step, *end), order->scenario);)
    ++*end;
}

/* That of the curve which the number is about. Another run or a hidden filter has none on the
 * screen, and what the data leave is no filter's. */
static BscColor color_of(BscValue number, const BscScenario *scenario) {
  const BscClaimMeasure measure = (BscClaimMeasure)bsc_value_choice(number, "measure");
  const size_t filter = bsc_lesson_find_filter(scenario, bsc_value_text(number, "filter"));
  if (measure == BSC_CLAIM_TRUE_PEAK || measure == BSC_CLAIM_TRUE_MEAN)
    return BSC_COLOR_INK;
  if (bsc_value_is_set(number, "transform"))
    return bsc_transform_color((BscTransform)bsc_value_choice(number, "transform"));
  if (filter == BSC_NONE || measure == BSC_CLAIM_SENSOR_ERROR || measure == BSC_CLAIM_REMAINING ||
      bsc_value_is_set(number, "with") ||
      bsc_value_boolean(bsc_scenario_root(scenario), BSC_KEY("filters.%zu.hidden", filter)))
    return BSC_COLOR_MEASUREMENT;
  return bsc_filter_color(scenario, filter);
}

char *bsc_lesson_value_label(BscValue claim, const BscScenario *scenario, double value) {
  const char *unit = bsc_claim_unit(claim, scenario);
  return unit ? bsc_quantity_label(value, unit, 3) : bsc_claim_format(claim, value);
}

static void on_measured(gpointer owner, gpointer output, G_GNUC_UNUSED const GError *error) {
  BscLessonNumbers *self = owner;
  const BscLessonOrder *order = bsc_job_get_input(self->job);
  g_autoptr(GArray) values = output;
  for (size_t i = 0; values && i < values->len; i++) {
    Row *row = &self->rows[i];
    const double value = g_array_index(values, double, i);
    size_t first, end;
    double greatest = fmax(row->first_scale, bsc_claim_least_scale(number_at(order->step, i)));
    find_group(order, i, &first, &end);
    for (size_t j = first; j < end; j++)
      greatest = fmax(greatest, fabs(g_array_index(values, double, j)));
    g_autofree char *label =
        bsc_lesson_value_label(number_at(order->step, i), order->scenario, value);
    g_autofree char *markup = bsc_label_markup(label);
    gtk_label_set_markup(GTK_LABEL(row->value), markup);
    if (row->first_scale == 0 && !bsc_claim_unit(number_at(order->step, i), order->scenario))
      row->first_scale = greatest;
    row->share = greatest > 0 && isfinite(value) ? fabs(value) / greatest : 0;
    row->color = color_of(number_at(order->step, i), order->scenario);
    gtk_widget_queue_draw(row->bar);
  }
  gtk_widget_set_sensitive(GTK_WIDGET(self), TRUE);
}

static void draw_bar(G_GNUC_UNUSED GtkDrawingArea *area, cairo_t *cr, int width, int height,
                     gpointer data) {
  const Row *row = data;
  const BscTheme theme = bsc_screen_theme();
  const BscRgba color = bsc_theme_color(&theme, row->color, 1);
  cairo_set_source_rgba(cr, color.red, color.green, color.blue, color.alpha);
  cairo_rectangle(cr, 0, 0, row->share > 0 ? fmax(2, row->share * width) : 0, height);
  cairo_fill(cr);
}

static void add_row(BscLessonNumbers *self, const BscLessonOrder *order, size_t index) {
  Row *row = &self->rows[index];
  size_t first, end;
  find_group(order, index, &first, &end);
  GtkBox *line = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8));
  row->value = g_object_new(GTK_TYPE_LABEL, "label", "…", NULL);
  row->bar = g_object_new(GTK_TYPE_DRAWING_AREA, "visible", end - first > 1, "accessible-role",
                          GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);
  gtk_widget_add_css_class(row->value, "value");
  gtk_widget_add_css_class(row->bar, "bar");
  bsc_set_style(GTK_WIDGET(line), "apart", index > 0 && index == first);
  gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(row->bar), draw_bar, row, NULL);
  gtk_box_append(
      line, bsc_paragraph_new(
                bsc_lesson_text(order->lesson, number_at(order->step, index), "label"), "reading"));
  gtk_box_append(line, row->value);
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(line));
  gtk_box_append(GTK_BOX(self), row->bar);
}

static void start(BscLessonNumbers *self) {
  static const BscJobClass class = {measure, on_measured, NULL,
                                    (GDestroyNotify)bsc_lesson_order_free,
                                    (GDestroyNotify)g_array_unref};
  g_clear_pointer(&self->job, bsc_job_free);
  gtk_widget_set_sensitive(GTK_WIDGET(self), FALSE);
  BscLessonOrder *order = bsc_lesson_player_order(self->player);
  if (order)
    self->job = bsc_job_new(&class, order, self, 0);
}

static void dispose(GObject *object) {
  BscLessonNumbers *self = (BscLessonNumbers *)object;
  g_clear_pointer(&self->job, bsc_job_free);
  g_clear_object(&self->player);
  G_OBJECT_CLASS(bsc_lesson_numbers_parent_class)->dispose(object);
}

static void bsc_lesson_numbers_class_init(BscLessonNumbersClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = dispose;
}

static void bsc_lesson_numbers_init(BscLessonNumbers *self) {
  gtk_orientable_set_orientation(GTK_ORIENTABLE(self), GTK_ORIENTATION_VERTICAL);
  gtk_widget_add_css_class(GTK_WIDGET(self), "numbers");
}

GtkWidget *bsc_lesson_numbers_new(BscLessonPlayer *player) {
  BscLessonNumbers *self = g_object_new(bsc_lesson_numbers_get_type(), NULL);
  self->player = g_object_ref(player);
  g_signal_connect_object(bsc_lesson_player_get_document(player), "changed", G_CALLBACK(start),
                          self, G_CONNECT_SWAPPED);
  start(self);
  const BscLessonOrder *order = bsc_job_get_input(self->job);
  for (size_t i = 0; i < bsc_value_length(order->step, "numbers"); i++)
    add_row(self, order, i);
  return GTK_WIDGET(self);
}
