#include "cli/plot-views.h"

#include "base/error.h"
#include "cli/divergence.h"
#include "cli/plot-signals.h"
#include "cli/plot-structure.h"
#include "cli/posterior.h"
#include "cli/terminal.h"
#include "figures/comparison.h"
#include "figures/diagnostics.h"
#include "figures/identifiability.h"
#include "figures/loops.h"
#include "figures/modes.h"
#include "figures/particles.h"
#include "figures/profile.h"
#include "figures/signals.h"
#include "figures/stages.h"
#include "figures/tuning.h"
#include "figures/validation.h"
#include "teaching/stage-algorithm.h"
#include "teaching/stage-finder.h"

/* BSC_NONE if the options name none, or one that --filter has left out. */
static size_t named_filter(const BscPlotJob *job) {
  const BscScenario *scenario = job->invocation->scenario;
  for (size_t i = 0; i < bsc_scenario_n_filters(scenario); i++)
    if (g_strcmp0(bsc_scenario_filter_name(scenario, i), job->options->filter) == 0)
      return i;
  return BSC_NONE;
}

/* For a view of one filter. */
static gboolean choose_filter(const BscPlotJob *job, size_t *filter, GError **error) {
  *filter = named_filter(job) == BSC_NONE ? 0 : named_filter(job);
  return bsc_scenario_n_filters(job->invocation->scenario) > 0 ||
         bsc_fail(error, _("There is no filter to examine."));
}

static GArray *choose_signals(const BscPlotJob *job, GError **error) {
  return job->options->signals ? bsc_plot_signals(job->scene, job->options->signals, error)
                               : bsc_signals_states(job->scene);
}

static BscFigure *draw_states(BscPlotJob *job, GError **error) {
  g_autoptr(GArray) signals = choose_signals(job, error);
  return signals ? bsc_figure_signals(job->scene, signals, error) : NULL;
}

static BscFigure *draw_error(BscPlotJob *job, GError **error) {
  g_autoptr(GArray) signals = choose_signals(job, error);
  g_autoptr(BscErrors) errors = signals ? bsc_errors_new(job->scene, signals, error) : NULL;
  return errors ? bsc_figure_ref(bsc_errors_figure(errors)) : NULL;
}

static BscFigure *draw_phase(BscPlotJob *job, GError **error) {
  g_autoptr(GArray) pairs = job->options->signals
                                ? bsc_plot_pairs(job->scene, job->options->signals, error)
                                : bsc_pairs_phase(job->scene, error);
  return pairs ? bsc_figure_loops(job->scene, pairs) : NULL;
}

static BscFigure *draw_force_drift(BscPlotJob *job, GError **error) {
  g_autoptr(GArray) pairs = bsc_pairs_force_drift(job->scene, error);
  return pairs ? bsc_figure_loops(job->scene, pairs) : NULL;
}

static BscFigure *draw_profile(BscPlotJob *job, GError **error) {
  g_autoptr(BscProfile) profile = bsc_profile_new(job->scene, error);
  return profile ? bsc_figure_ref(bsc_profile_figure(profile)) : NULL;
}

static BscFigure *draw_unknowns(BscPlotJob *job, GError **error) {
  return job->options->signals ? draw_states(job, error) : bsc_figure_unknowns(job->scene, error);
}

static BscFigure *draw_posterior(BscPlotJob *job, GError **error) {
  g_autoptr(BscPosterior) posterior = bsc_cli_posterior(job->invocation, error);
  return posterior ? bsc_cli_corner(posterior, job->options->signals, error) : NULL;
}

static BscFigure *draw_validation(BscPlotJob *job, GError **error) {
  g_autoptr(BscValidation) validation =
      bsc_validation_new(job->invocation->scenario, job->dataset, NULL, error);
  if (!validation)
    return NULL;
  bsc_terminal_note(_("verdict"), validation->verdict);
  bsc_terminal_notes(_("caution"), validation->cautions);
  return bsc_figure_validation(validation);
}

static gboolean choose_cloud(const BscPlotJob *job, BscParticleChoice *choice, GError **error) {
  if (!bsc_particles_default(job->scene, choice, error))
    return FALSE;
  choice->filter = named_filter(job);
  if (!job->options->signals)
    return TRUE;
  g_autoptr(GArray) signals = bsc_plot_signals(job->scene, job->options->signals, error);
  if (!signals)
    return FALSE;
  const BscResult *result = job->scene->tracks[0].result;
  choice->x = g_array_index(signals, size_t, 0);
  choice->y = g_array_index(signals, size_t, signals->len - 1);
  return (signals->len == 2 && bsc_result_find(result, choice->x) &&
          bsc_result_find(result, choice->y)) ||
         bsc_fail_at(error, "signals", _("a cloud needs two estimated signals, as in u1,v1"));
}

static BscFigure *draw_particles(BscPlotJob *job, GError **error) {
  const BscScene *scene = job->scene;
  BscParticleChoice choice;
  if (!choose_cloud(job, &choice, error))
    return NULL;
  g_autoptr(BscDensity) density = bsc_density_new(
      scene->scenario, scene->dataset, bsc_particles_density_filter(scene, choice), choice.y);
  bsc_density_advance(density, scene->dataset->rows, G_MAXINT64, job->invocation->pool);
  BscFigure *figure = bsc_figure_particles(scene, choice);
  /* The run is over, so nothing else leaves the cloud empty. */
  bsc_chart_message(bsc_figure_chart(figure, 0), _("The filter diverges here."));
  bsc_particles_put_clouds(figure, scene, choice, (BscCloud *const *)job->clouds->pdata);
  bsc_particles_put_density(figure, scene, choice, density);
  return figure;
}

static BscFigure *draw_compare(BscPlotJob *job, GError **error) {
  if (job->scene)
    return bsc_figure_scores(job->scene, error);
  BscScenario *scenario = job->invocation->scenario;
  g_autoptr(BscStudy) study = bsc_study_run(scenario, job->options->runs, job->invocation->pool,
                                            NULL, bsc_terminal_progress, _("study"), error);
  if (study && bsc_divergence_of_study(study))
    job->status = BSC_EXIT_FILTER_FAILED;
  return study ? bsc_figure_study(study, scenario, error) : NULL;
}

static BscFigure *draw_check(const BscPlotJob *job, BscCheck check, GError **error) {
  size_t filter = 0;
  if (!choose_filter(job, &filter, error))
    return NULL;
  g_autoptr(GPtrArray) results = bsc_scene_results(job->scene);
  g_autoptr(BscDiagnostics) diagnostics = bsc_diagnostics_new(results->pdata[filter], NULL);
  if (check != BSC_CHECK_IDENTIFIABILITY)
    return bsc_figure_diagnostics(job->scene, diagnostics, check, error);
  g_autoptr(BscIdentifiability) found =
      bsc_identifiability_new(results->pdata[bsc_identifiability_source(results, filter)], NULL);
  bsc_diagnostics_add_identifiability(diagnostics, found);
  return bsc_figure_identifiability(job->scene, diagnostics, error);
}

static BscFigure *draw_innovations(BscPlotJob *job, GError **error) {
  return draw_check(job, BSC_CHECK_INNOVATIONS, error);
}

static BscFigure *draw_whiteness(BscPlotJob *job, GError **error) {
  return draw_check(job, BSC_CHECK_WHITENESS, error);
}

static BscFigure *draw_spectra(BscPlotJob *job, GError **error) {
  return draw_check(job, BSC_CHECK_SPECTRUM, error);
}

static BscFigure *draw_consistency(BscPlotJob *job, GError **error) {
  return draw_check(job, BSC_CHECK_NIS, error);
}

static BscFigure *draw_identifiability(BscPlotJob *job, GError **error) {
  return draw_check(job, BSC_CHECK_IDENTIFIABILITY, error);
}

static BscFigure *draw_sensors(const BscPlotJob *job, BscList list, GError **error) {
  BscTuningScene tuning = {job->scene};
  return choose_filter(job, &tuning.filter, error) ? bsc_figure_tuning_signals(&tuning, list, error)
                                                   : NULL;
}

static BscFigure *draw_held_out(BscPlotJob *job, GError **error) {
  return draw_sensors(job, BSC_LIST_HELD_OUT, error);
}

static BscFigure *draw_measured(BscPlotJob *job, GError **error) {
  return draw_sensors(job, BSC_LIST_MEASURED, error);
}

static BscFigure *draw_matching(BscPlotJob *job, GError **error) {
  BscTuningScene tuning = {job->scene};
  return choose_filter(job, &tuning.filter, error) ? bsc_figure_matching(&tuning, error) : NULL;
}

/* On the rows that the window fits, which are those that the figure marks. */
static BscTuningTask task_for(const BscPlotJob *job, BscScenario *fitted, size_t filter) {
  return (BscTuningTask){fitted,
                         job->dataset,
                         filter,
                         job->invocation->pool,
                         .progress = bsc_terminal_progress,
                         .progress_data = _("tuning")};
}

static gboolean choose_entries(const BscPlotJob *job, size_t filter, BscKnob knobs[2],
                               GError **error) {
  const BscScenario *scenario = job->invocation->scenario;
  g_auto(GStrv) names = g_strsplit(job->options->signals ? job->options->signals : "", ",", -1);
  if (g_strv_length(names) != 2)
    return bsc_fail(error, _("A map needs two entries of Q, R or P0, as in --signals Q.v,R.a"));
  return (bsc_knob_named(scenario, filter, g_strstrip(names[0]), &knobs[0], error) &&
          bsc_knob_named(scenario, filter, g_strstrip(names[1]), &knobs[1], error)) ||
         bsc_error_blame(error, "signals");
}

static BscFigure *draw_map(BscPlotJob *job, GError **error) {
  BscTuningScene tuning = {job->scene};
  BscKnob knobs[2];
  if (!choose_filter(job, &tuning.filter, error) ||
      !choose_entries(job, tuning.filter, knobs, error))
    return NULL;
  g_autoptr(BscScenario) fitted = bsc_scenario_with_window_fit(job->invocation->scenario);
  const BscTuningTask task = task_for(job, fitted, tuning.filter);
  g_autoptr(BscMap) map = bsc_map_new(&task, knobs, BSC_MAP_SIZE, BSC_MAP_SPAN, error);
  if (!map)
    return NULL;
  bsc_map_fill(map, &task);
  return bsc_figure_tuning_map(&tuning, map);
}

static BscFigure *draw_l_curve(BscPlotJob *job, GError **error) {
  BscTuningScene tuning = {job->scene};
  if (!choose_filter(job, &tuning.filter, error))
    return NULL;
  g_autoptr(BscScenario) fitted = bsc_scenario_with_window_fit(job->invocation->scenario);
  const BscTuningTask task = task_for(job, fitted, tuning.filter);
  g_autofree BscLCurve *curve = bsc_l_curve_new(&task, job->options->signals, error);
  return curve ? bsc_figure_l_curve(&tuning, curve) : NULL;
}

static BscModalSurvey *survey_modes(const BscPlotJob *job) {
  const size_t filter = named_filter(job) == BSC_NONE ? 0 : named_filter(job);
  return bsc_modal_survey_new(
      job->scene->scenario, job->dataset,
      filter < job->scene->n_tracks ? job->scene->tracks[filter].result : NULL, NULL, NULL);
}

static BscFigure *draw_modes(BscPlotJob *job, GError **error) {
  g_autoptr(BscModalSurvey) survey = survey_modes(job);
  return bsc_figure_mode_shapes(survey, error);
}

static BscFigure *draw_stabilisation(BscPlotJob *job, GError **error) {
  g_autoptr(BscModalSurvey) survey = survey_modes(job);
  return bsc_figure_stabilisation(survey, error);
}

static BscFigure *draw_response(BscPlotJob *job, GError **error) {
  g_autoptr(BscModalSurvey) survey = survey_modes(job);
  return bsc_figure_response(survey, job->options->signals, error);
}

static gboolean choose_plane(const BscPlotJob *job, BscStageMoment *moment, GError **error) {
  size_t entries[2];
  bsc_cycle_suggest(moment->cycle, entries);
  g_auto(GStrv) names = job->options->signals ? g_strsplit(job->options->signals, ",", -1) : NULL;
  for (size_t i = 0; names && i < 2; i++) {
    const size_t signal =
        g_strv_length(names) == 2
            ? bsc_model_find(bsc_scenario_model(moment->cycle->scenario), g_strstrip(names[i]))
            : BSC_NONE;
    entries[i] =
        signal == BSC_NONE ? BSC_NONE : bsc_cloud_find(moment->cycle->shots->cloud, signal);
    if (entries[i] == BSC_NONE)
      return bsc_fail_at(error, "signals", _("a cloud needs two estimated signals, as in u1,v1"));
  }
  moment->x = entries[0];
  moment->y = entries[1];
  return TRUE;
}

static gboolean choose_stage(const char *name, BscStageMoment *moment, GError **error) {
  g_autoptr(GString) names = g_string_new(NULL);
  for (moment->index = 0; moment->index < moment->cycle->count; moment->index++) {
    const char *own = bsc_stage_name(bsc_moment_stage(moment));
    if (name ? g_str_equal(name, own) : moment->index + 1 == moment->cycle->count)
      return TRUE;
    g_string_append_printf(names, names->len ? ", %s" : "%s", own);
  }
  return bsc_fail_at(error, "stage", _("this row has the stages %s"), names->str);
}

/* For a stage that follows resampling: the first row that resamples, from the one that is named. */
static BscCycle *find_cycle(const BscPlotJob *job, BscCycleFinder *finder, GError **error) {
  BscStage stage = BSC_STAGE_PRIOR;
  if (job->options->stage && bsc_stage_from_name(job->options->stage, &stage) &&
      stage > BSC_STAGE_SELECTED) {
    BscCycle *cycle =
        bsc_cycle_finder_find_resampling(finder, job->options->has_row ? job->row : 0, NULL, NULL);
    if (cycle)
      return cycle;
  }
  return bsc_cycle_finder_find(finder, job->row, NULL, error);
}

static BscFigure *draw_stage(const BscPlotJob *job, gboolean transforms, GError **error) {
  size_t filter = 0;
  if (!choose_filter(job, &filter, error))
    return NULL;
  g_autoptr(BscCycleFinder) finder =
      bsc_cycle_finder_new(job->invocation->scenario, job->dataset, filter);
  g_autoptr(BscCycle) cycle = find_cycle(job, finder, error);
  BscStageMoment moment = {cycle, .progress = 1};
  if (cycle && transforms && !cycle->transforms[0])
    bsc_fail(error, _("Transforms are compared for a Gaussian filter, in any row but the first."));
  else if (cycle && choose_plane(job, &moment, error) &&
           choose_stage(transforms ? bsc_stage_name(BSC_STAGE_PROPAGATED) : job->options->stage,
                        &moment, error))
    return transforms ? bsc_transform_figure(&moment) : bsc_stage_figure(&moment);
  return NULL;
}

static BscFigure *draw_step(BscPlotJob *job, GError **error) {
  return draw_stage(job, FALSE, error);
}

static BscFigure *draw_transforms(BscPlotJob *job, GError **error) {
  return draw_stage(job, TRUE, error);
}

const BscPlotView bsc_plot_views[] = {
    {"states", draw_states, BSC_NEEDS_RUN, BSC_TAKES_SIGNALS},
    {"error", draw_error, BSC_NEEDS_RUN, BSC_TAKES_SIGNALS},
    {"phase", draw_phase, BSC_NEEDS_RUN, BSC_TAKES_SIGNALS | BSC_TAKES_ROW},
    {"force-drift", draw_force_drift, BSC_NEEDS_RUN, BSC_TAKES_ROW},
    {"fatigue", bsc_plot_fatigue, BSC_NEEDS_RUN, BSC_TAKES_SIGNALS},
    {"structure", bsc_plot_frame_strain, BSC_NEEDS_RUN, BSC_TAKES_ROW},
    {"structure-uncertainty", bsc_plot_frame_doubt, BSC_NEEDS_CLOUDS, BSC_TAKES_ROW},
    {"structure-nodes", bsc_plot_frame_nodes, BSC_NEEDS_RUN},
    {"structure-mode", bsc_plot_frame_mode, BSC_NEEDS_RUN, BSC_TAKES_SIGNALS},
    {"next-strain", bsc_plot_next_strain, BSC_NEEDS_RUN},
    {"next-acceleration", bsc_plot_next_acceleration, BSC_NEEDS_RUN},
    {"next-displacement", bsc_plot_next_displacement, BSC_NEEDS_RUN},
    {"profile", draw_profile, BSC_NEEDS_RUN, BSC_TAKES_ROW},
    {"unknowns", draw_unknowns, BSC_NEEDS_RUN, BSC_TAKES_SIGNALS},
    {"posterior", draw_posterior, BSC_NEEDS_SCENARIO, BSC_TAKES_SIGNALS},
    {"particles", draw_particles, BSC_NEEDS_CLOUDS, BSC_TAKES_SIGNALS | BSC_TAKES_ROW},
    {"innovations", draw_innovations, BSC_NEEDS_RUN},
    {"whiteness", draw_whiteness, BSC_NEEDS_RUN},
    {"spectra", draw_spectra, BSC_NEEDS_RUN},
    {"consistency", draw_consistency, BSC_NEEDS_RUN},
    {"identifiability", draw_identifiability, BSC_NEEDS_RUN},
    {"held-out", draw_held_out, BSC_NEEDS_RUN},
    {"measured", draw_measured, BSC_NEEDS_RUN},
    {"map", draw_map, BSC_NEEDS_RUN, BSC_TAKES_SIGNALS},
    {"l-curve", draw_l_curve, BSC_NEEDS_RUN, BSC_TAKES_SIGNALS},
    {"matching", draw_matching, BSC_NEEDS_RUN},
    {"compare", draw_compare, BSC_NEEDS_RUN, BSC_TAKES_RUNS},
    {"validation", draw_validation, BSC_NEEDS_RECORD},
    {"modes", draw_modes, BSC_NEEDS_RUN},
    {"stabilisation", draw_stabilisation, BSC_NEEDS_RUN},
    {"response", draw_response, BSC_NEEDS_RUN, BSC_TAKES_SIGNALS},
    {"step", draw_step, BSC_NEEDS_RECORD, BSC_TAKES_SIGNALS | BSC_TAKES_ROW | BSC_TAKES_STAGE},
    {"transforms", draw_transforms, BSC_NEEDS_RECORD, BSC_TAKES_SIGNALS | BSC_TAKES_ROW},
    {0},
};
