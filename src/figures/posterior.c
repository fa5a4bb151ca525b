#include "figures/posterior.h"

#include "analysis/estimates.h"
#include "base/error.h"
#include "chart/label.h"
#include "figures/symbol.h"

#include <math.h>

char *bsc_inferred_symbol(const BscPosterior *posterior, size_t index) {
  static const char *const letters[] = {NULL, BSC_ITALIC("Q"), BSC_ITALIC("R"), BSC_ITALIC("ℓ")};
  const BscInferred *quantity = &posterior->prior->quantities[index];
  return quantity->kind == BSC_INFERRED_PARAMETER
             ? bsc_signal_symbol(posterior->scenario, quantity->signal)
             : g_strdup_printf("%s" BSC_SUB("%s"), letters[quantity->kind], quantity->key);
}

char *bsc_evidence_format(const BscDraws *draws) {
  char value[G_ASCII_DTOSTR_BUF_SIZE], error[G_ASCII_DTOSTR_BUF_SIZE];
  const char *format = fabs(draws->log_evidence) < 1e9 ? "%.2f" : "%.6g";
  return g_strdup_printf("%s ± %s",
                         g_ascii_formatd(value, sizeof value, format, draws->log_evidence),
                         g_ascii_formatd(error, sizeof error, format, draws->evidence_error));
}

char *bsc_posterior_method(const BscPosterior *posterior) {
  return g_strdup_printf(
      posterior->particle_mcmc
          ? _("Particle MCMC on the likelihood of %s. Draws: %zu, stages: %zu, passes: %zu.")
          : _("Tempered on the likelihood of %s. Draws: %zu, stages: %zu, passes: %zu."),
      bsc_filter_label(posterior->scenario, 0), posterior->draws->count, posterior->draws->stages,
      posterior->draws->evaluations);
}

static void add_ratio(BscTextTable *table, const char *format, double ratio) {
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  g_ascii_formatd(text, sizeof text, fabs(ratio) < 1e4 ? format : "%.0e", ratio);
  bsc_text_table_add(table, !isfinite(ratio) ? "" : g_str_equal(text + 1, "0.0") ? "0.0" : text);
}

static void add_answer(BscTextTable *table, const BscPosterior *posterior, size_t filter,
                       size_t index, gboolean typeset) {
  const BscAnswer *answer = &posterior->answers[filter];
  const BscMarginal *marginal = &posterior->marginals[index];
  bsc_text_table_start_line(table, BSC_LINE_MINOR);
  bsc_text_table_add(table, typeset ? bsc_filter_label(posterior->scenario, filter)
                                    : bsc_scenario_filter_name(posterior->scenario, filter));
  if (answer->failure) {
    bsc_text_table_add(table, _("Diverged"));
    return;
  }
  bsc_text_table_take(table, bsc_estimate_format(answer->mean[index], answer->sd[index], NULL));
  add_ratio(table, "%+.1f", (answer->mean[index] - marginal->mean) / marginal->sd);
  add_ratio(table, "%.2f", answer->sd[index] / marginal->sd);
}

static void add_quantity(BscTextTable *table, const BscPosterior *posterior, size_t index,
                         gboolean typeset) {
  const BscInferred *quantity = &posterior->prior->quantities[index];
  const BscMarginal *marginal = &posterior->marginals[index];
  g_autofree char *name =
      typeset ? bsc_inferred_symbol(posterior, index) : g_strdup(quantity->name);
  bsc_text_table_start_line(table, BSC_LINE_STRONG);
  bsc_text_table_take(table, *quantity->unit ? g_strdup_printf("%s, %s", name, quantity->unit)
                                             : g_strdup(name));
  bsc_text_table_take(table, bsc_estimate_format(marginal->mean, marginal->sd, NULL));
  bsc_text_table_start_line(table, BSC_LINE_MINOR);
  bsc_text_table_add(table, _("90 % within"));
  bsc_text_table_take(table, bsc_estimate_format_range(marginal->mean, marginal->sd, marginal->low,
                                                       marginal->high));
  if (!isnan(marginal->truth)) {
    bsc_text_table_start_line(table, BSC_LINE_MINOR);
    bsc_text_table_add(table, _("Truth"));
    bsc_text_table_take(table, bsc_estimate_format_range(marginal->mean, marginal->sd,
                                                         marginal->truth, marginal->truth));
    add_ratio(table, "%+.1f", (marginal->truth - marginal->mean) / marginal->sd);
  }
  for (size_t f = 0; posterior->answers && index < posterior->prior->n_parameters &&
                     f < bsc_scenario_n_filters(posterior->scenario);
       f++)
    add_answer(table, posterior, f, index, typeset);
}

BscTextTable *bsc_posterior_table(const BscPosterior *posterior, gboolean typeset) {
  BscTextTable *table = bsc_text_table_new(1);
  bsc_text_table_start_line(table, BSC_LINE_HEADING);
  bsc_text_table_add(table, "");
  bsc_text_table_add(table, _("Mean ± σ"));
  if (posterior->answers) {
    /* Translators: how far an estimate lies from the posterior's mean, in its deviations. */
    bsc_text_table_add(table, _("Off, σ"));
    /* Translators: an estimate's deviation over the posterior's. */
    bsc_text_table_add(table, _("σ ratio"));
  }
  for (size_t i = 0; i < posterior->prior->count; i++)
    add_quantity(table, posterior, i, typeset);
  return table;
}
