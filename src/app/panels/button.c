/* A button that edits at once, or after a choice from its options or of a file. */
#include "app/panels/controls.h"

#include "app/panels/option-list.h"
#include "app/toolkit/chooser.h"
#include "base/error.h"
#include "settings/json.h"

struct _BscFormButton {
  BscFormControl parent_instance;
  GtkLabel *label; /* if it has an icon beside its text */
};

G_DEFINE_FINAL_TYPE(BscFormButton, bsc_form_button, BSC_TYPE_FORM_CONTROL)

static void on_clicked(BscFormControl *self) {
  const char *action = bsc_control_get(self)->action;
  if (action)
    gtk_widget_activate_action(GTK_WIDGET(self), action, NULL);
  else
    bsc_control_submit(self, bsc_json_boolean(!bsc_control_get(self)->active), NULL);
}

static void on_file_chosen(gpointer self, const char *const *paths,
                           G_GNUC_UNUSED GtkFileChooser *chooser) {
  if (paths[0])
    bsc_control_submit(self, bsc_json_text(paths[0]), NULL);
}

static void choose_file(BscFormControl *self) {
  GtkWidget *widget = GTK_WIDGET(self);
  const char *action = bsc_control_get(self)->action;
  if (!action || !gtk_widget_activate_action(widget, action, NULL))
    bsc_chooser_show(bsc_chooser_to_open(widget, _("Choose a Record"), on_file_chosen, self),
                     bsc_scenario_folder(bsc_control_scenario(self)));
}

static void on_chosen(BscFormControl *self, const char *id) {
  if (g_strcmp0(id, bsc_control_get(self)->id) != 0)
    bsc_control_submit(self, bsc_json_text(id), NULL);
}

static void make_list(GtkMenuButton *button, gpointer self) {
  GtkWidget *list = bsc_option_list_new(bsc_control_list_options(self), bsc_control_get(self)->id);
  g_signal_connect_swapped(list, "chosen", G_CALLBACK(on_chosen), self);
  gtk_menu_button_set_popover(button, list);
}

/* A button that shows the control's text, and an icon before or after it. */
static GtkWidget *new_text_button(BscFormButton *self, const BscControl *control,
                                  const char *icon) {
  const gboolean adds = control->kind == BSC_CONTROL_ADD;
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "use-markup", TRUE, "xalign", 0.F, "hexpand",
                                  !adds, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
  gtk_box_append(GTK_BOX(box), label);
  gtk_box_insert_child_after(GTK_BOX(box), gtk_image_new_from_icon_name(icon), adds ? NULL : label);
  gtk_widget_set_halign(box, adds ? GTK_ALIGN_CENTER : GTK_ALIGN_FILL);
  GtkWidget *button = g_object_new(control->options ? GTK_TYPE_MENU_BUTTON : GTK_TYPE_BUTTON,
                                   "child", box, "has-frame", !adds, NULL);
  /* A menu button centres its child in a box of its own. */
  if (control->options)
    gtk_widget_set_halign(gtk_widget_get_parent(box), adds ? GTK_ALIGN_CENTER : GTK_ALIGN_FILL);
  gtk_widget_add_css_class(button, adds ? "add" : "choice");
  self->label = GTK_LABEL(label);
  if (control->options)
    gtk_menu_button_set_create_popup_func(GTK_MENU_BUTTON(button), make_list, self, NULL);
  else
    g_signal_connect_swapped(button, "clicked",
                             adds ? G_CALLBACK(on_clicked) : G_CALLBACK(choose_file), self);
  return button;
}

static GtkWidget *new_button(BscFormButton *self, const BscControl *control) {
  if (control->kind == BSC_CONTROL_CHOICE)
    return new_text_button(self, control, "pan-down-symbolic");
  if (control->kind == BSC_CONTROL_ADD)
    return new_text_button(self, control, "list-add-symbolic");
  if (control->kind == BSC_CONTROL_FILE)
    return new_text_button(self, control, "document-open-symbolic");
  GtkWidget *button =
      g_object_new(GTK_TYPE_BUTTON, "has-frame", control->kind == BSC_CONTROL_BUTTON, NULL);
  g_signal_connect_swapped(button, "clicked", G_CALLBACK(on_clicked), self);
  return button;
}

static GtkWidget *build(BscFormControl *self, const BscControl *control) {
  GtkWidget *button = new_button(BSC_FORM_BUTTON(self), control);
  adw_bin_set_child(ADW_BIN(self), button);
  return button;
}

static void show(BscFormControl *self, const BscControl *control, gboolean new_text) {
  GtkLabel *label = BSC_FORM_BUTTON(self)->label;
  if (new_text && label)
    gtk_label_set_label(label, control->text);
  else if (new_text)
    g_object_set(adw_bin_get_child(ADW_BIN(self)),
                 control->kind == BSC_CONTROL_ICON ? "icon-name" : "label", control->text, NULL);
}

static void bsc_form_button_class_init(BscFormButtonClass *class) {
  BSC_FORM_CONTROL_CLASS(class)->build = build;
  BSC_FORM_CONTROL_CLASS(class)->show = show;
}

static void bsc_form_button_init(G_GNUC_UNUSED BscFormButton *self) {}
