#include "records/mat-file.h"

#include "base/error.h"
#include "base/library.h"
#include "records/mat-check.h"

#include <string.h>

#define MATIO_FUNCTIONS(F)                                                                         \
  F(Mat_LogInitFunc)                                                                               \
  F(Mat_Open)                                                                                      \
  F(Mat_Close)                                                                                     \
  F(Mat_VarReadNextInfo)                                                                           \
  F(Mat_VarRead)                                                                                   \
  F(Mat_VarFree)                                                                                   \
  F(Mat_VarGetNumberOfFields)                                                                      \
  F(Mat_VarGetStructFieldByIndex)

static struct {
  MATIO_FUNCTIONS(BSC_SYMBOL_MEMBER)
  gboolean complained; /* libmatio reports some damage only to its log */
} matio;

/* Guards `matio`, and HDF5, which may not be built for threads. */
static GMutex matio_mutex;

#if MATIO_VERSION >= 1527
typedef const char *LogText;
#else
typedef char *LogText;
#endif

static void on_log(int level, G_GNUC_UNUSED LogText message) {
  matio.complained |= (level & (MATIO_LOG_LEVEL_ERROR | MATIO_LOG_LEVEL_CRITICAL)) != 0;
}

static gboolean load_matio(GError **error) {
#define SYMBOL(function) BSC_SYMBOL(matio, function)
  static const BscSymbol symbols[] = {MATIO_FUNCTIONS(SYMBOL){0}};
  if (!bsc_library_load(BSC_MATIO_LIBRARY, symbols, error))
    return FALSE;
  matio.Mat_LogInitFunc("bayescope", on_log);
  return TRUE;
}

/* Level 4 has no signature, but starts with a small 32-bit code. */
gboolean bsc_mat_recognise(const BscSource *source) {
  g_autofree char *path = g_ascii_strdown(source->path, -1);
  if (source->size >= BSC_MAT_HEADER_SIZE && g_str_has_prefix(source->bytes, "MATLAB ") &&
      strlen(source->bytes) < BSC_MAT_HEADER_SIZE)
    return TRUE;
  if (source->size < BSC_MAT_HEADER_SIZE && g_str_has_prefix(source->bytes, "MATLAB 5.0 MAT-file"))
    return TRUE;
  return g_str_has_suffix(path, ".mat") && source->size > 20 && memchr(source->bytes, 0, 4);
}

static gboolean sample_type(const matvar_t *variable, BscSampleType *type) {
  static const BscSampleType types[] = {
      [MAT_C_DOUBLE] = {BSC_SAMPLE_FLOAT, 8}, [MAT_C_SINGLE] = {BSC_SAMPLE_FLOAT, 4},
      [MAT_C_INT8] = {BSC_SAMPLE_SIGNED, 1},  [MAT_C_UINT8] = {BSC_SAMPLE_UNSIGNED, 1},
      [MAT_C_INT16] = {BSC_SAMPLE_SIGNED, 2}, [MAT_C_UINT16] = {BSC_SAMPLE_UNSIGNED, 2},
      [MAT_C_INT32] = {BSC_SAMPLE_SIGNED, 4}, [MAT_C_UINT32] = {BSC_SAMPLE_UNSIGNED, 4},
      [MAT_C_INT64] = {BSC_SAMPLE_SIGNED, 8}, [MAT_C_UINT64] = {BSC_SAMPLE_UNSIGNED, 8}};
  if (variable->class_type >= G_N_ELEMENTS(types))
    return FALSE;
  *type = types[variable->class_type];
  type->big_endian = G_BYTE_ORDER == G_BIG_ENDIAN;
  return type->size > 0 && !variable->isComplex && variable->rank >= 2 && variable->dims;
}

static void clear_leaf(gpointer data) {
  BscMatLeaf *leaf = data;
  g_free(leaf->array.name);
  g_free(leaf->array.label);
}

size_t bsc_mat_count(const matvar_t *variable) {
  size_t count = 1;
  for (int i = 0; variable->dims && i < variable->rank; i++)
    if (!g_size_checked_mul(&count, count, variable->dims[i]))
      return G_MAXSIZE;
  return count;
}

/* The text of a row of characters that has been read; else NULL. */
static char *text_of(const matvar_t *variable) {
  if (!variable || variable->class_type != MAT_C_CHAR || !variable->data || variable->nbytes == 0)
    return NULL;
  if (variable->data_size == 2)
    return g_utf16_to_utf8(variable->data, (glong)(variable->nbytes / 2), NULL, NULL, NULL);
  return g_utf8_make_valid(variable->data, (gssize)variable->nbytes);
}

/* Puts the fields of one element of a struct into the list, from `place` on. */
static guint insert_fields(GArray *leaves, guint place, const BscMatLeaf *parent, size_t element) {
  const gboolean several = bsc_mat_count(parent->variable) > 1;
  g_autofree char *stem = several ? g_strdup_printf("%s(%zu)", parent->array.name, element + 1)
                                  : g_strdup(parent->array.name);
  g_autofree char *label = NULL;
  guint values = G_MAXUINT;
  for (unsigned i = 0; i < matio.Mat_VarGetNumberOfFields(parent->variable); i++) {
    matvar_t *field = matio.Mat_VarGetStructFieldByIndex(parent->variable, i, element);
    if (!field || !field->name)
      continue;
    g_autofree char *name = g_utf8_make_valid(field->name, -1);
    if (!label && g_str_equal(name, "label"))
      label = text_of(field);
    values = g_str_equal(name, "values") ? place : values;
    const BscMatLeaf leaf = {
        {g_strconcat(stem, ".", name, NULL), .is_inner = several || parent->array.is_inner}, field};
    g_array_insert_vals(leaves, place++, &leaf, 1);
  }
  if (values != G_MAXUINT)
    g_array_index(leaves, BscMatLeaf, values).array.label = g_steal_pointer(&label);
  return place;
}

/* A long struct array is a list of records, not of signals. */
GArray *bsc_mat_leaves(matvar_t *root) {
  enum { MOST_ELEMENTS = 256 };
  GArray *leaves = g_array_new(FALSE, TRUE, sizeof(BscMatLeaf));
  g_array_set_clear_func(leaves, clear_leaf);
  g_array_append_vals(
      leaves, &(BscMatLeaf){{g_utf8_make_valid(root->name ? root->name : "", -1)}, root}, 1);
  for (guint i = 0; i < leaves->len;) {
    BscMatLeaf *leaf = &g_array_index(leaves, BscMatLeaf, i);
    const matvar_t *variable = leaf->variable;
    const size_t count = bsc_mat_count(variable);
    if (variable->class_type != MAT_C_STRUCT || count == 0 || count > MOST_ELEMENTS ||
        !variable->data) {
      if (sample_type(variable, &leaf->array.type))
        bsc_array_set_shape(&leaf->array, variable->dims, (size_t)variable->rank);
      leaf->array.data = variable->data;
      i++;
      continue;
    }
    const BscMatLeaf parent = *leaf;
    guint place = i + 1;
    for (size_t element = 0; element < count; element++)
      place = insert_fields(leaves, place, &parent, element);
    g_array_remove_index(leaves, i);
  }
  return leaves;
}

gboolean bsc_mat_fail_damaged(GError **error) {
  return bsc_fail(error, _("the MAT file is damaged or cut short"));
}

BscMatFile *bsc_mat_open(const BscSource *source, GError **error) {
  if (!g_file_test(source->path, G_FILE_TEST_IS_REGULAR)) {
    bsc_fail(error, _("a MAT file cannot be read from a pipe"));
    return NULL;
  }
  g_mutex_lock(&matio_mutex);
  g_autoptr(BscMatFile) file = g_new0(BscMatFile, 1);
  file->outlines = g_ptr_array_new();
  if (!load_matio(error))
    return NULL;
  matio.complained = FALSE;
  file->bytes = bsc_mat_sound_size(source);
  file->file = file->bytes == 0 ? NULL : matio.Mat_Open(source->path, MAT_ACC_RDONLY);
  if (!file->file) {
    bsc_mat_fail_damaged(error);
    return NULL;
  }
  for (matvar_t *variable; (variable = matio.Mat_VarReadNextInfo(file->file)) != NULL;)
    g_ptr_array_add(file->outlines, variable);
  file->is_suspect = matio.complained;
  return g_steal_pointer(&file);
}

void bsc_mat_close(BscMatFile *file) {
  for (guint i = 0; i < file->outlines->len; i++)
    matio.Mat_VarFree(file->outlines->pdata[i]);
  g_ptr_array_unref(file->outlines);
  if (file->loaded)
    matio.Mat_VarFree(file->loaded);
  if (file->file)
    matio.Mat_Close(file->file);
  g_free(file);
  g_mutex_unlock(&matio_mutex);
}

GArray *bsc_mat_load(BscMatFile *file, const matvar_t *outline, GError **error) {
  if (file->loaded)
    matio.Mat_VarFree(file->loaded);
  matio.complained = FALSE;
  file->loaded = matio.Mat_VarRead(file->file, outline->name);
  if (file->loaded && !matio.complained)
    return bsc_mat_leaves(file->loaded);
  bsc_mat_fail_damaged(error);
  return NULL;
}
