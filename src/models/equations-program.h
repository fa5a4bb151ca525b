/* Expressions as a graph with shared parts, and as a list of operations on whole tiles. */
#pragma once

#include "models/model.h"

typedef enum {
  BSC_OP_SIGNAL,
  BSC_OP_CONSTANT,
  BSC_OP_TIME,
  BSC_OP_ROW,
  BSC_OP_COPY,
  BSC_OP_NEGATE,
  BSC_OP_ADD,
  BSC_OP_SUBTRACT,
  BSC_OP_MULTIPLY,
  BSC_OP_DIVIDE,
  BSC_OP_LESS,
  BSC_OP_AT_MOST,
  BSC_OP_IF,
  BSC_OP_MIN,
  BSC_OP_MAX,
  BSC_OP_ABS,
  BSC_OP_SIGN,
  BSC_OP_SQRT,
  BSC_OP_SIN,
  BSC_OP_COS,
  BSC_OP_POWER,
  BSC_OP_ATAN2,
  BSC_OP_CALL, /* a function of one number, from the C library */
} BscOp;

typedef double (*BscMathFunction)(double);

/* Where tiles are: the frame's signals and scratch, the program's constants, the caller's result.
 */
typedef enum { BSC_BANK_FRAME, BSC_BANK_CONSTANTS, BSC_BANK_RESULT, BSC_N_BANKS } BscTileBank;

typedef struct {
  BscTileBank bank;
  guint32 index;
} BscPlace;

enum { BSC_MAX_OPERANDS = 3 };

typedef struct {
  BscOp op;
  BscMathFunction function;
  BscPlace to, from[BSC_MAX_OPERANDS];
} BscInstruction;

typedef struct {
  BscInstruction *instructions;
  size_t length, n_scratch;
  BscTile *constants;
} BscProgram;

void bsc_program_clear(BscProgram *program);

/* A term of a graph, numbered from 1; 0 is no term. Equal terms have the same number. */
typedef guint32 BscTerm;
typedef struct BscGraph BscGraph;

BscGraph *bsc_graph_new(void);
void bsc_graph_free(BscGraph *graph);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscGraph, bsc_graph_free)

size_t bsc_graph_size(const BscGraph *graph);
BscTerm bsc_graph_signal(BscGraph *graph, size_t signal);
BscTerm bsc_graph_constant(BscGraph *graph, double value);
BscTerm bsc_graph_call(BscGraph *graph, BscMathFunction function, BscTerm argument);
/* Operands that the operation lacks are 0. */
BscTerm bsc_graph_apply(BscGraph *graph, BscOp op, BscTerm a, BscTerm b, BscTerm c);

/* A program that puts terms[i] in the tile `first` + i, and computes nothing that they do not need.
 * Its scratch tiles follow the frame's `n_signals`. */
BscProgram bsc_graph_compile(const BscGraph *graph, const BscTerm *terms, size_t count,
                             BscPlace first, size_t n_signals);
