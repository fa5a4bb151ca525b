/* Writes a draft into the scenario, and words the reason for each value. */
#pragma once

#include "tuning/proposal-noise.h"
#include "tuning/propose.h"

/* Fills in the proposal's scenario and values, and may add doubts. */
gboolean bsc_proposal_write(BscProposed *proposal, const BscNoiseDraft *draft, GError **error);
