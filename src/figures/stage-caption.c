#include "figures/stage-caption.h"

#include "base/error.h"
#include "chart/ticks.h"
#include "figures/stage-density.h"

#include <math.h>

/* A caption being written, about one entry. It owns the phrases that go into it. */
typedef struct {
  const BscStageMoment *moment;
  const BscCycle *cycle;
  const BscCloud *before, *after;
  size_t entry;
  GPtrArray *phrases;
  GString *text;
} Caption;

static const char *keep(const Caption *c, char *phrase) {
  g_ptr_array_add(c->phrases, phrase);
  return phrase;
}

static void G_GNUC_PRINTF(2, 3) say(const Caption *c, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  if (c->text->len > 0)
    g_string_append_c(c->text, ' ');
  g_string_append_vprintf(c->text, format, arguments);
  va_end(arguments);
}

static const char *symbol(const Caption *c) {
  return keep(c, bsc_entry_symbol(c->cycle, c->entry));
}

/* A line must not break within a quantity, neither at its space nor at the slash of its unit. */
static const char *quantity(const Caption *c, double value, const char *unit, int digits) {
  GString *text = g_string_new(keep(c, bsc_quantity_label(value, unit, digits)));
  g_string_replace(text, " ", "\u00a0", 0);
  g_string_replace(text, "/", "/\u2060", 0);
  return keep(c, g_string_free(text, FALSE));
}

static const char *amount(const Caption *c, double value) {
  return quantity(c, value, bsc_cycle_signal(c->cycle, c->entry)->unit, 3);
}

/* With enough digits to tell it from a value that is `spread` away. */
static const char *precisely(const Caption *c, double value, double spread) {
  const double digits = spread > 0 && value != 0 ? ceil(log10(fabs(value) / spread)) + 2 : 3;
  return quantity(c, value, bsc_cycle_signal(c->cycle, c->entry)->unit, (int)CLAMP(digits, 3, 8));
}

static const char *mean(const Caption *c, const BscCloud *cloud) {
  return precisely(c, bsc_cloud_mean(cloud, c->entry), bsc_cloud_deviation(cloud, c->entry));
}

static const char *deviation(const Caption *c, const BscCloud *cloud) {
  const double value = bsc_cloud_deviation(cloud, c->entry);
  /* A small change must not read as none, nor rounding as a change. */
  const double change =
      fabs(bsc_cloud_deviation(c->after, c->entry) - bsc_cloud_deviation(c->before, c->entry));
  return precisely(c, value, change > 1e-6 * value ? 10 * change : 0);
}

static const char *shift(const Caption *c) {
  return amount(c, bsc_cloud_mean(c->after, c->entry) - bsc_cloud_mean(c->before, c->entry));
}

static double heaviest_component(const BscCloud *cloud) {
  double heaviest = 0;
  for (size_t i = 0; i < cloud->gaussians->len; i++)
    heaviest = fmax(heaviest, bsc_cloud_gaussian(cloud, i)->weight);
  return 100 * heaviest;
}

static size_t count_moved(const Caption *c) {
  size_t count = 0;
  for (size_t j = 0; j < c->after->count; j++)
    count += bsc_cycle_moved(c->cycle, c->moment->index, j) ? 1 : 0;
  return count;
}

static size_t count_parents(const Caption *c, size_t *largest_family) {
  size_t parents = 0;
  *largest_family = 0;
  for (size_t j = 0, family = 0; j < c->after->count; j++) {
    family = j > 0 && c->cycle->parents[j] == c->cycle->parents[j - 1] ? family + 1 : 1;
    parents += family == 1;
    *largest_family = MAX(*largest_family, family);
  }
  return parents;
}

/* What the filter's class has to say of a stage, if anything. */
static void say_remark(const Caption *c, BscStage stage) {
  if (c->cycle->lines[stage].remark)
    say(c, "%s", _(c->cycle->lines[stage].remark));
}

static void say_change(const Caption *c) {
  say(c, _("The mean of %s moves by %s, and its deviation goes from %s to %s."), symbol(c),
      shift(c), deviation(c, c->before), deviation(c, c->after));
}

static void say_motion(Caption *c) {
  say_change(c);
  if (bsc_cycle_outruns_axis(c->cycle, c->moment->x) ||
      bsc_cycle_outruns_axis(c->cycle, c->moment->y))
    say(c, "%s",
        _("The step is far longer than the cloud is wide, so the axes move along with it."));
}

static void started(Caption *c) {
  if (c->cycle->row == 0 && c->cycle->lines[BSC_STAGE_PRIOR].remark)
    say_remark(c, BSC_STAGE_PRIOR);
  else if (c->cycle->row == 0)
    say(c, _("The first row has no prediction. The prior puts %s at %s, with a deviation of %s."),
        symbol(c), mean(c, c->after), deviation(c, c->after));
  else
    say(c, _("The row before left %s at %s, with a deviation of %s."), symbol(c), mean(c, c->after),
        deviation(c, c->after));
  say_remark(c, BSC_STAGE_STARTED);
  if (bsc_cycle_fits_mixture(c->cycle))
    say(c, _("The heaviest component holds %.0f %% of the weight."), heaviest_component(c->after));
}

static void drawn(Caption *c) {
  if (bsc_cycle_linearises(c->cycle))
    say(c,
        _("%zu points lie within a thousandth of a deviation of the mean, so they look like one. "
          "They measure the model’s slope there, and nothing of its curvature."),
        c->after->count);
  else
    say(c,
        _("%zu points, placed by rule and not by chance, have exactly the Gaussian’s mean and "
          "covariance. Seen in two signals, some of them may coincide."),
        c->after->count);
}

static void propagated(Caption *c) {
  const double *time = c->cycle->dataset->time + c->cycle->row;
  say(c, _("The model carries each point %s ahead."), quantity(c, time[0] - time[-1], "s", 3));
  say_remark(c, BSC_STAGE_PROPAGATED);
  say_motion(c);
}

static double widening(const Caption *c, size_t entry) {
  return bsc_cloud_deviation(c->after, entry) / bsc_cloud_deviation(c->before, entry);
}

static void predicted(Caption *c) {
  say_remark(c, BSC_STAGE_PREDICTED);
  if (c->after->is_particles) {
    say_motion(c);
    return;
  }
  /* The noise may enter only one of the two signals. */
  c->entry = widening(c, c->moment->y) > widening(c, c->moment->x) ? c->moment->y : c->moment->x;
  /* What a forgotten input acts on changes by more than the noise. */
  if (bsc_cycle_forgets_inputs(c->cycle) &&
      bsc_cycle_signal(c->cycle, c->entry)->role != BSC_ROLE_STATE) {
    c->entry = c->entry == c->moment->x ? c->moment->y : c->moment->x;
    if (bsc_cycle_signal(c->cycle, c->entry)->role != BSC_ROLE_STATE)
      return;
  }
  if (!(widening(c, c->entry) > 1 + 1e-6)) {
    say(c, "%s", _("The process noise adds nothing to the two signals that are shown."));
    return;
  }
  if (bsc_cycle_linearises(c->cycle)) {
    say(c, _("The process noise takes the deviation of %s from %s to %s."), symbol(c),
        deviation(c, c->before), deviation(c, c->after));
    return;
  }
  say(c,
      _("The moved points give a new Gaussian, and the process noise takes its deviation of %s "
        "from %s to %s. The points are placed afresh, so that the correction knows of the noise."),
      symbol(c), deviation(c, c->before), deviation(c, c->after));
}

static void input_updated(Caption *c) {
  c->entry = bsc_cycle_unknown(c->cycle, BSC_ROLE_INPUT);
  if (c->entry == BSC_NONE) {
    say(c, "%s", _("No input is unknown in this scenario, so there is none to update."));
    return;
  }
  if (c->cycle->lines[BSC_STAGE_INPUT_UPDATED].remark) {
    say_remark(c, BSC_STAGE_INPUT_UPDATED);
    say(c, _("That puts %s at %s, with a deviation of %s."), symbol(c), mean(c, c->after),
        amount(c, bsc_cloud_deviation(c->after, c->entry)));
    return;
  }
  say(c, "%s", _("The input is corrected first, as if the predicted state were exact."));
  say_change(c);
}

static void observed(Caption *c) {
  c->entry = bsc_moment_sensor(c->moment);
  const BscReading *reading = bsc_cycle_reading(c->cycle, c->entry);
  const double expected = bsc_cloud_mean(c->after, c->entry);
  const double spread = hypot(bsc_cloud_deviation(c->after, c->entry), sqrt(reading->variance));
  say(c,
      _("The filter expects %s to read %s, with a deviation of %s that includes the sensor’s "
        "noise. It reads %s, which is %.1f deviations away."),
      symbol(c), precisely(c, expected, spread), amount(c, spread),
      precisely(c, reading->value, spread), fabs(reading->value - expected) / spread);
}

static void corrected(Caption *c) {
  if (bsc_cycle_fits_mixture(c->cycle))
    say(c,
        _("Each component gets a Kalman update, and gains weight if it foresaw the measurement; "
          "the heaviest now holds %.0f %%."),
        heaviest_component(c->after));
  say_remark(c, BSC_STAGE_CORRECTED);
  if (!c->after->is_particles)
    c->entry = c->moment->x;
  say_change(c);
}

static void smoothed(Caption *c) {
  const BscCycle *cycle = c->cycle;
  const size_t input = bsc_cycle_unknown(cycle, BSC_ROLE_INPUT);
  const size_t later = MIN(bsc_scenario_filter(cycle->scenario, cycle->filter)->lag,
                           cycle->dataset->rows - 1 - cycle->row);
  c->entry = input != BSC_NONE ? input : c->entry;
  say(c,
      _("The smoother waits for later rows (here %zu), and carries what they tell back to this "
        "one. The filter itself goes on from its own estimate."),
      later);
  say_change(c);
}

/* The particles' RMS distance from the readings, in the sensors' deviations. */
static double misfit(const BscCycle *cycle, const BscCloud *cloud) {
  double sum = 0;
  for (size_t i = 0; i < cycle->n_readings; i++) {
    const BscReading *reading = &cycle->readings[i];
    const double bias = bsc_cloud_mean(cloud, reading->entry) - reading->value;
    sum += (bias * bias + bsc_cloud_covariance(cloud, reading->entry, reading->entry)) /
           reading->variance;
  }
  return sqrt(sum / (double)cycle->n_readings);
}

static void sampled(Caption *c) {
  if (bsc_cycle_fits_mixture(c->cycle)) {
    say(c,
        _("%zu particles are drawn, equally many from each component and in mirrored pairs. They "
          "go through the sensors’ true equations, which the Gaussians only approximate."),
        c->after->count);
    return;
  }
  const double before = misfit(c->cycle, c->before), after = misfit(c->cycle, c->after);
  say(c,
      _("A Gaussian update steers each particle’s proposal towards the likelihood, and the "
        "particle is drawn from it. The cloud’s distance from the readings goes from %.2f to %.2f "
        "sensor deviations."),
      before, after);
  if (fabs(after - before) < .05 * before)
    say(c, "%s",
        _("That is little, as a particle can go only as far as the process noise allows."));
}

static void weighed(Caption *c) {
  double heaviest = 0;
  for (size_t j = 0; j < c->after->count; j++)
    heaviest = fmax(heaviest, c->after->weights[j]);
  say(c,
      _("Particles that fit the measurement gain weight, shown by their area. The ESS goes from "
        "%.1f to %.1f of %zu, and the heaviest particle holds %.1f %% of the weight."),
      bsc_cloud_ess(c->before), bsc_cloud_ess(c->after), c->after->count, 100 * heaviest);
  const size_t shown =
      (bsc_cycle_reading(c->cycle, c->moment->y) != NULL) +
      (size_t)(c->moment->x != c->moment->y && bsc_cycle_reading(c->cycle, c->moment->x));
  if (shown > 0 && shown < c->cycle->n_readings)
    say(c, _("The shading shows %zu of the %zu sensors; all of them count."), shown,
        c->cycle->n_readings);
}

static void refitted(Caption *c) {
  c->entry = c->moment->x;
  say(c,
      _("EM fits the mixture to the weighted particles, which are then dropped. The heaviest "
        "component holds %.0f %%, and %s ends at %s with a deviation of %s."),
      heaviest_component(c->after), symbol(c), mean(c, c->after), deviation(c, c->after));
}

static void selected(Caption *c) {
  const double threshold = bsc_cycle_options(c->cycle)->resample_below * (double)c->after->count;
  size_t largest;
  if (!c->cycle->parents) {
    say(c,
        _("This row does not resample: the ESS of %.1f is not below the threshold of %.1f. Every "
          "particle keeps its weight for the next row."),
        c->cycle->ess, threshold);
    return;
  }
  const size_t parents = count_parents(c, &largest);
  say(c,
      _("The ESS of %.1f is below the threshold of %.1f, so the row resamples. The taller its "
        "step, the more children a particle gets: %zu of %zu become parents, and the largest "
        "family has %zu."),
      c->cycle->ess, threshold, parents, c->after->count, largest);
  if (c->moment->index + 1 == c->cycle->count)
    say(c, "%s", _("The record ends here, so the copies are never made."));
}

static void copied(Caption *c) {
  size_t largest;
  say(c,
      _("All %zu children have the same weight, but only %zu of them differ: copies lie on top of "
        "one another."),
      c->after->count, count_parents(c, &largest));
  if (bsc_cycle_options(c->cycle)->shrinkage < 1 &&
      bsc_cycle_unknown(c->cycle, BSC_ROLE_PARAMETER) != BSC_NONE)
    say(c, "%s", _("Liu–West jitter at once parts their parameters again."));
}

static void regularised(Caption *c) {
  say(c,
      _("Each child is drawn a little towards the mean, and gets noise of %.3g times the cloud’s "
        "own width, so that no two are alike. But for chance, the cloud keeps its mean and "
        "covariance: the deviation of %s goes from %s to %s."),
      bsc_cycle_options(c->cycle)->regularise, symbol(c), deviation(c, c->before),
      deviation(c, c->after));
}

static size_t count_spare(const Caption *c) {
  size_t largest;
  return c->after->count - count_parents(c, &largest);
}

static void replaced(Caption *c) {
  say(c,
      _("Every copy after a parent’s first is spare. With a chance of %.3g %% each, %zu of the %zu "
        "spare copies are replaced by the prediction from the last row’s mean."),
      100 * bsc_cycle_options(c->cycle)->replace, count_moved(c), count_spare(c));
}

static void mutated(Caption *c) {
  c->entry = bsc_cycle_unknown(c->cycle, BSC_ROLE_PARAMETER);
  if (c->entry == BSC_NONE) {
    say(c, "%s", _("No parameter is unknown in this scenario, so there is nothing to mutate."));
    return;
  }
  say(c,
      _("%zu of the %zu spare copies have a parameter changed, by up to %.3g %%, and pay for it "
        "with a little weight. The deviation of %s goes from %s to %s."),
      count_moved(c), count_spare(c), 50 * bsc_cycle_options(c->cycle)->radius, symbol(c),
      deviation(c, c->before), deviation(c, c->after));
}

static void moved(Caption *c) {
  c->entry = bsc_cycle_unknown(c->cycle, BSC_ROLE_PARAMETER);
  if (c->entry == BSC_NONE) {
    say(c, "%s", _("No parameter is unknown in this scenario, so there is nothing to move."));
    return;
  }
  const size_t count = count_moved(c);
  if (count == 0) {
    say(c, "%s",
        _("No particle moves. Either no proposal was taken, or the filter resamples too often to "
          "afford any in this row."));
    return;
  }
  say(c,
      _("New parameters are proposed from the cloud, filtered through all the rows so far, and "
        "taken or left by how well they explain them. %zu of the %zu particles move, and the "
        "deviation of %s goes from %s to %s."),
      count, c->after->count, symbol(c), deviation(c, c->before), deviation(c, c->after));
}

static void unmeasured(Caption *c) {
  say(c, "%s", _("No sensor has a value in this row, so there is nothing to learn from."));
}

static void compared(Caption *c) {
  BscCloud *const *clouds = c->cycle->transforms;
  c->entry = bsc_moment_bent_entry(c->moment);
  say(c,
      _("The same Gaussian goes through the model three ways. By %zu random draws, %s has a mean "
        "of %s and a deviation of %s; by %zu sigma points, %s and %s; by the slope at the mean, %s "
        "and %s."),
      clouds[BSC_TRANSFORM_SAMPLED]->count, symbol(c), mean(c, clouds[BSC_TRANSFORM_SAMPLED]),
      deviation(c, clouds[BSC_TRANSFORM_SAMPLED]), clouds[BSC_TRANSFORM_UNSCENTED]->count,
      mean(c, clouds[BSC_TRANSFORM_UNSCENTED]), deviation(c, clouds[BSC_TRANSFORM_UNSCENTED]),
      mean(c, clouds[BSC_TRANSFORM_LINEARISED]), deviation(c, clouds[BSC_TRANSFORM_LINEARISED]));
}

static char *write_caption(const BscStageMoment *moment, void (*writer)(Caption *)) {
  g_autoptr(GPtrArray) phrases = g_ptr_array_new_with_free_func(g_free);
  Caption caption = {moment,    moment->cycle, bsc_moment_before(moment), bsc_moment_after(moment),
                     moment->y, phrases,       g_string_new(NULL)};
  if (bsc_cycle_signal(moment->cycle, moment->x)->role == BSC_ROLE_STATE)
    caption.entry = moment->x;
  writer(&caption);
  return g_string_free(caption.text, FALSE);
}

char *bsc_stage_caption(const BscStageMoment *moment) {
  static void (*const writers[])(Caption *) = {
      started,  started,     drawn,    propagated, predicted, input_updated,
      observed, corrected,   sampled,  weighed,    refitted,  selected,
      copied,   regularised, replaced, mutated,    moved,     smoothed,
  };
  G_STATIC_ASSERT(G_N_ELEMENTS(writers) == BSC_N_STAGES);
  const BscStage stage = bsc_moment_stage(moment);
  const gboolean needs_sensor = stage > BSC_STAGE_PREDICTED && stage <= BSC_STAGE_WEIGHED;
  return write_caption(moment, needs_sensor && moment->cycle->n_readings == 0 ? unmeasured
                                                                              : writers[stage]);
}

char *bsc_transform_caption(const BscStageMoment *moment) {
  return write_caption(moment, compared);
}
