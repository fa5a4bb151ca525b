#include "records/foreign.h"

#include "base/error.h"

#include <string.h>

enum { HEAD_SIZE = 4096 };

typedef enum {
  EXPORT,
  SEISMIC,
  SHEET,
  UNPACK,
  SOUND,
  NO_RECORD,
  OPENFAST,
  DEWESOFT,
  ENDAQ,
  SPECTRA,
  OLD_EXCEL,
  TDMS_INDEX,
  NPZ,
} Advice;

/* `name` is the format's own, which is the same in every language. */
static gboolean refuse(Advice advice, const char *name, GError **error) {
  switch (advice) {
  case SEISMIC:
    return bsc_fail(error,
                    _("this file is in the %s format, which is not read; convert it to SAC, for "
                      "instance with ObsPy"),
                    name);
  case SHEET:
    return bsc_fail(
        error, _("this workbook is in the %s format, which is not read; save it as xlsx or CSV"),
        name);
  case UNPACK:
    return bsc_fail(error, _("this file is packed with %s; unpack it first"), name);
  case SOUND:
    return bsc_fail(error, _("this file is in the %s format, which is not read; convert it to WAV"),
                    name);
  case NO_RECORD:
    return bsc_fail(error, _("this is a picture or a document (%s), not a record"), name);
  case OPENFAST:
    return bsc_fail(error, _("this is OpenFAST’s binary output, which is not read; set OutFileFmt "
                             "to 1 or 3 and take the .out file, or export the signals as CSV"));
  case DEWESOFT:
    return bsc_fail(error, _("this is a Dewesoft file, which is not read; export it from DewesoftX "
                             "as MATLAB, UNV or CSV"));
  case ENDAQ:
    return bsc_fail(error, _("this is an enDAQ recording (IDE), which is not read; export it from "
                             "enDAQ Lab as CSV or MATLAB"));
  case SPECTRA:
    return bsc_fail(error,
                    _("this %s file holds spectra, not a time record; take the station’s V2 file"),
                    name);
  case OLD_EXCEL:
    return bsc_fail(error, _("this is an old Excel workbook (xls), one with a password, or another "
                             "Office file; save the sheet as xlsx without a password, or as CSV"));
  case TDMS_INDEX:
    return bsc_fail(error, _("this is the index of a TDMS file; take the .tdms file beside it"));
  case NPZ:
    return bsc_fail(error, _("this is a NumPy NPZ archive; unpack it as a ZIP archive, and take "
                             "the NPY files in it"));
  default:
    return bsc_fail(
        error, _("this file is in the %s format, which is not read; export the signals as CSV"),
        name);
  }
}

/* A table's header may start with any word, so these count only in a file that is not text. */
static const struct {
  size_t offset;
  const char *signature, *name;
  Advice advice;
} binaries[] = {
    {0, "\xd0\xcf\x11\xe0", NULL, OLD_EXCEL},
    {0, "\x1f\x8b", "gzip", UNPACK},
    {0,
     "\xfd"
     "7zXZ",
     "xz", UNPACK},
    {0, "\x28\xb5\x2f\xfd", "Zstandard", UNPACK},
    {0, "7z\xbc\xaf", "7-Zip", UNPACK},
    {0, "Rar!\x1a", "RAR", UNPACK},
    {4, "1AY&SY", "bzip2", UNPACK},
    {257, "ustar", "tar", UNPACK},
    {0, "\x89HDF", "HDF5", EXPORT},
    {0, "\x0e\x03\x13\x01", "HDF4", EXPORT},
    {0, "CDF\x01", "NetCDF", EXPORT},
    {0, "CDF\x02", "NetCDF", EXPORT},
    {0, "Octave-1-", "Octave binary", EXPORT},
    {0, "PAR1", "Parquet", EXPORT},
    {0, "ARROW1", "Arrow (Feather)", EXPORT},
    {0, "SQLite format 3", "SQLite", EXPORT},
    {0, "MDF     ", "ASAM MDF", EXPORT},
    {0, "UnFinMF ", "ASAM MDF", EXPORT},
    {0, "|CF,", "imc FAMOS", EXPORT},
    {0, "FORMAT", "RPC III", EXPORT},
    {0, "\x80\x04\x95", "Python pickle", EXPORT},
    {0, "\x80\x05\x95", "Python pickle", EXPORT},
    {0, "MULTI_STREAM_FILE", NULL, DEWESOFT},
    {0, "TDSh", NULL, TDMS_INDEX},
    {0, "MS\x03", "miniSEED 3", SEISMIC},
    {0, "DATASET ", "PDAS", SEISMIC},
    {16, "KMI", "Kinemetrics EVT", SEISMIC},
    {0, "\x55\x3a\x01", "SEG-2", SEISMIC},
    {0, "fLaC", "FLAC", SOUND},
    {0, "OggS", "Ogg", SOUND},
    {0, "ID3", "MP3", SOUND},
    {8, "AIF", "AIFF", SOUND},
    {4, "ftyp", "MP4", SOUND},
    {0, "\x89PNG", "PNG", NO_RECORD},
    {0, "\xff\xd8\xff", "JPEG", NO_RECORD},
};

/* Formats with no signature, by the ending of a file that is not text. */
static const struct {
  const char *suffix, *name;
  Advice advice;
} endings[] = {
    {".outb", NULL, OPENFAST},       {".dxd", NULL, DEWESOFT}, {".dxz", NULL, DEWESOFT},
    {".d7d", NULL, DEWESOFT},        {".d7z", NULL, DEWESOFT}, {".ide", NULL, ENDAQ},
    {".mseed", "miniSEED", SEISMIC}, {".gcf", "GCF", SEISMIC}, {".sgy", "SEG-Y", SEISMIC},
    {".segy", "SEG-Y", SEISMIC},     {".h5", "HDF5", EXPORT},  {".hdf5", "HDF5", EXPORT},
    {".tdx", "NI TDM", EXPORT},      {".mp3", "MP3", SOUND},   {".wdq", "WinDaq", EXPORT},
};

/* Text that would pass for a table, by words in lower case: at its start, and soon after. */
static const struct {
  const char *start, *later, *name;
  Advice advice;
} texts[] = {
    {"response and fourier amplitude spectra", "", "CSMIP V3", SPECTRA},
    {"response ", "uncorrected accelerogram data", "CSMIP V3", SPECTRA},
    {"response spectra", "gns science", "GeoNet V3A", SPECTRA},
    {"* vol1", "comp", "BHRC V1", EXPORT},
    {"file ", "accelerogram data of volume", "USC", EXPORT},
    {"wid1 ", "dat1", "GSE", SEISMIC},
    {"wid2 ", "dat2", "GSE", SEISMIC},
    {"begin gse", "", "GSE", SEISMIC},
    {"", "\ndat2\n", "GSE", SEISMIC},
    {"%pdf-", "", "PDF", NO_RECORD},
    {"<?xml", "office:spreadsheet\"", "Excel 2003 XML", SHEET},
    {"<?xml", "opendocument", "OpenDocument", SHEET},
    {"<?xml", "<usi:tdm", "NI TDM", EXPORT},
    {"<html", "office:excel", "HTML", SHEET},
};

static gboolean has_at(const BscSource *source, size_t offset, const char *signature) {
  return source->size >= offset + strlen(signature) &&
         memcmp(source->bytes + offset, signature, strlen(signature)) == 0;
}

/* A record starts with its number in six digits, a letter for its quality, and a space. */
static gboolean is_seed(const BscSource *source) {
  return source->size >= 64 && strspn(source->bytes, "0123456789 ") == 6 && source->bytes[6] &&
         strchr("DRQMV", source->bytes[6]) && (source->bytes[7] == ' ' || !source->bytes[7]);
}

/* A code from 1 to 4 in 16 bits, and soon a description that names the program. */
static gboolean is_openfast(const BscSource *source) {
  if (source->bytes[0] < 1 || source->bytes[0] > 4 || source->bytes[1])
    return FALSE;
  for (size_t i = 0; i < MIN(source->size, (size_t)16 * HEAD_SIZE); i++)
    if (has_at(source, i, "Predictions were generated"))
      return TRUE;
  return FALSE;
}

/* The container is EBML, whose header names the kind of document. */
static gboolean is_endaq(const BscSource *source) {
  for (size_t i = 0; i < 64 && has_at(source, 0, "\x1a\x45\xdf\xa3"); i++)
    if (has_at(source, i, "mide"))
      return TRUE;
  return FALSE;
}

static gboolean check_ending(const BscSource *source, GError **error) {
  g_autofree char *path = g_ascii_strdown(source->path, -1);
  for (size_t i = 0; i < G_N_ELEMENTS(endings); i++)
    if (g_str_has_suffix(path, endings[i].suffix))
      return refuse(endings[i].advice, endings[i].name, error);
  return TRUE;
}

static gboolean check_binary(const BscSource *source, GError **error) {
  for (size_t i = 0; i < G_N_ELEMENTS(binaries); i++)
    if (has_at(source, binaries[i].offset, binaries[i].signature))
      return refuse(binaries[i].advice, binaries[i].name, error);
  if (is_seed(source))
    return refuse(SEISMIC, source->bytes[6] == 'V' ? "SEED" : "miniSEED", error);
  if (is_openfast(source))
    return refuse(OPENFAST, NULL, error);
  return is_endaq(source) ? refuse(ENDAQ, NULL, error) : check_ending(source, error);
}

static gboolean check_text(const BscSource *source, GError **error) {
  const size_t mark = has_at(source, 0, "\xef\xbb\xbf") ? 3 : 0;
  g_autofree char *head =
      g_strchug(g_ascii_strdown(source->bytes + mark, (gssize)MIN(source->size - mark, HEAD_SIZE)));
  for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
    if (g_str_has_prefix(head, texts[i].start) && strstr(head, texts[i].later))
      return refuse(texts[i].advice, texts[i].name, error);
  /* The index of a full SEED volume is text, and may be long. */
  return !has_at(source, 0, "000001V ") || refuse(SEISMIC, "SEED", error);
}

static gboolean is_binary(const BscSource *source, size_t length) {
  for (size_t i = 0; i < MIN(source->size, length); i++)
    if (g_ascii_iscntrl(source->bytes[i]) && !g_ascii_isspace(source->bytes[i]))
      return TRUE;
  return FALSE;
}

gboolean bsc_check_not_foreign(const BscSource *source, GError **error) {
  if (source->size == 0)
    return bsc_fail(error, _("the file is empty"));
  return check_text(source, error) &&
         (!is_binary(source, HEAD_SIZE) || check_binary(source, error));
}

gboolean bsc_check_numbers_not_foreign(const BscSource *source, GError **error) {
  for (size_t i = 0; i < G_N_ELEMENTS(binaries); i++)
    if (binaries[i].advice == EXPORT && has_at(source, binaries[i].offset, binaries[i].signature) &&
        is_binary(source, HEAD_SIZE))
      return bsc_fail(
          error, _("this file is in the %s format, which is not read; save the numbers as text"),
          binaries[i].name);
  return bsc_check_not_foreign(source, error);
}

gboolean bsc_source_is_binary(const BscSource *source) {
  const size_t first_line = MIN(strcspn(source->bytes, "\r\n") + 1, HEAD_SIZE);
  return !source->options->encoding && !has_at(source, 0, "\xff\xfe") &&
         !has_at(source, 0, "\xfe\xff") && is_binary(source, first_line);
}

gboolean bsc_refuse_unknown(const BscSource *source, GError **error) {
  if (!bsc_source_is_binary(source))
    return FALSE;
  g_clear_error(error);
  return bsc_fail(error, _("this file holds binary data in a format that is not known; export the "
                           "signals as CSV from the program that wrote it"));
}

gboolean bsc_refuse_archive(GHashTable *members, GError **error) {
  if (g_hash_table_contains(members, "xl/workbook.bin"))
    return refuse(SHEET, "xlsb", error);
  if (g_hash_table_contains(members, "content.xml") && g_hash_table_contains(members, "mimetype"))
    return refuse(SHEET, "OpenDocument (ods)", error);
  if (g_hash_table_contains(members, "index/document.iwa"))
    return refuse(SHEET, "Apple Numbers", error);
  if (g_hash_table_contains(members, "word/document.xml"))
    return refuse(NO_RECORD, "Word", error);
  g_autoptr(GList) names = g_hash_table_get_keys(members);
  const gboolean arrays = names && g_str_has_suffix(names->data, ".npy");
  return refuse(arrays ? NPZ : UNPACK, "ZIP", error);
}
