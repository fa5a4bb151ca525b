/* The States view's Structure mode: a frame's drawing, and the clicks on it. As a widget it is the
 * table of sensors and modes, which a structure with no drawing shows in its place. */
#pragma once

#include "app/views/view.h"

#define BSC_TYPE_STRUCTURE_PANE (bsc_structure_pane_get_type())
G_DECLARE_FINAL_TYPE(BscStructurePane, bsc_structure_pane, BSC, STRUCTURE_PANE, GtkBox)

/* Borrows the view and its choices: of what is shown, and of what a click places. */
void bsc_structure_pane_attach(BscStructurePane *self, BscView *view, BscViewChoice *shown,
                               BscViewChoice *tool);

/* For the view's `build` and `update`. */
BscFigure *bsc_structure_pane_build(BscStructurePane *self, BscScene *scene, GError **error);
void bsc_structure_pane_update(BscStructurePane *self, const BscScene *scene);

/* For when the view is in another mode. */
void bsc_structure_pane_rest(BscStructurePane *self);
