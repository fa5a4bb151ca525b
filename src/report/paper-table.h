/* A table on paper. Its cells wrap, and its head is repeated on each page that it reaches.
 *
 *   g_autoptr(BscPaperTable) table = bsc_paper_table_new("lr", BSC_HEADS(_("Signal"), _("Error")));
 *   bsc_paper_table_add(table, "u1");
 *   bsc_paper_table_take(table, bsc_measure_format(measure, value));
 *   bsc_paper_table(paper, table); */
#pragma once

#include "report/paper.h"

typedef struct BscPaperTable BscPaperTable;

#define BSC_HEADS(...) ((const char *const[]){__VA_ARGS__})

/* `alignments` has an l or an r for each column, and `heads`, unless it is NULL, a text. */
BscPaperTable *bsc_paper_table_new(const char *alignments, const char *const *heads);
void bsc_paper_table_free(BscPaperTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscPaperTable, bsc_paper_table_free)

/* The next cell, row by row. NULL is an empty one. The second frees its text. */
void bsc_paper_table_add(BscPaperTable *table, const char *label);
void bsc_paper_table_take(BscPaperTable *table, char *label);

/* Leaves out the columns that are empty, and so a table that has no rows. */
void bsc_paper_table(BscPaper *paper, const BscPaperTable *table);
