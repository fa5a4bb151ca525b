#include "dataset/prepare.h"

#include "base/error.h"

#include <math.h>

enum { FILTER_ORDER = 4 };

/* Rates closer than this are one rate, on two clocks. */
static const double other_rate = 1.1;

static size_t count_kept(const BscJoining *self) {
  return self->kept.end - self->kept.first;
}

static BscTrace at_kept_rows(const BscJoining *self, const double *values) {
  return (BscTrace){count_kept(self), bsc_joining_main(self)->time + self->kept.first, values};
}

static gboolean check_options(const BscJoining *self, GError **error) {
  const BscRecordOptions *options = &self->options;
  const BscTimeSpan span = bsc_joining_span(self, self->kept);
  const double nyquist = .5 / bsc_joining_main(self)->step, slowest = 1 / (span.to - span.from);
  if (options->decimate > 1 && options->decimate >= count_kept(self))
    return bsc_fail_at(error, "data.decimate", _("leaves only one of the %zu rows"),
                       count_kept(self));
  const struct {
    const char *key;
    double cutoff, highest;
  } filters[] = {{"data.high_pass", options->high_pass, nyquist / (double)options->decimate},
                 {"data.low_pass", options->low_pass, nyquist}};
  for (size_t i = 0; i < G_N_ELEMENTS(filters); i++)
    if (filters[i].cutoff > 0 &&
        (filters[i].cutoff < slowest || filters[i].cutoff > filters[i].highest * (1 - 1e-6)))
      return bsc_fail_at(error, filters[i].key,
                         _("must lie between %.4g Hz, one cycle in the record, and %.4g Hz, "
                           "half the sample rate"),
                         slowest, filters[i].highest);
  return TRUE;
}

static gboolean check_size(const BscDataChannel *channel, const double *values, size_t count,
                           size_t first_row, GError **error) {
  for (size_t k = 0; k < count; k++)
    if (fabs(values[k]) > 1e100)
      return bsc_fail_at(error, BSC_KEY("data.columns.%s", channel->name),
                         _("row %zu of “%s” is infinite or above 1e100"), first_row + k,
                         channel->column->name);
  return TRUE;
}

/* The column at the main file's kept rows. */
static const double *align(const BscJoining *self, const BscDataChannel *channel, GError **error) {
  const BscJoinedFile *main = bsc_joining_main(self), *file = channel->file;
  if (file->time == main->time && channel->options.shift == 0)
    return channel->column->values + self->kept.first;
  /* Only what lies in the crop, or next to it, has a say. */
  const BscTimeSpan span = bsc_joining_span(self, self->kept);
  BscTrace samples =
      bsc_channel_during(channel, (BscTimeSpan){span.from - file->step, span.to + file->step});
  if (!check_size(channel, samples.values, samples.count, (size_t)(samples.time - file->time),
                  error))
    return NULL;
  g_autofree double *smooth = NULL;
  if (channel->role != BSC_CHANNEL_TRUTH && main->step > other_rate * file->step) {
    smooth = g_new(double, samples.count + 1);
    bsc_trace_filter(samples, bsc_anti_alias(main->step), smooth);
    samples.values = smooth;
    bsc_joining_note(self, _("%s was resampled from %.5g Hz to %.5g Hz, the rate of %s"),
                     channel->name, 1 / file->step, 1 / main->step, main->name);
  } else if (channel->role != BSC_CHANNEL_TRUTH && file->step > other_rate * main->step) {
    bsc_joining_note(self,
                     _("%s was interpolated from %.5g Hz to %.5g Hz, the rate of %s, so its noise "
                       "is not white"),
                     channel->name, 1 / file->step, 1 / main->step, main->name);
  }
  double *values = BSC_NEW(self->arena, double, count_kept(self));
  bsc_trace_resample(samples, bsc_channel_delay(channel), main->time + self->kept.first,
                     count_kept(self), values);
  return values;
}

static const double *calibrate(const BscJoining *self, const BscColumnOptions *options,
                               const double *values) {
  const BscTrace samples = at_kept_rows(self, values);
  const gboolean zeroed = options->demean || options->detrend;
  if (!zeroed && options->scale == 1 && options->offset == 0)
    return values;
  const BscTraceMoments zero = zeroed ? bsc_trace_moments(samples) : (BscTraceMoments){0};
  const double slope = options->detrend ? zero.slope : 0;
  double *out = BSC_NEW(self->arena, double, samples.count);
  for (size_t k = 0; k < samples.count; k++)
    out[k] = (values[k] - zero.mean - slope * (samples.time[k] - zero.centre)) * options->scale +
             options->offset;
  return out;
}

static const double *filter(const BscJoining *self, const double *values) {
  const BscRecordOptions *options = &self->options;
  const double new_step = bsc_joining_main(self)->step * (double)options->decimate;
  const BscButterworth filters[] = {
      {BSC_HIGH_PASS, options->high_pass, FILTER_ORDER},
      {BSC_LOW_PASS, options->low_pass, FILTER_ORDER},
      options->decimate > 1 ? bsc_anti_alias(new_step) : (BscButterworth){0},
  };
  double *out = NULL;
  for (size_t i = 0; i < G_N_ELEMENTS(filters); i++)
    if (filters[i].cutoff > 0) {
      out = out ? out : BSC_NEW(self->arena, double, count_kept(self));
      bsc_trace_filter(at_kept_rows(self, values), filters[i], out);
      values = out;
    }
  return values;
}

static const double *decimate(const BscJoining *self, const double *values, size_t rows) {
  if (self->options.decimate == 1)
    return values;
  double *out = BSC_NEW(self->arena, double, rows);
  for (size_t k = 0; k < rows; k++)
    out[k] = values[k * self->options.decimate];
  return out;
}

static gboolean has_values(const double *values, size_t count) {
  for (size_t k = 0; k < count; k++)
    if (!isnan(values[k]))
      return TRUE;
  return FALSE;
}

/* They follow their sensor's shift and scale. No filter touches them, as none touches the truth. */
static gboolean prepare_deviations(const BscJoining *self, BscDataChannel *channel, size_t rows,
                                   GError **error) {
  BscDataChannel stated = *channel;
  stated.column = channel->sd_column;
  stated.role = BSC_CHANNEL_TRUTH;
  const double *values = align(self, &stated, error);
  values = values
               ? calibrate(self, &(BscColumnOptions){.scale = fabs(channel->options.scale)}, values)
               : NULL;
  if (!values || !check_size(&stated, values, count_kept(self), self->kept.first, error))
    return FALSE;
  channel->deviations = decimate(self, values, rows);
  if (self->options.low_pass > 0 || self->options.decimate > 1)
    bsc_joining_note(self, _("%s is filtered, which leaves less noise than “%s” states"),
                     channel->name, stated.column->name);
  return TRUE;
}

static gboolean prepare_channel(const BscJoining *self, BscDataChannel *channel, size_t rows,
                                GError **error) {
  const double *values = align(self, channel, error);
  values = values ? calibrate(self, &channel->options, values) : NULL;
  if (!values || !check_size(channel, values, count_kept(self), self->kept.first, error))
    return FALSE;
  if (channel->sd_column && !prepare_deviations(self, channel, rows, error))
    return FALSE;
  const gboolean is_truth = channel->role == BSC_CHANNEL_TRUTH;
  channel->values = decimate(self, is_truth ? values : filter(self, values), rows);
  return is_truth || has_values(channel->values, rows) || !has_values(values, count_kept(self)) ||
         bsc_fail_at(error, "data.decimate", _("keeps only rows in which %s has a gap"),
                     channel->name);
}

gboolean bsc_prepare(const BscJoining *joining, BscPrepared *prepared, GError **error) {
  const BscRecordOptions *options = &joining->options;
  if (!check_options(joining, error))
    return FALSE;
  const size_t rows = (count_kept(joining) + options->decimate - 1) / options->decimate;
  for (guint i = 0; i < joining->channels->len; i++)
    if (!prepare_channel(joining, joining->channels->pdata[i], rows, error))
      return FALSE;
  const double new_step = bsc_joining_main(joining)->step * (double)options->decimate;
  if (options->low_pass > 0 && options->low_pass < bsc_anti_alias(new_step).cutoff)
    bsc_joining_note(joining,
                     _("the low-pass colours the noise, so tests of whiteness may fail and tuning "
                       "may make R too small; decimating instead colours it less"));
  *prepared = (BscPrepared){rows, decimate(joining, at_kept_rows(joining, NULL).time, rows)};
  return TRUE;
}
