#include "dataset/import-names.h"

#include "settings/setting.h"

#include <string.h>

enum { LARGEST_NUMBER = 1000000 };

/* Words in English, German and Spanish, between spaces. A star stands for any ending. */
static const struct {
  char family;
  const char *words;
} families[] = {
    {'a', "a ag ax ay az acc* acel* beschl*"},
    {'u', "u disp* despl* lvdt weg verschieb*"},
    {'v', "v vel* geschw*"},
    {'f', "f force* load kraft fuerza"},
};
static const char others[] = "true count* packet* index sample* row gyr* euler quat* mag* temp* "
                             "angle* status batt* trigger absolute";
static const char grounds[] = "ag ground* base* table foundation boden fundament suelo mesa";
static const char tops[] = "roof top dach techo";

static gboolean has_word(GStrv words, const char *list) {
  g_auto(GStrv) patterns = g_strsplit(list, " ", -1);
  for (size_t i = 0; words[i]; i++)
    for (size_t j = 0; patterns[j]; j++)
      if (g_pattern_match_simple(patterns[j], words[i]))
        return TRUE;
  return FALSE;
}

/* In lower case, and parted wherever digits, letters or a capital begin: "Floor2AccX". */
static GStrv split_words(const char *name) {
  g_autoptr(GString) spaced = g_string_new(NULL);
  for (const char *c = name; *c; c++) {
    if (c > name && (g_ascii_isdigit(*c) != g_ascii_isdigit(c[-1]) ||
                     (g_ascii_isupper(*c) && g_ascii_islower(c[-1]))))
      g_string_append_c(spaced, ' ');
    g_string_append_c(spaced, g_ascii_isalnum(*c) ? g_ascii_tolower(*c) : ' ');
  }
  return g_regex_split_simple(" +", spaced->str, G_REGEX_DEFAULT, G_REGEX_MATCH_DEFAULT);
}

static BscNameHints read_words(GStrv words) {
  BscNameHints hints = {.other = has_word(words, others),
                        .ground = has_word(words, grounds),
                        .top = has_word(words, tops),
                        .number = -1};
  for (size_t i = 0; i < G_N_ELEMENTS(families) && !hints.family; i++)
    if (has_word(words, families[i].words))
      hints.family = families[i].family;
  for (size_t i = 0; words[i]; i++) {
    guint64 number = 0;
    /* The 2 of "m_s2" is part of a unit, and that of "channel 2" tells only the order. */
    const gboolean is_place =
        i == 0 || !bsc_words_contain("s ss sec ms mps ch chan channel kanal canal col column ai",
                                     words[i - 1]);
    if (is_place && g_ascii_string_to_unsigned(words[i], 10, 0, LARGEST_NUMBER, &number, NULL))
      hints.number = (int)number;
    if (*words[i] && bsc_words_contain("x y z ax ay az accx accy accz", words[i]))
      hints.axis = words[i][strlen(words[i]) - 1];
  }
  return hints;
}

BscNameHints bsc_hints_of_column(const BscColumn *column) {
  g_autofree char *stem = bsc_column_name_split(column->name, NULL);
  g_auto(GStrv) words = split_words(stem);
  BscNameHints hints = read_words(words);
  const BscUnit *unit = bsc_unit_of_column(column);
  if (!unit)
    return hints;
  switch (unit->quantity) {
  case BSC_QUANTITY_ACCELERATION:
    hints.family = 'a';
    break;
  case BSC_QUANTITY_LENGTH:
    hints.family = 'u';
    break;
  case BSC_QUANTITY_VELOCITY:
    hints.family = 'v';
    break;
  case BSC_QUANTITY_FORCE:
    hints.family = 'f';
    break;
  case BSC_QUANTITY_VOLTAGE:
    break;
  default:
    hints.other = TRUE;
  }
  return hints;
}

BscNameHints bsc_hints_of_path(const char *path) {
  g_autofree char *name = g_path_get_basename(path);
  char *dot = strrchr(name, '.');
  if (dot && dot != name)
    *dot = '\0';
  g_auto(GStrv) words = split_words(name);
  return read_words(words);
}
