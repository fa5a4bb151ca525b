/* The candidate sensors, ranked on a thread for the document's scenario. A click adds one. */
#include "app/teaching/lesson-pane.h"

#include "app/resources.h"
#include "app/toolkit/job.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "chart/label.h"
#include "figures/symbol.h"
#include "teaching/placement.h"

#include <math.h>

typedef struct {
  GtkBox parent_instance;
  BscLessonPlayer *player;
  GtkWidget *rows;
  GArray *ranking; /* a BscCandidate for each row */
  BscJob *job;
} BscLessonRanking;
typedef GtkBoxClass BscLessonRankingClass;

GType bsc_lesson_ranking_get_type(void);
G_DEFINE_FINAL_TYPE(BscLessonRanking, bsc_lesson_ranking, GTK_TYPE_BOX)

static gpointer rank(BscJob *job, gpointer data, GError **error) {
  const BscLessonOrder *order = data;
  return bsc_placement_rank(order->scenario, bsc_value_at(order->step, "ranking"),
                            bsc_job_get_cancellable(job), error);
}

static void on_clicked(GtkWidget *button, BscLessonRanking *self) {
  guint index = 0;
  while ((button = gtk_widget_get_prev_sibling(button)))
    index++;
  g_autoptr(GError) error = NULL;
  BscScenario *edited =
      bsc_placement_add(bsc_document_get_scenario(bsc_lesson_player_get_document(self->player)),
                        g_array_index(self->ranking, BscCandidate, index).signal, &error);
  bsc_lesson_player_edit(self->player, edited, error);
}

static void add_row(BscLessonRanking *self, const BscScenario *scenario, BscCandidate candidate) {
  g_autofree char *symbol = bsc_signal_symbol(scenario, candidate.signal);
  g_autofree char *markup = bsc_label_markup(symbol), *plain = bsc_label_plain(symbol);
  const gboolean known = isfinite(candidate.left);
  g_autofree char *share =
      known ? g_strdup_printf("%.1f\u00a0%%", 100 * candidate.left) : g_strdup("–");
  g_autofree char *name = g_strdup_printf(_("Add a sensor of %s, which leaves %s"), plain, share);
  GtkBox *line = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8));
  gtk_box_append(line, g_object_new(GTK_TYPE_LABEL, "use-markup", TRUE, "label", markup, NULL));
  gtk_box_append(line, g_object_new(GTK_TYPE_PROGRESS_BAR, "fraction",
                                    known ? CLAMP(candidate.left, 0, 1) : 0., "hexpand", TRUE,
                                    "valign", GTK_ALIGN_CENTER, NULL));
  gtk_box_append(
      line, g_object_new(GTK_TYPE_LABEL, "label", share, "width-chars", 6, "xalign", 1.0, NULL));
  GtkWidget *button =
      g_object_new(GTK_TYPE_BUTTON, "child", line, "has-frame", FALSE, "tooltip-text", name, NULL);
  bsc_set_accessible_name(button, name);
  g_signal_connect_object(button, "clicked", G_CALLBACK(on_clicked), self, 0);
  gtk_box_append(GTK_BOX(self->rows), button);
}

static void on_ranked(gpointer owner, gpointer output, const GError *error) {
  BscLessonRanking *self = owner;
  const BscLessonOrder *order = bsc_job_get_input(self->job);
  const GArray *ranking = output;
  g_clear_pointer(&self->ranking, g_array_unref);
  self->ranking = output;
  bsc_empty_box(self->rows);
  gtk_widget_set_sensitive(self->rows, TRUE);
  if (!ranking || ranking->len == 0)
    bsc_append_paragraph(self->rows, error ? error->message : _("Every candidate is in use."),
                         "reading");
  for (guint i = 0; ranking && i < ranking->len; i++)
    add_row(self, order->scenario, g_array_index(ranking, BscCandidate, i));
}

static void start(BscLessonRanking *self) {
  static const BscJobClass class = {rank, on_ranked, NULL, (GDestroyNotify)bsc_lesson_order_free,
                                    (GDestroyNotify)g_array_unref};
  g_clear_pointer(&self->job, bsc_job_free);
  gtk_widget_set_sensitive(self->rows, FALSE);
  BscLessonOrder *order = bsc_lesson_player_order(self->player);
  if (order)
    self->job = bsc_job_new(&class, order, self, 0);
}

static void dispose(GObject *object) {
  BscLessonRanking *self = (BscLessonRanking *)object;
  g_clear_pointer(&self->job, bsc_job_free);
  g_clear_pointer(&self->ranking, g_array_unref);
  g_clear_object(&self->player);
  G_OBJECT_CLASS(bsc_lesson_ranking_parent_class)->dispose(object);
}

static void bsc_lesson_ranking_class_init(BscLessonRankingClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = dispose;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "lesson-ranking");
  gtk_widget_class_bind_template_child(widget, BscLessonRanking, rows);
}

static void bsc_lesson_ranking_init(BscLessonRanking *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *bsc_lesson_ranking_new(BscLessonPlayer *player) {
  BscLessonRanking *self = g_object_new(bsc_lesson_ranking_get_type(), NULL);
  self->player = g_object_ref(player);
  g_signal_connect_object(bsc_lesson_player_get_document(player), "changed", G_CALLBACK(start),
                          self, G_CONNECT_SWAPPED);
  start(self);
  return GTK_WIDGET(self);
}
