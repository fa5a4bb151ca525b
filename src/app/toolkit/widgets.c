#include "app/toolkit/widgets.h"

#include "base/error.h"
#include "base/number.h"

#include <adwaita.h>
#include <locale.h>
#include <math.h>
#include <string.h>

GtkWidget *bsc_append_paragraph(GtkWidget *box, const char *text, const char *style) {
  GtkWidget *label =
      g_object_new(GTK_TYPE_LABEL, "label", text, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                   "xalign", 0.0, "max-width-chars", 1, "hexpand", TRUE, NULL);
  if (style)
    gtk_widget_add_css_class(label, style);
  gtk_box_append(GTK_BOX(box), label);
  return label;
}

GtkWidget *bsc_new_column(const char *style) {
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
  if (style)
    gtk_widget_add_css_class(box, style);
  return box;
}

void bsc_show_verdict_mark(GtkWidget *image, gboolean ok) {
  gtk_image_set_from_icon_name(GTK_IMAGE(image),
                               ok ? "emblem-ok-symbolic" : "dialog-warning-symbolic");
  gtk_widget_set_css_classes(image, (const char *[]){ok ? "success" : "warning", NULL});
  bsc_set_accessible_name(image, ok ? _("Fine") : _("Needs attention"));
}

GtkWidget *bsc_new_verdict_mark(gboolean ok) {
  GtkWidget *image = gtk_image_new();
  bsc_show_verdict_mark(image, ok);
  return image;
}

void bsc_empty_box(GtkWidget *box) {
  for (GtkWidget *child; (child = gtk_widget_get_first_child(box));)
    gtk_box_remove(GTK_BOX(box), child);
}

void bsc_set_style(GtkWidget *widget, const char *style, gboolean on) {
  (on ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(widget, style);
}

void bsc_set_accessible_name(GtkWidget *widget, const char *name) {
  gtk_accessible_update_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
}

void bsc_update_markup(GtkWidget *label, const char *markup) {
  if (!g_str_equal(gtk_label_get_label(GTK_LABEL(label)), markup))
    gtk_label_set_markup(GTK_LABEL(label), markup);
}

static gboolean writes_commas(void) {
  return g_str_equal(localeconv()->decimal_point, ",");
}

gboolean bsc_parse_entry(const char *text, double *value) {
  return bsc_number_parse_typed(text, value) ||
         (writes_commas() && bsc_number_parse(text, strlen(text), ',', value) && isfinite(*value));
}

char *bsc_format_entry(double value) {
  char text[BSC_NUMBER_SIZE];
  bsc_number_format(value, text);
  return g_strdelimit(g_strdup(text), ".", writes_commas() ? ',' : '.');
}

char *bsc_as_sentence(const char *message) {
  if (!*message || message[strcspn(message, " .:")] != ' ')
    return g_strdup(message);
  GString *sentence = g_string_new(g_utf8_next_char(message));
  g_string_prepend_unichar(sentence, g_unichar_totitle(g_utf8_get_char(message)));
  return g_string_free(sentence, FALSE);
}

gboolean bsc_focus_needs_keys(GtkWindow *window) {
  GtkWidget *focus = gtk_window_get_focus(window);
  return focus && gtk_widget_get_mapped(focus) &&
         (GTK_IS_EDITABLE(focus) || GTK_IS_TEXT_VIEW(focus) ||
          gtk_widget_get_ancestor(focus, GTK_TYPE_POPOVER));
}

/* libadwaita 1.7 has a second label for a long heading, but measures both in the width of the
 * narrower, and GTK warns unless they may shrink equally far. */
void bsc_allow_long_heading(GtkWidget *dialog) {
  enum { LEAST_WIDTH = 100 };
  static const char *const names[] = {"heading_label", "heading_label_small"};
  for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
    GObject *label = gtk_widget_get_template_child(dialog, ADW_TYPE_MESSAGE_DIALOG, names[i]);
    if (!GTK_IS_LABEL(label))
      continue;
    gtk_widget_set_size_request(GTK_WIDGET(label), LEAST_WIDTH, -1);
    if (!gtk_label_get_wrap(GTK_LABEL(label)))
      gtk_label_set_ellipsize(GTK_LABEL(label), PANGO_ELLIPSIZE_END);
  }
}

char *bsc_text_view_contents(GtkTextView *view) {
  char *text = NULL;
  g_object_get(gtk_text_view_get_buffer(view), "text", &text, NULL);
  return text;
}
