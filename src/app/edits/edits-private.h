/* What the files of edits share. */
#pragma once

#include "app/edits/edits.h"
#include "base/error.h"
#include "settings/json.h"

BscValue bsc_change_at(const BscChange *change, const char *path);

/* Takes the value, for a path that is known to be well formed. */
void bsc_change_put(const BscChange *change, JsonNode *value, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* Takes the item. The list need not exist yet. */
void bsc_change_append(const BscChange *change, const char *list, JsonNode *item);

void bsc_change_list(const BscChange *change, const char *list, const char *name, gboolean listed);

/* Everywhere outside the model, replaces each signal's name that is a key of `names` by its value.
 * An empty value drops the reference, or the list item that makes it. */
void bsc_change_rename(const BscChange *change, GHashTable *names);

/* Keeps a signal that is about to be renamed on the column that bears its old name. */
void bsc_change_pin_column(const BscChange *change, size_t signal);

/* Gives the bias of a sensor a prior, if it has one and that has none. */
void bsc_change_ready_bias(const BscChange *change, const BscModel *model, size_t sensor);

/* Takes the place. A structure's new load is simulated and estimated as its first force is. A file
 * has no column for it, so there it is unknown. */
void bsc_change_add_load(const BscChange *change, const char *name, JsonNode *place);

/* The model of the changed document, with its biases; NULL while the document has none, or its
 * states are yet to be counted from its matrices. */
BscModel *bsc_change_model(const BscChange *change);

/* The signal that the target names; fails if the model has none. */
gboolean bsc_change_signal(const BscChange *change, size_t *signal, GError **error);

/* The path without its last step. */
char *bsc_path_parent(const char *path);
