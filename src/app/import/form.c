/* The fields: how the files are read, what the selected column is, and which rows count. */
#include "app/import/dialog-private.h"
#include "app/toolkit/drop-down.h"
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

static const char *const encodings[] = {
    "UTF-8",        "UTF-16LE",     "UTF-16BE",     "windows-1250", "windows-1251",
    "windows-1252", "windows-1253", "windows-1254", "windows-1257", "Shift_JIS",
    "GB18030",      "Big5",         "EUC-KR"};

static const BscModel *model_of(const BscImportDialog *self) {
  return bsc_scenario_model(self->import->scenario);
}

/* Accelerations and inputs are recorded most often, so outputs and inputs come first. */
static GArray *list_signals(const BscModel *model) {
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
  g_autoptr(GArray) signals = list_signals(model_of(self));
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
  if (!bsc_number_parse_typed(parts[0], value) ||
      (parts[1] && !bsc_number_parse_typed(parts[1], &divisor)))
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
  else if (enter(self, field, gtk_editable_get_text(GTK_EDITABLE(widget))))
    gtk_widget_remove_css_class(widget, "error");
  else
    gtk_widget_add_css_class(widget, "error");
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

/* Takes the texts. The list is left alone if it is the same, as it may be open. */
static void show_choices(GtkWidget *choice, GStrvBuilder *builder, size_t selected,
                         gboolean sensitive) {
  g_auto(GStrv) texts = g_strv_builder_end(builder);
  g_strv_builder_unref(builder);
  GtkStringList *list = GTK_STRING_LIST(gtk_drop_down_get_model(GTK_DROP_DOWN(choice)));
  const guint count = g_list_model_get_n_items(G_LIST_MODEL(list));
  gboolean same = count == g_strv_length(texts);
  for (guint i = 0; same && i < count; i++)
    same = g_str_equal(gtk_string_list_get_string(list, i), texts[i]);
  if (!same)
    gtk_string_list_splice(list, 0, count, (const char *const *)texts);
  gtk_drop_down_set_selected(GTK_DROP_DOWN(choice), (guint)selected);
  gtk_widget_set_sensitive(choice, sensitive);
}

static GStrvBuilder *texts_of(const char *first, const char *second, const char *third) {
  GStrvBuilder *texts = g_strv_builder_new();
  g_strv_builder_add_many(texts, first, second, third, NULL);
  return texts;
}

/* NaN shows the placeholder. What is being typed stays as it is. */
static void show_number(const BscImportDialog *self, BscImportField field, double value,
                        const char *placeholder, gboolean sensitive) {
  GtkWidget *entry = self->fields[field], *focus = gtk_root_get_focus(gtk_widget_get_root(entry));
  g_autofree char *text = isnan(value) ? g_strdup("") : g_strdup_printf("%.9g", value);
  gtk_entry_set_placeholder_text(GTK_ENTRY(entry), placeholder);
  if (sensitive && focus && gtk_widget_is_ancestor(focus, entry))
    return;
  gtk_editable_set_text(GTK_EDITABLE(entry), text);
  gtk_widget_remove_css_class(entry, "error");
  gtk_widget_set_sensitive(entry, sensitive);
}

static void show_column(const BscImportDialog *self) {
  static const BscChannelPlan nothing = {.signal = BSC_NONE, .factor = 1};
  const BscChannelPlan *selected = bsc_import_dialog_channel(self);
  const gboolean used = selected && selected->signal != BSC_NONE;
  const BscChannelPlan *channel = used ? selected : &nothing;
  g_autoptr(GArray) signals = list_signals(model_of(self));
  GStrvBuilder *texts = texts_of(_("Not used"), NULL, NULL);
  size_t index = 0, count = 0;
  for (guint i = 0; i < signals->len; i++) {
    const BscSignal *signal = &model_of(self)->signals[g_array_index(signals, size_t, i)];
    g_autofree char *text = g_strconcat(signal->name, signal->description ? "  " : NULL,
                                        signal->description ? _(signal->description) : NULL, NULL);
    g_strv_builder_add(texts, text);
    index = g_array_index(signals, size_t, i) == channel->signal ? i + 1 : index;
  }
  show_choices(self->fields[BSC_FIELD_SIGNAL], texts, index, selected != NULL);
  const gboolean is_input = used && model_of(self)->signals[channel->signal].role == BSC_ROLE_INPUT;
  show_choices(self->fields[BSC_FIELD_USE],
               is_input ? texts_of(_("Input"), NULL, NULL)
                        : texts_of(_("Measured"), _("Held out"), NULL),
               !is_input && channel->held_out, used && !is_input);
  const BscUnit *units = channel->unit ? bsc_units_of(channel->unit->quantity, &count) : NULL;
  texts = texts_of(units ? NULL : _("As in the file"), NULL, NULL);
  for (size_t i = 0; units && i < count; i++)
    g_strv_builder_add(texts, units[i].symbol);
  show_choices(self->fields[BSC_FIELD_UNIT], texts, units ? (size_t)(channel->unit - units) : 0,
               units != NULL);
  show_choices(self->fields[BSC_FIELD_ZERO],
               texts_of(_("The file’s zero"), _("The mean"), _("The quiet stretch")),
               channel->zeroing, used);
  show_number(self, BSC_FIELD_FACTOR, channel->factor, "1", used);
  show_number(self, BSC_FIELD_OFFSET, channel->offset, "0", used);
}

/* A row that was not chosen is shown as a placeholder. */
static void show_time(const BscImportDialog *self, BscImportField field, size_t row,
                      gboolean chosen, gboolean sensitive) {
  const BscImportFile *main = bsc_import_main_file(self->import);
  const double time = main ? bsc_import_time(self->import, main, row) : NAN;
  g_autofree char *placeholder = main && sensitive ? g_strdup_printf("%.5g", time) : NULL;
  show_number(self, field, chosen ? time : NAN, placeholder, main && sensitive);
}

static void show_rows(const BscImportDialog *self) {
  const BscImport *import = self->import;
  const BscImportFile *main = bsc_import_main_file(import);
  const BscStretch rows = bsc_import_rows(import);
  const gboolean used = main && bsc_import_uses(main);
  show_time(self, BSC_FIELD_CROP_FROM, rows.first, import->crop.first > 0, TRUE);
  show_time(self, BSC_FIELD_CROP_TO, rows.end, rows.end < bsc_import_n_rows(import), TRUE);
  show_time(self, BSC_FIELD_QUIET_FROM, self->quiet.first, import->quiet.first != BSC_NONE, used);
  show_time(self, BSC_FIELD_QUIET_TO, self->quiet.end, import->quiet.end != BSC_NONE, used);
  gtk_switch_set_active(GTK_SWITCH(self->fields[BSC_FIELD_PROPOSE]), import->propose_noise);
}

/* Lists "Detect", `second` if there is one, the names, and `chosen` if it is not among them. */
static void show_names(GtkWidget *choice, const char *second, GPtrArray *names, const char *chosen,
                       gboolean sensitive) {
  const gboolean none = second && g_strcmp0(chosen, "none") == 0;
  guint index = names->len;
  if (chosen && !none && !g_ptr_array_find_with_equal_func(names, chosen, g_str_equal, &index))
    g_ptr_array_add(names, (gpointer)chosen);
  GStrvBuilder *texts = texts_of(_("Detect"), second, NULL);
  for (guint i = 0; i < names->len; i++)
    g_strv_builder_add(texts, names->pdata[i]);
  show_choices(choice, texts, !chosen ? 0 : none ? 1 : index + (second ? 2 : 1), sensitive);
}

static void show_time_unit(const BscImportDialog *self, double scale, gboolean sensitive) {
  size_t count = 0;
  const BscUnit *units = bsc_units_of(BSC_QUANTITY_TIME, &count);
  size_t index = scale > 0 ? count + 1 : 0;
  GStrvBuilder *texts = texts_of(_("Detect"), NULL, NULL);
  for (size_t i = 0; i < count; i++) {
    g_strv_builder_add(texts, units[i].symbol);
    index = units[i].to_si == scale ? i + 1 : index;
  }
  g_autofree char *other = g_strdup_printf("%g s", scale);
  if (index > count)
    g_strv_builder_add(texts, other);
  show_choices(self->fields[BSC_FIELD_TIME_UNIT], texts, index, sensitive);
}

static void show_reading(const BscImportDialog *self) {
  const BscValue reading = bsc_import_reading(self->import);
  const BscChoice *marks = bsc_value_at(reading, "decimal").setting->choices;
  const gboolean timed = bsc_value_is_set(reading, "dt");
  show_choices(self->fields[BSC_FIELD_DECIMAL],
               texts_of(_(marks[0].label), _(marks[1].label), _(marks[2].label)),
               bsc_value_choice(reading, "decimal"), TRUE);
  g_autoptr(GPtrArray) names = g_ptr_array_new();
  for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++)
    g_ptr_array_add(names, (gpointer)encodings[i]);
  show_names(self->fields[BSC_FIELD_ENCODING], NULL, names, bsc_value_text(reading, "encoding"),
             TRUE);
  g_ptr_array_set_size(names, 0);
  if (self->listed && self->listed->time_name)
    g_ptr_array_add(names, self->listed->time_name);
  for (size_t i = 0; self->listed && i < self->listed->n_columns; i++)
    g_ptr_array_add(names, self->listed->columns[i].name);
  show_names(self->fields[BSC_FIELD_TIME_COLUMN], _("None"), names,
             bsc_value_text(reading, "time_column"), !timed);
  show_time_unit(self, bsc_value_number(reading, "time_scale"), !timed);
  show_number(self, BSC_FIELD_DT, timed ? bsc_value_number(reading, "dt") : NAN, _("From the file"),
              TRUE);
}

void bsc_import_form_show(BscImportDialog *self) {
  show_column(self);
  show_rows(self);
  show_reading(self);
}
