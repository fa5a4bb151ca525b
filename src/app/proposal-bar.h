/* Proposes starting values and noise for the document in the background, applies them as one step
 * to undo, and says what it found. It is hidden until then, and again after the next edit. */
#pragma once

#include "app/playback.h"

#include <gtk/gtk.h>

#define BSC_TYPE_PROPOSAL_BAR (bsc_proposal_bar_get_type())
G_DECLARE_FINAL_TYPE(BscProposalBar, bsc_proposal_bar, BSC, PROPOSAL_BAR, GtkBox)

GtkWidget *bsc_proposal_bar_new(BscDocument *document, BscPlayback *playback);

/* Adds win.propose, which is disabled while it works; win.propose-dismiss, which cancels the work
 * or hides the bar; and win.propose-reasons. */
void bsc_proposal_bar_install_actions(BscProposalBar *self, GActionMap *map);
