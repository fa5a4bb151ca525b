#include "app/teaching/classroom.h"

#include "app/teaching/event-buttons.h"
#include "app/teaching/lesson-pane.h"
#include "app/teaching/projector.h"
#include "app/teaching/remote.h"
#include "app/toolkit/widgets.h"
#include "app/window/window-private.h"

typedef struct {
  BscLessonPlayer *player; /* the pane holds it */
  gboolean folded;         /* a lesson or the projector wants the room of the side panels */
  gboolean had_panels;
  GtkWidget *menu_button, *bar;
} Classroom;

static Classroom *classroom_of(BscWindow *window) {
  return g_object_get_data(G_OBJECT(window), "classroom");
}

BscLessonPlayer *bsc_classroom_get_player(BscWindow *window) {
  return classroom_of(window)->player;
}

static void begin(BscWindow *window, BscLesson *lesson) {
  BscLessonPlayer *player = bsc_classroom_get_player(window);
  bsc_lesson_player_expect(player, lesson);
  /* What a lesson's own controls have changed is not work to ask about. */
  if (bsc_lesson_player_owns_document(player))
    bsc_document_load(window->document, bsc_lesson_scenario(lesson, 0), NULL);
  else
    bsc_window_load(window, bsc_lesson_scenario(lesson, 0));
}

gboolean bsc_classroom_open(BscWindow *window, const char *name) {
  if (!bsc_lesson_is_meant(name))
    return FALSE;
  g_autoptr(GError) error = NULL;
  g_autoptr(BscLesson) lesson = bsc_lesson_open(name, &error);
  if (lesson) {
    begin(window, lesson);
  } else {
    gtk_window_present(GTK_WINDOW(window));
    bsc_show_error(GTK_WIDGET(window), _("Could Not Open the Lesson"), error->message);
  }
  return TRUE;
}

static void begin_builtin(BscWindow *window, const char *name) {
  g_autoptr(BscLesson) lesson = bsc_lesson_builtin(name);
  if (lesson)
    begin(window, lesson);
}

static void on_lesson(BscWindow *window, GVariant *name) {
  begin_builtin(window, g_variant_get_string(name, NULL));
}

static void next(BscWindow *window) {
  BscLessonPlayer *player = bsc_classroom_get_player(window);
  const BscLesson *lesson = bsc_lesson_player_get_lesson(player);
  const size_t step = bsc_lesson_player_get_index(player) + 1;
  if (step < bsc_lesson_n_steps(lesson))
    bsc_lesson_player_go(player, step);
  else if (bsc_lesson_sequel(lesson))
    begin_builtin(window, bsc_lesson_sequel(lesson));
  else
    bsc_lesson_player_close(player);
}

static void advance(BscWindow *window) {
  if (!bsc_lesson_player_reveal(bsc_classroom_get_player(window)))
    next(window);
}

static void back(BscLessonPlayer *player) {
  bsc_lesson_player_go(player, bsc_lesson_player_get_index(player) - 1);
}

static void again(BscLessonPlayer *player) {
  bsc_lesson_player_go(player, bsc_lesson_player_get_index(player));
}

static void answer(BscLessonPlayer *player, GVariant *choice) {
  const size_t count = bsc_value_length(bsc_lesson_player_get_step(player), "question.choices");
  if (g_variant_get_uint32(choice) < count)
    bsc_lesson_player_answer(player, g_variant_get_uint32(choice));
}

/* F9 still brings the panels back meanwhile. What is remembered for the next start is how the user
 * had them before. */
static void fold_panels(BscWindow *window) {
  Classroom *self = classroom_of(window);
  GtkWidget *panels = GTK_WIDGET(window->sidebar);
  g_autoptr(GVariant) projecting =
      g_action_group_get_action_state(G_ACTION_GROUP(window), "projector");
  const BscValue step = bsc_lesson_player_get_step(self->player);
  const gboolean fold = step.node || g_variant_get_boolean(projecting);
  const gboolean needed = bsc_value_is_set(step, "try") && !bsc_value_is_set(step, "ranking") &&
                          bsc_value_length(step, "try.controls") == 0;
  if (fold && !self->folded) {
    self->had_panels = gtk_widget_get_visible(panels);
    g_settings_unbind(panels, "visible");
  }
  if (fold || self->folded)
    gtk_widget_set_visible(panels, fold ? needed : self->had_panels);
  if (!fold && self->folded)
    g_settings_bind(window->settings, "sidebar", panels, "visible", G_SETTINGS_BIND_SET);
  self->folded = fold;
}

static void show_view(BscWindow *window) {
  bsc_lesson_show_view(bsc_classroom_get_player(window), BSC_WORKSPACE(window->workspace));
}

static void enable_actions(BscWindow *window) {
  static const char *const names[] = {"lesson-back",  "lesson-next",  "lesson-advance",
                                      "lesson-again", "lesson-close", "lesson-solve"};
  BscLessonPlayer *player = bsc_classroom_get_player(window);
  for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
    bsc_action_enable(G_ACTION_MAP(window), names[i],
                      bsc_lesson_player_get_lesson(player) &&
                          (i > 0 || bsc_lesson_player_get_index(player) > 0));
}

static void on_entered(BscWindow *window) {
  enable_actions(window);
  fold_panels(window);
  show_view(window);
}

static void show_menu(BscWindow *window) {
  const Classroom *self = classroom_of(window);
  GtkWidget *button = bsc_projector_get_lessons_button(BSC_PROJECTOR(self->bar));
  gtk_menu_button_popup(GTK_MENU_BUTTON(button ? button : self->menu_button));
}

static void add_actions(BscWindow *window, BscLessonPlayer *player) {
  static const BscAction of_window[] = {
      {"lesson", G_CALLBACK(on_lesson), "s"},
      {"lessons", G_CALLBACK(show_menu)},
      {"lesson-next", G_CALLBACK(next)},
      {"lesson-advance", G_CALLBACK(advance)},
      {0},
  };
  static const BscAction of_player[] = {
      {"lesson-back", G_CALLBACK(back)},
      {"lesson-again", G_CALLBACK(again)},
      {"lesson-close", G_CALLBACK(bsc_lesson_player_close)},
      {"lesson-solve", G_CALLBACK(bsc_lesson_player_solve)},
      {"lesson-answer", G_CALLBACK(answer), "u"},
      {0},
  };
  bsc_actions_add(G_ACTION_MAP(window), of_window, window);
  bsc_actions_add(G_ACTION_MAP(window), of_player, player);
}

static GMenuModel *new_lessons_menu(void) {
  GMenu *menu = g_menu_new();
  for (size_t i = 0; bsc_lesson_names[i]; i++) {
    g_autofree char *title = bsc_lesson_builtin_title(bsc_lesson_names[i]);
    g_autofree char *label = g_strdup_printf("%zu. %s", i + 1, title);
    bsc_menu_add_item(menu, label, "win.lesson", bsc_lesson_names[i]);
  }
  g_menu_append(menu, _("_Open a Lesson…"), "win.open-lesson");
  return G_MENU_MODEL(menu);
}

static void add_menu_button(BscWindow *window, GMenuModel *lessons) {
  g_autoptr(GMenu) menu = g_menu_new(), in_class = g_menu_new();
  g_autoptr(GMenuModel) events = bsc_event_menu_new();
  g_menu_append(in_class, _("_Projector Mode"), "win.projector");
  g_menu_append(in_class, _("Show Event _Buttons"), "win.event-buttons");
  g_menu_append_section(menu, NULL, lessons);
  g_menu_append_section(menu, NULL, G_MENU_MODEL(in_class));
  g_menu_append_section(menu, NULL, events);
  GtkWidget *button =
      g_object_new(GTK_TYPE_MENU_BUTTON, "label", _("Lessons"), "menu-model", menu, NULL);
  bsc_set_accessible_name(button, _("Lessons"));
  adw_header_bar_pack_end(window->header, button);
  classroom_of(window)->menu_button = button;
}

/* The pane goes beside the paned, and the bar below both. */
static void place(BscWindow *window, GtkWidget *pane, GtkWidget *bar) {
  g_autoptr(GtkWidget) paned = g_object_ref(GTK_WIDGET(window->paned));
  GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
  adw_toast_overlay_set_child(window->toasts, row);
  gtk_widget_set_hexpand(paned, TRUE);
  gtk_box_append(GTK_BOX(row), paned);
  gtk_box_append(GTK_BOX(row), pane);
  gtk_box_append(GTK_BOX(gtk_widget_get_parent(GTK_WIDGET(window->toasts))), bar);
}

void bsc_classroom_install(BscWindow *window) {
  g_autoptr(BscLessonPlayer) player = bsc_lesson_player_new(window->document, window->playback);
  g_autoptr(GMenuModel) lessons = new_lessons_menu();
  Classroom *self = g_new0(Classroom, 1);
  self->player = player;
  g_object_set_data_full(G_OBJECT(window), "classroom", self, g_free);
  add_actions(window, player);
  enable_actions(window);
  add_menu_button(window, lessons);
  self->bar = bsc_projector_new(window, lessons);
  bsc_remote_install(window);
  place(window, bsc_lesson_pane_new(player), self->bar);
  g_signal_connect_object(player, "entered", G_CALLBACK(on_entered), window, G_CONNECT_SWAPPED);
  g_signal_connect_object(player, "answered", G_CALLBACK(show_view), window, G_CONNECT_SWAPPED);
  g_signal_connect_swapped(window, "action-state-changed::projector", G_CALLBACK(fold_panels),
                           window);
}
