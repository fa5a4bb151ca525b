#include "homework/assignment.h"

#include "base/error.h"
#include "base/file.h"
#include "base/number.h"
#include "homework/documents.h"
#include "homework/key.h"
#include "homework/mark.h"
#include "homework/start.h"
#include "settings/json.h"
#include "simulation/simulation-file.h"
#include "simulation/simulation.h"

#include <glib/gstdio.h>
#include <string.h>

typedef struct {
  const BscAssignment *options;
  const BscScenario *scenario;
  const char *folder;
  BscScenario *simulation; /* the scenario, with any truth that the start has moved */
  JsonNode *start;
  GString *answers;
  GPtrArray *made, *notes;
} Writer;

guint64 bsc_assignment_draw_seed(void) {
  return ((guint64)g_random_int() << 32 | g_random_int()) & (guint64)BSC_MAX_SEED;
}

const char *bsc_assignment_default_task(void) {
  return _("Tune the filter to the record, save this scenario, and hand it in. The first filter "
           "that is not hidden is marked.");
}

static gboolean check_model_files(const BscScenario *scenario, GError **error) {
  g_autoptr(GPtrArray) paths = bsc_homework_model_paths(bsc_scenario_root(scenario).node);
  for (guint i = 0; i < paths->len; i++)
    for (guint j = 0; j < i; j++) {
      const char *a = json_node_get_string(paths->pdata[i]),
                 *b = json_node_get_string(paths->pdata[j]);
      if (!g_str_equal(a, b) && g_str_equal(bsc_homework_file_name(a), bsc_homework_file_name(b)))
        return bsc_fail_at(error, "model", _("two of its files are called “%s”; rename one"),
                           bsc_homework_file_name(a));
    }
  return TRUE;
}

gboolean bsc_assignment_check(const BscScenario *scenario, GError **error) {
  const BscDataOptions *data = &bsc_scenario_options(scenario)->data;
  if (!data->simulated)
    return bsc_fail(error,
                    _("A homework is marked against the truth, so it needs a simulated record."));
  if (bsc_scenario_n_filters(scenario) == 0)
    return bsc_fail(error, _("A homework needs a filter for the students to start from."));
  for (size_t i = 0; i < data->columns.keys.count; i++)
    if (data->columns.items[i].file)
      return bsc_fail_at(error, BSC_KEY("data.columns.%s.file", data->columns.keys.names[i]),
                         _("a homework has one record, so no column can come from another file"));
  return check_model_files(scenario, error);
}

/* A path below the homework's folder, which is removed again on failure. */
static const char *claim(const Writer *self, const char *place, const char *stem,
                         const char *extension) {
  g_autofree char *name = g_strconcat(stem, extension, NULL);
  char *path = g_build_filename(self->folder, place, name, NULL);
  g_ptr_array_add(self->made, path);
  return path;
}

static gboolean make_folders(const Writer *self, GError **error) {
  static const char *const names[] = {"handouts", "key", "key/" BSC_KEY_RECORDS,
                                      "key/" BSC_KEY_TRUTH};
  g_autofree char *shown = g_filename_display_name(self->folder);
  for (size_t i = 0; i < 2; i++) {
    g_autofree char *path = g_build_filename(self->folder, names[i], NULL);
    if (g_file_test(path, G_FILE_TEST_EXISTS))
      return bsc_fail(error, _("%s already holds a homework; choose a new folder"), shown);
  }
  if (!g_file_test(self->folder, G_FILE_TEST_EXISTS))
    g_ptr_array_add(self->made, g_strdup(self->folder));
  for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
    if (!bsc_folder_make(claim(self, "", names[i], ""), error))
      return FALSE;
  return TRUE;
}

static gboolean copy_model_files(const Writer *self, const char *place, GError **error) {
  g_autoptr(GPtrArray) paths = bsc_homework_model_paths(bsc_scenario_root(self->scenario).node);
  for (guint i = 0; i < paths->len; i++) {
    const char *path = json_node_get_string(paths->pdata[i]);
    g_autofree char *source = bsc_scenario_resolve(self->scenario, path);
    g_autoptr(GFile) from = g_file_new_for_path(source);
    g_autoptr(GFile) to = g_file_new_for_path(claim(self, place, bsc_homework_file_name(path), ""));
    if (!g_file_copy(from, to, G_FILE_COPY_OVERWRITE | G_FILE_COPY_TARGET_DEFAULT_PERMS,
                     self->options->cancellable, NULL, NULL, error))
      return FALSE;
  }
  return TRUE;
}

static const BscSignal *unknown_parameter(const BscScenario *scenario, size_t index) {
  const BscSignal *signal = &bsc_scenario_model(scenario)
                                 ->signals[bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, index)];
  return signal->role == BSC_ROLE_PARAMETER ? signal : NULL;
}

gboolean bsc_assignment_can_vary(const BscScenario *scenario) {
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN); i++)
    if (unknown_parameter(scenario, i))
      return TRUE;
  return FALSE;
}

/* It depends on the seed and the name alone, so a latecomer changes nobody else's record. */
static BscScenario *draw_simulation(const Writer *self, const char *student, GError **error) {
  const BscStream stream =
      bsc_stream_named(bsc_stream_new(self->options->seed, "record"), student ? student : "");
  JsonNode *document = bsc_scenario_copy_document(self->simulation);
  bsc_json_set(document, "data.simulate.seed",
               bsc_json_number((double)(bsc_random_bits(stream, 0) & (guint64)BSC_MAX_SEED)), NULL);
  for (size_t i = 0; self->options->variation > 0 &&
                     i < bsc_scenario_n_listed(self->simulation, BSC_LIST_UNKNOWN);
       i++) {
    const BscSignal *parameter = unknown_parameter(self->simulation, i);
    const double factor =
        1 + self->options->variation / 100 * (2 * bsc_random_uniform(stream, i + 1) - 1);
    if (parameter)
      bsc_json_set(document, BSC_KEY("data.simulate.parameters.%s", parameter->name),
                   bsc_json_number(bsc_round_to_digits(
                       factor * bsc_homework_true_value(self->simulation, parameter), 4)),
                   NULL);
  }
  return bsc_scenario_new(document, bsc_scenario_folder(self->simulation), error);
}

/* With no record, the line of names. */
static void list_answers(const Writer *self, const char *student, const BscRecord *record) {
  bsc_table_append_text(self->answers, record ? student ? student : "" : "student");
  for (size_t i = 0; i < bsc_scenario_n_listed(self->scenario, BSC_LIST_UNKNOWN); i++) {
    const BscSignal *parameter = unknown_parameter(self->scenario, i);
    if (!parameter)
      continue;
    char text[BSC_NUMBER_SIZE];
    if (record)
      bsc_number_format(
          bsc_record_find(record, BSC_KEY("true_%s", parameter->name))->values[record->rows - 1],
          text);
    g_string_append_printf(self->answers, ",%s", record ? text : parameter->name);
  }
  g_string_append_c(self->answers, '\n');
}

static gboolean write_handout(const Writer *self, const char *student,
                              const BscScenario *simulation, const BscRecord *record,
                              GError **error) {
  g_autofree char *stem = bsc_homework_stem(student), *file = g_strconcat(stem, ".csv", NULL);
  g_autofree char *place = g_build_filename("handouts", student ? stem : NULL, NULL);
  bsc_json_set(self->start, "data.file", bsc_json_text(file), NULL);
  return (!student || bsc_folder_make(claim(self, "", place, ""), error)) &&
         copy_model_files(self, place, error) &&
         bsc_simulation_write(simulation, record, FALSE, claim(self, place, file, ""), error) &&
         bsc_homework_write(self->start, claim(self, place, stem, ".json"), error);
}

static gboolean write_record(const Writer *self, const char *student, GError **error) {
  g_autoptr(BscScenario) simulation = draw_simulation(self, student, error);
  g_autoptr(BscRecord) record =
      simulation ? bsc_simulate(simulation, self->options->cancellable, error) : NULL;
  g_autofree char *stem = bsc_homework_stem(student);
  if (!record) {
    if (student)
      g_prefix_error(error, "%s: ", student);
    return FALSE;
  }
  list_answers(self, student, record);
  return write_handout(self, student, simulation, record, error) &&
         bsc_simulation_write(simulation, record, FALSE,
                              claim(self, "key/" BSC_KEY_RECORDS, stem, ".csv"), error) &&
         bsc_simulation_write(simulation, record, TRUE,
                              claim(self, "key/" BSC_KEY_TRUTH, stem, ".csv"), error);
}

static const char *title_of(const BscAssignment *options) {
  return options->title && *options->title ? options->title : _("Homework");
}

/* With its title and task first, for whoever opens it in an editor. */
static JsonNode *entitle(JsonNode *body, const char *title, const char *description) {
  g_autoptr(JsonNode) owned = body;
  g_autoptr(GList) keys = json_object_get_members(json_node_get_object(owned));
  JsonNode *document = bsc_json_object();
  bsc_json_set(document, "version", bsc_json_number(BSC_SCENARIO_VERSION), NULL);
  bsc_json_set(document, "title", bsc_json_text(title), NULL);
  bsc_json_set(document, "description", description ? bsc_json_text(description) : NULL, NULL);
  for (const GList *key = keys; key; key = key->next)
    bsc_json_set(document, key->data,
                 bsc_json_copy(json_object_get_member(json_node_get_object(owned), key->data)),
                 NULL);
  return document;
}

static gboolean write_key(const Writer *self, GError **error) {
  const BscAssignment *options = self->options;
  JsonNode *own = bsc_scenario_root(self->scenario).node;
  g_autofree char *stem = bsc_homework_stem(options->students ? options->students[0] : NULL);
  g_autofree char *record = g_strconcat(BSC_KEY_TRUTH "/", stem, ".csv", NULL);
  g_autoptr(JsonNode) solution = entitle(bsc_homework_filtering_part(own), title_of(options), NULL);
  g_autoptr(JsonNode) key = bsc_json_object();
  bsc_json_set(solution, "data.file", bsc_json_text(record), NULL);
  bsc_homework_copy_keys(solution, own, bsc_homework_row_keys);
  bsc_homework_copy_keys(solution, own, bsc_homework_preparing_keys);
  bsc_homework_copy_keys(solution, own, (const char *[]){"seed", NULL});
  bsc_json_set(key, "homework", bsc_json_number(BSC_HOMEWORK_VERSION), NULL);
  bsc_json_set(key, "title", bsc_json_text(title_of(options)), NULL);
  bsc_json_set(key, "seed", bsc_json_number((double)options->seed), NULL);
  for (size_t i = 0; options->students && options->students[i]; i++)
    bsc_json_set(key, BSC_KEY("students.%zu", i), bsc_json_text(options->students[i]), NULL);
  return copy_model_files(self, "key", error) &&
         bsc_homework_write(solution, claim(self, "key", BSC_KEY_SOLUTION, ""), error) &&
         bsc_file_write(claim(self, "key", "answers", ".csv"), self->answers->str,
                        self->answers->len, error) &&
         bsc_homework_write(key, claim(self, "key", BSC_KEY_FILE, ""), error);
}

/* A start that scores as well as the solution leaves nothing to learn. */
static gboolean compare_start(const Writer *self, GError **error) {
  const char *student = self->options->students ? self->options->students[0] : NULL;
  g_autofree char *stem = bsc_homework_stem(student), *name = g_strconcat(stem, ".json", NULL);
  g_autofree char *folder = g_build_filename(self->folder, "handouts", student ? stem : NULL, NULL);
  g_autofree char *path = g_build_filename(folder, name, NULL);
  g_autoptr(BscHomeworkKey) key = bsc_homework_key_open(self->folder, error);
  if (!key)
    return FALSE;
  g_autoptr(BscMark) start = bsc_mark_file(key, 0, path, self->options->cancellable);
  g_autoptr(BscMark) own = bsc_mark_file(key, 0, NULL, self->options->cancellable);
  if (g_cancellable_set_error_if_cancelled(self->options->cancellable, error))
    return FALSE;
  if (start->status > BSC_MARK_DIVERGED)
    return bsc_fail(error, "%s %s", _("The students’ scenario would not run:"), start->remark->str);
  if (start->status == BSC_MARK_DIVERGED)
    g_ptr_array_add(self->notes,
                    g_strdup(_("The students’ first filter diverges until they tune it.")));
  if (own->status != BSC_MARK_DONE)
    g_ptr_array_add(self->notes,
                    g_strdup_printf(_("Your own scenario gets no score: %s"), own->remark->str));
  for (BscMeasure score = 0; score < (BscMeasure)BSC_MARK_SCORES; score++) {
    g_autofree char *untouched = bsc_measure_format(score, start->scores[score]);
    g_autofree char *solved = bsc_measure_format(score, own->scores[score]);
    if (!isnan(start->scores[score]))
      g_ptr_array_add(
          self->notes,
          g_strdup_printf(_("%s: %s for the untouched start, and %s for your scenario."),
                          _(bsc_measures[score].label), untouched, solved));
  }
  return TRUE;
}

static gboolean write_all(const Writer *self, GError **error) {
  const BscAssignment *options = self->options;
  const size_t count = options->students ? g_strv_length((GStrv)options->students) : 1;
  if (!make_folders(self, error))
    return FALSE;
  list_answers(self, NULL, NULL);
  for (size_t i = 0; i < count; i++) {
    const char *student = options->students ? options->students[i] : NULL;
    if (!write_record(self, student, error))
      return FALSE;
    if (options->progress)
      options->progress((double)(i + 1) / (double)count, options->progress_data);
  }
  return write_key(self, error) && compare_start(self, error);
}

GPtrArray *bsc_assignment_write(const BscAssignment *assignment, const BscScenario *scenario,
                                const char *folder, GError **error) {
  if (!bsc_assignment_check(scenario, error))
    return NULL;
  g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GPtrArray) made = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GString) answers = g_string_new(NULL);
  const BscDisguise disguise = {scenario, bsc_stream_new(assignment->seed, "start"),
                                assignment->keeps_noise, bsc_scenario_copy_document(scenario),
                                notes};
  const char *task =
      assignment->task && *assignment->task ? assignment->task : bsc_assignment_default_task();
  g_autoptr(JsonNode) start = entitle(bsc_homework_start(&disguise), title_of(assignment), task);
  g_autoptr(BscScenario) simulation =
      bsc_scenario_new(disguise.simulation, bsc_scenario_folder(scenario), error);
  if (simulation &&
      write_all(&(Writer){assignment, scenario, folder, simulation, start, answers, made, notes},
                error))
    return g_steal_pointer(&notes);
  for (guint i = made->len; i-- > 0;)
    g_remove(made->pdata[i]);
  return NULL;
}
