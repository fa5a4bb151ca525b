#include "app/toolkit/chooser.h"

#include "app/toolkit/widgets.h"
#include "base/error.h"

#include <adwaita.h>
#include <string.h>

typedef struct {
  GtkFileChooserNative *native;
  GtkWidget *owner;
  BscChosen chosen;
  gpointer receiver;
  char *extension; /* with its dot, or NULL */
} Request;

static char *last_folder;
static Request *unanswered;

static void free_request(Request *request) {
  g_signal_handlers_disconnect_by_data(request->owner, request);
  g_signal_handlers_disconnect_by_data(request->native, request);
  gtk_native_dialog_destroy(GTK_NATIVE_DIALOG(request->native));
  g_object_unref(request->native);
  g_free(request->extension);
  g_free(request);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Request, free_request)

static char *complete(const char *path, const char *extension) {
  g_autofree char *longer = g_strconcat(path, extension, NULL);
  g_autofree char *name = g_path_get_basename(path);
  const gboolean as_typed = strchr(name, '.') || g_file_test(path, G_FILE_TEST_EXISTS) ||
                            g_file_test(longer, G_FILE_TEST_EXISTS);
  return g_strdup(as_typed ? path : longer);
}

/* None at all if one of them is not local. */
static GStrv chosen_paths(const Request *request) {
  g_autoptr(GListModel) files = gtk_file_chooser_get_files(GTK_FILE_CHOOSER(request->native));
  g_autoptr(GStrvBuilder) paths = g_strv_builder_new();
  for (guint i = 0; i < g_list_model_get_n_items(files); i++) {
    g_autoptr(GFile) file = g_list_model_get_item(files, i);
    if (!g_file_peek_path(file)) {
      g_autofree char *place = g_file_get_parse_name(file);
      bsc_show_error(request->owner, _("Only local files can be used"), place);
      return g_new0(char *, 1);
    }
    g_autofree char *path = complete(g_file_peek_path(file), request->extension);
    g_strv_builder_add(paths, path);
  }
  return g_strv_builder_end(paths);
}

static void on_response(Request *asked, int response) {
  g_autoptr(GtkWidget) owner = g_object_ref(asked->owner);
  g_autoptr(Request) request = g_steal_pointer(&unanswered);
  g_signal_handlers_disconnect_by_data(owner, request);
  g_auto(GStrv) paths = response == GTK_RESPONSE_ACCEPT ? chosen_paths(request) : g_new0(char *, 1);
  if (paths[0]) {
    g_free(last_folder);
    last_folder = g_path_get_dirname(paths[0]);
  }
  request->chosen(request->receiver, (const char *const *)paths, GTK_FILE_CHOOSER(request->native));
}

static void drop_request(void) {
  g_clear_pointer(&unanswered, free_request);
}

static Request *new_request(GtkWidget *owner, const char *title, GtkFileChooserAction action,
                            BscChosen chosen, gpointer receiver) {
  Request *request = g_new(Request, 1);
  *request = (Request){gtk_file_chooser_native_new(title, GTK_WINDOW(gtk_widget_get_root(owner)),
                                                   action, NULL, NULL),
                       owner, chosen, receiver};
  gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(request->native), TRUE);
  g_signal_connect_swapped(request->native, "response", G_CALLBACK(on_response), request);
  drop_request();
  unanswered = request;
  g_signal_connect(owner, "unrealize", G_CALLBACK(drop_request), request);
  return request;
}

GtkFileChooser *bsc_chooser_to_open(GtkWidget *owner, const char *title, BscChosen chosen,
                                    gpointer receiver) {
  return GTK_FILE_CHOOSER(
      new_request(owner, title, GTK_FILE_CHOOSER_ACTION_OPEN, chosen, receiver)->native);
}

GtkFileChooser *bsc_chooser_for_folder(GtkWidget *owner, const char *title, BscChosen chosen,
                                       gpointer receiver) {
  return GTK_FILE_CHOOSER(
      new_request(owner, title, GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, chosen, receiver)->native);
}

GtkFileChooser *bsc_chooser_to_save(GtkWidget *owner, const char *title, const char *name,
                                    BscChosen chosen, gpointer receiver) {
  Request *request = new_request(owner, title, GTK_FILE_CHOOSER_ACTION_SAVE, chosen, receiver);
  request->extension = g_strdup(strrchr(name, '.'));
  gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(request->native), name);
  return GTK_FILE_CHOOSER(request->native);
}

static void offer_all_files(GtkFileChooser *chooser) {
  g_autoptr(GtkFileFilter) all = gtk_file_filter_new();
  gtk_file_filter_set_name(all, _("All files"));
  gtk_file_filter_add_pattern(all, "*");
  gtk_file_chooser_add_filter(chooser, all);
}

GtkFileChooser *bsc_chooser_for_new_folder(GtkWidget *owner, const char *title, const char *name,
                                           BscChosen chosen, gpointer receiver) {
  last_folder = last_folder ? last_folder : g_get_current_dir();
  g_autofree char *unused = g_strdup(name);
  for (size_t number = 2;; number++) {
    g_autofree char *path = g_build_filename(last_folder, unused, NULL);
    if (!g_file_test(path, G_FILE_TEST_EXISTS))
      break;
    g_free(unused);
    unused = g_strdup_printf("%s-%zu", name, number);
  }
  GtkFileChooser *chooser = bsc_chooser_to_save(owner, title, unused, chosen, receiver);
  offer_all_files(chooser);
  return chooser;
}

void bsc_chooser_filter(GtkFileChooser *chooser, const char *name, const char *suffixes) {
  g_autoptr(GtkFileFilter) some = gtk_file_filter_new();
  g_auto(GStrv) words = g_strsplit(suffixes, " ", -1);
  gtk_file_filter_set_name(some, name);
  for (char **word = words; *word; word++)
    gtk_file_filter_add_suffix(some, *word);
  gtk_file_chooser_add_filter(chooser, some);
  offer_all_files(chooser);
}

void bsc_chooser_show(GtkFileChooser *chooser, const char *folder) {
  folder = folder ? folder : last_folder;
  if (folder && g_file_test(folder, G_FILE_TEST_IS_DIR)) {
    g_autoptr(GFile) file = g_file_new_for_path(folder);
    gtk_file_chooser_set_current_folder(chooser, file, NULL);
  }
  gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

void bsc_show_error(GtkWidget *widget, const char *heading, const char *message) {
  g_autofree char *valid = g_utf8_make_valid(message, -1);
  GtkWidget *dialog =
      adw_message_dialog_new(GTK_WINDOW(gtk_widget_get_root(widget)), heading, valid);
  bsc_allow_long_heading(dialog);
  adw_message_dialog_add_response(ADW_MESSAGE_DIALOG(dialog), "close", _("_Close"));
  adw_message_dialog_set_default_response(ADW_MESSAGE_DIALOG(dialog), "close");
  gtk_window_present(GTK_WINDOW(dialog));
}
