/* Reads a JSON document through its settings. This serves the code that checks, edits and shows
 * documents; whatever computes takes typed options instead (decode.h). */
#pragma once

#include "settings/setting.h"

#include <json-glib/json-glib.h>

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

/* The key of the member that an object is written as, or NULL if it is spelled out. */
const char *bsc_value_shorthand(BscValue value);

/* The rest give the default where the document has nothing. To ask for the value of a key that no
 * setting describes is a programming error, and is logged as one. */
gboolean bsc_value_is_set(BscValue value, const char *path);
double bsc_value_number(BscValue value, const char *path);
size_t bsc_value_size(BscValue value, const char *path);
gboolean bsc_value_boolean(BscValue value, const char *path);
const char *bsc_value_text(BscValue value, const char *path); /* or a choice's id; may be NULL */
size_t bsc_value_choice(BscValue value, const char *path);    /* its index */
size_t bsc_value_length(BscValue value, const char *path);    /* of a list or map */
gboolean bsc_value_contains(BscValue value, const char *path, const char *text);

/* Whether a member has any effect beside the others; see BscSetting's `only` and `when`. */
gboolean bsc_value_matters(BscValue object, const char *key);

/* The keys of a map in file order, borrowed; free the list. */
GList *bsc_value_keys(BscValue value, const char *path);
