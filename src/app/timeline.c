#include "app/timeline.h"

#include "app/resources.h"
#include "app/swatch.h"
#include "app/timeline-marks.h"
#include "app/toolkit/frame-task.h"
#include "base/error.h"
#include "settings/json.h"

#include <adwaita.h>
#include <math.h>

enum { LEAST_SCALE = 150, WIDTH_STEP = 48 };

struct _BscTimelineBar {
  GtkWidget parent_instance;
  BscDocument *document;
  BscPlayback *playback;
  GtkWidget *chips[BSC_MAX_FILTERS];
  GtkWidget *legend, *chip_box, *scale, *clock;
  int legend_width; /* with slack, so that changing scores do not shake the timeline */
};

G_DEFINE_FINAL_TYPE(BscTimelineBar, bsc_timeline_bar, GTK_TYPE_WIDGET)

/* A held-out signal is the fairest judge, and a likelihood is all that is left without a truth. */
static BscMeasure headline(const BscTrack *track) {
  if (!isnan(track->measures[BSC_MEASURE_HELD_OUT_ERROR]))
    return BSC_MEASURE_HELD_OUT_ERROR;
  return isnan(track->measures[BSC_MEASURE_STATE_ERROR]) ? BSC_MEASURE_LOG_LIKELIHOOD
                                                         : BSC_MEASURE_STATE_ERROR;
}

static char *describe_score(const BscTrack *track, BscMeasure measure) {
  if (track->ended && track->result->failure)
    return g_strdup(_("diverged"));
  /* Relative to a signal that has hardly moved yet, any error is astronomical. */
  if (measure != BSC_MEASURE_LOG_LIKELIHOOD && track->measures[measure] >= 10)
    return g_strdup("> 999 %");
  g_autofree char *score = bsc_measure_format(measure, track->measures[measure]);
  const gboolean bare = measure == BSC_MEASURE_LOG_LIKELIHOOD && !isnan(track->measures[measure]);
  return g_strconcat(bare ? "ln L " : "", score, NULL);
}

static void show_chip(GtkWidget *chip, const BscTrack *track) {
  const BscStyle style = bsc_track_style(track);
  const BscMeasure measure = headline(track);
  g_autofree char *score = describe_score(track, measure);
  g_autofree char *name =
      bsc_swatch_markup(track->hidden ? BSC_COLOR_FRAME : style.color, style.label);
  g_autofree char *escaped = g_markup_escape_text(score, -1);
  g_autofree char *markup = g_strdup_printf(
      "<span strikethrough='%s'>%s</span> <span weight='normal' font_features='tnum'>%s</span>",
      track->hidden ? "true" : "false", name, escaped);
  GtkLabel *label = GTK_LABEL(gtk_button_get_child(GTK_BUTTON(chip)));
  if (g_str_equal(markup, gtk_label_get_label(label)))
    return;
  gtk_label_set_markup(label, markup);
  g_autofree char *tooltip =
      g_strdup_printf(track->hidden ? _("%s: %s. Click to show this filter.")
                                    : _("%s: %s. Click to hide this filter."),
                      _(bsc_measures[measure].label), score);
  gtk_widget_set_tooltip_text(chip, tooltip);
}

static void show_time(BscTimelineBar *self, const BscScene *scene) {
  const BscDataset *dataset = scene->dataset;
  const size_t last = dataset->rows - 1;
  size_t filtered = 0;
  for (size_t i = 0; i < scene->n_tracks; i++)
    filtered = MAX(filtered, scene->tracks[i].rows);
  GtkRange *range = GTK_RANGE(self->scale);
  if (gtk_adjustment_get_upper(gtk_range_get_adjustment(range)) != (double)MAX(last, 1)) {
    gtk_range_set_range(range, 0, (double)MAX(last, 1));
    gtk_range_set_increments(range, 1, ceil((double)dataset->rows / 20));
  }
  gtk_range_set_fill_level(range, (double)filtered);
  gtk_range_set_value(range, (double)scene->cursor);

  const int digits = (int)fmin(fmax(ceil(-log10(dataset->timeline->sampling.dt) - 1e-6), 0), 9);
  g_autofree char *now = g_strdup_printf(_("%.*f s"), digits, dataset->time[scene->cursor]);
  g_autofree char *end = g_strdup_printf(_("%.*f s"), digits, dataset->time[last]);
  gtk_inscription_set_min_chars(GTK_INSCRIPTION(self->clock), (guint)g_utf8_strlen(end, -1) + 1);
  gtk_inscription_set_text(GTK_INSCRIPTION(self->clock), now);
}

static void catch_up(GtkWidget *widget) {
  BscTimelineBar *self = BSC_TIMELINE_BAR(widget);
  const BscScene *scene = bsc_playback_get_scene(self->playback);
  for (size_t i = 0; i < BSC_MAX_FILTERS; i++) {
    gtk_widget_set_visible(self->chips[i], scene && i < scene->n_tracks);
    if (scene && i < scene->n_tracks)
      show_chip(self->chips[i], &scene->tracks[i]);
  }
  gtk_widget_set_sensitive(self->scale, scene != NULL);
  if (scene)
    show_time(self, scene);
  else
    gtk_inscription_set_text(GTK_INSCRIPTION(self->clock), "");
}

static void toggle_filter(GtkWidget *chip, BscTimelineBar *self) {
  const BscScenario *scenario = bsc_document_get_scenario(self->document);
  for (size_t i = 0; i < bsc_scenario_n_filters(scenario); i++) {
    if (self->chips[i] != chip)
      continue;
    const gboolean hidden = bsc_scenario_filter(scenario, i)->hidden;
    g_autofree char *path = g_strdup_printf("filters.%zu.hidden", i);
    bsc_document_set(self->document, path,
                     hidden ? NULL : json_node_init_boolean(json_node_alloc(), TRUE), NULL, NULL);
    return;
  }
}

static gboolean on_dragged(BscTimelineBar *self, G_GNUC_UNUSED GtkScrollType scroll, double row) {
  const double last = gtk_adjustment_get_upper(gtk_range_get_adjustment(GTK_RANGE(self->scale)));
  bsc_playback_seek(self->playback, (size_t)round(CLAMP(row, 0, last)));
  return TRUE;
}

static void measure(GtkWidget *widget, GtkOrientation orientation, G_GNUC_UNUSED int for_size,
                    int *minimum, int *natural, G_GNUC_UNUSED int *minimum_baseline,
                    G_GNUC_UNUSED int *natural_baseline) {
  *minimum = orientation == GTK_ORIENTATION_HORIZONTAL ? LEAST_SCALE : 38;
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child)) {
    int least;
    gtk_widget_measure(child, orientation, -1, &least, NULL, NULL, NULL);
    *minimum = orientation == GTK_ORIENTATION_HORIZONTAL ? *minimum + least : MAX(*minimum, least);
  }
  *natural = *minimum;
}

static void allocate(GtkWidget *widget, int width, int height, G_GNUC_UNUSED int baseline) {
  BscTimelineBar *self = BSC_TIMELINE_BAR(widget);
  int least, wanted, clock;
  gtk_widget_measure(self->legend, GTK_ORIENTATION_HORIZONTAL, -1, &least, &wanted, NULL, NULL);
  gtk_widget_measure(self->clock, GTK_ORIENTATION_HORIZONTAL, -1, &clock, NULL, NULL, NULL);
  if (wanted > self->legend_width || wanted < self->legend_width - 2 * WIDTH_STEP)
    self->legend_width = wanted + WIDTH_STEP / 2;
  const int legend = MAX(MIN(self->legend_width, width - clock - LEAST_SCALE), least);
  gtk_widget_size_allocate(self->legend, &(GtkAllocation){0, 0, legend, height}, -1);
  gtk_widget_size_allocate(self->scale, &(GtkAllocation){legend, 0, width - legend - clock, height},
                           -1);
  gtk_widget_size_allocate(self->clock, &(GtkAllocation){width - clock, 0, clock, height}, -1);
}

static void dispose(GObject *object) {
  for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(object)));)
    gtk_widget_unparent(child);
  G_OBJECT_CLASS(bsc_timeline_bar_parent_class)->dispose(object);
}

static void finalize(GObject *object) {
  g_object_unref(BSC_TIMELINE_BAR(object)->document);
  g_object_unref(BSC_TIMELINE_BAR(object)->playback);
  G_OBJECT_CLASS(bsc_timeline_bar_parent_class)->finalize(object);
}

static void bsc_timeline_bar_class_init(BscTimelineBarClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  G_OBJECT_CLASS(klass)->dispose = dispose;
  GTK_WIDGET_CLASS(klass)->measure = measure;
  GTK_WIDGET_CLASS(klass)->size_allocate = allocate;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  g_type_ensure(BSC_TYPE_MARKED_SCALE);
  bsc_resources_set_template(widget, "timeline");
  gtk_widget_class_bind_template_child(widget, BscTimelineBar, legend);
  gtk_widget_class_bind_template_child(widget, BscTimelineBar, chip_box);
  gtk_widget_class_bind_template_child(widget, BscTimelineBar, scale);
  gtk_widget_class_bind_template_child(widget, BscTimelineBar, clock);
  gtk_widget_class_bind_template_callback(widget, on_dragged);
}

static void bsc_timeline_bar_init(BscTimelineBar *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  for (size_t i = 0; i < BSC_MAX_FILTERS; i++) {
    self->chips[i] = g_object_new(GTK_TYPE_BUTTON, "child", gtk_label_new(NULL), "has-frame", FALSE,
                                  "valign", GTK_ALIGN_CENTER, "visible", FALSE, NULL);
    gtk_widget_add_css_class(gtk_button_get_child(GTK_BUTTON(self->chips[i])), "caption-heading");
    g_signal_connect(self->chips[i], "clicked", G_CALLBACK(toggle_filter), self);
    gtk_box_append(GTK_BOX(self->chip_box), self->chips[i]);
  }
}

GtkWidget *bsc_timeline_bar_new(BscDocument *document, BscPlayback *playback) {
  BscTimelineBar *self = g_object_new(BSC_TYPE_TIMELINE_BAR, NULL);
  self->document = g_object_ref(document);
  self->playback = g_object_ref(playback);
  bsc_marked_scale_follow(BSC_MARKED_SCALE(self->scale), playback);
  BscFrameTask *task = bsc_frame_task_new(GTK_WIDGET(self), catch_up);
  bsc_frame_task_follow(task, playback, "moved");
  bsc_frame_task_follow(task, adw_style_manager_get_default(), "notify::dark");
  return GTK_WIDGET(self);
}

void bsc_timeline_bar_show_scores(BscTimelineBar *self, gboolean shown) {
  gtk_widget_set_visible(self->legend, shown);
}
