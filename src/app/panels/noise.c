/* The Noise panel: Q, R and the prior that all filters share. */
#include "app/panels/panels.h"

#include "app/panels/rows-pairs.h"

enum { MOST_UNSET_SENSORS = 8 };

typedef struct {
  BscForm *form;
  const char *path;
  GHashTable *shown;
} Map;

static void entry(const Map *map, const char *key) {
  if (!g_hash_table_add(map->shown, (gpointer)key))
    return;
  BscRow row = bsc_rows_entry(map->form, map->path, key);
  if (g_str_equal(map->path, "Q") || g_str_equal(map->path, "R"))
    row.controls[1] = (BscControl){
        BSC_CONTROL_SLIDER, row.controls[0].target, .label = row.controls[0].label,
        .number = bsc_value_number(bsc_form_value(map->form, row.controls[0].target), "")};
  bsc_form_row(map->form, row);
}

/* The entries that matter are there even when unset: the states by family, the unknowns and the
 * sensors by name. */
static void signal_entries(const Map *map, size_t index) {
  const BscScenario *scenario = bsc_form_scenario(map->form);
  const BscSignal *signal = &bsc_scenario_model(scenario)->signals[index];
  const BscValue entries = bsc_form_value(map->form, map->path);
  const gboolean of_sensors = g_str_equal(map->path, "R");
  const gboolean by_family = !of_sensors && signal->role == BSC_ROLE_STATE;
  const gboolean by_name =
      of_sensors ? bsc_scenario_n_listed(scenario, BSC_LIST_MEASURED) <= MOST_UNSET_SENSORS &&
                       bsc_scenario_lists(scenario, BSC_LIST_MEASURED, index) &&
                       !bsc_scenario_sensor(scenario, index).sd_column &&
                       !bsc_value_member(entries, signal->family).node
                 : bsc_scenario_lists(scenario, BSC_LIST_UNKNOWN, index) ||
                       (signal->role == BSC_ROLE_NOISE && g_str_equal(map->path, "Q"));
  if (by_family || bsc_value_member(entries, signal->family).node)
    entry(map, signal->family);
  if (by_name || bsc_value_member(entries, signal->name).node)
    entry(map, signal->name);
}

static void entries(BscForm *form, const char *path) {
  g_autoptr(GHashTable) shown = g_hash_table_new(g_str_hash, g_str_equal);
  const Map map = {form, path, shown};
  for (size_t i = 0; i < bsc_scenario_model(bsc_form_scenario(form))->n_signals; i++)
    signal_entries(&map, i);
  bsc_rows_add_entry(form, path);
}

gboolean bsc_panel_noise(BscForm *form, G_GNUC_UNUSED const BscPanelFacts *facts) {
  static const struct {
    const char *path, *symbol;
    gboolean starts_open;
  } maps[] = {{"Q", "<i>Q</i>", TRUE},
              {"R", "<i>R</i>", TRUE},
              {"P0", "<i>P</i>₀", FALSE},
              {"x0", "<i>x</i>₀", FALSE}};
  if (!bsc_form_panel(form, (BscRow){"noise", .title = _("Noise"),
                                     .detail = "<i>Q</i>, <i>R</i>, <i>P</i>₀, <i>x</i>₀"}))
    return FALSE;
  bsc_form_card(form, "propose");
  bsc_form_row(
      form,
      (BscRow){"propose", .title = _("From the record"),
               .help = _("Starting values, <i>P</i>₀, <i>Q</i> and <i>R</i>, each with its reason"),
               .controls = {{BSC_CONTROL_BUTTON, "propose", .label = _("Propose"),
                             .text = _("Propose"), .action = "win.propose"}}});
  for (size_t i = 0; i < G_N_ELEMENTS(maps); i++) {
    const BscSetting *setting = bsc_form_value(form, maps[i].path).setting;
    bsc_form_card(form, maps[i].path);
    if (!bsc_form_open(form,
                       (BscRow){maps[i].path, .title = bsc_rows_escape(form, _(setting->label)),
                                .detail = maps[i].symbol,
                                .help = bsc_rows_escape(form, _(setting->help)),
                                .starts_open = maps[i].starts_open}))
      continue;
    entries(form, maps[i].path);
    bsc_form_close(form);
  }
  bsc_form_card(form, "estimate");
  bsc_rows_correlations(form, "correlation");
  bsc_rows_setting(form, "estimate");
  bsc_rows_setting(form, "infer");
  return TRUE;
}
