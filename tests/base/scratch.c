#include "base/scratch.h"

#include <glib/gstdio.h>

static char *folder;

static void remove_folder(G_GNUC_UNUSED gpointer data) {
  g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
  for (const char *name; (name = g_dir_read_name(entries)) != NULL;) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_unlink(path);
  }
  g_rmdir(folder);
  g_clear_pointer(&folder, g_free);
}

char *scratch_path(const char *name) {
  if (!folder) {
    folder = g_dir_make_tmp("bayescope-XXXXXX", NULL);
    g_test_queue_destroy(remove_folder, NULL);
  }
  return g_build_filename(folder, name, NULL);
}
