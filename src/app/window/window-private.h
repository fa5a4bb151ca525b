/* What the window's files share. */
#pragma once

#include "app/window/recovery.h"
#include "app/window/window.h"
#include "base/error.h"

struct _BscWindow {
  AdwApplicationWindow parent;
  AdwHeaderBar *header;
  AdwToastOverlay *toasts;
  GtkPaned *paned;
  GtkMenuButton *examples, *export;
  GMenu *recent;
  GtkWidget *workspace;
  BscSidebar *sidebar;
  BscDocument *document;
  BscPlayback *playback;
  GSettings *settings;
  BscRecovery *recovery;
  GtkFileChooserNative *chooser;
  /* What happens once unsaved work has been saved or given up. */
  struct {
    gboolean asking, close;
    BscScenario *scenario;
    char *path;
  } next;
};

/* `path` gets the file to save to, or NULL if the scenario has none of its own. */
BscScenario *bsc_window_read(const char *name, char **path, GError **error);

/* Adds the actions on files, the recent files, the drop target and the prompt on closing. */
void bsc_window_init_files(BscWindow *self);
void bsc_window_dispose_files(BscWindow *self);
void bsc_window_note_recent(BscWindow *self);

/* A row of text buttons, one for each of the stack's pages. */
GtkWidget *bsc_window_new_switcher(AdwViewStack *stack);

void bsc_window_show_about(BscWindow *self);

/* The callback gets the window, and then the parameter. */
void bsc_window_add_action(BscWindow *self, const char *name, const GVariantType *parameter,
                           GCallback callback);

/* The label is plain text, with no mnemonic. */
void bsc_window_append_item(GMenu *menu, const char *label, const char *action, const char *target);
