/* The figure of the filters' points: the cloud on two signals, one of them as a density over time,
 * and the effective sample size. */
#pragma once

#include "figures/density.h"
#include "figures/scene.h"

typedef struct {
  size_t x, y;   /* signals that the filters estimate; the density is that of y */
  size_t filter; /* the one whose particles are shown, or BSC_NONE for all */
} BscParticleChoice;

/* The first state against the first unknown, or else against its natural partner. FALSE if no
 * filter is shown. */
gboolean bsc_particles_default(const BscScene *scene, BscParticleChoice *choice, GError **error);

/* The filter whose density goes with that choice. */
size_t bsc_particles_density_filter(const BscScene *scene, BscParticleChoice choice);

/* The cloud and the density are empty until they are put in. */
BscFigure *bsc_figure_particles(const BscScene *scene, BscParticleChoice choice);

/* `clouds` has one for each filter, or NULL in its place. */
void bsc_particles_put_clouds(BscFigure *figure, const BscScene *scene, BscParticleChoice choice,
                              BscCloud *const *clouds);
void bsc_particles_put_density(BscFigure *figure, const BscScene *scene, BscParticleChoice choice,
                               const BscDensity *density);

/* A column for each filter's weights and for each signal of its points, as in "pf_u1". Shorter
 * clouds end in empty cells. */
gboolean bsc_clouds_write(const BscScenario *scenario, BscCloud *const *clouds,
                          BscTableFormat format, const char *path, GError **error);
