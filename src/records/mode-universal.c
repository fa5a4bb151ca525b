/* Modes in a Universal File: one dataset 55 or 2414 for each, with a node's number and its three or
 * six values in turn. Tests give complex modes, for which the nearest real ones stand. */
#include "base/error.h"
#include "records/dof-labels.h"
#include "records/matrix-format.h"
#include "records/mode-format.h"
#include "records/uff-units.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

enum { NORMAL_MODE = 2, FIRST_ORDER = 3, SECOND_ORDER = 7 };
enum { TRANSLATIONS = 2, ROTATIONS_TOO = 3, AT_NODES = 1, TITLES = 5 };
enum { COMPLEX_SINGLE = 5, COMPLEX_DOUBLE };
/* The fields of the line that defines a dataset's data. */
enum { ANALYSIS = 1, CHARACTER, QUANTITY, NUMBER_TYPE, PER_NODE, DEFINITION };

typedef struct {
  BscTextCursor cursor;
  BscModesDraft *draft;
  BscUffSystem system;
  GArray *numbers;  /* of the lines last read */
  GArray *keys;     /* of the first mode, which all must share */
  double imaginary; /* the largest share of a shape that was not real */
  GArray *poles;    /* of double: the frequencies whose conjugates are still to come */
  GArray *headers;  /* of the modes read */
  size_t other_line, repeat_line; /* of the first dataset that is no mode, or one already read */
  gboolean own_axes;              /* the nodes do not share one coordinate system */
} Reader;

typedef struct {
  size_t line;
  double definition[DEFINITION];
  double number, frequency, damping; /* the first is 0 if the mode has none */
  double complex mass;               /* or 0 */
} Header;

/* Code_Aster follows the numbers of datasets and of nodes with a remark after a "%". */
static gboolean line_is(const char *line, long number) {
  char *end = NULL;
  return !bsc_text_line_is_blank(line) && strtol(line, &end, 10) == number &&
         strchr("%\r\n", end[strspn(end, " \t")]);
}

gboolean bsc_modes_are_universal(const char *text) {
  return line_is(text + strspn(text, " \t\r\n"), -1);
}

static gboolean at_end(const Reader *reader) {
  return !*reader->cursor.at || line_is(reader->cursor.at, -1);
}

/* Whole lines, until they have given at least `count` numbers. */
static const double *read_numbers(Reader *reader, size_t count, GError **error) {
  g_array_set_size(reader->numbers, 0);
  while (reader->numbers->len < count) {
    if (at_end(reader)) {
      bsc_fail(error, _("line %zu: the dataset ends in the middle of a mode"), reader->cursor.line);
      return NULL;
    }
    BscTextCursor line = reader->cursor;
    g_autofree char *text = bsc_text_cursor_read_line(&reader->cursor);
    text[strcspn(text, "%")] = '\0';
    line.at = text;
    if (!bsc_text_cursor_read_numbers(&line, G_MAXUINT, reader->numbers, &(size_t){0}, error))
      return NULL;
  }
  return (const double *)reader->numbers->data;
}

static gboolean is_mode_shape(const double *definition) {
  const double analysis = definition[ANALYSIS], quantity = definition[QUANTITY];
  /* Unknown, general, displacement, velocity or acceleration; not stress or reaction. */
  return (analysis == NORMAL_MODE || analysis == FIRST_ORDER || analysis == SECOND_ORDER) &&
         (definition[CHARACTER] == TRANSLATIONS || definition[CHARACTER] == ROTATIONS_TOO) &&
         (definition[PER_NODE] == 3 || definition[PER_NODE] == 6) &&
         (quantity <= 1 || quantity == 8 || quantity == 11 || quantity == 12);
}

/* `normal` has the frequency, and `rest` the modal mass and the viscous and hysteretic damping.
 * `pole` has the eigenvalue in rad/s and modal A, which is 2i ω m if the damping is proportional.
 */
static void take_parameters(Header *header, const double *normal, const double *rest,
                            const double *pole) {
  if (header->definition[ANALYSIS] == NORMAL_MODE) {
    header->frequency = *normal;
    header->mass = rest[0];
    header->damping = rest[1] != 0 ? rest[1] : rest[2] / 2;
    return;
  }
  const double omega = hypot(pole[0], pole[1]);
  header->frequency = copysign(omega, pole[1]) / (2 * M_PI);
  header->damping = omega > 0 ? fabs(pole[0]) / omega : 0;
  header->mass = pole[2] + I * pole[3];
  if (header->definition[ANALYSIS] == FIRST_ORDER && pole[1] != 0)
    header->mass /= 2 * I * pole[1];
}

static gboolean read_parameters(Reader *reader, long dataset, Header *header, GError **error) {
  /* Dataset 55 counts its whole numbers and its reals; 2414 has two lines of each. */
  double reals[12] = {0};
  const double *numbers = read_numbers(reader, 2, error);
  if (!numbers)
    return FALSE;
  const size_t place = dataset == 2414 ? 5 : 3;
  header->number = place < reader->numbers->len ? numbers[place] : 0;
  const size_t count = dataset == 2414 ? 12 : (size_t)fmin(fmax(numbers[1], 1), 6);
  if (dataset == 2414 && !read_numbers(reader, 1, error))
    return FALSE;
  header->line = reader->cursor.line;
  numbers = read_numbers(reader, count, error);
  if (!numbers)
    return FALSE;
  memcpy(reals, numbers, count * sizeof *reals);
  if (dataset == 2414)
    take_parameters(header, reals + 1, reals + 3, reals + 6);
  else
    take_parameters(header, reals, reals + 1, reals);
  return TRUE;
}

static gboolean read_nodes(Reader *reader, const Header *header, GArray *keys, GArray *values,
                           GError **error) {
  const double type = header->definition[NUMBER_TYPE];
  const size_t parts = type == COMPLEX_SINGLE || type == COMPLEX_DOUBLE ? 2 : 1;
  const size_t directions = (size_t)header->definition[PER_NODE];
  /* A normalised shape's square is a length, or an angle per length, over a force. */
  const double force = reader->system.length > 0 ? reader->system.force : 1;
  const double length = reader->system.length > 0 ? reader->system.length : 1;
  while (!at_end(reader)) {
    if (bsc_text_line_is_blank(reader->cursor.at)) {
      bsc_text_cursor_skip_line(&reader->cursor);
      continue;
    }
    const size_t line = reader->cursor.line, count = 1 + parts * directions;
    const double *numbers = read_numbers(reader, count, error);
    if (!numbers)
      return FALSE;
    if (reader->numbers->len > count)
      return bsc_fail(error, _("line %zu should hold %zu numbers, but has %zu"), line + 1,
                      count - 1, (size_t)reader->numbers->len - 1);
    for (size_t d = 0; d < directions; d++) {
      const double *given = numbers + 1 + parts * d;
      const double complex value = (given[0] + I * (parts == 2 ? given[1] : 0)) *
                                   sqrt(d < 3 ? force / length : force * length);
      BscDofKey key = 0;
      if (!bsc_dof_key(numbers[0], (double)d + 1, &key, error))
        return bsc_error_at_line(error, line);
      g_array_append_val(keys, key);
      g_array_append_val(values, value);
    }
  }
  return *reader->cursor.at ||
         bsc_fail(error, _("line %zu: the dataset ends in the middle of a mode"),
                  reader->cursor.line);
}

/* Turns a shape so that as much of it as can be is real, and keeps that part. */
static double *make_real(Reader *reader, const GArray *keys, const GArray *values) {
  const double complex *shape = (const double complex *)values->data;
  double complex square = 0;
  double total = 0;
  for (guint i = 0; i < values->len; i++) {
    square += shape[i] * shape[i];
    total += creal(shape[i] * conj(shape[i]));
  }
  const double complex turn = cexp(-I * carg(square) / 2);
  if (total > 0)
    reader->imaginary = fmax(reader->imaginary, sqrt(fmax(1 - cabs(square) / total, 0) / 2));
  double *real = g_new(double, values->len);
  for (guint i = 0; i < values->len; i++)
    real[bsc_dof_keys_find(reader->keys, g_array_index(keys, BscDofKey, i))] =
        creal(turn * shape[i]);
  return real;
}

/* A mode's reactions or accelerations may follow its displacements, and be marked as such too. */
static gboolean is_repeat(Reader *reader, const Header *header) {
  for (guint i = 0; header->number != 0 && i < reader->headers->len; i++) {
    const Header *known = &g_array_index(reader->headers, Header, i);
    if (known->number == header->number && known->frequency == header->frequency) {
      reader->repeat_line = reader->repeat_line ? reader->repeat_line : header->line;
      return TRUE;
    }
  }
  g_array_append_val(reader->headers, *header);
  return FALSE;
}

static gboolean read_mode(Reader *reader, const Header *header, GError **error) {
  g_autoptr(GArray) keys = g_array_new(FALSE, FALSE, sizeof(BscDofKey));
  g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(double complex));
  if (!read_nodes(reader, header, keys, values, error))
    return FALSE;
  g_autoptr(GArray) sorted = g_array_copy(keys);
  bsc_dof_keys_settle(sorted);
  if (keys->len == 0 || sorted->len < keys->len)
    return bsc_fail(error, _("line %zu: the mode has no node, or one twice"), header->line);
  if (!reader->draft->labels) {
    g_array_append_vals(reader->keys, sorted->data, sorted->len);
    reader->draft->labels = bsc_dof_keys_name(sorted);
  }
  if (sorted->len != reader->keys->len ||
      memcmp(sorted->data, reader->keys->data, sorted->len * sizeof(BscDofKey)) != 0)
    return bsc_fail(error, _("line %zu: this mode has other nodes than the first"), header->line);
  if (is_repeat(reader, header))
    return TRUE;
  const gboolean is_normal = header->definition[ANALYSIS] == NORMAL_MODE;
  const BscModeDraft mode = {is_normal ? header->frequency : fabs(header->frequency),
                             header->damping, make_real(reader, keys, values)};
  return bsc_modes_draft_add(reader->draft, mode,
                             is_normal ? creal(header->mass) : cabs(header->mass), header->line,
                             error);
}

/* Whether a pole is the conjugate of one already read. */
static gboolean is_conjugate(const Header *header, GArray *poles) {
  for (guint i = 0; i < poles->len; i++)
    if (g_array_index(poles, double, i) == -header->frequency) {
      g_array_remove_index(poles, i);
      return TRUE;
    }
  g_array_append_val(poles, header->frequency);
  return FALSE;
}

/* In datasets 15 and 2411, a node's third number names the system in which it is displaced. */
static gboolean has_own_axes(BscTextCursor cursor, long dataset) {
  long first = 0;
  for (size_t i = 0; *cursor.at && !line_is(cursor.at, -1); i++) {
    g_autofree char *line = bsc_text_cursor_read_line(&cursor);
    if (dataset == 2411 && i % 2)
      continue;
    char *rest = line;
    long system = 0;
    for (int field = 0; field < 3; field++)
      system = strtol(rest, &rest, 10);
    if (i > 0 && system != first)
      return TRUE;
    first = system;
  }
  return FALSE;
}

static gboolean read_dataset(Reader *reader, long dataset, GError **error) {
  gboolean at_nodes = TRUE;
  for (int i = 0; i < (dataset == 2414 ? 3 : 0) + TITLES; i++) {
    at_nodes = at_nodes && (dataset != 2414 || i != 2 || line_is(reader->cursor.at, AT_NODES));
    bsc_text_cursor_skip_line(&reader->cursor);
  }
  Header header = {.line = reader->cursor.line};
  const double *definition = read_numbers(reader, DEFINITION, error);
  if (!definition)
    return FALSE;
  memcpy(header.definition, definition, sizeof header.definition);
  if (!at_nodes || !is_mode_shape(header.definition)) {
    reader->other_line = reader->other_line ? reader->other_line : header.line;
    return TRUE;
  }
  return read_parameters(reader, dataset, &header, error) &&
         ((header.definition[ANALYSIS] != NORMAL_MODE && is_conjugate(&header, reader->poles)) ||
          read_mode(reader, &header, error));
}

static void add_notes(const Reader *reader, const BscRecord *remarks) {
  GPtrArray *notes = reader->draft->notes;
  for (guint i = 0; i < remarks->notes->len; i++)
    g_ptr_array_add(notes, g_strdup(remarks->notes->pdata[i]));
  if (reader->imaginary > .01)
    g_ptr_array_add(notes,
                    g_strdup_printf(_("The modes are complex. The nearest real shapes were taken, "
                                      "which differ from them by up to %.0f %%."),
                                    100 * reader->imaginary));
  if (reader->repeat_line)
    g_ptr_array_add(notes, g_strdup_printf(_("Line %zu repeats the number and frequency of a mode. "
                                             "Only the first dataset of each mode was taken."),
                                           reader->repeat_line));
  if (reader->own_axes)
    g_ptr_array_add(notes, g_strdup(_("The nodes have coordinate systems of their own, so a "
                                      "direction may differ from node to node.")));
}

gboolean bsc_modes_read_universal(const char *text, BscModesDraft *draft, GError **error) {
  g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(double));
  g_autoptr(GArray) poles = g_array_new(FALSE, FALSE, sizeof(double));
  g_autoptr(GArray) keys = g_array_new(FALSE, FALSE, sizeof(BscDofKey));
  g_autoptr(BscRecord) remarks = bsc_record_new(0);
  g_autoptr(GArray) headers = g_array_new(FALSE, FALSE, sizeof(Header));
  Reader reader = {.cursor = {text, 1},
                   .draft = draft,
                   .numbers = numbers,
                   .keys = keys,
                   .poles = poles,
                   .headers = headers};
  while (*reader.cursor.at) {
    const gboolean opens = at_end(&reader);
    bsc_text_cursor_skip_line(&reader.cursor);
    const char *title = reader.cursor.at;
    const long dataset =
        opens && line_is(title, strtol(title, NULL, 10)) ? strtol(title, NULL, 10) : 0;
    if (dataset > 0)
      bsc_text_cursor_skip_line(&reader.cursor);
    if (dataset == 164 || dataset == 156)
      reader.system = bsc_uff_system_read(reader.cursor, remarks);
    if (dataset == 15 || dataset == 2411)
      reader.own_axes = reader.own_axes || has_own_axes(reader.cursor, dataset);
    if ((dataset == 55 || dataset == 2414) && !read_dataset(&reader, dataset, error))
      return FALSE;
  }
  add_notes(&reader, remarks);
  if (draft->modes->len == 0 && reader.other_line)
    return bsc_fail(error,
                    _("line %zu: this dataset is not a mode’s motion in three or six directions at "
                      "each node, and nor is any other"),
                    reader.other_line);
  return draft->modes->len > 0 ||
         bsc_fail(error, _("this Universal File has no mode shapes (dataset 55 or 2414)"));
}
