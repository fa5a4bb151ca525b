#include "base/error.h"
#include "base/file.h"
#include "base/number.h"
#include "base/output.h"
#include "cli/terminal.h"
#include "dataset/import-start.h"
#include "scenario/blank.h"
#include "scenario/scenario-file.h"

typedef struct {
  char *out, *masses;
  char **records;
  double dt;
} Flags;

static void clear_flags(Flags *flags) {
  g_free(flags->out);
  g_free(flags->masses);
  g_strfreev(flags->records);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Flags, clear_flags)

static gboolean parse(Flags *flags, int argc, char **argv, GError **error) {
  const GOptionEntry entries[] = {
      {"out", 'o', 0, G_OPTION_ARG_FILENAME, &flags->out, N_("The scenario to write"), N_("FILE")},
      {"masses", 0, 0, G_OPTION_ARG_STRING, &flags->masses,
       N_("The masses in kg, from the ground up, as in 12,12,9.5; 1 each by default"), N_("LIST")},
      {"dt", 0, 0, G_OPTION_ARG_DOUBLE, &flags->dt,
       N_("The sample time, for records that state none"), N_("SECONDS")},
      {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &flags->records, NULL,
       N_("[RECORD…]")},
      {0},
  };
  g_autoptr(GOptionContext) context = g_option_context_new(NULL);
  g_option_context_set_summary(
      context, _("Writes a new scenario: a chain made to suit these records, or with none a blank "
                 "simulated one."));
  g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
  if (!g_option_context_parse(context, &argc, &argv, error))
    return FALSE;
  if (!flags->out || !*flags->out)
    return bsc_fail(error, _("--out %s is needed"), _("FILE"));
  if (!flags->records && (flags->masses || flags->dt != 0))
    return bsc_fail(error, _("--masses and --dt are for a scenario made from records"));
  if (flags->dt != 0 && !(flags->dt >= 1e-12 && flags->dt <= 1e12))
    return bsc_fail(error, _("The sample time must be a number above 0"));
  for (char **path = flags->records; path && *path; path++)
    if (bsc_outputs_collide(flags->out, *path))
      return bsc_fail(error, _("--out %s: would replace a record"), flags->out);
  return bsc_file_check_writable(flags->out, error);
}

static gboolean parse_masses(const char *text, GArray *masses, GError **error) {
  g_auto(GStrv) items = g_strsplit(text, ",", -1);
  for (char **item = items; *item; item++) {
    double mass = 0;
    if (!bsc_number_parse_typed(*item, &mass) || !(mass > 0) || masses->len == BSC_MAX_MASSES)
      return bsc_fail(error, _("--masses %s: must be up to %d numbers above 0, between commas"),
                      text, BSC_MAX_MASSES);
    g_array_append_val(masses, mass);
  }
  return TRUE;
}

static gboolean read_records(BscImport *import, const Flags *flags, GError **error) {
  bsc_import_set_options(import, (BscRecordOptions){.dt = flags->dt, .decimate = 1});
  const BscReadOptions options = bsc_data_read_options(&import->options);
  for (char **path = flags->records; *path; path++) {
    g_autoptr(BscRecord) record = bsc_record_read(*path, &options, error);
    if (!record)
      return FALSE;
    bsc_import_set_record(import, bsc_import_add_file(import, *path), record, NULL);
  }
  return TRUE;
}

static void list_signals(const BscImport *import) {
  const BscModel *model = bsc_scenario_model(import->scenario);
  for (guint i = 0; i < import->files->len; i++) {
    const BscImportFile *file = import->files->pdata[i];
    g_autofree char *name = g_filename_display_basename(file->path);
    for (guint j = 0; j < file->channels->len; j++) {
      const BscChannelPlan *plan = file->channels->pdata[j];
      if (plan->signal == BSC_NONE)
        continue;
      const BscSignal *signal = &model->signals[plan->signal];
      g_autofree char *use = g_strdup_printf(signal->role == BSC_ROLE_INPUT ? _("%s, input")
                                             : plan->held_out               ? _("%s, held out")
                                                                            : _("%s, measured"),
                                             signal->name);
      g_autofree char *source = g_strconcat(name, ", ", plan->column, NULL);
      bsc_terminal_line(use, source);
    }
  }
}

static BscScenario *from_records(const Flags *flags, GError **error) {
  g_autoptr(GArray) masses = g_array_new(FALSE, FALSE, sizeof(double));
  g_autoptr(BscImport) import = bsc_import_start_new();
  if ((flags->masses && !parse_masses(flags->masses, masses, error)) ||
      !read_records(import, flags, error))
    return NULL;
  g_autofree char *assumed = bsc_import_start_guess(import);
  const size_t needed = bsc_scenario_chain(import->scenario)->n_masses;
  if (flags->masses && masses->len < needed) {
    bsc_fail(error, _("--masses: the sensors need a chain of at least %zu"), needed);
    return NULL;
  }
  bsc_import_start_resize(import, MAX(masses->len, needed));
  g_autoptr(BscImportOutcome) outcome = bsc_import_outcome_new(import);
  if (!outcome->scenario) {
    g_propagate_error(error, g_steal_pointer(&outcome->obstacle));
    return NULL;
  }
  list_signals(import);
  if (*assumed)
    bsc_terminal_note(_("note"), assumed);
  return bsc_import_start_finish(outcome, flags->masses ? &g_array_index(masses, double, 0) : NULL,
                                 error);
}

int bsc_cli_new(int argc, char **argv) {
  g_auto(Flags) flags = {0};
  g_autoptr(GError) error = NULL;
  if (!parse(&flags, argc, argv, &error))
    return bsc_terminal_refuse(error);
  g_autoptr(BscScenario) scenario =
      flags.records ? from_records(&flags, &error) : bsc_scenario_new_blank();
  return scenario && bsc_scenario_save(scenario, flags.out, &error)
             ? BSC_EXIT_DONE
             : (int)bsc_terminal_refuse(error);
}
