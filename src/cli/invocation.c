#include "cli/invocation.h"

#include "base/error.h"
#include "base/output.h"
#include "cli/terminal.h"
#include "figures/carried.h"
#include "filters/registry.h"
#include "run/pass.h"
#include "scenario/pins.h"
#include "scenario/scenario-file.h"
#include "scenario/unready.h"
#include "settings/json.h"
#include "settings/validate.h"
#include "simulation/simulation.h"

#include <string.h>

typedef struct {
  char *data, *seed;
  char **filters, **sets;
  int threads;
  gboolean streams, unready, model_only;
} Flags;

static void clear_flags(Flags *flags) {
  g_free(flags->data);
  g_free(flags->seed);
  g_strfreev(flags->filters);
  g_strfreev(flags->sets);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Flags, clear_flags)

gboolean bsc_invocation_apply_set(JsonNode *document, const char *assignment, GError **error) {
  const char *equals = strchr(assignment, '=');
  if (!equals)
    return bsc_fail(error, _("--set %s: needs PATH=JSON, as in R.a=1e-6"), assignment);
  g_autofree char *path = g_strndup(assignment, (size_t)(equals - assignment));
  /* Scripts give a name such as 08 without quotes. */
  const gboolean padded_name = g_regex_match_simple("^0[0-7]*[89][0-9]*$", equals + 1, 0, 0);
  JsonNode *value = padded_name ? NULL : bsc_json_parse(equals + 1, NULL);
  /* A shell takes the quotes off model.hold="cubic". */
  if (!value && !strpbrk(equals + 1, "{[\""))
    value = bsc_json_text(equals + 1);
  if (!value)
    value = bsc_json_parse(equals + 1, error);
  if (value && bsc_json_set(document, path, value, error))
    return TRUE;
  g_prefix_error(error, "--set %s: ", assignment);
  return FALSE;
}

static gboolean apply_flags(JsonNode *document, const Flags *flags, GError **error) {
  if (!JSON_NODE_HOLDS_OBJECT(document))
    return TRUE; /* for the validation to refuse */
  if (flags->data || flags->streams) {
    g_autofree char *folder = g_get_current_dir();
    g_autofree char *path =
        flags->streams && (!flags->data || g_str_equal(flags->data, "-"))
            ? g_strdup("-")
            : g_build_filename(g_path_is_absolute(flags->data) ? "" : folder, flags->data, NULL);
    if (!bsc_json_set(document, "data.simulate", NULL, error) ||
        !bsc_json_set(document, "data.file", bsc_json_text(path), error))
      return FALSE;
  }
  for (char **set = flags->sets; set && *set; set++)
    if (!bsc_invocation_apply_set(document, *set, error))
      return FALSE;
  if (flags->model_only && !json_object_has_member(json_node_get_object(document), "data"))
    bsc_json_set(document, "data.file", bsc_json_text("-"), NULL);
  guint64 seed = 0;
  if (!flags->seed)
    return TRUE;
  if (!g_ascii_string_to_unsigned(flags->seed, 10, 0, (guint64)BSC_MAX_SEED, &seed, NULL))
    return bsc_fail(error, _("--seed %s: must be a whole number from 0 to %.0f"), flags->seed,
                    BSC_MAX_SEED);
  /* A simulation with no seed of its own takes the scenario's. */
  return bsc_json_set(document, "seed", bsc_json_number((double)seed), error) &&
         bsc_json_set(document, "data.simulate.seed", NULL, error);
}

/* Marks the filters that a name stands for: the one of that name, or else those of that type. */
static gboolean mark_filters(const BscScenario *scenario, const char *name, gboolean *chosen) {
  gboolean found = FALSE;
  for (int by_type = 0; by_type < 2 && !found; by_type++)
    for (size_t i = 0; i < bsc_scenario_n_filters(scenario); i++)
      if (by_type ? bsc_scenario_filter(scenario, i)->class == bsc_filter_class_find(name)
                  : g_str_equal(name, bsc_scenario_filter_name(scenario, i)))
        found = chosen[i] = TRUE;
  return found;
}

static gboolean refuse_filter(const BscScenario *scenario, const char *name, GError **error) {
  g_autoptr(GPtrArray) known = g_ptr_array_new();
  for (size_t i = 0; i < bsc_scenario_n_filters(scenario); i++)
    g_ptr_array_add(known, (gpointer)bsc_scenario_filter_name(scenario, i));
  for (size_t i = 0; bsc_filter_classes[i]; i++)
    g_ptr_array_add(known, (gpointer)bsc_filter_classes[i]->type);
  g_autofree char *flag = g_strconcat("--filter ", name, NULL);
  return bsc_fail_unknown(error, flag, _("no filter has this name or type"), name, known);
}

static BscScenario *choose_filters(const BscScenario *scenario, char **names, GError **error) {
  gboolean chosen[BSC_MAX_FILTERS] = {0};
  g_autoptr(GPtrArray) added = g_ptr_array_new();
  for (char **name = names; *name; name++) {
    if (mark_filters(scenario, *name, chosen) ||
        g_ptr_array_find_with_equal_func(added, *name, g_str_equal, NULL))
      continue;
    if (!bsc_filter_class_find(*name)) {
      refuse_filter(scenario, *name, error);
      return NULL;
    }
    g_ptr_array_add(added, *name);
  }
  JsonNode *list = bsc_json_list();
  for (size_t i = 0; i < bsc_scenario_n_filters(scenario); i++)
    if (chosen[i])
      json_array_add_element(json_node_get_array(list),
                             bsc_json_copy(bsc_scenario_filter_value(scenario, i).node));
  for (guint i = 0; i < added->len; i++) {
    JsonObject *filter = json_object_new();
    json_object_set_string_member(filter, "type", added->pdata[i]);
    json_array_add_object_element(json_node_get_array(list), filter);
  }
  return bsc_scenario_with(scenario, "filters", list, error);
}

static BscScenario *load(const char *name, const Flags *flags, GError **error) {
  g_autofree char *folder = NULL;
  g_autoptr(JsonNode) document = bsc_read_carried_document(name, &folder, error);
  if (!document || !apply_flags(document, flags, error))
    return NULL;
  BscScenario *scenario = (flags->unready ? bsc_scenario_new_unready : bsc_scenario_new)(
      g_steal_pointer(&document), folder, error);
  if (!scenario)
    g_prefix_error(error, "%s: ", name);
  return scenario;
}

static BscScenario *with_flags(const BscScenario *scenario, const Flags *flags, GError **error) {
  g_autoptr(JsonNode) document = bsc_scenario_copy_document(scenario);
  if (!apply_flags(document, flags, error))
    return NULL;
  g_autoptr(BscScenario) whole =
      bsc_scenario_new(g_steal_pointer(&document), bsc_scenario_folder(scenario), error);
  return whole && flags->filters ? choose_filters(whole, flags->filters, error)
                                 : g_steal_pointer(&whole);
}

static gboolean load_several(BscInvocation *invocation, char **names, const Flags *flags,
                             GError **error) {
  invocation->pins = bsc_pins_new();
  invocation->sources = g_ptr_array_new_with_free_func(g_free);
  for (; *names; names++) {
    g_ptr_array_add(invocation->sources, g_strdup(*names));
    if (!bsc_pins_read(invocation->pins, *names, error))
      return FALSE;
  }
  for (guint i = 0; i < invocation->pins->len; i++) {
    BscPin *pin = &g_array_index(invocation->pins, BscPin, i);
    BscScenario *scenario = with_flags(pin->scenario, flags, error);
    if (!scenario) {
      g_prefix_error(error, "%s: ", pin->name);
      return FALSE;
    }
    bsc_scenario_unref(pin->scenario);
    pin->scenario = scenario;
    g_ptr_array_extend_and_steal(invocation->sources, bsc_scenario_sources(scenario, NULL));
  }
  if (invocation->pins->len == 0)
    return bsc_fail(error, _("give one scenario: a file or a built-in example; see --help"));
  invocation->scenario = bsc_scenario_ref(g_array_index(invocation->pins, BscPin, 0).scenario);
  invocation->whole = bsc_scenario_ref(invocation->scenario);
  invocation->pool = bsc_pool_new((size_t)flags->threads);
  return TRUE;
}

gboolean bsc_invocation_parse(BscInvocation *invocation, const BscCommandInfo *info, int argc,
                              char **argv, GError **error) {
  g_auto(Flags)
      flags = {.streams = info->streams, .unready = info->unready, .model_only = info->model_only};
  const gboolean has_out = !info->streams && !info->prints;
  const int filtering =
      info->only_simulates || info->model_only ? G_OPTION_FLAG_HIDDEN : G_OPTION_FLAG_NONE;
  const GOptionEntry entries[] = {
      {"out", 'o', 0, G_OPTION_ARG_FILENAME, &invocation->out, info->out_help, info->out_name},
      {"data", 0, filtering, G_OPTION_ARG_FILENAME, &flags.data,
       info->streams ? N_("Read this file or serial port in place of standard input")
                     : N_("Read this record in place of the scenario’s"),
       N_("FILE")},
      {"filter", 0, filtering, G_OPTION_ARG_STRING_ARRAY, &flags.filters,
       info->streams ? N_("Run this filter, adding it if it is a type that the scenario lacks")
                     : N_("Run only this filter, adding it if it is a type that the scenario "
                          "lacks; repeatable"),
       N_("NAME")},
      {"set", 0, 0, G_OPTION_ARG_STRING_ARRAY, &flags.sets,
       N_("Replace the value at a dotted path, as in R.a=1e-6; repeatable"), N_("PATH=JSON")},
      {"seed", 0, 0, G_OPTION_ARG_STRING, &flags.seed, N_("Seed the filters and any simulation"),
       "N"},
      {"threads", 0, filtering, G_OPTION_ARG_INT, &flags.threads,
       N_("Use this many threads; the results do not depend on it"), "N"},
      {0},
  };
  g_autoptr(GOptionContext) context =
      g_option_context_new(info->takes_several ? _("SCENARIO…") : _("SCENARIO"));
  g_option_context_set_summary(context, info->summary);
  g_option_context_set_description(
      context, _("SCENARIO is a file, or one of the names that “bayescope-cli examples” lists."));
  if (info->options)
    g_option_context_add_main_entries(context, info->options, GETTEXT_PACKAGE);
  g_option_context_add_main_entries(context, entries + (has_out ? 0 : 1), GETTEXT_PACKAGE);
  if (!g_option_context_parse(context, &argc, &argv, error))
    return FALSE;
  if (argc != 2 && !info->takes_several)
    return bsc_fail(error, _("give one scenario: a file or a built-in example; see --help"));
  if (has_out && (!invocation->out || !*invocation->out))
    return bsc_fail(error, _("--out %s is needed"), info->out_name);
  if (flags.threads < 0 || flags.threads > BSC_MAX_THREADS)
    return bsc_fail(error, _("--threads: must be from 1 to %d"), BSC_MAX_THREADS);
  if (info->takes_several)
    return load_several(invocation, argv + 1, &flags, error);
  invocation->seeded = flags.seed != NULL;
  invocation->whole = load(argv[1], &flags, error);
  if (!invocation->whole)
    return FALSE;
  invocation->scenario = flags.filters ? choose_filters(invocation->whole, flags.filters, error)
                                       : bsc_scenario_ref(invocation->whole);
  if (!invocation->scenario)
    return FALSE;
  if (!info->works_without_filters && bsc_scenario_n_filters(invocation->scenario) == 0)
    return bsc_fail(error, _("%s: filters: there is none to run; add one, or give --filter ukf"),
                    argv[1]);
  invocation->sources = bsc_scenario_sources(invocation->whole, argv[1]);
  if (invocation->out && !info->writes_folder &&
      !bsc_output_check(invocation->out, invocation->sources, error))
    return FALSE;
  if (!bsc_model_prepare(bsc_scenario_model(invocation->scenario), error)) {
    g_prefix_error(error, "%s: ", argv[1]);
    return FALSE;
  }
  invocation->pool = bsc_pool_new((size_t)flags.threads);
  return TRUE;
}

BscDataset *bsc_invocation_load(const BscInvocation *invocation, GError **error) {
  if (!bsc_passes_check_memory(invocation->scenario, BSC_OUTPUTS_NAMED, invocation->pool, error))
    return NULL;
  const BscLoadOptions load = {.progress = bsc_terminal_progress, .progress_data = _("reading")};
  BscDataset *dataset = bsc_dataset_new(invocation->scenario, &load, error);
  if (dataset)
    bsc_terminal_notes(_("note"), dataset->notes);
  return dataset;
}

/* Every filter is set up before any runs, so that a bad setting is refused at once. */
GPtrArray *bsc_invocation_run(const BscInvocation *invocation, BscDataset *dataset,
                              GError **error) {
  enum { PROGRESS_STEPS = 200 };
  const size_t count = bsc_scenario_n_filters(invocation->scenario);
  g_autoptr(GPtrArray) passes = g_ptr_array_new_with_free_func((GDestroyNotify)bsc_pass_free);
  for (size_t i = 0; i < count; i++) {
    BscPass *pass =
        bsc_pass_new(invocation->scenario, dataset, i, BSC_OUTPUTS_NAMED, invocation->pool, error);
    if (!pass)
      return NULL;
    g_ptr_array_add(passes, pass);
  }
  for (size_t i = 0; i < count; i++)
    bsc_terminal_forewarn(bsc_pass_result(passes->pdata[i]));

  GPtrArray *results = g_ptr_array_new_with_free_func((GDestroyNotify)bsc_result_unref);
  for (size_t i = 0; i < count; i++) {
    g_autoptr(BscPass) pass = g_ptr_array_steal_index(passes, 0);
    BscResult *result = bsc_pass_result(pass);
    while (result->status == BSC_RESULT_RUNNING) {
      bsc_terminal_progress(((double)i + (double)result->rows / (double)dataset->rows) /
                                (double)count,
                            (gpointer)result->name);
      bsc_pass_advance(pass, result->rows + dataset->rows / PROGRESS_STEPS + 1, NULL);
    }
    g_ptr_array_add(results, bsc_result_ref(result));
  }
  return results;
}

void bsc_invocation_clear(BscInvocation *invocation) {
  g_clear_pointer(&invocation->scenario, bsc_scenario_unref);
  g_clear_pointer(&invocation->whole, bsc_scenario_unref);
  g_clear_pointer(&invocation->pool, bsc_pool_free);
  g_clear_pointer(&invocation->sources, g_ptr_array_unref);
  g_clear_pointer(&invocation->pins, g_array_unref);
  g_free(invocation->out);
}
