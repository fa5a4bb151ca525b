/* The Model view: the equations, the modes and the frequency response, beside the record's. */
#pragma once

#include "app/views/view.h"

#include <adwaita.h>

#define BSC_TYPE_MODEL_VIEW (bsc_model_view_get_type())
G_DECLARE_FINAL_TYPE(BscModelView, bsc_model_view, BSC, MODEL_VIEW, BscView)

/* Adds win.model-mode, which takes a mode's id and brings the view up. */
void bsc_model_view_install_actions(AdwViewStack *stack, GActionMap *map);
