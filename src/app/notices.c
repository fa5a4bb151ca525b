#include "app/notices.h"

#include "app/toolkit/frame-task.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"

#include <adwaita.h>

struct _BscNotices {
  GtkBox parent_instance;
  BscPlayback *playback;
  BscFrameTask *task;
  GtkWidget *progress, *bar, *first, *button, *count, *all;
  char *reported, *shown;
};

G_DEFINE_FINAL_TYPE(BscNotices, bsc_notices, GTK_TYPE_BOX)

static void add_about(GPtrArray *lines, const BscTrack *track, const char *message) {
  g_ptr_array_add(lines, g_strdup_printf(_("%s: %s"), bsc_track_style(track).label, message));
}

/* The gravest first; returns how many are errors. */
static guint collect(const BscNotices *self, GPtrArray *lines) {
  const GError *refusal = bsc_playback_get_refusal(self->playback);
  const BscScene *scene = bsc_playback_get_scene(self->playback);
  if (self->reported)
    g_ptr_array_add(lines, g_strdup(self->reported));
  if (refusal)
    g_ptr_array_add(lines, g_strdup(refusal->message));
  for (size_t i = 0; scene && i < scene->n_tracks; i++)
    if (scene->tracks[i].ended && scene->tracks[i].result->failure)
      add_about(lines, &scene->tracks[i], scene->tracks[i].result->failure);
  if (scene && scene->n_tracks == 0)
    g_ptr_array_add(lines, g_strdup(_("There is no filter to run. Add one under Filters.")));
  const guint errors = lines->len;
  for (size_t i = 0; scene && i < scene->n_tracks; i++) {
    const BscTrack *track = &scene->tracks[i];
    for (guint j = 0; track->ended && !track->hidden && j < track->result->warnings->len; j++)
      add_about(lines, track, track->result->warnings->pdata[j]);
  }
  for (guint i = 0; scene && i < scene->dataset->notes->len; i++)
    g_ptr_array_add(lines, g_strdup(scene->dataset->notes->pdata[i]));
  return errors;
}

static void catch_up(GtkWidget *widget) {
  BscNotices *self = BSC_NOTICES(widget);
  const double progress = bsc_playback_get_load_progress(self->playback);
  const gboolean loading = bsc_playback_get_phase(self->playback) == BSC_RUNNER_LOADING;
  gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(self->progress), loading ? progress : 0);
  /* The last run's notices stay while the next one loads, so that the views do not jump. */
  const BscScene *scene = bsc_playback_get_scene(self->playback);
  if (loading && scene)
    return;
  g_autoptr(GPtrArray) lines = g_ptr_array_new_null_terminated(1, g_free, TRUE);
  const guint errors = collect(self, lines);
  g_autofree char *text = g_strjoinv("\n\n", (char **)lines->pdata);
  if (g_strcmp0(text, self->shown) == 0)
    return;
  gtk_widget_set_visible(self->bar, errors > 0);
  gtk_widget_set_visible(self->button, lines->len > 0);
  if (lines->len > 0) {
    const gboolean empty = errors == 1 && !self->reported && scene && scene->n_tracks == 0;
    g_autofree char *count = g_strdup_printf("%u", lines->len);
    gtk_info_bar_set_message_type(GTK_INFO_BAR(self->bar),
                                  empty ? GTK_MESSAGE_INFO : GTK_MESSAGE_ERROR);
    gtk_label_set_text(GTK_LABEL(self->first), lines->pdata[0]);
    gtk_label_set_text(GTK_LABEL(self->all), text);
    adw_button_content_set_label(ADW_BUTTON_CONTENT(self->count), count);
    gtk_widget_set_tooltip_text(self->button, lines->pdata[0]);
  }
  g_free(self->shown);
  self->shown = g_steal_pointer(&text);
}

void bsc_notices_report(BscNotices *self, const char *message) {
  g_free(self->reported);
  self->reported = g_strdup(message);
  g_clear_pointer(&self->shown, g_free);
  bsc_frame_task_queue(self->task);
}

static void forget_report(BscNotices *self) {
  g_clear_pointer(&self->reported, g_free);
}

static void finalize(GObject *object) {
  BscNotices *self = BSC_NOTICES(object);
  g_object_unref(self->playback);
  g_object_unref(self->button);
  g_free(self->reported);
  g_free(self->shown);
  G_OBJECT_CLASS(bsc_notices_parent_class)->finalize(object);
}

static void bsc_notices_class_init(BscNoticesClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
}

static GtkWidget *new_text(void) {
  return g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "xalign",
                      0.0, "hexpand", TRUE, NULL);
}

static void bsc_notices_init(BscNotices *self) {
  gtk_orientable_set_orientation(GTK_ORIENTABLE(self), GTK_ORIENTATION_VERTICAL);
  self->progress = gtk_progress_bar_new();
  gtk_widget_add_css_class(self->progress, "osd");
  bsc_set_accessible_name(self->progress, _("Reading the record"));
  self->first = new_text();
  g_object_set(self->first, "lines", 3, "ellipsize", PANGO_ELLIPSIZE_END, "margin-start", 6, NULL);
  self->all = new_text();
  g_object_set(self->all, "width-chars", 60, "max-width-chars", 60, NULL);
  GtkWidget *scroller = g_object_new(
      GTK_TYPE_SCROLLED_WINDOW, "child", self->all, "hscrollbar-policy", GTK_POLICY_NEVER,
      "propagate-natural-height", TRUE, "max-content-height", 400, NULL);
  self->count = g_object_new(ADW_TYPE_BUTTON_CONTENT, "icon-name", "dialog-warning-symbolic", NULL);
  gtk_widget_add_css_class(self->count, "warning");
  self->button = g_object_ref_sink(
      g_object_new(GTK_TYPE_MENU_BUTTON, "child", self->count, "has-frame", FALSE, "valign",
                   GTK_ALIGN_CENTER, "margin-end", 6, "direction", GTK_ARROW_UP, "visible", FALSE,
                   "popover", g_object_new(GTK_TYPE_POPOVER, "child", scroller, NULL), NULL));
  bsc_set_accessible_name(self->button, _("Warnings and notes"));
  self->bar = g_object_new(GTK_TYPE_INFO_BAR, "show-close-button", TRUE, "visible", FALSE, NULL);
  gtk_info_bar_add_child(GTK_INFO_BAR(self->bar), self->first);
  g_signal_connect(self->bar, "response", G_CALLBACK(gtk_widget_hide), NULL);
  gtk_box_append(GTK_BOX(self), self->bar);
  gtk_box_append(GTK_BOX(self), self->progress);
}

GtkWidget *bsc_notices_new(BscPlayback *playback) {
  BscNotices *self = g_object_new(BSC_TYPE_NOTICES, NULL);
  self->playback = g_object_ref(playback);
  self->task = bsc_frame_task_new(GTK_WIDGET(self), catch_up);
  bsc_frame_task_follow(self->task, playback, "moved");
  g_signal_connect_object(playback, "renewed", G_CALLBACK(forget_report), self, G_CONNECT_SWAPPED);
  return GTK_WIDGET(self);
}

GtkWidget *bsc_notices_get_button(BscNotices *self) {
  return self->button;
}
