/* The posterior of the whole record, if it has been drawn. */
#include "figures/posterior.h"
#include "figures/corner.h"
#include "figures/symbol.h"
#include "report/section.h"

enum { MOST_IN_A_FIGURE = 5 };

static void write_table(const BscReport *report) {
  g_autoptr(BscTextTable) text = bsc_posterior_table(report->posterior, TRUE);
  g_autofree char *alignments = g_strnfill(text->columns, 'r');
  g_autofree const char **heads = g_new(const char *, text->columns);
  alignments[0] = 'l';
  for (size_t column = 0; column < text->columns; column++)
    heads[column] = bsc_text_table_cell(text, 0, column);
  g_autoptr(BscPaperTable) table = bsc_paper_table_new(alignments, heads);
  for (size_t line = 1; line < text->lines->len; line++) {
    const gboolean minor = g_array_index(text->styles, BscLineStyle, line) == BSC_LINE_MINOR;
    bsc_paper_table_take(
        table, g_strconcat(minor ? "\u2003" : "", bsc_text_table_cell(text, line, 0), NULL));
    for (size_t column = 1; column < text->columns; column++)
      bsc_paper_table_take(table,
                           bsc_word_typeset(g_strdup(bsc_text_table_cell(text, line, column))));
  }
  bsc_paper_table(report->paper, table);
}

static void write_figures(const BscReport *report) {
  const size_t count = report->posterior->prior->count;
  const size_t figures = (count + MOST_IN_A_FIGURE - 1) / MOST_IN_A_FIGURE;
  for (size_t f = 0; f < figures; f++) {
    size_t quantities[MOST_IN_A_FIGURE], used = 0;
    for (size_t i = f * count / figures; i < (f + 1) * count / figures; i++)
      quantities[used++] = i;
    g_autoptr(BscFigure) figure =
        bsc_figure_corner(report->posterior, report->scene->scenario, quantities, used);
    bsc_paper_figure(report->paper, figure,
                     _("The posterior of the whole record, under each filter’s own final answer."));
  }
}

void bsc_section_posterior(const BscReport *report) {
  const BscPosterior *posterior = report->posterior;
  if (!posterior)
    return;
  if (posterior->unmixed)
    bsc_paper_text(report->paper, BSC_TEXT_WARNING, "%s", posterior->unmixed);
  for (guint i = 0; i < posterior->warnings->len; i++)
    bsc_paper_text(report->paper, BSC_TEXT_WARNING, "%s",
                   (const char *)posterior->warnings->pdata[i]);
  g_autofree char *evidence = bsc_word_typeset(bsc_evidence_format(posterior->draws));
  g_autofree char *method = bsc_posterior_method(posterior);
  bsc_paper_text(report->paper, BSC_TEXT_BODY, "%s: %s. %s", _("Log-evidence"), evidence, method);
  write_table(report);
  write_figures(report);
  bsc_word_append(
      report->methods, " ",
      g_strdup_printf(
          _("The posterior of the constant parameters given the whole record was drawn by tempered "
            "sequential Monte Carlo [%zu], with %zu draws, on the likelihood of %s."),
          bsc_cite(report->bibliography, BSC_WORK_SMC_SAMPLER), posterior->draws->count,
          bsc_filter_label(report->scenario, 0)));
}
