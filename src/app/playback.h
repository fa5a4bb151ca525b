/* Runs the document's scenario in the background, and holds the time cursor.
 *
 * A scenario that is loaded plays at a pace that can be watched; after an edit it runs again flat
 * out.
 *
 * Properties: "playing" and "speed", to be read
 *
 * Signals:
 *   "renewed"  the scene is another one, or none, or its figures should be built again
 *   "moved"    anything else: rows, the cursor, clouds, scores, the phase, playing or the speed.
 *              It comes up to a few hundred times a second, so do the work once a frame.
 *   "opened"   another scenario was loaded, so zoom and choices made for the last one may go */
#pragma once

#include "app/document.h"
#include "figures/scene.h"
#include "run/runner.h"

#define BSC_TYPE_PLAYBACK (bsc_playback_get_type())
G_DECLARE_FINAL_TYPE(BscPlayback, bsc_playback, BSC, PLAYBACK, GObject)

/* As a speed: as fast as the filters go. */
#define BSC_FLAT_OUT 0.0

/* The speeds on offer, in seconds of the record a second; the last is BSC_FLAT_OUT. */
enum { BSC_N_SPEEDS = 7 };
extern const double bsc_speeds[BSC_N_SPEEDS];

/* Call bsc_runner_wait_for_all after the last one has gone, before the program ends. */
BscPlayback *bsc_playback_new(BscDocument *document);

/* Borrowed. NULL before the first record is loaded, and after a refusal. While an edited scenario
 * loads, this is still the scene of the one before. */
BscScene *bsc_playback_get_scene(BscPlayback *self);

BscRunnerPhase bsc_playback_get_phase(BscPlayback *self);
double bsc_playback_get_load_progress(BscPlayback *self);
const GError *bsc_playback_get_refusal(BscPlayback *self); /* or NULL */

/* Plays on from the cursor; at the end, or after a stop, runs again from the start. */
void bsc_playback_play(BscPlayback *self);
void bsc_playback_pause(BscPlayback *self);
void bsc_playback_stop(BscPlayback *self);
void bsc_playback_restart(BscPlayback *self);
gboolean bsc_playback_is_playing(BscPlayback *self);
/* From the user's Stop on, which the phase follows only once the worker has noticed. */
gboolean bsc_playback_is_stopped(BscPlayback *self);

/* The cursor's row; or, just after an event or its undoing, the row that it is coming back to. */
size_t bsc_playback_get_row(BscPlayback *self);

/* Both pause. The filters go on to a row that they have not reached, unless they were stopped. */
void bsc_playback_seek(BscPlayback *self, size_t row);
void bsc_playback_step(BscPlayback *self, int rows);

void bsc_playback_set_speed(BscPlayback *self, double speed);
double bsc_playback_get_speed(BscPlayback *self);
/* A speed that lasts only until another scenario is loaded. */
void bsc_playback_set_pace(BscPlayback *self, double speed);
/* For a class that makes things happen: unless a speed was chosen, a record may take minutes. */
void bsc_playback_set_unhurried(BscPlayback *self, gboolean unhurried);

/* For a class that is still guessing: charts show none of the record beyond the cursor. */
void bsc_playback_set_veiled(BscPlayback *self, gboolean veiled);

/* Asks for the clouds at the cursor, if that has not been done; "moved" tells when they come. */
void bsc_playback_want_clouds(BscPlayback *self);

/* A new reference to the filter's latest cloud, or NULL. */
BscCloud *bsc_playback_get_cloud(BscPlayback *self, size_t filter);

/* Keeps the scene as it is now among the pinned ones, which every later scene lists. */
void bsc_playback_pin(BscPlayback *self);
/* The same for a finished run: a BscResult for each of its scenario's filters, at least one. */
void bsc_playback_pin_results(BscPlayback *self, const char *name, const GPtrArray *results);
/* A name that is taken gets a number, and a blank one changes nothing. */
void bsc_playback_rename_pin(BscPlayback *self, BscScene *pinned, const char *name);
GPtrArray *bsc_playback_get_pins(BscPlayback *self); /* BscScene; borrowed */
void bsc_playback_unpin(BscPlayback *self, BscScene *pinned);
void bsc_playback_unpin_all(BscPlayback *self);
