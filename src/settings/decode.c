#include "settings/decode.h"

#include <string.h>

struct BscDecoding {
  GPtrArray *blocks, *indices;
};

/* All lists are laid out alike, and so are all maps. */
typedef BSC_LIST_OF(char) AnyList;
typedef BSC_MAP_OF(char) AnyMap;

BscDecoding *bsc_decoding_new(void) {
  BscDecoding *decoding = g_new(BscDecoding, 1);
  *decoding = (BscDecoding){g_ptr_array_new_with_free_func(g_free),
                            g_ptr_array_new_with_free_func((GDestroyNotify)g_hash_table_unref)};
  return decoding;
}

void bsc_decoding_free(BscDecoding *decoding) {
  g_ptr_array_unref(decoding->blocks);
  g_ptr_array_unref(decoding->indices);
  g_free(decoding);
}

static gpointer allocate(BscDecoding *decoding, size_t count, size_t size) {
  gpointer block = g_malloc0_n(count, size);
  g_ptr_array_add(decoding->blocks, block);
  return block;
}

GPtrArray *bsc_decoding_storage(const BscDecoding *decoding) {
  return decoding->blocks;
}

static char *keep_text(BscDecoding *decoding, const char *text) {
  char *copy = g_strdup(text);
  if (copy)
    g_ptr_array_add(decoding->blocks, copy);
  return copy;
}

static void decode_value(BscDecoding *decoding, BscValue value, char *out);

static AnyList decode_list(BscDecoding *decoding, BscValue list) {
  const size_t count = bsc_value_length(list, ""), size = list.setting->members->field.size;
  if (count == 0)
    return (AnyList){0};
  char *items = allocate(decoding, count, size);
  for (size_t i = 0; i < count; i++)
    decode_value(decoding, bsc_value_item(list, i), items + i * size);
  return (AnyList){count, items};
}

static AnyMap decode_map(BscDecoding *decoding, BscValue map) {
  const size_t count = bsc_value_length(map, ""), size = map.setting->members->field.size;
  if (count == 0)
    return (AnyMap){0};
  char *items = allocate(decoding, count, size);
  const char **names = allocate(decoding, count, sizeof *names);
  GHashTable *index = g_hash_table_new(g_str_hash, g_str_equal);
  g_ptr_array_add(decoding->indices, index);
  g_autoptr(GList) keys = bsc_value_keys(map, "");
  size_t i = 0;
  for (const GList *key = keys; key; key = key->next, i++) {
    names[i] = keep_text(decoding, key->data);
    g_hash_table_insert(index, key->data, &names[i]);
    decode_value(decoding, bsc_value_member(map, key->data), items + i * size);
  }
  return (AnyMap){{count, names, index}, items};
}

// NOLINTNEXTLINE(bugprone-macro-parentheses): Type is a type
#define STORE(out, Type, value) memcpy(out, (Type[]){value}, sizeof(Type))

static void decode_value(BscDecoding *decoding, BscValue value, char *out) {
  switch (value.setting->kind) {
  case BSC_SETTING_NUMBER:
    STORE(out, double, bsc_value_number(value, ""));
    break;
  case BSC_SETTING_INTEGER:
    STORE(out, size_t, bsc_value_size(value, ""));
    break;
  case BSC_SETTING_BOOLEAN:
    STORE(out, gboolean, bsc_value_boolean(value, ""));
    break;
  case BSC_SETTING_TEXT:
    STORE(out, const char *, keep_text(decoding, bsc_value_text(value, "")));
    break;
  case BSC_SETTING_CHOICE:
    STORE(out, int, (int)bsc_value_choice(value, ""));
    break;
  case BSC_SETTING_OBJECT:
    bsc_decode(decoding, value, out);
    break;
  case BSC_SETTING_LIST:
    STORE(out, AnyList, decode_list(decoding, value));
    break;
  case BSC_SETTING_MAP:
    STORE(out, AnyMap, decode_map(decoding, value));
    break;
  }
}

void bsc_decode(BscDecoding *decoding, BscValue object, gpointer out) {
  for (const BscSetting *member = object.setting->members; member->key; member++) {
    const BscValue value = bsc_value_member(object, member->key);
    if (value.setting != member)
      continue;
    if (member->field.type != BSC_FIELD_NONE)
      decode_value(decoding, value, (char *)out + member->field.offset);
    if (member->given.type != BSC_FIELD_NONE)
      STORE((char *)out + member->given.offset, gboolean, value.node != NULL);
  }
}

static gboolean fits(const BscSetting *setting) {
  static const BscField wanted[] = {
      [BSC_SETTING_NUMBER] = {BSC_FIELD_DOUBLE},
      [BSC_SETTING_INTEGER] = {BSC_FIELD_SIZE},
      [BSC_SETTING_BOOLEAN] = {BSC_FIELD_INT},
      [BSC_SETTING_TEXT] = {BSC_FIELD_TEXT},
      [BSC_SETTING_CHOICE] = {BSC_FIELD_INT},
      [BSC_SETTING_OBJECT] = {BSC_FIELD_STRUCT},
      [BSC_SETTING_LIST] = {BSC_FIELD_STRUCT, .size = sizeof(AnyList)},
      [BSC_SETTING_MAP] = {BSC_FIELD_STRUCT, .size = sizeof(AnyMap)},
  };
  const BscField want = wanted[setting->kind];
  return setting->field.type == want.type && (want.size == 0 || setting->field.size == want.size) &&
         (setting->given.type == BSC_FIELD_NONE || setting->given.type == BSC_FIELD_INT);
}

char *bsc_decode_find_misfit(const BscSetting *root) {
  const gboolean object = root->kind == BSC_SETTING_OBJECT;
  for (const BscSetting *member = root->members; member && (!object || member->key); member++) {
    const char *key = object ? member->key : "*";
    if (!fits(member) || (object && root->field.size > 0 &&
                          member->field.offset + member->field.size > root->field.size))
      return g_strdup(key);
    g_autofree char *inner = bsc_decode_find_misfit(member);
    if (inner)
      return g_strconcat(key, ".", inner, NULL);
    if (!object)
      break;
  }
  return NULL;
}
