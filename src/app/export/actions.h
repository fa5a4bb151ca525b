/* The actions that export what the workspace shows. */
#pragma once

#include "app/workspace.h"

#define BSC_TYPE_EXPORT_ACTIONS (bsc_export_actions_get_type())
G_DECLARE_FINAL_TYPE(BscExportActions, bsc_export_actions, BSC, EXPORT_ACTIONS, GObject)

/* Adds export-view, export-chart, copy-view, copy-chart, export-frames, export-results(s),
 * export-range, export-particles and embed-scenario, and their section of each chart's menu. They
 * work as long as the object lives, which must go with the workspace. */
BscExportActions *bsc_export_actions_new(BscWorkspace *workspace, GActionMap *map);
