#include "figures/equations.h"
#include "figures/expression.h"
#include "modal/shaken.h"

static void test_expressions(void) {
  static const char *const cases[][2] = {
      {"-g/L*sin(theta)", "−\\frac{g}{L}\u2009\"sin\"(θ)"},
      {"(g + 1)/(L - 2)", "\\frac{g + 1}{L − 2}"},
      {"g/L/2 - (g - L)", "\\frac{\\frac{g}{L}}{2} − (g − L)"},
      {"(g/L)^2 * -L**(g+1)", "(\\frac{g}{L})^{2}\u2009(−L^{g + 1})"},
      {"-(g + L)/2", "−\\frac{(g + L)}{2}"},
      {"L*2.5e-7 + sqrt(abs(x1))", "L·2.5·10^{-7} + \\sqrt{{|x_{\"1\"}|}}"},
      {"if(speed >= pi, 1, 0)", "\"if\"(\"speed\" ≥ π, 1, 0)"},
  };
  g_autoptr(BscScenario) scenario =
      trial_scenario("{'model': {'type': 'equations', 'states': [{'name': 'theta', 'equation': "
                     "'0'}, {'name': 'speed', 'equation': '0'},"
                     " {'name': 'x1', 'equation': '0'}], 'parameters': [{'name': 'g', 'value': 1}, "
                     "{'name': 'L', 'value': 1}]},"
                     " 'data': {'simulate': {}}}");
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *formula = bsc_expression_formula(scenario, cases[i][0]);
    g_assert_cmpstr(formula, ==, cases[i][1]);
  }
}

static void test_chain(void) {
  g_autoptr(BscScenario) scenario = shaken((Uniform){2, 2, 800, 3});
  trial_set(&scenario, "{'model.dofs.1.kc': 5, 'data.simulate.duration': 0.1, 'measured': ['a2']}");
  g_autoptr(BscDataset) dataset = load(scenario);
  g_autoptr(BscModalSurvey) survey = bsc_modal_survey_new(scenario, dataset, NULL, NULL, NULL);
  g_autoptr(GArray) blocks = bsc_equation_blocks(survey);
  g_autofree char *matrices = bsc_equation_matrices_text(blocks);
  g_assert_cmpstr(
      matrices, ==,
      "A = [0, 0, 1, 0;\n     0, 0, 0, 1;\n     -800, 400, -3, 1.5;\n     400, -400, 1.5, -1.5];\n"
      "B = [0;\n     0;\n     -1;\n     -1];\nC = [400, -400, 1.5, -1.5];\nD = [0];\n");
  const char *lower = g_array_index(blocks, BscEquationBlock, 1).text,
             *upper = g_array_index(blocks, BscEquationBlock, 2).text;
  assert_contains(lower, "m_{1}(ü_{1} + ü_{\"g\"}) + r_{1} − r_{2} = 0");
  g_assert_null(strstr(lower, "^3"));
  assert_contains(upper, "d_{2}^3");
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/equations-page/expressions", test_expressions);
  g_test_add_func("/equations-page/chain", test_chain);
  return g_test_run();
}
