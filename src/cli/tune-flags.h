/* What `tune` and `map` share: flags that stand for the scenario's "tuning", and its record. */
#pragma once

#include "cli/invocation.h"
#include "tuning/trial.h"

typedef struct {
  BscInvocation invocation; /* its scenario has these flags applied too */
  char *objective, *fit;
  BscDataset *dataset;
} BscTuningCommand;

gboolean bsc_tuning_command_parse(BscTuningCommand *command, const BscCommandInfo *info, int argc,
                                  char **argv, GError **error);

/* Loads the record, and gives the task for the first filter. */
gboolean bsc_tuning_command_load(BscTuningCommand *command, BscTuningTask *task, GError **error);

void bsc_tuning_command_clear(BscTuningCommand *command);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BscTuningCommand, bsc_tuning_command_clear)
