/* The files that were opened or saved last. */
#include "app/window/window-private.h"

enum { MOST_RECENT = 8 };

static void show_recent(BscWindow *self) {
  g_auto(GStrv) paths = g_settings_get_strv(self->settings, "recent-files");
  g_menu_remove_all(self->recent);
  for (char **path = paths; *path; path++) {
    g_autofree char *name = g_path_get_basename(*path), *folder = g_path_get_dirname(*path);
    g_autofree char *parent = g_path_get_basename(folder);
    g_autofree char *label = g_strdup_printf("%s – %s", name, parent);
    bsc_menu_add_item(self->recent, label, "win.open-path", *path);
  }
  /* An item with no action is greyed out. */
  if (!paths[0])
    g_menu_append(self->recent, _("No Recent Files"), "win.none");
}

static void set_recent(BscWindow *self, const char *path, gboolean listed) {
  if (!path || !g_utf8_validate(path, -1, NULL))
    return;
  g_auto(GStrv) old = g_settings_get_strv(self->settings, "recent-files");
  const char *paths[MOST_RECENT + 1] = {listed ? path : NULL};
  for (size_t i = 0, count = listed != FALSE; old[i] && count < MOST_RECENT; i++)
    if (!g_str_equal(old[i], path))
      paths[count++] = old[i];
  g_settings_set_strv(self->settings, "recent-files", paths);
}

void bsc_window_note_recent(BscWindow *self) {
  set_recent(self, bsc_document_get_path(self->document), TRUE);
}

void bsc_window_forget_recent(BscWindow *self, const char *path) {
  set_recent(self, path, FALSE);
}

void bsc_window_init_recent(BscWindow *self) {
  g_signal_connect_object(self->settings, "changed::recent-files", G_CALLBACK(show_recent), self,
                          G_CONNECT_SWAPPED);
  show_recent(self);
}
