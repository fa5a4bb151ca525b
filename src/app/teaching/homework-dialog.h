/* The dialog that sets a homework. */
#pragma once

#include "scenario/scenario.h"

#include <adwaita.h>

#define BSC_TYPE_HOMEWORK_DIALOG (bsc_homework_dialog_get_type())
G_DECLARE_FINAL_TYPE(BscHomeworkDialog, bsc_homework_dialog, BSC, HOMEWORK_DIALOG, AdwWindow)

/* Or says why the scenario cannot be one. */
void bsc_homework_dialog_show(GtkWindow *parent, BscScenario *scenario);
