#include "app/timeline-marks.h"

#include "figures/event-marks.h"

/* More labels than these would make the window wider. */
enum { MOST_LABELS = 4, MOST_MARKS = 50 };

static void renew(BscPlayback *playback, GtkScale *scale) {
  const BscScene *scene = bsc_playback_get_scene(playback);
  gtk_scale_clear_marks(scale);
  if (!scene)
    return;
  g_autoptr(GArray) marks = bsc_event_marks(scene);
  for (guint i = 0; i < MIN(marks->len, MOST_MARKS); i++) {
    const BscEventMark *mark = &g_array_index(marks, BscEventMark, i);
    g_autofree char *markup = i + MOST_LABELS >= marks->len ? bsc_label_markup(mark->label) : NULL;
    gtk_scale_add_mark(scale, (double)mark->row, GTK_POS_TOP, markup);
  }
}

void bsc_timeline_mark_events(GtkScale *scale, BscPlayback *playback) {
  gtk_widget_add_css_class(GTK_WIDGET(scale), "timeline");
  g_signal_connect_object(playback, "renewed", G_CALLBACK(renew), scale, G_CONNECT_DEFAULT);
  renew(playback, scale);
}
