/* Finds the column that holds time, and turns it into increasing seconds. */
#pragma once

#include "records/format.h"

/* Whether a name says time and nothing else, as "t", "Time (ms)" and "zeit_s" do. */
gboolean bsc_name_is_time(const char *name);

/* Moves the time column, if there is one, from the draft's columns to its record's time. */
gboolean bsc_draft_take_time(BscDraft *draft, const BscReadOptions *options, GError **error);
