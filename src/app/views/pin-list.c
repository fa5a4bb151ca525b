#include "app/views/pin-list.h"

#include "app/resources.h"
#include "base/error.h"
#include "scenario/difference.h"

enum { MOST_UNSCROLLED = 3, MOST_IN_A_TOOLTIP = 20, LONGEST_DIFFERENCE = 200 };

#define BSC_TYPE_PIN_ROW (bsc_pin_row_get_type())
G_DECLARE_FINAL_TYPE(BscPinRow, bsc_pin_row, BSC, PIN_ROW, GtkBox)

struct _BscPinRow {
  GtkBox parent_instance;
  GtkWidget *name, *difference, *use;
  BscScene *pinned;
  BscDocument *document;
  BscPlayback *playback;
};

G_DEFINE_FINAL_TYPE(BscPinRow, bsc_pin_row, GTK_TYPE_BOX)

static void rename_pin(BscPinRow *row) {
  if (!row->pinned)
    return;
  bsc_playback_rename_pin(row->playback, row->pinned,
                          gtk_editable_get_text(GTK_EDITABLE(row->name)));
  if (!g_str_equal(gtk_editable_get_text(GTK_EDITABLE(row->name)), row->pinned->name))
    gtk_editable_set_text(GTK_EDITABLE(row->name), row->pinned->name);
}

static void use_pin(BscPinRow *row) {
  bsc_document_replace(row->document, row->pinned->scenario, NULL);
}

static void unpin(BscPinRow *row) {
  bsc_playback_unpin(row->playback, row->pinned);
}

static void show_differences(BscPinRow *row) {
  g_autoptr(GPtrArray) lines =
      bsc_scenario_differences(row->pinned->scenario, bsc_document_get_scenario(row->document));
  g_autoptr(GString) text = g_string_new(NULL);
  for (guint i = 0; i < MIN(lines->len, MOST_IN_A_TOOLTIP); i++) {
    g_autofree char *line = g_utf8_substring(
        lines->pdata[i], 0, MIN(g_utf8_strlen(lines->pdata[i], -1), LONGEST_DIFFERENCE));
    g_string_append_printf(text, "%s%s", i > 0 ? "\n" : "", line);
  }
  g_string_append(text, lines->len > MOST_IN_A_TOOLTIP ? "\n…" : "");
  gtk_widget_set_tooltip_text(row->difference, lines->len ? text->str : NULL);
  g_string_replace(text, "\n", "; ", 0);
  gtk_label_set_text(GTK_LABEL(row->difference),
                     lines->len ? text->str : _("The same as the present scenario"));
  gtk_widget_set_sensitive(row->use, lines->len > 0);
}

static void dispose_row(GObject *object) {
  BscPinRow *row = BSC_PIN_ROW(object);
  g_clear_pointer(&row->pinned, bsc_scene_unref);
  G_OBJECT_CLASS(bsc_pin_row_parent_class)->dispose(object);
}

static void bsc_pin_row_class_init(BscPinRowClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = dispose_row;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "pin-row");
  gtk_widget_class_bind_template_child(widget, BscPinRow, name);
  gtk_widget_class_bind_template_child(widget, BscPinRow, difference);
  gtk_widget_class_bind_template_child(widget, BscPinRow, use);
  gtk_widget_class_bind_template_callback(widget, rename_pin);
  gtk_widget_class_bind_template_callback(widget, use_pin);
  gtk_widget_class_bind_template_callback(widget, unpin);
}

static void bsc_pin_row_init(BscPinRow *row) {
  gtk_widget_init_template(GTK_WIDGET(row));
}

/* It borrows the two from the view that holds it. */
struct _BscPinList {
  GtkBox parent_instance;
  GtkWidget *rows, *scroller;
  BscDocument *document;
  BscPlayback *playback;
};

G_DEFINE_FINAL_TYPE(BscPinList, bsc_pin_list, GTK_TYPE_BOX)

static void add_row(BscPinList *self, BscScene *pinned) {
  BscPinRow *row = g_object_new(BSC_TYPE_PIN_ROW, NULL);
  row->pinned = bsc_scene_ref(pinned);
  row->document = self->document;
  row->playback = self->playback;
  gtk_editable_set_text(GTK_EDITABLE(row->name), pinned->name);
  gtk_box_append(GTK_BOX(self->rows), GTK_WIDGET(row));
  show_differences(row);
}

/* Pins come only at the end, so a row that stays keeps its focus and what is typed in it. */
static void follow_pins(BscPinList *self) {
  GPtrArray *pins = bsc_playback_get_pins(self->playback);
  guint kept = 0;
  for (GtkWidget *child = gtk_widget_get_first_child(self->rows), *next; child; child = next) {
    next = gtk_widget_get_next_sibling(child);
    if (kept < pins->len && BSC_PIN_ROW(child)->pinned == pins->pdata[kept]) {
      kept++;
      continue;
    }
    g_clear_pointer(&BSC_PIN_ROW(child)->pinned, bsc_scene_unref);
    gtk_box_remove(GTK_BOX(self->rows), child);
  }
  for (; kept < pins->len; kept++)
    add_row(self, pins->pdata[kept]);
  /* A scrollbar is taller than a row or two. */
  g_object_set(self->scroller, "vscrollbar-policy",
               pins->len > MOST_UNSCROLLED ? GTK_POLICY_AUTOMATIC : GTK_POLICY_NEVER, NULL);
  gtk_widget_set_visible(GTK_WIDGET(self), pins->len > 0);
}

static void follow_scenario(BscPinList *self) {
  for (GtkWidget *child = gtk_widget_get_first_child(self->rows);
       child && gtk_widget_get_mapped(GTK_WIDGET(self)); child = gtk_widget_get_next_sibling(child))
    show_differences(BSC_PIN_ROW(child));
}

void bsc_pin_list_follow(BscPinList *self, BscDocument *document, BscPlayback *playback) {
  self->document = document;
  self->playback = playback;
  g_signal_connect_object(playback, "renewed", G_CALLBACK(follow_pins), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(document, "changed", G_CALLBACK(follow_scenario), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_after(self, "map", G_CALLBACK(follow_scenario), NULL);
  follow_pins(self);
}

static void bsc_pin_list_class_init(BscPinListClass *klass) {
  bsc_resources_set_template(GTK_WIDGET_CLASS(klass), "pin-list");
  gtk_widget_class_bind_template_child(GTK_WIDGET_CLASS(klass), BscPinList, rows);
  gtk_widget_class_bind_template_child(GTK_WIDGET_CLASS(klass), BscPinList, scroller);
}

static void bsc_pin_list_init(BscPinList *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}
