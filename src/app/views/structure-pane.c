#include "app/views/structure-pane.h"

#include "app/edits/structure.h"
#include "app/resources.h"
#include "app/toolkit/chooser.h"
#include "app/toolkit/job.h"
#include "app/toolkit/widgets.h"
#include "app/views/structure-table.h"
#include "base/error.h"
#include "figures/frame.h"
#include "models/structure/structure.h"

/* A mode follows each of these. */
typedef enum { SHOW_STRAIN, SHOW_DOUBT, SHOW_NEXT_SENSOR, SHOW_REST, N_SHOWS } Show;

enum { MOST_MODES = 30, RANKING_DELAY = 150 };

struct _BscStructurePane {
  GtkBox parent_instance;
  GtkWidget *table;
  BscView *view;
  BscViewChoice *shown, *tool;
  size_t show;
  BscPlaceable placing;
  BscFrameDrawing *drawing;
  BscScenario *drawn; /* what that is of */
  BscCloud *cloud;
  size_t row; /* that is drawn */
  BscJob *job;
  BscSensorRanking *ranking;
  char *no_ranking; /* why there is none */
  BscGauge ranked;
};

G_DEFINE_FINAL_TYPE(BscStructurePane, bsc_structure_pane, GTK_TYPE_BOX)

typedef struct {
  BscScenario *scenario;
  BscDataset *dataset;
  BscGauge gauge;
} Order;

static void free_order(gpointer data) {
  Order *order = data;
  bsc_scenario_unref(order->scenario);
  bsc_dataset_unref(order->dataset);
  g_free(order);
}

static gpointer rank(BscJob *job, gpointer data, GError **error) {
  const Order *order = data;
  const BscLoadOptions options = {NULL, bsc_job_get_cancellable(job), bsc_job_report, job};
  return bsc_sensor_ranking_new(order->scenario, order->dataset, order->gauge, &options, error);
}

static BscChart *chart_of(const BscStructurePane *self) {
  const BscFigure *figure = bsc_plot_get_figure(bsc_view_get_plot(self->view));
  return figure ? bsc_figure_find(figure, BSC_FRAME_CHART) : NULL;
}

static void on_ranked(gpointer owner, gpointer ranking, const GError *error) {
  BscStructurePane *self = owner;
  self->ranking = ranking;
  self->no_ranking = error ? bsc_as_sentence(error->message) : NULL;
  g_clear_pointer(&self->job, bsc_job_free);
  bsc_view_rebuild(self->view);
}

static void on_progress(gpointer owner, double fraction) {
  const BscStructurePane *self = owner;
  g_autofree char *title = g_strdup_printf(_("Trying each place… %.0f %%"), 100 * fraction);
  if (chart_of(self))
    bsc_chart_title(chart_of(self), title);
  bsc_view_queue_update(self->view);
}

static void drop_ranking(BscStructurePane *self) {
  g_clear_pointer(&self->job, bsc_job_free);
  g_clear_pointer(&self->ranking, bsc_sensor_ranking_free);
  g_clear_pointer(&self->no_ranking, g_free);
}

static void drop_drawing(BscStructurePane *self) {
  drop_ranking(self);
  g_clear_pointer(&self->drawing, bsc_frame_drawing_free);
  g_clear_pointer(&self->drawn, bsc_scenario_unref);
  g_clear_pointer(&self->cloud, bsc_cloud_unref);
}

void bsc_structure_pane_rest(BscStructurePane *self) {
  drop_drawing(self);
  gtk_widget_hide(GTK_WIDGET(self));
  gtk_widget_hide(GTK_WIDGET(self->shown));
  gtk_widget_hide(GTK_WIDGET(self->tool));
}

/* For the sensor that a click would place, or else for a strain gauge. */
static void put_ranking(BscStructurePane *self, BscChart *chart, const BscScene *scene) {
  static const BscJobClass class = {rank, on_ranked, on_progress, free_order,
                                    (GDestroyNotify)bsc_sensor_ranking_free};
  const BscGauge gauge = (BscGauge)MIN(self->placing, BSC_PLACE_GAUGE);
  if (gauge != self->ranked)
    drop_ranking(self);
  self->ranked = gauge;
  if (self->ranking) {
    bsc_frame_put_ranking(self->drawing, chart, self->ranking);
    return;
  }
  bsc_frame_put_rest(self->drawing, chart);
  bsc_chart_title(chart, self->no_ranking ? self->no_ranking : _("Trying each place…"));
  if (self->job || self->no_ranking)
    return;
  const Order order = {bsc_scenario_ref(scene->scenario), bsc_dataset_ref(scene->dataset), gauge};
  self->job = bsc_job_new(&class, g_memdup2(&order, sizeof order), self, RANKING_DELAY);
}

static void offer_choices(BscStructurePane *self, const BscScene *scene) {
  static const char *const shows[] = {N_("Strain"), N_("Uncertainty"), N_("Next sensor"),
                                      N_("Numbering")};
  const char *const tools[] = {_(bsc_gauges[0].label),
                               _(bsc_gauges[1].label),
                               _(bsc_gauges[2].label),
                               _("Virtual gauge"),
                               _("Load"),
                               NULL};
  g_autoptr(GPtrArray) items = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  for (Show show = 0; show < N_SHOWS; show++)
    g_ptr_array_add(items, g_strdup(_(shows[show])));
  for (size_t mode = 0; mode < MIN(bsc_model_structure(scene->model)->n_modes, MOST_MODES); mode++)
    g_ptr_array_add(items, g_strdup_printf(_("Mode %u"), (unsigned)mode + 1));
  self->show = bsc_view_choice_offer(self->shown, (const char *const *)items->pdata, SHOW_STRAIN);
  self->placing = (BscPlaceable)bsc_view_choice_offer(self->tool, tools, BSC_PLACE_VIRTUAL_GAUGE);
}

/* A lesson that hides the details has no use for the tool, and a stray click would spoil it. */
static void offer_tool(BscStructurePane *self) {
  gboolean detailed = TRUE;
  g_object_get(self->view, "shows-details", &detailed, NULL);
  gtk_widget_set_visible(GTK_WIDGET(self->tool), self->drawing && detailed);
}

/* What does not follow the cursor stands alone. */
static BscFigure *make_figure(const BscStructurePane *self, const BscScene *scene) {
  const BscTrack *lead = bsc_scene_lead(scene);
  const gboolean moves = self->show <= SHOW_DOUBT;
  BscFigure *figure =
      moves ? bsc_figure_structure(scene, self->drawing, NULL) : bsc_figure_new(NULL);
  g_autofree char *next =
      g_strconcat("next-", bsc_gauges[MIN(self->placing, BSC_PLACE_GAUGE)].id, NULL);
  const char *const views[] = {"structure", "structure-uncertainty", next, "structure-nodes",
                               "structure-mode"};
  if (!moves)
    bsc_figure_add(figure, BSC_FRAME_CHART, 0, 0);
  bsc_figure_set_subject(
      figure,
      &(BscSubject){views[MIN(self->show, N_SHOWS)],
                    self->show >= N_SHOWS ? scene->model->signals[self->show - N_SHOWS].name : NULL,
                    moves && lead ? lead->result->name : NULL, .at_cursor = moves});
  return figure;
}

BscFigure *bsc_structure_pane_build(BscStructurePane *self, BscScene *scene, GError **error) {
  if (self->drawn != scene->scenario) {
    /* An edit that runs nothing again brings a new model, whose reduction is in the cache. */
    bsc_model_prepare(scene->model, NULL);
    drop_drawing(self);
    self->drawn = bsc_scenario_ref(scene->scenario);
    self->drawing = bsc_frame_drawing_new(scene->scenario);
  }
  const gboolean tabled = !self->drawing && bsc_model_structure(scene->model);
  gtk_widget_set_visible(GTK_WIDGET(self), tabled);
  gtk_widget_set_visible(GTK_WIDGET(self->shown), self->drawing != NULL);
  offer_tool(self);
  if (tabled)
    bsc_structure_table_fill(self->table, scene->scenario);
  if (!self->drawing)
    return bsc_figure_structure(scene, NULL, error);
  offer_choices(self, scene);
  BscFigure *figure = make_figure(self, scene);
  BscChart *chart = bsc_figure_find(figure, BSC_FRAME_CHART);
  self->row = BSC_NONE;
  g_clear_pointer(&self->cloud, bsc_cloud_unref);
  if (self->show != SHOW_NEXT_SENSOR)
    drop_ranking(self);
  if (self->show == SHOW_NEXT_SENSOR)
    put_ranking(self, chart, scene);
  else if (self->show >= N_SHOWS)
    bsc_frame_put_mode(self->drawing, chart, self->show - N_SHOWS);
  else
    bsc_frame_put_rest(self->drawing, chart);
  return figure;
}

void bsc_structure_pane_update(BscStructurePane *self, const BscScene *scene) {
  BscPlayback *playback = bsc_view_get_playback(self->view);
  BscChart *chart = self->drawing && self->show <= SHOW_DOUBT ? chart_of(self) : NULL;
  const BscTrack *track = bsc_scene_lead(scene);
  if (!chart || !track || track->rows == 0)
    return;
  if (self->show == SHOW_DOUBT) {
    bsc_playback_want_clouds(playback);
    g_autoptr(BscCloud) earlier = self->cloud;
    self->cloud = bsc_playback_get_cloud(playback, (size_t)(track - scene->tracks));
    if (!self->cloud || self->cloud == earlier)
      return;
  } else if (self->row == MIN(scene->cursor, track->rows - 1)) {
    return;
  }
  self->row = MIN(scene->cursor, track->rows - 1);
  bsc_frame_put_estimate(self->drawing, chart, scene, track, self->cloud);
}

static void on_clicked(BscStructurePane *self, const char *chart, double x, double y) {
  BscDocument *document = bsc_view_get_document(self->view);
  const BscScenario *scenario = bsc_document_get_scenario(document);
  const BscStructureOptions *structure = &bsc_scenario_options(scenario)->model.structure;
  if (!gtk_widget_get_visible(GTK_WIDGET(self->tool)) || !self->drawing || !structure->has_frame ||
      !g_str_equal(chart, BSC_FRAME_CHART))
    return;
  /* The drawing may lag behind an edit that took members away. */
  const BscSpot spot = bsc_frame_drawing_pick(self->drawing, (BscNodeOptions){x, y});
  if (spot.member >= structure->frame.members.count)
    return;
  g_autofree char *placed =
      bsc_edit_find_placed(scenario, self->placing, bsc_spot_point(&structure->frame, spot),
                           bsc_frame_drawing_tolerance(self->drawing));
  g_autoptr(GError) error = NULL;
  g_autoptr(BscScenario) edited = placed ? bsc_edit_unplace(scenario, placed, &error)
                                         : bsc_edit_place(scenario, self->placing, spot, &error);
  if (edited)
    bsc_document_replace(document, edited, NULL);
  else
    bsc_show_error(GTK_WIDGET(self->view), _("Could Not Change the Frame"), error->message);
}

void bsc_structure_pane_attach(BscStructurePane *self, BscView *view, BscViewChoice *shown,
                               BscViewChoice *tool) {
  self->view = view;
  self->shown = shown;
  self->tool = tool;
  g_signal_connect_object(view, "notify::shows-details", G_CALLBACK(offer_tool), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(bsc_view_get_plot(view), "clicked", G_CALLBACK(on_clicked), self,
                          G_CONNECT_SWAPPED);
}

static void dispose(GObject *object) {
  drop_drawing(BSC_STRUCTURE_PANE(object));
  G_OBJECT_CLASS(bsc_structure_pane_parent_class)->dispose(object);
}

static void bsc_structure_pane_class_init(BscStructurePaneClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = dispose;
  bsc_resources_set_template(GTK_WIDGET_CLASS(klass), "structure-pane");
  gtk_widget_class_bind_template_child(GTK_WIDGET_CLASS(klass), BscStructurePane, table);
}

static void bsc_structure_pane_init(BscStructurePane *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}
