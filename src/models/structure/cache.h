/* What is slow to work out about a structure, kept by a digest of all that it depends on. There is
 * one cache for the process, and any thread may use it. */
#pragma once

#include "base/stop.h"

/* A value is a box from g_atomic_rc_box_new that never changes. */
typedef struct {
  const char *kind;
  /* Sets `bytes` to about what the value takes. NULL on an error or a stop, and then
   * nothing is kept. */
  gpointer (*make)(gconstpointer context, const BscStop *stop, size_t *bytes, GError **error);
  GDestroyNotify clear; /* of the box's contents; may be NULL */
} BscCacheClass;

/* A reference to the value. If another thread is making it, this one waits for that.
 *
 * Once `stop` is due, which may be NULL, it gives only a value that is there. But a thread that is
 * making one goes on for as long as another waits for it. */
gpointer bsc_cache_get(const BscCacheClass *class, GChecksum *digest, gconstpointer context,
                       const BscStop *stop, GError **error);

/* The values least recently used go when there are more than this, except the last few. */
enum { BSC_CACHE_BYTES = 400 * 1000 * 1000, BSC_CACHE_ENTRIES = 2000 };

typedef struct {
  size_t entries, bytes;
  size_t made;    /* ever */
  size_t waiting; /* threads */
} BscCacheUse;

BscCacheUse bsc_cache_use(void);

static inline GChecksum *bsc_digest_new(void) {
  return g_checksum_new(G_CHECKSUM_MD5);
}

/* Each adds its length too, so that two in a row cannot be mistaken for another two. */
void bsc_digest_add(GChecksum *digest, gconstpointer items, size_t count, size_t size);
void bsc_digest_add_text(GChecksum *digest, const char *text); /* may be NULL */
#define BSC_DIGEST_VALUE(digest, value) bsc_digest_add(digest, &(value), 1, sizeof(value))
#define BSC_DIGEST_LIST(digest, list)                                                              \
  bsc_digest_add(digest, (list).items, (list).count, sizeof *(list).items)

/* A file's contents. A large one is read again only if its size or time has changed. One that
 * cannot be read adds its path, and is left for its reader to refuse. */
void bsc_digest_add_file(GChecksum *digest, const char *path);
