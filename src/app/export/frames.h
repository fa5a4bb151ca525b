/* A run as numbered pictures of the view on screen, for slides. */
#pragma once

#include "app/workspace.h"
#include "chart/export.h"

/* Asks for a folder, a count and a format, and goes on to bsc_frames_export. */
void bsc_frames_choose(BscWorkspace *workspace);

/* Runs the scenario again, and writes frame-001 and so on at evenly spaced rows, behind a dialog
 * with progress and Cancel, which it returns. If it cannot begin, it says why and returns NULL. */
GtkWindow *bsc_frames_export(BscWorkspace *workspace, const char *folder, size_t count,
                             BscFigureFormat format);
