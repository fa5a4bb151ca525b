#include "app/import/dialog.h"

#include "app/import/form.h"
#include "app/import/lists.h"
#include "app/plot/plot.h"
#include "app/resources.h"
#include "app/toolkit/chooser.h"
#include "app/toolkit/dialog.h"
#include "base/error.h"
#include "dataset/import-start.h"

struct _BscImportDialog {
  AdwWindow parent;
  BscDocument *document; /* NULL for a new scenario */
  BscImportSession *session;
  BscImportPreview *drawn;
  gboolean accepted; /* Import was chosen before the last edit's outcome was known */
  BscImportLists *lists;
  BscImportForm *form;
  BscPlot *plot;
  GtkStack *pages;
  GtkLabel *status, *notes, *assumptions;
  GtkSpinButton *masses;
  GtkWidget *progress, *accept, *choose, *start_bar;
};

G_DEFINE_FINAL_TYPE(BscImportDialog, bsc_import_dialog, ADW_TYPE_WINDOW)

static guint started_signal;

static char *summarise(const BscImportOutcome *outcome) {
  const BscScenario *scenario = outcome->scenario;
  const BscJoinedFile *main = bsc_joining_main(&outcome->joining);
  const BscRecordOptions *options = &outcome->joining.options;
  g_autofree char *rows = main->record->time || options->dt > 0
                              ? g_strdup_printf(_("%zu at %.5g Hz"), outcome->prepared.rows,
                                                1 / (main->step * (double)options->decimate))
                              : g_strdup_printf("%zu", outcome->prepared.rows);
  return g_strdup_printf(_("Rows: %s · Inputs: %zu · Measured: %zu · Held out: %zu"), rows,
                         bsc_scenario_n_listed(scenario, BSC_LIST_INPUTS),
                         bsc_scenario_n_listed(scenario, BSC_LIST_MEASURED),
                         bsc_scenario_n_listed(scenario, BSC_LIST_HELD_OUT));
}

/* Names a key of "data" as its field is named. */
static char *explain(const GError *obstacle) {
  const char *key = bsc_error_key(obstacle);
  const BscSetting *setting = key && g_str_has_prefix(key, "data.")
                                  ? bsc_value_at((BscValue){&bsc_scenario_setting}, key).setting
                                  : NULL;
  return setting && setting->label
             ? g_strdup_printf("%s: %s", _(setting->label), bsc_error_reason(obstacle))
             : g_strdup(obstacle->message);
}

static void show_notes(const BscImportDialog *self, const BscImportOutcome *outcome) {
  g_autoptr(GString) text = g_string_new(NULL);
  for (guint i = 0; outcome && i < outcome->joining.notes->len; i++)
    g_string_append_printf(text, "%s%s", i ? " · " : "", (char *)outcome->joining.notes->pdata[i]);
  gtk_label_set_text(self->notes, text->str);
  gtk_widget_set_tooltip_text(GTK_WIDGET(self->notes), text->str);
  gtk_widget_set_visible(GTK_WIDGET(self->notes), text->len > 0);
}

/* Returns the scenario that Import would give, or NULL. */
static BscScenario *show_status(const BscImportDialog *self, const BscImportPreview *preview) {
  const gboolean reading = bsc_import_session_is_reading(self->session);
  const char *fault = reading || !preview ? _("Reading…") : bsc_import_form_get_fault(self->form);
  const BscImportOutcome *outcome = fault || !preview ? NULL : preview->outcome;
  BscScenario *scenario = outcome ? outcome->scenario : NULL;
  g_autofree char *text = scenario  ? summarise(outcome)
                          : outcome ? explain(outcome->obstacle)
                                    : g_strdup(fault);
  gtk_label_set_text(self->status, text);
  show_notes(self, scenario ? outcome : NULL);
  gtk_widget_set_visible(self->progress, reading);
  gtk_widget_set_sensitive(self->accept, scenario != NULL);
  return scenario;
}

static void show_start(const BscImportDialog *self) {
  const char *assumptions = bsc_import_session_get_assumptions(self->session);
  const BscScenario *chain = bsc_import_session_get_import(self->session)->scenario;
  g_autofree char *text =
      g_strconcat(_("Each column’s signal is a guess; check it."), " ", assumptions, NULL);
  gtk_label_set_text(self->assumptions, text);
  gtk_spin_button_set_value(self->masses, (double)bsc_scenario_chain(chain)->n_masses);
}

static void on_masses(BscImportDialog *self) {
  bsc_import_session_set_masses(self->session,
                                (size_t)gtk_spin_button_get_value_as_int(self->masses));
}

static void finish(BscImportDialog *self, const BscImportOutcome *outcome) {
  if (self->document) {
    bsc_document_replace(self->document, outcome->scenario, NULL);
  } else {
    g_autoptr(GError) error = NULL;
    g_autoptr(BscScenario) scenario = bsc_import_start_finish(outcome, NULL, &error);
    if (!scenario) {
      gtk_label_set_text(self->status, error->message);
      return;
    }
    g_signal_emit(self, started_signal, 0, scenario);
  }
  gtk_window_destroy(GTK_WINDOW(self));
}

static void show(BscImportDialog *self) {
  BscImportPreview *preview = bsc_import_session_get_preview(self->session);
  const gboolean has_files = bsc_import_session_get_file(self->session) != NULL;
  gtk_stack_set_visible_child_name(self->pages, has_files ? "files" : "empty");
  gtk_window_set_default_widget(GTK_WINDOW(self), has_files ? self->accept : self->choose);
  if (!self->document)
    show_start(self);
  if (preview && preview != self->drawn) {
    g_clear_pointer(&self->drawn, bsc_import_preview_unref);
    self->drawn = bsc_import_preview_ref(preview);
    g_autoptr(BscFigure) figure = bsc_import_preview_figure(preview);
    bsc_plot_set_figure(self->plot, figure);
  }
  BscScenario *scenario = show_status(self, preview);
  if (!self->accepted || !bsc_import_session_is_settled(self->session))
    return;
  self->accepted = FALSE;
  if (scenario)
    finish(self, preview->outcome);
}

static void accept_import(BscImportDialog *self) {
  self->accepted = TRUE;
  show(self);
}

static void files_chosen(gpointer dialog, const char *const *paths,
                         G_GNUC_UNUSED GtkFileChooser *chooser) {
  bsc_import_session_add_files(BSC_IMPORT_DIALOG(dialog)->session, paths);
}

#define RECORD_SUFFIXES                                                                            \
  "csv tsv txt dat asc out xlsx xlsm wav lvm tdms uff unv mat npy at2 vt2 dt2 v1 v2 v1a v2a v1c "  \
  "v2c raw smc sac slist ew ns ud ew1 ns1 ud1 ew2 ns2 ud2"

static void choose_files(GtkWidget *self, G_GNUC_UNUSED const char *action,
                         G_GNUC_UNUSED GVariant *parameter) {
  GtkFileChooser *chooser = bsc_chooser_to_open(self, _("Add Records"), files_chosen, self);
  g_object_set(chooser, "accept-label", _("_Add"), "select-multiple", TRUE, NULL);
  bsc_chooser_filter(chooser, _("Records"), RECORD_SUFFIXES);
  /* Instruments use every ending there is, so the chooser starts with all files. */
  g_autoptr(GListModel) filters = gtk_file_chooser_get_filters(chooser);
  g_autoptr(GtkFileFilter) all = g_list_model_get_item(filters, 1);
  gtk_file_chooser_set_filter(chooser, all);
  bsc_chooser_show(chooser, NULL);
}

static gboolean files_dropped(BscImportDialog *self, const GValue *value) {
  g_autoptr(GPtrArray) paths = g_ptr_array_new_null_terminated(1, NULL, TRUE);
  for (const GSList *file = g_value_get_boxed(value); file; file = file->next)
    if (g_file_peek_path(file->data))
      g_ptr_array_add(paths, (gpointer)g_file_peek_path(file->data));
  bsc_import_session_add_files(self->session, (const char *const *)paths->pdata);
  return paths->len > 0;
}

static void bsc_import_dialog_init(BscImportDialog *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  bsc_dialog_take_enter(GTK_WINDOW(self), self->choose);
  GtkDropTarget *target = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
  g_signal_connect_swapped(target, "drop", G_CALLBACK(files_dropped), self);
  gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(target));
}

/* Others may keep the object alive after it has closed; the work must not go on. */
static void unrealize(GtkWidget *widget) {
  bsc_import_session_stop(BSC_IMPORT_DIALOG(widget)->session);
  GTK_WIDGET_CLASS(bsc_import_dialog_parent_class)->unrealize(widget);
}

static void finalize(GObject *object) {
  BscImportDialog *self = BSC_IMPORT_DIALOG(object);
  g_clear_pointer(&self->drawn, bsc_import_preview_unref);
  g_clear_object(&self->session);
  g_clear_object(&self->document);
  G_OBJECT_CLASS(bsc_import_dialog_parent_class)->finalize(object);
}

static void bsc_import_dialog_class_init(BscImportDialogClass *class) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  G_OBJECT_CLASS(class)->finalize = finalize;
  widget->unrealize = unrealize;
  g_type_ensure(BSC_TYPE_IMPORT_FORM);
  g_type_ensure(BSC_TYPE_IMPORT_LISTS);
  g_type_ensure(BSC_TYPE_PLOT);
  bsc_resources_set_template(widget, "import-dialog");
  gtk_widget_class_bind_template_child(widget, BscImportDialog, lists);
  gtk_widget_class_bind_template_child(widget, BscImportDialog, form);
  gtk_widget_class_bind_template_child(widget, BscImportDialog, plot);
  gtk_widget_class_bind_template_child(widget, BscImportDialog, pages);
  gtk_widget_class_bind_template_child(widget, BscImportDialog, status);
  gtk_widget_class_bind_template_child(widget, BscImportDialog, notes);
  gtk_widget_class_bind_template_child(widget, BscImportDialog, progress);
  gtk_widget_class_bind_template_child(widget, BscImportDialog, accept);
  gtk_widget_class_bind_template_child(widget, BscImportDialog, choose);
  gtk_widget_class_bind_template_child(widget, BscImportDialog, start_bar);
  gtk_widget_class_bind_template_child(widget, BscImportDialog, assumptions);
  gtk_widget_class_bind_template_child(widget, BscImportDialog, masses);
  gtk_widget_class_bind_template_callback(widget, accept_import);
  gtk_widget_class_bind_template_callback(widget, on_masses);
  started_signal = g_signal_new("started", BSC_TYPE_IMPORT_DIALOG, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 1, G_TYPE_POINTER);
  gtk_widget_class_install_action(widget, "import.add-files", NULL, choose_files);
  gtk_widget_class_add_binding_action(widget, GDK_KEY_Escape, 0, "window.close", NULL);
}

BscImportSession *bsc_import_dialog_get_session(BscImportDialog *self) {
  return self->session;
}

static void present(BscImportDialog *self, BscImportSession *session, const char *const *paths) {
  self->session = session;
  bsc_import_lists_follow(self->lists, self->session);
  bsc_import_form_follow(self->form, self->session);
  g_signal_connect_object(self->session, "changed", G_CALLBACK(show), self, G_CONNECT_SWAPPED);
  g_object_bind_property(self->session, "progress", self->progress, "fraction", G_BINDING_DEFAULT);
  bsc_import_session_add_files(self->session, paths);
  gtk_window_present(GTK_WINDOW(self));
}

BscImportDialog *bsc_import_dialog_open(GtkWindow *parent, BscDocument *document,
                                        const char *const *paths) {
  BscImportDialog *self = g_object_new(BSC_TYPE_IMPORT_DIALOG, "transient-for", parent, NULL);
  self->document = g_object_ref(document);
  present(self, bsc_import_session_new(bsc_document_get_scenario(document), !paths), paths);
  return self;
}

BscImportDialog *bsc_import_dialog_start(GtkWindow *parent) {
  BscImportDialog *self = g_object_new(BSC_TYPE_IMPORT_DIALOG, "transient-for", parent, "title",
                                       _("New from a Record"), NULL);
  gtk_widget_show(self->start_bar);
  present(self, bsc_import_session_new_start(), NULL);
  gtk_widget_activate_action(GTK_WIDGET(self), "import.add-files", NULL);
  return self;
}
