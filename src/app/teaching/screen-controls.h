/* Reads and sets the controls of any view, by walking its widgets.
 *
 * A view takes part by how it is made. Its mode is its first row of toggle buttons, each known by
 * its widget name or its action's target. Each BscViewChoice is known by its id in the template, as
 * is each spin button, entry, combo box or box of check buttons of the style class "saved". Lesson
 * files hold these names, so they never change. */
#pragma once

#include "app/views/view.h"
#include "settings/value.h"

/* Adds "mode", "choices" and "fields" to the object. */
void bsc_screen_read_controls(BscView *view, JsonNode *screen);

/* A name that the view lacks is passed over. */
void bsc_screen_set_controls(BscView *view, BscValue screen);
void bsc_screen_set_fields(BscView *view, BscValue screen);

/* Those of the view's mode buttons, in order. */
GStrv bsc_screen_list_modes(BscView *view);

/* Each widget of that type in the view, itself included; with `shown`, only those on screen. */
GPtrArray *bsc_screen_find(BscView *view, GType type, gboolean shown);
