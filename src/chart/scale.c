#include "chart/scale.h"

/* Far enough inside the doubles that spans and gains stay finite. */
static const double largest = 1e300, smallest = 1e-290, finest = 1e-12;

BscScale bsc_scale_make(BscRange range, gboolean log, double start, double end) {
  double low = log ? log10(range.low) : range.low, high = log ? log10(range.high) : range.high;
  return (BscScale){range, log, start, end, low, (end - start) / (high - low)};
}

double bsc_scale_map_edge(const BscScale *scale, double value) {
  double position = bsc_scale_map(scale, value), beyond = scale->end - scale->start;
  if (!isnan(position) || isnan(value))
    return position;
  return value > 0 ? scale->end + beyond : scale->start - beyond;
}

double bsc_scale_value(const BscScale *scale, double position) {
  double value = scale->origin + (position - scale->start) / scale->gain;
  return scale->log ? pow(10, value) : value;
}

gboolean bsc_range_is_usable(BscRange range, gboolean log) {
  double size = fmax(fabs(range.low), fabs(range.high));
  return size <= 4 * largest && range.high - range.low > fmax(size * finest, smallest) &&
         (!log || range.low > 0);
}

/* Padding comes in steps, so that an axis holds still while data creep along it. */
static BscRange pad(double low, double high, double padding) {
  double margin = padding * (high - low), step = exp2(round(log2(margin)));
  return (BscRange){floor((low - margin / 2) / step) * step,
                    ceil((high + margin / 2) / step) * step};
}

static BscRange widen(BscRange range, gboolean log, double padding) {
  gboolean usable = bsc_range_is_usable(range, log);
  if (usable && padding == 0)
    return range;
  if (log) {
    double low = log10(range.low), high = log10(range.high);
    BscRange powers = usable ? pad(low, high, padding) : (BscRange){low - 1, high + 1};
    return (BscRange){fmax(pow(10, powers.low), smallest), fmin(pow(10, powers.high), 2 * largest)};
  }
  if (usable)
    return pad(range.low, range.high, padding);
  double margin = fabs(range.low) > 100 * smallest ? 0.1 * fabs(range.low) : 1;
  return (BscRange){range.low - margin, range.high + margin};
}

BscRange bsc_range_fit(BscExtent extent, gboolean log, double padding, BscRange fixed) {
  gboolean keep_low = isfinite(fixed.low) && (!log || fixed.low > 0);
  gboolean keep_high = isfinite(fixed.high) && (!log || fixed.high > 0);
  if (keep_low)
    bsc_extent_add(&extent, fixed.low);
  if (keep_high)
    bsc_extent_add(&extent, fixed.high);
  double low = log ? extent.least_positive : extent.low, least = log ? smallest : -largest;
  if (low > extent.high)
    return log ? (BscRange){1, 10} : (BscRange){0, 1};

  BscRange data = {CLAMP(low, least, largest), CLAMP(extent.high, least, largest)};
  BscRange padded = widen(data, log, padding);
  BscRange kept = {keep_low ? fixed.low : padded.low, keep_high ? fixed.high : padded.high};
  return bsc_range_is_usable(kept, log) ? kept : padded;
}
