/* Opening and saving, and the prompt that stands between unsaved work and its loss.
 *
 * Signals:
 *   "refused" (const char *message), for what deserves a word but no dialog
 *   "started" (gboolean from_record), once the document holds a new scenario */
#pragma once

#include "app/panels/form.h"
#include "app/teaching/classroom.h"

#define BSC_TYPE_FILES (bsc_files_get_type())
G_DECLARE_FINAL_TYPE(BscFiles, bsc_files, BSC, FILES, GObject)

/* Gives the window its actions on files, a drop target and the prompt on closing. All is borrowed
 * from the window, which must let go of this object first. */
BscFiles *bsc_files_new(GtkWindow *window, BscDocument *document, BscForm *form,
                        BscClassroom *classroom, GSettings *settings);

/* `path` gets the file to save to, or NULL if the scenario has none of its own. */
BscScenario *bsc_files_read(const char *name, char **path, GError **error);

/* As bsc_window_open. */
void bsc_files_open(BscFiles *self, const char *name);
