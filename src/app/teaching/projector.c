#include "app/teaching/projector.h"

#include "app/chain-strip.h"
#include "app/resources.h"
#include "app/teaching/event-buttons.h"
#include "app/toolkit/actions.h"
#include "app/toolkit/widgets.h"
#include "app/transport.h"
#include "base/error.h"

#include <math.h>

struct _BscProjector {
  GtkBox parent_instance;
  BscWorkspace *workspace; /* in the same window */
  BscEventButtons *events;
  GtkButton *play;
  GtkMenuButton *lessons;
  GMenu *views;
  gboolean on, shows_events;
  double scale;
  int width, height; /* of the window, when it was last laid out */
};

G_DEFINE_FINAL_TYPE(BscProjector, bsc_projector, GTK_TYPE_BOX)

enum { PROP_ON = 1, PROP_SHOWS_EVENTS };

static void scale_drawings(GtkWidget *widget, double scale) {
  if (BSC_IS_PLOT(widget))
    bsc_plot_set_scale(BSC_PLOT(widget), scale);
  if (GTK_IS_INSCRIPTION(widget)) {
    /* In GTK 4.8 it keeps the font that it started with. */
    g_autoptr(PangoAttrList) size = pango_attr_list_new();
    if (scale > 1)
      pango_attr_list_insert(size, pango_attr_size_new_absolute((int)(12 * scale * PANGO_SCALE)));
    gtk_inscription_set_attributes(GTK_INSCRIPTION(widget), size);
  }
  if (BSC_IS_CHAIN_STRIP(widget))
    bsc_chain_strip_set_scale(BSC_CHAIN_STRIP(widget), 1 + .7 * (scale - 1));
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    scale_drawings(child, scale);
}

/* The same share of the picture, whatever the projector's resolution. */
static void fit(BscProjector *self) {
  GtkWidget *window = GTK_WIDGET(gtk_widget_get_root(GTK_WIDGET(self)));
  const double size =
      MIN(gtk_widget_get_width(window) / 1280., gtk_widget_get_height(window) / 720.);
  const gboolean large = self->on && size >= 1.4;
  const double scale = !self->on ? 1 : large ? 2.1 : 1.4;
  bsc_set_style(window, "projector", self->on);
  bsc_set_style(window, "large", large);
  if (scale != self->scale)
    scale_drawings(GTK_WIDGET(self->workspace), scale);
  self->scale = scale;
}

static gboolean fit_now(GtkWidget *widget, G_GNUC_UNUSED GdkFrameClock *clock,
                        G_GNUC_UNUSED gpointer data) {
  fit(BSC_PROJECTOR(widget));
  return G_SOURCE_REMOVE;
}

static void on_layout(BscProjector *self, int width, int height) {
  if (self->on && (width != self->width || height != self->height))
    gtk_widget_add_tick_callback(GTK_WIDGET(self), fit_now, NULL, NULL);
  self->width = width;
  self->height = height;
}

static void on_realize(BscProjector *self, GtkNative *window) {
  g_signal_connect_object(gtk_native_get_surface(window), "layout", G_CALLBACK(on_layout), self,
                          G_CONNECT_SWAPPED);
}

static void show_playing(BscPlayback *playback, G_GNUC_UNUSED GParamSpec *property,
                         GtkButton *play) {
  gtk_button_set_icon_name(play, bsc_transport_play_icon(bsc_playback_is_playing(playback)));
}

static void list_views(BscProjector *self) {
  AdwViewStack *stack = bsc_workspace_get_stack(self->workspace);
  g_autoptr(GListModel) pages = G_LIST_MODEL(adw_view_stack_get_pages(stack));
  for (guint i = 0; i < g_list_model_get_n_items(pages); i++) {
    g_autoptr(AdwViewStackPage) page = g_list_model_get_item(pages, i);
    const char *title = adw_view_stack_page_get_title(page);
    bsc_menu_add_item(self->views, title ? title : _("Inside One Step"), "win.view",
                      adw_view_stack_page_get_name(page));
  }
}

static void get_property(GObject *object, guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *property) {
  const BscProjector *self = BSC_PROJECTOR(object);
  g_value_set_boolean(value, id == PROP_ON ? self->on : self->shows_events);
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *property) {
  BscProjector *self = BSC_PROJECTOR(object);
  const gboolean was_on = self->on;
  *(id == PROP_ON ? &self->on : &self->shows_events) = g_value_get_boolean(value);
  gtk_widget_set_visible(GTK_WIDGET(self), self->on || self->shows_events);
  if (self->on == was_on)
    return;
  fit(self);
  (self->on ? gtk_window_fullscreen
            : gtk_window_unfullscreen)(GTK_WINDOW(gtk_widget_get_root(GTK_WIDGET(self))));
}

static void bsc_projector_class_init(BscProjectorClass *klass) {
  GObjectClass *object = G_OBJECT_CLASS(klass);
  object->get_property = get_property;
  object->set_property = set_property;
  g_object_class_install_property(object, PROP_ON,
                                  g_param_spec_boolean("on", NULL, NULL, FALSE, G_PARAM_READWRITE));
  g_object_class_install_property(
      object, PROP_SHOWS_EVENTS,
      g_param_spec_boolean("shows-events", NULL, NULL, FALSE, G_PARAM_READWRITE));
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  g_type_ensure(BSC_TYPE_EVENT_BUTTONS);
  bsc_resources_set_template(widget, "projector");
  gtk_widget_class_bind_template_child(widget, BscProjector, play);
  gtk_widget_class_bind_template_child(widget, BscProjector, views);
  gtk_widget_class_bind_template_child(widget, BscProjector, lessons);
  gtk_widget_class_bind_template_child(widget, BscProjector, events);
}

static void bsc_projector_init(BscProjector *self) {
  self->scale = 1;
  gtk_widget_init_template(GTK_WIDGET(self));
}

void bsc_projector_attach(BscProjector *self, BscDocument *document, BscPlayback *playback,
                          BscWorkspace *workspace, GMenuModel *lessons) {
  GtkRoot *window = gtk_widget_get_root(GTK_WIDGET(self));
  self->workspace = workspace;
  list_views(self);
  gtk_menu_button_set_menu_model(self->lessons, lessons);
  bsc_event_buttons_attach(self->events, document, playback, workspace, G_ACTION_MAP(window));
  g_signal_connect_object(window, "realize", G_CALLBACK(on_realize), self,
                          G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  g_signal_connect_object(playback, "notify::playing", G_CALLBACK(show_playing), self->play,
                          G_CONNECT_DEFAULT);
  show_playing(playback, NULL, self->play);
}

gboolean bsc_projector_is_on(BscProjector *self) {
  return self->on;
}

GtkMenuButton *bsc_projector_get_lessons_button(BscProjector *self) {
  return self->lessons;
}
