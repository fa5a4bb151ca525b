/* Each setting is described once. Its default, its validation, its row in a panel and its entry in
 * the reference all come from that description. */
#pragma once

#include <json-glib/json-glib.h>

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

/* Labels and help are marked with N_(); translate them where they are shown. */
typedef struct BscSetting BscSetting;
struct BscSetting {
  const char *key;
  BscSettingKind kind;
  const char *label, *help, *unit;
  double fallback;
  double least, most; /* a number's range, or a list's length; none if `most` is not the greater */
  gboolean positive;  /* a number must be above 0 */
  gboolean required;
  const BscChoice *choices; /* ends with an entry that has no id */
  const BscSetting *members;
  const char *only;      /* the values of the object's "type" that it applies to, between spaces */
  const char *shorthand; /* an object may be written as the text of this one member */
};

#define BSC_NOT_NEGATIVE .least = 0, .most = G_MAXDOUBLE

gboolean bsc_setting_applies(const BscSetting *setting, const char *type);

/* A place in a validated document. `node` is NULL where the document leaves it to its default;
 * `setting` is NULL where there is no such place. Borrowed from the document. */
typedef struct {
  const BscSetting *setting;
  JsonNode *node;
} BscValue;

/* A path is dotted, as in "model.dofs.0.k"; "" is the value itself. */
BscValue bsc_value_at(BscValue value, const char *path);
/* One step down, by a key that may hold dots or by an index. */
BscValue bsc_value_member(BscValue value, const char *key);
BscValue bsc_value_item(BscValue list, size_t index);

/* The rest give the default where the document has nothing. */
gboolean bsc_value_is_set(BscValue value, const char *path);
double bsc_value_number(BscValue value, const char *path);
size_t bsc_value_size(BscValue value, const char *path);
gboolean bsc_value_boolean(BscValue value, const char *path);
const char *bsc_value_text(BscValue value, const char *path); /* or a choice's id; may be NULL */
size_t bsc_value_choice(BscValue value, const char *path);    /* its index */
size_t bsc_value_length(BscValue value, const char *path);    /* of a list or map */
gboolean bsc_value_contains(BscValue value, const char *path, const char *text);

/* The keys of a map in file order, borrowed; free the list. */
GList *bsc_value_keys(BscValue value, const char *path);
