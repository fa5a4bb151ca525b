/* The keys within a structure's lists and objects. models/registry.c has those of the model. */
#pragma once

#include "models/options.h"

enum {
  BSC_MAX_MODES = 300,
  BSC_MAX_COORDINATES = 500, /* the modes, and the shapes that parts and links add */
  BSC_MAX_PORTS = 500,       /* inputs, and outputs */
  BSC_MAX_LINKS = 50,
  BSC_MAX_PARTS = 50,
  BSC_MAX_MEMBERS = 20000, /* and nodes */
  BSC_MAX_ELEMENTS = 200,  /* in a member; with more, rounding outweighs what they gain */
};

extern const BscSetting bsc_frame_settings[], bsc_matrix_settings[], bsc_shapes_settings[],
    bsc_damping_ratio_settings[];

#define BSC_MATRIX_MEMBERS .members = bsc_matrix_settings, .shorthand = "file rows"

/* One entry each of model.inputs, .outputs, .links and .parts. */
extern const BscSetting bsc_structure_input_setting, bsc_structure_output_setting,
    bsc_structure_link_setting, bsc_structure_part_setting;

/* In the order of BscDirection. */
extern const BscChoice bsc_directions[];
