/* The model's equations and the values of its parameters. */
#include "figures/symbol.h"
#include "report/section.h"

#define OF(letter, index) BSC_ITALIC(letter) BSC_SUB(index)

static gboolean is_unknown(const BscReport *report, size_t signal) {
  return bsc_scenario_lists(report->scenario, BSC_LIST_UNKNOWN, signal);
}

/* A parameter that is 0 and known is not there. */
static gboolean acts(const BscReport *report, size_t signal) {
  return signal != BSC_NONE &&
         (report->scene->model->signals[signal].value != 0 || is_unknown(report, signal));
}

static char *word_parameter(const BscReport *report, size_t signal) {
  if (is_unknown(report, signal))
    return g_strdup(_("unknown"));
  return bsc_word_number(report->scene->model->signals[signal].value, 6, NULL);
}

static void write_chain_equations(const BscReport *report, const BscChain *chain) {
  gboolean cubic = FALSE, hysteretic = FALSE, rubs = FALSE, strikes = FALSE;
  for (size_t i = 0; i < chain->n_masses; i++) {
    cubic |= acts(report, chain->links[i].kc);
    hysteretic |= chain->links[i].z != BSC_NONE;
    rubs |= acts(report, chain->links[i].fc);
    strikes |= acts(report, chain->links[i].kg);
  }
  const gboolean shaken = bsc_scenario_lists(report->scenario, BSC_LIST_INPUTS, chain->ground);
  // clang-format off
  bsc_paper_text(report->paper, BSC_TEXT_FORMULA,
                 OF("m", "i") " " OF("ü", "i") " = " OF("f", "i") " − " OF("r", "i") " + " OF("r", "i+1")
                 ",     " OF("d", "i") " = " OF("u", "i") " − " OF("u", "i−1") "%s",
                 shaken ? ",     d" OF("u̇", "i") "/d" BSC_ITALIC("t") " = " OF("ü", "i") " − " OF("ü", "g") : "");
  bsc_paper_text(report->paper, BSC_TEXT_FORMULA,
                 OF("r", "i") " = " OF("k", "i") " " OF("d", "i") " + " OF("c", "i") " " OF("ḋ", "i") "%s%s%s%s",
                 cubic ? " + " OF("k", "ci") " " OF("d", "i") "³" : "",
                 hysteretic ? " + " OF("z", "i") : "",
                 rubs ? " + " OF("f", "ci") " tanh(" OF("ḋ", "i") "/" OF("v", "ci") ")" : "",
                 strikes ? " + " OF("k", "gi") " sgn(" OF("d", "i") ") max(|" OF("d", "i") "| − " OF("g", "i") ", 0)" : "");
  if (hysteretic)
    bsc_paper_text(report->paper, BSC_TEXT_FORMULA,
                   OF("ż", "i") " = " OF("k", "hi") " " OF("ḋ", "i") " − " OF("β", "i") " |" OF("ḋ", "i") "| "
                   OF("z", "i") " − " OF("γ", "i") " " OF("ḋ", "i") " |" OF("z", "i") "|");
  // clang-format on
}

static void write_chain(const BscReport *report, const BscChain *chain) {
  bsc_paper_text(report->paper, BSC_TEXT_BODY, "%s",
                 _("Masses in a chain, numbered from the ground. Each link has a drift d and a "
                   "restoring force r. Displacements are relative to the ground, and "
                   "accelerations are absolute."));
  write_chain_equations(report, chain);
  g_autoptr(BscPaperTable) table = bsc_paper_table_new(
      "lrrrrrrrrrrr",
      BSC_HEADS(BSC_ITALIC("i"), BSC_ITALIC("m") " (kg)", BSC_ITALIC("k") " (N/m)",
                BSC_ITALIC("c") " (N·s/m)", OF("k", "c") " (N/m³)", OF("k", "h") " (N/m)",
                BSC_ITALIC("β") " (1/m)", BSC_ITALIC("γ") " (1/m)", OF("f", "c") " (N)",
                OF("v", "c") " (m/s)", OF("k", "g") " (N/m)", BSC_ITALIC("g") " (m)"));
  for (size_t i = 0; i < chain->n_masses; i++) {
    const BscLink *link = &chain->links[i];
    const size_t signals[] = {link->m,     link->k,  link->c,  link->kc, link->kh, link->beta,
                              link->gamma, link->fc, link->vc, link->kg, link->gap};
    bsc_paper_table_take(table, g_strdup_printf("%zu", i + 1));
    for (size_t j = 0; j < G_N_ELEMENTS(signals); j++)
      bsc_paper_table_take(table,
                           acts(report, signals[j]) ? word_parameter(report, signals[j]) : NULL);
  }
  bsc_paper_table(report->paper, table);
}

static void add_equations(BscPaperTable *table, const BscDeclarations *declared, const char *before,
                          const char *after) {
  for (size_t i = 0; i < declared->count; i++) {
    bsc_paper_table_take(table, g_strconcat(before, declared->items[i].name, after, " =", NULL));
    bsc_paper_table_add(table, declared->items[i].equation);
  }
}

static void write_typed(const BscReport *report) {
  const BscModelOptions *model = &report->options->model;
  bsc_paper_text(report->paper, BSC_TEXT_BODY, "%s", _("The equations, as they were typed:"));
  g_autoptr(BscPaperTable) table = bsc_paper_table_new("rl", NULL);
  add_equations(table, &model->states, model->discrete ? "" : "d ",
                model->discrete ? "[k+1]" : " / dt");
  add_equations(table, &model->outputs, "", "");
  bsc_paper_table(report->paper, table);
}

static void write_parameters(const BscReport *report) {
  const BscModel *model = report->scene->model;
  g_autoptr(BscPaperTable) table =
      bsc_paper_table_new("lrl", BSC_HEADS(_("Parameter"), _("Value"), _("Unit")));
  for (size_t i = 0; i < model->n_signals; i++) {
    if (model->signals[i].role != BSC_ROLE_PARAMETER)
      continue;
    bsc_paper_table_take(table, bsc_signal_symbol(report->scenario, i));
    bsc_paper_table_take(table, word_parameter(report, i));
    bsc_paper_table_add(table, model->signals[i].unit);
  }
  bsc_paper_table(report->paper, table);
}

void bsc_section_model(const BscReport *report) {
  const BscChain *chain = bsc_scenario_chain(report->scenario);
  if (chain) {
    write_chain(report, chain);
    return;
  }
  if (report->options->model.type == BSC_MODEL_STRUCTURE)
    bsc_section_structure(report);
  if (report->options->model.type == BSC_MODEL_EQUATIONS)
    write_typed(report);
  if (report->options->model.type == BSC_MODEL_GROWTH)
    bsc_paper_text(
        report->paper, BSC_TEXT_FORMULA,
        OF("x", "k") " = " OF("x", "k−1") "/2 + 25 " OF("x", "k−1") "/(1 + " OF(
            "x", "k−1") "²) + 8 cos(1.2 " BSC_ITALIC("k") "),     " OF("y",
                                                                       "k") " = " OF("x",
                                                                                     "k") "²/20");
  write_parameters(report);
}
