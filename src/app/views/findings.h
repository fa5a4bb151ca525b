/* What a long piece of work has found, in words and in a table, to stand beside its figure.
 *
 * Signal: "used" (guint line), when the link that starts a line of the table is followed */
#pragma once

#include "figures/text-table.h"

#include <gtk/gtk.h>

#define BSC_TYPE_FINDINGS (bsc_findings_get_type())
G_DECLARE_FINAL_TYPE(BscFindings, bsc_findings, BSC, FINDINGS, GtkBox)

/* The texts are plain, and all but the table may be NULL. */
typedef struct {
  const char *alarm, *headline;
  const BscTextTable *table;
  const char *link; /* to start each line after the first */
  const GPtrArray *warnings;
  const char *footnote;
} BscFindingsParts;

/* NULL hides the widget. */
void bsc_findings_show(BscFindings *self, const BscFindingsParts *parts);
