#include "scenario/equation-text.h"

#include "base/error-place.h"
#include "base/error.h"
#include "base/number.h"
#include "models/equations-parser.h"

#include <math.h>
#include <string.h>

typedef enum { STATES, OUTPUTS, PARAMETERS, INPUTS, NOISE, N_LISTS } List;

static const char *const list_keys[N_LISTS] = {"states", "outputs", "parameters", "inputs",
                                               "noise"};

typedef struct {
  List list;
  BscTextSpan name, expression, unit;
  double value;
} Declaration;

struct BscEquationText {
  char *text;
  GArray *declarations;
};

static gboolean is_number(const char *text, size_t length, double *value) {
  return bsc_number_parse(text, length, '.', value) && isfinite(*value);
}

static void print_declaration(GString *text, List list, const BscDeclaration *entry) {
  char number[BSC_NUMBER_SIZE];
  double value = 0;
  if (list >= INPUTS) {
    g_string_append_printf(text, "%s %s", list == INPUTS ? "input" : "noise", entry->name);
  } else if (list == PARAMETERS) {
    bsc_number_format(entry->value, number);
    g_string_append_printf(text, "%s = %s", entry->name, number);
  } else {
    g_autofree char *bare = g_strstrip(g_strdup(entry->equation));
    /* An output that is a plain number would come back as a parameter. */
    const gboolean brackets = list == OUTPUTS && is_number(bare, strlen(bare), &value);
    g_string_append_printf(text, brackets ? "%s%s = (%s)" : "%s%s = %s", entry->name,
                           list == STATES ? "'" : "", bare);
  }
  if (entry->unit && *entry->unit)
    g_string_append_printf(text, "  [%s]", entry->unit);
  g_string_append_c(text, '\n');
}

char *bsc_equation_text_print(const BscModelOptions *options) {
  const BscDeclarations lists[N_LISTS] = {options->states, options->outputs, options->parameters,
                                          options->inputs, options->noise};
  GString *text = g_string_new(NULL);
  for (List list = 0; list < N_LISTS; list++) {
    if (text->len > 0 && lists[list].count > 0)
      g_string_append_c(text, '\n');
    for (size_t i = 0; i < lists[list].count; i++)
      print_declaration(text, list, &lists[list].items[i]);
  }
  return g_string_free(text, FALSE);
}

static BscTextSpan trim(const char *text, BscTextSpan span) {
  while (span.from < span.to && g_ascii_isspace(text[span.from]))
    span.from++;
  while (span.to > span.from && g_ascii_isspace(text[span.to - 1]))
    span.to--;
  return span;
}

/* Takes a unit in brackets off the end of a line. */
static BscTextSpan take_unit(const char *text, BscTextSpan *line) {
  const char *opening = memchr(text + line->from, '[', line->to - line->from);
  if (!opening || text[line->to - 1] != ']')
    return (BscTextSpan){0};
  const BscTextSpan unit = trim(text, (BscTextSpan){(size_t)(opening - text) + 1, line->to - 1});
  *line = trim(text, (BscTextSpan){line->from, (size_t)(opening - text)});
  return unit;
}

/* The sign that assigns, which is not that of "<=" or ">="; or the line's end. */
static size_t find_equals(const char *text, BscTextSpan line) {
  size_t place = line.from;
  while (place < line.to &&
         (text[place] != '=' || (place > line.from && strchr("<>", text[place - 1]))))
    place++;
  return place;
}

static Declaration read_equation(const char *text, BscTextSpan line, size_t equals) {
  static const char *const primes[] = {"'", "′", "’"};
  Declaration declaration = {OUTPUTS, trim(text, (BscTextSpan){line.from, equals}),
                             trim(text, (BscTextSpan){equals + 1, line.to})};
  BscTextSpan *name = &declaration.name;
  for (size_t i = 0; i < G_N_ELEMENTS(primes) && declaration.list == OUTPUTS; i++) {
    const size_t length = strlen(primes[i]);
    if (name->to - name->from >= length &&
        memcmp(text + name->to - length, primes[i], length) == 0) {
      declaration.list = STATES;
      *name = trim(text, (BscTextSpan){name->from, name->to - length});
    }
  }
  return declaration;
}

static gboolean read_line(BscEquationText *self, BscTextSpan line, GError **error) {
  enum { KEYWORD = 5 };
  const char *text = self->text;
  GArray *all = self->declarations;
  const BscTextSpan unit = take_unit(text, &line);
  const size_t equals = find_equals(text, line);
  const BscTextSpan rest = trim(text, (BscTextSpan){MIN(line.from + KEYWORD, line.to), line.to});
  const gboolean is_input = g_str_has_prefix(text + line.from, "input ");
  Declaration *last = all->len > 0 ? &g_array_index(all, Declaration, all->len - 1) : NULL;
  Declaration declaration = {is_input ? INPUTS : NOISE, rest};
  if (equals < line.to) {
    declaration = read_equation(text, line, equals);
  } else if (!is_input && !g_str_has_prefix(text + line.from, "noise ")) {
    if (!last || last->list >= INPUTS || last->unit.to > 0)
      return bsc_fail(error, _("write x' = … for a state, y = … for an output or a parameter, "
                               "“input f” or “noise w”"));
    last->expression.to = MAX(line.to, last->expression.to);
    last->unit = unit;
    return TRUE;
  }
  declaration.unit = unit;
  g_array_append_val(all, declaration);
  return TRUE;
}

static gboolean settle(const char *text, Declaration *declaration, BscTextSpan *fault,
                       GError **error) {
  const BscTextSpan name = declaration->name;
  const BscTextSpan expression = declaration->expression = trim(text, declaration->expression);
  *fault = name;
  if (declaration->list == STATES && memchr(text + name.from, '\'', name.to - name.from))
    return bsc_fail(error, _("a second derivative takes two states, as in x' = v and v' = …"));
  if (declaration->list <= OUTPUTS && expression.from == expression.to)
    return bsc_fail(error, _("an expression must follow the equals sign"));
  if (declaration->list == OUTPUTS &&
      is_number(text + expression.from, expression.to - expression.from, &declaration->value))
    declaration->list = PARAMETERS;
  return TRUE;
}

BscEquationText *bsc_equation_text_parse(const char *text, BscTextSpan *fault, GError **error) {
  g_autoptr(BscEquationText) self = g_new(BscEquationText, 1);
  *self = (BscEquationText){g_strdup(text), g_array_new(FALSE, FALSE, sizeof(Declaration))};
  for (size_t from = 0, to = 0; text[to]; from = to + 1) {
    to = from + strcspn(text + from, "\n");
    *fault = trim(text, (BscTextSpan){from, to});
    if (fault->from < fault->to && !read_line(self, *fault, error))
      return NULL;
  }
  gboolean has_state = FALSE;
  for (guint i = 0; i < self->declarations->len; i++) {
    Declaration *declaration = &g_array_index(self->declarations, Declaration, i);
    if (!settle(text, declaration, fault, error))
      return NULL;
    has_state |= declaration->list == STATES;
  }
  *fault = (BscTextSpan){0};
  return has_state || bsc_fail(error, _("a model needs at least one state, as in x' = -x"))
             ? g_steal_pointer(&self)
             : NULL;
}

void bsc_equation_text_free(BscEquationText *parsed) {
  g_array_unref(parsed->declarations);
  g_free(parsed->text);
  g_free(parsed);
}

static void put_text(const BscEquationText *self, JsonNode *item, const char *key,
                     BscTextSpan span) {
  g_autofree char *text = g_strndup(self->text + span.from, span.to - span.from);
  bsc_json_set(item, key, bsc_json_text(text), NULL);
}

void bsc_equation_text_write(const BscEquationText *parsed, JsonNode *document) {
  for (List list = 0; list < N_LISTS; list++) {
    g_autoptr(JsonNode) items = bsc_json_list();
    for (guint i = 0; i < parsed->declarations->len; i++) {
      const Declaration *declaration = &g_array_index(parsed->declarations, Declaration, i);
      if (declaration->list != list)
        continue;
      JsonNode *item = bsc_json_object();
      put_text(parsed, item, "name", declaration->name);
      if (list <= OUTPUTS)
        put_text(parsed, item, "equation", declaration->expression);
      if (list == PARAMETERS)
        bsc_json_set(item, "value", bsc_json_number(declaration->value), NULL);
      if (declaration->unit.from < declaration->unit.to)
        put_text(parsed, item, "unit", declaration->unit);
      json_array_add_element(json_node_get_array(items), item);
    }
    const gboolean is_empty = json_array_get_length(json_node_get_array(items)) == 0;
    bsc_json_set(document, BSC_KEY("model.%s", list_keys[list]),
                 is_empty ? NULL : g_steal_pointer(&items), NULL);
  }
}

/* The name or the character at the place, or at the expression's end its last one. */
static BscTextSpan token_at(const char *text, BscTextSpan expression, size_t offset) {
  const char *start = expression.from + offset < expression.to
                          ? text + expression.from + offset
                          : g_utf8_prev_char(text + expression.to);
  const size_t name = bsc_expression_name_length(start);
  const char *end = name > 0 ? start + name : g_utf8_next_char(start);
  return (BscTextSpan){(size_t)(start - text), (size_t)(end - text)};
}

gboolean bsc_equation_text_locate(const BscEquationText *parsed, const GError *error,
                                  BscTextSpan *fault) {
  const char *key = bsc_error_key(error);
  size_t counts[N_LISTS] = {0}, offset = 0;
  for (guint i = 0; key && i < parsed->declarations->len; i++) {
    const Declaration *declaration = &g_array_index(parsed->declarations, Declaration, i);
    const List list = declaration->list;
    if (!g_str_has_prefix(key, BSC_KEY("model.%s.%zu.", list_keys[list], counts[list]++)))
      continue;
    if (bsc_error_get_place(error, &offset))
      *fault = token_at(parsed->text, declaration->expression, offset);
    else
      *fault = g_str_has_suffix(key, ".name")   ? declaration->name
               : g_str_has_suffix(key, ".unit") ? declaration->unit
                                                : declaration->expression;
    return TRUE;
  }
  return FALSE;
}
