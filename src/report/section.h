/* A report is a list of sections, in report.c. Each is a function that writes on the paper, and
 * writes nothing if it has nothing to say. */
#pragma once

#include "analysis/diagnostics.h"
#include "base/error.h"
#include "figures/scene.h"
#include "report/paper-table.h"
#include "report/references.h"
#include "report/wording.h"

typedef struct {
  BscPaper *paper;
  BscScene *scene; /* with its measures, and its cursor in the last row */
  const BscScenario *scenario;
  const BscScenarioOptions *options;
  BscDiagnostics *diagnostics[BSC_MAX_FILTERS];
  size_t leader; /* the filter that stands for all: the likeliest of those that finished */
  BscBibliography *bibliography;
  GString *further_methods; /* sentences that a section adds to the methods */
} BscReport;

typedef void BscSection(const BscReport *report);

BscSection bsc_section_cautions, bsc_section_model, bsc_section_data, bsc_section_settings,
    bsc_section_estimates, bsc_section_diagnostics, bsc_section_figures, bsc_section_fatigue,
    bsc_section_methods;
