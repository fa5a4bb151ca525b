/* The choice between OpenGL and Cairo. */
#pragma once

#include <gtk/gtk.h>

/* Call after GTK has started and before the first window is shown. Where OpenGL runs on the
 * processor, GTK's own OpenGL renderer is several times slower than its Cairo one, so this picks
 * the latter, unless GSK_RENDERER is set. Charts still use OpenGL. It also stops the heap
 * from being trimmed between frames. */
void bsc_choose_window_renderer(GdkDisplay *display);

gboolean bsc_charts_may_use_opengl(GdkDisplay *display);
