#include "scenario/cross-sections.h"

#include "base/error.h"
#include "base/number.h"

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

static const BscCrossShape *find_shape(const char *text) {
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
  const BscCrossShape *shape = g_utf8_validate(text, -1, NULL) ? find_shape(text) : NULL;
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

char *bsc_cross_section_label(const char *text) {
  const BscCrossShape *shape = find_shape(text);
  g_return_val_if_fail(shape, NULL);
  g_auto(GStrv) words = split_sizes(text, shape);
  g_autofree char *sizes = g_strjoinv(" × ", words);
  return g_strjoin(" ", _(shape->label), sizes, NULL);
}

const BscMaterial *bsc_material_find(const char *id, GError **error) {
  for (const BscMaterial *material = bsc_materials; material->id; material++)
    if (g_ascii_strcasecmp(material->id, id) == 0)
      return material;
  bsc_fail(error, _("must be steel, aluminium, concrete or timber"));
  return NULL;
}
