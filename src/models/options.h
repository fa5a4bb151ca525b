/* What a scenario's "model" says, typed. */
#pragma once

#include "base/stop.h"
#include "settings/setting.h"

typedef enum {
  BSC_MODEL_CHAIN,
  BSC_MODEL_GROWTH,
  BSC_MODEL_EQUATIONS,
  BSC_MODEL_STRUCTURE
} BscModelType;

/* A known input's shape between two samples. */
typedef enum { BSC_HOLD_ZERO, BSC_HOLD_LINEAR, BSC_HOLD_CUBIC } BscHold;

/* A mass of a chain, with the link below it. */
typedef struct {
  double m, k, c, kc, kh, beta, gamma, fc, vc, kg, gap;
  gboolean has_kh, has_fc, has_vc, has_kg;
} BscDofOptions;

/* A signal of a typed model. */
typedef struct {
  const char *name, *unit;
  const char *equation; /* of a state or an output */
  double value;         /* of a parameter */
} BscDeclaration;

typedef BSC_LIST_OF(BscDeclaration) BscDeclarations;

/* A structure. Its nodes, members and degrees of freedom count from 1, as in the document. */

typedef BSC_LIST_OF(double) BscNumberList;

/* One of `rows` and `file`, if it is given at all. */
typedef struct {
  BSC_LIST_OF(BscNumberList) rows;
  const char *file, *name;
} BscMatrixOptions;

typedef enum { BSC_ALONG_X, BSC_ALONG_Y, BSC_ROTATION, BSC_N_DIRECTIONS } BscDirection;

typedef enum { BSC_PINNED_NONE, BSC_PINNED_START, BSC_PINNED_END, BSC_PINNED_BOTH } BscPinned;

typedef struct {
  double x, y;
} BscNodeOptions;

typedef struct {
  struct {
    size_t start, end;
  } nodes;
  double modulus, area, density;
  double inertia; /* I; 0 for a bar that does not bend */
  double depth;   /* 0 if it is not given */
  size_t elements;
  BscPinned pinned;
} BscMemberOptions;

typedef struct {
  size_t node;
  BSC_LIST_OF(BscDirection) fixed;
} BscSupportOptions;

typedef struct {
  size_t node;
  double m, inertia;
} BscPointMassOptions;

typedef struct {
  BSC_LIST_OF(BscNodeOptions) nodes;
  BSC_LIST_OF(BscMemberOptions) members;
  BSC_LIST_OF(BscSupportOptions) supports;
  BSC_LIST_OF(BscPointMassOptions) masses;
} BscFrameOptions;

typedef struct {
  double frequency, damping, mass;
  BscNumberList shape;
} BscShapeOptions;

/* One of `list` and `file`. */
typedef struct {
  BSC_LIST_OF(BscShapeOptions) list;
  const char *file;
} BscShapesOptions;

/* One of `number`, `dof`, `weights` and `member`; the others are zero. */
typedef struct {
  size_t number;
  const char *dof;
  BscNumberMap weights;
  size_t member;
  double position;
  BscDirection direction;
  gboolean has_position, has_direction;
} BscPlaceOptions;

typedef enum { BSC_INPUT_FORCE, BSC_INPUT_GROUND } BscInputType;

typedef enum { BSC_GROUND_X, BSC_GROUND_Y, BSC_GROUND_Z } BscGroundDirection;

typedef struct {
  const char *name, *unit;
  BscInputType type;
  BscPlaceOptions at;
  BscGroundDirection direction;
  gboolean has_at, has_direction;
} BscInputOptions;

typedef enum {
  BSC_OUTPUT_DISPLACEMENT,
  BSC_OUTPUT_VELOCITY,
  BSC_OUTPUT_ACCELERATION,
  BSC_OUTPUT_STRAIN,
  BSC_OUTPUT_STRESS,
} BscOutputType;

typedef struct {
  const char *name, *unit;
  BscOutputType type;
  BscPlaceOptions at;
  size_t member;
  double position, fibre;
  gboolean has_fibre;
} BscOutputOptions;

typedef struct {
  BscDofOptions law; /* first, since the settings are a chain's; it has no mass */
  BscPlaceOptions at, to;
  gboolean has_to;
} BscLinkOptions;

typedef struct {
  const char *name;
  double value;
  BSC_LIST_OF(size_t) members;
  BscMatrixOptions stiffness;
  gboolean has_stiffness;
} BscPartOptions;

typedef struct {
  double all;
  BscNumberList by_mode;
  gboolean has_all;
} BscDampingOptions;

typedef struct {
  BscFrameOptions frame;
  BscMatrixOptions mass, stiffness, damping;
  BscShapesOptions shapes;
  gboolean has_frame, has_mass, has_stiffness, has_damping, has_shapes;
  size_t modes; /* 0 for all */
  size_t part_shapes;
  gboolean static_correction;
  BscDampingOptions damping_ratio;
  BSC_LIST_OF(BscInputOptions) inputs;
  BSC_LIST_OF(BscOutputOptions) outputs;
  BSC_LIST_OF(BscLinkOptions) links;
  BSC_LIST_OF(BscPartOptions) parts;
} BscStructureOptions;

typedef struct {
  BscModelType type;
  BSC_LIST_OF(BscDofOptions) dofs;
  BscDeclarations states, outputs, parameters, inputs, noise;
  BscStructureOptions structure;
  gboolean discrete;
  BscHold hold;
  size_t substeps; /* 0 if they are to be chosen */
  /* No keys: where its paths start, and what holds its lists and texts, for a model to keep. */
  const char *folder;
  GPtrArray *storage;
  const BscStop *stop; /* no key either: for making the model, and NULL afterwards */
} BscModelOptions;
