#include "modal/match.h"

#include "base/error.h"
#include "base/number.h"
#include "models/structure/structure.h"

#include <math.h>

/* A mode that holds this much of a sensor's variance is one that a model must have. */
static const double major_share = .05;

/* The root prefers a few exact pairs and a stranger to many poor ones. */
static double pair_cost(const BscIdentification *record, const BscMatchedMode *mode,
                        const BscRecordMode *found) {
  const double agreement = bsc_identification_agreement(record, mode->sensed, found->shape);
  return sqrt(fabs(log(mode->mode.frequency / found->mode.frequency))) +
         (isnan(agreement) ? 0 : (1 - agreement) / 2);
}

static double stranger_cost(const BscRecordMode *found) {
  return .8 + .1 * log10(CLAMP(found->share, 1e-4, 1));
}

static void pair(BscMatchedMode *mode, const BscIdentification *record, size_t index) {
  mode->partner = &record->modes[index];
  mode->agreement = bsc_identification_agreement(record, mode->sensed, mode->partner->shape);
}

/* The cheapest pairing that keeps both in order. cost[i][j] is that of the record's modes from i on
 * with the model's from j on. Passing over a mode of the model costs a little, since a record
 * shows the lowest ones best. */
static void pair_in_order(BscModeMatch *match, const BscIdentification *record) {
  static const double unseen_cost = .03;
  const size_t found = record->n_modes, width = match->count + 1;
  g_autofree double *cost = g_new0(double, (found + 1) * width);
  g_autofree guint8 *moves = g_new0(guint8, (found + 1) * width);
  enum { STRANGER, PAIR, UNSEEN };
  for (size_t i = found; i-- > 0;)
    for (size_t j = width; j-- > 0;) {
      const size_t at = i * width + j;
      const gboolean left = j < match->count;
      const double options[] = {cost[at + width] + stranger_cost(&record->modes[i]),
                                left ? cost[at + width + 1] +
                                           pair_cost(record, &match->modes[j], &record->modes[i])
                                     : INFINITY,
                                left ? cost[at + 1] + unseen_cost : INFINITY};
      for (size_t move = PAIR; move <= UNSEEN; move++)
        moves[at] = options[move] < options[moves[at]] ? (guint8)move : moves[at];
      cost[at] = options[moves[at]];
    }
  match->cost = cost[0];
  size_t pairs = 0;
  for (size_t i = 0, j = 0; i < found;) {
    const guint8 move = moves[i * width + j];
    if (move == PAIR)
      pair(&match->modes[j], record, i);
    pairs += move == PAIR;
    i += move != UNSEEN;
    j += move != STRANGER;
  }
  /* A model that is nowhere near is still best read against the record from the lowest mode up. */
  for (size_t i = 0; pairs == 0 && i < MIN(found, match->count); i++)
    pair(&match->modes[i], record, i);
}

static BscModeMatch match_modes(BscArena *arena, const BscIdentification *record,
                                const BscLinearModel *linear, const BscEigenmodes *modes) {
  BscModeMatch match = {*linear, BSC_NEW(arena, BscMatchedMode, modes->count)};
  for (size_t i = 0; i < modes->count; i++) {
    if (!bsc_mode_oscillates(modes->modes[i]))
      continue;
    BscMatchedMode *mode = &match.modes[match.count++];
    *mode = (BscMatchedMode){modes->modes[i], modes->shapes[i],
                             BSC_NEW(arena, double complex, linear->n_outputs), NULL, NAN};
    bsc_eigenmodes_observe(modes, i, linear, mode->sensed);
  }
  if (record)
    pair_in_order(&match, record);
  return match;
}

BscModeMatch bsc_match_model(BscArena *arena, const BscIdentification *record,
                             const BscModel *model, const double *signals, double dt) {
  const BscLinearModel linear =
      bsc_model_linearise(arena, model, signals, record ? record->ports : (BscPorts){0});
  const BscEigenmodes modes = bsc_model_eigenmodes(arena, model, signals, dt);
  BscModeMatch match = match_modes(arena, record, &linear, &modes);
  match.n_rigid = bsc_structure_count_rigid(model);
  return match;
}

BscModeMatch bsc_match_linear(BscArena *arena, const BscIdentification *record,
                              const BscLinearModel *linear, double dt) {
  BscEigenmodes modes = bsc_eigenmodes_new(arena, linear->n_states);
  bsc_eigenmodes_solve(&modes, linear, dt, FALSE);
  return match_modes(arena, record, linear, &modes);
}

gboolean bsc_match_frequencies_differ(const BscModeMatch *a, const BscModeMatch *b, double by) {
  gboolean differ = a->count != b->count;
  for (size_t i = 0; !differ && i < a->count; i++)
    differ = fabs(a->modes[i].mode.frequency / b->modes[i].mode.frequency - 1) > by;
  return differ;
}

static const BscRecordMode *find_stranger(const BscModeMatch *match,
                                          const BscIdentification *record) {
  for (const BscRecordMode *found = record->modes; found < record->modes + record->n_modes;
       found++) {
    gboolean paired = FALSE;
    for (size_t j = 0; j < match->count; j++)
      paired |= match->modes[j].partner == found;
    if (!paired && found->share > major_share)
      return found;
  }
  return NULL;
}

static const double least_damping = 1e-3;

/* Only a known input tells a mode's damping well enough to hold a model to it. */
static void doubt_damping(const BscModeMatch *match, char **message) {
  const BscMatchedMode *worst = NULL;
  double largest = log(2);
  for (const BscMatchedMode *mode = match->modes; mode < match->modes + match->count; mode++) {
    if (!mode->partner || mode->partner->share <= major_share ||
        mode->partner->mode.damping <= least_damping)
      continue;
    const double miss = fabs(log(mode->mode.damping / mode->partner->mode.damping));
    if (miss > largest) {
      largest = miss;
      worst = mode;
    }
  }
  if (!worst)
    return;
  g_autofree char *frequencies = *message;
  *message =
      g_strdup_printf(_("%s; but its mode %zu has a damping of %.2g %%, and the record’s %.2g %%"),
                      frequencies, bsc_match_number(match, worst), 100 * worst->mode.damping,
                      100 * worst->partner->mode.damping);
}

BscMatchVerdict bsc_match_judge(const BscModeMatch *match, const BscIdentification *record,
                                gboolean estimated) {
  BscMatchVerdict verdict = {FALSE, NAN};
  const BscMatchedMode *missed = NULL;
  for (const BscMatchedMode *mode = match->modes; mode < match->modes + match->count; mode++) {
    if (!mode->partner)
      continue;
    const double error = fabs(bsc_match_error(mode));
    verdict.worst = fmax(verdict.worst, error);
    if (error > fmax(BSC_FREQUENCY_TOLERANCE, mode->partner->doubt) &&
        (!missed || error > fabs(bsc_match_error(missed))))
      missed = mode;
  }
  const BscRecordMode *stranger = find_stranger(match, record);
  verdict.ok = !missed && !stranger && !isnan(verdict.worst);
  const char *subject = estimated ? _("The estimated model") : _("The model");
  if (missed)
    verdict.message = g_strdup_printf(
        /* Translators: these four begin with “The model” or “The estimated model”. */
        _("%s misses the record’s frequencies by over 2 %%: its mode %zu is at %.*f Hz, "
          "%.1f %% from the record’s %.*f Hz"),
        subject, bsc_match_number(match, missed), BSC_DIGITS(missed->mode.frequency, 4),
        100 * fabs(bsc_match_error(missed)), BSC_DIGITS(missed->partner->mode.frequency, 4));
  else if (!verdict.ok)
    verdict.message =
        g_strdup_printf(_("%s has no mode like the record’s at %.*f Hz"), subject,
                        BSC_DIGITS((stranger ? stranger : record->modes)->mode.frequency, 4));
  else
    verdict.message = g_strdup_printf(
        verdict.worst > BSC_FREQUENCY_TOLERANCE
            ? _("%s has the record’s frequencies to within %.1f %%; the record is too short to "
                "tell them better")
            : _("%s has the record’s frequencies to within %.1f %%"),
        subject, ceil(1000 * verdict.worst) / 10);
  if (verdict.ok && record->ports.n_inputs > 0)
    doubt_damping(match, &verdict.message);
  return verdict;
}
