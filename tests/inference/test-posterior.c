/* The posterior of a scenario, against closed forms, quadrature and the exact Kalman filter. */
#include "analysis/estimates.h"
#include "base/error.h"
#include "inference/likelihood.h"
#include "inference/spring.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

enum { ROWS = 8 };
static const double xs[ROWS] = {0, 1, 2, 3, 4, 5, 6, 7},
                    ys[ROWS] = {1.3, 1.2, 2.6, 2.1, 3.4, 3.2, 4.4, 4.3};

/* A straight line, y = a + b x, with no dynamics. */
static BscScenario *line_scenario(void) {
  g_autofree char *path = trial_path("line.csv");
  const BscTableColumn columns[] = {{"t", xs}, {"x", xs}, {"y", ys}};
  g_assert_true(bsc_table_write(&(BscTable){ROWS, 3, columns}, BSC_TABLE_CSV, path, NULL));
  return trial_scenario(
      "{'model': {'type': 'equations', 'states': [{'name': 's', 'equation': '0'}], 'inputs': ['x'],"
      "  'parameters': [{'name': 'a', 'value': 1}, {'name': 'b', 'value': 0.4}],"
      "  'outputs': [{'name': 'y', 'equation': 'a + b*x + s'}]},"
      " 'data': {'file': 'line.csv'}, 'inputs': ['x'], 'measured': ['y'], 'unknown': ['a', 'b'],"
      " 'P0': {'a': 4, 'b': 0.25}, 'R': {'y': 0.16}, 'filters': [{'type': 'ukf'}]}");
}

static double line_likelihood(double a, double b, double r) {
  double product = 1;
  for (size_t k = 0; k < ROWS; k++)
    product *= gsl_ran_gaussian_pdf(ys[k] - a - b * xs[k], sqrt(r));
  return product;
}

static void assert_marginal(const BscPosterior *posterior, size_t index, double mean, double sd) {
  g_assert_cmpfloat_with_epsilon(posterior->marginals[index].mean, mean, .1 * sd);
  g_assert_cmpfloat_with_epsilon(posterior->marginals[index].sd / sd, 1, .08);
}

static void assert_evidence(const BscPosterior *posterior, double log_evidence) {
  g_assert_null(posterior->unmixed);
  g_assert_cmpfloat(posterior->draws->evidence_error, <, .08);
  g_assert_cmpfloat_with_epsilon(posterior->draws->log_evidence, log_evidence,
                                 3.5 * posterior->draws->evidence_error + 1e-3);
}

/* Bayesian regression. The evidence is likelihood × prior ÷ posterior, at any point. */
static void test_correlated_normal(void) {
  g_autoptr(BscScenario) scenario = line_scenario();
  trial_set(&scenario, "{'correlation.P0': [['a', 'b', 0.8]]}");
  const double prior_determinant = 4 * .25 - .8 * .8;
  double aa = .25 / prior_determinant, ab = -.8 / prior_determinant, bb = 4 / prior_determinant;
  double pull_a = aa * 1 + ab * .4, pull_b = ab * 1 + bb * .4;
  for (size_t k = 0; k < ROWS; k++) {
    aa += 1 / .16;
    ab += xs[k] / .16;
    bb += xs[k] * xs[k] / .16;
    pull_a += ys[k] / .16;
    pull_b += xs[k] * ys[k] / .16;
  }
  const double determinant = aa * bb - ab * ab, a = (bb * pull_a - ab * pull_b) / determinant,
               b = (aa * pull_b - ab * pull_a) / determinant, correlation = -ab / sqrt(aa * bb);
  g_autoptr(BscPosterior) posterior = spring_infer(scenario);
  g_assert_cmpuint(posterior->draws->count, ==, 2000);
  assert_marginal(posterior, 0, a, sqrt(bb / determinant));
  assert_marginal(posterior, 1, b, sqrt(aa / determinant));
  g_assert_cmpfloat_with_epsilon(bsc_posterior_correlation(posterior, 0, 1), correlation, .03);
  assert_evidence(posterior, log(line_likelihood(a, b, .16) *
                                 gsl_ran_bivariate_gaussian_pdf(a - 1, b - .4, 2, .5, .8) * 2 *
                                 M_PI / sqrt(determinant)));
  g_assert_cmpuint(posterior->warnings->len, ==, 0);
  /* The UKF is exact here. */
  g_assert_cmpfloat_with_epsilon(posterior->answers[0].mean[1], b, 1e-9);
  g_assert_cmpfloat_with_epsilon(posterior->answers[0].sd[1], sqrt(aa / determinant), 1e-9);
  g_assert_cmpfloat_with_epsilon(posterior->answers[0].correlation[1], correlation, 1e-9);
}

static double uniform_prior(double b) {
  return (b > .45 && b < 2) / 1.55 * line_likelihood(1, b, .16);
}

static double bounded_prior(double b) {
  return (b < .47) * gsl_ran_gaussian_pdf(b - .4, .5) / gsl_cdf_gaussian_P(.07, .5) *
         line_likelihood(1, b, .16);
}

/* The log-normal whose mean and variance are x0 and P0. */
static double logarithmic_prior(double b) {
  const double variance = log1p(.25 / .16);
  return gsl_ran_lognormal_pdf(b, log(.4) - variance / 2, sqrt(variance)) *
         line_likelihood(1, b, .16);
}

/* With a correlation of 1, a follows b. */
static double tied_prior(double b) {
  return gsl_ran_gaussian_pdf(b - .4, .5) * line_likelihood(1 + 4 * (b - .4), b, .16);
}

static double noise_prior(double r) {
  return gsl_ran_lognormal_pdf(r, log(.16), .3 * M_LN10) * line_likelihood(1, .4, r);
}

static void test_priors(void) {
  static const struct {
    const char *changes;
    double (*density)(double);
  } cases[] = {
      {"{'unknown': ['b'], 'estimate.b': {'prior': 'uniform', 'low': 0.45, 'high': 2}}",
       uniform_prior},
      {"{'unknown': ['b'], 'estimate.b': {'prior': 'uniform', 'low': 0.45, 'high': 2,"
       " 'logarithm': true}}",
       uniform_prior},
      {"{'unknown': ['b'], 'estimate.b': {'max': 0.47}}", bounded_prior},
      {"{'unknown': ['b'], 'estimate.b': {'logarithm': true}}", logarithmic_prior},
      {"{'correlation.P0': [['a', 'b', 1]]}", tied_prior},
      {"{'unknown': [], 'infer.R.y': 0.3}", noise_prior},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    double moments[3] = {0};
    for (int step = 0; step < 30000; step++)
      for (int power = 0; power < 3; power++)
        moments[power] +=
            1e-4 * cases[i].density(1e-4 * (step + .5)) * pow(1e-4 * (step + .5), power);
    g_autoptr(BscScenario) scenario = line_scenario();
    trial_set(&scenario, "%s", cases[i].changes);
    g_autoptr(BscPosterior) posterior = spring_infer(scenario);
    const double mean = moments[1] / moments[0];
    g_test_message("%s", cases[i].changes);
    assert_marginal(posterior, posterior->prior->count - 1, mean,
                    sqrt(moments[2] / moments[0] - mean * mean));
    assert_evidence(posterior, log(moments[0]));
  }
}

enum { POINTS = 5, MOST_SIZE = 8 };

/* The log-likelihoods at some draws from the prior, and each quantity's values there. */
static void weigh_draws(BscScenario *scenario, gboolean one_by_one, double logs[POINTS],
                        double values[POINTS][MOST_SIZE]) {
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
  g_autoptr(BscSystem) system = bsc_likelihood_system(scenario, dataset);
  g_autoptr(BscPrior) prior = bsc_prior_new(scenario, system, NULL);
  g_autoptr(BscLikelihood) likelihood = bsc_likelihood_new(
      scenario, dataset, prior, (BscLikelihoodOptions){one_by_one}, &(BscEffort){0}, NULL);
  BscTarget *target = bsc_likelihood_target(likelihood);
  double points[POINTS][MOST_SIZE];
  BscWeighing weighing = {POINTS};
  g_assert_cmpuint(target->batch, ==, one_by_one ? 1 : BSC_TILE);
  for (size_t j = 0; j < POINTS; j++) {
    target->draw(target, (BscStream){j}, points[j]);
    weighing.points[j] = points[j];
    for (size_t i = 0; i < prior->count; i++)
      values[j][i] = bsc_prior_value(prior, i, points[j]);
  }
  /* A thread's earlier work must leave no trace, as threads get their points in any order. */
  if (!one_by_one) {
    target->weigh(target, 0, &weighing);
    const BscWeighing fresh = weighing;
    target->weigh(target, 0, &(BscWeighing){1, {points[POINTS - 1]}});
    target->weigh(target, 0, &weighing);
    g_assert_cmpmem(fresh.log_likelihoods, sizeof fresh.log_likelihoods, weighing.log_likelihoods,
                    sizeof weighing.log_likelihoods);
  }
  for (size_t j = 0; j < POINTS; j++)
    logs[j] = one_by_one
                  ? bsc_likelihood_score(likelihood, points[j], (BscStream){0}).log_likelihood
                  : weighing.log_likelihoods[j];
}

/* A stiffness, Q, R, and a latent force's variance and length, with a gap and an uneven step,
 * each after the covariances have had time to settle. */
static void test_noise_against_kalman(void) {
  for (int variant = 0; variant < 8; variant++) {
    Problem problem = problem_default(EXACT_MAX_ROWS);
    problem.force_model = variant % 2 ? FORCE_MATERN32 : FORCE_MATERN12;
    problem.time[EXACT_MAX_ROWS - 1] += .3 * problem.dt;
    problem_simulate(&problem, 1);
    problem.y[0][120] = NAN;
    g_autoptr(BscScenario) scenario = trial_problem(&problem, "ukf");
    trial_set(&scenario,
              "{'unknown': ['f2', 'k2'], 'P0.k2': 25, 'infer': {'Q': {'v': 0.3, 'f2': 0.3},"
              " 'R': {'a2': 0.3}, 'length': {'f2': 0.5}}}");
    double logs[POINTS], values[POINTS][MOST_SIZE];
    /* With no parameter, the UKF itself takes the Kalman filter's own algebra. */
    const size_t first = variant < 4;
    if (first == 0)
      trial_set(&scenario, "{'unknown': ['f2']}");
    weigh_draws(scenario, variant % 4 >= 2, logs, values);
    for (size_t j = 0; j < POINTS; j++) {
      problem.k[1] = first ? values[j][0] : problem.k[1];
      problem.q[1] = values[j][first];
      problem.force_q = values[j][first + 1];
      problem.r[1] = values[j][first + 2];
      problem.force_length = values[j][first + 3];
      g_autofree ExactRow *exact = problem_solve(&problem);
      g_assert_cmpfloat_with_epsilon(logs[j], exact[EXACT_MAX_ROWS - 1].log_likelihood, 1e-4);
    }
  }
}

/* Both ways give what `run` does when the parameter is known, far from linear too. */
static void test_held_is_known(void) {
  static const char *const types[] = {"ukf", "ckf", "ekf", "ghf"};
  for (size_t variant = 0; variant < 2 * G_N_ELEMENTS(types); variant++) {
    g_autoptr(BscScenario) scenario = spring_scenario(30);
    trial_set(&scenario,
              "{'model.dofs.0.kc': 1e4, 'data.simulate.parameters.k1': 100, 'P0.u': 1e-3,"
              " 'filters.0.type': '%s', 'Q.k': 1}",
              types[variant / 2]);
    double logs[POINTS], values[POINTS][MOST_SIZE];
    weigh_draws(scenario, variant % 2 == 1, logs, values);
    trial_set(&scenario, "{'unknown': [], 'model.dofs.0.k': %.17g}", values[3][0]);
    g_autoptr(BscResult) result = trial_run(scenario);
    g_assert_cmpfloat_with_epsilon(logs[3], bsc_result_log_likelihood(result), 1e-5);
  }
}

/* One by one, a linear model takes the Kalman filter's own algebra, with each draw's matrices. */
static void test_held_is_linear(void) {
  static const char *const priors[] = {"{}", "{'logarithm': true}", "{'min': 0.5}"};
  for (size_t variant = 0; variant < 2 * G_N_ELEMENTS(priors); variant++) {
    g_autoptr(BscScenario) scenario = trial_scenario(
        "{'model': {'type': 'structure', 'M': [[1, 0], [0, 2]], 'K': [[300, -100], [-100, 100]],"
        "  'C': [[4, 0], [0, 3]], 'parts': [{'name': 'p', 'K': [[200, 0], [0, 0]]}],"
        "  'inputs': [{'name': 'f', 'at': 1}], 'outputs': [{'name': 'u', 'type': 'displacement', "
        "'at': 2},"
        "  {'name': 'a', 'type': 'acceleration', 'at': 1}]},"
        " 'data': {'simulate': {'dt': 0.05, 'duration': 20, 'parameters': {'p': 1}, 'R': {'u': "
        "1e-6, 'a': 0.01},"
        "  'excitation': [{'input': 'f', 'type': 'white'}]}}, 'inputs': ['f'], 'measured': ['u', "
        "'a'],"
        " 'unknown': ['f', 'p'], 'estimate': {'p': %s}, 'P0': {'f': 1, 'p': 0.01}, 'Q': {'dq': "
        "1e-6, 'f': 1},"
        " 'R': {'u': 1e-6, 'a': 0.01}, 'filters': [{'type': '%s'}]}",
        priors[variant / 2], variant % 2 ? "jis" : "ukf");
    double logs[POINTS], values[POINTS][MOST_SIZE];
    weigh_draws(scenario, TRUE, logs, values);
    trial_set(&scenario,
              "{'unknown': ['f'], 'estimate': {}, 'P0': {'f': 1}, 'model.parts.0.value': %.17g}",
              values[3][0]);
    g_autoptr(BscResult) result = trial_run(scenario);
    g_assert_cmpfloat_with_epsilon(logs[3], bsc_result_log_likelihood(result), 1e-6);
  }
}

/* Covariances that settle at rest must not be kept when a nonlinear spring starts to move. */
static void test_quiet_start(void) {
  static const char *const models[] = {
      "{'model.dofs.0.kc': 1e5}", "{'unknown': ['kc1'], 'x0.kc': 1e5, 'P0.kc': 1e8}",
      "{'model.dofs.0.kg': 300, 'model.dofs.0.gap': 0.005}",
      "{'model': {'type': 'structure', 'M': [[1]], 'K': [[100]], 'C': [[1]],"
      "  'parts': [{'name': 'k1', 'K': [[100]]}], 'inputs': [{'name': 'f1', 'at': 1}],"
      "  'outputs': [{'name': 'a1', 'type': 'acceleration', 'at': 1}]}, 'P0': {'k1': 0.01},"
      " 'Q': {'dq': 1e-4}, 'R': {'a1': 0.01}}"};
  GString *record = g_string_new("t,f1,a1\n");
  for (int row = 0; row < 300; row++)
    g_string_append_printf(record, "%g,%g,%g\n", row / 32., row < 250 ? 0 : 3 * sin(row),
                           row < 250 ? 0 : cos(row));
  g_autofree char *text = g_string_free(record, FALSE), *path = trial_write("quiet.csv", text);
  for (size_t i = 0; i < G_N_ELEMENTS(models); i++) {
    g_autoptr(BscScenario) scenario = spring_scenario(16);
    trial_set(&scenario, "{'data': {'file': 'quiet.csv'}, 'model.substeps': 4, 'Q.v': 1e-4}");
    trial_set(&scenario, "%s", models[i]);
    double together[POINTS], alone[POINTS], values[POINTS][MOST_SIZE];
    weigh_draws(scenario, FALSE, together, values);
    weigh_draws(scenario, TRUE, alone, values);
    for (size_t j = 0; j < POINTS; j++)
      g_assert_cmpfloat_with_epsilon(together[j] / alone[j], 1, 1e-6);
  }
}

/* The model is linear, so the UKF's likelihood is exact. Jitter would bias it, and is left off. */
static void test_particle_mcmc(void) {
  g_autoptr(BscScenario) scenario = spring_scenario(16);
  trial_set(&scenario, "{'Q.v': 1e-3, 'R.a': 0.1, 'infer.draws': 1000}");
  g_autoptr(BscPosterior) exact = spring_infer(scenario);
  trial_set(&scenario, "{'filters': [{'type': 'mpf', 'particles': 48, 'regularise': 0.9,"
                       " 'mutate': 1, 'radius': 1}]}");
  g_autoptr(BscPosterior) posterior = spring_infer(scenario);
  g_assert_true(posterior->particle_mcmc && !exact->particle_mcmc);
  g_assert_null(posterior->unmixed);
  g_assert_cmpfloat_with_epsilon(posterior->likelihood_sd, .6, .5);
  g_assert_cmpfloat_with_epsilon(posterior->marginals->mean, exact->marginals->mean,
                                 .2 * exact->marginals->sd);
  g_assert_cmpfloat_with_epsilon(posterior->marginals->sd / exact->marginals->sd, 1, .12);
  g_assert_cmpfloat_with_epsilon(posterior->draws->log_evidence, exact->draws->log_evidence, .2);
}

static void test_unmixed(void) {
  g_autoptr(BscScenario) scenario = spring_scenario(30);
  trial_set(&scenario,
            "{'Q.v': 0.1, 'infer.moves': 4, 'filters': [{'type': 'pf', 'particles': 2}]}");
  g_autoptr(BscPosterior) posterior = spring_infer(scenario);
  assert_contains(posterior->unmixed, "The sampler has not mixed");
  assert_contains(posterior->unmixed, "more particles");
}

/* By chance, the share of 600 intervals has a deviation of 1.2 %, and that of 200 one of 2.1 %. The
 * benchmark takes ten times as many. */
static void test_coverage(void) {
  double shares[3];
  spring_coverage(200, 200, shares);
  g_assert_cmpfloat_with_epsilon((shares[0] + shares[1] + shares[2]) / 3, .9, .05);
  for (size_t i = 0; i < 3; i++)
    g_assert_cmpfloat_with_epsilon(shares[i], .9, .07);
}

static void test_evidence_error(void) {
  double spread = 0, reported = 0;
  spring_evidence_errors(50, &spread, &reported);
  g_assert_cmpfloat_with_epsilon(reported / spread, 1.05, .3);
}

static void test_threads(void) {
  static const char *const filters[] = {"{'type': 'ukf'}", "{'type': 'pf', 'particles': 32}"};
  for (size_t i = 0; i < G_N_ELEMENTS(filters); i++) {
    g_autoptr(BscScenario) scenario = spring_scenario(12);
    trial_set(&scenario, "{'infer.R.a': 1, 'filters': [%s]}", filters[i]);
    g_autoptr(BscPosterior) alone = spring_infer(scenario);
    g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
    g_autoptr(BscPool) pool = bsc_pool_new(3);
    g_autoptr(BscPosterior) shared = bsc_infer(scenario, dataset, &(BscEffort){pool}, NULL);
    g_assert_cmpmem(alone->draws->points, 400 * sizeof(double), shared->draws->points,
                    400 * sizeof(double));
    g_assert_cmpfloat(alone->draws->log_evidence, ==, shared->draws->log_evidence);
  }
}

/* The bank's Cholesky factor loses the measurement under so wide a prior, and the UKF does not. */
static void test_wide_prior(void) {
  g_autoptr(BscScenario) scenario = line_scenario();
  trial_set(&scenario, "{'unknown': ['b'], 'P0.s': 1e8, 'infer.draws': 400}");
  g_autoptr(BscPosterior) wide = spring_infer(scenario);
  trial_set(&scenario, "{'P0.s': 1e20}");
  g_autoptr(BscPosterior) wider = spring_infer(scenario);
  assert_marginal(wider, 0, wide->marginals->mean, wide->marginals->sd);
  g_assert_cmpfloat_with_epsilon(wider->draws->log_evidence, wide->draws->log_evidence - log(1e6),
                                 .2);
}

static void test_warnings(void) {
  static const char *const cases[][2] = {
      {"{}", NULL},
      {"{'R.a': 1e-3, 'Q.v': 1e-7}", "intervals are too narrow"},
      {"{'R.a': 1}", "intervals are too wide"},
      {"{'x0.k1': 95, 'P0.k': 0.25}", "widen the prior"},
      {"{'estimate.k1': {'prior': 'uniform', 'low': 60, 'high': 99}}", "widen the limits"},
      {"{'unknown': ['k1', 'kc1'], 'P0.kc': 1}", "says little about kc1"},
      {"{'unknown': ['k1', 'c1']}", "c1 has a P0 of 0"},
      {"{'Q.k': 1}", "k1 is constant here"},
      {"{'unknown': ['k1', 'f1'], 'measured': ['a1', 'u1'], 'R.u': 1e-6, 'data.simulate.R.u': "
       "1e-6, 'filters.0.type': 'jis'}",
       "a flat prior"},
      {"{'model.dofs.0.k': 2000, 'P0.k': 1e4, 'R.a': 1e-4, 'data.simulate.R.a': 1e-4}",
       "raise model.substeps"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(BscScenario) scenario = spring_scenario(128);
    trial_set(&scenario, "%s", cases[i][0]);
    g_autoptr(BscPosterior) posterior = spring_infer(scenario);
    g_ptr_array_add(posterior->warnings, NULL);
    g_autofree char *all = g_strjoinv(" ", (char **)posterior->warnings->pdata);
    if (cases[i][1])
      assert_contains(all, cases[i][1]);
    else
      g_assert_cmpstr(all, ==, "");
  }
}

static void test_refusals(void) {
  static const char *const cases[][2] = {
      {"{'unknown': []}", "nothing to infer"},
      {"{'measured': []}", "a measured signal"},
      {"{'infer.Q.u': 1}", "infer.Q.u: needs a state"},
      {"{'infer.R.u1': 1}", "infer.R.u1: needs a measured signal"},
      {"{'infer.length.f1': 1}", "infer.length.f1: needs an unknown input"},
      {"{'P0.u': 1, 'correlation.P0': [['u1', 'k1', 0.5]]}", "correlation of u1 and k1"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(BscScenario) scenario = spring_scenario(16);
    trial_set(&scenario, "%s", cases[i][0]);
    g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
    g_autoptr(GError) error = NULL;
    g_assert_null(bsc_infer(scenario, dataset, &(BscEffort){0}, &error));
    assert_contains(error->message, cases[i][1]);
  }
}

static void test_ranges(void) {
  g_autofree char *range = bsc_estimate_format_range(.9981e12, 2e9, .99472e12, 1.00138e12),
                  *one = bsc_estimate_format_range(.9981e12, 2e9, 1e12, 1e12);
  g_assert_cmpstr(range, ==, "(0.9947 … 1.0014)e12");
  g_assert_cmpstr(one, ==, "1.0000e12");
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/posterior/correlated-normal", test_correlated_normal);
  g_test_add_func("/posterior/priors", test_priors);
  g_test_add_func("/posterior/noise-against-kalman", test_noise_against_kalman);
  g_test_add_func("/posterior/held-is-known", test_held_is_known);
  g_test_add_func("/posterior/held-is-linear", test_held_is_linear);
  g_test_add_func("/posterior/quiet-start", test_quiet_start);
  g_test_add_func("/posterior/particle-mcmc", test_particle_mcmc);
  g_test_add_func("/posterior/unmixed", test_unmixed);
  g_test_add_func("/posterior/coverage", test_coverage);
  g_test_add_func("/posterior/evidence-error", test_evidence_error);
  g_test_add_func("/posterior/threads", test_threads);
  g_test_add_func("/posterior/wide-prior", test_wide_prior);
  g_test_add_func("/posterior/warnings", test_warnings);
  g_test_add_func("/posterior/refusals", test_refusals);
  g_test_add_func("/posterior/ranges", test_ranges);
  return g_test_run();
}
