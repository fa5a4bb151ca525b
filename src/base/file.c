#include "base/file.h"

#include "base/error.h"
#include "base/system.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef G_OS_WIN32
enum { OPEN_FLAGS = O_BINARY | O_NOINHERIT, EDQUOT = ENOSPC };
#else
enum { OPEN_FLAGS = O_CLOEXEC | O_NOCTTY };
#endif

enum { READ_CHUNK = 1 << 16, MOST_LINKS = 40, LONGEST_NAME = 200 };

static gboolean fail_with_cause(GError **error, const char *path, int code, const char *cause) {
  g_autofree char *shown = g_filename_display_name(path);
  g_set_error(error, G_FILE_ERROR, (int)g_file_error_from_errno(code), "%s: %s", shown, cause);
  return FALSE;
}

static gboolean fail_to_read(GError **error, const char *path, int code) {
  switch (code) {
  case ENOENT:
    return fail_with_cause(error, path, code, _("there is no such file"));
  case EISDIR:
    return fail_with_cause(error, path, code, _("this is a folder, not a file"));
  case ENODEV:
    return fail_with_cause(error, path, code, _("this is a device, not a file"));
  case EACCES:
    return fail_with_cause(error, path, code, _("you have no permission to read this file"));
  default:
    return fail_with_cause(error, path, code, g_strerror(code));
  }
}

static gboolean fail_to_write(GError **error, const char *path, int code) {
  g_autofree char *other = NULL;
  const char *cause = NULL;
  if (code == ENOSPC || code == EDQUOT)
    cause = _("cannot be written, because the disk is full");
  else if (code == EACCES || code == EPERM || code == EROFS)
    cause = _("cannot be written, because the file or its folder is read-only");
  else if (code == ENOENT || code == ENOTDIR)
    cause = _("cannot be written, because its folder does not exist");
  else if (code == EISDIR)
    cause = _("cannot be written, because it is a folder");
  else
    cause = other = g_strdup_printf(_("cannot be written: %s"), g_strerror(code));
  return fail_with_cause(error, path, code, cause);
}

/* Returns an errno value, EFBIG beyond the limit, or 0. */
static int read_all(int descriptor, size_t limit, char **data, size_t *size) {
  struct stat status;
  if (fstat(descriptor, &status) != 0)
    return errno;
  if (S_ISDIR(status.st_mode))
    return EISDIR;
  if (S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode))
    return ENODEV;
  if ((size_t)status.st_size > limit)
    return EFBIG;
  for (size_t capacity = 0;;) {
    if (*size == capacity) {
      capacity = capacity ? MIN(2 * capacity, limit) + 1 : (size_t)status.st_size + READ_CHUNK;
      char *larger = g_try_realloc(*data, capacity);
      if (!larger)
        return ENOMEM;
      *data = larger;
    }
    const ssize_t count = read(descriptor, *data + *size, capacity - *size);
    if (count == 0) {
      (*data)[*size] = '\0';
      return 0;
    }
    if (count < 0 && errno != EINTR)
      return errno;
    *size += (size_t)MAX(count, 0);
    if (*size > limit)
      return EFBIG;
  }
}

int bsc_file_open(const char *path, GError **error) {
  const int descriptor = g_open(path, O_RDONLY | OPEN_FLAGS, 0);
  if (descriptor < 0)
    fail_to_read(error, path, errno);
  return descriptor;
}

GBytes *bsc_file_read(const char *path, size_t limit, GError **error) {
  const int descriptor = bsc_file_open(path, error);
  if (descriptor < 0)
    return NULL;
  g_autofree char *data = NULL;
  size_t size = 0;
  const int code = read_all(descriptor, limit, &data, &size);
  close(descriptor);
  if (code == 0)
    return g_bytes_new_take(g_steal_pointer(&data), size);
  if (code == EFBIG) {
    g_autofree char *shown = g_filename_display_name(path);
    g_autofree char *most = g_format_size(limit);
    g_set_error(error, BSC_ERROR, BSC_ERROR_LIMIT, _("%s: larger than the limit of %s"), shown,
                most);
  } else {
    fail_to_read(error, path, code);
  }
  return NULL;
}

/* Takes the descriptor. Returns an errno value, or 0. */
static int write_descriptor(int descriptor, gboolean sync, BscFileWriter writer,
                            gconstpointer data) {
  if (descriptor < 0)
    return errno;
  FILE *stream = fdopen(descriptor, "wb");
  int code = stream ? 0 : errno;
  if (!stream) {
    close(descriptor);
    return code;
  }
  errno = 0;
  writer(stream, data);
  if (ferror(stream) || fflush(stream) != 0 ||
      (sync && g_fsync(descriptor) != 0 && errno != EINVAL))
    code = errno ? errno : EIO;
  if (fclose(stream) != 0 && code == 0)
    code = errno;
  return code;
}

/* The number of the open descriptor that a path such as /dev/fd/1 names, or -1. */
static int named_descriptor(const char *path) {
  static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
  if (g_str_equal(path, "/dev/stdout"))
    return STDOUT_FILENO;
  for (size_t i = 0; i < G_N_ELEMENTS(folders); i++) {
    guint64 number = 0;
    if (g_str_has_prefix(path, folders[i]) &&
        g_ascii_string_to_unsigned(path + strlen(folders[i]), 10, 0, G_MAXINT, &number, NULL))
      return (int)number;
  }
  return -1;
}

/* Unlike realpath(), this follows a link to a file that does not exist yet. */
static char *follow_links(const char *path) {
  char *current = g_strdup(path);
  for (int i = 0; i < MOST_LINKS && named_descriptor(current) < 0; i++) {
    g_autofree char *link = g_file_read_link(current, NULL);
    if (!link)
      break;
    g_autofree char *folder = g_path_get_dirname(current);
    g_free(current);
    current = g_path_is_absolute(link) ? g_strdup(link) : g_build_filename(folder, link, NULL);
  }
  return current;
}

/* The temporary file being written, if any; of several at once, the first. */
static _Atomic(const char *) unfinished;

void bsc_file_abandon(void) {
  const char *temporary = unfinished;
  if (temporary)
    g_unlink(temporary);
}

/* `earlier` is NULL for a new file, which has nothing to lose and so skips the slow fsync(). */
static int replace(const char *target, const GStatBuf *earlier, BscFileWriter writer,
                   gconstpointer data) {
  if (earlier && g_access(target, W_OK) != 0)
    return errno;
  g_autofree char *folder = g_path_get_dirname(target);
  g_autofree char *temporary = g_build_filename(folder, ".bayescope-XXXXXX", NULL);
  const int descriptor = g_mkstemp_full(temporary, O_WRONLY | OPEN_FLAGS, earlier ? 0600 : 0666);
  if (descriptor < 0)
    return errno;
  const char *none = NULL;
  const gboolean watched = atomic_compare_exchange_strong(&unfinished, &none, temporary);
#ifdef G_OS_UNIX
  if (earlier) {
    /* Best effort: only root may give a file away, and some file systems have no permissions. */
    if (fchown(descriptor, earlier->st_uid, earlier->st_gid) != 0)
      (void)!fchown(descriptor, (uid_t)-1, earlier->st_gid);
    fchmod(descriptor, earlier->st_mode & 0777);
  }
#endif
  int code = write_descriptor(descriptor, earlier != NULL, writer, data);
  if (code == 0 && g_rename(temporary, target) != 0)
    code = errno;
  if (code != 0)
    g_unlink(temporary);
  if (watched)
    unfinished = NULL;
  return code;
}

static int write_path(const char *path, BscFileWriter writer, gconstpointer data) {
  g_autofree char *target = follow_links(path);
  const int descriptor = named_descriptor(target);
  if (descriptor >= 0) {
    /* Opening it anew would lose the position and the append mode of a shell's redirection. */
    fflush(stdout);
    return write_descriptor(dup(descriptor), FALSE, writer, data);
  }
  GStatBuf status;
  if (g_stat(target, &status) != 0)
    return errno == ENOENT && *path ? replace(target, NULL, writer, data) : errno;
  if (S_ISREG(status.st_mode))
    return replace(target, &status, writer, data);
  return write_descriptor(g_open(target, O_WRONLY | OPEN_FLAGS, 0), FALSE, writer, data);
}

gboolean bsc_file_write_with(const char *path, BscFileWriter writer, gconstpointer data,
                             GError **error) {
  const int code = write_path(path, writer, data);
  return code == 0 || fail_to_write(error, path, code);
}

/* Permissions do not tell of every refusal, so this tries. Returns an errno value, or 0. */
static int try_making_in(const char *folder) {
  g_autofree char *temporary = g_build_filename(folder, ".bayescope-XXXXXX", NULL);
  const int descriptor = g_mkstemp_full(temporary, O_WRONLY | OPEN_FLAGS, 0600);
  if (descriptor < 0)
    return errno;
  close(descriptor);
  g_unlink(temporary);
  return 0;
}

/* As write_path. A pipe is not opened, as its reader would take the closing for the end. */
static int try_path(const char *path) {
  g_autofree char *target = follow_links(path), *folder = g_path_get_dirname(target);
  GStatBuf status;
  if (named_descriptor(target) >= 0)
    return 0;
  if (g_stat(target, &status) != 0)
    return errno == ENOENT && *path ? try_making_in(folder) : errno;
  if (S_ISDIR(status.st_mode))
    return EISDIR;
  if (g_access(target, W_OK) != 0)
    return errno;
  return S_ISREG(status.st_mode) ? try_making_in(folder) : 0;
}

gboolean bsc_file_check_writable(const char *path, GError **error) {
  const int code = try_path(path);
  return code == 0 || fail_to_write(error, path, code);
}

typedef struct {
  const char *data;
  size_t size;
} Contents;

static void write_contents(FILE *stream, gconstpointer data) {
  const Contents *contents = data;
  if (contents->size > 0)
    fwrite(contents->data, 1, contents->size, stream);
}

gboolean bsc_file_write(const char *path, const char *data, size_t size, GError **error) {
  return bsc_file_write_with(path, write_contents, &(Contents){data, size}, error);
}

char *bsc_file_absolute(const char *path) {
  char *plain = g_canonicalize_filename(path, NULL);
  g_autofree char *real = bsc_real_path(path), *shortened = bsc_real_path(plain);
  if (!real || g_strcmp0(real, shortened) == 0)
    return plain;
  g_free(plain);
  return g_steal_pointer(&real);
}

char *bsc_file_safe_name(const char *name) {
  g_autofree char *valid = g_utf8_make_valid(name, -1);
  GString *safe = g_string_new(NULL);
  for (const char *c = valid; *c && safe->len < LONGEST_NAME; c = g_utf8_next_char(c)) {
    const gunichar letter = g_utf8_get_char(c);
    const gboolean unsafe =
        g_unichar_iscntrl(letter) || *c == '/' || *c == '\\' || (c == valid && *c == '.');
    g_string_append_unichar(safe, unsafe ? '_' : letter);
  }
  if (safe->len == 0 || !g_str_equal(safe->str, name)) {
    /* Keeps "a/b" from overwriting the file of "a_b". */
    g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA256, name, -1);
    g_string_append_printf(safe, "_%.8s", digest);
  }
  return g_string_free(safe, FALSE);
}

static gboolean fail_to_make(GError **error, const char *folder, int code) {
  g_autofree char *cause = g_strdup_printf(_("cannot make the folder: %s"), g_strerror(code));
  return fail_with_cause(error, folder, code, cause);
}

gboolean bsc_folder_make(const char *folder, GError **error) {
  return g_mkdir_with_parents(folder, 0777) == 0 || fail_to_make(error, folder, errno);
}

gboolean bsc_folder_check_makeable(const char *folder, GError **error) {
  g_autofree char *nearest = g_strdup(folder);
  GStatBuf status;
  while (g_lstat(nearest, &status) != 0) {
    g_autofree char *missing = g_steal_pointer(&nearest);
    nearest = g_path_get_dirname(missing);
    if (g_str_equal(nearest, missing))
      break;
  }
  const int code = try_making_in(nearest);
  return code == 0 || fail_to_make(error, folder, code);
}

char *bsc_file_resolve(const char *folder, const char *path) {
  char *resolved = g_path_is_absolute(path) ? g_strdup(path) : g_build_filename(folder, path, NULL);
  /* A scenario written on Windows may separate its folders by backslashes. */
  return g_file_test(resolved, G_FILE_TEST_EXISTS) ? resolved : g_strdelimit(resolved, "\\", '/');
}
