/* What slow work asks now and then, to learn whether to give up. Unlike a GCancellable it is a
 * question, so work that several threads want can go on for as long as any of them does. */
#pragma once

#include <gio/gio.h>

typedef struct {
  gboolean (*is_due)(gpointer data); /* once it has said so, it always does */
  gpointer data;
} BscStop;

/* For work that is to be done only if it takes no time. */
extern const BscStop bsc_stop_at_once;

/* Borrows the cancellable, which may be NULL. */
BscStop bsc_stop_on(GCancellable *cancellable);

/* Sets G_IO_ERROR_CANCELLED if it is. NULL is never due. */
gboolean bsc_stop_is_due(const BscStop *stop, GError **error);

/* FALSE for NULL. */
gboolean bsc_error_is_stop(const GError *error);
