#include "cli/plot-flags.h"

#include "analysis/study.h"
#include "base/error.h"

#include <math.h>

static const char *const view_names[] = {"states",      "error",     "phase",
                                         "force-drift", "unknowns",  "particles",
                                         "compare",     "posterior", NULL};
/* In the order of BscPreset. */
static const char *const preset_names[] = {"one-column", "two-columns", "slide", NULL};

static gboolean parse_count(const char *flag, const char *text, size_t least, size_t most,
                            size_t *out, GError **error) {
  guint64 value = 0;
  if (!g_ascii_string_to_unsigned(text, 10, least, most, &value, NULL))
    return bsc_fail(error, _("%s %s: must be a whole number from %zu to %zu"), flag, text, least,
                    most);
  *out = value;
  return TRUE;
}

static gboolean check_use(const BscPlotFlags *flags, const char *flag, gboolean given,
                          gboolean applies, GError **error) {
  return !given || applies ||
         bsc_fail(error, _("%s has no effect on the view “%s”"), flag, view_names[flags->view]);
}

static gboolean check_view(BscPlotFlags *flags, GError **error) {
  while (flags->view_name && !g_str_equal(flags->view_name, view_names[flags->view]))
    if (!view_names[++flags->view])
      return bsc_fail(
          error,
          _("--view %s: must be states, error, phase, force-drift, unknowns, particles, "
            "compare or posterior"),
          flags->view_name);
  const BscPlotView view = flags->view;
  const gboolean loops = view == BSC_PLOT_PHASE || view == BSC_PLOT_FORCE_DRIFT;
  const gboolean timed = !loops && view != BSC_PLOT_COMPARE && view != BSC_PLOT_POSTERIOR;
  if (flags->from >= flags->to || isinf(flags->from) || isinf(flags->to))
    return bsc_fail(error, _("--from and --to must be finite, and in that order"));
  return check_use(flags, "--signals", flags->signals != NULL,
                   view != BSC_PLOT_COMPARE && view != BSC_PLOT_FORCE_DRIFT, error) &&
         check_use(flags, "--row", flags->row != NULL, loops || view == BSC_PLOT_PARTICLES,
                   error) &&
         check_use(flags, "--from", !isnan(flags->from), timed, error) &&
         check_use(flags, "--to", !isnan(flags->to), timed, error) &&
         check_use(flags, "--runs", flags->runs_text != NULL, view == BSC_PLOT_COMPARE, error) &&
         (!flags->runs_text ||
          parse_count("--runs", flags->runs_text, 2, BSC_MAX_RUNS, &flags->runs, error));
}

static gboolean check_dpi(double dpi, BscFigureFormat format, GError **error) {
  return isnan(dpi) || (format == BSC_FIGURE_PNG && dpi > 0) ||
         bsc_fail(error, _("--dpi: must be above 0, and applies only to a PNG"));
}

static gboolean find_preset(const char *size, BscPreset *preset) {
  *preset = size ? 0 : BSC_PRESET_TWO_COLUMNS;
  while (size && preset_names[*preset] && !g_str_equal(size, preset_names[*preset]))
    ++*preset;
  return preset_names[*preset] != NULL;
}

static gboolean parse_millimetres(const char *size, BscExport *options) {
  g_auto(GStrv) sides = g_strsplit(size, "x", 3);
  char *rest[2];
  if (g_strv_length(sides) != 2)
    return FALSE;
  options->width = g_ascii_strtod(sides[0], &rest[0]);
  options->height = g_ascii_strtod(sides[1], &rest[1]);
  return !*rest[0] && !*rest[1] && options->width > 0 && options->height > 0;
}

static gboolean check_size(const char *size, GError **error) {
  BscPreset preset;
  return find_preset(size, &preset) || parse_millimetres(size, &(BscExport){0}) ||
         bsc_fail(
             error,
             _("--size %s: must be one-column, two-columns, slide, or millimetres as in 120x80"),
             size);
}

gboolean bsc_plot_flags_parse(BscPlotFlags *flags, int argc, char **argv, GError **error) {
  *flags = (BscPlotFlags){.from = NAN, .to = NAN, .dpi = NAN};
  const GOptionEntry entries[] = {
      {"view", 0, 0, G_OPTION_ARG_STRING, &flags->view_name,
       N_("states (the default), error, phase, force-drift, unknowns, particles, compare or "
          "posterior"),
       N_("VIEW")},
      {"signals", 0, 0, G_OPTION_ARG_STRING, &flags->signals,
       N_("Signals or families, as in u,kc1; pairs for phase and particles"), N_("LIST")},
      {"row", 0, 0, G_OPTION_ARG_STRING, &flags->row,
       N_("The row of the particles, or at which loops end; the last by default"), "N"},
      {"from", 0, 0, G_OPTION_ARG_DOUBLE, &flags->from, N_("Start the time axis here"),
       N_("SECONDS")},
      {"to", 0, 0, G_OPTION_ARG_DOUBLE, &flags->to, N_("End the time axis here"), N_("SECONDS")},
      {"runs", 0, 0, G_OPTION_ARG_STRING, &flags->runs_text,
       N_("Compare over this many seeds, as box plots"), "N"},
      {"size", 0, 0, G_OPTION_ARG_STRING, &flags->size,
       N_("one-column, two-columns (the default), slide, or millimetres as in 120x80"), N_("SIZE")},
      {"dpi", 0, 0, G_OPTION_ARG_DOUBLE, &flags->dpi, N_("The resolution of a PNG; 300 by default"),
       "N"},
      {"no-scenario", 0, 0, G_OPTION_ARG_NONE, &flags->no_scenario,
       N_("Leave the scenario out of the figure’s metadata"), NULL},
      {0},
  };
  const BscCommandInfo info = {
      _("Runs a scenario and draws one of the window’s views. The figure carries its scenario."),
      _("FILE"), _("The figure to write: .svg, .pdf or .png"), entries, TRUE};
  return bsc_invocation_parse(&flags->invocation, &info, argc, argv, error) &&
         check_view(flags, error) && check_size(flags->size, error) &&
         bsc_figure_format_from_path(flags->invocation.out, &flags->format, error) &&
         check_dpi(flags->dpi, flags->format, error);
}

gboolean bsc_plot_flags_row(const BscPlotFlags *flags, const BscDataset *dataset, size_t *row,
                            GError **error) {
  size_t number = bsc_dataset_record_row(dataset, dataset->rows - 1);
  if (flags->row &&
      !parse_count("--row", flags->row, dataset->numbers.first, number, &number, error))
    return FALSE;
  *row = bsc_row_numbered(&dataset->numbers, number);
  return TRUE;
}

BscExport bsc_plot_flags_export(const BscPlotFlags *flags, const BscFigure *figure) {
  BscExport options = {.format = flags->format};
  BscPreset preset;
  if (find_preset(flags->size, &preset))
    options = bsc_export_preset(figure, NULL, preset, flags->format);
  else
    parse_millimetres(flags->size, &options);
  options.dpi = isnan(flags->dpi) ? 0 : flags->dpi;
  return options;
}

void bsc_plot_flags_clear(BscPlotFlags *flags) {
  bsc_invocation_clear(&flags->invocation);
  g_free(flags->view_name);
  g_free(flags->signals);
  g_free(flags->row);
  g_free(flags->size);
  g_free(flags->runs_text);
}
