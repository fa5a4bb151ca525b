#include "teaching/events.h"

#include "base/error.h"
#include "models/chain.h"
#include "models/structure/structure.h"
#include "settings/json.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

static const double stiffness_kept = .7;
/* A blow adds this many standard deviations to the mass's velocity, over this many rows. */
static const double blow_size = 3, blow_rows = 4;

static const struct {
  const char *list, *key;
} places[BSC_N_EVENTS] = {{"data.simulate.damage", "parameter"},
                          {"data.simulate.excitation", "input"},
                          {"data.simulate.faults", "sensor"}};

static double true_value(const BscScenario *scenario, size_t signal) {
  if (signal == BSC_NONE)
    return 0;
  const BscSignal *parameter = &bsc_scenario_model(scenario)->signals[signal];
  return bsc_signal_value(&bsc_scenario_options(scenario)->data.simulate.parameters, parameter,
                          parameter->value);
}

/* What a filter is estimating comes first, as there the class can see the change being found. */
static void list_springs(const BscScenario *scenario, const BscChain *chain, GArray *targets) {
  guint n_unknown = 0;
  for (size_t i = 0; i < chain->n_masses; i++) {
    const size_t springs[] = {chain->links[i].kc, chain->links[i].k};
    for (size_t j = 0; j < G_N_ELEMENTS(springs); j++)
      if (true_value(scenario, springs[j]) != 0)
        g_array_insert_val(
            targets,
            bsc_scenario_lists(scenario, BSC_LIST_UNKNOWN, springs[j]) ? n_unknown++ : targets->len,
            springs[j]);
  }
}

/* Its parts and its links' springs, or its forces. */
static void list_structure(const BscScenario *scenario, const BscStructure *structure,
                           BscEvent event, GArray *targets) {
  guint n_unknown = 0;
  for (size_t i = 0; event == BSC_EVENT_WEAKEN && i < structure->n_terms; i++) {
    const size_t signal = structure->terms[i].signal;
    if (!structure->terms[i].damps && true_value(scenario, signal) != 0)
      g_array_insert_val(targets,
                         bsc_scenario_lists(scenario, BSC_LIST_UNKNOWN, signal) ? n_unknown++
                                                                                : targets->len,
                         signal);
  }
  for (size_t i = structure->first_input; i < structure->first_output; i++)
    if (event == BSC_EVENT_STRIKE && bsc_structure_input(structure, i)->type == BSC_INPUT_FORCE)
      g_array_append_val(targets, i);
}

GArray *bsc_event_targets(const BscScenario *scenario, BscEvent event, GError **error) {
  static const char *const reasons[BSC_N_EVENTS] = {
      N_("This model has no spring to weaken."),
      N_("This model has no mass to strike."),
      N_("No sensor is in use, so there is none to break."),
  };
  static const char *const structure_reasons[BSC_N_EVENTS] = {
      N_("This structure has no part or link to weaken. Add one in the System panel."),
      N_("A blow lands where a force acts, and this structure has none."),
  };
  if (!bsc_scenario_options(scenario)->data.simulated) {
    bsc_fail(error, _("This record comes from a file, so what happened cannot be changed. Events "
                      "need a simulated record."));
    return NULL;
  }
  const BscChain *chain = bsc_scenario_chain(scenario);
  g_autoptr(GArray) targets = g_array_new(FALSE, FALSE, sizeof(size_t));
  if (event == BSC_EVENT_WEAKEN && chain)
    list_springs(scenario, chain, targets);
  if (bsc_model_structure(bsc_scenario_model(scenario)))
    list_structure(scenario, bsc_model_structure(bsc_scenario_model(scenario)), event, targets);
  for (size_t i = 0; event == BSC_EVENT_STRIKE && chain && i < chain->n_masses; i++)
    g_array_prepend_val(targets, chain->links[i].f);
  for (size_t i = 0;
       event == BSC_EVENT_BREAK && i < bsc_scenario_n_listed(scenario, BSC_LIST_MEASURED); i++) {
    const size_t signal = bsc_scenario_listed(scenario, BSC_LIST_MEASURED, i);
    g_array_append_val(targets, signal);
  }
  if (targets->len > 0)
    return g_steal_pointer(&targets);
  const gboolean own =
      bsc_model_structure(bsc_scenario_model(scenario)) && structure_reasons[event];
  bsc_fail(error, "%s", _((own ? structure_reasons : reasons)[event]));
  return NULL;
}

/* So that the saved scenario reads well. */
static JsonNode *rounded(double value, const char *format) {
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  return bsc_json_number(g_ascii_strtod(g_ascii_formatd(text, sizeof text, format, value), NULL));
}

static double spread(const BscDataset *dataset, size_t signal, double at_rest) {
  const double *truth = dataset->truth[signal];
  const double deviation = truth ? gsl_stats_sd(truth, 1, dataset->rows) : 0;
  return deviation > 0 ? deviation : at_rest;
}

/* The usual momentum of the mass that a force acts on, or of the mode that it moves most. */
static double momentum(const BscScenario *scenario, const BscDataset *dataset, size_t force) {
  const BscChain *chain = bsc_scenario_chain(scenario);
  if (chain) {
    const size_t mass = chain->model.signals[force].number - 1;
    return true_value(scenario, chain->links[mass].m) *
           spread(dataset, chain->n_masses + mass, 1e-3);
  }
  const BscStructure *structure = bsc_model_structure(bsc_scenario_model(scenario));
  const double *load = structure->reduction->loads[force - structure->first_input]->modal;
  double largest = 0, found = 1;
  for (size_t i = 0; i < structure->n_modes; i++) {
    const double rate = spread(dataset, structure->n + i, 1e-3);
    found = rate * fabs(load[i]) > largest ? rate / fabs(load[i]) : found;
    largest = fmax(largest, rate * fabs(load[i]));
  }
  return found;
}

static void describe_blow(const BscScenario *scenario, const BscDataset *dataset, size_t force,
                          JsonNode *entry) {
  const double width = blow_rows * bsc_scenario_options(scenario)->data.simulate.dt;
  const double impulse = blow_size * momentum(scenario, dataset, force);
  bsc_json_set(entry, "type", bsc_json_text("impulse"), NULL);
  bsc_json_set(entry, "amplitude", rounded(impulse / width, "%.2g"), NULL);
  bsc_json_set(entry, "width", rounded(width, "%.12g"), NULL);
  bsc_json_set(entry, "recorded", bsc_json_boolean(FALSE), NULL);
}

BscScenario *bsc_event_add(const BscScenario *scenario, const BscDataset *dataset, BscEvent event,
                           size_t target, size_t row, GError **error) {
  g_autoptr(GArray) targets = bsc_event_targets(scenario, event, error);
  if (!targets || !bsc_model_prepare(bsc_scenario_model(scenario), error))
    return NULL;
  if (row + 1 >= dataset->rows) {
    bsc_fail(error, _("The record is at its end. Run it again, or go back in time first."));
    return NULL;
  }
  const BscValue root = bsc_scenario_root(scenario);
  JsonNode *entry = bsc_json_object();
  bsc_json_set(entry, places[event].key,
               bsc_json_text(bsc_scenario_model(scenario)->signals[target].name), NULL);
  if (event == BSC_EVENT_WEAKEN) {
    bsc_json_set(entry, "factor", bsc_json_number(stiffness_kept), NULL);
  } else if (event == BSC_EVENT_STRIKE) {
    describe_blow(scenario, dataset, target, entry);
  } else {
    bsc_json_set(entry, "type", bsc_json_text("bias"), NULL);
    bsc_json_set(entry, "size", rounded(spread(dataset, target, 1), "%.2g"), NULL);
  }
  /* By the simulation's own clock, which data.rows and data.dt do not touch. */
  const double start = (double)(bsc_dataset_record_row(dataset, row) + 1) *
                       bsc_scenario_options(scenario)->data.simulate.dt;
  bsc_json_set(entry, "start", rounded(start, "%.15g"), NULL);

  JsonNode *document = bsc_scenario_copy_document(scenario);
  if (!bsc_value_is_set(root, places[event].list))
    bsc_json_set(document, places[event].list, bsc_json_list(), NULL);
  g_autofree char *path =
      g_strdup_printf("%s.%zu", places[event].list, bsc_value_length(root, places[event].list));
  bsc_json_set(document, path, entry, NULL);
  return bsc_scenario_new(document, bsc_scenario_folder(scenario), error);
}

/* The document with only the first `count` entries of the list, which has at most one more. */
static char *print_cut(const BscScenario *scenario, const char *list, size_t count) {
  g_autoptr(JsonNode) document = bsc_scenario_copy_document(scenario);
  g_autofree char *path = count > 0 ? g_strdup_printf("%s.%zu", list, count) : g_strdup(list);
  bsc_json_set(document, path, NULL, NULL);
  return bsc_json_print(document);
}

gboolean bsc_events_alone_differ(const BscScenario *a, const BscScenario *b) {
  for (size_t i = 0; i < BSC_N_EVENTS; i++) {
    const size_t in_a = bsc_value_length(bsc_scenario_root(a), places[i].list);
    const size_t in_b = bsc_value_length(bsc_scenario_root(b), places[i].list);
    const size_t shared = MIN(in_a, in_b);
    if (MAX(in_a, in_b) != shared + 1)
      continue;
    const BscValue list = bsc_value_at(bsc_scenario_root(in_a > in_b ? a : b), places[i].list);
    g_autofree char *rest_of_a = print_cut(a, places[i].list, shared);
    g_autofree char *rest_of_b = print_cut(b, places[i].list, shared);
    return bsc_value_number(bsc_value_item(list, shared), "start") > 0 &&
           g_str_equal(rest_of_a, rest_of_b);
  }
  return FALSE;
}
