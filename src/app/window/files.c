#include "app/window/files.h"

#include "app/import/dialog.h"
#include "app/resources.h"
#include "app/scenario-job.h"
#include "app/toolkit/actions.h"
#include "app/toolkit/chooser.h"
#include "app/toolkit/widgets.h"
#include "app/window/recent.h"
#include "app/window/structure-dialog.h"
#include "base/error.h"
#include "figures/carried.h"
#include "scenario/blank.h"
#include "scenario/examples.h"
#include "scenario/scenario-file.h"
#include "settings/json.h"

#include <string.h>

struct _BscFiles {
  GObject parent_instance;
  GtkWindow *window;
  BscDocument *document;
  BscForm *form;
  BscClassroom *classroom;
  GSettings *settings;
  /* What happens once unsaved work has been saved or given up. */
  struct {
    gboolean asking, close;
    gboolean is_new, from_record;
    BscScenario *scenario;
    char *path;
  } next;
  /* A scenario that is too slow to make on the main thread. */
  struct {
    BscJob *job;
    char *name;
  } opening;
};

G_DEFINE_FINAL_TYPE(BscFiles, bsc_files, G_TYPE_OBJECT)

static guint refused_signal, started_signal;

static const char *path_to_save(const char *name) {
  return !bsc_names_figure(name) && g_file_test(name, G_FILE_TEST_IS_REGULAR) ? name : NULL;
}

BscScenario *bsc_files_read(const char *name, char **path, GError **error) {
  g_autofree char *folder = NULL;
  JsonNode *document = bsc_read_carried_document(name, &folder, error);
  BscScenario *scenario = document ? bsc_scenario_new(document, folder, error) : NULL;
  if (document && !scenario)
    g_prefix_error(error, "%s: ", name);
  *path = scenario ? g_strdup(path_to_save(name)) : NULL;
  return scenario;
}

static void stop_opening(BscFiles *self) {
  g_clear_pointer(&self->opening.job, bsc_job_free);
  g_clear_pointer(&self->opening.name, g_free);
}

static void forget_next(BscFiles *self) {
  g_clear_pointer(&self->next.scenario, bsc_scenario_unref);
  g_clear_pointer(&self->next.path, g_free);
  self->next.close = self->next.asking = self->next.is_new = self->next.from_record = FALSE;
}

/* Later, since the dialog that led here must go before its parent does. */
static gboolean destroy(gpointer window) {
  gtk_window_destroy(window);
  return G_SOURCE_REMOVE;
}

static void go_on(BscFiles *self) {
  const gboolean close = self->next.close;
  if (self->next.scenario) {
    bsc_document_load(self->document, self->next.scenario, self->next.path);
    bsc_recent_note(self->settings, bsc_document_get_path(self->document));
  }
  if (self->next.from_record)
    bsc_document_mark_modified(self->document);
  if (self->next.is_new)
    g_signal_emit(self, started_signal, 0, self->next.from_record);
  forget_next(self);
  if (close)
    g_idle_add_full(G_PRIORITY_DEFAULT, destroy, g_object_ref(self->window), g_object_unref);
}

static void save_to(BscFiles *self, const char *path) {
  g_autoptr(GError) error = NULL;
  if (!bsc_document_save(self->document, path, &error)) {
    forget_next(self);
    bsc_show_error(GTK_WIDGET(self->window), _("Could Not Save the Scenario"), error->message);
    return;
  }
  bsc_recent_note(self->settings, bsc_document_get_path(self->document));
  go_on(self);
}

static char *folder_of_document(BscFiles *self) {
  const char *path = bsc_document_get_path(self->document);
  return path ? g_path_get_dirname(path) : NULL;
}

static void on_path_to_save(gpointer files, const char *const *paths,
                            G_GNUC_UNUSED GtkFileChooser *chooser) {
  if (paths[0])
    save_to(files, paths[0]);
  else
    forget_next(files);
}

/* What is saved must be what the panels show. */
static gboolean is_settled(BscFiles *self) {
  if (bsc_form_commit(self->form) && !bsc_form_draft_fault(self->form))
    return TRUE;
  forget_next(self);
  g_signal_emit(self, refused_signal, 0,
                _("Not saved: first correct or discard the change in the panel"));
  return FALSE;
}

static void save_as(BscFiles *self) {
  if (!is_settled(self))
    return;
  const char *path = bsc_document_get_path(self->document);
  g_autofree char *name = g_filename_display_basename(path ? path : _("scenario.json"));
  g_autofree char *folder = folder_of_document(self);
  GtkFileChooser *chooser = bsc_chooser_to_save(GTK_WIDGET(self->window), _("Save the Scenario"),
                                                name, on_path_to_save, self);
  bsc_chooser_filter(chooser, _("Scenarios"), "json");
  bsc_chooser_show(chooser, folder);
}

static void save(BscFiles *self) {
  g_autofree char *path = g_strdup(bsc_document_get_path(self->document));
  if (!path)
    save_as(self);
  else if (is_settled(self))
    save_to(self, path);
}

static void on_answer(BscFiles *self, const char *response) {
  if (g_str_equal(response, "save"))
    save(self);
  else if (g_str_equal(response, "discard"))
    go_on(self);
  else
    forget_next(self);
}

static gboolean has_unsaved_work(BscFiles *self) {
  bsc_form_commit(self->form);
  return bsc_document_is_modified(self->document) || bsc_form_draft_fault(self->form);
}

static void ask(BscFiles *self) {
  g_autofree char *title = bsc_document_title(self->document);
  g_autoptr(GtkBuilder) builder = bsc_resources_build("save-prompt");
  AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(gtk_builder_get_object(builder, "dialog"));
  bsc_allow_long_heading(GTK_WIDGET(dialog));
  gtk_window_set_transient_for(GTK_WINDOW(dialog), self->window);
  adw_message_dialog_format_body(dialog, _("“%s” has changes that will be lost unless saved."),
                                 title);
  g_signal_connect_object(dialog, "response", G_CALLBACK(on_answer), self, G_CONNECT_SWAPPED);
  self->next.asking = TRUE;
  gtk_window_present(GTK_WINDOW(dialog));
}

static void load(BscFiles *self, BscScenario *scenario, const char *path) {
  stop_opening(self);
  if (self->next.asking)
    return;
  self->next.scenario = bsc_scenario_ref(scenario);
  self->next.path = g_strdup(path);
  (has_unsaved_work(self) ? ask : go_on)(self);
}

static void load_unfiled(BscFiles *self, BscScenario *scenario) {
  load(self, scenario, NULL);
}

static void refuse(BscFiles *self, const char *name, const char *message) {
  if (!g_file_test(name, G_FILE_TEST_EXISTS))
    bsc_recent_forget(self->settings, name);
  bsc_show_error(GTK_WIDGET(self->window), _("Could Not Open the Scenario"), message);
}

/* Takes the scenario, which is NULL if there is an error. */
static void on_made(gpointer owner, gpointer made, const GError *error) {
  BscFiles *self = owner;
  g_autoptr(BscScenario) scenario = made;
  g_autofree char *name = g_steal_pointer(&self->opening.name);
  stop_opening(self);
  if (scenario) {
    load(self, scenario, path_to_save(name));
    return;
  }
  g_autofree char *message = g_strdup_printf("%s: %s", name, error->message);
  refuse(self, name, message);
}

void bsc_files_open(BscFiles *self, const char *name) {
  stop_opening(self);
  if (bsc_classroom_open(self->classroom, name))
    return;
  g_autoptr(GError) error = NULL;
  g_autofree char *folder = NULL;
  g_autoptr(JsonNode) document = bsc_read_carried_document(name, &folder, &error);
  if (!document) {
    refuse(self, name, error->message);
    return;
  }
  BscScenario *scenario =
      bsc_scenario_new_until(bsc_json_copy(document), folder, &bsc_stop_at_once, &error);
  self->opening.name = g_strdup(name);
  if (bsc_error_is_stop(error))
    self->opening.job = bsc_scenario_job_new(g_steal_pointer(&document), folder, on_made, self);
  else
    on_made(self, scenario, error);
}

static void on_path_to_open(gpointer files, const char *const *paths,
                            G_GNUC_UNUSED GtkFileChooser *chooser) {
  if (paths[0])
    bsc_files_open(files, paths[0]);
}

static void choose_scenario(BscFiles *self) {
  g_autofree char *folder = folder_of_document(self);
  GtkFileChooser *chooser =
      bsc_chooser_to_open(GTK_WIDGET(self->window), _("Open a Scenario"), on_path_to_open, self);
  bsc_chooser_filter(chooser, _("Scenarios and exported figures"), "json svg png");
  bsc_chooser_show(chooser, folder);
}

static void choose_lesson(BscFiles *self) {
  GtkFileChooser *chooser =
      bsc_chooser_to_open(GTK_WIDGET(self->window), _("Open a Lesson"), on_path_to_open, self);
  bsc_chooser_filter(chooser, _("Lessons"), "json");
  bsc_chooser_show(chooser, NULL);
}

static void open_path(BscFiles *self, GVariant *path) {
  g_autofree char *name = g_variant_dup_string(path, NULL);
  bsc_files_open(self, name);
}

/* Always the built-in one, even if the working directory has a file of that name. */
static void open_example(BscFiles *self, GVariant *name) {
  g_autoptr(GBytes) bytes = bsc_example_read(g_variant_get_string(name, NULL));
  g_autoptr(BscScenario) scenario =
      bytes ? bsc_scenario_parse(g_bytes_get_data(bytes, NULL), NULL, NULL) : NULL;
  if (scenario)
    load(self, scenario, NULL);
}

static void start(BscFiles *self, BscScenario *scenario) {
  if (self->next.asking)
    return;
  self->next.is_new = TRUE;
  self->next.from_record = !bsc_scenario_options(scenario)->data.simulated;
  load(self, scenario, NULL);
}

static void start_blank(BscFiles *self) {
  g_autoptr(BscScenario) blank = bsc_scenario_new_blank();
  start(self, blank);
}

static void start_structure(BscFiles *self) {
  GtkWindow *dialog = bsc_structure_dialog_new(self->window);
  g_signal_connect_object(dialog, "made", G_CALLBACK(load_unfiled), self, G_CONNECT_SWAPPED);
  gtk_window_present(dialog);
}

static void start_from_record(BscFiles *self) {
  g_signal_connect_object(bsc_import_dialog_start(self->window), "started", G_CALLBACK(start), self,
                          G_CONNECT_SWAPPED);
}

static void import_records(BscFiles *self) {
  bsc_form_commit(self->form);
  bsc_import_dialog_open(self->window, self->document, NULL);
}

static gboolean holds_scenario(const char *path) {
  g_autofree char *lower = g_ascii_strdown(path, -1);
  return g_str_has_suffix(lower, ".json") || bsc_names_figure(path);
}

static gboolean on_drop(BscFiles *self, const GValue *value) {
  g_autoptr(GPtrArray) records = g_ptr_array_new_null_terminated(1, NULL, TRUE);
  const GSList *files = g_value_get_boxed(value);
  for (const GSList *file = files; file; file = file->next) {
    const char *path = g_file_peek_path(file->data);
    if (!path || (files->next && holds_scenario(path))) {
      g_signal_emit(self, refused_signal, 0, _("Drop one local scenario, or local records"));
      return FALSE;
    }
    if (holds_scenario(path))
      bsc_files_open(self, path);
    else
      g_ptr_array_add(records, (gpointer)path);
  }
  if (records->len > 0)
    bsc_import_dialog_open(self->window, self->document, (const char *const *)records->pdata);
  return files != NULL;
}

static gboolean on_close_request(BscFiles *self) {
  if (self->next.asking)
    return GDK_EVENT_STOP;
  if (!has_unsaved_work(self))
    return GDK_EVENT_PROPAGATE;
  self->next.close = TRUE;
  ask(self);
  return GDK_EVENT_STOP;
}

static void finalize(GObject *object) {
  forget_next(BSC_FILES(object));
  stop_opening(BSC_FILES(object));
  G_OBJECT_CLASS(bsc_files_parent_class)->finalize(object);
}

static void bsc_files_class_init(BscFilesClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  refused_signal = g_signal_new("refused", BSC_TYPE_FILES, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 1, G_TYPE_STRING);
  started_signal = g_signal_new("started", BSC_TYPE_FILES, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 1, G_TYPE_BOOLEAN);
}

static void bsc_files_init(G_GNUC_UNUSED BscFiles *self) {}

BscFiles *bsc_files_new(GtkWindow *window, BscDocument *document, BscForm *form,
                        BscClassroom *classroom, GSettings *settings) {
  static const BscAction actions[] = {
      {"open", G_CALLBACK(choose_scenario)},
      {"open-lesson", G_CALLBACK(choose_lesson)},
      {"open-path", G_CALLBACK(open_path), "s"},
      {"example", G_CALLBACK(open_example), "s"},
      {"import", G_CALLBACK(import_records)},
      {"save", G_CALLBACK(save)},
      {"save-as", G_CALLBACK(save_as)},
      {"new-blank", G_CALLBACK(start_blank)},
      {"new-structure", G_CALLBACK(start_structure)},
      {"new-from-record", G_CALLBACK(start_from_record)},
      {0},
  };
  BscFiles *self = g_object_new(BSC_TYPE_FILES, NULL);
  self->window = window;
  self->document = document;
  self->form = form;
  self->classroom = classroom;
  self->settings = settings;
  bsc_actions_add(G_ACTION_MAP(window), actions, self);
  GtkDropTarget *drop = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
  g_signal_connect_object(drop, "drop", G_CALLBACK(on_drop), self, G_CONNECT_SWAPPED);
  gtk_widget_add_controller(GTK_WIDGET(self->window), GTK_EVENT_CONTROLLER(drop));
  g_signal_connect_object(window, "close-request", G_CALLBACK(on_close_request), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(classroom, "wants-scenario", G_CALLBACK(load_unfiled), self,
                          G_CONNECT_SWAPPED);
  return self;
}
