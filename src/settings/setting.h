/* Each setting is described once. Its default, its validation, its typed field, its row in a panel
 * and its entry in the reference all come from that description, which knows nothing of JSON. */
#pragma once

#include <glib.h>
#include <stddef.h>

typedef enum {
  BSC_SETTING_NUMBER,
  BSC_SETTING_INTEGER,
  BSC_SETTING_BOOLEAN,
  BSC_SETTING_TEXT,
  BSC_SETTING_CHOICE, /* the first choice is the default */
  BSC_SETTING_OBJECT, /* `members` ends with an entry that has no key */
  BSC_SETTING_LIST,   /* `members` describes one item */
  BSC_SETTING_MAP,    /* an object whose keys the user chooses; `members` describes one value */
} BscSettingKind;

typedef struct {
  const char *id, *label;
} BscChoice;

typedef enum {
  BSC_FIELD_NONE,
  BSC_FIELD_DOUBLE, /* for a number */
  BSC_FIELD_SIZE,   /* for an integer */
  BSC_FIELD_INT,    /* a gboolean, or an enum in the order of the choices */
  BSC_FIELD_TEXT,   /* const char * */
  BSC_FIELD_STRUCT, /* for an object, a BSC_LIST_OF or a BSC_MAP_OF */
} BscFieldType;

/* Where a setting's value goes in the struct of its object. */
typedef struct {
  BscFieldType type;
  size_t offset, size;
} BscField;

// clang-format off
#define BSC_FIELD_TYPE(value)                                                                      \
  _Generic((value), double: BSC_FIELD_DOUBLE, size_t: BSC_FIELD_SIZE, int: BSC_FIELD_INT,          \
           unsigned: BSC_FIELD_INT, const char *: BSC_FIELD_TEXT, default: BSC_FIELD_STRUCT)

/* For a setting's initialiser: its member of the struct, the type of a list's or a map's item, and
 * a gboolean member that says whether the document has the key at all. */
#define BSC_INTO(Type, member)                                                                     \
  .field = {BSC_FIELD_TYPE(((Type *)0)->member), offsetof(Type, member), sizeof((Type *)0)->member}
#define BSC_ITEM(Type) .field = {BSC_FIELD_TYPE(*(Type *)0), 0, sizeof(Type)}
#define BSC_GIVEN(Type, member)                                                                    \
  .given = {BSC_FIELD_TYPE(((Type *)0)->member), offsetof(Type, member), sizeof(gboolean)}

#define BSC_LIST_OF(Type) struct { size_t count; Type const *items; }
#define BSC_MAP_OF(Type) struct { BscKeys keys; Type const *items; }
// clang-format on

/* The keys of a map, in the order of the document and of its items. */
typedef struct {
  size_t count;
  const char *const *names;
  GHashTable *index; /* private */
} BscKeys;

typedef BSC_LIST_OF(const char *) BscTextList;
typedef BSC_MAP_OF(double) BscNumberMap;

/* The index of nothing. */
#define BSC_NONE G_MAXSIZE

gboolean bsc_texts_contain(const BscTextList *texts, const char *text);
size_t bsc_keys_find(const BscKeys *keys, const char *name); /* or BSC_NONE */

/* Labels and help are marked with N_(); translate them where they are shown. */
typedef struct BscSetting BscSetting;
struct BscSetting { /* NOLINT(clang-analyzer-optin.performance.Padding): initialised in order */
  const char *key;
  BscSettingKind kind;
  const char *label, *help, *unit;
  double fallback;
  double least, most; /* a number's range, or a list's length; none if `most` is not the greater */
  gboolean positive;  /* a number must be above 0 */
  gboolean required;
  gboolean positional; /* an object is written as a list, and its members' keys are "0", "1"… */
  const BscChoice *choices; /* ends with an entry that has no id */
  const BscSetting *members;
  const char *only; /* the values of the object's "type" that it applies to, between spaces */
  /* An object may be written as the value of one of these members alone, between spaces. They are
   * of different kinds, so the value tells which. */
  const char *shorthand;
  /* It has no effect unless the member `when`, if the object has one, is one of the choices `is`.
   */
  const char *when, *is;
  BscField field, given;
};

#define BSC_NOT_NEGATIVE .least = 0, .most = G_MAXDOUBLE

/* Whether `word`, which may be NULL, is among the words between spaces. */
gboolean bsc_words_contain(const char *words, const char *word);

gboolean bsc_setting_applies(const BscSetting *setting, const char *type);
