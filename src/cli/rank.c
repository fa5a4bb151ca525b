#include "base/error.h"
#include "base/file.h"
#include "cli/findings.h"
#include "cli/terminal.h"
#include "figures/ranking.h"
#include "inference/comparison-files.h"

static const char *const file_names[] = {"ranking.csv", "ranking.pins.json", NULL};

static gboolean parse_laws(const char *text, unsigned *laws, GError **error) {
  g_auto(GStrv) names = g_strsplit(*text ? text : ",", ",", -1);
  for (char **name = names; *name; name++) {
    const gboolean all = g_str_equal(g_strstrip(*name), "all");
    unsigned named = 0;
    for (BscLaw law = 0; law < BSC_N_LAWS; law++)
      named |= (unsigned)(all || g_str_equal(*name, bsc_laws[law].id)) << law;
    if (!named)
      return bsc_fail(error, _("--laws: “%s” is not linear, cubic, friction, hysteresis or all"),
                      *name);
    *laws |= named;
  }
  return TRUE;
}

static gboolean choose_laws(BscCandidates *candidates, const char *laws, int link, GError **error) {
  const BscScenario *first = g_array_index(candidates->pins, BscPin, 0).scenario;
  const gboolean alone = candidates->pins->len == 1;
  candidates->link = link > 0 ? (size_t)link - 1 : bsc_likely_link(first);
  if (link != G_MININT && link < 1)
    return bsc_fail(error, _("--link: links are counted from 1"));
  return (!laws && !alone && link == G_MININT) ||
         parse_laws(laws ? laws : "all", &candidates->laws, error);
}

/* The candidates go into a file of pins, from which the window or `rank` takes them up again. */
static gboolean write_files(const BscInvocation *invocation, const BscRanking *ranking,
                            const char *figure_name, GError **error) {
  g_autofree char *table = g_build_filename(invocation->out, file_names[0], NULL),
                  *path = g_build_filename(invocation->out, file_names[1], NULL);
  g_autoptr(GArray) pins = bsc_pins_new();
  for (size_t i = 0; i < MIN(ranking->count, BSC_MAX_PINS); i++)
    bsc_pins_add(pins, ranking->entries[i].name, ranking->entries[i].scenario);
  g_autoptr(BscFigure) figure = bsc_figure_ranking(ranking, NULL);
  return bsc_folder_make(invocation->out, error) && bsc_ranking_write(ranking, table, error) &&
         bsc_pins_save(pins, path, error) &&
         (!figure || bsc_findings_write_figure(invocation, figure, figure_name, error));
}

static BscExit report(const BscRanking *ranking) {
  g_autoptr(BscTextTable) table = bsc_ranking_table(ranking);
  bsc_findings_print_table(table);
  g_print("\n");
  bsc_findings_print_line(ranking->verdict);
  bsc_terminal_notes(_("warning"), ranking->warnings);
  for (size_t i = 0; i < ranking->count; i++)
    if (ranking->entries[i].failure)
      return BSC_EXIT_FILTER_FAILED;
  return BSC_EXIT_DONE;
}

int bsc_cli_rank(int argc, char **argv) {
  g_autofree char *given = NULL, *laws = NULL;
  int link = G_MININT;
  const GOptionEntry options[] = {
      {"laws", 0, 0, G_OPTION_ARG_STRING, &laws,
       N_("Try these laws on a link of the first scenario: linear, cubic, friction, hysteresis, or "
          "all, which is the default for one scenario"),
       N_("LIST")},
      {"link", 0, 0, G_OPTION_ARG_INT, &link,
       N_("That link; by default the first nonlinear one, or else 1"), "N"},
      {"figure", 0, 0, G_OPTION_ARG_FILENAME, &given,
       N_("The chart’s name in the folder; ranking.svg by default"), N_("NAME")},
      {0},
  };
  const BscCommandInfo info = {
      _("Ranks models by their evidence and by their held-out error. It takes several scenarios, "
        "and files of pins."),
      _("DIR"),
      _("The folder to write to"),
      options,
      .writes_folder = TRUE,
      .takes_several = TRUE};
  g_auto(BscInvocation) invocation = {0};
  g_autoptr(GError) error = NULL;
  if (!bsc_invocation_parse(&invocation, &info, argc, argv, &error))
    return bsc_terminal_refuse(error);
  const char *name = given ? given : "ranking.svg";
  BscCandidates candidates = {invocation.pins};
  if (!choose_laws(&candidates, laws, link, &error) ||
      !bsc_findings_check(&invocation, file_names, name, &error))
    return bsc_terminal_refuse(error);
  const BscEffort effort = bsc_findings_effort(&invocation, _("ranking"));
  g_autoptr(BscDataset) dataset = bsc_invocation_load(&invocation, &error);
  g_autoptr(BscRanking) ranking =
      dataset ? bsc_ranking_run(&candidates, dataset, &effort, &error) : NULL;
  if (!ranking || !write_files(&invocation, ranking, name, &error))
    return bsc_terminal_refuse(error);
  return report(ranking);
}
