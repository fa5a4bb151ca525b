#include "app/export/table-chooser.h"

#include "base/error.h"

void bsc_table_chooser_show(GtkWidget *owner, const char *title, const char *name, BscChosen chosen,
                            gpointer receiver) {
  GtkFileChooser *chooser = bsc_chooser_to_save(owner, title, name, chosen, receiver);
  gtk_file_chooser_add_choice(
      chooser, "format", _("Format:"), (const char *[]){"csv", "csv-semicolon", NULL},
      (const char *[]){_("Commas and decimal points"), _("Semicolons and decimal commas"), NULL});
  bsc_chooser_filter(chooser, "CSV", "csv");
  bsc_chooser_show(chooser, NULL);
}

BscTableFormat bsc_table_chooser_format(GtkFileChooser *chooser) {
  return g_strcmp0(gtk_file_chooser_get_choice(chooser, "format"), "csv-semicolon") == 0
             ? BSC_TABLE_CSV_SEMICOLON
             : BSC_TABLE_CSV;
}
