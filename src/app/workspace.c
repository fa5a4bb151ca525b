#include "app/workspace.h"

#include "app/chain-strip.h"
#include "app/notices.h"
#include "app/proposal-bar.h"
#include "app/resources.h"
#include "app/timeline.h"
#include "app/toolkit/actions.h"
#include "app/transport.h"
#include "app/views/model/view.h"
#include "app/views/step.h"
#include "app/views/table.h"
#include "base/error.h"
#include "figures/symbol.h"

struct _BscWorkspace {
  GtkBox parent_instance;
  BscPlayback *playback;
  AdwViewStack *stack;
  AdwToastOverlay *toasts;
  GtkBox *bottom;
  GtkWidget *rule, *notices, *structure;
  GtkWidget *proposal;
  GSimpleAction *wants_structure;
  gboolean structure_left_out;
};

G_DEFINE_FINAL_TYPE(BscWorkspace, bsc_workspace, GTK_TYPE_BOX)

/* The stack announces each page that it loses, when the structure has already gone. */
static void dispose(GObject *object) {
  BscWorkspace *self = BSC_WORKSPACE(object);
  if (self->structure)
    g_signal_handlers_disconnect_by_data(self->stack, self);
  self->structure = NULL;
  G_OBJECT_CLASS(bsc_workspace_parent_class)->dispose(object);
}

static void finalize(GObject *object) {
  BscWorkspace *self = BSC_WORKSPACE(object);
  g_object_unref(self->playback);
  g_object_unref(self->wants_structure);
  G_OBJECT_CLASS(bsc_workspace_parent_class)->finalize(object);
}

static void bsc_workspace_class_init(BscWorkspaceClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = dispose;
  G_OBJECT_CLASS(klass)->finalize = finalize;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "workspace");
  gtk_widget_class_bind_template_child(widget, BscWorkspace, rule);
  gtk_widget_class_bind_template_child(widget, BscWorkspace, toasts);
  gtk_widget_class_bind_template_child(widget, BscWorkspace, stack);
  gtk_widget_class_bind_template_child(widget, BscWorkspace, bottom);
}

static void bsc_workspace_init(BscWorkspace *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  self->wants_structure =
      g_simple_action_new_stateful("structure", NULL, g_variant_new_boolean(TRUE));
}

static void place_structure(BscWorkspace *self) {
  const BscScene *scene = bsc_playback_get_scene(self->playback);
  const char *id = adw_view_stack_get_visible_child_name(self->stack);
  gboolean suits = FALSE;
  for (const BscViewEntry *entry = bsc_views; entry->id; entry++)
    suits |= entry->structure && g_strcmp0(entry->id, id) == 0;
  suits = suits && !self->structure_left_out &&
          !bsc_view_is_in_mode(bsc_workspace_get_view(self), "posterior");
  gtk_widget_set_visible(self->structure, suits && bsc_action_is_on(self->wants_structure) &&
                                              scene && bsc_scenario_chain(scene->scenario));
}

GtkWidget *bsc_workspace_new(BscDocument *document, BscPlayback *playback) {
  BscWorkspace *self = g_object_new(BSC_TYPE_WORKSPACE, NULL);
  self->playback = g_object_ref(playback);
  self->notices = bsc_notices_new(playback);
  self->structure = bsc_chain_strip_new(document, playback);
  g_signal_connect_object(self->structure, "refused", G_CALLBACK(bsc_notices_report), self->notices,
                          G_CONNECT_SWAPPED);
  for (const BscViewEntry *entry = bsc_views; entry->id; entry++) {
    GtkWidget *view = bsc_view_new(entry->type(), document, playback);
    g_signal_connect_object(view, "notify::view-mode", G_CALLBACK(place_structure), self,
                            G_CONNECT_SWAPPED);
    adw_view_stack_add_titled(self->stack, view, entry->id, entry->title ? _(entry->title) : NULL);
  }
  g_object_bind_property(self->structure, "visible", self->rule, "visible", G_BINDING_SYNC_CREATE);
  gtk_box_prepend(GTK_BOX(self), self->structure);
  /* Below the views, so that its coming and going moves no slider in mid-drag. */
  gtk_box_insert_child_after(GTK_BOX(self), self->notices, GTK_WIDGET(self->toasts));
  self->proposal = bsc_proposal_bar_new(document, playback);
  gtk_box_insert_child_after(GTK_BOX(self), self->proposal, self->notices);
  gtk_box_append(self->bottom, bsc_timeline_bar_new(document, playback));
  gtk_box_append(self->bottom, bsc_notices_get_button(BSC_NOTICES(self->notices)));
  g_signal_connect_object(playback, "renewed", G_CALLBACK(place_structure), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_swapped(self->stack, "notify::visible-child", G_CALLBACK(place_structure), self);
  g_signal_connect_object(self->wants_structure, "notify::state", G_CALLBACK(place_structure), self,
                          G_CONNECT_SWAPPED);
  place_structure(self);
  return GTK_WIDGET(self);
}

void bsc_workspace_announce(BscWorkspace *self, const char *message, gboolean failed) {
  g_autofree char *markup = g_markup_escape_text(message, -1);
  if (failed)
    bsc_notices_report(BSC_NOTICES(self->notices), message);
  else
    adw_toast_overlay_add_toast(self->toasts,
                                g_object_new(ADW_TYPE_TOAST, "title", markup, "timeout", 2, NULL));
}

void bsc_workspace_leave_out(BscWorkspace *self, gboolean structure, gboolean scores) {
  self->structure_left_out = structure;
  place_structure(self);
  bsc_timeline_bar_show_scores(
      BSC_TIMELINE_BAR(gtk_widget_get_first_child(GTK_WIDGET(self->bottom))), !scores);
}

AdwViewStack *bsc_workspace_get_stack(BscWorkspace *self) {
  return self->stack;
}

BscView *bsc_workspace_get_view(BscWorkspace *self) {
  return BSC_VIEW(adw_view_stack_get_visible_child(self->stack));
}

void bsc_workspace_append_chart_menu(BscWorkspace *self, GMenuModel *section) {
  for (const BscViewEntry *entry = bsc_views; entry->id; entry++)
    bsc_plot_append_menu(
        bsc_view_get_plot(BSC_VIEW(adw_view_stack_get_child_by_name(self->stack, entry->id))),
        section);
}

BscFigure *bsc_workspace_need_figure(BscWorkspace *self) {
  BscFigure *figure = bsc_plot_get_figure(bsc_view_get_plot(bsc_workspace_get_view(self)));
  if (figure && bsc_figure_count(figure) > 0 && bsc_playback_get_scene(self->playback))
    return figure;
  bsc_workspace_announce(self, _("This view has no chart to export"), FALSE);
  return NULL;
}

static void show_view(BscWorkspace *self, GVariant *id) {
  GtkWidget *view = adw_view_stack_get_child_by_name(self->stack, g_variant_get_string(id, NULL));
  if (view)
    adw_view_stack_set_visible_child(self->stack, view);
}

static void toggle_study(BscWorkspace *self) {
  adw_view_stack_set_visible_child_name(self->stack, "compare");
  bsc_compare_view_toggle_study(bsc_workspace_get_view(self));
}

void bsc_workspace_install_actions(BscWorkspace *self, GtkApplicationWindow *window) {
  static const BscAction actions[] = {
      {"view", G_CALLBACK(show_view), "s"},
      {"study", G_CALLBACK(toggle_study)},
      {0},
  };
  GActionMap *map = G_ACTION_MAP(window);
  bsc_actions_add(map, actions, self);
  bsc_transport_install_actions(self->playback, map);
  g_action_map_add_action(map, G_ACTION(self->wants_structure));
  bsc_proposal_bar_install_actions(BSC_PROPOSAL_BAR(self->proposal), map);
  bsc_model_view_install_actions(self->stack, map);
  bsc_step_install_actions(self->stack, map);
  bsc_unknowns_view_install_actions(
      BSC_VIEW(adw_view_stack_get_child_by_name(self->stack, "unknowns")), map);
  bsc_compare_view_install_actions(
      BSC_VIEW(adw_view_stack_get_child_by_name(self->stack, "compare")), map);
}
