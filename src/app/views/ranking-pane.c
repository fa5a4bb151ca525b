/* The Compare view's ranking: of the scenario, the pins, and other laws for one link. */
#include "app/resources.h"
#include "app/toolkit/widgets.h"
#include "app/views/job-pane.h"
#include "base/error.h"
#include "figures/ranking.h"
#include "inference/comparison-files.h"

typedef struct {
  BscJobPane parent_instance;
  GtkWidget *chain, *link, *laws;
  gboolean link_chosen;
  gulong link_handler;
} BscRankingPane;
typedef BscJobPaneClass BscRankingPaneClass;

G_DEFINE_FINAL_TYPE(BscRankingPane, bsc_ranking_pane, BSC_TYPE_JOB_PANE)

typedef struct {
  GArray *pins;
  unsigned laws;
  size_t link;
} Order;

static void free_order(gpointer data) {
  g_array_unref(((Order *)data)->pins);
  g_free(data);
}

static void on_link(BscRankingPane *self) {
  self->link_chosen = TRUE;
}

static gboolean prepare(BscJobPane *pane, const BscScene *scene, G_GNUC_UNUSED GError **error) {
  BscRankingPane *self = (BscRankingPane *)pane;
  const BscChain *chain = bsc_scenario_chain(scene->scenario);
  gtk_widget_set_visible(self->chain, chain != NULL);
  gtk_widget_set_sensitive(self->chain, !bsc_job_pane_is_working(pane));
  g_signal_handler_block(self->link, self->link_handler);
  gtk_spin_button_set_range(GTK_SPIN_BUTTON(self->link), 1, chain ? (double)chain->n_masses : 1);
  if (!self->link_chosen)
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(self->link),
                              (double)bsc_likely_link(scene->scenario) + 1);
  g_signal_handler_unblock(self->link, self->link_handler);
  return TRUE;
}

/* The scenario, and then each pin that would compute something else. */
static GArray *list_pins(BscScenario *scenario, const BscScene *scene) {
  GArray *pins = bsc_pins_new();
  const char *name = _("This scenario");
  for (guint i = 0; scene && i < scene->pinned->len; i++) {
    const BscScene *pinned = scene->pinned->pdata[i];
    name = bsc_scenario_computes_alike(pinned->scenario, scenario) ? pinned->name : name;
  }
  bsc_pins_add(pins, name, scenario);
  for (guint i = 0; scene && i < scene->pinned->len; i++) {
    const BscScene *pinned = scene->pinned->pdata[i];
    if (!bsc_scenario_computes_alike(pinned->scenario, scenario))
      bsc_pins_add(pins, pinned->name, pinned->scenario);
  }
  return pins;
}

static gpointer order(BscJobPane *pane, BscScenario *scenario, GError **error) {
  BscRankingPane *self = (BscRankingPane *)pane;
  const BscScene *scene =
      bsc_playback_get_scene(bsc_view_get_playback(bsc_job_pane_get_view(pane)));
  g_autoptr(GArray) pins = list_pins(scenario, scene);
  unsigned laws = 0, law = 0;
  for (GtkWidget *check = gtk_widget_get_first_child(self->laws);
       check && bsc_scenario_chain(scenario); check = gtk_widget_get_next_sibling(check))
    laws |= (unsigned)gtk_check_button_get_active(GTK_CHECK_BUTTON(check)) << law++;
  if (!laws && pins->len < 2) {
    bsc_fail(error,
             _("A ranking needs two models. Pin this run, change the model, and rank again."));
    return NULL;
  }
  gtk_spin_button_update(GTK_SPIN_BUTTON(self->link));
  Order *own = g_new(Order, 1);
  *own = (Order){g_steal_pointer(&pins), laws,
                 (size_t)gtk_spin_button_get_value_as_int(GTK_SPIN_BUTTON(self->link)) - 1};
  return own;
}

static gpointer work(const BscJobOrder *job, const BscEffort *effort, GError **error) {
  const Order *own = job->own;
  return bsc_ranking_run(&(BscCandidates){own->pins, own->laws, own->link}, job->dataset, effort,
                         error);
}

/* Whether its pins are those that there are. */
static gboolean holds(gconstpointer outcome, const BscScene *scene) {
  const BscRanking *ranking = outcome;
  g_autoptr(GArray) pins = list_pins(scene->scenario, scene);
  size_t ranked = 0, kept = 0;
  for (const BscRanked *entry = ranking->entries; entry < ranking->entries + ranking->count;
       entry++) {
    ranked += entry->law == BSC_N_LAWS;
    for (guint i = 0; entry->law == BSC_N_LAWS && i < pins->len; i++)
      kept += g_str_equal(entry->name, g_array_index(pins, BscPin, i).name) &&
              bsc_scenario_computes_alike(entry->scenario, g_array_index(pins, BscPin, i).scenario);
  }
  return ranked == pins->len && kept == ranked;
}

static void use_entry(BscJobPane *pane, guint line) {
  const BscRanking *ranking = bsc_job_pane_get_outcome(pane);
  if (ranking)
    bsc_document_replace(bsc_view_get_document(bsc_job_pane_get_view(pane)),
                         ranking->entries[line - 1].scenario, NULL);
}

static BscFigure *show(BscJobPane *pane, gpointer outcome, G_GNUC_UNUSED const BscScene *scene,
                       BscFindings *findings, GError **error) {
  const BscRanking *ranking = outcome;
  g_autoptr(BscTextTable) table = bsc_ranking_table(ranking);
  g_signal_handlers_disconnect_by_data(findings, pane);
  g_signal_connect_object(findings, "used", G_CALLBACK(use_entry), pane, G_CONNECT_SWAPPED);
  bsc_findings_show(
      findings, &(BscFindingsParts){NULL, ranking->verdict, table, _("Use"), ranking->warnings});
  return bsc_figure_ranking(ranking, error);
}

static gboolean save(gconstpointer ranking, const char *path, GError **error) {
  return bsc_ranking_write(ranking, path, error);
}

static void bsc_ranking_pane_class_init(BscRankingPaneClass *klass) {
  klass->action = "ranking";
  klass->save_action = "save-ranking";
  klass->view_id = "compare";
  klass->label = N_("Rank the Models");
  klass->invitation =
      N_("Which model does the record support? Rank this scenario, the pins and any "
         "laws ticked above by their evidence and their held-out error.");
  klass->working = N_("Finding each model’s evidence…");
  klass->file_name = "ranking.csv";
  klass->prepare = prepare;
  klass->order = order;
  klass->work = work;
  klass->free_order = free_order;
  klass->free_outcome = (GDestroyNotify)bsc_ranking_free;
  klass->holds = holds;
  klass->show = show;
  klass->save = save;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "ranking-pane");
  gtk_widget_class_bind_template_child(widget, BscRankingPane, chain);
  gtk_widget_class_bind_template_child(widget, BscRankingPane, link);
  gtk_widget_class_bind_template_child(widget, BscRankingPane, laws);
}

static void bsc_ranking_pane_init(BscRankingPane *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  self->link_handler =
      g_signal_connect_swapped(self->link, "value-changed", G_CALLBACK(on_link), self);
  for (BscLaw law = 0; law < BSC_N_LAWS; law++)
    gtk_box_append(GTK_BOX(self->laws), g_object_new(GTK_TYPE_CHECK_BUTTON, "label",
                                                     _(bsc_laws[law].label), "active", TRUE, NULL));
  for (GtkWidget *check = gtk_widget_get_first_child(self->laws); check;
       check = gtk_widget_get_next_sibling(check))
    bsc_set_accessible_name(check, gtk_check_button_get_label(GTK_CHECK_BUTTON(check)));
}
