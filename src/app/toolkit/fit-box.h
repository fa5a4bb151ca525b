/* Shows its one child as large as fits its height, from 0.8 to 1.45 times the child's own size. The
 * child must trade width for height, as wrapping text does. */
#pragma once

#include <adwaita.h>

#define BSC_TYPE_FIT_BOX (bsc_fit_box_get_type())
G_DECLARE_FINAL_TYPE(BscFitBox, bsc_fit_box, BSC, FIT_BOX, AdwBin)
