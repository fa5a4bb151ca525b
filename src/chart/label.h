/* Labels: plain UTF-8 with optional italics, subscripts and superscripts.
 *
 * The marks are Unicode noncharacters, so no printable character is special and a user's text
 * needs no escaping. They do not nest, and they pass through printf:
 *
 *   g_strdup_printf(BSC_ITALIC("k") BSC_SUB("c%zu"), link)
 */
#pragma once

#include <glib.h>

#define BSC_ITALIC(text) "\xef\xb7\x91" text "\xef\xb7\x90"
#define BSC_SUB(text) "\xef\xb7\x92" text "\xef\xb7\x90"
#define BSC_SUPER(text) "\xef\xb7\x93" text "\xef\xb7\x90"

/* Symbols are set in this family, because it places combining dots correctly. */
#define BSC_SYMBOL_FONT "DejaVu Serif"
#define BSC_SCRIPT_SIZE 0.75

typedef enum { BSC_RUN_PLAIN, BSC_RUN_ITALIC, BSC_RUN_SUB, BSC_RUN_SUPER } BscRunKind;

typedef struct {
  BscRunKind kind;
  char *text; /* valid UTF-8 with no control character */
} BscRun;

/* Typesets a name such as "u̇₁", "u1" or "k_c2": an italic stem, and a subscript from the
 * underscore or the first digit on. A stem of more than one letter is a word and stays upright. */
char *bsc_label_symbol(const char *name);

/* The label with no marks, for tables and screen readers: "k_c", "u1". */
char *bsc_label_plain(const char *label);

/* The label as Pango markup, for a GtkLabel. */
char *bsc_label_markup(const char *label);

/* The label as an array of BscRun. */
GArray *bsc_label_runs(const char *label);

/* How far a run's baseline is raised, in units of the font size. */
double bsc_run_rise(BscRunKind kind);
