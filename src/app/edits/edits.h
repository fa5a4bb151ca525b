/* Edits that take several changes to keep a scenario valid. */
#pragma once

#include "scenario/scenario.h"

typedef enum { BSC_SENSOR_OFF, BSC_SENSOR_MEASURED, BSC_SENSOR_HELD_OUT } BscSensorUse;

BscSensorUse bsc_sensor_use(const BscScenario *scenario, size_t signal);

/* A signal that becomes measured and has no R of its own gets the simulator's. On a file, one that
 * has none at all gets one in keeping with the other sensors'. */
BscScenario *bsc_edit_sensor(const BscScenario *scenario, size_t signal, BscSensorUse use,
                             GError **error);

/* One change to a copy of a document. */
typedef struct {
  JsonNode *document;
  const BscScenario *before; /* the last valid scenario, for its model */
  const char *target;        /* a dotted path, or for some edits a signal's name */
  JsonNode *value;           /* borrowed; NULL clears */
} BscChange;

typedef gboolean BscEdit(const BscChange *change, GError **error);

/* Makes the change, and then follows a signal that the model has renamed, or drops whatever
 * referred to one that it has lost. */
gboolean bsc_edit_apply(BscEdit *edit, const BscChange *change, GError **error);

/* That second part, for a model that was too slow to make then. */
void bsc_edit_follow_signals(const BscChange *change);

/* For any path. */
BscEdit bsc_edit_set;      /* a new "type" takes away the keys that do not apply to it */
BscEdit bsc_edit_remove;   /* ignores the value */
BscEdit bsc_edit_add_item; /* to a list, with a first guess at what the item requires */
BscEdit bsc_edit_add_key;  /* to a map; the value is the key */

/* The system. */
/* A chain becomes its own equations. Any other change brings a working scenario of that type, but
 * keeps a record that is read from files. */
BscEdit bsc_edit_model_type;
BscEdit bsc_edit_add_mass;
BscEdit bsc_edit_mass_count;     /* adds copies of the top mass, or removes from the top */
BscEdit bsc_edit_remove_mass;    /* at "model.dofs.N"; the masses above it are renumbered */
BscEdit bsc_edit_element;        /* at "model.dofs.N.kh"; the value is a boolean */
BscEdit bsc_edit_unknown;        /* of a signal; the value is a boolean */
BscEdit bsc_edit_unknown_family; /* the same for all of a family */
BscEdit bsc_edit_prior;          /* at "estimate.NAME.prior" */

/* The data and the sensors. */
BscEdit bsc_edit_source;     /* at "data.file" with a path, or at "data.simulate" */
BscEdit bsc_edit_row_range;  /* at "data.rows.0" or "data.rows.1", or the like */
BscEdit bsc_edit_load_input; /* an excitation's "input", which then acts */
BscEdit bsc_edit_acts;       /* of an input; the value is a boolean */
BscEdit bsc_edit_use;        /* of a signal; the value is the list to put it in, or "off" */

/* The noise. */
BscEdit bsc_edit_bias;     /* at "sensors.NAME.bias"; brings a prior for it */
BscEdit bsc_edit_add_pair; /* to a list of correlations: the first pair that it lacks, at 0 */

/* Whether a list of correlations, such as "correlation.R", has any effect on the signal. */
gboolean bsc_pair_takes(const BscScenario *scenario, const char *list, size_t signal);

/* The filters, each of which keeps a name of its own. */
BscEdit bsc_edit_add_filter; /* the value is the type */
BscEdit bsc_edit_filter_type;
BscEdit bsc_edit_duplicate_filter;

/* An optional part of a chain's link: the key that brings it, and then those that go with it. */
typedef struct {
  const char *label;
  const char *keys[4];
} BscElement;

/* Ends with an entry that has no label. */
extern const BscElement bsc_elements[];

/* A number to two digits, as a person would type a guess. */
JsonNode *bsc_json_rounded(double value);
