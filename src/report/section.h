/* A report is a list of sections, in report.c. Each is a function that writes on the paper, and
 * writes nothing if it has nothing to say. */
#pragma once

#include "analysis/diagnostics.h"
#include "analysis/validation.h"
#include "base/error.h"
#include "figures/scene.h"
#include "inference/posterior.h"
#include "modal/identify.h"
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
  BscIdentification *record;     /* its modes, if the diagnostics have needed them */
  const BscPosterior *posterior; /* or NULL */
  BscValidation *validation;     /* NULL if the scenario asks for none, or if it is refused */
  GError *validation_refusal;
  BscBibliography *bibliography;
  GString *methods; /* a section may add sentences */
} BscReport;

typedef void BscSection(const BscReport *report);

/* This one only starts the report's `methods`, so that works are numbered as that text cites them.
 */
BscSection bsc_section_begin_methods;

BscSection bsc_section_posterior, bsc_section_validation, bsc_section_cautions, bsc_section_model,
    bsc_section_structure, bsc_section_data, bsc_section_settings, bsc_section_estimates,
    bsc_section_diagnostics, bsc_section_modes, bsc_section_figures, bsc_section_fatigue,
    bsc_section_methods;
