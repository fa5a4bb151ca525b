/* A signal's fatigue, for people and for programs. */
#pragma once

#include "analysis/fatigue.h"

/* "48.2 MPa" */
char *bsc_fatigue_format_range(double range, const char *unit);

/* "Damage 1.83e-4 (90 %: 1.71e-4 to 1.96e-4)" */
char *bsc_fatigue_name_damage(const BscFatigue *fatigue);

/* The best figure's damage and life, if it has them, and its equivalent range. */
char *bsc_fatigue_describe(const BscFatigue *fatigue);
char *bsc_fatigue_describe_equivalent(const BscTallyRule *rule, BscFatigueScore score,
                                      const char *unit);

/* A GStrv of cells for each line, headings first. */
GPtrArray *bsc_fatigue_table(const BscFatigue *fatigue);

JsonNode *bsc_fatigue_json(const BscFatigue *fatigue);

/* BscLoadCycle as CSV, in the signal's own unit, with their damage if the rule's curve gives one.
 */
gboolean bsc_fatigue_write_cycles(const GArray *cycles, const BscTallyRule *rule, const char *path,
                                  GError **error);
