/* The lecturer's key: a folder with key.json, the lecturer's own scenario, and each record twice,
 * as it was handed out and with its truth. docs/homework.md describes the files. */
#pragma once

#include "scenario/scenario.h"

#define BSC_KEY_FILE "key.json"
#define BSC_KEY_SOLUTION "solution.json"
#define BSC_KEY_RECORDS "records"
#define BSC_KEY_TRUTH "truth"

enum { BSC_HOMEWORK_VERSION = 1 };

/* Never changes, so threads may share it. */
typedef struct {
  char *file, *folder, *title;
  GStrv students; /* empty if the whole class has one record */
  BscScenario *solution;
  GArray *parameters; /* the solution's unknown ones, as size_t indices of its signals */
} BscHomeworkKey;

/* `path` is key.json, its folder, or the homework's folder. */
char *bsc_homework_key_find(const char *path); /* where key.json would be */
BscHomeworkKey *bsc_homework_key_open(const char *path, GError **error);
void bsc_homework_key_free(BscHomeworkKey *key);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscHomeworkKey, bsc_homework_key_free)

size_t bsc_homework_key_n_records(const BscHomeworkKey *key);

/* "truth/Ada.csv", from the key's folder. */
char *bsc_homework_key_record(const BscHomeworkKey *key, const char *kind, size_t record);

/* What a student's files are called, less their extension; for NULL, the whole class's. It is
 * valid on any system, since they are handed out. */
char *bsc_homework_stem(const char *student);
