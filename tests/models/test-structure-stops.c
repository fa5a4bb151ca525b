/* Giving up a reduction, alone and beside other threads that want it. */
#include "models/structure-trial.h"
#include "models/structure/cache.h"
#include "settings/json.h"

#include <pthread.h>

static void assert_stopped(GError **error) {
  g_assert_error(*error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  g_clear_error(error);
}

static gboolean counts_down(gpointer left) {
  return (*(int *)left)-- <= 0;
}

/* Each round gets further than the one before, until the model is whole. */
static void test_every_stage(void) {
  g_autoptr(BscScenario) scenario = structure_of(
      "'frame': {'nodes': [[0, 0], [2, 0], [1, 0]], 'members': [{'nodes': [1, 3], " SECTION
      ", 'elements': 30}, {'nodes': [3, 2], " SECTION ", 'elements': 30}], " CLAMPED "},"
      " 'modes': 3, 'parts': [{'name': 'foot', 'members': [1]}],"
      " 'links': [{'at': 'y2'}], 'inputs': [{'name': 'f', 'at': 'y2'}]");
  const BscModel *model = bsc_scenario_model(scenario);
  const size_t before = bsc_cache_use().made;
  int latest[3] = {0}; /* look that stopped it: with nothing kept, the body, and the basis too */
  g_autoptr(GError) error = NULL;
  for (int patience = 0, left = 0; !model->prepare(model, &(BscStop){counts_down, &left}, &error);
       left = ++patience) {
    assert_stopped(&error);
    g_assert_false(bsc_model_is_prepared(model));
    const size_t kept = bsc_cache_use().made - before;
    g_assert_cmpuint(kept, <, G_N_ELEMENTS(latest));
    patience = kept > 0 && latest[kept] == 0 ? 0 : patience;
    latest[kept] = patience + 1;
  }
  g_assert_cmpint(latest[0], >, 20); /* within the Lanczos steps */
  g_assert_cmpint(latest[1], >, 2);
  assert_near(omega_of(scenario, 0), pow(1.87510406871 / 2, 2) * sqrt(2000. / 8), 1e-7);
}

static void test_loading(void) {
  g_autoptr(BscScenario) scenario = structure_of(CANTILEVER ", 'modes': 2");
  trial_set(&scenario, "{'data.simulate': {'modes': 6, 'duration': 0.1}}");
  const BscModel *model = bsc_scenario_model(scenario);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GError) error = NULL;
  g_cancellable_cancel(cancellable);
  /* First the model's own reduction, and then that of the truth. */
  for (int round = 0; round < 2; round++) {
    const size_t before = bsc_cache_use().made;
    g_assert_null(bsc_dataset_new(scenario, &(BscLoadOptions){NULL, cancellable}, &error));
    assert_stopped(&error);
    g_assert_cmpint(bsc_model_prepare_at_once(model), ==, round);
    g_assert_cmpuint(bsc_cache_use().made, ==, before);
    prepared(scenario);
  }
  trial_set(&scenario, "{'Q.dq': 1}");
  g_assert_true(bsc_model_prepare_at_once(bsc_scenario_model(scenario)));
}

/* A thread that asks the cache for a value, which takes until it is released. */
typedef struct {
  const char *key;
  atomic_bool stopped, making, released;
  atomic_size_t looks; /* at its stop, while making */
  pthread_t thread;
  int *value;
  GError *error;
} Asker;

static gboolean is_set(gpointer flag) {
  return *(atomic_bool *)flag;
}

static gpointer make_slowly(gconstpointer context, const BscStop *stop, G_GNUC_UNUSED size_t *bytes,
                            GError **error) {
  Asker *asker = (Asker *)context;
  for (asker->making = TRUE; !asker->released; asker->looks++) {
    if (bsc_stop_is_due(stop, error))
      return NULL;
    g_usleep(200);
  }
  return g_atomic_rc_box_new0(int);
}

static void *ask(void *data) {
  static const BscCacheClass class = {"slow", make_slowly};
  Asker *asker = data;
  g_autoptr(GChecksum) digest = bsc_digest_new();
  bsc_digest_add_text(digest, asker->key);
  asker->value =
      bsc_cache_get(&class, digest, asker, &(BscStop){is_set, &asker->stopped}, &asker->error);
  if (asker->value)
    g_atomic_rc_box_release(asker->value);
  return NULL;
}

#define AWAIT(condition)                                                                           \
  for (const gint64 end = g_get_monotonic_time() + 30 * G_TIME_SPAN_SECOND; !(condition);          \
       g_usleep(200))                                                                              \
  g_assert_cmpint(g_get_monotonic_time(), <, end)

static void start_both(Asker *maker, Asker *waiter) {
  pthread_create(&maker->thread, NULL, ask, maker);
  AWAIT(maker->making);
  pthread_create(&waiter->thread, NULL, ask, waiter);
  AWAIT(bsc_cache_use().waiting == 1);
}

static void test_waiter_stops(void) {
  Asker maker = {"waiter stops"}, waiter = {maker.key};
  start_both(&maker, &waiter);
  waiter.stopped = TRUE;
  AWAIT(bsc_cache_use().waiting == 0);
  pthread_join(waiter.thread, NULL);
  assert_stopped(&waiter.error);
  maker.released = TRUE;
  pthread_join(maker.thread, NULL);
  g_assert_nonnull(maker.value);
}

static void test_maker_stops(void) {
  Asker maker = {"maker stops"}, waiter = {maker.key};
  start_both(&maker, &waiter);
  maker.stopped = TRUE;
  const size_t looks = maker.looks;
  AWAIT(maker.looks > looks + 3 || waiter.making);
  maker.released = waiter.released = TRUE;
  pthread_join(maker.thread, NULL);
  pthread_join(waiter.thread, NULL);
  g_assert_false(waiter.making);
  g_assert_nonnull(waiter.value);
}

static void test_both_stop(void) {
  Asker maker = {"both stop"}, waiter = {maker.key}, later = {maker.key, .released = TRUE};
  start_both(&maker, &waiter);
  maker.stopped = waiter.stopped = TRUE;
  pthread_join(maker.thread, NULL);
  pthread_join(waiter.thread, NULL);
  assert_stopped(&maker.error);
  assert_stopped(&waiter.error);
  ask(&later);
  g_assert_true(later.making && later.value);
}

static gboolean is_made_at_once(const BscScenario *scenario, const char *stiffness) {
  JsonNode *document = bsc_scenario_copy_document(scenario);
  bsc_json_set(document, "model.K", bsc_json_parse(stiffness, NULL), NULL);
  g_autoptr(GError) error = NULL;
  g_autoptr(BscScenario) made =
      bsc_scenario_new_until(document, bsc_scenario_folder(scenario), &bsc_stop_at_once, &error);
  if (!made)
    assert_stopped(&error);
  return made != NULL;
}

/* Without "modes", it takes a reduction to make the scenario. */
static void test_counting(void) {
  g_autoptr(BscScenario) scenario = structure_of("'M': [[1]], 'K': [[7]]");
  g_free(trial_write("K.csv", "11\n"));
  g_assert_true(is_made_at_once(scenario, "[[9]]"));
  g_assert_false(is_made_at_once(scenario, "\"K.csv\""));
  trial_set(&scenario, "{'model.K': 'K.csv'}");
  g_assert_true(is_made_at_once(scenario, "\"K.csv\""));
  trial_set(&scenario, "{'model.modes': 1}");
  g_assert_true(is_made_at_once(scenario, "\"unread.csv\""));
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/stops/every-stage", test_every_stage);
  g_test_add_func("/stops/loading", test_loading);
  g_test_add_func("/stops/waiter", test_waiter_stops);
  g_test_add_func("/stops/maker", test_maker_stops);
  g_test_add_func("/stops/both", test_both_stop);
  g_test_add_func("/stops/counting", test_counting);
  return g_test_run();
}
