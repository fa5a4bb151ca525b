#include "app/panels/form.h"

#include "app/panels/row.h"
#include "app/scenario-job.h"
#include "base/error.h"
#include "settings/json.h"

#include <string.h>

struct _BscForm {
  GtkBox parent;
  BscDocument *document;
  BscDescribe *describe;
  gpointer data;
  BscControlHost host;
  JsonNode *draft;
  char *draft_fault;
  BscJob *making;      /* the draft's scenario, if that is too slow for the main thread */
  GHashTable *widgets; /* the cards and rows, by a key that is unique in the form */
  GHashTable *open;    /* whether each group that has been seen is open */
  guint refresh;
  /* While describing. */
  GHashTable *stale;
  GPtrArray *strings;
  GtkWidget *last_card, *card, *last_row;
  const char *card_key;
  size_t depth;
};

G_DEFINE_FINAL_TYPE(BscForm, bsc_form, GTK_TYPE_BOX)

const BscScenario *bsc_form_scenario(BscForm *self) {
  return bsc_document_get_scenario(self->document);
}

BscValue bsc_form_value(BscForm *self, const char *path) {
  BscValue root = bsc_scenario_root(bsc_form_scenario(self));
  root.node = self->draft ? self->draft : root.node;
  return bsc_value_at(root, path);
}

const char *bsc_form_take(BscForm *self, char *text) {
  g_ptr_array_add(self->strings, text);
  return text;
}

/* The widget that had this key the last time, or NULL. */
static GtkWidget *reclaim(BscForm *self, const char *key) {
  GtkWidget *widget = g_hash_table_lookup(self->stale, key);
  g_hash_table_remove(self->stale, key);
  return widget;
}

static void place(BscForm *self, const char *key, GtkWidget *widget, GtkWidget *box,
                  GtkWidget **last) {
  g_return_if_fail(!g_hash_table_contains(self->widgets, key));
  g_hash_table_insert(self->widgets, g_strdup(key), widget);
  if (!gtk_widget_get_parent(widget))
    gtk_box_insert_child_after(GTK_BOX(box), widget, *last);
  else if (gtk_widget_get_prev_sibling(widget) != *last)
    gtk_box_reorder_child_after(GTK_BOX(box), widget, *last);
  *last = widget;
}

void bsc_form_card(BscForm *self, const char *key) {
  self->card_key = bsc_form_printf(self, "card %s", key);
  self->card = NULL;
}

/* A card is made with its first row, so that none is ever empty. */
static void ensure_card(BscForm *self) {
  if (self->card)
    return;
  self->card = reclaim(self, self->card_key);
  if (!self->card) {
    self->card = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    gtk_widget_add_css_class(self->card, "card");
    gtk_widget_set_overflow(self->card, GTK_OVERFLOW_HIDDEN);
  }
  place(self, self->card_key, self->card, GTK_WIDGET(self), &self->last_card);
  self->last_row = NULL;
}

static gboolean add_row(BscForm *self, BscRow row) {
  const gboolean in_card = row.style != BSC_ROW_PANEL && row.style != BSC_ROW_HEADING;
  row.key = row.key ? row.key : row.controls[0].target;
  if ((row.style == BSC_ROW_PANEL || row.style == BSC_ROW_GROUP) &&
      !g_hash_table_contains(self->open, row.key))
    g_hash_table_insert(self->open, g_strdup(row.key), GINT_TO_POINTER(row.starts_open));
  const gboolean open = g_hash_table_lookup(self->open, row.key) != NULL;
  const char *key =
      bsc_form_printf(self, "%s %s %d %d %d %d", in_card ? self->card_key : "", row.key, row.style,
                      row.controls[0].kind, row.controls[1].kind, row.controls[2].kind);
  GtkWidget *widget = reclaim(self, key);
  if (!widget) {
    widget = bsc_form_row_new(&self->host, &row);
    g_signal_connect_swapped(widget, "toggled", G_CALLBACK(bsc_form_set_open), self);
  }
  if (in_card) {
    ensure_card(self);
    place(self, key, widget, self->card, &self->last_row);
  } else {
    place(self, key, widget, GTK_WIDGET(self), &self->last_card);
    bsc_form_card(self, bsc_form_printf(self, "below %s", row.key));
  }
  bsc_form_row_update(BSC_FORM_ROW(widget), &row, self->depth, open);
  return open;
}

void bsc_form_row(BscForm *self, BscRow row) {
  add_row(self, row);
}

gboolean bsc_form_panel(BscForm *self, BscRow row) {
  row.style = BSC_ROW_PANEL;
  return add_row(self, row);
}

gboolean bsc_form_open(BscForm *self, BscRow row) {
  row.style = BSC_ROW_GROUP;
  const gboolean open = add_row(self, row);
  self->depth += open != FALSE;
  return open;
}

void bsc_form_indent(BscForm *self) {
  self->depth++;
}

void bsc_form_close(BscForm *self) {
  self->depth--;
}

static GtkWidget *focus_of(BscForm *self) {
  GtkRoot *root = gtk_widget_get_root(GTK_WIDGET(self));
  GtkWidget *focus = root ? gtk_root_get_focus(root) : NULL;
  return focus && gtk_widget_is_ancestor(focus, GTK_WIDGET(self)) ? focus : NULL;
}

static gboolean revert_fields(GtkWidget *widget) {
  if (BSC_IS_FORM_CONTROL(widget))
    return bsc_control_revert(BSC_FORM_CONTROL(widget));
  gboolean any = FALSE;
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    any |= revert_fields(child);
  return any;
}

/* Left to itself, GTK would hand the focus to the window's first widget and scroll there. */
static void remove_stale(BscForm *self) {
  GList *widgets = g_hash_table_get_values(self->stale);
  for (const GList *item = widgets; item; item = item->next)
    g_object_ref(item->data);
  for (const GList *item = widgets; item; item = item->next) {
    GtkWidget *widget = item->data, *parent = gtk_widget_get_parent(widget);
    GtkWidget *focus = focus_of(self);
    revert_fields(widget);
    if (focus && gtk_widget_is_ancestor(focus, widget))
      gtk_root_set_focus(gtk_widget_get_root(widget), NULL);
    if (parent)
      gtk_box_remove(GTK_BOX(parent), widget);
  }
  g_list_free_full(widgets, g_object_unref);
}

static void refresh(gpointer data) {
  BscForm *self = data;
  self->refresh = 0;
  self->stale = self->widgets;
  self->widgets = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_ptr_array_set_size(self->strings, 0);
  self->last_card = NULL;
  bsc_form_card(self, "");
  self->describe(self, self->data);
  remove_stale(self);
  g_clear_pointer(&self->stale, g_hash_table_unref);
}

/* Later, since the widget that made the edit may be among those to go; but before the frame. */
void bsc_form_queue_refresh(BscForm *self) {
  if (self->refresh || !self->document)
    return;
  self->refresh = g_idle_add_once(refresh, self);
  g_source_set_priority(g_main_context_find_source_by_id(NULL, self->refresh), G_PRIORITY_HIGH);
}

static GtkWidget *find_row(GtkWidget *widget, const char *key) {
  if (BSC_IS_FORM_ROW(widget))
    return g_str_equal(bsc_form_row_get_key(BSC_FORM_ROW(widget)), key) ? widget : NULL;
  GtkWidget *found = NULL;
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
       child = gtk_widget_get_next_sibling(child))
    found = find_row(child, key);
  return found;
}

GtkWidget *bsc_form_find_row(BscForm *self, const char *key) {
  if (self->refresh) {
    g_source_remove(self->refresh);
    refresh(self);
  }
  return find_row(GTK_WIDGET(self), key);
}

void bsc_form_set_open(BscForm *self, const char *key, gboolean open) {
  g_hash_table_insert(self->open, g_strdup(key), GINT_TO_POINTER(open));
  bsc_form_queue_refresh(self);
}

/* When an item leaves a list, the groups of those after it stay open or closed as they were. */
static void shift_groups(BscForm *self, const char *item) {
  const char *dot = strrchr(item, '.');
  guint64 removed = 0;
  if (!dot || !g_ascii_string_to_unsigned(dot + 1, 10, 0, G_MAXUINT, &removed, NULL))
    return;
  const int length = (int)(dot + 1 - item);
  g_autoptr(GHashTable) old = self->open;
  self->open = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GList) keys = g_hash_table_get_keys(old);
  for (const GList *link = keys; link; link = link->next) {
    const char *key = link->data;
    gpointer open = g_hash_table_lookup(old, key);
    char *rest = NULL;
    const guint64 index =
        strncmp(key, item, (size_t)length) == 0 ? g_ascii_strtoull(key + length, &rest, 10) : 0;
    if (!rest || index < removed)
      g_hash_table_insert(self->open, g_strdup(key), open);
    else if (index > removed)
      g_hash_table_insert(self->open,
                          g_strdup_printf("%.*s%u%s", length, key, (guint)index - 1, rest), open);
  }
}

static void drop_draft(BscForm *self) {
  g_clear_pointer(&self->making, bsc_job_free);
  g_clear_pointer(&self->draft, json_node_unref);
  g_clear_pointer(&self->draft_fault, g_free);
  bsc_form_queue_refresh(self);
}

static gboolean is_about(const GError *error, const char *path) {
  return g_strcmp0(bsc_error_key(error), path) == 0;
}

/* With its states counted, the draft can let go of those that the model has lost. */
static BscScenario *make_again(BscForm *self, GError **error) {
  const BscChange change = {self->draft, bsc_form_scenario(self), "model"};
  bsc_edit_follow_signals(&change);
  return bsc_scenario_new_until(bsc_json_copy(self->draft), bsc_scenario_folder(change.before),
                                &bsc_stop_at_once, error);
}

static void on_made(gpointer owner, gpointer made, const GError *error) {
  BscForm *self = owner;
  g_autoptr(GError) fault = NULL;
  g_autoptr(BscScenario) scenario = made ? made : make_again(self, &fault);
  if (scenario) {
    drop_draft(self);
    bsc_document_replace(self->document, scenario, NULL);
    return;
  }
  g_clear_pointer(&self->making, bsc_job_free);
  g_free(self->draft_fault);
  self->draft_fault = g_strdup((bsc_error_is_stop(fault) ? error : fault)->message);
  bsc_form_queue_refresh(self);
}

static gboolean apply(BscForm *self, const BscControl *control, JsonNode *value,
                      const char *merge_key, GError **error) {
  g_autoptr(JsonNode) owned = value;
  g_autoptr(JsonNode) document = bsc_json_copy(bsc_form_value(self, "").node);
  const BscChange change = {document, bsc_form_scenario(self), control->target, owned};
  bsc_form_queue_refresh(self);
  if (!bsc_edit_apply(control->edit ? control->edit : bsc_edit_set, &change, error))
    return FALSE;
  g_autoptr(GError) fault = NULL;
  const char *folder = bsc_scenario_folder(change.before);
  g_autoptr(BscScenario) scenario =
      bsc_scenario_new_until(bsc_json_copy(document), folder, &bsc_stop_at_once, &fault);
  const gboolean slow = bsc_error_is_stop(fault);
  if (!scenario && !slow &&
      (!(control->drafts || self->draft) || is_about(fault, control->target))) {
    g_propagate_error(error, g_steal_pointer(&fault));
    return FALSE;
  }
  if (control->edit == bsc_edit_remove || control->edit == bsc_edit_remove_mass)
    shift_groups(self, control->target);
  if (control->edit == bsc_edit_add_key)
    bsc_form_set_open(
        self, bsc_form_printf(self, "%s.%s", control->target, json_node_get_string(owned)), TRUE);
  if (control->opens)
    bsc_form_set_open(self, control->opens, TRUE);
  drop_draft(self);
  if (scenario) {
    bsc_document_replace(self->document, scenario, merge_key);
  } else {
    self->draft = g_steal_pointer(&document);
    self->draft_fault = g_strdup(slow ? _("Finding the structure’s modes…") : fault->message);
    if (slow)
      self->making = bsc_scenario_job_new(bsc_json_copy(self->draft), folder, on_made, self);
  }
  return TRUE;
}

gboolean bsc_form_commit(BscForm *self) {
  GtkWidget *focus = focus_of(self);
  GtkWidget *control = focus ? gtk_widget_get_ancestor(focus, BSC_TYPE_FORM_CONTROL) : NULL;
  return !control || bsc_control_commit(BSC_FORM_CONTROL(control));
}

gboolean bsc_form_discard(BscForm *self) {
  if (revert_fields(GTK_WIDGET(self)))
    return TRUE;
  const gboolean had_draft = self->draft != NULL;
  drop_draft(self);
  return had_draft;
}

const char *bsc_form_draft_fault(BscForm *self) {
  return self->draft_fault;
}

static void on_loaded(BscForm *self) {
  revert_fields(GTK_WIDGET(self));
}

static void dispose(GObject *object) {
  BscForm *self = BSC_FORM(object);
  g_clear_pointer(&self->making, bsc_job_free);
  g_clear_object(&self->document);
  g_clear_handle_id(&self->refresh, g_source_remove);
  G_OBJECT_CLASS(bsc_form_parent_class)->dispose(object);
}

static void finalize(GObject *object) {
  BscForm *self = BSC_FORM(object);
  drop_draft(self);
  g_hash_table_unref(self->widgets);
  g_hash_table_unref(self->open);
  g_ptr_array_unref(self->strings);
  G_OBJECT_CLASS(bsc_form_parent_class)->finalize(object);
}

static void bsc_form_class_init(BscFormClass *class) {
  G_OBJECT_CLASS(class)->dispose = dispose;
  G_OBJECT_CLASS(class)->finalize = finalize;
  gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "form");
}

static void bsc_form_init(BscForm *self) {
  self->host = (BscControlHost){self, apply, bsc_form_scenario};
  self->widgets = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  self->open = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  self->strings = g_ptr_array_new_with_free_func(g_free);
}

GtkWidget *bsc_form_new(BscDocument *document, BscDescribe *describe, gpointer data) {
  BscForm *self = g_object_new(BSC_TYPE_FORM, "orientation", GTK_ORIENTATION_VERTICAL, NULL);
  self->document = g_object_ref(document);
  self->describe = describe;
  self->data = data;
  g_signal_connect_object(document, "loaded", G_CALLBACK(on_loaded), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(document, "changed", G_CALLBACK(drop_draft), self, G_CONNECT_SWAPPED);
  bsc_form_queue_refresh(self);
  return GTK_WIDGET(self);
}
