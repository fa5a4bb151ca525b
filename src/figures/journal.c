#include "figures/journal.h"

#include "base/error.h"
#include "chart/autoscale.h"
#include "chart/error-panel.h"
#include "chart/inset.h"
#include "chart/legend.h"

#define BAND_KEY "/band"

static const double inset_weight = 1.3;

/* A filter's, and not one of limits. */
static gboolean is_band(const BscLayer *layer) {
  return layer->kind == BSC_LAYER_BAND && layer->style.color >= BSC_COLOR_SERIES;
}

static size_t count_bands(const BscFigure *figure, const BscChart *chart) {
  size_t count = 0;
  for (size_t i = 0; chart->timed && i < chart->layers->len; i++) {
    const BscLayer *layer = bsc_chart_layer(chart, i);
    if (is_band(layer) && !(figure && bsc_view_state_is_hidden(figure->state, layer->style.key)))
      count++;
  }
  return count;
}

BscJournalOffer bsc_journal_offer(const BscFigure *figure, const char *chart) {
  const BscCaptions *captions = &figure->captions;
  BscJournalOffer offer = {.captions =
                               captions->heading || captions->equation || captions->caption};
  for (size_t i = 0; i < bsc_figure_count(figure); i++) {
    const BscChart *each = bsc_figure_chart(figure, i);
    if (chart && !g_str_equal(chart, each->id))
      continue;
    offer.time |= each->timed;
    offer.bands |= count_bands(NULL, each) > 0;
    offer.inset |= bsc_chart_takes_inset(each);
    offer.error |= bsc_chart_has_errors(each);
  }
  return offer;
}

static void clear_series(gpointer data) {
  BscJournalSeries *series = data;
  g_free(series->name);
  g_free(series->label);
}

GArray *bsc_journal_series(const BscFigure *figure) {
  g_autoptr(GArray) legend = bsc_legend_collect(figure, NULL);
  GArray *list = g_array_new(FALSE, FALSE, sizeof(BscJournalSeries));
  g_array_set_clear_func(list, clear_series);
  for (guint i = 0; i < legend->len; i++) {
    const BscLegendEntry *entry = &g_array_index(legend, BscLegendEntry, i);
    const BscJournalSeries series = {g_strdup(bsc_figure_series_name(figure, entry->key)),
                                     bsc_label_plain(entry->label)};
    g_array_append_val(list, series);
  }
  return list;
}

static void zoom(BscAxisState *state, BscRange now, double low, double high) {
  if (isnan(low) && isnan(high))
    return;
  state->zoomed = TRUE;
  state->range = (BscRange){isnan(low) ? now.low : low, isnan(high) ? now.high : high};
}

static gboolean zoom_time(BscFigure *figure, const BscChart *chart, const BscFigureOptions *options,
                          GError **error) {
  BscAxisState *time = bsc_view_state_axis(figure->state, chart, BSC_AXIS_X);
  if (!chart->timed || time->zoomed)
    return TRUE;
  const BscRange all = bsc_autoscale_x(figure, chart);
  zoom(time, all, options->has_from ? options->from : NAN, options->has_to ? options->to : NAN);
  return !time->zoomed ||
         (time->range.low < fmin(time->range.high, all.high) && time->range.high > all.low) ||
         bsc_fail_at(error, options->has_from ? "from" : "to",
                     _("the record runs from %g s to %g s"), all.low, all.high);
}

static void set_axes(BscFigure *figure, const BscChart *chart, const BscFigureOptions *options) {
  const size_t index = bsc_keys_find(&options->axes.keys, chart->id);
  if (index == BSC_NONE)
    return;
  const BscAxesOptions *axes = &options->axes.items[index];
  BscAxisState *x = bsc_view_state_axis(figure->state, chart, BSC_AXIS_X);
  BscAxisState *y = bsc_view_state_axis(figure->state, chart, BSC_AXIS_Y);
  x->log_flipped = axes->has_log_x && axes->log_x != chart->axes[BSC_AXIS_X].log;
  y->log_flipped = axes->has_log_y && axes->log_y != chart->axes[BSC_AXIS_Y].log;
  zoom(x, bsc_autoscale_x(figure, chart), axes->left, axes->right);
  zoom(y, bsc_autoscale_y(figure, chart, bsc_autoscale_x(figure, chart)), axes->bottom, axes->top);
}

static void hide(BscFigure *figure, const BscChart *chart, const BscFigureOptions *options) {
  for (size_t i = 0; i < chart->layers->len; i++) {
    const char *key = bsc_chart_layer(chart, i)->style.key;
    if (key && bsc_texts_contain(&options->hidden, bsc_figure_series_name(figure, key)))
      bsc_view_state_set_hidden(figure->state, key, TRUE);
  }
}

static void style_bands(const BscFigure *figure, BscChart *chart, BscBands bands) {
  const gboolean outlined =
      bands == BSC_BANDS_OUTLINED || (bands == BSC_BANDS_AUTO && count_bands(figure, chart) > 1);
  for (size_t i = 0; chart->timed && i < chart->layers->len; i++) {
    BscLayer *layer = bsc_chart_layer(chart, i);
    if (!is_band(layer))
      continue;
    layer->style.outlined = outlined;
    /* An empty line keeps the filter's place in the legend. */
    if (bands == BSC_BANDS_NONE) {
      layer->kind = BSC_LAYER_LINE;
      layer->ascending = 0;
      bsc_series_release(&layer->x);
    }
  }
}

/* Dashes tell curves apart. On a curve that is alone they only break up its detail. */
static void join_lone_curve(const BscFigure *figure) {
  g_autoptr(GHashTable) keys = g_hash_table_new(g_str_hash, g_str_equal);
  g_autoptr(GPtrArray) lines = g_ptr_array_new();
  for (size_t c = 0; c < bsc_figure_count(figure); c++) {
    const BscChart *chart = bsc_figure_chart(figure, c);
    for (size_t i = 0; i < chart->layers->len; i++) {
      BscLayer *layer = bsc_chart_layer(chart, i);
      if (layer->kind != BSC_LAYER_LINE || !layer->style.key ||
          bsc_view_state_is_hidden(figure->state, layer->style.key))
        continue;
      g_hash_table_add(keys, (gpointer)layer->style.key);
      g_ptr_array_add(lines, layer);
    }
  }
  for (guint i = 0; g_hash_table_size(keys) == 1 && i < lines->len; i++) {
    BscStyle *style = &((BscLayer *)lines->pdata[i])->style;
    style->dash = style->dash == BSC_DASH_AUTO ? BSC_DASH_SOLID : style->dash;
  }
}

/* An entry at the legend's end, which says what the bands are. */
static void explain_bands(BscFigure *figure) {
  gboolean deviations = FALSE, quantiles = FALSE, outlined = FALSE;
  for (size_t c = 0; c < bsc_figure_count(figure); c++) {
    const BscChart *chart = bsc_figure_chart(figure, c);
    for (size_t i = 0; chart->timed && i < chart->layers->len; i++) {
      const BscLayer *layer = bsc_chart_layer(chart, i);
      if (!is_band(layer) || bsc_view_state_is_hidden(figure->state, layer->style.key))
        continue;
      deviations |= layer->y_extents.deviations > 0;
      quantiles |= layer->y_extents.deviations == 0;
      outlined |= layer->style.outlined;
    }
  }
  if (deviations || quantiles)
    bsc_chart_between(bsc_figure_chart(figure, bsc_figure_count(figure) - 1), BSC_NO_SERIES,
                      BSC_NO_SERIES, BSC_NO_SERIES,
                      BSC_STYLE(.label = !quantiles   ? "±2σ"
                                         : deviations ? _("±2σ or quantiles")
                                                      : _("Quantiles"),
                                .key = BAND_KEY, .color = BSC_COLOR_MEASUREMENT,
                                .outlined = outlined));
}

static void relabel(const BscFigure *figure, const BscChart *chart,
                    const BscFigureOptions *options) {
  for (size_t i = 0; i < chart->layers->len; i++) {
    BscStyle *style = &bsc_chart_layer(chart, i)->style;
    const size_t index = style->key ? bsc_keys_find(&options->labels.keys,
                                                    bsc_figure_series_name(figure, style->key))
                                    : BSC_NONE;
    if (index == BSC_NONE)
      continue;
    g_free((char *)style->label);
    style->label = *options->labels.items[index] ? g_strdup(options->labels.items[index]) : NULL;
  }
}

static gboolean add_insets(BscFigure *figure, const BscFigureOptions *options, GError **error) {
  const BscRange chosen = {options->inset_from, options->inset_to};
  for (size_t i = 0; options->inset != BSC_INSET_NONE && i < bsc_figure_count(figure); i++) {
    BscChart *chart = bsc_figure_chart(figure, i);
    if (!bsc_chart_takes_inset(chart))
      continue;
    const BscRange shown = bsc_autoscale_x(figure, chart);
    if (options->inset == BSC_INSET_RANGE &&
        !(bsc_range_is_usable(chosen, FALSE) && chosen.low < shown.high && chosen.high > shown.low))
      return bsc_fail_at(error, "inset",
                         _("must start before it ends, within the figure’s %g s to %g s"),
                         shown.low, shown.high);
    const BscRange time =
        options->inset == BSC_INSET_AUTO ? bsc_inset_choose(figure, chart) : chosen;
    if (options->inset == BSC_INSET_AUTO && !bsc_inset_enlarges(figure, chart, time))
      continue;
    bsc_inset_add(figure, chart, time);
    if (figure->row_weights->len <= chart->row ||
        g_array_index(figure->row_weights, double, chart->row) == 0) {
      bsc_figure_row_weight(figure, chart->row, inset_weight);
      figure->added_rows += inset_weight - 1;
    }
  }
  return TRUE;
}

static int by_reading_order(gconstpointer first, gconstpointer second) {
  const BscChart *a = *(BscChart *const *)first, *b = *(BscChart *const *)second;
  return a->row != b->row ? (a->row > b->row) - (a->row < b->row)
                          : (a->column > b->column) - (a->column < b->column);
}

/* a to z, then aa. */
static void append_letters(GString *text, size_t index) {
  enum { LETTERS = 26 };
  if (index >= LETTERS)
    append_letters(text, index / LETTERS - 1);
  g_string_append_c(text, (char)('a' + index % LETTERS));
}

static void letter(const BscFigure *figure) {
  g_autoptr(GPtrArray) charts = g_ptr_array_new();
  for (size_t i = 0; i < bsc_figure_count(figure); i++)
    if (!bsc_figure_chart(figure, i)->subordinate)
      g_ptr_array_add(charts, bsc_figure_chart(figure, i));
  g_ptr_array_sort(charts, by_reading_order);
  for (guint i = 0; i < charts->len; i++) {
    BscChart *chart = charts->pdata[i];
    g_autoptr(GString) title = g_string_new("(");
    append_letters(title, i);
    g_string_append_printf(title, ")%s%s", chart->title ? " " : "",
                           chart->title ? chart->title : "");
    bsc_chart_title(chart, title->str);
  }
}

static gboolean refuse_chart(const BscFigure *figure, GError **error) {
  g_autoptr(GString) ids = g_string_new(NULL);
  for (size_t i = 0; i < bsc_figure_count(figure); i++)
    g_string_append_printf(ids, i ? ", %s" : "%s", bsc_figure_chart(figure, i)->id);
  return bsc_fail_at(error, "chart", _("must be one of %s"), ids->str);
}

BscFigure *bsc_journal_dress(const BscFigure *figure, const BscFigureOptions *options,
                             const char *scenario_title, GError **error) {
  if (options->chart && !bsc_figure_find(figure, options->chart)) {
    refuse_chart(figure, error);
    return NULL;
  }
  g_autoptr(BscFigure) copy = bsc_figure_copy(figure, options->chart);
  for (size_t i = 0; i < bsc_figure_count(copy); i++) {
    hide(copy, bsc_figure_chart(copy, i), options);
    if (!zoom_time(copy, bsc_figure_chart(copy, i), options, error))
      return NULL;
  }
  if (options->error != BSC_PANEL_NONE)
    bsc_figure_add_error_panels(copy, options->error == BSC_PANEL_RMS);
  for (size_t i = 0; i < bsc_figure_count(copy); i++) {
    style_bands(copy, bsc_figure_chart(copy, i), options->bands);
    set_axes(copy, bsc_figure_chart(copy, i), options);
  }
  if (!add_insets(copy, options, error))
    return NULL;
  join_lone_curve(copy);
  explain_bands(copy);
  for (size_t i = 0; i < bsc_figure_count(copy); i++)
    relabel(copy, bsc_figure_chart(copy, i), options);
  if (options->letters)
    letter(copy);
  BscCaptions captions = options->bare ? (BscCaptions){0} : figure->captions;
  captions.title = options->title && *options->title ? options->title
                   : options->titled                 ? scenario_title
                                                     : NULL;
  bsc_figure_set_captions(copy, &captions);
  copy->serif = options->font == BSC_FONT_SERIF;
  return g_steal_pointer(&copy);
}

BscPreset bsc_journal_preset(BscFigureSize size) {
  static const BscPreset presets[] = {[BSC_SIZE_TWO_COLUMNS] = BSC_PRESET_TWO_COLUMNS,
                                      [BSC_SIZE_ONE_COLUMN] = BSC_PRESET_ONE_COLUMN,
                                      [BSC_SIZE_SLIDE] = BSC_PRESET_SLIDE};
  return presets[size];
}

BscExport bsc_journal_size(const BscFigure *dressed, const BscFigureOptions *options,
                           BscFigureFormat format) {
  BscExport size = bsc_export_preset(dressed, NULL, bsc_journal_preset(options->size), format);
  size.width = options->width > 0 ? options->width : size.width;
  size.height = options->height > 0 ? options->height : size.height;
  size.dpi = options->dpi;
  return size;
}
