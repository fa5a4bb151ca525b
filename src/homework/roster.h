/* The names of a class. Each function returns a NULL-terminated list. */
#pragma once

#include <glib.h>

enum { BSC_MAX_STUDENTS = 1000, BSC_LONGEST_STUDENT_NAME = 100 };

/* "student-01" and so on. */
GStrv bsc_roster_numbered(size_t count);

/* A name on each line, which a spreadsheet may have put in quotes. Refuses two names that
 * bsc_roster_fold makes alike. */
GStrv bsc_roster_parse(const char *text, GError **error);
GStrv bsc_roster_read(const char *path, GError **error);

/* The words of a name or a path, in small letters, with a space before and after each. It is what
 * stays of a name that has been through a mail program and another file system. */
char *bsc_roster_fold(const char *text);
