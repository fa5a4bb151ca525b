/* What `infer`, `rank` and `sweep` share: a table on the terminal, and a folder with a figure. */
#pragma once

#include "chart/figure.h"
#include "cli/invocation.h"
#include "figures/text-table.h"
#include "inference/sampler.h"

/* With the invocation's threads, and a bar that bears `label`. */
BscEffort bsc_findings_effort(const BscInvocation *invocation, const char *label);

/* Before the work. `names` ends with NULL, and `figure` is one more name, which must have the
 * extension of a figure. */
gboolean bsc_findings_check(const BscInvocation *invocation, const char *const *names,
                            const char *figure, GError **error);

/* Two columns wide, and carrying the scenario. */
gboolean bsc_findings_write_figure(const BscInvocation *invocation, const BscFigure *figure,
                                   const char *name, GError **error);

void bsc_findings_print_table(const BscTextTable *table);
void bsc_findings_print_line(const char *text);
