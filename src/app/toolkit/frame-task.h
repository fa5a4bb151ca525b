/* Work that is wanted often but done at most once a frame, and only while a widget is on screen. */
#pragma once

#include <gtk/gtk.h>

typedef struct BscFrameTask BscFrameTask;

/* Lives as long as the widget. */
BscFrameTask *bsc_frame_task_new(GtkWidget *widget, void (*work)(GtkWidget *widget));
void bsc_frame_task_queue(BscFrameTask *task);

/* Queues the task whenever `source` emits the signal. */
void bsc_frame_task_follow(BscFrameTask *task, gpointer source, const char *signal);
