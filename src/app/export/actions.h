/* The workspace's export actions and their menus. */
#pragma once

#include "app/workspace.h"

GMenuModel *bsc_export_menu_new(void);

/* The section for a chart's context menu. */
GMenuModel *bsc_export_chart_menu_new(void);

/* export-view, export-chart, copy-view, copy-chart, export-frames, export-results(s), export-range
 * and export-particles. */
void bsc_export_install_actions(BscWorkspace *workspace, GActionMap *map);
