#include "analysis/fatigue-words.h"

#include "analysis/summary.h"
#include "base/error.h"
#include "filters/filter.h"
#include "settings/json.h"

#include <math.h>

char *bsc_fatigue_format_range(double range, const char *unit) {
  if (g_str_equal(unit, "Pa") && range >= 1e4)
    return g_strdup_printf("%.3g MPa", range / 1e6);
  return g_strdup_printf("%.3g%s%s", range, *unit ? " " : "", unit);
}

static char *name_mean(const BscFatigue *fatigue) {
  const BscFilterOptions *filter =
      bsc_scenario_filter(fatigue->result->scenario, fatigue->result->index);
  return g_strdup_printf(_("Mean of %s"), filter->name ? filter->name : filter->class->label);
}

static char *name_count(const BscFatigue *fatigue, BscCounted counted) {
  if (counted == BSC_COUNTED_MEAN)
    return name_mean(fatigue);
  return g_strdup(counted == BSC_COUNTED_TRUTH ? _("Truth") : _("Record"));
}

static char *format_life(double seconds) {
  const double hours = seconds / 3600, days = hours / 24, years = days / 365.25;
  if (hours < 1)
    return g_strdup_printf("%.0f s", seconds);
  if (days < 4)
    return g_strdup_printf(hours < 10 ? "%.1f h" : "%.0f h", hours);
  if (years < 2)
    return g_strdup_printf(_("%.0f days"), days);
  return years < 1000 ? g_strdup_printf(_("%.0f years"), years) : g_strdup(_("over 1000 years"));
}

/* "1.83e-4", with a further digit where the band is narrow. */
static char *format_damage(const BscFatigue *fatigue, double damage) {
  const BscFatigueCount *band = fatigue->band;
  const gboolean narrow = band[BSC_BAND_HIGH].score.damage < 1.1 * band[BSC_BAND_LOW].score.damage;
  if (damage == 0 || damage >= .01)
    return g_strdup_printf("%.*g", narrow ? 4 : 3, damage);
  const double power = floor(log10(damage));
  return g_strdup_printf("%.*fe%.0f", narrow ? 3 : 2, damage / pow(10, power), power);
}

char *bsc_fatigue_name_damage(const BscFatigue *fatigue) {
  g_autofree char *best = format_damage(fatigue, bsc_fatigue_best(fatigue)->score.damage);
  g_autofree char *low = format_damage(fatigue, fatigue->band[BSC_BAND_LOW].score.damage);
  g_autofree char *high = format_damage(fatigue, fatigue->band[BSC_BAND_HIGH].score.damage);
  return fatigue->draws > 0 ? g_strdup_printf(_("Damage %s (90 %%: %s to %s)"), best, low, high)
                            : g_strdup_printf(_("Damage %s"), best);
}

static char *describe_damage(const BscFatigue *fatigue) {
  const double damage = bsc_fatigue_best(fatigue)->score.damage;
  if (isnan(damage))
    return NULL;
  if (damage == 0)
    return g_strdup(_("No damage: no range reaches the curve’s cut-off."));
  g_autofree char *life = format_life(fatigue->duration / damage);
  g_autofree char *name = bsc_fatigue_name_damage(fatigue);
  return g_strdup_printf(_("%s in %.3g s. At this rate the life is %s."), name, fatigue->duration,
                         life);
}

char *bsc_fatigue_describe_equivalent(const BscTallyRule *rule, BscFatigueScore score,
                                      const char *unit) {
  g_autofree char *range = bsc_fatigue_format_range(score.equivalent, unit);
  return g_strdup_printf(_("Equivalent range %s, for %.3g cycles at slope %g."), range,
                         rule->equivalent_cycles, rule->curve.slope);
}

char *bsc_fatigue_describe(const BscFatigue *fatigue) {
  g_autofree char *damage = describe_damage(fatigue);
  g_autofree char *equivalent = bsc_fatigue_describe_equivalent(
      &fatigue->rule, bsc_fatigue_best(fatigue)->score, fatigue->unit);
  return damage ? g_strjoin(" ", damage, equivalent, NULL) : g_steal_pointer(&equivalent);
}

/* Takes the cells, of which only the last may be NULL. */
static void add_cells(GPtrArray *table, char *name, char *cycles, char *largest, char *equivalent,
                      char *damage) {
  char *const cells[] = {name, cycles, largest, equivalent, damage, NULL};
  g_ptr_array_add(table, g_memdup2(cells, sizeof cells));
}

static void add_line(GPtrArray *table, const BscFatigue *fatigue, char *name,
                     BscFatigueScore score) {
  add_cells(table, name, g_strdup_printf("%.1f", score.cycles),
            bsc_fatigue_format_range(score.largest, fatigue->unit),
            bsc_fatigue_format_range(score.equivalent, fatigue->unit),
            isnan(score.damage) ? NULL : format_damage(fatigue, score.damage));
}

GPtrArray *bsc_fatigue_table(const BscFatigue *fatigue) {
  static const char *const parts[] = {N_("Draws, 5th percentile"), N_("Draws, median"),
                                      N_("Draws, 95th percentile")};
  GPtrArray *table = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
  add_cells(table, g_strdup(_("Counted")), g_strdup(_("Cycles")), g_strdup(_("Largest range")),
            g_strdup(_("Equivalent range")),
            isnan(fatigue->rule.curve.strength) ? NULL : g_strdup(C_("fatigue", "Damage")));
  for (BscCounted counted = 0; counted < BSC_N_COUNTED; counted++)
    if (fatigue->counts[counted].values)
      add_line(table, fatigue, name_count(fatigue, counted), fatigue->counts[counted].score);
  for (BscBandPart part = 0; fatigue->draws > 0 && part < BSC_N_BAND; part++)
    add_line(table, fatigue, g_strdup(_(parts[part])), fatigue->band[part].score);
  return table;
}

static void set_score(JsonObject *parent, const char *key, BscFatigueScore score) {
  JsonObject *object = json_object_new();
  bsc_summary_set_number(object, "cycles", score.cycles);
  bsc_summary_set_number(object, "largest_range", score.largest);
  bsc_summary_set_number(object, "equivalent_range", score.equivalent);
  bsc_summary_set_number(object, "damage", score.damage);
  json_object_set_object_member(parent, key, object);
}

JsonNode *bsc_fatigue_json(const BscFatigue *fatigue) {
  static const char *const counts[] = {"truth", "record", "mean"};
  static const char *const parts[] = {"low", "median", "high"};
  JsonNode *node = bsc_json_object();
  JsonObject *object = json_node_get_object(node);
  json_object_set_string_member(
      object, "signal", bsc_scenario_model(fatigue->scenario)->signals[fatigue->signal].name);
  if (fatigue->result)
    json_object_set_string_member(object, "filter", fatigue->result->name);
  json_object_set_string_member(object, "unit", fatigue->unit);
  bsc_summary_set_number(object, "duration", fatigue->duration);
  bsc_summary_set_number(object, "slope", fatigue->rule.curve.slope);
  bsc_summary_set_number(object, "equivalent_cycles", fatigue->rule.equivalent_cycles);
  bsc_summary_set_number(object, "draws", (double)fatigue->draws);
  for (BscCounted counted = 0; counted < BSC_N_COUNTED; counted++)
    if (fatigue->counts[counted].values)
      set_score(object, counts[counted], fatigue->counts[counted].score);
  for (BscBandPart part = 0; fatigue->draws > 0 && part < BSC_N_BAND; part++)
    set_score(object, parts[part], fatigue->band[part].score);
  JsonArray *notes = json_array_new();
  for (guint i = 0; i < fatigue->notes->len; i++)
    json_array_add_string_element(notes, fatigue->notes->pdata[i]);
  json_object_set_array_member(object, "warnings", notes);
  return node;
}

gboolean bsc_fatigue_write_cycles(const GArray *cycles, const BscTallyRule *rule, const char *path,
                                  GError **error) {
  const size_t rows = cycles->len;
  g_autofree double *range = g_new(double, 4 * rows + 1);
  double *mean = range + rows, *count = mean + rows, *damage = count + rows;
  for (size_t i = 0; i < rows; i++) {
    const BscLoadCycle cycle = g_array_index(cycles, BscLoadCycle, i);
    range[i] = cycle.range;
    mean[i] = cycle.mean;
    count[i] = cycle.count;
    damage[i] = cycle.count * bsc_sn_damage(&rule->curve, rule->scale * cycle.range);
  }
  const BscTableColumn columns[] = {
      {"range", range}, {"mean", mean}, {"count", count}, {"damage", damage}};
  return bsc_table_write(&(BscTable){rows, isnan(rule->curve.strength) ? 3 : 4, columns},
                         BSC_TABLE_CSV, path, error);
}
