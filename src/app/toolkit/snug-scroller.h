/* Makes its child, a GtkScrolledWindow, as tall as the content is at its width, up to the window's
 * "max-content-height". By itself that window measures text as if no line wrapped. */
#pragma once

#include <adwaita.h>

#define BSC_TYPE_SNUG_SCROLLER (bsc_snug_scroller_get_type())
G_DECLARE_FINAL_TYPE(BscSnugScroller, bsc_snug_scroller, BSC, SNUG_SCROLLER, AdwBin)
