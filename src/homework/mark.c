#include "homework/mark.h"

#include "base/error.h"
#include "homework/documents.h"
#include "run/pass.h"
#include "settings/json.h"
#include "settings/validate.h"

#include <string.h>

enum { LONGEST_REMARK = 400 };

const BscChoice bsc_mark_statuses[] = {
    {"marked", N_("Marked")},           {"diverged", N_("Diverged")},
    {"refused", N_("Does not run")},    {"too slow", N_("Too slow")},
    {"too large", N_("Too large")},     {"crashed", N_("Crashed")},
    {"unclaimed", N_("Owner unknown")}, {"missing", N_("Not handed in")},
};

BscMark *bsc_mark_new(const BscHomeworkKey *key, BscMarkStatus status) {
  BscMark *mark = g_new(BscMark, 1);
  *mark = (BscMark){status, NULL, g_string_new(NULL), .n_parameters = key->parameters->len,
                    .parameters = g_new(BscMarkedParameter, key->parameters->len)};
  bsc_fill(mark->scores, BSC_MARK_SCORES, NAN);
  for (size_t i = 0; i < mark->n_parameters; i++)
    mark->parameters[i] = (BscMarkedParameter){NAN, NAN, NAN};
  return mark;
}

void bsc_mark_free(BscMark *mark) {
  g_free(mark->filter);
  g_string_free(mark->remark, TRUE);
  g_free(mark->parameters);
  g_free(mark);
}

void bsc_mark_remark(BscMark *mark, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *text = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  if (!*valid || mark->remark->len >= LONGEST_REMARK)
    return;
  if (mark->remark->len > 0)
    g_string_append(mark->remark, "; ");
  for (const char *c = valid; *c && mark->remark->len < LONGEST_REMARK; c = g_utf8_next_char(c))
    g_string_append_unichar(mark->remark,
                            g_unichar_iscntrl(g_utf8_get_char(c)) ? ' ' : g_utf8_get_char(c));
  if (mark->remark->len >= LONGEST_REMARK)
    g_string_append(mark->remark, "…");
}

static gboolean check_paths(const BscHomeworkKey *key, JsonNode *confined, GError **error) {
  g_autoptr(GPtrArray) allowed = bsc_homework_model_paths(bsc_scenario_root(key->solution).node);
  g_autoptr(GPtrArray) paths = bsc_scenario_find_paths((BscValue){&bsc_scenario_setting, confined});
  for (guint i = 0; i < paths->len; i++)
    if (!g_ptr_array_find_with_equal_func(allowed, paths->pdata[i], json_node_equal, NULL))
      return bsc_fail(error, _("reads “%s”, which is no part of the homework"),
                      json_node_get_string(paths->pdata[i]));
  return TRUE;
}

static void remark_on_rows(const BscHomeworkKey *key, BscValue root, BscMark *mark) {
  if (bsc_value_is_set(root, "data.simulate"))
    bsc_mark_remark(mark, _("its %s was not used"), "data.simulate");
  for (const char *const *path = bsc_homework_row_keys; *path; path++) {
    JsonNode *own = bsc_value_at(root, *path).node,
             *set = bsc_value_at(bsc_scenario_root(key->solution), *path).node;
    if (own && !(set && json_node_equal(own, set)))
      bsc_mark_remark(mark, _("its %s was not used"), *path);
  }
}

BscScenario *bsc_mark_confine(const BscHomeworkKey *key, size_t record, JsonNode *document,
                              BscMark *mark, GError **error) {
  const BscValue root = {&bsc_scenario_setting, document};
  if (!JSON_NODE_HOLDS_OBJECT(document)) {
    bsc_fail(error, _("not a scenario: it must be a JSON object, in { }"));
    return NULL;
  }
  /* Making a scenario reads the files of its model, so the paths are checked before that. */
  if (!bsc_value_validate(root, error))
    return NULL;
  g_autoptr(JsonNode) confined = bsc_homework_filtering_part(document);
  bsc_homework_copy_keys(confined, document, bsc_homework_preparing_keys);
  bsc_homework_copy_keys(confined, document, (const char *[]){"seed", NULL});
  bsc_homework_copy_keys(confined, bsc_scenario_root(key->solution).node, bsc_homework_row_keys);
  if (!check_paths(key, confined, error))
    return NULL;
  remark_on_rows(key, root, mark);
  g_autofree char *file = bsc_homework_key_record(key, BSC_KEY_RECORDS, record);
  bsc_json_set(confined, "data.file", bsc_json_text(file), NULL);
  return bsc_scenario_new(g_steal_pointer(&confined), key->folder, error);
}

typedef struct {
  const BscHomeworkKey *key;
  const BscDataset *truth;
  const BscResult *result;
  BscMark *mark;
} Scoring;

/* What the hand-in says of one of the key's signals: smoothed if it can be; or if it does not
 * estimate it, its model's value, or 0. The period is the key's, or any error could be wrapped
 * away.
 */
static BscEstimate answer_for(const Scoring *self, size_t signal, BscArena *arena) {
  const BscSignal *wanted = &bsc_scenario_model(self->key->solution)->signals[signal];
  const BscModel *model = bsc_scenario_model(self->result->scenario);
  const size_t own = bsc_model_find(model, wanted->name), rows = self->truth->rows;
  const BscEstimate *found = own != BSC_NONE ? bsc_result_find(self->result, own) : NULL;
  BscEstimate answer = {.period = bsc_scenario_sensor(self->key->solution, signal).period};
  if (found) {
    answer.mean = found->smooth ? found->smooth : found->mean;
    answer.sd = found->smooth ? found->smooth_sd : found->sd;
    return answer;
  }
  answer.mean = BSC_NEW(arena, double, rows);
  answer.sd = BSC_NEW(arena, double, rows);
  if (own != BSC_NONE && model->signals[own].role == BSC_ROLE_PARAMETER)
    bsc_fill(answer.mean, rows, model->signals[own].value);
  bsc_mark_remark(self->mark, _("does not estimate %s"), wanted->name);
  return answer;
}

/* A structure's states are the coordinates of modes, which differ from one student's model to the
 * next. Its outputs mean the same in all of them. */
static gboolean is_scored_as_state(const BscScenario *solution, size_t signal) {
  const BscSignal *described = &bsc_scenario_model(solution)->signals[signal];
  return bsc_scenario_options(solution)->model.type == BSC_MODEL_STRUCTURE
             ? described->role == BSC_ROLE_OUTPUT && !described->on_demand
             : described->role == BSC_ROLE_STATE;
}

static void score(const Scoring *self) {
  const BscScenario *solution = self->key->solution;
  const BscModel *model = bsc_scenario_model(solution);
  const size_t rows = self->truth->rows;
  g_autoptr(BscArena) arena = bsc_arena_new();
  double *scores = self->mark->scores, covered = 0, states = 0;
  for (size_t i = 0; i < model->n_signals; i++) {
    const gboolean is_state = is_scored_as_state(solution, i);
    if (!is_state && !(model->signals[i].role == BSC_ROLE_INPUT &&
                       bsc_scenario_lists(solution, BSC_LIST_UNKNOWN, i)))
      continue;
    const BscEstimate answer = answer_for(self, i, arena);
    const BscFit fit = bsc_fit(&answer, self->truth->truth[i], 0, rows);
    double *worst = &scores[is_state ? BSC_MEASURE_STATE_ERROR : BSC_MEASURE_INPUT_ERROR];
    *worst = fmax(*worst, fit.nrmse);
    covered += is_state ? fit.coverage : 0;
    states += is_state ? 1 : 0;
  }
  scores[BSC_MEASURE_COVERAGE] = covered / states;
  for (size_t i = 0; i < self->mark->n_parameters; i++) {
    const size_t signal = g_array_index(self->key->parameters, size_t, i);
    const BscEstimate answer = answer_for(self, signal, arena);
    const double truth = self->truth->truth[signal] ? self->truth->truth[signal][rows - 1] : NAN;
    self->mark->parameters[i] =
        (BscMarkedParameter){answer.mean[rows - 1], answer.sd[rows - 1], truth};
    if (truth != 0)
      scores[BSC_MEASURE_PARAMETER_ERROR] =
          fmax(scores[BSC_MEASURE_PARAMETER_ERROR], fabs(answer.mean[rows - 1] / truth - 1));
  }
}

static BscDataset *load_truth(const BscHomeworkKey *key, size_t record, GError **error) {
  g_autofree char *file = bsc_homework_key_record(key, BSC_KEY_TRUTH, record);
  g_autoptr(BscScenario) scenario =
      bsc_scenario_with(key->solution, "data.file", bsc_json_text(file), error);
  return scenario ? bsc_dataset_new(scenario, NULL, error) : NULL;
}

static gboolean run(const BscHomeworkKey *key, size_t record, BscScenario *scenario, BscMark *mark,
                    GCancellable *cancellable, GError **error) {
  if (bsc_scenario_n_filters(scenario) == 0)
    return bsc_fail(error, _("has no filter"));
  const size_t filter = bsc_homework_marked_filter(scenario);
  mark->filter =
      g_utf8_substring(bsc_scenario_filter_name(scenario, filter), 0,
                       MIN(60, g_utf8_strlen(bsc_scenario_filter_name(scenario, filter), -1)));
  g_autoptr(BscDataset) truth = load_truth(key, record, error);
  g_autoptr(BscDataset) dataset = truth ? bsc_dataset_new(scenario, NULL, error) : NULL;
  if (!dataset)
    return FALSE;
  if (dataset->rows != truth->rows || dataset->time[0] != truth->time[0])
    return bsc_fail(error, _("its preparation of the record loses rows"));
  g_autoptr(BscResult) result =
      bsc_run_filter(scenario, dataset, filter, BSC_OUTPUTS_NAMED, NULL, cancellable, error);
  if (result && result->failure) {
    mark->status = BSC_MARK_DIVERGED;
    bsc_mark_remark(mark, "%s", result->failure);
  } else if (result) {
    score(&(Scoring){key, truth, result, mark});
  }
  return result != NULL;
}

static JsonNode *read_hand_in(const BscHomeworkKey *key, const char *path, GError **error) {
  if (path)
    return bsc_homework_read(path, error);
  /* The record without truth has none of those columns. */
  JsonNode *document = bsc_scenario_copy_document(key->solution);
  bsc_homework_drop_true_columns(key->solution, document);
  return document;
}

BscMark *bsc_mark_file(const BscHomeworkKey *key, size_t record, const char *path,
                       GCancellable *cancellable) {
  BscMark *mark = bsc_mark_new(key, BSC_MARK_DONE);
  g_autoptr(GError) error = NULL;
  g_autoptr(JsonNode) document = read_hand_in(key, path, &error);
  g_autoptr(BscScenario) scenario =
      document ? bsc_mark_confine(key, record, document, mark, &error) : NULL;
  if (scenario && run(key, record, scenario, mark, cancellable, &error))
    return mark;
  mark->status =
      g_error_matches(error, BSC_ERROR, BSC_ERROR_LIMIT) ? BSC_MARK_TOO_LARGE : BSC_MARK_REFUSED;
  /* The row names the file, and where the lecturer keeps it is of no use to a student. */
  g_autoptr(GString) message = g_string_new(error ? error->message : "");
  g_autofree char *shown = g_filename_display_name(path ? path : ""),
                  *prefix = g_strconcat(shown, ": ", NULL);
  if (g_str_has_prefix(message->str, prefix))
    g_string_erase(message, 0, (gssize)strlen(prefix));
  bsc_mark_remark(mark, "%s", message->str);
  return mark;
}
