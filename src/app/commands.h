/* Every action's title and shortcut, from one table. */
#pragma once

#include <gtk/gtk.h>

typedef struct {
  const char *action;        /* detailed, as in "win.view::states" */
  const char *title, *group; /* marked with N_() */
  const char *accelerators;  /* between spaces; the first is the one that menus show */
} BscCommand;

/* Ends with an entry that has no action. */
extern const BscCommand bsc_commands[];

/* A key that also types or moves in a field, such as Space or Ctrl+Z, goes to the field first. */
void bsc_commands_install(GtkApplicationWindow *window);

GtkWindow *bsc_commands_new_shortcuts_window(void);
