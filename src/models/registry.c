#include "models/registry.h"

#include "base/error.h"
#include "models/chain.h"
#include "models/equations.h"
#include "models/growth.h"
#include "models/structure/settings.h"
#include "models/structure/structure.h"

/* In the order of BscModelType. */
static const BscChoice types[] = {
    {"chain", N_("Chain of masses")},
    {"growth", N_("Growth model")},
    {"equations", N_("Equations")},
    {"structure", N_("Structure")},
    {0},
};

static BscModel *(*const constructors[])(const BscModelOptions *, GError **) = {
    bsc_chain_new, bsc_growth_new, bsc_equations_new, bsc_structure_model_new};
G_STATIC_ASSERT(G_N_ELEMENTS(constructors) + 1 == G_N_ELEMENTS(types));

/* In the order of BscHold. */
static const BscChoice holds[] = {
    {"zero", N_("Constant")},
    {"linear", N_("Linear")},
    {"cubic", N_("Cubic spline")},
    {0},
};

#define OF_STRUCTURE(member) .only = "structure", BSC_INTO(BscModelOptions, structure.member)
#define GIVEN(member) BSC_GIVEN(BscModelOptions, structure.member)

const BscSetting bsc_model_settings[] = {
    {"type", BSC_SETTING_CHOICE, N_("Model"), N_("The kind of system"), .choices = types,
     BSC_INTO(BscModelOptions, type)},
    {"dofs", BSC_SETTING_LIST, N_("Masses"),
     N_("Each mass with the link below it, from the ground up"), .least = 1, .most = BSC_MAX_MASSES,
     .required = TRUE, .members = &bsc_chain_dof_setting, .only = "chain",
     BSC_INTO(BscModelOptions, dofs)},
    {"states", BSC_SETTING_LIST, N_("States"), N_("Each state with the equation that moves it"),
     .least = 1, .most = BSC_MAX_EQUATIONS, .required = TRUE, .members = &bsc_state_setting,
     .only = "equations", BSC_INTO(BscModelOptions, states)},
    {"outputs", BSC_SETTING_LIST, N_("Outputs"),
     N_("Quantities that follow from the states, such as what a sensor reads"),
     .most = BSC_MAX_EQUATIONS, .members = &bsc_output_setting, .only = "equations",
     BSC_INTO(BscModelOptions, outputs)},
    {"parameters", BSC_SETTING_LIST, N_("Parameters"),
     N_("Named constants, any of which can be estimated"), .most = BSC_MAX_EQUATIONS,
     .members = &bsc_parameter_setting, .only = "equations", BSC_INTO(BscModelOptions, parameters)},
    {"inputs", BSC_SETTING_LIST, N_("Inputs"), N_("The loads that the equations use"),
     .most = BSC_MAX_EQUATIONS, .members = &bsc_named_setting, .only = "equations",
     BSC_INTO(BscModelOptions, inputs)},
    {"noise", BSC_SETTING_LIST, N_("Named noise"),
     N_("Random terms in the equations, drawn anew in each step with variance Q"),
     .most = BSC_MAX_EQUATIONS, .members = &bsc_named_setting, .only = "equations",
     BSC_INTO(BscModelOptions, noise)},
    {"discrete", BSC_SETTING_BOOLEAN, N_("Discrete time"),
     N_("The equations give next values instead of derivatives"), .only = "equations",
     BSC_INTO(BscModelOptions, discrete)},
    {"frame", BSC_SETTING_OBJECT, N_("Frame"), N_("Beams and bars in a plane, in place of M and K"),
     .members = bsc_frame_settings, OF_STRUCTURE(frame), GIVEN(has_frame)},
    {"M", BSC_SETTING_OBJECT, N_("Mass matrix"), N_("Symmetric; it may be singular"),
     BSC_MATRIX_MEMBERS, OF_STRUCTURE(mass), GIVEN(has_mass)},
    {"K", BSC_SETTING_OBJECT, N_("Stiffness matrix"),
     N_("Symmetric; singular for a structure that is free to move"), BSC_MATRIX_MEMBERS,
     OF_STRUCTURE(stiffness), GIVEN(has_stiffness)},
    {"C", BSC_SETTING_OBJECT, N_("Damping matrix"), N_("Symmetric, and optional"),
     BSC_MATRIX_MEMBERS, OF_STRUCTURE(damping), GIVEN(has_damping)},
    {"shapes", BSC_SETTING_OBJECT, N_("Mode shapes"),
     N_("Modes with their shapes, in place of M and K"), .members = bsc_shapes_settings,
     .shorthand = "file list", OF_STRUCTURE(shapes), GIVEN(has_shapes)},
    {"modes", BSC_SETTING_INTEGER, N_("Modes kept"),
     N_("The lowest so many, rigid ones included; all by default"), .least = 1,
     .most = BSC_MAX_MODES, OF_STRUCTURE(modes)},
    {"damping_ratio", BSC_SETTING_OBJECT, N_("Damping ratio"),
     N_("Modal damping, added to any other"), .members = bsc_damping_ratio_settings,
     .shorthand = "all by_mode", OF_STRUCTURE(damping_ratio)},
    {"static_correction", BSC_SETTING_BOOLEAN, N_("Static correction"),
     N_("Adds the static response of the modes left out to displacements and strains"),
     OF_STRUCTURE(static_correction)},
    {"inputs", BSC_SETTING_LIST, N_("Loads"), N_("Forces, and motions of the ground"),
     .most = BSC_MAX_PORTS, .members = &bsc_structure_input_setting, OF_STRUCTURE(inputs)},
    {"outputs", BSC_SETTING_LIST, N_("Gauges"), N_("What is measured or estimated, and where"),
     .most = BSC_MAX_PORTS, .members = &bsc_structure_output_setting, OF_STRUCTURE(outputs)},
    {"links", BSC_SETTING_LIST, N_("Links"),
     N_("Springs, dampers and nonlinear joints between places"), .most = BSC_MAX_LINKS,
     .members = &bsc_structure_link_setting, OF_STRUCTURE(links)},
    {"parts", BSC_SETTING_LIST, N_("Parts"),
     N_("Each is a parameter that multiplies a part of the stiffness"), .most = BSC_MAX_PARTS,
     .members = &bsc_structure_part_setting, OF_STRUCTURE(parts)},
    {"part_shapes", BSC_SETTING_INTEGER, N_("Shapes for each part"),
     N_("For so many modes, the shape that a change in the part adds is kept too"), .fallback = 3,
     .least = 0, .most = BSC_MAX_MODES, OF_STRUCTURE(part_shapes)},
    {"hold", BSC_SETTING_CHOICE, N_("Input hold"), N_("A known input’s shape between samples"),
     .choices = holds, .only = "chain equations structure", BSC_INTO(BscModelOptions, hold)},
    {"substeps", BSC_SETTING_INTEGER, N_("Substeps"),
     N_("Integration steps in each sample; by default, as many as accuracy needs"), .least = 1,
     .most = 10000, .only = "chain equations structure", BSC_INTO(BscModelOptions, substeps)},
    {0},
};

BscModel *bsc_model_new(const BscModelOptions *options, GError **error) {
  return constructors[options->type](options, error);
}
