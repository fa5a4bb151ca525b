#include "filters/registry.h"

#include "base/error.h"

/* To register a filter, name its class here. Its choice, its settings, its panel and its place in
 * the conformance tests all follow from the class. */
#define CLASSES(X)                                                                                 \
  X(ukf) X(pf) X(mpf) X(sppf) X(gmsppf) X(rbpf) X(dkf_ukf) X(ekf) X(ckf) X(ghf) X(jis)

#define DECLARE(name) extern const BscFilterClass bsc_##name##_class;
#define ADDRESS(name) &bsc_##name##_class,
CLASSES(DECLARE)
const BscFilterClass *const bsc_filter_classes[] = {CLASSES(ADDRESS) NULL};

enum { N_CLASSES = G_N_ELEMENTS(bsc_filter_classes) - 1 };

static BscChoice types[N_CLASSES + 1];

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

static const BscChoice matchings[] = {
    {"none", N_("Off")}, {"R", N_("Adapt R")}, {"Q", N_("Adapt Q")}, {0}};

#define ALL 0
#define FRACTION .least = 0, .most = 1
#define INTO(member) BSC_INTO(BscFilterOptions, member)

/* Each setting, after the feature that a class needs to take it. */
static const struct {
  BscFilterFeature feature;
  BscSetting setting;
} table[] = {
    {ALL,
     {"type", BSC_SETTING_CHOICE, N_("Type"), N_("The algorithm"), .required = TRUE,
      .choices = types, INTO(type)}},
    {ALL,
     {"name", BSC_SETTING_TEXT, N_("Name"),
      N_("Names its curves and its file; the type by default"), INTO(name)}},
    {ALL,
     {"hidden", BSC_SETTING_BOOLEAN, N_("Hidden"),
      N_("Leaves it out of charts; it still runs and is exported"), INTO(hidden)}},
    {BSC_FILTER_PARTICLES,
     {"particles", BSC_SETTING_INTEGER, N_("Particles"), N_("More are slower and more accurate"),
      .least = 1, .most = BSC_MAX_PARTICLES, INTO(particles)}},
    {BSC_FILTER_RESAMPLING,
     {"resample_below", BSC_SETTING_NUMBER, N_("Resample below"),
      N_("Resamples when the ESS falls below this share of the particles"), .fallback = .5,
      FRACTION, INTO(resample_below)}},
    {BSC_FILTER_RESAMPLING,
     {"resampling", BSC_SETTING_CHOICE, N_("Resampling"), N_("How the parents are drawn"),
      .choices = bsc_resampling_choices, INTO(resampling)}},
    {BSC_FILTER_RESAMPLING,
     {"shrinkage", BSC_SETTING_NUMBER, N_("Shrinkage"),
      N_("Liu–West jitter of parameters after resampling; 1 is off"), .fallback = 1, FRACTION,
      INTO(shrinkage)}},
    {BSC_FILTER_REGULARISE,
     {"regularise", BSC_SETTING_NUMBER, N_("Regularise"),
      N_("Jitters every component after resampling, by this share of the cloud’s width; 0 is off"),
      FRACTION, INTO(regularise)}},
    {BSC_FILTER_MOVES,
     {"moves", BSC_SETTING_INTEGER, N_("Moves"),
      N_("Metropolis moves of the parameters after resampling; 0 is off"), .least = 0, .most = 100,
      INTO(moves)}},
    {BSC_FILTER_MUTATION,
     {"replace", BSC_SETTING_NUMBER, N_("Replace"),
      N_("The chance that a copy becomes the prior estimate"), .fallback = .05, FRACTION,
      INTO(replace)}},
    {BSC_FILTER_MUTATION,
     {"mutate", BSC_SETTING_NUMBER, N_("Mutate"), N_("The chance that a copy’s parameter mutates"),
      .fallback = .25, FRACTION, INTO(mutate)}},
    {BSC_FILTER_MUTATION,
     {"radius", BSC_SETTING_NUMBER, N_("Radius"),
      N_("The width of a mutation, relative to the value"), .fallback = .1, .least = 0, .most = 2,
      INTO(radius)}},
    {BSC_FILTER_PROPOSALS,
     {"proposal", BSC_SETTING_CHOICE, N_("Proposal"),
      N_("The paper’s printed form counts each measurement twice"), .choices = proposals,
      INTO(proposal)}},
    {BSC_FILTER_MIXTURE,
     {"components", BSC_SETTING_INTEGER, N_("Components"), N_("Gaussians in the posterior mixture"),
      .fallback = 3, .least = 1, .most = 32, INTO(components)}},
    {BSC_FILTER_MIXTURE,
     {"iterations", BSC_SETTING_INTEGER, N_("EM iterations"), N_("Passes of the refit in each row"),
      .fallback = 1, .least = 1, .most = 100, INTO(iterations)}},
    {BSC_FILTER_INNER,
     {"inner", BSC_SETTING_CHOICE, N_("Inner filter"), N_("The Gaussian filter that it builds on"),
      .choices = bsc_rule_choices, INTO(rule.kind)}},
    {BSC_FILTER_UNSCENTED,
     {"alpha", BSC_SETTING_NUMBER, N_("Spread α"), N_("How far the sigma points lie from the mean"),
      .fallback = 1, .least = 1e-5, .most = 10, .when = "inner", .is = "ukf", INTO(rule.alpha)}},
    {BSC_FILTER_UNSCENTED,
     {"beta", BSC_SETTING_NUMBER, N_("Weight β"),
      N_("Weighs the central point; 2 suits a Gaussian"), .fallback = 2, .least = -100, .most = 100,
      .when = "inner", .is = "ukf", INTO(rule.beta)}},
    {BSC_FILTER_UNSCENTED,
     {"kappa", BSC_SETTING_NUMBER, N_("Scaling κ"), N_("Added to the dimension in the spread"),
      .least = -1000, .most = 1000, .when = "inner", .is = "ukf", INTO(rule.kappa)}},
    {BSC_FILTER_GAUSS_HERMITE,
     {"order", BSC_SETTING_INTEGER, N_("Order"), N_("Gauss–Hermite points along each dimension"),
      .fallback = 3, .least = 2, .most = 50, .when = "inner", .is = "ghf", INTO(rule.order)}},
    {BSC_FILTER_ONE_GAUSSIAN,
     {"smoother", BSC_SETTING_CHOICE, N_("Smoother"),
      N_("Adds Rauch–Tung–Striebel estimates, which use later rows too"), .choices = smoothers,
      INTO(smoother)}},
    {BSC_FILTER_ONE_GAUSSIAN,
     {"lag", BSC_SETTING_INTEGER, N_("Lag"), N_("How many later rows the smoother uses"),
      .fallback = 20, .least = 1, .most = 10000, .when = "smoother", .is = "fixed-lag", INTO(lag)}},
    {BSC_FILTER_MATCHING,
     {"matching", BSC_SETTING_CHOICE, N_("Covariance matching"),
      N_("Rescales R or Q as it runs, until the innovations are as large as predicted"),
      .choices = matchings, INTO(matching)}},
    {BSC_FILTER_MATCHING,
     {"memory", BSC_SETTING_INTEGER, N_("Matching memory"),
      N_("How many rows covariance matching averages over"), .fallback = 200, .least = 2,
      .most = 1e7, .when = "matching", .is = "R Q", INTO(memory)}},
    {ALL,
     {"map", BSC_SETTING_BOOLEAN, N_("MAP estimate"),
      N_("Adds each signal’s most probable value beside its mean"), INTO(map)}},
    {BSC_FILTER_PARTICLES,
     {"quantiles", BSC_SETTING_NUMBER, N_("Quantile band"),
      N_("Adds a band that holds this share of the weight, such as 0.95; 0 is off"), .least = 0,
      .most = .9999, INTO(quantiles)}},
    {BSC_FILTER_PARTICLES,
     {"process_mixture", BSC_SETTING_LIST, N_("Process noise mixture"),
      N_("Makes the process noise a mixture of rescaled copies of Q"), BSC_MIXTURE_ITEMS,
      INTO(process_mixture)}},
    {BSC_FILTER_PARTICLES,
     {"measurement_mixture", BSC_SETTING_LIST, N_("Measurement noise mixture"),
      N_("Makes the sensor noise a mixture of rescaled copies of R"), BSC_MIXTURE_ITEMS,
      INTO(measurement_mixture)}},
};

static const BscSetting noise_settings[] = {BSC_NOISE_SETTINGS(BscFilterOptions)};

/* "particles" has an entry for each default. */
enum { MOST_MEMBERS = G_N_ELEMENTS(table) + N_CLASSES + G_N_ELEMENTS(noise_settings) + 1 };
static BscSetting members[MOST_MEMBERS];

const BscSetting bsc_filter_setting = {
    .kind = BSC_SETTING_OBJECT, .members = members, BSC_ITEM(BscFilterOptions)};

/* The types with the feature; unless it is 0, only those with that many particles by default. */
static const char *list_types(BscFilterFeature feature, size_t particles) {
  g_autoptr(GString) list = g_string_new(NULL);
  for (const BscFilterClass *const *class = bsc_filter_classes; *class; class ++)
    if (bsc_filter_class_has(*class, feature) &&
        (particles == 0 || (*class)->particles == particles))
      g_string_append_printf(list, list->len ? " %s" : "%s", (*class)->type);
  return g_intern_string(list->str);
}

static BscSetting *add_particles(BscSetting *member, const BscSetting *setting) {
  for (const BscFilterClass *const *class = bsc_filter_classes; *class; class ++) {
    const BscFilterClass *const *first = bsc_filter_classes;
    while ((*first)->particles != (*class)->particles)
      first++;
    if (first != class || (*class)->particles == 0)
      continue;
    *member = *setting;
    member->fallback = (double)(*class)->particles;
    member++->only = list_types(BSC_FILTER_PARTICLES, (*class)->particles);
  }
  return member;
}

/* Before main, as the constant tables of a scenario's settings point to these. */
__attribute__((constructor)) static void describe_classes(void) {
  for (size_t i = 0; i < N_CLASSES; i++)
    types[i] = (BscChoice){bsc_filter_classes[i]->type, bsc_filter_classes[i]->title};
  BscSetting *member = members;
  for (size_t i = 0; i < G_N_ELEMENTS(table); i++) {
    if (table[i].setting.field.offset == offsetof(BscFilterOptions, particles)) {
      member = add_particles(member, &table[i].setting);
      continue;
    }
    *member = table[i].setting;
    member++->only = table[i].feature == ALL ? NULL : list_types(table[i].feature, 0);
  }
  for (size_t i = 0; i < G_N_ELEMENTS(noise_settings); i++)
    *member++ = noise_settings[i];
}

const BscFilterClass *bsc_filter_class_find(const char *type) {
  const BscFilterClass *const *class = bsc_filter_classes;
  while (*class && g_strcmp0((*class)->type, type) != 0)
    class ++;
  return *class;
}

void bsc_filter_options_complete(BscFilterOptions *options) {
  options->class = bsc_filter_classes[options->type];
  if (!bsc_filter_class_has(options->class, BSC_FILTER_INNER))
    options->rule.kind = options->class->rule;
}
