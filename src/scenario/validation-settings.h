/* A scenario's "validation": what the model is put to the test on, and what it has seen. */
#pragma once

#include "scenario/data-options.h"

typedef struct {
  const char *file;
} BscValidationColumn;

typedef struct {
  BSC_LIST_OF(size_t) rows, seen;
  const char *file;
  BSC_MAP_OF(BscValidationColumn) columns;
  size_t seed;
  gboolean has_seed;
  const char *adopted; /* the filter's name; NULL if no estimates were adopted */
} BscValidationOptions;

extern const BscSetting bsc_validation_settings[];

gboolean bsc_validation_check(const BscValidationOptions *options, const BscModel *model,
                              GError **error);
