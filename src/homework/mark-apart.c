#include "homework/mark-apart.h"

#include "base/error.h"
#include "base/file.h"
#include "base/system.h"
#include "settings/json.h"

#include <stdio.h>

/* The command line ends with the first when an allocation fails. */
enum { EXIT_REFUSED = 2, EXIT_TOO_SLOW = 3 };

/* For a process that waits, or on a system that does not limit its time. */
enum { PATIENCE_FACTOR = 5, PATIENCE_SECONDS = 30 };

/* A mark travels as a JSON list of its status, filter, remark and numbers. */
enum { FIRST_NUMBER = 3 };

static size_t count_numbers(const BscMark *mark) {
  return BSC_MARK_SCORES + 3 * mark->n_parameters;
}

static double *number_of(BscMark *mark, size_t index) {
  if (index < BSC_MARK_SCORES)
    return &mark->scores[index];
  BscMarkedParameter *parameter = &mark->parameters[(index - BSC_MARK_SCORES) / 3];
  double *const members[] = {&parameter->estimate, &parameter->sd, &parameter->truth};
  return members[(index - BSC_MARK_SCORES) % 3];
}

gboolean bsc_mark_serve(const char *key_path, size_t record, const char *path, BscMarkLimits limits,
                        GError **error) {
  bsc_process_restrict(1e6 * limits.megabytes, limits.seconds, EXIT_TOO_SLOW);
  bsc_spare_address_space();
  g_autoptr(BscHomeworkKey) key = bsc_homework_key_open(key_path, error);
  if (!key)
    return FALSE;
  if (record >= bsc_homework_key_n_records(key))
    return bsc_fail(error, _("the key has no such record"));
  g_autoptr(BscMark) mark = bsc_mark_file(key, record, path, NULL);
  g_autoptr(JsonNode) node = bsc_json_list();
  JsonArray *list = json_node_get_array(node);
  json_array_add_int_element(list, mark->status);
  json_array_add_string_element(list, mark->filter ? mark->filter : "");
  json_array_add_string_element(list, mark->remark->str);
  for (size_t i = 0; i < count_numbers(mark); i++)
    json_array_add_element(list, bsc_json_number(*number_of(mark, i)));
  g_autofree char *text = bsc_json_print(node);
  fputs(text, stdout);
  return TRUE;
}

static gboolean read_mark(BscMark *mark, const char *text) {
  g_autoptr(JsonNode) node = text ? bsc_json_parse(text, NULL) : NULL;
  JsonArray *list = node && JSON_NODE_HOLDS_ARRAY(node) ? json_node_get_array(node) : NULL;
  if (!list || json_array_get_length(list) != FIRST_NUMBER + count_numbers(mark))
    return FALSE;
  mark->status = (BscMarkStatus)CLAMP(json_array_get_int_element(list, 0), 0, BSC_MARK_CRASHED);
  mark->filter = g_strdup(json_array_get_string_element(list, 1));
  g_string_assign(mark->remark, json_array_get_string_element(list, 2));
  for (size_t i = 0; i < count_numbers(mark); i++)
    if (!json_array_get_null_element(list, (guint)(FIRST_NUMBER + i)))
      *number_of(mark, i) = json_array_get_double_element(list, (guint)(FIRST_NUMBER + i));
  return TRUE;
}

/* Beside this program, as installed or as built; or else on the PATH. */
static char *find_command_line(void) {
  static const char *const places[] = {".", "../cli"};
  g_autofree char *folder = bsc_program_folder();
  for (size_t i = 0; folder && i < G_N_ELEMENTS(places); i++) {
    g_autofree char *path = g_build_filename(folder, places[i], "bayescope-cli", NULL);
    char *found = g_find_program_in_path(path);
    if (found)
      return found;
  }
  return g_find_program_in_path("bayescope-cli");
}

typedef struct {
  GSubprocess *process;
  GBytes *out, *err;
  gboolean ended, timed_out;
} Child;

static void on_ended(G_GNUC_UNUSED GObject *process, GAsyncResult *result, gpointer data) {
  Child *child = data;
  g_subprocess_communicate_finish(child->process, result, &child->out, &child->err, NULL);
  child->ended = TRUE;
}

static gboolean on_timeout(gpointer data) {
  Child *child = data;
  child->timed_out = TRUE;
  g_subprocess_force_exit(child->process);
  return G_SOURCE_REMOVE;
}

static void wait_for(Child *child, unsigned seconds, GCancellable *cancellable) {
  g_autoptr(GMainContext) context = g_main_context_new();
  g_autoptr(GSource) timeout = g_timeout_source_new_seconds(seconds);
  g_main_context_push_thread_default(context);
  g_source_set_callback(timeout, on_timeout, child, NULL);
  g_source_attach(timeout, context);
  g_subprocess_communicate_async(child->process, NULL, cancellable, on_ended, child);
  while (!child->ended)
    g_main_context_iteration(context, TRUE);
  g_source_destroy(timeout);
  g_subprocess_force_exit(child->process);
  g_subprocess_wait(child->process, NULL, NULL);
  while (g_main_context_iteration(context, FALSE))
    continue;
  g_main_context_pop_thread_default(context);
}

static char *take_text(GBytes *bytes) {
  g_autoptr(GBytes) owned = bytes;
  return owned && g_bytes_get_size(owned) > 0
             ? g_strndup(g_bytes_get_data(owned, NULL), g_bytes_get_size(owned))
             : NULL;
}

BscMark *bsc_mark_apart(const BscHomeworkKey *key, size_t record, const char *path,
                        BscMarkLimits limits, GCancellable *cancellable, GError **error) {
  g_autofree char *program = find_command_line();
  g_autofree char *absolute = path ? bsc_file_absolute(path) : NULL;
  if (!program) {
    bsc_fail(error, _("Marking needs the program bayescope-cli, which was not found."));
    return NULL;
  }
  g_autoptr(GSubprocess) process = g_subprocess_new(
      G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_PIPE, error, program, "mark",
      BSC_KEY("--record=%zu", record), BSC_KEY("--seconds=%u", limits.seconds),
      BSC_KEY("--memory=%u", limits.megabytes), key->file, absolute, NULL);
  if (!process)
    return NULL;
  Child child = {process};
  wait_for(&child, PATIENCE_FACTOR * limits.seconds + PATIENCE_SECONDS, cancellable);
  g_autofree char *out = take_text(child.out), *err = take_text(child.err);
  if (g_cancellable_set_error_if_cancelled(cancellable, error))
    return NULL;
  const int status =
      g_subprocess_get_if_exited(process) ? g_subprocess_get_exit_status(process) : -1;
  BscMark *mark = bsc_mark_new(key, BSC_MARK_CRASHED);
  if (status == 0 && read_mark(mark, out))
    return mark;
  if (status == EXIT_TOO_SLOW || child.timed_out) {
    mark->status = BSC_MARK_TOO_SLOW;
    bsc_mark_remark(mark, _("stopped after %u s"), limits.seconds);
  } else {
    mark->status = status == EXIT_REFUSED ? BSC_MARK_TOO_LARGE : BSC_MARK_CRASHED;
    bsc_mark_remark(mark, "%s", err ? g_strstrip(err) : "");
  }
  return mark;
}
