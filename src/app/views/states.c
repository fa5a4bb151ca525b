/* The states and the sensors' signals: over time, as errors, or against each other. */
#include "app/views/table.h"

#include "app/resources.h"
#include "app/views/fatigue-pane.h"
#include "app/views/structure-pane.h"
#include "base/error.h"
#include "figures/loops.h"
#include "figures/profile.h"
#include "figures/signals.h"
#include "figures/symbol.h"

typedef enum {
  MODE_ESTIMATES,
  MODE_ERROR,
  MODE_PHASE,
  MODE_FORCE_DRIFT,
  MODE_FATIGUE,
  MODE_STRUCTURE
} Mode;

G_STATIC_ASSERT((int)MODE_STRUCTURE == (int)BSC_STATES_DRAWING);

typedef struct {
  BscView parent_instance;
  Mode mode;
  BscViewChoice *signals, *counted, *filter, *shown, *tool;
  GtkWidget *modes, *curve, *estimates, *phase, *loops, *drawing;
  BscStructurePane *structure;
  BscFatiguePane *fatigue;
  GStrv featured;
  BscErrors *errors;
  BscProfile *profile;
} BscStatesView;
typedef BscViewClass BscStatesViewClass;

G_DEFINE_FINAL_TYPE(BscStatesView, bsc_states_view, BSC_TYPE_VIEW)

/* Offers everything, the sensors, and each family that has something to show. NULL stands for
 * the profile over the height. */
static GArray *choose_signals(BscStatesView *self, const BscScene *scene) {
  g_autoptr(GPtrArray) items = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  g_autoptr(GPtrArray) families = g_ptr_array_new();
  g_ptr_array_add(items, g_strdup(_("States and sensors")));
  g_ptr_array_add(items, g_strdup(_("Sensors")));
  g_autoptr(GArray) featured = g_array_new(FALSE, FALSE, sizeof(size_t));
  for (char **name = self->featured; name && *name; name++) {
    g_autoptr(GArray) named = bsc_signals_named(scene, *name);
    g_array_append_vals(featured, named->data, named->len);
  }
  const gboolean has_profile = self->mode == MODE_ESTIMATES && bsc_profile_applies(scene);
  const size_t profile = has_profile ? items->len : BSC_NONE;
  if (has_profile)
    g_ptr_array_add(items, g_strdup(_("Over the height")));
  const size_t first_choice = featured->len > 0                                ? items->len
                              : has_profile && bsc_profile_is_preferred(scene) ? profile
                                                                               : 0;
  if (featured->len > 0)
    g_ptr_array_add(items, g_strdup(_("The lesson’s")));
  const size_t first_family = items->len;
  for (size_t i = 0; i < scene->model->n_signals; i++) {
    const BscSignal *signal = &scene->model->signals[i];
    if (signal->role == BSC_ROLE_PARAMETER ||
        g_ptr_array_find_with_equal_func(families, signal->family, g_str_equal, NULL))
      continue;
    g_autoptr(GArray) members = bsc_signals_named(scene, signal->family);
    if (members->len == 0)
      continue;
    g_ptr_array_add(families, (gpointer)signal->family);
    g_ptr_array_add(items, signal->number > 0 && signal->description
                               ? g_strdup(_(signal->description))
                               : bsc_signal_symbol(scene->scenario, i));
  }
  const size_t chosen =
      bsc_view_choice_offer(self->signals, (const char *const *)items->pdata, first_choice);
  if (chosen == profile)
    return NULL;
  if (featured->len > 0 && chosen == first_choice)
    return g_steal_pointer(&featured);
  if (chosen >= first_family)
    return bsc_signals_named(scene, families->pdata[chosen - first_family]);
  return chosen == 0 ? bsc_signals_states(scene) : bsc_signals_sensors(scene);
}

static BscFigure *build(BscView *view, BscScene *scene, GError **error) {
  BscStatesView *self = (BscStatesView *)view;
  g_clear_pointer(&self->errors, bsc_errors_free);
  g_clear_pointer(&self->profile, bsc_profile_free);
  gtk_widget_set_visible(GTK_WIDGET(self->signals), self->mode < MODE_PHASE);
  if (self->mode == MODE_STRUCTURE)
    return bsc_structure_pane_build(self->structure, scene, error);
  bsc_structure_pane_rest(self->structure);
  if (self->mode == MODE_FATIGUE)
    return bsc_fatigue_pane_build(self->fatigue, scene, self->counted, self->filter, error);
  if (self->mode >= MODE_PHASE) {
    g_autoptr(GArray) pairs = self->mode == MODE_PHASE ? bsc_pairs_phase(scene, error)
                                                       : bsc_pairs_force_drift(scene, error);
    return pairs ? bsc_figure_loops(scene, pairs) : NULL;
  }
  g_autoptr(GArray) signals = choose_signals(self, scene);
  if (!signals) {
    self->profile = bsc_profile_new(scene, error);
    return bsc_figure_ref(bsc_profile_figure(self->profile));
  }
  if (self->mode == MODE_ESTIMATES)
    return bsc_figure_signals(scene, signals, error);
  self->errors = bsc_errors_new(scene, signals, error);
  return self->errors ? bsc_figure_ref(bsc_errors_figure(self->errors)) : NULL;
}

static void update(BscView *view, BscScene *scene) {
  BscStatesView *self = (BscStatesView *)view;
  if (self->mode == MODE_FATIGUE)
    bsc_fatigue_pane_update(self->fatigue, scene);
  if (self->mode == MODE_STRUCTURE)
    bsc_structure_pane_update(self->structure, scene);
  if (self->profile)
    bsc_profile_update(self->profile);
  if (self->errors)
    bsc_errors_update(self->errors);
}

static void on_toggled(GtkToggleButton *button, BscStatesView *self) {
  if (!gtk_toggle_button_get_active(button))
    return;
  self->mode = MODE_ESTIMATES;
  for (GtkWidget *before = GTK_WIDGET(button); (before = gtk_widget_get_prev_sibling(before));)
    self->mode++;
  BscPlayback *playback = bsc_view_get_playback(BSC_VIEW(self));
  const BscScene *scene = bsc_playback_get_scene(playback);
  if (self->mode == MODE_FATIGUE && scene) {
    bsc_playback_seek(playback, scene->dataset->rows - 1);
  } else {
    gtk_widget_hide(GTK_WIDGET(self->filter));
    g_object_set(self->fatigue, "editing", FALSE, NULL);
  }
  bsc_view_rebuild(BSC_VIEW(self));
}

/* Modal coordinates say little, so a structure is first shown as itself. */
static void follow_model(BscStatesView *self) {
  const BscScenario *scenario = bsc_document_get_scenario(bsc_view_get_document(BSC_VIEW(self)));
  const gboolean is_structure = bsc_scenario_options(scenario)->model.type == BSC_MODEL_STRUCTURE;
  gtk_widget_set_visible(self->loops,
                         !is_structure ||
                             bsc_scenario_options(scenario)->model.structure.links.count > 0);
  /* Matrices that have just been opened have nothing to show but their modes. */
  const gboolean is_bare = is_structure && bsc_scenario_n_filters(scenario) == 0 &&
                           bsc_scenario_options(scenario)->model.structure.outputs.count == 0;
  if (is_structure == gtk_widget_get_visible(self->drawing) && !is_bare)
    return;
  gtk_widget_set_visible(self->drawing, is_structure);
  gtk_widget_set_visible(self->phase, !is_structure);
  if (is_structure || self->mode == MODE_STRUCTURE)
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(is_structure ? self->drawing : self->estimates),
                                 TRUE);
}

/* With no scene nothing is built, so the last one's numbers would stay. */
static void on_renewed(BscStatesView *self, BscPlayback *playback) {
  if (bsc_playback_get_scene(playback))
    return;
  bsc_fatigue_pane_forget(self->fatigue);
  bsc_structure_pane_rest(self->structure);
}

static void setup(BscView *view) {
  BscStatesView *self = (BscStatesView *)view;
  bsc_structure_pane_attach(self->structure, view, self->shown, self->tool);
  g_signal_connect_object(bsc_view_get_document(view), "changed", G_CALLBACK(follow_model), self,
                          G_CONNECT_SWAPPED);
  follow_model(self);
  g_signal_connect_object(bsc_view_get_playback(view), "renewed", G_CALLBACK(on_renewed), self,
                          G_CONNECT_SWAPPED);
  gtk_scrolled_window_set_child(
      GTK_SCROLLED_WINDOW(self->curve),
      bsc_fatigue_pane_attach(self->fatigue, bsc_view_get_document(view)));
  g_signal_connect_object(self->fatigue, "changed", G_CALLBACK(bsc_view_rebuild), view,
                          G_CONNECT_SWAPPED);
}

void bsc_states_view_show(BscView *view, unsigned mode, const char *const *signals) {
  BscStatesView *self = (BscStatesView *)view;
  GtkWidget *button = gtk_widget_get_first_child(self->modes);
  /* A lesson starts before the document tells of its new model, which would choose a mode again. */
  follow_model(self);
  if (mode == MODE_STRUCTURE && !gtk_widget_get_visible(self->drawing))
    mode = MODE_ESTIMATES;
  while (mode-- > 0)
    button = gtk_widget_get_next_sibling(button);
  gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(button), TRUE);
  g_strfreev(self->featured);
  self->featured = g_strdupv((char **)signals);
  bsc_view_prefer(view, NULL);
}

static void finalize(GObject *object) {
  g_strfreev(((BscStatesView *)object)->featured);
  g_clear_pointer(&((BscStatesView *)object)->errors, bsc_errors_free);
  g_clear_pointer(&((BscStatesView *)object)->profile, bsc_profile_free);
  G_OBJECT_CLASS(bsc_states_view_parent_class)->finalize(object);
}

static void bsc_states_view_class_init(BscStatesViewClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  klass->setup = setup;
  klass->build = build;
  klass->update = update;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  g_type_ensure(BSC_TYPE_FATIGUE_PANE);
  g_type_ensure(BSC_TYPE_STRUCTURE_PANE);
  bsc_resources_set_template(widget, "states-view");
  gtk_widget_class_bind_template_child(widget, BscStatesView, modes);
  gtk_widget_class_bind_template_child(widget, BscStatesView, signals);
  gtk_widget_class_bind_template_child(widget, BscStatesView, counted);
  gtk_widget_class_bind_template_child(widget, BscStatesView, filter);
  gtk_widget_class_bind_template_child(widget, BscStatesView, curve);
  gtk_widget_class_bind_template_child(widget, BscStatesView, fatigue);
  gtk_widget_class_bind_template_child(widget, BscStatesView, estimates);
  gtk_widget_class_bind_template_child(widget, BscStatesView, phase);
  gtk_widget_class_bind_template_child(widget, BscStatesView, loops);
  gtk_widget_class_bind_template_child(widget, BscStatesView, drawing);
  gtk_widget_class_bind_template_child(widget, BscStatesView, shown);
  gtk_widget_class_bind_template_child(widget, BscStatesView, tool);
  gtk_widget_class_bind_template_child(widget, BscStatesView, structure);
  gtk_widget_class_bind_template_callback(widget, on_toggled);
}

static void bsc_states_view_init(BscStatesView *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}
