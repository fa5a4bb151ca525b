#include "cli/posterior.h"

#include "base/error.h"
#include "cli/findings.h"
#include "cli/terminal.h"
#include "figures/corner.h"
#include "figures/posterior.h"
#include "inference/infer.h"

static void report(const BscPosterior *posterior) {
  g_autoptr(BscTextTable) table = bsc_posterior_table(posterior, FALSE);
  g_autofree char *method = bsc_posterior_method(posterior),
                  *evidence = bsc_evidence_format(posterior->draws);
  bsc_findings_print_table(table);
  g_print("\n");
  bsc_terminal_line(_("Log-evidence"), evidence);
  bsc_findings_print_line(method);
  for (size_t f = 0; posterior->answers && f < bsc_scenario_n_filters(posterior->scenario); f++)
    if (posterior->answers[f].failure)
      bsc_terminal_note(bsc_scenario_filter_name(posterior->scenario, f),
                        posterior->answers[f].failure);
  bsc_terminal_notes(_("warning"), posterior->warnings);
  if (posterior->unmixed)
    bsc_terminal_note(_("warning"), posterior->unmixed);
}

BscPosterior *bsc_cli_posterior(const BscInvocation *invocation, GError **error) {
  const BscEffort effort = bsc_findings_effort(invocation, _("drawing the posterior"));
  g_autoptr(BscDataset) dataset = bsc_invocation_load(invocation, error);
  BscPosterior *posterior =
      dataset ? bsc_infer(invocation->scenario, dataset, &effort, error) : NULL;
  if (posterior)
    report(posterior);
  return posterior;
}

static gboolean is_called(const BscPosterior *posterior, size_t index, const char *name) {
  const BscInferred *quantity = &posterior->prior->quantities[index];
  return g_str_equal(quantity->name, name) ||
         (quantity->kind == BSC_INFERRED_PARAMETER &&
          g_str_equal(bsc_scenario_model(posterior->scenario)->signals[quantity->signal].family,
                      name));
}

BscFigure *bsc_cli_corner(const BscPosterior *posterior, const char *names, GError **error) {
  const size_t all = posterior->prior->count;
  g_autofree size_t *chosen = g_new(size_t, all);
  g_autofree gboolean *taken = g_new0(gboolean, all);
  g_auto(GStrv) list = names ? g_strsplit(*names ? names : ",", ",", -1) : NULL;
  size_t count = 0;
  for (; !names && count < MIN(all, BSC_MOST_IN_A_CORNER); count++)
    chosen[count] = count;
  if (!names && count < all)
    bsc_terminal_note(_("note"), _("the corner plot shows only the first quantities; “plot --view "
                                   "posterior --signals” chooses others"));
  for (char **name = list; name && *name; name++) {
    gboolean found = FALSE;
    for (size_t i = 0; i < all; i++) {
      if (!is_called(posterior, i, g_strstrip(*name)))
        continue;
      if (!taken[i])
        chosen[count++] = i;
      found = taken[i] = TRUE;
    }
    if (!found) {
      bsc_fail(error, _("--signals: “%s” is not among what is inferred"), *name);
      return NULL;
    }
  }
  return bsc_figure_corner(posterior, posterior->scenario, chosen, count);
}
