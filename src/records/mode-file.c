#include "records/mode-file.h"

#include "base/error.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "records/foreign.h"
#include "records/mode-format.h"

#include <math.h>

static void clear_mode(gpointer mode) {
  g_free(((BscModeDraft *)mode)->shape);
}

static void clear_draft(BscModesDraft *draft) {
  g_array_unref(draft->modes);
  g_strfreev(draft->labels);
  g_clear_pointer(&draft->notes, g_ptr_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BscModesDraft, clear_draft)

static char *decode_text(const BscSource *source, GBytes *bytes, GError **error) {
  if (!bsc_check_numbers_not_foreign(source, error))
    return NULL;
  char *text = bsc_text_decode(bytes, error);
  if (!text && bsc_source_is_binary(source)) {
    g_clear_error(error);
    bsc_fail(error, _("this file holds binary data; modes are read from a table, such as CSV, or "
                      "from a Universal File"));
  }
  return text;
}

static char *decode(const char *path, GBytes *bytes, GError **error) {
  BscSource source = {.path = path, .options = &(BscReadOptions){0}};
  source.bytes = g_bytes_get_data(bytes, &source.size);
  if (!bsc_memory_check_room(4 * (double)source.size, NULL, _("the modes"), error))
    return NULL;
  if (source.size == 0 || !bsc_modes_are_universal(source.bytes))
    return decode_text(&source, bytes, error);
  /* Binary functions may stand between the modes. Only ASCII matters in the rest. */
  char *text = g_memdup2(source.bytes, source.size + 1);
  for (size_t i = 0; i < source.size; i++)
    if (text[i] == '\0' || (guint8)text[i] > 127)
      text[i] = '?';
  return text;
}

static int by_frequency(gconstpointer a, gconstpointer b) {
  const BscModeDraft *first = a, *second = b;
  return (first->frequency > second->frequency) - (first->frequency < second->frequency);
}

static BscModeSet *finish(BscModesDraft *draft, GError **error) {
  g_array_sort(draft->modes, by_frequency);
  const BscModeDraft *modes = (const BscModeDraft *)draft->modes->data;
  const size_t count = draft->modes->len, size = g_strv_length(draft->labels);
  /* A solver gives rigid modes small frequencies of either sign. */
  if (modes[0].frequency < -1e-3 * modes[count - 1].frequency) {
    bsc_fail(error, _("a mode has the negative frequency %g Hz"), modes[0].frequency);
    return NULL;
  }
  if (draft->unscaled)
    g_ptr_array_add(draft->notes, g_strdup(_("The file gives no modal masses, so its shapes were "
                                             "taken as mass-normalised. If they are not, forces "
                                             "come out at a wrong scale.")));
  g_ptr_array_add(draft->notes, NULL);
  BscModeSet *set = g_new(BscModeSet, 1);
  *set = (BscModeSet){size,
                      count,
                      g_new(double, count),
                      g_new(double, count),
                      g_new(double, (count * size)),
                      g_steal_pointer(&draft->labels),
                      (GStrv)g_ptr_array_free(g_steal_pointer(&draft->notes), FALSE)};
  for (size_t j = 0; j < count; j++) {
    set->frequencies[j] = fmax(modes[j].frequency, 0);
    set->damping[j] = modes[j].damping;
    memcpy(set->shapes + j * size, modes[j].shape, size * sizeof(double));
  }
  return set;
}

BscModeSet *bsc_mode_file_read(const char *path, GError **error) {
  g_autoptr(GBytes) bytes = bsc_file_read(path, BSC_RECORD_MAX_BYTES, error);
  if (!bytes)
    return NULL;
  g_auto(BscModesDraft) draft = {.modes = g_array_new(FALSE, FALSE, sizeof(BscModeDraft)),
                                 .notes = g_ptr_array_new_with_free_func(g_free)};
  g_array_set_clear_func(draft.modes, clear_mode);
  g_autofree char *text = decode(path, bytes, error);
  const gboolean read =
      text && (bsc_modes_are_universal(text) ? bsc_modes_read_universal(text, &draft, error)
                                             : bsc_modes_read_table(text, &draft, error));
  BscModeSet *set = read ? finish(&draft, error) : NULL;
  g_autofree char *shown = g_filename_display_name(path);
  if (!set)
    g_prefix_error(error, "%s: ", shown);
  return set;
}

void bsc_mode_set_free(BscModeSet *set) {
  if (!set)
    return;
  g_free(set->frequencies);
  g_free(set->damping);
  g_free(set->shapes);
  g_strfreev(set->labels);
  g_strfreev(set->notes);
  g_free(set);
}
