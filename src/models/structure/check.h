/* What can be told of a structure from its keys, without reading a large file or reducing it.
 * Errors' keys are relative to the model. */
#pragma once

#include "models/structure/body.h"

/* Also makes a frame's mesh, and counts the modes and all the coordinates. `stop` is for
 * bsc_body_count. */
gboolean bsc_structure_check(BscStructureSource *source, size_t *n_modes, size_t *n_coordinates,
                             const BscStop *stop, GError **error);
