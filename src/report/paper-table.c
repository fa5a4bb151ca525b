#include "report/paper-table.h"

#include "report/paper-private.h"

#include <math.h>
#include <string.h>

static const double gutter = 11, padding = 2.6;

struct BscPaperTable {
  char *alignments;
  size_t columns;
  gboolean headed;
  GPtrArray *cells; /* the heads first */
};

BscPaperTable *bsc_paper_table_new(const char *alignments, const char *const *heads) {
  BscPaperTable *table = g_new(BscPaperTable, 1);
  *table = (BscPaperTable){g_strdup(alignments), strlen(alignments), heads != NULL,
                           g_ptr_array_new_with_free_func(g_free)};
  for (size_t i = 0; heads && i < table->columns; i++)
    bsc_paper_table_add(table, heads[i]);
  return table;
}

void bsc_paper_table_free(BscPaperTable *table) {
  g_free(table->alignments);
  g_ptr_array_unref(table->cells);
  g_free(table);
}

void bsc_paper_table_take(BscPaperTable *table, char *label) {
  g_ptr_array_add(table->cells, label ? label : g_strdup(""));
}

void bsc_paper_table_add(BscPaperTable *table, const char *label) {
  bsc_paper_table_take(table, g_strdup(label));
}

typedef struct {
  size_t index;
  double x, width;
  double least; /* that of its longest word, within reason */
} Column;

typedef struct {
  BscPaper *paper;
  const BscPaperTable *table;
  Column *columns;
  size_t count, rows;
} Setting;

static const char *cell(const Setting *self, size_t row, size_t column) {
  return self->table->cells->pdata[row * self->table->columns + column];
}

static BscTextStyle style_of(const Setting *self, size_t row) {
  return row == 0 && self->table->headed ? BSC_TEXT_COLUMN_HEAD : BSC_TEXT_CELL;
}

static double width_of(const BscBlock *block) {
  int width = 0;
  pango_layout_get_size(block->layout, &width, NULL);
  return pango_units_to_double(width) + .5;
}

/* Returns whether anything stands under its head. */
static gboolean measure(const Setting *self, Column *column) {
  const double longest_word = 75;
  gboolean filled = FALSE;
  for (size_t row = 0; row < self->rows; row++) {
    const char *text = cell(self, row, column->index);
    g_auto(BscBlock) block = bsc_block_new(self->paper, style_of(self, row), text, 0, -1);
    column->width = fmax(column->width, width_of(&block));
    pango_layout_set_wrap(block.layout, PANGO_WRAP_WORD);
    pango_layout_set_width(block.layout, 1);
    column->least = fmax(column->least, fmin(width_of(&block), longest_word));
    filled |= style_of(self, row) == BSC_TEXT_CELL && *text;
  }
  return filled;
}

static double limited(const Column *column, double limit) {
  return fmax(fmin(column->width, limit), column->least);
}

static double width_within(const Setting *self, double limit) {
  double sum = gutter * (double)(self->count - 1);
  for (size_t i = 0; i < self->count; i++)
    sum += limited(&self->columns[i], limit);
  return sum;
}

/* The widest columns give way first. Room to spare goes between the columns, within reason. */
static void place_columns(Setting *self) {
  for (size_t i = 0; i < self->table->columns; i++) {
    self->columns[self->count] = (Column){i};
    if (measure(self, &self->columns[self->count]))
      self->count++;
  }
  double limit = BSC_PAPER_WIDTH, x = BSC_PAPER_LEFT;
  while (self->count > 0 && limit > 1 && width_within(self, limit) > BSC_PAPER_WIDTH)
    limit--;
  const double width = width_within(self, limit), squeeze = fmin(BSC_PAPER_WIDTH / width, 1);
  const double spare = fmax(BSC_PAPER_WIDTH - width, 0) / fmax((double)self->count - 1, 1);
  for (size_t i = 0; i < self->count; i++) {
    self->columns[i].x = x;
    self->columns[i].width = squeeze * limited(&self->columns[i], limit);
    x += self->columns[i].width + squeeze * gutter + fmin(spare, self->count > 2 ? 70 : 24);
  }
}

static GArray *set_row(const Setting *self, size_t row, double *height) {
  GArray *blocks = g_array_new(FALSE, FALSE, sizeof(BscBlock));
  g_array_set_clear_func(blocks, (GDestroyNotify)bsc_block_clear);
  *height = 0;
  for (size_t i = 0; i < self->count; i++) {
    const Column *column = &self->columns[i];
    const BscBlock block = bsc_block_new(self->paper, style_of(self, row),
                                         cell(self, row, column->index), column->x, column->width);
    if (self->table->alignments[column->index] == 'r')
      pango_layout_set_alignment(block.layout, PANGO_ALIGN_RIGHT);
    *height = fmax(*height, block.height + 2 * padding);
    g_array_append_val(blocks, block);
  }
  return blocks;
}

static gboolean pour_row(const Setting *self, GArray *blocks) {
  self->paper->y += padding;
  const gboolean more =
      bsc_paper_pour(self->paper, &g_array_index(blocks, BscBlock, 0), blocks->len);
  self->paper->y += padding;
  return more;
}

static void draw_head(const Setting *self) {
  bsc_paper_rule(self->paper, .8, 0);
  if (!self->table->headed)
    return;
  double height = 0;
  g_autoptr(GArray) blocks = set_row(self, 0, &height);
  pour_row(self, blocks);
  bsc_paper_rule(self->paper, .4, 0);
}

static void turn(const Setting *self) {
  bsc_paper_turn(self->paper);
  draw_head(self);
}

void bsc_paper_table(BscPaper *paper, const BscPaperTable *table) {
  const double usual_row = 15, kept_together = 5;
  g_autofree Column *columns = g_new(Column, table->columns);
  Setting self = {paper, table, columns, .rows = table->cells->len / table->columns};
  place_columns(&self);
  if (self.count == 0)
    return;
  bsc_paper_begin(paper, usual_row * fmin((double)self.rows + 1, kept_together));
  draw_head(&self);
  for (size_t row = table->headed ? 1 : 0; row < self.rows; row++) {
    double height = 0;
    g_autoptr(GArray) blocks = set_row(&self, row, &height);
    if (!bsc_paper_has_room(paper, height))
      turn(&self);
    while (pour_row(&self, blocks))
      turn(&self);
    if (row + 1 < self.rows)
      bsc_paper_rule(paper, .25, .85);
  }
  bsc_paper_rule(paper, .8, 0);
  paper->y += 9;
}
