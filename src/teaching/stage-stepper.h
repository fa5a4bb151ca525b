/* Finds any row's cycle, by running a filter of its own to that row and watching it there. */
#pragma once

#include "teaching/stage-cycle.h"

typedef struct BscStepper BscStepper;

/* Does no work yet. Any thread may use a stepper, but only one at a time. */
BscStepper *bsc_stepper_new(BscScenario *scenario, BscDataset *dataset, size_t filter);
BscStepper *bsc_stepper_ref(BscStepper *stepper);
void bsc_stepper_unref(BscStepper *stepper);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscStepper, bsc_stepper_unref)

/* Fails if the filter diverges at that row or before it. */
BscCycle *bsc_stepper_find(BscStepper *stepper, size_t row, GCancellable *cancellable,
                           GError **error);

/* The first cycle from `row` on that resamples. If there is none, NULL with no error. */
BscCycle *bsc_stepper_find_resampling(BscStepper *stepper, size_t row, GCancellable *cancellable,
                                      GError **error);
