/* Random ordinary problems, whose truth is integrated here and not by the engine. A run may end far
 * from a true parameter only if it says that something is wrong, and must seldom say so otherwise.
 * BSC_SWEEP_SEED and BSC_SWEEP_RUNS choose another sweep, and --verbose lists its runs. */
#include "analysis/diagnostics.h"
#include "filters/registry.h"
#include "support/trial.h"

#include <gsl/gsl_randist.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

enum { MOST_MASSES = 2, ROWS = 600, FINE_STEPS = 40, RUNS = 400 };

typedef struct {
  size_t n;
  double m[MOST_MASSES], k[MOST_MASSES], c[MOST_MASSES];
  double samples_a_cycle, damping, dt;
  gboolean accelerometer;
  double force[ROWS], reading[ROWS];
  double spread[2]; /* of the top mass's displacement and velocity */
  double q, r;
  size_t gap_start, gap_end;
  double offset;
} Case;

static double between(gsl_rng *random, double low, double high) {
  return low * pow(high / low, gsl_rng_uniform(random));
}

/* x is u…, v…, and the force acts on the top mass. */
static void slope(const Case *p, const double *x, double force, double *out) {
  for (size_t i = p->n; i-- > 0;) {
    const double link =
        p->k[i] * (x[i] - (i ? x[i - 1] : 0)) + p->c[i] * (x[p->n + i] - (i ? x[p->n + i - 1] : 0));
    out[i] = x[p->n + i];
    out[p->n + i] = (force - link) / p->m[i];
    force = link;
  }
}

/* The Taylor series of a linear system under a constant force, to the sixth order. */
static void advance(const Case *p, double *x, double force) {
  for (int step = 0; step < FINE_STEPS; step++) {
    double term[2 * MOST_MASSES], next[2 * MOST_MASSES];
    memcpy(term, x, sizeof term);
    for (int order = 1; order <= 6; order++) {
      slope(p, term, order == 1 ? force : 0, next);
      for (size_t i = 0; i < 2 * p->n; i++) {
        term[i] = next[i] * p->dt / FINE_STEPS / order;
        x[i] += term[i];
      }
    }
  }
}

static void respond(Case *p, gsl_rng *random) {
  double x[2 * MOST_MASSES] = {0}, rates[2 * MOST_MASSES] = {0}, top[2][ROWS];
  for (size_t row = 0; row < ROWS; row++) {
    slope(p, x, p->force[row], rates);
    top[0][row] = x[p->n - 1];
    top[1][row] = x[2 * p->n - 1];
    p->reading[row] = p->accelerometer ? rates[2 * p->n - 1] : x[p->n - 1];
    advance(p, x, p->force[row]);
    for (size_t i = 0; i < p->n; i++)
      x[p->n + i] += gsl_ran_gaussian(random, sqrt(p->q));
  }
  for (size_t i = 0; i < 2; i++)
    p->spread[i] = gsl_stats_sd(top[i], 1, ROWS);
}

static void invent(Case *p, gsl_rng *random) {
  const double omega = between(random, 2, 200), mass = between(random, .1, 1e4);
  *p = (Case){.n = 1 + gsl_rng_uniform_int(random, MOST_MASSES),
              .samples_a_cycle = between(random, 5, 200),
              .damping = between(random, .002, .2),
              .accelerometer = gsl_rng_uniform(random) < .6};
  p->dt = 2 * M_PI / omega / p->samples_a_cycle;
  for (size_t i = 0; i < p->n; i++) {
    /* The higher mode of two like masses is 1.62 times a single one's. */
    p->m[i] = mass;
    p->k[i] = mass * omega * omega / (p->n == 2 ? 2.618 : 1);
    p->c[i] = 2 * p->damping * p->k[i] / omega;
  }
  for (size_t row = 0; row < ROWS; row++)
    p->force[row] = gsl_ran_gaussian(random, mass);
  respond(p, random);
  p->q = pow(between(random, 1e-3, 3e-2) * p->spread[1], 2) * omega * p->dt;
  respond(p, random);
  const double size = gsl_stats_sd(p->reading, 1, ROWS);
  p->r = pow(between(random, .02, .2) * size, 2);
  if (gsl_rng_uniform(random) < .2)
    p->offset = between(random, .02, 1) * size;
  if (gsl_rng_uniform(random) < .2) {
    p->gap_start = 50 + gsl_rng_uniform_int(random, ROWS - 200);
    p->gap_end = p->gap_start + (size_t)between(random, 2, 100);
  }
  g_autoptr(GString) text = g_string_new("t,force,reading\n");
  for (size_t row = 0; row < ROWS; row++)
    if (row < p->gap_start || row >= p->gap_end)
      g_string_append_printf(text, "%.17g,%.17g,%.17g\n", (double)row * p->dt, p->force[row],
                             p->reading[row] + p->offset + gsl_ran_gaussian(random, sqrt(p->r)));
  g_free(trial_write("sweep.csv", text->str));
}

/* The priors are honest: each guess is drawn about the truth with its own P0. */
static BscScenario *pose(const Case *p, const BscFilterClass *class, gsl_rng *random) {
  const double doubts[] = {between(random, .02, .1) * p->k[0], .3 * p->c[0]};
  const char sensor = p->accelerometer ? 'a' : 'u';
  g_autofree char *dof =
      g_strdup_printf("{'m': %.17g, 'k': %.17g, 'c': %.17g}", p->m[0], p->k[0], p->c[0]);
  BscScenario *scenario = trial_scenario(
      "{'model': {'dofs': [%s%s%s]}, 'data': {'file': 'sweep.csv', 'columns': {'f%zu': 'force', "
      "'%c%zu': 'reading'}},"
      " 'inputs': ['f%zu'], 'measured': ['%c%zu'], 'unknown': ['k1', 'c1'], 'Q': {'v': %.17g}, "
      "'R': {'%c': %.17g},"
      " 'P0': {'k1': %.17g, 'c1': %.17g}, 'seed': %lu, 'filters': [{'type': '%s'}]}",
      dof, p->n == 2 ? ", " : "", p->n == 2 ? dof : "", p->n, sensor, p->n, p->n, sensor, p->n,
      p->q, sensor, p->r, pow(doubts[0], 2), pow(doubts[1], 2), gsl_rng_get(random), class->type);
  const double k = p->k[0] + gsl_ran_gaussian(random, doubts[0]);
  trial_set(&scenario, "{'x0': {'k1': %.17g, 'c1': %.17g}}", k,
            p->c[0] + gsl_ran_gaussian(random, doubts[1]));
  return scenario;
}

/* What the manual advises for constant parameters under a filter that resamples. */
static void follow_advice(BscScenario **scenario, const BscFilterClass *class) {
  if (bsc_filter_class_has(class, BSC_FILTER_MOVES)) {
    trial_set(scenario, "{'filters.0.moves': 3}");
    return;
  }
  const BscNumberMap *p0 = &bsc_scenario_options(*scenario)->noise.variances[BSC_NOISE_P0];
  trial_set(scenario, "{'filters.0.regularise': 0.5, 'Q.k1': %.17g, 'Q.c1': %.17g}",
            1e-5 * p0->items[0], 1e-5 * p0->items[1]);
}

/* The first thing that the run says against itself, or NULL. The record's notes do not count. */
static char *complaint(BscResult *result) {
  if (result->failure || result->warnings->len > 0)
    return g_strdup(result->failure ? result->failure : result->warnings->pdata[0]);
  g_autoptr(BscDiagnostics) diagnostics = bsc_diagnostics_new(result, NULL);
  g_autoptr(BscIdentifiability) identifiability = bsc_identifiability_new(result, NULL);
  bsc_diagnostics_add_identifiability(diagnostics, identifiability);
  for (guint i = 0; i < diagnostics->verdicts->len; i++)
    if (!g_array_index(diagnostics->verdicts, BscVerdict, i).ok)
      return g_strdup(g_array_index(diagnostics->verdicts, BscVerdict, i).message);
  return NULL;
}

static double miss(const BscResult *result, const char *name, double truth) {
  const BscEstimate *estimate = trial_estimate(result, name);
  return fabs(estimate->mean[result->rows - 1] - truth) / estimate->sd[result->rows - 1];
}

static guint64 from_environment(const char *name, guint64 fallback) {
  return g_getenv(name) ? g_ascii_strtoull(g_getenv(name), NULL, 10) : fallback;
}

/* The JIS is the last, and with no unknown input it is the UKF. */
static size_t count_classes(void) {
  const size_t count = g_strv_length((char **)bsc_filter_classes) - 1;
  g_assert_cmpstr(bsc_filter_classes[count]->type, ==, "jis");
  return count;
}

static void test_sweep(void) {
  const size_t runs = from_environment("BSC_SWEEP_RUNS", RUNS), n_classes = count_classes();
  size_t wrong = 0, silent = 0, well_posed = 0, alarms = 0;
  gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
  gsl_rng_set(random, from_environment("BSC_SWEEP_SEED", 1));
  for (size_t run = 0; run < runs; run++) {
    const BscFilterClass *class = bsc_filter_classes[run % n_classes];
    Case problem;
    invent(&problem, random);
    g_autoptr(BscScenario) scenario = pose(&problem, class, random);
    /* As printed, resampling is known to spoil a constant; every other such run is left so. */
    const gboolean resamples = bsc_filter_class_has(class, BSC_FILTER_RESAMPLING);
    const gboolean as_printed = resamples && run / n_classes % 2 == 1;
    if (resamples && !as_printed)
      follow_advice(&scenario, class);
    g_autoptr(BscResult) result = trial_run(scenario);
    g_autofree char *said = complaint(result);
    const double off = fmax(miss(result, "k1", problem.k[0]), miss(result, "c1", problem.c[0]));
    const gboolean sound = problem.offset == 0 && problem.gap_end == 0 && !as_printed;
    wrong += off > 5;
    silent += off > 5 && !said;
    well_posed += sound;
    alarms += sound && said;
    if (g_test_verbose() || (off > 5 && !said))
      g_test_message("%zu %s%s: %zu masses, %.0f a cycle, ζ %.3f, %c, gap %zu, offset %.2g σ: %.2g "
                     "deviations off; %s",
                     run, class->type, as_printed ? "-printed" : "", problem.n,
                     problem.samples_a_cycle, problem.damping, problem.accelerometer ? 'a' : 'u',
                     problem.gap_end - problem.gap_start, problem.offset / sqrt(problem.r), off,
                     said ? said : "silent");
  }
  gsl_rng_free(random);
  g_test_message("%zu of %zu runs end over 5 deviations off, %zu of them in silence; %zu of %zu "
                 "well-posed ones have a warning",
                 wrong, runs, silent, alarms, well_posed);
  g_assert_cmpuint(wrong, >, 0);
  g_assert_cmpuint(silent, ==, 0);
  g_assert_cmpuint(10 * alarms, <, well_posed);
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/sweep/no-wrong-answer-in-silence", test_sweep);
  return g_test_run();
}
