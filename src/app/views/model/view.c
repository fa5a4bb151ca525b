#include "app/views/model/view.h"

#include "app/resources.h"
#include "app/toolkit/job.h"
#include "app/views/model/mode.h"
#include "base/error.h"
#include "figures/curves.h"

static const BscModelMode *const modes[] = {
    &bsc_mode_modes,    &bsc_mode_equations, &bsc_mode_stabilisation,
    &bsc_mode_response, &bsc_mode_validate,
};
enum { N_MODES = G_N_ELEMENTS(modes), SETTLE_MILLISECONDS = 60 };

/* What a survey is made of. */
typedef struct {
  BscScenario *scenario;
  BscDataset *dataset;
  BscResult *result;
  BscIdentification *known;
} Order;

struct _BscModelView {
  BscView parent_instance;
  BscViewChoice *filter_choice;
  GtkBox *buttons, *own_controls, *above, *below;
  GSimpleAction *action;
  BscModeWidgets widgets[N_MODES];
  GtkToggleButton *toggles[N_MODES];
  size_t mode, filter;
  BscModalSurvey *survey;
  Order asked; /* of the job, or else of the survey */
  BscJob *job;
};

G_DEFINE_FINAL_TYPE(BscModelView, bsc_model_view, BSC_TYPE_VIEW)

static Order hold(Order order) {
  return (Order){bsc_scenario_ref(order.scenario), bsc_dataset_ref(order.dataset),
                 order.result ? bsc_result_ref(order.result) : NULL,
                 order.known ? bsc_identification_ref(order.known) : NULL};
}

static void release(Order *order) {
  g_clear_pointer(&order->scenario, bsc_scenario_unref);
  g_clear_pointer(&order->dataset, bsc_dataset_unref);
  g_clear_pointer(&order->result, bsc_result_unref);
  g_clear_pointer(&order->known, bsc_identification_unref);
}

static void free_order(gpointer order) {
  release(order);
  g_free(order);
}

static gpointer make_survey(BscJob *job, gpointer input, G_GNUC_UNUSED GError **error) {
  const Order *order = input;
  return bsc_modal_survey_new(order->scenario, order->dataset, order->result, order->known,
                              bsc_job_get_cancellable(job));
}

static void take_survey(gpointer owner, gpointer survey, G_GNUC_UNUSED const GError *error) {
  BscModelView *self = owner;
  g_clear_pointer(&self->job, bsc_job_free);
  g_clear_pointer(&self->survey, bsc_modal_survey_unref);
  self->survey = survey;
  if (self->survey && self->survey->record && !self->asked.known)
    self->asked.known = bsc_identification_ref(self->survey->record);
  bsc_view_rebuild(owner);
}

/* A record is identified once, however many runs it serves. */
static void keep_survey_current(BscModelView *self, const BscScene *scene) {
  static const BscJobClass class = {make_survey, take_survey, NULL, free_order,
                                    (GDestroyNotify)bsc_modal_survey_unref};
  const BscTrack *track = self->filter < scene->n_tracks ? &scene->tracks[self->filter] : NULL;
  const Order wanted = {scene->scenario, scene->dataset,
                        track && track->ended ? track->result : NULL,
                        scene->dataset == self->asked.dataset ? self->asked.known : NULL};
  if (wanted.scenario == self->asked.scenario && wanted.dataset == self->asked.dataset &&
      wanted.result == self->asked.result)
    return;
  const Order order = hold(wanted);
  release(&self->asked);
  self->asked = hold(order);
  g_clear_pointer(&self->job, bsc_job_free);
  self->job = bsc_job_new(&class, g_memdup2(&order, sizeof order), self,
                          self->survey && !order.result ? SETTLE_MILLISECONDS : 0);
}

static void forget(BscModelView *self) {
  g_clear_pointer(&self->job, bsc_job_free);
  g_clear_pointer(&self->survey, bsc_modal_survey_unref);
  release(&self->asked);
}

static BscModeContext context_of(BscModelView *self, BscScene *scene) {
  return (BscModeContext){BSC_VIEW(self), scene, self->filter, self->survey,
                          self->widgets[self->mode]};
}

static gboolean is_ready(const BscModelView *self) {
  return self->survey || !modes[self->mode]->needs_survey;
}

/* Each of a mode's widgets sits in a box of its own, so the mode may hide it too. */
static void show_widgets(BscModelView *self, gboolean ready) {
  for (size_t i = 0; i < N_MODES; i++) {
    GtkWidget *const own[] = {self->widgets[i].control, self->widgets[i].above,
                              self->widgets[i].below};
    for (size_t k = 0; k < G_N_ELEMENTS(own); k++)
      if (own[k])
        gtk_widget_set_visible(gtk_widget_get_parent(own[k]), ready && i == self->mode);
  }
  bsc_view_show_plot(BSC_VIEW(self), !ready || !modes[self->mode]->has_no_plot);
}

static BscFigure *build(BscView *view, BscScene *scene, GError **error) {
  BscModelView *self = BSC_MODEL_VIEW(view);
  self->filter = bsc_view_choice_offer_filters(self->filter_choice, scene);
  self->filter = self->filter < scene->n_tracks ? self->filter : BSC_NONE;
  if (modes[self->mode]->has_no_filter)
    gtk_widget_hide(GTK_WIDGET(self->filter_choice));
  show_widgets(self, is_ready(self));
  const BscModeContext context = context_of(self, scene);
  return is_ready(self) ? modes[self->mode]->build(&context, error)
                        : bsc_figure_refuse(error, _("Finding the modes…"));
}

static void update(BscView *view, BscScene *scene) {
  BscModelView *self = BSC_MODEL_VIEW(view);
  const BscModeContext context = context_of(self, scene);
  if (modes[self->mode]->needs_survey)
    keep_survey_current(self, scene);
  if (modes[self->mode]->update && is_ready(self))
    modes[self->mode]->update(&context);
}

static void on_opened(BscModelView *self) {
  forget(self);
  show_widgets(self, FALSE);
}

/* A run that is gone must not be kept alive by a view that is off screen. */
static void on_renewed(BscModelView *self) {
  if (!gtk_widget_get_mapped(GTK_WIDGET(self)) ||
      !bsc_playback_get_scene(bsc_view_get_playback(BSC_VIEW(self))))
    on_opened(self);
}

static void on_mode(BscModelView *self, GVariant *id) {
  for (size_t i = 0; i < N_MODES; i++)
    if (g_str_equal(modes[i]->id, g_variant_get_string(id, NULL))) {
      self->mode = i;
      g_simple_action_set_state(self->action, id);
      gtk_toggle_button_set_active(self->toggles[i], TRUE);
      bsc_view_rebuild(BSC_VIEW(self));
    }
}

static void on_toggled(GtkToggleButton *toggle, BscModelView *self) {
  for (size_t i = 0; i < N_MODES; i++)
    if (self->toggles[i] == toggle && i != self->mode && gtk_toggle_button_get_active(toggle))
      g_action_change_state(G_ACTION(self->action), g_variant_new_string(modes[i]->id));
}

static void place(GtkBox *box, GtkWidget *widget) {
  if (widget)
    gtk_box_append(box, g_object_new(ADW_TYPE_BIN, "child", widget, "visible", FALSE, NULL));
}

static void setup(BscView *view) {
  BscModelView *self = BSC_MODEL_VIEW(view);
  for (size_t i = 0; i < N_MODES; i++) {
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", _(modes[i]->title), "ellipsize",
                                    PANGO_ELLIPSIZE_END, NULL);
    self->toggles[i] =
        g_object_new(GTK_TYPE_TOGGLE_BUTTON, "child", label, "tooltip-text", _(modes[i]->tooltip),
                     "active", i == 0, "group", i > 0 ? self->toggles[0] : NULL, NULL);
    gtk_widget_set_name(GTK_WIDGET(self->toggles[i]), modes[i]->id);
    g_signal_connect(self->toggles[i], "toggled", G_CALLBACK(on_toggled), self);
    gtk_box_append(self->buttons, GTK_WIDGET(self->toggles[i]));
    if (modes[i]->setup)
      self->widgets[i] = modes[i]->setup(view);
    place(self->own_controls, self->widgets[i].control);
    place(self->above, self->widgets[i].above);
    place(self->below, self->widgets[i].below);
  }
  BscPlayback *playback = bsc_view_get_playback(view);
  g_signal_connect_object(playback, "renewed", G_CALLBACK(on_renewed), view, G_CONNECT_SWAPPED);
  g_signal_connect_object(playback, "opened", G_CALLBACK(on_opened), view, G_CONNECT_SWAPPED);
}

static void bring_up(AdwViewStack *stack) {
  adw_view_stack_set_visible_child_name(stack, "model");
}

void bsc_model_view_install_actions(AdwViewStack *stack, GActionMap *map) {
  const BscModelView *self = BSC_MODEL_VIEW(adw_view_stack_get_child_by_name(stack, "model"));
  g_signal_connect_object(self->action, "change-state", G_CALLBACK(bring_up), stack,
                          G_CONNECT_SWAPPED);
  g_action_map_add_action(map, G_ACTION(self->action));
}

static void dispose(GObject *object) {
  BscModelView *self = BSC_MODEL_VIEW(object);
  forget(self);
  g_clear_object(&self->action);
  G_OBJECT_CLASS(bsc_model_view_parent_class)->dispose(object);
}

static void bsc_model_view_class_init(BscModelViewClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = dispose;
  BSC_VIEW_CLASS(klass)->setup = setup;
  BSC_VIEW_CLASS(klass)->build = build;
  BSC_VIEW_CLASS(klass)->update = update;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "model-view");
  gtk_widget_class_bind_template_child(widget, BscModelView, filter_choice);
  gtk_widget_class_bind_template_child(widget, BscModelView, buttons);
  gtk_widget_class_bind_template_child(widget, BscModelView, own_controls);
  gtk_widget_class_bind_template_child(widget, BscModelView, above);
  gtk_widget_class_bind_template_child(widget, BscModelView, below);
}

static void bsc_model_view_init(BscModelView *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  self->action = g_simple_action_new_stateful("model-mode", G_VARIANT_TYPE_STRING,
                                              g_variant_new_string(modes[0]->id));
  g_signal_connect_object(self->action, "change-state", G_CALLBACK(on_mode), self,
                          G_CONNECT_SWAPPED);
}
