#include "tuning/knob-edits.h"

#include "base/error.h"
#include "settings/json.h"
#include "tuning/trial.h"

static void put(JsonNode *document, const BscScenario *scenario, BscKnob knob, gboolean present) {
  g_autofree char *path = bsc_knob_path(scenario, &knob);
  bsc_json_set(document, path, present ? bsc_json_number(knob.value) : NULL, NULL);
}

static gboolean is_kin(const BscScenario *scenario, const BscKnob *knob, size_t signal) {
  const BscSignal *signals = bsc_scenario_model(scenario)->signals;
  return g_str_equal(signals[signal].family, signals[knob->signal].family) &&
         bsc_noise_applies(scenario, knob->noise, signal);
}

/* A shared entry for a signal outranks a filter's own for the family, so those are split too. */
static void split(JsonNode *document, const BscScenario *scenario, const BscKnob *knob,
                  size_t signal) {
  BscKnob part;
  for (size_t f = 0; f < bsc_scenario_n_filters(scenario); f++) {
    bsc_knob_in_force(scenario, f, knob->noise, signal, &part);
    if (part.family && (knob->owner == BSC_NONE || knob->owner == f)) {
      part.family = FALSE;
      put(document, scenario, part, TRUE);
    }
  }
}

/* Returns whether the family has more than one signal. */
static gboolean regroup(JsonNode *document, const BscScenario *scenario, const BscKnob *knob) {
  size_t members = 0;
  for (size_t signal = 0; signal < bsc_scenario_model(scenario)->n_signals; signal++) {
    if (!is_kin(scenario, knob, signal))
      continue;
    members++;
    if (knob->family)
      split(document, scenario, knob, signal);
    else
      put(document, scenario, (BscKnob){knob->noise, knob->owner, signal, FALSE, 0}, FALSE);
  }
  return members > 1;
}

BscScenario *bsc_knob_edit(const BscScenario *scenario, size_t filter, const BscKnob *knob,
                           BscKnobEdit edit) {
  g_autoptr(JsonNode) document = bsc_scenario_copy_document(scenario);
  BscKnob wanted = *knob, found;
  if (edit == BSC_KNOB_SPLIT || edit == BSC_KNOB_JOIN) {
    wanted.family = edit == BSC_KNOB_JOIN;
    if (wanted.family == knob->family || !regroup(document, scenario, knob))
      return NULL;
  } else {
    wanted.owner = edit == BSC_KNOB_OWN ? filter : BSC_NONE;
    if (wanted.owner == knob->owner)
      return NULL;
    if (edit == BSC_KNOB_SHARE)
      put(document, scenario, *knob, FALSE);
  }
  put(document, scenario, wanted, TRUE);
  g_autoptr(BscScenario) edited =
      bsc_scenario_new(g_steal_pointer(&document), bsc_scenario_folder(scenario), NULL);
  const gboolean in_force = edited &&
                            bsc_knob_in_force(edited, filter, knob->noise, knob->signal, &found) &&
                            found.owner == wanted.owner && found.family == wanted.family;
  return in_force ? g_steal_pointer(&edited) : NULL;
}

static void copy_noise(JsonNode *to, const char *prefix, BscValue from) {
  for (BscNoise noise = 0; noise < BSC_N_NOISES; noise++) {
    JsonNode *map = bsc_value_member(from, bsc_noise_keys[noise]).node;
    bsc_json_set(to, BSC_KEY("%s%s", prefix, bsc_noise_keys[noise]),
                 map ? bsc_json_copy(map) : NULL, NULL);
  }
}

BscScenario *bsc_scenario_with_noise(const BscScenario *scenario, const BscScenario *source,
                                     GError **error) {
  JsonNode *document = bsc_scenario_copy_document(scenario);
  copy_noise(document, "", bsc_scenario_root(source));
  for (size_t f = 0; f < bsc_scenario_n_filters(scenario); f++)
    for (size_t own = 0; own < bsc_scenario_n_filters(source); own++)
      if (g_str_equal(bsc_scenario_filter_name(scenario, f), bsc_scenario_filter_name(source, own)))
        copy_noise(document, BSC_KEY("filters.%zu.", f), bsc_scenario_filter_value(source, own));
  return bsc_scenario_new(document, bsc_scenario_folder(scenario), error);
}

char *bsc_scenario_tuning_context(const BscScenario *scenario, size_t filter) {
  static const char *const idle[] = {"title",      "description", "figures",       "tuning",
                                     "validation", "fatigue",     "filters.hidden"};
  g_autoptr(JsonNode) document = bsc_scenario_copy_document(scenario);
  bsc_json_set(document, "filters", bsc_json_copy(bsc_scenario_filter_value(scenario, filter).node),
               NULL);
  for (BscNoise noise = 0; noise < BSC_N_NOISES; noise++) {
    bsc_json_set(document, bsc_noise_keys[noise], NULL, NULL);
    bsc_json_set(document, BSC_KEY("filters.%s", bsc_noise_keys[noise]), NULL, NULL);
  }
  for (size_t i = 0; i < G_N_ELEMENTS(idle); i++)
    bsc_json_set(document, idle[i], NULL, NULL);
  g_autofree char *text = json_to_string(document, FALSE);
  return g_strdup_printf("%s %s %a", text, bsc_scenario_folder(scenario),
                         bsc_scenario_window_fit(scenario));
}
