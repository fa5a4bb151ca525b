/* Rows that follow from the schema alone. A panel shapes some by hand and leaves the rest to these,
 * so a new setting gets its row without any change here. */
#pragma once

#include "app/panels/form.h"
#include "base/error.h"

/* Markup that lasts as long as bsc_form_take's strings. */
const char *bsc_rows_escape(BscForm *form, const char *text);
const char *bsc_rows_symbol(BscForm *form, const char *name);       /* of a signal or a family */
const char *bsc_rows_signal_title(BscForm *form, const char *name); /* with what it means */

/* In the locale's decimal mark. All but whole numbers are cut to six digits. */
const char *bsc_rows_number(BscForm *form, double value);
const char *bsc_rows_choice_label(BscValue value); /* plain */

/* The row of a single value, for a panel to adjust before adding it. */
BscRow bsc_rows_describe(BscForm *form, const char *path);
BscControl bsc_rows_remover(const char *path, const char *label);
BscControl bsc_rows_adder(const char *path, const char *markup, BscEdit *edit);

/* A title between cards, with the label and help of the setting at `path`. */
void bsc_rows_heading(BscForm *form, const char *path);

/* The rows of any setting; a list, a map or an object becomes a group. */
void bsc_rows_setting(BscForm *form, const char *path);

/* Those of an object's members that apply, but for the keys in `except`, between spaces. */
void bsc_rows_members(BscForm *form, const char *path, const char *except);

/* The insides of a list or a map, with the row that adds to it. */
void bsc_rows_items(BscForm *form, const char *path);
void bsc_rows_entries(BscForm *form, const char *path);

/* One number of a map such as Q, with its unit. Unset, it shows the value that is in force. */
BscRow bsc_rows_entry(BscForm *form, const char *map, const char *key);
void bsc_rows_add_entry(BscForm *form, const char *map);

/* The first signal with this name or family, or NULL. */
const BscSignal *bsc_rows_find_signal(BscForm *form, const char *name);

/* The roles (BSC_ROLES) of the signals that a text or a map's keys name; 0 if they are not signals.
 */
unsigned bsc_rows_roles(BscForm *form, const char *path);
BscOptions bsc_rows_signal_options;
BscOptions bsc_rows_choice_options;
