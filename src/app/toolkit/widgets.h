/* Small pieces that many widgets share. */
#pragma once

#include <gtk/gtk.h>

/* A wrapping label of plain text, in the box; `style` is a CSS class, or NULL. */
GtkWidget *bsc_append_paragraph(GtkWidget *box, const char *text, const char *style);

/* A vertical box with that CSS class, or with none. */
GtkWidget *bsc_new_column(const char *style);

/* A tick, or a warning sign. */
GtkWidget *bsc_new_verdict_mark(gboolean ok);
void bsc_show_verdict_mark(GtkWidget *image, gboolean ok);

void bsc_empty_box(GtkWidget *box);
void bsc_set_style(GtkWidget *widget, const char *style, gboolean on);

/* What a screen reader calls the widget. */
void bsc_set_accessible_name(GtkWidget *widget, const char *name);

/* Changes a label only if the markup differs, since any change lays the window out again. */
void bsc_update_markup(GtkWidget *label, const char *markup);

/* All that a text view holds. */
char *bsc_text_view_contents(GtkTextView *view);

/* A typed number, with either decimal mark. "1,234" has two readings and is refused, except where
 * the comma is the locale's own mark. */
gboolean bsc_parse_entry(const char *text, double *value);

/* For an entry: the shortest text of the number, with the locale's decimal mark. */
char *bsc_format_entry(double value);

/* A message with a capital at its start, unless it starts with a key. */
char *bsc_as_sentence(const char *message);

/* Whether the focus is in a menu or a text field, which keep their keys. */
gboolean bsc_focus_needs_keys(GtkWindow *window);

/* For every AdwMessageDialog, before it is shown. */
void bsc_allow_long_heading(GtkWidget *dialog);
