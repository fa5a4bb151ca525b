/* A structure before it is reduced: its matrices, assembled or read, and their lowest modes.
 * Errors' keys are relative to the model. */
#pragma once

#include "models/structure/places.h"
#include "numerics/eigenpairs.h"
#include "records/mode-file.h"

#include <pthread.h>

/* What a scenario says of it. */
typedef struct {
  BscStructureOptions options;
  char *folder;
  BscMesh *mesh; /* or NULL */
} BscStructureSource;

/* Shared through the cache. One that is given by its modes has only `set`. */
typedef struct {
  BscModeSet *set;
  BscSparse *mass, *damping; /* the second may be NULL */
  BscSparse *stiffness;      /* with the parts at their values, and the links' springs */
  GPtrArray *parts;          /* the stiffness of each, at a value of 1 */
  BscEigenpairs *pairs;      /* with one mode more than is kept, if there is one */
  size_t size, n_modes;
  char *const *labels; /* a file's, or NULL */
  pthread_mutex_t solving;
} BscBody;

/* Of all that the body depends on. */
GChecksum *bsc_body_digest(const BscStructureSource *source);

BscBody *bsc_body_get(const BscStructureSource *source, GChecksum *digest, const BscStop *stop,
                      GError **error);
void bsc_body_unref(BscBody *body);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscBody, bsc_body_unref)

typedef struct {
  size_t dofs, modes;
} BscBodySize;

/* For matrices or a file of modes, of which all modes are kept. A large one is refused unread.
 * They are reduced to be counted. A few rows in the scenario itself take no time, and never stop.
 */
gboolean bsc_body_count(const BscStructureSource *source, BscBodySize *out, const BscStop *stop,
                        GError **error);

/* The stiffness of a link that the modes include: its slope at rest, if that is positive. */
double bsc_body_link_stiffness(const BscStructureOptions *options, size_t link);

/* The part of the static deflection under a load that the kept modes miss. */
void bsc_body_residual(BscBody *body, const double *load, double *out);
