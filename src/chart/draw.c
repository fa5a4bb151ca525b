#include "chart/draw.h"

#include "chart/canvas.h"
#include "chart/captions.h"

static BscRect whole_page(const BscLayout *layout) {
  return (BscRect){0, 0, layout->page.width, layout->page.height};
}

static void draw_sample(const BscCanvas *canvas, const BscLegendEntry *entry, BscRect box) {
  BscPainter *painter = canvas->painter;
  const BscLayer *mark = entry->mark;
  BscPoint middle = {box.x + box.width / 2, box.y + box.height / 2};
  const gboolean outlined = entry->fill && entry->fill->style.outlined;
  for (int side = 0; outlined && side < 2; side++)
    bsc_canvas_hairline(canvas, (BscPoint){box.x, box.y + side * box.height},
                        (BscPoint){box.x + box.width, box.y + side * box.height},
                        bsc_canvas_outline_pen(canvas, entry->fill));
  if (entry->fill && !outlined)
    painter->rect(painter, box, bsc_canvas_color(canvas, entry->fill, mark ? 0.24 : 0.45));
  if (!mark)
    return;
  if (mark->kind == BSC_LAYER_MARKERS) {
    bsc_draw_marker(canvas, mark, middle);
  } else if (mark->kind == BSC_LAYER_DOTS || mark->kind == BSC_LAYER_CLOUD) {
    for (int i = -1; i <= 1; i++) {
      BscDot dot = {middle.x + 0.3 * i * box.width, middle.y + (i ? 0.15 : -0.15) * box.height,
                    2 * canvas->pen};
      painter->dots(painter, &dot, 1, bsc_canvas_color(canvas, mark, 0.9));
    }
  } else if (mark->kind == BSC_LAYER_EVENTS) {
    for (int i = -1; i <= 1; i++) {
      double x = middle.x + 0.25 * i * box.width;
      bsc_canvas_hairline(canvas, (BscPoint){x, box.y}, (BscPoint){x, box.y + box.height},
                          bsc_canvas_pen(canvas, mark));
    }
  } else {
    bsc_canvas_hairline(canvas, (BscPoint){box.x, middle.y},
                        (BscPoint){box.x + box.width, middle.y}, bsc_canvas_pen(canvas, mark));
  }
}

static void draw_header(BscCanvas canvas) {
  const BscLayout *layout = canvas.layout;
  double em = canvas.em, inset = BSC_LEGEND_INSET * em;
  canvas.painter->clip(canvas.painter, whole_page(layout));
  if (canvas.theme->kind == BSC_THEME_PRINT)
    bsc_captions_draw(layout->figure, canvas.painter, canvas.theme, layout->page.width,
                      layout->page.height);
  BscRect title = layout->title;
  bsc_canvas_text(&canvas,
                  (BscText){layout->figure->title,
                            {title.x, title.y + title.height / 2},
                            0,
                            bsc_font_title(em),
                            bsc_theme_color(canvas.theme, BSC_COLOR_INK, 1)},
                  title.width);
  for (guint i = 0; i < layout->legend->len; i++) {
    const BscLegendEntry *entry = &g_array_index(layout->legend, BscLegendEntry, i);
    if (entry->rect.width <= 0)
      continue;
    gboolean hidden = bsc_view_state_is_hidden(layout->figure->state, entry->key);
    canvas.fade = hidden ? 0.2 : 1;
    double y = entry->rect.y + entry->rect.height / 2, half = round(0.4 * em);
    BscRect box = {round(entry->rect.x + inset), round(y) - half, round(BSC_LEGEND_SAMPLE * em),
                   2 * half};
    if (canvas.painter->line)
      draw_sample(&canvas, entry, box);
    BscText text = {entry->label,
                    {box.x + box.width + 0.8 * inset, round(y)},
                    0,
                    bsc_font_label(em),
                    bsc_theme_color(canvas.theme, BSC_COLOR_INK, hidden ? 0.35 : 1)};
    bsc_canvas_text(&canvas, text, entry->rect.x + entry->rect.width - text.at.x);
  }
}

static gboolean lies_beneath(const BscLayer *layer) {
  return layer->kind == BSC_LAYER_HEAT_MAP || layer->kind == BSC_LAYER_SPAN ||
         layer->kind == BSC_LAYER_BAND || layer->kind == BSC_LAYER_HISTOGRAM;
}

/* Centred, and wrapped at spaces. */
static void draw_message(const BscCanvas *canvas) {
  BscRect plot = canvas->frame->plot;
  BscFont font = bsc_font_label(canvas->em);
  double room = plot.width - canvas->em, leading = 1.4 * canvas->em;
  g_autoptr(GPtrArray) lines =
      bsc_typeset_wrap(canvas->painter->typesetter, canvas->frame->chart->message, font, room);
  for (guint i = 0; i < lines->len; i++) {
    BscPoint at = {plot.x + plot.width / 2,
                   plot.y + plot.height / 2 + leading * (i - (lines->len - 1) / 2.0)};
    BscRgba color = bsc_theme_color(canvas->theme, BSC_COLOR_MUTED, 1);
    bsc_canvas_text(canvas, (BscText){lines->pdata[i], at, 0.5, font, color}, room);
  }
}

static void draw_layers(const BscCanvas *canvas) {
  const BscChart *chart = canvas->frame->chart;
  if (!canvas->frame->has_color_bar && !chart->to_scale)
    bsc_draw_grid(canvas);
  for (int beneath = TRUE; beneath >= FALSE; beneath--) {
    for (size_t i = 0; i < chart->layers->len; i++) {
      BscLayer *layer = bsc_chart_layer(chart, i);
      if (lies_beneath(layer) == beneath && layer->kind != BSC_LAYER_NAME &&
          (canvas->painter->line || layer->kind == BSC_LAYER_TEXT) &&
          !bsc_view_state_is_hidden(canvas->layout->figure->state, layer->style.key))
        bsc_draw_layer(canvas, layer);
    }
  }
  bsc_draw_names(canvas);
}

static void aim(BscCanvas *canvas, const BscChartFrame *frame) {
  canvas->frame = frame;
  canvas->x = &frame->scales[BSC_AXIS_X];
  canvas->y = &frame->scales[BSC_AXIS_Y];
}

static void draw_inset(BscCanvas canvas, const BscChartFrame *inset) {
  BscPainter *painter = canvas.painter;
  aim(&canvas, bsc_layout_find(canvas.layout, inset->chart->id));
  painter->clip(painter, canvas.frame->plot);
  painter->rect(painter, inset->cell, bsc_theme_color(canvas.theme, BSC_COLOR_GROUND, .9));
  bsc_draw_inset_source(&canvas, inset);
  aim(&canvas, inset);
  canvas.em *= BSC_INSET_TYPE;
  painter->clip(painter, inset->plot);
  painter->rect(painter, inset->plot, bsc_theme_color(canvas.theme, BSC_COLOR_GROUND, 1));
  draw_layers(&canvas);
  painter->clip(painter, canvas.patch);
  bsc_draw_inset_axes(&canvas);
}

static void draw_chart(BscCanvas canvas, const BscChartFrame *frame) {
  BscPainter *painter = canvas.painter;
  aim(&canvas, frame);
  canvas.patch = bsc_layout_visible(canvas.layout, canvas.patch);
  if (bsc_chart_shows_message(frame->chart)) {
    painter->clip(painter, canvas.patch);
    bsc_draw_blank_axes(&canvas);
    draw_message(&canvas);
    return;
  }
  painter->clip(painter, bsc_rect_intersect(canvas.patch, frame->plot));
  draw_layers(&canvas);
  painter->clip(painter, canvas.patch);
  bsc_draw_axes(&canvas);
}

static void draw_patch(const BscLayout *layout, BscPainter *painter, BscPatch patch) {
  const BscTheme *theme = &layout->page.theme;
  BscCanvas canvas = {
      layout, painter, theme, layout->em, bsc_theme_pen(theme), .patch = patch.rect, .fade = 1};
  if (painter->clear) {
    painter->clip(painter, patch.rect);
    painter->clear(painter, bsc_theme_color(theme, BSC_COLOR_GROUND, 1));
  }
  if (patch.frame) {
    draw_chart(canvas, patch.frame);
    return;
  }
  for (size_t i = 0; i < layout->frames->len; i++)
    draw_chart(canvas, bsc_layout_frame(layout, i));
  for (guint i = 0; i < layout->insets->len; i++)
    draw_inset(canvas, &g_array_index(layout->insets, BscChartFrame, i));
  draw_header(canvas);
}

void bsc_draw_figure(const BscLayout *layout, BscPainter *painter) {
  draw_patch(layout, painter, (BscPatch){NULL, whole_page(layout)});
}

void bsc_draw_patches(const BscLayout *layout, BscPainter *painter, const GArray *patches) {
  for (guint i = 0; i < patches->len; i++)
    draw_patch(layout, painter, g_array_index(patches, BscPatch, i));
}

cairo_surface_t *bsc_page_surface_new(const BscPage *page, double resolution) {
  return cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)(page->width * resolution + 1e-6),
                                    (int)(page->height * resolution + 1e-6));
}

void bsc_draw_to_surface(const BscLayout *layout, BscTypesetter *typesetter, double resolution,
                         const GArray *patches, cairo_surface_t *surface) {
  cairo_t *cr = cairo_create(surface);
  cairo_scale(cr, resolution, resolution);
  BscCairoPainter cairo = bsc_cairo_painter(cr, typesetter, resolution, TRUE);
  if (patches)
    bsc_draw_patches(layout, &cairo.painter, patches);
  else
    bsc_draw_figure(layout, &cairo.painter);
  cairo_destroy(cr);
  cairo_surface_flush(surface);
}
