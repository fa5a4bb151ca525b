/* NumPy's NPY: a Python dictionary that describes one array, then the array's bytes. */
#include "records/npy.h"

#include "base/error.h"
#include "base/memory.h"

#include <string.h>

/* An array that is wider than this, and than it is long, has one signal a row. */
enum { MOST_PLAIN_COLUMNS = 16, LONGEST_HEADER = 1 << 20, MAGIC_SIZE = 6 };

typedef struct {
  char *name; /* NULL in a plain array */
  BscSampleType type;
  size_t offset;
} Field;

static gboolean recognise_npy(const BscSource *source) {
  return g_str_has_prefix(source->bytes, "\x93NUMPY");
}

static void clear_field(gpointer field) {
  g_free(((Field *)field)->name);
}

/* The first group of the pattern's first match, or NULL. */
static char *find(const char *pattern, const char *text) {
  g_autoptr(GRegex) regex = g_regex_new(pattern, 0, 0, NULL);
  g_autoptr(GMatchInfo) match = NULL;
  return g_regex_match(regex, text, 0, &match) ? g_match_info_fetch(match, 1) : NULL;
}

static gboolean parse_type(const char *code, BscSampleType *type, GError **error) {
  if (strlen(code) != 3 || !strchr("<>|", code[0]) || !strchr("fiub", code[1]) ||
      !strchr(code[1] == 'f' ? "48" : "1248", code[2]))
    return bsc_fail(error, _("the array is of type “%s”; save it as real numbers, such as float64"),
                    code);
  type->kind = code[1] == 'f'   ? BSC_SAMPLE_FLOAT
               : code[1] == 'i' ? BSC_SAMPLE_SIGNED
                                : BSC_SAMPLE_UNSIGNED;
  type->size = (unsigned)(code[2] - '0');
  type->big_endian = code[0] == '>';
  return TRUE;
}

/* Reads '<f8', or a structured array's [('t', '<f8'), ('a', '<f4')]. */
static gboolean parse_fields(const char *header, GArray *fields, size_t *item_size,
                             GError **error) {
  g_autofree char *plain = find("'descr':\\s*'([^']*)'", header);
  g_autofree char *list =
      plain ? g_strdup_printf("('', '%s')", plain) : find("'descr':\\s*\\[(.*)\\]", header);
  g_autoptr(GRegex) regex = g_regex_new("\\G[ ,]*\\('([^']*)',\\s*'([^']*)'\\)", 0, 0, NULL);
  g_autoptr(GMatchInfo) match = NULL;
  int end = 0;
  for (g_regex_match(regex, list ? list : "", 0, &match); g_match_info_matches(match);
       g_match_info_next(match, NULL)) {
    g_autofree char *code = g_match_info_fetch(match, 2);
    Field field = {.offset = *item_size};
    if (!parse_type(code, &field.type, error))
      return FALSE;
    field.name = plain ? NULL : g_match_info_fetch(match, 1);
    *item_size += field.type.size;
    g_array_append_val(fields, field);
    g_match_info_fetch_pos(match, 0, NULL, &end);
  }
  return (end > 0 && list && !list[end]) ||
         bsc_fail(error, _("the array's type is not one of plain numbers"));
}

/* Dimensions of one, as in (n, 1, 3), are left out. With `fold`, the second takes in the rest. */
static gboolean parse_shape(const char *header, gboolean fold, size_t shape[2], GError **error) {
  g_autofree char *text = find("'shape':\\s*\\(([0-9L, ]*)\\)", header);
  if (!text)
    return bsc_fail(error, _("the NPY header is damaged"));
  shape[0] = shape[1] = 1;
  size_t rank = 0;
  for (char *c = text; *(c += strspn(c, "L, "));) {
    const size_t length = g_ascii_strtoull(c, &c, 10);
    if (length == 1)
      continue;
    if (rank < 2)
      shape[rank++] = length;
    else if (!fold || !g_size_checked_mul(&shape[1], shape[1], length))
      return bsc_fail(error, _("the array has more than two dimensions"));
  }
  return TRUE;
}

/* Returns the header as UTF-8, and sets where the array starts. */
static char *read_header(const BscSource *source, size_t *offset) {
  if (source->size < MAGIC_SIZE + 6)
    return NULL;
  const char version = source->bytes[MAGIC_SIZE];
  const BscSampleType type = {BSC_SAMPLE_UNSIGNED, version == 1 ? 2 : 4, FALSE};
  const size_t start = MAGIC_SIZE + 2 + type.size;
  double length = 0;
  bsc_samples_decode(type, source->bytes + MAGIC_SIZE + 2, 0, 1, &length);
  *offset = start + (size_t)length;
  if (length > LONGEST_HEADER || *offset > source->size)
    return NULL;
  return g_convert(source->bytes + start, (gssize)length, "UTF-8",
                   version >= 3 ? "UTF-8" : "ISO-8859-1", NULL, NULL, NULL);
}

static gboolean read_npy(const BscSource *source, BscDraft *draft, GError **error) {
  size_t offset = 0, item_size = 0, shape[2] = {0};
  g_autofree char *header = read_header(source, &offset);
  if (!header)
    return bsc_fail(error, _("the NPY header is damaged"));
  g_autoptr(GArray) fields = g_array_new(FALSE, FALSE, sizeof(Field));
  g_array_set_clear_func(fields, clear_field);
  if (!parse_fields(header, fields, &item_size, error) || !parse_shape(header, FALSE, shape, error))
    return FALSE;
  draft->unnamed = g_array_index(fields, Field, 0).name == NULL;
  if (!draft->unnamed && shape[1] != 1)
    return bsc_fail(error, _("the array has more than two dimensions"));

  g_autofree char *fortran = find("'fortran_order':\\s*(True)", header);
  const size_t strides[] = {fortran ? item_size : item_size * shape[1],
                            fortran ? item_size * shape[0] : item_size};
  const size_t along = shape[1] > shape[0] && shape[1] > MOST_PLAIN_COLUMNS;
  const size_t rows = shape[along], columns = draft->unnamed ? shape[!along] : fields->len;
  if (!bsc_check_record_size(rows, columns, error))
    return FALSE;
  if (shape[0] * shape[1] * item_size > source->size - offset)
    return bsc_fail(error, _("the file ends before the %zu rows that its header promises"), rows);
  if (along)
    bsc_record_note(
        draft->record,
        _("The array is wider than it is long, so each of its rows was taken as a signal."));
  draft->record->rows = rows;
  for (size_t i = 0; rows > 0 && i < columns; i++) {
    const Field *field = &g_array_index(fields, Field, draft->unnamed ? 0 : i);
    const size_t start = offset + (draft->unnamed ? i * strides[!along] : field->offset);
    bsc_samples_decode(field->type, source->bytes + start, strides[along], rows,
                       bsc_record_add_column(draft->record, field->name ? field->name : "", NULL));
    if (!bsc_source_advance(source, (double)(i + 1) / (double)columns, error))
      return FALSE;
  }
  return TRUE;
}

double *bsc_npy_read_plain(const BscSource *source, gboolean fold, size_t shape[2],
                           GError **error) {
  size_t offset = 0;
  g_autofree char *header = recognise_npy(source) ? read_header(source, &offset) : NULL;
  g_autofree char *code = header ? find("'descr':\\s*'([^']*)'", header) : NULL;
  if (!code) {
    bsc_fail(error, "%s",
             header ? _("the array's type is not one of plain numbers")
                    : _("the NPY header is damaged"));
    return NULL;
  }
  BscSampleType type = {0};
  g_autofree char *fortran = find("'fortran_order':\\s*(True)", header);
  if (!parse_type(code, &type, error) || !parse_shape(header, fold && !fortran, shape, error))
    return NULL;
  const double count = (double)shape[0] * (double)shape[1];
  if (count * type.size > (double)(source->size - offset)) {
    bsc_fail(error, _("the file ends before the %zu rows that its header promises"), shape[0]);
    return NULL;
  }
  if (!bsc_memory_check(8 * count, NULL, _("a matrix this large"), error))
    return NULL;
  double *values = g_new(double, (size_t)count + 1);
  for (size_t i = 0; count > 0 && i < shape[0]; i++)
    bsc_samples_decode(type, source->bytes + offset + i * type.size * (fortran ? 1 : shape[1]),
                       type.size * (fortran ? shape[0] : 1), shape[1], values + i * shape[1]);
  return values;
}

const BscFormat bsc_format_npy = {N_("NumPy array"), FALSE, recognise_npy, read_npy};
