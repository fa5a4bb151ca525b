/* Each filter's algorithm as numbered lines, one for each stage, with their equations. */
#pragma once

#include "teaching/stage-cycle.h"

typedef struct {
  BscStage stage;
  const char *text;     /* marked with N_() */
  const char *equation; /* see chart/formula.h */
} BscAlgorithmLine;

/* The lines of the cycle's filter, also those that its row skips. Returns their number. */
size_t bsc_algorithm_lines(const BscCycle *cycle, BscAlgorithmLine lines[BSC_N_STAGES]);

/* What the comparison of transforms estimates, and its three ways. */
extern const char bsc_transform_equation[];

/* The names by which actions and lessons refer to stages: "propagated", "input-updated". */
const char *bsc_stage_name(BscStage stage);
gboolean bsc_stage_from_name(const char *name, BscStage *stage);
