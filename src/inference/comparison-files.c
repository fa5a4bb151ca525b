#include "inference/comparison-files.h"

#include "base/file.h"
#include "base/number.h"

/* Each cell ends with a comma, until its line is ended. Text is quoted as a column's name is. */
static void add_text(GString *csv, const char *text) {
  bsc_table_append_names(&(BscTable){0, 1, &(BscTableColumn){text ? text : ""}}, BSC_TABLE_CSV,
                         csv);
  csv->str[csv->len - 1] = ',';
}

static void add_number(GString *csv, double value) {
  char text[BSC_NUMBER_SIZE] = "";
  if (!isnan(value))
    bsc_number_format(value + 0., text);
  g_string_append_printf(csv, "%s,", text);
}

static void end_line(GString *csv) {
  csv->str[csv->len - 1] = '\n';
}

gboolean bsc_ranking_write(const BscRanking *ranking, const char *path, GError **error) {
  g_autoptr(GString) csv =
      g_string_new("name,evidence_rank,log_evidence,log_evidence_error,probability,held_out_rank,"
                   "held_out_error,parameters,mixed,failure\n");
  for (const BscRanked *entry = ranking->entries; entry < ranking->entries + ranking->count;
       entry++) {
    const BscPosterior *posterior = entry->posterior;
    add_text(csv, entry->name);
    add_number(csv, entry->evidence_rank ? (double)entry->evidence_rank : NAN);
    add_number(csv, posterior ? posterior->draws->log_evidence : NAN);
    add_number(csv, posterior ? posterior->draws->evidence_error : NAN);
    add_number(csv, entry->probability);
    add_number(csv, entry->held_out_rank ? (double)entry->held_out_rank : NAN);
    add_number(csv, posterior ? posterior->held_out_error : NAN);
    add_number(csv, posterior ? (double)posterior->prior->count : NAN);
    add_number(csv, posterior ? (double)!posterior->unmixed : NAN);
    add_text(csv, entry->failure);
    end_line(csv);
  }
  return bsc_file_write(path, csv->str, csv->len, error);
}

static void add_sweep_line(GString *csv, const BscSweep *sweep, const BscSweepPoint *point,
                           size_t filter) {
  const BscSweepRun *run = &point->runs[filter];
  if (isnan(point->number))
    add_text(csv, point->text);
  else
    add_number(csv, point->number);
  add_text(csv, bsc_scenario_filter_name(point->scenario, filter));
  add_number(csv, run->failure != NULL);
  for (BscMeasure measure = 0; measure < BSC_N_MEASURES; measure++)
    add_number(csv, run->measures[measure]);
  for (size_t i = 0; i < sweep->n_parameters; i++) {
    add_number(csv, run->mean[i]);
    add_number(csv, run->sd[i]);
  }
  end_line(csv);
}

gboolean bsc_sweep_write(const BscSweep *sweep, const char *path, GError **error) {
  g_autoptr(GString) csv = g_string_new(NULL);
  add_text(csv, sweep->key);
  g_string_append(csv, "filter,failed,");
  for (BscMeasure measure = 0; measure < BSC_N_MEASURES; measure++)
    add_text(csv, bsc_measures[measure].id);
  for (size_t i = 0; i < sweep->n_parameters; i++) {
    const char *name = bsc_scenario_model(sweep->scenario)->signals[sweep->parameters[i]].name;
    g_autofree char *deviation = g_strconcat(name, "_sd", NULL);
    add_text(csv, name);
    add_text(csv, deviation);
  }
  end_line(csv);
  for (const BscSweepPoint *point = sweep->points; point < sweep->points + sweep->count; point++)
    for (size_t f = 0; f < bsc_scenario_n_filters(point->scenario); f++)
      add_sweep_line(csv, sweep, point, f);
  return bsc_file_write(path, csv->str, csv->len, error);
}
