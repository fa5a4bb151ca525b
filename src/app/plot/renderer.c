#include "app/plot/renderer.h"

#include <epoxy/gl.h>
#include <string.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

static gboolean has_hardware_opengl(GdkDisplay *display) {
  g_autoptr(GdkGLContext) context = gdk_display_create_gl_context(display, NULL);
  if (!context || !gdk_gl_context_realize(context, NULL))
    return FALSE;
  gdk_gl_context_make_current(context);
  const char *name = (const char *)glGetString(GL_RENDERER);
  gboolean hardware =
      name && !strstr(name, "llvmpipe") && !strstr(name, "softpipe") && !strstr(name, "Software");
  gdk_gl_context_clear_current();
  return hardware;
}

/* Software rendering frees megabytes each frame, which glibc would return to the system and then
 * fault back in. */
static void keep_heap(void) {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

void bsc_choose_window_renderer(GdkDisplay *display) {
  keep_heap();
  /* GSK looks here first. Setting its variable instead is unsafe once there are threads. */
  if (!g_getenv("GSK_RENDERER") && !has_hardware_opengl(display))
    g_object_set_data_full(G_OBJECT(display), "gsk-renderer", g_strdup("cairo"), g_free);
}

gboolean bsc_charts_may_use_opengl(GdkDisplay *display) {
  return g_strcmp0(g_getenv("BAYESCOPE_RENDERER"), "cairo") != 0 &&
         gdk_display_prepare_gl(display, NULL);
}
