#include "figures/symbol.h"

#include "base/error.h"
#include "chart/label.h"
#include "filters/filter.h"

#include <string.h>

typedef struct {
  const char *name, *symbol;
} Spelling;

static const Spelling chain_spellings[] = {
    {"v", "u̇"},    {"a", "ü"},    {"ag", "ü_g"}, {"kc", "k_c"}, {"kh", "k_h"},
    {"fc", "f_c"}, {"vc", "v_c"}, {"kg", "k_g"}, {"gap", "g"},  {0},
};

static const Spelling structure_spellings[] = {
    {"dq", "q̇"}, {"kc", "k_c"}, {"kh", "k_h"}, {"fc", "f_c"}, {"vc", "v_c"}, {"kg", "k_g"}, {0},
};

static const Spelling greek_spellings[] = {
    {"alpha", "α"}, {"beta", "β"}, {"gamma", "γ"}, {"delta", "δ"}, {"epsilon", "ε"},
    {"zeta", "ζ"},  {"eta", "η"},  {"theta", "θ"}, {"kappa", "κ"}, {"lambda", "λ"},
    {"mu", "μ"},    {"nu", "ν"},   {"xi", "ξ"},    {"rho", "ρ"},   {"sigma", "σ"},
    {"tau", "τ"},   {"phi", "φ"},  {"psi", "ψ"},   {"omega", "ω"}, {0},
};

static const char *respell(const Spelling *spellings, const char *stem) {
  for (; spellings->name; spellings++)
    if (g_str_equal(spellings->name, stem))
      return spellings->symbol;
  return stem;
}

char *bsc_signal_symbol(const BscScenario *scenario, size_t signal) {
  const BscSignal *described = &bsc_scenario_model(scenario)->signals[signal];
  if (described->bias_of)
    return g_strdup_printf(BSC_ITALIC("b") BSC_SUB("%s"), described->bias_of);
  const char *name = described->name;
  const size_t length = strcspn(name, "_0123456789");
  g_autofree char *stem = g_strndup(name, length);
  const char *letter = respell(greek_spellings, stem);
  if (bsc_scenario_chain(scenario))
    letter = respell(chain_spellings, letter);
  if (bsc_scenario_options(scenario)->model.type == BSC_MODEL_STRUCTURE)
    letter = respell(structure_spellings, letter);
  g_autofree char *spelled = g_strconcat(letter, name + length, NULL);
  return bsc_label_symbol(spelled);
}

const char *bsc_filter_label(const BscScenario *scenario, size_t filter) {
  const char *name = bsc_scenario_filter(scenario, filter)->name;
  if (!name)
    return bsc_scenario_filter(scenario, filter)->class->label;
  /* Translators: the curve of a linear model, in an example and in a lesson. */
  return g_str_equal(name, "linear") ? _("linear") : name;
}

BscColor bsc_filter_color(const BscScenario *scenario, size_t filter) {
  guint64 taken = 0;
  size_t repeats = 0;
  for (size_t i = 0; i < bsc_scenario_n_filters(scenario); i++) {
    const size_t type = (size_t)bsc_scenario_filter(scenario, i)->type;
    const gboolean is_repeat = (taken >> type & 1) != 0;
    if (i == filter && !is_repeat)
      return bsc_color_series(type);
    repeats += is_repeat && i < filter;
    taken |= G_GUINT64_CONSTANT(1) << type;
  }
  size_t place = 0;
  while ((taken >> place & 1) || repeats-- > 0)
    place++;
  return bsc_color_series(place);
}
