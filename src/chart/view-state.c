#include "chart/view-state.h"

#include "chart/description.h"

struct BscViewState {
  GHashTable *axes; /* chart id → BscAxisState[2] */
  GHashTable *hidden;
  BscAxisState time;
  char *maximized;
};

BscViewState *bsc_view_state_new(void) {
  BscViewState *state = g_rc_box_new0(BscViewState);
  state->axes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  state->hidden = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  return state;
}

BscViewState *bsc_view_state_ref(BscViewState *state) {
  return g_rc_box_acquire(state);
}

static void clear_state(gpointer data) {
  BscViewState *state = data;
  g_hash_table_unref(state->axes);
  g_hash_table_unref(state->hidden);
  g_free(state->maximized);
}

void bsc_view_state_unref(BscViewState *state) {
  g_rc_box_release_full(state, clear_state);
}

BscAxisState *bsc_view_state_axis(BscViewState *state, const BscChart *chart, BscAxisId axis) {
  if (axis == BSC_AXIS_X && chart->timed)
    return &state->time;
  const char *link = chart->axes[axis].link, *id = link ? link : chart->id;
  BscAxisState *pair = g_hash_table_lookup(state->axes, id);
  if (!pair) {
    pair = g_new0(BscAxisState, 2);
    g_hash_table_insert(state->axes, g_strdup(id), pair);
  }
  return &pair[!link && axis == BSC_AXIS_Y];
}

static void for_each_axis(BscViewState *state, void (*change)(BscAxisState *)) {
  GHashTableIter iter;
  gpointer pair;
  g_hash_table_iter_init(&iter, state->axes);
  while (g_hash_table_iter_next(&iter, NULL, &pair)) {
    change(pair);
    change((BscAxisState *)pair + 1);
  }
  change(&state->time);
}

static void unzoom(BscAxisState *axis) {
  axis->zoomed = FALSE;
}

void bsc_view_state_reset_zoom(BscViewState *state) {
  for_each_axis(state, unzoom);
}

static void drop_cursors(BscAxisState *axis) {
  axis->cursor_count = 0;
}

void bsc_view_state_clear_cursors(BscViewState *state) {
  for_each_axis(state, drop_cursors);
}

gboolean bsc_view_state_is_hidden(const BscViewState *state, const char *key) {
  return key && g_hash_table_contains(state->hidden, key);
}

void bsc_view_state_set_hidden(BscViewState *state, const char *key, gboolean hidden) {
  if (hidden)
    g_hash_table_add(state->hidden, g_strdup(key));
  else
    g_hash_table_remove(state->hidden, key);
}

const char *bsc_view_state_maximized(const BscViewState *state) {
  return state->maximized;
}

void bsc_view_state_maximize(BscViewState *state, const char *id) {
  char *copy = g_strdup(id);
  g_free(state->maximized);
  state->maximized = copy;
}
