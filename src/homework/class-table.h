/* A folder of hand-ins, marked: a row for each, and one for each student who has none. */
#pragma once

#include "homework/mark-apart.h"

typedef struct {
  char *student, *file; /* either may be empty */
  BscMark *mark;
  double key_scores[BSC_MARK_SCORES]; /* of the lecturer's own scenario on the same record */
} BscClassRow;

typedef struct {
  char *title;
  GStrv parameters;
  GPtrArray *rows;    /* of BscClassRow, in the order of the class */
  GPtrArray *sources; /* the paths of the key's files and of the hand-ins */
} BscClassTable;

typedef struct {
  BscMarkLimits limits;
  GCancellable *cancellable;
  void (*progress)(double fraction, gpointer data); /* may be NULL */
  gpointer progress_data;
} BscMarking;

/* No hand-in makes it fail. */
BscClassTable *bsc_class_table_new(const BscHomeworkKey *key, const char *folder,
                                   const BscMarking *marking, GError **error);
void bsc_class_table_free(BscClassTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscClassTable, bsc_class_table_free)

/* Whether any row has that score. */
gboolean bsc_class_table_has(const BscClassTable *table, BscMeasure score);
size_t bsc_class_table_count(const BscClassTable *table, BscMarkStatus status);

/* As one of the two kinds of CSV. Refuses to replace one of its sources. */
gboolean bsc_class_table_write(const BscClassTable *table, BscTableFormat format, const char *path,
                               GError **error);
