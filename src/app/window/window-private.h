/* What the window's files share. */
#pragma once

#include "app/export/actions.h"
#include "app/toolkit/actions.h"
#include "app/toolkit/chooser.h"
#include "app/window/files.h"
#include "app/window/recovery.h"
#include "app/window/window.h"
#include "base/error.h"

struct _BscWindow {
  AdwApplicationWindow parent;
  AdwHeaderBar *header;
  AdwToastOverlay *toasts;
  AdwToast *hint; /* on what to do next; weak */
  GtkPaned *paned;
  GtkMenuButton *create, *examples, *export, *teaching;
  GMenu *recent, *lessons;
  BscLessonPane *pane;
  BscProjector *projector;
  GtkWidget *workspace;
  BscSidebar *sidebar;
  BscDocument *document;
  BscPlayback *playback;
  GSettings *settings;
  BscExportActions *exports;
  BscClassroom *classroom;
  BscFiles *files;
  BscRecovery *recovery;
};

/* A row of text buttons, one for each of the stack's pages; a menu of them if space is short. */
GtkWidget *bsc_window_new_switcher(AdwViewStack *stack);

/* A popover. */
GtkWidget *bsc_window_new_examples(void);

void bsc_window_show_about(BscWindow *self);
