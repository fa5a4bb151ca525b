#include "figures/particles.h"

#include "base/error.h"
#include "figures/curves.h"
#include "figures/symbol.h"
#include "models/structure/structure.h"

#include <math.h>

gboolean bsc_particles_default(const BscScene *scene, BscParticleChoice *choice, GError **error) {
  *choice = (BscParticleChoice){0, 0, BSC_NONE};
  const size_t filter = bsc_particles_density_filter(scene, *choice);
  if (filter == BSC_NONE)
    return bsc_fail(error, _("No filter is shown, so there are no particles or sigma points."));
  const BscResult *result = scene->tracks[filter].result;
  const BscChain *chain = bsc_scenario_chain(scene->scenario);
  if (bsc_scenario_n_listed(scene->scenario, BSC_LIST_UNKNOWN) > 0)
    choice->y = bsc_scenario_listed(scene->scenario, BSC_LIST_UNKNOWN, 0);
  else if (chain)
    choice->y = chain->n_masses;
  else if (bsc_model_structure(scene->model))
    choice->y = bsc_model_structure(scene->model)->n;
  else if (scene->model->n_states > 1)
    choice->y = 1;
  else
    choice->x = result->estimates[result->n_estimates - 1].signal;
  return TRUE;
}

size_t bsc_particles_density_filter(const BscScene *scene, BscParticleChoice choice) {
  size_t gaussian = BSC_NONE;
  for (size_t i = 0; choice.filter == BSC_NONE && i < scene->n_tracks; i++) {
    if (!scene->tracks[i].hidden &&
        bsc_filter_class_has(scene->tracks[i].result->class, BSC_FILTER_PARTICLES))
      return i;
    if (!scene->tracks[i].hidden)
      gaussian = MIN(gaussian, i);
  }
  return MIN(choice.filter, gaussian);
}

/* Gaussian filters stay beside a chosen cloud, as what it is compared with. */
static gboolean is_shown(const BscScene *scene, BscParticleChoice choice, size_t filter) {
  const BscTrack *track = &scene->tracks[filter];
  return !track->hidden && (choice.filter == BSC_NONE || choice.filter == filter ||
                            !bsc_filter_class_has(track->result->class, BSC_FILTER_PARTICLES));
}

static void add_sample_size(BscChart *chart, const BscScene *scene, BscParticleChoice choice) {
  bsc_curves_time_axis(chart, scene);
  bsc_chart_axis(chart, BSC_AXIS_Y, _("ESS"), NULL);
  bsc_chart_title(chart, _("Effective sample size"));
  bsc_chart_message(chart, _("Only particle filters have one"));
  double most = NAN;
  for (size_t i = 0; i < scene->n_tracks; i++) {
    const BscTrack *track = &scene->tracks[i];
    if (!is_shown(scene, choice, i) || !track->result->ess)
      continue;
    const BscFilterOptions *options = bsc_scenario_filter(scene->scenario, i);
    const double particles = (double)track->result->particles;
    BscStyle style = bsc_track_style(track);
    style.width = scene->dataset->rows > 1000 ? 0.8 : 1.4;
    style.dash = BSC_DASH_SOLID;
    most = fmax(most, particles);
    bsc_chart_message(chart, _("No values yet"));
    bsc_chart_line(chart, scene->time, bsc_series(track->feed, track->result->ess), &style);
    if (!bsc_filter_class_has(options->class, BSC_FILTER_RESAMPLING))
      continue;
    bsc_chart_title(chart, _("ESS, threshold and resampling"));
    bsc_chart_events(chart, scene->time, bsc_series(track->feed, track->result->resampled), &style);
    style.dash = BSC_DASH_DASHED;
    style.width = 1.5;
    if (choice.filter != BSC_NONE)
      style.color = BSC_COLOR_INK;
    style.label = NULL;
    bsc_chart_rule(chart, BSC_AXIS_Y, particles * options->resample_below, &style);
  }
  bsc_chart_range(chart, BSC_AXIS_Y, 0, 1.05 * most);
}

BscFigure *bsc_figure_particles(const BscScene *scene, BscParticleChoice choice) {
  const BscSignal *signals = scene->model->signals;
  g_autofree char *cloud_id =
      g_strconcat("cloud/", signals[choice.x].name, "/", signals[choice.y].name, NULL);
  g_autofree char *density_id = g_strconcat("density/", signals[choice.y].name, NULL);
  BscFigure *figure = bsc_figure_new(NULL);
  g_autofree char *names = bsc_curves_names(scene, (const size_t[]){choice.x, choice.y}, 2);
  bsc_figure_set_subject(
      figure,
      &(BscSubject){"particles", names,
                    choice.filter == BSC_NONE ? NULL : scene->tracks[choice.filter].result->name,
                    .at_cursor = TRUE});
  BscChart *cloud = bsc_figure_add(figure, cloud_id, 0, 0);
  bsc_chart_cells(cloud, 2, 1);
  bsc_curves_axis(cloud, BSC_AXIS_X, scene, choice.x);
  bsc_curves_axis(cloud, BSC_AXIS_Y, scene, choice.y);
  bsc_chart_title(cloud, _("Particles and sigma points"));
  bsc_chart_message(cloud, _("No points yet"));

  BscChart *density = bsc_figure_add(figure, density_id, 0, 1);
  g_autofree char *title = g_strdup_printf(
      _("Density under %s"),
      bsc_filter_label(scene->scenario, bsc_particles_density_filter(scene, choice)));
  bsc_chart_title(density, title);
  bsc_curves_time_axis(density, scene);
  bsc_curves_axis(density, BSC_AXIS_Y, scene, choice.y);
  bsc_chart_axis(density, BSC_AXIS_COLOR, _("Share of peak"), NULL);
  bsc_chart_message(density, _("No values yet"));
  add_sample_size(bsc_figure_add(figure, "ess", 1, 1), scene, choice);
  bsc_figure_column_weight(figure, 1, 1.15);
  return figure;
}

static void add_gaussians(BscChart *chart, const BscCloud *cloud, size_t x, size_t y,
                          BscStyle style) {
  for (guint i = 0; i < cloud->gaussians->len; i++) {
    const BscCloudGaussian *part = &g_array_index(cloud->gaussians, BscCloudGaussian, i);
    const double *p = part->covariance;
    style.opacity = 0.35 + 0.65 * part->weight;
    /* A mixture's light components may lie far from its particles. */
    style.unscaled |= cloud->is_particles;
    bsc_chart_ellipse(chart, part->mean[x], part->mean[y], p[x * cloud->size + x],
                      p[x * cloud->size + y], p[y * cloud->size + y], 2, &style);
  }
}

static void add_cloud(BscChart *chart, BscCloud *cloud, BscParticleChoice choice, BscStyle style) {
  const size_t x = bsc_cloud_find(cloud, choice.x), y = bsc_cloud_find(cloud, choice.y);
  if (x == BSC_NONE || y == BSC_NONE)
    return;
  g_autoptr(BscFeed) feed =
      bsc_feed_new(bsc_cloud_ref(cloud), (GDestroyNotify)bsc_cloud_unref, cloud->count);
  const BscSeries across = bsc_series(feed, bsc_cloud_values(cloud, x));
  const BscSeries up = bsc_series(feed, bsc_cloud_values(cloud, y));
  const BscSeries weights = bsc_series(feed, cloud->weights);
  if (cloud->is_particles) {
    bsc_chart_cloud(chart, across, up, weights, &style);
    bsc_chart_histogram(chart, BSC_AXIS_X, across, weights, &style);
    bsc_chart_histogram(chart, BSC_AXIS_Y, up, weights, &style);
  } else {
    style.marker = BSC_MARKER_DIAMOND;
    bsc_chart_markers(chart, across, up, &style);
  }
  add_gaussians(chart, cloud, x, y, style);
}

void bsc_particles_put_clouds(BscFigure *figure, const BscScene *scene, BscParticleChoice choice,
                              BscCloud *const *clouds) {
  BscChart *chart = bsc_figure_chart(figure, 0);
  bsc_chart_clear(chart);
  size_t row = BSC_NONE;
  for (size_t i = 0; i < scene->n_tracks; i++)
    if (clouds[i] && is_shown(scene, choice, i) && (row == BSC_NONE || clouds[i]->row > row))
      row = clouds[i]->row;
  if (row == BSC_NONE)
    return;
  /* Sigma points go on top. A cloud of another row, such as a diverged filter's last, is left out.
   */
  for (int sigma_points = 0; sigma_points < 2; sigma_points++)
    for (size_t i = 0; i < scene->n_tracks; i++)
      if (clouds[i] && is_shown(scene, choice, i) && clouds[i]->row == row &&
          clouds[i]->is_particles != sigma_points)
        add_cloud(chart, clouds[i], choice, bsc_curves_style(scene, &scene->tracks[i], FALSE));

  const double *true_x = scene->dataset->truth[choice.x], *true_y = scene->dataset->truth[choice.y];
  BscStyle truth = bsc_curves_truth_style();
  truth.marker = BSC_MARKER_CROSS;
  truth.width = 6;
  if (true_x && true_y)
    bsc_chart_markers(chart, BSC_VALUE(true_x[row]), BSC_VALUE(true_y[row]), &truth);
  else if (true_x || true_y)
    bsc_chart_rule(chart, true_x ? BSC_AXIS_X : BSC_AXIS_Y, (true_x ? true_x : true_y)[row],
                   BSC_STYLE(.label = truth.label, .key = truth.key));
  g_autofree char *title =
      g_strdup_printf(_("Row %zu, at %g s"), bsc_dataset_record_row(scene->dataset, row),
                      scene->dataset->time[row]);
  bsc_chart_title(chart, title);
}

void bsc_particles_put_density(BscFigure *figure, const BscScene *scene, BscParticleChoice choice,
                               const BscDensity *density) {
  BscChart *chart = bsc_figure_chart(figure, 1);
  const double *truth = scene->dataset->truth[choice.y];
  bsc_chart_clear(chart);
  const gboolean relative = bsc_density_is_thin(density, truth);
  g_autofree char *symbol = bsc_signal_symbol(scene->scenario, choice.y);
  g_autofree char *less_truth = g_strdup_printf(_("%s − truth"), symbol);
  bsc_chart_axis(chart, BSC_AXIS_Y, relative ? less_truth : symbol,
                 scene->model->signals[choice.y].unit);
  bsc_density_draw(density, chart, truth, relative,
                   bsc_filter_color(scene->scenario, bsc_particles_density_filter(scene, choice)));
  /* Thin and broken, so that a density shows through it. */
  const BscStyle style = {.label = _("Truth over time"),
                          .key = "/truth-over-time",
                          .dash = BSC_DASH_SPARSE,
                          .width = .9};
  if (relative)
    bsc_chart_rule(chart, BSC_AXIS_Y, 0, &style);
  else if (truth && bsc_density_columns(density) > 0)
    bsc_chart_line(chart, scene->time, bsc_series(scene->record, truth), &style);
}

static void add_column(GArray *columns, GPtrArray *owned, const char *filter, const char *name,
                       const double *values, size_t count, size_t rows) {
  double *padded = g_new(double, MAX(rows, 1));
  for (size_t i = 0; i < rows; i++)
    padded[i] = i < count ? values[i] : NAN;
  char *heading = g_strconcat(filter, "_", name, NULL);
  g_ptr_array_add(owned, padded);
  g_ptr_array_add(owned, heading);
  g_array_append_val(columns, ((BscTableColumn){heading, padded}));
}

gboolean bsc_clouds_write(const BscScenario *scenario, BscCloud *const *clouds,
                          BscTableFormat format, const char *path, GError **error) {
  g_autoptr(GArray) columns = g_array_new(FALSE, FALSE, sizeof(BscTableColumn));
  g_autoptr(GPtrArray) owned = g_ptr_array_new_with_free_func(g_free);
  const BscSignal *signals = bsc_scenario_model(scenario)->signals;
  size_t rows = 0;
  for (size_t i = 0; i < bsc_scenario_n_filters(scenario); i++)
    rows = MAX(rows, clouds[i] ? clouds[i]->count : 0);
  if (rows == 0)
    return bsc_fail(error, _("No filter has particles or sigma points at this row."));
  for (size_t i = 0; i < bsc_scenario_n_filters(scenario); i++) {
    const BscCloud *cloud = clouds[i];
    const char *filter = bsc_scenario_filter_name(scenario, i);
    if (!cloud)
      continue;
    add_column(columns, owned, filter, "weight", cloud->weights, cloud->count, rows);
    for (size_t entry = 0; entry < cloud->size; entry++)
      add_column(columns, owned, filter, signals[cloud->channels[entry].signal].name,
                 bsc_cloud_values(cloud, entry), cloud->count, rows);
  }
  const BscTable table = {rows, columns->len, &g_array_index(columns, BscTableColumn, 0)};
  return bsc_table_write(&table, format, path, error);
}
