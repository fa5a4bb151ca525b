/* The works that a report can cite, numbered as they are first cited. */
#pragma once

#include "report/paper.h"

typedef enum {
  BSC_WORK_TUTORIAL,
  BSC_WORK_UNSCENTED,
  BSC_WORK_CUBATURE,
  BSC_WORK_GAUSS_HERMITE,
  BSC_WORK_BOOTSTRAP,
  BSC_WORK_SIGMA_POINT,
  BSC_WORK_RAO_BLACKWELL,
  BSC_WORK_DUAL,
  BSC_WORK_JOINT_INPUT,
  BSC_WORK_SMOOTHER,
  BSC_WORK_SHRINKAGE,
  BSC_WORK_MOVES,
  BSC_WORK_SUBSPACE,
  BSC_WORK_SMC_SAMPLER,
  BSC_N_WORKS,
} BscWork;

/* Start from zeros. */
typedef struct {
  BscWork cited[BSC_N_WORKS];
  size_t count;
} BscBibliography;

/* Returns the work's number. */
size_t bsc_cite(BscBibliography *bibliography, BscWork work);

void bsc_bibliography_write(const BscBibliography *bibliography, BscPaper *paper);
