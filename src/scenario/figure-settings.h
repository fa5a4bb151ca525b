/* A scenario's "figures": for a view, what its exported figure shows and how it looks. */
#pragma once

#include "settings/setting.h"

typedef enum { BSC_SIZE_TWO_COLUMNS, BSC_SIZE_ONE_COLUMN, BSC_SIZE_SLIDE } BscFigureSize;
typedef enum { BSC_BANDS_AUTO, BSC_BANDS_FILLED, BSC_BANDS_OUTLINED, BSC_BANDS_NONE } BscBands;
typedef enum { BSC_INSET_NONE, BSC_INSET_AUTO, BSC_INSET_RANGE } BscInset;
typedef enum { BSC_PANEL_NONE, BSC_PANEL_DIFFERENCE, BSC_PANEL_RMS } BscErrorPanel;
typedef enum { BSC_FONT_SANS, BSC_FONT_SERIF } BscFigureFont;

/* An end that is not given is NaN. */
typedef struct {
  double left, right, bottom, top;
  gboolean log_x, log_y, has_log_x, has_log_y;
} BscAxesOptions;

/* All zeros is a figure as it is by default. */
typedef struct {
  /* What is shown. The texts may be NULL. */
  const char *signals, *filter, *stage, *chart;
  size_t row, runs;
  double from, to;
  gboolean has_row, has_from, has_to;
  BscTextList hidden;
  BSC_MAP_OF(BscAxesOptions) axes;
  /* How it looks. */
  BscFigureSize size;
  double width, height, dpi; /* 0 if not given */
  const char *title;
  gboolean titled, letters, bare;
  BscFigureFont font;
  BscBands bands;
  BscInset inset;
  double inset_from, inset_to;
  BscErrorPanel error;
  BSC_MAP_OF(const char *) labels;
} BscFigureOptions;

/* One entry of "figures". */
extern const BscSetting bsc_figure_setting;
