#include "figures/expression.h"

#include "base/number.h"
#include "chart/label.h"
#include "figures/symbol.h"

#include <string.h>

static char *symbol_formula(const BscScenario *scenario, size_t signal, const char *accent) {
  g_autofree char *symbol = bsc_signal_symbol(scenario, signal);
  g_autoptr(GArray) runs = bsc_label_runs(symbol);
  GString *formula = g_string_new(NULL);
  for (guint i = 0; i < runs->len; i++) {
    const BscRun *run = &g_array_index(runs, BscRun, i);
    if (run->kind == BSC_RUN_ITALIC)
      g_string_append_printf(formula, "%s%s", run->text, accent);
    else
      g_string_append_printf(formula, run->kind == BSC_RUN_SUB ? "_{\"%s\"}" : "\"%s\"", run->text);
  }
  return g_string_free(formula, FALSE);
}

char *bsc_signal_formula(const BscScenario *scenario, size_t signal) {
  return symbol_formula(scenario, signal, "");
}

char *bsc_rate_formula(const BscScenario *scenario, size_t signal) {
  g_autofree char *plain = bsc_signal_formula(scenario, signal);
  /* A dot is lost in a tall Greek letter. */
  return !g_ascii_isalpha(*plain) ? g_strdup_printf("\\frac{\"d\"\u2009%s}{\"d\"t}", plain)
                                  : symbol_formula(scenario, signal, "\u0307");
}

char *bsc_number_formula(double value, int digits) {
  char text[BSC_NUMBER_SIZE];
  bsc_number_format(bsc_round_to_digits(value, digits) + 0., text);
  char *exponent = strchr(text, 'e');
  if (!exponent)
    return g_strdup(text);
  *exponent++ = '\0';
  return g_str_equal(text, "1") ? g_strdup_printf("10^{%s}", exponent)
                                : g_strdup_printf("%s·10^{%s}", text, exponent);
}

/* The model's parser has passed the text, so nothing here can fail, and it nests only so deep. */
typedef struct {
  const BscScenario *scenario;
  const char *next;
} Reader;

/* A fraction or an exponent needs none of the brackets that were typed around it. */
typedef struct {
  char *formula;
  gboolean bracketed;
} Term;

static gboolean accept(Reader *reader, const char *token) {
  while (g_unichar_isspace(g_utf8_get_char(reader->next)))
    reader->next = g_utf8_next_char(reader->next);
  const gboolean found = g_str_has_prefix(reader->next, token);
  reader->next += found ? strlen(token) : 0;
  return found;
}

/* Takes the term. */
static char *unwrap(Term term, gboolean keep_brackets) {
  g_autofree char *inner = term.formula;
  return term.bracketed && keep_brackets ? g_strconcat("(", inner, ")", NULL)
                                         : g_steal_pointer(&inner);
}

static char *read_sum(Reader *reader);
static Term read_signed(Reader *reader);

// NOLINTBEGIN(misc-no-recursion): expressions nest

static char *read_call(Reader *reader, const char *name) {
  g_autoptr(GString) arguments = g_string_new(NULL);
  do {
    g_autofree char *argument = read_sum(reader);
    g_string_append_printf(arguments, "%s%s", arguments->len > 0 ? ", " : "", argument);
  } while (accept(reader, ","));
  accept(reader, ")");
  return g_str_equal(name, "sqrt")  ? g_strdup_printf("\\sqrt{%s}", arguments->str)
         : g_str_equal(name, "abs") ? g_strdup_printf("{|%s|}", arguments->str)
                                    : g_strdup_printf("\"%s\"(%s)", name, arguments->str);
}

static char *read_name(Reader *reader) {
  const char *start = reader->next;
  do
    reader->next = g_utf8_next_char(reader->next);
  while (*reader->next == '_' || g_unichar_isalnum(g_utf8_get_char(reader->next)) ||
         g_unichar_ismark(g_utf8_get_char(reader->next)));
  g_autofree char *name = g_strndup(start, (size_t)(reader->next - start));
  if (accept(reader, "("))
    return read_call(reader, name);
  const size_t signal = bsc_model_find(bsc_scenario_model(reader->scenario), name);
  return signal != BSC_NONE ? bsc_signal_formula(reader->scenario, signal)
                            : g_strdup(g_str_equal(name, "pi") ? "π" : name);
}

static Term read_atom(Reader *reader) {
  if (accept(reader, "(")) {
    const Term inner = {read_sum(reader), TRUE};
    accept(reader, ")");
    return inner;
  }
  if (!g_ascii_isdigit(*reader->next) && *reader->next != '.')
    return (Term){*reader->next ? read_name(reader) : g_strdup("")};
  char *end;
  const double value = g_ascii_strtod(reader->next, &end);
  reader->next = MAX(end, reader->next + 1);
  return (Term){bsc_number_formula(value, 15)};
}

static Term read_power(Reader *reader) {
  Term base = read_atom(reader);
  if (!accept(reader, "^") && !accept(reader, "**"))
    return base;
  base.bracketed |= strchr(base.formula, '^') && g_ascii_isdigit(*base.formula);
  g_autofree char *low = unwrap(base, TRUE), *high = unwrap(read_signed(reader), FALSE);
  return (Term){g_strdup_printf("%s^{%s}", low, high)};
}

static Term read_signed(Reader *reader) {
  gboolean negative = FALSE;
  while (TRUE)
    if (accept(reader, "-") || accept(reader, "−"))
      negative = !negative;
    else if (!accept(reader, "+"))
      break;
  const Term term = read_power(reader);
  if (!negative)
    return term;
  g_autofree char *operand = unwrap(term, TRUE);
  return (Term){g_strconcat("−", operand, NULL)};
}

/* A leading minus goes before the bar. */
static Term divide(Term over, Term under) {
  const gboolean negative = !over.bracketed && g_str_has_prefix(over.formula, "−");
  g_autofree char *top = unwrap(over, FALSE), *bottom = unwrap(under, FALSE);
  return (Term){g_strdup_printf("%s\\frac{%s}{%s}", negative ? "−" : "",
                                top + (negative ? strlen("−") : 0), bottom)};
}

static Term multiply(Term first, Term second) {
  second.bracketed |= g_str_has_prefix(second.formula, "−");
  g_autofree char *left = unwrap(first, TRUE), *right = unwrap(second, TRUE);
  return (Term){g_strconcat(left, g_ascii_isdigit(*right) ? "·" : "\u2009", right, NULL)};
}

static Term read_product(Reader *reader) {
  Term term = read_signed(reader);
  while (TRUE)
    if (accept(reader, "/"))
      term = divide(term, read_signed(reader));
    else if (accept(reader, "*") || accept(reader, "·") || accept(reader, "×"))
      term = multiply(term, read_signed(reader));
    else
      return term;
}

static char *read_sum(Reader *reader) {
  static const char *const signs[][2] = {{"+", "+"},  {"-", "−"},  {"−", "−"},
                                         {"<=", "≤"}, {">=", "≥"}, {"≤", "≤"},
                                         {"≥", "≥"},  {"<", "<"},  {">", ">"}};
  GString *sum = g_string_new(NULL);
  for (size_t sign = 0; sign < G_N_ELEMENTS(signs);) {
    g_autofree char *term = unwrap(read_product(reader), TRUE);
    g_string_append(sum, term);
    for (sign = 0; sign < G_N_ELEMENTS(signs) && !accept(reader, signs[sign][0]);)
      sign++;
    if (sign < G_N_ELEMENTS(signs))
      g_string_append_printf(sum, " %s ", signs[sign][1]);
  }
  return g_string_free(sum, FALSE);
}

// NOLINTEND(misc-no-recursion)

char *bsc_expression_formula(const BscScenario *scenario, const char *expression) {
  return read_sum(&(Reader){scenario, expression});
}
