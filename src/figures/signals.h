/* Figures of signals over time: the states, the unknowns, and the error of either.
 *
 * Here and in the other figures, a list of signals is a GArray of size_t, and NULL with an error
 * says in a sentence why there is nothing to show. */
#pragma once

#include "figures/scene.h"

/* The states, then the outputs that are measured, held out or reported. */
GArray *bsc_signals_states(const BscScene *scene);
GArray *bsc_signals_sensors(const BscScene *scene);

/* The signals of that name or family that have an estimate, a truth or a record. May be empty. */
GArray *bsc_signals_named(const BscScene *scene, const char *name);

BscFigure *bsc_figure_signals(const BscScene *scene, const GArray *signals, GError **error);
BscFigure *bsc_figure_unknowns(const BscScene *scene, GError **error);

/* Each filter's error, inside the ±2σ that it claims. */
typedef struct BscErrors BscErrors;

BscErrors *bsc_errors_new(BscScene *scene, const GArray *signals, GError **error);
void bsc_errors_free(BscErrors *errors);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscErrors, bsc_errors_free)

/* Borrowed. */
BscFigure *bsc_errors_figure(const BscErrors *errors);

/* Catches up with the scene. */
void bsc_errors_update(BscErrors *errors);
