#include "app/toolkit/actions.h"

void bsc_actions_add(GActionMap *map, const BscAction *actions, gpointer owner) {
  for (; actions->name; actions++) {
    g_autoptr(GSimpleAction) action =
        g_simple_action_new(actions->name, (const GVariantType *)actions->parameter);
    g_signal_connect_object(action, "activate", actions->activate, owner, G_CONNECT_SWAPPED);
    g_action_map_add_action(map, G_ACTION(action));
  }
}

void bsc_action_enable(GActionMap *map, const char *name, gboolean enabled) {
  g_simple_action_set_enabled(G_SIMPLE_ACTION(g_action_map_lookup_action(map, name)), enabled);
}

gboolean bsc_action_is_on(GSimpleAction *action) {
  g_autoptr(GVariant) state = g_action_get_state(G_ACTION(action));
  return g_variant_get_boolean(state);
}

GMenu *bsc_menu_add_section(GMenu *menu, const char *title) {
  g_autoptr(GMenu) section = g_menu_new();
  g_menu_append_section(menu, title, G_MENU_MODEL(section));
  return section;
}

char *bsc_menu_escape(const char *label) {
  GString *escaped = g_string_new(label);
  g_string_replace(escaped, "_", "__", 0);
  return g_string_free(escaped, FALSE);
}

void bsc_menu_add_item(GMenu *menu, const char *label, const char *action, const char *target) {
  g_autofree char *escaped = bsc_menu_escape(label);
  g_autoptr(GMenuItem) item = g_menu_item_new(escaped, NULL);
  g_menu_item_set_action_and_target(item, action, "s", target);
  g_menu_append_item(menu, item);
}
