#include "records/zip.h"

#include "base/error.h"
#include "base/library.h"
#include "base/memory.h"

#include <archive.h>
#include <archive_entry.h>
#include <string.h>

enum { MOST_MEMBERS = 1 << 16, DEEPEST = 64, LONGEST_TOKEN = 1 << 24, BLOCK_SIZE = 1 << 16 };

#define ARCHIVE_FUNCTIONS(F)                                                                       \
  F(archive_read_new)                                                                              \
  F(archive_read_support_format_zip_seekable)                                                      \
  F(archive_read_open_memory)                                                                      \
  F(archive_read_next_header)                                                                      \
  F(archive_read_data)                                                                             \
  F(archive_read_free)                                                                             \
  F(archive_entry_pathname)                                                                        \
  F(archive_entry_size)                                                                            \
  F(archive_error_string)

static struct { ARCHIVE_FUNCTIONS(BSC_SYMBOL_MEMBER) } library;

#define SYMBOL(function) BSC_SYMBOL(library, function)
static const BscSymbol symbols[] = {ARCHIVE_FUNCTIONS(SYMBOL){0}};

typedef struct archive Archive;
typedef struct archive_entry Entry;

static void free_archive(Archive *archive) {
  library.archive_read_free(archive);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Archive, free_archive)

static gboolean fail_archive(Archive *archive, GError **error) {
  const char *cause = library.archive_error_string(archive);
  g_autofree char *shown = g_strstrip(g_utf8_make_valid(cause ? cause : "?", -1));
  return bsc_fail(error,
                  _("this workbook or ZIP archive cannot be unpacked, and may be cut short; copy "
                    "it again, or save the sheet as CSV (%s)"),
                  shown);
}

static Archive *open_archive(const BscSource *source, GError **error) {
  g_autoptr(Archive) archive = library.archive_read_new();
  library.archive_read_support_format_zip_seekable(archive);
  if (library.archive_read_open_memory(archive, source->bytes, source->size) == ARCHIVE_OK)
    return g_steal_pointer(&archive);
  fail_archive(archive, error);
  return NULL;
}

/* Sets `name` to NULL after the last member. */
static gboolean next_member(Archive *archive, char **name, gint64 *size, GError **error) {
  Entry *entry = NULL;
  const int status = library.archive_read_next_header(archive, &entry);
  if (status == ARCHIVE_EOF)
    return TRUE;
  if (status < ARCHIVE_WARN)
    return fail_archive(archive, error);
  const char *path = library.archive_entry_pathname(entry);
  path = path ? path + (*path == '/') : "";
  *name = g_strdelimit(g_ascii_strdown(path, -1), "\\", '/');
  *size = library.archive_entry_size(entry);
  return TRUE;
}

gboolean bsc_zip_open(BscZip *zip, const BscSource *source, GError **error) {
  *zip = (BscZip){source, g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
  if (!bsc_library_load(BSC_ARCHIVE_LIBRARY, symbols, error))
    return FALSE;
  g_autoptr(Archive) archive = open_archive(source, error);
  for (size_t i = 0; archive && i < MOST_MEMBERS; i++) {
    char *name = NULL;
    gint64 size = 0;
    if (!next_member(archive, &name, &size, error))
      return FALSE;
    if (!name)
      break;
    g_hash_table_add(zip->members, name);
    zip->size += (double)size;
  }
  return archive != NULL;
}

void bsc_zip_clear(BscZip *zip) {
  g_clear_pointer(&zip->members, g_hash_table_unref);
}

static const char *local_name(const char *name) {
  const char *colon = strchr(name, ':');
  return colon ? colon + 1 : name;
}

const char *bsc_xml_attribute(const BscXmlElement *element, const char *key,
                              const char *otherwise) {
  for (size_t i = 0; element->keys[i]; i++)
    if (g_str_equal(local_name(element->keys[i]), key))
      return element->values[i];
  return otherwise;
}

typedef struct {
  const BscXmlHandler *handler;
  gpointer data;
  GString *text;
  size_t depth, since_tag; /* bytes */
} Parse;

static BscXmlElement current_element(GMarkupParseContext *context) {
  const GSList *stack = g_markup_parse_context_get_element_stack(context);
  return (BscXmlElement){local_name(stack->data), stack->next ? local_name(stack->next->data) : ""};
}

static void on_start(GMarkupParseContext *context, G_GNUC_UNUSED const char *name,
                     const char **keys, const char **values, gpointer data, GError **error) {
  Parse *parse = data;
  BscXmlElement element = current_element(context);
  element.keys = keys;
  element.values = values;
  g_string_truncate(parse->text, 0);
  parse->since_tag = 0;
  if (++parse->depth > DEEPEST)
    g_set_error_literal(error, G_MARKUP_ERROR, G_MARKUP_ERROR_PARSE, _("nested too deeply"));
  else
    parse->handler->start(parse->data, &element, error);
}

static void on_end(GMarkupParseContext *context, G_GNUC_UNUSED const char *name, gpointer data,
                   GError **error) {
  Parse *parse = data;
  const BscXmlElement element = current_element(context);
  parse->depth--;
  if (parse->handler->end)
    parse->handler->end(parse->data, &element, parse->text->str, error);
  g_string_truncate(parse->text, 0);
}

static void on_text(G_GNUC_UNUSED GMarkupParseContext *context, const char *text, gsize length,
                    gpointer data, G_GNUC_UNUSED GError **error) {
  g_string_append_len(((Parse *)data)->text, text, (gssize)length);
}

static gboolean fail_too_large(GError **error) {
  g_autofree char *limit = g_format_size(BSC_RECORD_MAX_BYTES);
  g_set_error(error, BSC_ERROR, BSC_ERROR_LIMIT,
              _("the workbook unpacks to more than the limit of %s; save the sheet as CSV"), limit);
  return FALSE;
}

static gboolean feed(BscZip *zip, Archive *archive, Parse *parse, GError **error) {
  static const GMarkupParser parser = {on_start, on_end, on_text};
  g_autoptr(GMarkupParseContext) context =
      g_markup_parse_context_new(&parser, G_MARKUP_TREAT_CDATA_AS_TEXT, parse, NULL);
  g_autofree char *block = g_malloc(BLOCK_SIZE);
  for (gboolean first = TRUE;; first = FALSE) {
    const gssize size = library.archive_read_data(archive, block, BLOCK_SIZE);
    if (size <= 0)
      return size == 0 ? g_markup_parse_context_end_parse(context, error)
                       : fail_archive(archive, error);
    /* The size that an archive states may be false. */
    zip->unpacked += (size_t)size;
    parse->since_tag += (size_t)size;
    if (zip->unpacked > BSC_RECORD_MAX_BYTES)
      return fail_too_large(error);
    if (parse->since_tag > LONGEST_TOKEN) {
      g_set_error_literal(error, G_MARKUP_ERROR, G_MARKUP_ERROR_PARSE, _("a text is too long"));
      return FALSE;
    }
    const gssize mark = first && size >= 3 && memcmp(block, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    if (!bsc_source_advance(zip->source, 0.9 * MIN((double)zip->unpacked / zip->size, 1), error) ||
        !g_markup_parse_context_parse(context, block + mark, size - mark, error))
      return FALSE;
  }
}

static gboolean fail_member(const char *member, const char *cause, GError **error) {
  g_autofree char *shown = g_utf8_make_valid(cause, -1);
  return bsc_fail(error,
                  _("the workbook’s part %s cannot be read; open it in a spreadsheet and save it "
                    "again (%s)"),
                  member, shown);
}

gboolean bsc_zip_parse(BscZip *zip, const char *member, const BscXmlHandler *handler, gpointer data,
                       GError **error) {
  if (!g_hash_table_contains(zip->members, member))
    return fail_member(member, _("it is missing"), error);
  g_autoptr(Archive) archive = open_archive(zip->source, error);
  if (!archive)
    return FALSE;
  gint64 size = 0;
  for (gboolean found = FALSE; !found;) {
    g_autofree char *name = NULL;
    if (!next_member(archive, &name, &size, error))
      return FALSE;
    found = !name || g_str_equal(name, member);
  }
  if (size > BSC_RECORD_MAX_BYTES - (gint64)zip->unpacked)
    return fail_too_large(error);
  g_autoptr(GString) text = g_string_new(NULL);
  g_autoptr(GError) failure = NULL;
  if (feed(zip, archive, &(Parse){handler, data, text}, &failure))
    return TRUE;
  if (failure->domain == G_MARKUP_ERROR)
    return fail_member(member, failure->message, error);
  g_propagate_error(error, g_steal_pointer(&failure));
  return FALSE;
}

static void free_member(gpointer data) {
  BscZipMember *member = data;
  g_free(member->name);
  g_string_free(member->contents, TRUE);
  g_free(member);
}

GPtrArray *bsc_zip_unpack(const BscSource *source, GError **error) {
  if (!bsc_library_load(BSC_ARCHIVE_LIBRARY, symbols, error))
    return NULL;
  g_autoptr(Archive) archive = open_archive(source, NULL);
  g_autoptr(GPtrArray) members = g_ptr_array_new_with_free_func(free_member);
  g_autofree char *block = g_malloc(BLOCK_SIZE);
  size_t unpacked = 0;
  for (gssize size = 0; archive && size == 0 && members->len < MOST_MEMBERS;) {
    struct archive_entry *entry = NULL;
    const int status = library.archive_read_next_header(archive, &entry);
    if (status == ARCHIVE_EOF)
      return g_steal_pointer(&members);
    const char *name = status < ARCHIVE_WARN ? NULL : library.archive_entry_pathname(entry);
    if (!name)
      break;
    if (!bsc_memory_check(2 * (double)library.archive_entry_size(entry), NULL,
                          _("a matrix this large"), error))
      return NULL;
    BscZipMember *member = g_new(BscZipMember, 1);
    *member = (BscZipMember){g_utf8_make_valid(name, -1), g_string_new(NULL)};
    g_ptr_array_add(members, member);
    while ((size = library.archive_read_data(archive, block, BLOCK_SIZE)) > 0 &&
           (unpacked += (size_t)size) <= BSC_RECORD_MAX_BYTES)
      g_string_append_len(member->contents, block, size);
  }
  bsc_fail(error, _("the archive is damaged, cut short, or unpacks to more than 1 GB"));
  return NULL;
}
