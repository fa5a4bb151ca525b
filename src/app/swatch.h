/* The charts' colours, for the widgets around them. */
#pragma once

#include "chart/theme.h"

/* That of the screen, which follows the dark style. */
BscTheme bsc_screen_theme(void);

/* Pango markup: a dot in that colour, and then the text. */
char *bsc_swatch_markup(BscColor color, const char *text);
