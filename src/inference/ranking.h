/* Models set in order by their evidence, and by their error on held-out signals. */
#pragma once

#include "inference/laws.h"
#include "inference/posterior.h"
#include "scenario/pins.h"

/* The lead in log-evidence that Kass and Raftery (1995) call strong: odds of 20 to 1. */
#define BSC_STRONG_EVIDENCE 3.

typedef struct {
  const GArray *pins; /* BscPin, at least one. The first that works sets the data to be shared */
  unsigned laws;      /* a bit for each BscLaw to try on the first pin's link */
  size_t link;
} BscCandidates;

typedef struct {
  char *name;
  BscScenario *scenario;
  BscLaw law;              /* or BSC_N_LAWS for a pin */
  BscPosterior *posterior; /* NULL if it failed */
  char *failure;
  /* From 1; 0 where it has none, as its data are not those of the others. */
  size_t evidence_rank, held_out_rank;
  double shortfall;   /* its log-evidence less the best; NaN with no rank */
  double probability; /* among those ranked, if all were as likely beforehand */
  /* private */
  char *measured, *held_out;
} BscRanked;

typedef struct {
  BscRanked *entries; /* by evidence, and those with no rank last */
  size_t count;
  char *verdict;
  GPtrArray *warnings; /* strings */
} BscRanking;

/* A candidate that fails is a result. `dataset`, which may be NULL, lends the files that it has
 * read.
 */
BscRanking *bsc_ranking_run(const BscCandidates *candidates, BscDataset *dataset,
                            const BscEffort *effort, GError **error);
void bsc_ranking_free(BscRanking *ranking);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscRanking, bsc_ranking_free)
