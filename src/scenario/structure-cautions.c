#include "scenario/structure-cautions.h"

#include "base/error.h"
#include "models/structure/structure.h"

#include <math.h>

static const double most_missed = .05;
/* With an element of this many radians of a bending wave, a frequency is 1 to 2 % too high. */
static const double longest_element = 2.1;

/* Of the static response, or if the coordinates cancel each other in that, of their sum. */
static double share_missed(const BscStructure *structure, size_t output, size_t input) {
  const BscReduction *reduction = structure->reduction;
  const BscBasis *basis = reduction->basis;
  const BscModalLoad *load = reduction->loads[input];
  const double missed = reduction->missed[output * reduction->n_loads + input];
  double whole = missed, gross = 0;
  for (size_t j = 0; j < basis->count; j++) {
    const double term = reduction->outputs[output * basis->count + j] * load->modal[j] /
                        pow(j < basis->n_rigid ? basis->next_omega : basis->omega[j], 2);
    whole += j < basis->n_rigid ? 0 : term;
    gross += fabs(term);
  }
  /* A gauge that reads next to nothing, as at a free end, can miss any share of that. */
  return load->missed > 1e-9 && fabs(whole) > .1 * fabs(missed)
             ? fmin(fabs(missed) / fmax(fabs(whole), gross), 1)
             : 0;
}

static void check_load(const BscStructure *structure, size_t input, GPtrArray *warnings) {
  const BscStructureOptions *options = &structure->source.options;
  const char *name = options->inputs.items[input].name, *gauge = NULL;
  double worst = most_missed;
  for (size_t i = 0; i < options->outputs.count; i++)
    if (share_missed(structure, i, input) > worst) {
      worst = share_missed(structure, i, input);
      gauge = options->outputs.items[i].name;
    }
  const double energy = structure->reduction->loads[input]->missed;
  if (gauge)
    g_ptr_array_add(warnings,
                    g_strdup_printf(_("the kept modes miss %.0f %% of the static response of %s to "
                                      "%s; raise model.modes, or set model.static_correction"),
                                    100 * worst, gauge, name));
  else if (energy > 2 * most_missed)
    g_ptr_array_add(warnings,
                    g_strdup_printf(_("the kept modes miss %.0f %% of the static strain energy of "
                                      "%s; raise model.modes, or set model.static_correction"),
                                    100 * energy, name));
}

/* For the highest mode that the record could show. */
static void check_mesh(const BscScenario *scenario, const BscStructure *structure,
                       GPtrArray *warnings) {
  const BscDataOptions *data = &bsc_scenario_options(scenario)->data;
  const BscBasis *basis = bsc_structure_basis(structure);
  const BscMesh *mesh = bsc_structure_mesh(structure);
  const double dt = data->simulated ? data->simulate.dt : data->record.dt;
  double omega = 0, worst = longest_element;
  size_t coarsest = BSC_NONE;
  for (size_t j = 0; j < basis->n_modes; j++)
    if (dt > 0 ? basis->omega[j] * dt < M_PI : structure->source.options.modes > 0 || omega == 0)
      omega = basis->omega[j];
  for (size_t i = 0; i < mesh->frame->members.count; i++) {
    const BscMemberOptions *m = &mesh->frame->members.items[i];
    const double angle =
        m->inertia > 0
            ? mesh->elements[mesh->first_element[i]].length *
                  pow(omega * omega * m->density * m->area / (m->modulus * m->inertia), .25)
            : 0;
    coarsest = angle > worst ? i : coarsest;
    worst = fmax(worst, angle);
  }
  if (coarsest != BSC_NONE)
    g_ptr_array_add(
        warnings,
        g_strdup_printf(_("the elements of member %zu are too long for the mode at %.3g Hz, which "
                          "comes out too high; give it %.0f elements"),
                        coarsest + 1, omega / (2 * M_PI),
                        ceil((double)mesh->frame->members.items[coarsest].elements * worst / 1.2)));
}

void bsc_structure_cautions(const BscScenario *scenario, GPtrArray *warnings) {
  const BscStructure *structure = bsc_model_structure(bsc_scenario_model(scenario));
  const BscBasis *basis = structure ? bsc_structure_basis(structure) : NULL;
  if (!basis)
    return;
  const BscStructureOptions *options = &structure->source.options;
  for (char **note = basis->notes; note && *note; note++)
    g_ptr_array_add(warnings, g_strdup_printf("model.shapes: %s", *note));
  for (size_t i = 0; !options->static_correction && i < options->inputs.count; i++)
    if (bsc_scenario_lists(scenario, BSC_LIST_INPUTS, structure->first_input + i))
      check_load(structure, i, warnings);
  if (basis->next_omega == 0)
    g_ptr_array_add(warnings, g_strdup(_("the kept modes leave out a rigid-body mode; raise "
                                         "model.modes")));
  if (!options->has_frame)
    return;
  check_mesh(scenario, structure, warnings);
  if (basis->n_rigid > 0 && options->frame.supports.count > 0 && options->links.count == 0)
    g_ptr_array_add(warnings, g_strdup(_("the supports leave the frame, or a loose piece of it, "
                                         "free to move as a rigid body")));
}
