/* The filters' settings, and the prior and the noise that each one was given. */
#include "figures/symbol.h"
#include "report/section.h"

#include <string.h>

static void write_filters(const BscReport *report) {
  g_autoptr(BscPaperTable) table =
      bsc_paper_table_new("lll", BSC_HEADS(_("Filter"), _("Type"), _("Settings")));
  for (size_t i = 0; i < report->scene->n_tracks; i++) {
    bsc_paper_table_add(table, bsc_filter_label(report->scenario, i));
    bsc_paper_table_add(table, _(report->scene->tracks[i].result->class->title));
    bsc_paper_table_take(table, bsc_word_settings(bsc_scenario_filter_value(report->scenario, i),
                                                  TRUE, "type name hidden x0 P0 Q R"));
  }
  bsc_paper_table(report->paper, table);
}

enum { MEAN, P0, Q, R, N_ENTRIES };

static gboolean is_filtered(const BscReport *report, size_t signal) {
  return signal < report->scene->model->n_states ||
         bsc_scenario_lists(report->scenario, BSC_LIST_UNKNOWN, signal);
}

/* Returns the cells between tabs, so that equal rows are equal texts. */
static char *word_entries(const BscReport *report, size_t filter, size_t signal) {
  const BscScenario *scenario = report->scenario;
  const gboolean filtered = is_filtered(report, signal);
  const gboolean normal =
      filtered && bsc_scenario_estimate(scenario, signal).prior == BSC_PRIOR_NORMAL;
  const gboolean applies[N_ENTRIES] = {
      normal, normal, filtered || report->scene->model->signals[signal].role == BSC_ROLE_NOISE,
      bsc_scenario_lists(scenario, BSC_LIST_MEASURED, signal) &&
          !bsc_scenario_sensor(scenario, signal).sd_column};
  const double values[N_ENTRIES] = {bsc_scenario_mean(scenario, filter, signal),
                                    bsc_scenario_variance(scenario, filter, BSC_NOISE_P0, signal),
                                    bsc_scenario_variance(scenario, filter, BSC_NOISE_Q, signal),
                                    bsc_scenario_variance(scenario, filter, BSC_NOISE_R, signal)};
  g_auto(GStrv) cells = g_new0(char *, N_ENTRIES + 1);
  for (size_t i = 0; i < N_ENTRIES; i++)
    cells[i] = applies[i] ? bsc_word_number(values[i], 4, NULL) : g_strdup("");
  return g_strjoinv("\t", cells);
}

static BscValue estimate_of(const BscReport *report, size_t signal) {
  return bsc_signal_entry(bsc_value_at(bsc_scenario_root(report->scenario), "estimate"),
                          &report->scene->model->signals[signal]);
}

static gboolean follows_alike(const BscReport *report, size_t signal, size_t next) {
  const BscSignal *signals = report->scene->model->signals;
  gboolean alike = g_str_equal(signals[signal].family, signals[next].family) &&
                   signals[signal].number + 1 == signals[next].number &&
                   g_strcmp0(signals[signal].unit, signals[next].unit) == 0 &&
                   estimate_of(report, signal).node == estimate_of(report, next).node;
  for (size_t f = 0; alike && f < report->scene->n_tracks; f++) {
    g_autofree char *first = word_entries(report, f, signal),
                    *second = word_entries(report, f, next);
    alike = g_str_equal(first, second);
  }
  return alike;
}

/* For the signals from `signal` to `last`, a row for each group of filters that agree on them. */
static void add_noise_rows(BscPaperTable *table, const BscReport *report, size_t signal,
                           size_t last) {
  g_autofree char *from = bsc_signal_symbol(report->scenario, signal),
                  *to = bsc_signal_symbol(report->scenario, last);
  const size_t count = report->scene->n_tracks;
  const BscSignal *described = &report->scene->model->signals[signal];
  const BscValue estimate = estimate_of(report, signal);
  g_auto(GStrv) entries = g_new0(char *, count + 1);
  for (size_t f = 0; f < count; f++)
    entries[f] = word_entries(report, f, signal);
  gboolean listed[BSC_MAX_FILTERS] = {0};
  for (size_t f = 0; f < count; f++) {
    if (listed[f] || strlen(entries[f]) < N_ENTRIES)
      continue;
    g_autoptr(GString) filters = g_string_new(NULL);
    size_t agreeing = 0;
    for (size_t other = f; other < count; other++)
      if (g_str_equal(entries[f], entries[other])) {
        listed[other] = TRUE;
        agreeing++;
        bsc_word_append(filters, ", ", g_strdup(bsc_filter_label(report->scenario, other)));
      }
    g_auto(GStrv) cells = g_strsplit(entries[f], "\t", N_ENTRIES);
    bsc_paper_table_take(table,
                         last > signal ? g_strconcat(from, " … ", to, NULL) : g_strdup(from));
    bsc_paper_table_add(table, described->unit);
    for (size_t i = 0; i < N_ENTRIES; i++)
      bsc_paper_table_add(table, cells[i]);
    bsc_paper_table_add(table, agreeing < count ? filters->str : NULL);
    bsc_paper_table_take(table, is_filtered(report, signal) && estimate.node
                                    ? bsc_word_settings(estimate, FALSE, NULL)
                                    : NULL);
  }
}

static void write_noise(const BscReport *report) {
  g_autoptr(BscPaperTable) table = bsc_paper_table_new(
      "llrrrrll",
      BSC_HEADS(_("Signal"), _("Unit"), BSC_ITALIC("x") BSC_SUB("0"), BSC_ITALIC("P") BSC_SUB("0"),
                BSC_ITALIC("Q"), BSC_ITALIC("R"), _("Only for"), _("Options")));
  const size_t count = report->scene->model->n_signals;
  for (size_t first = 0, last = 0; first < count; first = ++last) {
    while (last + 1 < count && follows_alike(report, last, last + 1))
      last++;
    add_noise_rows(table, report, first, last);
  }
  bsc_paper_subheading(report->paper, _("Prior and noise"));
  bsc_paper_table(report->paper, table);
  bsc_paper_text(report->paper, BSC_TEXT_NOTE, "%s",
                 _("x₀ and P₀ are the prior’s mean and variance, Q is the variance of the process "
                   "noise, and R that of a sensor. Variances are in the square of the unit."));
  g_autofree char *correlations = bsc_word_settings(
      bsc_value_at(bsc_scenario_root(report->scenario), "correlation"), FALSE, NULL);
  if (*correlations)
    bsc_paper_text(report->paper, BSC_TEXT_NOTE, "%s", correlations);
}

void bsc_section_settings(const BscReport *report) {
  write_filters(report);
  write_noise(report);
}
