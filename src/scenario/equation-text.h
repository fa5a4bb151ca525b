/* A typed model as one text, with a declaration on each line:
 *
 *   x' = v               [m]      a state, with its derivative or next value
 *   y = 2*x              [m]      an output
 *   k = 100              [N/m]    a parameter, since it is a plain number
 *   input f              [N]
 *   noise w
 *
 * A line that declares nothing goes on with the expression above it. */
#pragma once

#include "models/options.h"
#include "settings/json.h"

char *bsc_equation_text_print(const BscModelOptions *options);

/* Bytes [from, to) of the text. */
typedef struct {
  size_t from, to;
} BscTextSpan;

typedef struct BscEquationText BscEquationText;

/* On failure, `fault` is the place. */
BscEquationText *bsc_equation_text_parse(const char *text, BscTextSpan *fault, GError **error);
void bsc_equation_text_free(BscEquationText *parsed);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscEquationText, bsc_equation_text_free)

/* Replaces the model's lists in a scenario's document. */
void bsc_equation_text_write(const BscEquationText *parsed, JsonNode *document);

/* The place of an error in such a scenario; FALSE if the fault is not in the text. */
gboolean bsc_equation_text_locate(const BscEquationText *parsed, const GError *error,
                                  BscTextSpan *fault);
