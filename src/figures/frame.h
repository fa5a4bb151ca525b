/* A frame, drawn to scale: at rest, in a mode, as a filter estimates it, or by where a sensor would
 * help. Each of these replaces what the chart showed. */
#pragma once

#include "analysis/next-sensor.h"
#include "figures/scene.h"

#include <complex.h>

typedef struct BscFrameDrawing BscFrameDrawing;

/* NULL unless the model is a frame, and has been prepared. */
BscFrameDrawing *bsc_frame_drawing_new(BscScenario *scenario);
void bsc_frame_drawing_free(BscFrameDrawing *drawing);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscFrameDrawing, bsc_frame_drawing_free)

/* The number of its modal coordinates. */
size_t bsc_frame_drawing_size(const BscFrameDrawing *drawing);

/* Whether it is better placed above other charts than beside them. */
gboolean bsc_frame_drawing_is_wide(const BscFrameDrawing *drawing);

/* With the numbers of its nodes and members. */
void bsc_frame_put_rest(BscFrameDrawing *drawing, BscChart *chart);

/* A shape over the modal coordinates, at a phase of its swing; 0 is the full one. */
void bsc_frame_put_shape(BscFrameDrawing *drawing, BscChart *chart, const char *title,
                         const double complex *shape, double phase);

/* A mode, counted from 0, and what it is called: "Mode 1, 4.18 Hz". */
void bsc_frame_put_mode(BscFrameDrawing *drawing, BscChart *chart, size_t mode);
char *bsc_structure_name_mode(const BscModel *model, size_t mode);

/* A filter's estimate at the cursor, coloured by its strain. With the filter's cloud it is that of
 * the cloud's row, coloured by the strain's deviation. */
void bsc_frame_put_estimate(BscFrameDrawing *drawing, BscChart *chart, const BscScene *scene,
                            const BscTrack *track, const BscCloud *cloud);

void bsc_frame_put_ranking(BscFrameDrawing *drawing, BscChart *chart,
                           const BscSensorRanking *ranking);

/* The spot that a click means, on the frame as it was last drawn or on its outline at rest: a near
 * node, or else a hundredth of a member. Its member is BSC_NONE if none is near. */
BscSpot bsc_frame_drawing_pick(const BscFrameDrawing *drawing, BscNodeOptions point);

/* In metres: two points this close are one to a click. */
double bsc_frame_drawing_tolerance(const BscFrameDrawing *drawing);

/* The id of the drawing's chart. */
#define BSC_FRAME_CHART "frame"

/* An empty chart for the drawing, unless that is NULL, beside the chief signals over time. */
BscFigure *bsc_figure_structure(const BscScene *scene, const BscFrameDrawing *drawing,
                                GError **error);
