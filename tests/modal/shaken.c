#include "modal/shaken.h"

#include "simulation/simulation.h"

#include <math.h>

const Uniform frame = {3, 1, 2000, 1};

static double angle(Uniform chain, size_t mode) {
  return M_PI * (double)(2 * mode + 1) / (double)(2 * chain.masses + 1);
}

double uniform_frequency(Uniform chain, size_t mode) {
  return sqrt(chain.k / chain.m) * sin(angle(chain, mode) / 2) / M_PI;
}

double uniform_damping(Uniform chain, size_t mode) {
  return M_PI * uniform_frequency(chain, mode) * chain.c / chain.k;
}

double uniform_shape(Uniform chain, size_t mode, size_t mass) {
  return sin(angle(chain, mode) * (double)(mass + 1));
}

BscScenario *shaken(Uniform chain) {
  g_autoptr(GString) dofs = g_string_new(NULL);
  for (size_t i = 0; i < chain.masses; i++)
    g_string_append_printf(dofs, "%s{'m': %g, 'k': %g, 'c': %g}", i > 0 ? ", " : "", chain.m,
                           chain.k, chain.c);
  return trial_scenario(
      "{'model': {'type': 'chain', 'hold': 'cubic', 'dofs': [%s]}, 'data': {'simulate': {'dt': "
      "0.01, 'duration': 20,"
      " 'noise': 3, 'excitation': [{'input': 'ag', 'type': 'band', 'from': 0.2, 'to': 25}]}},"
      " 'inputs': ['ag'], 'measured': ['a1', 'a%zu'], 'R': {'a': 1, 'u': 1, 'v': 1}, 'filters': "
      "[{'type': 'ukf'}]}",
      dofs->str, chain.masses);
}

BscDataset *load(const BscScenario *scenario) {
  g_autoptr(GError) error = NULL;
  BscDataset *dataset = bsc_dataset_new(scenario, NULL, &error);
  g_assert_no_error(error);
  return dataset;
}

void record_to_file(BscScenario **scenario, const char *name, Alter *alter) {
  g_autoptr(BscRecord) record = bsc_simulate(*scenario, NULL, NULL);
  g_autoptr(GString) text = g_string_new("t");
  for (size_t j = 0; j < record->n_columns; j++)
    g_string_append_printf(text, ",%s", record->columns[j].name);
  for (size_t k = 0; k < record->rows; k++) {
    g_string_append_printf(text, "\n%.9g", record->time[k]);
    for (size_t j = 0; j < record->n_columns; j++) {
      const BscColumn *column = &record->columns[j];
      g_string_append_printf(text, ",%.9g",
                             alter ? alter(column->name, k, column->values[k]) : column->values[k]);
    }
  }
  g_autofree char *path = trial_write(name, text->str);
  trial_set(scenario, "{'data': {'file': '%s'}}", path);
}
