#include "app/views/structure-table.h"

#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "chart/label.h"
#include "figures/symbol.h"
#include "models/structure/structure.h"

#include <math.h>

enum { COLUMNS = 3, MOST_ROWS = 60, MOST_WEIGHTS = 3 };

/* The cells are labels, as chart/label.h has them. */
static void add_row(GtkGrid *grid, int row, const char *const cells[COLUMNS]) {
  for (int column = 0; column < COLUMNS; column++) {
    g_autofree char *markup = bsc_label_markup(cells[column]);
    GtkWidget *label =
        g_object_new(GTK_TYPE_LABEL, "use-markup", TRUE, "label", markup, "xalign", 0.F, NULL);
    bsc_set_style(label, "heading", row == 0);
    gtk_grid_attach(grid, label, column, row, 1, 1);
  }
}

static GtkGrid *add_table(GtkWidget *box, const char *const heads[COLUMNS]) {
  GtkWidget *grid = g_object_new(GTK_TYPE_GRID, "column-spacing", 18, "row-spacing", 4, NULL);
  gtk_box_append(GTK_BOX(box), grid);
  add_row(GTK_GRID(grid), 0, heads);
  return GTK_GRID(grid);
}

static char *name_place(const BscPlaceOptions *place) {
  const BscKeys *keys = &place->weights.keys;
  if (keys->count == 0)
    return place->number > 0 ? g_strdup_printf("%zu", place->number)
                             : g_strdup(place->dof ? place->dof : "–");
  GString *text = g_string_new(NULL);
  for (size_t i = 0; i < MIN(keys->count, MOST_WEIGHTS); i++)
    g_string_append_printf(text, "%s%s", i ? ", " : "", keys->names[i]);
  return g_string_free(g_string_append(text, keys->count > MOST_WEIGHTS ? "…" : ""), FALSE);
}

static const char *name_use(const BscScenario *scenario, size_t signal) {
  static const struct {
    BscList list;
    const char *label;
  } uses[] = {{BSC_LIST_UNKNOWN, N_("Unknown load")},
              {BSC_LIST_INPUTS, N_("Known load")},
              {BSC_LIST_MEASURED, N_("Measured")},
              {BSC_LIST_HELD_OUT, N_("Held out")},
              {BSC_LIST_REPORT, N_("Virtual")}};
  for (size_t i = 0; i < G_N_ELEMENTS(uses); i++)
    if (bsc_scenario_lists(scenario, uses[i].list, signal))
      return _(uses[i].label);
  return _("Off");
}

static void add_signals(GtkWidget *box, const BscScenario *scenario,
                        const BscStructure *structure) {
  const BscStructureOptions *options = &structure->source.options;
  const size_t count = options->inputs.count + options->outputs.count;
  if (count == 0)
    return;
  GtkGrid *grid =
      add_table(box, (const char *const[]){_("Signal"), C_("of a signal", "Role"), _("Place")});
  for (size_t i = 0; i < count; i++) {
    const size_t signal = structure->first_input + i;
    const BscInputOptions *input = bsc_structure_input(structure, signal);
    g_autofree char *symbol = bsc_signal_symbol(scenario, signal);
    g_autofree char *place =
        name_place(input ? &input->at : &bsc_structure_output(structure, signal)->at);
    add_row(grid, (int)i + 1, (const char *const[]){symbol, name_use(scenario, signal), place});
  }
}

/* The degree of freedom that moves most. */
static char *name_antinode(const BscBasis *basis, size_t mode) {
  const double *shape = bsc_basis_shape(basis, mode);
  size_t most = 0;
  for (size_t i = 1; i < basis->size; i++)
    most = fabs(shape[i]) > fabs(shape[most]) ? i : most;
  return basis->labels ? g_strdup(basis->labels[most]) : g_strdup_printf("%zu", most + 1);
}

static void add_modes(GtkWidget *box, const BscBasis *basis) {
  GtkGrid *grid = add_table(
      box, (const char *const[]){C_("of vibration", "Mode"), _("Frequency"), _("Largest at")});
  for (size_t i = 0; i < MIN(basis->n_modes, MOST_ROWS); i++) {
    g_autofree char *number = g_strdup_printf("%zu", i + 1), *antinode = name_antinode(basis, i);
    g_autofree char *frequency = g_strdup_printf("%.5g Hz", basis->omega[i] / (2 * G_PI));
    const gboolean rigid = i < basis->n_rigid;
    add_row(grid, (int)i + 1,
            (const char *const[]){number, rigid ? _("Rigid") : frequency, rigid ? "" : antinode});
  }
  g_autofree char *size =
      g_strdup_printf(_("Modes kept: %zu. Degrees of freedom: %zu."), basis->n_modes, basis->size);
  bsc_append_paragraph(box, size, "dim-label");
}

void bsc_structure_table_fill(GtkWidget *box, const BscScenario *scenario) {
  const BscStructure *structure = bsc_model_structure(bsc_scenario_model(scenario));
  bsc_empty_box(box);
  add_signals(box, scenario, structure);
  const BscBasis *basis = bsc_structure_basis(structure);
  if (basis)
    add_modes(box, basis);
}
