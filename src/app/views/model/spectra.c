/* The Model view's two modes over frequency: the stabilisation diagram, and the response. */
#include "app/views/model/mode.h"

#include "base/error.h"
#include "figures/modes.h"
#include "figures/symbol.h"

static BscFigure *build_stabilisation(const BscModeContext *context, GError **error) {
  return bsc_figure_stabilisation(context->survey, error);
}

const BscModelMode bsc_mode_stabilisation = {
    "stabilisation", N_("Stabilisation"),
    N_("The record’s poles for each model order; a mode is a column that stays"),
    .needs_survey = TRUE, .build = build_stabilisation};

static BscModeWidgets setup_response(BscView *view) {
  GtkWidget *inputs = g_object_new(BSC_TYPE_VIEW_CHOICE, "label", _("Input"), NULL);
  g_signal_connect_object(inputs, "chosen", G_CALLBACK(bsc_view_rebuild), view, G_CONNECT_SWAPPED);
  return (BscModeWidgets){.control = inputs};
}

static BscFigure *build_response(const BscModeContext *context, GError **error) {
  const BscModalSurvey *survey = context->survey;
  const size_t count = survey->record ? survey->record->ports.n_inputs : 0;
  g_auto(GStrv) symbols = g_new0(char *, count + 1);
  for (size_t i = 0; i < count; i++)
    symbols[i] = bsc_signal_symbol(survey->scenario, survey->record->ports.inputs[i]);
  gtk_widget_set_visible(context->widgets.control, count > 1);
  if (count < 2)
    return bsc_figure_response(survey, NULL, error);
  const size_t chosen = bsc_view_choice_offer(BSC_VIEW_CHOICE(context->widgets.control),
                                              (const char *const *)symbols, 0);
  const BscSignal *signals = bsc_scenario_model(survey->scenario)->signals;
  return bsc_figure_response(survey, signals[survey->record->ports.inputs[chosen]].name, error);
}

const BscModelMode bsc_mode_response = {"response",
                                        N_("Response"),
                                        N_("The model’s frequency response over the measured one"),
                                        .needs_survey = TRUE,
                                        .setup = setup_response,
                                        .build = build_response};
