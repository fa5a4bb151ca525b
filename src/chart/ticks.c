#include "chart/ticks.h"

#include <string.h>

#define MINUS "−"

typedef struct {
  const char *symbol;
  int own;     /* the power of ten of a prefix that the symbol already has */
  int highest; /* nobody reads kiloseconds or megagrams */
} Prefixable;

/* A prefix binds to the first factor, so that factor must have no power: mm² is not 10⁻³ m². */
static const Prefixable *find_prefixable(const char *unit) {
  static const Prefixable known[] = {{"m", 0, 3},   {"s", 0, 0},   {"kg", 3, 3}, {"N", 0, 15},
                                     {"Pa", 0, 15}, {"Hz", 0, 12}, {"J", 0, 12}, {"W", 0, 12},
                                     {"V", 0, 6},   {"A", 0, 6},   {"rad", 0, 0}};
  for (size_t i = 0; unit && i < G_N_ELEMENTS(known); i++) {
    if (!g_str_has_prefix(unit, known[i].symbol))
      continue;
    gunichar next = g_utf8_get_char_validated(unit + strlen(known[i].symbol), -1);
    if (next == 0 || next == '/' || next == ' ' || next == '*' || next == 0xB7 || next == 0x22C5)
      return &known[i];
  }
  return NULL;
}

static const char *find_prefix(const Prefixable *base, int exponent) {
  static const char *const prefixes[] = {"f", "p", "n", "µ", "m", "", "k", "M", "G", "T", "P"};
  int total = base ? exponent + base->own : 0;
  return base && total >= -15 && total <= base->highest ? prefixes[total / 3 + 5] : NULL;
}

/* The power of ten, a multiple of 3, in which to state values up to `size`. */
static int unit_exponent(const char *unit, double size) {
  if (!isnormal(size) || (size >= 0.1 && size < 1e4))
    return 0;
  int exponent = 3 * (int)floor(log10(size) / 3 + 1e-9);
  gboolean short_enough = size >= 0.01 && size < 1e6;
  return short_enough && !find_prefix(find_prefixable(unit), exponent) ? 0 : exponent;
}

char *bsc_unit_label(const char *unit, int exponent) {
  if (exponent == 0)
    return g_strdup(unit ? unit : "");
  const Prefixable *base = find_prefixable(unit);
  const char *prefix = find_prefix(base, exponent);
  if (prefix)
    return g_strconcat(prefix, unit + (base->own != 0), NULL);
  return g_strdup_printf("×10" BSC_SUPER("%s%d") "%s%s", exponent < 0 ? MINUS : "", ABS(exponent),
                         unit ? " " : "", unit ? unit : "");
}

char *bsc_axis_title(const BscAxis *axis, int exponent) {
  g_autofree char *unit = bsc_unit_label(axis->unit, exponent);
  if (axis->label && *unit)
    return g_strdup_printf("%s (%s)", axis->label, unit);
  return g_strdup(axis->label ? axis->label : unit);
}

char *bsc_quantity_label(double value, const char *unit, int digits) {
  if (!isfinite(value))
    return g_strdup("—");
  int exponent = unit_exponent(unit, fabs(value));
  g_autofree char *scaled = bsc_unit_label(unit, exponent);
  double size = fabs(value) / pow(10, exponent);
  int whole_digits = size >= 1 ? (int)log10(round(size)) + 1 : 0;
  return g_strdup_printf("%s%.*g%s%s", value < 0 ? MINUS : "", MAX(digits, whole_digits),
                         whole_digits > digits ? round(size) : size, *scaled ? " " : "", scaled);
}

static BscTick *add_tick(BscTicks *ticks, double value, gboolean minor) {
  BscTick *tick = &ticks->ticks[MIN(ticks->count, BSC_TICKS_MAX - 1)];
  ticks->count = MIN(ticks->count + 1, BSC_TICKS_MAX);
  *tick = (BscTick){.value = value, .minor = minor};
  return tick;
}

/* The least of 1, 2 and 5 times a power of ten that is not below `least`. */
static double round_step(double least) {
  double decade = pow(10, floor(log10(least))), mantissa = least / decade * (1 - 1e-9);
  return decade * (mantissa <= 1 ? 1 : mantissa <= 2 ? 2 : mantissa <= 5 ? 5 : 10);
}

static double count_ticks(BscRange range, double step) {
  return floor(range.high / step + 1e-9) - ceil(range.low / step - 1e-9) + 1;
}

static void choose_linear(BscTicks *ticks, int exponent, BscRange range, double room) {
  double step = round_step((range.high - range.low) / room);
  /* A little crowding reads better than two numbers. */
  if (count_ticks(range, step) < 3)
    step = round_step((range.high - range.low) / (1.15 * room));
  /* One number alone does not tell the scale. */
  while (count_ticks(range, step) < 2)
    step = round_step(step * 0.39);
  ticks->exponent = exponent;
  double unit_size = pow(10, ticks->exponent);
  int decimals = MAX(0, -(int)floor(log10(step / unit_size) + 1e-9));
  gint64 last = (gint64)floor(range.high / step + 1e-9);
  for (gint64 i = (gint64)ceil(range.low / step - 1e-9); i <= last; i++) {
    BscTick *tick = add_tick(ticks, (double)i * step, FALSE);
    g_snprintf(tick->text, sizeof tick->text, "%s%.*f", i < 0 ? MINUS : "", i ? decimals : 0,
               fabs(tick->value) / unit_size);
  }
}

static void choose_log(BscTicks *ticks, BscRange range, double room) {
  double low = log10(range.low), high = log10(range.high), decades = high - low;
  int stride = decades <= room ? 1 : (int)round_step(decades / room);
  if (stride > 1 && floor(high / stride) - ceil(low / stride) < 1)
    stride = MAX(1, (int)(decades / 2));
  gboolean plain = low > -3.5 && high < 4.5;
  gboolean between = floor(high + 1e-9) - ceil(low - 1e-9) < 1 || (plain && decades * 3.5 < room);
  int last_digit = stride == 1 && decades <= 6 ? 9 : 1;
  for (int power = (int)floor(low); power <= (int)ceil(high); power++) {
    for (int digit = 1; power % stride == 0 && digit <= last_digit; digit++) {
      double value = digit * pow(10, power);
      if (value < range.low * (1 - 1e-9) || value > range.high * (1 + 1e-9))
        continue;
      BscTick *tick = add_tick(ticks, value, digit > 1 && !(between && (digit == 2 || digit == 5)));
      const char *factor = digit == 2 ? "2×" : digit == 5 ? "5×" : "";
      if (tick->minor)
        continue;
      if (plain)
        g_snprintf(tick->text, sizeof tick->text, "%g", value);
      else
        g_snprintf(tick->text, sizeof tick->text, "%s10" BSC_SUPER("%s%d"), factor,
                   power < 0 ? MINUS : "", ABS(power));
    }
  }
}

static void choose_categories(BscTicks *ticks, char **names, BscRange range) {
  size_t count = g_strv_length(names);
  size_t stride = 1 + (size_t)fmin(range.high - range.low, (double)count) / BSC_TICKS_MAX;
  for (size_t i = 0; i < count; i += stride)
    if ((double)i >= range.low && (double)i <= range.high)
      add_tick(ticks, (double)i, FALSE)->category = names[i];
}

void bsc_ticks_choose(BscTicks *ticks, const BscAxis *axis, BscRange range, gboolean log,
                      double room) {
  ticks->count = 0;
  ticks->exponent = 0;
  room = CLAMP(room, 2, 12);
  if (axis->categories)
    choose_categories(ticks, axis->categories, range);
  else if (log && range.high >= 8 * range.low)
    choose_log(ticks, range, room);
  else
    choose_linear(ticks, unit_exponent(axis->unit, fmax(fabs(range.low), fabs(range.high))), range,
                  room);
}

void bsc_ticks_choose_within(BscTicks *ticks, const BscTicks *outer, BscRange range, gboolean log,
                             double room) {
  ticks->count = 0;
  ticks->exponent = 0;
  room = CLAMP(room, 2, 12);
  if (log && range.high >= 8 * range.low)
    choose_log(ticks, range, room);
  else
    choose_linear(ticks, outer->exponent, range, room);
}
