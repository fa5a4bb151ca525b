#include "app/panels/rows-masses.h"

enum { GROUP = 10, N_COLUMNS = 3 };

static const struct {
  const char *key;
  int least_chars; /* of its heading */
} columns[N_COLUMNS] = {{"m", 4}, {"k", 5}, {"c", 6}};

static size_t count_masses(BscForm *form) {
  return bsc_value_length(bsc_form_value(form, "model.dofs"), "");
}

void bsc_rows_by_tens(BscForm *form, const char *key, void (*rows)(BscForm *form, size_t mass)) {
  const size_t count = count_masses(form);
  for (size_t first = 0, end; first < count; first = end) {
    end = MIN(count, first + GROUP);
    const gboolean grouped = first > 0 && end > first + 1;
    if (grouped && !bsc_form_open(form, (BscRow){bsc_form_printf(form, "%s from %zu", key, first),
                                                 .title = bsc_form_printf(
                                                     form, _("Masses %zu to %zu"), first + 1, end),
                                                 .starts_open = count <= 2 * GROUP}))
      continue;
    for (size_t i = first; i < end; i++)
      rows(form, i);
    if (grouped)
      bsc_form_close(form);
  }
}

static BscValue cell_value(BscForm *form, size_t mass, size_t column) {
  return bsc_value_member(bsc_value_item(bsc_form_value(form, "model.dofs"), mass),
                          columns[column].key);
}

/* The same for all rows of a group of ten, so that they line up. */
static int column_chars(BscForm *form, size_t mass, size_t column) {
  const size_t first = mass - mass % GROUP, end = MIN(count_masses(form), first + GROUP);
  glong chars = columns[column].least_chars;
  for (size_t i = first; i < end; i++)
    chars = MAX(chars,
                g_utf8_strlen(
                    bsc_rows_number(form, bsc_value_number(cell_value(form, i, column), "")), -1));
  return (int)chars;
}

static gboolean is_unknown(BscForm *form, size_t mass, size_t column) {
  return bsc_value_contains(bsc_form_value(form, ""), "unknown",
                            BSC_KEY("%s%zu", columns[column].key, mass + 1));
}

static void table_row(BscForm *form, size_t mass) {
  BscRow row = {.style = BSC_ROW_TABLE, .title = bsc_form_printf(form, "%zu", mass + 1)};
  for (size_t i = 0; i < N_COLUMNS; i++) {
    const char *name = bsc_form_printf(form, "%s%zu", columns[i].key, mass + 1);
    BscControl *field = &row.controls[2 * i];
    *field =
        bsc_rows_describe(form, bsc_form_printf(form, "model.dofs.%zu.%s", mass, columns[i].key))
            .controls[0];
    field->label = bsc_form_printf(form, "%s %s (%s)", _(cell_value(form, mass, i).setting->label),
                                   name, field->unit);
    field->unit = NULL;
    field->chars = column_chars(form, mass, i);
    field[1] = (BscControl){BSC_CONTROL_CHECK, name, bsc_edit_unknown,
                            bsc_form_printf(form, _("Treat %s as unknown"), name),
                            .active = is_unknown(form, mass, i)};
  }
  bsc_form_row(form, row);
}

void bsc_rows_mass_table(BscForm *form) {
  BscRow head = {"mass table", BSC_ROW_TABLE, " "};
  bsc_form_row(form, (BscRow){"masses", BSC_ROW_HEADING, _("Masses, springs and dampers"),
                              .help = _("From the ground up. A tick marks what is unknown")});
  for (size_t i = 0; i < N_COLUMNS; i++) {
    const BscSetting *setting = cell_value(form, 0, i).setting;
    gboolean all = TRUE;
    for (size_t mass = 0; mass < count_masses(form); mass++)
      all = all && is_unknown(form, mass, i);
    head.controls[2 * i] = (BscControl){
        BSC_CONTROL_HEADING, columns[i].key, .label = _(setting->label),
        .text = bsc_form_printf(form, "<i>%s</i> <span size='80%%' alpha='65%%'>%s</span>",
                                columns[i].key, setting->unit),
        .chars = column_chars(form, 0, i)};
    head.controls[2 * i + 1] = (BscControl){
        BSC_CONTROL_CHECK, columns[i].key, bsc_edit_unknown_family,
        bsc_form_printf(form, _("Treat every %s as unknown"), columns[i].key), .active = all};
  }
  bsc_form_row(form, head);
  bsc_rows_by_tens(form, "table", table_row);
}
