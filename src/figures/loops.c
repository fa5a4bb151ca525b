#include "figures/loops.h"

#include "base/error.h"
#include "figures/curves.h"
#include "figures/symbol.h"
#include "models/structure/structure.h"

/* A longer curve is a blot that takes seconds to draw. */
enum { LONGEST_TRAIL = 20000 };

static void add_pair(GArray *pairs, size_t x, size_t y) {
  g_array_append_val(pairs, x);
  g_array_append_val(pairs, y);
}

GArray *bsc_pairs_phase(const BscScene *scene, GError **error) {
  const BscChain *chain = bsc_scenario_chain(scene->scenario);
  const size_t n_states = scene->model->n_states;
  if (n_states < 2) {
    bsc_fail(error, _("A phase portrait needs two states, and this model has one."));
    return NULL;
  }
  GArray *pairs = g_array_new(FALSE, FALSE, sizeof(size_t));
  const BscStructure *structure = bsc_model_structure(scene->model);
  const size_t positions = chain ? chain->n_masses : structure ? structure->n : 0;
  for (size_t i = 0; i < positions; i++)
    add_pair(pairs, i, positions + i);
  /* Nothing tells which state is whose rate, so neighbours are paired. */
  for (size_t i = 0; positions == 0 && i < n_states; i += 2)
    add_pair(pairs, MIN(i, n_states - 2), MIN(i + 1, n_states - 1));
  return pairs;
}

GArray *bsc_pairs_force_drift(const BscScene *scene, GError **error) {
  const BscChain *chain = bsc_scenario_chain(scene->scenario);
  const BscStructure *structure = bsc_model_structure(scene->model);
  const BscLink *links = chain ? chain->links : structure ? structure->links : NULL;
  const size_t count = chain       ? chain->n_masses
                       : structure ? structure->source.options.links.count
                                   : 0;
  if (count == 0) {
    bsc_fail(error,
             structure
                 ? _("Force-drift loops belong to links, and this structure has none.")
                 : _("Force-drift loops belong to a chain of masses, and this model is not one."));
    return NULL;
  }
  GArray *pairs = g_array_new(FALSE, FALSE, sizeof(size_t));
  for (size_t i = 0; i < count; i++)
    add_pair(pairs, links[i].d, links[i].r);
  return pairs;
}

static void add_loop(BscChart *chart, const BscScene *scene, size_t x, size_t y) {
  const double *true_x = scene->dataset->truth[x], *true_y = scene->dataset->truth[y];
  bsc_curves_axis(chart, BSC_AXIS_X, scene, x);
  bsc_curves_axis(chart, BSC_AXIS_Y, scene, y);
  bsc_chart_message(chart, _("No truth and no estimate to show"));
  const size_t tail = scene->dataset->rows > LONGEST_TRAIL ? LONGEST_TRAIL : 0;
  g_autofree char *title = g_strdup_printf(_("The last %zu rows"), tail);
  bsc_chart_title(chart, tail ? title : NULL);
  BscStyle truth = bsc_curves_truth_style();
  truth.tail = tail;
  if (true_x && true_y)
    bsc_chart_line(chart, bsc_series(scene->trail, true_x), bsc_series(scene->trail, true_y),
                   &truth);
  /* The way still to go holds the axes steady. */
  if (true_x && true_y && !tail)
    bsc_chart_line(chart, bsc_series(scene->record, true_x), bsc_series(scene->record, true_y),
                   BSC_STYLE(.key = truth.key, .opacity = 0.12));
  if (!tail)
    bsc_curves_ghosts(chart, scene, x, y);
  for (size_t i = 0; i < scene->n_tracks; i++) {
    const BscTrack *track = &scene->tracks[i];
    const BscEstimate *across = bsc_curves_estimate(track, x), *up = bsc_curves_estimate(track, y);
    BscStyle style = bsc_curves_style(scene, track, true_x && true_y);
    style.tail = tail;
    if (across && up)
      bsc_chart_line(chart, bsc_series(track->trail, across->mean),
                     bsc_series(track->trail, up->mean), &style);
  }
}

static void name_subject(BscFigure *figure, const BscScene *scene, const GArray *pairs) {
  g_autoptr(GArray) phase = bsc_pairs_phase(scene, NULL);
  g_autoptr(GArray) force_drift = bsc_pairs_force_drift(scene, NULL);
  g_autofree char *names = bsc_curves_names(scene, &g_array_index(pairs, size_t, 0), pairs->len);
  const gboolean of_forces = bsc_curves_same_signals(pairs, force_drift);
  bsc_figure_set_subject(
      figure, &(BscSubject){of_forces ? "force-drift" : "phase",
                            of_forces || bsc_curves_same_signals(pairs, phase) ? NULL : names,
                            .at_cursor = TRUE});
}

BscFigure *bsc_figure_loops(const BscScene *scene, const GArray *pairs) {
  const size_t count = pairs->len / 2, columns = count == 4 ? 2 : 3;
  BscFigure *figure = bsc_figure_new(NULL);
  name_subject(figure, scene, pairs);
  for (size_t i = 0; i < count; i++) {
    const size_t x = g_array_index(pairs, size_t, 2 * i);
    const size_t y = g_array_index(pairs, size_t, 2 * i + 1);
    g_autofree char *id =
        g_strconcat(scene->model->signals[x].name, "/", scene->model->signals[y].name, NULL);
    add_loop(bsc_figure_add(figure, id, i / columns, i % columns), scene, x, y);
  }
  return figure;
}
