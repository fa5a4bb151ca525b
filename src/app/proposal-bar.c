#include "app/proposal-bar.h"

#include "app/resources.h"
#include "app/toolkit/actions.h"
#include "app/toolkit/job.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "tuning/propose.h"

#include <adwaita.h>

struct _BscProposalBar {
  GtkBox parent_instance;
  GtkWidget *mark, *progress, *reasons;
  GtkLabel *message;
  GtkButton *dismiss;
  BscDocument *document;
  BscPlayback *playback;
  GActionMap *actions; /* weak */
  BscJob *job;
  BscProposed *proposal;
};

G_DEFINE_FINAL_TYPE(BscProposalBar, bsc_proposal_bar, GTK_TYPE_BOX)

typedef struct {
  BscScenario *scenario;
  BscDataset *previous; /* lends its files; may be NULL */
} Order;

static void free_order(gpointer data) {
  Order *order = data;
  bsc_scenario_unref(order->scenario);
  g_clear_pointer(&order->previous, bsc_dataset_unref);
  g_free(order);
}

static gpointer work(BscJob *job, gpointer input, GError **error) {
  const Order *order = input;
  GCancellable *cancellable = bsc_job_get_cancellable(job);
  g_autoptr(BscDataset) dataset =
      bsc_dataset_new(order->scenario, &(BscLoadOptions){order->previous, cancellable}, error);
  const BscTuningTask task = {order->scenario, dataset, .cancellable = cancellable,
                              .progress = bsc_job_report, .progress_data = job};
  return dataset ? bsc_propose(&task, error) : NULL;
}

/* NULL hides the bar. */
static void show(BscProposalBar *self, const char *message, gboolean ok) {
  gtk_label_set_text(self->message, message ? message : "");
  gtk_widget_set_tooltip_text(GTK_WIDGET(self->message), ok ? NULL : message);
  bsc_show_verdict_mark(self->mark, ok);
  gtk_widget_set_visible(self->mark, !self->job);
  gtk_widget_set_visible(self->progress, self->job != NULL);
  gtk_widget_set_visible(self->reasons, self->proposal != NULL);
  gtk_button_set_label(self->dismiss, self->job ? _("Cancel") : _("Close"));
  /* Last: GTK 4.8 leaks the first of two widgets that are hidden with the focus in them. */
  gtk_widget_set_visible(GTK_WIDGET(self), message != NULL);
  if (!self->actions)
    return;
  bsc_action_enable(self->actions, "propose", !self->job);
  bsc_action_enable(self->actions, "propose-reasons", self->proposal != NULL);
}

static void dismiss(BscProposalBar *self) {
  g_clear_pointer(&self->job, bsc_job_free);
  g_clear_pointer(&self->proposal, bsc_proposed_free);
  show(self, NULL, TRUE);
}

static void on_changed(BscProposalBar *self) {
  const gboolean working = self->job != NULL;
  dismiss(self);
  if (working)
    show(self, _("Nothing was proposed, since the scenario changed meanwhile."), FALSE);
}

static void on_done(gpointer owner, gpointer output, const GError *error) {
  BscProposalBar *self = owner;
  BscProposed *proposal = output;
  g_clear_pointer(&self->job, bsc_job_free);
  if (!proposal) {
    g_autofree char *reason =
        g_strdup_printf(_("Nothing was proposed: %s"), bsc_error_reason(error));
    show(self, reason, FALSE);
    return;
  }
  bsc_document_replace(self->document, proposal->scenario, NULL);
  self->proposal = proposal;
  const gboolean sound = proposal->doubts->len == 0;
  const GPtrArray *remarks = sound ? proposal->findings : proposal->doubts;
  g_autofree char *message =
      g_strdup_printf("%s %s.", _("The proposal is in the scenario."),
                      (const char *)remarks->pdata[sound ? remarks->len - 1 : 0]);
  show(self, message, sound);
}

static void on_tick(gpointer owner, double fraction) {
  gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(BSC_PROPOSAL_BAR(owner)->progress), fraction);
}

static void propose(BscProposalBar *self) {
  static const BscJobClass class = {work, on_done, on_tick, free_order,
                                    (GDestroyNotify)bsc_proposed_free};
  const BscScene *scene = bsc_playback_get_scene(self->playback);
  Order *order = g_new(Order, 1);
  *order = (Order){bsc_scenario_ref(bsc_document_get_scenario(self->document)),
                   scene ? bsc_dataset_ref(scene->dataset) : NULL};
  dismiss(self);
  on_tick(self, 0);
  self->job = bsc_job_new(&class, order, self, 0);
  show(self, _("Finding the record’s modes, and trying settings…"), TRUE);
}

static void add_remarks(GtkWidget *page, const GPtrArray *remarks, gboolean ok) {
  for (guint i = 0; i < remarks->len; i++) {
    GtkWidget *line = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 9);
    gtk_box_append(GTK_BOX(line), bsc_new_verdict_mark(ok));
    bsc_append_paragraph(line, remarks->pdata[i], NULL);
    gtk_box_append(GTK_BOX(page), line);
  }
}

static GtkWidget *new_table(const GArray *values) {
  GtkGrid *grid =
      g_object_new(GTK_TYPE_GRID, "column-spacing", 18, "row-spacing", 4, "margin-top", 6, NULL);
  for (guint row = 0; row < values->len; row++) {
    const BscProposedValue *entry = &g_array_index(values, BscProposedValue, row);
    const char *const texts[] = {entry->key, entry->value, entry->reason};
    static const char *const styles[] = {"heading", "numeric", "dim-label"};
    for (int column = 0; column < 3; column++) {
      GtkWidget *label =
          g_object_new(GTK_TYPE_LABEL, "label", texts[column], "xalign", 0.F, "yalign", 0.F, "wrap",
                       column == 2, "hexpand", column == 2, NULL);
      gtk_widget_add_css_class(label, styles[column]);
      gtk_grid_attach(grid, label, column, (int)row, 1, 1);
    }
  }
  return GTK_WIDGET(grid);
}

static void show_reasons(BscProposalBar *self) {
  GtkWidget *page = bsc_new_column("reasons"), *content = bsc_new_column(NULL);
  add_remarks(page, self->proposal->doubts, FALSE);
  add_remarks(page, self->proposal->findings, TRUE);
  gtk_box_append(GTK_BOX(page), new_table(self->proposal->values));
  gtk_box_append(GTK_BOX(content), adw_header_bar_new());
  gtk_box_append(GTK_BOX(content), g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", page, "vexpand",
                                                TRUE, "hscrollbar-policy", GTK_POLICY_NEVER, NULL));
  GtkWidget *window =
      g_object_new(ADW_TYPE_WINDOW, "title", _("Reasons for the Proposal"), "content", content,
                   "transient-for", gtk_widget_get_root(GTK_WIDGET(self)), "destroy-with-parent",
                   TRUE, "default-width", 800, "default-height", 600, NULL);
  GtkEventController *keys = gtk_shortcut_controller_new();
  gtk_shortcut_controller_add_shortcut(GTK_SHORTCUT_CONTROLLER(keys),
                                       gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_Escape, 0),
                                                        gtk_named_action_new("window.close")));
  gtk_widget_add_controller(window, keys);
  gtk_window_present(GTK_WINDOW(window));
}

void bsc_proposal_bar_install_actions(BscProposalBar *self, GActionMap *map) {
  static const BscAction actions[] = {
      {"propose", G_CALLBACK(propose)},
      {"propose-dismiss", G_CALLBACK(dismiss)},
      {"propose-reasons", G_CALLBACK(show_reasons)},
      {0},
  };
  bsc_actions_add(map, actions, self);
  g_set_weak_pointer(&self->actions, map);
  dismiss(self);
}

GtkWidget *bsc_proposal_bar_new(BscDocument *document, BscPlayback *playback) {
  BscProposalBar *self = g_object_new(BSC_TYPE_PROPOSAL_BAR, NULL);
  self->document = g_object_ref(document);
  self->playback = g_object_ref(playback);
  g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(document, "loaded", G_CALLBACK(dismiss), self, G_CONNECT_SWAPPED);
  return GTK_WIDGET(self);
}

static void dispose(GObject *object) {
  BscProposalBar *self = BSC_PROPOSAL_BAR(object);
  g_clear_pointer(&self->job, bsc_job_free);
  g_clear_pointer(&self->proposal, bsc_proposed_free);
  g_clear_weak_pointer(&self->actions);
  g_clear_object(&self->document);
  g_clear_object(&self->playback);
  G_OBJECT_CLASS(bsc_proposal_bar_parent_class)->dispose(object);
}

static void bsc_proposal_bar_class_init(BscProposalBarClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = dispose;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "proposal-bar");
  gtk_widget_class_bind_template_child(widget, BscProposalBar, mark);
  gtk_widget_class_bind_template_child(widget, BscProposalBar, message);
  gtk_widget_class_bind_template_child(widget, BscProposalBar, progress);
  gtk_widget_class_bind_template_child(widget, BscProposalBar, reasons);
  gtk_widget_class_bind_template_child(widget, BscProposalBar, dismiss);
}

static void bsc_proposal_bar_init(BscProposalBar *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}
