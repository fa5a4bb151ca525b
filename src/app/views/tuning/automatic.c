#include "app/toolkit/actions.h"
#include "app/toolkit/widgets.h"
#include "app/views/tuning/parts.h"
#include "base/error.h"
#include "settings/json.h"
#include "tuning/tune.h"

static gpointer tune(const BscTuningTask *task, gpointer options, GError **error) {
  return bsc_tune(task, options, error);
}

static void show_progress(gpointer owner, double fraction) {
  gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(BSC_TUNING_VIEW(owner)->progress_bar), fraction);
}

static char *summarise(const BscTuning *tuning) {
  if (tuning->after->len == 0)
    return g_strdup(_("There is nothing to tune: every entry that this method changes is locked."));
  GString *text = g_string_new(NULL);
  g_string_printf(text, ngettext("Tuned in %zu run.", "Tuned in %zu runs.", tuning->runs),
                  tuning->runs);
  for (guint i = 0; i < tuning->notes->len; i++)
    g_string_append_printf(text, " %s", (const char *)tuning->notes->pdata[i]);
  return g_string_free(text, FALSE);
}

static void finish(gpointer owner, gpointer output, const GError *error) {
  BscTuningView *self = owner;
  g_autoptr(BscTuning) tuning = output;
  g_autofree char *message = tuning ? summarise(tuning) : bsc_as_sentence(error->message);
  g_clear_pointer(&self->search, bsc_job_free);
  if (tuning)
    bsc_tuning_view_edit(self, bsc_scenario_ref(tuning->scenario), NULL, FALSE);
  bsc_tuning_view_say(self, message);
  bsc_automatic_update(self);
}

static void start(G_GNUC_UNUSED GSimpleAction *action, GVariant *method, gpointer data) {
  static const BscJobClass class = {NULL, finish, show_progress, g_free,
                                    (GDestroyNotify)bsc_tuning_free};
  BscTuningView *self = data;
  BscPlayback *playback = bsc_view_get_playback(BSC_VIEW(self));
  const BscScene *scene = bsc_playback_get_scene(playback);
  if (self->search)
    return;
  if (!scene || self->filter >= scene->n_tracks ||
      bsc_playback_get_phase(playback) == BSC_RUNNER_LOADING) {
    bsc_tuning_view_say(self, _("Tuning needs a filter, and a record that has been read."));
    return;
  }
  BscTuneOptions *options = g_new0(BscTuneOptions, 1);
  options->method = (BscMethod)g_variant_get_int32(method);
  const BscTuningTask task = {bsc_tuning_view_scenario(self), scene->dataset, self->filter};
  self->search = bsc_tuning_job_new(tune, &class, &task, options, self, 0);
  show_progress(self, 0);
  bsc_tuning_view_say(self, NULL);
  bsc_automatic_update(self);
}

static void cancel(G_GNUC_UNUSED GSimpleAction *action, G_GNUC_UNUSED GVariant *none,
                   gpointer data) {
  BscTuningView *self = data;
  g_clear_pointer(&self->search, bsc_job_free);
  bsc_automatic_update(self);
}

static char *path_of(const BscTuningView *self, const char *action) {
  return g_str_equal(action, "matching") ? g_strdup_printf("filters.%zu.matching", self->filter)
                                         : g_strconcat("tuning.", action, NULL);
}

static void choose(GSimpleAction *action, GVariant *value, gpointer data) {
  BscTuningView *self = data;
  g_autofree char *path = path_of(self, g_action_get_name(G_ACTION(action)));
  g_autoptr(GError) error = NULL;
  JsonNode *node = g_variant_is_of_type(value, G_VARIANT_TYPE_DOUBLE)
                       ? bsc_json_number(g_variant_get_double(value))
                       : bsc_json_text(g_variant_get_string(value, NULL));
  BscScenario *edited = bsc_scenario_with(bsc_tuning_view_scenario(self), path, node, &error);
  bsc_tuning_view_edit(self, edited, error, FALSE);
}

static void set_state(const BscTuningView *self, const char *name, GVariant *state,
                      gboolean enabled) {
  GSimpleAction *action =
      G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self->actions), name));
  g_simple_action_set_state(action, state);
  g_simple_action_set_enabled(action, enabled);
}

void bsc_automatic_update(BscTuningView *self) {
  const BscScenario *scenario = bsc_tuning_view_scenario(self);
  const BscValue root = bsc_scenario_root(scenario);
  const gboolean held_out = bsc_scenario_objective(scenario) == BSC_OBJECTIVE_HELD_OUT;
  const char *matching =
      self->filter < bsc_scenario_n_filters(scenario)
          ? bsc_value_text(bsc_scenario_filter(scenario, self->filter), "matching")
          : NULL;
  set_state(self, "objective", g_variant_new_string(held_out ? "held-out" : "likelihood"), TRUE);
  set_state(self, "fit", g_variant_new_double(bsc_value_number(root, "tuning.fit")), TRUE);
  set_state(self, "matching", g_variant_new_string(matching ? matching : "none"), matching != NULL);
  gtk_widget_set_visible(self->tune_button, !self->search);
  gtk_widget_set_visible(self->progress, self->search != NULL);
}

static GMenuModel *new_menu(void) {
  /* An entry with no action starts a section. */
  static const char *const entries[][2] = {
      {N_("Search For")},
      {N_("Least Held-Out Error"), "tuning.objective::held-out"},
      {N_("Greatest Likelihood"), "tuning.objective::likelihood"},
      {N_("Fit On")},
      {N_("The Whole Record"), "tuning.fit(1.0)"},
      {N_("The First Three Quarters"), "tuning.fit(0.75)"},
      {N_("The First Half"), "tuning.fit(0.5)"},
      {N_("Other Methods")},
      {N_("Q and R by Expectation–Maximisation"), "tuning.start(1)"},
      {N_("R by Covariance Matching"), "tuning.start(2)"},
      {N_("An Input’s Q by the L-Curve"), "tuning.start(3)"},
      {N_("Online Covariance Matching")},
      {N_("Off"), "tuning.matching::none"},
      {N_("Adapt R"), "tuning.matching::R"},
      {N_("Adapt Q"), "tuning.matching::Q"},
  };
  G_STATIC_ASSERT(BSC_METHOD_EM == 1 && BSC_METHOD_MATCHING == 2 && BSC_METHOD_L_CURVE == 3);
  GMenu *menu = g_menu_new();
  for (size_t i = 0; i < G_N_ELEMENTS(entries);) {
    GMenu *section = bsc_menu_add_section(menu, _(entries[i++][0]));
    for (; i < G_N_ELEMENTS(entries) && entries[i][1]; i++)
      g_menu_append(section, _(entries[i][0]), entries[i][1]);
  }
  return G_MENU_MODEL(menu);
}

void bsc_automatic_setup(BscTuningView *self) {
  static const GActionEntry entries[] = {
      {"start", start, "i"},
      {"cancel", cancel},
      {"objective", NULL, "s", "'held-out'", choose},
      {"fit", NULL, "d", "1.0", choose},
      {"matching", NULL, "s", "'none'", choose},
  };
  g_action_map_add_action_entries(G_ACTION_MAP(self->actions), entries, G_N_ELEMENTS(entries),
                                  self);
  gtk_widget_insert_action_group(GTK_WIDGET(self), "tuning", G_ACTION_GROUP(self->actions));
  g_autoptr(GMenuModel) menu = new_menu();
  self->tune_button =
      g_object_new(ADW_TYPE_SPLIT_BUTTON, "label", _("Tune"), "menu-model", menu, "tooltip-text",
                   _("Search the entries of Q and R that are not locked"), "dropdown-tooltip",
                   _("Objective and other methods"), NULL);
  gtk_actionable_set_detailed_action_name(GTK_ACTIONABLE(self->tune_button), "tuning.start(0)");
  gtk_widget_add_css_class(self->tune_button, "suggested-action");
  self->progress = g_object_new(GTK_TYPE_BOX, "spacing", 9, "visible", FALSE, NULL);
  self->progress_bar = g_object_new(GTK_TYPE_PROGRESS_BAR, "valign", GTK_ALIGN_CENTER, NULL);
  gtk_box_append(GTK_BOX(self->progress), self->progress_bar);
  gtk_box_append(GTK_BOX(self->progress), g_object_new(GTK_TYPE_BUTTON, "label", _("Cancel"),
                                                       "action-name", "tuning.cancel", NULL));
  GtkBox *end = g_object_new(GTK_TYPE_BOX, "hexpand", TRUE, "halign", GTK_ALIGN_END, NULL);
  gtk_box_append(end, self->tune_button);
  gtk_box_append(end, self->progress);
  bsc_view_add_control(BSC_VIEW(self), NULL, GTK_WIDGET(end));
}
