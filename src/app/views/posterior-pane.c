/* The Unknowns view's posterior: the corner plot, beside its numbers. */
#include "app/resources.h"
#include "app/views/job-pane.h"
#include "base/error.h"
#include "figures/corner.h"
#include "figures/posterior.h"
#include "inference/infer.h"
#include "inference/posterior-files.h"

/* More would leave a small screen no room for the axes' numbers. */
enum { MOST_AT_ONCE = 4 };

typedef struct {
  BscJobPane parent_instance;
  BscViewChoice *group;
} BscPosteriorPane;
typedef BscJobPaneClass BscPosteriorPaneClass;

G_DEFINE_FINAL_TYPE(BscPosteriorPane, bsc_posterior_pane, BSC_TYPE_JOB_PANE)

static gboolean prepare(BscJobPane *pane, const BscScene *scene, GError **error) {
  gtk_widget_hide(GTK_WIDGET(((BscPosteriorPane *)pane)->group));
  return bsc_posterior_check(scene->scenario, error);
}

static gpointer work(const BscJobOrder *order, const BscEffort *effort, GError **error) {
  g_autoptr(BscDataset) dataset = bsc_dataset_new(
      order->scenario, &(BscLoadOptions){order->dataset, effort->cancellable}, error);
  return dataset ? bsc_infer(order->scenario, dataset, effort, error) : NULL;
}

static size_t group_start(size_t group, size_t groups, size_t count) {
  return (group * count + groups - 1) / groups;
}

/* Offers even groups of the quantities, and then all of them. Returns how many were chosen. */
static size_t choose_quantities(BscPosteriorPane *self, const BscPosterior *posterior,
                                size_t *quantities) {
  const size_t count = posterior->prior->count, groups = (count + MOST_AT_ONCE - 1) / MOST_AT_ONCE;
  g_autoptr(GPtrArray) items = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  for (size_t group = 0; group < groups; group++) {
    GString *item = g_string_new(NULL);
    for (size_t i = group_start(group, groups, count); i < group_start(group + 1, groups, count);
         i++) {
      g_autofree char *symbol = bsc_inferred_symbol(posterior, i);
      g_string_append_printf(item, "%s%s", item->len ? ", " : "", symbol);
    }
    g_ptr_array_add(items, g_string_free(item, FALSE));
  }
  if (count <= BSC_MOST_IN_A_CORNER)
    g_ptr_array_add(items, g_strdup(_("All")));
  const size_t chosen = bsc_view_choice_offer(self->group, (const char *const *)items->pdata, 0);
  const size_t first = chosen < groups ? group_start(chosen, groups, count) : 0,
               end = chosen < groups ? group_start(chosen + 1, groups, count) : count;
  gtk_widget_set_visible(GTK_WIDGET(self->group), groups > 1);
  for (size_t i = first; i < end; i++)
    quantities[i - first] = i;
  return end - first;
}

static BscFigure *show(BscJobPane *pane, gpointer outcome, const BscScene *scene,
                       BscFindings *findings, G_GNUC_UNUSED GError **error) {
  const BscPosterior *posterior = outcome;
  g_autoptr(BscTextTable) table = bsc_posterior_table(posterior, TRUE);
  g_autofree char *evidence = bsc_evidence_format(posterior->draws),
                  *headline = g_strconcat(_("Log-evidence"), " ", evidence, NULL),
                  *method = bsc_posterior_method(posterior);
  bsc_findings_show(findings,
                    &(BscFindingsParts){posterior->unmixed, headline, table,
                                        .warnings = posterior->warnings, .footnote = method});
  size_t quantities[BSC_MOST_IN_A_CORNER];
  const size_t count = choose_quantities((BscPosteriorPane *)pane, posterior, quantities);
  return bsc_figure_corner(posterior, scene->scenario, quantities, count);
}

static gboolean save(gconstpointer posterior, const char *path, GError **error) {
  return bsc_posterior_write_draws(posterior, path, error);
}

static void on_chosen(BscJobPane *pane) {
  bsc_view_rebuild(bsc_job_pane_get_view(pane));
}

static void bsc_posterior_pane_class_init(BscPosteriorPaneClass *klass) {
  klass->action = "posterior";
  klass->save_action = "save-draws";
  klass->view_id = "unknowns";
  klass->label = N_("Draw the Posterior");
  klass->invitation = N_("The posterior takes the whole record at once, and is what every filter "
                         "should end on. Draw it to see who was right.");
  klass->working = N_("Filtering the record again for each of thousands of parameter values…");
  klass->file_name = "draws.csv";
  klass->prepare = prepare;
  klass->work = work;
  klass->free_outcome = (GDestroyNotify)bsc_posterior_unref;
  klass->show = show;
  klass->save = save;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  g_type_ensure(BSC_TYPE_VIEW_CHOICE);
  bsc_resources_set_template(widget, "posterior-pane");
  gtk_widget_class_bind_template_child(widget, BscPosteriorPane, group);
  gtk_widget_class_bind_template_callback(widget, on_chosen);
}

static void bsc_posterior_pane_init(BscPosteriorPane *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}
