/* The manual's pages, as they are installed or as they stand in the source tree. */
#pragma once

#include <glib.h>

typedef struct {
  char *name; /* of its file */
  char *title, *text;
  char *folded; /* the text, for searching */
} BscManualPage;

/* NULL if it cannot be found. */
char *bsc_manual_find_folder(void);

/* BscManualPage: those for a newcomer, and then the others by their titles. */
GPtrArray *bsc_manual_read(const char *folder);
