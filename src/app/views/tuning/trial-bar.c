#include "app/views/tuning/trial-bar.h"

#include "app/resources.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "figures/tuning.h"
#include "tuning/knob-edits.h"

#include <math.h>

struct _BscTrialBar {
  GtkBox parent_instance;
  BscTuningSession *session; /* whose trials are on show */
  GtkWidget *box;
};

G_DEFINE_FINAL_TYPE(BscTrialBar, bsc_trial_bar, GTK_TYPE_BOX)

static void restore(BscTrialBar *self, const BscTrial *trial) {
  g_autoptr(GError) error = NULL;
  BscScenario *edited =
      bsc_scenario_with_noise(bsc_tuning_session_scenario(self->session), trial->scenario, &error);
  bsc_tuning_session_edit(self->session, edited, error, FALSE);
}

static const BscTrial *trial_of(BscTrialBar *self, GtkWidget *button) {
  guint index = 0;
  for (; (button = gtk_widget_get_prev_sibling(button)) != NULL; index++)
    ;
  return index < self->session->history->trials->len ? self->session->history->trials->pdata[index]
                                                     : NULL;
}

static void on_trial_clicked(GtkWidget *button, BscTrialBar *self) {
  const BscTrial *trial = trial_of(self, button);
  if (trial)
    restore(self, trial);
}

static gboolean describe_trial(GtkWidget *button, G_GNUC_UNUSED int x, G_GNUC_UNUSED int y,
                               G_GNUC_UNUSED gboolean keyboard, GtkTooltip *tooltip,
                               BscTrialBar *self) {
  const BscTrial *trial = trial_of(self, button);
  if (!trial)
    return FALSE;
  g_autoptr(GArray) knobs = bsc_knobs_list(trial->scenario, trial->filter, FALSE);
  g_autoptr(GString) text = g_string_new(_("Restore these variances:"));
  for (guint i = 0; i < knobs->len; i++) {
    const BscKnob *knob = &g_array_index(knobs, BscKnob, i);
    g_autofree char *name = bsc_knob_name(trial->scenario, knob);
    g_string_append_printf(text, "\n%s = %.3g", name, knob->value);
  }
  gtk_tooltip_set_text(tooltip, text->str);
  return TRUE;
}

static void show_newest(GtkAdjustment *scroll) {
  gtk_adjustment_set_value(scroll, gtk_adjustment_get_upper(scroll));
}

/* The buttons are reused, as this runs for every frame of a drag. */
void bsc_trial_bar_update(BscTrialBar *self, BscTuningSession *session) {
  g_set_object(&self->session, session);
  const BscObjective objective = bsc_scenario_objective(bsc_tuning_session_scenario(session));
  const BscTrial *best = bsc_history_best(session->history, objective);
  GtkWidget *button = gtk_widget_get_first_child(self->box);
  for (guint i = 0; i < self->session->history->trials->len; i++) {
    const BscTrial *trial = self->session->history->trials->pdata[i];
    if (!button) {
      button = g_object_new(GTK_TYPE_BUTTON, "has-tooltip", TRUE, NULL);
      gtk_widget_add_css_class(button, "numeric");
      g_signal_connect(button, "clicked", G_CALLBACK(on_trial_clicked), self);
      g_signal_connect(button, "query-tooltip", G_CALLBACK(describe_trial), self);
      gtk_box_append(GTK_BOX(self->box), button);
    }
    g_autofree char *score =
        isnan(trial->score.fit.log_likelihood)
            ? g_strdup(_("Diverged"))
            : bsc_measure_format(objective == BSC_OBJECTIVE_HELD_OUT ? BSC_MEASURE_HELD_OUT_ERROR
                                                                     : BSC_MEASURE_LOG_LIKELIHOOD,
                                 bsc_trial_value(trial->score.fit, objective));
    g_autofree char *label = g_strconcat(trial == best ? "★ " : "", score, NULL);
    if (g_strcmp0(label, gtk_button_get_label(GTK_BUTTON(button))) != 0)
      gtk_button_set_label(GTK_BUTTON(button), label);
    bsc_set_style(button, "suggested-action", trial == self->session->history->present);
    button = gtk_widget_get_next_sibling(button);
  }
  while (button) {
    GtkWidget *spare = button;
    button = gtk_widget_get_next_sibling(button);
    gtk_box_remove(GTK_BOX(self->box), spare);
  }
}

static void finalize(GObject *object) {
  g_clear_object(&BSC_TRIAL_BAR(object)->session);
  G_OBJECT_CLASS(bsc_trial_bar_parent_class)->finalize(object);
}

static void bsc_trial_bar_class_init(BscTrialBarClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "trial-bar");
  gtk_widget_class_bind_template_child(widget, BscTrialBar, box);
  gtk_widget_class_bind_template_callback(widget, show_newest);
}

static void bsc_trial_bar_init(BscTrialBar *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}
