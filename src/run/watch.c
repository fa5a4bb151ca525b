#include "run/watch.h"

#include "base/error.h"

#include <math.h>

/* A sample this many deviations from its prediction is worth a warning. */
static const double outlier_distance = 30;

/* Keeps the first of the largest. */
static void note(BscIncident *incident, const BscInstant *at, double size) {
  if (incident->count++ == 0 || size > incident->size)
    *incident = (BscIncident){incident->count, at->row, at->time, size};
}

/* Of a predicted variance to R, for the update to keep three digits. The Gaussians that particles
 * carry are updated by their covariances, and the others by their roots where need be. */
static double widest_ratio(const BscFilterClass *class) {
  return bsc_filter_class_has(class, BSC_FILTER_INNER) ? 1e13 : 1e25;
}

static void take(BscSink *sink, BscFilter *filter) {
  BscWatch *watch = (BscWatch *)sink;
  const BscMoments *moments = &filter->moments;
  if (filter->measurement.count > 0 && moments->nis > outlier_distance * outlier_distance)
    note(&watch->outliers, filter->measurement.at, sqrt(moments->nis));
  const double limit = widest_ratio(filter->class);
  for (size_t i = 0; i < filter->measurement.count; i++) {
    const double r = bsc_covariance_variance(&filter->measurement.noise, i);
    if (moments->innovation_variance[i] > limit * r)
      note(&watch->cancellations, filter->measurement.at, moments->innovation_variance[i] / r);
  }
  if (watch->settling_rows > 0 && filter->measurement.row <= watch->settling_rows)
    watch->early_repairs = filter->repairs;
  if (filter->options.particles >= 10 && moments->ess < 1.5)
    note(&watch->collapses, filter->measurement.at, 0);
}

void bsc_watch_init(BscWatch *watch, BscStepper *stepper, BscRowNumbers numbers) {
  *watch = (BscWatch){{take}, stepper->filter, numbers};
  for (size_t i = 0; i < stepper->system->size; i++)
    watch->settling_rows += bsc_covariance_root_at(&stepper->system->p0, i, i) == 0;
  bsc_step_watch_init(&watch->steps, stepper);
  bsc_stepper_add_sink(stepper, &watch->sink);
  bsc_sensor_watch_init(&watch->sensors, stepper);
  bsc_particle_watch_init(&watch->particles, stepper);
}

static char *place_of(const BscWatch *watch, const BscIncident *incident) {
  return bsc_row_describe(&watch->numbers, incident->row, incident->time);
}

static void warn_of_guesses(const BscWatch *watch, GPtrArray *warnings) {
  const BscFilter *filter = watch->filter;
  const BscGuesses guesses =
      filter->class->guesses ? filter->class->guesses(filter) : (BscGuesses){0};
  if (guesses.count == 0)
    return;
  g_autofree char *first = bsc_row_describe(&watch->numbers, guesses.row, guesses.time);
  g_ptr_array_add(warnings,
                  g_strdup_printf(_("the samples at %s do not determine the unknown inputs (rows: "
                                    "%zu), so their mean and spread until then served as a prior"),
                                  first, guesses.count));
}

void bsc_watch_warn(const BscWatch *watch, GPtrArray *warnings) {
  const gboolean proposes_blindly =
      bsc_filter_class_has(watch->filter->class, BSC_FILTER_BOOTSTRAP);
  g_autofree char *outlier = place_of(watch, &watch->outliers),
                  *collapse = place_of(watch, &watch->collapses);
  char *steps = bsc_step_watch_warn(&watch->steps, &watch->numbers);
  if (steps)
    g_ptr_array_add(warnings, steps);
  g_autofree char *cancellation = place_of(watch, &watch->cancellations);
  if (watch->cancellations.count > 0)
    g_ptr_array_add(
        warnings, g_strdup_printf(_("at %s the prediction’s variance is %.0e times R, so rounding "
                                    "may have spoilt the deviations; narrow P0, or raise R"),
                                  cancellation, watch->cancellations.size));

  warn_of_guesses(watch, warnings);
  bsc_sensor_watch_warn(&watch->sensors, &watch->numbers, warnings);
  if (watch->outliers.count > 0)
    g_ptr_array_add(
        warnings,
        g_strdup_printf(
            _("the measurement at %s is %.3g deviations from its prediction (rows beyond %g: %zu); "
              "a gate drops an outlier, and the diagnostics name other causes"),
            outlier, watch->outliers.size, outlier_distance, watch->outliers.count));
  if (watch->collapses.count > 0)
    g_ptr_array_add(
        warnings,
        g_strdup_printf(
            proposes_blindly
                ? _("one particle held nearly all the weight, first at %s (rows: %zu); use more "
                    "particles, or the SPPF")
                : _("one particle held nearly all the weight, first at %s (rows: %zu); use more "
                    "particles, or a Gaussian filter"),
            collapse, watch->collapses.count));
  bsc_particle_watch_warn(&watch->particles, warnings);
  if (watch->filter->repairs > watch->early_repairs)
    g_ptr_array_add(
        warnings,
        g_strdup_printf(
            _("a covariance lost its definiteness and was repaired (repairs: %zu); a larger "
              "Q or R avoids this"),
            watch->filter->repairs));
}
