/* Small pieces that the teaching widgets share. */
#pragma once

#include <gtk/gtk.h>

/* A wrapping label of plain text, in the box; `style` is a CSS class, or NULL. */
GtkWidget *bsc_append_paragraph(GtkWidget *box, const char *text, const char *style);

/* A vertical box with that CSS class, or with none. */
GtkWidget *bsc_new_column(const char *style);

GtkWidget *bsc_new_icon_button(const char *icon, const char *name, const char *action);

void bsc_empty_box(GtkWidget *box);
void bsc_set_style(GtkWidget *widget, const char *style, gboolean on);

/* The callback gets `owner`, and then the parameter, for as long as the owner lives. */
GSimpleAction *bsc_add_owned_action(GActionMap *map, const char *name, const GVariantType *type,
                                    GCallback callback, gpointer owner);
