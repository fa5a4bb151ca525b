/* Frames that are built from a few numbers. */
#pragma once

#include "scenario/scenario.h"
#include "scenario/spots.h"

/* In metres and kilograms. Each template takes some of them. */
typedef enum {
  BSC_DIMENSION_LENGTH,
  BSC_DIMENSION_HEIGHT,
  BSC_DIMENSION_COUNT,
  BSC_DIMENSION_MASS,
  BSC_N_DIMENSIONS,
} BscDimension;

/* Their keys, units and ranges. */
extern const BscSetting bsc_dimensions[BSC_N_DIMENSIONS];

typedef struct BscSketch BscSketch;

/* Its texts are marked with N_(). */
typedef struct {
  const char *id, *label;
  const char *section;
  struct {
    const char *label; /* NULL if it does not apply */
    double value;
  } dimensions[BSC_N_DIMENSIONS];
  void (*draw)(BscSketch *sketch); /* private */
} BscTemplate;

/* Ends with an entry that has no id. */
extern const BscTemplate bsc_templates[];

typedef struct {
  const BscTemplate *kind;
  double dimensions[BSC_N_DIMENSIONS];
  const char *section, *material; /* see cross-sections.h */
} BscTemplateOptions;

BscTemplateOptions bsc_template_defaults(const BscTemplate *kind);

/* The frame, with one load "force", accelerometers and a strain gauge that are measured, and a
 * virtual gauge where it is stressed most. It has no noise and no filter yet; see
 * dataset/structure-start.h. An error's key is that of a dimension, "section" or "material". */
BscScenario *bsc_template_scenario(const BscTemplateOptions *options, GError **error);
