/* bayescope-cli template NAME --out FILE: a scenario for a new structure. */
#include "base/error.h"
#include "base/number.h"
#include "base/output.h"
#include "cli/terminal.h"
#include "dataset/structure-start.h"
#include "scenario/scenario-file.h"

typedef struct {
  char *out, *section, *material, *dimensions[BSC_N_DIMENSIONS];
  GStrv words;
} Flags;

static void clear_flags(Flags *flags) {
  g_free(flags->out);
  g_free(flags->section);
  g_free(flags->material);
  for (BscDimension i = 0; i < BSC_N_DIMENSIONS; i++)
    g_free(flags->dimensions[i]);
  g_strfreev(flags->words);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Flags, clear_flags)

static gboolean parse_flags(int argc, char **argv, Flags *flags, GError **error) {
  const GOptionEntry entries[] = {
      {"out", 0, 0, G_OPTION_ARG_FILENAME, &flags->out, N_("The scenario to write"), N_("FILE")},
      {"length", 0, 0, G_OPTION_ARG_STRING, &flags->dimensions[BSC_DIMENSION_LENGTH],
       N_("The length, span or width, in metres"), "L"},
      {"height", 0, 0, G_OPTION_ARG_STRING, &flags->dimensions[BSC_DIMENSION_HEIGHT],
       N_("The height, or that of a storey, in metres"), "H"},
      {"count", 0, 0, G_OPTION_ARG_STRING, &flags->dimensions[BSC_DIMENSION_COUNT],
       N_("The spans, storeys or panels"), "N"},
      {"mass", 0, 0, G_OPTION_ARG_STRING, &flags->dimensions[BSC_DIMENSION_MASS],
       N_("Each point mass, in kilograms"), "M"},
      {"section", 0, 0, G_OPTION_ARG_FILENAME, &flags->section,
       N_("A shape and its sizes in millimetres, as in “tube 100x5” or “ipe 200”"), N_("TEXT")},
      {"material", 0, 0, G_OPTION_ARG_STRING, &flags->material,
       N_("steel (the default), aluminium, concrete or timber"), N_("NAME")},
      {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &flags->words, NULL,
       N_("[NAME | matrices FILE…]")},
      G_OPTION_ENTRY_NULL};
  g_autoptr(GOptionContext) context = g_option_context_new(NULL);
  g_option_context_set_summary(
      context, _("Writes a scenario for a frame under a random load, ready to run, or for the\n"
                 "matrices in some files. With no name it lists the templates."));
  g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
  return g_option_context_parse(context, &argc, &argv, error);
}

static void list_templates(void) {
  for (const BscTemplate *kind = bsc_templates; kind->id; kind++) {
    g_print("%-17s --section '%s'", kind->id, kind->section);
    for (BscDimension i = 0; i < BSC_N_DIMENSIONS; i++) {
      char value[BSC_NUMBER_SIZE];
      bsc_number_format(kind->dimensions[i].value, value);
      if (kind->dimensions[i].label)
        g_print(" --%s %s", bsc_dimensions[i].key, value);
    }
    g_print("\n");
  }
}

static gboolean read_dimensions(const Flags *flags, BscTemplateOptions *options, GError **error) {
  for (BscDimension i = 0; i < BSC_N_DIMENSIONS; i++) {
    const char *text = flags->dimensions[i], *key = bsc_dimensions[i].key;
    if (text && (!options->kind || !options->kind->dimensions[i].label))
      return bsc_fail(error, _("--%s has no effect on “%s”"), key, flags->words[0]);
    if (text && !bsc_number_parse_typed(text, &options->dimensions[i]))
      return bsc_fail_at(error, key, _("must be a number"));
  }
  if (!options->kind && (flags->section || flags->material))
    return bsc_fail(error, _("--%s has no effect on “%s”"), flags->section ? "section" : "material",
                    flags->words[0]);
  options->section = flags->section ? flags->section : options->section;
  options->material = flags->material ? flags->material : options->material;
  return TRUE;
}

static BscScenario *make(const Flags *flags, GError **error) {
  const BscTemplate *kind = bsc_templates;
  while (kind->id && !g_str_equal(kind->id, flags->words[0]))
    kind++;
  const gboolean of_files = g_str_equal(flags->words[0], "matrices");
  if (of_files ? !flags->words[1] : !kind->id || flags->words[1]) {
    bsc_fail(error,
             _("template takes one of the names that it lists, or “matrices” and their files"));
    return NULL;
  }
  BscTemplateOptions options = of_files ? (BscTemplateOptions){0} : bsc_template_defaults(kind);
  if (!read_dimensions(flags, &options, error))
    return NULL;
  return of_files ? bsc_start_from_matrices((const char *const *)flags->words + 1, NULL, error)
                  : bsc_start_from_template(&options, error);
}

static gboolean run(int argc, char **argv, GError **error) {
  g_auto(Flags) flags = {0};
  if (!parse_flags(argc, argv, &flags, error))
    return FALSE;
  if (!flags.words) {
    list_templates();
    return TRUE;
  }
  if (!flags.out)
    return bsc_fail(error, _("--out %s is needed"), _("FILE"));
  g_autoptr(BscScenario) scenario = make(&flags, error);
  g_autoptr(GPtrArray) sources = scenario ? bsc_scenario_sources(scenario, NULL) : NULL;
  for (guint i = 0; sources && i < sources->len; i++)
    if (bsc_outputs_collide(flags.out, sources->pdata[i]))
      return bsc_fail(error, _("--out: that is one of the matrices’ files"));
  return scenario && bsc_scenario_save(scenario, flags.out, error);
}

int bsc_cli_template(int argc, char **argv) {
  g_autoptr(GError) error = NULL;
  return (int)(run(argc, argv, &error) ? BSC_EXIT_DONE : bsc_terminal_refuse(error));
}
