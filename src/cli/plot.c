#include "base/error.h"
#include "cli/plot-flags.h"
#include "cli/terminal.h"
#include "run/pass.h"
#include "scenario/scenario-file.h"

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

static void free_cloud(gpointer cloud) {
  if (cloud)
    bsc_cloud_unref(cloud);
}

static void clear_job(BscPlotJob *job) {
  g_clear_pointer(&job->scene, bsc_scene_unref);
  g_clear_pointer(&job->clouds, g_ptr_array_unref);
  g_clear_pointer(&job->dataset, bsc_dataset_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BscPlotJob, clear_job)

static gboolean find_row(BscPlotJob *job, GError **error) {
  const BscDataset *dataset = job->dataset;
  const size_t first = dataset->numbers.first,
               last = bsc_dataset_record_row(dataset, dataset->rows - 1);
  const size_t number = job->options->has_row ? job->options->row : last;
  if (number < first || number > last)
    return bsc_fail_at(error, "row", _("must be a whole number from %zu to %zu"), first, last);
  job->row = bsc_row_numbered(&dataset->numbers, number);
  return TRUE;
}

static gboolean prepare(BscPlotJob *job, const BscPlotView *view, GError **error) {
  if (view->need == BSC_NEEDS_SCENARIO ||
      ((view->takes & BSC_TAKES_RUNS) && job->options->runs > 0))
    return TRUE;
  job->dataset = bsc_invocation_load(job->invocation, error);
  if (!job->dataset || !find_row(job, error))
    return FALSE;
  if (view->need == BSC_NEEDS_RECORD)
    return TRUE;
  job->clouds = g_ptr_array_new_with_free_func(free_cloud);
  job->scene = run_scene(job->invocation, job->dataset,
                         view->need == BSC_NEEDS_CLOUDS ? job->row : BSC_NONE, job->clouds, error);
  if (!job->scene)
    return FALSE;
  for (size_t i = 0; i < job->scene->n_tracks; i++)
    if (bsc_terminal_outcome(job->scene->tracks[i].result))
      job->status = BSC_EXIT_FILTER_FAILED;
  bsc_scene_seek(job->scene, job->row);
  return TRUE;
}

/* A size that holds the charts alone is not refused for what the scenario or the view adds. */
static BscFigure *dress(const BscPlotFlags *flags, const BscFigure *figure, GError **error) {
  const char *title = bsc_scenario_options(flags->invocation.scenario)->title;
  BscFigureOptions options = *flags->options;
  g_autoptr(BscFigure) whole = bsc_journal_dress(figure, &options, title, error);
  if (!whole)
    return NULL;
  const BscExport size = bsc_journal_size(whole, &options, flags->format);
  if (options.height == 0 || !bsc_figure_overflows(whole, &size))
    return g_steal_pointer(&whole);
  options.error = BSC_PANEL_NONE;
  options.inset = BSC_INSET_NONE;
  options.letters = FALSE;
  options.bare = TRUE;
  BscFigure *lean = bsc_journal_dress(figure, &options, title, error);
  if (lean && !bsc_figure_overflows(lean, &size))
    bsc_terminal_note(
        _("note"),
        _("this size has no room for panels, insets, letters or a caption, so they are left out"));
  return lean;
}

static gboolean write_figure(const BscPlotFlags *flags, const BscFigure *figure, GError **error) {
  const BscScenario *scenario = flags->invocation.scenario;
  g_autoptr(BscFigure) dressed = dress(flags, figure, error);
  if (!dressed || !bsc_plot_flags_check(flags, figure, error))
    return FALSE;
  g_autofree char *metadata = flags->no_scenario ? NULL : bsc_scenario_print(scenario, NULL);
  BscExport options = bsc_journal_size(dressed, flags->options, flags->format);
  options.metadata = metadata;
  return bsc_figure_export_file(dressed, &options, flags->invocation.out, error);
}

int bsc_cli_plot(int argc, char **argv) {
  g_auto(BscPlotFlags) flags = {0};
  g_autoptr(GError) error = NULL;
  if (!bsc_plot_flags_parse(&flags, argc, argv, &error))
    return bsc_terminal_refuse(error);
  g_auto(BscPlotJob) job = {&flags.invocation, flags.options};
  g_autoptr(BscFigure) figure =
      prepare(&job, flags.view, &error) ? flags.view->draw(&job, &error) : NULL;
  bsc_terminal_clear_progress();
  if (figure && write_figure(&flags, figure, &error))
    return job.status;
  bsc_plot_flags_blame(&flags, &error);
  const BscExit refused = bsc_terminal_refuse(error);
  /* A comparison has no flag left to refuse; it is empty if every filter diverged. */
  const gboolean empty =
      !figure && (flags.view->takes & BSC_TAKES_RUNS) && job.status != BSC_EXIT_DONE;
  return (int)(empty ? job.status : refused);
}
