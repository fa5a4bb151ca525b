/* Whether a filter's errors are as it predicts, and what to try if they are not. */
#pragma once

#include "analysis/identifiability.h"
#include "numerics/spectrum.h"
#include "run/result.h"

enum { BSC_WHITENESS_LAGS = 20 };

typedef enum {
  BSC_CHECK_INNOVATIONS,
  BSC_CHECK_WHITENESS,
  BSC_CHECK_SPECTRUM,
  BSC_CHECK_NIS,
  BSC_CHECK_NEES,
  BSC_CHECK_IDENTIFIABILITY, /* this and the next are their own root causes */
  BSC_CHECK_MODES,
  /* The root causes, in the order in which they are named. They have a verdict only when found. */
  BSC_CHECK_OFFSET,
  BSC_CHECK_OUTLIER,
  BSC_CHECK_GAP,
  BSC_CHECK_TRUNCATION,
  BSC_CHECK_FREQUENCY,
  BSC_CHECK_PARTICLES,
  BSC_CHECK_FILTER,
  BSC_CHECK_MODEL,
  BSC_CHECK_NOISE,
  BSC_N_CHECKS,
} BscCheck;

/* As summary.json names them. */
extern const char *const bsc_check_keys[BSC_N_CHECKS];

typedef struct {
  BscCheck check;
  size_t signal; /* BSC_NONE if it is about the whole filter */
  gboolean ok;
  /* Found over expected: of deviations for the innovations, of mean squares for NIS and NEES, and
   * of power in the worst band for a spectrum. For whiteness, the strongest autocorrelation. For
   * the causes, see docs/diagnostics.md. */
  double value;
  char *message;  /* one line */
  BscCheck cause; /* unless it is ok: what it follows from, which for a root cause is itself */
} BscVerdict;

static inline gboolean bsc_check_is_on_parameters(BscCheck check) {
  return check == BSC_CHECK_IDENTIFIABILITY || check == BSC_CHECK_MODES;
}

static inline gboolean bsc_verdict_is_cause(const BscVerdict *verdict) {
  return !verdict->ok && verdict->cause == verdict->check;
}

/* A measured or held-out signal. */
typedef struct {
  size_t signal;
  const BscInnovation *innovation;            /* NULL if held out */
  size_t samples;                             /* rows with a value */
  double autocorrelation[BSC_WHITENESS_LAGS]; /* of the standardised innovations, from lag 1 */
  BscSpectrum recorded, estimated;
} BscSignalDiagnostics;

/* Squared errors in units of their predicted variance, which should follow χ². */
typedef struct {
  const double *values; /* NULL if there are none */
  double *low, *high;   /* each row's 95 % limits */
  double ratio;         /* of their mean to the expected one */
} BscChiSquared;

typedef struct {
  BscResult *result;
  size_t rows;
  BscSignalDiagnostics *signals; /* the measured ones, then the held-out ones */
  size_t n_signals;
  /* NEES is over the states that have a truth. It takes their whole covariance if the filter is a
   * single Gaussian and all of them have one; otherwise each state's own variance. */
  BscChiSquared nis, nees;
  BscIdentifiability *identifiability; /* NULL unless it has been added */
  GArray *verdicts; /* BscVerdict, the root causes first; a check with too few samples gives none */
  BscArena *arena;
} BscDiagnostics;

/* A signal's name as a verdict writes it: "a₂". */
char *bsc_verdict_subject(const char *name);

/* Of the rows so far. NEES and the search for a cause filter them again; NULL if that is cancelled.
 */
BscDiagnostics *bsc_diagnostics_new(BscResult *result, GCancellable *cancellable);
/* Adds the verdict on what the data can tell, which filters may share. Does nothing with NULL. */
void bsc_diagnostics_add_identifiability(BscDiagnostics *diagnostics,
                                         BscIdentifiability *identifiability);
BscDiagnostics *bsc_diagnostics_ref(BscDiagnostics *diagnostics);
void bsc_diagnostics_unref(BscDiagnostics *diagnostics);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscDiagnostics, bsc_diagnostics_unref)
