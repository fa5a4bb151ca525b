/* The offer to restore what a killed window left unsaved. */
#include "app/window/window-private.h"

static void on_answer(GObject *dialog, const char *response, BscWindow *self) {
  BscLeftCopy *left = g_object_get_data(dialog, "left");
  if (g_str_equal(response, "restore"))
    bsc_recovery_restore(self->recovery, left);
  else if (g_str_equal(response, "discard"))
    bsc_left_copy_discard(left);
  g_object_set_data(dialog, "left", NULL);
}

void bsc_window_offer_recovery(BscWindow *self) {
  BscLeftCopy *left = bsc_left_copy_find();
  if (!left)
    return;
  g_autoptr(BscDocument) document = bsc_document_new(bsc_left_copy_get_scenario(left));
  g_autofree char *title = bsc_document_title(document);
  AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(
      adw_message_dialog_new(GTK_WINDOW(self), _("Restore Unsaved Changes?"), NULL));
  adw_message_dialog_format_body(
      dialog, _("Bayescope was stopped before the changes to “%s” were saved."), title);
  adw_message_dialog_add_responses(dialog, "later", _("_Later"), "discard", _("_Discard"),
                                   "restore", _("_Restore"), NULL);
  adw_message_dialog_set_response_appearance(dialog, "discard", ADW_RESPONSE_DESTRUCTIVE);
  adw_message_dialog_set_response_appearance(dialog, "restore", ADW_RESPONSE_SUGGESTED);
  adw_message_dialog_set_default_response(dialog, "restore");
  adw_message_dialog_set_close_response(dialog, "later");
  g_object_set_data_full(G_OBJECT(dialog), "left", left, (GDestroyNotify)bsc_left_copy_free);
  g_signal_connect_object(dialog, "response", G_CALLBACK(on_answer), self, 0);
  gtk_window_present(GTK_WINDOW(dialog));
}
