/* Rainflow counting after ASTM E1049, section 5.4.4, a value at a time. */
#pragma once

#include <glib.h>

typedef struct {
  double range, mean;
  double count; /* 1, or ½ */
} BscLoadCycle;

/* It is the first member of its owner's struct. */
typedef struct BscRainflow BscRainflow;
struct BscRainflow {
  void (*count)(BscRainflow *rainflow, BscLoadCycle cycle);
  /* private: the reversals that are still open, of which the last may yet move on */
  double *open;
  size_t n_open, room;
};

/* Passes over what is not finite. */
void bsc_rainflow_add(BscRainflow *rainflow, double value);

/* Counts each range that is still open as half a cycle, and frees what the counter holds. */
void bsc_rainflow_finish(BscRainflow *rainflow);

/* The BscLoadCycle of a whole series, in the order in which they close. */
GArray *bsc_rainflow_cycles(const double *values, size_t count);
