/* MATLAB files, through libmatio. */
#include "base/error.h"
#include "base/library.h"
#include "records/format.h"
#include "records/mat-check.h"
#include "records/variables.h"

#include <matio.h>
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
static gboolean recognise_mat(const BscSource *source) {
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

typedef struct {
  BscArray array;
  matvar_t *variable;
} Leaf;

static void clear_leaf(gpointer data) {
  Leaf *leaf = data;
  g_free(leaf->array.name);
  g_free(leaf->array.label);
}

static size_t element_count(const matvar_t *variable) {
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
static guint insert_fields(GArray *leaves, guint place, const Leaf *parent, size_t element) {
  const gboolean several = element_count(parent->variable) > 1;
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
    const Leaf leaf = {
        {g_strconcat(stem, ".", name, NULL), .is_inner = several || parent->array.is_inner}, field};
    g_array_insert_vals(leaves, place++, &leaf, 1);
  }
  if (values != G_MAXUINT)
    g_array_index(leaves, Leaf, values).array.label = g_steal_pointer(&label);
  return place;
}

/* Lists the arrays in a variable. A long struct array is a list of records, not of signals. */
static GArray *list_leaves(matvar_t *root) {
  enum { MOST_ELEMENTS = 256 };
  GArray *leaves = g_array_new(FALSE, TRUE, sizeof(Leaf));
  g_array_set_clear_func(leaves, clear_leaf);
  g_array_append_vals(leaves, &(Leaf){{g_utf8_make_valid(root->name ? root->name : "", -1)}, root},
                      1);
  for (guint i = 0; i < leaves->len;) {
    Leaf *leaf = &g_array_index(leaves, Leaf, i);
    const matvar_t *variable = leaf->variable;
    const size_t count = element_count(variable);
    if (variable->class_type != MAT_C_STRUCT || count == 0 || count > MOST_ELEMENTS ||
        !variable->data) {
      if (sample_type(variable, &leaf->array.type))
        bsc_array_set_shape(&leaf->array, variable->dims, (size_t)variable->rank);
      leaf->array.data = variable->data;
      i++;
      continue;
    }
    const Leaf parent = *leaf;
    guint place = i + 1;
    for (size_t element = 0; element < count; element++)
      place = insert_fields(leaves, place, &parent, element);
    g_array_remove_index(leaves, i);
  }
  return leaves;
}

typedef struct {
  mat_t *file;
  GPtrArray *variables; /* matvar_t, with sizes but no data */
  BscVariables *chosen;
} Reader;

static void clear_reader(Reader *reader) {
  for (guint i = 0; i < reader->variables->len; i++)
    matio.Mat_VarFree(reader->variables->pdata[i]);
  g_ptr_array_unref(reader->variables);
  if (reader->file)
    matio.Mat_Close(reader->file);
  bsc_variables_free(reader->chosen);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Reader, clear_reader)

static gboolean fail_damaged(GError **error) {
  return bsc_fail(error, _("the MAT file is damaged or cut short"));
}

/* Reads the sizes alone, to find the record's length and check it against the limits. */
static gboolean survey(Reader *reader, size_t bytes, BscRecord *record, GError **error) {
  for (matvar_t *variable; (variable = matio.Mat_VarReadNextInfo(reader->file)) != NULL;) {
    g_ptr_array_add(reader->variables, variable);
    g_autoptr(GArray) leaves = list_leaves(variable);
    for (guint i = 0; i < leaves->len; i++)
      bsc_variables_survey(reader->chosen, &g_array_index(leaves, Leaf, i).array);
  }
  const size_t values = bsc_variables_settle(reader->chosen, record, error);
  if (record->rows == 0 && matio.complained) {
    g_clear_error(error);
    return fail_damaged(error);
  }
  return values > 0 && (values <= bytes || fail_damaged(error));
}

static gboolean take_leaf(Reader *reader, const Leaf *leaf, BscRecord *record, GError **error) {
  const BscArray *array = &leaf->array;
  if (!array->data || leaf->variable->nbytes < array->rows * array->columns * array->type.size)
    return fail_damaged(error);
  if (!bsc_check_record_size(record->rows, record->n_columns + array->columns, error))
    return FALSE;
  bsc_variables_take(reader->chosen, array, record);
  return TRUE;
}

static gboolean read_variable(Reader *reader, matvar_t *outline, BscRecord *record,
                              GError **error) {
  g_autoptr(GArray) leaves = list_leaves(outline);
  gboolean wanted = FALSE;
  double claimed = 0;
  for (guint i = 0; i < leaves->len; i++) {
    const Leaf *leaf = &g_array_index(leaves, Leaf, i);
    claimed += (double)element_count(leaf->variable);
    if (bsc_variables_wants(reader->chosen, &leaf->array))
      wanted = TRUE;
    else
      bsc_variables_skip(reader->chosen, &leaf->array);
  }
  if (!wanted)
    return TRUE;
  if (claimed > BSC_RECORD_MAX_VALUES) { /* a struct is read whole */
    g_set_error(error, BSC_ERROR, BSC_ERROR_LIMIT,
                _("a struct holds more than the limit of %d values"), BSC_RECORD_MAX_VALUES);
    return FALSE;
  }
  matio.complained = FALSE;
  matvar_t *variable = matio.Mat_VarRead(reader->file, outline->name);
  if (!variable)
    return fail_damaged(error);
  gboolean ok = !matio.complained || fail_damaged(error);
  g_autoptr(GArray) filled = list_leaves(variable);
  for (guint i = 0; ok && i < filled->len; i++)
    if (bsc_variables_wants(reader->chosen, &g_array_index(filled, Leaf, i).array))
      ok = take_leaf(reader, &g_array_index(filled, Leaf, i), record, error);
  matio.Mat_VarFree(variable);
  return ok;
}

static gboolean read_mat(const BscSource *source, BscDraft *draft, GError **error) {
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&matio_mutex);
  if (!g_file_test(source->path, G_FILE_TEST_IS_REGULAR))
    return bsc_fail(error, _("a MAT file cannot be read from a pipe"));
  if (!load_matio(error))
    return FALSE;
  matio.complained = FALSE;
  const size_t bytes = bsc_mat_sound_size(source);
  g_auto(Reader) reader = {.file = bytes == 0 ? NULL : matio.Mat_Open(source->path, MAT_ACC_RDONLY),
                           .variables = g_ptr_array_new(),
                           .chosen = bsc_variables_new()};
  if (!reader.file)
    return fail_damaged(error);
  BscRecord *record = draft->record;
  if (!survey(&reader, bytes, record, error))
    return FALSE;
  for (guint i = 0; i < reader.variables->len; i++)
    if (!read_variable(&reader, reader.variables->pdata[i], record, error) ||
        !bsc_source_advance(source, (double)(i + 1) / reader.variables->len, error))
      return FALSE;
  return bsc_variables_finish(reader.chosen, draft, error);
}

const BscFormat bsc_format_mat = {N_("MATLAB file"), FALSE, recognise_mat, read_mat};
