#include "cli/record-flags.h"

#include "base/error.h"
#include "base/number.h"
#include "cli/terminal.h"

typedef struct {
  char *decimal, *encoding, *time_column, *time_scale, *sheet;
  GStrv files;
} Flags;

static void clear_flags(Flags *flags) {
  g_free(flags->decimal);
  g_free(flags->encoding);
  g_free(flags->time_column);
  g_free(flags->time_scale);
  g_free(flags->sheet);
  g_strfreev(flags->files);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Flags, clear_flags)

static gboolean parse_flags(const char *summary, const GOptionEntry *own, int argc, char **argv,
                            Flags *flags, GError **error) {
  /* Names are read as a file's name is, so that UTF-8 passes in an ASCII locale too. */
  const GOptionEntry entries[] = {
      {"decimal", 0, 0, G_OPTION_ARG_STRING, &flags->decimal,
       N_("The decimal mark, where the file leaves it in doubt"), "point|comma"},
      {"encoding", 0, 0, G_OPTION_ARG_STRING, &flags->encoding,
       N_("The encoding of a text file, such as windows-1250"), N_("NAME")},
      {"time-column", 0, 0, G_OPTION_ARG_FILENAME, &flags->time_column,
       N_("The column that holds time, or none"), N_("NAME")},
      {"time-scale", 0, 0, G_OPTION_ARG_STRING, &flags->time_scale,
       N_("Seconds for one unit of that column, such as 0.001"), N_("SECONDS")},
      {"sheet", 0, 0, G_OPTION_ARG_FILENAME, &flags->sheet,
       N_("The sheet of a workbook, or the group of a TDMS file"), N_("NAME")},
      {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &flags->files, NULL, N_("FILE")},
      G_OPTION_ENTRY_NULL};
  g_autoptr(GOptionContext) context = g_option_context_new(NULL);
  g_option_context_set_summary(context, summary);
  if (own)
    g_option_context_add_main_entries(context, own, GETTEXT_PACKAGE);
  g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
  if (!g_option_context_parse(context, &argc, &argv, error))
    return FALSE;
  return (flags->files && g_strv_length(flags->files) == 1) ||
         bsc_fail(error, _("%s takes one file"), argv[0]);
}

static gboolean make_options(const Flags *flags, BscReadOptions *options, GError **error) {
  *options = (BscReadOptions){
      .encoding = flags->encoding, .time_column = flags->time_column, .sheet = flags->sheet};
  if (g_strcmp0(flags->decimal, "point") == 0)
    options->decimal = BSC_DECIMAL_POINT;
  else if (g_strcmp0(flags->decimal, "comma") == 0)
    options->decimal = BSC_DECIMAL_COMMA;
  else if (flags->decimal)
    return bsc_fail(error, _("--decimal must be point or comma, not “%s”"), flags->decimal);
  if (flags->time_scale &&
      !(bsc_number_parse_typed(flags->time_scale, &options->time_scale) && options->time_scale > 0))
    return bsc_fail(error, _("--time-scale must be a positive number, not “%s”"),
                    flags->time_scale);
  return TRUE;
}

BscRecord *bsc_record_flags_read(const char *summary, const GOptionEntry *options, int argc,
                                 char **argv, GError **error) {
  g_auto(Flags) flags = {0};
  BscReadOptions reading;
  if (!parse_flags(summary, options, argc, argv, &flags, error) ||
      !make_options(&flags, &reading, error))
    return NULL;
  const char *path = g_str_equal(flags.files[0], "-") ? "/dev/stdin" : flags.files[0];
  BscRecord *record = bsc_record_read(path, &reading, error);
  if (!record)
    return NULL;
  bsc_terminal_notes(NULL, record->notes);
  if (flags.time_scale && !record->time)
    bsc_terminal_note(NULL, _("--time-scale has no effect, as no column holds the time"));
  return record;
}
