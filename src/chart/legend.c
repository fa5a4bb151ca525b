#include "chart/legend.h"

static BscLegendEntry *find_entry(GArray *legend, const char *key) {
  for (guint i = 0; i < legend->len; i++)
    if (g_str_equal(g_array_index(legend, BscLegendEntry, i).key, key))
      return &g_array_index(legend, BscLegendEntry, i);
  g_array_append_val(legend, (BscLegendEntry){.key = key});
  return &g_array_index(legend, BscLegendEntry, legend->len - 1);
}

static void enter(GArray *legend, const BscLayer *layer) {
  BscLegendEntry *entry = find_entry(legend, layer->style.key);
  gboolean fills = layer->kind == BSC_LAYER_BAND || layer->kind == BSC_LAYER_SPAN ||
                   layer->kind == BSC_LAYER_BARS || layer->kind == BSC_LAYER_HISTOGRAM ||
                   layer->kind == BSC_LAYER_BOX || layer->kind == BSC_LAYER_HEAT_MAP;
  const BscLayer **sample = fills ? &entry->fill : &entry->mark;
  /* A ghost is often added before the curve that it stands behind. */
  if (!*sample || (*sample)->style.opacity < layer->style.opacity)
    *sample = layer;
  if (!entry->label)
    entry->label = layer->style.label;
}

GArray *bsc_legend_collect(const BscFigure *figure, const BscChart *only) {
  GArray *legend = g_array_new(FALSE, FALSE, sizeof(BscLegendEntry));
  for (size_t c = 0; c < bsc_figure_count(figure); c++) {
    const BscChart *chart = bsc_figure_chart(figure, c);
    for (size_t i = 0; (!only || only == chart) && i < chart->layers->len; i++)
      if (bsc_chart_layer(chart, i)->style.key)
        enter(legend, bsc_chart_layer(chart, i));
  }
  for (guint i = legend->len; i-- > 0;)
    if (!g_array_index(legend, BscLegendEntry, i).label)
      g_array_remove_index(legend, i);
  return legend;
}

double bsc_legend_place(BscLayout *layout, BscTypesetter *typesetter, BscRect room, double align) {
  double em = layout->em, line = 1.7 * em, x = 0, y = 0;
  for (guint i = 0; i < layout->legend->len; i++) {
    BscLegendEntry *entry = &g_array_index(layout->legend, BscLegendEntry, i);
    entry->rect = (BscRect){0};
    if (layout->page.theme.kind == BSC_THEME_PRINT &&
        bsc_view_state_is_hidden(layout->figure->state, entry->key))
      continue;
    double text = bsc_typeset(typesetter, entry->label, bsc_font_label(em))->width;
    double width = fmin(text + (BSC_LEGEND_SAMPLE + 3 * BSC_LEGEND_INSET) * em, room.width);
    if (x > 0 && x + width > room.width) {
      x = 0;
      y += line;
    }
    if (y == 0 || y + line <= room.height)
      entry->rect = (BscRect){room.x + x, room.y + y, width, line};
    x += width;
  }
  for (guint i = 0; y == 0 && i < layout->legend->len; i++)
    g_array_index(layout->legend, BscLegendEntry, i).rect.x += align * (room.width - x);
  return x > 0 ? fmin(y + line, fmax(line, floor(room.height / line) * line)) : 0;
}
