#include "app/help/window.h"

#include "app/help/manual.h"
#include "app/help/page.h"
#include "app/resources.h"
#include "app/toolkit/chooser.h"
#include "base/error.h"

#include <string.h>

typedef struct {
  int page;
  double scroll;
} Place;

struct _BscHelpWindow {
  AdwWindow parent;
  GtkListBox *contents;
  GtkEditable *search;
  GtkScrolledWindow *scroller;
  AdwClamp *clamp;
  char *folder;
  GPtrArray *pages;
  int shown;       /* the page, or -1 */
  GArray *history; /* Place */
  /* Where to go once the page is laid out: a widget on it, or else this far down. */
  GtkWidget *goal;
  double goal_scroll;
  guint tick;
};

G_DEFINE_FINAL_TYPE(BscHelpWindow, bsc_help_window, ADW_TYPE_WINDOW)

static const BscManualPage *page_at(const BscHelpWindow *self, int index) {
  return self->pages->pdata[index];
}

static GtkAdjustment *scrolling(const BscHelpWindow *self) {
  return gtk_scrolled_window_get_vadjustment(self->scroller);
}

static gboolean reach_goal(GtkWidget *widget, G_GNUC_UNUSED GdkFrameClock *clock,
                           G_GNUC_UNUSED gpointer data) {
  BscHelpWindow *self = BSC_HELP_WINDOW(widget);
  double y = self->goal_scroll;
  if (gtk_widget_get_height(adw_clamp_get_child(self->clamp)) == 0)
    return G_SOURCE_CONTINUE;
  if (self->goal)
    gtk_widget_translate_coordinates(self->goal, GTK_WIDGET(self->clamp), 0, -12, NULL, &y);
  gtk_adjustment_set_value(scrolling(self), y);
  self->tick = 0;
  return G_SOURCE_REMOVE;
}

static void aim_at(BscHelpWindow *self, GtkWidget *goal, double scroll) {
  self->goal = goal;
  self->goal_scroll = scroll;
  if (!self->tick)
    self->tick = gtk_widget_add_tick_callback(GTK_WIDGET(self), reach_goal, NULL, NULL);
}

static void list_labels(GtkWidget *widget, GPtrArray *labels) {
  if (GTK_IS_LABEL(widget))
    g_ptr_array_add(labels, widget);
  else
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
      list_labels(child, labels);
}

static GPtrArray *labels_of_page(const BscHelpWindow *self) {
  GPtrArray *labels = g_ptr_array_new();
  list_labels(adw_clamp_get_child(self->clamp), labels);
  return labels;
}

/* Marks the search's words wherever they stand, and goes to the first. */
static void mark_matches(BscHelpWindow *self) {
  const char *words = gtk_editable_get_text(self->search);
  g_autofree char *pattern = g_regex_escape_string(words, -1);
  g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_CASELESS, G_REGEX_MATCH_NOTEMPTY, NULL);
  g_autoptr(GPtrArray) labels = labels_of_page(self);
  GtkWidget *first = NULL;
  for (guint i = 0; regex && i < labels->len; i++) {
    g_autoptr(PangoAttrList) marks = NULL;
    g_autoptr(GMatchInfo) match = NULL;
    g_regex_match(regex, gtk_label_get_text(labels->pdata[i]), G_REGEX_MATCH_DEFAULT, &match);
    for (int from, to; g_match_info_matches(match) && g_match_info_fetch_pos(match, 0, &from, &to);
         g_match_info_next(match, NULL)) {
      PangoAttribute *const both[] = {pango_attr_background_new(0xf800, 0xe400, 0x5c00),
                                      pango_attr_foreground_new(0, 0, 0)};
      marks = marks ? marks : pango_attr_list_new();
      first = first ? first : labels->pdata[i];
      for (size_t k = 0; k < G_N_ELEMENTS(both); k++) {
        both[k]->start_index = (guint)from;
        both[k]->end_index = (guint)to;
        pango_attr_list_insert(marks, both[k]);
      }
    }
    if (marks || gtk_label_get_attributes(labels->pdata[i]))
      gtk_label_set_attributes(labels->pdata[i], marks);
  }
  if (first)
    aim_at(self, first, 0);
}

static gboolean on_link(GtkWidget *label, const char *target) {
  /* A page of the manual is ours to show, and an address on the web is the desktop's. */
  if (strstr(target, "://"))
    return FALSE;
  gtk_widget_activate_action(label, "help.follow", "s", target);
  return TRUE;
}

static void show_page(BscHelpWindow *self, int index) {
  if (index == self->shown)
    return;
  self->shown = index;
  gtk_list_box_select_row(self->contents, gtk_list_box_get_row_at_index(self->contents, index));
  adw_clamp_set_child(self->clamp, bsc_help_page_new(page_at(self, index)->text, self->folder));
  g_autoptr(GPtrArray) labels = labels_of_page(self);
  for (guint i = 0; i < labels->len; i++)
    g_signal_connect(labels->pdata[i], "activate-link", G_CALLBACK(on_link), NULL);
  aim_at(self, NULL, 0);
  mark_matches(self);
}

static void remember_place(BscHelpWindow *self) {
  const Place place = {self->shown, gtk_adjustment_get_value(scrolling(self))};
  g_array_append_val(self->history, place);
  gtk_widget_action_set_enabled(GTK_WIDGET(self), "help.back", TRUE);
}

typedef struct {
  BscHelpWindow *window;
  char *target;
} Link;

static void free_link(gpointer data) {
  Link *link = data;
  g_object_unref(link->window);
  g_free(link->target);
  g_free(link);
}

static gboolean follow_now(gpointer data) {
  const Link *link = data;
  BscHelpWindow *self = link->window;
  g_auto(GStrv) parts = g_strsplit(link->target, "#", 2);
  if (!gtk_widget_get_mapped(GTK_WIDGET(self)) || !parts[0])
    return G_SOURCE_REMOVE;
  remember_place(self);
  for (int i = 0; i < (int)self->pages->len; i++)
    if (g_str_equal(page_at(self, i)->name, parts[0]))
      show_page(self, i);
  g_autoptr(GPtrArray) labels = labels_of_page(self);
  for (guint i = labels->len; parts[1] && i-- > 0;)
    if (g_str_equal(gtk_widget_get_name(labels->pdata[i]), parts[1]))
      aim_at(self, labels->pdata[i], 0);
  return G_SOURCE_REMOVE;
}

/* Later, since the label that was clicked goes with its page. */
static void follow(GtkWidget *widget, G_GNUC_UNUSED const char *action, GVariant *target) {
  Link *link = g_new(Link, 1);
  *link = (Link){g_object_ref(BSC_HELP_WINDOW(widget)), g_variant_dup_string(target, NULL)};
  g_idle_add_full(G_PRIORITY_DEFAULT, follow_now, link, free_link);
}

static void go_back(GtkWidget *widget, G_GNUC_UNUSED const char *action,
                    G_GNUC_UNUSED GVariant *parameter) {
  BscHelpWindow *self = BSC_HELP_WINDOW(widget);
  const Place place = g_array_index(self->history, Place, self->history->len - 1);
  g_array_set_size(self->history, self->history->len - 1);
  gtk_widget_action_set_enabled(widget, "help.back", self->history->len > 0);
  show_page(self, place.page);
  aim_at(self, NULL, place.scroll);
}

static void on_row(BscHelpWindow *self, GtkListBoxRow *row) {
  if (gtk_list_box_row_get_index(row) != self->shown)
    remember_place(self);
  show_page(self, gtk_list_box_row_get_index(row));
}

static void on_search(BscHelpWindow *self) {
  g_autofree char *words = g_utf8_casefold(gtk_editable_get_text(self->search), -1);
  int best = -1;
  for (int i = 0; i < (int)self->pages->len; i++) {
    const gboolean found = strstr(page_at(self, i)->folded, words) != NULL;
    gtk_widget_set_visible(GTK_WIDGET(gtk_list_box_get_row_at_index(self->contents, i)), found);
    best = found && (best < 0 || i == self->shown) ? i : best;
  }
  if (best >= 0 && best != self->shown)
    show_page(self, best);
  else
    mark_matches(self);
}

static void finalize(GObject *object) {
  BscHelpWindow *self = BSC_HELP_WINDOW(object);
  g_free(self->folder);
  g_clear_pointer(&self->pages, g_ptr_array_unref);
  g_array_unref(self->history);
  G_OBJECT_CLASS(bsc_help_window_parent_class)->finalize(object);
}

static void bsc_help_window_class_init(BscHelpWindowClass *class) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  G_OBJECT_CLASS(class)->finalize = finalize;
  bsc_resources_set_template(widget, "help-window");
  gtk_widget_class_bind_template_child(widget, BscHelpWindow, contents);
  gtk_widget_class_bind_template_child(widget, BscHelpWindow, search);
  gtk_widget_class_bind_template_child(widget, BscHelpWindow, scroller);
  gtk_widget_class_bind_template_child(widget, BscHelpWindow, clamp);
  gtk_widget_class_bind_template_callback(widget, on_row);
  gtk_widget_class_bind_template_callback(widget, on_search);
  gtk_widget_class_bind_template_callback(widget, gtk_window_close);
  gtk_widget_class_install_action(widget, "help.follow", "s", follow);
  gtk_widget_class_install_action(widget, "help.back", NULL, go_back);
  gtk_widget_class_add_binding_action(widget, GDK_KEY_Escape, 0, "window.close", NULL);
  gtk_widget_class_add_binding_action(widget, GDK_KEY_Left, GDK_ALT_MASK, "help.back", NULL);
}

static void bsc_help_window_init(BscHelpWindow *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  self->shown = -1;
  self->history = g_array_new(FALSE, FALSE, sizeof(Place));
  gtk_widget_action_set_enabled(GTK_WIDGET(self), "help.back", FALSE);
}

static GtkWindow *find_open(GtkWindow *parent) {
  g_autoptr(GList) windows = gtk_window_list_toplevels();
  for (const GList *window = windows; window; window = window->next)
    if (BSC_IS_HELP_WINDOW(window->data) && gtk_window_get_transient_for(window->data) == parent)
      return window->data;
  return NULL;
}

void bsc_help_show(GtkWindow *parent) {
  if (find_open(parent)) {
    gtk_window_present(find_open(parent));
    return;
  }
  g_autofree char *folder = bsc_manual_find_folder();
  g_autoptr(GPtrArray) pages = folder ? bsc_manual_read(folder) : NULL;
  if (!pages || pages->len == 0) {
    bsc_show_error(GTK_WIDGET(parent), _("The Manual Is Not Installed"),
                   _("Its pages belong in share/doc/bayescope, beside the program’s folder."));
    return;
  }
  BscHelpWindow *self = g_object_new(BSC_TYPE_HELP_WINDOW, "transient-for", parent, NULL);
  self->folder = g_steal_pointer(&folder);
  self->pages = g_steal_pointer(&pages);
  for (int i = 0; i < (int)self->pages->len; i++)
    gtk_list_box_append(self->contents,
                        g_object_new(GTK_TYPE_LABEL, "label", page_at(self, i)->title, "xalign",
                                     0.F, "wrap", TRUE, "max-width-chars", 1, NULL));
  show_page(self, 0);
  gtk_widget_grab_focus(GTK_WIDGET(self->search));
  gtk_window_present(GTK_WINDOW(self));
}
