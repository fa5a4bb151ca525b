/* The program: its command line, its style, and its one window. */
#pragma once

#include <adwaita.h>

#define BSC_TYPE_APPLICATION (bsc_application_get_type())
G_DECLARE_FINAL_TYPE(BscApplication, bsc_application, BSC, APPLICATION, AdwApplication)

BscApplication *bsc_application_new(void);
GSettings *bsc_application_get_settings(BscApplication *self);
