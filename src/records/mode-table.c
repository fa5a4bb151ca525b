/* Modes as a table: a row for each, under the headings "frequency", optionally "damping" and
 * "modal mass", and one for each degree of freedom. Or the same turned, with a column for each. */
#include "base/error.h"
#include "records/grid.h"
#include "records/mode-format.h"
#include "records/pattern.h"

#include <math.h>

typedef enum { FREQUENCY, DAMPING, MASS, OTHER, SHAPE } Role;

static gboolean matches(const char *pattern, const char *name) {
  return g_regex_match_simple(pattern, name, G_REGEX_CASELESS, 0);
}

static Role role_of(const char *name) {
  static BscPattern patterns[] = {
      [FREQUENCY] =
          {"^((natural[ "
           "_]?|eigen)?freq|frecuencia|(f|fn|f_n|hz|omega|ω)\\s*($|[(\\[/]|_(k?hz|rad|p)))"},
      [DAMPING] = {"^(damp(?!ed)|dämpf|amortig|(zeta|ζ|xi|ξ)\\s*($|[(\\[/]|_(hz|rad|p)))"},
      [MASS] = {"^((modale?|generali[sz]ed)[ _]?mass|masa modal|mass\\s*($|[(\\[]))"},
      [OTHER] = {"^(mod[eo]([ _]?(no|nr|number)\\.?)?|no\\.?|nr\\.?|#|index|)$|"
                 "^(period|eigenvalue|(circ|angular|damped).*freq)"}};
  Role role = FREQUENCY;
  while (role < SHAPE && !bsc_pattern_occurs(&patterns[role], name))
    role++;
  return role;
}

typedef struct {
  const BscGrid *grid;
  gboolean turned;
  const GPtrArray *names;
  const GPtrArray *units; /* a line under the names, or NULL */
  size_t places[OTHER];   /* among the names, or G_MAXSIZE */
  GArray *dofs;           /* of size_t: the places of the others */
} Table;

static double value_at(const Table *table, size_t mode, size_t place) {
  return place == G_MAXSIZE ? 0
         : table->turned    ? bsc_grid_at(table->grid, place, mode)
                            : bsc_grid_at(table->grid, mode, place);
}

static gboolean find_roles(Table *table, BscModesDraft *draft, GError **error) {
  g_autoptr(GStrvBuilder) labels = g_strv_builder_new();
  g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
  for (size_t i = 0; i < table->names->len; i++) {
    char *name = table->names->pdata[i];
    const Role role = role_of(name);
    if (role < OTHER && table->places[role] == G_MAXSIZE)
      table->places[role] = i;
    if (!*name && i > 0)
      return bsc_fail(error, _("column or row %zu of the numbers has no name"), i + 1);
    if (role != SHAPE)
      continue;
    if (!g_hash_table_add(seen, name))
      return bsc_fail(error, _("two degrees of freedom are named “%s”"), name);
    g_strv_builder_add(labels, name);
    g_array_append_val(table->dofs, i);
  }
  draft->labels = g_strv_builder_end(labels);
  if (table->places[FREQUENCY] == G_MAXSIZE || table->dofs->len == 0)
    return bsc_fail(error, _("a table of modes needs the heading “frequency”, and one for each "
                             "degree of freedom"));
  return TRUE;
}

static gboolean has_frequency(const GPtrArray *names) {
  for (guint i = 0; i < names->len; i++)
    if (role_of(names->pdata[i]) == FREQUENCY)
      return TRUE;
  return FALSE;
}

/* "Hz" names a column of frequencies, unless it stands under a better name. */
static gboolean are_units(const GPtrArray *names) {
  for (guint i = 0; i < names->len; i++)
    if (role_of(names->pdata[i]) == FREQUENCY && !matches("^hz$", names->pdata[i]))
      return FALSE;
  return TRUE;
}

static gboolean has_unit(const Table *table, Role role, const char *pattern) {
  const size_t place = table->places[role];
  return place != G_MAXSIZE && (matches(pattern, table->names->pdata[place]) ||
                                (table->units && matches(pattern, table->units->pdata[place])));
}

/* Whether the names are 0, 1, 2… or 1, 2, 3… */
static gboolean count_up(const GPtrArray *names) {
  guint64 first = 0, number = 0;
  for (guint i = 0; i < names->len; i++)
    if (!g_ascii_string_to_unsigned(names->pdata[i], 10, 0, i + 1, &number, NULL) ||
        number != (first = i ? first : number) + i)
      return FALSE;
  return TRUE;
}

/* Numbers may follow "frequency" both across and down. Those that count are degrees of freedom. */
static gboolean read_grid(BscGrid *grid, const char *text, GError **error) {
  const BscTextCursor start = {text, 1};
  if (!bsc_grid_read(grid, start, BSC_GRID_BOTH_LABELLED, error))
    return FALSE;
  if (!grid->corner || role_of(grid->corner) != FREQUENCY)
    return TRUE;
  const gboolean across = count_up(grid->headings);
  if (across == count_up(grid->labels))
    return bsc_fail(error,
                    _("line %zu: the frequencies may run across or down; start the names of the "
                      "degrees of freedom with a letter"),
                    bsc_grid_line(grid, 0));
  bsc_grid_clear(grid);
  return bsc_grid_read(grid, start, across ? BSC_GRID_HEADED : BSC_GRID_LABELLED, error);
}

gboolean bsc_modes_read_table(const char *text, BscModesDraft *draft, GError **error) {
  g_auto(BscGrid) grid = {0};
  if (!read_grid(&grid, text, error) || !bsc_grid_check_full(&grid, 0, error))
    return FALSE;
  g_autoptr(GArray) dofs = g_array_new(FALSE, FALSE, sizeof(size_t));
  const gboolean turned = has_frequency(grid.labels);
  Table table = {
      &grid, turned, turned ? grid.labels : grid.headings, NULL, {G_MAXSIZE, G_MAXSIZE, G_MAXSIZE},
      dofs};
  if (!turned && are_units(grid.headings) && has_frequency(grid.above))
    table.names = grid.above, table.units = grid.headings;
  if (!find_roles(&table, draft, error))
    return FALSE;
  const size_t *places = table.places;
  const double per_hertz = has_unit(&table, FREQUENCY, "omega|ω|rad") ? 2 * M_PI
                           : has_unit(&table, FREQUENCY, "khz")       ? 1e-3
                                                                      : 1;
  const double per_ratio = has_unit(&table, DAMPING, "%|p(er ?c|roz)ent|pct") ? 100 : 1;
  for (size_t m = 0; m < (table.turned ? grid.columns : grid.rows); m++) {
    const BscModeDraft mode = {value_at(&table, m, places[FREQUENCY]) / per_hertz,
                               value_at(&table, m, places[DAMPING]) / per_ratio,
                               g_new(double, dofs->len)};
    for (guint i = 0; i < dofs->len; i++)
      mode.shape[i] = value_at(&table, m, g_array_index(dofs, size_t, i));
    if (!bsc_modes_draft_add(draft, mode, value_at(&table, m, places[MASS]),
                             bsc_grid_line(&grid, table.turned ? places[FREQUENCY] : m), error))
      return FALSE;
  }
  return TRUE;
}
