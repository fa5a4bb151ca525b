#include "models/structure/check.h"

#include "base/error.h"
#include "models/link.h"
#include "models/structure/basis.h"
#include "models/structure/matrices.h"
#include "models/structure/settings.h"

static gboolean check_origin(const BscStructureOptions *options, GError **error) {
  const char *origin = options->has_frame ? "frame" : options->has_shapes ? "shapes" : NULL;
  const char *extra = options->has_frame && options->has_shapes ? "shapes"
                      : options->has_mass                       ? "M"
                      : options->has_stiffness                  ? "K"
                      : options->has_damping                    ? "C"
                                                                : NULL;
  if (origin && extra)
    return bsc_fail_at(error, extra, _("cannot be given beside “%s”"), origin);
  if (!origin && !(options->has_mass && options->has_stiffness))
    return bsc_fail_at(error, options->has_mass ? "K" : "M",
                       _("is missing; a structure needs “M” and “K”, a “frame”, or “shapes”"));
  if (options->damping_ratio.has_all && options->damping_ratio.by_mode.count > 0)
    return bsc_fail_at(error, "damping_ratio.by_mode", _("cannot be given beside “%s”"), "all");
  if (options->has_shapes && (options->parts.count > 0 || options->static_correction))
    return bsc_fail_at(error, options->static_correction ? "static_correction" : "parts",
                       _("needs the structure’s matrices, which mode shapes do not give"));
  return TRUE;
}

/* `owners` has, for each member, the number of its part. */
static gboolean check_part(const BscStructureSource *source, size_t index, size_t *owners,
                           GError **error) {
  const BscPartOptions *part = &source->options.parts.items[index];
  if (!source->mesh)
    return part->members.count > 0
               ? bsc_fail_at(error, "members", _("only a frame has members"))
               : part->has_stiffness || bsc_fail_at(error, "K", _("is missing"));
  if (part->has_stiffness)
    return bsc_fail_at(error, "K", _("cannot be given beside “%s”"), "frame");
  if (part->members.count == 0)
    return bsc_fail_at(error, "members", _("is missing"));
  for (size_t i = 0; i < part->members.count; i++) {
    const size_t member = part->members.items[i];
    if (!bsc_mesh_check_member(source->mesh, member, "members", error))
      return FALSE;
    if (owners[member - 1] > 0)
      return bsc_fail_at(error, "members", _("member %zu is already in the part “%s”"), member,
                         source->options.parts.items[owners[member - 1] - 1].name);
    owners[member - 1] = index + 1;
  }
  return TRUE;
}

static gboolean is_found(GArray *pattern) {
  if (pattern)
    g_array_unref(pattern);
  return pattern != NULL;
}

/* In all of these, `dofs` has no size if only a file can tell it. */
static gboolean check_input(const BscStructureOptions *options, const BscDofs *dofs,
                            const BscInputOptions *input, GError **error) {
  if (input->type == BSC_INPUT_FORCE && !input->has_at)
    return bsc_fail_at(error, "at", _("is missing"));
  if (input->type == BSC_INPUT_GROUND) {
    if (options->has_shapes)
      return bsc_fail_at(error, "type",
                         _("needs the structure’s matrices, which mode shapes do not give"));
    if (input->has_at && (dofs->mesh || input->has_direction))
      return bsc_fail_at(error, "at", _("cannot be given beside “%s”"),
                         dofs->mesh ? "frame" : "direction");
    if (dofs->mesh && input->direction == BSC_GROUND_Z)
      return bsc_fail_at(error, "direction", _("a frame lies in the plane of x and y"));
  }
  return (!input->has_at || bsc_place_check(&input->at, dofs->mesh, "at", error)) &&
         (dofs->size == 0 || is_found(bsc_input_pattern(dofs, input, error)));
}

static gboolean check_output(const BscDofs *dofs, const BscOutputOptions *output, GError **error) {
  if (bsc_output_is_strain(output))
    return dofs->mesh ? bsc_mesh_check_member(dofs->mesh, output->member, "member", error)
                      : bsc_fail_at(error, "type",
                                    _("only a frame has members; give a strain as a "
                                      "“displacement” with weights"));
  return bsc_place_check(&output->at, dofs->mesh, "at", error) &&
         (dofs->size == 0 || is_found(bsc_output_pattern(dofs, output, error)));
}

static gboolean check_link(const BscDofs *dofs, const BscLinkOptions *link, GError **error) {
  return bsc_link_check(&link->law, error) && bsc_place_check(&link->at, dofs->mesh, "at", error) &&
         (!link->has_to || bsc_place_check(&link->to, dofs->mesh, "to", error)) &&
         (dofs->size == 0 || is_found(bsc_link_pattern(dofs, link, error)));
}

static gboolean check_places(const BscStructureOptions *options, const BscDofs *dofs,
                             GError **error) {
  for (size_t i = 0; i < options->inputs.count; i++)
    if (!check_input(options, dofs, &options->inputs.items[i], error))
      return bsc_error_nest(error, BSC_KEY("inputs.%zu", i));
  for (size_t i = 0; i < options->outputs.count; i++)
    if (!check_output(dofs, &options->outputs.items[i], error))
      return bsc_error_nest(error, BSC_KEY("outputs.%zu", i));
  for (size_t i = 0; i < options->links.count; i++)
    if (!check_link(dofs, &options->links.items[i], error))
      return bsc_error_nest(error, BSC_KEY("links.%zu", i));
  return TRUE;
}

/* `size` is what is known so far, with 0 for what is not. */
static gboolean count_modes(const BscStructureSource *source, BscBodySize *size,
                            const BscStop *stop, GError **error) {
  const BscStructureOptions *options = &source->options;
  if (options->modes == 0 && size->modes == 0)
    return bsc_body_count(source, size, stop, error);
  const size_t most = size->modes > 0 ? size->modes : size->dofs;
  if (most > 0 && options->modes > most)
    return bsc_fail_at(error, "modes", _("the structure has only %zu"), most);
  if (options->modes == 0 && most > BSC_MAX_MODES)
    return bsc_fail_at(
        error, "modes",
        _("is needed: the structure has %zu degrees of freedom, and at most %d modes "
          "can be kept"),
        size->dofs, BSC_MAX_MODES);
  size->modes = options->modes > 0 ? options->modes : most;
  return TRUE;
}

static gboolean check_body(BscStructureSource *source, BscBodySize *size, GError **error) {
  const BscStructureOptions *options = &source->options;
  if (options->has_frame && !(source->mesh = bsc_mesh_new(&options->frame, error)))
    return bsc_error_nest(error, "frame");
  g_autofree size_t *owners = g_new0(size_t, options->frame.members.count + 1);
  for (size_t i = 0; i < options->parts.count; i++)
    if (!check_part(source, i, owners, error))
      return bsc_error_nest(error, BSC_KEY("parts.%zu", i));
  if (!source->mesh) {
    size->modes = options->shapes.list.count;
    return options->has_shapes ? bsc_shapes_check(&options->shapes, &size->dofs, error)
                               : bsc_matrices_check(options, &size->dofs, error);
  }
  *size = (BscBodySize){source->mesh->n_free, bsc_mesh_count_modes(source->mesh)};
  return size->modes > 0 ||
         bsc_fail_at(
             error, "frame",
             _("no mass can move; give a member a density or more elements, or add a mass"));
}

gboolean bsc_structure_check(BscStructureSource *source, size_t *n_modes, size_t *n_coordinates,
                             const BscStop *stop, GError **error) {
  const BscStructureOptions *options = &source->options;
  BscBodySize size = {0};
  if (!check_origin(options, error) || !check_body(source, &size, error) ||
      !check_places(options, &(BscDofs){size.dofs, source->mesh}, error) ||
      !count_modes(source, &size, stop, error))
    return FALSE;
  *n_modes = size.modes;
  *n_coordinates = size.modes + bsc_basis_count_added(options, size.modes,
                                                      size.dofs > 0 ? size.dofs : G_MAXSIZE);
  return *n_coordinates <= BSC_MAX_COORDINATES ||
         bsc_fail_at(error, "part_shapes",
                     _("the modes and the added shapes make %zu coordinates; the limit is %d"),
                     *n_coordinates, BSC_MAX_COORDINATES);
}
