/* The Step view's other mode, in which the prior, the reading and its noise are dragged. */
#include "app/views/step-private.h"

#include "app/paragraph.h"
#include "app/toolkit/actions.h"
#include "app/toolkit/widgets.h"
#include "app/views/number-strip.h"
#include "base/error.h"
#include "figures/stage-density.h"

#include <math.h>

static BscPlot *plot_of(BscStepView *self) {
  return bsc_view_get_plot(BSC_VIEW(self));
}

gboolean bsc_step_is_dragging(BscStepView *self) {
  return bsc_action_is_on(self->drag.mode);
}

void bsc_step_drag_reset(BscStepView *self) {
  self->drag.scene.cycle = NULL;
  bsc_plot_reset_view(plot_of(self));
  bsc_view_rebuild(BSC_VIEW(self));
}

void bsc_step_drag_forget(BscStepView *self) {
  bsc_fill(self->drag.given, BSC_N_WHAT_IF_VALUES, NAN);
  self->drag.scene.conceals = FALSE;
  self->drag.chosen = BSC_WHAT_IF_READING;
  self->drag.scene.cycle = NULL;
}

static void place_algorithm(BscStepView *self) {
  gtk_widget_set_visible(self->algorithm,
                         bsc_plot_get_figure(plot_of(self)) && !bsc_step_is_dragging(self));
}

void bsc_step_drag_switch(BscStepView *self, gboolean on) {
  if (on == bsc_step_is_dragging(self))
    return;
  g_simple_action_set_state(self->drag.mode, g_variant_new_boolean(on));
  gtk_widget_set_visible(self->walk_buttons, !on);
  gtk_widget_set_visible(self->reset_button, on);
  place_algorithm(self);
  g_object_set(self->across_choice, "label", on ? _("Infer") : _("Across"), NULL);
  g_object_set(self->up_choice, "label", on ? _("from the sensor") : _("Up"), NULL);
  bsc_set_style(self->numbers, "steady", on);
  bsc_plot_set_handles(plot_of(self), NULL, NULL, 0, 0);
  bsc_step_drag_forget(self);
  bsc_step_drag_reset(self);
  if (on)
    gtk_widget_grab_focus(GTK_WIDGET(plot_of(self)));
}

static void write_texts(BscStepView *self) {
  g_auto(BscNumbers) numbers = bsc_what_if_numbers(&self->drag.scene);
  g_autofree char *caption = bsc_what_if_caption(&self->drag.scene);
  g_autofree char *markup = bsc_label_markup(caption);
  bsc_number_strip_show(self->numbers, &numbers);
  bsc_paragraph_set_formula(BSC_PARAGRAPH(self->equation),
                            self->drag.scene.conceals ? bsc_what_if_rule : bsc_what_if_equation);
  bsc_update_markup(self->caption, markup);
  gtk_widget_show(gtk_widget_get_ancestor(self->numbers, GTK_TYPE_SCROLLED_WINDOW));
  gtk_widget_hide(self->resampling_button);
  gtk_widget_hide(self->compare_button);
}

BscFigure *bsc_step_drag_build(BscStepView *self, GError **error) {
  BscWhatIfScene *scene = &self->drag.scene;
  const BscStageMoment *moment = &self->moment;
  if (self->cycle->n_readings == 0) {
    bsc_fail(error, _("No sensor has a value in this row, so there is nothing to learn from."));
    return NULL;
  }
  if (!scene->cycle) {
    const size_t sensor = bsc_moment_sensor(moment);
    scene->cycle = self->cycle;
    scene->now = bsc_what_if_of(self->cycle, sensor, sensor == moment->x ? moment->y : moment->x,
                                self->drag.given);
  }
  BscHandle handles[BSC_WHAT_IF_HANDLES];
  for (size_t i = 0; i < BSC_WHAT_IF_HANDLES; i++)
    handles[i] = (BscHandle){{bsc_what_if_handle(&scene->now, (BscWhatIfValue)i),
                              bsc_what_if_handle_height((BscWhatIfValue)i)},
                             i == BSC_WHAT_IF_PRIOR_SD || i == BSC_WHAT_IF_NOISE_SD};
  bsc_plot_set_handles(plot_of(self), BSC_WHAT_IF_CHART, handles, BSC_WHAT_IF_HANDLES,
                       self->drag.chosen);
  write_texts(self);
  return bsc_what_if_figure(scene);
}

static void on_dragged(BscStepView *self, guint handle, double x) {
  self->drag.chosen = (BscWhatIfValue)handle;
  if (self->drag.scene.cycle && !isnan(x))
    bsc_what_if_drag(&self->drag.scene.now, self->drag.chosen, x);
  bsc_view_rebuild(BSC_VIEW(self));
}

gboolean bsc_step_view_take_arrow(BscStepView *self, guint key) {
  const gboolean moves = key == GDK_KEY_Left || key == GDK_KEY_Right;
  const gboolean chooses = key == GDK_KEY_Up || key == GDK_KEY_Down;
  if (!bsc_step_is_dragging(self) || !self->drag.scene.cycle || !(moves || chooses))
    return FALSE;
  if (moves)
    bsc_what_if_nudge(&self->drag.scene.now, self->drag.chosen, key == GDK_KEY_Right ? 1 : -1);
  else
    self->drag.chosen = (self->drag.chosen + (key == GDK_KEY_Down ? 1 : BSC_WHAT_IF_HANDLES - 1)) %
                        BSC_WHAT_IF_HANDLES;
  bsc_view_rebuild(BSC_VIEW(self));
  return TRUE;
}

static gboolean on_key(BscStepView *self, guint key, G_GNUC_UNUSED guint code,
                       GdkModifierType modifiers) {
  return !(modifiers & gtk_accelerator_get_default_mod_mask()) &&
         !bsc_focus_needs_keys(GTK_WINDOW(gtk_widget_get_root(GTK_WIDGET(self)))) &&
         bsc_step_view_take_arrow(self, key);
}

void bsc_step_view_drag(BscStepView *self, const double given[BSC_N_WHAT_IF_VALUES],
                        gboolean conceals) {
  bsc_step_drag_switch(self, given != NULL);
  if (!given)
    return;
  memcpy(self->drag.given, given, sizeof self->drag.given);
  self->drag.scene.conceals = conceals;
  bsc_step_drag_reset(self);
}

const BscWhatIf *bsc_step_view_get_what_if(BscStepView *self) {
  return bsc_step_is_dragging(self) && self->drag.scene.cycle ? &self->drag.scene.now : NULL;
}

void bsc_step_drag_init(BscStepView *self) {
  self->drag.mode = g_simple_action_new_stateful("stage-drag", NULL, g_variant_new_boolean(FALSE));
  bsc_step_drag_forget(self);
  place_algorithm(self);
  g_signal_connect(self, "notify::has-figure", G_CALLBACK(place_algorithm), NULL);
  g_signal_connect_swapped(plot_of(self), "dragged", G_CALLBACK(on_dragged), self);
  /* A lesson's values are those of its own signal. */
  g_signal_connect_swapped(self->up_choice, "chosen", G_CALLBACK(bsc_step_drag_forget), self);
  GtkEventController *keys = gtk_event_controller_key_new();
  gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
  g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key), self);
  gtk_widget_add_controller(GTK_WIDGET(self), keys);
}
