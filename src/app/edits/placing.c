/* The edits behind a click on a frame's drawing. */
#include "app/edits/edits-private.h"
#include "app/edits/simulated-noise.h"
#include "app/edits/structure.h"
#include "models/structure/structure.h"

#include <math.h>

char *bsc_edit_free_name(const BscScenario *scenario, const char *stem) {
  for (size_t number = 1;; number++)
    if (bsc_model_find(bsc_scenario_model(scenario), BSC_KEY("%s%zu", stem, number)) == BSC_NONE)
      return g_strdup_printf("%s%zu", stem, number);
}

/* A force that acts already, for a new one to take after. */
static const char *find_model_load(const BscScenario *scenario) {
  const BscModel *model = bsc_scenario_model(scenario);
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_INPUTS); i++) {
    const size_t signal = bsc_scenario_listed(scenario, BSC_LIST_INPUTS, i);
    if (bsc_structure_input(bsc_model_structure(model), signal)->type == BSC_INPUT_FORCE)
      return model->signals[signal].name;
  }
  return NULL;
}

static void excite(const BscChange *change, const char *like, const char *name) {
  const BscValue loads = bsc_change_at(change, "data.simulate.excitation");
  JsonNode *load = NULL;
  for (size_t i = 0; !load && i < bsc_value_length(loads, ""); i++)
    if (g_strcmp0(bsc_value_text(bsc_value_item(loads, i), "input"), like) == 0)
      load = bsc_json_copy(bsc_value_item(loads, i).node);
  load = load ? load : bsc_json_parse("{\"type\": \"white\"}", NULL);
  bsc_json_set(load, "input", bsc_json_text(name), NULL);
  bsc_change_append(change, "data.simulate.excitation", load);
}

void bsc_change_add_load(const BscChange *change, const char *name, JsonNode *place) {
  static const char *const maps[] = {"P0", "Q", "estimate"};
  const char *like = find_model_load(change->before);
  const gboolean simulated = bsc_change_at(change, "data.simulate").node != NULL;
  const gboolean like_unknown =
      like && bsc_value_contains(bsc_change_at(change, ""), "unknown", like);
  JsonNode *input = bsc_json_object();
  bsc_json_set(input, "name", bsc_json_text(name), NULL);
  bsc_json_set(input, "at", place, NULL);
  bsc_change_append(change, "model.inputs", input);
  bsc_change_append(change, "inputs", bsc_json_text(name));
  if (simulated)
    excite(change, like, name);
  if (simulated && !like_unknown)
    return;
  bsc_change_append(change, "unknown", bsc_json_text(name));
  bsc_change_put(change, bsc_json_number(1), "P0.%s", name);
  bsc_change_put(change, bsc_json_number(.01), "Q.%s", name);
  for (size_t i = 0; like_unknown && i < G_N_ELEMENTS(maps); i++) {
    JsonNode *entry = bsc_value_member(bsc_change_at(change, maps[i]), like).node;
    if (entry)
      bsc_change_put(change, bsc_json_copy(entry), "%s.%s", maps[i], name);
  }
}

BscScenario *bsc_edit_place(const BscScenario *scenario, BscPlaceable what, BscSpot spot,
                            GError **error) {
  static const char *const stems[] = {"acc", "disp", "gauge", "strain", "force"};
  const BscFrameOptions *frame = &bsc_scenario_options(scenario)->model.structure.frame;
  const BscChange change = {bsc_scenario_copy_document(scenario), scenario};
  const gboolean measures = what <= BSC_PLACE_GAUGE && bsc_change_at(&change, "data.simulate").node;
  g_autofree char *name = bsc_edit_free_name(scenario, stems[what]);
  if (what == BSC_PLACE_LOAD) {
    bsc_change_add_load(&change, name, bsc_spot_json(frame, spot));
    bsc_simulated_noise_follow(change.document, scenario);
  } else {
    bsc_change_append(
        &change, "model.outputs",
        bsc_spot_output_json(frame, spot, (BscGauge)MIN(what, BSC_PLACE_GAUGE), name));
  }
  if (what != BSC_PLACE_LOAD && !measures)
    bsc_change_append(&change, "report", bsc_json_text(name));
  g_autoptr(GError) fault = NULL;
  g_autoptr(BscScenario) placed =
      bsc_scenario_new(change.document, bsc_scenario_folder(scenario), &fault);
  if (fault && bsc_error_key(fault) && g_str_has_suffix(bsc_error_key(fault), ".at"))
    bsc_fail(error,
             _("A support holds this point still. Click a little further along the member."));
  else if (fault)
    g_propagate_error(error, g_steal_pointer(&fault));
  if (!placed || !measures)
    return g_steal_pointer(&placed);
  return bsc_edit_sensor(placed, bsc_model_find(bsc_scenario_model(placed), name),
                         BSC_SENSOR_MEASURED, error);
}

static gboolean is_of_kind(const BscScenario *scenario, const BscOutputOptions *output,
                           BscPlaceable what) {
  const size_t signal = bsc_model_find(bsc_scenario_model(scenario), output->name);
  if (what == BSC_PLACE_ACCELEROMETER || what == BSC_PLACE_DISPLACEMENT)
    return output->type ==
           (what == BSC_PLACE_DISPLACEMENT ? BSC_OUTPUT_DISPLACEMENT : BSC_OUTPUT_ACCELERATION);
  return output->member > 0 &&
         (bsc_sensor_use(scenario, signal) == BSC_SENSOR_OFF) == (what == BSC_PLACE_VIRTUAL_GAUGE);
}

char *bsc_edit_find_placed(const BscScenario *scenario, BscPlaceable what, BscNodeOptions point,
                           double reach) {
  const BscStructureOptions *structure = &bsc_scenario_options(scenario)->model.structure;
  const BscFrameOptions *frame = &structure->frame;
  const gboolean of_loads = what == BSC_PLACE_LOAD;
  for (size_t i = of_loads ? structure->inputs.count : structure->outputs.count; i-- > 0;) {
    const BscSpot spot = of_loads ? bsc_spot_of_place(frame, &structure->inputs.items[i].at)
                                  : bsc_spot_of_output(frame, &structure->outputs.items[i]);
    if (spot.member == BSC_NONE ||
        (!of_loads && !is_of_kind(scenario, &structure->outputs.items[i], what)))
      continue;
    const BscNodeOptions there = bsc_spot_point(frame, spot);
    if (hypot(there.x - point.x, there.y - point.y) <= reach)
      return g_strdup_printf("model.%s.%zu", of_loads ? "inputs" : "outputs", i);
  }
  return NULL;
}

BscScenario *bsc_edit_unplace(const BscScenario *scenario, const char *path, GError **error) {
  g_autoptr(JsonNode) document = bsc_scenario_copy_document(scenario);
  if (!bsc_edit_apply(bsc_edit_remove, &(BscChange){document, scenario, path}, error))
    return NULL;
  return bsc_scenario_new(g_steal_pointer(&document), bsc_scenario_folder(scenario), error);
}
