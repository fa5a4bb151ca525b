#include "models/equations.h"
#include "numerics/vector.h"

#include <string.h>

/* Neighbouring lanes often hold the same number: the time, a known parameter, the one true state.
 */
BSC_INLINE gboolean repeats(const BscTile *tile, size_t lane) {
  uint64_t pair[2] = {0, 1};
  if (lane > 0)
    memcpy(pair, &tile->lane[lane - 1], sizeof pair);
  return pair[0] == pair[1];
}

static void call_one(BscMathFunction function, const BscTile *a, BscTile *to) {
  for (size_t i = 0; i < BSC_TILE; i++)
    to->lane[i] = repeats(a, i) ? to->lane[i - 1] : function(a->lane[i]);
}

static void call_two(double (*function)(double, double), const BscTile *a, const BscTile *b,
                     BscTile *to) {
  for (size_t i = 0; i < BSC_TILE; i++)
    to->lane[i] =
        repeats(a, i) && repeats(b, i) ? to->lane[i - 1] : function(a->lane[i], b->lane[i]);
}

/* sin(x + turn π) = ±sin(r) with |r| <= π/2, by its series; π is split so that r is exact. */
BSC_INLINE BscVec vec_sine(BscVec x, double turn) {
  static const double terms[] = {-1 / 121645100408832000.,
                                 1 / 355687428096000.,
                                 -1 / 1307674368000.,
                                 1 / 6227020800.,
                                 -1 / 39916800.,
                                 1 / 362880.,
                                 -1 / 5040.,
                                 1 / 120.,
                                 -1 / 6.};
  const double rounder = 0x1.8p52;
  const BscVec shifted = x * M_1_PI + turn + rounder, n = shifted - rounder - turn;
  const BscVec r = x - n * 0x1.921fb544p1 - n * 0x1.0b4611a6p-33 - n * 0x1.3198a2e037073p-68;
  const BscVec square = r * r;
  BscVec series = vec_all(1 / 51090942171709440000.);
#pragma GCC unroll 9
  for (size_t i = 0; i < G_N_ELEMENTS(terms); i++)
    series = series * square + terms[i];
  const BscVec sine = r + r * square * series;
  return vec_select(-((BscMask)shifted & 1), -sine, sine);
}

/* The split of π holds only so far; the C library takes the lanes beyond. */
BSC_INLINE void sine(const BscTile *a, double turn, BscTile *to) {
  const double farthest = 1e5;
  BscVec beyond = {0};
  BSC_EACH(v) {
    beyond += vec_select(vec_abs(BSC_VEC(*a, v)) > farthest, vec_all(1), vec_all(0));
    BSC_VEC(*to, v) = vec_sine(BSC_VEC(*a, v), turn);
  }
  if (G_LIKELY(vec_sum(beyond) == 0))
    return;
  for (size_t i = 0; i < BSC_TILE; i++)
    if (fabs(a->lane[i]) > farthest)
      to->lane[i] = turn == 0 ? sin(a->lane[i]) : cos(a->lane[i]);
}

BSC_INLINE BscVec vec_truth(BscMask mask) {
  return vec_select(mask, vec_all(1), vec_all(0));
}

#define OPERAND(n) (&banks[step->from[n].bank][step->from[n].index])
#define A BSC_VEC(*a, v)
#define B BSC_VEC(*b, v)
#define VECTOR_CASE(op, value)                                                                     \
  case op:                                                                                         \
    BSC_EACH(v)                                                                                    \
      BSC_VEC(*to, v) = (value);                                                                   \
    break

static void run(const BscProgram *program, const BscFrame *frame, BscTile *result) {
  BscTile *const banks[BSC_N_BANKS] = {frame->values, program->constants, result};
  const BscInstruction *end = program->instructions + program->length;
  for (const BscInstruction *step = program->instructions; step < end; step++) {
    const BscTile *a = OPERAND(0), *b = OPERAND(1);
    BscTile *to = &banks[step->to.bank][step->to.index];
    switch (step->op) {
      VECTOR_CASE(BSC_OP_TIME, vec_all(frame->time));
      VECTOR_CASE(BSC_OP_ROW, vec_all((double)frame->row));
      VECTOR_CASE(BSC_OP_COPY, A);
      VECTOR_CASE(BSC_OP_NEGATE, -A);
      VECTOR_CASE(BSC_OP_ADD, A + B);
      VECTOR_CASE(BSC_OP_SUBTRACT, A - B);
      VECTOR_CASE(BSC_OP_MULTIPLY, A * B);
      VECTOR_CASE(BSC_OP_DIVIDE, A / B);
      VECTOR_CASE(BSC_OP_LESS, vec_truth(A < B));
      VECTOR_CASE(BSC_OP_AT_MOST, vec_truth(A <= B));
      VECTOR_CASE(BSC_OP_IF, vec_select(A != 0, B, BSC_VEC(*OPERAND(2), v)));
      VECTOR_CASE(BSC_OP_MIN, vec_min(A, B));
      VECTOR_CASE(BSC_OP_MAX, vec_max(A, B));
      VECTOR_CASE(BSC_OP_ABS, vec_abs(A));
      VECTOR_CASE(BSC_OP_SIGN, vec_truth(A > 0) - vec_truth(A < 0));
      VECTOR_CASE(BSC_OP_SQRT, vec_sqrt(A));
    case BSC_OP_SIN:
      sine(a, 0, to);
      break;
    case BSC_OP_COS:
      sine(a, .5, to);
      break;
    case BSC_OP_POWER:
      call_two(pow, a, b, to);
      break;
    case BSC_OP_ATAN2:
      call_two(atan2, a, b, to);
      break;
    case BSC_OP_CALL:
      call_one(step->function, a, to);
      break;
    case BSC_OP_SIGNAL:
    case BSC_OP_CONSTANT:
      break;
    }
  }
}

static void evolve(const BscModel *model, const BscFrame *frame, BscTile *out) {
  run(&((const BscEquations *)model)->evolve, frame, out);
}

static void observe(const BscModel *model, const BscFrame *frame) {
  run(&((const BscEquations *)model)->observe, frame, frame->values);
}

const BscModelKernels BSC_KERNEL_TABLE(bsc_equations_kernels) = {evolve, observe};
