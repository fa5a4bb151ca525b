#include "analysis/fatigue-words.h"
#include "cli/shell.h"
#include "run/paths.h"
#include "settings/json.h"

#include <gsl/gsl_statistics.h>
#include <math.h>

static double count_of(const GArray *cycles, double range) {
  double sum = 0;
  for (guint i = 0; i < cycles->len; i++) {
    const BscLoadCycle *cycle = &g_array_index(cycles, BscLoadCycle, i);
    sum += range == 0 || cycle->range == range ? cycle->count : 0;
  }
  return sum;
}

/* The standard's own example, and the same with plateaus, slopes and gaps between its reversals. */
static void test_standard(void) {
  const double plain[] = {-2, 1, -3, 5, -1, 3, -4, 4, -2};
  const double padded[] = {NAN, -2, -2, 0, 1,  1, NAN, -3, 0,  0, 4,
                           5,   -1, 3,  2, -4, 4, 4,   1,  -2, -2};
  const double want[][2] = {{3, .5}, {4, 1.5}, {6, .5}, {8, 1}, {9, .5}, {0, 4}};
  g_autoptr(GArray) first = bsc_rainflow_cycles(plain, G_N_ELEMENTS(plain));
  g_autoptr(GArray) second = bsc_rainflow_cycles(padded, G_N_ELEMENTS(padded));
  for (size_t i = 0; i < G_N_ELEMENTS(want); i++) {
    g_assert_cmpfloat(count_of(first, want[i][0]), ==, want[i][1]);
    g_assert_cmpfloat(count_of(second, want[i][0]), ==, want[i][1]);
  }
  g_assert_cmpfloat(g_array_index(first, BscLoadCycle, 0).mean, ==, -.5);
  g_autoptr(GArray) none = bsc_rainflow_cycles((const double[]){2, 2, 2}, 3);
  g_assert_cmpuint(none->len, ==, 0);
}

/* Each stretch between two samples lies in one half cycle, so twice the ranges add up to the path's
 * length. Drawn paths are counted backwards, which must change nothing. */
static void test_reversal(void) {
  enum { ROWS = 3000, LEVELS = 40 };
  double forwards[ROWS], backwards[ROWS], length = 0, ranges = 0;
  for (size_t i = 0; i < ROWS; i++) {
    forwards[i] = backwards[ROWS - 1 - i] =
        floor(LEVELS * bsc_random_uniform(bsc_stream_new(3, "test"), i));
    length += i > 0 ? fabs(forwards[i] - forwards[i - 1]) : 0;
  }
  g_autoptr(GArray) a = bsc_rainflow_cycles(forwards, ROWS);
  g_autoptr(GArray) b = bsc_rainflow_cycles(backwards, ROWS);
  for (int range = 1; range < LEVELS; range++) {
    g_assert_cmpfloat(count_of(a, range), ==, count_of(b, range));
    ranges += range * count_of(a, range);
  }
  g_assert_cmpfloat(2 * ranges, ==, length);
}

static void assert_life(const BscSnCurve *curve, double megapascals, double cycles) {
  g_assert_cmpfloat_with_epsilon(bsc_sn_damage(curve, 1e6 * megapascals) * cycles, 1, .005);
}

/* The standard's ratios: 0.737 to the knee, 0.549 on to the cut-off, and 0.457 in shear. */
static void test_curves(void) {
  BscFatigueOptions options = bsc_fatigue_defaults();
  options.category = 100;
  BscSnCurve curve = bsc_sn_curve(&options, TRUE);
  assert_life(&curve, 200, 2.5e5);
  assert_life(&curve, 100, 2e6);
  assert_life(&curve, 73.7, 5e6);
  assert_life(&curve, 40.48, 1e8);
  g_assert_cmpfloat(bsc_sn_damage(&curve, 40.4e6), ==, 0);
  options.curve = BSC_CURVE_EUROCODE_SHEAR;
  curve = bsc_sn_curve(&options, TRUE);
  assert_life(&curve, 200, 62500);
  assert_life(&curve, 45.74, 1e8);
  g_assert_cmpfloat(bsc_sn_damage(&curve, 45.7e6), ==, 0);
  g_assert_true(isnan(bsc_sn_curve(&options, FALSE).strength));
}

/* x[k] = a x[k-1] + v, seen through noise. Its truth is drawn as the filter assumes. */
static BscScenario *autoregression(double r, int rows, int seed) {
  return trial_scenario(
      "{'model': {'type': 'equations', 'discrete': true,"
      "  'states': [{'name': 'x', 'equation': '0.9*x'}],"
      "  'outputs': [{'name': 'y', 'equation': 'x'}, {'name': 's', 'equation': '2e6*x', 'unit': "
      "'Pa'}]},"
      " 'data': {'simulate': {'dt': 1, 'duration': %d, 'P0': {'x': 5}, 'Q': {'x': 1}, 'R': {'y': "
      "%g}}},"
      " 'measured': ['y'], 'P0': {'x': 5}, 'Q': {'x': 1}, 'R': {'y': %g}, 'seed': %d,"
      " 'fatigue': {'s': {'curve': 'basquin', 'strength': 1e8, 'draws': 100}},"
      " 'filters': [{'type': 'ukf', 'smoother': 'rts'}]}",
      rows, r, r, seed);
}

enum { PATH_ROWS = 60, PATHS = 4000 };

typedef struct {
  BscPathSink sink;
  double values[PATH_ROWS][PATHS];
} Kept;

static void keep(BscPathSink *sink, size_t row, const double *values) {
  memcpy(((Kept *)sink)->values[row], values, PATHS * sizeof(double));
}

static Kept *draw(const BscResult *result, const char *name, size_t block) {
  Kept *kept = g_new0(Kept, 1);
  kept->sink.take = keep;
  const size_t signal = bsc_model_find(bsc_scenario_model(result->scenario), name);
  double misfit = 0;
  g_autoptr(GError) error = NULL;
  g_assert_cmpuint(result->rows, ==, PATH_ROWS);
  bsc_paths_draw(result->scenario, result->dataset, 0,
                 &(BscPathRequest){signal, PATHS, &kept->sink, block}, &misfit, &error);
  g_assert_no_error(error);
  return kept;
}

/* Far from the ends, the posterior of an autoregression is one too. Its precision is tridiagonal,
 * which gives its variance, and the correlation of neighbours, in closed form. */
static void test_paths_exact(void) {
  const double a = .9, r = 4, diagonal = 1 + a * a + 1 / r;
  const double root = sqrt(diagonal * diagonal - 4 * a * a);
  g_autoptr(BscScenario) scenario = autoregression(r, PATH_ROWS, 1);
  g_autoptr(BscResult) result = trial_run(scenario);
  g_autofree Kept *kept = draw(result, "x", 0);
  g_assert_cmpfloat_with_epsilon(gsl_stats_variance(kept->values[30], 1, PATHS) * root, 1, .07);
  g_assert_cmpfloat_with_epsilon(
      gsl_stats_correlation(kept->values[30], 1, kept->values[31], 1, PATHS),
      (diagonal - root) / (2 * a), .04);
}

static void test_paths_of_a_chain(void) {
  g_autoptr(BscScenario) scenario = trial_example("input", PATH_ROWS * .005);
  trial_set(&scenario, "{'filters': [{'type': 'ukf', 'smoother': 'rts'}], 'report': ['d2']}");
  g_autoptr(BscResult) result = trial_run(scenario);
  g_autofree Kept *whole = draw(result, "d2", 0), *blocks = draw(result, "d2", 7);
  g_assert_cmpmem(whole, sizeof *whole, blocks, sizeof *blocks);
  const BscEstimate *estimate = trial_estimate(result, "d2");
  for (size_t row = 0; row < PATH_ROWS; row++) {
    const double sd = estimate->smooth_sd[row];
    g_assert_cmpfloat_with_epsilon(gsl_stats_mean(whole->values[row], 1, PATHS),
                                   estimate->smooth[row], .08 * sd);
    g_assert_cmpfloat_with_epsilon(gsl_stats_sd(whole->values[row], 1, PATHS), sd, .06 * sd);
  }
}

static BscFatigue *assess(BscScenario *scenario, const char *name) {
  g_autoptr(BscResult) result = trial_run(scenario);
  g_autoptr(GError) error = NULL;
  BscFatigue *fatigue =
      bsc_fatigue_new(&(BscFatigueRequest){scenario, result->dataset, result,
                                           bsc_model_find(bsc_scenario_model(scenario), name)},
                      &error);
  g_assert_no_error(error);
  return fatigue;
}

static void test_band(void) {
  enum { RECORDS = 150 };
  int held = 0, understated = 0;
  for (int seed = 1; seed <= RECORDS; seed++) {
    g_autoptr(BscScenario) scenario = autoregression(4, 400, seed);
    g_autoptr(BscFatigue) fatigue = assess(scenario, "s");
    const double truth = fatigue->counts[BSC_COUNTED_TRUTH].score.damage;
    held += fatigue->band[BSC_BAND_LOW].score.damage < truth &&
            truth < fatigue->band[BSC_BAND_HIGH].score.damage;
    understated += fatigue->counts[BSC_COUNTED_MEAN].score.damage < truth;
  }
  g_test_message("of %d records, %d held and %d understated", RECORDS, held, understated);
  g_assert_cmpfloat_with_epsilon((double)held / RECORDS, .89, .07);
  g_assert_cmpint(understated, >, .9 * RECORDS);
}

static double member(JsonNode *node, const char *count) {
  return json_object_get_double_member(
      json_object_get_object_member(json_node_get_object(node), count), "damage");
}

static void test_reported_band(void) {
  g_autoptr(BscScenario) scenario = autoregression(4, 400, 1);
  g_autoptr(BscFatigue) fatigue = assess(scenario, "s");
  g_autoptr(JsonNode) json = bsc_fatigue_json(fatigue);
  const double *sorted = fatigue->damages;
  g_assert_true(sorted[4] < member(json, "low") && member(json, "low") < sorted[5]);
  g_assert_true(sorted[49] < member(json, "median") && member(json, "median") < sorted[50]);
  g_assert_true(sorted[94] < member(json, "high") && member(json, "high") < sorted[95]);
  g_assert_cmpfloat(bsc_fatigue_best(fatigue)->score.damage, ==, member(json, "median"));

  trial_set(&scenario, "{'filters': [{'type': 'ekf', 'Q': {'x': 9}}, {'type': 'ukf'}]}");
  g_autoptr(BscResult) result = trial_run_on(scenario, 1, 1);
  g_autoptr(BscFatigue) second = bsc_fatigue_new(
      &(BscFatigueRequest){scenario, result->dataset, result, fatigue->signal}, NULL);
  g_assert_cmpmem(second->damages, 100 * sizeof(double), sorted, 100 * sizeof(double));
}

static gboolean notes(const BscFatigue *fatigue, const char *part) {
  for (guint i = 0; i < fatigue->notes->len; i++)
    if (strstr(fatigue->notes->pdata[i], part))
      return TRUE;
  return FALSE;
}

static void test_doubts(void) {
  g_autoptr(BscScenario) scenario = autoregression(1, 1000, 1);
  g_autoptr(BscFatigue) sound = assess(scenario, "s");
  g_assert_false(notes(sound, "do not fit") || notes(sound, "do not see") || notes(sound, "UKF"));
  g_autoptr(BscScenario) weak = bsc_scenario_ref(scenario);
  trial_set(&weak, "{'fatigue.s.strength': 100}");
  g_autoptr(BscFatigue) in_megapascals = assess(weak, "s");
  g_assert_true(notes(in_megapascals, "write 100e6") && !notes(sound, "MPa"));
  g_autoptr(BscFatigue) unitless = assess(scenario, "x");
  g_assert_true(notes(unitless, "fatigue.x.modulus"));
  g_assert_true(isnan(bsc_fatigue_best(unitless)->score.damage));
  trial_set(&scenario, "{'filters': [{'type': 'pf', 'particles': 200}]}");
  g_autoptr(BscFatigue) particles = assess(scenario, "s");
  g_assert_true(notes(particles, "drawn by a UKF"));
  g_assert_cmpmem(particles->damages, 100 * sizeof(double), sound->damages, 100 * sizeof(double));
  trial_set(&scenario, "{'filters': [{'type': 'ukf'}], 'Q.x': 30}");
  g_autoptr(BscFatigue) misfit = assess(scenario, "s");
  g_assert_true(notes(misfit, "do not fit"));
  trial_set(&scenario, "{'Q.x': 0.1}");
  g_autoptr(BscFatigue) overconfident = assess(scenario, "s");
  g_assert_true(notes(overconfident, "do not fit"));
  trial_set(&scenario, "{'Q.x': 1, 'R.y': 50, 'data.simulate.R.y': 50}");
  g_autoptr(BscFatigue) blind = assess(scenario, "s");
  g_assert_true(notes(blind, "do not see"));
  trial_set(&scenario, "{'x0.x': 1, 'model.parameters': [{'name': 'a', 'value': 1e200}],"
                       " 'model.states.0.equation': 'a*x', 'data.simulate.parameters.a': 0.9}");
  g_autoptr(BscFatigue) diverged = assess(scenario, "s");
  g_assert_true(notes(diverged, "diverged"));
  g_assert_null(diverged->counts[BSC_COUNTED_MEAN].values);
}

/* The load uses up one of the two sensors, which leaves the innovations one degree of freedom. */
static void test_free_load(void) {
  g_autoptr(BscScenario) scenario =
      trial_scenario("{'model': {'dofs': [{'m': 1, 'k': 100, 'c': 1}]}, 'data': {'simulate': "
                     "{'dt': 0.01, 'R': {'a': 0.01, 'u': 1e-6},"
                     " 'excitation': [{'input': 'f1', 'type': 'white'}]}}, 'inputs': ['f1'], "
                     "'unknown': ['f1'], 'measured': ['u1', 'a1'],"
                     " 'R': {'a': 0.01, 'u': 1e-6}, 'fatigue': {'u1': {'draws': 20}}, 'filters': "
                     "[{'type': 'jis'}]}");
  g_autoptr(BscFatigue) fatigue = assess(scenario, "u1");
  g_assert_false(notes(fatigue, "do not fit") || notes(fatigue, "UKF"));
  g_assert_cmpfloat_with_epsilon(fatigue->band[BSC_BAND_MEDIAN].score.equivalent /
                                     fatigue->counts[BSC_COUNTED_TRUTH].score.equivalent,
                                 1, .1);
}

static void test_modulus_of_a_member(void) {
  g_autoptr(BscScenario) scenario = trial_example("cantilever", .1);
  const size_t root = bsc_model_find(bsc_scenario_model(scenario), "root");
  trial_set(&scenario, "{'model.frame.members.0.E': 7e10}");
  g_assert_cmpfloat(bsc_fatigue_modulus(scenario, root), ==, 7e10);
}

/* The standard's example in tens of MPa, from 100 to 109 s, with a gap. Its ranges of 30, 40, 60,
 * 80 and 90 MPa come 0.5, 1.5, 0.5, 1 and 0.5 times. */
static const char standard_record[] =
    "t,s "
    "(MPa)\n100,-20\n101,10\n102,-30\n103,50\n104,\n105,-10\n106,30\n107,-40\n108,40\n109,-20\n";
static const double standard_moment =
    .5 * 243 + 1.5 * 1024 + .5 * 7776 + 32768 + .5 * 59049; /* Σ n (Δ / 10 MPa)⁵ */

static void test_by_hand(void) {
  g_autofree char *path = trial_write("standard.csv", standard_record);
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'type': 'equations', 'states': [{'name': 's', 'equation': '0', 'unit': 'MPa'}]},"
      " 'data': {'file': '%s'}, 'held_out': ['s'],"
      " 'fatigue': {'s': {'curve': 'basquin', 'slope': 5, 'strength': 1e7, 'cycles': 1e6}}}",
      path);
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
  g_autoptr(BscFatigue) fatigue = bsc_fatigue_new(&(BscFatigueRequest){scenario, dataset}, NULL);
  const BscFatigueCount *count = bsc_fatigue_best(fatigue);
  g_assert_cmpfloat(count->score.cycles, ==, 4);
  g_assert_cmpfloat(count->score.largest, ==, 90e6);
  g_assert_cmpfloat_with_epsilon(count->score.damage, standard_moment / 1e6, 1e-12);
  g_assert_cmpfloat_with_epsilon(count->score.equivalent, 1e7 * pow(standard_moment / 9, .2), 1e-3);
  for (size_t i = 0; fatigue->levels[i] <= 4; i++) {
    const double cycles = fatigue->levels[i];
    const double range = cycles <= .5    ? 90e6
                         : cycles <= 1.5 ? 80e6
                         : cycles <= 2   ? 60e6
                         : cycles <= 3.5 ? 40e6
                                         : 30e6;
    g_assert_cmpfloat_with_epsilon(count->spectrum[i] / range, 1, .012);
  }
  g_autofree char *words = bsc_fatigue_describe(fatigue);
  assert_contains(words, "the life is 133 s");
  g_assert_true(notes(fatigue, "no value in 1 of 10 rows"));

  trial_set(&scenario, "{'fatigue.s.equivalent_cycles': 2}");
  g_autoptr(BscFatigue) stated = bsc_fatigue_new(&(BscFatigueRequest){scenario, dataset}, NULL);
  g_assert_cmpfloat_with_epsilon(bsc_fatigue_best(stated)->score.equivalent,
                                 1e7 * pow(standard_moment / 2, .2), 1e-3);
}

/* Every peak lies midway between two samples, 12 to a cycle, and so is read 3.4 % low. */
static void test_between_samples(void) {
  enum { ROWS = 1200 };
  double values[ROWS];
  for (size_t i = 0; i < ROWS; i++)
    values[i] = sin(2 * G_PI * ((double)i + .5) / 12);
  const BscTallyRule rule = {1, {3, 1, 1}, 1, 16};
  g_assert_cmpfloat_with_epsilon(bsc_tally_between_samples(&rule, values, ROWS),
                                 pow(cos(G_PI / 12), -3), .01);
}

/* So many cycles of ±250 µm/m, which in steel is a range of 105 MPa. */
static void write_sine(const char *name, int cycles, double rows_a_cycle) {
  g_autoptr(GString) text = g_string_new("t,other,gauge (µm/m)\n");
  for (int row = 0; row <= cycles * rows_a_cycle; row++)
    g_string_append_printf(text, "%.17g,0,%.17g\n", row / rows_a_cycle / 2,
                           250 * cos(2 * G_PI * row / rows_a_cycle));
  g_free(trial_write(name, text->str));
}

static void test_cycles_command(void) {
  write_sine("sine.csv", 50, 20);
  g_auto(Output) plain = call(0, "cycles sine.csv --column gauge");
  g_assert_true(g_str_has_prefix(plain.out, "range,mean,count\n500,0,0.5\n"));
  g_auto(Output) summed =
      call(0, "cycles sine.csv --column gauge --set modulus=210e9 --set category=52.5");
  assert_contains(summed.err, "Damage 0.0002.");         /* 50 · 2³ / 2e6 */
  assert_contains(summed.err, "132 MPa, for 25 cycles"); /* 105 · ∛2 */
  assert_contains(summed.out, "count,damage\n");
  g_free(trial_write("standard.csv", standard_record));
  g_auto(Output) stress = call(0, "cycles standard.csv --set concentration=2 --set curve=basquin "
                                  "--set strength=6e7 --set cycles=1");
  assert_contains(stress.out, "damage\n30,-5,0.5,0.5\n");
  g_auto(Output) idle = call(2, "cycles sine.csv --column gauge --set slope=5");
  assert_contains(idle.err, "no effect");
  g_auto(Output) misnamed = call(2, "cycles sine.csv --column gage");
  assert_contains(misnamed.err, "no column “gage”");
  g_auto(Output) refused = call(2, "cycles sine.csv --column gauge --set category=-1");
  assert_contains(refused.err, "category");
}

static JsonNode *count_record(const char *file) {
  g_autofree char *arguments = g_strdup_printf("fatigue gauge.json --data %s --out counted", file);
  succeed(arguments);
  g_autofree char *text = contents("counted/fatigue.json");
  return bsc_json_parse(text, NULL);
}

static JsonObject *first_signal(JsonNode *summary) {
  return json_array_get_object_element(
      json_object_get_array_member(json_node_get_object(summary), "signals"), 0);
}

static void test_fatigue_command(void) {
  g_autoptr(JsonNode) document =
      trial_json("{'model': {'type': 'equations', 'states': [{'name': 'e', 'equation': '0'}]},"
                 " 'data': {'file': 'x', 'columns': {'e': {'column': 'gauge', 'scale': 1e-6}}}, "
                 "'held_out': ['e'],"
                 " 'fatigue': {'e': {'modulus': 105e9, 'concentration': 2, 'category': 52.5}}}");
  g_autofree char *text = bsc_json_print(document);
  g_free(trial_write("gauge.json", text));
  write_sine("fine.csv", 50, 20);
  write_sine("coarse.csv", 50, 4.3);
  g_autoptr(JsonNode) fine = count_record("fine.csv");
  JsonObject *record = json_object_get_object_member(first_signal(fine), "record");
  g_assert_cmpfloat_with_epsilon(json_object_get_double_member(record, "damage"), 2e-4, 1e-12);
  g_assert_cmpuint(
      json_array_get_length(json_object_get_array_member(first_signal(fine), "warnings")), ==, 0);
  g_autoptr(JsonNode) coarse = count_record("coarse.csv");
  assert_contains(json_array_get_string_element(
                      json_object_get_array_member(first_signal(coarse), "warnings"), 0),
                  "between the samples");
  g_auto(Output) unnamed = call(2, "fatigue state --out counted");
  assert_contains(unnamed.err, "--signal");
  g_auto(Output) on_demand = call(0, "fatigue state --filter ukf --signal r1 --out counted");
  assert_contains(on_demand.out, "Draws, median");
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/fatigue/standard", test_standard);
  g_test_add_func("/fatigue/reversal", test_reversal);
  g_test_add_func("/fatigue/curves", test_curves);
  g_test_add_func("/fatigue/paths-exact", test_paths_exact);
  g_test_add_func("/fatigue/paths-of-a-chain", test_paths_of_a_chain);
  g_test_add_func("/fatigue/band", test_band);
  g_test_add_func("/fatigue/doubts", test_doubts);
  g_test_add_func("/fatigue/reported-band", test_reported_band);
  g_test_add_func("/fatigue/free-load", test_free_load);
  g_test_add_func("/fatigue/modulus-of-a-member", test_modulus_of_a_member);
  g_test_add_func("/fatigue/by-hand", test_by_hand);
  g_test_add_func("/fatigue/between-samples", test_between_samples);
  g_test_add_func("/fatigue/cycles-command", test_cycles_command);
  g_test_add_func("/fatigue/fatigue-command", test_fatigue_command);
  return g_test_run();
}
