#include "base/error.h"
#include "base/file.h"
#include "base/scratch.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static void assert_holds(const char *path, const char *expected) {
  g_autoptr(GBytes) bytes = bsc_file_read(path, 100, NULL);
  g_assert_nonnull(bytes);
  g_assert_cmpstr(g_bytes_get_data(bytes, NULL), ==, expected);
}

static void assert_says(GError **error, const char *part) {
  g_assert_nonnull(*error);
  g_assert_nonnull(strstr((*error)->message, part));
  g_clear_error(error);
}

static void test_link_and_permissions(void) {
  g_autofree char *file = scratch_path("file");
  g_autofree char *link = scratch_path("link");
  g_assert_no_errno(symlink("file", link));
  g_assert_true(bsc_file_write(link, "one", 3, NULL));
  g_assert_no_errno(g_chmod(file, 0640));
  g_assert_true(bsc_file_write(link, "two", 3, NULL));
  assert_holds(file, "two");
  g_assert_true(g_file_test(link, G_FILE_TEST_IS_SYMLINK));
  GStatBuf status;
  g_assert_no_errno(g_stat(file, &status));
  g_assert_cmpuint(status.st_mode & 0777, ==, 0640);
}

static void test_failed_write_loses_nothing(void) {
  g_autofree char *file = scratch_path("file");
  g_assert_true(bsc_file_write(file, "old", 3, NULL));
  struct rlimit usual;
  g_assert_no_errno(getrlimit(RLIMIT_FSIZE, &usual));
  signal(SIGXFSZ, SIG_IGN);
  g_assert_no_errno(setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, usual.rlim_max}));
  GError *error = NULL;
  const gboolean written = bsc_file_write(file, "much longer", 11, &error);
  g_assert_no_errno(setrlimit(RLIMIT_FSIZE, &usual));
  g_assert_false(written);
  assert_says(&error, "cannot be written");
  assert_holds(file, "old");
  g_autofree char *parent = scratch_path("");
  g_autoptr(GDir) folder = g_dir_open(parent, 0, NULL);
  g_assert_cmpstr(g_dir_read_name(folder), ==, "file");
  g_assert_null(g_dir_read_name(folder));
}

static void test_open_descriptor(void) {
  g_autofree char *file = scratch_path("log");
  g_assert_true(bsc_file_write(file, "one ", 4, NULL));
  const int descriptor = open(file, O_WRONLY | O_APPEND);
  g_autofree char *name = g_strdup_printf("/dev/fd/%d", descriptor);
  g_assert_true(bsc_file_write(name, "two", 3, NULL));
  close(descriptor);
  assert_holds(file, "one two");
}

static void test_messages(void) {
  g_autofree char *folder = scratch_path("");
  g_autofree char *lost = scratch_path("no/file");
  g_autofree char *file = scratch_path("file");
  GError *error = NULL;
  g_assert_false(bsc_file_write(lost, "x", 1, &error));
  assert_says(&error, "folder does not exist");
  g_assert_false(bsc_file_write(folder, "x", 1, &error));
  assert_says(&error, "it is a folder");
  if (g_file_test("/dev/full", G_FILE_TEST_EXISTS)) {
    g_assert_false(bsc_file_write("/dev/full", "x", 1, &error));
    assert_says(&error, "disk is full");
  }
  g_assert_null(bsc_file_read(lost, 9, &error));
  assert_says(&error, "no such file");
  g_assert_null(bsc_file_read(folder, 9, &error));
  assert_says(&error, "a folder");
  g_assert_null(bsc_file_read("/dev/zero", 9, &error));
  assert_says(&error, "a device");
  g_assert_true(bsc_file_write(file, "0123456789", 10, NULL));
  g_assert_null(bsc_file_read(file, 9, &error));
  g_assert_error(error, BSC_ERROR, BSC_ERROR_LIMIT);
  g_clear_error(&error);
}

static void test_safe_name(void) {
  g_autofree char *ordinary = bsc_file_safe_name("UKF α=0.1 (tuned)");
  g_assert_cmpstr(ordinary, ==, "UKF α=0.1 (tuned)");
  g_autofree char *endless = g_strnfill(999, 'x');
  const char *const names[] = {"",    ".",    "..",  "../x", "/etc/x",
                               "a/b", "a\\b", "a_b", "a\n",  endless};
  g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
    char *safe = bsc_file_safe_name(names[i]);
    g_assert_true(*safe && *safe != '.' && !strpbrk(safe, "/\\\n") && strlen(safe) < 240);
    g_assert_true(g_hash_table_add(seen, safe));
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/file/link-and-permissions", test_link_and_permissions);
  g_test_add_func("/file/failed-write-loses-nothing", test_failed_write_loses_nothing);
  g_test_add_func("/file/open-descriptor", test_open_descriptor);
  g_test_add_func("/file/messages", test_messages);
  g_test_add_func("/file/safe-name", test_safe_name);
  return g_test_run();
}
