/* Degrees of freedom that a file names by a node and a direction, as "12.3". */
#pragma once

#include "numerics/sparse.h"

/* Keys sort by node and then direction, with Abaqus's internal nodes, which are negative, last. */
typedef uint64_t BscDofKey;

gboolean bsc_dof_key(double node, double direction, BscDofKey *key, GError **error);

/* Sorts an array of keys, and leaves one of each. */
void bsc_dof_keys_settle(GArray *keys);

/* The place of a key that is among the settled ones. */
size_t bsc_dof_keys_find(const GArray *keys, BscDofKey key);

GStrv bsc_dof_keys_name(const GArray *keys);

/* The key of a label that the function above made. */
BscDofKey bsc_dof_key_of(const char *label);

typedef struct {
  BscDofKey row, column;
  double value;
} BscKeyedEntry;

/* Numbers the degrees of freedom of some BscKeyedEntry, appends their triplets, and returns the
 * labels. */
GStrv bsc_dof_number(const GArray *entries, GArray *triplets);
