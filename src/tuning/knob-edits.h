/* Changes to which entry governs a signal. Each returns NULL where it does not apply. */
#pragma once

#include "tuning/knob.h"

typedef enum {
  BSC_KNOB_SPLIT, /* a family's entry, into one for each signal */
  BSC_KNOB_JOIN,  /* the family's signals, into one entry with this one's value */
  BSC_KNOB_OWN,   /* a shared entry, copied to the filter */
  BSC_KNOB_SHARE, /* a filter's own entry, made the shared one */
  BSC_N_KNOB_EDITS,
} BscKnobEdit;

/* `knob` is one of those that bsc_knobs_list gives for the filter. */
BscScenario *bsc_knob_edit(const BscScenario *scenario, size_t filter, const BscKnob *knob,
                           BscKnobEdit edit);

/* The scenario with the Q, R and P0 of `source`, which has the same filters. */
BscScenario *bsc_scenario_with_noise(const BscScenario *scenario, const BscScenario *source,
                                     GError **error);

/* A text that is the same for two scenarios in which a filter's scores can be compared: those that
 * differ only in Q, R and P0, in the other filters, or in what changes no score. */
char *bsc_scenario_tuning_context(const BscScenario *scenario, size_t filter);
