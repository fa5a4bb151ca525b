#include "base/error.h"
#include "cli/invocation.h"
#include "cli/terminal.h"
#include "homework/assignment.h"
#include "homework/roster.h"

static gboolean list_students(const char *count_text, const char *names, GStrv *students,
                              GError **error) {
  guint64 count = 0;
  if (count_text && names)
    return bsc_fail(error, _("give --students or --names, but not both"));
  if (count_text && !g_ascii_string_to_unsigned(count_text, 10, 1, BSC_MAX_STUDENTS, &count, NULL))
    return bsc_fail(error, _("%s %s: must be a whole number from %zu to %zu"), "--students",
                    count_text, (size_t)1, (size_t)BSC_MAX_STUDENTS);
  *students = names ? bsc_roster_read(names, error) : count ? bsc_roster_numbered(count) : NULL;
  return !names || *students;
}

static gboolean set(const BscInvocation *invocation, BscAssignment *assignment, GError **error) {
  if (!(assignment->variation >= 0 && assignment->variation <= BSC_MOST_VARIATION))
    return bsc_fail(error, _("--vary: must be from 0 to %d"), BSC_MOST_VARIATION);
  if (assignment->variation > 0 && !bsc_assignment_can_vary(invocation->scenario))
    return bsc_fail(error, _("--vary: no parameter is unknown"));
  assignment->seed = invocation->seeded ? bsc_scenario_options(invocation->scenario)->seed
                                        : bsc_assignment_draw_seed();
  g_autoptr(GPtrArray) notes =
      bsc_assignment_write(assignment, invocation->scenario, invocation->out, error);
  if (!notes)
    return FALSE;
  g_autofree char *handouts = g_build_filename(invocation->out, "handouts", NULL);
  g_autofree char *key = g_build_filename(invocation->out, "key", NULL);
  bsc_terminal_notes(_("note"), notes);
  bsc_terminal_line(_("For the students"), handouts);
  bsc_terminal_line(_("For you alone"), key);
  return TRUE;
}

int bsc_cli_homework(int argc, char **argv) {
  g_autofree char *count = NULL, *names = NULL, *title = NULL, *task = NULL;
  BscAssignment assignment = {.progress = bsc_terminal_progress, .progress_data = _("records")};
  const GOptionEntry entries[] = {
      {"students", 0, 0, G_OPTION_ARG_STRING, (gpointer)&count,
       N_("Make this many different records"), "N"},
      {"names", 0, 0, G_OPTION_ARG_FILENAME, (gpointer)&names,
       N_("Make a record for each name in this file, one on a line"), N_("FILE")},
      {"vary", 0, 0, G_OPTION_ARG_DOUBLE, &assignment.variation,
       N_("Vary each record’s unknown parameters by up to this much"), N_("PERCENT")},
      {"keep-noise", 0, 0, G_OPTION_ARG_NONE, &assignment.keeps_noise,
       N_("Hand out the scenario’s own Q and R, in place of coarse ones"), NULL},
      {"title", 0, 0, G_OPTION_ARG_STRING, (gpointer)&title, N_("The title that the students see"),
       N_("TEXT")},
      {"task", 0, 0, G_OPTION_ARG_STRING, (gpointer)&task, N_("What they are to do"), N_("TEXT")},
      {0},
  };
  const BscCommandInfo info = {
      _("Sets a homework from a simulated scenario. Without --seed, its records come from a new "
        "seed that only the key holds."),
      _("DIR"), _("The folder to write to"), entries, .writes_folder = TRUE};
  g_auto(BscInvocation) invocation = {0};
  g_auto(GStrv) students = NULL;
  g_autoptr(GError) error = NULL;
  if (!bsc_invocation_parse(&invocation, &info, argc, argv, &error) ||
      !list_students(count, names, &students, &error))
    return bsc_terminal_refuse(error);
  assignment.title = title;
  assignment.task = task;
  assignment.students = (const char *const *)students;
  return (int)(set(&invocation, &assignment, &error) ? BSC_EXIT_DONE : bsc_terminal_refuse(error));
}
