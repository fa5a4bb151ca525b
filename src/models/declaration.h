/* Signals that the user names. */
#pragma once

#include "models/model.h"
#include "models/options.h"

#define BSC_NAME_SETTING(Type)                                                                     \
  {                                                                                                \
    "name", BSC_SETTING_TEXT, N_("Name"),                                                          \
        N_("A letter, then letters, digits or underscores, such as theta or x1"),                  \
        .required = TRUE, BSC_INTO(Type, name)                                                     \
  }
#define BSC_UNIT_SETTING(Type)                                                                     \
  {                                                                                                \
    "unit", BSC_SETTING_TEXT, N_("Unit"), N_("Labels the charts; an SI unit such as m/s²"),        \
        BSC_INTO(Type, unit)                                                                       \
  }

/* Checks the name and the unit of the entry at `path`, and adds the name to the set of those in
 * use. */
gboolean bsc_declaration_check(const BscDeclaration *entry, const char *path, GHashTable *names,
                               GError **error);

/* "x2" is of the family "x", unless that is among the names. Returns the signal's index. */
size_t bsc_declaration_add(BscModel *model, const BscDeclaration *entry, BscRole role,
                           const char *description, GHashTable *names);
