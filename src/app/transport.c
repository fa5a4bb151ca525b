#include "app/transport.h"

#include "app/toolkit/actions.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"

static void toggle(BscPlayback *playback) {
  if (bsc_playback_is_playing(playback))
    bsc_playback_pause(playback);
  else
    bsc_playback_play(playback);
}

static void step(BscPlayback *playback) {
  bsc_playback_step(playback, 1);
}

static void step_back(BscPlayback *playback) {
  bsc_playback_step(playback, -1);
}

static void go_start(BscPlayback *playback) {
  bsc_playback_seek(playback, 0);
}

static void go_end(BscPlayback *playback) {
  bsc_playback_seek(playback, BSC_ALL_ROWS);
}

static void shift_speed(BscPlayback *playback, int by) {
  int index = 0;
  while (index < BSC_N_SPEEDS - 1 && bsc_speeds[index] != bsc_playback_get_speed(playback))
    index++;
  bsc_playback_set_speed(playback, bsc_speeds[CLAMP(index + by, 0, BSC_N_SPEEDS - 1)]);
}

static void faster(BscPlayback *playback) {
  shift_speed(playback, 1);
}

static void slower(BscPlayback *playback) {
  shift_speed(playback, -1);
}

static void choose_speed(BscPlayback *playback, GVariant *speed) {
  if (g_variant_get_double(speed) >= 0 &&
      g_variant_get_double(speed) <= bsc_speeds[BSC_N_SPEEDS - 2])
    bsc_playback_set_speed(playback, g_variant_get_double(speed));
}

static void update_actions(BscPlayback *playback, GActionMap *map) {
  const BscScene *scene = bsc_playback_get_scene(playback);
  const BscRunnerPhase phase = bsc_playback_get_phase(playback);
  const gboolean going = phase == BSC_RUNNER_LOADING || phase == BSC_RUNNER_RUNNING;
  bsc_action_enable(map, "stop", going || bsc_playback_is_playing(playback));
  bsc_action_enable(map, "step", scene && scene->cursor + 1 < scene->dataset->rows);
  bsc_action_enable(map, "pin", scene && scene->n_tracks > 0);
  bsc_action_enable(map, "unpin-all", scene && scene->pinned->len > 0);
  g_simple_action_set_state(G_SIMPLE_ACTION(g_action_map_lookup_action(map, "speed")),
                            g_variant_new_double(bsc_playback_get_speed(playback)));
}

void bsc_transport_install_actions(BscPlayback *playback, GActionMap *map) {
  static const BscAction actions[] = {
      {"play", G_CALLBACK(toggle)},
      {"step", G_CALLBACK(step)},
      {"step-back", G_CALLBACK(step_back)},
      {"stop", G_CALLBACK(bsc_playback_stop)},
      {"restart", G_CALLBACK(bsc_playback_restart)},
      {"go-start", G_CALLBACK(go_start)},
      {"go-end", G_CALLBACK(go_end)},
      {"faster", G_CALLBACK(faster)},
      {"slower", G_CALLBACK(slower)},
      {"pin", G_CALLBACK(bsc_playback_pin)},
      {"unpin-all", G_CALLBACK(bsc_playback_unpin_all)},
      {0},
  };
  bsc_actions_add(map, actions, playback);
  g_autoptr(GSimpleAction) speed =
      g_simple_action_new_stateful("speed", G_VARIANT_TYPE_DOUBLE, g_variant_new_double(1));
  g_signal_connect_object(speed, "change-state", G_CALLBACK(choose_speed), playback,
                          G_CONNECT_SWAPPED);
  g_action_map_add_action(map, G_ACTION(speed));
  g_signal_connect_object(playback, "moved", G_CALLBACK(update_actions), map, 0);
  update_actions(playback, map);
}

static void name_control(GtkWidget *control, const char *name) {
  gtk_widget_set_tooltip_text(control, name);
  bsc_set_accessible_name(control, name);
}

static void update_play_button(BscPlayback *playback, GtkButton *button) {
  const gboolean playing = bsc_playback_is_playing(playback);
  const char *icon = playing ? "media-playback-pause-symbolic" : "media-playback-start-symbolic";
  if (g_strcmp0(icon, gtk_button_get_icon_name(button)) == 0)
    return;
  gtk_button_set_icon_name(button, icon);
  name_control(GTK_WIDGET(button), playing ? _("Pause") : _("Run"));
}

static void update_speed_button(BscPlayback *playback, GtkMenuButton *button) {
  const double speed = bsc_playback_get_speed(playback);
  g_autofree char *label =
      speed == BSC_FLAT_OUT ? g_strdup(C_("speed", "Max")) : g_strdup_printf("%g×", speed);
  if (g_strcmp0(label, gtk_menu_button_get_label(button)) != 0)
    gtk_menu_button_set_label(button, label);
}

static GtkWidget *add_button(GtkWidget *box, const char *action, const char *icon,
                             const char *name) {
  GtkWidget *button = gtk_button_new_from_icon_name(icon);
  gtk_actionable_set_action_name(GTK_ACTIONABLE(button), action);
  name_control(button, name);
  gtk_box_append(GTK_BOX(box), button);
  return button;
}

static GMenu *new_speed_menu(void) {
  GMenu *menu = g_menu_new();
  for (size_t i = 0; i < BSC_N_SPEEDS; i++) {
    const double speed = bsc_speeds[i];
    g_autofree char *label = speed == BSC_FLAT_OUT ? g_strdup(_("Flat Out"))
                             : speed == 1          ? g_strdup(_("Real Time"))
                                                   : g_strdup_printf("%g×", speed);
    g_autoptr(GMenuItem) item = g_menu_item_new(label, NULL);
    g_menu_item_set_action_and_target(item, "win.speed", "d", speed);
    g_menu_append_item(menu, item);
  }
  GMenu *section = bsc_menu_add_section(menu, NULL);
  g_menu_append(section, _("Run _Again"), "win.restart");
  g_menu_append(section, _("_Pin This Run"), "win.pin");
  return menu;
}

GtkWidget *bsc_transport_new(BscPlayback *playback) {
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
  GtkWidget *play = add_button(box, "win.play", "media-playback-start-symbolic", _("Run"));
  add_button(box, "win.step", "media-skip-forward-symbolic", _("Step one row"));
  add_button(box, "win.stop", "media-playback-stop-symbolic", _("Stop"));
  g_autoptr(GMenu) menu = new_speed_menu();
  GtkWidget *speed =
      g_object_new(GTK_TYPE_MENU_BUTTON, "menu-model", menu, "has-frame", FALSE, NULL);
  name_control(speed, _("Speed"));
  gtk_box_append(GTK_BOX(box), speed);
  g_signal_connect_object(playback, "moved", G_CALLBACK(update_play_button), play, 0);
  g_signal_connect_object(playback, "moved", G_CALLBACK(update_speed_button), speed, 0);
  update_play_button(playback, GTK_BUTTON(play));
  update_speed_button(playback, GTK_MENU_BUTTON(speed));
  return box;
}
