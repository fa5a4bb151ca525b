/* The state-space system that a filter sees: x[k] = G(x[k-1]) + v and y[k] = H(x[k]) + w, where x
 * is the model's state augmented with the unknowns. */
#pragma once

#include "models/model.h"
#include "models/timeline.h"

/* How a component moves from row to row. The first three are the choices for an unknown. */
typedef enum {
  BSC_PROCESS_WALK,
  BSC_PROCESS_MATERN12,
  BSC_PROCESS_MATERN32,
  BSC_PROCESS_RATE, /* the hidden derivative of a Matérn 3/2 process */
  BSC_PROCESS_MODEL,
  BSC_PROCESS_WHITE,
} BscProcess;

/* Bit flags, so that a filter can treat some groups apart from the others. */
typedef enum {
  BSC_GROUP_STATES = 1,
  BSC_GROUP_PARAMETERS = 2,
  BSC_GROUP_INPUTS = 4,
  BSC_GROUP_ALL = 7,
} BscGroup;

/* With `logarithm`, mean, variance and q are those of the logarithm. */
typedef struct {
  size_t signal; /* BSC_NONE for a hidden rate */
  BscGroup group;
  BscProcess process;
  gboolean logarithm;
  double mean, variance; /* the prior */
  double low, high;      /* of a uniform prior, in the signal's unit; equal for a normal one */
  double q;              /* variance added in a median step; for Matérn, the stationary variance */
  double length;         /* Matérn's correlation time */
  size_t partner;        /* links a Matérn 3/2 process and its rate; otherwise itself */
} BscComponent;

/* A signal, and the source that carries it. The sources are the components, followed by the
 * signals derived from them. */
typedef struct {
  size_t signal, source;
} BscChannel;

typedef struct {
  BscModel *model;
  const BscTimeline *timeline; /* borrowed */
  BscComponent *components;
  size_t size;
  size_t *derived; /* signals */
  size_t n_derived, n_sources;
  BscChannel *reported, *measured;
  size_t n_reported, n_measured;
  double *r; /* the variance of each measured channel */
} BscSystem;

/* Starts with no components. Add the model's states first and in order, then the other components,
 * then the channels. */
BscSystem *bsc_system_new(BscModel *model, const BscTimeline *timeline);
void bsc_system_free(BscSystem *system);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscSystem, bsc_system_free)

/* Takes mean, variance and q in the signal's own unit. The group comes from the signal's role, as
 * does the process of a state or a noise. */
void bsc_system_add_component(BscSystem *system, BscComponent component);
/* Call after the last component: adds the rates that Matérn 3/2 processes need. */
void bsc_system_add_hidden(BscSystem *system);
/* Does nothing for a signal that is already reported. Returns its source. */
size_t bsc_system_report(BscSystem *system, size_t signal);
void bsc_system_measure(BscSystem *system, size_t signal, double variance);

/* A source's row, given a batch of the components and one of the derived signals. */
static inline double *bsc_system_source(const BscSystem *system, BscBatch components,
                                        BscBatch derived, size_t source) {
  return source < system->size ? bsc_batch_row(components, source)
                               : bsc_batch_row(derived, source - system->size);
}

/* Lists the components of those groups in `out`, and returns how many there are. */
size_t bsc_system_select(const BscSystem *system, BscGroup groups, size_t *out);

/* One component over one step: x = keep x + cross x[partner], unless the model moves it, and then
 * x += deviation e + coupling e[partner] for standard normal e. */
typedef struct {
  double keep, cross, deviation, coupling;
} BscMotion;

/* The moments of that noise, once each e is replaced by offset + scale e. Of two partners, the
 * later one has the coupling. */
static inline double bsc_motion_shift(BscMotion motion, double offset) {
  return offset * (motion.deviation + motion.coupling);
}

static inline double bsc_motion_variance(BscMotion motion, double scale) {
  return scale * scale * (motion.deviation * motion.deviation + motion.coupling * motion.coupling);
}

static inline double bsc_motion_covariance(BscMotion motion, BscMotion partner, double scale) {
  return scale * scale * motion.coupling * partner.deviation;
}

typedef struct {
  size_t row; /* where the step ends */
  double dt;
  size_t substeps;
  BscMotion *motions; /* one a component, provided by the caller */
} BscStep;

/* Start from a zeroed step; its motions are worked out again only when dt changes. */
void bsc_system_step(const BscSystem *system, size_t row, BscStep *step);
