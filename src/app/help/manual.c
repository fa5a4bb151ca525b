#include "app/help/manual.h"

#include "base/system.h"

#include <string.h>

static const char *const first_pages[] = {"first-steps.md", "from-a-record.md", "window.md",
                                          "views.md"};

static char *if_manual(char *folder) {
  g_autofree char *page = g_build_filename(folder, first_pages[0], NULL);
  if (!g_file_test(page, G_FILE_TEST_IS_REGULAR))
    g_clear_pointer(&folder, g_free);
  return folder;
}

/* A build folder has a note of where the pages are, one level above the tests and two above the
 * program. */
char *bsc_manual_find_folder(void) {
  static const char *const notes[] = {"../data/manual-folder", "../../data/manual-folder"};
  g_autofree char *program = bsc_program_folder();
  char *found = program
                    ? if_manual(g_build_filename(program, "..", "share", "doc", "bayescope", NULL))
                    : NULL;
  for (size_t i = 0; program && !found && i < G_N_ELEMENTS(notes); i++) {
    g_autofree char *note = g_build_filename(program, notes[i], NULL);
    char *folder = NULL;
    if (g_file_get_contents(note, &folder, NULL, NULL))
      found = if_manual(g_strchomp(folder));
  }
  for (const char *const *data = g_get_system_data_dirs(); !found && *data; data++)
    found = if_manual(g_build_filename(*data, "doc", "bayescope", NULL));
  return found;
}

static void free_page(gpointer data) {
  BscManualPage *page = data;
  g_free(page->name);
  g_free(page->title);
  g_free(page->text);
  g_free(page->folded);
  g_free(page);
}

static int rank_of(const BscManualPage *page) {
  int rank = 0;
  while (rank < (int)G_N_ELEMENTS(first_pages) && !g_str_equal(page->name, first_pages[rank]))
    rank++;
  return rank;
}

static int compare_pages(gconstpointer a, gconstpointer b) {
  const BscManualPage *first = *(BscManualPage *const *)a, *second = *(BscManualPage *const *)b;
  return rank_of(first) != rank_of(second) ? rank_of(first) - rank_of(second)
                                           : g_utf8_collate(first->title, second->title);
}

GPtrArray *bsc_manual_read(const char *folder) {
  GPtrArray *pages = g_ptr_array_new_with_free_func(free_page);
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  for (const char *name = NULL; listing && (name = g_dir_read_name(listing));) {
    g_autofree char *path = g_build_filename(folder, name, NULL), *bytes = NULL;
    if (!g_str_has_suffix(name, ".md") || !g_file_get_contents(path, &bytes, NULL, NULL))
      continue;
    char *text = g_utf8_make_valid(bytes, -1);
    const char *heading = text + strspn(text, "# ");
    BscManualPage *page = g_new(BscManualPage, 1);
    *page = (BscManualPage){g_strdup(name), g_strndup(heading, strcspn(heading, "\r\n")), text,
                            g_utf8_casefold(text, -1)};
    g_ptr_array_add(pages, page);
  }
  g_ptr_array_sort(pages, compare_pages);
  return pages;
}
