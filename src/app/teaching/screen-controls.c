#include "app/teaching/screen-controls.h"

#include "base/error.h"
#include "settings/json.h"

#include <string.h>

static void collect(GtkWidget *widget, GType type, gboolean shown, GPtrArray *found) {
  if (shown && !gtk_widget_get_visible(widget))
    return;
  if (G_TYPE_CHECK_INSTANCE_TYPE(widget, type))
    g_ptr_array_add(found, widget);
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    collect(child, type, shown, found);
}

GPtrArray *bsc_screen_find(BscView *view, GType type, gboolean shown) {
  GPtrArray *found = g_ptr_array_new();
  collect(GTK_WIDGET(view), type, shown, found);
  return found;
}

/* NULL for a widget that is no mode's button. */
static const char *mode_of(GtkWidget *button) {
  if (!GTK_IS_TOGGLE_BUTTON(button))
    return NULL;
  GVariant *target = gtk_actionable_get_action_target_value(GTK_ACTIONABLE(button));
  if (target && g_variant_is_of_type(target, G_VARIANT_TYPE_STRING))
    return g_variant_get_string(target, NULL);
  const char *name = gtk_widget_get_name(button);
  return g_str_equal(name, G_OBJECT_TYPE_NAME(button)) ? NULL : name;
}

static GtkWidget *first_mode_button(BscView *view) {
  g_autoptr(GPtrArray) buttons = bsc_screen_find(view, GTK_TYPE_TOGGLE_BUTTON, FALSE);
  for (guint i = 0; i < buttons->len; i++)
    if (mode_of(buttons->pdata[i]))
      return buttons->pdata[i];
  return NULL;
}

GStrv bsc_screen_list_modes(BscView *view) {
  g_autoptr(GStrvBuilder) names = g_strv_builder_new();
  for (GtkWidget *button = first_mode_button(view); button;
       button = gtk_widget_get_next_sibling(button))
    g_strv_builder_add(names, mode_of(button) ? mode_of(button) : "?");
  return g_strv_builder_end(names);
}

/* "filter" for "filter_choice". */
static char *name_of(GtkWidget *control) {
  const char *id = gtk_buildable_get_buildable_id(GTK_BUILDABLE(control));
  return id && g_str_has_suffix(id, "_choice") ? g_strndup(id, strlen(id) - strlen("_choice"))
                                               : g_strdup(id);
}

static gboolean is_field(GtkWidget *widget) {
  return gtk_widget_has_css_class(widget, "saved");
}

static GtkEditable *editable_of(GtkWidget *field) {
  return GTK_EDITABLE(GTK_IS_COMBO_BOX(field) ? gtk_combo_box_get_child(GTK_COMBO_BOX(field))
                                              : field);
}

/* A box of check buttons is a digit for each: "1011". */
static char *read_field(GtkWidget *field) {
  if (!GTK_IS_BOX(field))
    return g_strdup(gtk_editable_get_text(editable_of(field)));
  GString *digits = g_string_new(NULL);
  for (GtkWidget *check = gtk_widget_get_first_child(field); check;
       check = gtk_widget_get_next_sibling(check))
    g_string_append_c(digits, gtk_check_button_get_active(GTK_CHECK_BUTTON(check)) ? '1' : '0');
  return g_string_free(digits, FALSE);
}

static void set_field(GtkWidget *field, const char *text) {
  if (GTK_IS_BOX(field)) {
    for (GtkWidget *check = gtk_widget_get_first_child(field); check && *text;
         check = gtk_widget_get_next_sibling(check))
      gtk_check_button_set_active(GTK_CHECK_BUTTON(check), *text++ == '1');
    return;
  }
  gtk_editable_set_text(editable_of(field), text);
  if (GTK_IS_SPIN_BUTTON(field))
    gtk_spin_button_update(GTK_SPIN_BUTTON(field));
}

static void read_choice(BscViewChoice *choice, const char *name, JsonNode *screen) {
  GtkDropDown *drop_down = bsc_view_choice_get_drop_down(choice);
  GtkStringObject *item = gtk_drop_down_get_selected_item(drop_down);
  if (!item)
    return;
  g_autofree char *plain = bsc_label_plain(gtk_string_object_get_string(item));
  bsc_json_set(screen, BSC_KEY("choices.%s.item", name), bsc_json_text(plain), NULL);
  bsc_json_set(screen, BSC_KEY("choices.%s.place", name),
               bsc_json_number(gtk_drop_down_get_selected(drop_down) + 1), NULL);
}

void bsc_screen_read_controls(BscView *view, JsonNode *screen) {
  g_autoptr(GPtrArray) widgets = bsc_screen_find(view, GTK_TYPE_WIDGET, TRUE);
  for (GtkWidget *button = first_mode_button(view); button;
       button = gtk_widget_get_next_sibling(button))
    if (mode_of(button) && *mode_of(button) &&
        gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(button)))
      bsc_json_set(screen, "mode", bsc_json_text(mode_of(button)), NULL);
  for (guint i = 0; i < widgets->len; i++) {
    GtkWidget *widget = widgets->pdata[i];
    g_autofree char *name = name_of(widget);
    g_autofree char *text = is_field(widget) ? read_field(widget) : NULL;
    if (name && BSC_IS_VIEW_CHOICE(widget))
      read_choice(BSC_VIEW_CHOICE(widget), name, screen);
    else if (name && text)
      bsc_json_set(screen, BSC_KEY("fields.%s", name), bsc_json_text(text), NULL);
  }
}

static void set_mode(BscView *view, const char *mode) {
  for (GtkWidget *button = first_mode_button(view); button;
       button = gtk_widget_get_next_sibling(button)) {
    if (g_strcmp0(mode_of(button), mode) != 0)
      continue;
    const char *action = gtk_actionable_get_action_name(GTK_ACTIONABLE(button));
    if (action)
      gtk_widget_activate_action(button, action, "s", mode);
    else
      gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(button), TRUE);
  }
}

static BscValue value_for(BscValue screen, const char *kind, GtkWidget *control) {
  g_autofree char *name = name_of(control);
  return bsc_value_member(bsc_value_at(screen, kind), name ? name : "");
}

void bsc_screen_set_fields(BscView *view, BscValue screen) {
  g_autoptr(GPtrArray) fields = bsc_screen_find(view, GTK_TYPE_WIDGET, FALSE);
  /* Setting a field may destroy other widgets, such as the rows of a table. */
  for (guint i = fields->len; i-- > 0;)
    if (!is_field(fields->pdata[i]))
      g_ptr_array_remove_index(fields, i);
  for (guint i = 0; i < fields->len; i++) {
    const BscValue value = value_for(screen, "fields", fields->pdata[i]);
    if (value.node)
      set_field(fields->pdata[i], bsc_value_text(value, ""));
  }
}

void bsc_screen_set_controls(BscView *view, BscValue screen) {
  if (bsc_value_is_set(screen, "mode"))
    set_mode(view, bsc_value_text(screen, "mode"));
  g_autoptr(GPtrArray) choices = bsc_screen_find(view, BSC_TYPE_VIEW_CHOICE, FALSE);
  for (guint i = 0; i < choices->len; i++) {
    const BscValue value = value_for(screen, "choices", choices->pdata[i]);
    if (value.node)
      bsc_view_choice_request(choices->pdata[i], bsc_value_text(value, "item"),
                              bsc_value_size(value, "place") - 1);
  }
  bsc_screen_set_fields(view, screen);
  bsc_view_rebuild(view);
}
