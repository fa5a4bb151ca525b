/* What the commands that take a scenario share: SCENARIO, --out, --data, --filter, --set, --seed
 * and --threads. */
#pragma once

#include "cli/commands.h"
#include "dataset/dataset.h"
#include "numerics/pool.h"

typedef struct {
  const char *summary;         /* for --help; translated */
  const char *out_name;        /* "DIR" or "FILE" */
  const char *out_help;        /* translated */
  const GOptionEntry *options; /* the command's own, or NULL */
  gboolean works_without_filters;
  gboolean only_simulates; /* --help leaves out the flags that then have no use */
  gboolean streams;        /* has no --out, and its data.file is "-" unless a flag gives another */
  gboolean writes_folder;  /* and checks it itself; a file is checked here */
  gboolean prints;         /* has no --out */
  gboolean unready;        /* takes a scenario that has no P0, Q or R yet */
  gboolean model_only;     /* and needs no data either */
  gboolean takes_several;  /* scenarios, or files of pins */
} BscCommandInfo;

typedef struct {
  BscScenario *scenario; /* with the flags applied */
  BscScenario *whole;    /* the same, but for --filter */
  GArray *pins;          /* if it takes several, each as a BscPin; `scenario` is the first */
  char *out;
  gboolean seeded;    /* by --seed */
  GPtrArray *sources; /* the paths that are read */
  BscPool *pool;
} BscInvocation;

gboolean bsc_invocation_parse(BscInvocation *invocation, const BscCommandInfo *info, int argc,
                              char **argv, GError **error);

/* One --set PATH=JSON. */
gboolean bsc_invocation_apply_set(JsonNode *document, const char *assignment, GError **error);

/* Reads or simulates the scenario's record, and prints the notes on it. */
BscDataset *bsc_invocation_load(const BscInvocation *invocation, GError **error);

/* Runs each filter to its end, and returns their BscResult. */
GPtrArray *bsc_invocation_run(const BscInvocation *invocation, BscDataset *dataset, GError **error);

void bsc_invocation_clear(BscInvocation *invocation);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BscInvocation, bsc_invocation_clear)
