#include "app/panels/rows-structure.h"

#include "app/edits/parts.h"
#include "app/edits/structure.h"
#include "app/panels/rows-frame.h"

/* The ids are keys of the model, and of a place. */
static const BscChoice sources[] = {
    {"frame", N_("Beams and bars")}, {"M", N_("Matrices")}, {"shapes", N_("Modes")}, {0}};
static const BscChoice frame_forms[] = {{"dof", N_("At a node")},
                                        {"member", N_("Along a member")},
                                        {"weights", N_("Weighted sum")},
                                        {0}};
static const BscChoice matrix_forms[] = {{"number", N_("By its number")},
                                         {"dof", N_("By its name")},
                                         {"weights", N_("Weighted sum")},
                                         {0}};

static gboolean is_frame(BscForm *form) {
  return bsc_form_value(form, "model.frame").node != NULL;
}

static void offer(const BscChoice *choices, GArray *options) {
  for (const BscChoice *choice = choices; choice->id; choice++)
    bsc_options_add(options, choice->id, _(choice->label));
}

static void source_options(G_GNUC_UNUSED BscForm *form, G_GNUC_UNUSED const char *target,
                           GArray *options) {
  offer(sources, options);
}

static void form_options(BscForm *form, G_GNUC_UNUSED const char *target, GArray *options) {
  offer(is_frame(form) ? frame_forms : matrix_forms, options);
}

static void optional_form_options(BscForm *form, const char *target, GArray *options) {
  bsc_options_add(options, "", C_("place", "None"));
  form_options(form, target, options);
}

/* The first whose key the object has, or the table's end. */
static const BscChoice *find_given(BscValue object, const BscChoice *choices) {
  while (choices->id && !bsc_value_is_set(object, choices->id))
    choices++;
  return choices;
}

static void weights_row(BscForm *form, const char *path) {
  const char *example = is_frame(form) ? "x4: 1, x6: -1" : "4: 1, 6: -1";
  bsc_form_row(form,
               (BscRow){path, BSC_ROW_STACKED, _("Weights"),
                        .help = bsc_form_printf(
                            form, _("Each degree of freedom with its weight, as in\n%s"), example),
                        .controls = {{BSC_CONTROL_TEXT, path, bsc_edit_weights,
                                      .text = bsc_form_take(
                                          form, bsc_weights_text(bsc_form_value(form, path)))}}});
}

static void place_rows(BscForm *form, const char *owner, const char *key) {
  const char *path = bsc_form_printf(form, "%s.%s", owner, key);
  const BscValue place = bsc_form_value(form, path);
  if (!place.setting)
    return;
  const BscChoice *given = find_given(place, is_frame(form) ? frame_forms : matrix_forms);
  bsc_form_row(
      form,
      (BscRow){.title = bsc_rows_escape(form, _(place.setting->label)),
               .tooltip = _(place.setting->help),
               .controls = {
                   {BSC_CONTROL_CHOICE, bsc_form_printf(form, "%s.form", path), bsc_edit_place_form,
                    .text = given->id ? _(given->label) : C_("place", "None"),
                    .id = given->id ? given->id : "",
                    .options = place.setting->required ? form_options : optional_form_options,
                    .drafts = TRUE}}});
  if (g_strcmp0(given->id, "member") == 0)
    bsc_rows_members(form, path, "number dof weights");
  else if (g_strcmp0(given->id, "weights") == 0)
    weights_row(form, bsc_form_printf(form, "%s.weights", path));
  else if (given->id)
    bsc_rows_setting(form, bsc_form_printf(form, "%s.%s", path, given->id));
}

/* A file, or else the numbers themselves under `inline_key`. */
static void file_rows(BscForm *form, const char *path, const char *inline_key) {
  BscRow row = bsc_rows_describe(form, bsc_form_printf(form, "%s.file", path));
  const BscValue object = bsc_form_value(form, path);
  const gboolean has_file = bsc_value_is_set(object, "file");
  row.title = bsc_rows_escape(form, _(object.setting->label));
  row.help = NULL;
  row.controls[0].edit = bsc_edit_only_file;
  row.controls[1].target = path;
  bsc_form_row(form, row);
  if (object.node)
    bsc_rows_members(form, path,
                     has_file ? bsc_form_printf(form, "file %s", inline_key) : "file name");
  else if (!is_frame(form))
    bsc_rows_setting(form, bsc_form_printf(form, "%s.%s", path, inline_key));
}

static gboolean open_entry(BscForm *form, const char *path, const char *title) {
  const BscValue type = bsc_value_member(bsc_form_value(form, path), "type");
  return bsc_form_open(
      form,
      (BscRow){path, .title = title,
               .detail = type.setting ? bsc_rows_escape(form, bsc_rows_choice_label(type)) : NULL,
               .controls = {bsc_rows_remover(path, _("Remove this entry"))}});
}

static const char *name_of(BscForm *form, const char *path) {
  const char *name = bsc_value_text(bsc_form_value(form, path), "name");
  return bsc_rows_symbol(form, name ? name : "");
}

static void port_rows(BscForm *form, const char *path, G_GNUC_UNUSED size_t index) {
  if (!open_entry(form, path, name_of(form, path)))
    return;
  BscRow type = bsc_rows_describe(form, bsc_form_printf(form, "%s.type", path));
  type.controls[0].edit =
      g_str_has_prefix(path, "model.inputs") ? bsc_edit_load_type : bsc_edit_gauge_type;
  bsc_rows_setting(form, bsc_form_printf(form, "%s.name", path));
  bsc_form_row(form, type);
  bsc_rows_members(form, path, "name type at unit");
  if (!is_frame(form) || !g_str_equal(type.controls[0].id, "ground"))
    place_rows(form, path, "at");
  bsc_rows_setting(form, bsc_form_printf(form, "%s.unit", path));
  bsc_form_close(form);
}

static void link_rows(BscForm *form, const char *path, size_t index) {
  if (!open_entry(form, path, bsc_form_printf(form, _("Link %zu"), index + 1)))
    return;
  place_rows(form, path, "at");
  place_rows(form, path, "to");
  bsc_rows_members(form, path, "at to");
  bsc_form_close(form);
}

static void part_rows(BscForm *form, const char *path, G_GNUC_UNUSED size_t index) {
  if (!open_entry(form, path, name_of(form, path)))
    return;
  const char *members = bsc_form_printf(form, "%s.members", path);
  bsc_rows_setting(form, bsc_form_printf(form, "%s.name", path));
  if (is_frame(form))
    bsc_form_row(
        form,
        (BscRow){.title = _("Members"),
                 .help = _("Such as 1–4, 7. The drawing’s Numbering shows them"),
                 .controls = {{BSC_CONTROL_TEXT, members, bsc_edit_part_members,
                               .text = bsc_form_take(
                                   form, bsc_part_members_text(bsc_form_value(form, members)))}}});
  bsc_rows_members(form, path, "name K members");
  if (!is_frame(form))
    file_rows(form, bsc_form_printf(form, "%s.K", path), "rows");
  bsc_form_close(form);
}

static void body_rows(BscForm *form) {
  const BscChoice *source = find_given(bsc_form_value(form, "model"), sources);
  source = source->id ? source : &sources[1];
  bsc_form_row(form, (BscRow){"new structure", .title = _("Template or files"),
                              .controls = {{BSC_CONTROL_BUTTON, "model.frame", NULL,
                                            _("Start a new structure"), _("New…"),
                                            .action = "win.new-structure"}}});
  bsc_form_row(form,
               (BscRow){.title = _("Given as"),
                        .controls = {{BSC_CONTROL_CHOICE, "model.source", bsc_edit_structure_source,
                                      .text = _(source->label), .id = source->id,
                                      .options = source_options, .drafts = TRUE}}});
  bsc_form_card(form, "body");
  if (source == sources) {
    bsc_rows_frame(form);
  } else if (source == &sources[1]) {
    file_rows(form, "model.M", "rows");
    file_rows(form, "model.K", "rows");
    file_rows(form, "model.C", "rows");
  } else {
    file_rows(form, "model.shapes", "list");
  }
}

static void damping_rows(BscForm *form) {
  if (bsc_value_length(bsc_form_value(form, "model.damping_ratio.by_mode"), "") == 0) {
    BscRow row = bsc_rows_describe(form, "model.damping_ratio.all");
    row.title = _("Damping ratio");
    bsc_form_row(form, row);
  }
  if (!bsc_form_value(form, "model.damping_ratio.all").node)
    bsc_rows_setting(form, "model.damping_ratio.by_mode");
}

const char *bsc_rows_structure(BscForm *form) {
  body_rows(form);
  bsc_form_card(form, "ports");
  bsc_rows_structure_list(form, "model.inputs", port_rows);
  bsc_rows_structure_list(form, "model.outputs", port_rows);
  bsc_rows_structure_list(form, "model.links", link_rows);
  bsc_rows_structure_list(form, "model.parts", part_rows);
  bsc_form_card(form, "reduction");
  bsc_rows_setting(form, "model.modes");
  damping_rows(form);
  return "type frame M K C shapes inputs outputs links parts modes damping_ratio";
}
