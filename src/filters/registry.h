/* The filters that a scenario can name, and their settings. */
#pragma once

#include "filters/filter.h"

enum { BSC_MAX_PARTICLES = 10000000 };

/* NULL-terminated, in the order of the choices of "type". */
extern const BscFilterClass *const bsc_filter_classes[];
extern const BscFilterClass bsc_mpf_class, bsc_sppf_class, bsc_gmsppf_class, bsc_rbpf_class,
    bsc_dkf_ukf_class;

const BscFilterClass *bsc_filter_class_find(const char *type); /* or NULL */

/* One entry of a scenario's "filters". */
extern const BscSetting bsc_filter_setting;

/* Whether a setting of that entry has any effect beside the others: "alpha" has none when the
 * inner filter is not unscented, nor "lag" without the fixed-lag smoother. */
gboolean bsc_filter_setting_matters(BscValue filter, const char *key);

/* x0, P0, Q and R, which a scenario and each of its filters have. */
extern const BscSetting bsc_mean_setting, bsc_variance_setting;

#define BSC_NOISE_SETTINGS                                                                         \
  {"x0", BSC_SETTING_MAP, N_("Initial mean"), N_("The prior’s mean at the first row"),             \
   .members = &bsc_mean_setting},                                                                  \
      {"P0", BSC_SETTING_MAP, N_("Initial variance"), N_("The prior’s variance at the first row"), \
       .members = &bsc_variance_setting},                                                          \
      {"Q", BSC_SETTING_MAP, N_("Process noise"), N_("The variance added in each step"),           \
       .members = &bsc_variance_setting},                                                          \
  {                                                                                                \
    "R", BSC_SETTING_MAP, N_("Measurement noise"), N_("The variance of each sensor’s error"),      \
        .members = &bsc_variance_setting                                                           \
  }
