/* Libraries that only one format or one kind of model needs are loaded on first use. Linking them,
 * with all that they bring, would add several milliseconds to every start of the command line. */
#pragma once

#include <glib.h>

typedef struct {
  const char *name;
  gpointer *address;
} BscSymbol;

/* For a struct with a member of each function's name, and for the table that fills it. */
#define BSC_SYMBOL_MEMBER(function) typeof (&(function))(function);
#define BSC_SYMBOL(functions, function) {#function, (gpointer *)&(functions).function},

/* Fills in the symbols, which end with an empty one, unless that has been done. Any thread may call
 * this. `file` is the name that linking would record. */
gboolean bsc_library_load(const char *file, const BscSymbol *symbols, GError **error);
