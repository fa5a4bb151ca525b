/* A mode of the Model view. To add one, fill in a BscModelMode in a file of its own, as spectra.c
 * does, and name it in the table in view.c. The action win.model-mode takes its id. */
#pragma once

#include "analysis/modal-survey.h"
#include "app/views/view.h"

/* A mode's own widgets, which the view places and shows with it. Any may be NULL. */
typedef struct {
  GtkWidget *control;       /* in the row of controls */
  GtkWidget *above, *below; /* the plot */
} BscModeWidgets;

typedef struct {
  BscView *view;
  BscScene *scene;
  size_t filter;          /* the chosen one; BSC_NONE if the scene has none */
  BscModalSurvey *survey; /* of this scene, or for a moment of the one before; NULL at first */
  BscModeWidgets widgets;
} BscModeContext;

typedef struct {
  const char *id;
  const char *title, *tooltip; /* marked with N_() */
  gboolean needs_survey;       /* `build` waits until there is one */
  gboolean has_no_plot;        /* its `below` takes all the room */
  gboolean has_no_filter;      /* the choice of one is hidden */
  /* Optional. Called once, when the view has its document and playback. */
  BscModeWidgets (*setup)(BscView *view);
  /* As a view's `build`; bsc_view_rebuild calls for it again. */
  BscFigure *(*build)(const BscModeContext *context, GError **error);
  /* Optional. As a view's `update`. */
  void (*update)(const BscModeContext *context);
} BscModelMode;

extern const BscModelMode bsc_mode_modes, bsc_mode_equations, bsc_mode_stabilisation,
    bsc_mode_response, bsc_mode_validate;
