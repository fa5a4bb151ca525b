#include "records/matrix-file.h"

#include "base/error.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "records/dof-labels.h"
#include "records/foreign.h"
#include "records/matrix-format.h"

/* The first that recognises a file reads it. Binary formats come first, and the last takes all. */
static const BscMatrixFormat *const formats[] = {
    &bsc_matrix_format_mat,    &bsc_matrix_format_npy,    &bsc_matrix_format_npz,
    &bsc_matrix_format_market, &bsc_matrix_format_octave, &bsc_matrix_format_harwell,
    &bsc_matrix_format_dmig,   &bsc_matrix_format_table,
};

static void free_named(gpointer data) {
  BscNamedMatrix *named = data;
  g_free(named->name);
  bsc_sparse_unref(named->matrix);
  g_free(named);
}

static char *decode(const BscSource *source, GBytes *bytes, GError **error) {
  /* What a reader builds from text is several times its size, before it can check anything. */
  if (!bsc_check_numbers_not_foreign(source, error) ||
      !bsc_memory_check_room(4 * (double)source->size, NULL, _("a matrix this large"), error))
    return NULL;
  char *text = bsc_text_decode(bytes, error);
  if (!text && bsc_source_is_binary(source)) {
    g_clear_error(error);
    bsc_fail(error, _("this file holds binary data in a format that is not known; export the "
                      "matrix as text, such as Matrix Market"));
  }
  return text;
}

static gboolean fill(BscMatrixShelf *shelf, const char *path, GBytes *bytes, GError **error) {
  BscSource source = {.path = path, .options = &(BscReadOptions){0}};
  source.bytes = g_bytes_get_data(bytes, &source.size);
  g_autofree char *text = NULL;
  for (const BscMatrixFormat *const *format = formats;; format++) {
    if ((*format)->is_text && !text)
      source.text = text = decode(&source, bytes, error);
    if ((*format)->is_text && !text)
      return FALSE;
    if ((*format)->recognise(&source))
      return (*format)->read(&source, shelf, error);
  }
}

static void name_file(const char *path, GError **error) {
  g_autofree char *shown = g_filename_display_name(path);
  g_prefix_error(error, "%s: ", shown);
}

static GPtrArray *read_all(const char *path, const char *wanted, GError **error) {
  g_autoptr(GBytes) bytes = bsc_file_read(path, BSC_RECORD_MAX_BYTES, error);
  if (!bytes)
    return NULL;
  g_autoptr(GPtrArray) matrices = g_ptr_array_new_with_free_func(free_named);
  if (fill(&(BscMatrixShelf){wanted, NULL, matrices}, path, bytes, error) &&
      (wanted || matrices->len || bsc_fail(error, _("this file holds no square real matrix"))))
    return g_steal_pointer(&matrices);
  name_file(path, error);
  return NULL;
}

static const BscNamedMatrix *named_at(const GPtrArray *matrices, guint index) {
  return matrices->pdata[index];
}

GPtrArray *bsc_matrix_file_list(const char *path, GError **error) {
  GPtrArray *matrices = read_all(path, NULL, error);
  /* Beside real matrices, a lone number is a setting that was saved with them. */
  gboolean has_larger = FALSE;
  for (guint i = 0; matrices && i < matrices->len; i++)
    has_larger = has_larger || named_at(matrices, i)->matrix->size > 1;
  for (guint i = has_larger ? matrices->len : 0; i-- > 0;)
    if (named_at(matrices, i)->matrix->size == 1)
      g_ptr_array_remove_index(matrices, i);
  return matrices;
}

static char *list_names(const GPtrArray *matrices) {
  enum { MOST_SHOWN = 12 };
  GString *names = g_string_new(NULL);
  for (guint i = 0; i < MIN(matrices->len, MOST_SHOWN); i++)
    g_string_append_printf(names, "%s%s", i ? ", " : "", named_at(matrices, i)->name);
  return g_string_free(g_string_append(names, matrices->len > MOST_SHOWN ? ", …" : ""), FALSE);
}

BscSparse *bsc_matrix_file_read(const char *path, const char *name, GError **error) {
  name = name && *name ? name : NULL;
  if (name) {
    g_autoptr(GPtrArray) alike = read_all(path, name, error);
    if (!alike)
      return NULL;
    for (guint i = 0; i < alike->len; i++) {
      const BscNamedMatrix *named = named_at(alike, i);
      if (g_str_equal(named->name, name) || (alike->len == 1 && *named->name))
        return bsc_sparse_ref(named->matrix);
    }
  }
  g_autoptr(GPtrArray) all = bsc_matrix_file_list(path, error);
  if (!all)
    return NULL;
  if (!name && all->len == 1)
    return bsc_sparse_ref(named_at(all, 0)->matrix);
  g_autofree char *names = list_names(all);
  if (!name)
    bsc_fail(error, _("this file holds several matrices; name one of %s"), names);
  else if (*names)
    bsc_fail(error, _("this file has no square matrix “%s”, only %s"), name, names);
  else
    bsc_fail(error, _("this file holds one matrix, which has no name; leave out “%s”"), name);
  name_file(path, error);
  return NULL;
}

/* Moves a matrix to the places that its labels have among `keys`, or for NULL only enlarges it. */
static void place(BscSparse **matrix, size_t size, const GArray *keys) {
  g_autoptr(BscSparse) old = *matrix;
  g_autofree size_t *places = g_new(size_t, old->size);
  for (size_t i = 0; i < old->size; i++)
    places[i] = keys ? bsc_dof_keys_find(keys, bsc_dof_key_of(old->labels[i])) : i;
  g_autoptr(GArray) triplets = bsc_triplets_new();
  for (size_t i = 0; i < old->size; i++)
    for (size_t k = old->starts[i]; k < old->starts[i + 1]; k++)
      bsc_triplets_add(triplets, places[i], places[old->columns[k]], old->values[k]);
  *matrix = bsc_sparse_new(size, triplets);
  (*matrix)->labels = keys ? bsc_dof_keys_name(keys) : NULL;
}

static void unite_labels(BscSparse **matrices, size_t count) {
  g_autoptr(GArray) keys = g_array_new(FALSE, FALSE, sizeof(BscDofKey));
  for (size_t m = 0; m < count; m++)
    for (size_t i = 0; matrices[m] && matrices[m]->labels && i < matrices[m]->size; i++)
      g_array_append_vals(keys, &(BscDofKey){bsc_dof_key_of(matrices[m]->labels[i])}, 1);
  bsc_dof_keys_settle(keys);
  for (size_t m = 0; m < count; m++)
    if (matrices[m] && matrices[m]->labels && matrices[m]->size != keys->len)
      place(&matrices[m], keys->len, keys);
}

gboolean bsc_matrices_align(BscSparse **matrices, const char *const *names, size_t count,
                            GError **error) {
  enum { NODE_DOFS = 6 };
  unite_labels(matrices, count);
  size_t largest = 0, size = 0;
  for (size_t m = 0; m < count; m++)
    if (matrices[m] && matrices[m]->size > size)
      largest = m, size = matrices[m]->size;
  for (size_t m = 0; m < count; m++) {
    if (!matrices[m] || matrices[m]->size == size)
      continue;
    /* A mass or stiffness that lacks more than its last node belongs to another model. */
    if (!matrices[m]->open_ended || (m < 2 && matrices[m]->size + NODE_DOFS < size)) {
      const gboolean own = largest < 2;
      const size_t odd = own ? m : largest, other = own ? largest : m;
      return bsc_fail_at(error, names[odd], _("%s has %zu rows, but %s has %zu"), names[odd],
                         own ? matrices[m]->size : size, names[other],
                         own ? size : matrices[m]->size);
    }
    place(&matrices[m], size, NULL);
  }
  return TRUE;
}
