/* Whatever opens must be written, and then open again. A small structure is also reduced. */
#include "fuzz/fuzz.h"
#include "models/structure/structure.h"
#include "scenario/scenario-file.h"

static void reduce(const BscModel *model) {
  enum { MOST_DOFS = 200 };
  const BscStructure *structure = bsc_model_structure(model);
  const BscMesh *mesh = structure ? bsc_structure_mesh(structure) : NULL;
  if (!structure || (mesh && mesh->n_dofs > MOST_DOFS))
    return;
  g_autoptr(GError) error = NULL;
  const gboolean prepared = bsc_model_prepare(model, &error);
  g_assert_true(prepared == (error == NULL));
  g_assert_true(prepared || g_utf8_validate(error->message, -1, NULL));
}

gboolean fuzz_target(const uint8_t *data, size_t size) {
  g_autoptr(GError) error = NULL;
  g_autoptr(BscScenario) scenario = bsc_scenario_open(fuzz_file(data, size), &error);
  g_assert_true((scenario == NULL) == (error != NULL));
  if (!scenario)
    return FALSE;
  g_autofree char *text = bsc_scenario_print(scenario, NULL);
  g_autoptr(BscScenario) again = bsc_scenario_parse(text, NULL, &error);
  g_assert_no_error(error);
  g_assert_cmpuint(bsc_scenario_model(again)->n_signals, ==,
                   bsc_scenario_model(scenario)->n_signals);
  reduce(bsc_scenario_model(scenario));
  return TRUE;
}
