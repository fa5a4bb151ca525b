#include "figures/comparison.h"

#include "base/error.h"
#include "figures/curves.h"
#include "figures/symbol.h"
#include "scenario/scenario-system.h"

#include <math.h>

static gboolean is_fraction(BscMeasure measure) {
  return measure != BSC_MEASURE_LOG_LIKELIHOOD && measure != BSC_MEASURE_SECONDS;
}

static double in_chart_units(BscMeasure measure, double value) {
  return is_fraction(measure) ? 100 * value : value;
}

static const char *unit_of(BscMeasure measure) {
  return is_fraction(measure) ? "%" : measure == BSC_MEASURE_SECONDS ? "s" : NULL;
}

static BscChart *add_chart(BscFigure *figure, const char *kind, BscMeasure measure, size_t total) {
  const size_t index = bsc_figure_count(figure), columns = total == 4 ? 2 : 3;
  g_autofree char *id = g_strconcat(kind, bsc_measures[measure].id, NULL);
  return bsc_figure_add(figure, id, index / columns, index % columns);
}

/* Where a band that holds the truth as often as it claims would be. */
static void mark_nominal_coverage(BscChart *chart, BscAxisId axis, BscMeasure measure) {
  if (measure == BSC_MEASURE_COVERAGE)
    bsc_chart_rule(chart, axis, 95,
                   BSC_STYLE(.label = _("Nominal coverage"), .key = "/nominal",
                             .color = BSC_COLOR_MUTED, .dash = BSC_DASH_DASHED));
}

/* A diverged filter's scores are of fewer rows than the others', and cannot be set beside them.
 * Nor can the likelihood of one that leaves the loads free. */
static double score_of(const BscTrack *track, BscMeasure measure) {
  if (measure == BSC_MEASURE_LOG_LIKELIHOOD && track->result &&
      bsc_scenario_likelihood_stands_apart(track->result->scenario, track->result->index))
    return NAN;
  return track->diverged_label ? NAN : track->measures[measure];
}

static void add_bars(BscChart *chart, const BscScene *scene, const BscScene *run,
                     BscMeasure measure, const char *const *names, size_t count, size_t slot,
                     double origin) {
  const double width = 0.7 / (double)(1 + (scene->pinned ? scene->pinned->len : 0));
  for (size_t i = 0; i < run->n_tracks; i++) {
    const BscTrack *track = &run->tracks[i];
    BscStyle style = bsc_curves_style(run, track, FALSE);
    for (size_t place = 0; !track->hidden && place < count; place++) {
      if (!g_str_equal(names[place], bsc_track_style(track).label))
        continue;
      if (run != scene)
        style = (BscStyle){
            .label = run->name, .color = style.color, .opacity = 0.35, .unscaled = style.unscaled};
      bsc_chart_bars(
          chart, BSC_AXIS_Y, BSC_VALUE((double)place + 0.35 - ((double)slot + 0.5) * width),
          BSC_VALUE(in_chart_units(measure, score_of(track, measure) - origin)), width, &style);
      break;
    }
  }
}

static const BscScene *run_at(const BscScene *scene, size_t slot) {
  return slot == 0 ? scene : scene->pinned->pdata[slot - 1];
}

BscFigure *bsc_figure_scores(const BscScene *scene, GError **error) {
  const size_t runs = 1 + (scene->pinned ? scene->pinned->len : 0);
  g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(1, NULL, TRUE);
  guint applying = 0;
  gboolean all_diverged = TRUE;
  double best = NAN;
  for (size_t slot = 0; slot < runs; slot++) {
    for (size_t i = 0; i < run_at(scene, slot)->n_tracks; i++) {
      const BscTrack *track = &run_at(scene, slot)->tracks[i];
      const char *label = bsc_track_style(track).label;
      if (track->hidden)
        continue;
      all_diverged &= track->diverged_label != NULL;
      best = fmax(best, score_of(track, BSC_MEASURE_LOG_LIKELIHOOD));
      /* From the top down, as in the table. */
      if (!g_ptr_array_find_with_equal_func(names, label, g_str_equal, NULL))
        g_ptr_array_insert(names, 0, (gpointer)label);
      for (BscMeasure measure = 0; measure < BSC_N_MEASURES; measure++)
        applying |= (guint)!isnan(track->measures[measure]) << measure;
    }
  }
  if (!applying)
    return bsc_figure_refuse(error, names->len ? _("The filters have no scores yet.")
                                               : _("No filter is shown, so there is nothing to "
                                                   "compare."));
  BscFigure *figure = bsc_figure_new(NULL);
  bsc_figure_set_subject(figure, &(BscSubject){"compare"});
  for (BscMeasure measure = 0; measure < BSC_N_MEASURES; measure++) {
    if (!(applying >> measure & 1))
      continue;
    BscChart *chart = add_chart(figure, "score/", measure, (size_t)__builtin_popcount(applying));
    /* Only differences of likelihood mean anything. */
    const gboolean likelihood = measure == BSC_MEASURE_LOG_LIKELIHOOD;
    bsc_chart_axis(chart, BSC_AXIS_X,
                   likelihood ? _("Log-likelihood − best") : _(bsc_measures[measure].label),
                   unit_of(measure));
    bsc_chart_categories(chart, BSC_AXIS_Y, (const char *const *)names->pdata);
    if (names->len * runs == 1) /* or its one bar would fill the chart */
      bsc_chart_range(chart, BSC_AXIS_Y, -1.5, 1.5);
    if (all_diverged)
      bsc_chart_message(chart, _("Diverged"));
    for (size_t slot = 0; slot < runs; slot++)
      add_bars(chart, scene, run_at(scene, slot), measure, (const char *const *)names->pdata,
               names->len, slot, likelihood ? best : 0);
    mark_nominal_coverage(chart, BSC_AXIS_X, measure);
  }
  return figure;
}

static void add_boxes(BscChart *chart, const BscStudy *study, BscMeasure measure,
                      const size_t *filters, const char *const *names) {
  g_autofree double *values = g_new(double, study->runs);
  bsc_chart_axis(chart, BSC_AXIS_Y, _(bsc_measures[measure].label), unit_of(measure));
  bsc_chart_categories(chart, BSC_AXIS_X, names);
  for (size_t place = 0; names[place]; place++) {
    const size_t filter = filters[place], failures = bsc_study_failures(study, filter);
    for (size_t run = 0; run < study->runs; run++)
      values[run] = in_chart_units(measure, bsc_study_values(study, filter, measure)[run]);
    g_autofree char *label =
        failures
            ? g_strdup_printf(ngettext("%s (%zu run diverged)", "%s (%zu runs diverged)", failures),
                              names[place], failures)
            : g_strdup(names[place]);
    bsc_chart_box(chart, (double)place, bsc_values(values, study->runs),
                  BSC_STYLE(.label = label, .color = bsc_filter_color(study->scenario, filter),
                            .key = bsc_scenario_filter_name(study->scenario, filter)));
  }
  mark_nominal_coverage(chart, BSC_AXIS_Y, measure);
}

BscFigure *bsc_figure_study(const BscStudy *study, const BscScenario *scenario, GError **error) {
  const char *names[BSC_MAX_FILTERS + 1] = {0};
  size_t filters[BSC_MAX_FILTERS], count = 0;
  guint applying = 0;
  for (size_t i = 0; i < study->n_filters; i++) {
    if (bsc_scenario_filter(scenario, i)->hidden)
      continue;
    filters[count] = i;
    names[count++] = bsc_filter_label(study->scenario, i);
    for (BscMeasure measure = 0; measure < BSC_N_MEASURES; measure++)
      applying |= (guint)!isnan(bsc_study_spread(study, i, measure).median) << measure;
  }
  if (!applying)
    return bsc_figure_refuse(error, _("Each filter is hidden, or diverged in every run."));
  g_autofree char *title =
      g_strdup_printf(ngettext("Over %zu seed", "Over %zu seeds", study->runs), study->runs);
  BscFigure *figure = bsc_figure_new(title);
  bsc_figure_set_subject(figure, &(BscSubject){"compare", .runs = study->runs});
  for (BscMeasure measure = 0; measure < BSC_N_MEASURES; measure++)
    if (applying >> measure & 1)
      add_boxes(add_chart(figure, "study/", measure, (size_t)__builtin_popcount(applying)), study,
                measure, filters, names);
  return figure;
}
