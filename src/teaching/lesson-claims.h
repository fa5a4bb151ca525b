/* The numbers that a lesson's claims and goals are about. NaN means that there is no such number,
 * as when the filter failed; a claim about it does not hold. */
#pragma once

#include "run/result.h"
#include "teaching/lesson.h"

/* The quantity (a claim, or its "over") in one filter's finished result. Not for a rank. */
double bsc_quantity_read(BscValue quantity, const BscResult *result);

/* Whether reading it takes another pass through the record. */
gboolean bsc_quantity_is_slow(BscValue quantity);

/* The root mean square of the deviation that a filter claims, over rows [first, end). */
double bsc_claimed_deviation(const BscEstimate *estimate, size_t first, size_t end);

gboolean bsc_claim_has_bounds(BscValue claim);
gboolean bsc_claim_admits(BscValue claim, double value);

/* One of a try's "until", from the finished BscResult of each of a run's filters. */
double bsc_goal_read(BscValue goal, const GPtrArray *results);

/* Whether that run meets all the goals of the step's try. */
gboolean bsc_lesson_try_is_done(BscValue step, const GPtrArray *results);

/* For people: a value of the claim's measure, such as "4.2 %", and its bounds, "below 5 %". */
char *bsc_claim_format(BscValue claim, double value);
char *bsc_claim_format_bounds(BscValue claim);
/* The same, around numbers that the caller has written. */
char *bsc_claim_word_bounds(BscValue claim, const char *above, const char *below);

/* The unit of those values: that of the claim's signal, or NULL. */
const char *bsc_claim_unit(BscValue claim, const BscScenario *scenario);

/* Whether two claims' values can be held against each other, as two errors can. */
gboolean bsc_claims_are_alike(BscValue a, BscValue b, const BscScenario *scenario);

/* What a full bar stands for at the least, so that a small share does not look large. */
double bsc_claim_least_scale(BscValue claim);
