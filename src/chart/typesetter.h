/* Turns labels into Pango layouts, and keeps them between frames. */
#pragma once

#include <pango/pango.h>

typedef struct BscTypesetter BscTypesetter;

typedef struct {
  double size; /* in the painter's units */
  gboolean bold;
  gboolean serif; /* in the symbols' family, whatever the context's is */
} BscFont;

typedef struct {
  PangoLayout *layout;
  double width, baseline;
} BscTypeset;

/* Uses the context's font family. With NULL, sets unhinted type for print. */
BscTypesetter *bsc_typesetter_new(PangoContext *context);
void bsc_typesetter_free(BscTypesetter *typesetter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscTypesetter, bsc_typesetter_free)

#define BSC_PRINT_FONT "DejaVu Sans"

/* Unhinted type of that family. */
PangoContext *bsc_print_context_new(const char *family);

/* A layout of the caller's own, which has a list of attributes to add to. */
PangoLayout *bsc_label_layout(PangoContext *context, const char *label, double size);

/* The result is valid until the next call. */
const BscTypeset *bsc_typeset(BscTypesetter *typesetter, const char *label, BscFont font);

/* The label, cut short with an ellipsis if it is wider than `width`. */
char *bsc_typeset_fit(BscTypesetter *typesetter, const char *label, BscFont font, double width);

/* The label's lines, broken at spaces. */
GPtrArray *bsc_typeset_wrap(BscTypesetter *typesetter, const char *label, BscFont font,
                            double width);

PangoContext *bsc_typesetter_context(const BscTypesetter *typesetter);
