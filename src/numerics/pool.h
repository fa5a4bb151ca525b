/* Threads that share the iterations of a loop. */
#pragma once

#include <glib.h>

enum { BSC_MAX_THREADS = 256 };

typedef struct BscPool BscPool;

/* `worker` is below bsc_pool_size and is held by one thread at a time, so it can pick scratch. */
typedef void (*BscTask)(size_t index, size_t worker, gpointer data);

/* 0 threads means one a processor. They start when first needed. */
BscPool *bsc_pool_new(size_t threads);
void bsc_pool_free(BscPool *pool);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscPool, bsc_pool_free)

/* In both, a NULL pool is the calling thread alone. */
size_t bsc_pool_size(const BscPool *pool);

/* Runs task(0) ... task(count - 1) and returns when all are done. The caller takes part. One loop
 * at a time: a task must not use the same pool. */
void bsc_pool_for(BscPool *pool, size_t count, BscTask task, gpointer data);
