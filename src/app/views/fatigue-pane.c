#include "app/views/fatigue-pane.h"

#include "analysis/fatigue-words.h"
#include "app/panels/rows.h"
#include "app/resources.h"
#include "app/toolkit/job.h"
#include "figures/curves.h"
#include "figures/fatigue.h"
#include "figures/symbol.h"
#include "settings/json.h"

/* A slider that is being dragged starts a run every few frames. */
enum { DELAY_MILLISECONDS = 100 };

struct _BscFatiguePane {
  GtkBox parent_instance;
  GtkLabel *outcome, *notes;
  GtkWidget *form;
  gboolean editing, waiting;
  char *signal; /* the name of the one that is chosen */
  size_t filter;
  BscFatigueRequest ordered;
  char *ordered_settings;
  BscJob *job;
  BscFatigue *fatigue;
  GError *failure;
};

G_DEFINE_FINAL_TYPE(BscFatiguePane, bsc_fatigue_pane, GTK_TYPE_BOX)

enum { PROP_EDITING = 1 };
static guint changed_signal;

static void hold_request(BscFatigueRequest *request) {
  bsc_scenario_ref(request->scenario);
  bsc_dataset_ref(request->dataset);
  if (request->result)
    bsc_result_ref(request->result);
}

static void clear_request(BscFatigueRequest *request) {
  g_clear_pointer(&request->scenario, bsc_scenario_unref);
  g_clear_pointer(&request->dataset, bsc_dataset_unref);
  g_clear_pointer(&request->result, bsc_result_unref);
}

static void free_request(gpointer request) {
  clear_request(request);
  g_free(request);
}

static gpointer work(BscJob *job, gpointer input, GError **error) {
  BscFatigueRequest request = *(const BscFatigueRequest *)input;
  request.cancellable = bsc_job_get_cancellable(job);
  request.progress = bsc_job_report;
  request.progress_data = job;
  return bsc_fatigue_new(&request, error);
}

static void show_outcome(BscFatiguePane *self) {
  g_autofree char *outcome = self->fatigue ? bsc_fatigue_describe(self->fatigue) : NULL;
  g_autoptr(GString) notes = g_string_new(NULL);
  for (guint i = 0; self->fatigue && i < self->fatigue->notes->len; i++)
    g_string_append_printf(notes, "%s%s", i ? " " : "", (char *)self->fatigue->notes->pdata[i]);
  gtk_label_set_text(self->outcome, outcome ? outcome : "");
  gtk_label_set_text(self->notes, notes->str);
  gtk_widget_set_visible(GTK_WIDGET(self->notes), notes->len > 0);
}

static void on_done(gpointer owner, gpointer fatigue, const GError *error) {
  BscFatiguePane *self = owner;
  g_clear_pointer(&self->fatigue, bsc_fatigue_unref);
  self->fatigue = fatigue;
  self->failure = error ? g_error_copy(error) : NULL;
  g_clear_pointer(&self->job, bsc_job_free);
  show_outcome(self);
  g_signal_emit(self, changed_signal, 0);
}

static void on_tick(gpointer owner, double fraction) {
  g_autofree char *text = g_strdup_printf(_("Drawing paths… %.0f %%"), 100 * fraction);
  gtk_label_set_text(((BscFatiguePane *)owner)->outcome, text);
}

static void drop_order(BscFatiguePane *self) {
  g_clear_pointer(&self->job, bsc_job_free);
  g_clear_pointer(&self->ordered_settings, g_free);
  g_clear_error(&self->failure);
  clear_request(&self->ordered);
}

void bsc_fatigue_pane_forget(BscFatiguePane *self) {
  drop_order(self);
  g_clear_pointer(&self->fatigue, bsc_fatigue_unref);
  show_outcome(self);
}

static void order(BscFatiguePane *self, BscFatigueRequest request) {
  static const BscJobClass class = {work, on_done, on_tick, free_request,
                                    (GDestroyNotify)bsc_fatigue_unref};
  JsonNode *entry =
      bsc_value_member(bsc_value_at(bsc_scenario_root(request.scenario), "fatigue"), self->signal)
          .node;
  g_autofree char *settings = entry ? json_to_string(entry, FALSE) : g_strdup("{}");
  if (request.dataset == self->ordered.dataset && request.result == self->ordered.result &&
      request.signal == self->ordered.signal && g_strcmp0(settings, self->ordered_settings) == 0)
    return;
  drop_order(self);
  self->ordered = request;
  self->ordered_settings = g_steal_pointer(&settings);
  hold_request(&self->ordered);
  hold_request(&request);
  self->job = bsc_job_new(&class, g_memdup2(&request, sizeof request), self, DELAY_MILLISECONDS);
}

static size_t choose_signal(BscFatiguePane *self, const BscScene *scene, BscViewChoice *choice) {
  g_autoptr(GArray) signals = bsc_signals_countable(scene);
  g_autoptr(GPtrArray) items = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  for (guint i = 0; i < signals->len; i++)
    g_ptr_array_add(items, bsc_signal_symbol(scene->scenario, g_array_index(signals, size_t, i)));
  const size_t chosen = bsc_view_choice_offer(choice, (const char *const *)items->pdata, 0);
  if (signals->len == 0)
    return BSC_NONE;
  const size_t signal = g_array_index(signals, size_t, chosen);
  if (g_strcmp0(self->signal, scene->model->signals[signal].name) != 0) {
    bsc_fatigue_pane_forget(self);
    g_free(self->signal);
    self->signal = g_strdup(scene->model->signals[signal].name);
    bsc_form_queue_refresh(BSC_FORM(self->form));
  }
  return signal;
}

BscFigure *bsc_fatigue_pane_build(BscFatiguePane *self, BscScene *scene, BscViewChoice *signals,
                                  BscViewChoice *filters, GError **error) {
  const size_t signal = choose_signal(self, scene, signals);
  self->filter = bsc_view_choice_offer_filters(filters, scene);
  if (signal == BSC_NONE) {
    bsc_fatigue_pane_forget(self);
    return bsc_figure_refuse(error, _("No signal is recorded or estimated."));
  }
  const BscTrack *track = scene->n_tracks > 0 ? &scene->tracks[self->filter] : NULL;
  self->waiting = track && !track->ended;
  if (self->waiting) {
    bsc_fatigue_pane_forget(self);
    return bsc_figure_refuse(error, _("The cycles are counted when the run has ended."));
  }
  order(self,
        (BscFatigueRequest){scene->scenario, scene->dataset, track ? track->result : NULL, signal});
  if (self->job && self->fatigue && self->fatigue->result != self->ordered.result) {
    g_clear_pointer(&self->fatigue, bsc_fatigue_unref);
    show_outcome(self);
  }
  if (self->fatigue)
    return bsc_figure_fatigue(self->fatigue, track);
  return bsc_figure_refuse(error, self->failure ? self->failure->message : _("Counting cycles…"));
}

void bsc_fatigue_pane_update(BscFatiguePane *self, const BscScene *scene) {
  if (self->waiting && self->filter < scene->n_tracks && scene->tracks[self->filter].ended)
    g_signal_emit(self, changed_signal, 0);
}

static gboolean edit_listed(const BscChange *change, GError **error) {
  return bsc_json_set(change->document, change->target,
                      json_node_get_boolean(change->value) ? bsc_json_object() : NULL, error);
}

static void strength_row(BscForm *form, const char *path, const char *name) {
  const BscScenario *scenario = bsc_form_scenario(form);
  const size_t signal = bsc_model_find(bsc_scenario_model(scenario), name);
  BscRow row = bsc_rows_describe(form, path);
  row.controls[0].placeholder = NULL;
  row.controls[0].unit = isnan(bsc_fatigue_modulus(scenario, signal))
                             ? bsc_scenario_model(scenario)->signals[signal].unit
                             : "Pa";
  bsc_form_row(form, row);
}

static void describe(BscForm *form, gpointer data) {
  const BscFatiguePane *self = data;
  if (!self->signal || !bsc_rows_find_signal(form, self->signal))
    return;
  const char *path = bsc_form_printf(form, "fatigue.%s", self->signal);
  bsc_form_card(form, "fatigue");
  bsc_rows_setting(form, bsc_form_printf(form, "%s.curve", path));
  const char *strength = bsc_form_printf(form, "%s.strength", path);
  if (bsc_form_value(form, strength).setting)
    strength_row(form, strength, self->signal);
  bsc_rows_members(form, path, "curve strength");
  bsc_form_row(form, (BscRow){.title = _("In the report"),
                              .help = _("Turning this off takes back the settings above"),
                              .controls = {{BSC_CONTROL_SWITCH, path, edit_listed,
                                            .active = bsc_form_value(form, path).node != NULL}}});
}

GtkWidget *bsc_fatigue_pane_attach(BscFatiguePane *self, BscDocument *document) {
  self->form = bsc_form_new(document, describe, self);
  gtk_widget_set_margin_top(self->form, 6);
  return self->form;
}

/* Off screen it holds no run, and does no work. */
static void unmap(GtkWidget *widget) {
  bsc_fatigue_pane_forget(BSC_FATIGUE_PANE(widget));
  GTK_WIDGET_CLASS(bsc_fatigue_pane_parent_class)->unmap(widget);
}

static void map(GtkWidget *widget) {
  GTK_WIDGET_CLASS(bsc_fatigue_pane_parent_class)->map(widget);
  g_signal_emit(widget, changed_signal, 0);
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *editing,
                         G_GNUC_UNUSED GParamSpec *property) {
  g_value_set_boolean(editing, BSC_FATIGUE_PANE(object)->editing);
}

static void set_property(GObject *object, G_GNUC_UNUSED guint id, const GValue *editing,
                         G_GNUC_UNUSED GParamSpec *property) {
  BSC_FATIGUE_PANE(object)->editing = g_value_get_boolean(editing);
}

static void finalize(GObject *object) {
  BscFatiguePane *self = BSC_FATIGUE_PANE(object);
  drop_order(self);
  g_clear_pointer(&self->fatigue, bsc_fatigue_unref);
  g_free(self->signal);
  G_OBJECT_CLASS(bsc_fatigue_pane_parent_class)->finalize(object);
}

static void bsc_fatigue_pane_class_init(BscFatiguePaneClass *klass) {
  GObjectClass *object = G_OBJECT_CLASS(klass);
  object->get_property = get_property;
  object->set_property = set_property;
  object->finalize = finalize;
  g_object_class_install_property(
      object, PROP_EDITING, g_param_spec_boolean("editing", NULL, NULL, FALSE, G_PARAM_READWRITE));
  changed_signal = g_signal_new("changed", BSC_TYPE_FATIGUE_PANE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 0);
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  widget->map = map;
  widget->unmap = unmap;
  bsc_resources_set_template(widget, "fatigue-pane");
  gtk_widget_class_bind_template_child(widget, BscFatiguePane, outcome);
  gtk_widget_class_bind_template_child(widget, BscFatiguePane, notes);
}

static void bsc_fatigue_pane_init(BscFatiguePane *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}
