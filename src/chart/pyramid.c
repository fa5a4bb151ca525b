#include "chart/pyramid.h"

/* Rows in an entry of the lowest level; each level above joins two entries. */
enum { BLOCK = 16 };

void bsc_pyramid_clear(BscPyramid *pyramid) {
  for (size_t level = 0; level < BSC_PYRAMID_LEVELS; level++)
    g_clear_pointer(&pyramid->levels[level], g_array_unref);
  pyramid->blocks = 0;
}

static BscExtent scan(const BscPyramid *pyramid, size_t from, size_t to) {
  BscExtent extent = BSC_NO_EXTENT;
  for (size_t row = from; row < to; row++) {
    double value = bsc_series_at(pyramid->first, row);
    if (!pyramid->second) {
      bsc_extent_add(&extent, value);
      continue;
    }
    double other = bsc_series_at(pyramid->second, row);
    if (pyramid->deviations > 0) {
      double reach = pyramid->deviations * other;
      other = value + reach;
      value -= reach;
    }
    gboolean whole = isfinite(value) && isfinite(other);
    bsc_extent_add(&extent, whole ? value : NAN);
    bsc_extent_add(&extent, whole ? other : NAN);
  }
  return extent;
}

static void grow(BscPyramid *pyramid, size_t blocks) {
  guint revision = bsc_series_revision(pyramid->first) +
                   (pyramid->second ? bsc_series_revision(pyramid->second) : 0);
  if (revision != pyramid->revision)
    bsc_pyramid_clear(pyramid);
  pyramid->revision = revision;

  for (; pyramid->blocks < blocks; pyramid->blocks++) {
    BscExtent extent = scan(pyramid, pyramid->blocks * BLOCK, (pyramid->blocks + 1) * BLOCK);
    for (GArray **level = pyramid->levels;; level++) {
      if (!*level)
        *level = g_array_new(FALSE, FALSE, sizeof(BscExtent));
      g_array_append_val(*level, extent);
      if ((*level)->len % 2)
        break;
      bsc_extent_join(&extent, &g_array_index(*level, BscExtent, (*level)->len - 2));
    }
  }
}

BscExtent bsc_pyramid_extent(BscPyramid *pyramid, size_t from, size_t to) {
  size_t left = (from + BLOCK - 1) / BLOCK, right = to / BLOCK;
  if (left >= right)
    return scan(pyramid, from, to);
  grow(pyramid, right);
  BscExtent extent = scan(pyramid, from, left * BLOCK), tail = scan(pyramid, right * BLOCK, to);
  bsc_extent_join(&extent, &tail);
  for (GArray **level = pyramid->levels; left < right; level++, left /= 2, right /= 2) {
    if (left % 2)
      bsc_extent_join(&extent, &g_array_index(*level, BscExtent, left++));
    if (right % 2)
      bsc_extent_join(&extent, &g_array_index(*level, BscExtent, --right));
  }
  return extent;
}
