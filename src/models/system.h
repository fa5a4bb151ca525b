/* The state-space system that a filter sees: x[k] = G(x[k-1]) + v and y[k] = H(x[k]) + w, where x
 * is the model's state augmented with the unknowns. */
#pragma once

#include "models/correlation.h"
#include "models/options.h"

/* What the rows of a record have in common. */
typedef struct {
  double dt; /* the usual step, to which Q refers */
  BscHold hold;
  size_t substeps; /* in a step of that length */
  size_t n_inputs;
  size_t *inputs;     /* the signals that are known inputs */
  gboolean automatic; /* whether the substeps were chosen, and not given */
  size_t rows;        /* the most that a filter will be handed; 0 if there is no end to them */
} BscSampling;

/* How a component moves from row to row. The first four are the choices for an unknown. */
typedef enum {
  BSC_PROCESS_WALK,
  BSC_PROCESS_MATERN12,
  BSC_PROCESS_MATERN32,
  BSC_PROCESS_WHITE,
  BSC_PROCESS_RATE, /* the hidden derivative of a Matérn 3/2 process */
  BSC_PROCESS_MODEL,
} BscProcess;

/* Bit flags, so that a filter can treat some groups apart from the others. */
typedef enum {
  BSC_GROUP_STATES = 1,
  BSC_GROUP_PARAMETERS = 2,
  BSC_GROUP_INPUTS = 4,
  BSC_GROUP_ALL = 7,
} BscGroup;

/* With `logarithm`, mean, variance, q and the bounds are those of the logarithm. */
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
  gboolean bounded;
  double min, max; /* if it is; either may be infinite */
} BscComponent;

/* A signal, and the source that carries it. The sources are the components, followed by the
 * signals derived from them. */
typedef struct {
  size_t signal, source;
} BscChannel;

/* How a measured channel reads. */
typedef struct {
  double gate;            /* in predicted deviations; 0 for none */
  gboolean own_deviation; /* each sample brings its standard deviation, and R holds a 1 */
  /* Sources. With a bias the channel's own source is a derived one, the sum of these two. */
  size_t unbiased, bias;
} BscSensor;

typedef struct {
  BscModel *model;
  BscSampling sampling;
  BscComponent *components;
  size_t size;
  size_t *derived; /* signals */
  size_t n_derived, n_sources;
  BscChannel *reported, *measured;
  size_t n_reported, n_measured;
  size_t n_named;     /* the first so many reported signals are those that the scenario asks for */
  BscSensor *sensors; /* by measured channel */
  size_t n_biased, n_bounded;
  /* A promise that each lane keeps its parameters for many rows, in every tile, so that it pays a
   * model to work out its step for them. */
  gboolean holds_parameters;
  BscCovariance p0, r;                     /* over the components, and over the measured channels */
  BscCovariance correlation[BSC_N_NOISES]; /* likewise, and factored */
  /* private: as they were given */
  BscComponent *given;
  double *given_r;
  double *signal_periods, *source_periods; /* NULL if nothing wraps */
  BscCorrelations pairs;
  BscArena *arena;
} BscSystem;

/* Starts with no components. Add the model's states first and in order, then the other components,
 * then the channels, and then update it. */
BscSystem *bsc_system_new(BscModel *model, const BscSampling *sampling);
void bsc_system_free(BscSystem *system);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscSystem, bsc_system_free)

/* Takes mean, variance and q in the signal's own unit. Unless it is given, the group comes from the
 * signal's role, as does the process of a state or a noise. */
void bsc_system_add_component(BscSystem *system, BscComponent component);
/* Call after the last component: adds the rates that Matérn 3/2 processes need. */
void bsc_system_add_hidden(BscSystem *system);
/* Does nothing for a signal that is already reported. Returns its source. */
size_t bsc_system_report(BscSystem *system, size_t signal);
/* Takes the sensor's gate and `own_deviation`. Its bias counts if that has been reported. */
void bsc_system_measure(BscSystem *system, size_t signal, double variance, BscSensor sensor);
void bsc_system_wrap(BscSystem *system, size_t signal, double period);
/* The lists must last until the first update. Pairs that the system lacks are passed over. */
void bsc_system_correlate(BscSystem *system, const BscCorrelations *pairs);

/* Gives a component another Q or P0, in the signal's own unit, or a channel another R. */
void bsc_system_set_variance(BscSystem *system, BscNoise noise, size_t signal, double variance);
/* Gives a Matérn process another correlation time. */
void bsc_system_set_length(BscSystem *system, size_t component, double length);
/* Makes a parameter's component a constant of that value, in the signal's own unit. */
void bsc_system_hold(BscSystem *system, size_t component, double value);
/* Works out the components, P0 and R from what was given. Its filter must then be reset. */
void bsc_system_update(BscSystem *system);

size_t bsc_system_find_source(const BscSystem *system, size_t signal); /* or BSC_NONE */

/* Whether a parameter of the model's equations is unknown. A sensor's bias is none. */
gboolean bsc_system_varies_parameters(const BscSystem *system);

/* The period with which a signal's readings wrap, or 0. */
static inline double bsc_system_period(const BscSystem *system, size_t signal) {
  return system->signal_periods ? system->signal_periods[signal] : 0;
}

/* The same for a source whose own values may wrap; those that an ODE moves cannot. */
static inline double bsc_system_source_period(const BscSystem *system, size_t source) {
  return system->source_periods ? system->source_periods[source] : 0;
}

/* Puts the components of those groups that have left their bounds back on them. */
void bsc_system_confine(const BscSystem *system, BscGroup groups, BscBatch points);

/* A source's row, given a batch of the components and one of the derived signals. */
static inline double *bsc_system_source(const BscSystem *system, BscBatch components,
                                        BscBatch derived, size_t source) {
  return source < system->size ? bsc_batch_row(components, source)
                               : bsc_batch_row(derived, source - system->size);
}

/* Lists the components of those groups in `out`, and returns how many there are. */
size_t bsc_system_select(const BscSystem *system, BscGroup groups, size_t *out);
