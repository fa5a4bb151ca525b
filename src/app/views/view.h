/* The base of every view: a row of controls above a plot, and a sentence in the plot's place when
 * there is nothing to show.
 *
 * To add a view, derive from BscView, fill in `build`, and add a line to views/table.c;
 * views/unknowns.c is the smallest example. `build` and `update` run at most once a frame and only
 * while the view is on screen. The base keeps the zoom across runs, draws the time cursor, and
 * offers the figure for export. A view is a vertical GtkBox, so it may add further children. */
#pragma once

#include "app/playback.h"
#include "app/plot/plot.h"

#define BSC_TYPE_VIEW (bsc_view_get_type())
G_DECLARE_DERIVABLE_TYPE(BscView, bsc_view, BSC, VIEW, GtkBox)

struct _BscViewClass {
  GtkBoxClass parent_class;

  /* Optional. Adds the controls, once the document and the playback can be had. */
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

/* Appends to the row of controls. `label`, which may be NULL, is shown before the control and
 * names it to a screen reader. */
void bsc_view_add_control(BscView *view, const char *label, GtkWidget *control);

/* Adds a drop-down whose every change rebuilds the view. */
GtkDropDown *bsc_view_add_choice(BscView *view, const char *label);

/* For `build`: gives a drop-down these items, which are NULL-terminated and may carry the marks of
 * chart/label.h. Returns the item that the user last chose if it is among them, or `fallback`. */
size_t bsc_view_offer(GtkDropDown *choice, const char *const *items, size_t fallback);

/* The same with the scene's filters. The drop-down is hidden if there is only one. */
size_t bsc_view_offer_filters(GtkDropDown *choice, const BscScene *scene);
/* As if the user had chosen this item, in whichever of the view's drop-downs offers it. */
void bsc_view_prefer(BscView *view, const char *item);
