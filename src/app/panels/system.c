/* The System panel: the model, which of its parameters and inputs are unknown, and its modes. */
#include "app/panels/panels.h"

#include "app/panels/rows-masses.h"
#include "app/panels/rows-prior.h"
#include "app/panels/rows-structure.h"
#include "base/number.h"
#include "figures/symbol.h"
#include "models/modes.h"
#include "models/structure/structure.h"
#include "scenario/equation-text.h"

enum { FIRST_MODES = 4, FIRST_LINES = 8 };

static gboolean is_unknown(BscForm *form, const char *name) {
  return bsc_value_contains(bsc_form_value(form, ""), "unknown", name);
}

/* Adds the row with a tick in its last place, and below it the prior if that is ticked. */
static void with_unknown(BscForm *form, BscRow row, const char *name) {
  const BscSignal *signal = bsc_rows_find_signal(form, name);
  row.controls[row.controls[0].kind != BSC_CONTROL_NONE] =
      (BscControl){BSC_CONTROL_CHECK,
                   name,
                   bsc_edit_unknown,
                   bsc_form_printf(form, _("Treat %s as unknown"), name),
                   .active = is_unknown(form, name),
                   .disabled = !signal};
  bsc_form_row(form, row);
  if (signal && is_unknown(form, name))
    bsc_rows_prior(form, signal);
}

static void unknown_caption(BscForm *form, const char *key) {
  bsc_form_row(form, (BscRow){bsc_form_printf(form, "%s caption", key), BSC_ROW_CAPTION,
                              C_("column of ticks", "Unknown")});
}

static void parameter(BscForm *form, size_t mass, const char *key) {
  const char *name = bsc_form_printf(form, "%s%zu", key, mass + 1);
  const char *path = bsc_form_printf(form, "model.dofs.%zu.%s", mass, key);
  const BscSetting *setting = bsc_form_value(form, path).setting;
  BscRow row = bsc_rows_describe(form, path);
  row.title = bsc_rows_signal_title(form, name);
  row.tooltip = _(setting->help);
  row.help = NULL;
  row.controls[0].label = bsc_form_printf(form, "%s %s", _(setting->label), name);
  with_unknown(form, row, name);
}

static void mass_rows(BscForm *form, size_t mass, const char *path) {
  static const char *const linear[] = {"m", "k", "c"};
  g_autoptr(GString) shown = g_string_new("m k c");
  for (size_t i = 0; i < G_N_ELEMENTS(linear); i++) {
    const char *name = bsc_form_printf(form, "%s%zu", linear[i], mass + 1);
    if (!is_unknown(form, name) || !bsc_rows_find_signal(form, name))
      continue;
    bsc_form_row(form, (BscRow){bsc_form_printf(form, "prior of %s", name),
                                .title = bsc_rows_signal_title(form, name)});
    bsc_rows_prior(form, bsc_rows_find_signal(form, name));
  }
  for (const BscElement *element = bsc_elements; element->label; element++) {
    const char *first = bsc_form_printf(form, "%s.%s", path, element->keys[0]);
    const gboolean present =
        bsc_form_value(form, first).node ||
        is_unknown(form, bsc_form_printf(form, "%s%zu", element->keys[0], mass + 1));
    bsc_form_row(form, (BscRow){bsc_form_printf(form, "%s element", first),
                                .title = bsc_rows_escape(form, _(element->label)),
                                .controls = {{BSC_CONTROL_SWITCH, first, bsc_edit_element,
                                              .active = present}}});
    if (present)
      unknown_caption(form, first);
    for (const char *const *key = element->keys; *key; key++) {
      g_string_append_printf(shown, " %s", *key);
      if (present)
        parameter(form, mass, *key);
    }
  }
  bsc_rows_members(form, path, shown->str);
}

static const char *unknowns_of(BscForm *form, size_t mass) {
  const BscScenario *scenario = bsc_form_scenario(form);
  g_autoptr(GString) symbols = g_string_new(NULL);
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN); i++) {
    const BscSignal *signal =
        &bsc_scenario_model(scenario)->signals[bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, i)];
    if (signal->role == BSC_ROLE_PARAMETER && !signal->bias_of && signal->number == mass + 1)
      g_string_append_printf(symbols, "%s%s", symbols->len ? ", " : "",
                             bsc_rows_symbol(form, signal->name));
  }
  return symbols->len ? bsc_form_printf(form, _("%s unknown"), symbols->str) : NULL;
}

static void mass_group(BscForm *form, size_t mass) {
  const char *path = bsc_form_printf(form, "model.dofs.%zu", mass);
  BscRow row = {path, .title = bsc_form_printf(form, _("Mass %zu"), mass + 1),
                .detail = unknowns_of(form, mass)};
  row.controls[0] = bsc_rows_remover(path, bsc_form_printf(form, _("Remove mass %zu"), mass + 1));
  row.controls[0].edit = bsc_edit_remove_mass;
  row.controls[0].disabled = bsc_value_length(bsc_form_value(form, "model.dofs"), "") == 1;
  if (bsc_form_open(form, row)) {
    mass_rows(form, mass, path);
    bsc_form_close(form);
  }
}

static void masses(BscForm *form) {
  const size_t count = bsc_value_length(bsc_form_value(form, "model.dofs"), "");
  bsc_form_row(form, (BscRow){.title = _("Number of masses"),
                              .controls = {{BSC_CONTROL_NUMBER, "model.dofs", bsc_edit_mass_count,
                                            .text = bsc_rows_number(form, (double)count)}}});
  bsc_rows_mass_table(form);
  BscControl add = bsc_rows_adder("model.dofs", _("Add a Mass"), bsc_edit_add_mass);
  add.disabled = count >= BSC_MAX_MASSES;
  bsc_form_row(form, (BscRow){"model.dofs.+", .controls = {add}});
  bsc_form_row(form, (BscRow){"links", BSC_ROW_HEADING, _("Nonlinear links and priors")});
  bsc_rows_by_tens(form, "masses", mass_group);
}

static void equations(BscForm *form) {
  BscModelOptions dynamics = {.states =
                                  bsc_scenario_options(bsc_form_scenario(form))->model.states};
  const gboolean has_more = dynamics.states.count > FIRST_LINES;
  dynamics.states.count = MIN(dynamics.states.count, FIRST_LINES);
  g_autofree char *text = g_strchomp(bsc_equation_text_print(&dynamics));
  bsc_form_row(form, (BscRow){"equations", BSC_ROW_STACKED,
                              bsc_form_printf(form, "<small><tt>%s%s</tt></small>",
                                              bsc_rows_escape(form, text), has_more ? "\n…" : ""),
                              .controls = {{BSC_CONTROL_BUTTON, "model.states", NULL,
                                            _("Edit the equations"), _("Edit Equations…"),
                                            .action = "win.equations"}}});
}

/* A chain's parameters have their ticks beside their values. */
static void other_unknowns(BscForm *form, gboolean with_parameters) {
  const BscScenario *scenario = bsc_form_scenario(form);
  const BscModel *model = bsc_scenario_model(scenario);
  bsc_form_card(form, "unknown");
  for (size_t i = 0, shown = 0; i < model->n_signals; i++) {
    const BscSignal *signal = &model->signals[i];
    if (!(signal->role == BSC_ROLE_PARAMETER && !signal->bias_of && with_parameters) &&
        !(signal->role == BSC_ROLE_INPUT && bsc_scenario_lists(scenario, BSC_LIST_INPUTS, i)))
      continue;
    if (shown++ == 0)
      unknown_caption(form, "unknown");
    with_unknown(form,
                 (BscRow){bsc_form_printf(form, "unknown %s", signal->name),
                          .title = bsc_rows_signal_title(form, signal->name)},
                 signal->name);
  }
}

static void modes(BscForm *form, const GArray *all) {
  if (!all || all->len == 0)
    return;
  const BscModel *model = bsc_scenario_model(bsc_form_scenario(form));
  guint number = (guint)bsc_structure_count_rigid(model);
  bsc_form_row(form, (BscRow){"modes", BSC_ROW_HEADING, _("Natural frequencies"),
                              .help = _("Of the system at rest, with the damping ratios")});
  for (guint i = 0; i < all->len; i++) {
    if (i == FIRST_MODES &&
        !bsc_form_open(form, (BscRow){"higher modes", .title = _("Higher modes"),
                                      .detail = bsc_form_printf(form, "%u", all->len - i)}))
      return;
    const BscMode *mode = &g_array_index(all, BscMode, i);
    /* A structure's modes have their numbers already, and a damped rigid one would shift them. */
    const gboolean decays = bsc_model_structure(model) && mode->damping >= 1;
    number += !decays;
    bsc_form_row(
        form,
        (BscRow){bsc_form_printf(form, "mode %u", i + 1),
                 .title = decays ? _("Decay") : bsc_form_printf(form, _("Mode %u"), number),
                 .detail = bsc_form_printf(form, _("%.*f Hz  ·  ζ = %.2f %%"),
                                           BSC_DIGITS(mode->frequency, 4), 100 * mode->damping)});
  }
  if (all->len > FIRST_MODES)
    bsc_form_close(form);
}

gboolean bsc_panel_system(BscForm *form, const BscPanelFacts *facts) {
  const BscValue dofs = bsc_form_value(form, "model.dofs");
  const size_t count = bsc_value_length(dofs, "");
  const char *summary =
      dofs.setting
          ? bsc_form_printf(form, ngettext("%zu mass", "%zu masses", count), count)
          : bsc_rows_escape(form, bsc_rows_choice_label(bsc_form_value(form, "model.type")));
  if (!bsc_form_panel(form, (BscRow){"system", .title = _("System"), .detail = summary}))
    return FALSE;
  BscRow type = bsc_rows_describe(form, "model.type");
  type.controls[0].edit = bsc_edit_model_type;
  type.help = NULL;
  bsc_form_row(form, type);
  if (bsc_scenario_options(bsc_form_scenario(form))->model.type == BSC_MODEL_EQUATIONS)
    equations(form);
  if (dofs.setting) {
    masses(form);
    other_unknowns(form, FALSE);
    modes(form, facts->modes);
    bsc_form_card(form, "model");
  }
  bsc_rows_members(form, "model",
                   bsc_form_value(form, "model.frame").setting ? bsc_rows_structure(form)
                                                               : "type dofs");
  if (!dofs.setting) {
    other_unknowns(form, TRUE);
    modes(form, facts->modes);
  }
  return TRUE;
}
