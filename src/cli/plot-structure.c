#include "cli/plot-structure.h"

#include "base/error.h"
#include "cli/plot-signals.h"
#include "cli/terminal.h"
#include "figures/fatigue.h"
#include "figures/frame.h"
#include "models/structure/structure.h"

/* The one that the options name, or else the first; NULL if there is none. */
static const BscTrack *choose_track(const BscPlotJob *job) {
  const BscScene *scene = job->scene;
  for (size_t i = 0; i < scene->n_tracks; i++)
    if (g_strcmp0(scene->tracks[i].result->name, job->options->filter) == 0)
      return &scene->tracks[i];
  return scene->n_tracks > 0 ? scene->tracks : NULL;
}

BscFigure *bsc_plot_fatigue(BscPlotJob *job, GError **error) {
  BscScenario *scenario = job->invocation->scenario;
  const char *names = job->options->signals;
  g_autoptr(GArray) signals =
      names ? bsc_plot_signals(job->scene, names, error) : bsc_signals_countable(job->scene);
  if (!signals)
    return NULL;
  if (signals->len == 0 || (names && signals->len > 1)) {
    bsc_fail_at(error, "signals", _("must name one signal that is recorded or estimated"));
    return NULL;
  }
  const BscTrack *track = choose_track(job);
  const BscFatigueRequest request = {scenario,
                                     job->dataset,
                                     track ? track->result : NULL,
                                     g_array_index(signals, size_t, 0),
                                     .progress = bsc_terminal_progress,
                                     .progress_data = _("paths")};
  g_autoptr(BscFatigue) fatigue = bsc_fatigue_new(&request, error);
  if (!fatigue)
    return NULL;
  bsc_terminal_notes(NULL, fatigue->notes);
  return bsc_figure_fatigue(fatigue, track);
}

static BscFrameDrawing *begin(const BscPlotJob *job, GError **error) {
  BscFrameDrawing *drawing = bsc_frame_drawing_new(job->scene->scenario);
  if (!drawing)
    bsc_fail(error, _("Only a frame can be drawn, and this model is not one."));
  return drawing;
}

static BscFigure *draw_estimate(const BscPlotJob *job, gboolean of_doubt, GError **error) {
  g_autoptr(BscFrameDrawing) drawing = begin(job, error);
  const BscTrack *track = choose_track(job);
  const BscCloud *cloud = track && of_doubt ? job->clouds->pdata[track->result->index] : NULL;
  if (!drawing)
    return NULL;
  if (!track || (of_doubt && !cloud) || job->row >= track->rows) {
    bsc_fail(error, _("No filter has an estimate in this row."));
    return NULL;
  }
  BscFigure *figure = bsc_figure_structure(job->scene, drawing, error);
  bsc_frame_put_estimate(drawing, bsc_figure_find(figure, BSC_FRAME_CHART), job->scene, track,
                         cloud);
  return figure;
}

BscFigure *bsc_plot_frame_strain(BscPlotJob *job, GError **error) {
  return draw_estimate(job, FALSE, error);
}

BscFigure *bsc_plot_frame_doubt(BscPlotJob *job, GError **error) {
  return draw_estimate(job, TRUE, error);
}

BscFigure *bsc_plot_frame_nodes(BscPlotJob *job, GError **error) {
  g_autoptr(BscFrameDrawing) drawing = begin(job, error);
  if (!drawing)
    return NULL;
  BscFigure *figure = bsc_figure_new(NULL);
  bsc_frame_put_rest(drawing, bsc_figure_add(figure, BSC_FRAME_CHART, 0, 0));
  return figure;
}

BscFigure *bsc_plot_frame_mode(BscPlotJob *job, GError **error) {
  g_autoptr(BscFrameDrawing) drawing = begin(job, error);
  const char *name = job->options->signals;
  const size_t mode = name ? bsc_model_find(job->scene->model, name) : 0;
  if (!drawing)
    return NULL;
  if (mode >= bsc_model_structure(job->scene->model)->n_modes) {
    bsc_fail_at(error, "signals", _("must be the coordinate of a mode that is kept, as in q2"));
    return NULL;
  }
  BscFigure *figure = bsc_figure_new(NULL);
  bsc_frame_put_mode(drawing, bsc_figure_add(figure, BSC_FRAME_CHART, 0, 0), mode);
  return figure;
}

static BscFigure *draw_ranking(const BscPlotJob *job, BscGauge gauge, GError **error) {
  const BscLoadOptions progress = {.progress = bsc_terminal_progress, .progress_data = _("places")};
  g_autoptr(BscFrameDrawing) drawing = begin(job, error);
  g_autoptr(BscSensorRanking) ranking =
      drawing ? bsc_sensor_ranking_new(job->scene->scenario, job->dataset, gauge, &progress, error)
              : NULL;
  if (!ranking)
    return NULL;
  BscFigure *figure = bsc_figure_new(NULL);
  bsc_frame_put_ranking(drawing, bsc_figure_add(figure, BSC_FRAME_CHART, 0, 0), ranking);
  return figure;
}

BscFigure *bsc_plot_next_strain(BscPlotJob *job, GError **error) {
  return draw_ranking(job, BSC_GAUGE_STRAIN, error);
}

BscFigure *bsc_plot_next_acceleration(BscPlotJob *job, GError **error) {
  return draw_ranking(job, BSC_GAUGE_ACCELERATION, error);
}

BscFigure *bsc_plot_next_displacement(BscPlotJob *job, GError **error) {
  return draw_ranking(job, BSC_GAUGE_DISPLACEMENT, error);
}
