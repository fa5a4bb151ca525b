#include "base/error.h"

#include "base/error-place.h"

#include <gio/gio.h>

typedef struct {
  char *key, *reason;
  gboolean has_place;
  size_t place;
} BscErrorPrivate;

static void bsc_error_private_init(BscErrorPrivate *fields) {
  *fields = (BscErrorPrivate){0};
}

static void bsc_error_private_copy(const BscErrorPrivate *from, BscErrorPrivate *to) {
  *to =
      (BscErrorPrivate){g_strdup(from->key), g_strdup(from->reason), from->has_place, from->place};
}

static void bsc_error_private_clear(BscErrorPrivate *fields) {
  g_free(fields->key);
  g_free(fields->reason);
}

G_DEFINE_EXTENDED_ERROR(BscError, bsc_error) // NOLINT(performance-no-int-to-ptr)

gboolean bsc_fail(GError **error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_propagate_error(error, g_error_new_valist(BSC_ERROR, BSC_ERROR_INPUT, format, arguments));
  va_end(arguments);
  return FALSE;
}

gboolean bsc_fail_at(GError **error, const char *key, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_propagate_error(error, g_error_new_valist(BSC_ERROR, BSC_ERROR_INPUT, format, arguments));
  va_end(arguments);
  return bsc_error_blame(error, key);
}

const char *bsc_error_key(const GError *error) {
  return error->domain == BSC_ERROR ? bsc_error_get_private(error)->key : NULL;
}

const char *bsc_error_reason(const GError *error) {
  return bsc_error_key(error) ? bsc_error_get_private(error)->reason : error->message;
}

static void replace(GError **error, const char *key, const char *reason) {
  const int code = (*error)->domain == BSC_ERROR ? (*error)->code : BSC_ERROR_INPUT;
  GError *keyed = g_error_new(BSC_ERROR, code, "%s: %s", key, reason);
  *bsc_error_get_private(keyed) = (BscErrorPrivate){g_strdup(key), g_strdup(reason)};
  g_error_free(*error);
  *error = keyed;
}

/* A cancellation is nobody's fault, and must stay recognisable. */
static gboolean has_fault(GError *const *error) {
  return error && *error && !g_error_matches(*error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

gboolean bsc_error_nest(GError **error, const char *parent) {
  if (!has_fault(error) || !bsc_error_key(*error))
    return bsc_error_blame(error, parent);
  g_autofree char *key = g_strconcat(parent, ".", bsc_error_key(*error), NULL);
  replace(error, key, bsc_error_reason(*error));
  return FALSE;
}

gboolean bsc_error_blame(GError **error, const char *key) {
  if (has_fault(error))
    replace(error, key, (*error)->message);
  return FALSE;
}

const char *bsc_key_format(char buffer[BSC_KEY_SIZE], const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_vsnprintf(buffer, BSC_KEY_SIZE, format, arguments);
  va_end(arguments);
  /* A name that was cut short must not end in half a character. */
  const char *end = NULL;
  g_utf8_validate(buffer, -1, &end);
  buffer[end - buffer] = '\0';
  return buffer;
}

gboolean bsc_error_set_place(GError **error, size_t offset) {
  if (error && *error && (*error)->domain == BSC_ERROR) {
    bsc_error_get_private(*error)->has_place = TRUE;
    bsc_error_get_private(*error)->place = offset;
  }
  return FALSE;
}

gboolean bsc_error_get_place(const GError *error, size_t *offset) {
  if (error->domain != BSC_ERROR || !bsc_error_get_private(error)->has_place)
    return FALSE;
  *offset = bsc_error_get_private(error)->place;
  return TRUE;
}
