#include "base/error.h"
#include "cli/divergence.h"
#include "cli/plot-flags.h"
#include "cli/posterior.h"
#include "cli/terminal.h"
#include "figures/comparison.h"
#include "figures/loops.h"
#include "figures/particles.h"
#include "figures/signals.h"
#include "run/pass.h"
#include "scenario/scenario-file.h"

#include <math.h>

enum { PROGRESS_STEPS = 200 };

/* Keeps each filter's cloud at `row` on the way, unless that is BSC_NONE. */
static BscScene *run_scene(const BscInvocation *invocation, BscDataset *dataset, size_t row,
                           GPtrArray *clouds, GError **error) {
  const size_t count = bsc_scenario_n_filters(invocation->scenario);
  g_autoptr(GPtrArray) results = g_ptr_array_new_with_free_func((GDestroyNotify)bsc_result_unref);
  for (size_t i = 0; i < count; i++) {
    g_autoptr(BscPass) pass =
        bsc_pass_new(invocation->scenario, dataset, i, BSC_OUTPUTS_ALL, invocation->pool, error);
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
        clouds->pdata[i] = bsc_cloud_new(bsc_pass_cursor(pass)->stepper.system);
        bsc_filter_snapshot(bsc_pass_cursor(pass)->stepper.filter, clouds->pdata[i]);
      }
    }
  }
  BscScene *scene = bsc_scene_new(invocation->scenario, dataset, results);
  for (size_t i = 0; i < count; i++)
    bsc_result_measure(scene->tracks[i].result, scene->tracks[i].measures);
  return scene;
}

static GArray *find_signals(const BscScene *scene, char *name, GError **error) {
  g_autoptr(GArray) found = bsc_signals_named(scene, g_strstrip(name));
  if (found->len > 0)
    return g_steal_pointer(&found);
  bsc_fail(error, _("--signals: “%s” is no signal or family that is estimated or recorded"), name);
  return NULL;
}

static GStrv split_names(const char *text) {
  return g_strsplit(*text ? text : ",", ",", -1);
}

static GArray *parse_signals(const BscScene *scene, const char *text, GError **error) {
  g_autoptr(GArray) signals = g_array_new(FALSE, FALSE, sizeof(size_t));
  g_autofree gboolean *listed = g_new0(gboolean, scene->model->n_signals);
  g_auto(GStrv) names = split_names(text);
  for (char **name = names; *name; name++) {
    g_autoptr(GArray) found = find_signals(scene, *name, error);
    if (!found)
      return NULL;
    for (guint i = 0; i < found->len; i++) {
      const size_t signal = g_array_index(found, size_t, i);
      if (!listed[signal])
        g_array_append_val(signals, signal);
      listed[signal] = TRUE;
    }
  }
  return g_steal_pointer(&signals);
}

/* Two families pair member by member: u,v is u1,v1,u2,v2. A last one of two members is a pair. */
static GArray *parse_pairs(const BscScene *scene, const char *text, GError **error) {
  g_autoptr(GArray) pairs = g_array_new(FALSE, FALSE, sizeof(size_t));
  g_auto(GStrv) names = split_names(text);
  for (guint name = 0, count = g_strv_length(names); name < count; name += 2) {
    const gboolean alone = name + 1 == count;
    g_autoptr(GArray) x = find_signals(scene, names[name], error);
    g_autoptr(GArray) y = x && !alone ? find_signals(scene, names[name + 1], error) : NULL;
    if (!x || (!y && !alone))
      return NULL;
    if (x->len != (y ? y->len : 2)) {
      bsc_fail(error, _("--signals: phase portraits need pairs, as in u1,v1,u2,v2"));
      return NULL;
    }
    for (guint i = 0; i < x->len; i++) {
      g_array_append_val(pairs, g_array_index(x, size_t, i));
      if (y)
        g_array_append_val(pairs, g_array_index(y, size_t, i));
    }
  }
  return g_steal_pointer(&pairs);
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
  /* The run is over, so nothing else leaves the cloud empty. */
  bsc_chart_message(bsc_figure_chart(figure, 0), _("The filter diverges here."));
  bsc_particles_put_clouds(figure, scene, choice, (BscCloud *const *)clouds->pdata);
  bsc_particles_put_density(figure, scene, choice, density);
  return figure;
}

static BscFigure *draw_loops(const BscScene *scene, const BscPlotFlags *flags, GError **error) {
  g_autoptr(GArray) pairs = flags->signals ? parse_pairs(scene, flags->signals, error)
                            : flags->view == BSC_PLOT_PHASE ? bsc_pairs_phase(scene, error)
                                                            : bsc_pairs_force_drift(scene, error);
  return pairs ? bsc_figure_loops(scene, pairs) : NULL;
}

static BscFigure *draw_scene(BscScene *scene, const BscPlotFlags *flags, const GPtrArray *clouds,
                             BscPool *pool, GError **error) {
  if (flags->view == BSC_PLOT_PHASE || flags->view == BSC_PLOT_FORCE_DRIFT)
    return draw_loops(scene, flags, error);
  g_autoptr(GArray) signals = NULL;
  if (flags->signals) {
    signals = parse_signals(scene, flags->signals, error);
    if (!signals)
      return NULL;
  }
  if (flags->view == BSC_PLOT_COMPARE)
    return bsc_figure_scores(scene, error);
  if (flags->view == BSC_PLOT_PARTICLES)
    return draw_particles(scene, signals, clouds, pool, error);
  if (flags->view == BSC_PLOT_UNKNOWNS && !signals)
    return bsc_figure_unknowns(scene, error);
  if (!signals)
    signals = bsc_signals_states(scene);
  if (flags->view != BSC_PLOT_ERROR)
    return bsc_figure_signals(scene, signals, error);
  g_autoptr(BscErrors) errors = bsc_errors_new(scene, signals, error);
  return errors ? bsc_figure_ref(bsc_errors_figure(errors)) : NULL;
}

static void free_cloud(gpointer cloud) {
  if (cloud)
    bsc_cloud_unref(cloud);
}

static gboolean zoom(BscFigure *figure, const BscPlotFlags *flags, const BscDataset *dataset,
                     GError **error) {
  const double first = dataset->time[0], last = dataset->time[dataset->rows - 1];
  if (isnan(flags->from) && isnan(flags->to))
    return TRUE;
  if (flags->from >= last || flags->to <= first)
    return bsc_fail(error, _("--from and --to: the record runs from %g s to %g s"), first, last);
  /* Time axes are linked, and the last chart always has one. */
  BscAxisState *time = bsc_view_state_axis(
      bsc_figure_state(figure), bsc_figure_chart(figure, bsc_figure_count(figure) - 1), BSC_AXIS_X);
  time->zoomed = TRUE;
  time->range =
      (BscRange){isnan(flags->from) ? first : flags->from, isnan(flags->to) ? last : flags->to};
  return TRUE;
}

static BscFigure *draw_run(const BscPlotFlags *flags, BscExit *status, GError **error) {
  const BscInvocation *invocation = &flags->invocation;
  g_autoptr(BscDataset) dataset = bsc_invocation_load(invocation, error);
  size_t row = 0;
  if (!dataset || !bsc_plot_flags_row(flags, dataset, &row, error))
    return NULL;
  g_autoptr(GPtrArray) clouds = g_ptr_array_new_with_free_func(free_cloud);
  g_autoptr(BscScene) scene = run_scene(
      invocation, dataset, flags->view == BSC_PLOT_PARTICLES ? row : BSC_NONE, clouds, error);
  if (!scene)
    return NULL;
  for (size_t i = 0; i < scene->n_tracks; i++)
    if (bsc_terminal_outcome(scene->tracks[i].result))
      *status = BSC_EXIT_FILTER_FAILED;
  bsc_scene_seek(scene, row);
  g_autoptr(BscFigure) figure = draw_scene(scene, flags, clouds, invocation->pool, error);
  return figure && zoom(figure, flags, dataset, error) ? g_steal_pointer(&figure) : NULL;
}

static BscFigure *draw_study(const BscInvocation *invocation, size_t runs, BscExit *status,
                             GError **error) {
  g_autoptr(BscStudy) study = bsc_study_run(invocation->scenario, runs, invocation->pool, NULL,
                                            bsc_terminal_progress, _("study"), error);
  if (study && bsc_divergence_of_study(study))
    *status = BSC_EXIT_FILTER_FAILED;
  return study ? bsc_figure_study(study, invocation->scenario, error) : NULL;
}

static BscFigure *draw_posterior(const BscPlotFlags *flags, GError **error) {
  g_autoptr(BscPosterior) posterior = bsc_cli_posterior(&flags->invocation, error);
  return posterior ? bsc_cli_corner(posterior, flags->signals, error) : NULL;
}

int bsc_cli_plot(int argc, char **argv) {
  g_auto(BscPlotFlags) flags = {0};
  g_autoptr(GError) error = NULL;
  if (!bsc_plot_flags_parse(&flags, argc, argv, &error))
    return bsc_terminal_refuse(error);
  BscExit status = BSC_EXIT_DONE;
  g_autoptr(BscFigure) figure = flags.view == BSC_PLOT_POSTERIOR ? draw_posterior(&flags, &error)
                                : flags.runs
                                    ? draw_study(&flags.invocation, flags.runs, &status, &error)
                                    : draw_run(&flags, &status, &error);
  if (!figure) {
    const BscExit refused = bsc_terminal_refuse(error);
    /* A comparison has no flag left to refuse; it is empty if every filter diverged. */
    return (int)(flags.view == BSC_PLOT_COMPARE && status != BSC_EXIT_DONE ? status : refused);
  }
  bsc_terminal_clear_progress();
  g_autofree char *metadata = bsc_scenario_print(flags.invocation.scenario, NULL);
  BscExport options = bsc_plot_flags_export(&flags, figure);
  options.metadata = flags.no_scenario ? NULL : metadata;
  if (!bsc_figure_export_file(figure, &options, flags.invocation.out, &error))
    return bsc_terminal_refuse(error);
  return status;
}
