/* A thousand random edits, runs and cancellations in the real window. Any warning is fatal. */
#include "app/desk.h"
#include "app/edits/edits.h"
#include "filters/registry.h"
#include "scenario/examples.h"
#include "scenario/scenario-file.h"
#include "settings/json.h"

#include <malloc.h>
#include <math.h>

enum { ROUNDS = 4, STEPS = 250, SLACK_BYTES = 2000000 };

static const char *const views[] = {"states",      "unknowns", "particles",
                                    "diagnostics", "tuning",   "compare"};

static size_t pick(GRand *random, size_t count) {
  return (size_t)g_rand_int_range(random, 0, (gint32)count);
}

static void act(const char *action, const char *target) {
  g_assert_true(
      gtk_widget_activate_action(GTK_WIDGET(window), action, target ? "s" : NULL, target));
}

/* Cut short, to keep the test quick. */
static void load_example(const char *name) {
  g_autoptr(BscScenario) whole = bsc_scenario_open(name, NULL);
  g_autoptr(BscScenario) cut =
      bsc_scenario_with(whole, "data.rows", bsc_json_parse("[0, 100]", NULL), NULL);
  bsc_document_load(desk_document(), cut, NULL);
}

/* As the panels do it: an edit that is refused changes nothing. */
static void edit(BscEdit *change, const char *target, JsonNode *value) {
  g_autoptr(JsonNode) owned = value;
  const BscScenario *before = bsc_document_get_scenario(desk_document());
  g_autoptr(JsonNode) document = bsc_scenario_copy_document(before);
  g_autoptr(GError) error = NULL;
  if (!bsc_edit_apply(change, &(BscChange){document, before, target, owned}, &error))
    return;
  g_autoptr(BscScenario) after = bsc_scenario_new(g_steal_pointer(&document), NULL, NULL);
  if (after)
    bsc_document_replace(desk_document(), after, NULL);
}

static void random_edit(GRand *random) {
  static const char *const maps[] = {"Q", "R", "P0"}, *const uses[] = {"off", "measured",
                                                                       "held_out"};
  const BscScenario *scenario = bsc_document_get_scenario(desk_document());
  const BscModel *model = bsc_scenario_model(scenario);
  const BscSignal *signal = &model->signals[pick(random, model->n_signals)];
  g_autofree char *name = g_strdup(signal->name);
  g_autofree char *entry = g_strconcat(maps[pick(random, 3)], ".", name, NULL);
  const size_t kind = pick(random, 7);
  if (kind == 0 && bsc_value_is_set(bsc_scenario_root(scenario), "model.dofs"))
    edit(bsc_edit_mass_count, "model.dofs", bsc_json_number(1 + (double)pick(random, 4)));
  else if (kind == 1)
    edit(bsc_edit_add_filter, "filters", bsc_json_text(bsc_filter_classes[pick(random, 9)]->type));
  else if (kind == 2 && bsc_scenario_n_filters(scenario) > 0)
    edit(bsc_edit_remove, "filters.0", NULL);
  else if (kind >= 5)
    edit(bsc_edit_set, entry, bsc_json_number(pow(10, g_rand_double_range(random, -20, 6))));
  else if (signal->role == BSC_ROLE_STATE || signal->role == BSC_ROLE_OUTPUT)
    edit(bsc_edit_use, name, bsc_json_text(uses[pick(random, 3)]));
  else if (signal->role != BSC_ROLE_NOISE)
    edit(bsc_edit_unknown, name, bsc_json_boolean(g_rand_boolean(random)));
}

static void random_step(GRand *random) {
  static const char *const actions[] = {"win.play", "win.stop",     "win.restart",
                                        "win.step", "win.go-start", "win.go-end",
                                        "win.undo", "win.redo",     "win.stop"};
  static const char *const panels[] = {"system", "data", "sensors", "filters", "noise"};
  const size_t kind = pick(random, 40);
  if (kind == 0)
    load_example(bsc_example_names[pick(random, g_strv_length((char **)bsc_example_names))]);
  else if (kind <= 3)
    act("win.view", views[pick(random, G_N_ELEMENTS(views))]);
  else if (kind == 4)
    act("win.panel", panels[pick(random, G_N_ELEMENTS(panels))]);
  else if (kind <= 20)
    act(actions[pick(random, G_N_ELEMENTS(actions))], NULL);
  else
    random_edit(random);
  const size_t wait = pick(random, 4);
  if (wait == 3)
    drive_frame(GTK_WIDGET(window));
  else if (wait > 0)
    drive_turn();
}

/* Of the heap in use, with every view brought to the same finished run. */
static size_t settled_bytes(void) {
  BscPlayback *playback = bsc_window_get_playback(window);
  load_example("state");
  bsc_playback_set_speed(playback, BSC_FLAT_OUT);
  DRIVE_UNTIL(bsc_playback_get_phase(playback) == BSC_RUNNER_DONE);
  for (size_t i = G_N_ELEMENTS(views); i-- > 0;) {
    act("win.view", views[i]);
    drive_frame(GTK_WIDGET(window));
  }
  drive_rest();
  const struct mallinfo2 heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

static size_t play_rounds(size_t first, size_t end) {
  size_t bytes = 0;
  for (size_t round = first; round < end; round++) {
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)round);
    for (size_t step = 0; step < STEPS; step++)
      random_step(random);
    /* A cancelled job may hold its memory a little longer; a leak stays. */
    const size_t at_first = settled_bytes(), later = settled_bytes();
    bytes = MIN(at_first, later);
    g_test_message("after round %zu: %.2f MB", round + 1, (double)bytes / 1e6);
  }
  return bytes;
}

/* The first half fills the caches of fonts, shaders and styles. If the second still adds to them,
 * it does not when it is played again, as a leak does. */
static void test_soak(void) {
  desk_open("state");
  const size_t half = play_rounds(0, ROUNDS / 2), whole = play_rounds(ROUNDS / 2, ROUNDS);
  if (whole >= half + SLACK_BYTES)
    g_assert_cmpuint(play_rounds(ROUNDS / 2, ROUNDS), <, whole + SLACK_BYTES);
}

int main(int argc, char **argv) {
  desk_init(&argc, &argv);
  g_test_add_func("/window/soak", test_soak);
  return desk_run();
}
