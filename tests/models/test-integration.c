/* RK4, the input holds and the modes, against closed forms. */
#include "models/modes.h"
#include "support/trial.h"

#include <math.h>

static const double mass = 2, stiffness = 50, damping = 1.2;

static BscResult *respond(const char *hold, const char *input, double (*load)(double), double dt,
                          size_t substeps, double start) {
  g_autoptr(GString) record = g_string_new("t,load\n");
  for (int k = 0; k <= (int)round(2 / dt); k++)
    g_string_append_printf(record, "%.17g,%.17g\n", k * dt, load(k * dt));
  g_autofree char *path = trial_write("load.csv", record->str);
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'hold': '%s', 'substeps': %zu, 'dofs': [{'m': %g, 'k': %g, 'c': %g}]}, 'inputs': "
      "['%s'], 'x0': {'u1': %g},"
      " 'data': {'file': 'load.csv', 'columns': {'%s': 'load'}}, 'filters': [{'type': 'ukf'}]}",
      hold, substeps, mass, stiffness, damping, input, start, input);
  return trial_run(scenario);
}

static double free_motion(double t, double u0, double v0) {
  const double decay = damping / (2 * mass), omega = sqrt(stiffness / mass - decay * decay);
  return exp(-decay * t) * (u0 * cos(omega * t) + (v0 + decay * u0) / omega * sin(omega * t));
}

static double final_u(BscResult *owned) {
  g_autoptr(BscResult) result = owned;
  return result->estimates[0].mean[result->rows - 1];
}

static double nothing(double t) {
  return 0;
}

static double ramp(double t) {
  return 3 * t;
}

static double sine(double t) {
  return sin(M_PI * t);
}

static void test_fourth_order(void) {
  double errors[3];
  for (size_t i = 0; i < 3; i++) {
    g_autoptr(BscResult) result = respond("zero", "f1", nothing, .05, 1U << i, 1);
    errors[i] = 0;
    for (size_t k = 0; k < result->rows; k++)
      errors[i] = fmax(errors[i], fabs(result->estimates[0].mean[k] -
                                       free_motion(result->dataset->time[k], 1, 0)));
  }
  g_assert_cmpfloat(errors[2], <, 1e-6);
  g_assert_cmpfloat_with_epsilon(log2(errors[0] / errors[1]), 4, .1);
  g_assert_cmpfloat_with_epsilon(log2(errors[1] / errors[2]), 4, .1);
}

static double ramp_response(double t) {
  const double rate = 3 / stiffness, lag = damping / stiffness;
  return rate * (t - lag) + free_motion(t, rate * lag, -rate);
}

static void test_linear_hold_and_ground_motion(void) {
  g_assert_cmpfloat_with_epsilon(final_u(respond("linear", "f1", ramp, .1, 20, 0)),
                                 ramp_response(2), 1e-9);
  g_autoptr(BscResult) shaken = respond("linear", "ag", ramp, .1, 20, 0);
  const double u = shaken->estimates[0].mean[20], v = shaken->estimates[1].mean[20];
  g_assert_cmpfloat_with_epsilon(u, -mass * ramp_response(2), 1e-9);
  /* An accelerometer reads the absolute acceleration. */
  g_assert_cmpfloat_with_epsilon(trial_estimate(shaken, "a1")->mean[20],
                                 -(stiffness * u + damping * v) / mass, 1e-12);
}

/* The three holds follow a smooth load to first, second and fourth order. */
static void test_order_of_the_holds(void) {
  static const char *const holds[] = {"zero", "linear", "cubic"};
  const double elastic = stiffness - mass * M_PI * M_PI, viscous = damping * M_PI;
  const double in_phase = elastic / (elastic * elastic + viscous * viscous),
               lagging = -in_phase * viscous / elastic;
  const double exact = lagging + free_motion(2, -lagging, -M_PI * in_phase);
  for (size_t i = 0; i < 3; i++) {
    const double coarse = final_u(respond(holds[i], "f1", sine, .01, 10, 0)) - exact;
    const double fine = final_u(respond(holds[i], "f1", sine, .005, 10, 0)) - exact;
    g_assert_cmpfloat_with_epsilon(log2(coarse / fine), 1U << i, .15);
  }
}

static void test_cubic_spring_keeps_its_energy(void) {
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'substeps': 10, 'dofs': [{'m': 2, 'k': 5}, {'m': 3, 'k': 7, 'kc': 40}]}, 'x0': "
      "{'u2': 1},"
      " 'data': {'simulate': {'dt': 0.01, 'duration': 5}}, 'filters': [{'type': 'ukf'}]}");
  g_autoptr(BscResult) result = trial_run(scenario);
  const BscEstimate *x = result->estimates;
  for (size_t k = 0; k < result->rows; k++) {
    const double drift = x[1].mean[k] - x[0].mean[k];
    const double kinetic = pow(x[2].mean[k], 2) + 1.5 * pow(x[3].mean[k], 2);
    g_assert_cmpfloat_with_epsilon(kinetic + 2.5 * pow(x[0].mean[k], 2) + 3.5 * pow(drift, 2) +
                                       10 * pow(drift, 4),
                                   13.5, 1e-8);
  }
  g_assert_cmpfloat(fabs(x[0].mean[100]), >, .01);
}

/* A uniform chain has ω = 2 √(k/m) sin((2j - 1) π / (4n + 2)), and damping in proportion to ω. */
static void test_modes(void) {
  g_autoptr(BscScenario) scenario = trial_example("state", 1);
  g_autoptr(GArray) modes = bsc_model_modes(bsc_scenario_model(scenario));
  g_assert_cmpuint(modes->len, ==, 3);
  for (guint j = 0; j < 3; j++) {
    const double omega = 2 * sqrt(10) * sin((2 * j + 1) * M_PI / 14);
    g_assert_cmpfloat_with_epsilon(g_array_index(modes, BscMode, j).frequency, omega / (2 * M_PI),
                                   1e-8);
    g_assert_cmpfloat_with_epsilon(g_array_index(modes, BscMode, j).damping, .025 * omega / 2,
                                   1e-8);
  }
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/integration/fourth-order", test_fourth_order);
  g_test_add_func("/integration/linear-hold-and-ground-motion", test_linear_hold_and_ground_motion);
  g_test_add_func("/integration/order-of-the-holds", test_order_of_the_holds);
  g_test_add_func("/integration/cubic-spring-keeps-its-energy", test_cubic_spring_keeps_its_energy);
  g_test_add_func("/integration/modes", test_modes);
  return g_test_run();
}
