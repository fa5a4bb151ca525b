/* A scenario's equations of motion and its state-space form, as a page to typeset. */
#pragma once

#include "analysis/modal-survey.h"

typedef enum {
  BSC_BLOCK_HEADING,
  BSC_BLOCK_REMARK,  /* prose, with formulas between dollar signs */
  BSC_BLOCK_FORMULA, /* see chart/formula.h */
  BSC_BLOCK_MATRIX,  /* whose text is its name */
} BscBlockKind;

typedef struct {
  BscBlockKind kind;
  char *text;
  size_t rows, columns;
  double *values; /* row by row */
} BscEquationBlock;

/* BscEquationBlock, with the survey's values in the matrices. */
GArray *bsc_equation_blocks(const BscModalSurvey *survey);

/* Their matrices as assignments that MATLAB and Octave read, to twelve digits. */
char *bsc_equation_matrices_text(const GArray *blocks);
