/* What an exported figure carries besides its picture, in words. */
#pragma once

#include "scenario/scenario.h"

const char *bsc_embedding_describe(const BscScenario *scenario, gboolean embedded);

/* Whether it holds what a class was meant to find. */
gboolean bsc_embedding_gives_away(const BscScenario *scenario, gboolean embedded);

/* The notice that a figure is on the clipboard. */
const char *bsc_embedding_copied(const BscScenario *scenario, gboolean embedded);
