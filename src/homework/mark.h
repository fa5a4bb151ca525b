/* Runs one handed-in scenario on its record, and scores it against the truth. */
#pragma once

#include "homework/key.h"
#include "run/scores.h"

typedef enum {
  BSC_MARK_DONE,
  BSC_MARK_DIVERGED,
  BSC_MARK_REFUSED,
  BSC_MARK_TOO_SLOW,
  BSC_MARK_TOO_LARGE,
  BSC_MARK_CRASHED,
  BSC_MARK_UNCLAIMED, /* by any student of the list */
  BSC_MARK_MISSING,
  BSC_N_MARK_STATUSES,
} BscMarkStatus;

/* The word in the CSV file, and the label, marked with N_(). */
extern const BscChoice bsc_mark_statuses[BSC_N_MARK_STATUSES];

/* The first measures are those against the truth. */
enum { BSC_MARK_SCORES = BSC_MEASURE_INPUT_ERROR + 1 };

/* In the last row. */
typedef struct {
  double estimate, sd, truth;
} BscMarkedParameter;

/* NaN stands for what is not known. */
typedef struct {
  BscMarkStatus status;
  char *filter; /* or NULL */
  GString *remark;
  double scores[BSC_MARK_SCORES];
  size_t n_parameters;
  BscMarkedParameter *parameters; /* as in the key */
} BscMark;

BscMark *bsc_mark_new(const BscHomeworkKey *key, BscMarkStatus status);
void bsc_mark_free(BscMark *mark);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscMark, bsc_mark_free)

/* Adds to the remark, which stays one short line whatever a hand-in has put into the text. */
void bsc_mark_remark(BscMark *mark, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The scenario that is run for a handed-in document. It reads the key's copy of that record, which
 * has no truth, and of the model's files, and nothing else. */
BscScenario *bsc_mark_confine(const BscHomeworkKey *key, size_t record, JsonNode *document,
                              BscMark *mark, GError **error);

/* In this process, for as long as it takes; see mark-apart.h. A NULL path is the key's solution. */
BscMark *bsc_mark_file(const BscHomeworkKey *key, size_t record, const char *path,
                       GCancellable *cancellable);
