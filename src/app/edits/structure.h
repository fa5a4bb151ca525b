/* Edits of a structure. Some targets end in a word that is no key, such as "model.source". */
#pragma once

#include "app/edits/edits.h"
#include "scenario/spots.h"

/* At "model.source": the value is "frame", "M" or "shapes". Loads and sensors do not carry over. */
BscEdit bsc_edit_structure_source;
BscEdit bsc_edit_only_file; /* at a "file" that stands in for the rest of its object */

/* At a member's "section" and "material", or at those of "model.frame.members" for all. */
BscEdit bsc_edit_section;
BscEdit bsc_edit_section_size; /* at a shape's id in the place of "section" */
BscEdit bsc_edit_material;
BscEdit bsc_edit_support;    /* at a support's "fixed.0"; the value has a letter for each */
BscEdit bsc_edit_place_form; /* at a place's "form"; the value is the key that gives it, or "" */

/* At a place's "weights", with a text such as "4: 1, 6: -1"; and that text. */
BscEdit bsc_edit_weights;
char *bsc_weights_text(BscValue weights);

/* At an input's "type". A frame's force becomes the acceleration that it would give the whole mass,
 * along the same axis, and back. */
BscEdit bsc_edit_load_type;
BscEdit bsc_edit_gauge_type; /* at an output's "type"; on a frame it stays where it is */

/* At a list of the frame or of the model: adds an entry that is valid as it stands. A load acts,
 * and a gauge is a virtual one. */
BscEdit bsc_edit_add_to_structure;

/* Both take away what stood on it, and renumber the rest. */
BscEdit bsc_edit_remove_node;
BscEdit bsc_edit_remove_member;

/* What a click on a frame's drawing may put there. The first three are those of BscGauge. */
typedef enum {
  BSC_PLACE_ACCELEROMETER,
  BSC_PLACE_DISPLACEMENT,
  BSC_PLACE_GAUGE,
  BSC_PLACE_VIRTUAL_GAUGE,
  BSC_PLACE_LOAD,
} BscPlaceable;

/* With a record from a file, which has no column for it yet, a new sensor is a virtual one. */
BscScenario *bsc_edit_place(const BscScenario *scenario, BscPlaceable what, BscSpot spot,
                            GError **error);

/* The path of the output or input of that kind that lies within `reach` of a point, or NULL. */
char *bsc_edit_find_placed(const BscScenario *scenario, BscPlaceable what, BscNodeOptions point,
                           double reach);
BscScenario *bsc_edit_unplace(const BscScenario *scenario, const char *path, GError **error);

/* The stem with the first number that no signal has yet. */
char *bsc_edit_free_name(const BscScenario *scenario, const char *stem);
