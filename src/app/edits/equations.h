/* Edits of a typed model as a whole. */
#pragma once

#include "app/edits/edits.h"
#include "scenario/equation-text.h"

/* The scenario with this text as its model; whatever referred to a signal that has gone goes too.
 * On failure `fault` is the place in the text, and empty if the fault has none. */
BscScenario *bsc_edit_equation_text(const BscScenario *scenario, const char *text,
                                    BscTextSpan *fault, GError **error);

/* Rewrites a chain as equations with the same signals. FALSE, with no change, if it is too long. */
gboolean bsc_change_chain_to_equations(const BscChange *change);
