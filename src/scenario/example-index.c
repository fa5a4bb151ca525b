#include "scenario/example-index.h"

#include "base/error.h"

static const struct {
  const char *name;
  BscExampleGroup group;
  const char *line;
} entries[] = {
    {"first-look", BSC_EXAMPLES_PAPER, N_("Poor sensors, so that the filters differ")},
    {"nonlinearity", BSC_EXAMPLES_PAPER, N_("What the cubic spring does to the motion")},
    {"state", BSC_EXAMPLES_PAPER, N_("Case 1: the motion, from four sensors")},
    {"parameter", BSC_EXAMPLES_PAPER, N_("Case 2: the cubic stiffness is unknown")},
    {"input", BSC_EXAMPLES_PAPER, N_("Case 3: the force is unknown too")},
    {"state-published", BSC_EXAMPLES_PUBLISHED, N_("Case 1 with the paper’s P0, Q and R")},
    {"parameter-published", BSC_EXAMPLES_PUBLISHED,
     N_("Case 2, from a prior that misses the truth")},
    {"input-published", BSC_EXAMPLES_PUBLISHED, N_("Case 3 with the paper’s P0, Q and R")},
    {"latent-force", BSC_EXAMPLES_HARDER, N_("A force on a mass that has no sensor")},
    {"outliers", BSC_EXAMPLES_HARDER, N_("One filter believes them, one expects them")},
    {"hysteresis", BSC_EXAMPLES_HARDER, N_("A storey yields, and its loop is recovered")},
    {"damage", BSC_EXAMPLES_HARDER, N_("Springs weaken, and the filter follows")},
    {"tune-force", BSC_EXAMPLES_TUNING, N_("Raise Q until the held-out error is least")},
    {"tune-stiffness", BSC_EXAMPLES_TUNING, N_("Q makes up for a model that is too stiff")},
    {"tune-input", BSC_EXAMPLES_TUNING, N_("The L-curve finds the force’s Q")},
    {"cantilever", BSC_EXAMPLES_STRUCTURES, N_("The strain at a root that has no gauge")},
    {"portal", BSC_EXAMPLES_STRUCTURES, N_("Which part lost its stiffness?")},
    {"tower", BSC_EXAMPLES_STRUCTURES, N_("A flange slips in an earthquake")},
    {"growth", BSC_EXAMPLES_OTHER_MODELS, N_("A posterior that no Gaussian can show")},
    {"pendulum", BSC_EXAMPLES_OTHER_MODELS, N_("A wide swing, of unknown length")},
    {"van-der-pol", BSC_EXAMPLES_OTHER_MODELS, N_("A limit cycle, from a noisy position")},
};

const char *bsc_example_group_title(BscExampleGroup group) {
  static const char *const titles[BSC_N_EXAMPLE_GROUPS] = {
      N_("The paper’s system"), N_("With the published tuning"),
      N_("Harder problems"),    N_("Tuning"),
      N_("Beams and frames"),   N_("Other models")};
  return _(titles[group]);
}

BscExampleEntry bsc_example_entry(const char *name) {
  for (size_t i = 0; i < G_N_ELEMENTS(entries); i++)
    if (g_str_equal(entries[i].name, name))
      return (BscExampleEntry){entries[i].group, _(entries[i].line)};
  return (BscExampleEntry){BSC_EXAMPLES_OTHER_MODELS};
}
