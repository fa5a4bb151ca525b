/* The Filters panel. */
#include "app/panels/panels.h"

#include "app/swatch.h"
#include "figures/symbol.h"
#include "filters/registry.h"

static void settings(BscForm *form, const char *path) {
  const BscValue filter = bsc_form_value(form, path);
  BscRow name = bsc_rows_describe(form, bsc_form_printf(form, "%s.name", path));
  name.style = BSC_ROW_PLAIN;
  name.controls[0].placeholder = bsc_value_text(filter, "type");
  name.controls[0].drafts = FALSE;
  bsc_form_row(form, name);
  BscRow type = bsc_rows_describe(form, bsc_form_printf(form, "%s.type", path));
  type.controls[0].edit = bsc_edit_filter_type;
  type.help = NULL;
  bsc_form_row(form, type);
  g_autoptr(GString) except = g_string_new("name type hidden x0 P0 Q R");
  for (const BscSetting *member = bsc_filter_setting.members; member->key; member++)
    if (!bsc_value_matters(filter, member->key))
      g_string_append_printf(except, " %s", member->key);
  bsc_rows_members(form, path, except->str);

  static const char *const maps[] = {"Q", "R", "P0", "x0"};
  size_t own = 0;
  for (size_t i = 0; i < G_N_ELEMENTS(maps); i++)
    own += bsc_value_length(filter, maps[i]);
  if (!bsc_form_open(form, (BscRow){bsc_form_printf(form, "%s.noise", path),
                                    .title = _("Its own noise and prior"),
                                    .detail = own ? bsc_form_printf(form, "%zu", own) : NULL,
                                    .help = _("In place of those in the Noise panel")}))
    return;
  for (size_t i = 0; i < G_N_ELEMENTS(maps); i++)
    bsc_rows_setting(form, bsc_form_printf(form, "%s.%s", path, maps[i]));
  bsc_form_close(form);
}

/* A filter that is only in the draft has none yet. */
static BscColor filter_color(BscForm *form, size_t index) {
  const BscScenario *scenario = bsc_form_scenario(form);
  return index < bsc_scenario_n_filters(scenario) ? bsc_filter_color(scenario, index)
                                                  : BSC_COLOR_FRAME;
}

static void filter_group(BscForm *form, size_t index, gboolean is_full) {
  const char *path = bsc_form_printf(form, "filters.%zu", index);
  const BscValue filter = bsc_form_value(form, path);
  const char *name = bsc_value_is_set(filter, "name")
                         ? bsc_value_text(filter, "name")
                         : bsc_filter_class_find(bsc_value_text(filter, "type"))->label;
  const gboolean hidden = bsc_value_boolean(filter, "hidden");
  g_autofree char *swatch = bsc_swatch_markup(filter_color(form, index), name);
  const BscRow row = {
      path, .title = bsc_form_printf(form, hidden ? "<span alpha='45%%'>%s</span>" : "%s", swatch),
      .tooltip = bsc_rows_choice_label(bsc_value_at(filter, "type")),
      .controls = {
          {BSC_CONTROL_ICON, bsc_form_printf(form, "%s.hidden", path), NULL,
           bsc_form_printf(form, hidden ? _("Show %s") : _("Hide %s"), name),
           hidden ? "view-conceal-symbolic" : "view-reveal-symbolic", .active = hidden},
          {BSC_CONTROL_ICON, path, bsc_edit_duplicate_filter,
           bsc_form_printf(form, _("Duplicate %s"), name), "edit-copy-symbolic",
           .disabled = is_full},
          bsc_rows_remover(path, bsc_form_printf(form, _("Remove %s"), name)),
      }};
  if (bsc_form_open(form, row)) {
    settings(form, path);
    bsc_form_close(form);
  }
}

static void type_options(BscForm *form, G_GNUC_UNUSED const char *target, GArray *options) {
  bsc_rows_choice_options(form, "filters.0.type", options);
}

gboolean bsc_panel_filters(BscForm *form, G_GNUC_UNUSED const BscPanelFacts *facts) {
  const size_t count = bsc_value_length(bsc_form_value(form, "filters"), "");
  if (!bsc_form_panel(form,
                      (BscRow){"filters", .title = _("Filters"),
                               .detail = bsc_form_printf(form, "%zu", count), .starts_open = TRUE}))
    return FALSE;
  for (size_t i = 0; i < count; i++)
    filter_group(form, i, count >= BSC_MAX_FILTERS);
  BscControl add = bsc_rows_adder("filters", _("Add a Filter"), bsc_edit_add_filter);
  add.options = type_options;
  add.opens = bsc_form_printf(form, "filters.%zu", count);
  add.disabled = count >= BSC_MAX_FILTERS;
  bsc_form_row(form, (BscRow){"filters.+", .controls = {add}});
  return TRUE;
}
