/* Makes the runs that a step's numbers and claims are about, each only once. */
#pragma once

#include "run/result.h"
#include "teaching/lesson.h"

typedef struct BscMeasurer BscMeasurer;

/* Every scenario's seed is raised by `seed_offset`. `cancellable` may be NULL. */
BscMeasurer *bsc_measurer_new(size_t seed_offset, GCancellable *cancellable);
void bsc_measurer_free(BscMeasurer *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscMeasurer, bsc_measurer_free)

/* A claim's or a number's value, divided by its "over"; NaN if there is none. */
double bsc_measurer_read(BscMeasurer *self, BscValue step, BscValue quantity,
                         const BscScenario *scenario);

/* The double of each of the step's "numbers". */
GArray *bsc_measurer_read_numbers(BscMeasurer *self, BscValue step, const BscScenario *scenario);

/* Whether the step's try is done in that scenario, as the window would judge it. */
gboolean bsc_measurer_is_done(BscMeasurer *self, BscValue step, const BscScenario *scenario);

/* A diverged run that the last value was about, or NULL. */
const BscResult *bsc_measurer_failed_run(const BscMeasurer *self);

/* Why a run could not be made at all, or NULL. All values are NaN from then on. */
const GError *bsc_measurer_error(const BscMeasurer *self);
