#include "models/structure/body.h"

#include "base/error.h"
#include "base/file.h"
#include "models/structure/cache.h"
#include "models/structure/frame.h"
#include "models/structure/matrices.h"
#include "models/structure/settings.h"
#include "numerics/dot.h"

#include <glib/gstdio.h>
#include <math.h>
#include <string.h>

/* Without "modes", files are read while the scenario is made, so they must be small. */
enum { MOST_BYTES_TO_COUNT = 4 * 1000 * 1000, MOST_QUICK_ROWS = 50 };

double bsc_body_link_stiffness(const BscStructureOptions *options, size_t link) {
  const BscDofOptions *law = &options->links.items[link].law;
  return options->has_shapes ? 0 : fmax(law->k + law->kh, 0);
}

static void digest_file(GChecksum *digest, const char *folder, const char *file) {
  g_autofree char *path = file ? bsc_file_resolve(folder, file) : NULL;
  bsc_digest_add_text(digest, file ? "file" : NULL);
  if (path)
    bsc_digest_add_file(digest, path);
}

static void digest_matrix(GChecksum *digest, const char *folder, const BscMatrixOptions *matrix) {
  digest_file(digest, folder, matrix->file);
  bsc_digest_add_text(digest, matrix->name);
  BSC_DIGEST_VALUE(digest, matrix->rows.count);
  for (size_t i = 0; i < matrix->rows.count; i++)
    BSC_DIGEST_LIST(digest, matrix->rows.items[i]);
}

static void digest_frame(GChecksum *digest, const BscFrameOptions *frame) {
  BSC_DIGEST_LIST(digest, frame->nodes);
  BSC_DIGEST_LIST(digest, frame->masses);
  for (const BscMemberOptions *m = frame->members.items;
       frame->members.count > 0 && m < frame->members.items + frame->members.count; m++) {
    const double values[] = {(double)m->nodes.start,
                             (double)m->nodes.end,
                             m->modulus,
                             m->area,
                             m->density,
                             m->inertia,
                             (double)m->elements,
                             m->pinned};
    BSC_DIGEST_VALUE(digest, values);
  }
  for (size_t i = 0; i < frame->supports.count; i++) {
    BSC_DIGEST_VALUE(digest, frame->supports.items[i].node);
    BSC_DIGEST_LIST(digest, frame->supports.items[i].fixed);
  }
}

static void digest_place(GChecksum *digest, const BscPlaceOptions *place) {
  const double values[] = {(double)place->number, (double)place->member, place->position,
                           place->direction};
  BSC_DIGEST_VALUE(digest, values);
  bsc_digest_add_text(digest, place->dof);
  bsc_digest_add(digest, place->weights.items, place->weights.keys.count, sizeof(double));
  for (size_t i = 0; i < place->weights.keys.count; i++)
    bsc_digest_add_text(digest, place->weights.keys.names[i]);
}

static GChecksum *digest_origin(const BscStructureSource *source) {
  const BscStructureOptions *options = &source->options;
  GChecksum *digest = bsc_digest_new();
  digest_frame(digest, &options->frame);
  digest_matrix(digest, source->folder, &options->mass);
  digest_matrix(digest, source->folder, &options->stiffness);
  digest_matrix(digest, source->folder, &options->damping);
  digest_file(digest, source->folder, options->shapes.file);
  for (size_t i = 0; i < options->shapes.list.count; i++) {
    const BscShapeOptions *mode = &options->shapes.list.items[i];
    const double values[] = {mode->frequency, mode->damping, mode->mass};
    BSC_DIGEST_VALUE(digest, values);
    BSC_DIGEST_LIST(digest, mode->shape);
  }
  for (size_t i = 0; i < options->parts.count; i++) {
    BSC_DIGEST_LIST(digest, options->parts.items[i].members);
    digest_matrix(digest, source->folder, &options->parts.items[i].stiffness);
  }
  return digest;
}

GChecksum *bsc_body_digest(const BscStructureSource *source) {
  const BscStructureOptions *options = &source->options;
  GChecksum *digest = digest_origin(source);
  BSC_DIGEST_VALUE(digest, options->modes);
  for (size_t i = 0; i < options->parts.count; i++)
    BSC_DIGEST_VALUE(digest, options->parts.items[i].value);
  for (size_t i = 0; i < options->links.count; i++) {
    const double stiffness = bsc_body_link_stiffness(options, i);
    BSC_DIGEST_VALUE(digest, stiffness);
    digest_place(digest, &options->links.items[i].at);
    digest_place(digest, &options->links.items[i].to);
  }
  return digest;
}

static void clear(gpointer data) {
  BscBody *body = data;
  g_clear_pointer(&body->set, bsc_mode_set_free);
  g_clear_pointer(&body->mass, bsc_sparse_unref);
  g_clear_pointer(&body->stiffness, bsc_sparse_unref);
  g_clear_pointer(&body->damping, bsc_sparse_unref);
  g_clear_pointer(&body->parts, g_ptr_array_unref);
  g_clear_pointer(&body->pairs, bsc_eigenpairs_free);
  pthread_mutex_destroy(&body->solving);
}

void bsc_body_unref(BscBody *body) {
  g_atomic_rc_box_release_full(body, clear);
}

static gboolean take_matrices(BscBody *body, const BscStructureSource *source, const BscStop *stop,
                              GError **error) {
  const BscStructureOptions *options = &source->options;
  body->parts = g_ptr_array_new_with_free_func((GDestroyNotify)bsc_sparse_unref);
  if (source->mesh) {
    body->mass = bsc_frame_mass(source->mesh);
    body->stiffness = bsc_frame_stiffness(source->mesh, NULL);
    for (size_t i = 0; i < options->parts.count; i++)
      g_ptr_array_add(body->parts, bsc_frame_stiffness(source->mesh, &options->parts.items[i]));
  } else {
    BscSparse *matrices[BSC_FIRST_PART + BSC_MAX_PARTS] = {0};
    if (!bsc_matrices_read(options, source->folder, matrices, stop, error))
      return FALSE;
    body->mass = matrices[BSC_MASS];
    body->stiffness = matrices[BSC_STIFFNESS];
    body->damping = matrices[BSC_DAMPING];
    body->labels = body->mass->labels;
    for (size_t i = 0; i < options->parts.count; i++)
      g_ptr_array_add(body->parts, matrices[BSC_FIRST_PART + i]);
  }
  body->size = body->mass->size;
  return TRUE;
}

static void stiffen(BscBody *body, double factor, const BscSparse *addition) {
  if (factor == 0)
    return;
  g_autoptr(BscSparse) before = body->stiffness;
  body->stiffness = bsc_sparse_add(before, factor, addition);
}

static BscSparse *spring_of(const GArray *pattern, size_t size) {
  const BscWeight *weights = (const BscWeight *)pattern->data;
  g_autoptr(GArray) triplets = bsc_triplets_new();
  for (guint i = 0; i < pattern->len; i++)
    for (guint j = 0; j < pattern->len; j++)
      if (weights[i].dof < size && weights[j].dof < size)
        bsc_triplets_add(triplets, weights[i].dof, weights[j].dof,
                         weights[i].weight * weights[j].weight);
  return bsc_sparse_new(size, triplets);
}

/* Returns the links' patterns. */
static GPtrArray *add_links(BscBody *body, const BscStructureSource *source, GError **error) {
  const BscDofs dofs = {body->size, source->mesh, body->labels};
  g_autoptr(GPtrArray) patterns = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
  for (size_t i = 0; i < source->options.links.count; i++) {
    GArray *pattern = bsc_link_pattern(&dofs, &source->options.links.items[i], error);
    if (!pattern) {
      bsc_error_nest(error, BSC_KEY("links.%zu", i));
      return NULL;
    }
    g_ptr_array_add(patterns, pattern);
    g_autoptr(BscSparse) spring = spring_of(pattern, body->size);
    stiffen(body, bsc_body_link_stiffness(&source->options, i), spring);
  }
  return g_steal_pointer(&patterns);
}

/* Combines the motions so that the link stays as it is in all but one, and drops that one. */
static size_t hold_link(const GArray *pattern, double *motions, size_t count, size_t size) {
  double largest = 0, scale = 0;
  size_t pivot = 0;
  for (size_t j = 0; j < count; j++) {
    const double drift = bsc_pattern_apply(pattern, motions + j * size, size);
    if (fabs(drift) > fabs(largest)) {
      largest = drift;
      pivot = j;
    }
  }
  for (size_t i = 0; count > 0 && i < size; i++)
    scale = fmax(scale, fabs(motions[pivot * size + i]));
  if (fabs(largest) <= 1e-6 * scale)
    return count;
  for (size_t j = 0; j < count; j++) {
    const double share = bsc_pattern_apply(pattern, motions + j * size, size) / largest;
    for (size_t i = 0; j != pivot && i < size; i++)
      motions[j * size + i] -= share * motions[pivot * size + i];
  }
  memmove(motions + pivot * size, motions + (count - 1) * size, size * sizeof *motions);
  return count - 1;
}

/* A frame may float or swing as a whole. It must not fold, except against a link. */
static gboolean check_mechanism(const BscBody *body, const BscMesh *mesh, const GPtrArray *links,
                                GError **error) {
  size_t count = body->pairs->rigid;
  g_autofree double *motions = g_memdup2(body->pairs->shapes, count * body->size * sizeof(double));
  for (guint i = 0; count > 0 && i < links->len; i++)
    count = hold_link(links->pdata[i], motions, count, body->size);
  for (size_t j = 0; j < count; j++) {
    const size_t node = bsc_frame_find_fold(mesh, motions + j * body->size);
    if (node != BSC_NONE)
      return bsc_fail_at(error, "frame",
                         _("it is a mechanism: the members at node %zu turn against each other "
                           "with nothing to resist; add a member or a support, or remove a pin"),
                         node + 1);
  }
  return TRUE;
}

static gboolean refuse_all_modes(size_t count, GError **error) {
  return bsc_fail_at(error, "modes",
                     _("is needed: the structure has %zu degrees of freedom, and at most %d modes "
                       "can be kept"),
                     count, BSC_MAX_MODES);
}

static gboolean find_modes(BscBody *body, const BscStructureSource *source, const BscStop *stop,
                           GError **error) {
  const BscStructureOptions *options = &source->options;
  if (options->modes == 0 && !source->mesh && body->size > BSC_MAX_MODES)
    return refuse_all_modes(body->size, error);
  for (size_t i = 0; i < options->parts.count; i++)
    stiffen(body, options->parts.items[i].value - 1, body->parts->pdata[i]);
  g_autoptr(GPtrArray) links = add_links(body, source, error);
  if (!links || bsc_stop_is_due(stop, error))
    return FALSE;
  g_autoptr(GError) fault = NULL;
  body->pairs = bsc_eigenpairs_new(body->stiffness, body->mass,
                                   options->modes > 0 ? options->modes + 1 : 0, stop, &fault);
  if (body->pairs)
    return !source->mesh || check_mechanism(body, source->mesh, links, error);
  if (source->mesh && !bsc_error_is_stop(fault) && g_strcmp0(bsc_error_key(fault), "modes") != 0)
    return bsc_fail_at(error, "frame", "%s", bsc_error_reason(fault));
  g_propagate_error(error, g_steal_pointer(&fault));
  return FALSE;
}

static gboolean fill(BscBody *body, const BscStructureSource *source, const BscStop *stop,
                     GError **error) {
  const BscStructureOptions *options = &source->options;
  if (options->has_shapes) {
    body->set = bsc_shapes_read(&options->shapes, source->folder, error);
    if (!body->set)
      return FALSE;
    body->size = body->set->size;
    body->labels = body->set->labels;
  } else if (!take_matrices(body, source, stop, error) || !find_modes(body, source, stop, error)) {
    return FALSE;
  }
  const size_t found = body->set ? body->set->count : body->pairs->count;
  body->n_modes = options->modes > 0 ? options->modes : found;
  if (body->n_modes > BSC_MAX_MODES)
    return refuse_all_modes(body->size, error);
  return body->n_modes <= found ||
         bsc_fail_at(error, "modes", _("the structure has only %zu"), found);
}

static gpointer make(gconstpointer source, const BscStop *stop, size_t *bytes, GError **error) {
  /* A factor has some ten times the entries of its matrix. */
  enum { BYTES_FOR_AN_ENTRY = 120 };
  g_autoptr(BscBody) body = g_atomic_rc_box_new0(BscBody);
  pthread_mutex_init(&body->solving, NULL);
  if (!fill(body, source, stop, error))
    return NULL;
  *bytes = body->size * (body->set ? body->set->count : body->pairs->count) * sizeof(double) +
           (body->set ? 0 : BYTES_FOR_AN_ENTRY * bsc_sparse_count(body->stiffness));
  return g_steal_pointer(&body);
}

BscBody *bsc_body_get(const BscStructureSource *source, GChecksum *digest, const BscStop *stop,
                      GError **error) {
  static const BscCacheClass class = {"body", make, clear};
  return bsc_cache_get(&class, digest, source, stop, error);
}

static gpointer count(gconstpointer source, const BscStop *stop, size_t *bytes, GError **error) {
  g_autoptr(GChecksum) digest = bsc_body_digest(source);
  g_autoptr(BscBody) body = bsc_body_get(source, digest, stop, error);
  *bytes = sizeof(BscBodySize);
  if (!body)
    return NULL;
  BscBodySize size = {body->size, body->n_modes};
  return g_atomic_rc_box_dup(sizeof size, &size);
}

static gboolean is_large(const char *folder, const char *file) {
  g_autofree char *path = file ? bsc_file_resolve(folder, file) : NULL;
  GStatBuf status;
  return path && g_stat(path, &status) == 0 && status.st_size > MOST_BYTES_TO_COUNT;
}

static gboolean is_quick(const BscStructureOptions *options) {
  gboolean files = options->mass.file || options->stiffness.file || options->damping.file ||
                   options->shapes.file;
  for (size_t i = 0; i < options->parts.count; i++)
    files = files || options->parts.items[i].stiffness.file;
  return !files && options->mass.rows.count <= MOST_QUICK_ROWS;
}

gboolean bsc_body_count(const BscStructureSource *source, BscBodySize *out, const BscStop *stop,
                        GError **error) {
  static const BscCacheClass class = {"size", count};
  const BscStructureOptions *options = &source->options;
  const char *const files[] = {options->mass.file, options->stiffness.file, options->damping.file,
                               options->shapes.file};
  for (size_t i = 0; i < G_N_ELEMENTS(files); i++)
    if (is_large(source->folder, files[i]))
      return bsc_fail_at(error, "modes", _("is needed for a file as large as %s"), files[i]);
  g_autoptr(GChecksum) digest = digest_origin(source);
  BscBodySize *size = bsc_cache_get(&class, digest, source, is_quick(options) ? NULL : stop, error);
  if (!size)
    return FALSE;
  *out = *size;
  g_atomic_rc_box_release(size);
  return TRUE;
}

void bsc_body_residual(BscBody *body, const double *load, double *out) {
  const BscEigenpairs *pairs = body->pairs;
  pthread_mutex_lock(&body->solving);
  bsc_eigenpairs_residual(body->pairs, load, out);
  pthread_mutex_unlock(&body->solving);
  for (size_t j = MAX(body->n_modes, pairs->rigid); j < pairs->count; j++) {
    const double *shape = pairs->shapes + j * body->size;
    bsc_add_multiple(bsc_dot(shape, load, body->size) / pairs->values[j], shape, body->size, out);
  }
}
