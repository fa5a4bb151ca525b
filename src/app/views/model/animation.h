/* A chain or a frame that swings in one of its modes, with buttons to choose which and to pause. */
#pragma once

#include "analysis/modal-survey.h"

#include <gtk/gtk.h>

#define BSC_TYPE_MODE_ANIMATION (bsc_mode_animation_get_type())
G_DECLARE_FINAL_TYPE(BscModeAnimation, bsc_mode_animation, BSC, MODE_ANIMATION, GtkBox)

/* Copies what it needs. It hides itself unless the model is one of those, and has a mode. */
void bsc_mode_animation_show(BscModeAnimation *self, const BscModalSurvey *survey);

/* Counted from 0; one that the model lacks is passed over. */
void bsc_mode_animation_choose(BscModeAnimation *self, size_t mode);

/* Where a mass is drawn, as a share of the largest swing. */
double bsc_mode_animation_get_displacement(BscModeAnimation *self, size_t mass);
