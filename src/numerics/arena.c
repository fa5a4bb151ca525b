#include "numerics/arena.h"

#include <stdint.h>

enum { LARGE = 1 << 17 };

/* A block's size stands in the spare bytes at its start. */
static void free_block(gpointer block) {
  bsc_memory_count(-*(const gssize *)block);
  g_free(block);
}

BscArena *bsc_arena_new(void) {
  return g_ptr_array_new_with_free_func(free_block);
}

void bsc_arena_free(BscArena *arena) {
  g_ptr_array_unref(arena);
}

gpointer bsc_arena_alloc(BscArena *arena, size_t count, size_t size) {
  /* calloc leaves large blocks untouched until they are used. The spare line at each end keeps
   * two threads' blocks out of one cache line. */
  const size_t line = alignof(BscTile);
  const gboolean large = count * size >= LARGE;
  /* Large blocks all start a page. A result's columns, which are written side by side, would then
   * crowd into one cache set. */
  const size_t stagger = large ? arena->len % 64 * line : 0;
  char *block = g_malloc0(count * size + 2 * line + stagger);
  *(gssize *)(gpointer)block = (gssize)(count * size);
  bsc_memory_count((gssize)(count * size));
  g_ptr_array_add(arena, block);
  return block + stagger + line - (uintptr_t)block % line;
}

BscBatch bsc_arena_batch(BscArena *arena, size_t rows, size_t points) {
  const size_t lanes = bsc_round_up(points, BSC_TILE);
  /* Rows a multiple of 512 bytes apart would crowd into a few cache sets. */
  const size_t stride = lanes % 64 == 0 ? lanes + BSC_TILE : lanes;
  return (BscBatch){BSC_NEW(arena, double, (rows * stride)), stride, lanes};
}
