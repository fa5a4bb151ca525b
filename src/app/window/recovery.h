/* A copy of unsaved work in the user's state folder, which outlasts a killed window. */
#pragma once

#include "app/document.h"

typedef struct BscRecovery BscRecovery;

/* Keeps the copy for as long as the document is modified. */
BscRecovery *bsc_recovery_new(BscDocument *document);

/* Removes the copy. */
void bsc_recovery_free(BscRecovery *self);

/* The copy of a window that was killed. While one window has found it, no other does. */
typedef struct BscLeftCopy BscLeftCopy;

BscLeftCopy *bsc_left_copy_find(void); /* the newest, or NULL */
BscScenario *bsc_left_copy_get_scenario(const BscLeftCopy *left);
void bsc_left_copy_discard(const BscLeftCopy *left);
/* The copy stays on disk, unless it was discarded. */
void bsc_left_copy_free(BscLeftCopy *left);

/* Loads it into the document, and takes the copy over, so the work is on disk at every moment. */
void bsc_recovery_restore(BscRecovery *self, BscLeftCopy *left);
