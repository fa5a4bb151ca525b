#include "figures/equations.h"

#include "base/error.h"
#include "base/number.h"
#include "figures/expression.h"
#include "figures/symbol.h"

enum { MOST_MASSES = 6, MOST_EQUATIONS = 40, MOST_NAMES = 14 };

typedef struct {
  const BscModalSurvey *survey;
  const BscScenario *scenario;
  const BscModel *model;
  GArray *blocks;
} Page;

G_GNUC_PRINTF(3, 4) static void add(const Page *page, BscBlockKind kind, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const BscEquationBlock block = {kind, g_strdup_vprintf(format, arguments)};
  va_end(arguments);
  g_array_append_val(page->blocks, block);
}

static void add_matrix(const Page *page, const char *name, const double *values, size_t rows,
                       size_t columns) {
  if (rows * columns == 0)
    return;
  const BscEquationBlock block = {BSC_BLOCK_MATRIX, g_strdup(name), rows, columns,
                                  g_memdup2(values, rows * columns * sizeof(double))};
  g_array_append_val(page->blocks, block);
}

static gboolean acts(const Page *page, size_t signal) {
  return signal != BSC_NONE && (page->survey->values[signal] != 0 ||
                                bsc_scenario_lists(page->scenario, BSC_LIST_UNKNOWN, signal) ||
                                bsc_scenario_lists(page->scenario, BSC_LIST_INPUTS, signal));
}

/* `pattern` has a # for the link's number. */
static void append_if(GString *text, gboolean wanted, const char *pattern, size_t number) {
  g_autoptr(GString) term = g_string_new(pattern);
  g_string_replace(term, "#", BSC_KEY("%zu", number), 0);
  g_string_append(text, wanted ? term->str : "");
}

static void add_balance(const Page *page, const BscChain *chain, size_t i) {
  const size_t number = i + 1;
  g_autoptr(GString) text = g_string_new(NULL);
  append_if(text, TRUE,
            acts(page, chain->ground) ? "m_{#}(ü_{#} + ü_{\"g\"}) + r_{#}"
                                      : "m_{#}\u2009ü_{#} + r_{#}",
            number);
  append_if(text, number < chain->n_masses, " − r_{#}", number + 1);
  append_if(text, TRUE, acts(page, chain->links[i].f) ? " = f_{#}" : " = 0", number);
  const BscLink *link = &chain->links[i];
  append_if(text, TRUE, ",\u2003\u2003r_{#} = k_{#}\u2009d_{#}", number);
  append_if(text, acts(page, link->c), " + c_{#}\u2009ḋ_{#}", number);
  append_if(text, acts(page, link->kc), " + k_{\"c\"#}\u2009d_{#}^3", number);
  append_if(text, link->z != BSC_NONE, " + z_{#}", number);
  append_if(text, acts(page, link->fc), " + f_{\"c\"#}\u2009\"tanh\"(ḋ_{#}/v_{\"c\"#})", number);
  append_if(text, acts(page, link->kg),
            " + k_{\"g\"#}\u2009\"sign\"(d_{#})\u2009\"max\"(|d_{#}| − g_{#}, 0)", number);
  append_if(text, TRUE, ",\u2003\u2003d_{#} = u_{#}", number);
  append_if(text, i > 0, " − u_{#}", i);
  add(page, BSC_BLOCK_FORMULA, "%s", text->str);
  g_string_truncate(text, 0);
  append_if(text, link->z != BSC_NONE,
            "ż_{#} = k_{\"h\"#}\u2009ḋ_{#} − β_{#}\u2009|ḋ_{#}|\u2009z_{#} − "
            "γ_{#}\u2009ḋ_{#}\u2009|z_{#}|",
            number);
  if (text->len > 0)
    add(page, BSC_BLOCK_FORMULA, "%s", text->str);
}

static void add_chain(const Page *page, const BscChain *chain) {
  const size_t n = chain->n_masses;
  for (size_t i = 0; i < n; i++)
    if (n <= MOST_MASSES || i < 3 || i + 1 == n)
      add_balance(page, chain, i);
    else if (i == 3)
      add(page, BSC_BLOCK_FORMULA, "⋮");
  add(page, BSC_BLOCK_REMARK, "%s",
      acts(page, chain->ground) ? _("$r$ is a link’s restoring force and $d$ its drift. Here $u$ "
                                    "is relative to the ground, so an "
                                    "accelerometer reads $ü + ü_{\"g\"}$.")
                                : _("$r$ is a link’s restoring force and $d$ its drift."));
}

static void add_typed(const Page *page, const BscDeclarations *list, gboolean states) {
  for (size_t i = 0; i < MIN(list->count, MOST_EQUATIONS); i++) {
    const size_t signal = bsc_model_find(page->model, list->items[i].name);
    const gboolean next = states && page->model->discrete;
    g_autofree char *left =
        (states && !next ? bsc_rate_formula : bsc_signal_formula)(page->scenario, signal);
    g_autofree char *right = bsc_expression_formula(page->scenario, list->items[i].equation);
    add(page, BSC_BLOCK_FORMULA, "%s %s %s", left, next ? "←" : "=", right);
  }
  if (list->count > MOST_EQUATIONS)
    add(page, BSC_BLOCK_FORMULA, "⋮");
}

static void add_motion(const Page *page) {
  const BscModelOptions *options = &bsc_scenario_options(page->scenario)->model;
  add(page, BSC_BLOCK_HEADING, "%s", _("Equations of motion"));
  if (options->type == BSC_MODEL_CHAIN) {
    add_chain(page, bsc_scenario_chain(page->scenario));
  } else if (options->type == BSC_MODEL_EQUATIONS) {
    add_typed(page, &options->states, TRUE);
    add_typed(page, &options->outputs, FALSE);
  } else if (options->type == BSC_MODEL_GROWTH) {
    add(page, BSC_BLOCK_FORMULA,
        "x_k = \\frac{x_{k−1}}{2} + \\frac{25\u2009x_{k−1}}{1 + x_{k−1}^2} + "
        "8\u2009\"cos\"(1.2\u2009k),"
        "\u2003\u2003y_k = \\frac{x_k^2}{20}");
  } else {
    add(page, BSC_BLOCK_FORMULA,
        "M\u2009ü + C\u2009u̇ + K\u2009u + r(u, u̇) = S\u2009p,\u2003\u2003u = Φ\u2009q");
    add(page, BSC_BLOCK_REMARK, "%s",
        _("The columns of $Φ$ are the kept modes, scaled to unit mass. $r$ holds the links’ "
          "forces, "
          "and $S$ places the loads."));
  }
}

/* An accelerometer on a shaken chain reads more than the ü of these equations. */
static char *name_entry(const Page *page, size_t signal) {
  const BscChain *chain = bsc_scenario_chain(page->scenario);
  g_autofree char *symbol = bsc_signal_formula(page->scenario, signal);
  return chain && acts(page, chain->ground) && g_str_equal(page->model->signals[signal].family, "a")
             ? g_strconcat(symbol, " + ü_{\"g\"}", NULL)
             : g_steal_pointer(&symbol);
}

/* "x = [u₁, u₂]ᵀ", cut short in the middle if it is long. */
static void append_vector(const Page *page, GString *text, const char *name,
                          const GArray *signals) {
  if (signals->len == 0)
    return;
  g_string_append_printf(text, "%s%s\u00a0=\u00a0[", text->len > 0 ? ",\u2003\u2003" : "", name);
  for (guint i = 0; i < signals->len; i++) {
    g_autofree char *symbol = name_entry(page, g_array_index(signals, size_t, i));
    if (signals->len <= MOST_NAMES || i < MOST_NAMES / 2 || i + 3 >= signals->len)
      g_string_append_printf(text, "%s%s", i > 0 ? ", " : "", symbol);
    else if (i == MOST_NAMES / 2)
      g_string_append(text, ", …");
  }
  g_string_append(text, "]^{\"T\"}");
}

static GArray *listed(const Page *page, BscList list) {
  GArray *signals = g_array_new(FALSE, FALSE, sizeof(size_t));
  for (size_t i = 0; i < bsc_scenario_n_listed(page->scenario, list); i++) {
    const size_t signal = bsc_scenario_listed(page->scenario, list, i);
    g_array_append_val(signals, signal);
  }
  return signals;
}

static void add_linear_form(const Page *page, const GArray *inputs, const GArray *outputs) {
  const BscModalSurvey *survey = page->survey;
  add(page, BSC_BLOCK_HEADING, "%s", _("Linearised at rest"));
  const gboolean discrete = page->model->discrete, driven = inputs->len > 0;
  add(page, BSC_BLOCK_FORMULA, "%s%s,\u2003\u2003y = C\u2009x%s",
      discrete ? "x_k = A\u2009x_{k−1}" : "ẋ = A\u2009x",
      !driven    ? ""
      : discrete ? " + B\u2009p_{k−1}"
                 : " + B\u2009p",
      driven ? " + D\u2009p" : "");
  if (survey->too_large)
    return;
  g_autoptr(BscArena) arena = bsc_arena_new();
  const BscLinearModel linear =
      bsc_model_linearise(arena, page->model, survey->values,
                          (BscPorts){(const size_t *)inputs->data, (const size_t *)outputs->data,
                                     inputs->len, outputs->len});
  add(page, BSC_BLOCK_REMARK, "%s",
      survey->result && bsc_scenario_n_listed(page->scenario, BSC_LIST_UNKNOWN) > 0
          ? _("In SI units, with the filter’s final estimates of the parameters.")
          : _("In SI units, with the parameters as they start."));
  add_matrix(page, "A", linear.a, linear.n_states, linear.n_states);
  add_matrix(page, "B", linear.b, linear.n_states, linear.n_inputs);
  add_matrix(page, "C", linear.c, linear.n_outputs, linear.n_states);
  add_matrix(page, "D", linear.d, linear.n_outputs, linear.n_inputs);
}

static void add_state_space(const Page *page) {
  g_autoptr(GArray) states = g_array_new(FALSE, FALSE, sizeof(size_t)),
                    unknowns = listed(page, BSC_LIST_UNKNOWN),
                    inputs = listed(page, BSC_LIST_INPUTS),
                    outputs = listed(page, BSC_LIST_MEASURED);
  g_autoptr(GString) vectors = g_string_new(NULL);
  for (size_t i = 0; i < page->model->n_states; i++)
    g_array_append_val(states, i);
  append_vector(page, vectors, "x", states);
  append_vector(page, vectors, "p", inputs);
  append_vector(page, vectors, "y", outputs);
  append_vector(page, vectors, "θ", unknowns);
  add(page, BSC_BLOCK_HEADING, "%s", _("State-space form"));
  add(page, BSC_BLOCK_FORMULA,
      "x_k = G(x_{k−1}, p_{k−1}%s) + v_k,\u2003\u2003y_k = H(x_k, p_k%s) + w_k",
      unknowns->len > 0 ? ", θ" : "", unknowns->len > 0 ? ", θ" : "");
  add(page, BSC_BLOCK_FORMULA, "%s", vectors->str);
  add(page, BSC_BLOCK_REMARK, "%s%s%s",
      _("$G$ takes the equations from one row to the next. The noises $v$ and $w$ have the "
        "covariances $Q$ and $R$."),
      unknowns->len > 0 ? " " : "",
      unknowns->len > 0 ? _("A filter appends the unknowns $θ$ to the state.") : "");
  add_linear_form(page, inputs, outputs);
}

static void clear_block(gpointer data) {
  const BscEquationBlock *block = data;
  g_free(block->text);
  g_free(block->values);
}

GArray *bsc_equation_blocks(const BscModalSurvey *survey) {
  const Page page = {survey, survey->scenario, bsc_scenario_model(survey->scenario),
                     g_array_new(FALSE, FALSE, sizeof(BscEquationBlock))};
  g_array_set_clear_func(page.blocks, clear_block);
  add_motion(&page);
  add_state_space(&page);
  return page.blocks;
}

char *bsc_equation_matrices_text(const GArray *blocks) {
  GString *text = g_string_new(NULL);
  for (guint i = 0; i < blocks->len; i++) {
    const BscEquationBlock *block = &g_array_index(blocks, BscEquationBlock, i);
    if (block->kind != BSC_BLOCK_MATRIX)
      continue;
    g_string_append_printf(text, "%s = [", block->text);
    for (size_t k = 0; k < block->rows * block->columns; k++) {
      char number[BSC_NUMBER_SIZE];
      bsc_number_format(bsc_round_to_digits(block->values[k], 12) + 0., number);
      g_string_append_printf(text, "%s%s",
                             k == 0               ? ""
                             : k % block->columns ? ", "
                                                  : ";\n     ",
                             number);
    }
    g_string_append(text, "];\n");
  }
  return g_string_free(text, FALSE);
}
