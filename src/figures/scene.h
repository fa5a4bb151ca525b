/* A run as figures see it: its record and results, how far they have come, and a time cursor.
 *
 * A figure borrows the arrays through the scene's feeds, so it follows a live run without being
 * built again. A scene belongs to the thread that draws. */
#pragma once

#include "analysis/study.h"
#include "chart/figure.h"

/* One filter in a scene. */
typedef struct {
  BscResult *result;
  BscFeed *feed;                   /* the rows that it has filtered */
  BscFeed *trail;                  /* those up to the cursor */
  size_t rows;                     /* the count of `feed` */
  gboolean hidden;                 /* by the scenario */
  gboolean ended;                  /* so its failure, warnings and smoothed estimates may be read */
  gboolean astray;                 /* it has failed, or left the known signals far behind */
  char *diverged_label;            /* for legends, once it has failed */
  double measures[BSC_N_MEASURES]; /* NaN until the scene's owner fills them in */
} BscTrack;

typedef struct {
  BscScenario *scenario;
  const BscModel *model;
  BscDataset *dataset;
  BscFeed *record; /* all the dataset's rows */
  BscFeed *trail;  /* those up to the cursor */
  BscSeries time;  /* over `record` */
  BscTrack *tracks;
  size_t n_tracks;
  size_t cursor;
  GPtrArray *pinned; /* earlier BscScene, drawn as ghosts; may be NULL */
  char *name;        /* of a pinned scene */
  /* private */
  double *bounds;
  GArray *turned;
} BscScene;

/* `results` holds a BscResult for each of the scenario's filters. The cursor starts at row 0. */
BscScene *bsc_scene_new(BscScenario *scenario, BscDataset *dataset, const GPtrArray *results);
BscScene *bsc_scene_ref(BscScene *scene);
void bsc_scene_unref(BscScene *scene);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscScene, bsc_scene_unref)

/* Takes in the rows that have been filtered since the last call. Returns TRUE if figures should be
 * built again, because a filter has gone astray, failed or been smoothed. */
gboolean bsc_scene_advance(BscScene *scene);
void bsc_scene_seek(BscScene *scene, size_t row);

/* The last row at or before this time, or row 0. */
size_t bsc_scene_row_at(const BscScene *scene, double time);

/* What an estimate is held against: the truth, or else the record; NULL if there is neither. */
const double *bsc_scene_reference(const BscScene *scene, size_t signal);

/* A column of the dataset, to draw beside the estimates. Where the signal wraps, each value goes to
 * the turn that the first filter is on. */
BscSeries bsc_scene_record(const BscScene *scene, const double *column);

/* The filter for a drawing that has room for one: the first that is shown and has not gone astray,
 * or else the first that is shown. NULL if none is. */
const BscTrack *bsc_scene_lead(const BscScene *scene);

/* The BscResult of each filter. */
GPtrArray *bsc_scene_results(const BscScene *scene);

/* A filter's legend entry and colour, which are the same in every figure. */
BscStyle bsc_track_style(const BscTrack *track);
