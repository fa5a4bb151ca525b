#include "app/views/score-table.h"

#include "app/resources.h"
#include "app/swatch.h"
#include "base/error.h"

#include <math.h>

/* Columns are numbered by BscMeasure, and these follow. */
enum { COLUMN_FILTER = BSC_N_MEASURES, COLUMN_RUN, N_COLUMNS };

#define BSC_TYPE_SCORE_ROW (bsc_score_row_get_type())
G_DECLARE_FINAL_TYPE(BscScoreRow, bsc_score_row, BSC, SCORE_ROW, GObject)

struct _BscScoreRow {
  GObject parent_instance;
  BscScene *scene;
  const BscTrack *track;
  guint run; /* 0 for the present one */
};

G_DEFINE_FINAL_TYPE(BscScoreRow, bsc_score_row, G_TYPE_OBJECT)

static void finalize_row(GObject *object) {
  bsc_scene_unref(BSC_SCORE_ROW(object)->scene);
  G_OBJECT_CLASS(bsc_score_row_parent_class)->finalize(object);
}

static void bsc_score_row_class_init(BscScoreRowClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize_row;
}

static void bsc_score_row_init(G_GNUC_UNUSED BscScoreRow *row) {}

typedef struct {
  int number;
  GtkColumnViewColumn *shown;
  GPtrArray *cells; /* the GtkListItem that are bound */
} Column;

struct _BscScoreTable {
  GtkBox parent_instance;
  GListStore *rows;
  GtkColumnView *view;
  Column columns[N_COLUMNS];
};

G_DEFINE_FINAL_TYPE(BscScoreTable, bsc_score_table, GTK_TYPE_BOX)

static int compare_rows(gconstpointer first, gconstpointer second, gpointer data) {
  const BscScoreRow *a = first, *b = second;
  const int column = GPOINTER_TO_INT(data);
  if (column == COLUMN_RUN)
    return gtk_ordering_from_cmpfunc((int)a->run - (int)b->run);
  if (column == COLUMN_FILTER)
    return gtk_ordering_from_cmpfunc(
        g_utf8_collate(bsc_track_style(a->track).label, bsc_track_style(b->track).label));
  const double x = fmin(a->track->measures[column], INFINITY);
  const double y = fmin(b->track->measures[column], INFINITY);
  return (x > y) - (x < y);
}

static char *describe_filter(const BscTrack *track) {
  const BscStyle style = bsc_track_style(track);
  g_autofree char *name = track->ended && track->result->failure
                              ? g_strdup_printf(_("%s (diverged)"), style.label)
                              : g_strdup(style.label);
  return bsc_swatch_markup(style.color, name);
}

static char *describe_run(const BscScoreRow *row) {
  size_t rows = 0;
  for (size_t i = 0; i < row->scene->n_tracks; i++)
    rows = MAX(rows, row->scene->tracks[i].rows);
  const char *name = row->run ? row->scene->name : _("This run");
  return rows == row->scene->dataset->rows || !row->run
             ? g_strdup(name)
             : g_strdup_printf(ngettext("%s, %zu row", "%s, %zu rows", rows), name, rows);
}

static void fill_cell(GtkListItem *item, int column) {
  const BscScoreRow *row = gtk_list_item_get_item(item);
  g_autofree char *text =
      column == COLUMN_FILTER ? describe_filter(row->track)
      : column == COLUMN_RUN  ? describe_run(row)
                             : bsc_measure_format((BscMeasure)column, row->track->measures[column]);
  gtk_label_set_label(GTK_LABEL(gtk_list_item_get_child(item)), text);
}

static void make_cell(const Column *column, GtkListItem *item) {
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "use-markup",
                                  column->number == COLUMN_FILTER, NULL);
  gtk_widget_add_css_class(label, "numeric");
  gtk_list_item_set_activatable(item, FALSE);
  gtk_list_item_set_child(item, label);
}

static void bind_cell(Column *column, GtkListItem *item) {
  g_ptr_array_add(column->cells, item);
  fill_cell(item, column->number);
}

static void unbind_cell(Column *column, GtkListItem *item) {
  g_ptr_array_remove_fast(column->cells, item);
}

static void follow_cells(BscScoreTable *self, GtkListItemFactory *factory, const char *signal,
                         GCallback callback, Column *column) {
  GClosure *closure = g_cclosure_new_swap(callback, column, NULL);
  g_object_watch_closure(G_OBJECT(self), closure);
  g_signal_connect_closure(factory, signal, closure, FALSE);
}

static void add_column(BscScoreTable *self, int number, const char *title) {
  GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
  Column *place = &self->columns[number];
  *place = (Column){number, NULL, g_ptr_array_new()};
  follow_cells(self, factory, "setup", G_CALLBACK(make_cell), place);
  follow_cells(self, factory, "bind", G_CALLBACK(bind_cell), place);
  follow_cells(self, factory, "unbind", G_CALLBACK(unbind_cell), place);
  g_autoptr(GtkColumnViewColumn) column = gtk_column_view_column_new(title, factory);
  g_autoptr(GtkSorter) sorter =
      GTK_SORTER(gtk_custom_sorter_new(compare_rows, GINT_TO_POINTER(number), NULL));
  gtk_column_view_column_set_sorter(column, sorter);
  gtk_column_view_column_set_expand(column, TRUE);
  gtk_column_view_append_column(self->view, column);
  place->shown = column;
}

static void add_rows(GPtrArray *rows, BscScene *scene, guint run) {
  for (size_t i = 0; i < scene->n_tracks; i++) {
    if (scene->tracks[i].hidden)
      continue;
    BscScoreRow *row = g_object_new(BSC_TYPE_SCORE_ROW, NULL);
    row->scene = bsc_scene_ref(scene);
    row->track = &scene->tracks[i];
    row->run = run;
    g_ptr_array_add(rows, row);
  }
}

void bsc_score_table_show(BscScoreTable *self, BscScene *scene) {
  g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func(g_object_unref);
  for (guint run = 0; scene && run <= scene->pinned->len; run++)
    add_rows(rows, run ? scene->pinned->pdata[run - 1] : scene, run);
  const guint had = g_list_model_get_n_items(G_LIST_MODEL(self->rows));
  gboolean same = had == rows->len;
  for (guint i = 0; same && i < had; i++) {
    g_autoptr(BscScoreRow) row = g_list_model_get_item(G_LIST_MODEL(self->rows), i);
    same = row->track == BSC_SCORE_ROW(rows->pdata[i])->track;
  }
  for (int column = 0; column < BSC_N_MEASURES; column++) {
    gboolean applies = FALSE;
    for (guint i = 0; i < rows->len; i++)
      applies |= !isnan(BSC_SCORE_ROW(rows->pdata[i])->track->measures[column]);
    gtk_column_view_column_set_visible(self->columns[column].shown, applies);
  }
  gtk_column_view_column_set_visible(self->columns[COLUMN_RUN].shown,
                                     scene && scene->pinned->len > 0);
  gtk_widget_set_visible(GTK_WIDGET(self), rows->len > 0);
  if (!same) {
    g_list_store_splice(self->rows, 0, had, rows->pdata, rows->len);
    return;
  }
  for (int column = 0; column < N_COLUMNS; column++)
    for (guint i = 0; i < self->columns[column].cells->len; i++)
      fill_cell(self->columns[column].cells->pdata[i], column);
  gtk_sorter_changed(gtk_column_view_get_sorter(self->view), GTK_SORTER_CHANGE_DIFFERENT);
}

static void finalize(GObject *object) {
  BscScoreTable *self = BSC_SCORE_TABLE(object);
  for (int column = 0; column < N_COLUMNS; column++)
    g_ptr_array_unref(self->columns[column].cells);
  G_OBJECT_CLASS(bsc_score_table_parent_class)->finalize(object);
}

static void bsc_score_table_class_init(BscScoreTableClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "score-table");
  gtk_widget_class_bind_template_child(widget, BscScoreTable, view);
}

static void bsc_score_table_init(BscScoreTable *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  self->rows = g_list_store_new(BSC_TYPE_SCORE_ROW);
  add_column(self, COLUMN_FILTER, _("Filter"));
  add_column(self, COLUMN_RUN, C_("column", "Run"));
  for (int measure = 0; measure < BSC_N_MEASURES; measure++)
    add_column(self, measure, _(bsc_measures[measure].label));
  GtkSortListModel *sorted = gtk_sort_list_model_new(
      G_LIST_MODEL(self->rows), g_object_ref(gtk_column_view_get_sorter(self->view)));
  g_autoptr(GtkNoSelection) model = gtk_no_selection_new(G_LIST_MODEL(sorted));
  gtk_column_view_set_model(self->view, GTK_SELECTION_MODEL(model));
}
