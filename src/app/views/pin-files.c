#include "app/views/pin-files.h"

#include "app/toolkit/actions.h"
#include "app/toolkit/chooser.h"
#include "app/toolkit/job.h"
#include "base/error.h"
#include "base/output.h"
#include "run/pass.h"
#include "scenario/pins.h"

struct _BscPinFiles {
  AdwBin parent_instance;
  BscDocument *document;
  BscPlayback *playback;
  GActionMap *map;
  BscJob *job;
};

G_DEFINE_FINAL_TYPE(BscPinFiles, bsc_pin_files, ADW_TYPE_BIN)

typedef struct {
  GArray *pins;
  GPtrArray *runs; /* for each pin its BscResult, or none at all if it failed */
  GString *failures;
} Opened;

static void free_opened(gpointer data) {
  Opened *opened = data;
  g_array_unref(opened->pins);
  g_ptr_array_unref(opened->runs);
  g_string_free(opened->failures, TRUE);
  g_free(opened);
}

/* `previous` is the last record that was read, and becomes this one. */
static gboolean run_pin(BscScenario *scenario, BscDataset **previous, BscPool *pool,
                        GCancellable *cancellable, GPtrArray *results, GError **error) {
  if (bsc_scenario_n_filters(scenario) == 0)
    return bsc_fail(error, _("There is no filter to run."));
  BscDataset *dataset =
      bsc_passes_check_memory(scenario, BSC_OUTPUTS_ALL, pool, error)
          ? bsc_dataset_new(scenario, &(BscLoadOptions){*previous, cancellable}, error)
          : NULL;
  if (!dataset)
    return FALSE;
  g_clear_pointer(previous, bsc_dataset_unref);
  *previous = dataset;
  for (size_t i = 0; i < bsc_scenario_n_filters(scenario); i++) {
    BscResult *result =
        bsc_run_filter(scenario, dataset, i, BSC_OUTPUTS_ALL, pool, cancellable, error);
    if (!result)
      return FALSE;
    g_ptr_array_add(results, result);
  }
  return TRUE;
}

static gpointer run_pins(BscJob *job, gpointer input, G_GNUC_UNUSED GError **error) {
  GArray *pins = input;
  Opened *opened = g_new(Opened, 1);
  *opened =
      (Opened){g_array_ref(pins), g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref),
               g_string_new(NULL)};
  g_autoptr(BscPool) pool = bsc_pool_new(bsc_runner_threads());
  g_autoptr(BscDataset) dataset = NULL;
  for (guint i = 0; i < pins->len; i++) {
    const BscPin *pin = &g_array_index(pins, BscPin, i);
    GPtrArray *results = g_ptr_array_new_with_free_func((GDestroyNotify)bsc_result_unref);
    g_autoptr(GError) failure = NULL;
    g_ptr_array_add(opened->runs, results);
    if (run_pin(pin->scenario, &dataset, pool, bsc_job_get_cancellable(job), results, &failure))
      continue;
    g_ptr_array_set_size(results, 0);
    g_string_append_printf(opened->failures, "%s: %s\n", pin->name, failure->message);
  }
  return opened;
}

static gpointer open_pins(BscJob *job, gpointer paths, GError **error) {
  g_autoptr(GArray) pins = bsc_pins_new();
  for (char **path = paths; *path; path++)
    if (!bsc_pins_read(pins, *path, error))
      return NULL;
  return run_pins(job, pins, error);
}

static void show_state(BscPinFiles *self) {
  gtk_widget_set_visible(GTK_WIDGET(self), self->job != NULL);
  bsc_action_enable(self->map, "open-pins", !self->job);
  bsc_action_enable(self->map, "save-pins", bsc_playback_get_pins(self->playback)->len > 0);
}

static void take_pins(gpointer owner, gpointer output, const GError *error) {
  BscPinFiles *self = owner;
  Opened *opened = output;
  for (guint i = 0; opened && i < opened->runs->len; i++)
    if (((const GPtrArray *)opened->runs->pdata[i])->len > 0)
      bsc_playback_pin_results(self->playback, g_array_index(opened->pins, BscPin, i).name,
                               opened->runs->pdata[i]);
  if (!opened || opened->failures->len > 0)
    bsc_show_error(GTK_WIDGET(self), _("Could Not Open Every Pin"),
                   opened ? g_strchomp(opened->failures->str) : error->message);
  g_clear_pointer(&opened, free_opened);
  g_clear_pointer(&self->job, bsc_job_free);
  show_state(self);
}

void bsc_pin_files_run(BscPinFiles *self, GArray *pins) {
  static const BscJobClass class = {run_pins, take_pins, NULL, (GDestroyNotify)g_array_unref,
                                    free_opened};
  g_clear_pointer(&self->job, bsc_job_free);
  self->job = pins ? bsc_job_new(&class, g_array_ref(pins), self, 0) : NULL;
  show_state(self);
}

gboolean bsc_pin_files_is_running(BscPinFiles *self) {
  return self->job != NULL;
}

static void open_from(gpointer data, const char *const *paths,
                      G_GNUC_UNUSED GtkFileChooser *chooser) {
  static const BscJobClass class = {open_pins, take_pins, NULL, (GDestroyNotify)g_strfreev,
                                    free_opened};
  BscPinFiles *self = data;
  if (!*paths || self->job)
    return;
  self->job = bsc_job_new(&class, g_strdupv((char **)paths), self, 0);
  gtk_widget_activate_action(GTK_WIDGET(self), "win.view", "s", "compare");
  show_state(self);
}

/* A scenario may be saved over itself, but pins must not replace it. */
static gboolean check_place(BscPinFiles *self, const char *path, GError **error) {
  g_autoptr(GPtrArray) sources = bsc_document_sources(self->document);
  for (guint i = 0; i < sources->len; i++)
    if (bsc_outputs_collide(path, sources->pdata[i]))
      return bsc_fail(error, _("%s: the scenario needs this file; choose another name"), path);
  return bsc_output_check(path, sources, error);
}

static void save_to(gpointer data, const char *const *paths,
                    G_GNUC_UNUSED GtkFileChooser *chooser) {
  BscPinFiles *self = data;
  const GPtrArray *pinned = bsc_playback_get_pins(self->playback);
  g_autoptr(GArray) pins = bsc_pins_new();
  g_autoptr(GError) error = NULL;
  for (guint i = 0; i < pinned->len; i++)
    bsc_pins_add(pins, ((BscScene *)pinned->pdata[i])->name,
                 ((BscScene *)pinned->pdata[i])->scenario);
  if (*paths && (!check_place(self, *paths, &error) || !bsc_pins_save(pins, *paths, &error)))
    bsc_show_error(GTK_WIDGET(self), _("Could Not Save the Pins"), error->message);
}

static void on_open(BscPinFiles *self, GVariant *path) {
  if (*g_variant_get_string(path, NULL)) {
    open_from(self, (const char *const[]){g_variant_get_string(path, NULL), NULL}, NULL);
    return;
  }
  GtkFileChooser *chooser =
      bsc_chooser_to_open(GTK_WIDGET(self), _("Open Pins or Scenarios"), open_from, self);
  gtk_file_chooser_set_select_multiple(chooser, TRUE);
  bsc_chooser_filter(chooser, _("Pins and scenarios"), "json");
  bsc_chooser_show(chooser, NULL);
}

static void on_save(BscPinFiles *self, GVariant *path) {
  if (*g_variant_get_string(path, NULL))
    save_to(self, (const char *const[]){g_variant_get_string(path, NULL), NULL}, NULL);
  else
    bsc_chooser_show(
        bsc_chooser_to_save(GTK_WIDGET(self), _("Save the Pins"), "pins.json", save_to, self),
        NULL);
}

void bsc_pin_files_install(BscPinFiles *self, BscDocument *document, BscPlayback *playback,
                           GActionMap *map) {
  static const BscAction actions[] = {
      {"open-pins", G_CALLBACK(on_open), "s"}, {"save-pins", G_CALLBACK(on_save), "s"}, {0}};
  self->document = document;
  self->playback = playback;
  self->map = map;
  bsc_actions_add(map, actions, self);
  g_signal_connect_object(playback, "renewed", G_CALLBACK(show_state), self, G_CONNECT_SWAPPED);
  show_state(self);
}

static void dispose(GObject *object) {
  g_clear_pointer(&BSC_PIN_FILES(object)->job, bsc_job_free);
  G_OBJECT_CLASS(bsc_pin_files_parent_class)->dispose(object);
}

static void bsc_pin_files_class_init(BscPinFilesClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = dispose;
}

static void bsc_pin_files_init(BscPinFiles *self) {
  adw_bin_set_child(ADW_BIN(self), g_object_new(GTK_TYPE_SPINNER, "spinning", TRUE, NULL));
}
