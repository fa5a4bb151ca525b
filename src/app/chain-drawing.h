/* Draws a chain of masses as it stands at a scene's cursor. */
#pragma once

#include "chart/typesetter.h"
#include "figures/scene.h"
#include "models/chain.h"

#include <cairo.h>

enum { BSC_CHAIN_HEIGHT = 100, BSC_SENSORS_A_MASS = 3 };

/* The largest values so far, which are drawn at full size. */
typedef struct {
  double displacement, force, ground;
} BscChainScales;

typedef struct {
  const BscScene *scene; /* of a chain */
  const BscChain *chain;
  BscChainScales scales;
  BscTheme theme;
  double width;
  size_t pointed; /* the mass under the pointer, or BSC_NONE */
} BscChainPicture;

/* A mass's acceleration, displacement and velocity. */
void bsc_chain_drawing_sensors(const BscChain *chain, size_t mass, size_t out[BSC_SENSORS_A_MASS]);

void bsc_chain_draw(const BscChainPicture *picture, cairo_t *cr, BscTypesetter *typesetter);

/* Only the masses and springs, at these displacements. The picture needs no scene. */
void bsc_chain_draw_shape(const BscChainPicture *picture, cairo_t *cr, const double *displacements,
                          BscColor color);

/* The mass at a point, or BSC_NONE. `pin` gets the signal of the sensor there, or BSC_NONE. */
size_t bsc_chain_drawing_find(const BscChainPicture *picture, double x, double y, size_t *pin);

/* Where the middle of a mass is drawn. */
double bsc_chain_drawing_mass_x(const BscChainPicture *picture, size_t mass);
