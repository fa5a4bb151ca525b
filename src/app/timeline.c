#include "app/timeline.h"

#include "app/resources.h"
#include "app/swatch.h"
#include "app/timeline-marks.h"
#include "app/toolkit/frame-task.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "settings/json.h"

#include <adwaita.h>
#include <math.h>
#include <string.h>

enum {
  LEAST_SCALE = 150,
  EDGE = 8,
  LEAST_HEIGHT = 38,
  LONGEST_NAME = 24,
  N_ITEMS = 1 + BSC_MAX_FILTERS
};

struct _BscTimelineBar {
  GtkWidget parent_instance;
  BscDocument *document;
  BscPlayback *playback;
  GtkWidget *chips[BSC_MAX_FILTERS];
  GtkWidget *caption, *scale, *clock;
  gboolean hides_scores;
  /* Of the caption and each chip. They only grow during a run, so that changing scores do not shake
   * the timeline. */
  int widths[N_ITEMS];
};

G_DEFINE_FINAL_TYPE(BscTimelineBar, bsc_timeline_bar, GTK_TYPE_WIDGET)

/* A held-out signal is the fairest judge, and a likelihood is all that is left without a truth. */
static BscMeasure headline(const BscScene *scene) {
  if (bsc_scenario_n_listed(scene->scenario, BSC_LIST_HELD_OUT) > 0)
    return BSC_MEASURE_HELD_OUT_ERROR;
  for (size_t i = 0; i < scene->n_tracks; i++)
    if (!isnan(scene->tracks[i].measures[BSC_MEASURE_STATE_ERROR]))
      return BSC_MEASURE_STATE_ERROR;
  return scene->dataset->truth[0] && scene->n_tracks > 0 && !scene->tracks[0].ended
             ? BSC_MEASURE_STATE_ERROR
             : BSC_MEASURE_LOG_LIKELIHOOD;
}

static char *describe_score(const BscTrack *track, BscMeasure measure) {
  if (track->ended && track->result->failure)
    return g_strdup(_("diverged"));
  /* Relative to a signal that has hardly moved yet, any error is astronomical. */
  if (measure != BSC_MEASURE_LOG_LIKELIHOOD && track->measures[measure] >= 10)
    return g_strdup("> 999 %");
  return bsc_measure_format(measure, track->measures[measure]);
}

static void show_chip(GtkWidget *chip, const BscTrack *track, BscMeasure measure) {
  const BscStyle style = bsc_track_style(track);
  g_autofree char *start =
      g_utf8_substring(style.label, 0, MIN(g_utf8_strlen(style.label, -1), LONGEST_NAME));
  g_autofree char *shortened = g_strconcat(start, g_str_equal(start, style.label) ? "" : "…", NULL);
  g_autofree char *score = describe_score(track, measure);
  g_autofree char *name =
      bsc_swatch_markup(track->hidden ? BSC_COLOR_FRAME : style.color, shortened);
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
  const size_t shown = scene && !self->hides_scores ? scene->n_tracks : 0;
  gtk_widget_set_visible(self->caption, shown > 0);
  if (shown > 0) {
    g_autofree char *caption = g_markup_escape_text(_(bsc_measures[headline(scene)].label), -1);
    bsc_update_markup(self->caption, caption);
  }
  for (size_t i = 0; i < BSC_MAX_FILTERS; i++) {
    gtk_widget_set_visible(self->chips[i], i < shown);
    if (i < shown)
      show_chip(self->chips[i], &scene->tracks[i], headline(scene));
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

static GtkWidget *item_at(const BscTimelineBar *self, size_t index) {
  return index == 0 ? self->caption : self->chips[index - 1];
}

static int natural_size(GtkWidget *widget, GtkOrientation orientation) {
  int natural = 0;
  gtk_widget_measure(widget, orientation, -1, NULL, &natural, NULL, NULL);
  return natural;
}

static int line_height(const BscTimelineBar *self) {
  return MAX(natural_size(self->chips[0], GTK_ORIENTATION_VERTICAL),
             natural_size(self->caption, GTK_ORIENTATION_VERTICAL));
}

static int timeline_width(const BscTimelineBar *self) {
  int least = 0;
  gtk_widget_measure(self->scale, GTK_ORIENTATION_HORIZONTAL, -1, &least, NULL, NULL, NULL);
  return MAX(least, LEAST_SCALE) + natural_size(self->clock, GTK_ORIENTATION_HORIZONTAL);
}

/* The scores go on in further lines rather than be cut off. Returns the size that they take. */
static GtkAllocation flow(BscTimelineBar *self, int width, GtkAllocation places[N_ITEMS]) {
  const int room = width - timeline_width(self), line = line_height(self);
  GtkAllocation all = {0}, next = {EDGE, 0, 0, line};
  for (size_t i = 0; i < N_ITEMS && gtk_widget_get_visible(item_at(self, i)); i++) {
    next.width = self->widths[i] =
        MAX(self->widths[i], natural_size(item_at(self, i), GTK_ORIENTATION_HORIZONTAL));
    if (i > 0 && next.x + next.width > room)
      next = (GtkAllocation){EDGE, next.y + line, next.width, line};
    places[i] = next;
    next.x += next.width;
    all = (GtkAllocation){0, 0, MAX(all.width, next.x), next.y + line};
  }
  return all;
}

static GtkSizeRequestMode get_request_mode(G_GNUC_UNUSED GtkWidget *widget) {
  return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH;
}

static void measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                    int *natural, G_GNUC_UNUSED int *minimum_baseline,
                    G_GNUC_UNUSED int *natural_baseline) {
  BscTimelineBar *self = BSC_TIMELINE_BAR(widget);
  GtkAllocation places[N_ITEMS];
  if (orientation == GTK_ORIENTATION_HORIZONTAL)
    *minimum = flow(self, 0, places).width + timeline_width(self);
  else
    *minimum =
        MAX(MAX(LEAST_HEIGHT, flow(self, for_size < 0 ? G_MAXINT : for_size, places).height),
            MAX(natural_size(self->scale, orientation), natural_size(self->clock, orientation)));
  *natural = *minimum;
}

static void allocate(GtkWidget *widget, int width, int height, G_GNUC_UNUSED int baseline) {
  BscTimelineBar *self = BSC_TIMELINE_BAR(widget);
  GtkAllocation places[N_ITEMS] = {0};
  const GtkAllocation scores = flow(self, width, places);
  const int clock = natural_size(self->clock, GTK_ORIENTATION_HORIZONTAL);
  for (size_t i = 0; i < N_ITEMS && gtk_widget_get_visible(item_at(self, i)); i++) {
    places[i].y += (height - scores.height) / 2;
    gtk_widget_size_allocate(item_at(self, i), &places[i], -1);
  }
  gtk_widget_size_allocate(
      self->scale, &(GtkAllocation){scores.width, 0, width - scores.width - clock, height}, -1);
  gtk_widget_size_allocate(self->clock, &(GtkAllocation){width - clock, 0, clock, height}, -1);
}

static void forget_widths(BscTimelineBar *self) {
  memset(self->widths, 0, sizeof self->widths);
  gtk_widget_queue_resize(GTK_WIDGET(self));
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
  GTK_WIDGET_CLASS(klass)->get_request_mode = get_request_mode;
  GTK_WIDGET_CLASS(klass)->measure = measure;
  GTK_WIDGET_CLASS(klass)->size_allocate = allocate;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  g_type_ensure(BSC_TYPE_MARKED_SCALE);
  bsc_resources_set_template(widget, "timeline");
  gtk_widget_class_bind_template_child(widget, BscTimelineBar, caption);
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
    gtk_widget_insert_before(self->chips[i], GTK_WIDGET(self), self->scale);
  }
}

GtkWidget *bsc_timeline_bar_new(BscDocument *document, BscPlayback *playback) {
  BscTimelineBar *self = g_object_new(BSC_TYPE_TIMELINE_BAR, NULL);
  self->document = g_object_ref(document);
  self->playback = g_object_ref(playback);
  bsc_marked_scale_follow(BSC_MARKED_SCALE(self->scale), playback);
  g_signal_connect_object(playback, "opened", G_CALLBACK(forget_widths), self, G_CONNECT_SWAPPED);
  BscFrameTask *task = bsc_frame_task_new(GTK_WIDGET(self), catch_up);
  bsc_frame_task_follow(task, playback, "moved");
  bsc_frame_task_follow(task, adw_style_manager_get_default(), "notify::dark");
  return GTK_WIDGET(self);
}

void bsc_timeline_bar_show_scores(BscTimelineBar *self, gboolean shown) {
  self->hides_scores = !shown;
  forget_widths(self);
  catch_up(GTK_WIDGET(self));
}
