/* Where the record came from, what was done to it, and what each signal was used for. */
#include "analysis/provenance.h"
#include "figures/symbol.h"
#include "report/section.h"

static void add_row(BscPaperTable *table, const char *name, char *text) {
  if (!*text) {
    g_free(text);
    return;
  }
  bsc_paper_table_add(table, name);
  bsc_paper_table_take(table, text);
}

static void add_files(BscPaperTable *table, const BscReport *report) {
  g_autoptr(GArray) files = bsc_source_files(report->scenario, report->scene->dataset);
  for (guint i = 0; i < files->len; i++) {
    const BscSourceFile *file = &g_array_index(files, BscSourceFile, i);
    g_autofree char *name = g_path_get_basename(file->path), *size = g_format_size(file->bytes);
    add_row(table, _("File"),
            file->sha256 ? g_strdup_printf("%s (%s)", name, size) : g_strdup(name));
    add_row(table, "SHA-256",
            g_strdup(file->sha256 ? file->sha256
                                  : _("None: it is a pipe, or has changed since it was read")));
  }
}

static void add_simulation(BscPaperTable *table, BscValue simulate) {
  const char *const lists[] = {"excitation", "damage", "faults"};
  g_autofree char *noise = bsc_word_number(bsc_value_number(simulate, "noise"), 0, "%");
  add_row(table, _("Sensor noise"),
          g_strdup_printf(_("%s of each signal’s deviation, unless its variance is given"), noise));
  add_row(table, _("Simulation"),
          bsc_word_settings(simulate, FALSE, "dt duration noise excitation damage faults"));
  for (size_t l = 0; l < G_N_ELEMENTS(lists); l++) {
    const BscValue list = bsc_value_member(simulate, lists[l]);
    for (size_t i = 0; i < bsc_value_length(list, ""); i++)
      add_row(table, _(list.setting->label),
              bsc_word_settings(bsc_value_item(list, i), TRUE, NULL));
  }
}

static void write_origin(const BscReport *report) {
  const BscDataset *dataset = report->scene->dataset;
  const BscValue data = bsc_value_at(bsc_scenario_root(report->scenario), "data");
  g_autofree char *from = bsc_word_number(dataset->time[0], 7, "s");
  g_autofree char *to = bsc_word_number(dataset->time[dataset->rows - 1], 7, "s");
  g_autofree char *step = bsc_word_number(dataset->timeline->sampling.dt, 5, "s");
  g_autoptr(BscPaperTable) table = bsc_paper_table_new("ll", NULL);
  add_row(table, report->options->data.simulated ? _("Simulated record") : _("Record"),
          g_strdup_printf(_("Rows: %zu, from %s to %s, with a sample time of %s"),
                          bsc_rows_present(&dataset->numbers, NULL, dataset->rows, NULL), from, to,
                          step));
  add_files(table, report);
  if (report->options->data.simulated)
    add_simulation(table, bsc_value_member(data, "simulate"));
  add_row(table, _("Preparation"), bsc_word_settings(data, FALSE, "file columns simulate"));
  for (guint i = 0; i < dataset->notes->len; i++)
    add_row(table, _("Note"), g_strdup(dataset->notes->pdata[i]));
  bsc_paper_table(report->paper, table);
}

static const char *use_of(const BscScenario *scenario, size_t signal) {
  return bsc_scenario_lists(scenario, BSC_LIST_MEASURED, signal)   ? _("Measured")
         : bsc_scenario_lists(scenario, BSC_LIST_HELD_OUT, signal) ? _("Held out")
                                                                   : _("Known input");
}

static void add_statistics(BscPaperTable *table, const BscDataset *dataset, size_t signal,
                           const char *unit) {
  double squares = 0;
  size_t samples = 0;
  for (size_t row = 0; row < dataset->rows; row++) {
    const double value = dataset->recorded[signal][row];
    samples += isnan(value) ? 0 : 1;
    squares += isnan(value) ? 0 : value * value;
  }
  bsc_paper_table_take(table, g_strdup_printf("%zu", samples));
  bsc_paper_table_take(table, bsc_word_number(sqrt(squares / (double)samples), 3, unit));
}

static char *word_treatment(const BscReport *report, const BscSignal *signal) {
  const BscValue root = bsc_scenario_root(report->scenario);
  GString *text = g_string_new(NULL);
  const BscValue column = bsc_value_member(bsc_value_at(root, "data.columns"), signal->name);
  const char *path = bsc_value_text(column, "file");
  bsc_word_append(text, "; ", path ? g_path_get_basename(path) : NULL);
  bsc_word_append(text, "; ", bsc_word_settings(column, FALSE, "file"));
  const BscValue sensors = bsc_value_at(root, "sensors");
  if (signal->role != BSC_ROLE_INPUT && !g_str_equal(signal->family, signal->name))
    bsc_word_append(text, "; ",
                    bsc_word_settings(bsc_value_member(sensors, signal->family), FALSE, NULL));
  bsc_word_append(text, "; ",
                  bsc_word_settings(bsc_value_member(sensors, signal->name), FALSE, NULL));
  return g_string_free(text, FALSE);
}

static void write_signals(const BscReport *report) {
  const BscModel *model = report->scene->model;
  g_autoptr(BscPaperTable) table =
      bsc_paper_table_new("lllrrl", BSC_HEADS(_("Signal"), _("Name"), _("Role"), _("Samples"),
                                              _("RMS"), _("Source and treatment")));
  for (size_t i = 0; i < model->n_signals; i++) {
    if (!report->scene->dataset->recorded[i])
      continue;
    bsc_paper_table_take(table, bsc_signal_symbol(report->scenario, i));
    bsc_paper_table_add(table, model->signals[i].name);
    bsc_paper_table_add(table, use_of(report->scenario, i));
    add_statistics(table, report->scene->dataset, i, model->signals[i].unit);
    bsc_paper_table_take(table, word_treatment(report, &model->signals[i]));
  }
  bsc_paper_table(report->paper, table);
}

void bsc_section_data(const BscReport *report) {
  write_origin(report);
  write_signals(report);
}
