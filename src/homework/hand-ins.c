#include "homework/hand-ins.h"

#include "base/error.h"
#include "base/system.h"
#include "homework/documents.h"
#include "homework/roster.h"

#include <string.h>

enum { MOST_DEPTH = 5, MOST_FILES = 5000 };

typedef struct {
  const BscHomeworkKey *key;
  const char *folder;
  char *key_folder; /* with links followed */
  GPtrArray *found;
} Search;

static void free_hand_in(gpointer data) {
  BscHandIn *hand_in = data;
  g_free(hand_in->path);
  g_free(hand_in->name);
  g_free(hand_in);
}

static gboolean holds_words(const char *text, const char *name) {
  g_auto(GStrv) words = g_strsplit(name, " ", -1);
  for (char **word = words; *word; word++) {
    g_autofree char *spaced = g_strconcat(" ", *word, " ", NULL);
    if (**word && !strstr(text, spaced))
      return FALSE;
  }
  return TRUE;
}

/* "Lovelace, Ada" is found in "Ada Lovelace" too, but ranks below a name in that very order. */
static size_t owner_of_part(const BscHomeworkKey *key, const char *part) {
  g_autofree char *text = bsc_roster_fold(part);
  size_t owner = BSC_NONE, best = 0;
  for (size_t i = 0; key->students[i]; i++) {
    g_autofree char *name = bsc_roster_fold(key->students[i]);
    const size_t rank =
        holds_words(text, name) ? 2 * strlen(name) + (strstr(text, name) != NULL) : 0;
    if (rank >= best)
      owner = rank > best ? i : BSC_NONE;
    best = MAX(best, rank);
  }
  return owner;
}

size_t bsc_hand_in_owner(const BscHomeworkKey *key, const char *path) {
  g_auto(GStrv) parts = g_strsplit_set(path, "/\\", -1);
  size_t owner = BSC_NONE;
  for (char **part = parts; *part && owner == BSC_NONE; part++)
    owner = owner_of_part(key, *part);
  return owner;
}

static size_t find_named(const BscHomeworkKey *key, const char *path) {
  g_autoptr(JsonNode) document = key->students[0] ? bsc_homework_read(path, NULL) : NULL;
  JsonNode *file = bsc_value_at((BscValue){&bsc_scenario_setting, document}, "data.file").node;
  if (!file || !JSON_NODE_HOLDS_VALUE(file) || json_node_get_value_type(file) != G_TYPE_STRING)
    return BSC_NONE;
  g_autofree char *name = g_strndup(bsc_homework_file_name(json_node_get_string(file)), 1000);
  return owner_of_part(key, name);
}

static void add(const Search *self, const char *name, const char *fault) {
  BscHandIn *hand_in = g_new(BscHandIn, 1);
  *hand_in = (BscHandIn){g_build_filename(self->folder, name, NULL), g_filename_display_name(name),
                         .named = BSC_NONE, .fault = fault};
  if (!fault)
    hand_in->named = find_named(self->key, hand_in->path);
  /* The path comes first, so that a classmate's scenario is run on one's own record. */
  hand_in->student = bsc_hand_in_owner(self->key, hand_in->name);
  if (hand_in->student == BSC_NONE)
    hand_in->student = hand_in->named;
  g_ptr_array_add(self->found, hand_in);
}

static gboolean has_extension(const char *name, const char *extension) {
  const char *dot = strrchr(name, '.');
  return dot && g_ascii_strcasecmp(dot, extension) == 0;
}

/* What archives leave behind, and what Bayescope writes beside a scenario. */
static gboolean is_clutter(const char *name) {
  return *name == '.' || g_str_equal(name, "__MACOSX") || g_str_equal(name, "summary.json") ||
         has_extension(name, ".csv");
}

static int compare_names(gconstpointer a, gconstpointer b) {
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static GPtrArray *list_folder(const char *path, GError **error) {
  g_autoptr(GDir) folder = g_dir_open(path, 0, error);
  GPtrArray *names = folder ? g_ptr_array_new_with_free_func(g_free) : NULL;
  for (const char *name; folder && (name = g_dir_read_name(folder));)
    if (!is_clutter(name))
      g_ptr_array_add(names, g_strdup(name));
  if (names)
    g_ptr_array_sort(names, compare_names);
  return names;
}

static gboolean is_key(const Search *self, const char *path) {
  g_autofree char *real = bsc_real_path(path);
  return g_strcmp0(real, self->key_folder) == 0;
}

static void search(const Search *self, const char *name, int depth, guint most) {
  g_autofree char *path = g_build_filename(self->folder, name, NULL);
  if (g_file_test(path, G_FILE_TEST_IS_SYMLINK)) {
    if (depth == 0 || has_extension(name, ".json"))
      add(self, name, _("is a link, which is not followed"));
  } else if (g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
    if (has_extension(name, ".json"))
      add(self, name, NULL);
  } else if (depth < MOST_DEPTH && !is_key(self, path)) {
    g_autoptr(GPtrArray) names = list_folder(path, NULL);
    for (guint i = 0; names && i < names->len && self->found->len < most; i++) {
      g_autofree char *inner = g_build_filename(name, names->pdata[i], NULL);
      search(self, inner, depth + 1, most);
    }
  }
}

/* As a report beside its scenario is. */
static gboolean has_companion(const Search *self, const char *name) {
  const size_t owner = bsc_hand_in_owner(self->key, name);
  const char *dot = strrchr(name, '.');
  for (guint i = 0; i < self->found->len; i++) {
    const BscHandIn *other = self->found->pdata[i];
    if (!other->fault && ((owner != BSC_NONE && other->student == owner) ||
                          (dot && strncmp(other->name, name, (size_t)(dot - name) + 1) == 0)))
      return TRUE;
  }
  return FALSE;
}

static int compare_hand_ins(gconstpointer a, gconstpointer b) {
  return strcmp((*(const BscHandIn *const *)a)->name, (*(const BscHandIn *const *)b)->name);
}

GPtrArray *bsc_hand_ins_find(const BscHomeworkKey *key, const char *folder, GError **error) {
  g_autoptr(GPtrArray) names = list_folder(folder, error);
  if (!names)
    return NULL;
  g_autofree char *key_folder = bsc_real_path(key->folder),
                  *shown = g_filename_display_name(folder);
  g_autoptr(GPtrArray) found = g_ptr_array_new_with_free_func(free_hand_in);
  g_autoptr(GPtrArray) barren = g_ptr_array_new();
  const Search self = {key, folder, key_folder, found};
  for (guint i = 0; i < names->len && found->len <= MOST_FILES; i++) {
    const guint before = found->len;
    g_autofree char *path = g_build_filename(folder, names->pdata[i], NULL);
    search(&self, names->pdata[i], 0, before + BSC_MAX_STUDENTS);
    if (found->len == before && !is_key(&self, path))
      g_ptr_array_add(barren, names->pdata[i]);
  }
  for (guint i = 0; i < barren->len && found->len <= MOST_FILES; i++)
    if (!has_companion(&self, barren->pdata[i]))
      add(&self, barren->pdata[i],
          has_extension(barren->pdata[i], ".zip") ? _("is an archive; unpack it, and mark again")
                                                  : _("has no scenario, which is a .json file"));
  g_ptr_array_sort(found, compare_hand_ins);
  if (found->len == 0)
    bsc_fail(error, _("%s holds nothing to mark"), shown);
  else if (found->len > MOST_FILES)
    bsc_fail(error, _("%s holds more than %d files to mark"), shown, MOST_FILES);
  else
    return g_steal_pointer(&found);
  return NULL;
}
