#include "app/teaching/remote.h"

#include "app/teaching/classroom.h"
#include "app/toolkit/widgets.h"
#include "app/window/window-private.h"
#include "app/workspace.h"

/* With no lesson, the remote's arrows move through the record in this many strides. */
enum { STRIDES = 20 };

static gboolean is_projecting(BscWindow *window) {
  return bsc_action_is_on(
      G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(window), "projector")));
}

static gboolean run(BscWindow *window, const char *action) {
  gtk_widget_activate_action(GTK_WIDGET(window), action, NULL);
  return GDK_EVENT_STOP;
}

static gboolean shows_stages(BscWindow *window) {
  AdwViewStack *stack = bsc_workspace_get_stack(BSC_WORKSPACE(window->workspace));
  return g_strcmp0(adw_view_stack_get_visible_child_name(stack), "step") == 0;
}

/* Where a lesson shows the stages, Page Up and Page Down are the lesson's, and the arrows theirs.
 */
static gboolean move(BscWindow *window, gboolean forwards, gboolean by_page) {
  const gboolean in_lesson = bsc_lesson_player_get_lesson(bsc_classroom_get_player(window)) != NULL;
  const BscScene *scene = bsc_playback_get_scene(window->playback);
  if (shows_stages(window) && !(in_lesson && by_page))
    return run(window, forwards ? "win.stage-next" : "win.stage-back");
  if (in_lesson)
    return run(window, forwards ? "win.lesson-advance" : "win.lesson-back");
  if (scene)
    bsc_playback_step(window->playback,
                      (forwards ? 1 : -1) * (int)MAX(scene->dataset->rows / STRIDES, 1));
  return GDK_EVENT_STOP;
}

static gboolean on_key(BscWindow *window, guint key, G_GNUC_UNUSED guint code,
                       GdkModifierType modifiers) {
  if (!is_projecting(window) || (modifiers & (GDK_CONTROL_MASK | GDK_ALT_MASK)) ||
      bsc_focus_needs_keys(GTK_WINDOW(window)))
    return GDK_EVENT_PROPAGATE;
  switch (key) {
  case GDK_KEY_Page_Down:
  case GDK_KEY_Page_Up:
    return move(window, key == GDK_KEY_Page_Down, TRUE);
  case GDK_KEY_Right:
  case GDK_KEY_Down:
    return move(window, TRUE, FALSE);
  case GDK_KEY_Left:
  case GDK_KEY_Up:
    return move(window, FALSE, FALSE);
  case GDK_KEY_F5: /* some remotes send it with Shift */
  case GDK_KEY_b:
  case GDK_KEY_B:
  case GDK_KEY_period:
    return run(window, "win.play");
  case GDK_KEY_Escape: /* a remote's start button sends F5 and Escape in turn */
    return run(window, bsc_playback_is_playing(window->playback) ? "win.play" : "win.projector");
  default:
    return GDK_EVENT_PROPAGATE;
  }
}

void bsc_remote_install(BscWindow *window) {
  GtkEventController *keys = gtk_event_controller_key_new();
  gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
  g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key), window);
  gtk_widget_add_controller(GTK_WIDGET(window), keys);
}
