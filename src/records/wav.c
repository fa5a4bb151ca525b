/* WAV files, through libsndfile. */
#include "base/error.h"
#include "base/library.h"
#include "records/format.h"

#include <sndfile.h>
#include <string.h>

#define SNDFILE_FUNCTIONS(F) F(sf_open_virtual) F(sf_readf_double) F(sf_strerror) F(sf_close)

static struct { SNDFILE_FUNCTIONS(BSC_SYMBOL_MEMBER) } sndfile;

#define SYMBOL(function) BSC_SYMBOL(sndfile, function)
static const BscSymbol symbols[] = {SNDFILE_FUNCTIONS(SYMBOL){0}};

/* Also big-endian RIFX, and the two forms for over 4 GB. */
static gboolean recognise_wav(const BscSource *source) {
  const char *bytes = source->bytes;
  return source->size >= 12 &&
         (g_str_has_prefix(bytes, "riff\x2e\x91\xcf\x11") ||
          (memcmp(bytes + 8, "WAVE", 4) == 0 &&
           (g_str_has_prefix(bytes, "RIF") || g_str_has_prefix(bytes, "RF64"))));
}

typedef struct {
  const BscSource *source;
  sf_count_t place;
} Stream;

static sf_count_t stream_length(void *stream) {
  return (sf_count_t)((Stream *)stream)->source->size;
}

static sf_count_t stream_tell(void *stream) {
  return ((Stream *)stream)->place;
}

static sf_count_t stream_seek(sf_count_t offset, int whence, void *data) {
  Stream *stream = data;
  const sf_count_t from = whence == SEEK_CUR   ? stream->place
                          : whence == SEEK_END ? stream_length(stream)
                                               : 0;
  if (offset < -from || offset > G_MAXINT64 - from)
    return -1;
  return stream->place = from + offset;
}

static sf_count_t stream_read(void *buffer, sf_count_t wanted, void *data) {
  Stream *stream = data;
  const sf_count_t count = MIN(wanted, stream_length(stream) - stream->place);
  if (count <= 0)
    return 0;
  memcpy(buffer, stream->source->bytes + stream->place, (size_t)count);
  stream->place += count;
  return count;
}

static SNDFILE *open_sound(Stream *stream, SF_INFO *info, GError **error) {
  static SF_VIRTUAL_IO io = {stream_length, stream_seek, stream_read, NULL, stream_tell};
  static GMutex mutex; /* libsndfile keeps the cause of a failure to open in a global */
  G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&mutex);
  SNDFILE *sound = sndfile.sf_open_virtual(&io, SFM_READ, info, stream);
  if (!sound)
    bsc_fail(error, _("this WAV file cannot be read; save it again as PCM or floating point (%s)"),
             sndfile.sf_strerror(NULL));
  return sound;
}

/* libsndfile shortens a cut file without a word. A writer to a pipe leaves a huge size instead. */
static gboolean is_cut(const BscSource *source) {
  const BscSampleType word = {BSC_SAMPLE_UNSIGNED, 4, source->bytes[3] == 'X'};
  for (size_t at = 12; at + 8 <= source->size && g_str_has_prefix(source->bytes, "RIF");) {
    double size = 0;
    bsc_samples_decode(word, source->bytes + at + 4, 0, 1, &size);
    if (size > (double)(source->size - at - 8))
      return size < BSC_RECORD_MAX_BYTES && memcmp(source->bytes + at, "data", 4) == 0;
    at += 8 + (size_t)size + (size_t)size % 2;
  }
  return FALSE;
}

static gboolean read_frames(const BscSource *source, SNDFILE *sound, const SF_INFO *info,
                            BscDraft *draft, GError **error) {
  enum { BLOCK_VALUES = 1 << 16 };
  BscRecord *record = draft->record;
  const size_t channels = (size_t)info->channels, block = BLOCK_VALUES / channels;
  if (!bsc_check_record_size((size_t)info->frames, channels + 1, error))
    return FALSE;
  record->rows = (size_t)info->frames;
  bsc_draft_add_even_time(draft, 0, 1.0 / info->samplerate);
  for (size_t i = 0; i < channels; i++) {
    g_autofree char *name = g_strdup_printf("channel_%zu", i + 1);
    bsc_record_add_column(record, name, NULL);
  }
  g_autofree double *frames = g_new(double, BLOCK_VALUES);
  size_t row = 0;
  for (sf_count_t count = 1; row < record->rows && count > 0;) {
    if (!bsc_source_advance(source, (double)row / (double)record->rows, error))
      return FALSE;
    count = sndfile.sf_readf_double(sound, frames, (sf_count_t)MIN(block, record->rows - row));
    for (sf_count_t frame = 0; frame < count; frame++, row++)
      for (size_t i = 0; i < channels; i++)
        record->columns[i + 1].values[row] = frames[(size_t)frame * channels + i];
  }
  if (row < record->rows || is_cut(source))
    bsc_record_note(record, _("The file was not written to its end. What it holds was read."));
  record->rows = row;
  const int encoding = info->format & SF_FORMAT_SUBMASK;
  if (encoding != SF_FORMAT_FLOAT && encoding != SF_FORMAT_DOUBLE)
    bsc_record_note(record, _("A WAV file states no unit: ±1 is the recorder’s full scale. Give "
                              "each signal its factor."));
  return TRUE;
}

static gboolean read_wav(const BscSource *source, BscDraft *draft, GError **error) {
  if (!bsc_library_load(BSC_SNDFILE_LIBRARY, symbols, error))
    return FALSE;
  Stream stream = {source};
  SF_INFO info = {0};
  SNDFILE *sound = open_sound(&stream, &info, error);
  if (!sound)
    return FALSE;
  const gboolean done = read_frames(source, sound, &info, draft, error);
  sndfile.sf_close(sound);
  return done;
}

const BscFormat bsc_format_wav = {N_("WAV sound"), FALSE, recognise_wav, read_wav};
