/* PEER strong-motion files (AT2, VT2, DT2): four lines of header, then one series in rows. */
#include "base/error.h"
#include "base/number.h"
#include "records/cells.h"
#include "records/format.h"

#include <math.h>
#include <string.h>

typedef struct {
  char *kind, *sizes; /* the third line and the fourth, in lower case */
  BscTextCursor data;
} Header;

static void clear_header(Header *header) {
  g_free(header->kind);
  g_free(header->sizes);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Header, clear_header)

static Header read_header(const char *text) {
  Header header = {.data = {text, 1}};
  bsc_text_cursor_skip_line(&header.data);
  bsc_text_cursor_skip_line(&header.data);
  g_autofree char *kind = bsc_text_cursor_read_line(&header.data);
  g_autofree char *sizes = bsc_text_cursor_read_line(&header.data);
  header.kind = g_ascii_strdown(kind, -1);
  header.sizes = g_ascii_strdown(sizes, -1);
  return header;
}

static gboolean recognise_at2(const BscSource *source) {
  g_auto(Header) header = read_header(source->text);
  return strstr(header.sizes, "npts") && strstr(header.sizes, "dt");
}

/* Both "NPTS= 5372, DT= .01 SEC" and the older "4096 0.01 NPTS, DT" give the count first. */
static double next_number(const char **text) {
  double value = NAN;
  const char *start = *text + strcspn(*text, "0123456789.-");
  const char *end = bsc_number_scan(start, start + strlen(start), '.', &value);
  *text = end ? end : start;
  return value;
}

static double *add_series(BscRecord *record, const char *kind) {
  static const char marker[] = "units of ";
  const char *unit = strstr(kind, marker);
  unit = unit ? unit + strlen(marker) : "";
  g_autofree char *word = g_strndup(unit, strcspn(unit, " .,"));
  const char *name = strstr(kind, "velocity")       ? "velocity"
                     : strstr(kind, "displacement") ? "displacement"
                                                    : "acceleration";
  return bsc_record_add_column(record, name, word);
}

static gboolean read_at2(const BscSource *source, BscDraft *draft, GError **error) {
  g_auto(Header) header = read_header(source->text);
  const char *sizes = header.sizes;
  const double count = next_number(&sizes);
  const double step = next_number(&sizes);
  if (!(count >= 1 && count < 1e15 && count == floor(count) && step > 0 && isfinite(step)))
    return bsc_fail(error, _("line 4 gives no valid NPTS and DT"));
  BscRecord *record = draft->record;
  if (!bsc_check_record_size((size_t)count, 2, error))
    return FALSE;
  g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(double));
  size_t extra = 0;
  if (!bsc_text_cursor_read_numbers(&header.data, (size_t)count, values, &extra, error))
    return FALSE;
  if (values->len < count)
    return bsc_fail(error, _("the file ends after %u of the %zu values that its header promises"),
                    values->len, (size_t)count);
  if (extra > 0 || header.data.at[strspn(header.data.at, " \t\r\n")])
    bsc_record_note(record, _("Skipped what follows the %u values that the header promises."),
                    values->len);
  record->rows = values->len;
  bsc_draft_add_even_time(draft, 0, step);
  memcpy(add_series(record, header.kind), values->data, values->len * sizeof(double));
  return TRUE;
}

const BscFormat bsc_format_at2 = {N_("PEER strong motion"), TRUE, recognise_at2, read_at2};
