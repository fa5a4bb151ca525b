#include "app/views/view.h"

#include "app/toolkit/drop-down.h"
#include "app/toolkit/frame-task.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "figures/symbol.h"

typedef struct {
  BscDocument *document;
  BscPlayback *playback;
  GtkWidget *controls, *plot, *reason;
  gboolean needs_build;
  BscFrameTask *task;
} BscViewPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(BscView, bsc_view, GTK_TYPE_BOX)

static const char *explain_no_scene(BscPlayback *playback) {
  switch (bsc_playback_get_phase(playback)) {
  case BSC_RUNNER_REFUSED:
    return _("This scenario cannot run. The message below says why.");
  case BSC_RUNNER_STOPPED:
    return _("The run was stopped before its record was read.");
  default:
    return _("Reading the record…");
  }
}

static void build(BscView *view, BscScene *scene) {
  BscViewPrivate *self = bsc_view_get_instance_private(view);
  g_autoptr(GError) error = NULL;
  g_autoptr(BscFigure) figure = scene ? BSC_VIEW_GET_CLASS(view)->build(view, scene, &error) : NULL;
  bsc_plot_set_figure(BSC_PLOT(self->plot), figure);
  if (!figure)
    gtk_label_set_text(GTK_LABEL(self->reason),
                       error ? error->message : explain_no_scene(self->playback));
  gtk_widget_set_visible(self->plot, figure != NULL);
  gtk_widget_set_visible(self->reason, figure == NULL);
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

/* A view that is off screen must not keep an old run in memory. */
static void on_renewed(BscView *view) {
  if (!gtk_widget_get_mapped(GTK_WIDGET(view)))
    bsc_plot_set_figure(bsc_view_get_plot(view), NULL);
  bsc_view_rebuild(view);
}

static void finalize(GObject *object) {
  BscViewPrivate *self = bsc_view_get_instance_private(BSC_VIEW(object));
  g_clear_object(&self->document);
  g_clear_object(&self->playback);
  G_OBJECT_CLASS(bsc_view_parent_class)->finalize(object);
}

static void bsc_view_class_init(BscViewClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
}

static void bsc_view_init(BscView *view) {
  BscViewPrivate *self = bsc_view_get_instance_private(view);
  gtk_orientable_set_orientation(GTK_ORIENTABLE(view), GTK_ORIENTATION_VERTICAL);
  gtk_widget_add_css_class(GTK_WIDGET(view), "view");
  self->controls = g_object_new(GTK_TYPE_BOX, "spacing", 6, "margin-start", 12, "margin-end", 12,
                                "margin-top", 6, "visible", FALSE, NULL);
  self->task = bsc_frame_task_new(GTK_WIDGET(view), catch_up);
  self->plot = bsc_plot_new();
  self->reason =
      g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "justify", GTK_JUSTIFY_CENTER, "width-chars", 24,
                   "max-width-chars", 48, "halign", GTK_ALIGN_CENTER, "vexpand", TRUE,
                   "margin-start", 24, "margin-end", 24, "visible", FALSE, NULL);
  gtk_widget_add_css_class(self->reason, "dim-label");
  gtk_widget_add_css_class(self->reason, "title-4");
  gtk_box_append(GTK_BOX(view), self->controls);
  gtk_box_append(GTK_BOX(view), self->plot);
  gtk_box_append(GTK_BOX(view), self->reason);
}

GtkWidget *bsc_view_new(GType type, BscDocument *document, BscPlayback *playback) {
  BscView *view = g_object_new(type, NULL);
  BscViewPrivate *self = bsc_view_get_instance_private(view);
  self->document = g_object_ref(document);
  self->playback = g_object_ref(playback);
  g_signal_connect_object(playback, "renewed", G_CALLBACK(on_renewed), view, G_CONNECT_SWAPPED);
  bsc_frame_task_follow(self->task, playback, "moved");
  g_signal_connect_object(playback, "opened", G_CALLBACK(bsc_plot_start_afresh), self->plot,
                          G_CONNECT_SWAPPED);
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

void bsc_view_add_control(BscView *view, const char *label, GtkWidget *control) {
  BscViewPrivate *self = bsc_view_get_instance_private(view);
  if (label) {
    GtkWidget *caption = gtk_label_new(label);
    gtk_label_set_ellipsize(GTK_LABEL(caption), PANGO_ELLIPSIZE_END);
    gtk_widget_add_css_class(caption, "dim-label");
    gtk_widget_set_margin_start(caption, gtk_widget_get_first_child(self->controls) ? 6 : 0);
    g_object_bind_property(control, "visible", caption, "visible", G_BINDING_SYNC_CREATE);
    gtk_box_append(GTK_BOX(self->controls), caption);
    bsc_set_accessible_name(control, label);
  }
  gtk_widget_set_valign(control, GTK_ALIGN_CENTER);
  gtk_box_append(GTK_BOX(self->controls), control);
  gtk_widget_show(self->controls);
}

static void make_item(G_GNUC_UNUSED GtkListItemFactory *factory, GtkListItem *item) {
  gtk_list_item_set_child(item, g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, NULL));
}

static void show_item(G_GNUC_UNUSED GtkListItemFactory *factory, GtkListItem *item) {
  g_autofree char *markup =
      bsc_label_markup(gtk_string_object_get_string(gtk_list_item_get_item(item)));
  gtk_label_set_markup(GTK_LABEL(gtk_list_item_get_child(item)), markup);
}

static void on_chosen(GtkDropDown *choice, G_GNUC_UNUSED GParamSpec *property, BscView *view) {
  GtkStringObject *item = gtk_drop_down_get_selected_item(choice);
  if (!item || g_object_get_data(G_OBJECT(choice), "offering"))
    return;
  g_object_set_data_full(G_OBJECT(choice), "chosen", g_strdup(gtk_string_object_get_string(item)),
                         g_free);
  bsc_view_rebuild(view);
}

static void forget_choice(GObject *choice) {
  g_object_set_data(choice, "chosen", NULL);
}

GtkDropDown *bsc_view_add_choice(BscView *view, const char *label) {
  GtkWidget *choice = bsc_drop_down_new(NULL);
  g_autoptr(GtkListItemFactory) factory = gtk_signal_list_item_factory_new();
  g_signal_connect(factory, "setup", G_CALLBACK(make_item), NULL);
  g_signal_connect(factory, "bind", G_CALLBACK(show_item), NULL);
  gtk_drop_down_set_factory(GTK_DROP_DOWN(choice), factory);
  g_signal_connect_object(choice, "notify::selected", G_CALLBACK(on_chosen), view, 0);
  g_signal_connect_object(bsc_view_get_playback(view), "opened", G_CALLBACK(forget_choice), choice,
                          G_CONNECT_SWAPPED);
  bsc_view_add_control(view, label, choice);
  return GTK_DROP_DOWN(choice);
}

size_t bsc_view_offer(GtkDropDown *choice, const char *const *items, size_t fallback) {
  static const char *const none[] = {NULL};
  items = items ? items : none; /* as an empty GPtrArray has it */
  GtkStringList *list = GTK_STRING_LIST(gtk_drop_down_get_model(choice));
  const char *chosen = g_object_get_data(G_OBJECT(choice), "chosen");
  const guint had = g_list_model_get_n_items(G_LIST_MODEL(list));
  gboolean same = had == g_strv_length((char **)items);
  size_t selected = fallback;
  for (guint i = 0; items[i]; i++) {
    same = same && g_str_equal(items[i], gtk_string_list_get_string(list, i));
    selected = g_strcmp0(items[i], chosen) == 0 ? i : selected;
  }
  g_object_set_data(G_OBJECT(choice), "offering", choice);
  if (!same)
    gtk_string_list_splice(list, 0, had, items);
  gtk_drop_down_set_selected(choice, (guint)selected);
  g_object_set_data(G_OBJECT(choice), "offering", NULL);
  return selected;
}

void bsc_view_prefer(BscView *view, const char *item) {
  BscViewPrivate *self = bsc_view_get_instance_private(view);
  for (GtkWidget *control = gtk_widget_get_first_child(self->controls); control;
       control = gtk_widget_get_next_sibling(control))
    g_object_set_data_full(G_OBJECT(control), "chosen", g_strdup(item), g_free);
  bsc_view_rebuild(view);
}

size_t bsc_view_offer_filters(GtkDropDown *choice, const BscScene *scene) {
  const char *items[BSC_MAX_FILTERS + 1] = {0};
  size_t first_shown = 0;
  for (size_t i = scene->n_tracks; i-- > 0;) {
    items[i] = bsc_filter_label(scene->scenario, i);
    first_shown = scene->tracks[i].hidden ? first_shown : i;
  }
  gtk_widget_set_visible(GTK_WIDGET(choice), scene->n_tracks > 1);
  return bsc_view_offer(choice, items, first_shown);
}
