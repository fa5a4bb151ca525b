/* Sets the fields from the import. */
#include "app/import/dialog-private.h"

#include <math.h>

static const char *const encodings[] = {
    "UTF-8",        "UTF-16LE",     "UTF-16BE",     "windows-1250", "windows-1251",
    "windows-1252", "windows-1253", "windows-1254", "windows-1257", "Shift_JIS",
    "GB18030",      "Big5",         "EUC-KR"};

static const BscModel *model_of(const BscImportDialog *self) {
  return bsc_scenario_model(self->import->scenario);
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
  g_autoptr(GArray) signals = bsc_import_list_signals(self);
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
