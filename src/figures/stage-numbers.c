#include "figures/stage-numbers.h"

#include "base/error.h"
#include "chart/ticks.h"
#include "figures/stage-density.h"
#include "scenario/scenario-system.h"
#include "teaching/stage-gain.h"

#include <math.h>

#define SYMBOL(letter) BSC_ITALIC(letter)
#define WEIGHTS_SHOWN (BSC_NUMBER_COLUMNS - 1)

typedef struct {
  const BscStageMoment *moment;
  const BscCycle *cycle;
  const BscCloud *cloud;
  size_t entries[BSC_NUMBER_ROWS], rows;
  BscNumbers *out;
} Sheet;

void bsc_numbers_clear(BscNumbers *numbers) {
  for (size_t i = 0; i < numbers->count; i++) {
    g_free(numbers->blocks[i].name);
    for (size_t row = 0; row < BSC_NUMBER_ROWS; row++)
      for (size_t column = 0; column < BSC_NUMBER_COLUMNS; column++)
        g_free(numbers->blocks[i].cells[row][column]);
  }
  *numbers = (BscNumbers){0};
}

static BscNumberBlock *add_block(BscNumbers *numbers, const char *matrix) {
  g_assert(numbers->count < BSC_NUMBER_BLOCKS);
  BscNumberBlock *block = &numbers->blocks[numbers->count++];
  block->name = matrix ? g_strconcat(matrix, " =", NULL) : NULL;
  block->is_matrix = matrix != NULL;
  return block;
}

void bsc_numbers_add_note(BscNumbers *numbers, char *first, char *second) {
  BscNumberBlock *block = add_block(numbers, NULL);
  block->cells[0][0] = first;
  block->cells[1][0] = second;
}

static char *number(double value, int digits) {
  const double size = fabs(value);
  const char *sign = value < 0 ? "−" : "";
  if (size == 0 || !isfinite(size))
    return g_strdup(size == 0 ? "0" : "—");
  const int power = (int)floor(log10(size));
  if (power >= -3 && power < 7)
    return g_strdup_printf("%s%.*f", sign, MAX(0, digits - 1 - power), size);
  return g_strdup_printf("%s%.*f×10" BSC_SUPER("%s%d"), sign, MAX(1, digits - 3),
                         size / pow(10, power), power < 0 ? "−" : "", ABS(power));
}

/* An entry keeps one unit through the row, in which its deviation has up to three digits. */
static int exponent_of(const Sheet *sheet, size_t entry) {
  const BscCloud *prior = bsc_cycle_prior(sheet->cycle);
  const double mean = fabs(bsc_cloud_mean(prior, entry)), sd = bsc_cloud_deviation(prior, entry);
  const double size = sd > 1e-9 * mean ? sd : mean;
  return isnormal(size) ? 3 * (int)floor(log10(10 * size) / 3) : 0;
}

static double unit_of(const Sheet *sheet, size_t entry) {
  return pow(10, exponent_of(sheet, entry));
}

static char *unit_name(const Sheet *sheet, size_t entry) {
  return bsc_unit_label(bsc_cycle_signal(sheet->cycle, entry)->unit, exponent_of(sheet, entry));
}

static char *entry_name(const Sheet *sheet, size_t entry) {
  g_autofree char *symbol = bsc_entry_symbol(sheet->cycle, entry), *unit = unit_name(sheet, entry);
  return *unit ? g_strdup_printf("%s (%s)", symbol, unit) : g_steal_pointer(&symbol);
}

/* The charts draw a wide bell for a flat prior, whose numbers are no part of the filter. */
static gboolean is_flat(const Sheet *sheet, size_t entry) {
  const BscStage stage = bsc_moment_stage(sheet->moment);
  return (stage == BSC_STAGE_PRIOR || stage == BSC_STAGE_PREDICTED) &&
         bsc_scenario_frees_input(sheet->cycle->scenario, sheet->cycle->filter,
                                  sheet->cloud->channels[entry].signal);
}

static void add_mean(const Sheet *sheet) {
  BscNumberBlock *block = add_block(sheet->out, SYMBOL("x̂"));
  for (size_t i = 0; i < sheet->rows; i++) {
    const size_t entry = sheet->entries[i];
    const double mean = bsc_cloud_mean(sheet->cloud, entry) / unit_of(sheet, entry);
    block->cells[i][0] = is_flat(sheet, entry)
                             ? g_strdup("?")
                             : number(fabs(mean) < 1e-9 ? 0 : mean, fabs(mean) >= 100 ? 5 : 4);
  }
}

/* The stage's covariance, less that of `before` unless that is NULL. */
static void add_covariance(const Sheet *sheet, const char *name, const BscCloud *before) {
  BscNumberBlock *block = add_block(sheet->out, name);
  for (size_t i = 0; i < sheet->rows; i++)
    for (size_t j = 0; j < sheet->rows; j++) {
      const size_t a = sheet->entries[i], b = sheet->entries[j];
      const double value = bsc_cloud_covariance(sheet->cloud, a, b) -
                           (before ? bsc_cloud_covariance(before, a, b) : 0);
      const double rounding =
          1e-8 * bsc_cloud_deviation(sheet->cloud, a) * bsc_cloud_deviation(sheet->cloud, b);
      block->cells[i][j] =
          is_flat(sheet, a) || is_flat(sheet, b)
              ? g_strdup(a == b ? "∞" : "0")
              : number(fabs(value) > rounding ? value / unit_of(sheet, a) / unit_of(sheet, b) : 0,
                       before ? 3 : 4);
    }
}

static char *equation(const char *symbol, char *value) {
  g_autofree char *owned = value;
  return g_strconcat(symbol, " = ", owned, NULL);
}

static size_t shown_reading(const Sheet *sheet) {
  return (size_t)(bsc_cycle_reading(sheet->cycle, bsc_moment_sensor(sheet->moment)) -
                  sheet->cycle->readings);
}

static char *surprise(const Sheet *sheet, const BscReading *reading) {
  return equation(SYMBOL("y") " − " SYMBOL("ŷ"),
                  number(bsc_cycle_innovation(sheet->cycle, shown_reading(sheet)) /
                             unit_of(sheet, reading->entry),
                         3));
}

static void add_innovation(const Sheet *sheet) {
  const size_t index = shown_reading(sheet);
  const BscReading *reading = &sheet->cycle->readings[index];
  const double unit = unit_of(sheet, reading->entry);
  /* As that filter's equations call it. */
  const gboolean is_joint =
      bsc_filter_class_has(bsc_cycle_options(sheet->cycle)->class, BSC_FILTER_FREE_INPUTS);
  const double variance = bsc_cycle_innovation_variance(sheet->cycle, sheet->cloud, index);
  bsc_numbers_add_note(sheet->out, entry_name(sheet, reading->entry), surprise(sheet, reading));
  bsc_numbers_add_note(sheet->out,
                       equation(SYMBOL("R"), number(reading->variance / unit / unit, 4)),
                       equation(is_joint ? SYMBOL("S") : SYMBOL("P") BSC_SUPER("yy"),
                                number(variance / unit / unit, 4)));
}

/* The gain's column for the sensor that the charts show. */
static void add_gain(const Sheet *sheet) {
  const size_t index = shown_reading(sheet), n = sheet->cycle->n_readings;
  const BscReading *reading = &sheet->cycle->readings[index];
  g_autofree double *gains = g_new(double, sheet->rows *n);
  for (size_t i = 0; i < sheet->rows; i++)
    if (!bsc_cycle_gain(sheet->cycle, sheet->entries[i], gains + i * n))
      return;
  BscNumberBlock *block = add_block(sheet->out, SYMBOL("K"));
  for (size_t i = 0; i < sheet->rows; i++)
    block->cells[i][0] = number(gains[i * n + index] * unit_of(sheet, reading->entry) /
                                    unit_of(sheet, sheet->entries[i]),
                                3);
  g_autofree char *sensor = entry_name(sheet, reading->entry);
  bsc_numbers_add_note(sheet->out, g_strdup_printf(_("for %s"), sensor), surprise(sheet, reading));
}

/* Of a rule's points. The EKF's probes have none that mean anything. */
static void add_rule_weights(const Sheet *sheet) {
  const double *weights = sheet->cloud->weights;
  const size_t count = sheet->cloud->count;
  if (count < 2 || bsc_cycle_linearises(sheet->cycle))
    return;
  double least = weights[1], most = weights[1];
  for (size_t j = 1; j < count; j++) {
    least = fmin(least, weights[j]);
    most = fmax(most, weights[j]);
  }
  if (least < most)
    bsc_numbers_add_note(sheet->out, equation("max " SYMBOL("W"), number(fmax(most, *weights), 3)),
                         equation("min " SYMBOL("W"), number(fmin(least, *weights), 3)));
  else
    bsc_numbers_add_note(
        sheet->out,
        *weights != most ? equation(SYMBOL("W") BSC_SUPER("0"), number(*weights, 3)) : NULL,
        equation(SYMBOL("W") BSC_SUPER("j"), number(most, 3)));
}

static size_t find_heaviest(const BscCloud *cloud, size_t heaviest[WEIGHTS_SHOWN]) {
  size_t found = 0;
  for (size_t j = 0; j < cloud->count; j++) {
    size_t place = found;
    for (; place > 0 && cloud->weights[j] > cloud->weights[heaviest[place - 1]]; place--)
      if (place < WEIGHTS_SHOWN)
        heaviest[place] = heaviest[place - 1];
    if (place < WEIGHTS_SHOWN)
      heaviest[place] = j;
    found = MIN(found + 1, WEIGHTS_SHOWN);
  }
  return found;
}

/* The heaviest particles, with their weights before the reading, or with their children. */
static void add_particle_weights(const Sheet *sheet) {
  const BscStage stage = bsc_moment_stage(sheet->moment);
  const BscCloud *cloud = sheet->cloud, *before = bsc_moment_before(sheet->moment);
  const gboolean breeds = stage == BSC_STAGE_SELECTED && sheet->cycle->parents;
  const gboolean reweighs = stage == BSC_STAGE_WEIGHED && before->count == cloud->count;
  size_t heaviest[WEIGHTS_SHOWN];
  const size_t count = find_heaviest(cloud, heaviest);
  BscNumberBlock *block = add_block(sheet->out, NULL);
  block->cells[0][0] = g_strdup_printf(_("largest %s"), SYMBOL("w"));
  block->cells[1][0] = g_strdup(breeds ? _("children") : reweighs ? _("before") : _("particle"));
  for (size_t i = 0; i < count; i++) {
    const size_t j = heaviest[i];
    block->cells[0][i + 1] = number(cloud->weights[j], 2);
    block->cells[1][i + 1] =
        reweighs ? number(before->weights[j], 2)
                 : g_strdup_printf("%zu", breeds ? bsc_cycle_first_child(sheet->cycle, j + 1) -
                                                       bsc_cycle_first_child(sheet->cycle, j)
                                                 : j + 1);
  }
}

static void add_component_weights(const Sheet *sheet) {
  BscNumberBlock *block = add_block(sheet->out, NULL);
  block->cells[0][0] = g_strdup(_("weight"));
  block->cells[1][0] = g_strdup(_("component"));
  for (size_t i = 0; i < MIN(sheet->cloud->gaussians->len, WEIGHTS_SHOWN); i++) {
    block->cells[0][i + 1] = number(bsc_cloud_gaussian(sheet->cloud, i)->weight, 2);
    block->cells[1][i + 1] = g_strdup_printf("%zu", i + 1);
  }
}

static void add_gaussian_numbers(const Sheet *sheet) {
  const BscStage stage = bsc_moment_stage(sheet->moment);
  const gboolean measured = sheet->cycle->n_readings > 0;
  if (stage == BSC_STAGE_DRAWN || stage == BSC_STAGE_PROPAGATED)
    add_rule_weights(sheet);
  else if (stage == BSC_STAGE_PREDICTED && !bsc_cycle_forgets_inputs(sheet->cycle))
    add_covariance(sheet, "Δ" SYMBOL("P"), bsc_moment_before(sheet->moment));
  else if (stage == BSC_STAGE_OBSERVED && measured)
    add_innovation(sheet);
  else if (stage == BSC_STAGE_CORRECTED && measured)
    add_gain(sheet);
}

BscNumbers bsc_stage_numbers(const BscStageMoment *moment) {
  BscNumbers numbers = {0};
  Sheet sheet = {moment,
                 moment->cycle,
                 bsc_moment_after(moment),
                 {moment->x, moment->y},
                 moment->x == moment->y ? 1 : 2,
                 &numbers};
  const size_t input = bsc_cycle_unknown(moment->cycle, BSC_ROLE_INPUT);
  if (input != BSC_NONE && input != moment->y &&
      (bsc_moment_stage(moment) == BSC_STAGE_INPUT_UPDATED || is_flat(&sheet, input)))
    sheet.entries[0] = input;
  bsc_numbers_add_note(&numbers, entry_name(&sheet, sheet.entries[0]),
                       sheet.rows > 1 ? entry_name(&sheet, sheet.entries[1]) : NULL);
  add_mean(&sheet);
  add_covariance(&sheet, SYMBOL("P"), NULL);
  if (!sheet.cloud->is_particles)
    add_gaussian_numbers(&sheet);
  else if (sheet.cloud->count > 0 && bsc_moment_stage(moment) != BSC_STAGE_REFITTED)
    add_particle_weights(&sheet);
  else
    add_component_weights(&sheet);
  return numbers;
}
