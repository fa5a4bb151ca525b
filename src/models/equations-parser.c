/* Recursive descent, which builds the graph as it reads:
 *
 *   comparison = sum {("<" | "<=" | ">" | ">=") sum}
 *   sum        = product {("+" | "-") product}
 *   product    = factor {("*" | "/") factor}
 *   factor     = {"+" | "-"} value ["^" factor]
 *   value      = number | name | name "(" comparison {"," comparison} ")" | "(" comparison ")"
 *
 * The limits on brackets and on length bound the recursion. Each reader gives 0 once it has set the
 * error. */
#include "models/equations-parser.h"

#include "base/error-place.h"
#include "base/error.h"
#include "base/suggest.h"

#include <math.h>
#include <string.h>

struct BscParser {
  BscGraph *graph;
  GHashTable *variables; /* the term of each name */
};

typedef enum { COMPARISON, SUM, PRODUCT, POWER } Precedence;

typedef struct {
  const char *spelling;
  Precedence precedence;
  BscOp op;
  gboolean mirrored; /* a > b is b < a */
} Operator;

/* A longer spelling comes before one that starts it. */
static const Operator operators[] = {
    {"**", POWER, BSC_OP_CALL},
    {"^", POWER, BSC_OP_CALL},
    {"*", PRODUCT, BSC_OP_MULTIPLY},
    {"·", PRODUCT, BSC_OP_MULTIPLY},
    {"×", PRODUCT, BSC_OP_MULTIPLY},
    {"/", PRODUCT, BSC_OP_DIVIDE},
    {"+", SUM, BSC_OP_ADD},
    {"-", SUM, BSC_OP_SUBTRACT},
    {"−", SUM, BSC_OP_SUBTRACT},
    {"<=", COMPARISON, BSC_OP_AT_MOST},
    {"≤", COMPARISON, BSC_OP_AT_MOST},
    {">=", COMPARISON, BSC_OP_AT_MOST, TRUE},
    {"≥", COMPARISON, BSC_OP_AT_MOST, TRUE},
    {"<", COMPARISON, BSC_OP_LESS},
    {">", COMPARISON, BSC_OP_LESS, TRUE},
};

typedef struct {
  const char *name;
  BscOp op;
  guint arguments;
  BscElementary function; /* of a call */
} Function;

static const Function functions[] = {
    {"sin", BSC_OP_CALL, 1, BSC_SIN},
    {"cos", BSC_OP_CALL, 1, BSC_COS},
    {"tan", BSC_OP_CALL, 1, BSC_TAN},
    {"asin", BSC_OP_CALL, 1, BSC_ASIN},
    {"acos", BSC_OP_CALL, 1, BSC_ACOS},
    {"atan", BSC_OP_CALL, 1, BSC_ATAN},
    {"sinh", BSC_OP_CALL, 1, BSC_SINH},
    {"cosh", BSC_OP_CALL, 1, BSC_COSH},
    {"tanh", BSC_OP_CALL, 1, BSC_TANH},
    {"exp", BSC_OP_CALL, 1, BSC_EXP},
    {"log", BSC_OP_CALL, 1, BSC_LOG},
    {"log10", BSC_OP_CALL, 1, BSC_LOG10},
    {"floor", BSC_OP_CALL, 1, BSC_FLOOR},
    {"ln", BSC_OP_CALL, 1, BSC_LOG},
    {"sqrt", BSC_OP_SQRT, 1},
    {"abs", BSC_OP_ABS, 1},
    {"sign", BSC_OP_SIGN, 1},
    {"min", BSC_OP_MIN, 2},
    {"max", BSC_OP_MAX, 2},
    {"pow", BSC_OP_CALL, 2, BSC_POW},
    {"atan2", BSC_OP_CALL, 2, BSC_ATAN2},
    {"if", BSC_OP_IF, 3},
};

static const Function *find_function(const char *name) {
  for (size_t i = 0; i < G_N_ELEMENTS(functions); i++)
    if (g_str_equal(functions[i].name, name))
      return &functions[i];
  return NULL;
}

gboolean bsc_parser_is_function(const char *name) {
  return find_function(name) != NULL;
}

BscParser *bsc_parser_new(BscGraph *graph) {
  BscParser *parser = g_new(BscParser, 1);
  *parser = (BscParser){graph, g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free)};
  return parser;
}

void bsc_parser_free(BscParser *parser) {
  g_hash_table_unref(parser->variables);
  g_free(parser);
}

void bsc_parser_define(BscParser *parser, const char *name, BscTerm term) {
  g_hash_table_insert(parser->variables, (gpointer)name, g_memdup2(&term, sizeof term));
}

size_t bsc_expression_name_length(const char *text) {
  size_t length = 0;
  while (g_ascii_isalpha(text[length]) ||
         (length > 0 && (g_ascii_isdigit(text[length]) || text[length] == '_')))
    length++;
  return length;
}

static size_t number_length(const char *text) {
  static const char digits[] = "0123456789";
  const size_t length = strspn(text, "0123456789.");
  if (length == 0 || g_ascii_tolower(text[length]) != 'e')
    return length;
  const size_t start = length + 1 + (text[length + 1] == '-' || text[length + 1] == '+');
  return g_ascii_isdigit(text[start]) ? start + strspn(text + start, digits) : length;
}

const char *bsc_expression_next_name(const char *text) {
  while (*text && !g_ascii_isalpha(*text))
    text += MAX(1, number_length(text));
  return *text ? text : NULL;
}

static char *describe(const char *text, const char *place, const char *cause) {
  enum { CONTEXT = 24 };
  const glong column = g_utf8_pointer_to_offset(text, place), length = g_utf8_strlen(text, -1);
  g_autofree char *before = g_utf8_substring(text, MAX(0, column - CONTEXT), column);
  g_autofree char *after = g_utf8_substring(text, column, MIN(length, column + CONTEXT));
  g_autofree char *excerpt = g_strconcat(column > CONTEXT ? "…" : "", before, "▸", after,
                                         length > column + CONTEXT ? "…" : "", NULL);
  return g_strdup_printf(_("%s, at character %ld: %s"), cause, column + 1,
                         g_strdelimit(excerpt, "\t\r\n", ' '));
}

gboolean bsc_expression_fail(GError **error, const char *path, const char *text, const char *place,
                             const char *cause) {
  g_autofree char *message = describe(text, place, cause);
  bsc_fail_at(error, path, "%s", message);
  return bsc_error_set_place(error, (size_t)(place - text));
}

typedef struct {
  BscGraph *graph;
  GHashTable *variables;
  const char *path, *text;
  const char *place; /* the next token; never a space */
  size_t depth;      /* of brackets */
  GError **error;
} Reading;

static void skip(Reading *self, size_t length) {
  self->place += length;
  while (g_ascii_isspace(*self->place))
    self->place++;
}

static const Operator *operator_at(const char *place) {
  for (size_t i = 0; i < G_N_ELEMENTS(operators); i++)
    if (strncmp(place, operators[i].spelling, strlen(operators[i].spelling)) == 0)
      return &operators[i];
  return NULL;
}

/* Passes the next token if it is an operator of that precedence. */
static const Operator *take_operator(Reading *self, Precedence precedence) {
  const Operator *found = operator_at(self->place);
  if (!found || found->precedence != precedence)
    return NULL;
  skip(self, strlen(found->spelling));
  return found;
}

static BscTerm refuse(const Reading *self, const char *place, const char *cause) {
  bsc_expression_fail(self->error, self->path, self->text, place, cause);
  return 0;
}

/* Refuses the next token: with `cause`, unless it would be wrong anywhere at this depth. */
static BscTerm refuse_token(const Reading *self, const char *cause) {
  const char mark = *self->place;
  if (mark == '=')
    cause = _("“=” is not allowed; give only the right-hand side");
  else if (mark == ')' && self->depth == 0)
    cause = _("this bracket was never opened");
  else if (!g_ascii_isalnum(mark) && !strchr("().,", mark) && !operator_at(self->place))
    cause = _("this character is not allowed");
  return refuse(self, self->place, cause);
}

/* Refuses what follows a whole expression. */
static BscTerm refuse_rest(const Reading *self) {
  return refuse_token(self, *self->place == ','
                                ? _("a comma only separates arguments; decimals take a point")
                                : _("an operator is missing"));
}

static BscTerm refuse_name(const Reading *self, const char *place, const char *name,
                           gboolean called) {
  g_autoptr(GPtrArray) known = g_ptr_array_new();
  g_autoptr(GList) variables = g_hash_table_get_keys(self->variables);
  for (const GList *variable = variables; variable && !called; variable = variable->next)
    g_ptr_array_add(known, variable->data);
  for (size_t i = 0; called && i < G_N_ELEMENTS(functions); i++)
    g_ptr_array_add(known, (gpointer)functions[i].name);
  g_autofree char *cause = called ? g_strdup_printf(_("there is no function “%.64s”"), name)
                                  : g_strdup_printf(_("nothing is named “%.64s”"), name);
  g_autofree char *message = describe(self->text, place, cause);
  bsc_fail_unknown(self->error, self->path, message, name, known);
  bsc_error_set_place(self->error, (size_t)(place - self->text));
  return 0;
}

static BscTerm read_operations(Reading *self, Precedence precedence);

/* The arguments of a function, which it applies; with no function, an expression in brackets. */
static BscTerm read_brackets(Reading *self, const Function *function) {
  const char *opening = self->place;
  if (self->depth++ == BSC_EXPRESSION_MAX_DEPTH)
    return refuse(self, opening, _("the brackets are nested too deeply"));
  skip(self, 1);
  BscTerm terms[BSC_MAX_OPERANDS] = {0};
  size_t count = 0;
  for (gboolean more = !function || *self->place != ')'; more; count++) {
    const BscTerm term = read_operations(self, COMPARISON);
    if (!term)
      return 0;
    if (count < BSC_MAX_OPERANDS)
      terms[count] = term;
    more = function && *self->place == ',';
    skip(self, more ? 1 : 0);
  }
  if (!*self->place)
    return refuse(self, opening, _("this bracket is never closed"));
  if (*self->place != ')')
    return refuse_rest(self);
  if (function && count != function->arguments)
    return refuse(self, self->place,
                  count > function->arguments ? _("the function has too many arguments")
                                              : _("the function has too few arguments"));
  self->depth--;
  skip(self, 1);
  if (!function)
    return terms[0];
  return function->op == BSC_OP_CALL
             ? bsc_graph_call(self->graph, function->function, terms[0], terms[1])
             : bsc_graph_apply(self->graph, function->op, terms[0], terms[1], terms[2]);
}

static BscTerm read_name(Reading *self) {
  const char *start = self->place;
  g_autofree char *name = g_strndup(start, bsc_expression_name_length(start));
  skip(self, strlen(name));
  const BscTerm *variable = g_hash_table_lookup(self->variables, name);
  if (variable)
    return *variable;
  const Function *function = find_function(name);
  const gboolean called = *self->place == '(';
  if (!function)
    return refuse_name(self, start, name, called);
  return called ? read_brackets(self, function)
                : refuse(self, start, _("a function needs its argument in brackets"));
}

static BscTerm read_number(Reading *self) {
  g_autofree char *digits = g_strndup(self->place, number_length(self->place));
  char *end = NULL;
  const double value = g_ascii_strtod(digits, &end);
  if (*end || !isfinite(value))
    return refuse(self, self->place, _("this number cannot be read"));
  skip(self, strlen(digits));
  return bsc_graph_constant(self->graph, value);
}

static BscTerm read_value(Reading *self) {
  if (*self->place == '(')
    return read_brackets(self, NULL);
  if (g_ascii_isalpha(*self->place))
    return read_name(self);
  if (number_length(self->place) > 0)
    return read_number(self);
  return refuse_token(self,
                      *self->place ? _("a value is missing") : _("the expression ends too soon"));
}

static BscTerm read_factor(Reading *self) {
  gboolean negative = FALSE;
  for (const Operator *sign = take_operator(self, SUM); sign; sign = take_operator(self, SUM))
    negative ^= sign->op == BSC_OP_SUBTRACT;
  BscTerm term = read_value(self);
  if (term && take_operator(self, POWER)) {
    const BscTerm exponent = read_factor(self);
    term = exponent ? bsc_graph_call(self->graph, BSC_POW, term, exponent) : 0;
  }
  return term && negative ? bsc_graph_apply(self->graph, BSC_OP_NEGATE, term, 0, 0) : term;
}

/* A run of operators of one precedence, from the left. */
static BscTerm read_operations(Reading *self, Precedence precedence) {
  if (precedence == POWER)
    return read_factor(self);
  BscTerm left = read_operations(self, precedence + 1);
  while (left) {
    const Operator *found = take_operator(self, precedence);
    if (!found)
      break;
    const BscTerm right = read_operations(self, precedence + 1);
    if (!right)
      return 0;
    left = found->mirrored ? bsc_graph_apply(self->graph, found->op, right, left, 0)
                           : bsc_graph_apply(self->graph, found->op, left, right, 0);
  }
  return left;
}

BscTerm bsc_parser_read(BscParser *parser, const char *path, const char *text, GError **error) {
  Reading reading = {parser->graph, parser->variables, path, text, text, .error = error};
  skip(&reading, 0);
  if (!*reading.place || strlen(text) > BSC_EXPRESSION_MAX_LENGTH) {
    bsc_fail(error, _("%s: must have from 1 to %d characters"), path, BSC_EXPRESSION_MAX_LENGTH);
    return 0;
  }
  const BscTerm term = read_operations(&reading, COMPARISON);
  return term && *reading.place ? refuse_rest(&reading) : term;
}
