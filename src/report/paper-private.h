/* What the paper's text and its tables share. Lengths are in points. */
#pragma once

#include "chart/painter.h"
#include "report/paper.h"

#define BSC_PAPER_LEFT 60.
#define BSC_PAPER_WIDTH 475.

struct BscPaper {
  GByteArray *pdf;
  cairo_surface_t *surface;
  cairo_t *cr;
  PangoContext *context;
  char *title;
  char *heading, *subheading; /* that wait */
  double y;
  int page, headings, figures;
};

/* A text that is set, and drawn line by line. */
typedef struct {
  PangoLayout *layout;
  BscTextStyle style;
  double x, height;
  double done; /* the height of the lines that are drawn */
} BscBlock;

/* Wraps at `width`, unless that is negative. */
BscBlock bsc_block_new(const BscPaper *paper, BscTextStyle style, const char *label, double x,
                       double width);
void bsc_block_clear(BscBlock *block);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BscBlock, bsc_block_clear)

/* Draws as many further lines of blocks that stand side by side as the page holds. Returns whether
 * some are left. */
gboolean bsc_paper_pour(BscPaper *paper, BscBlock *blocks, size_t count);

/* Whether something of this height can start here. What is very tall may, since it has to break. */
gboolean bsc_paper_has_room(const BscPaper *paper, double height);

/* Turns the page unless there is room for that and the headings that wait, and draws those. */
void bsc_paper_begin(BscPaper *paper, double height);
void bsc_paper_turn(BscPaper *paper);

/* Across the text's width, at the present height. `grey` is from 0 for black to 1. */
void bsc_paper_rule(const BscPaper *paper, double thickness, double grey);
