/* A ranking of models as bars and as a table. */
#pragma once

#include "chart/figure.h"
#include "figures/text-table.h"
#include "inference/ranking.h"

/* NULL, with the reason, if no model has a rank. */
BscFigure *bsc_figure_ranking(const BscRanking *ranking, GError **error);

/* A line of headings, and then one for each entry. */
BscTextTable *bsc_ranking_table(const BscRanking *ranking);
