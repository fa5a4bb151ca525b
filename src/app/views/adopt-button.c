#include "app/views/adopt-button.h"

#include "analysis/adoption.h"
#include "app/resources.h"
#include "app/toolkit/actions.h"
#include "app/toolkit/chooser.h"
#include "app/toolkit/job.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "figures/symbol.h"

enum { MOST_DOUBTS = 4 };

struct _BscAdoptButton {
  AdwBin parent_instance;
  AdwSplitButton *button;
  GMenu *filters;
  BscDocument *document;
  BscPlayback *playback;
  GActionMap *actions; /* weak */
  char *wanted;        /* while the run is awaited: a filter's name, or "" for the likeliest */
  BscJob *job;
  BscAdoption *adoption; /* while the user is asked */
  AdwToast *toast;       /* weak */
  char *source;          /* its filter's label */
};

G_DEFINE_FINAL_TYPE(BscAdoptButton, bsc_adopt_button, ADW_TYPE_BIN)

typedef struct {
  BscScenario *scenario;
  BscResult *result;
} Order;

static void free_order(gpointer data) {
  Order *order = data;
  bsc_scenario_unref(order->scenario);
  bsc_result_unref(order->result);
  g_free(order);
}

static void show_state(BscAdoptButton *self) {
  const BscScenario *scenario = bsc_document_get_scenario(self->document);
  const gboolean applies = bsc_adoption_applies(scenario) && bsc_scenario_n_filters(scenario) > 0;
  const gboolean busy = self->wanted || self->job;
  gtk_widget_set_visible(GTK_WIDGET(self), applies);
  adw_split_button_set_label(self->button, busy ? _("Checking…") : _("Adopt"));
  if (!self->actions)
    return;
  bsc_action_enable(self->actions, "adopt", applies && !busy);
  bsc_action_enable(self->actions, "adopt-from", applies && !busy);
}

static void abandon(BscAdoptButton *self) {
  g_clear_pointer(&self->wanted, g_free);
  g_clear_pointer(&self->job, bsc_job_free);
  g_clear_pointer(&self->adoption, bsc_adoption_free);
}

static void on_changed(BscAdoptButton *self) {
  const BscScenario *scenario = bsc_document_get_scenario(self->document);
  abandon(self);
  g_menu_remove_all(self->filters);
  for (size_t i = 0; i < bsc_scenario_n_filters(scenario); i++)
    bsc_menu_add_item(self->filters, bsc_filter_label(scenario, i), "win.adopt-from",
                      bsc_scenario_filter_name(scenario, i));
  show_state(self);
}

static void forget_toast(BscAdoptButton *self) {
  g_clear_weak_pointer(&self->toast);
}

/* In another view it would cover what it points to. */
static void dismiss_toast(BscAdoptButton *self) {
  if (self->toast)
    adw_toast_dismiss(self->toast);
}

static void take(BscAdoptButton *self) {
  g_autoptr(BscAdoption) adoption = g_steal_pointer(&self->adoption);
  g_autofree char *title =
      g_markup_printf_escaped(_("The model now holds the estimates of %s"), self->source);
  bsc_document_replace(self->document, adoption->scenario, NULL);
  GtkWidget *overlay = gtk_widget_get_ancestor(GTK_WIDGET(self), ADW_TYPE_TOAST_OVERLAY);
  AdwToast *toast = g_object_new(ADW_TYPE_TOAST, "title", title, "button-label", _("Validate"),
                                 "timeout", 8, NULL);
  adw_toast_set_detailed_action_name(toast, "win.model-mode::validate");
  dismiss_toast(self);
  g_set_weak_pointer(&self->toast, toast);
  g_signal_connect_object(toast, "dismissed", G_CALLBACK(forget_toast), self, G_CONNECT_SWAPPED);
  adw_toast_overlay_add_toast(ADW_TOAST_OVERLAY(overlay), toast);
}

static void on_answer(BscAdoptButton *self, const char *response) {
  if (self->adoption && g_str_equal(response, "adopt"))
    take(self);
  g_clear_pointer(&self->adoption, bsc_adoption_free);
}

static void ask(BscAdoptButton *self) {
  const GPtrArray *doubts = self->adoption->doubts;
  g_autoptr(GtkBuilder) builder = bsc_resources_build("adopt-prompt");
  GtkWidget *dialog = GTK_WIDGET(gtk_builder_get_object(builder, "dialog"));
  GtkWidget *list = GTK_WIDGET(gtk_builder_get_object(builder, "doubts"));
  for (guint i = 0; i < MIN(doubts->len, MOST_DOUBTS); i++) {
    g_autofree char *sentence = g_ascii_isalpha(((char *)doubts->pdata[i])[1])
                                    ? bsc_as_sentence(doubts->pdata[i])
                                    : g_strdup(doubts->pdata[i]);
    GtkWidget *line = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 9);
    gtk_box_append(GTK_BOX(line), bsc_new_verdict_mark(FALSE));
    bsc_append_paragraph(line, sentence, NULL);
    gtk_box_append(GTK_BOX(list), line);
  }
  if (doubts->len > MOST_DOUBTS)
    bsc_append_paragraph(list, BSC_KEY(_("Further doubts: %u"), doubts->len - MOST_DOUBTS),
                         "dim-label");
  bsc_allow_long_heading(dialog);
  gtk_window_set_transient_for(GTK_WINDOW(dialog),
                               GTK_WINDOW(gtk_widget_get_root(GTK_WIDGET(self))));
  g_signal_connect_object(dialog, "response", G_CALLBACK(on_answer), self, G_CONNECT_SWAPPED);
  gtk_window_present(GTK_WINDOW(dialog));
}

static gpointer work(BscJob *job, gpointer input, GError **error) {
  const Order *order = input;
  return bsc_adoption_new(order->scenario, order->result, bsc_job_get_cancellable(job), error);
}

static void on_done(gpointer owner, gpointer adoption, const GError *error) {
  BscAdoptButton *self = owner;
  self->adoption = adoption;
  if (!adoption)
    bsc_show_error(GTK_WIDGET(self), _("Nothing Was Adopted"), error->message);
  g_clear_pointer(&self->job, bsc_job_free);
  show_state(self);
  if (adoption)
    (self->adoption->doubts->len > 0 ? ask : take)(self);
}

/* NULL until every filter in question has ended. With none that finished, it is one that failed. */
static BscResult *find_result(const BscScene *scene, const char *name) {
  g_autoptr(GPtrArray) candidates = g_ptr_array_new();
  gboolean any_shown = FALSE;
  for (size_t i = 0; i < scene->n_tracks; i++)
    any_shown |= !scene->tracks[i].hidden;
  for (size_t i = 0; i < scene->n_tracks; i++) {
    const BscTrack *track = &scene->tracks[i];
    if (*name ? !g_str_equal(track->result->name, name) : track->hidden && any_shown)
      continue;
    if (!track->ended)
      return NULL;
    g_ptr_array_add(candidates, track->result);
  }
  const size_t best = bsc_adoption_choose(candidates);
  return candidates->len > 0 ? candidates->pdata[best == BSC_NONE ? 0 : best] : NULL;
}

static void on_moved(BscAdoptButton *self) {
  static const BscJobClass class = {work, on_done, NULL, free_order,
                                    (GDestroyNotify)bsc_adoption_free};
  const BscRunnerPhase phase = bsc_playback_get_phase(self->playback);
  const BscScene *scene = bsc_playback_get_scene(self->playback);
  if (!self->wanted || phase == BSC_RUNNER_LOADING)
    return;
  BscResult *result = scene ? find_result(scene, self->wanted) : NULL;
  if (!result && scene && phase != BSC_RUNNER_STOPPED)
    return;
  g_clear_pointer(&self->wanted, g_free);
  if (result) {
    Order *order = g_new(Order, 1);
    *order = (Order){bsc_scenario_ref(bsc_document_get_scenario(self->document)),
                     bsc_result_ref(result)};
    g_free(self->source);
    self->source = g_strdup(bsc_filter_label(result->scenario, result->index));
    self->job = bsc_job_new(&class, order, self, 0);
  }
  show_state(self);
}

static void request(BscAdoptButton *self, const char *name) {
  abandon(self);
  if (bsc_playback_get_phase(self->playback) == BSC_RUNNER_STOPPED)
    bsc_playback_restart(self->playback);
  bsc_playback_seek(self->playback, BSC_ALL_ROWS);
  self->wanted = g_strdup(name);
  show_state(self);
  on_moved(self);
}

static void adopt(BscAdoptButton *self) {
  request(self, "");
}

static void adopt_from(BscAdoptButton *self, GVariant *name) {
  request(self, g_variant_get_string(name, NULL));
}

void bsc_adopt_button_install(BscAdoptButton *self, BscDocument *document, BscPlayback *playback,
                              GActionMap *map) {
  static const BscAction actions[] = {
      {"adopt", G_CALLBACK(adopt)}, {"adopt-from", G_CALLBACK(adopt_from), "s"}, {0}};
  self->document = g_object_ref(document);
  self->playback = g_object_ref(playback);
  g_set_weak_pointer(&self->actions, map);
  bsc_actions_add(map, actions, self);
  g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(playback, "moved", G_CALLBACK(on_moved), self, G_CONNECT_SWAPPED);
  on_changed(self);
}

static void dispose(GObject *object) {
  BscAdoptButton *self = BSC_ADOPT_BUTTON(object);
  abandon(self);
  if (self->document) {
    g_signal_handlers_disconnect_by_data(self->document, self);
    g_signal_handlers_disconnect_by_data(self->playback, self);
  }
  forget_toast(self);
  g_clear_weak_pointer(&self->actions);
  g_clear_pointer(&self->source, g_free);
  g_clear_object(&self->filters);
  g_clear_object(&self->document);
  g_clear_object(&self->playback);
  G_OBJECT_CLASS(bsc_adopt_button_parent_class)->dispose(object);
}

static void bsc_adopt_button_class_init(BscAdoptButtonClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = dispose;
}

static void bsc_adopt_button_init(BscAdoptButton *self) {
  g_signal_connect(self, "unmap", G_CALLBACK(dismiss_toast), NULL);
  self->filters = g_menu_new();
  self->button = g_object_new(ADW_TYPE_SPLIT_BUTTON, "label", _("Adopt"), "action-name",
                              "win.adopt", "menu-model", self->filters, "tooltip-text",
                              _("Write the likeliest filter’s final estimates into the model"),
                              "dropdown-tooltip", _("Adopt the estimates of one filter"), NULL);
  adw_bin_set_child(ADW_BIN(self), GTK_WIDGET(self->button));
}
