#include "records/mat-check.h"

#include <matio.h>
#include <string.h>

enum { WORD = 4, TAG_SIZE = 8, MOST_DEPTH = 64, MOST_INFLATED = 2 * BSC_RECORD_MAX_BYTES };

/* Some of a file's bytes. */
typedef struct {
  const char *data;
  size_t size;
  gboolean big_endian;
} Span;

static size_t word_at(Span span, size_t index) {
  double value = 0;
  bsc_samples_decode((BscSampleType){BSC_SAMPLE_UNSIGNED, WORD, span.big_endian},
                     span.data + index * WORD, WORD, 1, &value);
  return (size_t)value;
}

/* Takes the first element off `rest`. Fails if it claims more than is there. */
static gboolean take_element(Span *rest, size_t *type, Span *body) {
  if (rest->size < TAG_SIZE)
    return FALSE;
  /* Up to four bytes may stand in the tag itself, with their count beside the type. */
  const size_t packed = word_at(*rest, 0) >> 16, start = packed ? WORD : TAG_SIZE;
  *type = word_at(*rest, 0) & 0xffff;
  *body = (Span){rest->data + start, packed ? packed : word_at(*rest, 1), rest->big_endian};
  if (packed > WORD || body->size > rest->size - start)
    return FALSE;
  const size_t end = start + body->size;
  const size_t padded =
      *type == MAT_T_COMPRESSED ? end : (end + TAG_SIZE - 1) / TAG_SIZE * TAG_SIZE;
  rest->data += MIN(padded, rest->size);
  rest->size -= MIN(padded, rest->size);
  return TRUE;
}

/* Whether a cell array or a struct has room for as many members as its dimensions claim. */
static gboolean has_room(Span matrix, Span flags, Span dimensions) {
  const size_t class = flags.size >= WORD ? word_at(flags, 0) & 0xff : 0;
  double members = 1;
  for (size_t i = 0; i < dimensions.size / WORD; i++)
    members *= (double)word_at(dimensions, i);
  return (class != MAT_C_CELL && class != MAT_C_STRUCT) || members <= (double)matrix.size;
}

static gboolean is_sound_matrix(Span matrix, size_t depth) {
  Span rest = matrix, flags = {0}, body = {0};
  size_t type = 0;
  for (size_t i = 0; rest.size > 0; i++) {
    if (depth > MOST_DEPTH || !take_element(&rest, &type, &body) ||
        (type == MAT_T_MATRIX && !is_sound_matrix(body, depth + 1)) ||
        (i == 1 && !has_room(matrix, flags, body)))
      return FALSE;
    flags = i == 0 ? body : flags;
  }
  return TRUE;
}

/* Adds the size of a compressed variable to `total`, and fails if its checksum is wrong. */
static gboolean inflates(const char *data, size_t size, size_t *total) {
  enum { CHUNK = 1 << 16 };
  g_autoptr(GZlibDecompressor) inflater = g_zlib_decompressor_new(G_ZLIB_COMPRESSOR_FORMAT_ZLIB);
  g_autofree char *chunk = g_malloc(CHUNK);
  GConverterResult result = G_CONVERTER_CONVERTED;
  while (result == G_CONVERTER_CONVERTED && *total <= MOST_INFLATED) {
    size_t used = 0, written = 0;
    result = g_converter_convert(G_CONVERTER(inflater), data, size, chunk, CHUNK,
                                 G_CONVERTER_INPUT_AT_END, &used, &written, NULL);
    data += used;
    size -= used;
    *total += written;
  }
  return result != G_CONVERTER_ERROR;
}

/* A variable of level 4 has five words before its name: a code whose tens give the type of number,
 * the rows, the columns, whether it is complex, and the name's length. */
static gboolean has_sound_names(const BscSource *source) {
  enum { HEADER = 5 * WORD, CODES = 5000 };
  static const double widths[10] = {8, 4, 4, 2, 2, 1};
  for (size_t at = 0; source->size - at >= HEADER;) {
    Span header = {source->bytes + at, HEADER, FALSE};
    header.big_endian = word_at(header, 0) >= CODES;
    const double room = (double)(source->size - at - HEADER), name = (double)word_at(header, 4);
    const double numbers = widths[word_at(header, 0) / 10 % 10] * (double)word_at(header, 1) *
                           (double)word_at(header, 2) * (word_at(header, 3) ? 2 : 1);
    if (name + numbers > room)
      return name <= room;
    at += HEADER + (size_t)(name + numbers);
  }
  return TRUE;
}

/* libmatio goes by the header's last four bytes, its version and byte order, and not by its text.
 */
static gboolean has_version(const BscSource *source, char major) {
  const char little[] = {0, major, 'I', 'M'}, big[] = {major, 0, 'M', 'I'};
  if (source->size < BSC_MAT_HEADER_SIZE)
    return FALSE;
  const char *mark = source->bytes + BSC_MAT_HEADER_SIZE - WORD;
  return memcmp(mark, little, WORD) == 0 || memcmp(mark, big, WORD) == 0;
}

size_t bsc_mat_sound_size(const BscSource *source) {
  enum { LEVEL_5 = 1, HDF5 = 2 };
  if (has_version(source, HDF5))
    return G_MAXSIZE;
  if (!has_version(source, LEVEL_5))
    return g_str_has_prefix(source->bytes, "MATLAB") || !has_sound_names(source) ? 0 : source->size;
  Span rest = {source->bytes + BSC_MAT_HEADER_SIZE, source->size - BSC_MAT_HEADER_SIZE,
               source->bytes[BSC_MAT_HEADER_SIZE - 2] == 'M'};
  size_t total = source->size, type = 0;
  /* Some writers pad the file with zeros. */
  while (rest.size >= TAG_SIZE || (rest.size > 0 && rest.data[0] != 0)) {
    Span body;
    if (!take_element(&rest, &type, &body))
      return 0;
    const gboolean sound = type == MAT_T_COMPRESSED ? inflates(body.data, body.size, &total)
                           : type == MAT_T_MATRIX   ? is_sound_matrix(body, 0)
                                                    : body.size == 0;
    if (!sound)
      return 0;
  }
  return total;
}
