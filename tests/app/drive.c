#include "app/drive.h"

#include "app/plot/graphics-watch.h"

#include <adwaita.h>
#include <gdk/x11/gdkx.h>
#include <math.h>
#include <stdio.h>

/* GTK 4.8's file dialog now and then draws a button of its own path bar before it has laid it out.
 */
static gboolean is_path_bar_warning(const char *message) {
  gpointer button = NULL;
  return sscanf(message, "Trying to snapshot GtkButton %p without", &button) == 1 &&
         g_str_equal(G_OBJECT_TYPE_NAME(gtk_widget_get_parent(button)), "GtkPathBar");
}

static GLogWriterOutput write_log(GLogLevelFlags level, const GLogField *fields, size_t count,
                                  gpointer data) {
  for (size_t i = 0; i < count; i++)
    if (g_str_equal(fields[i].key, "MESSAGE") && is_path_bar_warning(fields[i].value))
      return G_LOG_WRITER_HANDLED;
  return g_log_writer_default(level, fields, count, data);
}

void drive_init(int *argc, char ***argv) {
  g_log_set_writer_func(write_log, NULL, NULL);
  g_test_init(argc, argv, NULL);
  gtk_disable_setlocale();
  adw_init();
  g_object_set(gtk_settings_get_default(), "gtk-enable-animations", FALSE, "gtk-cursor-blink",
               FALSE, NULL);
}

static void raise_flag(gpointer flag) {
  *(gboolean *)flag = TRUE;
}

static gboolean wake(G_GNUC_UNUSED gpointer data) {
  return G_SOURCE_CONTINUE;
}

/* The timer is for conditions that another thread or process makes true, with no event here. */
void drive_turn(void) {
  const guint timer = g_timeout_add(2, wake, NULL);
  g_main_context_iteration(NULL, TRUE);
  g_source_remove(timer);
}

static gboolean is_at_rest(void) {
  GPollFD descriptors[32];
  int priority = 0, timeout = 0;
  g_assert_true(g_main_context_acquire(NULL));
  const gboolean ready = g_main_context_prepare(NULL, &priority);
  const int count = g_main_context_query(g_main_context_default(), priority, &timeout, descriptors,
                                         G_N_ELEMENTS(descriptors));
  g_assert_cmpint(count, <=, G_N_ELEMENTS(descriptors));
  g_main_context_check(g_main_context_default(), priority, descriptors, count);
  g_main_context_release(NULL);
  return !ready && timeout < 0;
}

void drive_rest(void) {
  /* The watch for a computer's sleep is the one timer that never ends. */
  GSource *heartbeat = g_main_context_find_source_by_user_data(NULL, bsc_graphics_watch_get());
  g_source_set_ready_time(heartbeat, -1);
  DRIVE_UNTIL(is_at_rest());
  g_source_set_ready_time(heartbeat, 0);
}

void drive_frame(GtkWidget *widget) {
  g_autoptr(GdkFrameClock) clock = g_object_ref(gtk_widget_get_frame_clock(widget));
  gboolean painted = FALSE;
  g_signal_connect_swapped(clock, "after-paint", G_CALLBACK(raise_flag), &painted);
  gdk_frame_clock_request_phase(clock, GDK_FRAME_CLOCK_PHASE_AFTER_PAINT);
  /* A dialog may close before its next frame. */
  g_autoptr(GtkWidget) root = g_object_ref(GTK_WIDGET(gtk_widget_get_root(widget)));
  DRIVE_UNTIL(painted || !gtk_widget_get_mapped(root));
  g_signal_handlers_disconnect_by_data(clock, &painted);
}

static void on_exit_of(GObject *process, GAsyncResult *result, gpointer done) {
  g_autoptr(GError) error = NULL;
  g_subprocess_wait_check_finish(G_SUBPROCESS(process), result, &error);
  g_assert_no_error(error);
  raise_flag(done);
}

static void run(const char *const *arguments) {
  g_autoptr(GError) error = NULL;
  g_autoptr(GSubprocess) process = g_subprocess_newv(arguments, G_SUBPROCESS_FLAGS_NONE, &error);
  g_assert_no_error(error);
  gboolean done = FALSE;
  g_subprocess_wait_check_async(process, NULL, on_exit_of, &done);
  DRIVE_UNTIL(done);
  /* After a round trip the events are here; GTK holds motion back until the next frame. */
  gdk_display_sync(gdk_display_get_default());
  DRIVE_UNTIL(QLength(gdk_x11_display_get_xdisplay(gdk_display_get_default())) == 0);
  GListModel *windows = gtk_window_get_toplevels();
  for (guint i = 0; i < g_list_model_get_n_items(windows); i++) {
    g_autoptr(GtkWidget) window = g_list_model_get_item(windows, i);
    if (gtk_widget_get_mapped(window))
      drive_frame(window);
  }
}

void drive_xdotool(const char *format, ...) {
  va_list values;
  va_start(values, format);
  g_autofree char *arguments = g_strdup_vprintf(format, values);
  va_end(values);
  g_autofree char *command = g_strconcat("xdotool ", arguments, NULL);
  g_auto(GStrv) words = g_strsplit(command, " ", -1);
  run((const char *const *)words);
}

static unsigned long window_of(GtkWidget *widget) {
  return gdk_x11_surface_get_xid(gtk_native_get_surface(gtk_widget_get_native(widget)));
}

void drive_show(GtkWindow *window) {
  GtkWidget *widget = GTK_WIDGET(window);
  gtk_window_present(window);
  DRIVE_UNTIL(gtk_widget_get_mapped(widget) && gtk_widget_get_width(widget) > 0);
  drive_xdotool("windowfocus --sync %lu", window_of(widget));
}

GtkWidget *drive_find_label(GtkWidget *root, const char *text) {
  if (!gtk_widget_get_mapped(root))
    return NULL;
  if (GTK_IS_LABEL(root) && g_str_equal(gtk_label_get_text(GTK_LABEL(root)), text))
    return root;
  g_autofree char *paragraph = NULL;
  if (g_str_equal(gtk_widget_get_css_name(root), "paragraph"))
    g_object_get(root, "label", &paragraph, NULL);
  if (g_strcmp0(paragraph, text) == 0)
    return root;
  GtkWidget *found = NULL;
  for (GtkWidget *child = gtk_widget_get_first_child(root); child && !found;
       child = gtk_widget_get_next_sibling(child))
    found = drive_find_label(child, text);
  return found;
}

void drive_move(GtkWidget *widget, double x, double y) {
  GtkNative *native = gtk_widget_get_native(widget);
  double left, top, scale = gtk_widget_get_scale_factor(widget);
  gtk_native_get_surface_transform(native, &left, &top);
  g_assert_true(gtk_widget_translate_coordinates(widget, GTK_WIDGET(native), x, y, &x, &y));
  drive_xdotool("mousemove --window %lu %ld %ld", window_of(widget), lround((x + left) * scale),
                lround((y + top) * scale));
}

void drive_click(GtkWidget *widget, double x, double y, int button) {
  /* GTK 4.8 can lose a click that comes by a single jump onto a new surface; a hand never does. */
  if (GTK_IS_POPOVER(gtk_widget_get_native(widget)))
    drive_move(widget, x - 2, y);
  drive_move(widget, x, y);
  drive_xdotool("click --delay 1 %d", button);
}

/* As a hand does, it follows a widget that moves while the pointer is on its way. */
static void reach(GtkWidget *widget) {
  GtkWidget *native = GTK_WIDGET(gtk_widget_get_native(widget));
  graphene_rect_t before = {0}, after = {0};
  do {
    g_assert_true(gtk_widget_compute_bounds(widget, native, &before));
    drive_move(widget, gtk_widget_get_width(widget) / 2.0, gtk_widget_get_height(widget) / 2.0);
  } while (gtk_widget_compute_bounds(widget, native, &after) &&
           !graphene_rect_equal(&before, &after));
}

void drive_click_middle_of(GtkWidget *widget) {
  reach(widget);
  drive_click(widget, gtk_widget_get_width(widget) / 2.0, gtk_widget_get_height(widget) / 2.0, 1);
}

void drive_drag(GtkWidget *widget, double x, double y, double to_x, double to_y, int button) {
  drive_move(widget, x, y);
  drive_xdotool("mousedown %d", button);
  drive_move(widget, (x + to_x) / 2, (y + to_y) / 2);
  drive_move(widget, to_x, to_y);
  drive_xdotool("mouseup %d", button);
}

void drive_keys(const char *keys) {
  drive_xdotool("key %s", keys);
}

void drive_type(const char *text) {
  run((const char *const[]){"xdotool", "type", "--", text, NULL});
}

void drive_screenshot(GtkWidget *widget, const char *name) {
  const char *folder = g_getenv("BSC_SCREENSHOTS");
  if (!folder)
    return;
  drive_frame(widget);
  gdk_display_sync(gdk_display_get_default());
  g_autofree char *path = g_strdup_printf("%s/%s.png", folder, name);
  run((const char *const[]){"import", "-window", "root", "-trim", "+repage", path, NULL});
}

guint32 drive_pixel(cairo_surface_t *image, int x, int y) {
  g_assert_true(x >= 0 && x < cairo_image_surface_get_width(image));
  g_assert_true(y >= 0 && y < cairo_image_surface_get_height(image));
  const unsigned char *row =
      cairo_image_surface_get_data(image) + y * cairo_image_surface_get_stride(image);
  return ((const guint32 *)row)[x] & 0xffffff;
}

size_t drive_count_pixels(cairo_surface_t *image, guint32 rgb, int tolerance) {
  size_t count = 0;
  for (int y = 0; y < cairo_image_surface_get_height(image); y++) {
    for (int x = 0; x < cairo_image_surface_get_width(image); x++) {
      guint32 pixel = drive_pixel(image, x, y);
      gboolean near = TRUE;
      for (int shift = 0; shift < 24; shift += 8)
        near &= abs((int)(pixel >> shift & 255) - (int)(rgb >> shift & 255)) <= tolerance;
      count += near;
    }
  }
  return count;
}
