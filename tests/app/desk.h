/* The real window, and a user's hands on its panels. */
#pragma once

#include "app/application.h"
#include "app/drive.h"
#include "app/panels/controls.h"
#include "app/panels/row.h"
#include "app/window/window.h"

extern BscWindow *window; /* NULL once it has closed */

/* As drive_init, and starts the application. */
void desk_init(int *argc, char ***argv);
int desk_run(void);

/* Replaces the window by a new one on this file or example. */
void desk_open(const char *name);
void desk_close(void);
void desk_focus(void); /* there is no window manager to hand the keyboard back after a dialog */

BscDocument *desk_document(void);
BscValue desk_value(const char *path);
BscForm *desk_form(void);

/* A row of the panels by its key, scrolled into view; and one of its controls. */
GtkWidget *desk_row(const char *key);
GtkWidget *desk_control(const char *key, size_t index);

void desk_toggle(const char *key); /* opens or closes a group */
void desk_click(const char *key, size_t index);
void desk_enter(const char *key, const char *text);
void desk_choose(const char *key, const char *option); /* by its id */

/* The window's label of this text, or NULL; and a click on it, once it is there. */
GtkWidget *desk_label(const char *text);
void desk_click_label(const char *text);

/* Waits for a window of this type above the main one, and gives it the keyboard. */
GtkWidget *desk_dialog(GType type);
gboolean desk_has_dialog(GType type);
void desk_answer(const char *button);
void desk_choose_file(const char *path);

/* Every descendant of this type, in order. */
GPtrArray *desk_find_all(GtkWidget *root, GType type);
