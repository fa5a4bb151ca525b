#include "app/timeline-marks.h"

#include "app/swatch.h"
#include "figures/event-marks.h"

enum { MOST_MARKS = 50, LABEL_GAP = 12 };

/* GTK would let the labels of its own marks overlap, so it draws only the ticks. */
struct _BscMarkedScale {
  GtkScale parent_instance;
  GArray *marks; /* or NULL */
};

G_DEFINE_FINAL_TYPE(BscMarkedScale, bsc_marked_scale, GTK_TYPE_SCALE)

typedef struct {
  PangoLayout *layout;
  int x, width;
} Label;

static Label new_label(BscMarkedScale *self, const BscEventMark *mark) {
  g_autofree char *markup = bsc_label_markup(mark->label);
  g_autofree char *styled = g_strdup_printf("<span size='85%%' weight='bold'>%s</span>", markup);
  Label label = {gtk_widget_create_pango_layout(GTK_WIDGET(self), NULL)};
  GdkRectangle trough;
  gtk_range_get_range_rect(GTK_RANGE(self), &trough);
  pango_layout_set_markup(label.layout, styled, -1);
  pango_layout_get_pixel_size(label.layout, &label.width, NULL);
  const double last = gtk_adjustment_get_upper(gtk_range_get_adjustment(GTK_RANGE(self)));
  label.x = trough.x + (int)(trough.width * (double)mark->row / last) - label.width / 2;
  return label;
}

/* Each label is pushed aside by its neighbours and the ends. The earliest go if they do not fit. */
static void snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
  BscMarkedScale *self = BSC_MARKED_SCALE(widget);
  GTK_WIDGET_CLASS(bsc_marked_scale_parent_class)->snapshot(widget, snapshot);
  const guint count = self->marks ? MIN(self->marks->len, MOST_MARKS) : 0;
  const BscTheme theme = bsc_screen_theme();
  const BscRgba ink = bsc_theme_color(&theme, BSC_COLOR_WARNING, 1);
  Label labels[MOST_MARKS];
  int left = 0, right = gtk_widget_get_width(widget);
  for (guint i = 0; i < count; i++) {
    labels[i] = new_label(self, &g_array_index(self->marks, BscEventMark, i));
    labels[i].x = MAX(labels[i].x, left);
    left = labels[i].x + labels[i].width + LABEL_GAP;
  }
  for (guint i = count; i-- > 0;) {
    const int x = MIN(labels[i].x, right - labels[i].width);
    right = x - LABEL_GAP;
    gtk_snapshot_save(snapshot);
    gtk_snapshot_translate(snapshot, &GRAPHENE_POINT_INIT((float)x, -2));
    if (x >= 0)
      gtk_snapshot_append_layout(snapshot, labels[i].layout,
                                 &(GdkRGBA){(float)ink.red, (float)ink.green, (float)ink.blue, 1});
    gtk_snapshot_restore(snapshot);
    g_object_unref(labels[i].layout);
  }
}

static void renew(BscPlayback *playback, BscMarkedScale *self) {
  const BscScene *scene = bsc_playback_get_scene(playback);
  g_autoptr(GString) names = g_string_new(NULL);
  g_clear_pointer(&self->marks, g_array_unref);
  gtk_scale_clear_marks(GTK_SCALE(self));
  self->marks = scene ? bsc_event_marks(scene) : NULL;
  for (guint i = 0; scene && i < MIN(self->marks->len, MOST_MARKS); i++) {
    const BscEventMark *mark = &g_array_index(self->marks, BscEventMark, i);
    /* A blank label keeps the room for ours. */
    gtk_scale_add_mark(GTK_SCALE(self), (double)mark->row, GTK_POS_TOP, " ");
    g_string_append_printf(names, "%s%s", i > 0 ? ", " : "", mark->label);
  }
  g_autofree char *markup = names->len > 0 ? bsc_label_markup(names->str) : NULL;
  gtk_widget_set_tooltip_markup(GTK_WIDGET(self), markup);
}

void bsc_marked_scale_follow(BscMarkedScale *self, BscPlayback *playback) {
  g_signal_connect_object(playback, "renewed", G_CALLBACK(renew), self, G_CONNECT_DEFAULT);
  renew(playback, self);
}

static void finalize(GObject *object) {
  g_clear_pointer(&BSC_MARKED_SCALE(object)->marks, g_array_unref);
  G_OBJECT_CLASS(bsc_marked_scale_parent_class)->finalize(object);
}

static void bsc_marked_scale_class_init(BscMarkedScaleClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  GTK_WIDGET_CLASS(klass)->snapshot = snapshot;
}

static void bsc_marked_scale_init(BscMarkedScale *self) {
  gtk_widget_add_css_class(GTK_WIDGET(self), "timeline");
}
