#include "analysis/refit.h"

#include "models/modes.h"
#include "models/structure/structure.h"

#include <math.h>
#include <string.h>

enum {
  LEAST_ROWS = 200,
  LARGEST_SYSTEM = 60,
  MOST_SENSORS = 4,
  MOST_FAMILIES = 12,
  MOST_MEMBERS = 6,
  MOST_TURNS = 4,
  MOST_STEPS = 8,
  FEWEST_MORE_MODES = 2,
  MOST_MORE_MODES = 6
};

/* In log-likelihood: a gain worth a step, one that is evidence, and one that is beyond doubt. */
static const double step_gain = .3, clear_gain = 4, sure_gain = 10;
/* More coordinates always fit a long record a little better. */
static const double sure_gain_per_row = .01;
static const double farthest_frequency = 2;
/* Operations in one pass, of which there are some tens. */
static const double pass_budget = 4e7;

typedef struct {
  BscProbe *probe;
  size_t rows;
  double best;  /* log-likelihood, at the best common factor on Q and R */
  double scale; /* that factor */
} Climb;

/* A factor c on every variance changes no gain, so the best is known without a pass: the mean NIS.
 */
static gboolean improves(Climb *climb, double by) {
  const BscProbeScore score = bsc_probe_run(climb->probe, climb->rows, NULL);
  const double scale = score.nis / score.count;
  const double value = score.log_likelihood + (score.nis - score.count * (1 + log(scale))) / 2;
  if (!isfinite(value) || !(value > climb->best + by))
    return FALSE;
  climb->best = value;
  climb->scale = scale;
  return TRUE;
}

static gboolean try_value(Climb *climb, double *factor, double value) {
  const double before = *factor;
  *factor = value;
  if (improves(climb, step_gain))
    return TRUE;
  *factor = before;
  return FALSE;
}

/* Walks uphill in steps of `ratio`, and then of its square root, for so many sizes of step. */
static void walk(Climb *climb, double *factor, double ratio, int sizes) {
  for (int size = 0; size < sizes; size++, ratio = sqrt(ratio)) {
    int steps = 0;
    while (steps < MOST_STEPS && try_value(climb, factor, *factor * ratio))
      steps++;
    for (int back = 0; steps == 0 && back < MOST_STEPS; back++)
      if (!try_value(climb, factor, *factor / ratio))
        break;
  }
}

/* Takes the common factor into the others. P0 has no part in it, so the best is found anew. */
static void settle(Climb *climb) {
  BscProbe *probe = climb->probe;
  probe->q *= climb->scale;
  for (size_t i = 0; i < probe->sensors; i++)
    probe->r[i] *= climb->scale;
  *climb = (Climb){probe, climb->rows, -INFINITY, 1};
  improves(climb, 0);
}

/* Each time, the R of the sensor whose innovations are furthest from the others'. */
static void balance_sensors(Climb *climb) {
  BscProbe *probe = climb->probe;
  for (size_t turn = 0; probe->sensors > 1 && turn < MOST_SENSORS; turn++) {
    settle(climb);
    size_t worst = 0;
    double furthest = 0;
    for (size_t i = 0; i < probe->sensors; i++) {
      const double distance = fabs(log(probe->mean_squares[i] / climb->scale));
      worst = distance > furthest ? i : worst;
      furthest = fmax(distance, furthest);
    }
    const double before = climb->best;
    if (furthest > .1)
      walk(climb, &probe->r[worst], 4, 3);
    if (climb->best < before + clear_gain)
      return;
  }
}

/* The likelihood is flat where Q is far too small, so a scan comes first. */
static void fit_q(Climb *climb) {
  const double start = climb->probe->q;
  for (int decade = 3; decade <= 12; decade += 3)
    try_value(climb, &climb->probe->q, start * pow(10, decade));
  walk(climb, &climb->probe->q, 16, 3);
}

static void fit_r(Climb *climb) {
  const double before = climb->best;
  balance_sensors(climb);
  if (climb->best > before + clear_gain)
    walk(climb, &climb->probe->q, 4, 2);
  settle(climb);
}

/* The mean logarithm of the frequencies at which the model oscillates; NaN if there is none. */
static double mean_pitch(BscProbe *probe, const char *family, double factor) {
  probe->family = family;
  probe->family_factor = factor;
  g_autoptr(GArray) modes = bsc_model_modes(bsc_probe_model(probe));
  double sum = 0, count = 0;
  for (guint i = 0; i < modes->len; i++) {
    const BscMode *mode = &g_array_index(modes, BscMode, i);
    sum += mode->damping < 1 ? log(mode->frequency) : 0;
    count += mode->damping < 1;
  }
  return sum / count;
}

/* The family with the most say in the frequencies; a stiffness rather than a mass. */
static const char *find_stiffness(BscProbe *probe) {
  const BscModel *model = bsc_probe_model(probe);
  if (bsc_model_structure(model))
    return probe->family = bsc_whole_stiffness;
  g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
  const double pitch = mean_pitch(probe, NULL, 1), nudge = 1.01;
  const char *best = NULL;
  double most = .1;
  for (size_t i = 0; i < model->n_signals && g_hash_table_size(seen) < MOST_FAMILIES; i++) {
    const char *family = model->signals[i].family;
    if (model->signals[i].role != BSC_ROLE_PARAMETER || !g_hash_table_add(seen, (gpointer)family))
      continue;
    const double slope = (mean_pitch(probe, family, nudge) - pitch) / log(nudge);
    const double say = slope > 0 ? slope : -slope / 3;
    best = say > most ? family : best;
    most = fmax(say, most);
  }
  probe->family = best;
  probe->family_factor = 1;
  return best;
}

/* The names of the parameters that share in the probe's stiffness. */
static GPtrArray *list_members(const BscProbe *probe) {
  const BscModel *model = bsc_probe_model(probe);
  const BscStructure *structure = bsc_model_structure(model);
  GPtrArray *members = g_ptr_array_new();
  for (size_t i = 0; i < model->n_signals; i++)
    if (bsc_probe_scales(probe, &model->signals[i]))
      g_ptr_array_add(members, (gpointer)model->signals[i].name);
  for (size_t i = 0; structure && i < structure->n_terms; i++) {
    const BscSignal *signal = &model->signals[structure->terms[i].signal];
    if (!structure->terms[i].damps && signal->value > 0)
      g_ptr_array_add(members, (gpointer)signal->name);
  }
  return members;
}

/* Leaves in the probe the whole family, or the one member that does clearly better. */
static void choose_stiffness(Climb *climb, const char *family) {
  BscProbe *probe = climb->probe;
  g_autoptr(GPtrArray) members = list_members(probe);
  const gboolean has_choice = members->len > 1 || family == bsc_whole_stiffness;
  const Climb start = *climb;
  walk(climb, &probe->family_factor, 1.3, 5);
  const char *best = family;
  double factor = probe->family_factor;
  for (guint i = 0; has_choice && members->len <= MOST_MEMBERS && i < members->len; i++) {
    Climb own = start;
    probe->family = members->pdata[i];
    probe->family_factor = 1;
    walk(&own, &probe->family_factor, 1.2, 2);
    if (own.best > climb->best + (best == family ? sure_gain : 0)) {
      *climb = own;
      best = probe->family;
      factor = probe->family_factor;
    }
  }
  probe->family = best;
  probe->family_factor = factor;
}

/* Climbs in the stiffness too. Returns the factor on the frequencies. */
static double fit_frequency(Climb *climb) {
  BscProbe *probe = climb->probe;
  const char *family = find_stiffness(probe);
  if (!family)
    return 1;
  double before = climb->best;
  choose_stiffness(climb, family);
  for (int turn = 0; turn < MOST_TURNS && climb->best > before + clear_gain; turn++) {
    before = climb->best;
    walk(climb, &probe->q, 4, 2);
    walk(climb, &probe->family_factor, 1.08, 5);
  }
  if (probe->family_factor == 1)
    return 1;
  fit_r(climb);
  const double factor = probe->family_factor, plain = mean_pitch(probe, probe->family, 1);
  const double ratio = exp(mean_pitch(probe, probe->family, factor) - plain);
  return isfinite(ratio) ? ratio : 1;
}

/* The factor by which the last pass's estimates of the parameters move the frequencies. */
static double estimated_frequency(BscProbe *probe) {
  const BscModel *model = bsc_scenario_model(probe->scenario);
  g_autofree double *starts = g_memdup2(probe->values, model->n_signals * sizeof(double));
  const double before = mean_pitch(probe, NULL, 1);
  for (size_t i = 0; i < model->n_signals; i++)
    if (model->signals[i].role == BSC_ROLE_PARAMETER &&
        bsc_scenario_lists(probe->scenario, BSC_LIST_UNKNOWN, i))
      probe->values[i] = probe->last_means[i];
  const double after = mean_pitch(probe, NULL, 1);
  memcpy(probe->values, starts, model->n_signals * sizeof(double));
  return exp(after - before);
}

/* Puts each factor back to 1 if that costs little. Returns the log-likelihood that is left. */
static double keep_what_matters(BscProbe *probe, size_t rows) {
  double best = bsc_probe_run(probe, rows, NULL).log_likelihood;
  for (size_t i = 0; i <= probe->sensors; i++) {
    double *factor = i == 0 ? &probe->q : &probe->r[i - 1];
    const double found = *factor;
    *factor = 1;
    if (fabs(log(found)) < log(i == 0 ? 1.8 : 1.25))
      continue;
    const double without = bsc_probe_run(probe, rows, NULL).log_likelihood;
    if (without > best - clear_gain)
      best = without;
    else
      *factor = found;
  }
  return best;
}

gboolean bsc_refit(BscProbe *probe, BscRefit *refit) {
  const BscResult *result = probe->result;
  const double size = (double)(bsc_scenario_model(result->scenario)->n_states +
                               bsc_scenario_n_listed(result->scenario, BSC_LIST_UNKNOWN));
  const double affordable = pass_budget / (size * size * (size + 100) + 2000);
  const size_t rows = MIN(probe->rows, MAX((size_t)affordable, LEAST_ROWS));
  if (size > LARGEST_SYSTEM || bsc_probe_start(rows) == 0)
    return FALSE;
  const BscProbeScore plain = bsc_probe_run(probe, rows, NULL);
  const double own =
      result->log_likelihood[rows - 1] - result->log_likelihood[bsc_probe_start(rows) - 1];
  *refit = (BscRefit){.rows = rows, .own_shortage = plain.log_likelihood - own};
  const gboolean is_structure = bsc_model_structure(bsc_scenario_model(probe->scenario)) != NULL;
  const double estimated = is_structure ? estimated_frequency(probe) : 1;
  Climb climb = {probe, rows, -INFINITY, 1};
  /* A particle filter may see what no Gaussian can. */
  if (!improves(&climb, 0) ||
      (result->particles > 0 && refit->own_shortage < -sure_gain - .02 * plain.count))
    return FALSE;
  fit_q(&climb);
  /* Two rivals go on from here, as an R that is fitted first would hide a wrong frequency. */
  const double q = probe->q;
  Climb rival = climb;
  const double frequency = fit_frequency(&rival), rival_q = probe->q;
  const gboolean rival_is_white = frequency != 1 && bsc_probe_is_white(probe, rows);
  probe->q = q;
  probe->family_factor = 1;
  for (size_t i = 0; i < probe->sensors; i++)
    probe->r[i] = 1;
  fit_r(&climb);
  /* The frequency is to blame if the right one is far likelier still, and makes the innovations
   * white, or needs much less Q, or gains more than Q and R did. */
  const double gain = rival.best - climb.best;
  const gboolean explains =
      rival_is_white || rival_q < .4 * probe->q || gain > climb.best - plain.log_likelihood;
  /* A model made almost rigid or limp hands the motion to its noise and its unknown loads. */
  const gboolean credible = rival_is_white || fabs(log(frequency)) < log(farthest_frequency);
  /* The whole stiffness is not to blame for what the unknown parts have mended. */
  const gboolean mended =
      probe->family == bsc_whole_stiffness && log(estimated) / log(frequency) > .5;
  refit->frequency = gain > sure_gain && explains && credible && !mended ? frequency : 1;
  refit->likeliest = fmax(climb.best, rival.best);
  refit->noise_gain = keep_what_matters(probe, rows) - plain.log_likelihood;
  return TRUE;
}

/* The modes are to blame if they gain more than Q and R did, or what those cannot mend. */
static gboolean modes_explain(BscProbe *probe, const BscRefit *refit, double gain) {
  return gain > sure_gain + sure_gain_per_row * (double)refit->rows &&
         (gain > refit->noise_gain || !bsc_probe_is_white(probe, refit->rows));
}

size_t bsc_refit_modes(BscProbe *probe, const BscRefit *refit) {
  const BscStructure *structure = bsc_model_structure(bsc_scenario_model(probe->scenario));
  if (!structure || !isfinite(bsc_structure_basis(structure)->next_omega))
    return 0;
  const size_t kept = structure->n_modes;
  /* The structure may not have as many more. */
  for (size_t more = CLAMP(kept, FEWEST_MORE_MODES, MOST_MORE_MODES); more > 0; more /= 2) {
    g_autoptr(BscProbe) richer =
        bsc_probe_new_with_modes(probe->result, probe->rows, kept + more, probe->cancellable);
    if (!richer)
      continue;
    Climb climb = {richer, refit->rows, -INFINITY, 1};
    improves(&climb, 0);
    /* The refitted noise serves if the scenario's is wrong too. */
    richer->q = probe->q;
    memcpy(richer->r, probe->r, probe->sensors * sizeof *probe->r);
    improves(&climb, 0);
    return modes_explain(probe, refit, climb.best - refit->likeliest) ? kept + more : 0;
  }
  return 0;
}
