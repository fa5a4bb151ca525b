/* The members of a ZIP archive, through libarchive. XML parts are parsed as they are unpacked.
 * Together they may not unpack to more than a record's file may hold. */
#pragma once

#include "records/format.h"

typedef struct {
  const BscSource *source;
  GHashTable *members; /* their names, in lower case */
  double size;         /* of all members unpacked, as the archive states it */
  size_t unpacked;     /* so far */
} BscZip;

gboolean bsc_zip_open(BscZip *zip, const BscSource *source, GError **error);
void bsc_zip_clear(BscZip *zip);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BscZip, bsc_zip_clear)

typedef struct {
  const char *name, *parent; /* without a namespace's prefix; the root's parent is "" */
  const char **keys, **values;
} BscXmlElement;

/* The value of an attribute, whatever its prefix; or `otherwise`. */
const char *bsc_xml_attribute(const BscXmlElement *element, const char *key, const char *otherwise);

/* `end` may be NULL. It gets the text since the last tag, which is all of a leaf's text. */
typedef struct {
  gboolean (*start)(gpointer data, const BscXmlElement *element, GError **error);
  gboolean (*end)(gpointer data, const BscXmlElement *element, const char *text, GError **error);
} BscXmlHandler;

gboolean bsc_zip_parse(BscZip *zip, const char *member, const BscXmlHandler *handler, gpointer data,
                       GError **error);

typedef struct {
  char *name;
  GString *contents;
} BscZipMember;

/* Every member of any archive, whole, as BscZipMember. */
GPtrArray *bsc_zip_unpack(const BscSource *source, GError **error);
