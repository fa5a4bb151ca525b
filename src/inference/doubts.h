/* The reasons why a posterior may not be right, in words. */
#pragma once

#include "inference/likelihood.h"
#include "inference/posterior.h"

/* Fills in `unmixed` and `warnings`. `best` is the score of the most probable draw. */
void bsc_posterior_doubt(BscPosterior *posterior, const BscDataset *dataset, BscPointScore best,
                         const BscEffort *effort);
