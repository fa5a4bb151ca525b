#include "app/workspace.h"

#include "app/notices.h"
#include "app/timeline.h"
#include "app/transport.h"
#include "app/views/table.h"
#include "base/error.h"

struct _BscWorkspace {
  GtkBox parent_instance;
  BscPlayback *playback;
  AdwViewStack *stack;
  GtkWidget *notices;
  GMenuModel *export_menu;
};

G_DEFINE_FINAL_TYPE(BscWorkspace, bsc_workspace, GTK_TYPE_BOX)

static void finalize(GObject *object) {
  BscWorkspace *self = BSC_WORKSPACE(object);
  g_object_unref(self->playback);
  g_object_unref(self->export_menu);
  G_OBJECT_CLASS(bsc_workspace_parent_class)->finalize(object);
}

static void bsc_workspace_class_init(BscWorkspaceClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
}

static void bsc_workspace_init(BscWorkspace *self) {
  gtk_orientable_set_orientation(GTK_ORIENTABLE(self), GTK_ORIENTATION_VERTICAL);
  gtk_widget_set_hexpand(GTK_WIDGET(self), TRUE);
  gtk_widget_add_css_class(GTK_WIDGET(self), "view");
  self->stack = g_object_new(ADW_TYPE_VIEW_STACK, "vexpand", TRUE, "hhomogeneous", FALSE,
                             "vhomogeneous", FALSE, NULL);
  self->export_menu = G_MENU_MODEL(g_menu_new());
}

GtkWidget *bsc_workspace_new(BscDocument *document, BscPlayback *playback) {
  BscWorkspace *self = g_object_new(BSC_TYPE_WORKSPACE, NULL);
  self->playback = g_object_ref(playback);
  self->notices = bsc_notices_new(playback);
  for (const BscViewEntry *entry = bsc_views; entry->id; entry++) {
    GtkWidget *view = bsc_view_new(entry->type(), document, playback);
    adw_view_stack_add_titled_with_icon(self->stack, view, entry->id, _(entry->title), entry->icon);
  }
  GtkBox *box = GTK_BOX(self);
  gtk_box_append(box, self->notices);
  gtk_box_append(box, GTK_WIDGET(self->stack));
  gtk_box_append(box, gtk_separator_new(GTK_ORIENTATION_HORIZONTAL));
  gtk_box_append(box, bsc_timeline_bar_new(document, playback));
  return GTK_WIDGET(self);
}

AdwViewStack *bsc_workspace_get_stack(BscWorkspace *self) {
  return self->stack;
}

BscView *bsc_workspace_get_view(BscWorkspace *self) {
  return BSC_VIEW(adw_view_stack_get_visible_child(self->stack));
}

GtkWidget *bsc_workspace_new_transport(BscWorkspace *self) {
  return bsc_transport_new(self->playback);
}

GMenuModel *bsc_workspace_get_export_menu(BscWorkspace *self) {
  return self->export_menu;
}

static void show_view(BscWorkspace *self, GVariant *id) {
  GtkWidget *view = adw_view_stack_get_child_by_name(self->stack, g_variant_get_string(id, NULL));
  if (view)
    adw_view_stack_set_visible_child(self->stack, view);
}

void bsc_workspace_install_actions(BscWorkspace *self, GtkApplicationWindow *window) {
  GActionMap *map = G_ACTION_MAP(window);
  bsc_transport_install_actions(self->playback, map);
  g_autoptr(GSimpleAction) view = g_simple_action_new("view", G_VARIANT_TYPE_STRING);
  g_signal_connect_object(view, "activate", G_CALLBACK(show_view), self, G_CONNECT_SWAPPED);
  g_action_map_add_action(map, G_ACTION(view));
}
