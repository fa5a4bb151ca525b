#include "app/teaching/projector.h"

#include "app/structure.h"
#include "app/teaching/event-buttons.h"
#include "app/toolkit/widgets.h"
#include "app/window/window-private.h"

#include <math.h>

struct _BscProjector {
  GtkBox parent_instance;
  BscWindow *window; /* its ancestor */
  GSimpleAction *mode, *events;
  GtkWidget *menus, *leave, *play, *lessons;
  gboolean on;
  double scale;
};

G_DEFINE_FINAL_TYPE(BscProjector, bsc_projector, GTK_TYPE_BOX)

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
  if (BSC_IS_STRUCTURE(widget))
    bsc_structure_set_scale(BSC_STRUCTURE(widget), 1 + .7 * (scale - 1));
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    scale_drawings(child, scale);
}

/* The same share of the picture, whatever the projector's resolution. */
static void fit(BscProjector *self) {
  GtkWidget *window = GTK_WIDGET(self->window);
  const double size =
      MIN(gtk_widget_get_width(window) / 1280., gtk_widget_get_height(window) / 720.);
  const gboolean large = self->on && size >= 1.4;
  const double scale = !self->on ? 1 : large ? 2.1 : 1.4;
  bsc_set_style(window, "projector", self->on);
  bsc_set_style(window, "large", large);
  if (scale != self->scale)
    scale_drawings(self->window->workspace, scale);
  self->scale = scale;
}

static gboolean fit_now(GtkWidget *widget, G_GNUC_UNUSED GdkFrameClock *clock,
                        G_GNUC_UNUSED gpointer data) {
  fit(BSC_PROJECTOR(widget));
  return G_SOURCE_REMOVE;
}

static void on_layout(BscProjector *self, int width, int height) {
  const int size = width + (height << 16);
  if (self->on && GPOINTER_TO_INT(g_object_get_data(G_OBJECT(self), "size")) != size)
    gtk_widget_add_tick_callback(GTK_WIDGET(self), fit_now, NULL, NULL);
  g_object_set_data(G_OBJECT(self), "size", GINT_TO_POINTER(size));
}

static void on_realize(BscProjector *self) {
  g_signal_connect_object(gtk_native_get_surface(GTK_NATIVE(self->window)), "layout",
                          G_CALLBACK(on_layout), self, G_CONNECT_SWAPPED);
}

static void on_state(BscProjector *self) {
  const gboolean on = bsc_action_is_on(self->mode), switched = on != self->on;
  self->on = on;
  gtk_widget_set_visible(GTK_WIDGET(self), on || bsc_action_is_on(self->events));
  gtk_widget_set_visible(self->menus, on);
  gtk_widget_set_visible(self->leave, on);
  gtk_widget_set_visible(GTK_WIDGET(self->window->header), !on);
  fit(self);
  if (switched)
    (on ? gtk_window_fullscreen : gtk_window_unfullscreen)(GTK_WINDOW(self->window));
}

static void on_moved(BscProjector *self, BscPlayback *playback) {
  const char *icon = bsc_playback_is_playing(playback) ? "media-playback-pause-symbolic"
                                                       : "media-playback-start-symbolic";
  if (g_strcmp0(icon, gtk_button_get_icon_name(GTK_BUTTON(self->play))) != 0)
    gtk_button_set_icon_name(GTK_BUTTON(self->play), icon);
}

static void add_menu(BscProjector *self, const char *label, GMenuModel *menu) {
  gtk_box_append(GTK_BOX(self->menus),
                 g_object_new(GTK_TYPE_MENU_BUTTON, "label", label, "menu-model", menu, "direction",
                              GTK_ARROW_UP, "has-frame", FALSE, NULL));
}

static GMenuModel *new_view_menu(BscWindow *window) {
  GMenu *menu = g_menu_new();
  AdwViewStack *stack = bsc_workspace_get_stack(BSC_WORKSPACE(window->workspace));
  g_autoptr(GListModel) pages = G_LIST_MODEL(adw_view_stack_get_pages(stack));
  for (guint i = 0; i < g_list_model_get_n_items(pages); i++) {
    g_autoptr(AdwViewStackPage) page = g_list_model_get_item(pages, i);
    const char *title = adw_view_stack_page_get_title(page);
    bsc_menu_add_item(menu, title ? title : _("Inside One Step"), "win.view",
                      adw_view_stack_page_get_name(page));
  }
  return G_MENU_MODEL(menu);
}

static GSimpleAction *add_switch(BscProjector *self, const char *name) {
  GSimpleAction *action = g_simple_action_new_stateful(name, NULL, g_variant_new_boolean(FALSE));
  g_signal_connect_object(action, "notify::state", G_CALLBACK(on_state), self, G_CONNECT_SWAPPED);
  g_action_map_add_action(G_ACTION_MAP(self->window), G_ACTION(action));
  return action;
}

static void finalize(GObject *object) {
  BscProjector *self = BSC_PROJECTOR(object);
  g_object_unref(self->mode);
  g_object_unref(self->events);
  G_OBJECT_CLASS(bsc_projector_parent_class)->finalize(object);
}

static void bsc_projector_class_init(BscProjectorClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
}

static void bsc_projector_init(BscProjector *self) {
  gtk_widget_add_css_class(GTK_WIDGET(self), "class-bar");
  self->scale = 1;
  self->menus = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
  self->play = bsc_new_icon_button("media-playback-start-symbolic", _("Run or pause"), "win.play");
  self->leave =
      bsc_new_icon_button("view-restore-symbolic", _("Leave projector mode"), "win.projector");
  gtk_box_append(GTK_BOX(self->menus), self->play);
}

GtkWidget *bsc_projector_new(BscWindow *window, GMenuModel *lessons) {
  BscProjector *self = g_object_new(BSC_TYPE_PROJECTOR, NULL);
  self->window = window;
  self->mode = add_switch(self, "projector");
  self->events = add_switch(self, "event-buttons");
  g_autoptr(GMenuModel) views = new_view_menu(window);
  add_menu(self, _("View"), views);
  add_menu(self, _("Lessons"), lessons);
  self->lessons = gtk_widget_get_last_child(self->menus);
  GtkWidget *events = bsc_event_buttons_new(window->document, window->playback,
                                            BSC_WORKSPACE(window->workspace), G_ACTION_MAP(window));
  g_object_set(events, "hexpand", TRUE, "halign", GTK_ALIGN_END, NULL);
  gtk_box_append(GTK_BOX(self), self->menus);
  gtk_box_append(GTK_BOX(self), events);
  gtk_box_append(GTK_BOX(self), bsc_new_icon_button("edit-undo-symbolic", _("Undo"), "win.undo"));
  gtk_box_append(GTK_BOX(self), self->leave);
  g_signal_connect_object(window, "realize", G_CALLBACK(on_realize), self,
                          G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  g_signal_connect_object(window->playback, "moved", G_CALLBACK(on_moved), self, G_CONNECT_SWAPPED);
  on_state(self);
  return GTK_WIDGET(self);
}

GtkWidget *bsc_projector_get_lessons_button(BscProjector *self) {
  return self->on ? self->lessons : NULL;
}
