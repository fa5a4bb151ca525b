#include "models/structure/cache.h"

#include <gio/gio.h>
#include <pthread.h>
#include <string.h>

/* One structure's eigenpairs, basis and loads stay, however large they are. */
enum { ALWAYS_KEPT = 8, LARGE_FILE = 1000 * 1000 };

enum {
  POLL_MICROSECONDS = 10000, /* between a waiting thread's looks at its stop */
  /* An edit in the window stops one run just before it starts the next, which mostly wants the same
   * value. So work is given up only after this long without a taker, or as long as it has taken. */
  GRACE_MICROSECONDS = 100000,
};

typedef struct {
  char *key;
  const BscCacheClass *class;
  gpointer value; /* NULL while it is being made */
  size_t bytes;
  GList place;
} Entry;

static struct {
  pthread_mutex_t lock;
  pthread_cond_t changed; /* a value is made or given up, or a thread waits for one */
  GHashTable *entries;
  GQueue recent;   /* the finished ones, latest first */
  GSList *awaited; /* a key for each thread that waits */
  size_t bytes, made;
} cache = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER};

static void free_entry(gpointer data) {
  Entry *entry = data;
  if (entry->value)
    g_atomic_rc_box_release_full(entry->value, entry->class->clear);
  g_free(entry->key);
  g_free(entry);
}

/* Returns what is to be freed once the lock is given up. */
static GSList *evict(void) {
  GSList *gone = NULL;
  while (cache.recent.length > BSC_CACHE_ENTRIES ||
         (cache.bytes > BSC_CACHE_BYTES && cache.recent.length > ALWAYS_KEPT)) {
    Entry *entry = g_queue_pop_tail_link(&cache.recent)->data;
    cache.bytes -= entry->bytes;
    g_hash_table_remove(cache.entries, entry->key);
    gone = g_slist_prepend(gone, entry);
  }
  return gone;
}

/* With the lock held. Not every system can wait by the monotonic clock. */
static void await_change(gint64 microseconds) {
  const gint64 time = g_get_real_time() + microseconds;
  const struct timespec due = {time / G_USEC_PER_SEC, (long)(time % G_USEC_PER_SEC * 1000)};
  pthread_cond_timedwait(&cache.changed, &cache.lock, &due);
}

static gboolean is_awaited(const char *key) {
  for (const GSList *link = cache.awaited; link; link = link->next)
    if (g_str_equal(link->data, key))
      return TRUE;
  return FALSE;
}

typedef struct {
  const char *key;
  const BscStop *stop; /* of the thread that makes it */
  gint64 start;
  gboolean given_up;
} Making;

static gboolean is_unwanted(gpointer data) {
  Making *making = data;
  if (making->given_up || !bsc_stop_is_due(making->stop, NULL))
    return making->given_up;
  const gint64 now = g_get_monotonic_time(),
               end = now + MIN(now - making->start, GRACE_MICROSECONDS);
  pthread_mutex_lock(&cache.lock);
  while (!is_awaited(making->key) && g_get_monotonic_time() < end)
    await_change(end - g_get_monotonic_time());
  making->given_up = !is_awaited(making->key);
  pthread_mutex_unlock(&cache.lock);
  return making->given_up;
}

static gpointer make(Entry *entry, gconstpointer context, const BscStop *stop, GError **error) {
  Making making = {entry->key, stop, g_get_monotonic_time()};
  size_t bytes = 0;
  gpointer value = entry->class->make(context, &(BscStop){is_unwanted, &making}, &bytes, error);
  pthread_mutex_lock(&cache.lock);
  GSList *gone = NULL;
  if (value) {
    entry->value = g_atomic_rc_box_acquire(value);
    entry->bytes = bytes;
    cache.bytes += bytes;
    cache.made++;
    g_queue_push_head_link(&cache.recent, &entry->place);
    gone = evict();
  } else {
    g_hash_table_remove(cache.entries, entry->key);
    gone = g_slist_prepend(NULL, entry);
  }
  pthread_cond_broadcast(&cache.changed);
  pthread_mutex_unlock(&cache.lock);
  g_slist_free_full(gone, free_entry);
  return value;
}

static char *key_of(const BscCacheClass *class, GChecksum *digest) {
  g_autoptr(GChecksum) closed = g_checksum_copy(digest);
  return g_strconcat(class->kind, " ", g_checksum_get_string(closed), NULL);
}

/* With the lock held, which it gives up meanwhile. Returns the entry if it has its value; NULL if
 * nobody is making it, or if `stopped` is set. */
static Entry *await_entry(char *key, const BscStop *stop, gboolean *stopped, GError **error) {
  Entry *entry = g_hash_table_lookup(cache.entries, key);
  if (entry && entry->value)
    return entry;
  cache.awaited = g_slist_prepend(cache.awaited, key);
  pthread_cond_broadcast(&cache.changed);
  while (TRUE) {
    pthread_mutex_unlock(&cache.lock);
    *stopped = bsc_stop_is_due(stop, error);
    pthread_mutex_lock(&cache.lock);
    entry = *stopped ? NULL : g_hash_table_lookup(cache.entries, key);
    if (!entry || entry->value)
      break;
    await_change(POLL_MICROSECONDS);
  }
  cache.awaited = g_slist_remove(cache.awaited, key);
  return entry;
}

gpointer bsc_cache_get(const BscCacheClass *class, GChecksum *digest, gconstpointer context,
                       const BscStop *stop, GError **error) {
  g_autofree char *key = key_of(class, digest);
  pthread_mutex_lock(&cache.lock);
  if (!cache.entries)
    cache.entries = g_hash_table_new(g_str_hash, g_str_equal);
  gboolean stopped = FALSE;
  Entry *entry = await_entry(key, stop, &stopped, error);
  gpointer value = NULL;
  if (entry) {
    value = g_atomic_rc_box_acquire(entry->value);
    g_queue_unlink(&cache.recent, &entry->place);
    g_queue_push_head_link(&cache.recent, &entry->place);
  } else if (!stopped) {
    entry = g_new(Entry, 1);
    *entry = (Entry){g_steal_pointer(&key), class, .place = {entry}};
    g_hash_table_insert(cache.entries, entry->key, entry);
  }
  pthread_mutex_unlock(&cache.lock);
  return value || stopped ? value : make(entry, context, stop, error);
}

BscCacheUse bsc_cache_use(void) {
  pthread_mutex_lock(&cache.lock);
  const BscCacheUse use = {cache.recent.length, cache.bytes, cache.made,
                           g_slist_length(cache.awaited)};
  pthread_mutex_unlock(&cache.lock);
  return use;
}

void bsc_digest_add(GChecksum *digest, gconstpointer items, size_t count, size_t size) {
  g_checksum_update(digest, (const guchar *)&count, sizeof count);
  if (count > 0)
    g_checksum_update(digest, items, (gssize)(count * size));
}

void bsc_digest_add_text(GChecksum *digest, const char *text) {
  bsc_digest_add(digest, text, text ? strlen(text) + 1 : 0, 1);
}

typedef struct {
  guint8 bytes[16];
} Contents;

static gpointer read_contents(gconstpointer file, G_GNUC_UNUSED const BscStop *stop, size_t *bytes,
                              GError **error) {
  g_autoptr(GFileInputStream) stream = g_file_read((GFile *)file, NULL, error);
  if (!stream)
    return NULL;
  g_autoptr(GChecksum) digest = bsc_digest_new();
  guchar block[1 << 14];
  gssize length = 0;
  while ((length = g_input_stream_read(G_INPUT_STREAM(stream), block, sizeof block, NULL, error)) >
         0)
    g_checksum_update(digest, block, length);
  if (length < 0)
    return NULL;
  Contents *contents = g_atomic_rc_box_new(Contents);
  *bytes = sizeof contents->bytes;
  g_checksum_get_digest(digest, contents->bytes, bytes);
  return contents;
}

static Contents *find_contents(const char *path) {
  static const BscCacheClass class = {"file", read_contents};
  g_autoptr(GFile) file = g_file_new_for_path(path);
  g_autoptr(GFileInfo) info =
      g_file_query_info(file, "standard::type,standard::size,etag::value,id::file",
                        G_FILE_QUERY_INFO_NONE, NULL, NULL);
  size_t bytes = 0;
  if (!info || g_file_info_get_file_type(info) != G_FILE_TYPE_REGULAR)
    return NULL;
  const goffset size = g_file_info_get_size(info);
  if (size < LARGE_FILE)
    return read_contents(file, NULL, &bytes, NULL);
  g_autoptr(GChecksum) identity = bsc_digest_new();
  bsc_digest_add_text(identity, path);
  bsc_digest_add_text(identity, g_file_info_get_attribute_string(info, "etag::value"));
  bsc_digest_add_text(identity, g_file_info_get_attribute_string(info, "id::file"));
  BSC_DIGEST_VALUE(identity, size);
  return bsc_cache_get(&class, identity, file, NULL, NULL);
}

void bsc_digest_add_file(GChecksum *digest, const char *path) {
  Contents *contents = find_contents(path);
  if (!contents) {
    bsc_digest_add_text(digest, path);
    return;
  }
  BSC_DIGEST_VALUE(digest, contents->bytes);
  g_atomic_rc_box_release(contents);
}
