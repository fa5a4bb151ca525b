#include "tuning/knob.h"

#include "base/error.h"
#include "scenario/scenario-system.h"
#include "settings/json.h"

gboolean bsc_noise_applies(const BscScenario *scenario, BscNoise noise, size_t signal) {
  const BscSignal *described = &bsc_scenario_model(scenario)->signals[signal];
  if (noise == BSC_NOISE_R)
    return bsc_scenario_lists(scenario, BSC_LIST_MEASURED, signal) &&
           !bsc_scenario_sensor(scenario, signal).sd_column;
  if (described->role == BSC_ROLE_NOISE)
    return noise == BSC_NOISE_Q;
  return (described->role == BSC_ROLE_STATE ||
          bsc_scenario_lists(scenario, BSC_LIST_UNKNOWN, signal)) &&
         (noise == BSC_NOISE_Q ||
          bsc_scenario_estimate(scenario, signal).prior == BSC_PRIOR_NORMAL);
}

gboolean bsc_knob_in_force(const BscScenario *scenario, size_t filter, BscNoise noise,
                           size_t signal, BscKnob *knob) {
  const BscEntry entry = bsc_scenario_find_entry(scenario, filter, noise, signal);
  *knob = (BscKnob){noise, entry.owner, signal, entry.family, entry.value};
  return entry.exists;
}

GArray *bsc_knobs_list(const BscScenario *scenario, size_t filter, gboolean unlisted) {
  GArray *knobs = g_array_new(FALSE, FALSE, sizeof(BscKnob));
  for (BscNoise noise = 0; noise < BSC_N_NOISES; noise++)
    for (size_t signal = 0; signal < bsc_scenario_model(scenario)->n_signals; signal++) {
      BscKnob knob;
      if (bsc_noise_applies(scenario, noise, signal) &&
          (noise == BSC_NOISE_R || !bsc_scenario_frees_input(scenario, filter, signal)) &&
          (bsc_knob_in_force(scenario, filter, noise, signal, &knob) || unlisted) &&
          bsc_knobs_find(knobs, scenario, &knob) == BSC_NONE)
        g_array_append_val(knobs, knob);
    }
  return knobs;
}

size_t bsc_knobs_find(const GArray *knobs, const BscScenario *scenario, const BscKnob *knob) {
  for (guint i = 0; i < knobs->len; i++) {
    const BscKnob *other = &g_array_index(knobs, BscKnob, i);
    if (other->noise == knob->noise && other->owner == knob->owner &&
        g_str_equal(bsc_knob_key(scenario, other), bsc_knob_key(scenario, knob)))
      return i;
  }
  return BSC_NONE;
}

void bsc_knobs_map_system(const GArray *knobs, const BscScenario *scenario, size_t filter,
                          const BscSystem *system, size_t *q, size_t *r) {
  BscKnob knob;
  for (size_t i = 0; i < system->size; i++) {
    const BscComponent *component = &system->components[i];
    const size_t owner = component->process == BSC_PROCESS_RATE ? component->partner : i;
    bsc_knob_in_force(scenario, filter, BSC_NOISE_Q, system->components[owner].signal, &knob);
    q[i] = bsc_knobs_find(knobs, scenario, &knob);
  }
  for (size_t i = 0; i < system->n_measured; i++) {
    bsc_knob_in_force(scenario, filter, BSC_NOISE_R, system->measured[i].signal, &knob);
    r[i] = system->sensors[i].own_deviation ? BSC_NONE : bsc_knobs_find(knobs, scenario, &knob);
  }
}

gboolean bsc_knob_named(const BscScenario *scenario, size_t filter, const char *name, BscKnob *knob,
                        GError **error) {
  g_autoptr(GArray) knobs = bsc_knobs_list(scenario, filter, TRUE);
  g_autoptr(GString) known = g_string_new(NULL);
  for (guint i = 0; i < knobs->len; i++) {
    *knob = g_array_index(knobs, BscKnob, i);
    g_autofree char *own = bsc_knob_name(scenario, knob);
    if (g_str_equal(own, name))
      return TRUE;
    g_string_append_printf(known, i > 0 ? ", %s" : "%s", own);
  }
  return bsc_fail(error, _("“%s” is not an entry that filter “%s” uses; those are %s"), name,
                  bsc_scenario_filter_name(scenario, filter), known->str);
}

const char *bsc_knob_key(const BscScenario *scenario, const BscKnob *knob) {
  const BscSignal *signal = &bsc_scenario_model(scenario)->signals[knob->signal];
  return knob->family ? signal->family : signal->name;
}

char *bsc_knob_name(const BscScenario *scenario, const BscKnob *knob) {
  return g_strconcat(bsc_noise_keys[knob->noise], ".", bsc_knob_key(scenario, knob), NULL);
}

char *bsc_knob_path(const BscScenario *scenario, const BscKnob *knob) {
  g_autofree char *name = bsc_knob_name(scenario, knob);
  return knob->owner == BSC_NONE ? g_steal_pointer(&name)
                                 : g_strdup_printf("filters.%zu.%s", knob->owner, name);
}

void bsc_knob_list_name(GString *names, const BscScenario *scenario, const BscKnob *knob) {
  g_autofree char *name = bsc_knob_name(scenario, knob);
  g_string_append_printf(names, "%s%s", names->len ? ", " : "", name);
}

gboolean bsc_knob_is_locked(const BscScenario *scenario, const BscKnob *knob) {
  const BscTextList *locked = &bsc_scenario_options(scenario)->tuning.locked;
  g_autofree char *name = bsc_knob_name(scenario, knob);
  return bsc_texts_contain(locked, name) || bsc_texts_contain(locked, bsc_noise_keys[knob->noise]);
}

static void add_name(GPtrArray *names, const char *name) {
  if (!g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL))
    g_ptr_array_add(names, g_strdup(name));
}

static void add_entries(GPtrArray *names, const BscScenario *scenario, size_t filter,
                        BscNoise noise) {
  g_autoptr(GArray) knobs = bsc_knobs_list(scenario, filter, noise == BSC_NOISE_Q);
  for (guint i = 0; i < knobs->len; i++) {
    const BscKnob *knob = &g_array_index(knobs, BscKnob, i);
    g_autofree char *name = bsc_knob_name(scenario, knob);
    if (knob->noise == noise)
      add_name(names, name);
  }
}

BscScenario *bsc_knob_lock(const BscScenario *scenario, const BscKnob *knob, gboolean locked,
                           GError **error) {
  const BscTextList *before = &bsc_scenario_options(scenario)->tuning.locked;
  g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
  for (size_t i = 0; i < before->count; i++) {
    const char *other = before->items[i];
    if (locked || !g_str_equal(other, bsc_noise_keys[knob->noise])) {
      add_name(names, other);
      continue;
    }
    /* To free one entry of a locked map, the others are locked by name, in every filter. */
    add_entries(names, scenario, BSC_NONE, knob->noise);
    for (size_t filter = 0; filter < bsc_scenario_n_filters(scenario); filter++)
      add_entries(names, scenario, filter, knob->noise);
  }

  g_autofree char *name = bsc_knob_name(scenario, knob);
  JsonNode *list = bsc_json_list();
  for (guint i = 0; i < names->len; i++)
    if (!g_str_equal(names->pdata[i], name))
      json_array_add_string_element(json_node_get_array(list), names->pdata[i]);
  if (locked)
    json_array_add_string_element(json_node_get_array(list), name);
  return bsc_scenario_with(scenario, "tuning.locked", list, error);
}

BscScenario *bsc_knobs_apply(const BscScenario *scenario, const BscKnob *knobs, size_t count,
                             GError **error) {
  g_autoptr(JsonNode) document = bsc_scenario_copy_document(scenario);
  for (size_t i = 0; i < count; i++) {
    g_autofree char *path = bsc_knob_path(scenario, &knobs[i]);
    if (!bsc_json_set(document, path, bsc_json_number(knobs[i].value), error))
      return NULL;
  }
  return bsc_scenario_new(g_steal_pointer(&document), bsc_scenario_folder(scenario), error);
}

double bsc_round_variance(double value) {
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  value = CLAMP(value, 1 / BSC_MAX_VARIANCE, BSC_MAX_VARIANCE);
  return g_ascii_strtod(g_ascii_formatd(text, sizeof text, "%.2e", value), NULL);
}
