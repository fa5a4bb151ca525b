#include "app/views/choice.h"

#include "app/resources.h"
#include "app/toolkit/drop-down.h"
#include "app/toolkit/widgets.h"
#include "figures/symbol.h"

struct _BscViewChoice {
  GtkBox parent_instance;
  GtkLabel *caption;
  GtkDropDown *drop_down;
  char *chosen, *requested;
  size_t requested_place;
  gboolean offering; /* the selection is changing, but not by the user's hand */
};

G_DEFINE_FINAL_TYPE(BscViewChoice, bsc_view_choice, GTK_TYPE_BOX)

enum { PROP_LABEL = 1 };

static guint chosen_signal;

static void make_item(G_GNUC_UNUSED GtkListItemFactory *factory, GtkListItem *item) {
  gtk_list_item_set_child(item, g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, NULL));
}

/* It gives way where a row of controls would otherwise widen the window. */
static void make_button_item(GtkListItemFactory *factory, GtkListItem *item) {
  make_item(factory, item);
  gtk_label_set_ellipsize(GTK_LABEL(gtk_list_item_get_child(item)), PANGO_ELLIPSIZE_END);
}

static void show_item(G_GNUC_UNUSED GtkListItemFactory *factory, GtkListItem *item) {
  g_autofree char *markup =
      bsc_label_markup(gtk_string_object_get_string(gtk_list_item_get_item(item)));
  gtk_label_set_markup(GTK_LABEL(gtk_list_item_get_child(item)), markup);
}

static size_t find_requested(const BscViewChoice *self, const char *const *items, size_t fallback) {
  size_t count = 0;
  for (; self->requested && items[count]; count++) {
    g_autofree char *plain = bsc_label_plain(items[count]);
    if (g_str_equal(plain, self->requested))
      return count;
  }
  return self->requested_place < count ? self->requested_place : fallback;
}

size_t bsc_view_choice_offer(BscViewChoice *self, const char *const *items, size_t fallback) {
  static const char *const none[] = {NULL};
  items = items ? items : none; /* as an empty GPtrArray has it */
  GtkStringList *list = GTK_STRING_LIST(gtk_drop_down_get_model(self->drop_down));
  const guint had = g_list_model_get_n_items(G_LIST_MODEL(list));
  gboolean same = had == g_strv_length((char **)items);
  size_t selected = find_requested(self, items, fallback);
  for (guint i = 0; items[i]; i++) {
    same = same && g_str_equal(items[i], gtk_string_list_get_string(list, i));
    selected = g_strcmp0(items[i], self->chosen) == 0 ? i : selected;
  }
  self->offering = TRUE;
  if (!same)
    gtk_string_list_splice(list, 0, had, items);
  gtk_drop_down_set_selected(self->drop_down, (guint)selected);
  self->offering = FALSE;
  return selected;
}

size_t bsc_view_choice_offer_filters(BscViewChoice *self, const BscScene *scene) {
  const char *items[BSC_MAX_FILTERS + 1] = {0};
  size_t first_shown = 0;
  for (size_t i = scene->n_tracks; i-- > 0;) {
    items[i] = bsc_filter_label(scene->scenario, i);
    first_shown = scene->tracks[i].hidden ? first_shown : i;
  }
  gtk_widget_set_visible(GTK_WIDGET(self), scene->n_tracks > 1);
  return bsc_view_choice_offer(self, items, first_shown);
}

void bsc_view_choice_prefer(BscViewChoice *self, const char *item) {
  g_free(self->chosen);
  self->chosen = g_strdup(item);
  g_clear_pointer(&self->requested, g_free);
}

void bsc_view_choice_request(BscViewChoice *self, const char *plain, size_t place) {
  bsc_view_choice_prefer(self, NULL);
  self->requested = g_strdup(plain);
  self->requested_place = place;
}

GtkDropDown *bsc_view_choice_get_drop_down(BscViewChoice *self) {
  return self->drop_down;
}

static void on_selected(BscViewChoice *self) {
  GtkStringObject *item = gtk_drop_down_get_selected_item(self->drop_down);
  if (!item || self->offering)
    return;
  bsc_view_choice_prefer(self, gtk_string_object_get_string(item));
  g_signal_emit(self, chosen_signal, 0);
}

static void set_property(GObject *object, G_GNUC_UNUSED guint id, const GValue *label,
                         G_GNUC_UNUSED GParamSpec *property) {
  BscViewChoice *self = BSC_VIEW_CHOICE(object);
  gtk_label_set_text(self->caption, g_value_get_string(label));
  bsc_set_accessible_name(GTK_WIDGET(self->drop_down), g_value_get_string(label));
}

static void finalize(GObject *object) {
  g_free(BSC_VIEW_CHOICE(object)->chosen);
  g_free(BSC_VIEW_CHOICE(object)->requested);
  G_OBJECT_CLASS(bsc_view_choice_parent_class)->finalize(object);
}

static void bsc_view_choice_class_init(BscViewChoiceClass *klass) {
  GObjectClass *object = G_OBJECT_CLASS(klass);
  object->set_property = set_property;
  object->finalize = finalize;
  g_object_class_install_property(object, PROP_LABEL,
                                  g_param_spec_string("label", NULL, NULL, "", G_PARAM_WRITABLE));
  chosen_signal = g_signal_new("chosen", BSC_TYPE_VIEW_CHOICE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                               NULL, G_TYPE_NONE, 0);
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "view-choice");
  gtk_widget_class_bind_template_child(widget, BscViewChoice, caption);
  gtk_widget_class_bind_template_child(widget, BscViewChoice, drop_down);
  gtk_widget_class_bind_template_callback(widget, make_item);
  gtk_widget_class_bind_template_callback(widget, make_button_item);
  gtk_widget_class_bind_template_callback(widget, show_item);
  gtk_widget_class_bind_template_callback(widget, on_selected);
}

static void bsc_view_choice_init(BscViewChoice *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  bsc_drop_down_mend(self->drop_down);
}
