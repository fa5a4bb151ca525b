#include "models/affine.h"

#include "models/equations.h"
#include "numerics/matrix.h"

/* A probe this large drowns any constant term, and a power of two divides out exactly. */
#define PROBE 0x1p100

typedef enum { CONSTANT, LINEAR, NONLINEAR } Degree;

static gboolean is_held(const BscSystem *system, size_t component) {
  return system->holds_parameters && system->components[component].group == BSC_GROUP_PARAMETERS;
}

static gboolean varies(const BscSystem *system, size_t signal) {
  for (size_t i = 0; i < system->size; i++)
    if (system->components[i].signal == signal)
      return !is_held(system, i);
  return system->model->signals[signal].role != BSC_ROLE_PARAMETER;
}

static Degree degree_of(const BscSystem *system, BscNode node, const Degree *degrees) {
  const Degree a = degrees[node.from[0]], b = degrees[node.from[1]], c = degrees[node.from[2]];
  switch (node.op) {
  case BSC_OP_SIGNAL:
    return varies(system, (size_t)node.value) ? LINEAR : CONSTANT;
  case BSC_OP_TIME:
  case BSC_OP_ROW:
    return NONLINEAR;
  case BSC_OP_NEGATE:
  case BSC_OP_ADD:
  case BSC_OP_SUBTRACT:
    return MAX(a, b);
  case BSC_OP_MULTIPLY:
    return a == CONSTANT || b == CONSTANT ? MAX(a, b) : NONLINEAR;
  case BSC_OP_DIVIDE:
    return b == CONSTANT ? a : NONLINEAR;
  default:
    return a == CONSTANT && b == CONSTANT && c == CONSTANT ? CONSTANT : NONLINEAR;
  }
}

static gboolean are_affine(const BscSystem *system, const BscEquations *equations) {
  const size_t count = bsc_graph_size(equations->graph);
  g_autofree Degree *degrees = g_new0(Degree, count);
  for (BscTerm term = 1; term < count; term++)
    degrees[term] = degree_of(system, bsc_graph_node(equations->graph, term), degrees);
  for (size_t signal = 0; signal < system->model->n_signals; signal++)
    if (degrees[equations->terms[signal]] == NONLINEAR)
      return FALSE;
  return TRUE;
}

gboolean bsc_system_is_affine(const BscSystem *system) {
  const BscEquations *equations = bsc_model_equations(system->model);
  for (size_t i = 0; i < system->size; i++) {
    const BscComponent *component = &system->components[i];
    const BscSignal *signal =
        component->signal == BSC_NONE ? NULL : &system->model->signals[component->signal];
    const gboolean built_in = !equations && signal && signal->role == BSC_ROLE_PARAMETER;
    /* A cubic spring is the one element that a linear model can gain through a held parameter. */
    if (is_held(system, i)
            ? built_in && g_str_equal(signal->family, "kc")
            : component->logarithm || component->bounded || (built_in && !signal->bias_of))
      return FALSE;
  }
  return !system->signal_periods &&
         (equations ? are_affine(system, equations) : system->model->linear);
}

/* What is known of a step is a 1, the inputs at its start, and as far as the hold reads them, those
 * at its end and the slopes at both. */
static size_t count_known(const BscSystem *system) {
  const BscHold hold = system->sampling.hold;
  return 1 + system->sampling.n_inputs * (hold == BSC_HOLD_ZERO     ? 1
                                          : hold == BSC_HOLD_LINEAR ? 2
                                                                    : 4);
}

static double *known_at(const BscSystem *system, const BscStep *step, size_t index) {
  double *const lists[] = {step->from.inputs, step->to.inputs, step->from.slopes, step->to.slopes};
  const size_t inputs = system->sampling.n_inputs;
  return lists[(index - 1) / inputs] + (index - 1) % inputs;
}

static BscAffineMap map_new(BscArena *arena, size_t rows, size_t size, size_t known) {
  return (BscAffineMap){bsc_packed_new(arena, rows, size), bsc_packed_new(arena, rows, known)};
}

BscAffine *bsc_affine_new(BscArena *arena, BscEvaluator *evaluator) {
  const BscSystem *system = evaluator->system;
  const size_t n = system->size, known = count_known(system);
  BscAffine *affine = BSC_NEW(arena, BscAffine, 1);
  *affine = (BscAffine){
      .evaluator = evaluator,
      .kernels = BSC_KERNELS(bsc_packed_kernels),
      .usual = map_new(arena, n, n, known),
      .unusual = map_new(arena, n, n, 1),
      .sensed = map_new(arena, system->n_measured, n, known),
      .derived = map_new(arena, system->n_derived, n, known),
      .points = bsc_arena_batch(arena, system->n_sources, n + 1),
      .instants = {bsc_instant_new(arena, system), bsc_instant_new(arena, system)},
      .known = BSC_NEW(arena, double, bsc_pitch(known)),
      .entries = BSC_NEW(arena, double, (system->n_sources + system->n_measured) * (n + known))};
  affine->known[0] = 1;
  return affine;
}

/* Lane j has a probe in component j, unless only the origin is wanted; the lanes after them are 0.
 * A held parameter has its value in all, so it becomes a constant of G. */
static BscBatch place_probes(const BscAffine *affine, gboolean origin_only) {
  const BscBatch points =
      origin_only ? bsc_batch_slice(affine->points, 0, BSC_TILE) : affine->points;
  const BscSystem *system = affine->evaluator->system;
  for (size_t i = 0; i < system->size; i++) {
    const gboolean held = is_held(system, i);
    bsc_fill(bsc_batch_row(points, i), points.lanes, held ? system->components[i].mean : 0);
    if (!origin_only && !held)
      bsc_batch_row(points, i)[i] = PROBE;
  }
  return points;
}

/* A row of `entries` has a source's slope on each component, its constant, and then its slope on
 * each other thing that is known. */
static double *row_of(const BscAffine *affine, size_t source) {
  const BscSystem *system = affine->evaluator->system;
  return affine->entries + source * (system->size + count_known(system));
}

static void read_probes(const BscAffine *affine, size_t sources) {
  const size_t n = affine->evaluator->system->size;
  for (size_t i = 0; i < sources; i++) {
    const double *values = bsc_batch_row(affine->points, i);
    double *row = row_of(affine, i);
    for (size_t j = 0; j < n; j++)
      row[j] = (values[j] - values[n]) * (1 / PROBE);
    row[n] = values[n];
  }
}

static void read_origin(const BscAffine *affine, size_t sources, size_t known) {
  const size_t n = affine->evaluator->system->size;
  for (size_t i = 0; i < sources; i++)
    row_of(affine, i)[n + known] =
        (*bsc_batch_row(affine->points, i) - row_of(affine, i)[n]) / PROBE;
}

static void pack(const BscAffine *affine, size_t first, size_t known, BscAffineMap *map) {
  const BscSystem *system = affine->evaluator->system;
  const size_t n = system->size, rows = map->on_known.rows, step = n + count_known(system);
  bsc_packed_set(&map->on_components, rows, n, row_of(affine, first), step, 1);
  bsc_packed_set(&map->on_known, rows, known, row_of(affine, first) + n, step, 1);
}

static void find_usual(BscAffine *affine, const BscStep *real) {
  const BscSystem *system = affine->evaluator->system;
  BscStep step = *real;
  step.from = affine->instants[0];
  step.to = affine->instants[1];
  step.to.time = step.dt;
  bsc_evaluator_advance(affine->evaluator, &step, place_probes(affine, FALSE));
  read_probes(affine, system->size);
  for (size_t k = 1; k < count_known(system); k++) {
    *known_at(system, &step, k) = PROBE;
    bsc_evaluator_advance(affine->evaluator, &step, place_probes(affine, TRUE));
    *known_at(system, &step, k) = 0;
    read_origin(affine, system->size, k);
  }
  pack(affine, 0, count_known(system), &affine->usual);
  affine->has_usual = TRUE;
}

void bsc_affine_find_outputs(BscAffine *affine) {
  if (affine->has_outputs)
    return;
  const BscSystem *system = affine->evaluator->system;
  const BscInstant *at = &affine->instants[0];
  const size_t known = 1 + system->sampling.n_inputs;
  bsc_evaluator_derive(affine->evaluator, at, place_probes(affine, FALSE));
  read_probes(affine, system->n_sources);
  for (size_t k = 1; k < known; k++) {
    at->inputs[k - 1] = PROBE;
    bsc_evaluator_derive(affine->evaluator, at, place_probes(affine, TRUE));
    at->inputs[k - 1] = 0;
    read_origin(affine, system->n_sources, k);
  }
  for (size_t i = 0; i < system->n_measured; i++)
    memcpy(row_of(affine, system->n_sources + i), row_of(affine, system->measured[i].source),
           (system->size + known) * sizeof(double));
  pack(affine, system->size, known, &affine->derived);
  pack(affine, system->n_sources, known, &affine->sensed);
  affine->has_outputs = TRUE;
}

static void apply(const BscAffine *affine, const BscAffineMap *map, const double *x, double *out) {
  affine->kernels->apply(&map->on_components, x, FALSE, out);
  affine->kernels->apply(&map->on_known, affine->known, TRUE, out);
}

const BscPacked *bsc_affine_advance(BscAffine *affine, const BscStep *step, const double *x,
                                    double *out) {
  const BscSystem *system = affine->evaluator->system;
  const gboolean usual = step->dt == system->sampling.dt;
  if (usual && !affine->has_usual)
    find_usual(affine, step);
  if (!usual) {
    /* It serves only this step, so the known inputs go into its constant. */
    bsc_evaluator_advance(affine->evaluator, step, place_probes(affine, FALSE));
    read_probes(affine, system->size);
    pack(affine, 0, 1, &affine->unusual);
  }
  const BscAffineMap *map = usual ? &affine->usual : &affine->unusual;
  for (size_t k = 1; k < map->on_known.columns; k++)
    affine->known[k] = *known_at(system, step, k);
  apply(affine, map, x, out);
  return &map->on_components;
}

void bsc_affine_observe(BscAffine *affine, const BscAffineMap *map, const BscInstant *at,
                        const double *x, double *out) {
  for (size_t k = 1; k < map->on_known.columns; k++)
    affine->known[k] = at->inputs[k - 1];
  apply(affine, map, x, out);
}
