/* Background jobs, whose owner may go at any time. */
#include "app/toolkit/job.h"

typedef struct {
  BscJob *job;
  size_t calls;
  gboolean cancelled;
  char *output;
} Owner;

static _Atomic size_t started, inputs_freed, outputs_freed;

static void free_input(gpointer input) {
  g_async_queue_unref(input);
  inputs_freed++;
}

static void free_output(gpointer output) {
  g_free(output);
  outputs_freed++;
}

static gpointer work(G_GNUC_UNUSED BscJob *job, gpointer gate, G_GNUC_UNUSED GError **error) {
  started++;
  return g_strdup(g_async_queue_pop(gate));
}

static void done(gpointer data, gpointer output, const GError *error) {
  Owner *owner = data;
  owner->calls++;
  owner->output = output;
  owner->cancelled = g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  g_clear_pointer(&owner->job, bsc_job_free);
}

static void wait_for(const _Atomic size_t *count) {
  while (*count == 0)
    if (!g_main_context_iteration(NULL, FALSE))
      g_usleep(100);
}

/* Calls `interrupt` while the work is under way. */
static void run(Owner *owner, void (*interrupt)(BscJob *job)) {
  g_autoptr(GAsyncQueue) gate = g_async_queue_new();
  started = inputs_freed = outputs_freed = 0;
  owner->job = bsc_job_new(&(BscJobClass){work, done, NULL, free_input, free_output},
                           g_async_queue_ref(gate), owner, 0);
  wait_for(&started);
  if (interrupt)
    interrupt(owner->job);
  g_async_queue_push(gate, "answer");
  wait_for(&inputs_freed);
}

static void test_finished(void) {
  Owner owner = {0};
  run(&owner, NULL);
  g_assert_cmpuint(owner.calls, ==, 1);
  g_assert_cmpstr(owner.output, ==, "answer");
  g_free(owner.output);
}

static void test_cancelled(void) {
  Owner owner = {0};
  run(&owner, bsc_job_cancel);
  g_assert_true(owner.calls == 1 && owner.cancelled && !owner.output);
  wait_for(&outputs_freed);
}

static void test_abandoned(void) {
  Owner owner = {0};
  run(&owner, bsc_job_free);
  g_assert_cmpuint(owner.calls, ==, 0);
  wait_for(&outputs_freed);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/job/finished", test_finished);
  g_test_add_func("/job/cancelled", test_cancelled);
  g_test_add_func("/job/abandoned", test_abandoned);
  return g_test_run();
}
