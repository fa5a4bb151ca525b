#include "filters/registry.h"

#include "base/error.h"
#include "filters/pf.h"
#include "filters/ukf.h"

const BscFilterClass *const bsc_filter_classes[] = {
    &bsc_ukf_class,
    &bsc_pf_class,
    &bsc_mpf_class,
    &bsc_sppf_class,
    &bsc_gmsppf_class,
    &bsc_rbpf_class,
    &bsc_dkf_ukf_class,
    &bsc_ekf_class,
    &bsc_ckf_class,
    &bsc_ghf_class,
    NULL,
};

static const BscChoice types[] = {
    {"ukf", N_("Unscented Kalman filter")},
    {"pf", N_("Particle filter")},
    {"mpf", N_("Particle filter with mutation")},
    {"sppf", N_("Sigma-point particle filter")},
    {"gmsppf", N_("Gaussian mixture sigma-point particle filter")},
    {"rbpf", N_("Rao-Blackwellised particle filter")},
    {"dkf-ukf", N_("Dual Kalman filter with a UKF")},
    {"ekf", N_("Extended Kalman filter")},
    {"ckf", N_("Cubature Kalman filter")},
    {"ghf", N_("Gauss–Hermite filter")},
    {0},
};
G_STATIC_ASSERT(G_N_ELEMENTS(types) == G_N_ELEMENTS(bsc_filter_classes));

static const BscChoice proposals[] = {
    {"conditional", N_("Conditional")},
    {"printed", N_("As printed")},
    {0},
};

static const BscChoice smoothers[] = {
    {"none", N_("None")},
    {"rts", N_("Whole record")},
    {"fixed-lag", N_("Fixed lag")},
    {0},
};

const BscSetting bsc_mean_setting = {.kind = BSC_SETTING_NUMBER, .least = -1e100, .most = 1e100};
const BscSetting bsc_variance_setting = {.kind = BSC_SETTING_NUMBER, .least = 0, .most = 1e100};

#define GAUSSIAN "ukf ekf ckf ghf"
#define WITH_INNER "sppf gmsppf rbpf"
#define UNSCENTED "ukf dkf-ukf " WITH_INNER
#define RESAMPLED "pf mpf sppf rbpf"
#define WITH_PARTICLES RESAMPLED " gmsppf"
#define FRACTION .least = 0, .most = 1
#define PARTICLES(count, types)                                                                    \
  {                                                                                                \
    "particles", BSC_SETTING_INTEGER, N_("Particles"), N_("More are slower and more accurate"),    \
        .fallback = (count), .least = 1, .most = BSC_MAX_PARTICLES, .only = (types)                \
  }

static const BscSetting members[] = {
    {"type", BSC_SETTING_CHOICE, N_("Type"), N_("The algorithm"), .required = TRUE,
     .choices = types},
    {"name", BSC_SETTING_TEXT, N_("Name"),
     N_("Names its curves and its file; the type by default")},
    {"hidden", BSC_SETTING_BOOLEAN, N_("Hidden"),
     N_("Leaves it out of charts; it still runs and is exported")},
    PARTICLES(1000, "pf gmsppf"),
    PARTICLES(400, "mpf"),
    PARTICLES(100, "sppf rbpf"),
    {"resample_below", BSC_SETTING_NUMBER, N_("Resample below"),
     N_("Resamples when the ESS falls below this share of the particles"), .fallback = .5, FRACTION,
     .only = RESAMPLED},
    {"resampling", BSC_SETTING_CHOICE, N_("Resampling"), N_("How the parents are drawn"),
     .choices = bsc_resampling_choices, .only = RESAMPLED},
    {"shrinkage", BSC_SETTING_NUMBER, N_("Shrinkage"),
     N_("Liu–West jitter of parameters after resampling; 1 is off"), .fallback = 1, FRACTION,
     .only = RESAMPLED},
    {"replace", BSC_SETTING_NUMBER, N_("Replace"),
     N_("The chance that a copy becomes the prior estimate"), .fallback = .05, FRACTION,
     .only = "mpf"},
    {"mutate", BSC_SETTING_NUMBER, N_("Mutate"), N_("The chance that a copy’s parameter mutates"),
     .fallback = .25, FRACTION, .only = "mpf"},
    {"radius", BSC_SETTING_NUMBER, N_("Radius"),
     N_("The width of a mutation, relative to the value"), .fallback = .1, .least = 0, .most = 2,
     .only = "mpf"},
    {"proposal", BSC_SETTING_CHOICE, N_("Proposal"),
     N_("The paper’s printed form counts each measurement twice"), .choices = proposals,
     .only = "sppf"},
    {"components", BSC_SETTING_INTEGER, N_("Components"), N_("Gaussians in the posterior mixture"),
     .fallback = 3, .least = 1, .most = 32, .only = "gmsppf"},
    {"iterations", BSC_SETTING_INTEGER, N_("EM iterations"), N_("Passes of the refit in each row"),
     .fallback = 1, .least = 1, .most = 100, .only = "gmsppf"},
    {"inner", BSC_SETTING_CHOICE, N_("Inner filter"), N_("The Gaussian filter that it builds on"),
     .choices = bsc_rule_choices, .only = WITH_INNER},
    {"alpha", BSC_SETTING_NUMBER, N_("Spread α"), N_("How far the sigma points lie from the mean"),
     .fallback = 1, .least = 1e-5, .most = 10, .only = UNSCENTED},
    {"beta", BSC_SETTING_NUMBER, N_("Weight β"), N_("Weighs the central point; 2 suits a Gaussian"),
     .fallback = 2, .least = -100, .most = 100, .only = UNSCENTED},
    {"kappa", BSC_SETTING_NUMBER, N_("Scaling κ"), N_("Added to the dimension in the spread"),
     .least = -1000, .most = 1000, .only = UNSCENTED},
    {"order", BSC_SETTING_INTEGER, N_("Order"), N_("Gauss–Hermite points along each dimension"),
     .fallback = 3, .least = 2, .most = 50, .only = "ghf " WITH_INNER},
    {"smoother", BSC_SETTING_CHOICE, N_("Smoother"),
     N_("Adds Rauch–Tung–Striebel estimates, which use later rows too"), .choices = smoothers,
     .only = GAUSSIAN},
    {"lag", BSC_SETTING_INTEGER, N_("Lag"), N_("How many later rows the smoother uses"),
     .fallback = 20, .least = 1, .most = 10000, .only = GAUSSIAN},
    {"matching", BSC_SETTING_CHOICE, N_("Covariance matching"),
     N_("Rescales R or Q as it runs, until the innovations are as large as predicted"),
     .choices = bsc_matching_choices, .only = GAUSSIAN},
    {"memory", BSC_SETTING_INTEGER, N_("Matching memory"),
     N_("How many rows covariance matching averages over"), .fallback = 200, .least = 2,
     .most = 1e7, .only = GAUSSIAN},
    {"map", BSC_SETTING_BOOLEAN, N_("MAP estimate"),
     N_("Adds each signal’s most probable value beside its mean")},
    {"quantiles", BSC_SETTING_NUMBER, N_("Quantile band"),
     N_("Adds a band that holds this share of the weight, such as 0.95; 0 is off"), .least = 0,
     .most = .9999, .only = WITH_PARTICLES},
    BSC_MIXTURE_SETTING("process_mixture", N_("Process noise mixture"),
                        N_("Makes the process noise a mixture of rescaled copies of Q"),
                        WITH_PARTICLES),
    BSC_MIXTURE_SETTING("measurement_mixture", N_("Measurement noise mixture"),
                        N_("Makes the sensor noise a mixture of rescaled copies of R"),
                        WITH_PARTICLES),
    BSC_NOISE_SETTINGS,
    {0},
};

const BscSetting bsc_filter_setting = {.kind = BSC_SETTING_OBJECT, .members = members};

const BscFilterClass *bsc_filter_class_find(const char *type) {
  const BscFilterClass *const *class = bsc_filter_classes;
  while (*class && g_strcmp0((*class)->type, type) != 0)
    class ++;
  return *class;
}

gboolean bsc_filter_setting_matters(BscValue filter, const char *key) {
  static const struct {
    const char *key, *other, *value;
  } needs[] = {{"alpha", "inner", "ukf"},
               {"beta", "inner", "ukf"},
               {"kappa", "inner", "ukf"},
               {"order", "inner", "ghf"},
               {"lag", "smoother", "fixed-lag"}};
  for (size_t i = 0; i < G_N_ELEMENTS(needs); i++) {
    const char *value = bsc_value_text(filter, needs[i].other);
    if (g_str_equal(key, needs[i].key) && value && !g_str_equal(value, needs[i].value))
      return FALSE;
  }
  if (g_str_equal(key, "memory"))
    return bsc_value_choice(filter, "matching") != BSC_MATCH_NONE;
  return bsc_value_at(filter, key).setting != NULL;
}
