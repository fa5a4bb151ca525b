/* The base of every view: a row of controls above a plot, and a sentence in the plot's place when
 * there is nothing to show.
 *
 * To add a view, derive from BscView, fill in `build`, and add a line to views/table.c;
 * views/unknowns.c is the smallest example. `build` and `update` run at most once a frame and only
 * while the view is on screen. The base keeps the zoom across runs, draws the time cursor, and
 * offers the figure for export.
 *
 * A view's template adds children of these types: "control", to the row of controls, where each
 * pick in a BscViewChoice rebuilds the view; "above" and "below" the plot; "beside" those three;
 * and with no type, below everything.
 *
 * Properties: "has-figure", whether the plot is shown; "shows-details" */
#pragma once

#include "app/playback.h"
#include "app/plot/plot.h"
#include "app/views/choice.h"

#define BSC_TYPE_VIEW (bsc_view_get_type())
G_DECLARE_DERIVABLE_TYPE(BscView, bsc_view, BSC, VIEW, GtkBox)

struct _BscViewClass {
  GtkBoxClass parent_class;

  /* Optional. Called once the document and the playback can be had. */
  void (*setup)(BscView *view);

  /* A new figure for the scene, or NULL with an error that says why there is none. Called for each
   * new run and after bsc_view_rebuild. A figure on the scene's feeds follows the run by itself. */
  BscFigure *(*build)(BscView *view, BscScene *scene, GError **error);

  /* Optional. Follows `build`, and then each move of the playback and each bsc_view_queue_update;
   * for what the feeds do not cover. The plot is refreshed afterwards. */
  void (*update)(BscView *view, BscScene *scene);
};

GtkWidget *bsc_view_new(GType type, BscDocument *document, BscPlayback *playback);

BscDocument *bsc_view_get_document(BscView *view);
BscPlayback *bsc_view_get_playback(BscView *view);
BscPlot *bsc_view_get_plot(BscView *view);

/* Have `build`, or only `update`, called in the next frame in which the view is on screen. */
void bsc_view_rebuild(BscView *view);
void bsc_view_queue_update(BscView *view);

/* Whether the plot, or the sentence in its place, takes any room. */
void bsc_view_show_plot(BscView *view, gboolean shown);

/* As if the user had chosen this item, in whichever of the view's drop-downs offers it. */
void bsc_view_prefer(BscView *view, const char *item);

/* For a lesson. Maximises the chart whose id is this, or starts with it and a slash, as soon as
 * there is one; NULL shows all. The details are what stands beside the plot, and what a template
 * binds to the property. */
void bsc_view_feature(BscView *view, const char *chart);
void bsc_view_show_details(BscView *view, gboolean shown);

/* A view may have modes beside its usual one, "". The property "view-mode" follows, and so does the
 * state of the action of that name, for its toggle buttons. Opening a scenario resets it. */
void bsc_view_set_mode(BscView *view, const char *mode);
gboolean bsc_view_is_in_mode(BscView *view, const char *mode);
void bsc_view_add_mode_action(BscView *view, const char *name, GActionMap *map);
