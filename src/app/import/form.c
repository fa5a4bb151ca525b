/* The fields: how the files are read, what the selected column is, and which rows count. */
#include "app/import/dialog-private.h"
#include "app/toolkit/drop-down.h"
#include "app/toolkit/widgets.h"
#include "base/number.h"
#include "settings/json.h"

#include <math.h>

typedef enum { CHOICE, NUMBER, SWITCH } Kind;

static const struct {
  Kind kind;
  const char *label, *help, *heading;
} fields[BSC_N_FIELDS] = {
    [BSC_FIELD_SIGNAL] = {CHOICE, N_("_Signal"),
                          N_("What the column records, among the model’s signals"),
                          N_("Selected Column")},
    [BSC_FIELD_USE] = {CHOICE, N_("_Use"),
                       N_("A held-out signal is scored, but the filters never see it")},
    [BSC_FIELD_UNIT] = {CHOICE, N_("U_nit"), N_("The unit of the values in the file")},
    [BSC_FIELD_FACTOR] = {NUMBER, N_("_Factor"), N_("A calibration; −1 turns a sensor round")},
    [BSC_FIELD_ZERO] = {CHOICE, N_("_Zero at"), N_("Removes a sensor’s offset, or gravity")},
    [BSC_FIELD_OFFSET] = {NUMBER, N_("_Offset"), N_("Added last, in the signal’s unit")},
    [BSC_FIELD_CROP_FROM] = {NUMBER, N_("F_rom (s)"), N_("Earlier rows of every file are left out"),
                             N_("Crop")},
    [BSC_FIELD_CROP_TO] = {NUMBER, N_("_To (s)"), N_("The rows from this time on are left out")},
    [BSC_FIELD_QUIET_FROM] =
        {NUMBER, N_("From (s)"),
         N_("Where the structure is at rest; clear it to have the stretch found"),
         N_("Quiet Stretch")},
    [BSC_FIELD_QUIET_TO] = {NUMBER, N_("To (s)"),
                            N_("Where the rest ends; clear it to have the stretch found")},
    [BSC_FIELD_PROPOSE] =
        {SWITCH, N_("_Propose R"),
         N_("Sets each measured signal’s R to its variance in the quiet stretch")},
    [BSC_FIELD_DECIMAL] = {CHOICE, N_("_Decimal mark"),
                           N_("For a file that could be read either way"), N_("Reading")},
    [BSC_FIELD_ENCODING] = {CHOICE, N_("_Encoding"), N_("For names that look garbled")},
    [BSC_FIELD_TIME_COLUMN] = {CHOICE, N_("Time co_lumn"), N_("The column that holds the time")},
    [BSC_FIELD_TIME_UNIT] = {CHOICE, N_("Time unit"), N_("The unit of the time column")},
    [BSC_FIELD_DT] = {NUMBER, N_("Sa_mple time (s)"),
                      N_("Overrides any time column; a fraction such as 1/120 will do")},
};

/* Accelerations and inputs are recorded most often, so outputs and inputs come first. */
GArray *bsc_import_list_signals(const BscImportDialog *self) {
  const BscModel *model = bsc_scenario_model(self->import->scenario);
  GArray *signals = g_array_new(FALSE, FALSE, sizeof(size_t));
  for (int group = 0; group < 4; group++)
    for (size_t i = 0; i < model->n_signals; i++) {
      const BscSignal *signal = &model->signals[i];
      const int own = signal->role == BSC_ROLE_OUTPUT ? 3 * signal->on_demand
                                                      : 1 + (signal->role == BSC_ROLE_STATE);
      if (own == group && bsc_import_accepts(signal))
        g_array_append_val(signals, i);
    }
  return signals;
}

static void set_reading(BscImportDialog *self, const char *key, JsonNode *value) {
  bsc_import_loading_stop(self);
  bsc_import_set_reading(self->import, key, value);
}

static void choose_for_column(BscImportDialog *self, BscImportField field, guint index) {
  BscChannelPlan *channel = bsc_import_dialog_channel(self);
  g_autoptr(GArray) signals = bsc_import_list_signals(self);
  size_t count = 0;
  if (field == BSC_FIELD_SIGNAL)
    bsc_import_assign(self->import, self->file, self->column,
                      index == 0 ? BSC_NONE : g_array_index(signals, size_t, index - 1));
  else if (field == BSC_FIELD_USE)
    channel->held_out = index == 1;
  else if (field == BSC_FIELD_UNIT)
    channel->unit = &bsc_units_of(channel->unit->quantity, &count)[index];
  else
    channel->zeroing = (BscZeroing)index;
}

static void choose(BscImportDialog *self, BscImportField field, GtkDropDown *choice) {
  const guint index = gtk_drop_down_get_selected(choice);
  const char *text = gtk_string_object_get_string(gtk_drop_down_get_selected_item(choice));
  const BscChoice *marks =
      bsc_value_at(bsc_import_reading(self->import), "decimal").setting->choices;
  size_t count = 0;
  const BscUnit *units = bsc_units_of(BSC_QUANTITY_TIME, &count);
  if (field == BSC_FIELD_DECIMAL)
    set_reading(self, "decimal", index ? bsc_json_text(marks[index].id) : NULL);
  else if (field == BSC_FIELD_ENCODING)
    set_reading(self, "encoding", index ? bsc_json_text(text) : NULL);
  else if (field == BSC_FIELD_TIME_COLUMN)
    set_reading(self, "time_column", index ? bsc_json_text(index == 1 ? "none" : text) : NULL);
  else if (field != BSC_FIELD_TIME_UNIT)
    choose_for_column(self, field, index);
  else if (index <= count)
    set_reading(self, "time_scale", index ? bsc_json_number(units[index - 1].to_si) : NULL);
}

/* An empty text gives NaN. */
static gboolean parse(const char *text, double *value) {
  g_auto(GStrv) parts = g_strsplit(text, "/", 2);
  double divisor = 1;
  *value = NAN;
  if (!parts[0])
    return TRUE;
  if (!bsc_parse_entry(parts[0], value) || (parts[1] && !bsc_parse_entry(parts[1], &divisor)))
    return FALSE;
  *value /= divisor;
  return isfinite(*value);
}

static void enter_time(BscImportDialog *self, BscImportField field, double time) {
  BscImport *import = self->import;
  const size_t row =
      isnan(time) ? BSC_NONE : bsc_import_row_at(import, bsc_import_main_file(import), time);
  if (field == BSC_FIELD_CROP_FROM)
    import->crop.first = row == BSC_NONE ? 0 : row;
  else if (field == BSC_FIELD_CROP_TO)
    import->crop.end = row == BSC_NONE ? 0 : MAX(row, 1);
  else if (field == BSC_FIELD_QUIET_FROM)
    import->quiet.first = row;
  else
    import->quiet.end = row;
}

static gboolean enter(BscImportDialog *self, BscImportField field, const char *text) {
  BscChannelPlan *channel = bsc_import_dialog_channel(self);
  double value = NAN;
  if (!parse(text, &value) || (field == BSC_FIELD_DT && value <= 0) ||
      (field == BSC_FIELD_FACTOR && value == 0))
    return FALSE;
  if (field == BSC_FIELD_DT)
    set_reading(self, "dt", isnan(value) ? NULL : bsc_json_number(value));
  else if (field == BSC_FIELD_FACTOR)
    channel->factor = isnan(value) ? 1 : value;
  else if (field == BSC_FIELD_OFFSET)
    channel->offset = isnan(value) ? 0 : value;
  else
    enter_time(self, field, value);
  return TRUE;
}

static void edited(GtkWidget *widget, G_GNUC_UNUSED GParamSpec *property, BscImportDialog *self) {
  BscImportField field = 0;
  if (self->showing)
    return;
  while (self->fields[field] != widget)
    field++;
  if (fields[field].kind == CHOICE)
    choose(self, field, GTK_DROP_DOWN(widget));
  else if (fields[field].kind == SWITCH)
    self->import->propose_noise = gtk_switch_get_active(GTK_SWITCH(widget));
  else
    bsc_set_style(widget, "error",
                  !enter(self, field, gtk_editable_get_text(GTK_EDITABLE(widget))));
  bsc_import_dialog_update(self);
}

const char *bsc_import_form_fault(const BscImportDialog *self) {
  for (BscImportField field = 0; field < BSC_N_FIELDS; field++)
    if (gtk_widget_has_css_class(self->fields[field], "error"))
      return field == BSC_FIELD_DT       ? _("The sample time must be a number above 0")
             : field == BSC_FIELD_FACTOR ? _("The factor must be a number other than 0")
                                         : _("The field in red must hold a number");
  return NULL;
}

static GtkWidget *new_field(BscImportDialog *self, Kind kind) {
  static const char *const signals[] = {"notify::selected", "notify::text", "notify::active"};
  GtkWidget *widget =
      kind == CHOICE   ? bsc_drop_down_new((const char *[]){"", NULL})
      : kind == NUMBER ? g_object_new(GTK_TYPE_ENTRY, "width-chars", 6, "max-width-chars", 6, NULL)
                       : g_object_new(GTK_TYPE_SWITCH, "halign", GTK_ALIGN_END, NULL);
  g_signal_connect(widget, signals[kind], G_CALLBACK(edited), self);
  return widget;
}

GtkWidget *bsc_import_form_new(BscImportDialog *self, BscImportField first, BscImportField end) {
  GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "row-spacing", 4, "column-spacing", 12,
                               "margin-start", 12, "margin-end", 12, "margin-bottom", 8, NULL);
  int row = 0;
  for (BscImportField field = first; field < end; field++) {
    if (fields[field].heading) {
      GtkWidget *heading = bsc_import_label_new(_(fields[field].heading), "heading");
      gtk_widget_set_margin_top(heading, 8);
      gtk_grid_attach(grid, heading, 0, row++, 2, 1);
    }
    GtkWidget *label = bsc_import_label_new(_(fields[field].label), NULL);
    GtkWidget *widget = self->fields[field] = new_field(self, fields[field].kind);
    g_object_set(label, "use-underline", TRUE, "mnemonic-widget", widget, NULL);
    gtk_widget_set_hexpand(widget, TRUE);
    /* On a choice, the tooltip would cover its list. */
    gtk_widget_set_tooltip_text(fields[field].kind == CHOICE ? label : widget,
                                _(fields[field].help));
    gtk_accessible_update_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                   _(fields[field].help), -1);
    g_object_bind_property(widget, "sensitive", label, "sensitive", G_BINDING_DEFAULT);
    gtk_grid_attach(grid, label, 0, row, 1, 1);
    gtk_grid_attach(grid, widget, 1, row++, 1, 1);
  }
  return GTK_WIDGET(grid);
}
