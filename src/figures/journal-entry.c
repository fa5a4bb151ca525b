/* Entries of "figures": reading and replacing them, and writing one from a figure on screen. */
#include "figures/journal.h"

#include "chart/autoscale.h"
#include "settings/json.h"

const BscFigureOptions *bsc_scenario_figure(const BscScenario *scenario, const char *view) {
  static const BscFigureOptions defaults = {0};
  const BscScenarioOptions *options = bsc_scenario_options(scenario);
  const size_t index = bsc_keys_find(&options->figures.keys, view);
  return index == BSC_NONE ? &defaults : &options->figures.items[index];
}

JsonObject *bsc_scenario_copy_figure(const BscScenario *scenario, const char *view) {
  JsonNode *entry =
      bsc_value_member(bsc_value_at(bsc_scenario_root(scenario), "figures"), view).node;
  g_autoptr(JsonNode) copy = entry ? bsc_json_copy(entry) : bsc_json_object();
  return json_node_dup_object(copy);
}

BscScenario *bsc_scenario_with_figure(const BscScenario *scenario, const char *view,
                                      JsonObject *entry, GError **error) {
  g_autoptr(JsonNode) borrowed = json_node_init_object(json_node_alloc(), entry);
  g_autofree char *path = g_strconcat("figures.", view, NULL);
  JsonNode *document = bsc_scenario_copy_document(scenario);
  bsc_json_set(document, path, json_object_get_size(entry) > 0 ? bsc_json_copy(borrowed) : NULL,
               NULL);
  if (bsc_value_length((BscValue){&bsc_scenario_setting, document}, "figures") == 0)
    bsc_json_set(document, "figures", NULL, NULL);
  return bsc_scenario_new(document, bsc_scenario_folder(scenario), error);
}

static void set_text(JsonObject *entry, const char *key, const char *text) {
  if (text)
    json_object_set_string_member(entry, key, text);
}

static void set_range(JsonObject *object, const char *low, const char *high,
                      const BscAxisState *state) {
  if (!state->zoomed)
    return;
  json_object_set_double_member(object, low, state->range.low);
  json_object_set_double_member(object, high, state->range.high);
}

static void describe_axes(const BscFigure *figure, const BscChart *chart, JsonObject *entry,
                          JsonObject *all_axes) {
  const BscAxisState *x = bsc_view_state_axis(figure->state, chart, BSC_AXIS_X);
  const BscAxisState *y = bsc_view_state_axis(figure->state, chart, BSC_AXIS_Y);
  g_autoptr(JsonObject) axes = json_object_new();
  set_range(chart->timed ? entry : axes, chart->timed ? "from" : "left",
            chart->timed ? "to" : "right", x);
  set_range(axes, "bottom", "top", y);
  for (BscAxisId axis = BSC_AXIS_X; axis <= BSC_AXIS_Y; axis++)
    if (bsc_axis_is_log(figure, chart, axis) != chart->axes[axis].log)
      json_object_set_boolean_member(axes, axis == BSC_AXIS_X ? "log_x" : "log_y",
                                     !chart->axes[axis].log);
  if (json_object_get_size(axes) > 0)
    json_object_set_object_member(all_axes, chart->id, g_steal_pointer(&axes));
}

static void list_hidden(const BscFigure *figure, const BscChart *chart, JsonArray *hidden,
                        GHashTable *listed) {
  for (size_t i = 0; i < chart->layers->len; i++) {
    const char *key = bsc_chart_layer(chart, i)->style.key;
    if (bsc_view_state_is_hidden(figure->state, key) && g_hash_table_add(listed, (gpointer)key))
      json_array_add_string_element(hidden, bsc_figure_series_name(figure, key));
  }
}

void bsc_journal_describe(const BscFigure *figure, const char *chart, JsonObject *entry) {
  static const char *const keys[] = {"signals", "filter", "stage", "row",  "runs",
                                     "chart",   "from",   "to",    "axes", "hidden"};
  for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
    json_object_remove_member(entry, keys[i]);
  const BscSubject *subject = bsc_figure_subject(figure);
  set_text(entry, "signals", subject->signals);
  set_text(entry, "filter", subject->filter);
  set_text(entry, "stage", subject->stage);
  set_text(entry, "chart", chart);
  if (subject->has_row)
    json_object_set_member(entry, "row", bsc_json_number((double)subject->row));
  if (subject->runs > 0)
    json_object_set_member(entry, "runs", bsc_json_number((double)subject->runs));
  g_autoptr(JsonObject) axes = json_object_new();
  g_autoptr(JsonArray) hidden = json_array_new();
  g_autoptr(GHashTable) listed = g_hash_table_new(g_str_hash, g_str_equal);
  for (size_t i = 0; i < bsc_figure_count(figure); i++) {
    describe_axes(figure, bsc_figure_chart(figure, i), entry, axes);
    list_hidden(figure, bsc_figure_chart(figure, i), hidden, listed);
  }
  if (json_object_get_size(axes) > 0)
    json_object_set_object_member(entry, "axes", g_steal_pointer(&axes));
  if (json_array_get_length(hidden) > 0)
    json_object_set_array_member(entry, "hidden", g_steal_pointer(&hidden));
}
