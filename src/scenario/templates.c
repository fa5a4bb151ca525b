#include "scenario/templates.h"

#include "base/error.h"
#include "base/number.h"
#include "scenario/cross-sections.h"
#include "settings/json.h"
#include "settings/validate.h"

#include <string.h>

const BscSetting bsc_dimensions[] = {
    {"length", BSC_SETTING_NUMBER, .unit = "m", .least = .01, .most = 1000},
    {"height", BSC_SETTING_NUMBER, .unit = "m", .least = .01, .most = 1000},
    {"count", BSC_SETTING_INTEGER, .least = 1, .most = 20},
    {"mass", BSC_SETTING_NUMBER, .unit = "kg", .least = 0, .most = 1e9},
};

/* Nodes and members count from 1, as in the document. */
struct BscSketch {
  JsonNode *document;
  double length, height, mass;
  size_t count;
  BscCrossSection section;
  const BscMaterial *material;
  size_t nodes, members, accelerometers;
};

static JsonNode *append(const BscSketch *sketch, const char *path, JsonNode *item) {
  const BscValue root = {&bsc_scenario_setting, sketch->document};
  if (!bsc_value_is_set(root, path))
    bsc_json_set(sketch->document, path, bsc_json_list(), NULL);
  json_array_add_element(json_node_get_array(bsc_value_at(root, path).node), item);
  return item;
}

static void put_number(JsonNode *object, const char *key, double value) {
  bsc_json_set(object, key, bsc_json_number(value), NULL);
}

static void put_text(JsonNode *object, const char *key, const char *text) {
  bsc_json_set(object, key, bsc_json_text(text), NULL);
}

static JsonNode *pair(double first, double second) {
  JsonNode *list = bsc_json_list();
  put_number(list, "0", bsc_round_to_digits(first, 12));
  put_number(list, "1", bsc_round_to_digits(second, 12));
  return list;
}

static size_t node(BscSketch *sketch, double x, double y) {
  append(sketch, "model.frame.nodes", pair(x, y));
  return ++sketch->nodes;
}

/* With no elements it is a bar, which is pinned and does not bend. */
static size_t member(BscSketch *sketch, size_t start, size_t end, size_t elements) {
  JsonNode *object = append(sketch, "model.frame.members", bsc_json_object());
  bsc_json_set(object, "nodes", pair((double)start, (double)end), NULL);
  put_number(object, "E", sketch->material->modulus);
  put_number(object, "A", sketch->section.area);
  put_number(object, "density", sketch->material->density);
  if (elements == 0) {
    put_text(object, "pinned", "both");
  } else {
    put_number(object, "I", sketch->section.inertia);
    put_number(object, "depth", sketch->section.depth);
    put_number(object, "elements", (double)elements);
  }
  return ++sketch->members;
}

/* `fixed` has a letter for each direction. */
static void support(const BscSketch *sketch, size_t at, const char *fixed) {
  JsonNode *object = append(sketch, "model.frame.supports", bsc_json_object());
  put_number(object, "node", (double)at);
  bsc_json_set(object, "fixed", bsc_json_list(), NULL);
  for (size_t i = 0; fixed[i]; i++)
    put_text(object, BSC_KEY("fixed.%zu", i), (const char[]){fixed[i], '\0'});
}

static void point_mass(const BscSketch *sketch, size_t at) {
  if (sketch->mass == 0)
    return;
  JsonNode *object = append(sketch, "model.frame.masses", bsc_json_object());
  put_number(object, "node", (double)at);
  put_number(object, "m", sketch->mass);
}

static JsonNode *at_node(char direction, size_t number) {
  return bsc_json_text(BSC_KEY("%c%zu", direction, number));
}

static JsonNode *along(size_t number, double position, const char *direction) {
  JsonNode *place = bsc_json_object();
  put_number(place, "member", (double)number);
  put_number(place, "position", position);
  put_text(place, "direction", direction);
  return place;
}

/* Adds a load or an output to the model, and its name to one of the scenario's lists. */
static JsonNode *port(const BscSketch *sketch, const char *path, const char *list,
                      const char *name) {
  JsonNode *object = append(sketch, path, bsc_json_object());
  put_text(object, "name", name);
  append(sketch, list, bsc_json_text(name));
  return object;
}

static void load(const BscSketch *sketch, JsonNode *place) {
  bsc_json_set(port(sketch, "model.inputs", "inputs", "force"), "at", place, NULL);
}

static void accelerometer(BscSketch *sketch, JsonNode *place) {
  JsonNode *object =
      port(sketch, "model.outputs", "measured", BSC_KEY("acc%zu", ++sketch->accelerometers));
  put_text(object, "type", "acceleration");
  bsc_json_set(object, "at", place, NULL);
}

static void strain(const BscSketch *sketch, const char *list, const char *name, size_t number,
                   double position) {
  JsonNode *object = port(sketch, "model.outputs", list, name);
  put_text(object, "type", "strain");
  put_number(object, "member", (double)number);
  put_number(object, "position", position);
}

static void gauge(const BscSketch *sketch, size_t number, double position) {
  strain(sketch, "measured", "gauge", number, position);
}

static void hot_spot(const BscSketch *sketch, const char *name, size_t number, double position) {
  strain(sketch, "report", name, number, position);
  bsc_json_set(sketch->document, BSC_KEY("fatigue.%s", name), bsc_json_object(), NULL);
}

static void keep_modes(const BscSketch *sketch, size_t count) {
  put_number(sketch->document, "model.modes", (double)count);
}

/* Clamped at the origin, and loaded across at its free end. */
static void draw_arm(BscSketch *sketch, double x, double y, const char *across, const char *foot) {
  const size_t clamped = node(sketch, 0, 0), end = node(sketch, x, y);
  const size_t arm = member(sketch, clamped, end, 20);
  support(sketch, clamped, "xyr");
  point_mass(sketch, end);
  load(sketch, at_node(*across, end));
  accelerometer(sketch, at_node(*across, end));
  accelerometer(sketch, along(arm, .6, across));
  gauge(sketch, arm, .35);
  hot_spot(sketch, foot, arm, 0);
  keep_modes(sketch, 3);
}

static void draw_cantilever(BscSketch *sketch) {
  draw_arm(sketch, sketch->length, 0, "y", "root");
}

static void draw_tower(BscSketch *sketch) {
  draw_arm(sketch, 0, sketch->height, "x", "base");
}

static void draw_simply_supported(BscSketch *sketch) {
  const size_t left = node(sketch, 0, 0), middle = node(sketch, sketch->length / 2, 0);
  const size_t right = node(sketch, sketch->length, 0);
  const size_t first = member(sketch, left, middle, 10), second = member(sketch, middle, right, 10);
  support(sketch, left, "xy");
  support(sketch, right, "y");
  point_mass(sketch, middle);
  load(sketch, along(first, .8, "y"));
  accelerometer(sketch, along(first, .8, "y"));
  accelerometer(sketch, along(second, .6, "y"));
  gauge(sketch, first, .4);
  hot_spot(sketch, "midspan", second, 0);
  keep_modes(sketch, 3);
}

static void draw_bridge(BscSketch *sketch) {
  support(sketch, node(sketch, 0, 0), "xy");
  for (size_t span = 1; span <= sketch->count; span++) {
    support(sketch, node(sketch, (double)span * sketch->length, 0), "y");
    accelerometer(sketch, along(member(sketch, span, span + 1, 10), .4, "y"));
  }
  load(sketch, along(1, .4, "y"));
  gauge(sketch, 1, .7);
  hot_spot(sketch, "midspan", sketch->count / 2 + 1, .5);
  keep_modes(sketch, 2 * sketch->count + 1); /* one of them is along the deck */
}

static void draw_portal(BscSketch *sketch) {
  support(sketch, node(sketch, 0, 0), "xyr");
  support(sketch, node(sketch, sketch->length, 0), "xyr");
  for (size_t storey = 1; storey <= sketch->count; storey++) {
    const double level = (double)storey * sketch->height;
    const size_t left = node(sketch, 0, level), right = node(sketch, sketch->length, level);
    member(sketch, left - 2, left, 4);
    member(sketch, right - 2, right, 4);
    member(sketch, left, right, 4);
    point_mass(sketch, left);
    point_mass(sketch, right);
    accelerometer(sketch, at_node('x', right));
  }
  load(sketch, at_node('x', sketch->nodes - 1));
  gauge(sketch, 2, .8);
  hot_spot(sketch, "base", 1, 0);
  keep_modes(sketch, sketch->count);
}

/* Warren's. The odd nodes are those of the lower chord. */
static void draw_truss(BscSketch *sketch) {
  const size_t panels = MAX(sketch->count, 2), last = 2 * panels + 1;
  for (size_t i = 0; i < last; i++)
    node(sketch, (double)i * sketch->length / (double)(last - 1), i % 2 ? sketch->height : 0);
  for (size_t i = 1; i + 2 <= last; i++)
    member(sketch, i, i + 2, 0);
  for (size_t i = 1; i < last; i++)
    member(sketch, i, i + 1, 0);
  for (size_t i = 3; i < last; i += 2)
    point_mass(sketch, i);
  support(sketch, 1, "xy");
  support(sketch, last, "y");
  const size_t loaded = 2 * MAX(panels / 3, 1) + 1;
  load(sketch, at_node('y', loaded));
  accelerometer(sketch, at_node('y', loaded));
  accelerometer(sketch, at_node('y', last - 1));
  gauge(sketch, 2, .5);
  hot_spot(sketch, "chord", 2 * (panels / 2) + 1, .5);
  keep_modes(sketch, 4);
}

// clang-format off
const BscTemplate bsc_templates[] = {
    {"cantilever", N_("Cantilever"), "rectangle 50x20",
     {{N_("Length"), 2}, {0}, {0}, {N_("Mass at the tip"), 0}}, draw_cantilever},
    {"simply-supported", N_("Simply supported beam"), "ipe 200",
     {{N_("Span"), 8}, {0}, {0}, {N_("Mass at midspan"), 0}}, draw_simply_supported},
    {"bridge", N_("Continuous bridge"), "ipe 600",
     {{N_("Span"), 20}, {0}, {N_("Spans"), 3}}, draw_bridge},
    {"tower", N_("Tower"), "tube 1200x12",
     {{0}, {N_("Height"), 30}, {0}, {N_("Mass at the top"), 2000}}, draw_tower},
    {"portal", N_("Portal frame"), "heb 200",
     {{N_("Width"), 6}, {N_("Height of a storey"), 3.5}, {N_("Storeys"), 2},
      {N_("Mass at each joint"), 3000}}, draw_portal},
    {"truss", N_("Truss"), "box 150x150x8",
     {{N_("Span"), 24}, {N_("Height"), 3}, {N_("Truss panels"), 6},
      {N_("Mass at each lower joint"), 2000}}, draw_truss},
    {0},
};
// clang-format on

BscTemplateOptions bsc_template_defaults(const BscTemplate *kind) {
  BscTemplateOptions options = {kind, .section = kind->section, .material = bsc_materials->id};
  for (BscDimension i = 0; i < BSC_N_DIMENSIONS; i++)
    options.dimensions[i] = kind->dimensions[i].value;
  return options;
}

static gboolean check_dimensions(const BscTemplateOptions *options, GError **error) {
  for (BscDimension i = 0; i < BSC_N_DIMENSIONS; i++) {
    g_autoptr(JsonNode) number = bsc_json_number(options->dimensions[i]);
    if (options->kind->dimensions[i].label &&
        !bsc_value_validate((BscValue){&bsc_dimensions[i], number}, error))
      return bsc_error_nest(error, bsc_dimensions[i].key);
  }
  return TRUE;
}

static gboolean begin(BscSketch *sketch, const BscTemplateOptions *options, GError **error) {
  if (!check_dimensions(options, error))
    return FALSE;
  const double *dimensions = options->dimensions;
  *sketch = (BscSketch){.length = dimensions[BSC_DIMENSION_LENGTH],
                        .height = dimensions[BSC_DIMENSION_HEIGHT],
                        .mass = dimensions[BSC_DIMENSION_MASS],
                        .count = (size_t)dimensions[BSC_DIMENSION_COUNT]};
  if (!bsc_cross_section_parse(options->section, &sketch->section, error))
    return bsc_error_blame(error, "section");
  sketch->material = bsc_material_find(options->material, error);
  return sketch->material || bsc_error_blame(error, "material");
}

BscScenario *bsc_template_scenario(const BscTemplateOptions *options, GError **error) {
  BscSketch sketch = {0};
  if (!begin(&sketch, options, error))
    return NULL;
  JsonNode *document = sketch.document = bsc_json_object();
  put_number(document, "version", BSC_SCENARIO_VERSION);
  put_text(document, "title", _(options->kind->label));
  put_text(document, "model.type", "structure");
  bsc_json_set(document, "data.simulate", bsc_json_object(), NULL);
  options->kind->draw(&sketch);
  put_number(document, "model.damping_ratio", .02);
  bsc_json_set(document, "model.static_correction", bsc_json_boolean(TRUE), NULL);
  return bsc_scenario_new(document, NULL, error);
}
