/* The Compare view's sweep of one key over a list. */
#include "app/resources.h"
#include "app/toolkit/widgets.h"
#include "app/views/job-pane.h"
#include "base/error.h"
#include "figures/sweep.h"
#include "inference/comparison-files.h"
#include "inference/sweep-values.h"

typedef struct {
  BscJobPane parent_instance;
  GtkWidget *fields;
  GtkComboBoxText *keys;
  GtkEditable *key, *values;
  GStrv offered;
  char *proposed; /* the values that the user did not type */
} BscSweepPane;
typedef BscJobPaneClass BscSweepPaneClass;

G_DEFINE_FINAL_TYPE(BscSweepPane, bsc_sweep_pane, BSC_TYPE_JOB_PANE)

typedef struct {
  char *key;
  JsonArray *values;
} Order;

static void free_order(gpointer data) {
  Order *own = data;
  g_free(own->key);
  json_array_unref(own->values);
  g_free(own);
}

/* A key from the list brings its own values. One that is typed does not replace typed ones. */
static void on_key(BscSweepPane *self) {
  BscView *view = bsc_job_pane_get_view(BSC_JOB_PANE(self));
  const char *values = gtk_editable_get_text(self->values);
  if (gtk_combo_box_get_active(GTK_COMBO_BOX(self->keys)) < 0 && *values &&
      g_strcmp0(values, self->proposed) != 0)
    return;
  g_free(self->proposed);
  self->proposed = bsc_sweep_propose_values(bsc_document_get_scenario(bsc_view_get_document(view)),
                                            gtk_editable_get_text(self->key));
  gtk_editable_set_text(self->values, self->proposed);
}

static gboolean prepare(BscJobPane *pane, const BscScene *scene, G_GNUC_UNUSED GError **error) {
  BscSweepPane *self = (BscSweepPane *)pane;
  g_auto(GStrv) keys = bsc_sweep_keys(scene->scenario);
  gtk_widget_set_sensitive(self->fields, !bsc_job_pane_is_working(pane));
  if (self->offered && g_strv_equal((const char *const *)keys, (const char *const *)self->offered))
    return TRUE;
  const char *key = gtk_editable_get_text(self->key);
  const gboolean lost =
      !*key || (self->offered && g_strv_contains((const char *const *)self->offered, key) &&
                !g_strv_contains((const char *const *)keys, key));
  gtk_combo_box_text_remove_all(self->keys);
  for (char **each = keys; *each; each++)
    gtk_combo_box_text_append_text(self->keys, *each);
  if (lost)
    gtk_combo_box_set_active(GTK_COMBO_BOX(self->keys), 0);
  g_strfreev(self->offered);
  self->offered = g_steal_pointer(&keys);
  return TRUE;
}

static gpointer order(BscJobPane *pane, G_GNUC_UNUSED BscScenario *scenario, GError **error) {
  BscSweepPane *self = (BscSweepPane *)pane;
  JsonArray *values = bsc_sweep_parse_values(gtk_editable_get_text(self->values), error);
  if (!values)
    return NULL;
  Order *own = g_new(Order, 1);
  *own = (Order){g_strdup(gtk_editable_get_text(self->key)), values};
  return own;
}

static gpointer work(const BscJobOrder *job, const BscEffort *effort, GError **error) {
  const Order *own = job->own;
  return bsc_sweep_run(job->scenario, own->key, own->values, job->dataset, effort, error);
}

static void use_point(BscJobPane *pane, guint line) {
  const BscSweep *sweep = bsc_job_pane_get_outcome(pane);
  for (size_t i = 0, lines = 0; sweep && i < sweep->count; i++) {
    lines += bsc_scenario_n_filters(sweep->points[i].scenario);
    if (line <= lines) {
      bsc_document_replace(bsc_view_get_document(bsc_job_pane_get_view(pane)),
                           sweep->points[i].scenario, NULL);
      return;
    }
  }
}

static BscFigure *show(BscJobPane *pane, gpointer outcome, G_GNUC_UNUSED const BscScene *scene,
                       BscFindings *findings, GError **error) {
  const BscSweep *sweep = outcome;
  g_autoptr(BscTextTable) table = bsc_sweep_table(sweep, TRUE);
  g_signal_handlers_disconnect_by_data(findings, pane);
  g_signal_connect_object(findings, "used", G_CALLBACK(use_point), pane, G_CONNECT_SWAPPED);
  bsc_findings_show(findings, &(BscFindingsParts){.table = table, _("Use"), sweep->warnings});
  return bsc_figure_sweep(sweep, error);
}

static gboolean save(gconstpointer sweep, const char *path, GError **error) {
  return bsc_sweep_write(sweep, path, error);
}

static void finalize(GObject *object) {
  g_strfreev(((BscSweepPane *)object)->offered);
  g_free(((BscSweepPane *)object)->proposed);
  G_OBJECT_CLASS(bsc_sweep_pane_parent_class)->finalize(object);
}

static void bsc_sweep_pane_class_init(BscSweepPaneClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  klass->action = "sweep";
  klass->save_action = "save-sweep";
  klass->view_id = "compare";
  klass->label = N_("Run the Sweep");
  klass->invitation =
      N_("How much does one setting matter? Choose or type any key of the scenario, "
         "and list its values.");
  klass->working = N_("Running the filters for each value…");
  klass->file_name = "sweep.csv";
  klass->prepare = prepare;
  klass->order = order;
  klass->work = work;
  klass->free_order = free_order;
  klass->free_outcome = (GDestroyNotify)bsc_sweep_free;
  klass->show = show;
  klass->save = save;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "sweep-pane");
  gtk_widget_class_bind_template_child(widget, BscSweepPane, fields);
  gtk_widget_class_bind_template_child(widget, BscSweepPane, keys);
  gtk_widget_class_bind_template_child(widget, BscSweepPane, values);
  gtk_widget_class_bind_template_callback(widget, bsc_job_pane_toggle);
}

static void bsc_sweep_pane_init(BscSweepPane *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  self->key = GTK_EDITABLE(gtk_combo_box_get_child(GTK_COMBO_BOX(self->keys)));
  gtk_editable_set_width_chars(self->key, 18);
  bsc_set_accessible_name(GTK_WIDGET(self->key), _("The key to vary"));
  bsc_set_accessible_name(gtk_widget_get_next_sibling(GTK_WIDGET(self->key)), _("Choose a key"));
  g_signal_connect_object(self->keys, "changed", G_CALLBACK(on_key), self, G_CONNECT_SWAPPED);
}
