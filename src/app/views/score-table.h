/* A sortable table of the measures of each filter, in this run and in the pinned ones. */
#pragma once

#include "figures/scene.h"

#include <gtk/gtk.h>

#define BSC_TYPE_SCORE_TABLE (bsc_score_table_get_type())
G_DECLARE_FINAL_TYPE(BscScoreTable, bsc_score_table, BSC, SCORE_TABLE, GtkBox)

void bsc_score_table_show(BscScoreTable *self, BscScene *scene);
