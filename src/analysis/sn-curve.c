#include "analysis/sn-curve.h"

#include "base/error.h"

#include <math.h>

/* EN 1993-1-9, section 7.1: the cycles at the category, at the knee and at the cut-off. */
static const double category_cycles = 2e6, knee_cycles = 5e6, cut_off_cycles = 1e8;

BscSnCurve bsc_sn_curve(const BscFatigueOptions *options, gboolean of_stress) {
  if (options->curve == BSC_CURVE_BASQUIN)
    return (BscSnCurve){options->slope, options->has_strength ? options->strength : NAN,
                        options->cycles};
  const double category = of_stress ? 1e6 * options->category : NAN;
  if (options->curve == BSC_CURVE_EUROCODE_SHEAR)
    return (BscSnCurve){5, category, category_cycles,
                        .cut_off = category * pow(category_cycles / cut_off_cycles, 1. / 5)};
  const double knee = category * cbrt(category_cycles / knee_cycles);
  return (BscSnCurve){3,    category, category_cycles,
                      knee, 5,        knee * pow(knee_cycles / cut_off_cycles, 1. / 5)};
}

double bsc_sn_damage(const BscSnCurve *curve, double range) {
  if (range < curve->cut_off)
    return 0;
  if (range < curve->knee)
    return pow(curve->knee / curve->strength, curve->slope) / curve->cycles *
           pow(range / curve->knee, curve->lower_slope);
  return pow(range / curve->strength, curve->slope) / curve->cycles;
}

char *bsc_sn_describe(const BscFatigueOptions *options) {
  if (options->curve == BSC_CURVE_BASQUIN)
    return g_strdup_printf(_("Basquin, slope %g"), options->slope);
  return g_strdup_printf(options->curve == BSC_CURVE_EUROCODE ? _("Eurocode 3, category %g")
                                                              : _("Eurocode 3, shear category %g"),
                         options->category);
}
