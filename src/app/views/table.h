/* The views of the workspace. */
#pragma once

#include "app/views/view.h"
#include "inference/posterior.h"

typedef struct {
  const char *id;      /* of its page in the stack */
  const char *title;   /* marked with N_(); NULL keeps it out of the header */
  GType (*type)(void); /* derives from BscView */
  gboolean structure;  /* whether the moving structure is shown above it */
} BscViewEntry;

/* In the order of the switcher; ends with an entry that has no id. */
extern const BscViewEntry bsc_views[];

GType bsc_states_view_get_type(void);
GType bsc_unknowns_view_get_type(void);
GType bsc_particles_view_get_type(void);
GType bsc_diagnostics_view_get_type(void);
GType bsc_tuning_view_get_type(void);
GType bsc_compare_view_get_type(void);

/* Borrowed; NULL unless it has been drawn for that scene. */
BscPosterior *bsc_unknowns_view_find_posterior(BscView *view, const BscScene *scene);

/* unknowns-mode(s), posterior and save-draws(s). */
void bsc_unknowns_view_install_actions(BscView *view, GActionMap *map);

/* compare-mode(s), ranking, save-ranking(s), sweep, save-sweep(s), open-pins(s) and save-pins(s).
 */
void bsc_compare_view_install_actions(BscView *view, GActionMap *map);

/* Starts a study over seeds, or cancels the one that is going. */
void bsc_compare_view_toggle_study(BscView *view);
gboolean bsc_compare_view_shows_study(BscView *view); /* or is making one */

enum { BSC_STATES_DRAWING = 5 }; /* the mode that draws a structure */

/* For a lesson: the States view's mode, counted along its buttons, and the names of the signals to
 * offer first, which may be none. */
void bsc_states_view_show(BscView *view, unsigned mode, const char *const *signals);
/* The same for the Particles view's axes, by their symbols, and for the page of Diagnostics. */
void bsc_particles_view_show(BscView *view, const char *across, const char *up);
void bsc_diagnostics_view_show(BscView *view, size_t page);
