#include "app/export/actions.h"

#include "app/export/dialog.h"
#include "app/export/tables.h"
#include "base/error.h"
#include "experiment/scenario-file.h"

/* In the order of BscTableFormat. */
static const char *const format_ids[] = {"csv", "csv-semicolon", "mat"};

static GMenu *add_section(GMenu *menu, const char *title) {
  g_autoptr(GMenu) section = g_menu_new();
  g_menu_append_section(menu, title, G_MENU_MODEL(section));
  return section;
}

GMenuModel *bsc_export_menu_new(void) {
  GMenu *menu = g_menu_new(), *section = add_section(menu, _("Figures"));
  g_menu_append(section, _("Export _View…"), "win.export-view");
  g_menu_append(section, _("Export _Chart…"), "win.export-chart");
  g_menu_append(section, _("C_opy View"), "win.copy-view");
  g_menu_append(section, _("Co_py Chart"), "win.copy-chart");
  g_menu_append(section, _("_Frames for Slides…"), "win.export-frames");
  section = add_section(menu, _("All Results"));
  g_menu_append(section, _("As C_SV…"), "win.export-results::csv");
  g_menu_append(section, _("As CSV with _Decimal Commas…"), "win.export-results::csv-semicolon");
  g_menu_append(section, _("As _MAT Files…"), "win.export-results::mat");
  section = add_section(menu, _("Other Tables"));
  g_menu_append(section, _("Chart’s Visible _Range…"), "win.export-range");
  g_menu_append(section, _("P_articles at the Cursor…"), "win.export-particles");
  return G_MENU_MODEL(menu);
}

GMenuModel *bsc_export_chart_menu_new(void) {
  GMenu *menu = g_menu_new();
  g_menu_append(menu, _("_Copy Chart"), "win.copy-chart");
  g_menu_append(menu, _("_Export Chart…"), "win.export-chart");
  g_menu_append(menu, _("Export _View…"), "win.export-view");
  g_menu_append(menu, _("Export Visible Range as _Table…"), "win.export-range");
  return G_MENU_MODEL(menu);
}

static BscPlot *plot_of(BscWorkspace *workspace) {
  return bsc_view_get_plot(bsc_workspace_get_view(workspace));
}

static BscPlayback *playback_of(BscWorkspace *workspace) {
  return bsc_view_get_playback(bsc_workspace_get_view(workspace));
}

static GtkWindow *window_of(BscWorkspace *workspace) {
  return GTK_WINDOW(gtk_widget_get_root(GTK_WIDGET(workspace)));
}

static BscTableExporter *exporter_of(gpointer workspace) {
  return g_object_get_data(workspace, "table-exporter");
}

/* The figure on screen; if there is none, says so. */
static BscFigure *need_figure(BscWorkspace *workspace) {
  BscFigure *figure = bsc_plot_get_figure(plot_of(workspace));
  if (figure && bsc_figure_count(figure) > 0 && bsc_playback_get_scene(playback_of(workspace)))
    return figure;
  bsc_workspace_announce(workspace, _("This view has no chart to export"), FALSE);
  return NULL;
}

static gboolean need_filters(BscWorkspace *workspace) {
  const BscScene *scene = bsc_playback_get_scene(playback_of(workspace));
  if (!scene || scene->n_tracks == 0)
    bsc_workspace_announce(workspace, _("No filter has run, so there are no results"), FALSE);
  return scene && scene->n_tracks > 0;
}

static const char *current_chart(BscWorkspace *workspace) {
  return bsc_chart_id(bsc_plot_get_current_chart(plot_of(workspace)));
}

static gboolean is_about_chart(GAction *action) {
  return g_str_has_suffix(g_action_get_name(action), "-chart");
}

static void on_exported(BscWorkspace *workspace, const char *message) {
  bsc_workspace_announce(workspace, message, FALSE);
}

static void export_figure(GAction *action, G_GNUC_UNUSED GVariant *parameter,
                          BscWorkspace *workspace) {
  BscFigure *figure = need_figure(workspace);
  if (!figure)
    return;
  /* So that the file is what the preview shows. */
  bsc_playback_pause(playback_of(workspace));
  GtkWindow *dialog = bsc_export_dialog_new(
      window_of(workspace), figure, current_chart(workspace), is_about_chart(action),
      bsc_playback_get_scene(playback_of(workspace))->scenario,
      adw_view_stack_get_visible_child_name(bsc_workspace_get_stack(workspace)));
  g_signal_connect_object(dialog, "exported", G_CALLBACK(on_exported), workspace,
                          G_CONNECT_SWAPPED);
  gtk_window_present(dialog);
}

static void copy_figure(GAction *action, G_GNUC_UNUSED GVariant *parameter,
                        BscWorkspace *workspace) {
  const BscFigure *figure = need_figure(workspace);
  if (!figure)
    return;
  BscExport options =
      bsc_export_preset(figure, is_about_chart(action) ? current_chart(workspace) : NULL,
                        BSC_PRESET_TWO_COLUMNS, BSC_FIGURE_PNG);
  g_autofree char *metadata =
      bsc_scenario_print(bsc_playback_get_scene(playback_of(workspace))->scenario, NULL);
  options.metadata = metadata;
  g_autoptr(GError) error = NULL;
  bsc_export_copy(gtk_widget_get_clipboard(GTK_WIDGET(workspace)), figure, options, &error);
  bsc_workspace_announce(workspace, error ? error->message : _("Copied the figure"), error != NULL);
}

static BscTableFormat format_named(const char *id) {
  for (BscTableFormat format = 0; format < G_N_ELEMENTS(format_ids); format++)
    if (g_strcmp0(id, format_ids[format]) == 0)
      return format;
  return BSC_TABLE_CSV;
}

static void write_results(GObject *workspace, const char *path, GtkFileChooser *chooser) {
  bsc_table_exporter_write_results(exporter_of(workspace), path,
                                   format_named(g_object_get_data(G_OBJECT(chooser), "format")));
}

static void export_results(G_GNUC_UNUSED GAction *action, GVariant *format,
                           BscWorkspace *workspace) {
  if (!need_filters(workspace))
    return;
  /* A new folder's name, so that no earlier results are overwritten unasked. */
  GtkFileChooser *chooser =
      bsc_save_chooser_new(G_OBJECT(workspace), window_of(workspace),
                           _("Export Results to a New Folder"), _("results"), write_results);
  g_object_set_data_full(G_OBJECT(chooser), "format", g_variant_dup_string(format, NULL), g_free);
  gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

static void choose_table(BscWorkspace *workspace, const char *title, const char *name,
                         BscPathChosen chosen) {
  GtkFileChooser *chooser =
      bsc_save_chooser_new(G_OBJECT(workspace), window_of(workspace), title, name, chosen);
  gtk_file_chooser_add_choice(
      chooser, "format", _("Format:"), (const char *[]){format_ids[0], format_ids[1], NULL},
      (const char *[]){_("Commas and decimal points"), _("Semicolons and decimal commas"), NULL});
  gtk_file_chooser_set_choice(chooser, "format", format_ids[0]);
  gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

static void write_range(GObject *workspace, const char *path, GtkFileChooser *chooser) {
  const BscFigure *figure = need_figure(BSC_WORKSPACE(workspace));
  if (figure)
    bsc_table_exporter_write_chart(exporter_of(workspace), figure,
                                   bsc_plot_get_current_chart(plot_of(BSC_WORKSPACE(workspace))),
                                   path,
                                   format_named(gtk_file_chooser_get_choice(chooser, "format")));
}

static void export_range(G_GNUC_UNUSED GAction *action, G_GNUC_UNUSED GVariant *parameter,
                         BscWorkspace *workspace) {
  if (!need_figure(workspace))
    return;
  g_autofree char *name = g_strconcat(current_chart(workspace), ".csv", NULL);
  choose_table(workspace, _("Export the Chart’s Visible Range"), g_strdelimit(name, "/", '-'),
               write_range);
}

static void write_particles(GObject *workspace, const char *path, GtkFileChooser *chooser) {
  bsc_table_exporter_write_particles(exporter_of(workspace), path,
                                     format_named(gtk_file_chooser_get_choice(chooser, "format")));
}

static void export_particles(G_GNUC_UNUSED GAction *action, G_GNUC_UNUSED GVariant *parameter,
                             BscWorkspace *workspace) {
  if (!need_filters(workspace))
    return;
  bsc_playback_pause(playback_of(workspace));
  const BscScene *scene = bsc_playback_get_scene(playback_of(workspace));
  g_autofree char *name =
      g_strdup_printf(_("particles-row-%zu.csv"), scene->dataset->first_row + scene->cursor);
  choose_table(workspace, _("Export the Particles at the Cursor"), name, write_particles);
}

void bsc_export_install_actions(BscWorkspace *workspace, GActionMap *map) {
  static const struct {
    const char *name;
    void (*run)(GAction *action, GVariant *parameter, BscWorkspace *workspace);
    const char *type;
  } actions[] = {
      {"export-view", export_figure},
      {"export-chart", export_figure},
      {"copy-view", copy_figure},
      {"copy-chart", copy_figure},
      {"export-results", export_results, "s"},
      {"export-range", export_range},
      {"export-particles", export_particles},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(actions); i++) {
    g_autoptr(GSimpleAction) action =
        g_simple_action_new(actions[i].name, (const GVariantType *)actions[i].type);
    g_signal_connect_object(action, "activate", G_CALLBACK(actions[i].run), workspace, 0);
    g_action_map_add_action(map, G_ACTION(action));
  }
  BscTableExporter *exporter = bsc_table_exporter_new(playback_of(workspace));
  g_signal_connect_object(exporter, "ended", G_CALLBACK(bsc_workspace_announce), workspace,
                          G_CONNECT_SWAPPED);
  g_object_set_data_full(G_OBJECT(workspace), "table-exporter", exporter, g_object_unref);
}
