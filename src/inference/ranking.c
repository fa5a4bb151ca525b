#include "inference/ranking.h"

#include "base/error.h"
#include "filters/filter.h"
#include "inference/digest.h"
#include "inference/infer.h"
#include "scenario/difference.h"

#include <math.h>

/* The evidence needs fewer draws than a picture of the posterior does. */
enum { SHARE_OF_DRAWS = 4, LEAST_DRAWS = 200 };

typedef struct {
  const BscEffort *whole;
  size_t index, count;
} Part;

static void report_part(double fraction, gpointer data) {
  const Part *part = data;
  bsc_effort_report(part->whole, ((double)part->index + fraction) / (double)part->count);
}

static void add_entry(BscRanking *ranking, const char *name, BscScenario *scenario, BscLaw law) {
  ranking->entries[ranking->count++] = (BscRanked){g_strdup(name), bsc_scenario_ref(scenario), law,
                                                   .shortfall = NAN, .probability = NAN};
}

static gboolean is_listed(const BscRanking *ranking, const BscScenario *scenario) {
  for (size_t i = 0; i < ranking->count; i++) {
    g_autoptr(GPtrArray) differences =
        bsc_scenario_differences(ranking->entries[i].scenario, scenario);
    if (differences->len == 0)
      return TRUE;
  }
  return FALSE;
}

static gboolean add_laws(BscRanking *ranking, const BscCandidates *candidates, BscDataset *dataset,
                         GCancellable *cancellable, GError **error) {
  BscScenario *base = ranking->entries[0].scenario;
  BscLinkMotion motion;
  if (!bsc_link_motion(base, dataset, candidates->link, cancellable, &motion, error))
    return FALSE;
  for (BscLaw law = 0; law < BSC_N_LAWS; law++) {
    if (!(candidates->laws >> law & 1))
      continue;
    g_autoptr(BscScenario) scenario = bsc_scenario_with_law(base, law, &motion, error);
    if (!scenario)
      return FALSE;
    g_autofree char *name =
        g_strdup_printf(_("%s, link %zu"), _(bsc_laws[law].label), candidates->link + 1);
    if (!is_listed(ranking, scenario))
      add_entry(ranking, name, scenario, law);
  }
  return TRUE;
}

/* A law is fitted to the very numbers of the first pin, which a new simulation might round
 * otherwise. */
static void fit(BscRanked *entry, const BscRanked *first, BscDataset *dataset,
                const BscEffort *effort) {
  g_autoptr(GError) error = NULL;
  g_autoptr(BscDataset) own =
      entry->law != BSC_N_LAWS
          ? bsc_dataset_borrow(entry->scenario, dataset, bsc_scenario_model(first->scenario),
                               &error)
          : bsc_dataset_new(entry->scenario, &(BscLoadOptions){dataset, effort->cancellable},
                            &error);
  const size_t draws = bsc_scenario_options(entry->scenario)->infer.draws / SHARE_OF_DRAWS;
  if (own)
    entry->posterior =
        bsc_infer_draws(entry->scenario, own, MAX(draws, LEAST_DRAWS), effort, &error);
  if (!entry->posterior) {
    entry->failure = g_strdup(error->message);
    return;
  }
  entry->measured = bsc_data_digest(entry->scenario, own, BSC_LIST_MEASURED);
  /* A filter that gives its inputs no prior spends some of each row on them. */
  if (bsc_filter_class_has(bsc_scenario_filter(entry->scenario, 0)->class,
                           BSC_FILTER_FREE_INPUTS)) {
    g_autofree char *whole = entry->measured;
    entry->measured = g_strdup_printf("%s %zu", whole,
                                      bsc_scenario_n_listed(entry->scenario, BSC_LIST_UNKNOWN) -
                                          entry->posterior->prior->n_parameters);
  }
  entry->held_out = bsc_data_digest(entry->scenario, own, BSC_LIST_HELD_OUT);
}

static double evidence_of(const BscRanked *entry) {
  return entry->posterior->draws->log_evidence;
}

/* Among the entries whose measured data are those of the first that worked. */
static void rank_by_evidence(BscRanking *ranking) {
  BscRanked *const start = ranking->entries, *const end = start + ranking->count;
  const BscRanked *first = NULL;
  for (BscRanked *entry = start; entry < end; entry++) {
    if (!entry->posterior)
      continue;
    first = first ? first : entry;
    entry->evidence_rank = g_str_equal(entry->measured, first->measured);
    if (!entry->evidence_rank)
      g_ptr_array_add(
          ranking->warnings,
          g_strdup_printf(
              bsc_scenario_options(entry->scenario)->data.simulated
                  ? _("“%s” is not ranked by evidence, as it was not fitted to the same measured "
                      "values as “%s”. A simulation changes with its model, unless the true values "
                      "are given.")
                  : _("“%s” is not ranked by evidence, as it was not fitted to the same measured "
                      "values as “%s”."),
              entry->name, first->name));
  }
  for (BscRanked *entry = start; entry < end; entry++) {
    double odds = 0;
    for (const BscRanked *other = start; entry->evidence_rank && other < end; other++) {
      if (!other->evidence_rank)
        continue;
      const double lead = evidence_of(other) - evidence_of(entry);
      entry->evidence_rank += lead > 0;
      entry->shortfall = fmin(entry->shortfall, -lead);
      entry->probability = 1 / (odds += exp(lead));
    }
  }
}

static double held_out_of(const BscRanked *entry) {
  return entry->posterior ? entry->posterior->held_out_error : NAN;
}

static void rank_by_held_out(BscRanking *ranking) {
  BscRanked *const start = ranking->entries, *const end = start + ranking->count;
  const BscRanked *first = NULL;
  for (BscRanked *entry = start; entry < end; entry++) {
    if (isnan(held_out_of(entry)))
      continue;
    first = first ? first : entry;
    entry->held_out_rank = g_strcmp0(entry->held_out, first->held_out) == 0;
    if (!entry->held_out_rank)
      g_ptr_array_add(ranking->warnings,
                      g_strdup_printf(_("“%s” is not ranked by held-out error, as it does not hold "
                                        "out the same values as “%s”."),
                                      entry->name, first->name));
  }
  for (BscRanked *entry = start; entry < end; entry++)
    for (const BscRanked *other = start; entry->held_out_rank && other < end; other++)
      entry->held_out_rank += other->held_out_rank && held_out_of(other) < held_out_of(entry);
}

/* Less 1, a rank of 0 is the greatest. */
static int compare_entries(gconstpointer first, gconstpointer second, G_GNUC_UNUSED gpointer data) {
  const size_t a = ((const BscRanked *)first)->evidence_rank - 1,
               b = ((const BscRanked *)second)->evidence_rank - 1;
  return (a > b) - (a < b);
}

static char *judge_evidence(const BscRanking *ranking) {
  const BscRanked *best = ranking->entries, *next = best + 1;
  if (ranking->count < 2 || !next->evidence_rank)
    return g_strdup(
        _("No two models were fitted to the same data, so none is ranked by evidence."));
  const double lead = -next->shortfall + 0., error = hypot(best->posterior->draws->evidence_error,
                                                           next->posterior->draws->evidence_error);
  const double sure = lead - 2 * error;
  return g_strdup_printf(
      sure < 1 ? _("The evidence cannot tell “%s” from “%s”: the logarithms differ by %.1f ± %.1f.")
      : sure < BSC_STRONG_EVIDENCE
          ? _("The evidence leans to “%s” over “%s”, by %.1f ± %.1f in its logarithm.")
          : _("The evidence strongly favours “%s” over “%s”, by %.1f ± %.1f in its logarithm."),
      best->name, next->name, lead, error);
}

static char *judge_held_out(const BscRanking *ranking) {
  const BscRanked *best = NULL;
  size_t ranked = 0;
  for (size_t i = ranking->count; i-- > 0;) {
    ranked += ranking->entries[i].held_out_rank > 0;
    best = ranking->entries[i].held_out_rank == 1 ? &ranking->entries[i] : best;
  }
  return ranked > 1 && best ? g_strdup_printf(_("“%s” has the least held-out error."), best->name)
                            : g_strdup(_("Hold out a signal to rank them by its error too."));
}

static void warn(BscRanking *ranking, const BscRanked *entry, const char *text) {
  g_ptr_array_add(ranking->warnings, g_strconcat(entry->name, ": ", text, NULL));
}

/* That a losing model fits badly is no news, but that its sampler failed is. */
static void conclude(BscRanking *ranking) {
  rank_by_evidence(ranking);
  rank_by_held_out(ranking);
  g_qsort_with_data(ranking->entries, (int)ranking->count, sizeof(BscRanked), compare_entries,
                    NULL);
  g_autofree char *evidence = judge_evidence(ranking), *held_out = judge_held_out(ranking);
  gboolean mixed = TRUE;
  for (size_t i = 0; i < ranking->count; i++)
    mixed &= !ranking->entries[i].posterior || !ranking->entries[i].posterior->unmixed;
  ranking->verdict =
      g_strjoin(" ", evidence, held_out,
                mixed ? NULL : _("But a sampler has not mixed, so the order may be wrong."), NULL);
  if (ranking->count < 2 || !ranking->entries[1].evidence_rank) {
    ranking->entries[0].evidence_rank = 0;
    ranking->entries[0].shortfall = ranking->entries[0].probability = NAN;
  }
  for (const BscRanked *entry = ranking->entries; entry < ranking->entries + ranking->count;
       entry++) {
    if (!entry->posterior) {
      warn(ranking, entry, entry->failure);
      continue;
    }
    if (entry->posterior->unmixed)
      warn(ranking, entry, entry->posterior->unmixed);
    for (guint i = 0; entry->evidence_rank == 1 && i < entry->posterior->warnings->len; i++)
      warn(ranking, entry, entry->posterior->warnings->pdata[i]);
  }
}

BscRanking *bsc_ranking_run(const BscCandidates *candidates, BscDataset *dataset,
                            const BscEffort *effort, GError **error) {
  const GArray *pins = candidates->pins;
  g_autoptr(BscRanking) ranking = g_new(BscRanking, 1);
  *ranking = (BscRanking){g_new0(BscRanked, pins->len + BSC_N_LAWS),
                          .warnings = g_ptr_array_new_with_free_func(g_free)};
  for (guint i = 0; i < pins->len; i++)
    add_entry(ranking, g_array_index(pins, BscPin, i).name, g_array_index(pins, BscPin, i).scenario,
              BSC_N_LAWS);
  g_autoptr(BscDataset) first = bsc_dataset_new(
      ranking->entries[0].scenario, &(BscLoadOptions){dataset, effort->cancellable}, error);
  if (!first ||
      (candidates->laws && !add_laws(ranking, candidates, first, effort->cancellable, error)))
    return NULL;
  for (size_t i = 0; i < ranking->count; i++) {
    Part part = {effort, i, ranking->count};
    fit(&ranking->entries[i], ranking->entries, first,
        &(BscEffort){effort->pool, effort->cancellable, report_part, &part});
    if (g_cancellable_set_error_if_cancelled(effort->cancellable, error))
      return NULL;
  }
  conclude(ranking);
  return g_steal_pointer(&ranking);
}

void bsc_ranking_free(BscRanking *ranking) {
  for (BscRanked *entry = ranking->entries; entry < ranking->entries + ranking->count; entry++) {
    g_clear_pointer(&entry->posterior, bsc_posterior_unref);
    bsc_scenario_unref(entry->scenario);
    g_free(entry->name);
    g_free(entry->failure);
    g_free(entry->measured);
    g_free(entry->held_out);
  }
  g_ptr_array_unref(ranking->warnings);
  g_free(ranking->entries);
  g_free(ranking->verdict);
  g_free(ranking);
}
