/* Turns a validated document into typed options, by the fields that its settings name. */
#pragma once

#include "settings/value.h"

/* Owns the lists, maps and texts of what is decoded. */
typedef struct BscDecoding BscDecoding;

BscDecoding *bsc_decoding_new(void);
void bsc_decoding_free(BscDecoding *decoding);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscDecoding, bsc_decoding_free)

/* A reference to this keeps all of them beyond the decoding, except the index of a map's keys. */
GPtrArray *bsc_decoding_storage(const BscDecoding *decoding);

/* Fills in the zeroed struct of an object, defaults included. A key that does not apply to the
 * object's "type" stays zero. */
void bsc_decode(BscDecoding *decoding, BscValue object, gpointer out);

/* The path of the first setting under `root` that has no field, or one of the wrong type; NULL if
 * all is well. */
char *bsc_decode_find_misfit(const BscSetting *root);
