#include "cli/findings.h"

#include "base/error.h"
#include "base/output.h"
#include "chart/export.h"
#include "cli/terminal.h"
#include "scenario/scenario-file.h"

#include <string.h>

BscEffort bsc_findings_effort(const BscInvocation *invocation, const char *label) {
  return (BscEffort){invocation->pool, NULL, bsc_terminal_progress, (gpointer)label};
}

gboolean bsc_findings_check(const BscInvocation *invocation, const char *const *names,
                            const char *figure, GError **error) {
  g_autoptr(GPtrArray) all = g_ptr_array_new();
  BscFigureFormat format;
  if (strpbrk(figure, "/" G_DIR_SEPARATOR_S))
    return bsc_fail(error, _("--figure %s: must be a name within the folder of --out"), figure);
  for (; *names; names++)
    g_ptr_array_add(all, (gpointer)*names);
  g_ptr_array_add(all, (gpointer)figure);
  return bsc_figure_format_from_path(figure, &format, error) &&
         bsc_output_check_folder(invocation->out, all, invocation->sources, error);
}

gboolean bsc_findings_write_figure(const BscInvocation *invocation, const BscFigure *figure,
                                   const char *name, GError **error) {
  BscFigureFormat format = BSC_FIGURE_SVG;
  bsc_figure_format_from_path(name, &format, NULL);
  g_autofree char *path = g_build_filename(invocation->out, name, NULL),
                  *metadata = bsc_scenario_print(invocation->scenario, NULL);
  BscExport options = bsc_export_preset(figure, NULL, BSC_PRESET_TWO_COLUMNS, format);
  options.metadata = metadata;
  return bsc_figure_export_file(figure, &options, path, error);
}

static char *printable_cell(const BscTextTable *table, size_t line, size_t column) {
  const gboolean minor = g_array_index(table->styles, BscLineStyle, line) == BSC_LINE_MINOR;
  g_autofree char *text =
      g_strconcat(minor && column == 0 ? "  " : "", bsc_text_table_cell(table, line, column), NULL);
  return bsc_terminal_printable(text);
}

void bsc_findings_print_table(const BscTextTable *table) {
  g_autofree long *widths = g_new0(long, table->columns);
  for (size_t line = 0; line < table->lines->len; line++)
    for (size_t column = 0; column < table->columns; column++) {
      g_autofree char *text = printable_cell(table, line, column);
      widths[column] = MAX(widths[column], g_utf8_strlen(text, -1));
    }
  bsc_terminal_clear_progress();
  for (size_t line = 0; line < table->lines->len; line++) {
    g_autoptr(GString) out = g_string_new(NULL);
    for (size_t column = 0; column < table->columns; column++) {
      g_autofree char *text = printable_cell(table, line, column);
      const int gap = (int)(widths[column] - g_utf8_strlen(text, -1)),
                before = column < table->n_names ? 0 : gap;
      g_string_append_printf(out, "%*s%s%*s", before, "", text, gap - before + 2, "");
    }
    g_print("%s\n", g_strchomp(out->str));
  }
}

void bsc_findings_print_line(const char *text) {
  g_autofree char *safe = bsc_terminal_printable(text);
  g_print("%s\n", safe);
}
