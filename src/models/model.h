/* A model: its named signals, and the two functions that relate them. */
#pragma once

#include "base/stop.h"
#include "numerics/simd.h"
#include "settings/setting.h"

typedef enum {
  BSC_ROLE_STATE,
  BSC_ROLE_PARAMETER,
  BSC_ROLE_INPUT,
  BSC_ROLE_NOISE, /* enters the equations by name, drawn anew for each step with variance Q */
  BSC_ROLE_OUTPUT,
} BscRole;

typedef struct {
  const char *name;        /* "u1" */
  const char *family;      /* "u"; the name, for a signal that stands alone */
  size_t number;           /* 1; 0 for a signal that stands alone */
  const char *unit;        /* SI, in Unicode: "m/s²" */
  const char *description; /* of the family, marked with N_(); may be NULL */
  BscRole role;
  double value;        /* of a parameter */
  gboolean positive;   /* a parameter that means nothing unless it is, as a mass */
  gboolean on_demand;  /* an output that is estimated only when the scenario names it */
  const char *bias_of; /* for a parameter that is a sensor's bias, that sensor's name */
} BscSignal;

typedef struct BscModel BscModel;
typedef struct BscEigenmodes BscEigenmodes;
typedef struct BscLeap BscLeap;
typedef struct BscStep BscStep;

/* A tile of points at one instant. values[i] is signal i, and scratch tiles follow the signals. */
typedef struct {
  BscTile *values;
  double time;
  size_t row;      /* the row being predicted or measured */
  BscBatch states; /* where a model that has a `stage` or a `leap` finds them; at first, `values` */
  gboolean on_demand; /* whether the outputs so marked are wanted */
} BscFrame;

typedef struct {
  /* The states' derivatives, or for a discrete model their next values. */
  void (*evolve)(const BscModel *model, const BscFrame *frame, BscTile *out);
  /* Fills in the outputs. */
  void (*observe)(const BscModel *model, const BscFrame *frame);
  /* Optional: stage 0 to 3 of an RK4 step of length h, for a model whose structure makes that
   * cheaper than `evolve`. The last one moves the frame's states. `slopes` is three tiles for each
   * state. */
  void (*stage)(const BscModel *model, const BscFrame *frame, int stage, double h, BscTile *slopes);
  /* Optional: moves the frame's states over a whole step, for a model that does not take RK4. */
  void (*leap)(BscLeap *workspace, const BscFrame *frame, const BscStep *step);
} BscModelKernels;

/* Never changes once built, so threads may share it. A type embeds it as its first member. */
struct BscModel {
  const BscModelKernels *kernels;
  gboolean discrete;
  /* Known to be linear in its states and inputs, with its parameters at their own values. */
  gboolean linear;
  BscSignal *signals; /* the states come first */
  size_t n_signals, n_states, n_scratch;
  GStringChunk *strings;
  void (*finalize)(BscModel *model); /* may be NULL */
  /* Optional, for a type that leaves slow work until its equations are first needed. */
  gboolean (*prepare)(const BscModel *model, const BscStop *stop, GError **error);
  gboolean (*is_prepared)(const BscModel *model);
  /* Optional, for a type that knows its modes better than its Jacobian tells them: adds them all,
   * at a value for each signal. See models/eigenmodes.h. */
  void (*find_modes)(const BscModel *model, const double *signals, BscEigenmodes *out);
};

BscModel *bsc_model_ref(BscModel *model);
void bsc_model_unref(BscModel *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscModel, bsc_model_unref)

/* A model has its signals at once, but a structure is read and reduced only by this. It may take
 * seconds, so the window's main thread must not be the first to call it. Loading a dataset does.
 * Any thread may, any number of times. The equations of a model that fails here give NaN. */
gboolean bsc_model_prepare(const BscModel *model, GError **error);

/* The same, but it gives up once cancelled, with G_IO_ERROR_CANCELLED. A later call tries again. */
gboolean bsc_model_prepare_cancellable(const BscModel *model, GCancellable *cancellable,
                                       GError **error);

/* For the main thread: succeeds only if another model has done all the slow work. */
gboolean bsc_model_prepare_at_once(const BscModel *model);

/* Whether one of these has succeeded. It never waits. */
gboolean bsc_model_is_prepared(const BscModel *model);

size_t bsc_model_find(const BscModel *model, const char *name); /* or BSC_NONE */

/* For model types: a zeroed model of `size` bytes, and a signal whose name is its family and
 * number. Strings are copied. Returns the signal's index. */
BscModel *bsc_model_alloc(size_t size, const BscModelKernels *kernels);
size_t bsc_model_add(BscModel *model, BscSignal signal);
