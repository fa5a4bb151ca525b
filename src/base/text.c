#include "base/text.h"

#include "base/error.h"

#include <string.h>

enum { SNIFFED_BYTES = 4096, END_OF_FILE = 0x1a };

static const char western[] = "windows-1252";

/* The encoding that a byte-order mark declares, which is then skipped. */
static const char *take_mark(const char **data, size_t *size) {
  static const struct {
    const char *mark;
    size_t size;
    const char *encoding;
  } marks[] = {
      {"\xff\xfe\0\0", 4, "UTF-32LE"}, {"\0\0\xfe\xff", 4, "UTF-32BE"}, {"\xff\xfe", 2, "UTF-16LE"},
      {"\xfe\xff", 2, "UTF-16BE"},     {"\xef\xbb\xbf", 3, "UTF-8"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(marks); i++) {
    if (*size >= marks[i].size && memcmp(*data, marks[i].mark, marks[i].size) == 0) {
      *data += marks[i].size;
      *size -= marks[i].size;
      return marks[i].encoding;
    }
  }
  return NULL;
}

/* Records and scenarios are mostly ASCII, whose zero bytes show the width and the order. */
static const char *wide_encoding(const char *data, size_t size) {
  const size_t count = MIN(size, SNIFFED_BYTES);
  size_t zeros[4] = {0}, totals[4] = {0};
  for (size_t i = 0; i < count; i++) {
    zeros[i % 4] += data[i] == 0;
    totals[i % 4]++;
  }
  unsigned pattern = 0;
  for (unsigned i = 0; i < 4; i++)
    pattern |= (unsigned)(2 * zeros[i] > totals[i]) << i;
  switch (pattern) {
  case 0xe:
    return "UTF-32LE";
  case 0x7:
    return "UTF-32BE";
  case 0xa:
    return "UTF-16LE";
  case 0x5:
    return "UTF-16BE";
  default:
    return NULL;
  }
}

static size_t line_at(const char *text, size_t offset) {
  size_t line = 1;
  char previous = 0;
  for (size_t i = 0; i < offset; previous = text[i++])
    line += text[i] == '\r' || (text[i] == '\n' && previous != '\r');
  return line;
}

static const char *skip_ascii(const char *c, const char *end) {
  for (guint64 word = 0; end - c >= 8; c += 8) {
    memcpy(&word, c, sizeof word);
    if (word & G_GUINT64_CONSTANT(0x8080808080808080))
      break;
  }
  while (c < end && !(*c & 0x80))
    c++;
  return c;
}

static gboolean starts_utf8_letter(const char *c, const char *end) {
  return g_unichar_validate(g_utf8_get_char_validated(c, MIN(end - c, 4)));
}

/* What the bytes beyond ASCII look like. */
typedef struct {
  size_t utf8_letters, stray_bytes, longest_run;
} Census;

static Census take_census(const char *c, const char *end) {
  Census census = {0};
  while ((c = skip_ascii(c, end)) < end) {
    const char *start = c;
    while (c < end && (*c & 0x80)) {
      const gboolean valid = starts_utf8_letter(c, end);
      census.utf8_letters += valid != 0;
      census.stray_bytes += !valid;
      c = valid ? g_utf8_next_char(c) : c + 1;
    }
    census.longest_run = MAX(census.longest_run, (size_t)(c - start));
  }
  return census;
}

/* Never fails: the five bytes that Windows-1252 leaves undefined are read as Latin-1. */
static char *from_western(const char *c, size_t *size, gboolean keep_utf8) {
  g_autofree char *upper_half = g_malloc0(128 * 4);
  for (int i = 0; i < 128; i++) {
    const char byte = (char)(128 + i);
    g_autofree char *letter = g_convert(&byte, 1, "UTF-8", western, NULL, NULL, NULL);
    if (letter)
      g_strlcpy(upper_half + 4 * i, letter, 4);
    else
      g_unichar_to_utf8((gunichar)(128 + i), upper_half + 4 * i);
  }
  GString *text = g_string_sized_new(*size);
  for (const char *end = c + *size; c < end;) {
    const char *next = skip_ascii(c, end);
    if (next == c && keep_utf8 && starts_utf8_letter(c, end))
      next = g_utf8_next_char(c);
    if (next > c)
      g_string_append_len(text, c, next - c);
    else
      g_string_append(text, upper_half + 4 * (*next++ & 0x7f));
    c = next;
  }
  *size = text->len;
  return g_string_free(text, FALSE);
}

/* Whether the text is in one of two scripts, with no capital inside a word and none of the rare
 * signs that a wrong code page produces. */
static gboolean reads_as(const char *text, const GUnicodeScript scripts[2]) {
  gunichar previous = 0;
  for (const char *c = text; *c; c = g_utf8_next_char(c)) {
    const gunichar letter = g_utf8_get_char(c);
    GUnicodeScript script = g_unichar_get_script(letter);
    if (script == G_UNICODE_SCRIPT_KATAKANA && letter < 0xff00)
      script = G_UNICODE_SCRIPT_HIRAGANA;
    const gboolean expected = script == scripts[0] || script == scripts[1];
    const gboolean sign =
        letter < 0x80 || g_utf8_strchr("°µμ²³№«»–—・ー、。，：（）℃　", -1, letter);
    if (!sign && (!expected ||
                  (g_unichar_isupper(letter) && previous >= 0x80 && g_unichar_islower(previous))))
      return FALSE;
    previous = letter;
  }
  return TRUE;
}

static char *from_eastern(const char *data, size_t *size, const char **guess) {
  /* The strictest come first: nearly any pair of bytes is some Chinese character. */
  static const struct {
    const char *encoding;
    GUnicodeScript scripts[2];
  } pages[] = {
      {"windows-1251", {G_UNICODE_SCRIPT_CYRILLIC, G_UNICODE_SCRIPT_CYRILLIC}},
      {"EUC-KR", {G_UNICODE_SCRIPT_HANGUL, G_UNICODE_SCRIPT_HANGUL}},
      {"GB2312", {G_UNICODE_SCRIPT_HAN, G_UNICODE_SCRIPT_HAN}},
      {"CP932", {G_UNICODE_SCRIPT_HAN, G_UNICODE_SCRIPT_HIRAGANA}},
      {"GBK", {G_UNICODE_SCRIPT_HAN, G_UNICODE_SCRIPT_HAN}},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(pages); i++) {
    size_t written = 0;
    g_autofree char *text =
        g_convert(data, (gssize)*size, "UTF-8", pages[i].encoding, NULL, &written, NULL);
    if (text && reads_as(text, pages[i].scripts)) {
      *size = written;
      *guess = pages[i].encoding;
      return g_steal_pointer(&text);
    }
  }
  return NULL;
}

static char *from_unknown(const char *data, size_t *size, gboolean marked_utf8,
                          const char **guess) {
  enum { LONGEST_WESTERN_RUN = 3 }; /* of accented letters */
  const Census census = take_census(data, data + *size);
  if (census.stray_bytes == 0) {
    char *text = g_malloc(*size + 1);
    memcpy(text, data, *size);
    text[*size] = '\0';
    return text;
  }
  const gboolean mostly_utf8 = marked_utf8 || census.utf8_letters >= census.stray_bytes;
  char *text = !mostly_utf8 && census.longest_run > LONGEST_WESTERN_RUN
                   ? from_eastern(data, size, guess)
                   : NULL;
  if (text)
    return text;
  *guess = western;
  return from_western(data, size, mostly_utf8);
}

static char *from_known(const char *data, size_t *size, const char *encoding, GError **error) {
  g_autoptr(GError) cause = NULL;
  size_t used = 0, written = 0;
  char *text = g_convert(data, (gssize)*size, "UTF-8", encoding, &used, &written, &cause);
  if (text && used == *size) {
    *size = written;
    return text;
  }
  g_free(text);
  if (g_error_matches(cause, G_CONVERT_ERROR, G_CONVERT_ERROR_NO_CONVERSION)) {
    bsc_fail(error, _("“%s” is not a known encoding; try a name such as windows-1250"), encoding);
    return NULL;
  }
  g_autofree char *sound = g_convert(data, (gssize)used, "UTF-8", encoding, NULL, &written, NULL);
  bsc_fail(error, _("line %zu is not valid %s text"), sound ? line_at(sound, written) : 1,
           encoding);
  return NULL;
}

/* Drops the NULs that pad a cell, a line or the file. One anywhere else hides lost text. */
static gboolean remove_padding(char *text, size_t size, GError **error) {
  char *out = text + strlen(text);
  for (const char *c = out, *end = text + size; c < end; c++) {
    if (*c)
      *out++ = *c;
    else if (!strchr("\r\n\t ,;\"", c[1]))
      return bsc_fail(error, _("line %zu holds binary data, so the file is damaged or is not text"),
                      line_at(text, (size_t)(out - text)));
  }
  if (out > text && out[-1] == END_OF_FILE)
    out--;
  *out = '\0';
  return TRUE;
}

char *bsc_text_decode_as(GBytes *bytes, const char *encoding, const char **guess, GError **error) {
  const char *unwanted = NULL;
  guess = guess ? guess : &unwanted;
  *guess = NULL;
  size_t size = 0;
  const char *data = g_bytes_get_data(bytes, &size);
  if (size == 0)
    return g_strdup("");
  const char *marked = take_mark(&data, &size);
  const gboolean marked_utf8 = g_strcmp0(marked, "UTF-8") == 0;
  if (marked || !encoding)
    encoding = marked ? marked : wide_encoding(data, size);
  g_autofree char *text = encoding && !marked_utf8 ? from_known(data, &size, encoding, error)
                                                   : from_unknown(data, &size, marked_utf8, guess);
  if (!text || !remove_padding(text, size, error))
    return NULL;
  /* A tool that converts marked text may add a mark of its own. */
  while (g_str_has_prefix(text, "\xef\xbb\xbf"))
    memmove(text, text + 3, strlen(text) - 2);
  return g_steal_pointer(&text);
}

char *bsc_text_decode(GBytes *bytes, GError **error) {
  return bsc_text_decode_as(bytes, NULL, NULL, error);
}

const char *bsc_bytes_find(const char *bytes, size_t size, const char *text) {
  const size_t length = strlen(text);
  for (size_t at = 0; at + length <= size; at++) {
    const char *start = length ? memchr(bytes + at, *text, size - length - at + 1) : bytes;
    if (!start || memcmp(start, text, length) == 0)
      return start;
    at = (size_t)(start - bytes);
  }
  return NULL;
}

int bsc_text_compare_naturally(const char *a, const char *b) {
  g_autofree char *first = g_utf8_make_valid(a, -1), *second = g_utf8_make_valid(b, -1);
  g_autofree char *first_key = g_utf8_collate_key_for_filename(first, -1);
  g_autofree char *second_key = g_utf8_collate_key_for_filename(second, -1);
  return strcmp(first_key, second_key);
}
