/* The desktop's file dialog, and a dialog for what went wrong. */
#pragma once

#include <gtk/gtk.h>

/* `paths` ends with NULL, and is empty if nothing was chosen. */
typedef void (*BscChosen)(gpointer receiver, const char *const *paths, GtkFileChooser *chooser);

/* A modal chooser over the owner's window, not yet shown. It lasts until it is answered, the
 * owner goes, or another is made; `receiver` must last as long. It starts in the folder of the last
 * choice. */
GtkFileChooser *bsc_chooser_to_open(GtkWidget *owner, const char *title, BscChosen chosen,
                                    gpointer receiver);
GtkFileChooser *bsc_chooser_for_folder(GtkWidget *owner, const char *title, BscChosen chosen,
                                       gpointer receiver);
/* A name typed with no extension gets that of `name`, unless that would overwrite a file. */
GtkFileChooser *bsc_chooser_to_save(GtkWidget *owner, const char *title, const char *name,
                                    BscChosen chosen, gpointer receiver);

/* Proposes `name`, with a number if that is taken. */
GtkFileChooser *bsc_chooser_for_new_folder(GtkWidget *owner, const char *title, const char *name,
                                           BscChosen chosen, gpointer receiver);

/* Offers the files with these suffixes, which stand between spaces, and then all files. */
void bsc_chooser_filter(GtkFileChooser *chooser, const char *name, const char *suffixes);
/* Shows it, in `folder` unless that is NULL. */
void bsc_chooser_show(GtkFileChooser *chooser, const char *folder);

/* A dialog over the widget's window, of plain text. */
void bsc_show_error(GtkWidget *widget, const char *heading, const char *message);
