/* S–N curves: how many cycles of a range a detail bears. */
#pragma once

#include "scenario/fatigue-settings.h"

/* Straight on log-log axes down to the knee, less steep from there, and harmless below the cut-off.
 * Either may be 0. */
typedef struct {
  double slope;
  double strength, cycles; /* a point above the knee; the strength is NaN if it is not known */
  double knee, lower_slope;
  double cut_off;
} BscSnCurve;

/* For ranges that are stresses in Pa, or else in a unit of their own. */
BscSnCurve bsc_sn_curve(const BscFatigueOptions *options, gboolean of_stress);

/* The share of the life that one cycle takes, for Miner's sum. */
double bsc_sn_damage(const BscSnCurve *curve, double range);

/* "Eurocode 3, category 71" */
char *bsc_sn_describe(const BscFatigueOptions *options);
