#include "numerics/pool.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

/* A filter starts several loops a row. Waiting this long before sleeping saves waking a thread for
 * each of them. */
enum { SPIN_MICROSECONDS = 300 };

/* Each worker starts on its own share, which its cache still holds, then helps with the others'. */
typedef struct {
  _Alignas(64) atomic_size_t next;
  size_t end;
  BscPool *pool;
  size_t number;
  pthread_t thread;
} Worker;

/* POSIX locks rather than GLib's, which ThreadSanitizer cannot see. */
struct BscPool {
  size_t size, started;
  Worker *workers;
  pthread_mutex_t lock;
  pthread_cond_t changed;
  atomic_size_t loops, finished;
  BscTask task; /* NULL tells the threads to leave */
  gpointer data;
};

static void await(BscPool *pool, const atomic_size_t *counter, size_t value) {
  const gint64 deadline = g_get_monotonic_time() + SPIN_MICROSECONDS;
  while (*counter != value && g_get_monotonic_time() < deadline)
    sched_yield();
  if (*counter == value)
    return;
  pthread_mutex_lock(&pool->lock);
  while (*counter != value)
    pthread_cond_wait(&pool->changed, &pool->lock);
  pthread_mutex_unlock(&pool->lock);
}

static void advance(BscPool *pool, atomic_size_t *counter) {
  pthread_mutex_lock(&pool->lock);
  ++*counter;
  pthread_cond_broadcast(&pool->changed);
  pthread_mutex_unlock(&pool->lock);
}

static void work(BscPool *pool, size_t number) {
  for (size_t i = 0; i < pool->size; i++) {
    Worker *owner = &pool->workers[(number + i) % pool->size];
    for (size_t index = owner->next++; index < owner->end; index = owner->next++)
      pool->task(index, number, pool->data);
  }
}

static gpointer serve(gpointer data) {
  const Worker *worker = data;
  BscPool *pool = worker->pool;
  for (size_t loop = 1;; loop++) {
    await(pool, &pool->loops, loop);
    if (!pool->task)
      return NULL;
    work(pool, worker->number);
    advance(pool, &pool->finished);
  }
}

BscPool *bsc_pool_new(size_t threads) {
  BscPool *pool = g_new0(BscPool, 1);
  pool->size = MIN(threads > 0 ? threads : g_get_num_processors(), BSC_MAX_THREADS);
  pool->workers = g_aligned_alloc0(pool->size, sizeof(Worker), _Alignof(Worker));
  pthread_mutex_init(&pool->lock, NULL);
  pthread_cond_init(&pool->changed, NULL);
  return pool;
}

void bsc_pool_free(BscPool *pool) {
  pool->task = NULL;
  advance(pool, &pool->loops);
  for (size_t i = 1; i <= pool->started; i++)
    pthread_join(pool->workers[i].thread, NULL);
  pthread_cond_destroy(&pool->changed);
  pthread_mutex_destroy(&pool->lock);
  g_aligned_free(pool->workers);
  g_free(pool);
}

size_t bsc_pool_size(const BscPool *pool) {
  return pool ? pool->size : 1;
}

/* The share of a thread that the system refuses is done by the others. */
static void start_threads(BscPool *pool) {
  for (size_t i = 1; i < pool->size; i++) {
    Worker *worker = &pool->workers[i];
    worker->pool = pool;
    worker->number = i;
    if (pthread_create(&worker->thread, NULL, serve, worker) != 0)
      return;
    pool->started++;
  }
}

void bsc_pool_for(BscPool *pool, size_t count, BscTask task, gpointer data) {
  if (bsc_pool_size(pool) == 1 || count < 2) {
    for (size_t i = 0; i < count; i++)
      task(i, 0, data);
    return;
  }
  if (pool->loops == 0)
    start_threads(pool);
  pool->task = task;
  pool->data = data;
  pool->finished = 0;
  for (size_t i = 0; i < pool->size; i++) {
    pool->workers[i].next = count * i / pool->size;
    pool->workers[i].end = count * (i + 1) / pool->size;
  }
  advance(pool, &pool->loops);
  work(pool, 0);
  await(pool, &pool->finished, pool->started);
}
