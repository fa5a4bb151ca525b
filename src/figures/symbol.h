/* How signals are written on charts and in the window. */
#pragma once

#include "chart/theme.h"
#include "models/chain.h"
#include "scenario/scenario.h"

/* The signal as the literature writes it, with the marks of chart/label.h: a chain's "v1" is u̇₁,
 * and its "kc1" is k with the subscript c1. bsc_label_markup turns it into Pango markup. */
char *bsc_signal_symbol(const BscScenario *scenario, size_t signal);

/* The name that the user gave a filter, or else that of its type in capitals: "UKF". The one word
 * that the examples use as a name is translated. */
const char *bsc_filter_label(const BscScenario *scenario, size_t filter);

/* The first filter of each type has that type's colour, in every scenario. Further ones of the type
 * take the colours that are left. */
BscColor bsc_filter_color(const BscScenario *scenario, size_t filter);
