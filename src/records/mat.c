/* Records in MATLAB files. */
#include "base/error.h"
#include "records/mat-file.h"

typedef struct {
  BscMatFile *file;
  BscVariables *chosen;
} Reader;

/* Reads the sizes alone, to find the record's length and check it against the limits. */
static gboolean survey(Reader *reader, BscRecord *record, GError **error) {
  for (guint k = 0; k < reader->file->outlines->len; k++) {
    g_autoptr(GArray) leaves = bsc_mat_leaves(reader->file->outlines->pdata[k]);
    for (guint i = 0; i < leaves->len; i++)
      bsc_variables_survey(reader->chosen, &g_array_index(leaves, BscMatLeaf, i).array);
  }
  const size_t values = bsc_variables_settle(reader->chosen, record, error);
  if (record->rows == 0 && reader->file->is_suspect) {
    g_clear_error(error);
    return bsc_mat_fail_damaged(error);
  }
  return values > 0 && (values <= reader->file->bytes || bsc_mat_fail_damaged(error));
}

static gboolean take_leaf(Reader *reader, const BscMatLeaf *leaf, BscRecord *record,
                          GError **error) {
  const BscArray *array = &leaf->array;
  if (!array->data || leaf->variable->nbytes < array->rows * array->columns * array->type.size)
    return bsc_mat_fail_damaged(error);
  if (!bsc_check_record_size(record->rows, record->n_columns + array->columns, error))
    return FALSE;
  bsc_variables_take(reader->chosen, array, record);
  return TRUE;
}

static gboolean read_variable(Reader *reader, matvar_t *outline, BscRecord *record,
                              GError **error) {
  g_autoptr(GArray) leaves = bsc_mat_leaves(outline);
  gboolean wanted = FALSE;
  double claimed = 0;
  for (guint i = 0; i < leaves->len; i++) {
    const BscMatLeaf *leaf = &g_array_index(leaves, BscMatLeaf, i);
    claimed += (double)bsc_mat_count(leaf->variable);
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
  g_autoptr(GArray) filled = bsc_mat_load(reader->file, outline, error);
  gboolean ok = filled != NULL;
  for (guint i = 0; ok && i < filled->len; i++)
    if (bsc_variables_wants(reader->chosen, &g_array_index(filled, BscMatLeaf, i).array))
      ok = take_leaf(reader, &g_array_index(filled, BscMatLeaf, i), record, error);
  return ok;
}

static gboolean read_mat(const BscSource *source, BscDraft *draft, GError **error) {
  g_autoptr(BscMatFile) file = bsc_mat_open(source, error);
  if (!file)
    return FALSE;
  g_autoptr(BscVariables) chosen = bsc_variables_new();
  Reader reader = {file, chosen};
  BscRecord *record = draft->record;
  if (!survey(&reader, record, error))
    return FALSE;
  for (guint i = 0; i < file->outlines->len; i++)
    if (!read_variable(&reader, file->outlines->pdata[i], record, error) ||
        !bsc_source_advance(source, (double)(i + 1) / file->outlines->len, error))
      return FALSE;
  return bsc_variables_finish(reader.chosen, draft, error);
}

const BscFormat bsc_format_mat = {N_("MATLAB file"), FALSE, bsc_mat_recognise, read_mat};
