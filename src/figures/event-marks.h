/* What happens to a simulated structure, as marks for its charts, its drawing and the timeline. */
#pragma once

#include "figures/scene.h"
#include "teaching/events.h"

typedef struct {
  BscEvent event;
  size_t signal;   /* the parameter, the force or the sensor */
  size_t row, end; /* the first row that it touches, and the first after a sensor's fault */
  char *label;     /* "k₁ −30 %", with the marks of chart/label.h */
} BscEventMark;

/* The BscEventMark of each damage, fault and unrecorded blow within the record, in order of time.
 */
GArray *bsc_event_marks(const BscScene *scene);

/* A line at each event on a chart over time. */
void bsc_chart_event_marks(BscChart *chart, const BscScene *scene);
