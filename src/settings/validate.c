#include "settings/validate.h"

#include "base/error.h"
#include "base/number.h"

#include <math.h>
#include <string.h>

static gboolean holds(JsonNode *node, GType type) {
  return JSON_NODE_HOLDS_VALUE(node) && json_node_get_value_type(node) == type;
}

static char *join(const char *path, const char *key) {
  return g_strconcat(path, *path ? "." : "", key, NULL);
}

static gboolean check_number(BscValue value, const char *path, GError **error) {
  const BscSetting *setting = value.setting;
  if (!holds(value.node, G_TYPE_DOUBLE) && !holds(value.node, G_TYPE_INT64))
    return bsc_fail_at(error, path, _("must be a number, without quotes"));
  const double number = json_node_get_double(value.node);
  char given[BSC_NUMBER_SIZE], limit[BSC_NUMBER_SIZE];
  if (!isfinite(number))
    return bsc_fail_at(error, path, _("must be a finite number"));
  bsc_number_format(number, given);
  if (setting->kind == BSC_SETTING_INTEGER && number != floor(number))
    return bsc_fail_at(error, path, _("must be a whole number, not %s"), given);
  if (setting->positive && number <= 0)
    return bsc_fail_at(error, path, _("must be above 0, not %s"), given);
  if (setting->most > setting->least && number < setting->least) {
    bsc_number_format(setting->least, limit);
    return bsc_fail_at(error, path, _("must be at least %s, not %s"), limit, given);
  }
  if (setting->most > setting->least && number > setting->most) {
    bsc_number_format(setting->most, limit);
    return bsc_fail_at(error, path, _("must be at most %s, not %s"), limit, given);
  }
  return TRUE;
}

static gboolean check_text(BscValue value, const char *path, GError **error) {
  if (!holds(value.node, G_TYPE_STRING))
    return bsc_fail_at(error, path, _("must be text, in double quotes"));
  const char *text = json_node_get_string(value.node);
  if (!g_utf8_validate(text, -1, NULL))
    return bsc_fail_at(error, path, _("is not valid Unicode text"));
  if (value.setting->kind != BSC_SETTING_CHOICE)
    return TRUE;
  g_autoptr(GString) known = g_string_new(NULL);
  for (const BscChoice *choice = value.setting->choices; choice->id; choice++) {
    if (g_str_equal(choice->id, text))
      return TRUE;
    g_string_append_printf(known, "%s%s", known->len ? ", " : "", choice->id);
  }
  return bsc_fail_at(error, path, _("“%s” is not one of: %s"), text, known->str);
}

static gboolean check(BscValue value, const char *path, GError **error);

static gboolean refuse_key(BscValue object, const char *key, const char *path, GError **error) {
  const char *type = bsc_value_text(bsc_value_member(object, "type"), "");
  g_autoptr(GPtrArray) known = g_ptr_array_new();
  for (const BscSetting *member = object.setting->members; member->key; member++) {
    if (g_str_equal(member->key, key))
      return bsc_fail_at(error, path, _("does not apply to the type “%s”"), type);
    if (bsc_setting_applies(member, type))
      g_ptr_array_add(known, (gpointer)member->key);
  }
  return bsc_fail_unknown(error, path, _("unknown key"), key, known);
}

static gboolean check_member(BscValue object, const char *key, const char *path, GError **error) {
  const BscValue member = bsc_value_member(object, key);
  g_autofree char *place = join(path, key);
  if (!member.setting)
    return refuse_key(object, key, place, error);
  if (!member.node)
    return !member.setting->required || bsc_fail_at(error, place, _("is missing"));
  return check(member, place, error);
}

static gboolean check_object(BscValue value, const char *path, GError **error) {
  const gboolean fixed_keys = value.setting->kind == BSC_SETTING_OBJECT;
  if (bsc_value_shorthand(value))
    return check_member(value, bsc_value_shorthand(value), path, error);
  if (!JSON_NODE_HOLDS_OBJECT(value.node))
    return bsc_fail_at(error, *path ? path : _("the document"), _("must be an object, in { }"));
  /* The type decides which other keys apply. */
  if (fixed_keys && bsc_value_at(value, "type").setting &&
      !check_member(value, "type", path, error))
    return FALSE;
  g_autoptr(GList) keys = bsc_value_keys(value, "");
  for (const GList *key = keys; key; key = key->next)
    if (!check_member(value, key->data, path, error))
      return FALSE;
  for (const BscSetting *member = value.setting->members; fixed_keys && member->key; member++)
    if (member->required && bsc_value_member(value, member->key).setting == member &&
        !bsc_value_is_set(value, member->key))
      return check_member(value, member->key, path, error);
  return TRUE;
}

static gboolean check_positional(BscValue value, const char *path, GError **error) {
  g_autoptr(GString) form = g_string_new(NULL);
  size_t count = 0;
  for (const BscSetting *member = value.setting->members; member->key; member++)
    g_string_append_printf(form, "%s%s", count++ ? ", " : "", _(member->label));
  if (!JSON_NODE_HOLDS_ARRAY(value.node) || bsc_value_length(value, "") != count)
    return bsc_fail_at(error, path, _("must be a list of the form [%s]"), form->str);
  for (const BscSetting *member = value.setting->members; member->key; member++)
    if (!check_member(value, member->key, path, error))
      return FALSE;
  return TRUE;
}

static gboolean check_list(BscValue value, const char *path, GError **error) {
  const BscSetting *setting = value.setting;
  if (!JSON_NODE_HOLDS_ARRAY(value.node))
    return bsc_fail_at(error, path, _("must be a list, in [ ]"));
  const size_t length = bsc_value_length(value, "");
  if (setting->most > setting->least &&
      ((double)length < setting->least || (double)length > setting->most))
    return bsc_fail_at(error, path, _("must have from %.0f to %.0f entries, not %zu"),
                       setting->least, setting->most, length);
  for (size_t i = 0; i < length; i++) {
    g_autofree char *place = g_strdup_printf("%s.%zu", path, i);
    if (!check(bsc_value_item(value, i), place, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean check(BscValue value, const char *path, GError **error) {
  if (JSON_NODE_HOLDS_NULL(value.node) && *path)
    return bsc_fail_at(error, path, _("is null; give a value, or leave it out"));
  switch (value.setting->kind) {
  case BSC_SETTING_NUMBER:
  case BSC_SETTING_INTEGER:
    return check_number(value, path, error);
  case BSC_SETTING_BOOLEAN:
    return holds(value.node, G_TYPE_BOOLEAN) ||
           bsc_fail_at(error, path, _("must be true or false, without quotes"));
  case BSC_SETTING_TEXT:
  case BSC_SETTING_CHOICE:
    return check_text(value, path, error);
  case BSC_SETTING_LIST:
    return check_list(value, path, error);
  default:
    return (value.setting->positional ? check_positional : check_object)(value, path, error);
  }
}

gboolean bsc_value_validate(BscValue value, GError **error) {
  return check(value, "", error);
}
