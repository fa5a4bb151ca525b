#include "models/structure/reduction.h"

#include "base/error.h"
#include "models/structure/cache.h"
#include "models/structure/frame.h"
#include "numerics/dot.h"

#include <math.h>

typedef struct {
  const BscStructureSource *source;
  GChecksum *digest; /* the body's */
  const BscBasis *basis;
  const BscInputOptions *input;
  const GArray *pattern;
} LoadRequest;

static void clear_load(gpointer data) {
  BscModalLoad *load = data;
  g_free(load->modal);
  g_free(load->residual);
}

/* Seen from the ground, its acceleration is a force of -M ι, with ι what moves with it. */
static double *ground_force(const LoadRequest *request, const BscBody *body) {
  double *force = g_new(double, body->size);
  g_autofree double *influence = bsc_pattern_expand(request->pattern, body->size);
  if (request->source->mesh)
    bsc_frame_inertia(request->source->mesh, (BscDirection)request->input->direction, force);
  else
    bsc_sparse_multiply(body->mass, influence, force);
  for (size_t i = 0; i < body->size; i++)
    force[i] = -force[i];
  return force;
}

/* The mode-acceleration method's static term. */
static void find_residual(BscModalLoad *load, const BscBasis *basis, BscBody *body,
                          const double *force) {
  load->residual = g_new(double, basis->size);
  bsc_body_residual(body, force, load->residual);
  double held = 0;
  for (size_t j = basis->n_rigid; j < basis->count; j++) {
    const double q = load->modal[j] / pow(basis->omega[j], 2);
    held += q * load->modal[j];
    if (j >= basis->n_modes)
      bsc_add_multiple(-q, bsc_basis_shape(basis, j), basis->size, load->residual);
  }
  const double missed = bsc_dot(force, load->residual, basis->size);
  /* A load that only accelerates a free structure strains it by rounding alone. */
  const double moving =
      bsc_dot(load->modal, load->modal, basis->n_rigid) / pow(basis->next_omega, 2);
  load->missed = missed > 0 && !(missed < 1e-9 * moving) ? missed / (missed + held) : 0;
}

static gpointer make_load(gconstpointer context, const BscStop *stop, size_t *bytes,
                          GError **error) {
  const LoadRequest *request = context;
  const BscBasis *basis = request->basis;
  g_autoptr(BscBody) body = bsc_body_get(request->source, request->digest, stop, error);
  if (!body)
    return NULL;
  const gboolean ground = request->input->type == BSC_INPUT_GROUND;
  g_autofree double *force =
      ground ? ground_force(request, body) : bsc_pattern_expand(request->pattern, basis->size);
  BscModalLoad *load = g_atomic_rc_box_new0(BscModalLoad);
  load->modal = g_new(double, basis->count);
  if (ground)
    for (size_t j = 0; j < basis->count; j++)
      load->modal[j] = bsc_dot(bsc_basis_shape(basis, j), force, basis->size);
  else
    bsc_basis_project(basis, request->pattern, load->modal);
  if (body->pairs && basis->count < basis->size)
    find_residual(load, basis, body, force);
  *bytes = (basis->count + basis->size) * sizeof(double);
  return load;
}

static BscModalLoad *get_load(const LoadRequest *request, const BscStop *stop, GError **error) {
  static const BscCacheClass class = {"load", make_load, clear_load};
  g_autoptr(GChecksum) digest = g_checksum_copy(request->digest);
  const size_t kind[] = {request->source->options.part_shapes, request->input->type,
                         request->input->direction};
  BSC_DIGEST_VALUE(digest, kind);
  for (guint i = 0; i < request->pattern->len; i++) {
    const BscWeight entry = g_array_index(request->pattern, BscWeight, i);
    const double values[] = {(double)entry.dof, entry.weight};
    BSC_DIGEST_VALUE(digest, values);
  }
  return bsc_cache_get(&class, digest, request, stop, error);
}

/* What a gauge reads when the structure moves by 1 with the ground. */
static double carried(const BscDofs *dofs, const GArray *gauge, const BscInputOptions *input,
                      const GArray *influence) {
  if (!dofs->mesh) {
    g_autofree double *moved = bsc_pattern_expand(influence, dofs->size);
    return bsc_pattern_apply(gauge, moved, dofs->size);
  }
  double sum = 0;
  for (guint i = 0; i < gauge->len; i++)
    if (g_array_index(gauge, BscWeight, i).direction == (BscDirection)input->direction)
      sum += g_array_index(gauge, BscWeight, i).weight;
  return sum;
}

static gboolean add_output(BscReduction *reduction, const BscStructureOptions *options,
                           const BscDofs *dofs, const GPtrArray *loads, size_t index,
                           GError **error) {
  const BscBasis *basis = reduction->basis;
  const BscOutputOptions *output = &options->outputs.items[index];
  g_autoptr(GArray) pattern = bsc_output_pattern(dofs, output, error);
  if (!pattern)
    return bsc_error_nest(error, BSC_KEY("outputs.%zu", index));
  double *row = reduction->outputs + index * basis->count;
  bsc_basis_project(basis, pattern, row);
  if (bsc_output_is_strain(output))
    bsc_fill(row, basis->n_rigid, 0);
  /* Those would magnify every error by their ω², and have no inertia to show. */
  if (output->type == BSC_OUTPUT_ACCELERATION)
    bsc_fill(row + basis->n_inertial, basis->count - basis->n_inertial, 0);
  for (size_t i = 0; i < reduction->n_loads; i++) {
    const size_t at = index * reduction->n_loads + i;
    const BscInputOptions *input = &options->inputs.items[i];
    if (output->type == BSC_OUTPUT_ACCELERATION && input->type == BSC_INPUT_GROUND)
      reduction->direct[at] = carried(dofs, pattern, input, loads->pdata[i]);
    if (output->type == BSC_OUTPUT_ACCELERATION || output->type == BSC_OUTPUT_VELOCITY ||
        !reduction->loads[i]->residual)
      continue;
    reduction->missed[at] = bsc_pattern_apply(pattern, reduction->loads[i]->residual, basis->size);
    reduction->direct[at] = options->static_correction ? reduction->missed[at] : 0;
  }
  return TRUE;
}

static gboolean fill(BscReduction *reduction, const BscStructureSource *source, GChecksum *digest,
                     const BscStop *stop, GError **error) {
  const BscStructureOptions *options = &source->options;
  const BscBasis *basis = reduction->basis;
  const BscDofs dofs = {basis->size, source->mesh, basis->labels};
  g_autoptr(GPtrArray) loads = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
  for (size_t i = 0; i < options->inputs.count; i++) {
    GArray *pattern = bsc_input_pattern(&dofs, &options->inputs.items[i], error);
    if (!pattern)
      return bsc_error_nest(error, BSC_KEY("inputs.%zu", i));
    g_ptr_array_add(loads, pattern);
    reduction->loads[i] = get_load(
        &(LoadRequest){source, digest, basis, &options->inputs.items[i], pattern}, stop, error);
    if (!reduction->loads[i])
      return FALSE;
    reduction->n_loads++;
  }
  for (size_t i = 0; i < options->outputs.count; i++)
    if (!add_output(reduction, options, &dofs, loads, i, error))
      return FALSE;
  for (size_t i = 0; i < options->links.count; i++) {
    g_autoptr(GArray) pattern = bsc_link_pattern(&dofs, &options->links.items[i], error);
    if (!pattern)
      return bsc_error_nest(error, BSC_KEY("links.%zu", i));
    bsc_basis_project(basis, pattern, reduction->links + i * basis->count);
    if (bsc_body_link_stiffness(options, i) > 0)
      bsc_fill(reduction->links + i * basis->count, basis->n_rigid, 0);
  }
  return TRUE;
}

BscReduction *bsc_reduction_new(const BscStructureSource *source, const BscStop *stop,
                                GError **error) {
  const BscStructureOptions *options = &source->options;
  g_autoptr(GChecksum) digest = bsc_body_digest(source);
  g_autoptr(GChecksum) closed = g_checksum_copy(digest);
  BscBasis *basis = bsc_basis_get(source, digest, stop, error);
  if (!basis)
    return NULL;
  const size_t n = basis->count, inputs = options->inputs.count, outputs = options->outputs.count;
  BscArena *arena = bsc_arena_new();
  g_autoptr(BscReduction) reduction = g_new(BscReduction, 1);
  *reduction = (BscReduction){.basis = basis,
                              .identity = g_strdup(g_checksum_get_string(closed)),
                              .loads = BSC_NEW(arena, BscModalLoad *, inputs),
                              .outputs = BSC_NEW(arena, double, (outputs * n)),
                              .links = BSC_NEW(arena, double, (options->links.count * n)),
                              .missed = BSC_NEW(arena, double, (outputs * inputs)),
                              .direct = BSC_NEW(arena, double, (outputs * inputs)),
                              .arena = arena};
  return fill(reduction, source, digest, stop, error) ? g_steal_pointer(&reduction) : NULL;
}

void bsc_reduction_free(BscReduction *reduction) {
  for (size_t i = 0; i < reduction->n_loads; i++)
    g_atomic_rc_box_release_full(reduction->loads[i], clear_load);
  bsc_basis_unref(reduction->basis);
  bsc_arena_free(reduction->arena);
  g_free(reduction->identity);
  g_free(reduction);
}
