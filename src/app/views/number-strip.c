#include "app/views/number-strip.h"

#include "app/toolkit/widgets.h"

/* A name and a grid of cells. They are kept, as the numbers change in each frame of a drag. */
static GtkWidget *add_block(GtkWidget *strip) {
  GtkWidget *block = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
  GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "row-homogeneous", TRUE, NULL);
  for (int row = 0; row < BSC_NUMBER_ROWS; row++)
    for (int column = 0; column < BSC_NUMBER_COLUMNS; column++)
      gtk_grid_attach(grid, gtk_label_new(NULL), column, row, 1, 1);
  gtk_box_append(GTK_BOX(block), gtk_label_new(NULL));
  gtk_box_append(GTK_BOX(block), GTK_WIDGET(grid));
  gtk_box_append(GTK_BOX(strip), block);
  return block;
}

static void show_text(GtkWidget *label, const char *text) {
  g_autofree char *markup = bsc_label_markup(text ? text : "");
  bsc_update_markup(label, markup);
  gtk_widget_set_visible(label, text != NULL);
}

static void show_block(GtkWidget *widget, const BscNumberBlock *block) {
  GtkWidget *grid = gtk_widget_get_last_child(widget);
  show_text(gtk_widget_get_first_child(widget), block->name);
  bsc_set_style(grid, "matrix", block->is_matrix);
  for (int row = 0; row < BSC_NUMBER_ROWS; row++)
    for (int column = 0; column < BSC_NUMBER_COLUMNS; column++) {
      GtkWidget *cell = gtk_grid_get_child_at(GTK_GRID(grid), column, row);
      gtk_label_set_xalign(GTK_LABEL(cell), block->is_matrix || column > 0 ? 1 : 0);
      show_text(cell, block->cells[row][column]);
    }
}

void bsc_number_strip_show(GtkWidget *strip, const BscNumbers *numbers) {
  GtkWidget *block = gtk_widget_get_first_child(strip);
  for (size_t i = 0; i < BSC_NUMBER_BLOCKS; i++, block = gtk_widget_get_next_sibling(block)) {
    block = block ? block : add_block(strip);
    gtk_widget_set_visible(block, i < numbers->count);
    if (i < numbers->count)
      show_block(block, &numbers->blocks[i]);
  }
}
