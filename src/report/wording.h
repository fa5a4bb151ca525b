/* Numbers, signals and settings as a report writes them. Each result is a label. */
#pragma once

#include "scenario/scenario.h"

/* Takes a text with numbers such as "-1.5e-6", and gives them as "−1.5 × 10⁻⁶". */
char *bsc_word_typeset(char *numbers);

/* To so many digits, or with 0 as it would be typed. `unit` may be NULL. */
char *bsc_word_number(double value, int digits, const char *unit);

/* By a printf format, for a column of like numbers. */
char *bsc_word_fixed(const char *format, double value, const char *unit);

/* Mean ± deviation. */
char *bsc_word_estimate(double mean, double sd, const char *unit);

/* The symbols of the signals in a list, or with `role` of those that have it; "" for none. */
char *bsc_word_list(const BscScenario *scenario, BscList list);
char *bsc_word_unknowns(const BscScenario *scenario, BscRole role);

/* An object's settings as "Label: value; …". With `defaults`, also the numbers and choices that it
 * leaves to them. `except` holds keys between spaces, or is NULL. */
char *bsc_word_settings(BscValue object, gboolean defaults, const char *except);

/* Appends `text`, after the separator unless it is the first. Frees the text. */
void bsc_word_append(GString *list, const char *separator, char *text);
