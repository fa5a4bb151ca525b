#include "chart/damage.h"

#include <string.h>

/* Each array lists numbers that decide how something looks. */
struct BscDamageTracker {
  GArray *page;
  GPtrArray *charts; /* one array a frame */
  GArray *counts;    /* the rows of every layer of every frame */
};

static GArray *new_facts(void) {
  return g_array_new(FALSE, FALSE, sizeof(double));
}

#define NOTE(facts, ...)                                                                           \
  g_array_append_vals(facts, (const double[]){__VA_ARGS__},                                        \
                      sizeof((const double[]){__VA_ARGS__}) / sizeof(double))

static gboolean same(const GArray *a, const GArray *b) {
  return a->len == b->len && memcmp(a->data, b->data, a->len * sizeof(double)) == 0;
}

BscDamageTracker *bsc_damage_new(void) {
  BscDamageTracker *damage = g_new(BscDamageTracker, 1);
  *damage = (BscDamageTracker){
      new_facts(), g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref), new_facts()};
  return damage;
}

void bsc_damage_free(BscDamageTracker *damage) {
  g_array_unref(damage->page);
  g_ptr_array_unref(damage->charts);
  g_array_unref(damage->counts);
  g_free(damage);
}

static void describe_sample(GArray *facts, const BscLayer *layer) {
  NOTE(facts, layer != NULL);
  if (layer)
    NOTE(facts, layer->kind, layer->style.color, layer->style.dash, layer->style.marker,
         layer->style.width, layer->style.opacity, layer->style.arrow);
}

static void describe_page(GArray *facts, const BscLayout *layout) {
  const BscPage *page = &layout->page;
  const BscFigure *figure = layout->figure;
  NOTE(facts, page->width, page->height, page->theme.kind, page->theme.scale, layout->body.y,
       figure->title ? g_str_hash(figure->title) : 0);
  for (guint i = 0; i < layout->legend->len; i++) {
    const BscLegendEntry *entry = &g_array_index(layout->legend, BscLegendEntry, i);
    NOTE(facts, g_str_hash(entry->label), bsc_view_state_is_hidden(figure->state, entry->key),
         entry->rect.x, entry->rect.y);
    describe_sample(facts, entry->mark);
    describe_sample(facts, entry->fill);
  }
  for (size_t i = 0; i < layout->frames->len; i++) {
    const BscChartFrame *frame = bsc_layout_frame(layout, i);
    NOTE(facts, frame->cell.x, frame->cell.y, frame->cell.width, frame->cell.height);
  }
}

/* All but the length of its signals. */
static GArray *describe_chart(const BscFigure *figure, const BscChartFrame *frame) {
  GArray *facts = new_facts();
  NOTE(facts, frame->chart->revision, bsc_chart_shows_message(frame->chart), frame->plot.x,
       frame->plot.y, frame->plot.width, frame->plot.height, frame->has_x_numbers,
       frame->has_x_title);
  for (size_t axis = 0; axis < (frame->has_color_bar ? 3 : 2); axis++) {
    const BscScale *scale = &frame->scales[axis];
    NOTE(facts, scale->range.low, scale->range.high, scale->log);
  }
  for (size_t i = 0; i < frame->chart->layers->len; i++) {
    BscLayer *layer = bsc_chart_layer(frame->chart, i);
    gboolean signal = bsc_layer_is_signal(layer);
    gboolean curve = layer->kind == BSC_LAYER_LINE && !layer->style.tail;
    size_t rows = signal  ? MIN(bsc_series_count(&layer->x), BSC_SPACING_ROWS)
                  : curve ? 0
                          : bsc_layer_count(layer);
    NOTE(facts, bsc_view_state_is_hidden(figure->state, layer->style.key), signal, (double)rows,
         bsc_series_revision(&layer->x), bsc_series_revision(&layer->y),
         bsc_series_revision(&layer->x2), bsc_series_revision(&layer->y2));
  }
  return facts;
}

/* Joins the patch with any of the same chart that it touches. */
static void add_patch(GArray *patches, const BscLayout *layout, const BscChartFrame *frame,
                      BscRect rect) {
  rect = bsc_layout_visible(layout, rect);
  if (!(rect.width > 0 && rect.height > 0))
    return;
  double left = round(rect.x), right = round(rect.x + rect.width), top = round(rect.y);
  double bottom = round(rect.y + rect.height);
  for (guint i = patches->len; i-- > 0 && g_array_index(patches, BscPatch, i).frame == frame;) {
    BscRect other = g_array_index(patches, BscPatch, i).rect;
    if (other.x > right || other.x + other.width < left)
      continue;
    left = fmin(left, other.x);
    right = fmax(right, other.x + other.width);
    top = fmin(top, other.y);
    bottom = fmax(bottom, other.y + other.height);
    g_array_remove_index(patches, i);
  }
  BscPatch patch = {frame, {left, top, right - left, bottom - top}};
  if (patch.rect.width > 0 && patch.rect.height > 0)
    g_array_append_val(patches, patch);
}

/* Around rows [from, to] of a parametric curve. */
static BscRect curve_box(const BscChartFrame *frame, BscLayer *layer, size_t from, size_t to) {
  const BscExtent x = bsc_pyramid_extent(&layer->x_extents, from, to + 1);
  const BscExtent y = bsc_pyramid_extent(&layer->y_extents, from, to + 1);
  if (x.gap || y.gap)
    return frame->plot;
  const double left = bsc_scale_map_edge(&frame->scales[BSC_AXIS_X], x.low);
  const double top = bsc_scale_map_edge(&frame->scales[BSC_AXIS_Y], y.high);
  return (BscRect){left, top, bsc_scale_map_edge(&frame->scales[BSC_AXIS_X], x.high) - left,
                   bsc_scale_map_edge(&frame->scales[BSC_AXIS_Y], y.low) - top};
}

static void add_tip(GArray *patches, const BscLayout *layout, const BscChartFrame *frame,
                    BscLayer *layer, size_t before, size_t now) {
  const BscScale *x = &frame->scales[BSC_AXIS_X];
  size_t from = MAX(MIN(before, now), 1) - 1, to = MAX(before, now) - 1;
  if (to >= bsc_series_count(&layer->x)) {
    add_patch(patches, layout, frame, frame->plot);
    return;
  }
  double reach = bsc_layer_reach(layer, &layout->page.theme);
  if (!bsc_layer_is_signal(layer)) {
    add_patch(
        patches, layout, frame,
        bsc_rect_intersect(bsc_rect_grow(curve_box(frame, layer, from, to), reach), frame->plot));
    return;
  }
  double left = fmax(bsc_scale_map_edge(x, bsc_series_at(&layer->x, from)) - reach, x->start);
  double right = fmin(bsc_scale_map_edge(x, bsc_series_at(&layer->x, to)) + reach, x->end);
  if (left < right)
    add_patch(patches, layout, frame,
              (BscRect){left, frame->plot.y, right - left, frame->plot.height});
}

GArray *bsc_damage_update(BscDamageTracker *damage, const BscLayout *layout) {
  g_autoptr(BscDamageTracker) now = bsc_damage_new();
  describe_page(now->page, layout);
  GArray *patches = g_array_new(FALSE, FALSE, sizeof(BscPatch));
  gboolean same_page = same(now->page, damage->page);
  if (!same_page)
    g_array_append_vals(patches, &(BscPatch){NULL, {0, 0, layout->page.width, layout->page.height}},
                        1);

  for (size_t f = 0; f < layout->frames->len; f++) {
    const BscChartFrame *frame = bsc_layout_frame(layout, f);
    g_ptr_array_add(now->charts, describe_chart(layout->figure, frame));
    gboolean same_chart = same_page && same(now->charts->pdata[f], damage->charts->pdata[f]);
    if (same_page && !same_chart)
      add_patch(patches, layout, frame, frame->cell);
    for (size_t i = 0; i < frame->chart->layers->len; i++) {
      BscLayer *layer = bsc_chart_layer(frame->chart, i);
      size_t count = bsc_layer_count(layer);
      size_t before =
          same_chart ? (size_t)g_array_index(damage->counts, double, now->counts->len) : count;
      if (count != before && !bsc_view_state_is_hidden(layout->figure->state, layer->style.key))
        add_tip(patches, layout, frame, layer, before, count);
      NOTE(now->counts, (double)count);
    }
  }
  BscDamageTracker old = *damage;
  *damage = *now;
  *now = old;
  return patches;
}
