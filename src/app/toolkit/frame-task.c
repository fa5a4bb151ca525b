#include "app/toolkit/frame-task.h"

struct BscFrameTask {
  GtkWidget *widget;
  void (*work)(GtkWidget *widget);
  gboolean wanted, ticking;
};

static gboolean on_frame(GtkWidget *widget, G_GNUC_UNUSED GdkFrameClock *clock, gpointer data) {
  BscFrameTask *task = data;
  task->ticking = FALSE;
  if (gtk_widget_get_mapped(widget)) {
    task->wanted = FALSE;
    task->work(widget);
  }
  return G_SOURCE_REMOVE;
}

static void schedule(BscFrameTask *task) {
  if (!task->wanted || task->ticking || !gtk_widget_get_mapped(task->widget))
    return;
  task->ticking = TRUE;
  gtk_widget_add_tick_callback(task->widget, on_frame, task, NULL);
}

void bsc_frame_task_queue(BscFrameTask *task) {
  task->wanted = TRUE;
  schedule(task);
}

static void free_task(gpointer task, G_GNUC_UNUSED GClosure *closure) {
  g_rc_box_release(task);
}

BscFrameTask *bsc_frame_task_new(GtkWidget *widget, void (*work)(GtkWidget *widget)) {
  BscFrameTask *task = g_rc_box_new(BscFrameTask);
  *task = (BscFrameTask){widget, work, TRUE, FALSE};
  g_signal_connect_data(widget, "map", G_CALLBACK(schedule), task, free_task,
                        G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  return task;
}

void bsc_frame_task_follow(BscFrameTask *task, gpointer source, const char *signal) {
  GClosure *closure =
      g_cclosure_new_swap(G_CALLBACK(bsc_frame_task_queue), g_rc_box_acquire(task), free_task);
  g_object_watch_closure(G_OBJECT(task->widget), closure);
  g_signal_connect_closure(source, signal, closure, FALSE);
}
