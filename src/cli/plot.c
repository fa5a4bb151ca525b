#include "base/error.h"
#include "chart/export.h"
#include "cli/invocation.h"
#include "cli/terminal.h"
#include "experiment/pass.h"
#include "experiment/scenario-file.h"
#include "figures/comparison.h"
#include "figures/loops.h"
#include "figures/particles.h"
#include "figures/signals.h"

#include <math.h>

enum { PROGRESS_STEPS = 200 };

typedef enum {
  VIEW_STATES,
  VIEW_ERROR,
  VIEW_PHASE,
  VIEW_FORCE_DRIFT,
  VIEW_UNKNOWNS,
  VIEW_PARTICLES,
  VIEW_COMPARE,
} View;

static const char *const view_names[] = {"states",   "error",     "phase",   "force-drift",
                                         "unknowns", "particles", "compare", NULL};
/* In the order of BscPreset. */
static const char *const preset_names[] = {"one-column", "two-columns", "slide", NULL};

typedef struct {
  char *view_name, *signals, *row_text, *size, *runs_text;
  double from, to, dpi;
  /* Worked out from those: */
  View view;
  size_t row, runs;
} Request;

static void clear_request(Request *request) {
  g_free(request->view_name);
  g_free(request->signals);
  g_free(request->row_text);
  g_free(request->size);
  g_free(request->runs_text);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Request, clear_request)

static gboolean parse_count(const char *flag, const char *text, size_t least, size_t most,
                            size_t *out, GError **error) {
  guint64 value = 0;
  if (!g_ascii_string_to_unsigned(text, 10, least, most, &value, NULL))
    return bsc_fail(error, _("%s %s: must be a whole number from %zu to %zu"), flag, text, least,
                    most);
  *out = value;
  return TRUE;
}

static gboolean check_use(const Request *request, const char *flag, gboolean given,
                          gboolean applies, GError **error) {
  return !given || applies ||
         bsc_fail(error, _("%s has no effect on the view “%s”"), flag, view_names[request->view]);
}

static gboolean check_request(Request *request, GError **error) {
  while (request->view_name && !g_str_equal(request->view_name, view_names[request->view]))
    if (!view_names[++request->view])
      return bsc_fail(error,
                      _("--view %s: must be states, error, phase, force-drift, unknowns, particles "
                        "or compare"),
                      request->view_name);
  const View view = request->view;
  const gboolean loops = view == VIEW_PHASE || view == VIEW_FORCE_DRIFT;
  if (request->from >= request->to || isinf(request->from) || isinf(request->to))
    return bsc_fail(error, _("--from and --to must be finite, and in that order"));
  return check_use(request, "--signals", request->signals != NULL,
                   view != VIEW_COMPARE && view != VIEW_FORCE_DRIFT, error) &&
         check_use(request, "--row", request->row_text != NULL, loops || view == VIEW_PARTICLES,
                   error) &&
         check_use(request, "--from", !isnan(request->from), !loops && view != VIEW_COMPARE,
                   error) &&
         check_use(request, "--to", !isnan(request->to), !loops && view != VIEW_COMPARE, error) &&
         check_use(request, "--runs", request->runs_text != NULL, view == VIEW_COMPARE, error) &&
         (!request->runs_text ||
          parse_count("--runs", request->runs_text, 2, BSC_MAX_RUNS, &request->runs, error));
}

static gboolean check_dpi(double dpi, BscFigureFormat format, GError **error) {
  return isnan(dpi) || (format == BSC_FIGURE_PNG && dpi > 0) ||
         bsc_fail(error, _("--dpi: must be above 0, and applies only to a PNG"));
}

/* With no figure yet, this only checks the text. */
static gboolean parse_size(const char *size, const BscFigure *figure, BscExport *options,
                           GError **error) {
  BscPreset preset = size ? 0 : BSC_PRESET_TWO_COLUMNS;
  while (size && preset_names[preset] && !g_str_equal(size, preset_names[preset]))
    preset++;
  if (preset_names[preset]) {
    if (figure)
      *options = bsc_export_preset(figure, NULL, preset, options->format);
    return TRUE;
  }
  g_auto(GStrv) sides = g_strsplit(size, "x", 3);
  char *rest[2] = {NULL, NULL};
  if (g_strv_length(sides) == 2) {
    options->width = g_ascii_strtod(sides[0], &rest[0]);
    options->height = g_ascii_strtod(sides[1], &rest[1]);
  }
  return (rest[0] && !*rest[0] && !*rest[1] && options->width > 0 && options->height > 0) ||
         bsc_fail(
             error,
             _("--size %s: must be one-column, two-columns, slide, or millimetres as in 120x80"),
             size);
}

/* Keeps each filter's cloud at `row` on the way, unless that is BSC_NONE. */
static BscScene *run_scene(const BscInvocation *invocation, BscDataset *dataset, size_t row,
                           GPtrArray *clouds, GError **error) {
  const size_t count = bsc_scenario_n_filters(invocation->scenario);
  g_autoptr(GPtrArray) results = g_ptr_array_new_with_free_func((GDestroyNotify)bsc_result_unref);
  for (size_t i = 0; i < count; i++) {
    g_autoptr(BscPass) pass = bsc_pass_new(invocation->scenario, dataset, i, BSC_PASS_ALL_OUTPUTS,
                                           invocation->pool, error);
    if (!pass)
      return NULL;
    BscResult *result = bsc_pass_result(pass);
    g_ptr_array_add(results, bsc_result_ref(result));
    g_ptr_array_add(clouds, NULL);
    while (result->status == BSC_RESULT_RUNNING) {
      const size_t rows = result->rows, next = rows + dataset->rows / PROGRESS_STEPS;
      bsc_terminal_progress(((double)i + (double)rows / (double)dataset->rows) / (double)count,
                            (gpointer)result->name);
      bsc_pass_advance(pass, (rows <= row ? MIN(next, row) : next) + 1, NULL);
      if (row != BSC_NONE && result->rows == row + 1 && !result->failure) {
        clouds->pdata[i] = bsc_cloud_new(bsc_pass_cursor(pass)->system);
        bsc_filter_snapshot(bsc_pass_cursor(pass)->filter, clouds->pdata[i]);
      }
    }
  }
  BscScene *scene = bsc_scene_new(invocation->scenario, dataset, results);
  for (size_t i = 0; i < count; i++)
    bsc_result_measure(scene->tracks[i].result, scene->tracks[i].measures);
  return scene;
}

static GArray *parse_signals(const BscScene *scene, const char *text, GError **error) {
  g_autoptr(GArray) signals = g_array_new(FALSE, FALSE, sizeof(size_t));
  g_auto(GStrv) names = g_strsplit(*text ? text : ",", ",", -1);
  for (char **name = names; *name; name++) {
    g_autoptr(GArray) found = bsc_signals_named(scene, g_strstrip(*name));
    if (found->len == 0) {
      bsc_fail(error, _("--signals: “%s” is no signal or family that is estimated or recorded"),
               *name);
      return NULL;
    }
    g_array_append_vals(signals, found->data, found->len);
  }
  return g_steal_pointer(&signals);
}

static BscFigure *draw_particles(const BscScene *scene, const GArray *signals,
                                 const GPtrArray *clouds, BscPool *pool, GError **error) {
  BscParticleChoice choice;
  if (!bsc_particles_default(scene, &choice, error))
    return NULL;
  if (signals) {
    choice.x = g_array_index(signals, size_t, 0);
    choice.y = g_array_index(signals, size_t, signals->len - 1);
  }
  const BscResult *result = scene->tracks[0].result;
  if (signals && (signals->len != 2 || !bsc_result_find(result, choice.x) ||
                  !bsc_result_find(result, choice.y))) {
    bsc_fail(error, _("--signals: a cloud needs two estimated signals, as in u1,v1"));
    return NULL;
  }
  g_autoptr(BscDensity) density = bsc_density_new(
      scene->scenario, scene->dataset, bsc_particles_density_filter(scene, choice), choice.y);
  bsc_density_advance(density, scene->dataset->rows, G_MAXINT64, pool);
  BscFigure *figure = bsc_figure_particles(scene, choice);
  bsc_particles_put_clouds(figure, scene, choice, (BscCloud *const *)clouds->pdata);
  bsc_particles_put_density(figure, scene, choice, density);
  return figure;
}

static BscFigure *draw_loops(const BscScene *scene, View view, GArray *signals, GError **error) {
  if (signals && signals->len % 2 != 0) {
    bsc_fail(error, _("--signals: phase portraits need pairs, as in u1,v1,u2,v2"));
    return NULL;
  }
  g_autoptr(GArray) pairs = signals              ? g_array_ref(signals)
                            : view == VIEW_PHASE ? bsc_pairs_phase(scene, error)
                                                 : bsc_pairs_force_drift(scene, error);
  return pairs ? bsc_figure_loops(scene, pairs) : NULL;
}

static BscFigure *draw_scene(BscScene *scene, const Request *request, const GPtrArray *clouds,
                             BscPool *pool, GError **error) {
  g_autoptr(GArray) signals = NULL;
  if (request->signals) {
    signals = parse_signals(scene, request->signals, error);
    if (!signals)
      return NULL;
  }
  if (request->view == VIEW_COMPARE)
    return bsc_figure_scores(scene, error);
  if (request->view == VIEW_PARTICLES)
    return draw_particles(scene, signals, clouds, pool, error);
  if (request->view == VIEW_PHASE || request->view == VIEW_FORCE_DRIFT)
    return draw_loops(scene, request->view, signals, error);
  if (request->view == VIEW_UNKNOWNS && !signals)
    return bsc_figure_unknowns(scene, error);
  if (!signals)
    signals = bsc_signals_states(scene);
  if (request->view != VIEW_ERROR)
    return bsc_figure_signals(scene, signals, error);
  g_autoptr(BscErrors) errors = bsc_errors_new(scene, signals, error);
  return errors ? bsc_figure_ref(bsc_errors_figure(errors)) : NULL;
}

static void free_cloud(gpointer cloud) {
  if (cloud)
    bsc_cloud_unref(cloud);
}

static gboolean zoom(BscFigure *figure, const Request *request, const BscDataset *dataset,
                     GError **error) {
  const double first = dataset->time[0], last = dataset->time[dataset->rows - 1];
  if (isnan(request->from) && isnan(request->to))
    return TRUE;
  if (request->from >= last || request->to <= first)
    return bsc_fail(error, _("--from and --to: the record runs from %g s to %g s"), first, last);
  /* Time axes are linked, and the last chart always has one. */
  BscAxisState *time = bsc_view_state_axis(
      bsc_figure_state(figure), bsc_figure_chart(figure, bsc_figure_count(figure) - 1), BSC_AXIS_X);
  time->zoomed = TRUE;
  time->range = (BscRange){isnan(request->from) ? first : request->from,
                           isnan(request->to) ? last : request->to};
  return TRUE;
}

static BscFigure *draw_run(const BscInvocation *invocation, Request *request, BscExit *status,
                           GError **error) {
  g_autoptr(BscDataset) dataset = bsc_invocation_load(invocation, error);
  if (!dataset)
    return NULL;
  request->row = dataset->first_row + dataset->rows - 1;
  if (request->row_text && !parse_count("--row", request->row_text, dataset->first_row,
                                        request->row, &request->row, error))
    return NULL;
  const size_t row = request->row - dataset->first_row;
  g_autoptr(GPtrArray) clouds = g_ptr_array_new_with_free_func(free_cloud);
  g_autoptr(BscScene) scene = run_scene(
      invocation, dataset, request->view == VIEW_PARTICLES ? row : BSC_NONE, clouds, error);
  if (!scene)
    return NULL;
  for (size_t i = 0; i < scene->n_tracks; i++)
    if (bsc_terminal_outcome(scene->tracks[i].result))
      *status = BSC_EXIT_FILTER_FAILED;
  bsc_scene_seek(scene, row);
  g_autoptr(BscFigure) figure = draw_scene(scene, request, clouds, invocation->pool, error);
  return figure && zoom(figure, request, dataset, error) ? g_steal_pointer(&figure) : NULL;
}

static BscFigure *draw_study(const BscInvocation *invocation, size_t runs, GError **error) {
  g_autoptr(BscStudy) study = bsc_study_run(invocation->scenario, runs, invocation->pool, NULL,
                                            bsc_terminal_progress, _("study"), error);
  return study ? bsc_figure_study(study, invocation->scenario, error) : NULL;
}

int bsc_cli_plot(int argc, char **argv) {
  g_auto(Request) request = {.from = NAN, .to = NAN, .dpi = NAN};
  const GOptionEntry entries[] = {
      {"view", 0, 0, G_OPTION_ARG_STRING, &request.view_name,
       N_("states (the default), error, phase, force-drift, unknowns, particles or compare"),
       N_("VIEW")},
      {"signals", 0, 0, G_OPTION_ARG_STRING, &request.signals,
       N_("Signals or families, as in u,kc1; pairs for phase and particles"), N_("LIST")},
      {"row", 0, 0, G_OPTION_ARG_STRING, &request.row_text,
       N_("The row of the particles, or at which loops end; the last by default"), "N"},
      {"from", 0, 0, G_OPTION_ARG_DOUBLE, &request.from, N_("Start the time axis here"),
       N_("SECONDS")},
      {"to", 0, 0, G_OPTION_ARG_DOUBLE, &request.to, N_("End the time axis here"), N_("SECONDS")},
      {"runs", 0, 0, G_OPTION_ARG_STRING, &request.runs_text,
       N_("Compare over this many seeds, as box plots"), "N"},
      {"size", 0, 0, G_OPTION_ARG_STRING, &request.size,
       N_("one-column, two-columns (the default), slide, or millimetres as in 120x80"), N_("SIZE")},
      {"dpi", 0, 0, G_OPTION_ARG_DOUBLE, &request.dpi,
       N_("The resolution of a PNG; 300 by default"), "N"},
      {0},
  };
  const BscCommandInfo info = {
      _("Runs a scenario and draws one of the window’s views. The figure carries its scenario."),
      _("FILE"), _("The figure to write: .svg, .pdf or .png"), entries, TRUE};
  g_auto(BscInvocation) invocation = {0};
  g_autoptr(GError) error = NULL;
  BscExport options = {0};
  if (!bsc_invocation_parse(&invocation, &info, argc, argv, &error) ||
      !check_request(&request, &error) || !parse_size(request.size, NULL, &options, &error) ||
      !bsc_figure_format_from_path(invocation.out, &options.format, &error) ||
      !check_dpi(request.dpi, options.format, &error))
    return bsc_terminal_refuse(error);
  BscExit status = BSC_EXIT_DONE;
  g_autoptr(BscFigure) figure = request.runs ? draw_study(&invocation, request.runs, &error)
                                             : draw_run(&invocation, &request, &status, &error);
  if (!figure)
    return bsc_terminal_refuse(error);
  bsc_terminal_clear_progress();
  g_autofree char *metadata = bsc_scenario_print(invocation.scenario, NULL);
  parse_size(request.size, figure, &options, NULL);
  options.dpi = isnan(request.dpi) ? 0 : request.dpi;
  options.metadata = metadata;
  if (!bsc_figure_export_file(figure, &options, invocation.out, &error))
    return bsc_terminal_refuse(error);
  return status;
}
