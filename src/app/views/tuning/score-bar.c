#include "app/views/tuning/score-bar.h"

#include "app/resources.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "figures/tuning.h"

#include <math.h>

/* In the order of the template's tiles. */
typedef enum { HELD_OUT, MEASURED, LIKELIHOOD, BEST, N_SCORES } Score;

struct _BscScoreBar {
  GtkBox parent_instance;
  GtkWidget *scores[N_SCORES], *rests[N_SCORES];
};

G_DEFINE_FINAL_TYPE(BscScoreBar, bsc_score_bar, GTK_TYPE_BOX)

static char *format_score(Score which, BscTrialScore score) {
  if (which == LIKELIHOOD)
    return bsc_measure_format(BSC_MEASURE_LOG_LIKELIHOOD, score.log_likelihood);
  return bsc_measure_format(BSC_MEASURE_HELD_OUT_ERROR,
                            which == HELD_OUT ? score.held_out_error : score.measured_error);
}

void bsc_score_bar_update(BscScoreBar *self, const BscTuningSession *session, gboolean ended) {
  static const BscSplitScore none = {{NAN, NAN, NAN}, {NAN, NAN, NAN}};
  const BscObjective objective = bsc_scenario_objective(bsc_tuning_session_scenario(session));
  const Score judged_by = objective == BSC_OBJECTIVE_HELD_OUT ? HELD_OUT : LIKELIHOOD;
  const BscTrial *best = bsc_history_best(session->history, objective);
  const gboolean split = bsc_scenario_window_fit(bsc_tuning_session_scenario(session)) < 1;
  for (Score i = 0; i < N_SCORES; i++) {
    const BscTrial *trial = i == BEST ? best : session->history->present;
    const BscSplitScore *score = trial ? &trial->score : &none;
    const Score which = i == BEST ? judged_by : i;
    g_autofree char *fit = format_score(which, score->fit);
    g_autofree char *rest = format_score(which, score->rest);
    g_autoptr(GString) unbroken = g_string_new(rest);
    g_string_replace(unbroken, " ", "\u00a0", 0);
    g_autofree char *line = g_strdup_printf(_("Not fitted: %s"), unbroken->str);
    gtk_label_set_label(GTK_LABEL(self->scores[i]), fit);
    gtk_label_set_label(GTK_LABEL(self->rests[i]), line);
    gtk_widget_set_visible(self->rests[i], split);
    gtk_widget_set_opacity(self->scores[i], ended || i == BEST ? 1 : .5);
    bsc_set_style(self->scores[i], "accent", i == judged_by);
  }
}

static void bsc_score_bar_class_init(BscScoreBarClass *klass) {
  bsc_resources_set_template(GTK_WIDGET_CLASS(klass), "score-bar");
}

static void bsc_score_bar_init(BscScoreBar *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  GtkWidget *tile = gtk_widget_get_first_child(GTK_WIDGET(self));
  for (Score i = 0; i < N_SCORES; i++, tile = gtk_widget_get_next_sibling(tile)) {
    self->rests[i] = gtk_widget_get_last_child(tile);
    self->scores[i] = gtk_widget_get_prev_sibling(self->rests[i]);
  }
}
