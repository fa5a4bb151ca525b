/* The header's list of examples. A GMenu's items have no second line. */
#include "scenario/examples.h"
#include "app/toolkit/widgets.h"
#include "app/window/window-private.h"
#include "scenario/example-index.h"

enum { COLUMN_CHARS = 36, MOST_HEIGHT = 620 };

static GtkWidget *new_text(const char *text, const char *style) {
  GtkWidget *label =
      g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.F, "wrap", TRUE, "width-chars",
                   COLUMN_CHARS, "max-width-chars", COLUMN_CHARS, NULL);
  gtk_widget_add_css_class(label, style);
  return label;
}

static GtkWidget *new_item(const char *name, GtkWidget *popover) {
  g_autofree char *title = bsc_example_title(name);
  const char *line = bsc_example_entry(name).line;
  GtkWidget *texts = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
  gtk_box_append(GTK_BOX(texts), new_text(title, "name"));
  if (line)
    gtk_box_append(GTK_BOX(texts), new_text(line, "line"));
  GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "child", texts, "has-frame", FALSE, NULL);
  g_signal_connect_swapped(button, "clicked", G_CALLBACK(gtk_popover_popdown), popover);
  gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "s", name);
  gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "win.example");
  bsc_set_accessible_name(button, title);
  return button;
}

GtkWidget *bsc_window_new_examples(void) {
  static const BscExampleGroup column_starts[] = {BSC_EXAMPLES_PAPER, BSC_EXAMPLES_HARDER,
                                                  BSC_EXAMPLES_STRUCTURES};
  GtkWidget *popover = gtk_popover_new(), *column = NULL;
  GtkWidget *columns = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
  size_t started = 0;
  for (BscExampleGroup group = 0; group < BSC_N_EXAMPLE_GROUPS; group++) {
    if (started < G_N_ELEMENTS(column_starts) && group == column_starts[started]) {
      column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
      gtk_box_append(GTK_BOX(columns), column);
      started++;
    }
    gtk_box_append(GTK_BOX(column), new_text(bsc_example_group_title(group), "group"));
    for (const char *const *name = bsc_example_names; *name; name++)
      if (bsc_example_entry(*name).group == group)
        gtk_box_append(GTK_BOX(column), new_item(*name, popover));
  }
  gtk_widget_add_css_class(popover, "examples");
  gtk_popover_set_child(GTK_POPOVER(popover),
                        g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", columns,
                                     "hscrollbar-policy", GTK_POLICY_NEVER,
                                     "propagate-natural-height", TRUE, "max-content-height",
                                     MOST_HEIGHT, NULL));
  return popover;
}
