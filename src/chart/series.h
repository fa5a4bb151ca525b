/* The numbers behind a layer: borrowed from a run that is still going, or copied. */
#pragma once

#include <glib.h>

/* Keeps the owner of some arrays alive, and says how many of their rows may be shown.
 *
 * A worker may go on writing rows past the count, but the arrays must not move. All calls belong
 * to the thread that draws. */
typedef struct BscFeed BscFeed;

/* Takes over one reference to `owner`, which `release` drops. Both may be NULL. */
BscFeed *bsc_feed_new(gpointer owner, GDestroyNotify release, size_t count);
void bsc_feed_unref(BscFeed *feed);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscFeed, bsc_feed_unref)

/* Raises or lowers the count. Only rows never shown before cost anything. */
void bsc_feed_set_count(BscFeed *feed, size_t count);

/* Says that rows already shown have been overwritten. */
void bsc_feed_touch(BscFeed *feed);

/* A column, passed by value to the functions that add layers. */
typedef struct {
  const double *values;
  size_t stride;
  size_t count; /* when there is no feed */
  BscFeed *feed;
} BscSeries;

/* Borrowed: the layer takes a reference to the feed. Row i is values[i * stride]. */
static inline BscSeries bsc_series_strided(BscFeed *feed, const double *values, size_t stride) {
  return (BscSeries){values, stride, 0, feed};
}

static inline BscSeries bsc_series(BscFeed *feed, const double *values) {
  return bsc_series_strided(feed, values, 1);
}

/* Copied when the layer is added. */
static inline BscSeries bsc_values(const double *values, size_t count) {
  return (BscSeries){values, 1, count, NULL};
}

#define BSC_VALUE(value) bsc_values((const double[]){(value)}, 1)
#define BSC_NO_SERIES ((BscSeries){NULL, 0, 0, NULL})

static inline double bsc_series_at(const BscSeries *series, size_t row) {
  return series->values[row * series->stride];
}

size_t bsc_series_count(const BscSeries *series);

/* Changes whenever the series' feed is touched. */
guint bsc_series_revision(const BscSeries *series);

/* A series that holds a reference to a feed, until bsc_series_release(). */
BscSeries bsc_series_hold(BscSeries series);
void bsc_series_release(BscSeries *series);

/* The first row in [from, to) of an ascending series that is not below `value`, or `to`. */
size_t bsc_series_search(const BscSeries *series, size_t from, size_t to, double value);
