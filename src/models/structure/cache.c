#include "models/structure/cache.h"

#include <gio/gio.h>
#include <pthread.h>
#include <string.h>

/* One structure's eigenpairs, basis and loads stay, however large they are. */
enum { ALWAYS_KEPT = 8, LARGE_FILE = 1000 * 1000 };

typedef struct {
  char *key;
  const BscCacheClass *class;
  gpointer value; /* NULL while it is being made */
  size_t bytes;
  GList place;
} Entry;

static struct {
  pthread_mutex_t lock;
  pthread_cond_t settled;
  GHashTable *entries;
  GQueue recent; /* the finished ones, latest first */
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

static gpointer make(Entry *entry, gconstpointer context, GError **error) {
  size_t bytes = 0;
  gpointer value = entry->class->make(context, &bytes, error);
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
  pthread_cond_broadcast(&cache.settled);
  pthread_mutex_unlock(&cache.lock);
  g_slist_free_full(gone, free_entry);
  return value;
}

static char *key_of(const BscCacheClass *class, GChecksum *digest) {
  g_autoptr(GChecksum) closed = g_checksum_copy(digest);
  return g_strconcat(class->kind, " ", g_checksum_get_string(closed), NULL);
}

gpointer bsc_cache_get(const BscCacheClass *class, GChecksum *digest, gconstpointer context,
                       GError **error) {
  g_autofree char *key = key_of(class, digest);
  pthread_mutex_lock(&cache.lock);
  if (!cache.entries)
    cache.entries = g_hash_table_new(g_str_hash, g_str_equal);
  Entry *entry = NULL;
  while ((entry = g_hash_table_lookup(cache.entries, key)) && !entry->value)
    pthread_cond_wait(&cache.settled, &cache.lock);
  gpointer value = NULL;
  if (entry) {
    value = g_atomic_rc_box_acquire(entry->value);
    g_queue_unlink(&cache.recent, &entry->place);
    g_queue_push_head_link(&cache.recent, &entry->place);
  } else {
    entry = g_new(Entry, 1);
    *entry = (Entry){g_steal_pointer(&key), class, .place = {entry}};
    g_hash_table_insert(cache.entries, entry->key, entry);
  }
  pthread_mutex_unlock(&cache.lock);
  return value ? value : make(entry, context, error);
}

BscCacheUse bsc_cache_use(void) {
  pthread_mutex_lock(&cache.lock);
  const BscCacheUse use = {cache.recent.length, cache.bytes, cache.made};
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

static gpointer read_contents(gconstpointer file, size_t *bytes, GError **error) {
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
    return read_contents(file, &bytes, NULL);
  g_autoptr(GChecksum) identity = bsc_digest_new();
  bsc_digest_add_text(identity, path);
  bsc_digest_add_text(identity, g_file_info_get_attribute_string(info, "etag::value"));
  bsc_digest_add_text(identity, g_file_info_get_attribute_string(info, "id::file"));
  BSC_DIGEST_VALUE(identity, size);
  return bsc_cache_get(&class, identity, file, NULL);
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
