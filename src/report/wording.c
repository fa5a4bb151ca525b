#include "report/wording.h"

#include "analysis/estimates.h"
#include "base/error.h"
#include "base/number.h"
#include "figures/symbol.h"

#define SPACE "\u00a0"

char *bsc_word_typeset(char *numbers) {
  static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  GString *out = g_string_new(NULL);
  gboolean exponent = FALSE;
  for (const char *c = numbers; *c; c++) {
    if (*c == 'e' && c > numbers && (g_ascii_isdigit(c[-1]) || c[-1] == ')')) {
      exponent = TRUE;
      g_string_append(out, SPACE "×" SPACE "10");
    } else if (*c == '-') {
      g_string_append(out, exponent ? "⁻" : "−");
    } else if (exponent && *c == '+') {
      continue;
    } else if (exponent && *c >= '0' && *c <= '9') {
      g_string_append(out, raised[*c - '0']);
    } else {
      exponent = FALSE;
      g_string_append_c(out, *c);
    }
  }
  g_free(numbers);
  return g_string_free(out, FALSE);
}

static char *with_unit(char *numbers, const char *unit) {
  g_autofree char *set = bsc_word_typeset(numbers);
  return unit && *unit ? g_strconcat(set, SPACE, unit, NULL) : g_steal_pointer(&set);
}

char *bsc_word_number(double value, int digits, const char *unit) {
  char text[BSC_NUMBER_SIZE];
  if (!isfinite(value))
    return g_strdup("–");
  bsc_number_format(digits > 0 && isnormal(value) ? bsc_round_to_digits(value, digits) : value,
                    text);
  return with_unit(g_strdup(text), unit);
}

char *bsc_word_fixed(const char *format, double value, const char *unit) {
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  return with_unit(g_strdup(g_ascii_formatd(text, sizeof text, format, value)), unit);
}

char *bsc_word_estimate(double mean, double sd, const char *unit) {
  return with_unit(bsc_estimate_format(mean, sd, NULL), unit);
}

void bsc_word_append(GString *list, const char *separator, char *text) {
  if (text && *text)
    g_string_append(g_string_append(list, list->len ? separator : ""), text);
  g_free(text);
}

static char *list_with_roles(const BscScenario *scenario, BscList list, unsigned roles) {
  GString *text = g_string_new(NULL);
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, list); i++) {
    const size_t signal = bsc_scenario_listed(scenario, list, i);
    if (roles & 1U << bsc_scenario_model(scenario)->signals[signal].role)
      bsc_word_append(text, ", ", bsc_signal_symbol(scenario, signal));
  }
  return g_string_free(text, FALSE);
}

char *bsc_word_list(const BscScenario *scenario, BscList list) {
  return list_with_roles(scenario, list, ~0U);
}

char *bsc_word_unknowns(const BscScenario *scenario, BscRole role) {
  return list_with_roles(scenario, BSC_LIST_UNKNOWN, 1U << role);
}

static char *word_value(BscValue value);

static char *word_collection(BscValue value) {
  GString *text = g_string_new(NULL);
  const gboolean list = value.setting->kind == BSC_SETTING_LIST;
  g_autoptr(GList) keys = bsc_value_keys(value, "");
  for (size_t i = 0; list && i < bsc_value_length(value, ""); i++)
    bsc_word_append(text, ", ", word_value(bsc_value_item(value, i)));
  for (const GList *key = keys; key; key = key->next) {
    g_autofree char *item = word_value(bsc_value_member(value, key->data));
    bsc_word_append(text, ", ",
                    value.setting->positional
                        ? g_steal_pointer(&item)
                        : g_strconcat(key->data, SPACE "=" SPACE, item, NULL));
  }
  if (text->len > 0 && !list)
    g_string_append_c(g_string_prepend_c(text, '('), ')');
  return g_string_free(text, FALSE);
}

static char *word_value(BscValue value) {
  const BscSetting *setting = value.setting;
  if (!setting)
    return g_strdup("");
  switch (setting->kind) {
  case BSC_SETTING_NUMBER:
    return bsc_word_number(bsc_value_number(value, ""), 9, setting->unit);
  case BSC_SETTING_INTEGER:
    return g_strdup_printf("%zu", bsc_value_size(value, ""));
  case BSC_SETTING_BOOLEAN:
    return g_strdup(bsc_value_boolean(value, "") ? _("yes") : _("no"));
  case BSC_SETTING_CHOICE:
    return g_strdup(_(setting->choices[bsc_value_choice(value, "")].label));
  default:
    /* An object, too, may be written as a number or a text. */
    if (value.node && JSON_NODE_HOLDS_VALUE(value.node) && !json_node_get_string(value.node))
      return bsc_word_number(json_node_get_double(value.node), 9, NULL);
    return bsc_value_text(value, "") ? g_strdup(bsc_value_text(value, "")) : word_collection(value);
  }
}

/* A default of 0, or one that turns its feature off, says nothing. */
static gboolean default_speaks(const BscSetting *setting) {
  if (setting->kind == BSC_SETTING_CHOICE)
    return !g_str_equal(setting->choices[0].id, "none");
  return (setting->kind == BSC_SETTING_NUMBER || setting->kind == BSC_SETTING_INTEGER) &&
         setting->fallback != 0 && isfinite(setting->fallback);
}

char *bsc_word_settings(BscValue object, gboolean defaults, const char *except) {
  GString *text = g_string_new(NULL);
  for (const BscSetting *member = object.setting->members; member->key; member++) {
    const BscValue value = bsc_value_member(object, member->key);
    if (value.setting != member || (except && bsc_words_contain(except, member->key)) ||
        !bsc_value_matters(object, member->key) ||
        !(value.node || (defaults && default_speaks(member))))
      continue;
    g_autofree char *said = word_value(value);
    if (*said)
      bsc_word_append(text, "; ", g_strconcat(_(member->label), ":" SPACE, said, NULL));
  }
  return g_string_free(text, FALSE);
}
