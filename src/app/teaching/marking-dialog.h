/* The dialog that marks a homework, and shows the class table. */
#pragma once

#include <adwaita.h>

#define BSC_TYPE_MARKING_DIALOG (bsc_marking_dialog_get_type())
G_DECLARE_FINAL_TYPE(BscMarkingDialog, bsc_marking_dialog, BSC, MARKING_DIALOG, AdwWindow)

void bsc_marking_dialog_show(GtkWindow *parent);

/* What follows the choice of the homework, and of the folder of what was handed in. */
void bsc_marking_dialog_set_key(BscMarkingDialog *self, const char *path);
void bsc_marking_dialog_set_folder(BscMarkingDialog *self, const char *path);
