#include "app/panels/rows-frame.h"

#include "app/edits/structure.h"
#include "scenario/cross-sections.h"

#include <math.h>

enum { ENTRIES_A_GROUP = 25 };

static const char *key_in(BscForm *form, const char *path, const char *key) {
  return bsc_form_printf(form, "%s.%s", path, key);
}

/* A long list comes in closed groups, which cost nothing. */
static void entries(BscForm *form, const char *path, size_t first, size_t end,
                    BscEntryRows *entry_rows) {
  size_t stride = 1;
  while (end - first > ENTRIES_A_GROUP * stride)
    stride *= ENTRIES_A_GROUP;
  for (size_t i = first; i < end; i += stride) {
    const size_t last = MIN(i + stride, end);
    if (stride == 1) {
      entry_rows(form, bsc_form_printf(form, "%s.%zu", path, i), i);
    } else if (bsc_form_open(form,
                             (BscRow){bsc_form_printf(form, "%s %zu+%zu", path, i, stride),
                                      .title = bsc_form_printf(form, "%zu–%zu", i + 1, last)})) {
      entries(form, path, i, last, entry_rows);
      bsc_form_close(form);
    }
  }
}

void bsc_rows_structure_list(BscForm *form, const char *path, BscEntryRows *entry_rows) {
  const BscValue list = bsc_form_value(form, path);
  const size_t count = bsc_value_length(list, "");
  const char *label = _(list.setting->label);
  if (!bsc_form_open(form, (BscRow){path, .title = bsc_rows_escape(form, label),
                                    .detail = count ? bsc_form_printf(form, "%zu", count) : NULL,
                                    .tooltip = _(list.setting->help)}))
    return;
  entries(form, path, 0, count, entry_rows);
  BscControl add = bsc_rows_adder(path, _("Add"), bsc_edit_add_to_structure);
  add.label = bsc_form_printf(form, _("Add to “%s”"), label);
  add.opens = bsc_form_printf(form, "%s.%zu", path, count);
  bsc_form_row(form, (BscRow){key_in(form, path, "+"), .controls = {add}});
  bsc_form_close(form);
}

/* Numbers that depend on each other are changed one at a time, so a fault starts a draft. */
static BscControl number(BscForm *form, const char *path, const char *key, const char *title) {
  const BscRow row = bsc_rows_describe(form, key_in(form, path, key));
  BscControl control = row.controls[0];
  control.label = bsc_form_printf(form, "%s, %s", title, row.title);
  control.drafts = TRUE;
  return control;
}

static BscControl remover(BscForm *form, const char *path, BscEdit *edit, const char *list) {
  const BscValue entries = bsc_form_value(form, list);
  BscControl control = bsc_rows_remover(path, _("Remove this entry"));
  control.edit = edit;
  control.disabled = (double)bsc_value_length(entries, "") <= entries.setting->least;
  return control;
}

static void node_row(BscForm *form, const char *path, size_t index) {
  const char *title = bsc_form_printf(form, _("Node %zu"), index + 1);
  bsc_form_row(
      form, (BscRow){path, BSC_ROW_STACKED, title,
                     .controls = {number(form, path, "0", title), number(form, path, "1", title),
                                  remover(form, path, bsc_edit_remove_node, "model.frame.nodes")}});
}

static void section_options(BscForm *form, G_GNUC_UNUSED const char *target, GArray *options) {
  for (const char *const *text = bsc_common_cross_sections; *text; text++)
    bsc_options_add(options, *text, bsc_form_take(form, bsc_cross_section_label(*text)));
}

static void material_options(G_GNUC_UNUSED BscForm *form, G_GNUC_UNUSED const char *target,
                             GArray *options) {
  for (const BscMaterial *material = bsc_materials; material->id; material++)
    bsc_options_add(options, material->id, _(material->label));
}

static gboolean all_have(BscValue members, const char *key, double value) {
  const gboolean several = members.setting->kind == BSC_SETTING_LIST;
  for (size_t i = 0; i < (several ? bsc_value_length(members, "") : 1); i++) {
    const BscValue member = several ? bsc_value_item(members, i) : members;
    if (bsc_value_is_set(member, key) && fabs(bsc_value_number(member, key) / value - 1) > 1e-4)
      return FALSE;
  }
  return TRUE;
}

/* The section that all these members have, or NULL. */
static const char *shared_section(BscForm *form, BscValue members) {
  const gboolean several = members.setting->kind == BSC_SETTING_LIST;
  BscCrossSection section = {0};
  for (size_t i = 0; section.inertia == 0 && i < (several ? bsc_value_length(members, "") : 1);
       i++) {
    const BscValue member = several ? bsc_value_item(members, i) : members;
    section = (BscCrossSection){bsc_value_number(member, "A"), bsc_value_number(member, "I"),
                                bsc_value_number(member, "depth")};
  }
  char *text = all_have(members, "A", section.area) && all_have(members, "I", section.inertia)
                   ? bsc_cross_section_recognise(section)
                   : NULL;
  return text ? bsc_form_take(form, text) : NULL;
}

static void section_rows(BscForm *form, const char *path) {
  const char *text = shared_section(form, bsc_form_value(form, path));
  const BscCrossShape *shape = text ? bsc_cross_section_shape(text) : NULL;
  bsc_form_row(
      form,
      (BscRow){.title = _("Section"),
               .controls = {{BSC_CONTROL_CHOICE, key_in(form, path, "section"), bsc_edit_section,
                             .text = shape ? _(shape->label) : C_("section or material", "Other"),
                             .id = text, .options = section_options}}});
  if (shape)
    bsc_form_row(
        form, (BscRow){key_in(form, path, "size"), .title = _("Size"), .help = _(shape->sizes),
                       .controls = {{BSC_CONTROL_TEXT, key_in(form, path, shape->id),
                                     bsc_edit_section_size,
                                     .text = bsc_form_take(form, bsc_cross_section_sizes(text))}}});
}

/* Of one member, or of their list. */
static void make_rows(BscForm *form, const char *path) {
  const BscValue members = bsc_form_value(form, path);
  BscControl material = {BSC_CONTROL_CHOICE, key_in(form, path, "material"), bsc_edit_material,
                         .text = C_("section or material", "Other"), .options = material_options};
  for (const BscMaterial *known = bsc_materials; known->id; known++)
    if (all_have(members, "E", known->modulus) && all_have(members, "density", known->density)) {
      material.id = known->id;
      material.text = _(known->label);
    }
  section_rows(form, path);
  bsc_form_row(form, (BscRow){.title = _("Material"), .controls = {material}});
}

static void member_rows(BscForm *form, const char *path, size_t index) {
  const char *title = bsc_form_printf(form, _("Member %zu"), index + 1);
  const BscControl start = number(form, path, "nodes.0", title),
                   end = number(form, path, "nodes.1", title);
  if (!bsc_form_open(form,
                     (BscRow){path, .title = title,
                              .detail = start.text && end.text
                                            ? bsc_form_printf(form, "%s–%s", start.text, end.text)
                                            : NULL,
                              .controls = {remover(form, path, bsc_edit_remove_member,
                                                   "model.frame.members")}}))
    return;
  bsc_form_row(form, (BscRow){key_in(form, path, "nodes"), BSC_ROW_STACKED, _("Nodes"),
                              .controls = {start, end}});
  make_rows(form, path);
  bsc_rows_members(form, path, "nodes");
  bsc_form_close(form);
}

/* The ids list what is fixed. */
static const BscChoice supports[] = {
    {"xyr", N_("Clamp")},        {"xy", N_("Hinge")},
    {"y", N_("Roller")},         {"x", N_("Roller on a wall")},
    {"yr", N_("Sliding clamp")}, {"xr", N_("Clamp on a wall rail")},
    {"r", N_("No rotation")},    {0},
};

static void support_options(G_GNUC_UNUSED BscForm *form, G_GNUC_UNUSED const char *target,
                            GArray *options) {
  for (const BscChoice *support = supports; support->id; support++)
    bsc_options_add(options, support->id, _(support->label));
}

static void support_row(BscForm *form, const char *path, size_t index) {
  const char *title = bsc_form_printf(form, _("Support %zu, at node"), index + 1);
  g_autoptr(GString) fixed = g_string_new(NULL);
  for (const char *letter = "xyr"; *letter; letter++)
    if (bsc_value_contains(bsc_form_value(form, path), "fixed", (const char[]){*letter, '\0'}))
      g_string_append_c(fixed, *letter);
  const BscChoice *support = supports;
  while (support->id && !g_str_equal(support->id, fixed->str))
    support++;
  const BscControl kind = {BSC_CONTROL_CHOICE,
                           key_in(form, path, "fixed.0"),
                           bsc_edit_support,
                           bsc_form_printf(form, _("Kind of support %zu"), index + 1),
                           support->id ? _(support->label) : _("Choose…"),
                           support->id,
                           .options = support_options,
                           .drafts = TRUE};
  bsc_form_row(form, (BscRow){path, BSC_ROW_STACKED, title,
                              .controls = {number(form, path, "node", title), kind,
                                           bsc_rows_remover(path, _("Remove this entry"))}});
}

static void mass_rows(BscForm *form, const char *path, size_t index) {
  if (!bsc_form_open(form, (BscRow){path, .title = bsc_form_printf(form, _("Mass %zu"), index + 1),
                                    .controls = {bsc_rows_remover(path, _("Remove this entry"))}}))
    return;
  bsc_rows_members(form, path, "");
  bsc_form_close(form);
}

void bsc_rows_frame(BscForm *form) {
  make_rows(form, "model.frame.members");
  bsc_rows_structure_list(form, "model.frame.nodes", node_row);
  bsc_rows_structure_list(form, "model.frame.members", member_rows);
  bsc_rows_structure_list(form, "model.frame.supports", support_row);
  bsc_rows_structure_list(form, "model.frame.masses", mass_rows);
}
