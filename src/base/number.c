#include "base/number.h"

#include <string.h>

size_t bsc_number_format(double value, char text[BSC_NUMBER_SIZE]) {
  static const char *const formats[] = {"%.15g", "%.16g", "%.17g"};
  for (size_t i = 0; i < G_N_ELEMENTS(formats); i++)
    if (g_ascii_strtod(g_ascii_formatd(text, BSC_NUMBER_SIZE, formats[i], value), NULL) == value)
      break;
  return strlen(text);
}
