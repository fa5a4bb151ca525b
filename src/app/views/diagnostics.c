/* Whether a filter's errors are as it predicts, with a verdict on each check. */
#include "figures/diagnostics.h"

#include "analysis/modes-verdict.h"
#include "app/resources.h"
#include "app/toolkit/job.h"
#include "app/toolkit/snug-scroller.h"
#include "app/toolkit/widgets.h"
#include "app/views/table.h"
#include "base/error.h"
#include "figures/curves.h"
#include "figures/identifiability.h"
#include "figures/symbol.h"

/* The pages before that of the parameters go by their checks. */
enum { PARAMETERS_PAGE = BSC_CHECK_NIS + 1, N_PAGES, LIVE_MILLISECONDS = 400 };

/* What is found out about a run's parameters. It takes a pass of its own, so that waits until the
 * filters rest, and then serves them all. */
typedef struct {
  GPtrArray *results;           /* NULL while they run */
  size_t rows[BSC_MAX_FILTERS]; /* that each had then, and one more if it had ended */
  BscIdentifiability *identifiability[BSC_MAX_FILTERS]; /* by the filter that answers for it */
  BscIdentification *record;
} Findings;

typedef struct {
  BscResult *result;
  Findings findings;
  BscDiagnostics *diagnostics;
} Examination;

typedef struct {
  BscView parent_instance;
  BscViewChoice *filter_choice;
  GtkWidget *pages, *buttons[N_PAGES], *icons[N_PAGES], *verdicts;
  size_t page;
  size_t filter;
  BscDiagnostics *diagnostics;
  BscFigure *figure;
  Findings findings;
  BscJob *job;
  const BscResult *examined; /* by the job, which keeps it alive */
} BscDiagnosticsView;
typedef BscViewClass BscDiagnosticsViewClass;

G_DEFINE_FINAL_TYPE(BscDiagnosticsView, bsc_diagnostics_view, BSC_TYPE_VIEW)

static size_t page_of(const BscVerdict *verdict) {
  return bsc_check_is_on_parameters(verdict->check) ? PARAMETERS_PAGE
                                                    : MIN(verdict->check, BSC_CHECK_NIS);
}

/* With the signal's symbol in place of its name, as on the charts. */
static char *verdict_markup(const BscScenario *scenario, const BscVerdict *verdict) {
  g_autoptr(GString) text = g_string_new(verdict->message);
  if (verdict->signal != BSC_NONE) {
    g_autofree char *name =
        bsc_verdict_subject(bsc_scenario_model(scenario)->signals[verdict->signal].name);
    g_autofree char *symbol = bsc_signal_symbol(scenario, verdict->signal);
    if (g_str_has_prefix(text->str, name))
      g_string_replace(text, name, symbol, 1);
  }
  return bsc_label_markup(text->str);
}

static void add_verdict(BscDiagnosticsView *self, const BscVerdict *verdict) {
  GtkBox *line = g_object_new(GTK_TYPE_BOX, "spacing", 9, NULL);
  g_autofree char *markup = verdict_markup(self->diagnostics->result->scenario, verdict);
  gtk_box_append(line, bsc_new_verdict_mark(verdict->ok));
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", markup, "use-markup", TRUE, "xalign",
                                  0.0, "wrap", TRUE, "hexpand", TRUE, NULL);
  if (bsc_verdict_is_cause(verdict))
    gtk_widget_add_css_class(label, "heading");
  gtk_box_append(line, label);
  gtk_box_append(GTK_BOX(self->verdicts), GTK_WIDGET(line));
}

/* The root causes head every page. */
static void show_verdicts(BscDiagnosticsView *self) {
  size_t counts[N_PAGES] = {0}, complaints[N_PAGES] = {0};
  bsc_empty_box(self->verdicts);
  for (guint i = 0; self->diagnostics && i < self->diagnostics->verdicts->len; i++) {
    const BscVerdict *verdict = &g_array_index(self->diagnostics->verdicts, BscVerdict, i);
    if (!bsc_verdict_is_cause(verdict) || page_of(verdict) == PARAMETERS_PAGE) {
      counts[page_of(verdict)]++;
      complaints[page_of(verdict)] += !verdict->ok;
    }
    if (bsc_verdict_is_cause(verdict) || page_of(verdict) == self->page)
      add_verdict(self, verdict);
  }
  for (size_t page = 0; page < N_PAGES; page++) {
    bsc_show_verdict_mark(self->icons[page], complaints[page] == 0);
    gtk_widget_set_opacity(self->icons[page], counts[page] > 0);
  }
  gtk_widget_set_visible(self->buttons[PARAMETERS_PAGE],
                         counts[PARAMETERS_PAGE] > 0 || self->page == PARAMETERS_PAGE);
}

static Findings copy_findings(const Findings *findings) {
  Findings copy = *findings;
  copy.results = findings->results ? g_ptr_array_ref(findings->results) : NULL;
  copy.record = findings->record ? bsc_identification_ref(findings->record) : NULL;
  for (size_t i = 0; i < BSC_MAX_FILTERS; i++)
    if (findings->identifiability[i])
      bsc_identifiability_ref(findings->identifiability[i]);
  return copy;
}

static void clear_findings(Findings *findings) {
  g_clear_pointer(&findings->results, g_ptr_array_unref);
  g_clear_pointer(&findings->record, bsc_identification_unref);
  for (size_t i = 0; i < BSC_MAX_FILTERS; i++)
    g_clear_pointer(&findings->identifiability[i], bsc_identifiability_unref);
}

static Examination *examination_new(BscResult *result, const Findings *findings) {
  Examination *examination = g_new(Examination, 1);
  *examination = (Examination){bsc_result_ref(result), copy_findings(findings)};
  return examination;
}

static void free_examination(gpointer data) {
  Examination *examination = data;
  bsc_result_unref(examination->result);
  clear_findings(&examination->findings);
  g_clear_pointer(&examination->diagnostics, bsc_diagnostics_unref);
  g_free(examination);
}

static gpointer examine(BscJob *job, gpointer input, G_GNUC_UNUSED GError **error) {
  const Examination *asked = input;
  GCancellable *cancellable = bsc_job_get_cancellable(job);
  Examination *done = examination_new(asked->result, &asked->findings);
  Findings *findings = &done->findings;
  done->diagnostics = bsc_diagnostics_new(done->result, cancellable);
  if (!done->diagnostics || !findings->results)
    return done;
  const size_t source = bsc_identifiability_source(findings->results, done->result->index);
  if (!findings->identifiability[source])
    findings->identifiability[source] =
        bsc_identifiability_new(findings->results->pdata[source], cancellable);
  bsc_diagnostics_add_identifiability(done->diagnostics, findings->identifiability[source]);
  bsc_diagnostics_add_modes(done->diagnostics, &findings->record, cancellable);
  return done;
}

static void take_examination(gpointer owner, gpointer output, G_GNUC_UNUSED const GError *error) {
  BscDiagnosticsView *self = owner;
  Examination *done = output;
  g_clear_pointer(&self->job, bsc_job_free);
  g_clear_pointer(&self->diagnostics, bsc_diagnostics_unref);
  clear_findings(&self->findings);
  self->diagnostics = g_steal_pointer(&done->diagnostics);
  self->findings = copy_findings(&done->findings);
  free_examination(done);
  bsc_view_rebuild(owner);
}

static gboolean is_at_rest(BscView *view, const BscScene *scene) {
  gboolean ended = TRUE;
  for (size_t i = 0; i < scene->n_tracks; i++)
    ended &= scene->tracks[i].ended;
  return ended || !bsc_playback_is_playing(bsc_view_get_playback(view));
}

static gboolean are_current(const Findings *findings, const BscScene *scene) {
  gboolean current = findings->results && findings->results->len == scene->n_tracks;
  for (size_t i = 0; current && i < scene->n_tracks; i++)
    current = findings->results->pdata[i] == scene->tracks[i].result &&
              findings->rows[i] == scene->tracks[i].rows + (scene->tracks[i].ended ? 1 : 0);
  return current;
}

static void renew_findings(Findings *findings, const BscScene *scene, gboolean at_rest) {
  clear_findings(findings);
  findings->results = at_rest ? bsc_scene_results(scene) : NULL;
  for (size_t i = 0; i < scene->n_tracks; i++)
    findings->rows[i] = scene->tracks[i].rows + (scene->tracks[i].ended ? 1 : 0);
}

/* A run that is still going is examined now and then, and at once when it has ended. */
static void update(BscView *view, BscScene *scene) {
  static const BscJobClass class = {examine, take_examination, NULL, free_examination,
                                    free_examination};
  BscDiagnosticsView *self = (BscDiagnosticsView *)view;
  if (scene->n_tracks == 0)
    return;
  const BscTrack *track = &scene->tracks[self->filter];
  const gboolean same_run = self->diagnostics && self->diagnostics->result == track->result;
  const gboolean at_rest = is_at_rest(view, scene), current = are_current(&self->findings, scene);
  if ((self->job && self->examined == track->result) ||
      (same_run && self->diagnostics->rows >= track->rows && (current || !at_rest)))
    return;
  if (!current)
    renew_findings(&self->findings, scene, at_rest);
  g_clear_pointer(&self->job, bsc_job_free);
  self->examined = track->result;
  self->job = bsc_job_new(&class, examination_new(track->result, &self->findings), self,
                          track->ended ? 0
                          : same_run   ? LIVE_MILLISECONDS
                                       : LIVE_MILLISECONDS / 8);
}

static void forget(BscDiagnosticsView *self) {
  clear_findings(&self->findings);
  g_clear_pointer(&self->job, bsc_job_free);
  g_clear_pointer(&self->diagnostics, bsc_diagnostics_unref);
  g_clear_pointer(&self->figure, bsc_figure_unref);
}

static BscFigure *build(BscView *view, BscScene *scene, GError **error) {
  BscDiagnosticsView *self = (BscDiagnosticsView *)view;
  if (scene->n_tracks == 0) {
    forget(self);
    show_verdicts(self);
    return bsc_figure_refuse(error, _("There is no filter to examine."));
  }
  self->filter = bsc_view_choice_offer_filters(self->filter_choice, scene);
  /* Until a new run has been examined the last one stays, so that the charts do not blink. */
  if (!self->diagnostics || self->diagnostics->result != scene->tracks[self->filter].result)
    return self->figure ? bsc_figure_ref(self->figure)
                        : bsc_figure_refuse(error, _("Examining the run…"));
  show_verdicts(self);
  g_clear_pointer(&self->figure, bsc_figure_unref);
  self->figure =
      self->page == PARAMETERS_PAGE
          ? bsc_figure_identifiability(scene, self->diagnostics, error)
          : bsc_figure_diagnostics(scene, self->diagnostics, (BscCheck)self->page, error);
  return self->figure ? bsc_figure_ref(self->figure) : NULL;
}

static void on_page(GtkWidget *button, BscDiagnosticsView *self) {
  for (size_t page = 0; page < N_PAGES; page++)
    if (button == self->buttons[page] && gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(button)))
      self->page = page;
  bsc_view_rebuild(BSC_VIEW(self));
}

void bsc_diagnostics_view_show(BscView *view, size_t page) {
  g_return_if_fail(page < N_PAGES);
  gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(((BscDiagnosticsView *)view)->buttons[page]),
                               TRUE);
}

/* Verdicts on a run that is gone must not stay beside another. */
static void on_renewed(BscDiagnosticsView *self) {
  if (gtk_widget_get_mapped(GTK_WIDGET(self)) &&
      bsc_playback_get_scene(bsc_view_get_playback(BSC_VIEW(self))))
    return;
  forget(self);
  show_verdicts(self);
}

static void setup(BscView *view) {
  g_signal_connect_object(bsc_view_get_playback(view), "renewed", G_CALLBACK(on_renewed), view,
                          G_CONNECT_SWAPPED);
}

static void dispose(GObject *object) {
  forget((BscDiagnosticsView *)object);
  G_OBJECT_CLASS(bsc_diagnostics_view_parent_class)->dispose(object);
}

static void bsc_diagnostics_view_class_init(BscDiagnosticsViewClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = dispose;
  klass->setup = setup;
  klass->build = build;
  klass->update = update;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  g_type_ensure(BSC_TYPE_SNUG_SCROLLER);
  bsc_resources_set_template(widget, "diagnostics-view");
  gtk_widget_class_bind_template_child(widget, BscDiagnosticsView, filter_choice);
  gtk_widget_class_bind_template_child(widget, BscDiagnosticsView, pages);
  gtk_widget_class_bind_template_child(widget, BscDiagnosticsView, verdicts);
  gtk_widget_class_bind_template_callback(widget, on_page);
}

static void bsc_diagnostics_view_init(BscDiagnosticsView *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  GtkWidget *button = gtk_widget_get_first_child(self->pages);
  for (size_t page = 0; page < N_PAGES; page++, button = gtk_widget_get_next_sibling(button)) {
    self->buttons[page] = button;
    self->icons[page] = gtk_widget_get_first_child(gtk_button_get_child(GTK_BUTTON(button)));
  }
}
