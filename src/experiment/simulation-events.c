#include "experiment/simulation-events.h"

#include "base/error.h"
#include "models/excitation.h"

#include <math.h>

#define MODERATE .least = -1e100, .most = 1e100

static const BscSetting damage_members[] = {
    {"parameter", BSC_SETTING_TEXT, N_("Parameter"), N_("The parameter that changes, such as k1"),
     .required = TRUE},
    {"start", BSC_SETTING_NUMBER, N_("Start"), N_("When the change begins"), "s", BSC_NOT_NEGATIVE},
    {"duration", BSC_SETTING_NUMBER, N_("Duration"),
     N_("The time over which the parameter drifts; 0 is a sudden step"), "s", BSC_NOT_NEGATIVE},
    {"factor", BSC_SETTING_NUMBER, N_("Factor"),
     N_("Multiplies the parameter; 0.7 is a loss of 30 %"), .fallback = 1, MODERATE},
    {"offset", BSC_SETTING_NUMBER, N_("Offset"),
     N_("Added after the factor, in the parameter’s unit"), MODERATE},
    {0},
};

typedef enum { BIAS, DROPOUT, OUTLIERS } Fault;

static const BscChoice faults[] = {
    {"bias", N_("Bias")}, {"dropout", N_("Dropout")}, {"outliers", N_("Outliers")}, {0}};

static const BscSetting fault_members[] = {
    {"sensor", BSC_SETTING_TEXT, N_("Sensor"),
     N_("The recorded signal that goes wrong, such as a2"), .required = TRUE},
    {"type", BSC_SETTING_CHOICE, N_("Fault"), N_("A constant error, lost samples, or wild ones"),
     .choices = faults},
    {"start", BSC_SETTING_NUMBER, N_("Start"), N_("When the fault begins"), "s", BSC_NOT_NEGATIVE},
    {"duration", BSC_SETTING_NUMBER, N_("Duration"),
     N_("How long the fault lasts; 0 is to the end"), "s", BSC_NOT_NEGATIVE},
    {"size", BSC_SETTING_NUMBER, N_("Size"),
     N_("The bias, or the outliers’ standard deviation, in the signal’s unit"), .fallback = 1,
     MODERATE, .only = "bias outliers"},
    {"lost", BSC_SETTING_NUMBER, N_("Share lost"), N_("The chance that a sample is missing"),
     .fallback = 1, .least = 0, .most = 1, .only = "dropout"},
    {"share", BSC_SETTING_NUMBER, N_("Share affected"),
     N_("The chance that a sample is an outlier"), .fallback = .05, .least = 0, .most = 1,
     .only = "outliers"},
    {0},
};

const BscSetting bsc_damage_setting = {.kind = BSC_SETTING_OBJECT, .members = damage_members};
const BscSetting bsc_fault_setting = {.kind = BSC_SETTING_OBJECT, .members = fault_members};

void bsc_damage_apply(BscValue damage, double dt, size_t rows, double *values) {
  const double start = bsc_value_number(damage, "start"),
               duration = bsc_value_number(damage, "duration"),
               factor = bsc_value_number(damage, "factor"),
               offset = bsc_value_number(damage, "offset");
  for (size_t k = bsc_first_row_from(start, dt, rows); k < rows; k++) {
    const double done = duration > 0 ? CLAMP(((double)k * dt - start) / duration, 0, 1) : 1;
    values[k] = (1 - done) * values[k] + done * (values[k] * factor + offset);
  }
}

void bsc_fault_apply(BscValue fault, BscStream stream, double dt, size_t rows, double *values) {
  const Fault type = (Fault)bsc_value_choice(fault, "type");
  const double start = bsc_value_number(fault, "start"),
               duration = bsc_value_number(fault, "duration"),
               size = bsc_value_number(fault, "size"),
               chance = bsc_value_number(fault, type == DROPOUT ? "lost" : "share");
  const size_t end = duration > 0 ? bsc_first_row_from(start + duration, dt, rows) : rows;
  const BscStream sizes = bsc_stream_named(stream, "size");
  for (size_t k = bsc_first_row_from(start, dt, rows); k < end; k++)
    if (type == BIAS)
      values[k] += size;
    else if (bsc_random_uniform(stream, k) < chance)
      values[k] = type == DROPOUT ? NAN : values[k] + size * bsc_random_normal(sizes, k);
}
