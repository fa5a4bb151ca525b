/* A copy of unsaved work in the user's state folder, which outlasts a killed window. */
#pragma once

#include "app/document.h"

typedef struct BscRecovery BscRecovery;

/* Keeps the copy for as long as the document is modified. */
BscRecovery *bsc_recovery_new(BscDocument *document);

/* Removes the copy. */
void bsc_recovery_free(BscRecovery *self);
