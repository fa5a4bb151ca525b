/* Sets a homework: writes what is handed out, and the key. */
#pragma once

#include "scenario/scenario.h"

#include <gio/gio.h>

enum { BSC_MOST_VARIATION = 50 };

typedef struct {
  const char *title, *task;    /* for the students; either may be NULL */
  const char *const *students; /* NULL for one record for the whole class */
  double variation;            /* of each record's unknown parameters, in percent */
  gboolean keeps_noise;        /* hands out the lecturer's own Q and R */
  guint64 seed;                /* of everything that is drawn; only the key holds it */
  GCancellable *cancellable;
  void (*progress)(double fraction, gpointer data); /* may be NULL */
  gpointer progress_data;
} BscAssignment;

/* One that no student can guess. */
guint64 bsc_assignment_draw_seed(void);

const char *bsc_assignment_default_task(void);

/* Whether it has an unknown parameter. */
gboolean bsc_assignment_can_vary(const BscScenario *scenario);

/* Whether a homework can be made from the scenario. */
gboolean bsc_assignment_check(const BscScenario *scenario, GError **error);

/* Writes `folder`/handouts and `folder`/key, neither of which may exist; on failure it leaves
 * neither. Returns sentences on what the lecturer should know. */
GPtrArray *bsc_assignment_write(const BscAssignment *assignment, const BscScenario *scenario,
                                const char *folder, GError **error);
