/* A posterior's numbers and symbols, for people. */
#pragma once

#include "figures/text-table.h"
#include "inference/posterior.h"

/* With the marks of chart/label.h. */
char *bsc_inferred_symbol(const BscPosterior *posterior, size_t index);

/* "6900.25 ± 0.04" */
char *bsc_evidence_format(const BscDraws *draws);

/* A sentence on how it was drawn. */
char *bsc_posterior_method(const BscPosterior *posterior);

/* Each quantity, above the truth and each filter's answer. With `typeset` it has symbols and
 * labels, and otherwise the names that a scenario uses. */
BscTextTable *bsc_posterior_table(const BscPosterior *posterior, gboolean typeset);
