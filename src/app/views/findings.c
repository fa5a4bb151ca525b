#include "app/views/findings.h"

#include "app/resources.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "chart/label.h"

/* Each cell is a widget. */
enum { MOST_LINES = 120, MOST_WARNINGS = 12 };

struct _BscFindings {
  GtkBox parent_instance;
  GtkWidget *alarm, *headline, *grid, *warnings, *footnote;
};

G_DEFINE_FINAL_TYPE(BscFindings, bsc_findings, GTK_TYPE_BOX)

static guint used_signal;

static void show_text(GtkWidget *label, const char *text) {
  gtk_label_set_text(GTK_LABEL(label), text ? text : "");
  gtk_widget_set_visible(label, text && *text);
}

static gboolean follow_link(BscFindings *self, const char *line) {
  g_signal_emit(self, used_signal, 0, (guint)g_ascii_strtoull(line, NULL, 10));
  return TRUE;
}

static void add_cell(BscFindings *self, const BscTextTable *table, size_t line, size_t column) {
  static const char *const styles[] = {"plain", "headings", "strong", "minor"};
  const BscLineStyle style = g_array_index(table->styles, BscLineStyle, line);
  g_autofree char *markup = bsc_label_markup(bsc_text_table_cell(table, line, column));
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", markup, "use-markup", TRUE, "xalign",
                                  column < table->n_names ? 0. : 1., NULL);
  gtk_widget_add_css_class(label, styles[style]);
  bsc_set_style(label, "first", column == 0);
  gtk_grid_attach(GTK_GRID(self->grid), label, (int)column, (int)line, 1, 1);
}

static void add_link(BscFindings *self, const char *text, size_t line) {
  g_autofree char *markup = g_markup_printf_escaped("<a href='%zu'>%s</a>", line, text);
  GtkWidget *link = g_object_new(GTK_TYPE_LABEL, "label", markup, "use-markup", TRUE, NULL);
  g_signal_connect_object(link, "activate-link", G_CALLBACK(follow_link), self, G_CONNECT_SWAPPED);
  gtk_grid_attach(GTK_GRID(self->grid), link, -1, (int)line, 1, 1);
}

static char *list_warnings(const BscFindingsParts *parts) {
  GString *text = g_string_new(NULL);
  for (guint i = 0; parts->warnings && i < MIN(parts->warnings->len, MOST_WARNINGS); i++)
    g_string_append_printf(text, "⚠ %s\n", (const char *)parts->warnings->pdata[i]);
  if (parts->warnings && parts->warnings->len > MOST_WARNINGS)
    g_string_append(text, "…\n");
  if (parts->table->lines->len > MOST_LINES)
    g_string_append(text, _("The table is cut short here; the saved one is whole."));
  return g_strchomp(g_string_free(text, FALSE));
}

void bsc_findings_show(BscFindings *self, const BscFindingsParts *parts) {
  for (GtkWidget *cell; (cell = gtk_widget_get_first_child(self->grid));)
    gtk_grid_remove(GTK_GRID(self->grid), cell);
  gtk_widget_set_visible(GTK_WIDGET(self), parts != NULL);
  if (!parts)
    return;
  g_autofree char *warnings = list_warnings(parts);
  show_text(self->alarm, parts->alarm);
  show_text(self->headline, parts->headline);
  show_text(self->warnings, warnings);
  show_text(self->footnote, parts->footnote);
  for (size_t line = 0; line < MIN(parts->table->lines->len, MOST_LINES); line++) {
    for (size_t column = 0; column < parts->table->columns; column++)
      add_cell(self, parts->table, line, column);
    if (parts->link && line > 0)
      add_link(self, parts->link, line);
  }
}

static void bsc_findings_class_init(BscFindingsClass *klass) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  used_signal = g_signal_new("used", BSC_TYPE_FINDINGS, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                             G_TYPE_NONE, 1, G_TYPE_UINT);
  bsc_resources_set_template(widget, "findings");
  gtk_widget_class_bind_template_child(widget, BscFindings, alarm);
  gtk_widget_class_bind_template_child(widget, BscFindings, headline);
  gtk_widget_class_bind_template_child(widget, BscFindings, grid);
  gtk_widget_class_bind_template_child(widget, BscFindings, warnings);
  gtk_widget_class_bind_template_child(widget, BscFindings, footnote);
}

static void bsc_findings_init(BscFindings *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}
