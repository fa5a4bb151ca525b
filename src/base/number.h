/* Numbers as text, the same in every locale. */
#pragma once

#include <glib.h>

enum { BSC_NUMBER_SIZE = 32 };

/* Writes the shortest text that reads back as exactly `value`, and returns its length. */
size_t bsc_number_format(double value, char text[BSC_NUMBER_SIZE]);
