#include "app/window/window-private.h"

void bsc_window_show_about(BscWindow *self) {
  const char *authors[] = {"Konstantinos E. Tatsis", "Vasilis K. Dertimanis", "Eleni N. Chatzi",
                           NULL};
  g_autofree char *comments = g_strdup_printf(
      _("A workbench for sequential Bayesian inference on nonlinear structures.\n\n"
        "It implements the filters and the cases of Tatsis, Dertimanis and Chatzi, “%s”. Please "
        "cite that paper in work that uses them."),
      "Sequential Bayesian Inference for Uncertain Nonlinear Dynamic Systems: A Tutorial");
  GtkWidget *about = g_object_new(
      ADW_TYPE_ABOUT_WINDOW, "transient-for", self, "destroy-with-parent", TRUE, "application-name",
      "Bayescope", "application-icon", BSC_APPLICATION_ID, "version", BSC_VERSION, "developer-name",
      _("After the tutorial by Tatsis, Dertimanis and Chatzi"), "comments", comments,
      "license-type", GTK_LICENSE_GPL_3_0, NULL);
  adw_about_window_add_acknowledgement_section(ADW_ABOUT_WINDOW(about), _("The tutorial’s authors"),
                                               authors);
  gtk_window_present(GTK_WINDOW(about));
}
