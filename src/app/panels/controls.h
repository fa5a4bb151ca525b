/* The kinds of control, for bsc_control_new. */
#pragma once

#include "app/panels/control.h"

#define BSC_TYPE_FORM_FIELD (bsc_form_field_get_type())
G_DECLARE_FINAL_TYPE(BscFormField, bsc_form_field, BSC, FORM_FIELD, BscFormControl)

#define BSC_TYPE_SLIDER (bsc_slider_get_type())
G_DECLARE_FINAL_TYPE(BscSlider, bsc_slider, BSC, SLIDER, BscFormControl)

#define BSC_TYPE_TOGGLE (bsc_toggle_get_type())
G_DECLARE_FINAL_TYPE(BscToggle, bsc_toggle, BSC, TOGGLE, BscFormControl)

#define BSC_TYPE_FORM_BUTTON (bsc_form_button_get_type())
G_DECLARE_FINAL_TYPE(BscFormButton, bsc_form_button, BSC, FORM_BUTTON, BscFormControl)

#define BSC_TYPE_FORM_HEADING (bsc_form_heading_get_type())
G_DECLARE_FINAL_TYPE(BscFormHeading, bsc_form_heading, BSC, FORM_HEADING, BscFormControl)

GtkEditable *bsc_form_field_get_entry(BscFormField *self);
