/* What the two readers of modes share. Only records/ includes this. */
#pragma once

#include "records/mode-file.h"

typedef struct {
  double frequency, damping;
  double *shape;
} BscModeDraft;

typedef struct {
  GArray *modes; /* of BscModeDraft, in the file's order */
  GStrv labels;
  gboolean unscaled; /* some mode has no modal mass */
  GPtrArray *notes;
} BscModesDraft;

/* Takes over the shape. `mass` is 0 if the file gives none; `line` is for the errors. */
gboolean bsc_modes_draft_add(BscModesDraft *draft, BscModeDraft mode, double mass, size_t line,
                             GError **error);

gboolean bsc_modes_read_table(const char *text, BscModesDraft *draft, GError **error);

gboolean bsc_modes_are_universal(const char *text);
gboolean bsc_modes_read_universal(const char *text, BscModesDraft *draft, GError **error);
