#include "app/views/tuning/job.h"

enum { TICK_MILLISECONDS = 200 };

/* Shared by the owner and the GTask, each with a reference. */
struct BscJob {
  const BscJobClass *class;
  BscTuningTask task;
  gpointer input, owner;
  _Atomic double fraction;
  guint timer;
};

static void clear(gpointer data) {
  const BscJob *job = data;
  if (job->class->free_input)
    job->class->free_input(job->input);
  bsc_scenario_unref(job->task.scenario);
  bsc_dataset_unref(job->task.dataset);
  g_object_unref(job->task.cancellable);
}

static void release(gpointer job) {
  g_atomic_rc_box_release_full(job, clear);
}

static void note_progress(double fraction, gpointer data) {
  ((BscJob *)data)->fraction = fraction;
}

static void work(GTask *handle, G_GNUC_UNUSED gpointer source, gpointer data,
                 G_GNUC_UNUSED GCancellable *cancellable) {
  const BscJob *job = data;
  g_autoptr(BscPool) pool = bsc_pool_new(0);
  BscTuningTask task = job->task;
  task.pool = pool;
  GError *error = NULL;
  gpointer output = job->class->work(&task, job->input, &error);
  if (error)
    g_task_return_error(handle, error);
  else
    g_task_return_pointer(handle, output, output ? job->class->free_output : NULL);
}

static void finish(G_GNUC_UNUSED GObject *source, GAsyncResult *handle, gpointer data) {
  BscJob *job = data;
  if (g_cancellable_is_cancelled(job->task.cancellable))
    return;
  g_autoptr(GError) error = NULL;
  gpointer output = g_task_propagate_pointer(G_TASK(handle), &error);
  g_clear_handle_id(&job->timer, g_source_remove);
  job->class->done(job->owner, output, error);
}

static gboolean tick(gpointer data) {
  const BscJob *job = data;
  job->class->tick(job->owner, job->fraction);
  return G_SOURCE_CONTINUE;
}

static gboolean start(gpointer data) {
  BscJob *job = data;
  g_autoptr(GTask) handle = g_task_new(NULL, job->task.cancellable, finish, job);
  g_task_set_task_data(handle, g_atomic_rc_box_acquire(job), release);
  g_task_run_in_thread(handle, work);
  job->timer = job->class->tick ? g_timeout_add(TICK_MILLISECONDS, tick, job) : 0;
  return G_SOURCE_REMOVE;
}

BscJob *bsc_job_new(const BscJobClass *class, const BscTuningTask *task, gpointer input,
                    gpointer owner, guint delay) {
  BscJob *job = g_atomic_rc_box_new0(BscJob);
  job->class = class;
  job->task = (BscTuningTask){.scenario = bsc_scenario_ref(task->scenario),
                              .dataset = bsc_dataset_ref(task->dataset),
                              .filter = task->filter,
                              .cancellable = g_cancellable_new(),
                              .progress = note_progress,
                              .progress_data = job};
  job->input = input;
  job->owner = owner;
  job->timer = g_timeout_add(delay, start, job);
  return job;
}

void bsc_job_free(BscJob *job) {
  g_cancellable_cancel(job->task.cancellable);
  g_clear_handle_id(&job->timer, g_source_remove);
  release(job);
}
