/* The noise that a simulation gives its sensors, for an R that fits it. */
#pragma once

#include "scenario/scenario.h"

/* The variance for each signal of a simulated scenario's document, which is taken; NULL if that is
 * not valid. An edit cannot wait for a long record, so percent noise goes by its start. Nor can it
 * wait for a large structure's reduction, so while that is not done this is NULL too. */
double *bsc_simulated_noise(JsonNode *document, const BscScenario *like);

/* Percent noise changes with a small frame's loads and with a gauge's place. Each R that fitted it
 * before the edit is made to fit it in the document. */
void bsc_simulated_noise_follow(JsonNode *document, const BscScenario *before);
