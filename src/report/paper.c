#include "base/error.h"
#include "figures/journal.h"
#include "report/paper-private.h"

#include <cairo-pdf.h>
#include <math.h>
#include <pango/pangocairo.h>

static const double page_width = 595.276, page_height = 841.89, top = 58, bottom = 780;
static const double points_per_mm = 72 / 25.4;

typedef struct {
  const char *font;
  double size, leading, before, after;
  guint32 ink, ground, bar; /* as 0xRRGGBB; with no ground it is 0 */
} Look;

#define SANS BSC_PRINT_FONT
static const Look looks[] = {
    [BSC_TEXT_BODY] = {BSC_SYMBOL_FONT, 9, 1.2, 0, 7},
    [BSC_TEXT_TITLE] = {SANS " Bold", 17, 1.05, 0, 6, 0x14304f},
    [BSC_TEXT_HEADING] = {SANS " Bold", 12, 1, 14, 7, 0x14304f},
    [BSC_TEXT_SUBHEADING] = {SANS " Bold", 9, 1, 5, 5, 0x14304f},
    [BSC_TEXT_NOTE] = {SANS, 7.5, 1.15, 0, 8, 0x55555c},
    [BSC_TEXT_FORMULA] = {BSC_SYMBOL_FONT, 9, 1.15, 0, 5},
    [BSC_TEXT_WARNING] = {SANS, 8.5, 1.15, 0, 5, 0, 0xfcefee, 0xc01c28},
    [BSC_TEXT_ALL_WELL] = {SANS, 8.5, 1.15, 0, 5, 0, 0xedf7f0, 0x26803f},
    [BSC_TEXT_CELL] = {SANS, 7.8, 1.08},
    [BSC_TEXT_COLUMN_HEAD] = {SANS " Bold", 7.5, 1.08},
};

static void set_color(cairo_t *cr, guint32 rgb) {
  cairo_set_source_rgb(cr, (rgb >> 16) / 255., (rgb >> 8 & 255) / 255., (rgb & 255) / 255.);
}

BscBlock bsc_block_new(const BscPaper *paper, BscTextStyle style, const char *label, double x,
                       double width) {
  const Look *look = &looks[style];
  PangoLayout *layout = bsc_label_layout(paper->context, label, look->size);
  g_autoptr(PangoFontDescription) font = pango_font_description_from_string(look->font);
  pango_font_description_set_absolute_size(font, look->size * PANGO_SCALE);
  pango_layout_set_font_description(layout, font);
  /* A hyphen in a checksum or a path would be taken for part of it. */
  pango_attr_list_insert(pango_layout_get_attributes(layout), pango_attr_insert_hyphens_new(FALSE));
  pango_layout_set_spacing(layout, pango_units_from_double((look->leading - 1) * look->size));
  pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
  pango_layout_set_auto_dir(layout, FALSE);
  pango_layout_set_width(layout, width < 0 ? -1 : pango_units_from_double(width));
  int height = 0;
  pango_layout_get_size(layout, NULL, &height);
  return (BscBlock){layout, style, x, pango_units_to_double(height)};
}

void bsc_block_clear(BscBlock *block) {
  g_clear_object(&block->layout);
}

/* Returns the height of the next lines that fit in `room`, and draws them if there is a `cr`. */
static double take_lines(const BscBlock *block, cairo_t *cr, double y, double room) {
  PangoLayoutIter *lines = pango_layout_get_iter(block->layout);
  double taken = 0;
  do {
    int end = 0;
    pango_layout_iter_get_line_yrange(lines, NULL, &end);
    const double reach = pango_units_to_double(end) - block->done;
    if (reach > room)
      break;
    taken = fmax(reach, 0);
    if (!cr || reach <= 0)
      continue;
    PangoRectangle line;
    pango_layout_iter_get_line_extents(lines, NULL, &line);
    set_color(cr, looks[block->style].ink);
    cairo_move_to(cr, block->x + pango_units_to_double(line.x),
                  y + pango_units_to_double(pango_layout_iter_get_baseline(lines)) - block->done);
    pango_cairo_show_layout_line(cr, pango_layout_iter_get_line_readonly(lines));
  } while (pango_layout_iter_next_line(lines));
  pango_layout_iter_free(lines);
  return taken;
}

gboolean bsc_paper_pour(BscPaper *paper, BscBlock *blocks, size_t count) {
  /* A line that is taller than a page, as stacked accents make it, must not hold up the rest. */
  const double room = bottom - paper->y;
  double used = 0;
  gboolean more = FALSE;
  for (size_t i = 0; i < count; i++) {
    const double taken = take_lines(&blocks[i], paper->cr, paper->y, room);
    blocks[i].done += taken > 0 || room < (bottom - top) / 2 ? taken : blocks[i].height;
    more |= blocks[i].done < blocks[i].height - .01;
    used = fmax(used, taken);
  }
  paper->y += used;
  return more;
}

void bsc_paper_rule(const BscPaper *paper, double thickness, double grey) {
  cairo_set_source_rgb(paper->cr, grey, grey, grey);
  cairo_rectangle(paper->cr, BSC_PAPER_LEFT, paper->y - thickness / 2, BSC_PAPER_WIDTH, thickness);
  cairo_fill(paper->cr);
}

static void draw_foot(const BscPaper *paper) {
  const double y = bottom + 20, number_width = 40;
  g_autofree char *number = g_strdup_printf("%d", paper->page);
  g_auto(BscBlock) title = bsc_block_new(paper, BSC_TEXT_NOTE, paper->title, BSC_PAPER_LEFT,
                                         BSC_PAPER_WIDTH - number_width);
  g_auto(BscBlock) page =
      bsc_block_new(paper, BSC_TEXT_NOTE, number, BSC_PAPER_LEFT, BSC_PAPER_WIDTH);
  pango_layout_set_ellipsize(title.layout, PANGO_ELLIPSIZE_END);
  pango_layout_set_alignment(page.layout, PANGO_ALIGN_RIGHT);
  take_lines(&title, paper->cr, y, page_height);
  take_lines(&page, paper->cr, y, page_height);
}

void bsc_paper_turn(BscPaper *paper) {
  draw_foot(paper);
  cairo_show_page(paper->cr);
  paper->page++;
  paper->y = top;
}

static void draw_heading(BscPaper *paper, BscTextStyle style, const char *text) {
  g_auto(BscBlock) block = bsc_block_new(paper, style, text, BSC_PAPER_LEFT, BSC_PAPER_WIDTH);
  paper->y += paper->y > top ? looks[style].before : 0;
  while (bsc_paper_pour(paper, &block, 1))
    bsc_paper_turn(paper);
  paper->y += looks[style].after;
}

gboolean bsc_paper_has_room(const BscPaper *paper, double height) {
  const double most_unbroken = 150;
  return paper->y + fmin(height, most_unbroken) <= bottom;
}

static double waiting_height(const BscPaper *paper) {
  return (paper->heading ? 36 : 0) + (paper->subheading ? 22 : 0);
}

void bsc_paper_begin(BscPaper *paper, double height) {
  if (!bsc_paper_has_room(paper, height + waiting_height(paper)))
    bsc_paper_turn(paper);
  if (paper->heading) {
    g_autofree char *text = g_strdup_printf("%d  %s", ++paper->headings, paper->heading);
    g_autofree char *place = g_strdup_printf("page=%d pos=[0 %d]", paper->page, (int)paper->y);
    cairo_pdf_surface_add_outline(paper->surface, CAIRO_PDF_OUTLINE_ROOT, text, place, 0);
    draw_heading(paper, BSC_TEXT_HEADING, text);
  }
  if (paper->subheading)
    draw_heading(paper, BSC_TEXT_SUBHEADING, paper->subheading);
  g_clear_pointer(&paper->heading, g_free);
  g_clear_pointer(&paper->subheading, g_free);
}

void bsc_paper_heading(BscPaper *paper, const char *text) {
  g_clear_pointer(&paper->subheading, g_free);
  g_free(paper->heading);
  paper->heading = g_strdup(text);
}

void bsc_paper_subheading(BscPaper *paper, const char *text) {
  g_free(paper->subheading);
  paper->subheading = g_strdup(text);
}

static void draw_ground(const BscPaper *paper, const BscBlock *block, double padding) {
  const double height = take_lines(block, NULL, 0, bottom - paper->y - padding) + 2 * padding;
  set_color(paper->cr, looks[block->style].ground);
  cairo_rectangle(paper->cr, BSC_PAPER_LEFT, paper->y, BSC_PAPER_WIDTH, height);
  cairo_fill(paper->cr);
  set_color(paper->cr, looks[block->style].bar);
  cairo_rectangle(paper->cr, BSC_PAPER_LEFT, paper->y, 2.5, height);
  cairo_fill(paper->cr);
}

void bsc_paper_text(BscPaper *paper, BscTextStyle style, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *text = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  const Look *look = &looks[style];
  const double padding = look->ground ? 5 : 0, two_lines = 28;
  const double indent = style == BSC_TEXT_FORMULA ? 18 : 2 * padding;
  g_auto(BscBlock) block = bsc_block_new(paper, style, text, BSC_PAPER_LEFT + indent,
                                         BSC_PAPER_WIDTH - indent - padding);
  bsc_paper_begin(paper, look->ground ? block.height + 2 * padding : fmin(block.height, two_lines));
  for (;; bsc_paper_turn(paper)) {
    if (look->ground)
      draw_ground(paper, &block, padding);
    paper->y += padding;
    if (!bsc_paper_pour(paper, &block, 1))
      break;
  }
  paper->y += padding + look->after;
}

void bsc_paper_item(BscPaper *paper, const char *mark, const char *text) {
  const double indent = g_utf8_strlen(mark, -1) > 1 ? 24 : 12;
  BscBlock blocks[] = {
      bsc_block_new(paper, BSC_TEXT_CELL, mark, BSC_PAPER_LEFT, indent),
      bsc_block_new(paper, BSC_TEXT_CELL, text, BSC_PAPER_LEFT + indent, BSC_PAPER_WIDTH - indent)};
  bsc_paper_begin(paper, blocks[1].height);
  while (bsc_paper_pour(paper, blocks, G_N_ELEMENTS(blocks)))
    bsc_paper_turn(paper);
  paper->y += 4;
  bsc_block_clear(&blocks[0]);
  bsc_block_clear(&blocks[1]);
}

void bsc_paper_figure(BscPaper *paper, const BscFigure *figure, const char *caption) {
  g_autoptr(BscFigure) dressed =
      bsc_journal_dress(figure, &(BscFigureOptions){.bare = TRUE}, NULL, NULL);
  bsc_paper_dressed_figure(paper, dressed, caption);
}

void bsc_paper_dressed_figure(BscPaper *paper, const BscFigure *figure, const char *caption) {
  const double tallest = 590, caption_room = 34, least_share = .75;
  const BscExport size = bsc_export_preset(figure, NULL, BSC_PRESET_TWO_COLUMNS, BSC_FIGURE_PDF);
  const double room = bottom - paper->y - waiting_height(paper) - caption_room;
  double height = fmin(.85 * size.height * points_per_mm, tallest);
  /* A figure gives way a little before it leaves a gap. */
  if (room >= least_share * height)
    height = fmin(height, room);
  else
    bsc_paper_turn(paper);
  bsc_paper_begin(paper, 0);
  cairo_save(paper->cr);
  cairo_translate(paper->cr, BSC_PAPER_LEFT, paper->y);
  bsc_figure_paint(figure, paper->cr, BSC_PAPER_WIDTH, height, .95);
  cairo_restore(paper->cr);
  paper->y += height + 3;
  bsc_paper_text(paper, BSC_TEXT_NOTE, _("Figure %d. %s"), ++paper->figures, caption);
  paper->y += 4;
}

BscPaper *bsc_paper_new(const char *title) {
  BscPaper *paper = g_new(BscPaper, 1);
  *paper =
      (BscPaper){.pdf = g_byte_array_new(), .title = bsc_label_plain(title), .y = top, .page = 1};
  paper->surface =
      cairo_pdf_surface_create_for_stream(bsc_cairo_append, paper->pdf, page_width, page_height);
  cairo_pdf_surface_set_metadata(paper->surface, CAIRO_PDF_METADATA_CREATOR,
                                 "Bayescope " BSC_VERSION);
  cairo_pdf_surface_set_metadata(paper->surface, CAIRO_PDF_METADATA_TITLE, paper->title);
  paper->cr = cairo_create(paper->surface);
  paper->context = bsc_print_context_new(BSC_PRINT_FONT);
  return paper;
}

GBytes *bsc_paper_finish(BscPaper *paper) {
  draw_foot(paper);
  cairo_surface_finish(paper->surface);
  if (cairo_status(paper->cr) != CAIRO_STATUS_SUCCESS ||
      cairo_surface_status(paper->surface) != CAIRO_STATUS_SUCCESS)
    return NULL;
  return g_bytes_new(paper->pdf->data, paper->pdf->len);
}

void bsc_paper_free(BscPaper *paper) {
  cairo_destroy(paper->cr);
  cairo_surface_destroy(paper->surface);
  g_byte_array_unref(paper->pdf);
  g_object_unref(paper->context);
  g_free(paper->title);
  g_free(paper->heading);
  g_free(paper->subheading);
  g_free(paper);
}
