#include "base/system.h"

#include <fcntl.h>
#include <gio/gio.h>
#include <glib/gstdio.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>

#ifdef G_OS_WIN32
#include <io.h>
#include <windows.h>
#else
#include <sys/file.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

#ifdef __GLIBC__
#include <malloc.h>
#endif

static char *program;

static char *find_program(const char *name) {
  g_autofree char *found = name ? g_find_program_in_path(name) : NULL;
  return found ? bsc_real_path(found) : NULL;
}

void bsc_program_locate(const char *invoked_as) {
  g_free(program);
  program = find_program(invoked_as);
}

char *bsc_program_folder(void) {
  g_autofree char *path = program ? g_strdup(program) : find_program(g_get_prgname());
  return path ? g_path_get_dirname(path) : NULL;
}

char *bsc_file_stamp(const char *path) {
  g_autoptr(GFile) file = g_vfs_get_file_for_path(g_vfs_get_local(), path);
  g_autoptr(GFileInfo) info = g_file_query_info(file, G_FILE_ATTRIBUTE_STANDARD_SIZE ",time::*",
                                                G_FILE_QUERY_INFO_NONE, NULL, NULL);
  if (!info)
    return g_strdup("");
  return g_strdup_printf(
      "%" G_GUINT64_FORMAT " %" G_GUINT64_FORMAT ".%09u",
      g_file_info_get_attribute_uint64(info, G_FILE_ATTRIBUTE_STANDARD_SIZE),
      g_file_info_get_attribute_uint64(info, G_FILE_ATTRIBUTE_TIME_MODIFIED),
      g_file_info_get_attribute_uint32(info, G_FILE_ATTRIBUTE_TIME_MODIFIED_NSEC));
}

#ifdef G_OS_WIN32

char *bsc_real_path(const char *path) {
  return g_file_test(path, G_FILE_TEST_EXISTS) ? g_canonicalize_filename(path, NULL) : NULL;
}

int bsc_file_lock(const char *path) {
  const int descriptor = g_open(path, O_RDWR | O_CREAT | O_BINARY | O_NOINHERIT, 0600);
  /* A locked byte cannot be read, so it is one far beyond the end. */
  if (descriptor < 0 || LockFile((HANDLE)_get_osfhandle(descriptor), 0, 1, 1, 0))
    return descriptor;
  g_close(descriptor, NULL);
  return -1;
}

double bsc_physical_memory_bytes(void) {
  MEMORYSTATUSEX status = {.dwLength = sizeof status};
  GlobalMemoryStatusEx(&status);
  return (double)status.ullTotalPhys;
}

BscProcessLimits bsc_process_limits(void) {
  return (BscProcessLimits){INFINITY, INFINITY};
}

void bsc_process_restrict(G_GNUC_UNUSED double bytes, G_GNUC_UNUSED unsigned seconds,
                          G_GNUC_UNUSED int status) {}

#else

char *bsc_real_path(const char *path) {
  char *real = realpath(path, NULL);
  char *copy = g_strdup(real);
  free(real);
  return copy;
}

int bsc_file_lock(const char *path) {
  const int descriptor = g_open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
  /* The locks of fcntl() would not keep two windows of one program apart. */
  if (descriptor < 0 || flock(descriptor, LOCK_EX | LOCK_NB) == 0)
    return descriptor;
  g_close(descriptor, NULL);
  return -1;
}

double bsc_physical_memory_bytes(void) {
  return (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
}

static double limit_of(int resource) {
  struct rlimit limit;
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY
             ? (double)limit.rlim_cur
             : INFINITY;
}

BscProcessLimits bsc_process_limits(void) {
  return (BscProcessLimits){limit_of(RLIMIT_AS), limit_of(RLIMIT_DATA)};
}

static volatile sig_atomic_t status_when_spent;

static void on_time_spent(G_GNUC_UNUSED int number) {
  _exit(status_when_spent);
}

static void lower_limit(int resource, rlim_t most) {
  struct rlimit limit;
  if (getrlimit(resource, &limit) == 0)
    setrlimit(resource, &(struct rlimit){MIN(limit.rlim_cur, most), limit.rlim_max});
}

void bsc_process_restrict(G_GNUC_UNUSED double bytes, unsigned seconds, int status) {
  status_when_spent = status;
  signal(SIGXCPU, on_time_spent);
  lower_limit(RLIMIT_CPU, seconds);
  lower_limit(RLIMIT_CORE, 0);
  /* The sanitizers reserve terabytes of addresses. */
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
  lower_limit(RLIMIT_AS, (rlim_t)bytes);
#endif
}

#endif

void bsc_spare_address_space(void) {
#ifdef __GLIBC__
  if (isfinite(bsc_process_limits().address_space))
    mallopt(M_ARENA_MAX, 1);
#endif
}
