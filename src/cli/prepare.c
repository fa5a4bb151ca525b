/* bayescope-cli prepare: the record as the filters get it, and what it proposes for R and shifts.
 */
#include "base/error.h"
#include "cli/invocation.h"
#include "cli/terminal.h"
#include "dataset/dataset-table.h"
#include "dataset/survey.h"

#include <math.h>
#include <stdio.h>

static gboolean write_record(const BscScenario *scenario, const BscDataset *dataset,
                             const char *path, GError **error) {
  g_autoptr(GArray) columns = bsc_dataset_columns(dataset, scenario);
  const BscTable table = {dataset->rows, columns->len, &g_array_index(columns, BscTableColumn, 0)};
  return bsc_table_write(&table, BSC_TABLE_CSV, path, error);
}

/* As an assignment that --set takes. */
static void print_proposal(const char *key, const char *format, double value, const char *remark) {
  char number[G_ASCII_DTOSTR_BUF_SIZE];
  g_autofree char *assignment =
      g_strconcat(key, "=", g_ascii_formatd(number, sizeof number, format, value), NULL);
  printf("%-34s # %s\n", assignment, remark);
}

static void print_noise(const BscDataset *dataset, const BscDataChannel *channel,
                        BscTimeSpan quiet) {
  const BscNoiseProposal noise = bsc_survey_noise(
      &dataset->joining, (BscPrepared){dataset->rows, dataset->time}, channel, quiet);
  if (noise.source == BSC_PROPOSED_NONE)
    bsc_terminal_note(channel->name, bsc_noise_source_text(noise.source));
  else
    print_proposal(BSC_KEY("R.%s", channel->name), "%.3g", noise.variance,
                   bsc_noise_source_text(noise.source));
}

static void print_shift(const BscDataset *dataset, const BscDataChannel *channel,
                        const BscDataChannel *reference) {
  const BscShiftProposal proposal = bsc_survey_shift(
      &dataset->joining, (BscPrepared){dataset->rows, dataset->time}, channel, reference);
  g_autofree char *remark = bsc_shift_proposal_text(proposal, reference->name);
  if (proposal.distinct)
    print_proposal(BSC_KEY("data.columns.%s.shift", channel->name), "%.9g", proposal.shift, remark);
  else
    bsc_terminal_note(channel->name, remark);
}

static gboolean find_reference(const BscJoining *joining, const char *name,
                               const BscDataChannel **reference, GError **error) {
  *reference = name ? NULL : bsc_survey_reference(joining, NULL);
  for (guint i = 0; name && i < joining->channels->len; i++) {
    const BscDataChannel *channel = joining->channels->pdata[i];
    if (channel->role != BSC_CHANNEL_TRUTH && g_str_equal(channel->name, name))
      *reference = channel;
  }
  return *reference || !name ||
         bsc_fail(error, _("--against %s: must be a known input, or measured or held out"), name);
}

static gboolean prepare(const BscInvocation *invocation, const char *against, GError **error) {
  g_autoptr(BscDataset) dataset = bsc_invocation_load(invocation, error);
  const BscDataChannel *reference = NULL;
  if (!dataset || !find_reference(&dataset->joining, against, &reference, error) ||
      !write_record(invocation->scenario, dataset, invocation->out, error))
    return FALSE;
  const GPtrArray *channels = dataset->joining.channels;
  const BscTimeSpan quiet = bsc_survey_quiet(&dataset->joining, (BscTimeSpan){NAN, NAN});
  for (guint i = 0; i < channels->len; i++)
    if (((const BscDataChannel *)channels->pdata[i])->role == BSC_CHANNEL_SENSOR)
      print_noise(dataset, channels->pdata[i], quiet);
  for (guint i = 0; reference && i < channels->len; i++) {
    const BscDataChannel *channel = channels->pdata[i];
    if (channel != reference && channel->role != BSC_CHANNEL_TRUTH)
      print_shift(dataset, channel, reference);
  }
  return TRUE;
}

int bsc_cli_prepare(int argc, char **argv) {
  g_autofree char *against = NULL;
  const GOptionEntry options[] = {
      {"against", 0, 0, G_OPTION_ARG_FILENAME, (gpointer)&against,
       N_("Find lags against this signal, rather than the first input"), N_("SIGNAL")},
      {0},
  };
  const BscCommandInfo info = {
      _("Writes a scenario’s record as CSV, joined, scaled and filtered as the filters get it.\n"
        "Prints the R and the time shift that the record proposes for each signal."),
      _("FILE"), _("The file to write"), options, .works_without_filters = TRUE};
  g_auto(BscInvocation) invocation = {0};
  g_autoptr(GError) error = NULL;
  if (!bsc_invocation_parse(&invocation, &info, argc, argv, &error) ||
      !prepare(&invocation, against, &error))
    return bsc_terminal_refuse(error);
  return BSC_EXIT_DONE;
}
