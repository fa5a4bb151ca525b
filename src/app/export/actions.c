#include "app/export/actions.h"

#include "app/export/clipboard.h"
#include "app/export/dialog.h"
#include "app/export/embedding.h"
#include "app/export/frames.h"
#include "app/export/printout.h"
#include "app/export/table-chooser.h"
#include "app/export/tables.h"
#include "app/resources.h"
#include "app/toolkit/actions.h"
#include "app/toolkit/chooser.h"
#include "app/views/table.h"
#include "base/error.h"

struct _BscExportActions {
  GObject parent_instance;
  BscWorkspace *workspace;
  BscTableExporter *tables;
  GSimpleAction *embed;          /* the map owns it */
  BscTableFormat results_format; /* while their folder is being chosen */
};

G_DEFINE_FINAL_TYPE(BscExportActions, bsc_export_actions, G_TYPE_OBJECT)

/* In the order of BscTableFormat. */
static const char *const format_ids[] = {"csv", "csv-semicolon", "mat"};

static BscPlot *plot_of(BscExportActions *self) {
  return bsc_view_get_plot(bsc_workspace_get_view(self->workspace));
}

static BscPlayback *playback_of(BscExportActions *self) {
  return bsc_view_get_playback(bsc_workspace_get_view(self->workspace));
}

static BscDocument *document_of(BscExportActions *self) {
  return bsc_view_get_document(bsc_workspace_get_view(self->workspace));
}

static GtkWindow *window_of(BscExportActions *self) {
  return GTK_WINDOW(gtk_widget_get_root(GTK_WIDGET(self->workspace)));
}

static gboolean need_filters(BscExportActions *self) {
  const BscScene *scene = bsc_playback_get_scene(playback_of(self));
  if (!scene || scene->n_tracks == 0)
    bsc_workspace_announce(self->workspace, _("No filter has run, so there are no results"), FALSE);
  return scene && scene->n_tracks > 0;
}

static const char *current_chart(BscExportActions *self) {
  return bsc_chart_id(bsc_plot_get_current_chart(plot_of(self)));
}

static gboolean is_about_chart(GAction *action) {
  return g_str_has_suffix(g_action_get_name(action), "-chart");
}

static void on_exported(BscExportActions *self, const char *message) {
  bsc_workspace_announce(self->workspace, message, FALSE);
}

static void keep_look(BscExportActions *self, const char *view, JsonObject *entry) {
  g_autoptr(BscScenario) scenario =
      bsc_scenario_with_figure(bsc_document_get_scenario(document_of(self)), view, entry, NULL);
  if (scenario)
    bsc_document_replace(document_of(self), scenario, NULL);
}

static void remember_embedding(BscExportActions *self, G_GNUC_UNUSED GParamSpec *spec,
                               GObject *dialog) {
  gboolean embeds = FALSE;
  g_object_get(dialog, "embeds", &embeds, NULL);
  g_simple_action_set_state(self->embed, g_variant_new_boolean(embeds));
}

static void export_figure(BscExportActions *self, G_GNUC_UNUSED GVariant *parameter,
                          GAction *action) {
  BscFigure *figure = bsc_workspace_need_figure(self->workspace);
  if (!figure)
    return;
  /* So that the file is what the preview shows. */
  bsc_playback_pause(playback_of(self));
  GtkWindow *dialog = bsc_export_dialog_new(
      window_of(self), figure, current_chart(self), is_about_chart(action),
      bsc_playback_get_scene(playback_of(self)), bsc_document_get_path(document_of(self)),
      adw_view_stack_get_visible_child_name(bsc_workspace_get_stack(self->workspace)));
  g_signal_connect_object(dialog, "exported", G_CALLBACK(on_exported), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(dialog, "restyled", G_CALLBACK(keep_look), self, G_CONNECT_SWAPPED);
  g_object_set(dialog, "embeds", bsc_action_is_on(self->embed), NULL);
  g_signal_connect_object(dialog, "notify::embeds", G_CALLBACK(remember_embedding), self,
                          G_CONNECT_SWAPPED);
  gtk_window_present(dialog);
}

static void copy_figure(BscExportActions *self, G_GNUC_UNUSED GVariant *parameter,
                        GAction *action) {
  const BscFigure *figure = bsc_workspace_need_figure(self->workspace);
  if (!figure)
    return;
  const BscScene *scene = bsc_playback_get_scene(playback_of(self));
  const BscScenario *scenario = scene->scenario;
  const gboolean embeds = bsc_action_is_on(self->embed);
  g_autoptr(JsonObject) entry = bsc_scenario_copy_figure(scenario, bsc_printout_view(figure));
  g_auto(BscPrintout) printout = {0};
  g_autoptr(GError) error = NULL;
  if (bsc_printout_init(&printout, scene, figure,
                        is_about_chart(action) ? current_chart(self) : NULL, entry, &error)) {
    printout.options.metadata = embeds ? printout.metadata : NULL;
    bsc_export_copy(gtk_widget_get_clipboard(GTK_WIDGET(self->workspace)), printout.figure,
                    printout.options, &error);
  }
  bsc_workspace_announce(self->workspace,
                         error ? error->message : bsc_embedding_copied(scenario, embeds),
                         error != NULL);
}

static BscTableFormat format_named(const char *id) {
  for (BscTableFormat format = 0; format < G_N_ELEMENTS(format_ids); format++)
    if (g_strcmp0(id, format_ids[format]) == 0)
      return format;
  return BSC_TABLE_CSV;
}

static void write_results(gpointer receiver, const char *const *paths,
                          G_GNUC_UNUSED GtkFileChooser *chooser) {
  BscExportActions *self = receiver;
  if (paths[0])
    bsc_table_exporter_write_results(self->tables, paths[0], self->results_format);
}

static void export_results(BscExportActions *self, GVariant *format) {
  if (!need_filters(self))
    return;
  /* A new folder's name, so that no earlier results are overwritten unasked. */
  GtkFileChooser *chooser =
      bsc_chooser_for_new_folder(GTK_WIDGET(self->workspace), _("Export Results to a New Folder"),
                                 _("results"), write_results, self);
  self->results_format = format_named(g_variant_get_string(format, NULL));
  bsc_chooser_show(chooser, NULL);
}

static void write_report(gpointer receiver, const char *const *paths,
                         G_GNUC_UNUSED GtkFileChooser *chooser) {
  BscExportActions *self = receiver;
  if (!paths[0])
    return;
  bsc_workspace_announce(self->workspace, _("Writing the report…"), FALSE);
  const BscScene *scene = bsc_playback_get_scene(playback_of(self));
  BscView *unknowns = BSC_VIEW(
      adw_view_stack_get_child_by_name(bsc_workspace_get_stack(self->workspace), "unknowns"));
  bsc_table_exporter_write_report(self->tables, paths[0],
                                  scene ? bsc_unknowns_view_find_posterior(unknowns, scene) : NULL);
}

static void export_report(BscExportActions *self) {
  if (!need_filters(self))
    return;
  GtkFileChooser *chooser = bsc_chooser_to_save(GTK_WIDGET(self->workspace), _("Write a Report"),
                                                _("report.pdf"), write_report, self);
  bsc_chooser_filter(chooser, "PDF", "pdf");
  bsc_chooser_show(chooser, NULL);
}

static void choose_table(BscExportActions *self, const char *title, const char *name,
                         BscChosen chosen) {
  bsc_table_chooser_show(GTK_WIDGET(self->workspace), title, name, chosen, self);
}

static void write_range(gpointer receiver, const char *const *paths, GtkFileChooser *chooser) {
  BscExportActions *self = receiver;
  const BscFigure *figure = paths[0] ? bsc_workspace_need_figure(self->workspace) : NULL;
  if (figure)
    bsc_table_exporter_write_chart(self->tables, figure, bsc_plot_get_current_chart(plot_of(self)),
                                   paths[0], bsc_table_chooser_format(chooser));
}

static void export_range(BscExportActions *self) {
  if (!bsc_workspace_need_figure(self->workspace))
    return;
  g_autofree char *name = g_strconcat(current_chart(self), ".csv", NULL);
  choose_table(self, _("Export the Chart’s Visible Range"), g_strdelimit(name, "/", '-'),
               write_range);
}

static void write_particles(gpointer receiver, const char *const *paths, GtkFileChooser *chooser) {
  BscExportActions *self = receiver;
  if (paths[0])
    bsc_table_exporter_write_particles(self->tables, paths[0], bsc_table_chooser_format(chooser));
}

static void export_particles(BscExportActions *self) {
  if (!need_filters(self))
    return;
  bsc_playback_pause(playback_of(self));
  const BscScene *scene = bsc_playback_get_scene(playback_of(self));
  g_autofree char *name = g_strdup_printf(_("particles-row-%zu.csv"),
                                          bsc_dataset_record_row(scene->dataset, scene->cursor));
  choose_table(self, _("Export the Particles at the Cursor"), name, write_particles);
}

static void export_frames(BscExportActions *self) {
  bsc_frames_choose(self->workspace);
}

static void finalize(GObject *object) {
  g_object_unref(BSC_EXPORT_ACTIONS(object)->tables);
  G_OBJECT_CLASS(bsc_export_actions_parent_class)->finalize(object);
}

static void bsc_export_actions_class_init(BscExportActionsClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
}

static void bsc_export_actions_init(G_GNUC_UNUSED BscExportActions *self) {}

BscExportActions *bsc_export_actions_new(BscWorkspace *workspace, GActionMap *map) {
  static const BscAction actions[] = {
      {"export-view", G_CALLBACK(export_figure)},
      {"export-chart", G_CALLBACK(export_figure)},
      {"copy-view", G_CALLBACK(copy_figure)},
      {"copy-chart", G_CALLBACK(copy_figure)},
      {"export-frames", G_CALLBACK(export_frames)},
      {"export-results", G_CALLBACK(export_results), "s"},
      {"report", G_CALLBACK(export_report)},
      {"export-range", G_CALLBACK(export_range)},
      {"export-particles", G_CALLBACK(export_particles)},
      {0},
  };
  BscExportActions *self = g_object_new(BSC_TYPE_EXPORT_ACTIONS, NULL);
  self->workspace = workspace;
  self->tables = bsc_table_exporter_new(document_of(self), playback_of(self));
  g_signal_connect_object(self->tables, "ended", G_CALLBACK(bsc_workspace_announce), workspace,
                          G_CONNECT_SWAPPED);
  bsc_actions_add(map, actions, self);
  g_autoptr(GSimpleAction) embed =
      g_simple_action_new_stateful("embed-scenario", NULL, g_variant_new_boolean(TRUE));
  g_action_map_add_action(map, G_ACTION(embed));
  self->embed = embed;
  g_autoptr(GtkBuilder) menus = bsc_resources_build("chart-menu");
  bsc_workspace_append_chart_menu(workspace, G_MENU_MODEL(gtk_builder_get_object(menus, "export")));
  return self;
}
