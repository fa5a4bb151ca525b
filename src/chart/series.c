#include "chart/series.h"

#include <math.h>

struct BscFeed {
  gpointer owner;
  GDestroyNotify release;
  size_t count;
  guint revision;
};

BscFeed *bsc_feed_new(gpointer owner, GDestroyNotify release, size_t count) {
  BscFeed *feed = g_atomic_rc_box_new(BscFeed);
  *feed = (BscFeed){owner, release, count, 0};
  return feed;
}

static void clear_feed(gpointer data) {
  BscFeed *feed = data;
  if (feed->release && feed->owner)
    feed->release(feed->owner);
}

void bsc_feed_unref(BscFeed *feed) {
  g_atomic_rc_box_release_full(feed, clear_feed);
}

void bsc_feed_set_count(BscFeed *feed, size_t count) {
  feed->count = count;
}

void bsc_feed_touch(BscFeed *feed) {
  feed->revision++;
}

size_t bsc_series_count(const BscSeries *series) {
  if (!series->values)
    return 0;
  return series->feed ? series->feed->count : series->count;
}

guint bsc_series_revision(const BscSeries *series) {
  return series->feed ? series->feed->revision : 0;
}

BscSeries bsc_series_hold(BscSeries series) {
  if (!series.values)
    return BSC_NO_SERIES;
  if (series.feed)
    return bsc_series_strided(g_atomic_rc_box_acquire(series.feed), series.values, series.stride);
  double *copy = g_new(double, MAX(series.count, 1));
  for (size_t i = 0; i < series.count; i++)
    copy[i] = bsc_series_at(&series, i);
  return bsc_series(bsc_feed_new(copy, g_free, series.count), copy);
}

void bsc_series_release(BscSeries *series) {
  g_clear_pointer(&series->feed, bsc_feed_unref);
  series->values = NULL;
}

size_t bsc_series_search(const BscSeries *series, size_t from, size_t to, double value) {
  /* Samples are mostly evenly spaced, and each probe of a long series misses the cache, so first
   * try where the row would then be. */
  if (from + 8 < to) {
    double first = bsc_series_at(series, from), last = bsc_series_at(series, to - 1);
    double guess = (value - first) / (last - first) * (double)(to - 1 - from);
    size_t row = from + (size_t)fmin(fmax(guess, 1), (double)(to - from - 3));
    if (bsc_series_at(series, row - 1) < value)
      from = row;
    if (bsc_series_at(series, row + 2) >= value)
      to = row + 2;
  }
  while (from < to) {
    size_t middle = from + (to - from) / 2;
    if (bsc_series_at(series, middle) < value)
      from = middle + 1;
    else
      to = middle;
  }
  return from;
}
