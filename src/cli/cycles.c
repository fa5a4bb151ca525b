/* bayescope-cli cycles FILE --column NAME: the rainflow cycles of any record, as CSV. */
#include "analysis/fatigue-words.h"
#include "base/error.h"
#include "base/suggest.h"
#include "cli/invocation.h"
#include "cli/record-flags.h"
#include "cli/terminal.h"
#include "records/units.h"
#include "settings/decode.h"
#include "settings/json.h"
#include "settings/validate.h"

#include <math.h>

static const BscColumn *find_column(const BscRecord *record, const char *name, GError **error) {
  const BscColumn *column = name ? bsc_record_find(record, name) : NULL;
  if (column || (!name && record->n_columns == 1))
    return column ? column : record->columns;
  g_autoptr(GPtrArray) known = g_ptr_array_new_null_terminated(0, NULL, TRUE);
  for (size_t i = 0; i < record->n_columns; i++)
    g_ptr_array_add(known, record->columns[i].name);
  g_autofree char *message = name ? g_strdup_printf(_("the record has no column “%s”"), name)
                                  : g_strdup(_("must name one of the record’s columns"));
  bsc_fail_unknown(error, "--column", message, name ? name : "", known);
  return NULL;
}

static gboolean parse_options(GStrv sets, BscFatigueOptions *options, GError **error) {
  g_autoptr(JsonNode) document = bsc_json_object();
  const BscValue value = {&bsc_fatigue_setting, document};
  for (char **set = sets; *set; set++)
    if (!bsc_invocation_apply_set(document, *set, error))
      return FALSE;
  if (!bsc_value_validate(value, error))
    return FALSE;
  g_autofree char *idle = bsc_fatigue_find_idle(value);
  if (idle)
    return bsc_fail(error, "%s", idle);
  if (bsc_value_is_set(value, "draws"))
    return bsc_fail_at(error, "draws", _("a record has no paths to draw; use the command fatigue"));
  g_autoptr(BscDecoding) decoding = bsc_decoding_new();
  bsc_decode(decoding, value, options);
  return TRUE;
}

/* A strain that the file gives in µm/m is taken to m/m first. */
static double find_modulus(const BscFatigueOptions *options, const BscColumn *column) {
  const BscUnit *unit = bsc_unit_of_column(column);
  const double to_si = unit ? unit->to_si : 1;
  if (options->has_modulus)
    return options->modulus * to_si;
  return unit && unit->quantity == BSC_QUANTITY_PRESSURE ? to_si : NAN;
}

static gboolean make_rule(GStrv sets, const BscRecord *record, const BscColumn *column,
                          BscTallyRule *rule, const char **unit, GError **error) {
  BscFatigueOptions options = {0};
  if (!parse_options(sets, &options, error))
    return FALSE;
  const double modulus = find_modulus(&options, column);
  const double duration = record->time ? record->time[record->rows - 1] - record->time[0] : 0;
  *unit = !isnan(modulus) ? "Pa" : column->unit ? column->unit : "";
  *rule = (BscTallyRule){options.concentration * (isnan(modulus) ? 1 : modulus),
                         bsc_sn_curve(&options, !isnan(modulus)),
                         options.has_equivalent_cycles ? options.equivalent_cycles
                         : duration > 0                ? duration
                                                       : 1};
  return TRUE;
}

static void sum_up(const GArray *cycles, BscTallyRule rule, const char *unit) {
  g_autofree BscTally *tally = g_new(BscTally, 1);
  rule.top = G_MINDOUBLE;
  for (guint i = 0; i < cycles->len; i++)
    rule.top = fmax(rule.top, rule.scale * g_array_index(cycles, BscLoadCycle, i).range);
  bsc_tally_init(tally, &rule);
  for (guint i = 0; i < cycles->len; i++)
    tally->rainflow.count(&tally->rainflow, g_array_index(cycles, BscLoadCycle, i));
  const BscFatigueScore score = bsc_tally_score(tally);
  g_autofree char *equivalent = bsc_fatigue_describe_equivalent(&rule, score, unit);
  g_autofree char *damage = g_strdup_printf(_("Damage %.3g."), score.damage);
  bsc_terminal_note(NULL, equivalent);
  bsc_terminal_note(NULL, isnan(score.damage)
                              ? _("For a damage, set a modulus, or a Basquin curve’s strength.")
                              : damage);
}

static void note_gaps(const BscRecord *record, const BscColumn *column) {
  g_autofree char *note = bsc_fatigue_describe_gaps(column->name, column->values, record->rows);
  if (note)
    bsc_terminal_note(NULL, note);
}

static gboolean count(int argc, char **argv, GError **error) {
  g_autofree char *name = NULL;
  g_auto(GStrv) sets = NULL;
  const GOptionEntry options[] = {
      {"column", 0, 0, G_OPTION_ARG_FILENAME, &name, N_("The column to count"), N_("NAME")},
      {"set", 0, 0, G_OPTION_ARG_STRING_ARRAY, &sets,
       N_("A key of a signal’s “fatigue”, as in modulus=210e9; adds each cycle’s damage"),
       N_("KEY=VALUE")},
      {0},
  };
  g_autoptr(BscRecord) record = bsc_record_flags_read(
      _("Prints a column’s rainflow cycles after ASTM E1049 as CSV: range, mean and count, in the\n"
        "file’s own unit."),
      options, argc, argv, error);
  const BscColumn *column = record ? find_column(record, name, error) : NULL;
  BscTallyRule rule = {.curve.strength = NAN};
  const char *unit = "";
  if (!column || (sets && !make_rule(sets, record, column, &rule, &unit, error)))
    return FALSE;
  g_autoptr(GArray) cycles = bsc_rainflow_cycles(column->values, record->rows);
  note_gaps(record, column);
  if (sets)
    sum_up(cycles, rule, unit);
  return bsc_fatigue_write_cycles(cycles, &rule, "/dev/stdout", error);
}

int bsc_cli_cycles(int argc, char **argv) {
  g_autoptr(GError) error = NULL;
  return (int)(count(argc, argv, &error) ? BSC_EXIT_DONE : bsc_terminal_refuse(error));
}
