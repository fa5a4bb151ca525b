/* Everything to the right of the side panels: notices, the moving structure, the views, and the
 * bar of scores with the timeline. */
#pragma once

#include "app/views/view.h"

#include <adwaita.h>

#define BSC_TYPE_WORKSPACE (bsc_workspace_get_type())
G_DECLARE_FINAL_TYPE(BscWorkspace, bsc_workspace, BSC, WORKSPACE, GtkBox)

GtkWidget *bsc_workspace_new(BscDocument *document, BscPlayback *playback);

/* Its pages are named by the ids of views/table.c. */
/* For a lesson whose point they would crowd or contradict. */
void bsc_workspace_leave_out(BscWorkspace *self, gboolean structure, gboolean scores);

AdwViewStack *bsc_workspace_get_stack(BscWorkspace *self);

/* The view on screen. */
BscView *bsc_workspace_get_view(BscWorkspace *self);

/* Adds a section to the context menu of every view's charts. */
void bsc_workspace_append_chart_menu(BscWorkspace *self, GMenuModel *section);

/* The figure on screen, for export; if there is none, says so and returns NULL. */
BscFigure *bsc_workspace_need_figure(BscWorkspace *self);

/* Tells the user how something went: in passing, or if it failed, in the bar of notices. */
void bsc_workspace_announce(BscWorkspace *self, const char *message, gboolean failed);

/* Adds the "win." actions of time and views. */
void bsc_workspace_install_actions(BscWorkspace *self, GtkApplicationWindow *window);
