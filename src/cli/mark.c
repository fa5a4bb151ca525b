#include "base/error.h"
#include "base/file.h"
#include "cli/terminal.h"
#include "homework/class-table.h"

enum { FIRST_SCORE = 2, COLUMNS = FIRST_SCORE + BSC_MARK_SCORES };

typedef struct {
  char *out;
  int seconds, megabytes, record;
  gboolean semicolons;
} Flags;

/* With no row, the heading. */
static char *cell(const BscClassRow *row, size_t column) {
  if (column == 0)
    return bsc_terminal_printable(!row ? _("Student") : *row->student ? row->student : row->file);
  if (column == 1)
    return g_strdup(row ? _(bsc_mark_statuses[row->mark->status].label) : _("Outcome"));
  const BscMeasure score = (BscMeasure)(column - FIRST_SCORE);
  return row ? bsc_measure_format(score, row->mark->scores[score])
             : g_strdup(_(bsc_measures[score].label));
}

static void print_table(const BscClassTable *table) {
  long widths[COLUMNS] = {0};
  bsc_terminal_clear_progress();
  for (int printing = 0; printing < 2; printing++)
    for (guint i = 0; i <= table->rows->len; i++) {
      const BscClassRow *row = i > 0 ? table->rows->pdata[i - 1] : NULL;
      for (size_t column = 0; column < COLUMNS; column++) {
        g_autofree char *text = cell(row, column);
        const gboolean is_score = column >= FIRST_SCORE;
        widths[column] = MAX(widths[column], g_utf8_strlen(text, -1));
        const int gap = (int)(widths[column] - g_utf8_strlen(text, -1));
        if (printing &&
            (!is_score || bsc_class_table_has(table, (BscMeasure)(column - FIRST_SCORE))))
          g_print("%*s%s%*s  ", is_score ? gap : 0, "", text, is_score ? 0 : gap, "");
      }
      if (printing)
        g_print("%s\n", row ? row->mark->remark->str : _("Remark"));
    }
}

static gboolean mark(const Flags *flags, int argc, char **argv, GError **error) {
  const BscMarkLimits limits = {(unsigned)flags->seconds, (unsigned)flags->megabytes};
  if (flags->seconds < 1 || flags->seconds > BSC_MARK_MOST_SECONDS)
    return bsc_fail(error, _("--seconds: must be from 1 to %d"), BSC_MARK_MOST_SECONDS);
  if (flags->megabytes < BSC_MARK_LEAST_MEGABYTES)
    return bsc_fail(error, _("--memory: must be at least %d"), BSC_MARK_LEAST_MEGABYTES);
  if (flags->record >= 0 && argc >= 2)
    return bsc_mark_serve(argv[1], (size_t)flags->record, argc > 2 ? argv[2] : NULL, limits, error);
  if (argc != 3)
    return bsc_fail(error,
                    _("give a homework’s key, and the folder of what was handed in; see --help"));
  if (flags->semicolons && !flags->out)
    return bsc_fail(error, _("--out %s is needed"), _("FILE"));
  g_autoptr(BscHomeworkKey) key = bsc_homework_key_open(argv[1], error);
  if (!key || (flags->out && !bsc_file_check_writable(flags->out, error)))
    return FALSE;
  g_autoptr(BscClassTable) table = bsc_class_table_new(
      key, argv[2], &(BscMarking){limits, NULL, bsc_terminal_progress, _("marking")}, error);
  if (!table)
    return FALSE;
  print_table(table);
  return !flags->out ||
         bsc_class_table_write(table, flags->semicolons ? BSC_TABLE_CSV_SEMICOLON : BSC_TABLE_CSV,
                               flags->out, error);
}

int bsc_cli_mark(int argc, char **argv) {
  Flags flags = {NULL, BSC_MARK_SECONDS, BSC_MARK_MEGABYTES, -1};
  const GOptionEntry entries[] = {
      {"out", 0, 0, G_OPTION_ARG_FILENAME, (gpointer)&flags.out, N_("Write the class table as CSV"),
       N_("FILE")},
      {"semicolons", 0, 0, G_OPTION_ARG_NONE, &flags.semicolons,
       N_("Semicolons and decimal commas"), NULL},
      {"seconds", 0, 0, G_OPTION_ARG_INT, &flags.seconds,
       N_("The computing time that each hand-in gets; 60 by default"), "N"},
      {"memory", 0, 0, G_OPTION_ARG_INT, &flags.megabytes,
       N_("The megabytes that each hand-in gets; 2000 by default"), "N"},
      /* See homework/mark-apart.h. */
      {"record", 0, G_OPTION_FLAG_HIDDEN, G_OPTION_ARG_INT, &flags.record, NULL, NULL},
      {0},
  };
  g_autoptr(GError) error = NULL;
  g_autoptr(GOptionContext) context = g_option_context_new(_("KEY FOLDER"));
  g_option_context_set_summary(
      context, _("Runs each scenario in FOLDER on its student’s record, and scores it against the "
                 "truth. KEY is the folder that “bayescope-cli homework” wrote."));
  g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
  const gboolean done =
      g_option_context_parse(context, &argc, &argv, &error) && mark(&flags, argc, argv, &error);
  g_free(flags.out);
  return (int)(done ? BSC_EXIT_DONE : bsc_terminal_refuse(error));
}
