/* Sets, solves and marks a homework in the real window. */
#include "app/desk.h"
#include "app/teaching/homework-dialog.h"
#include "app/teaching/marking-dialog.h"
#include "base/scratch.h"
#include "settings/json.h"

#include <glib/gstdio.h>
#include <string.h>

static GtkWidget *child(GtkWidget *root, GType type, guint index) {
  g_autoptr(GPtrArray) found = desk_find_all(root, type);
  return found->pdata[index];
}

static void click(GtkWidget *dialog, const char *text) {
  DRIVE_UNTIL(drive_find_label(dialog, text));
  drive_frame(dialog);
  drive_click_middle_of(drive_find_label(dialog, text));
}

static void set_homework(const char *folder) {
  drive_keys("ctrl+h");
  GtkWidget *dialog = desk_dialog(BSC_TYPE_HOMEWORK_DIALOG);
  GtkTextBuffer *names =
      gtk_text_view_get_buffer(GTK_TEXT_VIEW(child(dialog, GTK_TYPE_TEXT_VIEW, 1)));
  adw_combo_row_set_selected(ADW_COMBO_ROW(child(dialog, ADW_TYPE_COMBO_ROW, 0)), 2);
  click(dialog, "Create…");
  DRIVE_UNTIL(drive_find_label(dialog, "The list has no names"));
  gtk_text_buffer_set_text(names, "Ada <b>&\nBo\nCy", -1);
  drive_screenshot(dialog, "homework-set");
  click(dialog, "Create…");
  desk_choose_file(folder);
  DRIVE_UNTIL(drive_find_label(dialog, "For you alone"));
  drive_screenshot(dialog, "homework-done");
  gtk_window_close(GTK_WINDOW(dialog));
}

static void test_set_solve_and_mark(void) {
  g_autofree char *folder = scratch_path("week"), *pile = scratch_path("pile");
  g_autofree char *start = scratch_path("week/handouts/Ada _b_&/Ada _b_&.json");
  g_autofree char *solved = scratch_path("pile/answer.json"),
                  *broken = scratch_path("pile/Bo.json");
  g_autofree char *marks = scratch_path("marks.csv"), *table = NULL;
  desk_open("damage");
  g_assert_true(
      bsc_document_set(desk_document(), "data.simulate.duration", bsc_json_number(3), NULL, NULL));
  set_homework(folder);

  desk_open(start);
  g_assert_cmpint(g_mkdir(pile, 0700), ==, 0);
  g_assert_true(bsc_document_set(desk_document(), "R.a", bsc_json_number(.001), NULL, NULL));
  g_assert_true(bsc_document_save(desk_document(), solved, NULL));
  g_assert_true(g_file_set_contents(broken, "{", -1, NULL));

  drive_keys("ctrl+shift+h");
  GtkWidget *dialog = desk_dialog(BSC_TYPE_MARKING_DIALOG);
  bsc_marking_dialog_set_key(BSC_MARKING_DIALOG(dialog), folder);
  bsc_marking_dialog_set_folder(BSC_MARKING_DIALOG(dialog), pile);
  for (int round = 0; round < 2; round++) {
    click(dialog, "Mark");
    DRIVE_UNTIL(drive_find_label(dialog, "Marked") && drive_find_label(dialog, "Ada <b>&") &&
                drive_find_label(dialog, "Does not run") &&
                drive_find_label(dialog, "Not handed in"));
    click(dialog, "State error");
  }
  drive_screenshot(dialog, "homework-marked");
  click(dialog, "Save as CSV…");
  desk_choose_file(marks);
  DRIVE_UNTIL(g_file_get_contents(marks, &table, NULL, NULL));
  g_assert_nonnull(strstr(table, "\nAda <b>&,answer.json,marked,ukf,0.0"));
  gtk_window_close(GTK_WINDOW(dialog));
}

int main(int argc, char **argv) {
  g_autofree char *programs = g_path_get_dirname(g_getenv("BSC_CLI"));
  g_autofree char *path = g_strconcat(programs, G_SEARCHPATH_SEPARATOR_S, g_getenv("PATH"), NULL);
  g_setenv("PATH", path, TRUE);
  desk_init(&argc, &argv);
  g_test_add_func("/homework-dialogs/set-solve-and-mark", test_set_solve_and_mark);
  return desk_run();
}
