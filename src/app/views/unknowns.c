/* The unknowns converging, above the numbers that each filter has reached; or their
 * posterior. */
#include "analysis/estimates.h"
#include "app/resources.h"
#include "app/swatch.h"
#include "app/toolkit/snug-scroller.h"
#include "app/views/adopt-button.h"
#include "app/views/job-pane.h"
#include "app/views/table.h"
#include "figures/signals.h"
#include "figures/symbol.h"

typedef struct {
  BscView parent_instance;
  GtkLabel *estimates;
  BscAdoptButton *adopt;
  GtkWidget *numbers;
  BscJobPane *posterior;
  BscFindings *findings;
} BscUnknownsView;
typedef BscViewClass BscUnknownsViewClass;

G_DEFINE_FINAL_TYPE(BscUnknownsView, bsc_unknowns_view, BSC_TYPE_VIEW)

static BscFigure *build(BscView *view, BscScene *scene, GError **error) {
  BscUnknownsView *self = (BscUnknownsView *)view;
  if (bsc_view_is_in_mode(view, "posterior"))
    return bsc_job_pane_build(self->posterior, scene, self->findings, error);
  return bsc_figure_unknowns(scene, error);
}

static char *name_track(const BscTrack *track) {
  g_autofree char *name = bsc_label_markup(track->diverged_label ? track->diverged_label
                                                                 : bsc_track_style(track).label);
  g_autofree char *dot = bsc_swatch_markup(bsc_track_style(track).color, "");
  return g_strdup_printf("%s<b>%s</b>", dot, name);
}

static char *name_signal(const BscScene *scene, size_t signal) {
  g_autofree char *symbol = bsc_signal_symbol(scene->scenario, signal);
  return bsc_label_markup(symbol);
}

/* A line may break between estimates, but not within one. */
static void append_estimate(GString *markup, const char *name, const char *link,
                            const BscTrack *track, size_t signal) {
  g_autofree char *estimate = track->rows > 0 && !track->diverged_label
                                  ? bsc_estimate_describe(track->result, signal, track->rows)
                                  : g_strdup("–");
  g_autofree char *text = g_markup_escape_text(estimate, -1);
  g_string_append_printf(markup, "\u2003 <span allow_breaks='false'>%s%s%s</span>", name, link,
                         text);
}

/* A line for each filter, or for each unknown if those are fewer. */
static char *list_estimates(const BscScene *scene) {
  const size_t unknowns = bsc_scenario_n_listed(scene->scenario, BSC_LIST_UNKNOWN);
  const BscTrack *shown[BSC_MAX_FILTERS];
  size_t filters = 0;
  for (size_t i = 0; i < scene->n_tracks; i++)
    if (!scene->tracks[i].hidden)
      shown[filters++] = &scene->tracks[i];
  const gboolean by_filter = filters <= unknowns;
  GString *markup = g_string_new(NULL);
  for (size_t line = 0; line < MIN(filters, unknowns); line++)
    for (size_t item = 0; item < MAX(filters, unknowns); item++) {
      const BscTrack *track = shown[by_filter ? line : item];
      const size_t signal =
          bsc_scenario_listed(scene->scenario, BSC_LIST_UNKNOWN, by_filter ? item : line);
      g_autofree char *filter = name_track(track), *symbol = name_signal(scene, signal);
      if (item == 0)
        g_string_append_printf(markup, "%s%s", line > 0 ? "\n" : "", by_filter ? filter : symbol);
      append_estimate(markup, by_filter ? symbol : filter, by_filter ? " = " : " ", track, signal);
    }
  /* The bands, and the readout on them, are of two deviations. */
  if (markup->len > 0)
    g_string_append(markup, "\u2003 <span alpha='60%'>(±1σ)</span>");
  return g_string_free(markup, FALSE);
}

static void update(BscView *view, BscScene *scene) {
  GtkLabel *label = ((BscUnknownsView *)view)->estimates;
  g_autofree char *markup = list_estimates(scene);
  if (!g_str_equal(gtk_label_get_label(label), markup))
    gtk_label_set_markup(label, markup);
}

static void show_parts(BscUnknownsView *self) {
  const gboolean over_time = !bsc_view_is_in_mode(BSC_VIEW(self), "posterior");
  gboolean has_figure = FALSE;
  g_object_get(self, "has-figure", &has_figure, NULL);
  gtk_widget_set_visible(self->numbers, over_time && has_figure);
  if (over_time || !has_figure)
    bsc_findings_show(self->findings, NULL);
}

BscPosterior *bsc_unknowns_view_find_posterior(BscView *view, const BscScene *scene) {
  return bsc_job_pane_find_outcome(((BscUnknownsView *)view)->posterior, scene);
}

void bsc_unknowns_view_install_actions(BscView *view, GActionMap *map) {
  bsc_adopt_button_install(((BscUnknownsView *)view)->adopt, bsc_view_get_document(view),
                           bsc_view_get_playback(view), map);
  bsc_view_add_mode_action(view, "unknowns-mode", map);
  bsc_job_pane_install(((BscUnknownsView *)view)->posterior, view, map);
}

static void bsc_unknowns_view_class_init(BscUnknownsViewClass *klass) {
  klass->build = build;
  klass->update = update;
  g_type_ensure(BSC_TYPE_SNUG_SCROLLER);
  g_type_ensure(BSC_TYPE_ADOPT_BUTTON);
  g_type_ensure(BSC_TYPE_FINDINGS);
  g_type_ensure(bsc_posterior_pane_get_type());
  bsc_resources_set_template(GTK_WIDGET_CLASS(klass), "unknowns-view");
  gtk_widget_class_bind_template_child(GTK_WIDGET_CLASS(klass), BscUnknownsView, estimates);
  gtk_widget_class_bind_template_child(GTK_WIDGET_CLASS(klass), BscUnknownsView, adopt);
  gtk_widget_class_bind_template_child(GTK_WIDGET_CLASS(klass), BscUnknownsView, numbers);
  gtk_widget_class_bind_template_child(GTK_WIDGET_CLASS(klass), BscUnknownsView, posterior);
  gtk_widget_class_bind_template_child(GTK_WIDGET_CLASS(klass), BscUnknownsView, findings);
}

static void bsc_unknowns_view_init(BscUnknownsView *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  g_signal_connect(self, "notify::has-figure", G_CALLBACK(show_parts), NULL);
  g_signal_connect(self, "notify::view-mode", G_CALLBACK(show_parts), NULL);
  show_parts(self);
}
