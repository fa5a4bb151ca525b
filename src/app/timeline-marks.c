#include "app/timeline-marks.h"

#include "figures/event-marks.h"

/* About this many characters fit along the timeline. A longer label would widen the window. */
enum { TIMELINE_CHARACTERS = 64, LONGEST_LABEL = 40, MOST_MARKS = 50 };

/* Marks [first, end), which share one label at the middle one. */
typedef struct {
  guint first, end;
} Group;

/* The latest events come first in getting a place in it. */
static char *label_of(const GArray *marks, Group group) {
  GString *label = g_string_new(NULL);
  for (guint i = group.end; i-- > group.first;) {
    g_autofree char *plain = bsc_label_plain(label->str);
    if (g_utf8_strlen(plain, -1) > LONGEST_LABEL * 2 / 3)
      return g_string_free(g_string_prepend(label, "… "), FALSE);
    g_string_prepend(label, label->len ? ", " : "");
    g_string_prepend(label, g_array_index(marks, BscEventMark, i).label);
  }
  return g_string_free(label, FALSE);
}

static size_t anchor_of(const GArray *marks, Group group) {
  return g_array_index(marks, BscEventMark, (group.first + group.end - 1) / 2).row;
}

/* Where the label starts or ends, in characters; GTK keeps it within the scale. */
static double edge_of(const GArray *marks, Group group, size_t rows, gboolean right) {
  g_autofree char *label = label_of(marks, group), *plain = bsc_label_plain(label);
  const double half = (double)g_utf8_strlen(plain, -1) / 2 + 1;
  const double middle = TIMELINE_CHARACTERS * (double)anchor_of(marks, group) / (double)rows;
  return CLAMP(middle, half, TIMELINE_CHARACTERS - half) + (right ? half : -half);
}

static void renew(BscPlayback *playback, GtkScale *scale) {
  const BscScene *scene = bsc_playback_get_scene(playback);
  gtk_scale_clear_marks(scale);
  if (!scene)
    return;
  g_autoptr(GArray) marks = bsc_event_marks(scene);
  const size_t rows = scene->dataset->rows;
  Group groups[MOST_MARKS];
  size_t count = 0;
  for (guint i = 0; i < MIN(marks->len, MOST_MARKS); i++) {
    Group group = {i, i + 1};
    while (count > 0 &&
           edge_of(marks, groups[count - 1], rows, TRUE) > edge_of(marks, group, rows, FALSE))
      group.first = groups[--count].first;
    groups[count++] = group;
    gtk_scale_add_mark(scale, (double)g_array_index(marks, BscEventMark, i).row, GTK_POS_TOP, NULL);
  }
  for (size_t i = 0; i < count; i++) {
    g_autofree char *label = label_of(marks, groups[i]), *markup = bsc_label_markup(label);
    gtk_scale_add_mark(scale, (double)anchor_of(marks, groups[i]), GTK_POS_TOP, markup);
  }
}

void bsc_timeline_mark_events(GtkScale *scale, BscPlayback *playback) {
  gtk_widget_add_css_class(GTK_WIDGET(scale), "timeline");
  g_signal_connect_object(playback, "renewed", G_CALLBACK(renew), scale, G_CONNECT_DEFAULT);
  renew(playback, scale);
}
