/* A list of names, and a handed-in scenario as it is confined to the key's files. */
#include "fuzz/fuzz.h"
#include "homework/documents.h"
#include "homework/hand-ins.h"
#include "homework/mark.h"
#include "homework/roster.h"
#include "scenario/scenario-file.h"

#include <string.h>

static gboolean read_names(const char *path) {
  g_auto(GStrv) names = bsc_roster_read(path, NULL);
  for (size_t i = 0; names && names[i] && i < 20; i++) {
    g_autofree char *stem = bsc_homework_stem(names[i]);
    g_assert_true(*stem && *stem != '.' && !strpbrk(stem, "/\\:"));
    bsc_hand_in_owner(&(BscHomeworkKey){.students = names}, stem);
  }
  return names != NULL;
}

static gboolean confine(JsonNode *document) {
  static char *nobody[] = {NULL};
  g_autoptr(BscScenario) solution = bsc_scenario_open("growth", NULL);
  g_autoptr(GArray) parameters = g_array_new(FALSE, FALSE, sizeof(size_t));
  const BscHomeworkKey key = {.students = nobody, .solution = solution, .parameters = parameters};
  g_autoptr(BscMark) mark = bsc_mark_new(&key, BSC_MARK_DONE);
  g_autoptr(BscScenario) scenario = bsc_mark_confine(&key, 0, document, mark, NULL);
  g_autoptr(GPtrArray) sources = scenario ? bsc_scenario_sources(scenario, NULL) : NULL;
  g_assert_true(!sources ||
                (sources->len == 1 && g_str_has_suffix(sources->pdata[0], "records/homework.csv")));
  return scenario != NULL;
}

gboolean fuzz_target(const uint8_t *data, size_t size) {
  const char *path = fuzz_file(data, size);
  g_autoptr(JsonNode) document = bsc_homework_read(path, NULL);
  return document ? confine(document) : read_names(path);
}
