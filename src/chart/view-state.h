/* How a figure is being looked at. It names charts by id and series by key, and so outlives them.
 */
#pragma once

#include "chart/chart.h"

typedef struct BscViewState BscViewState;

typedef struct {
  double low, high;
} BscRange;

/* What the viewer changed on one axis. All time axes share one. */
typedef struct {
  gboolean zoomed;
  BscRange range;
  gboolean log_flipped;
  size_t cursor_count;
  double cursors[2];
} BscAxisState;

BscViewState *bsc_view_state_new(void);
BscViewState *bsc_view_state_ref(BscViewState *state);
void bsc_view_state_unref(BscViewState *state);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscViewState, bsc_view_state_unref)

/* `axis` is x or y. The result may be written to, and lives as long as the state. */
BscAxisState *bsc_view_state_axis(BscViewState *state, const BscChart *chart, BscAxisId axis);
void bsc_view_state_reset_zoom(BscViewState *state);
void bsc_view_state_clear_cursors(BscViewState *state);

gboolean bsc_view_state_is_hidden(const BscViewState *state, const char *key);
void bsc_view_state_set_hidden(BscViewState *state, const char *key, gboolean hidden);

/* The id of the chart that fills the figure, or NULL. */
const char *bsc_view_state_maximized(const BscViewState *state);
void bsc_view_state_maximize(BscViewState *state, const char *id);
