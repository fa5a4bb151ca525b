#include "app/teaching/remote.h"

#include "app/toolkit/widgets.h"
#include "app/views/step.h"

/* With no lesson, the remote's arrows move through the record in this many strides. */
enum { STRIDES = 20 };

static gboolean run(const BscRemote *self, const char *action) {
  gtk_widget_activate_action(GTK_WIDGET(self->window), action, NULL);
  return GDK_EVENT_STOP;
}

static gboolean shows_stages(const BscRemote *self) {
  AdwViewStack *stack = bsc_workspace_get_stack(self->workspace);
  return g_strcmp0(adw_view_stack_get_visible_child_name(stack), "step") == 0;
}

/* Where a lesson shows the stages, Page Up and Page Down are the lesson's, and the arrows theirs.
 */
static gboolean move(const BscRemote *self, gboolean forwards, gboolean by_page) {
  const gboolean in_lesson = bsc_lesson_player_get_lesson(self->player) != NULL;
  const BscScene *scene = bsc_playback_get_scene(self->playback);
  if (shows_stages(self) && !(in_lesson && by_page) && !bsc_lesson_player_is_asking(self->player))
    return run(self, forwards ? "win.stage-next" : "win.stage-back");
  if (in_lesson)
    return run(self, forwards ? "win.lesson-advance" : "win.lesson-back");
  if (scene)
    bsc_playback_step(self->playback,
                      (forwards ? 1 : -1) * (int)MAX(scene->dataset->rows / STRIDES, 1));
  return GDK_EVENT_STOP;
}

/* In the ordinary window too, a chart that has the focus must not take a lesson's keys. */
static gboolean turns_page(const BscRemote *self, guint key) {
  return (key == GDK_KEY_Page_Down || key == GDK_KEY_Page_Up) &&
         bsc_lesson_player_get_lesson(self->player) &&
         BSC_IS_PLOT(gtk_window_get_focus(self->window));
}

static gboolean on_key(const BscRemote *self, guint key, G_GNUC_UNUSED guint code,
                       GdkModifierType modifiers) {
  if (!(bsc_projector_is_on(self->projector) || turns_page(self, key)) ||
      (modifiers & (GDK_CONTROL_MASK | GDK_ALT_MASK)) || bsc_focus_needs_keys(self->window))
    return GDK_EVENT_PROPAGATE;
  if (shows_stages(self) &&
      bsc_step_view_take_arrow(BSC_STEP_VIEW(bsc_workspace_get_view(self->workspace)), key))
    return GDK_EVENT_STOP;
  switch (key) {
  case GDK_KEY_Page_Down:
  case GDK_KEY_Page_Up:
    return move(self, key == GDK_KEY_Page_Down, TRUE);
  case GDK_KEY_Right:
  case GDK_KEY_Down:
    return move(self, TRUE, FALSE);
  case GDK_KEY_Left:
  case GDK_KEY_Up:
    return move(self, FALSE, FALSE);
  case GDK_KEY_Home:
    return run(self, "win.go-start");
  case GDK_KEY_End:
    return run(self, "win.go-end");
  case GDK_KEY_space:
  case GDK_KEY_F5: /* some remotes send it with Shift */
  case GDK_KEY_b:
  case GDK_KEY_B:
  case GDK_KEY_period:
    return run(self, "win.play");
  case GDK_KEY_Escape: /* a remote's start button sends F5 and Escape in turn */
    return run(self, bsc_playback_is_playing(self->playback) ? "win.play" : "win.projector");
  default:
    return GDK_EVENT_PROPAGATE;
  }
}

static void free_remote(gpointer remote, G_GNUC_UNUSED GClosure *closure) {
  g_free(remote);
}

void bsc_remote_install(BscRemote remote) {
  GtkEventController *keys = gtk_event_controller_key_new();
  gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
  g_signal_connect_data(keys, "key-pressed", G_CALLBACK(on_key), g_memdup2(&remote, sizeof remote),
                        free_remote, G_CONNECT_SWAPPED);
  gtk_widget_add_controller(GTK_WIDGET(remote.window), keys);
}
