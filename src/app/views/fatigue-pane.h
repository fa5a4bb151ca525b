/* The States view's Fatigue mode: counts a signal in the background, and prints the outcome.
 *
 * Property: "editing", whether the form of the S–N curve is wanted
 * Signal: "changed", when the figure should be built again */
#pragma once

#include "app/views/view.h"

#define BSC_TYPE_FATIGUE_PANE (bsc_fatigue_pane_get_type())
G_DECLARE_FINAL_TYPE(BscFatiguePane, bsc_fatigue_pane, BSC, FATIGUE_PANE, GtkBox)

/* Returns the form with the settings of the signal that is counted, for the view to place. */
GtkWidget *bsc_fatigue_pane_attach(BscFatiguePane *self, BscDocument *document);

/* For a view's `build` and `update`. Until a count is ready, the figure is that of the one before.
 */
BscFigure *bsc_fatigue_pane_build(BscFatiguePane *self, BscScene *scene, BscViewChoice *signals,
                                  BscViewChoice *filters, GError **error);
void bsc_fatigue_pane_update(BscFatiguePane *self, const BscScene *scene);

/* Drops the count and its sentence, and any that is under way. */
void bsc_fatigue_pane_forget(BscFatiguePane *self);
