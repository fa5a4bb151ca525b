#include "app/toolkit/dialog.h"

static gboolean keeps_enter(GtkWidget *focus) {
  if (!focus || !gtk_widget_get_mapped(focus))
    return FALSE;
  return GTK_IS_TEXT_VIEW(focus) || gtk_widget_get_ancestor(focus, GTK_TYPE_POPOVER) ||
         (GTK_IS_BUTTON(focus) && !GTK_IS_TOGGLE_BUTTON(focus));
}

static gboolean on_enter(GtkWidget *dialog, G_GNUC_UNUSED GVariant *arguments,
                         G_GNUC_UNUSED gpointer data) {
  GtkWidget *focus = gtk_window_get_focus(GTK_WINDOW(dialog));
  GtkWidget *button = gtk_window_get_default_widget(GTK_WINDOW(dialog));
  if (keeps_enter(focus) || !button || !gtk_widget_is_sensitive(button))
    return FALSE;
  GtkWidget *spin = focus ? gtk_widget_get_ancestor(focus, GTK_TYPE_SPIN_BUTTON) : NULL;
  if (spin)
    gtk_spin_button_update(GTK_SPIN_BUTTON(spin));
  g_signal_emit_by_name(button, "clicked");
  return TRUE;
}

static GtkWidget *find_suggested(GtkWidget *widget) {
  GtkWidget *found = gtk_widget_has_css_class(widget, "suggested-action") ? widget : NULL;
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
       child = gtk_widget_get_next_sibling(child))
    found = find_suggested(child);
  return found;
}

void bsc_dialog_take_enter(GtkWindow *dialog, GtkWidget *default_widget) {
  default_widget = default_widget ? default_widget : find_suggested(GTK_WIDGET(dialog));
  GtkEventController *keys = gtk_shortcut_controller_new();
  gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
  gtk_shortcut_controller_add_shortcut(
      GTK_SHORTCUT_CONTROLLER(keys),
      gtk_shortcut_new(gtk_shortcut_trigger_parse_string("Return|KP_Enter"),
                       gtk_callback_action_new(on_enter, NULL, NULL)));
  gtk_widget_add_controller(GTK_WIDGET(dialog), keys);
  gtk_window_set_default_widget(dialog, default_widget);
  gtk_window_set_focus(dialog, default_widget);
}
