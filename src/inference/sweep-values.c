#include "inference/sweep-values.h"

#include "base/error.h"
#include "base/number.h"
#include "filters/registry.h"
#include "settings/json.h"

#include <string.h>

/* The first such character outside brackets and quotes, or the end of the text. */
static const char *find_separator(const char *text, char separator) {
  int depth = 0;
  gboolean quoted = FALSE;
  for (; *text && (quoted || depth > 0 || *text != separator); text++) {
    if (quoted && *text == '\\' && text[1])
      text++;
    else if (*text == '"')
      quoted = !quoted;
    else if (!quoted)
      depth += (strchr("[{", *text) != NULL) - (strchr("]}", *text) != NULL);
  }
  return text;
}

static gboolean read_number(const char *text, double *value) {
  g_autofree char *bare = g_strstrip(g_strdelimit(g_strdup(text), ",", '.'));
  const char *end = bare + strlen(bare);
  return bsc_number_scan(bare, end, '.', value) == end && isfinite(*value);
}

static gboolean add_range(JsonArray *values, const char *item, char *const *parts, double from,
                          GError **error) {
  const gboolean logarithmic = parts[2] && parts[3];
  double to = 0, count = 0;
  if (!parts[2] || !read_number(parts[1], &to) || !read_number(parts[2], &count) || count < 2 ||
      count > BSC_MAX_SWEEP_VALUES || count != floor(count) ||
      (logarithmic && !g_str_equal(g_strstrip(parts[3]), "log")))
    return bsc_fail(error,
                    _("“%s”: a range is FROM:TO:COUNT or FROM:TO:COUNT:log, with a COUNT "
                      "from 2 to %d"),
                    item, BSC_MAX_SWEEP_VALUES);
  if (logarithmic && !(from > 0 && to > 0))
    return bsc_fail(error, _("“%s”: a logarithmic range must lie above 0"), item);
  for (size_t i = 0; i < (size_t)count; i++) {
    const double share = (double)i / (count - 1),
                 value = logarithmic ? from * pow(to / from, share) : from + (to - from) * share;
    const gboolean is_zero = !logarithmic && fabs(value) < 1e-12 * fabs(to - from);
    const int digits = logarithmic && fabs(log(to / from)) > .01 * count ? 4 : 12;
    json_array_add_element(values, bsc_json_number(i == 0       ? from
                                                   : share == 1 ? to
                                                   : is_zero    ? 0
                                                             : bsc_round_to_digits(value, digits)));
  }
  return TRUE;
}

static gboolean add_item(JsonArray *values, const char *item, GError **error) {
  g_auto(GStrv) parts = g_strsplit(item, ":", 4);
  double number = 0;
  if (read_number(parts[0], &number) && parts[1])
    return add_range(values, item, parts, number, error);
  const gboolean structured = strpbrk(item, "{[\"") != NULL;
  JsonNode *value = read_number(item, &number) ? bsc_json_number(number)
                                               : bsc_json_parse(item, structured ? error : NULL);
  if (!value && structured) {
    g_prefix_error(error, "“%s”: ", item);
    return FALSE;
  }
  json_array_add_element(values, value ? value : bsc_json_text(item));
  return TRUE;
}

JsonArray *bsc_sweep_parse_values(const char *text, GError **error) {
  g_autoptr(JsonArray) values = json_array_new();
  const char separator = *find_separator(text, ';') ? ';' : ',';
  while (*text) {
    const char *end = find_separator(text, separator);
    g_autofree char *item = g_strstrip(g_strndup(text, (size_t)(end - text)));
    if (*item && !add_item(values, item, error))
      return NULL;
    text = *end ? end + 1 : end;
  }
  if (json_array_get_length(values) >= 1 && json_array_get_length(values) <= BSC_MAX_SWEEP_VALUES)
    return g_steal_pointer(&values);
  bsc_fail(error, _("give from 1 to %d values, as in 1e-8, 1e-7 or 1e-8:1e-4:9:log"),
           BSC_MAX_SWEEP_VALUES);
  return NULL;
}

static void add_keys(GPtrArray *keys, BscValue value, const char *path);

static void add_member_keys(GPtrArray *keys, BscValue parent, const char *path, const char *key) {
  g_autofree char *inner = g_strconcat(path, ".", key, NULL);
  add_keys(keys, bsc_value_member(parent, key), inner);
}

/* Those that the document sets, and the defaults of the model itself and of each filter. */
static void add_keys(GPtrArray *keys, BscValue value, const char *path) {
  enum { MOST_KEYS = 200 };
  if (!value.setting || keys->len >= MOST_KEYS || g_strcmp0(value.setting->key, "hidden") == 0 ||
      value.setting->kind == BSC_SETTING_TEXT)
    return;
  if (value.setting->kind < BSC_SETTING_OBJECT) {
    g_ptr_array_add(keys, g_strdup(path));
  } else if (value.setting == &bsc_filter_setting || g_str_equal(path, "model")) {
    /* The single keys come first, or a frame's hundreds would crowd them out. */
    for (int nested = FALSE; nested <= TRUE; nested++)
      for (const BscSetting *member = value.setting->members; member->key; member++)
        if ((member->kind >= BSC_SETTING_OBJECT) == nested &&
            bsc_value_member(value, member->key).setting == member &&
            bsc_value_matters(value, member->key) &&
            (value.setting == &bsc_filter_setting || !g_str_equal(member->key, "type")))
          add_member_keys(keys, value, path, member->key);
  } else if (value.setting->kind == BSC_SETTING_LIST) {
    for (size_t i = 0; i < bsc_value_length(value, ""); i++)
      add_member_keys(keys, value, path, BSC_KEY("%zu", i));
  } else {
    g_autoptr(GList) members = bsc_value_keys(value, "");
    for (const GList *member = members; member; member = member->next)
      add_member_keys(keys, value, path, member->data);
  }
}

GStrv bsc_sweep_keys(const BscScenario *scenario) {
  static const char *const roots[] = {"R",    "Q",       "P0",    "x0",  "estimate",
                                      "seed", "filters", "model", "data"};
  GPtrArray *keys = g_ptr_array_new_null_terminated(1, NULL, TRUE);
  for (size_t i = 0; i < G_N_ELEMENTS(roots); i++)
    add_keys(keys, bsc_value_member(bsc_scenario_root(scenario), roots[i]), roots[i]);
  return (GStrv)g_ptr_array_free(keys, FALSE);
}

static void propose_numbers(GString *list, const BscSetting *setting, double value) {
  const gboolean variance = setting == &bsc_variance_setting,
                 whole = setting->kind == BSC_SETTING_INTEGER;
  const double factor = variance ? 10
                        : whole  ? 2
                                 : M_SQRT2,
               centre = value != 0           ? value
                        : whole              ? 4
                        : setting->most == 1 ? .5
                                             : NAN;
  double last = NAN;
  for (int step = -2; step <= 2 && !isnan(centre); step++) {
    const double rough = bsc_round_to_digits(centre * pow(factor, step), step == 0 ? 15 : 3),
                 next = whole ? ceil(rough) : rough;
    char text[BSC_NUMBER_SIZE];
    if (next == last ||
        (setting->most > setting->least && (next < setting->least || next > setting->most)))
      continue;
    bsc_number_format(last = next, text);
    g_string_append_printf(list, "%s%s", list->len ? ", " : "", text);
  }
}

char *bsc_sweep_propose_values(const BscScenario *scenario, const char *key) {
  const BscValue value = bsc_value_at(bsc_scenario_root(scenario), key);
  const BscSettingKind kind = value.setting ? value.setting->kind : BSC_SETTING_TEXT;
  GString *list = g_string_new(kind == BSC_SETTING_BOOLEAN ? "false, true" : "");
  if (kind == BSC_SETTING_NUMBER || kind == BSC_SETTING_INTEGER)
    propose_numbers(list, value.setting, bsc_value_number(value, ""));
  for (size_t i = 0; kind == BSC_SETTING_CHOICE && value.setting->choices[i].id; i++)
    g_string_append_printf(list, "%s%s", i > 0 ? ", " : "", value.setting->choices[i].id);
  return g_string_free(list, FALSE);
}
