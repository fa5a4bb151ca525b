/* The Model view's page of equations. */
#include "figures/equations.h"

#include "app/paragraph.h"
#include "app/toolkit/widgets.h"
#include "app/views/model/mode.h"
#include "base/error.h"
#include "base/number.h"
#include "chart/label.h"

#include <string.h>

/* A larger matrix shows its corner. */
enum { MOST_ROWS = 12, MOST_COLUMNS = 10 };

static char *entry_markup(double value) {
  char text[BSC_NUMBER_SIZE];
  bsc_number_format(bsc_round_to_digits(fabs(value), 4), text);
  char *exponent = strchr(text, 'e');
  if (exponent)
    *exponent++ = '\0';
  const gboolean small = exponent && *exponent == '-';
  g_autofree char *label = exponent
                               ? g_strdup_printf("%s%s·10" BSC_SUPER("%s%s"), value < 0 ? "−" : "",
                                                 text, small ? "−" : "", exponent + small)
                               : g_strconcat(value < 0 ? "−" : "", text, NULL);
  return bsc_label_markup(label);
}

static GtkWidget *new_entry(const BscEquationBlock *block, size_t row, size_t column) {
  const gboolean below = row == MOST_ROWS, beyond = column == MOST_COLUMNS;
  const double value = block->values[row * block->columns + column];
  g_autofree char *markup = below || beyond ? g_strdup(!beyond ? "⋮"
                                                       : below ? "⋱"
                                                               : "⋯")
                                            : entry_markup(value);
  GtkWidget *label =
      g_object_new(GTK_TYPE_LABEL, "label", markup, "use-markup", TRUE, "xalign", 1.F, NULL);
  bsc_set_style(label, "dim-label", value == 0);
  return label;
}

static GtkWidget *new_bracket(const char *side) {
  return g_object_new(GTK_TYPE_BOX, "css-classes", (const char *[]){"bracket", side, NULL}, NULL);
}

static GtkWidget *new_matrix(const BscEquationBlock *block) {
  GtkBox *box = g_object_new(GTK_TYPE_BOX, "css-classes", (const char *[]){"matrix", NULL},
                             "valign", GTK_ALIGN_CENTER, NULL);
  GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "column-spacing", 14, "row-spacing", 3, NULL);
  g_autofree char *name = g_strdup_printf("<i>%s</i> = ", block->text);
  for (size_t i = 0; i < MIN(block->rows, MOST_ROWS + 1); i++)
    for (size_t j = 0; j < MIN(block->columns, MOST_COLUMNS + 1); j++)
      gtk_grid_attach(grid, new_entry(block, i, j), (int)j, (int)i, 1, 1);
  gtk_box_append(box, g_object_new(GTK_TYPE_LABEL, "label", name, "use-markup", TRUE, NULL));
  gtk_box_append(box, new_bracket("opening"));
  gtk_box_append(box, GTK_WIDGET(grid));
  gtk_box_append(box, new_bracket("closing"));
  return GTK_WIDGET(box);
}

/* A goes beside B, and C beside D. */
static void add_matrix(GtkBox *page, const BscEquationBlock *block, GtkBox **line) {
  if (!*line || !strchr("BD", *block->text)) {
    *line = g_object_new(GTK_TYPE_BOX, "spacing", 30, NULL);
    gtk_box_append(page, g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", *line, "vscrollbar-policy",
                                      GTK_POLICY_NEVER, NULL));
  }
  gtk_box_append(*line, new_matrix(block));
}

static GtkBox *page_of(GtkWidget *scroller) {
  return GTK_BOX(gtk_viewport_get_child(
      GTK_VIEWPORT(gtk_scrolled_window_get_child(GTK_SCROLLED_WINDOW(scroller)))));
}

static void copy_matrices(GtkWidget *button, const char *text) {
  gdk_clipboard_set_text(gtk_widget_get_clipboard(button), text);
}

static void free_text(gpointer text, G_GNUC_UNUSED GClosure *closure) {
  g_free(text);
}

static void add_copy_button(GtkBox *page, const GArray *blocks) {
  GtkWidget *button =
      g_object_new(GTK_TYPE_BUTTON, "label", _("Copy Matrices"), "tooltip-text",
                   _("As text for MATLAB or Octave"), "halign", GTK_ALIGN_START, NULL);
  g_signal_connect_data(button, "clicked", G_CALLBACK(copy_matrices),
                        bsc_equation_matrices_text(blocks), free_text, G_CONNECT_DEFAULT);
  gtk_box_append(page, button);
}

static BscFigure *build(const BscModeContext *context, G_GNUC_UNUSED GError **error) {
  g_autoptr(GArray) blocks = bsc_equation_blocks(context->survey);
  GtkBox *page = page_of(context->widgets.below), *line = NULL;
  bsc_empty_box(GTK_WIDGET(page));
  for (guint i = 0; i < blocks->len; i++) {
    const BscEquationBlock *block = &g_array_index(blocks, BscEquationBlock, i);
    if (block->kind == BSC_BLOCK_MATRIX) {
      add_matrix(page, block, &line);
    } else if (block->kind == BSC_BLOCK_FORMULA) {
      GtkWidget *formula = bsc_paragraph_new(NULL, "formula");
      bsc_paragraph_set_formula(BSC_PARAGRAPH(formula), block->text);
      gtk_box_append(page, formula);
    } else {
      gtk_box_append(page,
                     bsc_paragraph_new(block->text,
                                       block->kind == BSC_BLOCK_HEADING ? "heading" : "dim-label"));
    }
  }
  if (line)
    add_copy_button(page, blocks);
  return NULL;
}

static BscModeWidgets setup(G_GNUC_UNUSED BscView *view) {
  return (BscModeWidgets){.below = g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child",
                                                bsc_new_column("equations"), "vexpand", TRUE,
                                                "hscrollbar-policy", GTK_POLICY_NEVER, NULL)};
}

const BscModelMode bsc_mode_equations = {"equations",
                                         N_("Equations"),
                                         N_("The equations of motion and the state-space form"),
                                         .needs_survey = TRUE,
                                         .has_no_plot = TRUE,
                                         .setup = setup,
                                         .build = build};
