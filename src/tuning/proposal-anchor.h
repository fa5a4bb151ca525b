/* Holds a filter's estimates to the record's frequencies.
 *
 * Where a model cannot fit all of a record, a filter gives up the frequencies of the weaker modes
 * to fit the strongest one's shape, though the record tells those frequencies precisely. */
#pragma once

#include "tuning/proposal-noise.h"

/* If the draft starts on the record's frequencies and its run leaves them, narrows the priors of
 * the parameters that set them until it does not. Returns how far the worst one had gone, as a
 * share, or 0 if nothing was done. It also keeps fitted parameters from turning their sign. The
 * bench's last run must be the draft's. */
double bsc_noise_draft_anchor(BscNoiseDraft *draft);

/* Whether the bench's last run went where the model's frequencies are not those at rest. */
gboolean bsc_noise_draft_is_nonlinear(const BscNoiseDraft *draft);
