#include "scenario/examples.h"

#include "base/error.h"
#include "examples-resource.h"
#include "settings/json.h"

const char *const bsc_example_names[] = {
    "first-look",   "nonlinearity",
    "state",        "state-published",
    "parameter",    "parameter-published",
    "input",        "input-published",
    "latent-force", "outliers",
    "growth",       "hysteresis",
    "damage",       "pendulum",
    "van-der-pol",  "cantilever",
    "portal",       "tower",
    "tune-force",   "tune-stiffness",
    "tune-input",   NULL,
};

GBytes *bsc_example_read(const char *name) {
  if (!g_strv_contains(bsc_example_names, name))
    return NULL;
  g_autofree char *path = g_strconcat("/org/bayescope/examples/", name, ".json", NULL);
  return g_resource_lookup_data(bsc_examples_get_resource(), path, G_RESOURCE_LOOKUP_FLAGS_NONE,
                                NULL);
}

char *bsc_example_title(const char *name) {
  g_autoptr(GBytes) bytes = bsc_example_read(name);
  /* A resource's data ends with a NUL. */
  g_autoptr(JsonNode) document = bsc_json_parse(g_bytes_get_data(bytes, NULL), NULL);
  return g_strdup(_(json_object_get_string_member(json_node_get_object(document), "title")));
}
