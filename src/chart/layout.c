#include "chart/layout.h"

#include "chart/autoscale.h"
#include "chart/captions.h"
#include "chart/legend.h"

/* In ems. */
static const double margin = 0.5, least_plot_height = 5.5;

/* A row or a column of the grid: its plot areas, with room for labels before and after. */
typedef struct {
  double before, after, weight;
  double start, size;
} Track;

typedef struct {
  BscLayout *layout;
  BscTypesetter *typesetter;
  const BscChart *only;
  GPtrArray *charts;
  size_t row_count, column_count;
  Track *rows, *columns;
  gboolean overflows;
} Grid;

static BscRows rows_of(const Grid *grid, const BscChart *chart) {
  return grid->only ? (BscRows){0, 1} : (BscRows){chart->row, chart->row + chart->rows};
}

static BscRows columns_of(const Grid *grid, const BscChart *chart) {
  return grid->only ? (BscRows){0, 1} : (BscRows){chart->column, chart->column + chart->columns};
}

static Track *new_tracks(size_t count, const GArray *weights) {
  Track *tracks = g_new0(Track, count);
  for (size_t i = 0; i < count; i++) {
    double weight = i < weights->len ? g_array_index(weights, double, i) : 0;
    tracks[i].weight = weight > 0 ? weight : 1;
  }
  return tracks;
}

/* Shares `length` among the tracks, and returns the length that they really take. */
static double share(Track *tracks, size_t count, double start, double length, double least) {
  double weights = 0, position = start;
  for (size_t i = 0; i < count; i++) {
    length -= tracks[i].before + tracks[i].after;
    weights += tracks[i].weight;
  }
  for (size_t i = 0; i < count; i++) {
    double size = fmax(fmax(length / weights, least) * tracks[i].weight, 2);
    tracks[i].start = round(position + tracks[i].before);
    tracks[i].size = floor(size);
    position += tracks[i].before + size + tracks[i].after;
  }
  return position - start;
}

static void place_header(BscLayout *layout, BscTypesetter *typesetter) {
  const BscPage *page = &layout->page;
  double em = layout->em, used = 0;
  const BscCaptionRoom captions =
      page->theme.kind == BSC_THEME_PRINT
          ? bsc_captions_measure(layout->figure, typesetter, em, page->width)
          : (BscCaptionRoom){0};
  BscRect room = {margin * em, captions.above + margin * em, page->width - 2 * margin * em,
                  page->height / 3};
  gboolean fits_beside = FALSE;
  if (layout->figure->title) {
    double width = bsc_typeset(typesetter, layout->figure->title, bsc_font_title(em))->width;
    layout->title = (BscRect){room.x, room.y, fmin(width, room.width), 1.7 * em};
    used = layout->title.height;
    BscRect beside = {room.x + width + em, room.y, room.width - width - em, room.height};
    fits_beside =
        beside.width > room.width / 2 && bsc_legend_place(layout, typesetter, beside, 1) <= used;
    room.y += used;
  }
  if (!fits_beside)
    used += bsc_legend_place(layout, typesetter, room, 0.5);
  double top = round(captions.above + (used > 0 ? margin * em + used : 0));
  layout->body = (BscRect){0, top, page->width, fmax(page->height - top - captions.below, 1)};
}

/* A linked chart leaves its time axis to the one right below it. */
static gboolean leans_on_next(const Grid *grid, const BscChart *chart) {
  for (guint i = 0; chart->timed && i < grid->charts->len; i++) {
    const BscChart *next = grid->charts->pdata[i];
    if (next->timed && next->row == chart->row + chart->rows && next->column == chart->column &&
        next->columns == chart->columns)
      return TRUE;
  }
  return FALSE;
}

static void choose_x_labels(const Grid *grid, BscChartFrame *frame) {
  const BscAxis *axis = &frame->chart->axes[BSC_AXIS_X];
  gboolean leans = leans_on_next(grid, frame->chart) || (axis->bare && !grid->only);
  frame->has_x_numbers = !leans || grid->overflows;
  frame->has_x_title = !leans && (axis->label || !axis->categories);
}

static void place_rows(Grid *grid, BscChartFrame *frame) {
  BscLayout *layout = grid->layout;
  double em = layout->em;
  for (guint i = 0; i < grid->charts->len; i++) {
    frame->chart = grid->charts->pdata[i];
    choose_x_labels(grid, frame);
    BscRows rows = rows_of(grid, frame->chart);
    Track *first = &grid->rows[rows.from], *last = &grid->rows[rows.to - 1];
    first->before = fmax(first->before, (frame->chart->title ? 1.9 : 0.55) * em);
    last->after =
        fmax(last->after, (0.4 + 1.25 * frame->has_x_numbers + 1.45 * frame->has_x_title) * em);
  }
  layout->grid_height = share(grid->rows, grid->row_count, layout->body.y, layout->body.height,
                              layout->page.scrolls ? least_plot_height * em : 0);
}

static double widest_label(const Grid *grid, const BscTicks *ticks) {
  double width = 0;
  for (size_t i = 0; i < ticks->count; i++)
    width = fmax(width, bsc_typeset(grid->typesetter, bsc_tick_label(&ticks->ticks[i]),
                                    bsc_font_number(grid->layout->em))
                            ->width);
  return width;
}

/* Returns the width of the numbers: on screen in steps, so that a live chart does not tremble. */
static double scale_upwards(const Grid *grid, BscChartFrame *frame, BscAxisId axis,
                            BscRange range) {
  const BscLayout *layout = grid->layout;
  double em = layout->em, height = frame->plot.height;
  gboolean log = bsc_axis_is_log(layout->figure, frame->chart, axis);
  frame->scales[axis] = bsc_scale_make(range, log, frame->plot.y + height, frame->plot.y);
  bsc_ticks_choose(&frame->ticks[axis], &frame->chart->axes[axis], range, log,
                   fmin(height / (1.4 * em), 4.2 + height / (5.5 * em)));
  double width = widest_label(grid, &frame->ticks[axis]);
  if (layout->page.theme.kind != BSC_THEME_PRINT)
    width = ceil(fmax(width / em, 2.2) * 2) / 2 * em;
  return fmin(width, 0.3 * layout->page.width / (double)grid->column_count);
}

/* Everything that does not depend on the columns' widths; FALSE if the chart cannot be seen. */
static gboolean place_vertically(Grid *grid, BscChartFrame *frame) {
  const BscLayout *layout = grid->layout;
  const BscChart *chart = frame->chart;
  BscRows rows = rows_of(grid, chart), columns = columns_of(grid, chart);
  const Track *first = &grid->rows[rows.from], *last = &grid->rows[rows.to - 1];
  frame->plot.y = first->start - layout->page.scroll;
  frame->plot.height = last->start + last->size - first->start;
  frame->cell.y = frame->plot.y - first->before;
  frame->cell.height = first->before + frame->plot.height + last->after;
  if (frame->cell.y >= layout->page.height || frame->cell.y + frame->cell.height <= layout->body.y)
    return FALSE;

  choose_x_labels(grid, frame);
  BscRange x = frame->scales[BSC_AXIS_X].range = bsc_autoscale_x(layout->figure, chart);
  double em = layout->em, right = (columns.to < grid->column_count ? 1.5 : 1.1) * em;
  double left = (margin + BSC_TICK_GAP) * em +
                scale_upwards(grid, frame, BSC_AXIS_Y, bsc_autoscale_y(layout->figure, chart, x));
  if (chart->axes[BSC_AXIS_Y].label || !chart->axes[BSC_AXIS_Y].categories)
    left += 1.6 * em;
  frame->has_y_labels = grid->only || !chart->axes[BSC_AXIS_Y].bare;
  if (!frame->has_y_labels)
    left = margin * em;
  if (chart->axes[BSC_AXIS_Y].link || !frame->has_y_labels)
    right = margin * em;
  frame->has_color_bar = bsc_chart_find_colored(chart) != NULL;
  if (frame->has_color_bar)
    right = (BSC_COLOR_BAR + BSC_TICK_GAP + 1.6 + margin) * em +
            scale_upwards(grid, frame, BSC_AXIS_COLOR, bsc_autoscale_color(chart));
  grid->columns[columns.from].before = fmax(grid->columns[columns.from].before, left);
  grid->columns[columns.to - 1].after = fmax(grid->columns[columns.to - 1].after, right);
  return TRUE;
}

static BscRange stretch(BscRange range, double factor) {
  const double middle = (range.low + range.high) / 2, half = factor * (range.high - range.low) / 2;
  return (BscRange){middle - half, middle + half};
}

/* Returns the width of the vertical axis' numbers if that has been widened, and otherwise 0. */
static double put_to_scale(const Grid *grid, BscChartFrame *frame) {
  const BscRange x = frame->scales[BSC_AXIS_X].range, y = frame->scales[BSC_AXIS_Y].range;
  const double excess =
      (x.high - x.low) / frame->plot.width * frame->plot.height / (y.high - y.low);
  if (excess > 1)
    return scale_upwards(grid, frame, BSC_AXIS_Y, stretch(y, excess));
  frame->scales[BSC_AXIS_X].range = stretch(x, 1 / excess);
  return 0;
}

/* A drawing's numbers are known only once its width is, and may need more room than they got. */
static void widen_for_scale(Grid *grid, BscChartFrame *scratch) {
  const BscLayout *layout = grid->layout;
  for (guint i = 0; i < layout->frames->len; i++) {
    if (!bsc_layout_frame(layout, i)->chart->to_scale)
      continue;
    *scratch = *bsc_layout_frame(layout, i);
    const BscRows columns = columns_of(grid, scratch->chart);
    Track *first = &grid->columns[columns.from];
    const Track *last = &grid->columns[columns.to - 1];
    scratch->plot.width = last->start + last->size - first->start;
    first->before = fmax(first->before,
                         (margin + BSC_TICK_GAP + 1.6) * layout->em + put_to_scale(grid, scratch));
    share(grid->columns, grid->column_count, 0, layout->page.width, 0);
  }
}

static void place_horizontally(const Grid *grid, BscChartFrame *frame) {
  BscRows columns = columns_of(grid, frame->chart);
  const Track *first = &grid->columns[columns.from], *last = &grid->columns[columns.to - 1];
  double em = grid->layout->em, width = last->start + last->size - first->start;
  frame->plot.x = first->start;
  frame->plot.width = width;
  frame->cell.x = first->start - first->before;
  frame->cell.width = first->before + width + last->after;

  if (frame->chart->to_scale)
    put_to_scale(grid, frame);
  BscRange range = frame->scales[BSC_AXIS_X].range;
  gboolean log = bsc_axis_is_log(grid->layout->figure, frame->chart, BSC_AXIS_X);
  frame->scales[BSC_AXIS_X] = bsc_scale_make(range, log, first->start, first->start + width);
  BscTicks *ticks = &frame->ticks[BSC_AXIS_X];
  const BscAxis *axis = &frame->chart->axes[BSC_AXIS_X];
  bsc_ticks_choose(ticks, axis, range, log, width / (3.6 * em));
  double widest = widest_label(grid, ticks);
  if (widest > 2.6 * em)
    bsc_ticks_choose(ticks, axis, range, log, width / (widest + 1.5 * em));
}

static void place_inset(const Grid *grid, const BscChartFrame *host, BscChartFrame *frame) {
  const BscInsetPlace *inset = &host->chart->inset;
  const double em = BSC_INSET_TYPE * grid->layout->em;
  const gboolean log = host->scales[BSC_AXIS_Y].log;
  const BscRect cell = {host->plot.x + inset->left * host->plot.width,
                        host->plot.y + inset->top * host->plot.height,
                        inset->width * host->plot.width, inset->height * host->plot.height};
  *frame = (BscChartFrame){host->chart, cell, .has_x_numbers = TRUE};
  BscRect *plot = &frame->plot;
  plot->y = cell.y + .45 * em;
  plot->height = fmax(cell.height - 1.95 * em, 2);
  bsc_ticks_choose_within(&frame->ticks[BSC_AXIS_Y], &host->ticks[BSC_AXIS_Y], inset->values, log,
                          plot->height / (1.8 * em));
  const double numbers =
      BSC_INSET_TYPE * widest_label(grid, &frame->ticks[BSC_AXIS_Y]) + (BSC_TICK_GAP + .4) * em;
  plot->x = cell.x + numbers;
  plot->width = fmax(cell.width - numbers - .4 * em, 2);
  bsc_ticks_choose_within(&frame->ticks[BSC_AXIS_X], &host->ticks[BSC_AXIS_X], inset->time, FALSE,
                          plot->width / (4.5 * em));
  frame->scales[BSC_AXIS_X] = bsc_scale_make(inset->time, FALSE, plot->x, plot->x + plot->width);
  frame->scales[BSC_AXIS_Y] = bsc_scale_make(inset->values, log, plot->y + plot->height, plot->y);
}

static void place_charts(Grid *grid) {
  BscLayout *layout = grid->layout;
  g_autofree BscChartFrame *frame = g_new0(BscChartFrame, 1);
  place_rows(grid, frame);
  grid->overflows = layout->page.scrolls && layout->grid_height > layout->body.height + 1;
  if (grid->overflows)
    place_rows(grid, frame);
  double most = grid->overflows ? layout->grid_height - layout->body.height : 0;
  layout->page.scroll = round(CLAMP(layout->page.scroll, 0, most));

  for (guint i = 0; i < grid->charts->len; i++) {
    frame->chart = grid->charts->pdata[i];
    if (place_vertically(grid, frame))
      g_array_append_vals(layout->frames, frame, 1);
  }
  share(grid->columns, grid->column_count, 0, layout->page.width, 0);
  widen_for_scale(grid, frame);
  for (guint i = 0; i < layout->frames->len; i++) {
    BscChartFrame *host = &g_array_index(layout->frames, BscChartFrame, i);
    place_horizontally(grid, host);
    if (host->chart->inset.width > 0) {
      place_inset(grid, host, frame);
      g_array_append_vals(layout->insets, frame, 1);
    }
  }
}

BscLayout *bsc_layout_new(const BscFigure *figure, const BscPage *page, BscTypesetter *typesetter) {
  BscLayout *layout = g_new(BscLayout, 1);
  const BscChart *only = bsc_figure_find(figure, page->only);
  *layout = (BscLayout){.figure = figure,
                        .page = *page,
                        .em = bsc_theme_em(&page->theme),
                        .frames = g_array_new(FALSE, FALSE, sizeof(BscChartFrame)),
                        .insets = g_array_new(FALSE, FALSE, sizeof(BscChartFrame)),
                        .legend = bsc_legend_collect(figure, only)};
  layout->page.only = only ? only->id : NULL;
  place_header(layout, typesetter);

  g_autoptr(GPtrArray) charts = g_ptr_array_new();
  Grid grid = {layout, typesetter, only, charts, .row_count = 1, .column_count = 1};
  for (size_t i = 0; i < bsc_figure_count(figure); i++) {
    BscChart *chart = bsc_figure_chart(figure, i);
    if (only && chart != only)
      continue;
    g_ptr_array_add(charts, chart);
    grid.row_count = MAX(grid.row_count, rows_of(&grid, chart).to);
    grid.column_count = MAX(grid.column_count, columns_of(&grid, chart).to);
  }
  grid.rows = new_tracks(grid.row_count, figure->row_weights);
  grid.columns = new_tracks(grid.column_count, figure->column_weights);
  place_charts(&grid);
  g_free(grid.rows);
  g_free(grid.columns);
  return layout;
}

void bsc_layout_free(BscLayout *layout) {
  g_array_unref(layout->frames);
  g_array_unref(layout->insets);
  g_array_unref(layout->legend);
  g_free(layout);
}

const BscChartFrame *bsc_layout_find(const BscLayout *layout, const char *id) {
  for (size_t i = 0; id && i < layout->frames->len; i++)
    if (g_str_equal(bsc_layout_frame(layout, i)->chart->id, id))
      return bsc_layout_frame(layout, i);
  return NULL;
}

const BscChartFrame *bsc_layout_frame_at(const BscLayout *layout, BscPoint point) {
  for (size_t i = 0; i < layout->frames->len; i++)
    if (bsc_rect_contains(bsc_layout_visible(layout, bsc_layout_frame(layout, i)->cell), point))
      return bsc_layout_frame(layout, i);
  return NULL;
}

const BscLegendEntry *bsc_layout_legend_at(const BscLayout *layout, BscPoint point) {
  for (guint i = 0; i < layout->legend->len; i++)
    if (bsc_rect_contains(g_array_index(layout->legend, BscLegendEntry, i).rect, point))
      return &g_array_index(layout->legend, BscLegendEntry, i);
  return NULL;
}

BscRect bsc_layout_visible(const BscLayout *layout, BscRect rect) {
  return bsc_rect_intersect(rect, layout->body);
}
