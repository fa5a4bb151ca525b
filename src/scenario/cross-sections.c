#include "scenario/cross-sections.h"

#include "base/error.h"
#include "base/number.h"

#include <float.h>
#include <string.h>

typedef enum { RECTANGLE, ROD, TUBE, BOX, IPE, HEB } Shape;
enum { MOST_SIZES = 3 };

/* In the order of Shape. */
const BscCrossShape bsc_cross_shapes[] = {
    {"rectangle", N_("Rectangle"), N_("Width × depth, in mm"), "50 × 20"},
    {"rod", N_("Rod"), N_("Diameter, in mm"), "30"},
    {"tube", N_("Tube"), N_("Diameter × wall, in mm"), "100 × 5"},
    {"box", N_("Box"), N_("Width × depth × wall, in mm"), "100 × 200 × 6"},
    {"ipe", "IPE", N_("100, 200, 300, 400, 500 or 600"), "200"},
    {"heb", "HEB", N_("100, 200, 300, 400, 500 or 600"), "200"},
    {0},
};

static const size_t size_counts[] = {2, 1, 2, 3, 1, 1};

/* The concrete is C30/37, and the timber C24. */
const BscMaterial bsc_materials[] = {
    {"steel", N_("Steel"), 210e9, 7850},
    {"aluminium", N_("Aluminium"), 70e9, 2700},
    {"concrete", N_("Concrete"), 33e9, 2500},
    {"timber", N_("Timber"), 11e9, 420},
    {0},
};

const char *const bsc_common_cross_sections[] = {
    "rectangle 30x5", "rectangle 50x20", "rectangle 300x500", "rod 30",  "tube 100x5",
    "tube 1200x12",   "box 150x150x8",   "ipe 100",           "ipe 200", "ipe 300",
    "ipe 400",        "ipe 500",         "ipe 600",           "heb 100", "heb 200",
    "heb 300",        "heb 400",         "heb 500",           "heb 600", NULL};

/* Rolled sections of 100 to 600 mm, about their strong axis: cm², and cm⁴. */
static const double rolled[2][6][2] = {
    {{10.3, 171}, {28.5, 1943}, {53.8, 8356}, {84.5, 23130}, {115.5, 48200}, {156, 92080}},
    {{26, 449.5}, {78.1, 5696}, {149.1, 25170}, {197.8, 57680}, {238.6, 107200}, {270, 171000}},
};

static BscCrossSection rectangle(double width, double depth) {
  return (BscCrossSection){width * depth, width * pow(depth, 3) / 12, depth};
}

static BscCrossSection disc(double diameter) {
  return (BscCrossSection){G_PI * pow(diameter, 2) / 4, G_PI * pow(diameter, 4) / 64, diameter};
}

static BscCrossSection hollow(BscCrossSection outer, BscCrossSection inner) {
  return (BscCrossSection){outer.area - inner.area, outer.inertia - inner.inertia, outer.depth};
}

/* All in millimetres. FALSE if there is no such section. */
static gboolean measure(Shape shape, const double *size, BscCrossSection *section) {
  switch (shape) {
  case RECTANGLE:
    *section = rectangle(size[0], size[1]);
    return TRUE;
  case ROD:
    *section = disc(size[0]);
    return TRUE;
  case TUBE:
    *section = hollow(disc(size[0]), disc(size[0] - 2 * size[1]));
    return 2 * size[1] <= size[0];
  case BOX:
    *section = hollow(rectangle(size[0], size[1]),
                      rectangle(size[0] - 2 * size[2], size[1] - 2 * size[2]));
    return 2 * size[2] <= fmin(size[0], size[1]);
  default:
    if (fmod(size[0], 100) != 0 || size[0] > 600)
      return FALSE;
    const double *entry = rolled[shape - IPE][(size_t)size[0] / 100 - 1];
    *section = (BscCrossSection){1e2 * entry[0], 1e4 * entry[1], size[0]};
    return TRUE;
  }
}

const BscCrossShape *bsc_cross_section_shape(const char *text) {
  for (const BscCrossShape *shape = bsc_cross_shapes; shape->id; shape++)
    if (g_ascii_strncasecmp(text, shape->id, strlen(shape->id)) == 0)
      return shape;
  return NULL;
}

static GStrv split_sizes(const char *text, const BscCrossShape *shape) {
  g_autofree char *sizes = g_strstrip(g_strdup(text + strlen(shape->id)));
  return g_regex_split_simple("\\s*[xX×*]\\s*", sizes, 0, 0);
}

gboolean bsc_cross_section_parse(const char *text, BscCrossSection *section, GError **error) {
  const BscCrossShape *shape =
      g_utf8_validate(text, -1, NULL) ? bsc_cross_section_shape(text) : NULL;
  if (!shape)
    return bsc_fail(error, _("a section starts with rectangle, rod, tube, box, ipe or heb"));
  const Shape kind = (Shape)(shape - bsc_cross_shapes);
  g_auto(GStrv) words = split_sizes(text, shape);
  double sizes[MOST_SIZES] = {0};
  gboolean sound = g_strv_length(words) == size_counts[kind];
  for (size_t i = 0; sound && words[i]; i++)
    sound = bsc_number_parse_typed(words[i], &sizes[i]) && sizes[i] >= 1e-3 && sizes[i] <= 1e6;
  if (!sound || !measure(kind, sizes, section))
    return bsc_fail(error, _("there is no such section. %s: %s, as in %s"), _(shape->label),
                    _(shape->sizes), shape->example);
  *section = (BscCrossSection){bsc_round_to_digits(1e-6 * section->area, 6),
                               bsc_round_to_digits(1e-12 * section->inertia, 6),
                               bsc_round_to_digits(1e-3 * section->depth, 6)};
  return TRUE;
}

static gboolean gives(const char *text, BscCrossSection section) {
  static const double tolerance = 1e-4;
  BscCrossSection known = {0};
  return bsc_cross_section_parse(text, &known, NULL) &&
         fabs(section.area / known.area - 1) < tolerance &&
         (section.inertia == 0 || fabs(section.inertia / known.inertia - 1) < tolerance);
}

static double box_width(BscCrossSection section, double wall) {
  return section.area / (2 * wall) - section.depth + 2 * wall;
}

/* At a given area and depth, a thicker wall has the less inertia. */
static double box_wall(BscCrossSection section) {
  double thin = 0, thick = fmin(section.depth, section.area / section.depth) / 2;
  for (int i = 0; i < DBL_MANT_DIG; i++) {
    const double wall = (thin + thick) / 2;
    BscCrossSection box;
    measure(BOX, (const double[]){box_width(section, wall), section.depth, wall}, &box);
    *(box.inertia > section.inertia ? &thin : &thick) = wall;
  }
  return thin;
}

static char *spell(Shape shape, const double *sizes, int digits) {
  GString *text = g_string_new(bsc_cross_shapes[shape].id);
  char number[G_ASCII_DTOSTR_BUF_SIZE];
  for (size_t i = 0; i < size_counts[shape]; i++)
    g_string_append_printf(
        text, "%c%s", i ? 'x' : ' ',
        g_ascii_formatd(number, sizeof number, "%g", bsc_round_to_digits(sizes[i], digits)));
  return g_string_free(text, FALSE);
}

char *bsc_cross_section_recognise(BscCrossSection section) {
  for (const char *const *text = bsc_common_cross_sections; *text; text++)
    if (gives(*text, section))
      return g_strdup(*text);
  if (section.inertia <= 0 || section.depth <= 0)
    return NULL;
  const BscCrossSection mm = {1e6 * section.area, 1e12 * section.inertia, 1e3 * section.depth};
  const double bore = sqrt(fmax(pow(mm.depth, 2) - 4 * mm.area / G_PI, 0)), wall = box_wall(mm);
  const double sizes[][MOST_SIZES] = {[RECTANGLE] = {mm.area / mm.depth, mm.depth},
                                      [ROD] = {mm.depth},
                                      [TUBE] = {mm.depth, (mm.depth - bore) / 2},
                                      [BOX] = {box_width(mm, wall), mm.depth, wall}};
  /* Some box fits almost any three numbers, so only round sizes count. */
  for (Shape shape = RECTANGLE; shape <= BOX; shape++) {
    g_autofree char *text = spell(shape, sizes[shape], shape == BOX ? 4 : 5);
    if (gives(text, section))
      return g_steal_pointer(&text);
  }
  return NULL;
}

char *bsc_cross_section_sizes(const char *text) {
  const BscCrossShape *shape = bsc_cross_section_shape(text);
  g_return_val_if_fail(shape, NULL);
  g_auto(GStrv) words = split_sizes(text, shape);
  return g_strjoinv(" × ", words);
}

char *bsc_cross_section_label(const char *text) {
  const BscCrossShape *shape = bsc_cross_section_shape(text);
  g_return_val_if_fail(shape, NULL);
  g_autofree char *sizes = bsc_cross_section_sizes(text);
  return g_strjoin(" ", _(shape->label), sizes, NULL);
}

const BscMaterial *bsc_material_find(const char *id, GError **error) {
  for (const BscMaterial *material = bsc_materials; material->id; material++)
    if (g_ascii_strcasecmp(material->id, id) == 0)
      return material;
  bsc_fail(error, _("must be steel, aluminium, concrete or timber"));
  return NULL;
}
