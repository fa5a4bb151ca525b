#include "analysis/tally.h"

#include <math.h>

static void count_cycle(BscRainflow *rainflow, BscLoadCycle cycle) {
  BscTally *tally = (BscTally *)rainflow;
  const BscTallyRule *rule = tally->rule;
  const double range = rule->scale * cycle.range, octaves = log2(rule->top / range);
  tally->cycles += cycle.count;
  tally->largest = fmax(tally->largest, range);
  tally->damage += cycle.count * bsc_sn_damage(&rule->curve, range);
  tally->moment += cycle.count * exp2(-octaves * rule->curve.slope);
  const double bin = fmax(0, octaves * BSC_TALLY_BINS_AN_OCTAVE);
  if (bin < BSC_TALLY_BINS)
    tally->bins[(size_t)bin] += cycle.count;
}

void bsc_tally_init(BscTally *tally, const BscTallyRule *rule) {
  *tally = (BscTally){{count_cycle}, rule};
}

BscFatigueScore bsc_tally_score(const BscTally *tally) {
  const BscTallyRule *rule = tally->rule;
  return (BscFatigueScore){
      tally->cycles, tally->largest, isnan(rule->curve.strength) ? NAN : tally->damage,
      rule->top * pow(tally->moment / rule->equivalent_cycles, 1 / rule->curve.slope)};
}

double bsc_tally_range_reached(const BscTally *tally, double cycles) {
  double sum = 0;
  for (size_t bin = 0; bin < BSC_TALLY_BINS; bin++) {
    sum += tally->bins[bin];
    if (sum >= cycles)
      return tally->rule->top * exp2(-((double)bin + .5) / BSC_TALLY_BINS_AN_OCTAVE);
  }
  return NAN;
}

static double vertex(const double *value) {
  const double rise = value[0] - value[-1], fall = value[0] - value[1];
  if (!(rise * fall > 0))
    return *value;
  return *value + (rise - fall) * (rise - fall) / (8 * (rise + fall));
}

double bsc_tally_between_samples(const BscTallyRule *rule, const double *values, size_t count) {
  g_autofree BscTally *tallies = g_new(BscTally, 2);
  for (size_t refined = 0; refined < 2; refined++) {
    bsc_tally_init(&tallies[refined], rule);
    for (size_t i = 0; i < count; i++)
      bsc_rainflow_add(&tallies[refined].rainflow,
                       refined && i > 0 && i + 1 < count ? vertex(values + i) : values[i]);
    bsc_rainflow_finish(&tallies[refined].rainflow);
  }
  return tallies[0].moment > 0 ? tallies[1].moment / tallies[0].moment : 1;
}
