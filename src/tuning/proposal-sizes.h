/* Orders of magnitude that a record and a model imply, before any filter has run. */
#pragma once

#include "dataset/survey.h"
#include "modal/match.h"

/* By signal: how large each state must be for the modes to move the sensors as recorded, and each
 * known input's deviation. `values` has one for each signal. */
double *bsc_rough_sizes(BscArena *arena, const BscScenario *scenario, const BscDataset *dataset,
                        const BscIdentification *record, const double *values);

/* The change of a parameter, an input or a noise that alters some state's rate or some sensor by
 * its own size, in a motion of those sizes. 0 if it alters none. */
double bsc_telling_change(const BscModel *model, BscPorts ports, const double *values,
                          const double *sizes, size_t signal);

/* The sensors' power in the first rows of a stretch, beyond their noise, as a share of their usual
 * one. `noise` goes by signal. */
double bsc_opening_share(const BscDataset *dataset, const BscIdentification *record,
                         const BscNoiseProposal *noise, size_t first);
