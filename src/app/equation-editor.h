/* A dialog that edits a typed model as one text, and marks its first fault as it is typed. */
#pragma once

#include "app/document.h"

#include <adwaita.h>

#define BSC_TYPE_EQUATION_EDITOR (bsc_equation_editor_get_type())
G_DECLARE_FINAL_TYPE(BscEquationEditor, bsc_equation_editor, BSC, EQUATION_EDITOR, AdwWindow)

/* The document's model must be typed equations. What is applied is one step to undo. */
void bsc_equation_editor_open(GtkWindow *parent, BscDocument *document);
