/* Pages of A4 that are filled from the top, as a PDF with real text.
 *
 * Every text is a label (chart/label.h), so a user's own needs no escaping. Whatever is longer than
 * the room that is left goes on over the next pages. */
#pragma once

#include "chart/figure.h"

typedef struct BscPaper BscPaper;

typedef enum {
  BSC_TEXT_BODY,
  BSC_TEXT_TITLE,
  BSC_TEXT_HEADING,
  BSC_TEXT_SUBHEADING,
  BSC_TEXT_NOTE, /* small and grey */
  BSC_TEXT_FORMULA,
  BSC_TEXT_WARNING, /* on a red ground */
  BSC_TEXT_ALL_WELL,
  BSC_TEXT_CELL,
  BSC_TEXT_COLUMN_HEAD,
} BscTextStyle;

/* The title goes into the file's properties and each page's foot. */
BscPaper *bsc_paper_new(const char *title);
void bsc_paper_free(BscPaper *paper);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscPaper, bsc_paper_free)

/* The PDF, or NULL if it could not be drawn. Nothing may be added after this. */
GBytes *bsc_paper_finish(BscPaper *paper);

/* A heading waits for what follows it, so it never ends a page, and one with nothing under it is
 * left out. Headings are numbered, and make the PDF's outline. */
void bsc_paper_heading(BscPaper *paper, const char *text);
void bsc_paper_subheading(BscPaper *paper, const char *text);

void bsc_paper_text(BscPaper *paper, BscTextStyle style, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* A paragraph that hangs beside a mark, such as "•" or "[2]". */
void bsc_paper_item(BscPaper *paper, const char *mark, const char *text);

/* A numbered figure, as wide as the text. */
void bsc_paper_figure(BscPaper *paper, const BscFigure *figure, const char *caption);

/* The same for one that bsc_journal_dress has made. */
void bsc_paper_dressed_figure(BscPaper *paper, const BscFigure *figure, const char *caption);
