/* The numbers of a stage, as a line of small matrices with a row for each of the two axes. */
#pragma once

#include "figures/stage-frame.h"

enum { BSC_NUMBER_ROWS = 2, BSC_NUMBER_COLUMNS = 4, BSC_NUMBER_BLOCKS = 5 };

/* The texts carry the marks of chart/label.h, and are NULL where there is nothing. */
typedef struct {
  char *name;
  char *cells[BSC_NUMBER_ROWS][BSC_NUMBER_COLUMNS];
  gboolean is_matrix; /* and so has brackets; otherwise it is a table or a note */
} BscNumberBlock;

typedef struct {
  BscNumberBlock blocks[BSC_NUMBER_BLOCKS];
  size_t count;
} BscNumbers;

void bsc_numbers_clear(BscNumbers *numbers);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BscNumbers, bsc_numbers_clear)

/* A block of two lines of text, which it takes. Either may be NULL. */
void bsc_numbers_add_note(BscNumbers *numbers, char *first, char *second);

/* The mean and P; and what the stage is about, such as the gain or the weights. */
BscNumbers bsc_stage_numbers(const BscStageMoment *moment);
