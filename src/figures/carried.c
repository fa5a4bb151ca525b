#include "figures/carried.h"

#include "chart/export.h"
#include "chart/metadata.h"
#include "scenario/scenario-file.h"
#include "settings/json.h"

gboolean bsc_names_figure(const char *name) {
  BscFigureFormat format;
  return bsc_figure_format_from_path(name, &format, NULL);
}

JsonNode *bsc_read_carried_document(const char *name, char **folder, GError **error) {
  if (!bsc_names_figure(name))
    return bsc_scenario_read_document(name, folder, error);
  *folder = g_path_get_dirname(name);
  g_autofree char *text = bsc_metadata_load(name, error);
  JsonNode *document = text ? bsc_json_parse(text, error) : NULL;
  if (text && !document)
    g_prefix_error(error, "%s: ", name);
  return document;
}
