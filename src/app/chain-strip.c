#include "app/chain-strip.h"

#include "app/chain-drawing.h"
#include "app/edits/edits.h"
#include "app/swatch.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "figures/symbol.h"

#include <adwaita.h>
#include <math.h>

struct _BscChainStrip {
  GtkWidget parent_instance;
  BscDocument *document;
  BscPlayback *playback;
  BscTypesetter *typesetter;
  BscChainScales scales;
  gboolean record_scanned;
  size_t rows_scanned; /* of the leading filter */
  size_t pointed;
  double zoom;
};

G_DEFINE_FINAL_TYPE(BscChainStrip, bsc_chain_strip, GTK_TYPE_WIDGET)

static guint refused_signal;

/* A signal's own record sets its scale where there is one, and the estimate so far otherwise. */
static void widen(const BscChainStrip *self, const BscScene *scene, size_t signal,
                  double *largest) {
  const BscTrack *lead = bsc_scene_lead(scene);
  const BscEstimate *estimate = lead ? bsc_result_find(lead->result, signal) : NULL;
  const double *known = bsc_scene_reference(scene, signal);
  for (size_t row = 0; known && !self->record_scanned && row < scene->dataset->rows; row++)
    *largest = fabs(known[row]) > *largest ? fabs(known[row]) : *largest;
  for (size_t row = self->rows_scanned; !known && estimate && row < lead->rows; row++)
    *largest = fmax(*largest, fabs(estimate->mean[row]));
}

static gboolean compose(BscChainStrip *self, BscChainPicture *picture) {
  const BscScene *scene = bsc_playback_get_scene(self->playback);
  const BscChain *chain = scene ? bsc_scenario_chain(scene->scenario) : NULL;
  if (!chain)
    return FALSE;
  for (size_t mass = 0; mass < chain->n_masses; mass++) {
    widen(self, scene, mass, &self->scales.displacement);
    widen(self, scene, chain->links[mass].f, &self->scales.force);
  }
  widen(self, scene, chain->ground, &self->scales.ground);
  const BscTrack *lead = bsc_scene_lead(scene);
  self->record_scanned = TRUE;
  self->rows_scanned = lead ? lead->rows : 0;
  *picture = (BscChainPicture){scene,
                               chain,
                               self->scales,
                               bsc_screen_theme(),
                               gtk_widget_get_width(GTK_WIDGET(self)) / self->zoom,
                               self->pointed};
  return TRUE;
}

static void snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
  BscChainStrip *self = BSC_CHAIN_STRIP(widget);
  BscChainPicture picture;
  if (!compose(self, &picture))
    return;
  if (!self->typesetter)
    self->typesetter = bsc_typesetter_new(gtk_widget_get_pango_context(widget));
  gtk_snapshot_scale(snapshot, (float)self->zoom, (float)self->zoom);
  cairo_t *cr = gtk_snapshot_append_cairo(
      snapshot, &GRAPHENE_RECT_INIT(0, 0, (float)picture.width, BSC_CHAIN_HEIGHT));
  bsc_chain_draw(&picture, cr, self->typesetter);
  cairo_destroy(cr);
}

double bsc_chain_strip_get_mass_x(BscChainStrip *self, size_t mass) {
  BscChainPicture picture;
  return compose(self, &picture) ? self->zoom * bsc_chain_drawing_mass_x(&picture, mass) : NAN;
}

void bsc_chain_strip_set_scale(BscChainStrip *self, double scale) {
  self->zoom = scale;
  gtk_widget_set_size_request(GTK_WIDGET(self), -1, (int)ceil(scale * BSC_CHAIN_HEIGHT));
}

/* An accelerometer, unless the record has only another of the mass's signals. */
static size_t usual_sensor(const BscChainPicture *picture, size_t mass) {
  const BscScene *scene = picture->scene;
  const BscValue data = bsc_value_at(bsc_scenario_root(scene->scenario), "data");
  size_t signals[BSC_SENSORS_A_MASS];
  bsc_chain_drawing_sensors(picture->chain, mass, signals);
  for (size_t i = 0; !bsc_value_is_set(data, "simulate") && i < BSC_SENSORS_A_MASS; i++)
    if (scene->dataset->recorded[signals[i]] ||
        bsc_value_member(bsc_value_at(data, "columns"), scene->model->signals[signals[i]].name)
            .node)
      return signals[i];
  return signals[0];
}

typedef struct {
  size_t mass; /* BSC_NONE where a click does nothing */
  size_t signal;
  BscSensorUse use;
} Click;

static Click click_at(BscChainStrip *self, double x, double y) {
  const BscScenario *scenario = bsc_document_get_scenario(self->document);
  BscChainPicture picture;
  Click click = {BSC_NONE, BSC_NONE, BSC_SENSOR_OFF};
  if (!compose(self, &picture))
    return click;
  size_t signal;
  click.mass = bsc_chain_drawing_find(&picture, x / self->zoom, y / self->zoom, &signal);
  if (click.mass == BSC_NONE)
    return click;
  const gboolean on_pin = signal != BSC_NONE;
  signal = on_pin ? signal : usual_sensor(&picture, click.mass);
  /* By name, because the document can be an edit ahead of the scene. */
  click.signal =
      bsc_model_find(bsc_scenario_model(scenario), picture.scene->model->signals[signal].name);
  if (click.signal == BSC_NONE)
    click.mass = BSC_NONE;
  else if (!on_pin && bsc_sensor_use(scenario, click.signal) != BSC_SENSOR_MEASURED)
    click.use = BSC_SENSOR_MEASURED;
  return click;
}

static void on_released(BscChainStrip *self, G_GNUC_UNUSED int presses, double x, double y) {
  const Click click = click_at(self, x, y);
  if (click.mass == BSC_NONE)
    return;
  g_autoptr(GError) error = NULL;
  g_autoptr(BscScenario) edited =
      bsc_edit_sensor(bsc_document_get_scenario(self->document), click.signal, click.use, &error);
  if (edited)
    bsc_document_replace(self->document, edited, NULL);
  else
    g_signal_emit(self, refused_signal, 0, error->message);
}

static void on_motion(BscChainStrip *self, double x, double y) {
  const size_t mass = click_at(self, x, y).mass;
  if (mass == self->pointed)
    return;
  self->pointed = mass;
  gtk_widget_set_cursor_from_name(GTK_WIDGET(self), mass == BSC_NONE ? NULL : "pointer");
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void on_leave(BscChainStrip *self) {
  on_motion(self, NAN, NAN);
}

static gboolean query_tooltip(GtkWidget *widget, int x, int y, G_GNUC_UNUSED gboolean keyboard,
                              GtkTooltip *tooltip) {
  BscChainStrip *self = BSC_CHAIN_STRIP(widget);
  const Click click = click_at(self, x, y);
  if (click.mass == BSC_NONE)
    return FALSE;
  g_autofree char *symbol =
      bsc_signal_symbol(bsc_document_get_scenario(self->document), click.signal);
  g_autofree char *text =
      g_strdup_printf(click.use == BSC_SENSOR_OFF ? _("Click to remove the sensor of %s")
                                                  : _("Click to measure %s"),
                      symbol);
  g_autofree char *markup = bsc_label_markup(text);
  gtk_tooltip_set_markup(tooltip, markup);
  return TRUE;
}

static void on_renewed(BscChainStrip *self) {
  self->scales = (BscChainScales){0};
  self->record_scanned = FALSE;
  self->rows_scanned = 0;
}

static void system_setting_changed(GtkWidget *widget, GtkSystemSetting setting) {
  GTK_WIDGET_CLASS(bsc_chain_strip_parent_class)->system_setting_changed(widget, setting);
  g_clear_pointer(&BSC_CHAIN_STRIP(widget)->typesetter, bsc_typesetter_free);
}

static void finalize(GObject *object) {
  BscChainStrip *self = BSC_CHAIN_STRIP(object);
  g_object_unref(self->document);
  g_object_unref(self->playback);
  g_clear_pointer(&self->typesetter, bsc_typesetter_free);
  G_OBJECT_CLASS(bsc_chain_strip_parent_class)->finalize(object);
}

static void bsc_chain_strip_class_init(BscChainStripClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  widget_class->snapshot = snapshot;
  widget_class->query_tooltip = query_tooltip;
  widget_class->system_setting_changed = system_setting_changed;
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
  refused_signal = g_signal_new("refused", BSC_TYPE_CHAIN_STRIP, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void bsc_chain_strip_init(BscChainStrip *self) {
  GtkWidget *widget = GTK_WIDGET(self);
  self->pointed = BSC_NONE;
  bsc_chain_strip_set_scale(self, 1);
  gtk_widget_set_has_tooltip(widget, TRUE);
  bsc_set_accessible_name(GTK_WIDGET(self),
                          _("The structure at the time cursor, with its sensors"));
  GtkGesture *click = gtk_gesture_click_new();
  g_signal_connect_swapped(click, "released", G_CALLBACK(on_released), self);
  gtk_widget_add_controller(widget, GTK_EVENT_CONTROLLER(click));
  GtkEventController *motion = gtk_event_controller_motion_new();
  g_signal_connect_swapped(motion, "motion", G_CALLBACK(on_motion), self);
  g_signal_connect_swapped(motion, "leave", G_CALLBACK(on_leave), self);
  gtk_widget_add_controller(widget, motion);
}

GtkWidget *bsc_chain_strip_new(BscDocument *document, BscPlayback *playback) {
  BscChainStrip *self = g_object_new(BSC_TYPE_CHAIN_STRIP, NULL);
  self->document = g_object_ref(document);
  self->playback = g_object_ref(playback);
  g_signal_connect_object(playback, "renewed", G_CALLBACK(on_renewed), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(playback, "moved", G_CALLBACK(gtk_widget_queue_draw), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                          G_CALLBACK(gtk_widget_queue_draw), self, G_CONNECT_SWAPPED);
  return GTK_WIDGET(self);
}
