#include "figures/profile.h"

#include "base/error.h"
#include "figures/curves.h"

#include <math.h>

enum { PREFERRED_FROM = 5, MOST_NAMED = 12 };

typedef enum { SHAPE, DRIFT, ACCELERATION, N_PANELS } Panel;

struct BscProfile {
  BscScene *scene;
  const BscChain *chain;
  BscFigure *figure;
  /* The sources are each track, then the truth, then the record. */
  size_t *rows;    /* of each, that its peaks cover */
  double *peaks;   /* by source, panel and mass */
  double *heights; /* the ground's 0, and each mass's number */
};

gboolean bsc_profile_applies(const BscScene *scene) {
  return bsc_scenario_chain(scene->scenario) && bsc_scenario_chain(scene->scenario)->n_masses > 1;
}

gboolean bsc_profile_is_preferred(const BscScene *scene) {
  return bsc_profile_applies(scene) &&
         bsc_scenario_chain(scene->scenario)->n_masses >= PREFERRED_FROM;
}

static size_t signal_of(const BscProfile *self, Panel panel, size_t mass) {
  const BscLink *link = &self->chain->links[mass];
  return panel == SHAPE ? mass : panel == DRIFT ? link->d : link->a;
}

static const double *column_of(const BscScene *scene, size_t source, size_t signal) {
  if (source >= scene->n_tracks)
    return (source == scene->n_tracks ? scene->dataset->truth : scene->dataset->recorded)[signal];
  const BscEstimate *estimate = bsc_curves_estimate(&scene->tracks[source], signal);
  return estimate ? estimate->mean : NULL;
}

static double *peak_of(const BscProfile *self, size_t source, Panel panel, size_t mass) {
  return &self->peaks[(source * N_PANELS + panel) * self->chain->n_masses + mass];
}

static void find_peaks(const BscProfile *self, size_t source) {
  const BscScene *scene = self->scene;
  const size_t n = self->chain->n_masses;
  const size_t rows = MIN(scene->cursor + 1, source < scene->n_tracks ? scene->tracks[source].rows
                                                                      : scene->dataset->rows);
  const size_t done = self->rows[source] <= rows ? self->rows[source] : 0;
  for (Panel panel = 0; panel < N_PANELS; panel++)
    for (size_t i = 0; i < n; i++) {
      const double *column = column_of(scene, source, signal_of(self, panel, i));
      double peak = done > 0 ? *peak_of(self, source, panel, i) : NAN;
      for (size_t row = done; column && row < rows; row++)
        peak = fmax(peak, fabs(column[row]));
      *peak_of(self, source, panel, i) = peak;
    }
  self->rows[source] = rows;
}

static void add_deviations(const BscProfile *self, BscChart *chart, const BscTrack *track,
                           BscStyle style) {
  const size_t n = self->chain->n_masses, row = self->scene->cursor;
  g_autofree double *low = g_new(double, n), *high = g_new(double, n);
  for (size_t i = 0; i < n; i++) {
    const BscEstimate *estimate = bsc_curves_estimate(track, i);
    low[i] = estimate->mean[row] - 2 * estimate->sd[row];
    high[i] = estimate->mean[row] + 2 * estimate->sd[row];
  }
  const BscSeries heights = bsc_values(self->heights + 1, n);
  style.dash = BSC_DASH_SOLID;
  style.width = 5;
  style.opacity = .35;
  bsc_chart_segments(chart, bsc_values(low, n), heights, bsc_values(high, n), heights, &style);
}

static void add_sensors(const BscProfile *self, BscChart *chart, Panel panel,
                        const double *values) {
  for (size_t i = 0; i < self->chain->n_masses; i++) {
    BscStyle style = bsc_curves_sensor_style(
        !bsc_scenario_lists(self->scene->scenario, BSC_LIST_MEASURED, signal_of(self, panel, i)));
    style.marker = BSC_MARKER_RING;
    if (!isnan(values[i]))
      bsc_chart_markers(chart, BSC_VALUE(values[i]), BSC_VALUE(self->heights[i + 1]), &style);
  }
}

static void add_source(const BscProfile *self, Panel panel, size_t source) {
  const BscScene *scene = self->scene;
  const size_t n = self->chain->n_masses;
  const gboolean is_now = self->rows[source] == scene->cursor + 1;
  BscChart *chart = bsc_figure_chart(self->figure, panel);
  g_autofree double *values = g_new0(double, n + 1);
  gboolean any = FALSE;
  for (size_t i = 0; i < n; i++) {
    const double *column = column_of(scene, source, signal_of(self, panel, i));
    values[i + 1] = panel != SHAPE     ? *peak_of(self, source, panel, i)
                    : column && is_now ? column[scene->cursor]
                                       : NAN;
    any |= !isnan(values[i + 1]);
  }
  if (source > scene->n_tracks)
    add_sensors(self, chart, panel, values + 1);
  if (source > scene->n_tracks || !any)
    return;
  const BscStyle style = source == scene->n_tracks
                             ? bsc_curves_truth_style()
                             : bsc_curves_style(scene, &scene->tracks[source], FALSE);
  const size_t first = panel == SHAPE ? 0 : 1;
  if (panel == SHAPE && source < scene->n_tracks)
    add_deviations(self, chart, &scene->tracks[source], style);
  bsc_chart_line(chart, bsc_values(values + first, n + 1 - first),
                 bsc_values(self->heights + first, n + 1 - first), &style);
}

/* That of the largest motion so far, so that the shape sways within steady axes. */
static double find_reach(const BscProfile *self) {
  double reach = 0;
  for (size_t source = 0; source <= self->scene->n_tracks; source++)
    for (size_t i = 0; i < self->chain->n_masses; i++)
      if (source == self->scene->n_tracks || !self->scene->tracks[source].astray)
        reach = fmax(reach, *peak_of(self, source, SHAPE, i));
  return reach > 0 ? 1.15 * reach : NAN;
}

void bsc_profile_update(BscProfile *profile) {
  const size_t n_sources = profile->scene->n_tracks + 2;
  for (size_t source = 0; source < n_sources; source++)
    find_peaks(profile, source);
  for (Panel panel = 0; panel < N_PANELS; panel++) {
    bsc_chart_clear(bsc_figure_chart(profile->figure, panel));
    /* Where filters agree, the first is the one that shows. */
    for (size_t source = n_sources; source-- > 0;)
      add_source(profile, panel, source);
  }
  const double reach = find_reach(profile);
  bsc_chart_range(bsc_figure_chart(profile->figure, SHAPE), BSC_AXIS_X, -reach, reach);
}

static void add_panel(const BscProfile *self, Panel panel) {
  static const char *const ids[] = {"profile/u", "profile/d", "profile/a"};
  static const char *const labels[] = {N_("Displacement at the cursor"), N_("Largest drift so far"),
                                       N_("Largest acceleration so far")};
  const size_t n = self->chain->n_masses;
  BscChart *chart = bsc_figure_add(self->figure, ids[panel], 0, panel);
  bsc_chart_axis(chart, BSC_AXIS_X, _(labels[panel]),
                 self->scene->model->signals[signal_of(self, panel, 0)].unit);
  bsc_chart_axis(chart, BSC_AXIS_Y, panel == SHAPE ? _("Mass, from the ground up") : NULL, NULL);
  bsc_chart_message(chart, _("No values yet"));
  if (n <= MOST_NAMED) {
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(1, g_free, TRUE);
    for (size_t i = 0; i <= n; i++)
      g_ptr_array_add(names, g_strdup_printf("%zu", i));
    bsc_chart_categories(chart, BSC_AXIS_Y, (const char *const *)names->pdata);
  }
  bsc_chart_range(chart, BSC_AXIS_Y, 0, (double)n * 1.04);
  if (panel != SHAPE)
    bsc_chart_range(chart, BSC_AXIS_X, 0, NAN);
}

BscProfile *bsc_profile_new(BscScene *scene, GError **error) {
  if (!bsc_profile_applies(scene)) {
    bsc_fail(error, _("A profile over the height needs a chain of several masses."));
    return NULL;
  }
  const BscChain *chain = bsc_scenario_chain(scene->scenario);
  BscProfile *self = g_new(BscProfile, 1);
  const size_t n_sources = scene->n_tracks + 2, n_peaks = n_sources * N_PANELS * chain->n_masses;
  *self = (BscProfile){bsc_scene_ref(scene),    chain,
                       bsc_figure_new(NULL),    g_new0(size_t, n_sources),
                       g_new0(double, n_peaks), g_new(double, chain->n_masses + 1)};
  for (size_t i = 0; i <= chain->n_masses; i++)
    self->heights[i] = (double)i;
  for (Panel panel = 0; panel < N_PANELS; panel++)
    add_panel(self, panel);
  BscChart *top = bsc_figure_add(self->figure, "profile/top", 1, 0);
  bsc_chart_cells(top, 1, N_PANELS);
  bsc_curves_signal(top, scene, chain->n_masses - 1);
  bsc_figure_set_subject(self->figure, &(BscSubject){"profile", .at_cursor = TRUE});
  bsc_figure_row_weight(self->figure, 0, 2.6);
  bsc_profile_update(self);
  return self;
}

void bsc_profile_free(BscProfile *profile) {
  g_free(profile->rows);
  g_free(profile->peaks);
  g_free(profile->heights);
  bsc_figure_unref(profile->figure);
  bsc_scene_unref(profile->scene);
  g_free(profile);
}

BscFigure *bsc_profile_figure(const BscProfile *profile) {
  return profile->figure;
}
