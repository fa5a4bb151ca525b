#include "cli/plot-flags.h"

#include "analysis/study.h"
#include "base/error.h"
#include "settings/json.h"

#include <math.h>
#include <string.h>

/* As typed; NULL or NaN if not given. */
typedef struct {
  char *view, *signals, *row, *stage, *runs, *chart, *size, *title, *font, *bands, *inset, *error;
  GStrv labels, hidden;
  double from, to, dpi;
  gboolean titled, bare, letters, plain;
} Typed;

static void clear_typed(Typed *typed) {
  char *const texts[] = {typed->view, typed->signals, typed->row,   typed->stage,
                         typed->runs, typed->chart,   typed->size,  typed->title,
                         typed->font, typed->bands,   typed->inset, typed->error};
  for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
    g_free(texts[i]);
  g_strfreev(typed->labels);
  g_strfreev(typed->hidden);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Typed, clear_typed)

static gboolean is_given(const BscPlotFlags *flags, const char *key) {
  return json_object_has_member(flags->given, key);
}

static gboolean check_use(const BscPlotFlags *flags, const char *key, gboolean applies,
                          GError **error) {
  g_autofree char *flag = g_strconcat("--", key, NULL);
  return applies || !is_given(flags, key) ||
         bsc_fail(error, _("%s has no effect on the view “%s”"), flag, flags->view->name);
}

static gboolean take_count(JsonObject *given, const char *key, const char *text, size_t least,
                           size_t most, GError **error) {
  guint64 value = 0;
  g_autofree char *flag = g_strconcat("--", key, NULL);
  if (text && !g_ascii_string_to_unsigned(text, 10, least, most, &value, NULL))
    return bsc_fail(error, _("%s %s: must be a whole number from %zu to %zu"), flag, text, least,
                    most);
  if (text)
    json_object_set_member(given, key, bsc_json_number((double)value));
  return TRUE;
}

/* Two numbers with `separator` between them. */
static gboolean take_pair(JsonObject *given, const char *text, const char *separator,
                          const char *const keys[2], double above) {
  g_auto(GStrv) parts = g_strsplit(text, separator, 3);
  if (g_strv_length(parts) != 2)
    return FALSE;
  for (guint i = 0; i < 2; i++) {
    char *rest = NULL;
    const double value = g_ascii_strtod(parts[i], &rest);
    if (!isfinite(value) || value <= above || *rest || rest == parts[i])
      return FALSE;
    json_object_set_double_member(given, keys[i], value);
  }
  return TRUE;
}

static gboolean take_size(JsonObject *given, const char *size, GError **error) {
  if (!size)
    return TRUE;
  const gboolean preset = bsc_words_contain("one-column two-columns slide", size);
  json_object_set_string_member(given, "size", preset ? size : "two-columns");
  json_object_set_null_member(given, "width");
  json_object_set_null_member(given, "height");
  return preset || take_pair(given, size, "x", (const char *[]){"width", "height"}, 0) ||
         bsc_fail(
             error,
             _("--size %s: must be one-column, two-columns, slide, or millimetres as in 120x80"),
             size);
}

static gboolean take_inset(JsonObject *given, const char *inset, GError **error) {
  if (!inset)
    return TRUE;
  const gboolean word = bsc_words_contain("none auto", inset);
  json_object_set_string_member(given, "inset", word ? inset : "range");
  return word ||
         take_pair(given, inset, ":", (const char *[]){"inset_from", "inset_to"}, -INFINITY) ||
         bsc_fail(error, _("--inset %s: must be auto, none, or seconds as in 4.2:4.5"), inset);
}

static gboolean take_series(JsonObject *given, const Typed *typed, GError **error) {
  if (typed->hidden)
    json_object_set_array_member(given, "hidden", json_array_new());
  for (char **name = typed->hidden; name && *name; name++)
    json_array_add_string_element(json_object_get_array_member(given, "hidden"), *name);
  if (typed->labels)
    json_object_set_object_member(given, "labels", json_object_new());
  for (char **label = typed->labels; label && *label; label++) {
    g_auto(GStrv) sides = g_strsplit(*label, "=", 2);
    if (g_strv_length(sides) != 2)
      return bsc_fail(error, _("--label %s: must be a series and its label, as in ukf=Unscented"),
                      *label);
    json_object_set_string_member(json_object_get_object_member(given, "labels"), sides[0],
                                  sides[1]);
  }
  return TRUE;
}

static gboolean take(const BscPlotFlags *flags, const Typed *typed, GError **error) {
  const char *const texts[][2] = {{"signals", typed->signals}, {"stage", typed->stage},
                                  {"chart", typed->chart},     {"title", typed->title},
                                  {"font", typed->font},       {"bands", typed->bands},
                                  {"error", typed->error}};
  const struct {
    const char *key;
    double value;
  } numbers[] = {{"from", typed->from}, {"to", typed->to}, {"dpi", typed->dpi}},
    switches[] = {{"titled", typed->titled}, {"bare", typed->bare}, {"letters", typed->letters}};
  if (typed->from >= typed->to || isinf(typed->from) || isinf(typed->to))
    return bsc_fail(error, _("--from and --to must be finite, and in that order"));
  if (!isnan(typed->dpi) && !(flags->format == BSC_FIGURE_PNG && typed->dpi > 0))
    return bsc_fail(error, _("--dpi: must be above 0, and applies only to a PNG"));
  for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
    if (texts[i][1])
      json_object_set_string_member(flags->given, texts[i][0], texts[i][1]);
  for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++)
    if (!isnan(numbers[i].value))
      json_object_set_double_member(flags->given, numbers[i].key,
                                    fmin(numbers[i].value, G_MAXDOUBLE));
  for (size_t i = 0; i < G_N_ELEMENTS(switches); i++)
    if (switches[i].value != 0)
      json_object_set_boolean_member(flags->given, switches[i].key, TRUE);
  const unsigned takes = flags->view->takes;
  return take_count(flags->given, "row", typed->row, 0, BSC_RECORD_MAX_ROWS, error) &&
         take_count(flags->given, "runs", typed->runs, 2, BSC_MAX_RUNS, error) &&
         take_size(flags->given, typed->size, error) &&
         take_inset(flags->given, typed->inset, error) && take_series(flags->given, typed, error) &&
         check_use(flags, "signals", (takes & BSC_TAKES_SIGNALS) != 0, error) &&
         check_use(flags, "row", (takes & BSC_TAKES_ROW) != 0, error) &&
         check_use(flags, "stage", (takes & BSC_TAKES_STAGE) != 0, error) &&
         check_use(flags, "runs", (takes & BSC_TAKES_RUNS) != 0, error);
}

static gboolean merge(BscPlotFlags *flags, gboolean plain, GError **error) {
  const BscScenario *scenario = flags->invocation.scenario;
  g_autoptr(JsonObject) entry =
      plain ? json_object_new() : bsc_scenario_copy_figure(scenario, flags->view->name);
  g_autoptr(GList) keys = json_object_get_members(flags->given);
  for (const GList *key = keys; key; key = key->next) {
    JsonNode *value = json_object_get_member(flags->given, key->data);
    if (JSON_NODE_HOLDS_NULL(value))
      json_object_remove_member(entry, key->data);
    else
      json_object_set_member(entry, key->data, bsc_json_copy(value));
  }
  BscScenario *merged = bsc_scenario_with_figure(scenario, flags->view->name, entry, error);
  if (!merged)
    return FALSE;
  bsc_scenario_unref(flags->invocation.scenario);
  flags->invocation.scenario = merged;
  flags->options = bsc_scenario_figure(merged, flags->view->name);
  return TRUE;
}

static char *list_views(void) {
  GString *names = g_string_new(NULL);
  for (const BscPlotView *view = bsc_plot_views; view->name; view++)
    g_string_append_printf(names, names->len ? ", %s" : "%s", view->name);
  return g_string_free(names, FALSE);
}

static const BscPlotView *find_view(const char *name) {
  const BscPlotView *view = bsc_plot_views;
  while (view->name && !g_str_equal(view->name, name))
    view++;
  return view->name ? view : NULL;
}

static gboolean choose_view(BscPlotFlags *flags, const char *name, const char *views,
                            GError **error) {
  const BscKeys *stored = &bsc_scenario_options(flags->invocation.scenario)->figures.keys;
  for (size_t i = 0; i < stored->count; i++)
    if (!find_view(stored->names[i]))
      return bsc_fail_at(error, BSC_KEY("figures.%s", stored->names[i]),
                         _("is no view; the views are %s"), views);
  flags->view = name ? find_view(name) : bsc_plot_views;
  return flags->view || bsc_fail(error, _("--view %s: must be one of %s"), name, views);
}

gboolean bsc_plot_flags_parse(BscPlotFlags *flags, int argc, char **argv, GError **error) {
  *flags = (BscPlotFlags){.given = json_object_new()};
  g_auto(Typed) typed = {.from = NAN, .to = NAN, .dpi = NAN};
  const GOptionEntry entries[] = {
      {"view", 0, 0, G_OPTION_ARG_STRING, &typed.view,
       N_("One of the views above; states by default"), N_("VIEW")},
      {"signals", 0, 0, G_OPTION_ARG_STRING, &typed.signals,
       N_("Signals or families, as in u,kc1; pairs for phase, particles and step; two entries for "
          "map"),
       N_("LIST")},
      {"row", 0, 0, G_OPTION_ARG_STRING, &typed.row,
       N_("Of the particles or the step, or at which loops end; the last by default"), "N"},
      {"stage", 0, 0, G_OPTION_ARG_STRING, &typed.stage, N_("Of the step; its last by default"),
       N_("NAME")},
      {"from", 0, 0, G_OPTION_ARG_DOUBLE, &typed.from, N_("Start the time axis here"),
       N_("SECONDS")},
      {"to", 0, 0, G_OPTION_ARG_DOUBLE, &typed.to, N_("End the time axis here"), N_("SECONDS")},
      {"runs", 0, 0, G_OPTION_ARG_STRING, &typed.runs,
       N_("Compare over this many seeds, as box plots"), "N"},
      {"chart", 0, 0, G_OPTION_ARG_STRING, &typed.chart,
       N_("The one chart to draw; all by default"), N_("NAME")},
      {"hide", 0, 0, G_OPTION_ARG_STRING_ARRAY, &typed.hidden,
       N_("Leave out a series, such as measured; repeatable"), N_("NAME")},
      {"label", 0, 0, G_OPTION_ARG_STRING_ARRAY, &typed.labels,
       N_("Rename a series in the legend, as in ukf=Unscented; repeatable"), N_("NAME=TEXT")},
      {"inset", 0, 0, G_OPTION_ARG_STRING, &typed.inset,
       N_("Enlarge a stretch of time in each chart: auto, none, or seconds as in 4.2:4.5"),
       N_("TIMES")},
      {"error", 0, 0, G_OPTION_ARG_STRING, &typed.error,
       N_("A panel under each chart: difference, rms or none"), N_("KIND")},
      {"bands", 0, 0, G_OPTION_ARG_STRING, &typed.bands,
       N_("auto (the default), filled, outlined or none"), N_("KIND")},
      {"letters", 0, 0, G_OPTION_ARG_NONE, &typed.letters, N_("Letters the charts, row by row"),
       NULL},
      {"titled", 0, 0, G_OPTION_ARG_NONE, &typed.titled,
       N_("Puts the scenario’s title above the figure"), NULL},
      {"title", 0, 0, G_OPTION_ARG_STRING, &typed.title, N_("A title of the figure’s own"),
       N_("TEXT")},
      {"bare", 0, 0, G_OPTION_ARG_NONE, &typed.bare,
       N_("Leaves out the heading, equation and caption that a view brings"), NULL},
      {"font", 0, 0, G_OPTION_ARG_STRING, &typed.font, N_("sans (the default) or serif"),
       N_("KIND")},
      {"size", 0, 0, G_OPTION_ARG_STRING, &typed.size,
       N_("one-column, two-columns (the default), slide, or millimetres as in 120x80"), N_("SIZE")},
      {"dpi", 0, 0, G_OPTION_ARG_DOUBLE, &typed.dpi, N_("The resolution of a PNG; 300 by default"),
       "N"},
      {"plain", 0, 0, G_OPTION_ARG_NONE, &typed.plain,
       N_("Ignore what the scenario keeps for this view"), NULL},
      {"no-scenario", 0, 0, G_OPTION_ARG_NONE, &flags->no_scenario,
       N_("Leave the scenario out of the figure’s metadata"), NULL},
      {0},
  };
  g_autofree char *views = list_views();
  g_autofree char *summary =
      g_strdup_printf(_("Runs a scenario and draws one of the window’s views. The figure carries "
                        "its scenario.\n\nViews: %s"),
                      views);
  const BscCommandInfo info = {summary, _("FILE"), _("The figure to write: .svg, .pdf or .png"),
                               entries, TRUE};
  return bsc_invocation_parse(&flags->invocation, &info, argc, argv, error) &&
         choose_view(flags, typed.view, views, error) &&
         bsc_figure_format_from_path(flags->invocation.out, &flags->format, error) &&
         take(flags, &typed, error) && merge(flags, typed.plain, error);
}

static gboolean check_series(const GArray *series, const char *flag, const char *name,
                             GError **error) {
  g_autoptr(GString) names = g_string_new(NULL);
  for (guint i = 0; i < series->len; i++) {
    if (g_str_equal(g_array_index(series, BscJournalSeries, i).name, name))
      return TRUE;
    g_string_append_printf(names, i ? ", %s" : "%s",
                           g_array_index(series, BscJournalSeries, i).name);
  }
  return bsc_fail(error, _("%s %s: is no series of this figure, which has %s"), flag, name,
                  names->str);
}

gboolean bsc_plot_flags_check(const BscPlotFlags *flags, const BscFigure *figure, GError **error) {
  const BscFigureOptions *options = flags->options;
  const BscJournalOffer offer = bsc_journal_offer(figure, options->chart);
  g_autoptr(GArray) series = bsc_journal_series(figure);
  for (size_t i = 0; is_given(flags, "hidden") && i < options->hidden.count; i++)
    if (!check_series(series, "--hide", options->hidden.items[i], error))
      return FALSE;
  for (size_t i = 0; is_given(flags, "labels") && i < options->labels.keys.count; i++)
    if (!check_series(series, "--label", options->labels.keys.names[i], error))
      return FALSE;
  const char *title = bsc_scenario_options(flags->invocation.scenario)->title;
  if (is_given(flags, "titled") && !(title && *title))
    return bsc_fail(error, _("--titled: the scenario has no title; give one with --title"));
  return check_use(flags, "from", offer.time, error) && check_use(flags, "to", offer.time, error) &&
         check_use(flags, "bands", offer.bands, error) &&
         check_use(flags, "inset", offer.inset, error) &&
         check_use(flags, "error", offer.error, error) &&
         check_use(flags, "bare", offer.captions, error);
}

void bsc_plot_flags_blame(const BscPlotFlags *flags, GError **error) {
  const char *key = bsc_error_key(*error);
  if (!key || !bsc_value_member((BscValue){&bsc_figure_setting}, key).setting)
    return;
  g_autoptr(GError) cause = g_steal_pointer(error);
  if (is_given(flags, key))
    bsc_fail(error, "--%s: %s", key, bsc_error_reason(cause));
  else
    bsc_fail_at(error, BSC_KEY("figures.%s.%s", flags->view->name, key), "%s",
                bsc_error_reason(cause));
}

void bsc_plot_flags_clear(BscPlotFlags *flags) {
  bsc_invocation_clear(&flags->invocation);
  g_clear_pointer(&flags->given, json_object_unref);
}
