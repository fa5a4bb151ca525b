/* Modes with their shapes, from a table or from datasets 55 and 2414 of a Universal File. */
#pragma once

#include <glib.h>

typedef struct {
  size_t size;         /* degrees of freedom */
  size_t count;        /* modes, lowest first */
  double *frequencies; /* undamped, in Hz */
  double *damping;     /* ratios; 0 where the file has none */
  double *shapes;      /* mode j starts at j * size. Divided by the root of any modal mass given */
  GStrv labels;        /* of each degree of freedom: a table's heading, or "12.3" as in BscSparse */
  GStrv notes;         /* what the reader had to assume, for the user; may be empty */
} BscModeSet;

/* Errors name the file, the line and the cause. */
BscModeSet *bsc_mode_file_read(const char *path, GError **error);

void bsc_mode_set_free(BscModeSet *set);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscModeSet, bsc_mode_set_free)
