/* A small problem for the posterior's tests and benchmark: one mass on a spring, simulated. */
#pragma once

#include "inference/infer.h"
#include "support/trial.h"

/* Its stiffness is unknown, and its posterior has 200 draws. */
BscScenario *spring_scenario(size_t rows);

/* On the calling thread, with the filters' answers. */
BscPosterior *spring_infer(BscScenario *scenario);

/* Over records whose k, c and R are drawn from their priors: the share of the 90 % intervals of
 * each that hold the truth. */
void spring_coverage(size_t records, size_t draws, double shares[3]);

/* Over seeds, on one record: the log-evidence's deviation, and the root mean square of its reported
 * errors. */
void spring_evidence_errors(size_t seeds, double *spread, double *reported);
