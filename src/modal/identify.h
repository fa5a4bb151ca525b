/* The modes that a record shows, found from its known inputs and measured signals alone.
 *
 * The record is examined at its own rate and then at rates four times lower each, and every rate
 * answers for the frequencies that it suits. So a heavily oversampled record needs no setting. */
#pragma once

#include "dataset/dataset.h"
#include "models/eigenmodes.h"

typedef struct {
  BscMode mode;
  /* What each sensor reads, in its own unit, with the largest share 1. NaN for one that was absent
   * or too slow. */
  double complex *shape;
  double share;    /* roughly, of a sensor's variance, where that is largest */
  gboolean driven; /* plainly by the known inputs */
  double doubt;    /* the share by which its frequency may be off */
} BscRecordMode;

/* A point of the stabilisation diagram. */
typedef struct {
  double frequency;
  size_t order;
  gboolean stable;
} BscDiagramPole;

/* What was measured at one frequency. NaN where it was not. */
typedef struct {
  double frequency;
  double *power, *coherence; /* by sensor */
  double complex *response;  /* by sensor, then by input */
} BscSpectralLine;

/* Never changes once made, so threads may share it. */
typedef struct {
  BscPorts ports;     /* the known inputs and measured signals that vary */
  double *deviations; /* of each of those sensors */
  double dt, duration;
  BscRecordMode *modes; /* lowest first; there may be none */
  size_t n_modes;
  BscDiagramPole *poles;
  size_t n_poles;
  BscSpectralLine *lines; /* by rising frequency */
  size_t n_lines;
  BscArena *arena;
} BscIdentification;

/* Fails, saying which, for a record that is too short, constant or only noise. */
BscIdentification *bsc_identify(const BscScenario *scenario, const BscDataset *dataset,
                                GCancellable *cancellable, GError **error);
BscIdentification *bsc_identification_ref(BscIdentification *identification);
void bsc_identification_unref(BscIdentification *identification);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscIdentification, bsc_identification_unref)

/* Why a record that is more than noise may have no mode. Translated. */
const char *bsc_identification_no_modes_text(void);

/* The modal assurance criterion of two shapes at its sensors, each sensor weighed by its own
 * deviation so that units do not matter. NaN if fewer than two sensors have both. */
double bsc_identification_agreement(const BscIdentification *identification,
                                    const double complex *a, const double complex *b);

/* The factor that brings one such shape nearest to another. */
double complex bsc_identification_scale(const BscIdentification *identification,
                                        const double complex *shape, const double complex *target);
