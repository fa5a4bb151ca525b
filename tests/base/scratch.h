/* A folder of the running test's own, which goes when the test ends. */
#pragma once

/* The path of `name` in that folder; "" gives the folder itself. */
char *scratch_path(const char *name);
