#include "app/views/model/animation.h"

#include "app/chain-drawing.h"
#include "app/plot/plot.h"
#include "app/resources.h"
#include "app/swatch.h"
#include "base/error.h"
#include "figures/modes.h"

#include <math.h>

enum { FRAME_MICROSECONDS = 30000 };

struct _BscModeAnimation {
  GtkBox parent_instance;
  GtkDrawingArea *area;
  BscPlot *plot; /* for a frame, in the area's place */
  BscFrameDrawing *frame;
  GtkAdjustment *number;
  GtkToggleButton *pause;
  BscScenario *scenario;
  size_t n_modes, n_masses;
  double complex *shapes; /* by mode, then by mass, or by a frame's coordinate */
  double *rates;          /* by mode, in radians a second on the screen */
  BscColor color;
  double phase;
  gint64 drawn_at;
  guint tick;
};

G_DEFINE_FINAL_TYPE(BscModeAnimation, bsc_mode_animation, GTK_TYPE_BOX)

static size_t chosen(const BscModeAnimation *self) {
  return (size_t)(gtk_adjustment_get_value(self->number) - gtk_adjustment_get_lower(self->number));
}

double bsc_mode_animation_get_displacement(BscModeAnimation *self, size_t mass) {
  return chosen(self) < self->n_modes && mass < self->n_masses
             ? creal(self->shapes[chosen(self) * self->n_masses + mass] * cexp(I * self->phase))
             : 0;
}

static void draw(G_GNUC_UNUSED GtkDrawingArea *area, cairo_t *cr, int width,
                 G_GNUC_UNUSED int height, gpointer data) {
  BscModeAnimation *self = data;
  if (self->n_modes == 0)
    return;
  g_autofree double *displacements = g_new(double, self->n_masses);
  for (size_t i = 0; i < self->n_masses; i++)
    displacements[i] = bsc_mode_animation_get_displacement(self, i);
  const BscChainPicture picture = {.chain = bsc_scenario_chain(self->scenario),
                                   .scales.displacement = 1,
                                   .theme = bsc_screen_theme(),
                                   .width = width};
  cairo_translate(cr, 0, -12);
  bsc_chain_draw_shape(&picture, cr, displacements, self->color);
}

static void redraw(BscModeAnimation *self) {
  gtk_widget_queue_draw(GTK_WIDGET(self->area));
  if (!self->frame || chosen(self) >= self->n_modes)
    return;
  bsc_frame_put_shape(self->frame, bsc_figure_chart(bsc_plot_get_figure(self->plot), 0), NULL,
                      self->shapes + chosen(self) * self->n_masses, self->phase);
  bsc_plot_refresh(self->plot);
}

static gboolean on_tick(GtkWidget *widget, GdkFrameClock *clock, G_GNUC_UNUSED gpointer data) {
  BscModeAnimation *self = BSC_MODE_ANIMATION(widget);
  const gint64 now = gdk_frame_clock_get_frame_time(clock), passed = now - self->drawn_at;
  if (passed >= FRAME_MICROSECONDS && chosen(self) < self->n_modes) {
    self->phase += self->rates[chosen(self)] * fmin((double)passed / G_USEC_PER_SEC, .1);
    self->drawn_at = now;
    redraw(self);
  }
  return G_SOURCE_CONTINUE;
}

/* It ticks only while it is seen, and rests at its full swing. */
static void follow_state(BscModeAnimation *self) {
  GtkWidget *widget = GTK_WIDGET(self);
  const gboolean moves =
      gtk_widget_get_mapped(widget) && !gtk_toggle_button_get_active(self->pause);
  if (self->tick)
    gtk_widget_remove_tick_callback(widget, self->tick);
  self->tick = moves ? gtk_widget_add_tick_callback(widget, on_tick, NULL, NULL) : 0;
  self->phase = 0;
  redraw(self);
}

void bsc_mode_animation_show(BscModeAnimation *self, const BscModalSurvey *survey) {
  const BscChain *chain = bsc_scenario_chain(survey->scenario);
  const BscModeMatch *match = bsc_modal_survey_best(survey);
  g_clear_pointer(&self->scenario, bsc_scenario_unref);
  self->scenario = bsc_scenario_ref(survey->scenario);
  g_clear_pointer(&self->frame, bsc_frame_drawing_free);
  self->frame = bsc_frame_drawing_new(survey->scenario);
  self->n_modes = chain || self->frame ? match->count : 0;
  self->n_masses = chain ? chain->n_masses : self->frame ? bsc_frame_drawing_size(self->frame) : 0;
  self->shapes = g_renew(double complex, self->shapes, self->n_modes * self->n_masses);
  self->rates = g_renew(double, self->rates, self->n_modes);
  self->color = bsc_modal_style(survey, TRUE).color;
  for (size_t i = 0; i < self->n_modes; i++) {
    double complex *shape = self->shapes + i * self->n_masses;
    for (size_t j = 0; j < self->n_masses; j++)
      shape[j] = match->modes[i].shape[j];
    bsc_shape_normalise(shape, self->n_masses);
    /* Higher modes swing faster, though not so fast that the eye loses them. */
    self->rates[i] =
        G_PI * fmin(sqrt(match->modes[i].mode.frequency / match->modes[0].mode.frequency), 3);
  }
  const double first = (double)match->n_rigid + 1;
  gtk_adjustment_configure(self->number, first + (double)chosen(self), first,
                           first + (double)MAX(self->n_modes, 1) - 1, 1, 0, 0);
  gtk_widget_set_visible(GTK_WIDGET(self), self->n_modes > 0);
  gtk_widget_set_visible(GTK_WIDGET(self->area), chain != NULL);
  gtk_widget_set_visible(GTK_WIDGET(self->plot), self->frame != NULL);
  redraw(self);
}

void bsc_mode_animation_choose(BscModeAnimation *self, size_t mode) {
  if (mode < self->n_modes)
    gtk_adjustment_set_value(self->number, gtk_adjustment_get_lower(self->number) + (double)mode);
}

static void finalize(GObject *object) {
  BscModeAnimation *self = BSC_MODE_ANIMATION(object);
  g_clear_pointer(&self->scenario, bsc_scenario_unref);
  g_clear_pointer(&self->frame, bsc_frame_drawing_free);
  g_free(self->shapes);
  g_free(self->rates);
  G_OBJECT_CLASS(bsc_mode_animation_parent_class)->finalize(object);
}

static void bsc_mode_animation_class_init(BscModeAnimationClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  g_type_ensure(BSC_TYPE_PLOT);
  bsc_resources_set_template(widget, "mode-animation");
  gtk_widget_class_bind_template_child(widget, BscModeAnimation, area);
  gtk_widget_class_bind_template_child(widget, BscModeAnimation, plot);
  gtk_widget_class_bind_template_child(widget, BscModeAnimation, number);
  gtk_widget_class_bind_template_child(widget, BscModeAnimation, pause);
  gtk_widget_class_bind_template_callback(widget, follow_state);
}

static void bsc_mode_animation_init(BscModeAnimation *self) {
  gboolean animates = TRUE;
  gtk_widget_init_template(GTK_WIDGET(self));
  g_autoptr(BscFigure) figure = bsc_figure_new(NULL);
  bsc_figure_add(figure, BSC_FRAME_CHART, 0, 0);
  bsc_plot_set_figure(self->plot, figure);
  gtk_drawing_area_set_draw_func(self->area, draw, self, NULL);
  g_object_get(gtk_widget_get_settings(GTK_WIDGET(self)), "gtk-enable-animations", &animates, NULL);
  gtk_toggle_button_set_active(self->pause, !animates);
}
