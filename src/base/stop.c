#include "base/stop.h"

#include <errno.h>

static gboolean always(G_GNUC_UNUSED gpointer data) {
  return TRUE;
}

const BscStop bsc_stop_at_once = {always};

static gboolean is_cancelled(gpointer cancellable) {
  return g_cancellable_is_cancelled(cancellable);
}

BscStop bsc_stop_on(GCancellable *cancellable) {
  return (BscStop){is_cancelled, cancellable};
}

gboolean bsc_stop_is_due(const BscStop *stop, GError **error) {
  if (!stop || !stop->is_due(stop->data))
    return FALSE;
  g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_CANCELLED, g_strerror(ECANCELED));
  return TRUE;
}

gboolean bsc_error_is_stop(const GError *error) {
  return g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}
