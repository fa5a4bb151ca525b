#include "models/structure/settings.h"

#include "base/error.h"
#include "models/declaration.h"
#include "models/link.h"
#include "numerics/sparse.h"

#define MODERATE .least = -1e100, .most = 1e100
#define AMOUNT .least = 0, .most = 1e100
#define ORDINAL .least = 1, .most = BSC_SPARSE_MAX_SIZE
#define FRACTION .least = 0, .most = 1
#define OBJECT_ITEM(Type, settings)                                                                \
  { .kind = BSC_SETTING_OBJECT, .members = (settings), BSC_ITEM(Type) }

static const BscSetting number_item = {.kind = BSC_SETTING_NUMBER, MODERATE, BSC_ITEM(double)};
static const BscSetting row_item = {
    .kind = BSC_SETTING_LIST, .members = &number_item, BSC_ITEM(BscNumberList)};

const BscSetting bsc_matrix_settings[] = {
    {"file", BSC_SETTING_TEXT, N_("File"), N_("The matrix’s file, relative to the scenario file"),
     BSC_INTO(BscMatrixOptions, file)},
    {"name", BSC_SETTING_TEXT, N_("Name"), N_("Which matrix, in a file that holds several"),
     BSC_INTO(BscMatrixOptions, name)},
    {"rows", BSC_SETTING_LIST, N_("Rows"), N_("The matrix itself, in place of a file"),
     .most = BSC_MAX_COORDINATES, .members = &row_item, BSC_INTO(BscMatrixOptions, rows)},
    {0},
};

const BscChoice bsc_directions[] = {
    {"x", N_("Horizontal")}, {"y", N_("Vertical")}, {"r", N_("Rotation")}, {0}};

/* In the order of BscPinned. */
static const BscChoice pinned_ends[] = {{"none", N_("Neither end")},
                                        {"start", N_("First end")},
                                        {"end", N_("Second end")},
                                        {"both", N_("Both ends")},
                                        {0}};

static const BscSetting node_members[] = {
    {"0", BSC_SETTING_NUMBER, "x", N_("To the right"), "m", MODERATE, .required = TRUE,
     BSC_INTO(BscNodeOptions, x)},
    {"1", BSC_SETTING_NUMBER, "y", N_("Upwards"), "m", MODERATE, .required = TRUE,
     BSC_INTO(BscNodeOptions, y)},
    {0},
};

static const BscSetting end_members[] = {
    {"0", BSC_SETTING_INTEGER, N_("First node"), N_("Where the member starts"), ORDINAL,
     .required = TRUE, BSC_INTO(BscMemberOptions, nodes.start)},
    {"1", BSC_SETTING_INTEGER, N_("Second node"), N_("Where the member ends"), .fallback = 2,
     ORDINAL, .required = TRUE, BSC_INTO(BscMemberOptions, nodes.end)},
    {0},
};
G_STATIC_ASSERT(offsetof(BscMemberOptions, nodes) == 0);

static const BscSetting member_members[] = {
    {"nodes", BSC_SETTING_OBJECT, N_("Nodes"), N_("The two nodes that it joins"), .required = TRUE,
     .positional = TRUE, .members = end_members, BSC_INTO(BscMemberOptions, nodes)},
    {"E", BSC_SETTING_NUMBER, N_("Young’s modulus"), N_("The material’s stiffness"), "Pa",
     .fallback = 2.1e11, AMOUNT, .positive = TRUE, .required = TRUE,
     BSC_INTO(BscMemberOptions, modulus)},
    {"A", BSC_SETTING_NUMBER, N_("Area"), N_("The area of the section"), "m²", .fallback = 1e-3,
     AMOUNT, .positive = TRUE, .required = TRUE, BSC_INTO(BscMemberOptions, area)},
    {"I", BSC_SETTING_NUMBER, N_("Second moment of area"),
     N_("For bending in the plane; a bar that is pinned at both ends may leave it out"), "m⁴",
     AMOUNT, BSC_INTO(BscMemberOptions, inertia)},
    {"density", BSC_SETTING_NUMBER, N_("Density"), N_("0 for a member without mass"), "kg/m³",
     .fallback = 7850, AMOUNT, .required = TRUE, BSC_INTO(BscMemberOptions, density)},
    {"elements", BSC_SETTING_INTEGER, N_("Elements"), N_("The equal pieces that it is cut into"),
     .fallback = 1, .least = 1, .most = BSC_MAX_ELEMENTS, BSC_INTO(BscMemberOptions, elements)},
    {"pinned", BSC_SETTING_CHOICE, N_("Pinned"), N_("The ends that carry no moment"),
     .choices = pinned_ends, BSC_INTO(BscMemberOptions, pinned)},
    {"depth", BSC_SETTING_NUMBER, N_("Depth"),
     N_("The section’s height in the plane; a gauge’s fibre is half of it by default"), "m", AMOUNT,
     BSC_INTO(BscMemberOptions, depth)},
    {0},
};

#define NODE_SETTING(Type)                                                                         \
  {                                                                                                \
    "node", BSC_SETTING_INTEGER, N_("Node"), N_("Its number, counted from 1"), ORDINAL,            \
        .required = TRUE, BSC_INTO(Type, node)                                                     \
  }

static const BscSetting direction_item = {
    .kind = BSC_SETTING_CHOICE, .choices = bsc_directions, BSC_ITEM(BscDirection)};

static const BscSetting support_members[] = {
    NODE_SETTING(BscSupportOptions),
    {"fixed", BSC_SETTING_LIST, N_("Fixed"), N_("The motions that it prevents"), .required = TRUE,
     .members = &direction_item, BSC_INTO(BscSupportOptions, fixed)},
    {0},
};

static const BscSetting mass_members[] = {
    NODE_SETTING(BscPointMassOptions),
    {"m", BSC_SETTING_NUMBER, N_("Mass"), N_("It moves with the node"), "kg", .fallback = 1, AMOUNT,
     .required = TRUE, BSC_INTO(BscPointMassOptions, m)},
    {"J", BSC_SETTING_NUMBER, N_("Rotary inertia"), N_("It turns with the node"), "kg·m²", AMOUNT,
     BSC_INTO(BscPointMassOptions, inertia)},
    {0},
};

static const BscSetting node_item = {.kind = BSC_SETTING_OBJECT,
                                     .positional = TRUE,
                                     .members = node_members,
                                     BSC_ITEM(BscNodeOptions)};
static const BscSetting member_item = OBJECT_ITEM(BscMemberOptions, member_members);
static const BscSetting support_item = OBJECT_ITEM(BscSupportOptions, support_members);
static const BscSetting mass_item = OBJECT_ITEM(BscPointMassOptions, mass_members);

const BscSetting bsc_frame_settings[] = {
    {"nodes", BSC_SETTING_LIST, N_("Nodes"), N_("The points where members meet or end, as [x, y]"),
     .least = 2, .most = BSC_MAX_MEMBERS, .required = TRUE, .members = &node_item,
     BSC_INTO(BscFrameOptions, nodes)},
    {"members", BSC_SETTING_LIST, N_("Members"), N_("Straight beams and bars"), .least = 1,
     .most = BSC_MAX_MEMBERS, .required = TRUE, .members = &member_item,
     BSC_INTO(BscFrameOptions, members)},
    {"supports", BSC_SETTING_LIST, N_("Supports"), N_("The nodes that are held to the ground"),
     .most = BSC_MAX_MEMBERS, .members = &support_item, BSC_INTO(BscFrameOptions, supports)},
    {"masses", BSC_SETTING_LIST, N_("Point masses"), N_("Masses on nodes, beside the members’ own"),
     .most = BSC_MAX_MEMBERS, .members = &mass_item, BSC_INTO(BscFrameOptions, masses)},
    {0},
};

static const BscSetting shape_members[] = {
    {"frequency", BSC_SETTING_NUMBER, N_("Frequency"), N_("Undamped; 0 for a rigid-body mode"),
     "Hz", .fallback = 1, AMOUNT, .required = TRUE, BSC_INTO(BscShapeOptions, frequency)},
    {"damping", BSC_SETTING_NUMBER, N_("Damping ratio"),
     N_("As a share of the critical damping, such as 0.02"), AMOUNT,
     BSC_INTO(BscShapeOptions, damping)},
    {"mass", BSC_SETTING_NUMBER, N_("Modal mass"), N_("1 for a mass-normalised shape"), "kg",
     .fallback = 1, AMOUNT, .positive = TRUE, BSC_INTO(BscShapeOptions, mass)},
    {"shape", BSC_SETTING_LIST, N_("Shape"), N_("A value for each degree of freedom"), .least = 1,
     .most = BSC_SPARSE_MAX_SIZE, .required = TRUE, .members = &number_item,
     BSC_INTO(BscShapeOptions, shape)},
    {0},
};
static const BscSetting shape_item = OBJECT_ITEM(BscShapeOptions, shape_members);

const BscSetting bsc_shapes_settings[] = {
    {"file", BSC_SETTING_TEXT, N_("File"), N_("A table of modes, or a Universal File"),
     BSC_INTO(BscShapesOptions, file)},
    {"list", BSC_SETTING_LIST, N_("Modes"), N_("The modes themselves, lowest first"),
     .most = BSC_MAX_COORDINATES, .members = &shape_item, BSC_INTO(BscShapesOptions, list)},
    {0},
};

static const BscSetting ratio_item = {.kind = BSC_SETTING_NUMBER, AMOUNT, BSC_ITEM(double)};

const BscSetting bsc_damping_ratio_settings[] = {
    {"all", BSC_SETTING_NUMBER, N_("For all modes"),
     N_("As a share of the critical damping, such as 0.02"), AMOUNT,
     BSC_INTO(BscDampingOptions, all), BSC_GIVEN(BscDampingOptions, has_all)},
    {"by_mode", BSC_SETTING_LIST, N_("Damping by mode"),
     N_("The last one serves all higher modes too"), .most = BSC_MAX_COORDINATES,
     .members = &ratio_item, BSC_INTO(BscDampingOptions, by_mode)},
    {0},
};

#define POSITION_SETTING(Type)                                                                     \
  "position", BSC_SETTING_NUMBER, N_("Position"),                                                  \
      N_("Along the member, from 0 at its first node to 1 at its second"), FRACTION,               \
      BSC_INTO(Type, position)

static const BscSetting place_members[] = {
    {"number", BSC_SETTING_INTEGER, N_("Degree of freedom"),
     N_("A row of the matrices, counted from 1"), ORDINAL, BSC_INTO(BscPlaceOptions, number)},
    {"dof", BSC_SETTING_TEXT, N_("Direction and node"),
     N_("Such as x5, y3 or r2; or a name that the file gives"), BSC_INTO(BscPlaceOptions, dof)},
    {"weights", BSC_SETTING_MAP, N_("Weights"), N_("A weighted sum of degrees of freedom"),
     .members = &number_item, BSC_INTO(BscPlaceOptions, weights)},
    {"member", BSC_SETTING_INTEGER, N_("Member"), N_("Its number, counted from 1"), ORDINAL,
     BSC_INTO(BscPlaceOptions, member)},
    {POSITION_SETTING(BscPlaceOptions), BSC_GIVEN(BscPlaceOptions, has_position)},
    {"direction", BSC_SETTING_CHOICE, N_("Direction"), N_("Of the motion at that position"),
     .choices = bsc_directions, BSC_INTO(BscPlaceOptions, direction),
     BSC_GIVEN(BscPlaceOptions, has_direction)},
    {0},
};

#define PLACE_MEMBERS .members = place_members, .shorthand = "number dof weights"

/* In the order of BscInputType and of BscGroundDirection. */
static const BscChoice input_types[] = {
    {"force", N_("Force")}, {"ground", N_("Ground acceleration")}, {0}};
static const BscChoice ground_directions[] = {{"x", "x"}, {"y", "y"}, {"z", "z"}, {0}};

static const BscSetting input_members[] = {
    BSC_NAME_SETTING(BscInputOptions),
    {"type", BSC_SETTING_CHOICE, N_("Load"), N_("A force or a moment, or the supports’ motion"),
     .choices = input_types, BSC_INTO(BscInputOptions, type)},
    {"at", BSC_SETTING_OBJECT, N_("Place"),
     N_("Where a force acts. For the ground under matrices, what moves with it"), PLACE_MEMBERS,
     BSC_INTO(BscInputOptions, at), BSC_GIVEN(BscInputOptions, has_at)},
    {"direction", BSC_SETTING_CHOICE, N_("Direction"), N_("The axis along which the ground moves"),
     .choices = ground_directions, .only = "ground", BSC_INTO(BscInputOptions, direction),
     BSC_GIVEN(BscInputOptions, has_direction)},
    BSC_UNIT_SETTING(BscInputOptions),
    {0},
};

/* In the order of BscOutputType. */
static const BscChoice output_types[] = {{"displacement", N_("Displacement")},
                                         {"velocity", N_("Velocity")},
                                         {"acceleration", N_("Acceleration")},
                                         {"strain", N_("Strain")},
                                         {"stress", N_("Stress")},
                                         {0}};

static const BscSetting output_members[] = {
    BSC_NAME_SETTING(BscOutputOptions),
    {"type", BSC_SETTING_CHOICE, N_("Quantity"),
     N_("An acceleration is absolute; the others are relative to the ground"),
     .choices = output_types, BSC_INTO(BscOutputOptions, type)},
    {"at", BSC_SETTING_OBJECT, N_("Place"), N_("Where it is read"), .required = TRUE, PLACE_MEMBERS,
     .only = "displacement velocity acceleration", BSC_INTO(BscOutputOptions, at)},
    {"member", BSC_SETTING_INTEGER, N_("Member"), N_("Its number, counted from 1"), ORDINAL,
     .required = TRUE, .only = "strain stress", BSC_INTO(BscOutputOptions, member)},
    {POSITION_SETTING(BscOutputOptions), .only = "strain stress"},
    {"fibre", BSC_SETTING_NUMBER, N_("Fibre"),
     N_("The distance to the left of the member’s axis; half its depth by default"), "m", MODERATE,
     .only = "strain stress", BSC_INTO(BscOutputOptions, fibre),
     BSC_GIVEN(BscOutputOptions, has_fibre)},
    BSC_UNIT_SETTING(BscOutputOptions),
    {0},
};

static const BscSetting link_members[] = {
    {"at", BSC_SETTING_OBJECT, N_("Place"), N_("Its motion is the link’s drift"), .required = TRUE,
     PLACE_MEMBERS, BSC_INTO(BscLinkOptions, at)},
    {"to", BSC_SETTING_OBJECT, N_("Other end"),
     N_("Its motion is taken off the drift; the ground by default"), PLACE_MEMBERS,
     BSC_INTO(BscLinkOptions, to), BSC_GIVEN(BscLinkOptions, has_to)},
    BSC_LINK_SETTINGS,
    {0},
};
G_STATIC_ASSERT(offsetof(BscLinkOptions, law) == 0);

static const BscSetting ordinal_item = {.kind = BSC_SETTING_INTEGER, ORDINAL, BSC_ITEM(size_t)};

static const BscSetting part_members[] = {
    BSC_NAME_SETTING(BscPartOptions),
    {"members", BSC_SETTING_LIST, N_("Members"), N_("The frame’s members that belong to it"),
     .members = &ordinal_item, BSC_INTO(BscPartOptions, members)},
    {"K", BSC_SETTING_OBJECT, N_("Stiffness matrix"), N_("The part’s share of the model’s K"),
     BSC_MATRIX_MEMBERS, BSC_INTO(BscPartOptions, stiffness),
     BSC_GIVEN(BscPartOptions, has_stiffness)},
    {"value", BSC_SETTING_NUMBER, N_("Value"), N_("The value, or the first guess if it is unknown"),
     .fallback = 1, AMOUNT, .positive = TRUE, BSC_INTO(BscPartOptions, value)},
    {0},
};

const BscSetting bsc_structure_input_setting = OBJECT_ITEM(BscInputOptions, input_members);
const BscSetting bsc_structure_output_setting = OBJECT_ITEM(BscOutputOptions, output_members);
const BscSetting bsc_structure_link_setting = OBJECT_ITEM(BscLinkOptions, link_members);
const BscSetting bsc_structure_part_setting = OBJECT_ITEM(BscPartOptions, part_members);
