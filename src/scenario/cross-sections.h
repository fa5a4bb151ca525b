/* Sections and materials by name, for a frame's members. */
#pragma once

#include <glib.h>

typedef struct {
  double area, inertia, depth; /* SI, for bending in the plane */
} BscCrossSection;

/* Labels are marked with N_(). Both tables end with an entry that has no id. */
typedef struct {
  const char *id, *label;
  const char *sizes;   /* what its numbers are */
  const char *example; /* such numbers */
} BscCrossShape;

typedef struct {
  const char *id, *label;
  double modulus, density;
} BscMaterial;

extern const BscCrossShape bsc_cross_shapes[];
extern const BscMaterial bsc_materials[];

/* Sections that a list may offer; ends with NULL. */
extern const char *const bsc_common_cross_sections[];

/* A shape's id and its sizes in millimetres: "rectangle 50x20", "tube 100 × 5", "IPE 200". */
gboolean bsc_cross_section_parse(const char *text, BscCrossSection *section, GError **error);

/* The text that gives these three numbers, or NULL. With no inertia, as of a bar, only a common
 * section can be told. */
char *bsc_cross_section_recognise(BscCrossSection section);

const BscCrossShape *bsc_cross_section_shape(const char *text); /* or NULL */

/* Such a text's sizes, and the whole of it, as people read them. */
char *bsc_cross_section_sizes(const char *text);
char *bsc_cross_section_label(const char *text);

const BscMaterial *bsc_material_find(const char *id, GError **error);
