#include "app/notices.h"

#include "app/resources.h"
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
    const GPtrArray *said = track->ended ? track->result->warnings : track->result->forewarnings;
    for (guint j = 0; !track->hidden && j < said->len; j++)
      add_about(lines, track, said->pdata[j]);
  }
  return errors;
}

/* They say how the record was read, and are no warnings. */
static void add_notes(const BscScene *scene, GPtrArray *lines) {
  for (guint i = 0; scene && i < scene->dataset->notes->len; i++)
    g_ptr_array_add(lines, g_strdup_printf(_("Note: %s"), (char *)scene->dataset->notes->pdata[i]));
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
  const guint errors = collect(self, lines), warnings = lines->len;
  add_notes(scene, lines);
  g_autofree char *text = g_strjoinv("\n\n", (char **)lines->pdata);
  if (g_strcmp0(text, self->shown) == 0)
    return;
  gtk_widget_set_visible(self->bar, errors > 0);
  gtk_widget_set_visible(self->button, lines->len > 0);
  if (lines->len > 0) {
    const gboolean empty = errors == 1 && !self->reported && scene && scene->n_tracks == 0;
    g_autofree char *count = warnings > 0 ? g_strdup_printf("%u", warnings) : g_strdup("");
    gtk_info_bar_set_message_type(GTK_INFO_BAR(self->bar),
                                  empty ? GTK_MESSAGE_INFO : GTK_MESSAGE_ERROR);
    gtk_label_set_text(GTK_LABEL(self->first), lines->pdata[0]);
    gtk_label_set_text(GTK_LABEL(self->all), text);
    adw_button_content_set_label(ADW_BUTTON_CONTENT(self->count), count);
    adw_button_content_set_icon_name(ADW_BUTTON_CONTENT(self->count),
                                     warnings > 0 ? "dialog-warning-symbolic"
                                                  : "dialog-information-symbolic");
    bsc_set_style(self->count, "warning", warnings > 0);
    bsc_set_style(self->count, "dim-label", warnings == 0);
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
  g_free(self->reported);
  g_free(self->shown);
  G_OBJECT_CLASS(bsc_notices_parent_class)->finalize(object);
}

static void bsc_notices_class_init(BscNoticesClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "notices");
  gtk_widget_class_bind_template_child(widget, BscNotices, bar);
  gtk_widget_class_bind_template_child(widget, BscNotices, first);
  gtk_widget_class_bind_template_child(widget, BscNotices, progress);
  gtk_widget_class_bind_template_child(widget, BscNotices, button);
  gtk_widget_class_bind_template_child(widget, BscNotices, count);
  gtk_widget_class_bind_template_child(widget, BscNotices, all);
  gtk_widget_class_bind_template_callback(widget, gtk_widget_hide);
}

static void bsc_notices_init(BscNotices *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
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
