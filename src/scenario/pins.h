/* Named scenarios that are kept for comparison, and the file that holds them:
 *
 *   {"version": 1, "pins": [{"name": "Cubic", "scenario": {…}}]} */
#pragma once

#include "scenario/scenario.h"

enum { BSC_MAX_PINS = 100 };

typedef struct {
  char *name;
  BscScenario *scenario;
} BscPin;

/* An array of BscPin, which owns their members. */
GArray *bsc_pins_new(void);

/* Copies the name, with a number if it is taken, and takes a reference to the scenario. */
void bsc_pins_add(GArray *pins, const char *name, BscScenario *scenario);

/* Adds those of a file of pins; or a scenario, as a file or an example, under its file's name. On
 * failure none is added. */
gboolean bsc_pins_read(GArray *pins, const char *path, GError **error);

/* The scenarios' paths still lead to their records. */
gboolean bsc_pins_save(const GArray *pins, const char *path, GError **error);
