#include "figures/event-marks.h"

#include "base/error.h"
#include "figures/symbol.h"

#include <math.h>

/* The first row at or after a time of the simulation's own clock. */
static size_t row_from(const BscScene *scene, double time) {
  const double dt = bsc_scenario_options(scene->scenario)->data.simulate.dt;
  size_t low = 0, high = scene->dataset->rows;
  while (low < high) {
    const size_t middle = low + (high - low) / 2;
    if ((double)bsc_dataset_record_row(scene->dataset, middle) < time / dt - 1e-6)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* What is there from the first row on has not happened. */
static void add(GArray *marks, const BscScene *scene, BscEvent event, const char *name,
                double start, double end, const char *what) {
  BscEventMark mark = {event, bsc_model_find(scene->model, name), row_from(scene, start),
                       row_from(scene, end)};
  if (mark.signal == BSC_NONE || mark.row == 0 || mark.row == scene->dataset->rows)
    return;
  const BscChain *chain = bsc_scenario_chain(scene->scenario);
  const size_t mass = scene->model->signals[mark.signal].number;
  g_autofree char *symbol = bsc_signal_symbol(
      scene->scenario,
      event == BSC_EVENT_STRIKE && chain && mass > 0 ? chain->links[mass - 1].m : mark.signal);
  mark.label = g_strconcat(symbol, " ", what, NULL);
  g_array_append_val(marks, mark);
}

static char *word_damage(const BscDamage *damage) {
  if (damage->offset != 0)
    return g_strdup(C_("event", "changed"));
  return g_strdup_printf("%s%.3g\u00a0%%", damage->factor < 1 ? "−" : "+",
                         100 * fabs(damage->factor - 1));
}

static const char *word_fault(BscFaultType type) {
  return type == BSC_FAULT_BIAS      ? C_("event", "offset")
         : type == BSC_FAULT_DROPOUT ? C_("event", "silent")
                                     : C_("event", "wild");
}

static void clear_mark(gpointer mark) {
  g_free(((BscEventMark *)mark)->label);
}

static int compare_rows(gconstpointer a, gconstpointer b) {
  const size_t first = ((const BscEventMark *)a)->row, second = ((const BscEventMark *)b)->row;
  return (first > second) - (first < second);
}

GArray *bsc_event_marks(const BscScene *scene) {
  GArray *marks = g_array_new(FALSE, FALSE, sizeof(BscEventMark));
  g_array_set_clear_func(marks, clear_mark);
  if (!bsc_scenario_options(scene->scenario)->data.simulated)
    return marks;
  const BscSimulationOptions *options = &bsc_scenario_options(scene->scenario)->data.simulate;
  for (size_t i = 0; i < options->damage.count; i++) {
    const BscDamage *damage = &options->damage.items[i];
    g_autofree char *what = word_damage(damage);
    add(marks, scene, BSC_EVENT_WEAKEN, damage->parameter, damage->start, INFINITY, what);
  }
  for (size_t i = 0; i < options->excitation.count; i++) {
    const BscLoad *load = &options->excitation.items[i];
    if (load->shape == BSC_LOAD_IMPULSE && !load->recorded)
      add(marks, scene, BSC_EVENT_STRIKE, load->input, load->start, INFINITY,
          C_("event", "struck"));
  }
  for (size_t i = 0; i < options->faults.count; i++) {
    const BscFault *fault = &options->faults.items[i];
    add(marks, scene, BSC_EVENT_BREAK, fault->sensor, fault->start,
        fault->duration > 0 ? fault->start + fault->duration : INFINITY, word_fault(fault->type));
  }
  g_array_sort(marks, compare_rows);
  return marks;
}

void bsc_chart_event_marks(BscChart *chart, const BscScene *scene) {
  g_autoptr(GArray) marks = bsc_event_marks(scene);
  for (guint i = 0; i < marks->len; i++)
    bsc_chart_rule(chart, BSC_AXIS_X,
                   scene->dataset->time[g_array_index(marks, BscEventMark, i).row],
                   BSC_STYLE(.label = _("Event"), .key = "/event", .color = BSC_COLOR_WARNING,
                             .dash = BSC_DASH_DOTTED));
}
