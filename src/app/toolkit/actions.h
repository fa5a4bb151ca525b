/* Named actions, and the menu items that stand for them. */
#pragma once

#include <gio/gio.h>

typedef struct {
  const char *name;
  GCallback activate;    /* gets the owner, the parameter, and the action */
  const char *parameter; /* a GVariant type, or NULL */
} BscAction;

/* Adds a table that ends with an entry that has no name. They work as long as `owner` lives. */
void bsc_actions_add(GActionMap *map, const BscAction *actions, gpointer owner);

void bsc_action_enable(GActionMap *map, const char *name, gboolean enabled);
/* The state of an action that has a boolean one. */
gboolean bsc_action_is_on(GSimpleAction *action);

/* The section belongs to the menu. `title` may be NULL. */
GMenu *bsc_menu_add_section(GMenu *menu, const char *title);
/* Keeps the underscores of a user's name from becoming mnemonics. */
char *bsc_menu_escape(const char *label);
/* The label is plain text, with no mnemonic. */
void bsc_menu_add_item(GMenu *menu, const char *label, const char *action, const char *target);
