/* bayescope-cli modes and identify: the model's modes and the record's, in the same columns. */
#include "base/error.h"
#include "base/number.h"
#include "cli/invocation.h"
#include "cli/terminal.h"
#include "modal/match.h"
#include "records/table.h"

#include <stdio.h>

/* Frequency and damping, then the real and imaginary part of the shape at each signal. */
typedef struct {
  size_t n_signals;
  double *values;
  BscTable row;
} Printer;

static Printer start_table(BscArena *arena, const BscModel *model, const size_t *signals,
                           size_t n_signals) {
  const size_t count = 2 + 2 * n_signals;
  BscTableColumn *columns = BSC_NEW(arena, BscTableColumn, count);
  const Printer printer = {n_signals, BSC_NEW(arena, double, count), {1, count, columns}};
  g_autoptr(GStringChunk) names = g_string_chunk_new(256);
  columns[0].name = "frequency";
  columns[1].name = "damping";
  for (size_t i = 0; i < n_signals; i++) {
    columns[2 + 2 * i].name = model->signals[signals[i]].name;
    columns[3 + 2 * i].name =
        g_string_chunk_insert(names, BSC_KEY("%s_imag", columns[2 + 2 * i].name));
  }
  for (size_t i = 0; i < count; i++)
    columns[i].values = &printer.values[i];
  g_autoptr(GString) text = g_string_new(NULL);
  bsc_table_append_names(&printer.row, BSC_TABLE_CSV, text);
  fputs(text->str, stdout);
  return printer;
}

static void print_mode(const Printer *printer, BscMode mode, const double complex *shape) {
  printer->values[0] = mode.frequency;
  printer->values[1] = mode.damping;
  for (size_t i = 0; i < printer->n_signals; i++) {
    printer->values[2 + 2 * i] = creal(shape[i]);
    printer->values[3 + 2 * i] = isnan(creal(shape[i])) ? (double)NAN : cimag(shape[i]) + 0.;
  }
  g_autoptr(GString) text = g_string_new(NULL);
  bsc_table_append_row(&printer->row, BSC_TABLE_CSV, 0, text);
  fputs(text->str, stdout);
}

static double stated_step(const BscScenario *scenario) {
  const BscDataOptions *data = &bsc_scenario_options(scenario)->data;
  const double dt = data->simulated ? data->simulate.dt : data->record.dt;
  if (dt == 0 && bsc_scenario_model(scenario)->discrete)
    bsc_terminal_note(_("note"), _("with no data.dt, the frequencies are in cycles a row"));
  return dt > 0 ? dt * (double)data->record.decimate : 1;
}

static void print_model_modes(const BscScenario *scenario, gboolean with_shapes) {
  g_autoptr(BscArena) arena = bsc_arena_new();
  const BscModel *model = bsc_scenario_model(scenario);
  const BscEigenmodes found = bsc_model_eigenmodes(arena, model, NULL, stated_step(scenario));
  const BscPorts ports = with_shapes ? bsc_model_shape_ports(arena, model) : (BscPorts){0};
  const Printer printer = start_table(arena, model, ports.outputs, ports.n_outputs);
  for (size_t i = 0; i < found.count; i++) {
    double complex *shape = BSC_NEW(arena, double complex, ports.n_outputs);
    for (size_t j = 0; j < ports.n_outputs; j++)
      shape[j] = found.shapes[i][ports.outputs[j]];
    bsc_shape_normalise(shape, ports.n_outputs);
    print_mode(&printer, found.modes[i], shape);
  }
}

int bsc_cli_modes(int argc, char **argv) {
  gboolean with_shapes = FALSE;
  const GOptionEntry options[] = {
      {"shapes", 0, 0, G_OPTION_ARG_NONE, &with_shapes, N_("Add each mode’s shape"), NULL},
      {0},
  };
  const BscCommandInfo info = {
      _("Prints the modes of a scenario’s model at rest as CSV, lowest first: the undamped\n"
        "frequency in Hz and the damping ratio. The scenario needs only its model."),
      .options = options,
      .works_without_filters = TRUE,
      .prints = TRUE,
      .unready = TRUE,
      .model_only = TRUE};
  g_auto(BscInvocation) invocation = {0};
  g_autoptr(GError) error = NULL;
  if (!bsc_invocation_parse(&invocation, &info, argc, argv, &error) ||
      !bsc_model_prepare(bsc_scenario_model(invocation.scenario), &error))
    return bsc_terminal_refuse(error);
  print_model_modes(invocation.scenario, with_shapes);
  return BSC_EXIT_DONE;
}

/* Takes the text. */
static void note(char *text) {
  bsc_terminal_note(_("note"), text);
  g_free(text);
}

static void note_limits(const BscScenario *scenario, const BscIdentification *found) {
  const size_t measured = bsc_scenario_n_listed(scenario, BSC_LIST_MEASURED);
  if (found->ports.n_outputs < measured)
    note(g_strdup_printf(
        _("%zu of the %zu measured signals were used; the others are constant, or too many"),
        found->ports.n_outputs, measured));
  g_autoptr(GString) tones = g_string_new(NULL);
  for (const BscRecordMode *mode = found->modes; mode < found->modes + found->n_modes; mode++)
    if (mode->doubt > BSC_FREQUENCY_TOLERANCE)
      note(g_strdup_printf(
          _("the record holds few cycles of the mode at %.*f Hz, which may be %.0f %% off"),
          BSC_DIGITS(mode->mode.frequency, 3), 100 * mode->doubt));
    else if (mode->mode.damping < 1e-3 && !mode->driven)
      g_string_append_printf(tones, "%s%.*f", tones->len > 0 ? "; " : "",
                             BSC_DIGITS(mode->mode.frequency, 4));
  if (tones->len > 0)
    note(g_strdup_printf(
        _("with almost no damping, these may be tones of a machine or of the mains: %s Hz"),
        tones->str));
}

static gboolean print_record_modes(const BscInvocation *invocation, gboolean with_shapes,
                                   GError **error) {
  g_autoptr(BscDataset) dataset = bsc_invocation_load(invocation, error);
  g_autoptr(BscIdentification) found =
      dataset ? bsc_identify(invocation->scenario, dataset, NULL, error) : NULL;
  if (!found)
    return FALSE;
  if (found->n_modes == 0)
    return bsc_fail(error, "%s", bsc_identification_no_modes_text());
  note_limits(invocation->scenario, found);
  g_autoptr(BscArena) arena = bsc_arena_new();
  const Printer printer =
      start_table(arena, bsc_scenario_model(invocation->scenario), found->ports.outputs,
                  with_shapes ? found->ports.n_outputs : 0);
  for (size_t i = 0; i < found->n_modes; i++)
    print_mode(&printer, found->modes[i].mode, found->modes[i].shape);
  return TRUE;
}

int bsc_cli_identify(int argc, char **argv) {
  gboolean with_shapes = FALSE;
  const GOptionEntry options[] = {
      {"shapes", 0, 0, G_OPTION_ARG_NONE, &with_shapes, N_("Add each mode’s shape"), NULL},
      {0},
  };
  const BscCommandInfo info = {
      _("Prints the modes that a scenario’s known inputs and measured signals show as CSV, lowest\n"
        "first: the undamped frequency in Hz and the damping ratio. It needs no P0, Q or R."),
      .options = options, .works_without_filters = TRUE, .prints = TRUE, .unready = TRUE};
  g_auto(BscInvocation) invocation = {0};
  g_autoptr(GError) error = NULL;
  if (!bsc_invocation_parse(&invocation, &info, argc, argv, &error) ||
      !print_record_modes(&invocation, with_shapes, &error))
    return bsc_terminal_refuse(error);
  return BSC_EXIT_DONE;
}
