/* Units that records come in, and what turns each into SI. */
#pragma once

#include "records/record.h"

typedef enum {
  BSC_QUANTITY_TIME,
  BSC_QUANTITY_LENGTH,
  BSC_QUANTITY_VELOCITY,
  BSC_QUANTITY_ACCELERATION,
  BSC_QUANTITY_FORCE,
  BSC_QUANTITY_ANGLE,
  BSC_QUANTITY_ANGULAR_VELOCITY,
  BSC_QUANTITY_STRAIN,
  BSC_QUANTITY_PRESSURE,
  BSC_QUANTITY_VOLTAGE,
} BscQuantity;

typedef struct {
  const char *symbol;
  BscQuantity quantity;
  double to_si;          /* value × to_si is in SI */
  const char *spellings; /* others, for bsc_unit_find(), with spaces between them */
} BscUnit;

/* The units of one quantity, for a menu; the SI unit is first. */
const BscUnit *bsc_units_of(BscQuantity quantity, size_t *count);

/* The unit that a file's text names, such as "m/s^2", "[KN]" or "usec"; NULL if it is unknown or
 * ambiguous. `text` may be NULL. */
const BscUnit *bsc_unit_find(const char *text);
/* The same, but NULL for any unit that is not one of time. */
const BscUnit *bsc_unit_find_time(const char *text);

/* The unit that a column states, else the one that ends its name, as in "base_m_s2"; or NULL. */
const BscUnit *bsc_unit_of_column(const BscColumn *column);

/* Whether the text looks like a unit, even one that is not in the table, such as "°C". */
gboolean bsc_unit_is_plausible(const char *text);
