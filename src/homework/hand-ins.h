/* Finds what was handed in, and whose it is. */
#pragma once

#include "homework/key.h"

typedef struct {
  char *path, *name; /* the name is the path within the folder, for people to read */
  size_t student;    /* in the key's list, or BSC_NONE */
  size_t named;      /* the student whose record its data.file names, or BSC_NONE */
  const char *fault; /* translated: why it is no scenario to run; or NULL */
} BscHandIn;

/* Of BscHandIn, by name: each JSON file in the folder or below it, and each other entry of the
 * folder that has no such file with it. Hidden files are passed over, and no link is followed. */
GPtrArray *bsc_hand_ins_find(const BscHomeworkKey *key, const char *folder, GError **error);

/* The student whose name a path holds, in its first part that holds any. Of several, the longest.
 */
size_t bsc_hand_in_owner(const BscHomeworkKey *key, const char *path);
