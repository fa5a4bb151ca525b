#include "app/views/tuning/sweeps.h"

#include "app/views/tuning/job.h"
#include "base/error.h"
#include "figures/curves.h"
#include "figures/symbol.h"
#include "tuning/knob-edits.h"

#include <math.h>

/* So that a drag of another slider keeps the processors for itself. */
enum { SETTLE_MILLISECONDS = 200 };

/* A click this near the L-curve's corner, in decades, means the corner. */
static const double corner_reach = .5;

void bsc_tuning_sweep_clear(BscTuningSweep *sweep) {
  g_clear_pointer(&sweep->job, bsc_job_free);
  g_clear_pointer(&sweep->map, bsc_map_unref);
  g_clear_pointer(&sweep->curve, g_free);
  g_clear_pointer(&sweep->key, g_free);
  g_clear_error(&sweep->error);
}

static char *describe_sweep(const BscTuningTask *task, const BscKnob *swept, size_t count) {
  g_autofree char *context = bsc_scenario_tuning_context(task->scenario, task->filter);
  g_autoptr(GArray) knobs = bsc_knobs_list(task->scenario, task->filter, TRUE);
  GString *key = g_string_new(context);
  g_string_append_printf(key, " %zu %d", task->filter, bsc_scenario_objective(task->scenario));
  for (size_t i = 0; i < count; i++) {
    const size_t index = bsc_knobs_find(knobs, task->scenario, &swept[i]);
    if (index != BSC_NONE)
      g_array_index(knobs, BscKnob, index).value = -1 - (double)i;
  }
  for (guint i = 0; i < knobs->len; i++) {
    g_autofree char *path = bsc_knob_path(task->scenario, &g_array_index(knobs, BscKnob, i));
    g_string_append_printf(key, " %s %a", path, g_array_index(knobs, BscKnob, i).value);
  }
  return g_string_free(key, FALSE);
}

/* Empties the sweep, and returns TRUE, unless it is still the one wanted. */
static gboolean renew(BscTuningSweep *sweep, const BscTuningTask *task, const BscKnob *swept,
                      size_t count, gboolean covers) {
  g_autofree char *key = describe_sweep(task, swept, count);
  if (covers && g_strcmp0(key, sweep->key) == 0)
    return FALSE;
  bsc_tuning_sweep_clear(sweep);
  sweep->key = g_steal_pointer(&key);
  return TRUE;
}

static guint delay_for(const BscTuningSweep *self) {
  return self->amid_edits ? SETTLE_MILLISECONDS : 0;
}

static void redraw(gpointer owner, G_GNUC_UNUSED double fraction) {
  const BscTuningSweep *self = owner;
  bsc_view_rebuild(self->view);
}

static void finish(gpointer owner, gpointer curve, const GError *error) {
  BscTuningSweep *self = owner;
  self->curve = curve;
  self->error = error ? g_error_copy(error) : NULL;
  g_clear_pointer(&self->job, bsc_job_free);
  bsc_view_rebuild(self->view);
}

static gpointer fill_map(const BscTuningTask *task, gpointer map, G_GNUC_UNUSED GError **error) {
  bsc_map_fill(map, task);
  return NULL;
}

/* By default, the last entry of Q against the last of R. */
static gboolean choose_axes(BscTuningSweep *self, const BscScenario *scenario, BscKnob chosen[2]) {
  g_autoptr(GArray) knobs = bsc_knobs_list(scenario, self->session->filter, FALSE);
  g_autoptr(GPtrArray) labels = g_ptr_array_new_null_terminated(1, g_free, TRUE);
  size_t fallbacks[] = {0, 1};
  for (guint i = 0; i < knobs->len; i++) {
    const BscKnob *knob = &g_array_index(knobs, BscKnob, i);
    g_ptr_array_add(labels, bsc_knob_symbol(scenario, knob, TRUE));
    if (knob->noise != BSC_NOISE_P0 && knob->value > 0)
      fallbacks[knob->noise == BSC_NOISE_R] = i;
  }
  if (knobs->len < 2)
    return FALSE;
  if (fallbacks[0] == fallbacks[1])
    fallbacks[1] = fallbacks[0] == 0;
  for (size_t axis = 0; axis < 2; axis++) {
    const size_t index = bsc_view_choice_offer(self->axis_choices[axis],
                                               (const char **)labels->pdata, fallbacks[axis]);
    chosen[axis] = g_array_index(knobs, BscKnob, index);
  }
  return TRUE;
}

static gboolean map_covers(const BscMap *map, const BscKnob knobs[2]) {
  return map && fabs(log10(knobs[0].value / map->knobs[0].value)) <= map->span + .01 &&
         fabs(log10(knobs[1].value / map->knobs[1].value)) <= map->span + .01;
}

BscFigure *bsc_tuning_sweep_map(BscTuningSweep *self, const BscTuningScene *tuning,
                                GError **error) {
  static const BscJobClass class = {NULL, finish, redraw, (GDestroyNotify)bsc_map_unref, NULL};
  const BscTuningTask task = {tuning->scene->scenario, tuning->scene->dataset,
                              self->session->filter};
  BscKnob knobs[2];
  if (!choose_axes(self, task.scenario, knobs))
    return bsc_figure_refuse(error, _("A map needs two entries of Q, R or P₀."));
  if (renew(self, &task, knobs, 2, map_covers(self->map, knobs))) {
    self->map = bsc_map_new(&task, knobs, BSC_MAP_SIZE, BSC_MAP_SPAN, error);
    if (!self->map)
      return NULL;
    self->job =
        bsc_tuning_job_new(fill_map, &class, &task, bsc_map_ref(self->map), self, delay_for(self));
  }
  return bsc_figure_tuning_map(tuning, self->map);
}

static gpointer trace_curve(const BscTuningTask *task, gpointer input, GError **error) {
  return bsc_l_curve_new(task, input, error);
}

static size_t choose_input(BscTuningSweep *self, const BscScenario *scenario) {
  g_autoptr(GPtrArray) labels = g_ptr_array_new_null_terminated(1, g_free, TRUE);
  g_autoptr(GArray) inputs = g_array_new(FALSE, FALSE, sizeof(size_t));
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN); i++) {
    const size_t signal = bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, i);
    if (bsc_scenario_model(scenario)->signals[signal].role == BSC_ROLE_INPUT) {
      g_array_append_val(inputs, signal);
      g_ptr_array_add(labels, bsc_signal_symbol(scenario, signal));
    }
  }
  gtk_widget_set_visible(GTK_WIDGET(self->input_choice), inputs->len > 1);
  if (inputs->len == 0)
    return BSC_NONE;
  return g_array_index(inputs, size_t,
                       bsc_view_choice_offer(self->input_choice, (const char **)labels->pdata, 0));
}

static gboolean curve_covers(const BscLCurve *curve, double value) {
  return !curve || value == 0 ||
         (value >= curve->variance[0] && value <= curve->variance[BSC_L_CURVE_POINTS - 1]);
}

BscFigure *bsc_tuning_sweep_l_curve(BscTuningSweep *self, const BscTuningScene *tuning,
                                    GError **error) {
  static const BscJobClass class = {NULL, finish, NULL, g_free, g_free};
  const BscTuningTask task = {tuning->scene->scenario, tuning->scene->dataset,
                              self->session->filter};
  const size_t input = choose_input(self, task.scenario);
  BscKnob knob;
  if (input == BSC_NONE)
    return bsc_figure_refuse(error,
                             _("The L-curve finds the variance of an unknown input, and this "
                               "scenario has none."));
  bsc_knob_in_force(task.scenario, self->session->filter, BSC_NOISE_Q, input, &knob);
  if (renew(self, &task, &knob, 1, curve_covers(self->curve, knob.value)) &&
      bsc_task_check(&task, FALSE, &self->error))
    self->job = bsc_tuning_job_new(trace_curve, &class, &task,
                                   g_strdup(tuning->scene->model->signals[input].name), self,
                                   delay_for(self));
  return self->error ? bsc_figure_refuse(error, self->error->message)
                     : bsc_figure_l_curve(tuning, self->curve);
}

void bsc_tuning_sweep_pick(BscTuningSweep *self, const char *chart, double x, double y) {
  const BscMap *map = self->map;
  const BscLCurve *curve = self->curve;
  if (map && g_str_equal(chart, BSC_MAP_CHART)) {
    BscKnob knobs[] = {map->knobs[0], map->knobs[1]};
    knobs[0].value = bsc_round_variance(x);
    knobs[1].value = bsc_round_variance(y);
    bsc_tuning_session_set(self->session, knobs, 2, FALSE);
  } else if (curve && g_str_equal(chart, BSC_L_CURVE_CHART)) {
    const double corner = curve->corner == BSC_NONE ? NAN : curve->variance[curve->corner];
    BscKnob knob = curve->knob;
    knob.value = fabs(log10(x / corner)) < corner_reach ? corner : bsc_round_variance(x);
    bsc_tuning_session_set(self->session, &knob, 1, FALSE);
  }
}
