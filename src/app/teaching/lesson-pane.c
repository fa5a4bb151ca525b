#include "app/teaching/lesson-pane.h"

#include "app/paragraph.h"
#include "app/resources.h"
#include "app/toolkit/fit-box.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "chart/prose.h"

struct _BscLessonPane {
  GtkBox parent_instance;
  BscLessonPlayer *player;
  GtkWidget *title, *body, *reference, *place, *next;
  GtkAdjustment *scroll;
  gboolean follow_end; /* what was added last is what should be read */
};

G_DEFINE_FINAL_TYPE(BscLessonPane, bsc_lesson_pane, GTK_TYPE_BOX)

static void add_paragraph(GtkWidget *box, const char *text, const char *style) {
  gtk_box_append(GTK_BOX(box), bsc_paragraph_new(text, style));
}

/* A formula that has a paragraph to itself is set off. */
static void add_text(GtkWidget *box, const char *text) {
  g_auto(GStrv) paragraphs = g_strsplit(text ? text : "", "\n\n", -1);
  for (char **paragraph = paragraphs; *paragraph; paragraph++) {
    const gboolean displayed = bsc_prose_is_formula(*paragraph);
    add_paragraph(box, *paragraph, displayed ? "formula" : "prose");
    g_object_set(gtk_widget_get_last_child(box), "centred", displayed, NULL);
  }
}

static const char *choice_text(BscLessonPlayer *player, size_t index) {
  g_autofree char *path = g_strdup_printf("question.choices.%zu", index);
  return bsc_lesson_player_text(player, path);
}

static void add_choices(BscLessonPlayer *player, GtkWidget *card) {
  for (size_t i = 0; i < bsc_value_length(bsc_lesson_player_get_step(player), "question.choices");
       i++) {
    /* A letter, for the class to call out. */
    const char letter[] = {(char)('A' + i), 0};
    GtkWidget *content = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 10);
    gtk_box_append(GTK_BOX(content), g_object_new(GTK_TYPE_LABEL, "label", letter, "css-classes",
                                                  (const char *[]){"ask", NULL}, NULL));
    add_paragraph(content, choice_text(player, i), NULL);
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "child", content, NULL);
    bsc_set_accessible_name(button, choice_text(player, i));
    gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "u", (guint)i);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "win.lesson-answer");
    gtk_box_append(GTK_BOX(card), button);
  }
}

static void add_answer(BscLessonPlayer *player, GtkWidget *card) {
  const size_t right = bsc_value_size(bsc_lesson_player_get_step(player), "question.answer") - 1;
  const size_t choice = bsc_lesson_player_get_choice(player);
  if (choice != BSC_NONE && choice != right) {
    g_autofree char *wrong = g_strconcat("✗ ", choice_text(player, choice), NULL);
    add_paragraph(card, wrong, "error");
  }
  g_autofree char *answer = g_strconcat("✓ ", choice_text(player, right), NULL);
  add_paragraph(card, answer, "verdict");
  add_text(card, bsc_lesson_player_text(player, "question.explanation"));
}

static void fill_body(BscLessonPane *self) {
  BscLessonPlayer *player = self->player;
  const BscValue step = bsc_lesson_player_get_step(player);
  const gboolean asking = bsc_lesson_player_is_asking(player);
  add_paragraph(self->body, bsc_lesson_player_text(player, "title"), "step-title");
  add_text(self->body, bsc_lesson_player_text(player, "text"));
  if (bsc_value_is_set(step, "question")) {
    GtkWidget *card = bsc_new_column("task");
    add_paragraph(card, bsc_lesson_player_text(player, "question.text"), "ask");
    (asking ? add_choices : add_answer)(player, card);
    gtk_box_append(GTK_BOX(self->body), card);
  }
  if (!asking && bsc_value_length(step, "numbers") > 0)
    gtk_box_append(GTK_BOX(self->body), bsc_lesson_numbers_new(player));
  if (!asking && bsc_value_is_set(step, "ranking"))
    gtk_box_append(GTK_BOX(self->body), bsc_lesson_ranking_new(player));
  if (!asking && bsc_value_is_set(step, "try"))
    gtk_box_append(GTK_BOX(self->body), bsc_lesson_try_new(player));
}

static void show_reference(BscLessonPane *self) {
  const BscValue reference = bsc_lesson_player_screen(self->player, "reference");
  g_object_set(self->reference, "label", reference.node ? bsc_value_text(reference, "") : "",
               "visible", reference.node != NULL, NULL);
}

static void on_entered(BscLessonPane *self) {
  const BscLesson *lesson = bsc_lesson_player_get_lesson(self->player);
  GtkWidget *focus = gtk_widget_get_focus_child(GTK_WIDGET(self));
  if (focus && lesson && gtk_widget_is_ancestor(self->body, focus))
    gtk_widget_grab_focus(self->next);
  self->follow_end = FALSE;
  bsc_empty_box(self->body);
  gtk_widget_set_visible(GTK_WIDGET(self), lesson != NULL);
  if (!lesson)
    return;
  const size_t index = bsc_lesson_player_get_index(self->player);
  const gboolean last = index + 1 == bsc_lesson_n_steps(lesson);
  g_autofree char *place = g_strdup_printf(_("%zu of %zu"), index + 1, bsc_lesson_n_steps(lesson));
  gtk_label_set_text(GTK_LABEL(self->title),
                     bsc_lesson_text(lesson, bsc_lesson_root(lesson), "title"));
  gtk_label_set_text(GTK_LABEL(self->place), place);
  gtk_button_set_label(GTK_BUTTON(self->next), !last                       ? _("Next")
                                               : bsc_lesson_sequel(lesson) ? _("Next Lesson")
                                                                           : _("Finish"));
  fill_body(self);
  show_reference(self);
  gtk_adjustment_set_value(self->scroll, 0);
}

static void on_answered(BscLessonPane *self) {
  on_entered(self);
  self->follow_end = TRUE;
}

static void on_progressed(BscLessonPane *self) {
  self->follow_end |= bsc_lesson_player_is_done(self->player);
}

static gboolean scroll_to_end(GtkWidget *widget, G_GNUC_UNUSED GdkFrameClock *clock,
                              G_GNUC_UNUSED gpointer data) {
  BscLessonPane *self = BSC_LESSON_PANE(widget);
  if (self->follow_end)
    gtk_adjustment_set_value(self->scroll, gtk_adjustment_get_upper(self->scroll));
  return G_SOURCE_REMOVE;
}

/* This comes during layout, when a move would not be laid out. */
static void on_resized(BscLessonPane *self) {
  gtk_widget_add_tick_callback(GTK_WIDGET(self), scroll_to_end, NULL, NULL);
}

static void finalize(GObject *object) {
  g_clear_object(&BSC_LESSON_PANE(object)->player);
  G_OBJECT_CLASS(bsc_lesson_pane_parent_class)->finalize(object);
}

static void bsc_lesson_pane_class_init(BscLessonPaneClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(klass), "lesson");
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  g_type_ensure(BSC_TYPE_FIT_BOX);
  g_type_ensure(BSC_TYPE_PARAGRAPH);
  bsc_resources_set_template(widget, "lesson-pane");
  gtk_widget_class_bind_template_child(widget, BscLessonPane, title);
  gtk_widget_class_bind_template_child(widget, BscLessonPane, scroll);
  gtk_widget_class_bind_template_child(widget, BscLessonPane, body);
  gtk_widget_class_bind_template_child(widget, BscLessonPane, reference);
  gtk_widget_class_bind_template_child(widget, BscLessonPane, place);
  gtk_widget_class_bind_template_child(widget, BscLessonPane, next);
  gtk_widget_class_bind_template_callback(widget, on_resized);
}

static void bsc_lesson_pane_init(BscLessonPane *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

void bsc_lesson_pane_attach(BscLessonPane *self, BscLessonPlayer *player) {
  self->player = g_object_ref(player);
  g_signal_connect_object(player, "entered", G_CALLBACK(on_entered), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(player, "answered", G_CALLBACK(on_answered), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(player, "progressed", G_CALLBACK(on_progressed), self, G_CONNECT_SWAPPED);
}
