#include "app/teaching/classroom.h"

#include "app/teaching/homework-dialog.h"
#include "app/teaching/marking-dialog.h"
#include "app/teaching/remote.h"
#include "app/teaching/screen-restorer.h"
#include "app/teaching/step-dialog.h"
#include "app/toolkit/actions.h"
#include "app/toolkit/chooser.h"
#include "base/error.h"
#include "base/file.h"

struct _BscClassroom {
  GObject parent_instance;
  BscClassroomParts parts;
  BscLessonPlayer *player;
  BscScreenRestorer *restorer;
  char *lesson_path; /* the file that was last opened or added to, or NULL */
  gboolean folded;   /* a lesson or the projector wants the room of the side panels */
  gboolean had_panels;
};

G_DEFINE_FINAL_TYPE(BscClassroom, bsc_classroom, G_TYPE_OBJECT)

static guint wants_scenario_signal;

BscLessonPlayer *bsc_classroom_get_player(BscClassroom *self) {
  return self->player;
}

gboolean bsc_classroom_is_restoring(BscClassroom *self) {
  return bsc_screen_restorer_is_busy(self->restorer);
}

static void remember_lesson(BscClassroom *self, const char *path) {
  g_free(self->lesson_path);
  self->lesson_path = bsc_file_absolute(path);
}

static void begin(BscClassroom *self, BscLesson *lesson) {
  BscLessonPlayer *player = self->player;
  bsc_lesson_player_expect(player, lesson);
  /* What a lesson's own controls have changed is not work to ask about. */
  if (bsc_lesson_player_owns_document(player))
    bsc_document_load(self->parts.document, bsc_lesson_opening(lesson, 0), NULL);
  else
    g_signal_emit(self, wants_scenario_signal, 0, bsc_lesson_opening(lesson, 0));
}

gboolean bsc_classroom_open(BscClassroom *self, const char *name) {
  if (!bsc_lesson_is_meant(name))
    return FALSE;
  g_autoptr(GError) error = NULL;
  g_autoptr(BscLesson) lesson = bsc_lesson_open(name, &error);
  if (lesson) {
    if (g_file_test(name, G_FILE_TEST_IS_REGULAR))
      remember_lesson(self, name);
    begin(self, lesson);
  } else {
    gtk_window_present(self->parts.window);
    bsc_show_error(GTK_WIDGET(self->parts.window), _("Could Not Open the Lesson"), error->message);
  }
  return TRUE;
}

static void begin_builtin(BscClassroom *self, const char *name) {
  g_autoptr(BscLesson) lesson = bsc_lesson_builtin(name);
  if (lesson)
    begin(self, lesson);
}

static void on_lesson(BscClassroom *self, GVariant *name) {
  begin_builtin(self, g_variant_get_string(name, NULL));
}

static void next(BscClassroom *self) {
  BscLessonPlayer *player = self->player;
  const BscLesson *lesson = bsc_lesson_player_get_lesson(player);
  const size_t step = bsc_lesson_player_get_index(player) + 1;
  if (step < bsc_lesson_n_steps(lesson))
    bsc_lesson_player_go(player, step);
  else if (bsc_lesson_sequel(lesson))
    begin_builtin(self, bsc_lesson_sequel(lesson));
  else
    bsc_lesson_player_close(player);
}

static void advance(BscClassroom *self) {
  if (!bsc_lesson_player_reveal(self->player))
    next(self);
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
static void fold_panels(BscClassroom *self) {
  GtkWidget *panels = self->parts.panels;
  const BscValue step = bsc_lesson_player_get_step(self->player);
  const gboolean fold = step.node || bsc_projector_is_on(self->parts.projector);
  const gboolean needed = bsc_value_is_set(step, "try") && !bsc_value_is_set(step, "ranking") &&
                          bsc_value_length(step, "try.controls") == 0;
  if (fold && !self->folded) {
    self->had_panels = gtk_widget_get_visible(panels);
    g_settings_unbind(panels, "visible");
  }
  if (fold || self->folded)
    gtk_widget_set_visible(panels, fold ? needed : self->had_panels);
  if (!fold && self->folded)
    g_settings_bind(self->parts.settings, "sidebar", panels, "visible", G_SETTINGS_BIND_SET);
  self->folded = fold;
}

/* Outside a lesson, the event buttons need time to be pressed. */
static void set_pace(BscClassroom *self) {
  bsc_playback_set_unhurried(self->parts.playback,
                             gtk_widget_get_visible(GTK_WIDGET(self->parts.projector)) &&
                                 !bsc_lesson_player_get_lesson(self->player));
}

static void show_view(BscClassroom *self) {
  bsc_lesson_show_view(self->player, self->parts.workspace);
  bsc_screen_restorer_start(self->restorer);
}

static void enable_actions(BscClassroom *self) {
  static const char *const names[] = {"lesson-back",  "lesson-next",  "lesson-advance",
                                      "lesson-again", "lesson-close", "lesson-solve"};
  BscLessonPlayer *player = self->player;
  for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
    bsc_action_enable(G_ACTION_MAP(self->parts.window), names[i],
                      bsc_lesson_player_get_lesson(player) &&
                          (i > 0 || bsc_lesson_player_get_index(player) > 0));
}

static void on_entered(BscClassroom *self) {
  enable_actions(self);
  fold_panels(self);
  set_pace(self);
  show_view(self);
}

static void show_menu(BscClassroom *self) {
  BscProjector *projector = self->parts.projector;
  gtk_menu_button_popup(bsc_projector_is_on(projector) ? bsc_projector_get_lessons_button(projector)
                                                       : self->parts.menu_button);
}

static void save_step(BscClassroom *self) {
  GtkWindow *dialog = bsc_step_dialog_new(self->parts.workspace, self->player, self->lesson_path);
  g_signal_connect_object(dialog, "saved", G_CALLBACK(remember_lesson), self, G_CONNECT_SWAPPED);
  gtk_window_present(dialog);
}

static void set_homework(BscClassroom *self) {
  bsc_homework_dialog_show(self->parts.window, bsc_document_get_scenario(self->parts.document));
}

static void mark_homework(BscClassroom *self) {
  bsc_marking_dialog_show(self->parts.window);
}

static void add_switch(BscClassroom *self, const char *name, const char *property) {
  g_autoptr(GPropertyAction) action = g_property_action_new(name, self->parts.projector, property);
  g_action_map_add_action(G_ACTION_MAP(self->parts.window), G_ACTION(action));
}

static void add_actions(BscClassroom *self) {
  static const BscAction own[] = {
      {"lesson", G_CALLBACK(on_lesson), "s"},       {"lessons", G_CALLBACK(show_menu)},
      {"save-step", G_CALLBACK(save_step)},         {"set-homework", G_CALLBACK(set_homework)},
      {"mark-homework", G_CALLBACK(mark_homework)}, {"lesson-next", G_CALLBACK(next)},
      {"lesson-advance", G_CALLBACK(advance)},      {0},
  };
  static const BscAction of_player[] = {
      {"lesson-back", G_CALLBACK(back)},
      {"lesson-again", G_CALLBACK(again)},
      {"lesson-close", G_CALLBACK(bsc_lesson_player_close)},
      {"lesson-solve", G_CALLBACK(bsc_lesson_player_solve)},
      {"lesson-answer", G_CALLBACK(answer), "u"},
      {0},
  };
  bsc_actions_add(G_ACTION_MAP(self->parts.window), own, self);
  bsc_actions_add(G_ACTION_MAP(self->parts.window), of_player, self->player);
  add_switch(self, "projector", "on");
  add_switch(self, "event-buttons", "shows-events");
}

static void list_lessons(GMenu *menu) {
  for (int i = 0; bsc_lesson_names[i]; i++) {
    g_autofree char *title = bsc_lesson_builtin_title(bsc_lesson_names[i]);
    g_autofree char *label = g_strdup_printf("%d. %s", i + 1, title);
    g_autofree char *escaped = bsc_menu_escape(label);
    g_autofree char *action = g_strconcat("win.lesson::", bsc_lesson_names[i], NULL);
    g_menu_insert(menu, i, escaped, action);
  }
}

static void finalize(GObject *object) {
  BscClassroom *self = BSC_CLASSROOM(object);
  /* They hold the projector's bar, which would otherwise outlive the window's other children. */
  g_action_map_remove_action(G_ACTION_MAP(self->parts.window), "projector");
  g_action_map_remove_action(G_ACTION_MAP(self->parts.window), "event-buttons");
  g_object_unref(self->restorer);
  g_free(self->lesson_path);
  g_object_unref(self->player);
  G_OBJECT_CLASS(bsc_classroom_parent_class)->finalize(object);
}

static void bsc_classroom_class_init(BscClassroomClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  wants_scenario_signal = g_signal_new("wants-scenario", BSC_TYPE_CLASSROOM, G_SIGNAL_RUN_LAST, 0,
                                       NULL, NULL, NULL, G_TYPE_NONE, 1, G_TYPE_POINTER);
}

static void bsc_classroom_init(G_GNUC_UNUSED BscClassroom *self) {}

BscClassroom *bsc_classroom_new(const BscClassroomParts *parts) {
  BscClassroom *self = g_object_new(BSC_TYPE_CLASSROOM, NULL);
  self->parts = *parts;
  self->player = bsc_lesson_player_new(parts->document, parts->playback);
  self->restorer = bsc_screen_restorer_new(parts->workspace, self->player);
  add_actions(self);
  enable_actions(self);
  list_lessons(parts->lessons);
  bsc_projector_attach(parts->projector, parts->document, parts->playback, parts->workspace,
                       G_MENU_MODEL(parts->lessons));
  bsc_remote_install((BscRemote){parts->window, parts->projector, parts->workspace, parts->playback,
                                 self->player});
  bsc_lesson_pane_attach(parts->pane, self->player);
  g_signal_connect_object(self->player, "entered", G_CALLBACK(on_entered), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(self->player, "answered", G_CALLBACK(show_view), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(parts->projector, "notify::on", G_CALLBACK(fold_panels), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(parts->projector, "notify::visible", G_CALLBACK(set_pace), self,
                          G_CONNECT_SWAPPED);
  return self;
}
