/* The controls of a view's mode that does long work on the scenario: its own, and then a button
 * that starts or cancels, a progress bar, and a button that saves the outcome as CSV.
 *
 * An outcome is shown only beside the scenario that it is of. It outlasts an edit, so undo brings
 * it back. */
#pragma once

#include "app/views/findings.h"
#include "app/views/view.h"
#include "inference/sampler.h"

#define BSC_TYPE_JOB_PANE (bsc_job_pane_get_type())
G_DECLARE_DERIVABLE_TYPE(BscJobPane, bsc_job_pane, BSC, JOB_PANE, GtkBox)

/* What the work is given. */
typedef struct {
  BscScenario *scenario;
  BscDataset *dataset; /* lends the files that it has read; may be NULL */
  gpointer own;        /* from `order` */
} BscJobOrder;

struct _BscJobPaneClass {
  GtkBoxClass parent_class;

  /* The names of its two actions, without "win."; the first is the name of its mode too. */
  const char *action, *save_action;
  const char *view_id;
  /* Marked with N_(): the button, the sentence before there is an outcome, and the one during. */
  const char *label, *invitation, *working;
  const char *file_name;

  /* Optional. Reads the pane's own controls, or refuses them. */
  gpointer (*order)(BscJobPane *pane, BscScenario *scenario, GError **error);
  /* On another thread. */
  gpointer (*work)(const BscJobOrder *order, const BscEffort *effort, GError **error);
  GDestroyNotify free_order, free_outcome;

  /* Optional. Suits the pane's own controls to the scenario, and says whether there is any work. */
  gboolean (*prepare)(BscJobPane *pane, const BscScene *scene, GError **error);
  /* Optional. Whether the outcome holds in all but its scenario. */
  gboolean (*holds)(gconstpointer outcome, const BscScene *scene);
  BscFigure *(*show)(BscJobPane *pane, gpointer outcome, const BscScene *scene,
                     BscFindings *findings, GError **error);
  gboolean (*save)(gconstpointer outcome, const char *path, GError **error);
};

/* The pane is shown while the view, which holds it, is in its mode. */
void bsc_job_pane_install(BscJobPane *pane, BscView *view, GActionMap *map);
BscView *bsc_job_pane_get_view(BscJobPane *pane);

/* For the view's `build`. */
BscFigure *bsc_job_pane_build(BscJobPane *pane, const BscScene *scene, BscFindings *findings,
                              GError **error);

/* Starts the work, or cancels it. */
void bsc_job_pane_toggle(BscJobPane *pane);
gboolean bsc_job_pane_is_working(BscJobPane *pane);

/* That on show, or NULL. */
gpointer bsc_job_pane_get_outcome(BscJobPane *pane);

/* That which holds for the scene, whether it is on show or not; or NULL. */
gpointer bsc_job_pane_find_outcome(BscJobPane *pane, const BscScene *scene);

/* The panes that there are. */
GType bsc_posterior_pane_get_type(void);
GType bsc_ranking_pane_get_type(void);
GType bsc_sweep_pane_get_type(void);
