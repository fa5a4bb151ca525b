/* What speaks against the results: in short on the first page, and in full among the diagnostics.
 */
#include "figures/symbol.h"
#include "report/section.h"

typedef enum { FAILURES, CAUSES, SYMPTOMS, WARNINGS, PASSES } Kind;

/* A message, and the filters of which it is said. */
typedef struct {
  const char *message;
  GString *filters;
} Finding;

static void clear_finding(gpointer finding) {
  g_string_free(((Finding *)finding)->filters, TRUE);
}

static void add_finding(GArray *findings, const char *filter, const char *message) {
  guint i = 0;
  while (i < findings->len && !g_str_equal(g_array_index(findings, Finding, i).message, message))
    i++;
  if (i == findings->len)
    g_array_append_val(findings, ((Finding){message, g_string_new(NULL)}));
  bsc_word_append(g_array_index(findings, Finding, i).filters, ", ", g_strdup(filter));
}

static Kind kind_of(const BscVerdict *verdict) {
  return verdict->ok ? PASSES : bsc_verdict_is_cause(verdict) ? CAUSES : SYMPTOMS;
}

static GArray *find(const BscReport *report, Kind kind) {
  GArray *findings = g_array_new(FALSE, FALSE, sizeof(Finding));
  g_array_set_clear_func(findings, clear_finding);
  for (size_t f = 0; f < report->scene->n_tracks; f++) {
    const BscResult *result = report->scene->tracks[f].result;
    const GArray *verdicts = report->diagnostics[f]->verdicts;
    const char *filter = bsc_filter_label(report->scenario, f);
    if (kind == FAILURES && result->failure)
      add_finding(findings, filter, result->failure);
    for (guint i = 0; kind == WARNINGS && i < result->warnings->len; i++)
      add_finding(findings, filter, result->warnings->pdata[i]);
    for (guint i = 0; i < verdicts->len; i++)
      if (kind_of(&g_array_index(verdicts, BscVerdict, i)) == kind)
        add_finding(findings, filter, g_array_index(verdicts, BscVerdict, i).message);
  }
  return findings;
}

static guint count(const BscReport *report, Kind kind) {
  g_autoptr(GArray) findings = find(report, kind);
  return findings->len;
}

/* Returns how many it has written, which is no more than `most`. */
static guint write_warnings(const BscReport *report, Kind kind, guint most) {
  g_autoptr(GArray) findings = find(report, kind);
  for (guint i = 0; i < MIN(findings->len, most); i++) {
    const Finding *finding = &g_array_index(findings, Finding, i);
    bsc_paper_text(report->paper, BSC_TEXT_WARNING, _("%s: %s"), finding->filters->str,
                   finding->message);
  }
  return MIN(findings->len, most);
}

/* Those that the later sections raise. */
static GPtrArray *find_doubts(const BscReport *report) {
  const BscValidation *validation = report->validation;
  GPtrArray *doubts = g_ptr_array_new();
  if (report->validation_refusal)
    g_ptr_array_add(doubts, _("The model could not be validated."));
  if (validation && !bsc_validation_is_sound(validation))
    g_ptr_array_add(doubts, validation->grade != BSC_GRADE_POOR && validation->cautions->len > 0
                                ? validation->cautions->pdata[0]
                                : validation->verdict);
  if (report->posterior && report->posterior->unmixed)
    g_ptr_array_add(doubts, report->posterior->unmixed);
  return doubts;
}

void bsc_section_cautions(const BscReport *report) {
  enum { MOST_ON_TOP = 3 };
  guint all = 0, shown = 0;
  for (Kind kind = FAILURES; kind < PASSES; kind++)
    all += count(report, kind);
  g_autoptr(GPtrArray) doubts = find_doubts(report);
  if (all + doubts->len == 0) {
    const gboolean checked = count(report, PASSES) > 0;
    bsc_paper_text(report->paper, checked ? BSC_TEXT_ALL_WELL : BSC_TEXT_WARNING, "%s",
                   checked ? _("Every filter finished with no warning, and passed each check of "
                               "the diagnostics.")
                           : _("No check could be made, for lack of measurements."));
    if (report->scene->dataset->notes->len > 0)
      bsc_paper_text(report->paper, BSC_TEXT_NOTE, "%s",
                     _("Read the notes on the record too, in Section 2."));
    return;
  }
  bsc_paper_subheading(report->paper, _("Before you rely on these results"));
  shown += write_warnings(report, FAILURES, MOST_ON_TOP);
  shown += write_warnings(report, CAUSES, MOST_ON_TOP - shown);
  shown += write_warnings(report, WARNINGS, MOST_ON_TOP - shown);
  shown += shown == 0 ? write_warnings(report, SYMPTOMS, 1) : 0;
  for (guint i = 0; i < doubts->len; i++)
    bsc_paper_text(report->paper, BSC_TEXT_WARNING, "%s", (const char *)doubts->pdata[i]);
  if (all > shown)
    bsc_paper_text(report->paper, BSC_TEXT_NOTE,
                   ngettext("The diagnostics list %u more finding.",
                            "The diagnostics list %u more findings.", all - shown),
                   all - shown);
}

static void write_list(const BscReport *report, Kind kind, const char *heading) {
  g_autoptr(GArray) findings = find(report, kind);
  g_autoptr(BscPaperTable) table = bsc_paper_table_new("ll", NULL);
  for (guint i = 0; i < findings->len; i++) {
    bsc_paper_table_add(table, g_array_index(findings, Finding, i).filters->str);
    bsc_paper_table_add(table, g_array_index(findings, Finding, i).message);
  }
  bsc_paper_subheading(report->paper, heading);
  bsc_paper_table(report->paper, table);
}

static char *word_tally(const GArray *verdicts, BscCheck check) {
  guint made = 0, passed = 0;
  for (guint i = 0; i < verdicts->len; i++) {
    const BscVerdict *verdict = &g_array_index(verdicts, BscVerdict, i);
    made += verdict->check == check;
    passed += verdict->check == check && verdict->ok;
  }
  return made > 0 ? g_strdup_printf(_("%u of %u"), passed, made) : NULL;
}

static void write_tally(const BscReport *report) {
  g_autoptr(BscPaperTable) table = bsc_paper_table_new(
      "lrrrrrrr", BSC_HEADS(_("Filter"), _("Innovations"), _("Whiteness"), _("Spectra"), _("NIS"),
                            _("NEES"), _("Identifiability"), _("Modes")));
  for (size_t f = 0; f < report->scene->n_tracks; f++) {
    bsc_paper_table_add(table, bsc_filter_label(report->scenario, f));
    for (BscCheck check = 0; check <= BSC_CHECK_MODES; check++)
      bsc_paper_table_take(table, word_tally(report->diagnostics[f]->verdicts, check));
  }
  bsc_paper_subheading(report->paper, _("Checks passed"));
  bsc_paper_table(report->paper, table);
  bsc_paper_text(report->paper, BSC_TEXT_NOTE, "%s",
                 _("An innovation is a measurement less its prediction. Innovations should be as "
                   "large as the filter predicts (NIS is their normalised square), and white. NEES "
                   "is the normalised square of the states’ error, where there is a truth."));
}

void bsc_section_diagnostics(const BscReport *report) {
  bsc_paper_subheading(report->paper, _("What failed, and why"));
  write_warnings(report, FAILURES, G_MAXUINT);
  write_warnings(report, CAUSES, G_MAXUINT);
  write_list(report, SYMPTOMS, _("Checks that failed"));
  write_list(report, WARNINGS, _("Warnings"));
  write_tally(report);
}
