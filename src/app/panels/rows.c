#include "app/panels/rows.h"

#include <math.h>
#include <string.h>

const char *bsc_rows_choice_label(BscValue value) {
  return _(value.setting->choices[bsc_value_choice(value, "")].label);
}

void bsc_rows_choice_options(BscForm *form, const char *target, GArray *options) {
  for (const BscChoice *choice = bsc_form_value(form, target).setting->choices; choice->id;
       choice++)
    bsc_options_add(options, choice->id, bsc_rows_escape(form, _(choice->label)));
}

static const char *join(BscForm *form, const char *path, const char *key) {
  return bsc_form_printf(form, "%s%s%s", path, *path ? "." : "", key);
}

static BscRow titled(BscForm *form, const char *path) {
  const BscSetting *setting = bsc_form_value(form, path).setting;
  return (BscRow){.key = path,
                  .title = bsc_rows_escape(form, setting->label ? _(setting->label) : ""),
                  .help = setting->help ? bsc_rows_escape(form, _(setting->help)) : NULL};
}

void bsc_rows_heading(BscForm *form, const char *path) {
  const BscSetting *setting = bsc_form_value(form, path).setting;
  bsc_form_row(form, (BscRow){bsc_form_printf(form, "%s heading", path), BSC_ROW_HEADING,
                              bsc_rows_escape(form, _(setting->label)),
                              .help = bsc_rows_escape(form, _(setting->help))});
}

static gboolean has_default(const BscSetting *setting) {
  return !(setting->positive && setting->fallback <= 0) &&
         !(setting->most > setting->least && setting->fallback < setting->least);
}

static void describe_text(BscForm *form, BscValue value, BscRow *row) {
  BscControl *control = row->controls;
  const char *text = bsc_value_text(value, "");
  if (g_strcmp0(value.setting->key, "file") == 0) {
    control->kind = BSC_CONTROL_FILE;
    control->text =
        text ? bsc_rows_escape(form, bsc_form_take(form, g_filename_display_basename(text)))
             : _("Choose…");
    row->tooltip = text;
    row->style = BSC_ROW_STACKED;
    if (text && !value.setting->required)
      row->controls[1] = bsc_rows_remover(control->target, _("Do not use this file"));
  } else if (bsc_rows_roles(form, control->target)) {
    control->kind = BSC_CONTROL_CHOICE;
    control->options = bsc_rows_signal_options;
    control->id = text;
    control->text = text && *text ? bsc_rows_symbol(form, text) : _("Choose…");
    control->edit = g_str_equal(value.setting->key, "input") ? bsc_edit_load_input : NULL;
  } else {
    control->kind = BSC_CONTROL_TEXT;
    control->text = text;
    row->style = BSC_ROW_STACKED;
  }
}

/* A list of long labels needs the row's whole width. */
static gboolean has_long_choices(const BscSetting *setting) {
  for (const BscChoice *choice = setting->choices; choice->id; choice++)
    if (g_utf8_strlen(_(choice->label), -1) > 22)
      return TRUE;
  return FALSE;
}

/* Some numbers are in the unit of the signal that a key beside them names. */
static const char *borrowed_unit(BscForm *form, const char *path) {
  static const char *const pairs[][2] = {{"rms", "input"},
                                         {"amplitude", "input"},
                                         {"size", "sensor"},
                                         {"offset", "parameter"},
                                         {"value", "name"}};
  const char *dot = strrchr(path, '.');
  for (size_t i = 0; dot && i < G_N_ELEMENTS(pairs); i++) {
    if (!g_str_equal(dot + 1, pairs[i][0]))
      continue;
    const char *owner = bsc_form_printf(form, "%.*s", (int)(dot - path), path);
    const BscValue holder = bsc_form_value(form, owner);
    const char *name =
        bsc_value_is_set(holder, pairs[i][1]) ? bsc_value_text(holder, pairs[i][1]) : NULL;
    const BscSignal *signal = name ? bsc_rows_find_signal(form, name) : NULL;
    return signal ? signal->unit : NULL;
  }
  return NULL;
}

BscRow bsc_rows_describe(BscForm *form, const char *path) {
  const BscValue value = bsc_form_value(form, path);
  const BscSetting *setting = value.setting;
  BscRow row = titled(form, path);
  BscControl *control = row.controls;
  *control = (BscControl){.target = path, .drafts = TRUE};
  if (setting->kind == BSC_SETTING_TEXT) {
    describe_text(form, value, &row);
  } else if (setting->kind == BSC_SETTING_BOOLEAN) {
    control->kind = BSC_CONTROL_SWITCH;
    control->active = bsc_value_boolean(value, "");
  } else if (setting->kind == BSC_SETTING_CHOICE) {
    control->kind = BSC_CONTROL_CHOICE;
    control->options = bsc_rows_choice_options;
    control->id = bsc_value_text(value, "");
    control->text = bsc_rows_escape(form, bsc_rows_choice_label(value));
    row.style = has_long_choices(setting) ? BSC_ROW_STACKED : BSC_ROW_PLAIN;
  } else {
    control->kind = BSC_CONTROL_NUMBER;
    control->drafts = FALSE;
    control->unit = setting->unit ? setting->unit : borrowed_unit(form, path);
    control->text = value.node ? bsc_rows_number(form, bsc_value_number(value, "")) : NULL;
    control->placeholder = isinf(setting->fallback) ? _("Off")
                           : has_default(setting)   ? bsc_rows_number(form, setting->fallback)
                                                    : C_("default", "Auto");
  }
  return row;
}

BscControl bsc_rows_remover(const char *path, const char *label) {
  return (BscControl){BSC_CONTROL_ICON,      path,          bsc_edit_remove, label,
                      "user-trash-symbolic", .drafts = TRUE};
}

BscControl bsc_rows_adder(const char *path, const char *markup, BscEdit *edit) {
  return (BscControl){BSC_CONTROL_ADD, path, edit, .text = markup, .drafts = TRUE};
}

static gboolean is_single(const BscSetting *setting) {
  return setting->kind != BSC_SETTING_OBJECT && setting->kind != BSC_SETTING_LIST &&
         setting->kind != BSC_SETTING_MAP;
}

static void insides(BscForm *form, const char *path) {
  const BscSettingKind kind = bsc_form_value(form, path).setting->kind;
  if (kind == BSC_SETTING_LIST)
    bsc_rows_items(form, path);
  else if (kind == BSC_SETTING_MAP)
    bsc_rows_entries(form, path);
  else
    bsc_rows_members(form, path, "");
}

static void group(BscForm *form, BscRow row) {
  if (!bsc_form_open(form, row))
    return;
  insides(form, row.key);
  bsc_form_close(form);
}

void bsc_rows_setting(BscForm *form, const char *path) {
  const BscValue value = bsc_form_value(form, path);
  if (is_single(value.setting)) {
    bsc_form_row(form, bsc_rows_describe(form, path));
    return;
  }
  BscRow row = titled(form, path);
  if (value.setting->kind != BSC_SETTING_OBJECT && bsc_value_length(value, "") > 0)
    row.detail = bsc_form_printf(form, "%zu", bsc_value_length(value, ""));
  group(form, row);
}

void bsc_rows_members(BscForm *form, const char *path, const char *except) {
  const BscValue object = bsc_form_value(form, path);
  const BscSetting skipped = {.only = except};
  for (const BscSetting *member = object.setting->members; member->key; member++)
    if (bsc_value_member(object, member->key).setting == member &&
        !bsc_setting_applies(&skipped, member->key) &&
        (bsc_value_matters(object, member->key) || bsc_value_is_set(object, member->key)))
      bsc_rows_setting(form, join(form, path, member->key));
}

/* An item goes by its first text, such as its name, and then its type or equation. */
static void name_item(BscForm *form, BscValue item, BscRow *row) {
  if (item.setting->kind != BSC_SETTING_OBJECT)
    return;
  const BscSetting *first = item.setting->members;
  const char *name = first->kind == BSC_SETTING_TEXT ? bsc_value_text(item, first->key) : NULL;
  const BscValue type = bsc_value_member(item, "type");
  if (name && *name)
    row->title = bsc_rows_symbol(form, name);
  if (type.setting && type.setting->choices)
    row->detail = bsc_rows_escape(form, bsc_rows_choice_label(type));
  else if (bsc_value_is_set(item, "value"))
    row->detail = bsc_rows_number(form, bsc_value_number(item, "value"));
  else if (bsc_value_is_set(item, "equation"))
    row->detail = bsc_rows_escape(form, bsc_value_text(item, "equation"));
}

static void single_item(BscForm *form, const char *path, const char *title) {
  BscRow row = bsc_rows_describe(form, path);
  row.title = title;
  row.style = BSC_ROW_PLAIN;
  row.controls[1] = bsc_rows_remover(path, _("Remove this entry"));
  bsc_form_row(form, row);
}

static void add_by_typing(BscForm *form, const char *path, BscControl control) {
  control.placeholder = _("Type and press Enter");
  control.drafts = TRUE;
  bsc_form_row(form, (BscRow){join(form, path, "+"), BSC_ROW_STACKED, _("New entry"),
                              .controls = {control}});
}

void bsc_rows_items(BscForm *form, const char *path) {
  const BscValue list = bsc_form_value(form, path);
  const BscSetting *setting = list.setting;
  const size_t count = bsc_value_length(list, "");
  for (size_t i = 0; i < count; i++) {
    BscRow row = {bsc_form_printf(form, "%s.%zu", path, i),
                  .title = bsc_form_printf(form, _("Entry %zu"), i + 1)};
    if (is_single(setting->members)) {
      single_item(form, row.key, row.title);
      continue;
    }
    name_item(form, bsc_value_item(list, i), &row);
    row.controls[0] = bsc_rows_remover(row.key, _("Remove this entry"));
    row.controls[0].disabled = (double)count <= setting->least;
    group(form, row);
  }
  const char *next = bsc_form_printf(form, "%s.%zu", path, count);
  if (setting->members->kind == BSC_SETTING_TEXT) {
    add_by_typing(form, path, (BscControl){BSC_CONTROL_TEXT, next});
    return;
  }
  BscControl add = bsc_rows_adder(path, _("Add"), bsc_edit_add_item);
  add.label = bsc_form_printf(form, _("Add to “%s”"), setting->label ? _(setting->label) : path);
  add.opens = next;
  add.disabled = setting->most > setting->least && (double)count >= setting->most;
  bsc_form_row(form, (BscRow){join(form, path, "+"), .controls = {add}});
}

static const char *squared(BscForm *form, const char *unit) {
  if (!*unit)
    return unit;
  return bsc_form_printf(form, g_str_is_ascii(unit) && !strpbrk(unit, "/ ^") ? "%s²" : "(%s)²",
                         unit);
}

BscRow bsc_rows_entry(BscForm *form, const char *map, const char *key) {
  const BscValue entries = bsc_form_value(form, map);
  const char *name = entries.setting->key;
  const BscSignal *signal = bsc_rows_find_signal(form, key);
  BscRow row = bsc_rows_describe(form, bsc_form_printf(form, "%s.%s", map, key));
  BscControl *field = row.controls;
  row.title = bsc_rows_signal_title(form, key);
  field->label = bsc_form_printf(form, _("%s of %s"), _(entries.setting->label), key);
  if (g_str_has_prefix(map, "infer."))
    field->unit = _("decades");
  if (!signal || g_str_has_prefix(map, "infer."))
    return row;
  const gboolean is_mean = g_str_equal(name, "x0") || g_str_equal(name, "parameters");
  const BscValue family = bsc_value_member(entries, signal->family);
  field->unit = is_mean ? signal->unit : squared(form, signal->unit);
  field->placeholder = bsc_rows_number(form, family.node && !g_str_equal(key, signal->family)
                                                 ? bsc_value_number(family, "")
                                             : is_mean ? signal->value
                                                       : 0);
  return row;
}

void bsc_rows_add_entry(BscForm *form, const char *map) {
  if (!bsc_rows_roles(form, map)) {
    add_by_typing(form, map, (BscControl){BSC_CONTROL_TEXT, map, bsc_edit_add_key});
    return;
  }
  BscControl add = bsc_rows_adder(map, _("Add a Signal"), bsc_edit_add_key);
  add.label = bsc_form_printf(form, _("Add to “%s”"), _(bsc_form_value(form, map).setting->label));
  add.options = bsc_rows_signal_options;
  bsc_form_row(form, (BscRow){join(form, map, "+"), .controls = {add}});
}

void bsc_rows_entries(BscForm *form, const char *path) {
  const BscValue map = bsc_form_value(form, path);
  const gboolean of_signals = bsc_rows_roles(form, path) != 0;
  g_autoptr(GList) keys = bsc_value_keys(map, "");
  for (const GList *key = keys; key; key = key->next) {
    BscRow row = {join(form, path, key->data), .title = of_signals
                                                            ? bsc_rows_signal_title(form, key->data)
                                                            : bsc_rows_escape(form, key->data)};
    const BscControl remove = bsc_rows_remover(row.key, _("Remove this entry"));
    if (of_signals && map.setting->members->kind == BSC_SETTING_NUMBER) {
      row = bsc_rows_entry(form, path, key->data);
      row.title = bsc_rows_symbol(form, key->data);
      row.controls[1] = remove;
      bsc_form_row(form, row);
    } else if (is_single(map.setting->members)) {
      single_item(form, row.key, row.title);
    } else {
      row.controls[0] = remove;
      group(form, row);
    }
  }
  bsc_rows_add_entry(form, path);
}
