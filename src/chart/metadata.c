#include "chart/metadata.h"

#include "base/error.h"
#include "base/file.h"
#include "chart/export.h"

#include <math.h>
#include <string.h>
#include <zlib.h>

#define ELEMENT "bayescope:scenario"

static const char png_signature[] = "\x89PNG\r\n\x1a\n";

/* An iTXt chunk's keyword, then: not compressed, no language, no translated keyword. */
static const char text_header[] = "Bayescope scenario\0\0\0\0";

enum { SIGNATURE_SIZE = 8, CHUNK_OVERHEAD = 12, HEADER_END = SIGNATURE_SIZE + CHUNK_OVERHEAD + 13 };

/* Base64, because XML can hold neither control characters nor a bare carriage return, and editors
 * reflow white space. */
void bsc_metadata_add_to_svg(GString *svg, const char *text) {
  g_autofree char *encoded = g_base64_encode((const guchar *)text, strlen(text));
  g_string_append_printf(svg,
                         "<metadata><" ELEMENT " xmlns:bayescope=\"urn:bayescope:figure\" "
                         "encoding=\"base64\">%s</" ELEMENT "></metadata>\n",
                         encoded);
}

static void append_number(GString *out, size_t value) {
  guint32 big_endian = GUINT32_TO_BE((guint32)value);
  g_string_append_len(out, (const char *)&big_endian, sizeof big_endian);
}

static size_t read_number(const char *data) {
  guint32 big_endian;
  memcpy(&big_endian, data, sizeof big_endian);
  return GUINT32_FROM_BE(big_endian);
}

static size_t checksum(const char *data, size_t size) {
  return crc32_z(0, (const Bytef *)data, size);
}

/* `chunk` is the type followed by the data. */
static void append_chunk(GString *out, const GString *chunk) {
  append_number(out, chunk->len - 4);
  g_string_append_len(out, chunk->str, (gssize)chunk->len);
  append_number(out, checksum(chunk->str, chunk->len));
}

void bsc_metadata_add_to_png(GByteArray *png, const char *text, double dpi) {
  g_autoptr(GString) head = g_string_new_len((const char *)png->data, HEADER_END);
  g_autoptr(GString) chunk = g_string_new("pHYs");
  size_t per_metre = (size_t)lround(dpi / 0.0254);
  append_number(chunk, per_metre);
  append_number(chunk, per_metre);
  append_chunk(head, g_string_append_c(chunk, 1));
  if (text) {
    g_string_append_len(g_string_assign(chunk, "iTXt"), text_header, sizeof text_header);
    append_chunk(head, g_string_append(chunk, text));
  }
  g_byte_array_remove_range(png, 0, HEADER_END);
  g_byte_array_prepend(png, (const guint8 *)head->str, (guint)head->len);
}

/* The readers give NULL if there is no text, and set `damaged` if there was one. */
static char *read_png(const char *data, size_t size, gboolean *damaged) {
  for (size_t at = SIGNATURE_SIZE; size - at >= CHUNK_OVERHEAD;) {
    size_t length = read_number(data + at);
    const char *type = data + at + 4, *body = type + 4;
    *damaged = length > size - at - CHUNK_OVERHEAD;
    if (*damaged)
      return NULL;
    if (memcmp(type, "iTXt", 4) == 0 && length >= sizeof text_header &&
        memcmp(body, text_header, sizeof text_header) == 0) {
      *damaged = checksum(type, length + 4) != read_number(body + length);
      return *damaged ? NULL : g_strndup(body + sizeof text_header, length - sizeof text_header);
    }
    at += CHUNK_OVERHEAD + length;
  }
  return NULL;
}

static char *read_svg(const char *data, size_t size, gboolean *damaged) {
  g_autofree char *svg = g_strndup(data, size);
  char *start = strstr(svg, "<" ELEMENT);
  if (!start)
    return NULL;
  start = strchr(start, '>');
  char *end = start ? strstr(start, "</" ELEMENT) : NULL;
  *damaged = !end;
  if (!end)
    return NULL;
  *end = '\0';
  gsize length;
  g_autofree guchar *decoded = g_base64_decode(start + 1, &length);
  return g_strndup((const char *)decoded, length);
}

char *bsc_figure_read_metadata(GBytes *file, GError **error) {
  gsize size;
  const char *data = g_bytes_get_data(file, &size);
  gboolean damaged = FALSE;
  g_autofree char *text = NULL;
  if (size >= SIGNATURE_SIZE && memcmp(data, png_signature, SIGNATURE_SIZE) == 0)
    text = read_png(data, size, &damaged);
  else if (size)
    text = read_svg(data, size, &damaged);
  if (text && g_utf8_validate(text, -1, NULL))
    return g_steal_pointer(&text);
  if (text || damaged)
    bsc_fail(error, _("The figure is damaged, and its scenario cannot be read."));
  else
    bsc_fail(error, _("The file carries no scenario. Only SVG and PNG figures exported by "
                      "Bayescope can be opened."));
  return NULL;
}

char *bsc_metadata_load(const char *path, GError **error) {
  enum { MOST_FIGURE_BYTES = 200000000 };
  g_autoptr(GBytes) bytes = bsc_file_read(path, MOST_FIGURE_BYTES, error);
  char *text = bytes ? bsc_figure_read_metadata(bytes, error) : NULL;
  if (bytes && !text)
    g_prefix_error(error, "%s: ", path);
  return text;
}
