#include "app/toolkit/widgets.h"
#include "app/views/tuning/parts.h"
#include "base/error.h"
#include "tuning/knob-edits.h"

#include <math.h>

typedef enum { HELD_OUT, MEASURED, LIKELIHOOD, BEST, N_SCORES } Score;

static char *format_score(Score which, BscTrialScore score) {
  if (which == LIKELIHOOD)
    return bsc_measure_format(BSC_MEASURE_LOG_LIKELIHOOD, score.log_likelihood);
  return bsc_measure_format(BSC_MEASURE_HELD_OUT_ERROR,
                            which == HELD_OUT ? score.held_out_error : score.measured_error);
}

static BscObjective objective_of(BscTuningView *self) {
  return bsc_scenario_objective(bsc_tuning_view_scenario(self));
}

static Score judged_by(BscTuningView *self) {
  return objective_of(self) == BSC_OBJECTIVE_HELD_OUT ? HELD_OUT : LIKELIHOOD;
}

static void restore(BscTuningView *self, const BscTrial *trial) {
  g_autoptr(GError) error = NULL;
  BscScenario *edited =
      bsc_scenario_with_noise(bsc_tuning_view_scenario(self), trial->scenario, &error);
  bsc_tuning_view_edit(self, edited, error, FALSE);
}

static const BscTrial *trial_of(BscTuningView *self, GtkWidget *button) {
  guint index = 0;
  for (; (button = gtk_widget_get_prev_sibling(button)) != NULL; index++)
    ;
  return index < self->history->trials->len ? self->history->trials->pdata[index] : NULL;
}

static void on_trial_clicked(GtkWidget *button, BscTuningView *self) {
  const BscTrial *trial = trial_of(self, button);
  if (trial)
    restore(self, trial);
}

static gboolean describe_trial(GtkWidget *button, G_GNUC_UNUSED int x, G_GNUC_UNUSED int y,
                               G_GNUC_UNUSED gboolean keyboard, GtkTooltip *tooltip,
                               BscTuningView *self) {
  const BscTrial *trial = trial_of(self, button);
  if (!trial)
    return FALSE;
  g_autoptr(GArray) knobs = bsc_knobs_list(trial->scenario, self->filter, FALSE);
  g_autoptr(GString) text = g_string_new(_("Restore these variances:"));
  for (guint i = 0; i < knobs->len; i++) {
    const BscKnob *knob = &g_array_index(knobs, BscKnob, i);
    g_autofree char *name = bsc_knob_name(trial->scenario, knob);
    g_string_append_printf(text, "\n%s = %.3g", name, knob->value);
  }
  gtk_tooltip_set_text(tooltip, text->str);
  return TRUE;
}

static GtkWidget *add_label(GtkBox *box, const char *text, const char *class, const char *other) {
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "ellipsize",
                                  PANGO_ELLIPSIZE_END, NULL);
  gtk_widget_add_css_class(label, class);
  gtk_widget_add_css_class(label, other);
  gtk_box_append(box, label);
  return label;
}

GtkWidget *bsc_score_bar_new(BscTuningView *self) {
  static const char *const texts[N_SCORES][3] = {
      {"held-out-score", N_("Held-out error"),
       N_("The RMS error of the held-out signals, over their standard deviation")},
      {"measured-score", N_("Measured error"), N_("The same for the signals that the filter sees")},
      {"likelihood-score", N_("Log-likelihood"),
       N_("How probable the filter finds the measurements; greater is better")},
      {"best-score", N_("Best so far"), N_("The best of the trials below, which has a star")},
  };
  GtkBox *bar = g_object_new(GTK_TYPE_BOX, "homogeneous", TRUE, "spacing", 6, "margin-start", 12,
                             "margin-end", 12, "margin-top", 3, NULL);
  for (Score i = 0; i < N_SCORES; i++) {
    GtkBox *tile = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL,
                                "tooltip-text", _(texts[i][2]), NULL);
    add_label(tile, _(texts[i][1]), "caption", "dim-label");
    self->scores[i] = add_label(tile, "–", "title-3", "numeric");
    self->rests[i] = add_label(tile, "", "caption", "numeric");
    gtk_widget_set_name(self->scores[i], texts[i][0]);
    gtk_widget_hide(self->rests[i]);
    gtk_box_append(bar, GTK_WIDGET(tile));
  }
  return GTK_WIDGET(bar);
}

static void show_newest(GtkAdjustment *scroll) {
  gtk_adjustment_set_value(scroll, gtk_adjustment_get_upper(scroll));
}

GtkWidget *bsc_trial_bar_new(BscTuningView *self) {
  GtkBox *bar =
      g_object_new(GTK_TYPE_BOX, "spacing", 9, "margin-start", 12, "margin-end", 12, NULL);
  self->trial_box = g_object_new(GTK_TYPE_BOX, "spacing", 3, "margin-top", 3, "margin-bottom", 9,
                                 "height-request", 24, "name", "trials", NULL);
  GtkScrolledWindow *scroller =
      g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", self->trial_box, "vscrollbar-policy",
                   GTK_POLICY_NEVER, "hexpand", TRUE, NULL);
  gtk_widget_add_css_class(self->trial_box, "trials");
  g_signal_connect(gtk_scrolled_window_get_hadjustment(scroller), "notify::upper",
                   G_CALLBACK(show_newest), NULL);
  GtkWidget *caption = add_label(bar, _("Trials"), "dim-label", "body");
  gtk_label_set_ellipsize(GTK_LABEL(caption), PANGO_ELLIPSIZE_NONE);
  gtk_widget_set_margin_bottom(caption, 6);
  gtk_box_append(bar, GTK_WIDGET(scroller));
  return GTK_WIDGET(bar);
}

/* The buttons are reused, as this runs for every frame of a drag. */
static void show_trials(BscTuningView *self, const BscTrial *best) {
  GtkWidget *button = gtk_widget_get_first_child(self->trial_box);
  for (guint i = 0; i < self->history->trials->len; i++) {
    const BscTrial *trial = self->history->trials->pdata[i];
    if (!button) {
      button = g_object_new(GTK_TYPE_BUTTON, "has-tooltip", TRUE, NULL);
      gtk_widget_add_css_class(button, "numeric");
      g_signal_connect(button, "clicked", G_CALLBACK(on_trial_clicked), self);
      g_signal_connect(button, "query-tooltip", G_CALLBACK(describe_trial), self);
      gtk_box_append(GTK_BOX(self->trial_box), button);
    }
    g_autofree char *score = isnan(trial->score.fit.log_likelihood)
                                 ? g_strdup(_("Diverged"))
                                 : format_score(judged_by(self), trial->score.fit);
    g_autofree char *label = g_strconcat(trial == best ? "★ " : "", score, NULL);
    if (g_strcmp0(label, gtk_button_get_label(GTK_BUTTON(button))) != 0)
      gtk_button_set_label(GTK_BUTTON(button), label);
    bsc_set_style(button, "suggested-action", trial == self->history->present);
    button = gtk_widget_get_next_sibling(button);
  }
  while (button) {
    GtkWidget *spare = button;
    button = gtk_widget_get_next_sibling(button);
    gtk_box_remove(GTK_BOX(self->trial_box), spare);
  }
}

/* Until the run has ended, the last scores stay, dimmed. */
void bsc_score_bar_update(BscTuningView *self, gboolean ended) {
  static const BscSplitScore none = {{NAN, NAN, NAN}, {NAN, NAN, NAN}};
  const BscTrial *best = bsc_history_best(self->history, objective_of(self));
  const gboolean split =
      bsc_value_number(bsc_scenario_root(bsc_tuning_view_scenario(self)), "tuning.fit") < 1;
  for (Score i = 0; i < N_SCORES; i++) {
    const BscTrial *trial = i == BEST ? best : self->history->present;
    const BscSplitScore *score = trial ? &trial->score : &none;
    const Score which = i == BEST ? judged_by(self) : i;
    g_autofree char *fit = format_score(which, score->fit);
    g_autofree char *rest = format_score(which, score->rest);
    g_autofree char *line = g_strdup_printf(_("Rest: %s"), rest);
    gtk_label_set_label(GTK_LABEL(self->scores[i]), fit);
    gtk_label_set_label(GTK_LABEL(self->rests[i]), line);
    gtk_widget_set_visible(self->rests[i], split);
    gtk_widget_set_opacity(self->scores[i], ended || i == BEST ? 1 : .5);
    bsc_set_style(self->scores[i], "accent", i == judged_by(self));
  }
  show_trials(self, best);
}
