/* Draws a chain of masses as it stands at a scene's cursor. */
#pragma once

#include "chart/typesetter.h"
#include "figures/scene.h"
#include "models/chain.h"

#include <cairo.h>

enum { BSC_STRUCTURE_HEIGHT = 100, BSC_SENSORS_A_MASS = 3 };

/* The largest values so far, which are drawn at full size. */
typedef struct {
  double displacement, force, ground;
} BscStructureScales;

typedef struct {
  const BscScene *scene; /* of a chain */
  const BscChain *chain;
  BscStructureScales scales;
  BscTheme theme;
  double width;
  size_t pointed; /* the mass under the pointer, or BSC_NONE */
} BscStructurePicture;

/* The filter that is drawn as the ghost, or NULL. */
const BscTrack *bsc_structure_lead(const BscScene *scene);

/* A mass's acceleration, displacement and velocity. */
void bsc_structure_sensors(const BscChain *chain, size_t mass, size_t out[BSC_SENSORS_A_MASS]);

void bsc_structure_draw(const BscStructurePicture *picture, cairo_t *cr, BscTypesetter *typesetter);

/* Only the masses and springs, at these displacements. The picture needs no scene. */
void bsc_structure_draw_shape(const BscStructurePicture *picture, cairo_t *cr,
                              const double *displacements, BscColor color);

/* The mass at a point, or BSC_NONE. `pin` gets the signal of the sensor there, or BSC_NONE. */
size_t bsc_structure_find(const BscStructurePicture *picture, double x, double y, size_t *pin);

/* Where the middle of a mass is drawn. */
double bsc_structure_mass_x(const BscStructurePicture *picture, size_t mass);
