#include "report/report.h"

#include "analysis/modes-verdict.h"
#include "base/file.h"
#include "base/memory.h"
#include "report/section.h"
#include "scenario/scenario-system.h"

static const char *title_of(const BscScenarioOptions *options) {
  return options->title && *options->title ? options->title : _("Report of a run");
}

static void write_title(const BscReport *report) {
  g_autoptr(GDateTime) now = g_date_time_new_now_local();
  g_autofree char *day = g_date_time_format(now, "%F");
  bsc_paper_text(report->paper, BSC_TEXT_TITLE, "%s", title_of(report->options));
  bsc_paper_text(report->paper, BSC_TEXT_NOTE, "Bayescope %s  ·  %s", BSC_VERSION, day);
  g_auto(GStrv) paragraphs =
      g_strsplit(report->options->description ? report->options->description : "", "\n", -1);
  for (char **paragraph = paragraphs; *paragraph; paragraph++)
    if (*g_strstrip(*paragraph))
      bsc_paper_text(report->paper, BSC_TEXT_BODY, "%s", *paragraph);
}

static void write_references(const BscReport *report) {
  bsc_bibliography_write(report->bibliography, report->paper);
}

static const struct {
  const char *heading; /* NULL goes on under the last one */
  BscSection *write;
} sections[] = {
    {NULL, bsc_section_begin_methods},
    {NULL, write_title},
    {NULL, bsc_section_cautions},
    {N_("Model"), bsc_section_model},
    {N_("Data"), bsc_section_data},
    {N_("Settings"), bsc_section_settings},
    {N_("Estimates"), bsc_section_estimates},
    {N_("Diagnostics"), bsc_section_diagnostics},
    {N_("Modes"), bsc_section_modes},
    {N_("Validation"), bsc_section_validation},
    {N_("Posterior"), bsc_section_posterior},
    {N_("Figures"), bsc_section_figures},
    {N_("Fatigue"), bsc_section_fatigue},
    {N_("Methods"), bsc_section_methods},
    {N_("References"), write_references},
};

static void diagnose(BscReport *report, const GPtrArray *results) {
  BscIdentifiability *shared[BSC_MAX_FILTERS] = {0};
  double likeliest = -INFINITY;
  for (guint i = 0; i < results->len; i++) {
    BscResult *result = results->pdata[i];
    const size_t source = bsc_identifiability_source(results, i);
    if (!shared[source])
      shared[source] = bsc_identifiability_new(results->pdata[source], NULL);
    report->diagnostics[i] = bsc_diagnostics_new(result, NULL);
    bsc_diagnostics_add_identifiability(report->diagnostics[i], shared[source]);
    bsc_diagnostics_add_modes(report->diagnostics[i], &report->record, NULL);
    bsc_result_measure(result, report->scene->tracks[i].measures);
    const double likelihood = bsc_scenario_likelihood_stands_apart(result->scenario, result->index)
                                  ? -G_MAXDOUBLE
                                  : bsc_result_log_likelihood(result);
    if (!result->failure && likelihood > likeliest) {
      likeliest = likelihood;
      report->leader = i;
    }
  }
  for (guint i = 0; i < results->len; i++)
    g_clear_pointer(&shared[i], bsc_identifiability_unref);
}

GBytes *bsc_report_make(const GPtrArray *results, const BscPosterior *posterior, GError **error) {
  /* The font libraries start threads, and crash where they cannot allocate. */
  if (!bsc_memory_check_room(100e6, NULL, _("drawing this figure"), error))
    return NULL;
  const BscResult *first = results->pdata[0];
  const BscScenarioOptions *options = bsc_scenario_options(first->scenario);
  g_autoptr(BscScene) scene = bsc_scene_new(first->scenario, first->dataset, results);
  g_autoptr(BscPaper) paper = bsc_paper_new(title_of(options));
  g_autoptr(GString) methods = g_string_new(NULL);
  BscBibliography bibliography = {0};
  BscReport report = {paper,
                      scene,
                      first->scenario,
                      options,
                      .posterior = posterior,
                      .bibliography = &bibliography,
                      .methods = methods};
  bsc_scene_seek(scene, first->dataset->rows - 1);
  diagnose(&report, results);
  if (bsc_scenario_wants_validation(first->scenario))
    report.validation =
        bsc_validation_new(first->scenario, first->dataset, NULL, &report.validation_refusal);
  for (size_t i = 0; i < G_N_ELEMENTS(sections); i++) {
    if (sections[i].heading)
      bsc_paper_heading(paper, _(sections[i].heading));
    sections[i].write(&report);
  }
  for (guint i = 0; i < results->len; i++)
    bsc_diagnostics_unref(report.diagnostics[i]);
  g_clear_pointer(&report.record, bsc_identification_unref);
  g_clear_pointer(&report.validation, bsc_validation_unref);
  g_clear_error(&report.validation_refusal);
  GBytes *pdf = bsc_paper_finish(paper);
  if (!pdf)
    g_set_error_literal(error, BSC_ERROR, BSC_ERROR_LIMIT, _("The report could not be drawn."));
  return pdf;
}

gboolean bsc_report_write(const GPtrArray *results, const BscPosterior *posterior, const char *path,
                          GError **error) {
  g_autoptr(GBytes) pdf = bsc_report_make(results, posterior, error);
  return pdf && bsc_file_write(path, g_bytes_get_data(pdf, NULL), g_bytes_get_size(pdf), error);
}
