/* The figures of the Model view. Each fails with the reason why there is nothing to draw. */
#pragma once

#include "analysis/modal-survey.h"
#include "figures/frame.h"

enum { BSC_SHAPES_SHOWN = 6 };

/* The lowest modes' shapes, with the record's where its sensors show them. Chart i has the id
 * "shape/i", counted from 0. */
BscFigure *bsc_figure_mode_shapes(const BscModalSurvey *survey, GError **error);

/* The poles of each model order, over the record's spectrum. */
BscFigure *bsc_figure_stabilisation(const BscModalSurvey *survey, GError **error);

/* The model's response to one of the record's known inputs, or with NULL to the first, over the
 * measured one. With no known input, the measured spectra and the model's frequencies. */
BscFigure *bsc_figure_response(const BscModalSurvey *survey, const char *input_name,
                               GError **error);

/* The legend entry and colour of the estimated model, or else of the starting one. */
BscStyle bsc_modal_style(const BscModalSurvey *survey, gboolean estimated);
