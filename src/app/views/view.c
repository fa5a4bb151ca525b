#include "app/views/view.h"

#include "app/paragraph.h"
#include "app/resources.h"
#include "app/toolkit/frame-task.h"
#include "base/error.h"

typedef struct {
  BscDocument *document;
  BscPlayback *playback;
  GtkBox *controls, *beside, *column;
  GtkWidget *plot, *reason;
  gboolean needs_build, has_figure;
  char *featured;   /* until a figure has that chart */
  const char *mode; /* interned */
  BscFrameTask *task;
} BscViewPrivate;

static void init_buildable(GtkBuildableIface *iface);

G_DEFINE_ABSTRACT_TYPE_WITH_CODE(BscView, bsc_view, GTK_TYPE_BOX,
                                 G_ADD_PRIVATE(BscView)
                                     G_IMPLEMENT_INTERFACE(GTK_TYPE_BUILDABLE, init_buildable))

enum { PROP_HAS_FIGURE = 1, PROP_SHOWS_DETAILS, PROP_MODE };

static const GtkBuildableIface *parent_buildable;

static const char *explain_no_scene(BscDocument *document, BscPlayback *playback) {
  const gboolean reduced =
      bsc_model_is_prepared(bsc_scenario_model(bsc_document_get_scenario(document)));
  switch (bsc_playback_get_phase(playback)) {
  case BSC_RUNNER_REFUSED:
    return _("This scenario cannot run. The message below says why.");
  case BSC_RUNNER_STOPPED:
    return reduced ? _("The run was stopped before its record was read.")
                   : _("The run was stopped before the structure’s modes were found.");
  default:
    return reduced ? _("Reading the record…") : _("Finding the structure’s modes…");
  }
}

static void find_featured(BscViewPrivate *self, const BscFigure *figure) {
  g_autofree char *stem = g_strconcat(self->featured, "/", NULL);
  for (size_t i = 0; self->featured && i < bsc_figure_count(figure); i++) {
    const char *id = bsc_chart_id(bsc_figure_chart(figure, i));
    if (!g_str_equal(id, self->featured) && !g_str_has_prefix(id, stem))
      continue;
    bsc_plot_maximize(BSC_PLOT(self->plot), id);
    g_clear_pointer(&self->featured, g_free);
  }
}

static void build(BscView *view, BscScene *scene) {
  BscViewPrivate *self = bsc_view_get_instance_private(view);
  g_autoptr(GError) error = NULL;
  g_autoptr(BscFigure) figure = scene ? BSC_VIEW_GET_CLASS(view)->build(view, scene, &error) : NULL;
  bsc_plot_set_figure(BSC_PLOT(self->plot), figure);
  if (figure && self->featured)
    find_featured(self, figure);
  if (!figure)
    gtk_label_set_text(GTK_LABEL(self->reason),
                       error ? error->message : explain_no_scene(self->document, self->playback));
  if (self->has_figure == (figure != NULL))
    return;
  self->has_figure = figure != NULL;
  g_object_notify(G_OBJECT(view), "has-figure");
}

static void catch_up(GtkWidget *widget) {
  BscView *view = BSC_VIEW(widget);
  BscViewPrivate *self = bsc_view_get_instance_private(view);
  BscScene *scene = bsc_playback_get_scene(self->playback);
  const gboolean needs_build = self->needs_build;
  self->needs_build = FALSE;
  if (needs_build)
    build(view, scene);
  if (!scene)
    return;
  if (BSC_VIEW_GET_CLASS(view)->update)
    BSC_VIEW_GET_CLASS(view)->update(view, scene);
  const gboolean at_end = scene->cursor + 1 == scene->dataset->rows;
  bsc_plot_set_time(BSC_PLOT(self->plot), at_end ? NAN : scene->dataset->time[scene->cursor]);
  bsc_plot_refresh(BSC_PLOT(self->plot));
}

void bsc_view_queue_update(BscView *view) {
  BscViewPrivate *self = bsc_view_get_instance_private(view);
  bsc_frame_task_queue(self->task);
}

void bsc_view_rebuild(BscView *view) {
  BscViewPrivate *self = bsc_view_get_instance_private(view);
  self->needs_build = TRUE;
  bsc_view_queue_update(view);
}

/* An old run must not stay in memory for a view that is off screen, nor until the next frame if it
 * was dropped to make room. */
static void on_renewed(BscView *view) {
  if (!gtk_widget_get_mapped(GTK_WIDGET(view)) ||
      !bsc_playback_get_scene(bsc_view_get_playback(view)))
    bsc_plot_set_figure(bsc_view_get_plot(view), NULL);
  bsc_view_rebuild(view);
}

void bsc_view_show_plot(BscView *view, gboolean shown) {
  const BscViewPrivate *self = bsc_view_get_instance_private(view);
  gtk_widget_set_visible(gtk_widget_get_parent(GTK_WIDGET(self->column)), shown);
}

static void prefer(BscView *view, const char *item) {
  BscViewPrivate *self = bsc_view_get_instance_private(view);
  for (GtkWidget *control = gtk_widget_get_first_child(GTK_WIDGET(self->controls)); control;
       control = gtk_widget_get_next_sibling(control))
    if (BSC_IS_VIEW_CHOICE(control))
      bsc_view_choice_prefer(BSC_VIEW_CHOICE(control), item);
}

void bsc_view_prefer(BscView *view, const char *item) {
  prefer(view, item);
  bsc_view_rebuild(view);
}

void bsc_view_set_mode(BscView *view, const char *mode) {
  BscViewPrivate *self = bsc_view_get_instance_private(view);
  if (g_str_equal(self->mode, mode))
    return;
  self->mode = g_intern_string(mode);
  g_object_notify(G_OBJECT(view), "view-mode");
  bsc_view_rebuild(view);
}

gboolean bsc_view_is_in_mode(BscView *view, const char *mode) {
  return g_str_equal(((BscViewPrivate *)bsc_view_get_instance_private(view))->mode, mode);
}

static void take_mode(BscView *view, GVariant *mode) {
  bsc_view_set_mode(view, g_variant_get_string(mode, NULL));
}

static void tell_mode(BscView *view, G_GNUC_UNUSED GParamSpec *property, GSimpleAction *action) {
  const BscViewPrivate *self = bsc_view_get_instance_private(view);
  g_simple_action_set_state(action, g_variant_new_string(self->mode));
}

void bsc_view_add_mode_action(BscView *view, const char *name, GActionMap *map) {
  g_autoptr(GSimpleAction) action =
      g_simple_action_new_stateful(name, G_VARIANT_TYPE_STRING, g_variant_new_string(""));
  g_signal_connect_object(action, "change-state", G_CALLBACK(take_mode), view, G_CONNECT_SWAPPED);
  g_signal_connect_object(view, "notify::view-mode", G_CALLBACK(tell_mode), action, 0);
  g_action_map_add_action(map, G_ACTION(action));
}

void bsc_view_feature(BscView *view, const char *chart) {
  BscViewPrivate *self = bsc_view_get_instance_private(view);
  g_free(self->featured);
  self->featured = g_strdup(chart);
  bsc_plot_maximize(BSC_PLOT(self->plot), NULL);
  bsc_view_rebuild(view);
}

void bsc_view_show_details(BscView *view, gboolean shown) {
  BscViewPrivate *self = bsc_view_get_instance_private(view);
  gtk_widget_set_visible(GTK_WIDGET(self->beside), shown);
  g_object_notify(G_OBJECT(view), "shows-details");
}

static void on_opened(BscView *view) {
  bsc_view_set_mode(view, "");
  bsc_plot_start_afresh(bsc_view_get_plot(view));
  prefer(view, NULL);
}

static void add_control(BscView *view, GtkWidget *control) {
  BscViewPrivate *self = bsc_view_get_instance_private(view);
  if (BSC_IS_VIEW_CHOICE(control))
    g_signal_connect_object(control, "chosen", G_CALLBACK(bsc_view_rebuild), view,
                            G_CONNECT_SWAPPED);
  gtk_widget_set_valign(control, GTK_ALIGN_CENTER);
  gtk_box_append(self->controls, control);
  gtk_widget_show(GTK_WIDGET(self->controls));
}

static void add_child(GtkBuildable *buildable, GtkBuilder *builder, GObject *child,
                      const char *type) {
  BscViewPrivate *self = bsc_view_get_instance_private(BSC_VIEW(buildable));
  if (g_strcmp0(type, "control") == 0)
    add_control(BSC_VIEW(buildable), GTK_WIDGET(child));
  else if (g_strcmp0(type, "beside") == 0)
    gtk_box_prepend(self->beside, GTK_WIDGET(child));
  else if (g_strcmp0(type, "above") == 0)
    gtk_box_prepend(self->column, GTK_WIDGET(child));
  else if (g_strcmp0(type, "below") == 0)
    gtk_box_append(self->column, GTK_WIDGET(child));
  else
    parent_buildable->add_child(buildable, builder, child, type);
}

static void init_buildable(GtkBuildableIface *iface) {
  parent_buildable = g_type_interface_peek_parent(iface);
  iface->add_child = add_child;
}

static void get_property(GObject *object, guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *property) {
  const BscViewPrivate *self = bsc_view_get_instance_private(BSC_VIEW(object));
  if (id == PROP_MODE)
    g_value_set_string(value, self->mode);
  else
    g_value_set_boolean(value, id == PROP_HAS_FIGURE
                                   ? self->has_figure
                                   : gtk_widget_get_visible(GTK_WIDGET(self->beside)));
}

static void finalize(GObject *object) {
  BscViewPrivate *self = bsc_view_get_instance_private(BSC_VIEW(object));
  g_clear_object(&self->document);
  g_clear_object(&self->playback);
  g_free(self->featured);
  G_OBJECT_CLASS(bsc_view_parent_class)->finalize(object);
}

static void bsc_view_class_init(BscViewClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  G_OBJECT_CLASS(klass)->get_property = get_property;
  g_object_class_install_property(
      G_OBJECT_CLASS(klass), PROP_HAS_FIGURE,
      g_param_spec_boolean("has-figure", NULL, NULL, FALSE, G_PARAM_READABLE));
  g_object_class_install_property(
      G_OBJECT_CLASS(klass), PROP_SHOWS_DETAILS,
      g_param_spec_boolean("shows-details", NULL, NULL, TRUE, G_PARAM_READABLE));
  g_object_class_install_property(
      G_OBJECT_CLASS(klass), PROP_MODE,
      g_param_spec_string("view-mode", NULL, NULL, "", G_PARAM_READABLE));
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  g_type_ensure(BSC_TYPE_PARAGRAPH);
  g_type_ensure(BSC_TYPE_PLOT);
  g_type_ensure(BSC_TYPE_VIEW_CHOICE);
  bsc_resources_set_template(widget, "view");
  gtk_widget_class_bind_template_child_private(widget, BscView, controls);
  gtk_widget_class_bind_template_child_private(widget, BscView, beside);
  gtk_widget_class_bind_template_child_private(widget, BscView, column);
  gtk_widget_class_bind_template_child_private(widget, BscView, plot);
  gtk_widget_class_bind_template_child_private(widget, BscView, reason);
}

static void bsc_view_init(BscView *view) {
  BscViewPrivate *self = bsc_view_get_instance_private(view);
  gtk_widget_init_template(GTK_WIDGET(view));
  self->mode = "";
  self->task = bsc_frame_task_new(GTK_WIDGET(view), catch_up);
}

GtkWidget *bsc_view_new(GType type, BscDocument *document, BscPlayback *playback) {
  BscView *view = g_object_new(type, NULL);
  BscViewPrivate *self = bsc_view_get_instance_private(view);
  self->document = g_object_ref(document);
  self->playback = g_object_ref(playback);
  g_signal_connect_object(playback, "renewed", G_CALLBACK(on_renewed), view, G_CONNECT_SWAPPED);
  bsc_frame_task_follow(self->task, playback, "moved");
  g_signal_connect_object(playback, "opened", G_CALLBACK(on_opened), view, G_CONNECT_SWAPPED);
  if (BSC_VIEW_GET_CLASS(view)->setup)
    BSC_VIEW_GET_CLASS(view)->setup(view);
  bsc_view_rebuild(view);
  return GTK_WIDGET(view);
}

BscDocument *bsc_view_get_document(BscView *view) {
  return ((BscViewPrivate *)bsc_view_get_instance_private(view))->document;
}

BscPlayback *bsc_view_get_playback(BscView *view) {
  return ((BscViewPrivate *)bsc_view_get_instance_private(view))->playback;
}

BscPlot *bsc_view_get_plot(BscView *view) {
  return BSC_PLOT(((BscViewPrivate *)bsc_view_get_instance_private(view))->plot);
}
