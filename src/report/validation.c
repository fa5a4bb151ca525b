/* The model's open-loop test, if the scenario asks for one. */
#include "figures/validation.h"
#include "figures/symbol.h"
#include "report/section.h"

void bsc_section_validation(const BscReport *report) {
  BscValidation *validation = report->validation;
  if (report->validation_refusal)
    bsc_paper_text(report->paper, BSC_TEXT_WARNING, "%s", report->validation_refusal->message);
  if (!validation)
    return;
  bsc_paper_text(report->paper,
                 bsc_validation_is_sound(validation) ? BSC_TEXT_ALL_WELL : BSC_TEXT_WARNING, "%s",
                 validation->verdict);
  for (guint i = 0; i < validation->cautions->len; i++)
    bsc_paper_text(report->paper, BSC_TEXT_WARNING, "%s",
                   (const char *)validation->cautions->pdata[i]);
  bsc_paper_text(report->paper, BSC_TEXT_BODY, "%s", validation->method);
  g_autoptr(BscPaperTable) table =
      bsc_paper_table_new("lr", BSC_HEADS(_("Signal"), _("RMS error over its deviation")));
  for (size_t i = 0; i < validation->n_signals; i++) {
    bsc_paper_table_take(table,
                         bsc_signal_symbol(validation->scenario, validation->signals[i].signal));
    bsc_paper_table_take(table, bsc_validation_format_error(validation->signals[i].error));
  }
  bsc_paper_table(report->paper, table);
  g_autoptr(BscFigure) figure = bsc_figure_validation(validation);
  bsc_paper_figure(report->paper, figure,
                   _("The model’s prediction from the inputs alone, against the record."));
  bsc_word_append(
      report->methods, " ",
      g_strdup(
          _("The model, with the values that it had before this run, was tested in open loop.")));
  bsc_word_append(report->methods, " ", g_strdup(validation->method));
}
