/* What the cycles of one path add up to, without keeping them. */
#pragma once

#include "analysis/rainflow.h"
#include "analysis/sn-curve.h"

/* What all the paths of one signal are counted by. */
typedef struct {
  double scale; /* makes a range of the signal one of the curve */
  BscSnCurve curve;
  double equivalent_cycles;
  double top; /* a range, after scaling, that no cycle is likely to reach */
} BscTallyRule;

typedef struct {
  double cycles, largest;
  double damage;     /* Miner's sum; NaN if the curve has no strength */
  double equivalent; /* the constant range of equal damage, on the curve's first slope alone */
} BscFatigueScore;

enum { BSC_TALLY_BINS_AN_OCTAVE = 32, BSC_TALLY_BINS = 20 * BSC_TALLY_BINS_AN_OCTAVE };

/* Feed its `rainflow`, and finish that before reading it. */
typedef struct {
  BscRainflow rainflow;
  const BscTallyRule *rule;
  double cycles, largest, damage;
  double moment;               /* Σ n (range / top)^slope */
  double bins[BSC_TALLY_BINS]; /* cycles, by the logarithm of their range, from the top down */
} BscTally;

void bsc_tally_init(BscTally *tally, const BscTallyRule *rule);
BscFatigueScore bsc_tally_score(const BscTally *tally);

/* The range that at least so many cycles reach, to about 1 %; NaN if there are fewer. */
double bsc_tally_range_reached(const BscTally *tally, double cycles);

/* The factor on a series' damage if each peak is put where a parabola through three samples has it.
 */
double bsc_tally_between_samples(const BscTallyRule *rule, const double *values, size_t count);
