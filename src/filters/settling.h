/* Tells when a sequence of covariances and gains has stopped changing. */
#pragma once

#include "filters/filter.h"

typedef struct {
  size_t capacity;
  double *mark; /* the values at an earlier row */
  struct {
    size_t rows, marked; /* since the start, and at the mark */
    gboolean agreed;     /* with the mark, in the row before */
  } run;
} BscSettling;

BscSettling bsc_settling_new(BscArena *arena, size_t capacity);
void bsc_settling_archive(BscSettling *settling, BscArchive *archive);

static inline void bsc_settling_restart(BscSettling *settling) {
  memset(&settling->run, 0, sizeof settling->run);
}

/* Counts a row, and returns whether its values are to be shown. Few are. */
gboolean bsc_settling_is_due(BscSettling *settling);

/* Each value comes with the size against which its change is judged. Returns whether they have
 * settled. */
gboolean bsc_settling_show(BscSettling *settling, const double *values, const double *scales,
                           size_t count);
