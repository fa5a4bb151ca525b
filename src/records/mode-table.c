/* Modes as a table: a row for each, under the headings "frequency", optionally "damping" and
 * "modal mass", and one for each degree of freedom. Or the same turned, with a column for each. */
#include "base/error.h"
#include "records/grid.h"
#include "records/mode-format.h"
#include "records/pattern.h"

#include <math.h>

typedef enum { FREQUENCY, DAMPING, MASS, NUMBER, SHAPE } Role;

static gboolean matches(const char *pattern, const char *name) {
  return g_regex_match_simple(pattern, name, G_REGEX_CASELESS, 0);
}

static Role role_of(const char *name) {
  static BscPattern patterns[] = {
      [FREQUENCY] =
          {"^((natural[ "
           "_]?|eigen)?freq|frecuencia|(f|fn|f_n|hz|omega|ω)\\s*($|[(\\[/]|_(hz|rad|p)))"},
      [DAMPING] = {"^(damp|dämpf|amortig|(zeta|ζ|xi|ξ)\\s*($|[(\\[/]|_(hz|rad|p)))"},
      [MASS] = {"^((modale?|generali[sz]ed)[ _]?mass|masa modal|mass\\s*($|[(\\[]))"},
      [NUMBER] = {"^(mod[eo]([ _]?(no|nr|number)\\.?)?|no\\.?|nr\\.?|#|index|)$"}};
  Role role = FREQUENCY;
  while (role < SHAPE && !bsc_pattern_occurs(&patterns[role], name))
    role++;
  return role;
}

typedef struct {
  const BscGrid *grid;
  gboolean turned;
  const GPtrArray *names;
  size_t places[NUMBER]; /* among the names, or G_MAXSIZE */
  GArray *dofs;          /* of size_t: the places of the others */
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
    if (role < NUMBER && table->places[role] == G_MAXSIZE)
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

gboolean bsc_modes_read_table(const char *text, BscModesDraft *draft, GError **error) {
  g_auto(BscGrid) grid = {0};
  if (!bsc_grid_read(&grid, (BscTextCursor){text, 1}, error) ||
      !bsc_grid_check_full(&grid, 0, error))
    return FALSE;
  g_autoptr(GArray) dofs = g_array_new(FALSE, FALSE, sizeof(size_t));
  Table table = {&grid, FALSE, grid.headings, {G_MAXSIZE, G_MAXSIZE, G_MAXSIZE}, dofs};
  for (guint i = 0; !table.turned && i < grid.labels->len; i++)
    table.turned = role_of(grid.labels->pdata[i]) == FREQUENCY;
  table.names = table.turned ? grid.labels : grid.headings;
  if (!find_roles(&table, draft, error))
    return FALSE;
  const size_t *places = table.places;
  const double per_hertz =
      matches("omega|ω|rad", table.names->pdata[places[FREQUENCY]]) ? 2 * M_PI : 1;
  const double per_ratio =
      places[DAMPING] != G_MAXSIZE && matches("%|percent", table.names->pdata[places[DAMPING]])
          ? 100
          : 1;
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
