#include "app/export/look.h"

#include "app/resources.h"
#include "base/error.h"
#include "chart/inset.h"

#include <math.h>

struct _BscExportLook {
  AdwPreferencesGroup parent_instance;
  AdwComboRow *inset, *error, *bands, *font;
  GtkSpinButton *inset_from, *inset_to;
  GtkSwitch *letters, *titled, *captioned;
  GtkEditable *heading;
  GtkWidget *caption_row;
  AdwExpanderRow *labels;
  char *scenario_title;
  GArray *series;        /* BscJournalSeries */
  GPtrArray *label_rows; /* one for each of those */
};

G_DEFINE_FINAL_TYPE(BscExportLook, bsc_export_look, ADW_TYPE_PREFERENCES_GROUP)

static guint changed_signal;

static const BscChoice *choices_of(const char *key) {
  return bsc_value_member((BscValue){&bsc_figure_setting}, key).setting->choices;
}

static void on_changed(BscExportLook *self) {
  g_signal_emit(self, changed_signal, 0);
}

static gboolean shows_times(G_GNUC_UNUSED BscExportLook *self, guint inset, gboolean offered) {
  return offered && inset == BSC_INSET_RANGE;
}

static void load_choice(AdwComboRow *row, const char *key, guint chosen) {
  g_autoptr(GtkStringList) items = gtk_string_list_new(NULL);
  for (const BscChoice *choice = choices_of(key); choice->id; choice++)
    gtk_string_list_append(items, _(choice->label));
  adw_combo_row_set_model(row, G_LIST_MODEL(items));
  adw_combo_row_set_selected(row, chosen);
}

/* Chosen times start out as those that the first chart would get. */
static void load_times(BscExportLook *self, const BscScene *scene, const BscFigure *figure,
                       const BscFigureOptions *options) {
  BscRange times = {options->inset_from, options->inset_to};
  for (size_t i = 0; times.low == times.high && i < bsc_figure_count(figure); i++)
    if (bsc_chart_takes_inset(bsc_figure_chart(figure, i)))
      times = bsc_inset_choose(figure, bsc_figure_chart(figure, i));
  const BscDataset *dataset = scene->dataset;
  const double first = dataset->time[0], last = dataset->time[dataset->rows - 1];
  const double decade = floor(log10(fmax(fmax(last - first, 0) / 100, 1e-15)));
  const double digits = CLAMP(-floor(log10(dataset->timeline->sampling.dt)), 0, 15);
  GtkSpinButton *const buttons[] = {self->inset_from, self->inset_to};
  for (size_t i = 0; i < G_N_ELEMENTS(buttons); i++) {
    const double value = i == 0 ? times.low : times.high, unit = pow(10, digits);
    gtk_spin_button_set_digits(buttons[i], (guint)digits);
    gtk_spin_button_set_range(buttons[i], first, last);
    gtk_spin_button_set_increments(buttons[i], fmax(pow(10, decade), 1 / unit),
                                   pow(10, decade + 1));
    gtk_spin_button_set_value(buttons[i], round(value * unit) / unit);
  }
}

static void load_labels(BscExportLook *self, const BscFigure *figure,
                        const BscFigureOptions *options) {
  self->series = bsc_journal_series(figure);
  for (guint i = 0; i < self->series->len; i++) {
    const BscJournalSeries *series = &g_array_index(self->series, BscJournalSeries, i);
    const size_t own = bsc_keys_find(&options->labels.keys, series->name);
    GtkWidget *row = g_object_new(ADW_TYPE_ENTRY_ROW, "use-markup", FALSE, NULL);
    adw_preferences_row_set_title(ADW_PREFERENCES_ROW(row), series->label);
    gtk_editable_set_text(GTK_EDITABLE(row),
                          own == BSC_NONE ? series->label : options->labels.items[own]);
    g_signal_connect_object(row, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
    adw_expander_row_add_row(self->labels, row);
    g_ptr_array_add(self->label_rows, row);
  }
  gtk_widget_set_visible(GTK_WIDGET(self->labels), self->series->len > 0);
}

void bsc_export_look_load(BscExportLook *self, const BscScene *scene, const BscFigure *figure,
                          const BscFigureOptions *options) {
  const char *title = bsc_scenario_options(scene->scenario)->title;
  const gboolean own_title = options->title && *options->title;
  self->scenario_title = g_strdup(title ? title : "");
  load_choice(self->inset, "inset", options->inset);
  load_choice(self->error, "error", options->error);
  load_choice(self->bands, "bands", options->bands);
  load_choice(self->font, "font", options->font);
  load_times(self, scene, figure, options);
  load_labels(self, figure, options);
  gtk_switch_set_active(self->letters, options->letters);
  gtk_switch_set_active(self->captioned, !options->bare);
  gtk_switch_set_active(self->titled, options->titled || own_title);
  gtk_editable_set_text(self->heading, own_title ? options->title : self->scenario_title);
}

void bsc_export_look_offer(BscExportLook *self, BscJournalOffer offer) {
  gtk_widget_set_visible(GTK_WIDGET(self->inset), offer.inset);
  gtk_widget_set_visible(GTK_WIDGET(self->error), offer.error);
  gtk_widget_set_visible(GTK_WIDGET(self->bands), offer.bands);
  gtk_widget_set_visible(self->caption_row, offer.captions);
}

static void store_text(JsonObject *entry, const char *key, const char *text) {
  if (text)
    json_object_set_string_member(entry, key, text);
  else
    json_object_remove_member(entry, key);
}

static void store_choice(JsonObject *entry, const char *key, AdwComboRow *row) {
  const guint chosen = adw_combo_row_get_selected(row);
  store_text(entry, key, chosen > 0 ? choices_of(key)[chosen].id : NULL);
}

static void store_switch(JsonObject *entry, const char *key, gboolean on) {
  if (on)
    json_object_set_boolean_member(entry, key, TRUE);
  else
    json_object_remove_member(entry, key);
}

static void store_labels(const BscExportLook *self, JsonObject *entry) {
  g_autoptr(JsonObject) labels = json_object_new();
  for (guint i = 0; i < self->series->len; i++) {
    const BscJournalSeries *series = &g_array_index(self->series, BscJournalSeries, i);
    const char *typed = gtk_editable_get_text(self->label_rows->pdata[i]);
    store_text(labels, series->name, g_str_equal(typed, series->label) ? NULL : typed);
  }
  if (json_object_get_size(labels) > 0)
    json_object_set_object_member(entry, "labels", g_steal_pointer(&labels));
  else
    json_object_remove_member(entry, "labels");
}

void bsc_export_look_store(BscExportLook *self, JsonObject *entry) {
  const char *title = gtk_editable_get_text(self->heading);
  const gboolean titled = gtk_switch_get_active(self->titled) && *title;
  const gboolean own_title = titled && !g_str_equal(title, self->scenario_title);
  store_choice(entry, "inset", self->inset);
  json_object_remove_member(entry, "inset_from");
  json_object_remove_member(entry, "inset_to");
  if (adw_combo_row_get_selected(self->inset) == BSC_INSET_RANGE) {
    json_object_set_double_member(entry, "inset_from", gtk_spin_button_get_value(self->inset_from));
    json_object_set_double_member(entry, "inset_to", gtk_spin_button_get_value(self->inset_to));
  }
  store_choice(entry, "error", self->error);
  store_choice(entry, "bands", self->bands);
  store_choice(entry, "font", self->font);
  store_switch(entry, "letters", gtk_switch_get_active(self->letters));
  store_switch(entry, "bare", !gtk_switch_get_active(self->captioned));
  store_switch(entry, "titled", titled && !own_title);
  store_text(entry, "title", own_title ? title : NULL);
  store_labels(self, entry);
}

static void finalize(GObject *object) {
  BscExportLook *self = BSC_EXPORT_LOOK(object);
  g_free(self->scenario_title);
  g_clear_pointer(&self->series, g_array_unref);
  g_ptr_array_unref(self->label_rows);
  G_OBJECT_CLASS(bsc_export_look_parent_class)->finalize(object);
}

static void bsc_export_look_class_init(BscExportLookClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  changed_signal = g_signal_new("changed", BSC_TYPE_EXPORT_LOOK, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 0);
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "export-look");
  gtk_widget_class_bind_template_child(widget, BscExportLook, inset);
  gtk_widget_class_bind_template_child(widget, BscExportLook, inset_from);
  gtk_widget_class_bind_template_child(widget, BscExportLook, inset_to);
  gtk_widget_class_bind_template_child(widget, BscExportLook, error);
  gtk_widget_class_bind_template_child(widget, BscExportLook, bands);
  gtk_widget_class_bind_template_child(widget, BscExportLook, font);
  gtk_widget_class_bind_template_child(widget, BscExportLook, letters);
  gtk_widget_class_bind_template_child(widget, BscExportLook, titled);
  gtk_widget_class_bind_template_child(widget, BscExportLook, heading);
  gtk_widget_class_bind_template_child(widget, BscExportLook, captioned);
  gtk_widget_class_bind_template_child(widget, BscExportLook, caption_row);
  gtk_widget_class_bind_template_child(widget, BscExportLook, labels);
  gtk_widget_class_bind_template_callback(widget, on_changed);
  gtk_widget_class_bind_template_callback(widget, shows_times);
}

static void bsc_export_look_init(BscExportLook *self) {
  self->label_rows = g_ptr_array_new();
  gtk_widget_init_template(GTK_WIDGET(self));
}
