#include "app/teaching/class-list.h"

#include "base/error.h"

#include <stdlib.h>

typedef enum {
  COLUMN_STUDENT,
  COLUMN_OUTCOME,
  COLUMN_SCORE,
  COLUMN_REMARK = COLUMN_SCORE + BSC_MARK_SCORES
} Kind;

typedef struct {
  const BscClassTable *table;
  Kind kind;
} Column;

static gboolean is_score(Kind kind) {
  return kind >= COLUMN_SCORE && kind < COLUMN_REMARK;
}

/* An item is its row's index, as text. */
static const BscClassRow *row_of(const Column *column, gconstpointer item) {
  return column->table->rows
      ->pdata[strtoul(gtk_string_object_get_string((gpointer)item), NULL, 10)];
}

static const char *text_of(const BscClassRow *row, Kind kind) {
  if (kind == COLUMN_STUDENT)
    return *row->student ? row->student : row->file;
  return kind == COLUMN_OUTCOME ? _(bsc_mark_statuses[row->mark->status].label)
                                : row->mark->remark->str;
}

static char *markup_of(const BscClassRow *row, Kind kind) {
  if (!is_score(kind))
    return g_markup_escape_text(text_of(row, kind), -1);
  const BscMeasure score = (BscMeasure)(kind - COLUMN_SCORE);
  g_autofree char *own = bsc_measure_format(score, row->mark->scores[score]);
  g_autofree char *key = bsc_measure_format(score, row->key_scores[score]);
  return isnan(row->mark->scores[score])
             ? g_steal_pointer(&own)
             : g_markup_printf_escaped("%s <span alpha='60%%'>(%s)</span>", own, key);
}

static void make_cell(const Column *column, GtkListItem *item) {
  GtkLabel *label = g_object_new(GTK_TYPE_LABEL, "xalign", is_score(column->kind) ? 1. : 0., NULL);
  if (column->kind == COLUMN_STUDENT || column->kind == COLUMN_REMARK)
    g_object_set(label, "ellipsize", PANGO_ELLIPSIZE_END, "max-width-chars", 22, NULL);
  gtk_list_item_set_child(item, GTK_WIDGET(label));
}

static void show_cell(const Column *column, GtkListItem *item) {
  const BscClassRow *row = row_of(column, gtk_list_item_get_item(item));
  GtkWidget *label = gtk_list_item_get_child(item);
  g_autofree char *markup = markup_of(row, column->kind);
  const gboolean warns = column->kind == COLUMN_OUTCOME && row->mark->status != BSC_MARK_DONE;
  gtk_label_set_markup(GTK_LABEL(label), markup);
  gtk_widget_set_css_classes(label, (const char *[]){warns ? "warning" : "numeric", NULL});
  gtk_widget_set_tooltip_text(label,
                              column->kind == COLUMN_REMARK ? row->mark->remark->str : row->file);
}

static int compare(gconstpointer first, gconstpointer second, gpointer data) {
  const Column *column = data;
  const BscClassRow *a = row_of(column, first), *b = row_of(column, second);
  if (!is_score(column->kind))
    return g_utf8_collate(text_of(a, column->kind), text_of(b, column->kind));
  const double x = fmin(a->mark->scores[column->kind - COLUMN_SCORE], INFINITY);
  const double y = fmin(b->mark->scores[column->kind - COLUMN_SCORE], INFINITY);
  return (x > y) - (x < y);
}

static void free_column(gpointer column, G_GNUC_UNUSED GClosure *closure) {
  g_free(column);
}

static void add_column(GtkColumnView *view, Column column, const char *title) {
  GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
  Column *kept = g_memdup2(&column, sizeof column);
  g_signal_connect_swapped(factory, "setup", G_CALLBACK(make_cell), kept);
  g_signal_connect_data(factory, "bind", G_CALLBACK(show_cell), kept, free_column,
                        G_CONNECT_SWAPPED);
  g_autoptr(GtkColumnViewColumn) added = gtk_column_view_column_new(title, factory);
  g_autoptr(GtkCustomSorter) sorter =
      gtk_custom_sorter_new(compare, g_memdup2(&column, sizeof column), g_free);
  gtk_column_view_column_set_sorter(added, GTK_SORTER(sorter));
  gtk_column_view_column_set_expand(added, column.kind == COLUMN_REMARK);
  gtk_column_view_append_column(view, added);
}

void bsc_class_list_show(GtkColumnView *view, const BscClassTable *table) {
  GListModel *columns = gtk_column_view_get_columns(view);
  gtk_column_view_set_model(view, NULL);
  gtk_column_view_sort_by_column(view, NULL, GTK_SORT_ASCENDING);
  for (guint i = g_list_model_get_n_items(columns); i-- > 0;) {
    g_autoptr(GtkColumnViewColumn) column = g_list_model_get_item(columns, i);
    gtk_column_view_remove_column(view, column);
  }
  if (!table)
    return;
  add_column(view, (Column){table, COLUMN_STUDENT}, _("Student"));
  add_column(view, (Column){table, COLUMN_OUTCOME}, _("Outcome"));
  for (size_t i = 0; i < BSC_MARK_SCORES; i++)
    if (bsc_class_table_has(table, (BscMeasure)i))
      add_column(view, (Column){table, (Kind)(COLUMN_SCORE + i)}, _(bsc_measures[i].label));
  add_column(view, (Column){table, COLUMN_REMARK}, _("Remark"));
  GtkStringList *items = gtk_string_list_new(NULL);
  for (guint i = 0; i < table->rows->len; i++)
    gtk_string_list_take(items, g_strdup_printf("%u", i));
  g_autoptr(GtkNoSelection) model = gtk_no_selection_new(G_LIST_MODEL(gtk_sort_list_model_new(
      G_LIST_MODEL(items), g_object_ref(gtk_column_view_get_sorter(view)))));
  gtk_column_view_set_model(view, GTK_SELECTION_MODEL(model));
}
